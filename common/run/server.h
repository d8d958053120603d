/* sf-serve: one team that stays for a whole run and takes its own stages, which saves starting a
 * program and MPI for each. It is reached through two named pipes in the current folder. */
#ifndef RUN_SERVER_H
#define RUN_SERVER_H

#include "run/run.h"

#include <sys/types.h>

typedef struct {
    pid_t keeper; /* the process that waits for it, or 0 if there is no server */
    int requests, replies;
} Server;

/* Starts one if it suits the run, which must follow our own workflow. */
Server server_start(const Run *run);
void server_stop(Server server);

bool server_is_there(void);

/* Has the server do what the command would, and returns the status. Its output becomes ours. */
int server_ask(Words command);

/* Collective. Calls `take` for each request, until the run has ended. */
void server_serve(void (*take)(int argc, char **argv));

#endif
