#include "run/server.h"

#include "base/memory.h"
#include "base/mpi_settings.h"
#include "base/team.h"
#include "run/child.h"
#include "run/command.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

/* A request is words that each end with a zero, once for each rank. All of them fit in a pipe.
 * The reply is the stage's standard output, a zero and its status. */
enum { REQUEST_SIZE = 256, MOST_RANKS = 128 };
static const char REQUESTS[] = ".requests", REPLIES[] = ".replies";

/* A larger grid gains little, and the idle team would hold memory that the user's stage needs. */
enum { MOST_SERVED_CELLS = 1 << 18 };

static void check(bool succeeded)
{
    if (!succeeded)
        fail("cannot talk to sf-serve: %s", strerror(errno));
}

static void reply(int descriptor, int status)
{
    check(write(descriptor, (unsigned char[]){0, (unsigned char)status}, 2) == 2);
}

/* In a batch job, an idle team would hold the slots of a stage that calls the launcher itself. */
static bool suits(const Run *run)
{
    return run->cells <= MOST_SERVED_CELLS && run->ranks <= MOST_RANKS && !getenv("LAUNCHER") &&
           (run->ranks == 1 || !mpi_settings_know_other_machines());
}

Server server_start(const Run *run)
{
    if (!suits(run) || mkfifo(REPLIES, 0600) != 0 || mkfifo(REQUESTS, 0600) != 0)
        return (Server){0};
    Server server = {.requests = open(REQUESTS, O_RDWR | O_CLOEXEC),
                     .replies = open(REPLIES, O_RDWR | O_CLOEXEC)};
    check(server.requests >= 0 && server.replies >= 0);
    fflush(NULL);
    server.keeper = fork();
    check(server.keeper >= 0);
    if (server.keeper > 0)
        return server;
    close(server.requests);
    reply(server.replies, child_run(command_launch("sf-serve").item, ".", NULL, NULL));
    _exit(0);
}

void server_stop(Server server)
{
    if (!server.keeper)
        return;
    close(server.requests);
    waitpid(server.keeper, NULL, 0);
    close(server.replies);
}

bool server_is_there(void)
{
    struct stat status;
    return stat(REQUESTS, &status) == 0 && S_ISFIFO(status.st_mode);
}

static void send_request(Words command)
{
    char request[REQUEST_SIZE] = "", *next = request;
    for (int i = 0; i < command.count; i++) {
        if (strlen(command.item[i]) + 2 > (size_t)(request + REQUEST_SIZE - next))
            fail("the command of %s is too long", command.item[0]);
        next = stpcpy(next, command.item[i]) + 1;
    }
    const char *ranks = getenv("RANKS");
    int requests = open(REQUESTS, O_WRONLY);
    for (long r = ranks ? strtol(ranks, NULL, 10) : 1; r > 0; r--)
        check(write(requests, request, REQUEST_SIZE) == REQUEST_SIZE);
    close(requests);
}

int server_ask(Words command)
{
    FILE *replies = fopen(REPLIES, "r");
    check(replies != NULL);
    send_request(command);
    for (int c; (c = fgetc(replies)) > 0;)
        if (putchar(c) == '\n')
            fflush(stdout);
    fflush(stdout);
    int status = fgetc(replies);
    fclose(replies);
    return status == EOF ? STATUS_FAILURE : status;
}

/* The ranks sleep in read(), where MPI would have them spin. */
void server_serve(void (*take)(int argc, char **argv))
{
    int requests = open(REQUESTS, O_RDONLY | O_NONBLOCK); /* the run may be over already */
    if (requests < 0 || fcntl(requests, F_SETFL, 0) != 0)
        fail("only sf-run can start this tool");
    if (team_rank() == 0)
        check(dup2(open(REPLIES, O_WRONLY), STDOUT_FILENO) >= 0);
    char request[REQUEST_SIZE + 1] = "";
    while (read(requests, request, REQUEST_SIZE) == REQUEST_SIZE) {
        char *argv[REQUEST_SIZE] = {request};
        int argc = 0;
        for (char *word = request; word < request + REQUEST_SIZE && *word; word += strlen(word) + 1)
            argv[argc++] = word;
        take(argc, argv);
        team_total(0); /* every rank has had its copy */
        if (team_rank() == 0)
            reply(STDOUT_FILENO, 0);
    }
    close(requests);
}
