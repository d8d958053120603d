/* The ranks of a run and what they do together. A program that no launcher started is a team of
 * one, and pays for MPI only if it asks for it. Every call that combines values is collective. */
#ifndef BASE_TEAM_H
#define BASE_TEAM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Joins the ranks that a launcher started, if one did. Fails if they are not as many as the
 * variable STREAMFRONT_RANKS says, since lone copies would race for one output. */
void team_join(void);

/* Starts MPI even for a team of one, as PETSc needs. */
void team_start_mpi(void);

/* Finalises MPI, if it was started. */
void team_leave(void);

/* The rank that a launcher gave this process, or 0. Needs no team_join(). */
int team_launched_rank(void);

/* Whether the whole job is known to run on this machine. */
bool team_on_one_machine(void);

/* This process's rank, and the number of ranks. */
int team_rank(void);
int team_size(void);

/* Combine `count` values over the ranks, in place. */
void team_sum(double *values, int64_t count);
void team_max(double *values, int64_t count);
void team_min(double *values, int64_t count);
void team_sum_counts(int64_t *values, int64_t count);

/* The sum of one count over all ranks, and over the ranks below this one. */
int64_t team_total(int64_t count);
int64_t team_before(int64_t count);

/* The largest of one value over the ranks. */
double team_largest(double value);

/* Copies rank 0's bytes to every rank. */
void team_broadcast(void *data, size_t bytes);

/* Every rank's items, in rank order, in a new array; *count goes from own to all. */
void *team_gather(const void *items, int64_t *count, size_t size);

/* Tells each rank r the number sent[r], and learns received[r] from it. */
void team_swap_counts(const int64_t *sent, int64_t *received);

/* Sends each rank r the next sent[r] items of `from`, and receives received[r] into `to`. */
void team_swap(const void *from, const int64_t *sent, void *to, const int64_t *received,
               size_t size);

/* Sends `count` values to one rank while receiving as many from another; -1 is no rank. */
void team_shift(const double *from, int to_rank, double *to, int from_rank, int64_t count);

#endif
