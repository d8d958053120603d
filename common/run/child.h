/* The programs that a run starts. */
#ifndef RUN_CHILD_H
#define RUN_CHILD_H

/* What a child says on standard output, a line at a time. */
typedef void Listener(void *context, const char *line);

/* Runs a program to its end, in a folder and without standard input, and returns its status as a
 * shell would. Without a listener its standard output is ours. */
int child_run(const char *const *words, const char *folder, Listener *listen, void *context);

/* Changes this process's folder, or fails. */
void enter_folder(const char *folder);

/* Goes on in a new process, which stops its children when it is told to end, or when this process
 * dies. Returns 0 there. Here it waits, and returns minus the signal that has interrupted it, or
 * else 1 plus the new process's status. */
int child_supervise(void);

#endif
