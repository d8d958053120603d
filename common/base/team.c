/* MPI's default error handler stops the job, so no status is returned to check. */
#include "base/team.h"

#include "base/memory.h"
#include "base/mpi_settings.h"

#include <mpi.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

enum { TAG_SHIFT = 1, TAG_FAILURE };

static bool started;
static int rank;
static int size = 1;

typedef struct {
    size_t size;
    MPI_Datatype type;
} ItemType;

static struct {
    ItemType *made;
    int64_t count, allocated;
} types;

/* The rank that a launcher has put in the environment, or null. The only task of a Slurm step,
 * such as an interactive shell, does not count: the programs that it starts are not ranks. */
static const char *launcher_rank(void)
{
    const char *tasks = getenv("SLURM_STEP_NUM_TASKS"), *ranks = getenv("PMI_SIZE");
    if (tasks && strcmp(tasks, "1") == 0 && !getenv("OMPI_COMM_WORLD_RANK") &&
        (!ranks || strcmp(ranks, "1") == 0))
        return NULL;
    const char *names[] = {"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK"};
    for (int i = 0; i < COUNT_OF(names); i++)
        if (getenv(names[i]))
            return getenv(names[i]);
    return NULL;
}

int team_launched_rank(void)
{
    const char *text = launcher_rank();
    return text ? (int)strtol(text, NULL, 10) : 0;
}

bool team_on_one_machine(void)
{
    const char *all = getenv("OMPI_COMM_WORLD_SIZE");
    const char *here = getenv("OMPI_COMM_WORLD_LOCAL_SIZE");
    return !launcher_rank() || (all && here && strcmp(all, here) == 0);
}

/* Whether one of the first `ranks` ranks has announced a failure. */
static bool failure_announced(int ranks)
{
    for (int r = 0; r < ranks; r++) {
        int heard = 0;
        MPI_Iprobe(r, TAG_FAILURE, MPI_COMM_WORLD, &heard, MPI_STATUS_IGNORE);
        if (heard)
            return true;
    }
    return false;
}

/* Chooses the one rank that prints a failure. No collective call can do that, since the other
 * ranks may be anywhere in the program. A failing rank keeps quiet if another has announced a
 * failure, and of those that announce together the lowest prints. A quiet rank prints after all if
 * the job has not been aborted within the grace period. */
static void await_turn(void)
{
    enum { TICKS = 20, GRACE_SECONDS = 10 };
    const struct timespec tick = {.tv_nsec = 10000000};
    if (size == 1 || !started)
        return;
    failure_announced(size); /* the first probe only makes MPI look at its queues */
    bool quiet = failure_announced(size);
    for (int r = 0; r < size && !quiet; r++)
        if (r != rank) {
            MPI_Request request;
            MPI_Isend(NULL, 0, MPI_BYTE, r, TAG_FAILURE, MPI_COMM_WORLD, &request);
            MPI_Request_free(&request); /* NOLINT: nobody will receive it, so none can wait */
        }
    for (int i = 0; i < TICKS && !quiet; i++) {
        nanosleep(&tick, NULL);
        quiet = failure_announced(rank);
    }
    if (quiet)
        sleep(GRACE_SECONDS);
}

static void stop_all(int status)
{
    if (started && size > 1)
        MPI_Abort(MPI_COMM_WORLD, status);
}

void team_start_mpi(void)
{
    if (started)
        return;
    mpi_settings_start(!launcher_rank(), team_on_one_machine());
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    started = true;
    message_hooks.quiet = rank != 0;
    message_hooks.await_turn = await_turn;
    message_hooks.stop_all = stop_all;
}

void team_join(void)
{
    if (launcher_rank())
        team_start_mpi();
    const char *asked = getenv("STREAMFRONT_RANKS");
    if (asked && strtol(asked, NULL, 10) != size)
        fail("%s ranks were asked for, but the launcher has made a team of %d; it may belong to "
             "another MPI, or need an option such as --mpi=pmix",
             asked, size);
}

void team_leave(void)
{
    while (types.count > 0)
        MPI_Type_free(&types.made[--types.count].type);
    if (started)
        MPI_Finalize();
    started = false;
}

int team_rank(void)
{
    return rank;
}

int team_size(void)
{
    return size;
}

static int message_length(int64_t count)
{
    return narrow(count, "items in one message");
}

static void combine(void *values, int64_t count, MPI_Datatype type, MPI_Op operation)
{
    if (size > 1)
        MPI_Allreduce(MPI_IN_PLACE, values, message_length(count), type, operation, MPI_COMM_WORLD);
}

void team_sum(double *values, int64_t count)
{
    combine(values, count, MPI_DOUBLE, MPI_SUM);
}

void team_max(double *values, int64_t count)
{
    combine(values, count, MPI_DOUBLE, MPI_MAX);
}

void team_min(double *values, int64_t count)
{
    combine(values, count, MPI_DOUBLE, MPI_MIN);
}

void team_sum_counts(int64_t *values, int64_t count)
{
    combine(values, count, MPI_INT64_T, MPI_SUM);
}

int64_t team_total(int64_t count)
{
    team_sum_counts(&count, 1);
    return count;
}

double team_largest(double value)
{
    team_max(&value, 1);
    return value;
}

int64_t team_before(int64_t count)
{
    int64_t through = count;
    if (size > 1)
        MPI_Scan(&count, &through, 1, MPI_INT64_T, MPI_SUM, MPI_COMM_WORLD);
    return through - count;
}

void team_broadcast(void *data, size_t bytes)
{
    if (size > 1)
        MPI_Bcast(data, message_length((int64_t)bytes), MPI_BYTE, 0, MPI_COMM_WORLD);
}

/* MPI's view of per-rank counts: the lengths, followed by the offsets. */
static int *counts_and_offsets(const int64_t *counts)
{
    int *layout = allocate(2 * (int64_t)size, sizeof *layout);
    int64_t offset = 0;
    for (int r = 0; r < size; r++) {
        layout[r] = message_length(counts[r]);
        layout[size + r] = message_length(offset);
        offset += counts[r];
    }
    return layout;
}

/* Creating an MPI type takes longer than a short message, so each is kept until team_leave(). */
static MPI_Datatype item_type(size_t item_size)
{
    for (int i = 0; i < types.count; i++)
        if (types.made[i].size == item_size)
            return types.made[i].type;
    types.made = reserve(types.made, &types.allocated, types.count + 1, sizeof *types.made);
    ItemType *made = &types.made[types.count++];
    made->size = item_size;
    MPI_Type_contiguous((int)item_size, MPI_BYTE, &made->type);
    MPI_Type_commit(&made->type);
    return made->type;
}

void *team_gather(const void *items, int64_t *count, size_t item_size)
{
    if (size == 1)
        return duplicate(items, *count, item_size);
    int64_t *counts = allocate(size, sizeof *counts);
    MPI_Allgather(count, 1, MPI_INT64_T, counts, 1, MPI_INT64_T, MPI_COMM_WORLD);
    int *layout = counts_and_offsets(counts);
    *count = layout[2 * size - 1] + counts[size - 1];
    void *all = allocate(*count, item_size);
    MPI_Datatype type = item_type(item_size);
    MPI_Allgatherv(items, layout[rank], type, all, layout, layout + size, type, MPI_COMM_WORLD);
    free(layout);
    free(counts);
    return all;
}

void team_swap_counts(const int64_t *sent, int64_t *received)
{
    if (size > 1)
        MPI_Alltoall(sent, 1, MPI_INT64_T, received, 1, MPI_INT64_T, MPI_COMM_WORLD);
    else
        received[0] = sent[0];
}

void team_swap(const void *from, const int64_t *sent, void *to, const int64_t *received,
               size_t item_size)
{
    if (size == 1) {
        if (sent[0] > 0)
            memcpy(to, from, (size_t)sent[0] * item_size);
        return;
    }
    int *out = counts_and_offsets(sent);
    int *in = counts_and_offsets(received);
    MPI_Datatype type = item_type(item_size);
    MPI_Alltoallv(from, out, out + size, type, to, in, in + size, type, MPI_COMM_WORLD);
    free(in);
    free(out);
}

void team_shift(const double *from, int to_rank, double *to, int from_rank, int64_t count)
{
    int length = message_length(count);
    if (size > 1)
        MPI_Sendrecv(from, length, MPI_DOUBLE, to_rank < 0 ? MPI_PROC_NULL : to_rank, TAG_SHIFT, to,
                     length, MPI_DOUBLE, from_rank < 0 ? MPI_PROC_NULL : from_rank, TAG_SHIFT,
                     MPI_COMM_WORLD, MPI_STATUS_IGNORE);
}
