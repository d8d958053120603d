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

/* Forks a worker, which stops its own children when it is told to end or when this process dies.
 * Returns 0 in the worker. This process waits, and returns minus the signal that has interrupted
 * it, or else 1 plus the worker's exit status. */
int child_supervise(void);

#endif
