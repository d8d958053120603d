#include "base/stopwatch.h"

#include "base/memory.h"
#include "base/team.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static struct {
    const char *name;
    double seconds;
} phases[32];
static const char *current;
static double since;

const char *stopwatch_switch(const char *phase)
{
    struct timespec clock;
    clock_gettime(CLOCK_MONOTONIC, &clock);
    double now = (double)clock.tv_sec + 1e-9 * (double)clock.tv_nsec;
    for (int i = 0; current && i < COUNT_OF(phases); i++)
        if (!phases[i].name || strcmp(phases[i].name, current) == 0) {
            phases[i].name = current;
            phases[i].seconds += now - since;
            break;
        }
    const char *before = current;
    current = phase;
    since = now;
    return before;
}

void stopwatch_report(const char *program)
{
    stopwatch_switch(NULL);
    const char *path = getenv("STREAMFRONT_PROFILE");
    if (!path || !*path || team_rank() != 0)
        return;
    FILE *file = fopen(path, "a");
    for (int i = 0; file && i < COUNT_OF(phases) && phases[i].name; i++)
        fprintf(file, "%s %s %.6f\n", program, phases[i].name, phases[i].seconds);
    if (!file || fclose(file) != 0)
        note("%s: cannot write the profile", path);
}
