#include "base/stopwatch.h"

#include "base/memory.h"
#include "base/team.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

static struct {
    const char *program, *name;
    double seconds;
} phases[64];
static const char *current, *acting_as;
static double since;

double stopwatch_now(void)
{
    struct timespec clock;
    clock_gettime(CLOCK_MONOTONIC, &clock);
    return (double)clock.tv_sec + 1e-9 * (double)clock.tv_nsec;
}

const char *stopwatch_switch(const char *phase)
{
    double now = stopwatch_now();
    for (int i = 0; current && i < COUNT_OF(phases); i++)
        if (!phases[i].name ||
            (phases[i].program == acting_as && strcmp(phases[i].name, current) == 0)) {
            phases[i].program = acting_as;
            phases[i].name = current;
            phases[i].seconds += now - since;
            break;
        }
    const char *before = current;
    current = phase;
    since = now;
    return before;
}

void stopwatch_act_as(const char *program)
{
    stopwatch_switch(current);
    acting_as = program;
}

static void add_line(const char *program, const char *phase, double seconds)
{
    const char *path = getenv("STREAMFRONT_PROFILE");
    if (!path || !*path || team_rank() != 0)
        return;
    FILE *file = fopen(path, "a");
    if (file)
        fprintf(file, "%s %s %.6f\n", program, phase, seconds);
    if (!file || fclose(file) != 0)
        note_once("%s: cannot write the profile", path);
}

void stopwatch_report_wall(const char *program, double began)
{
    add_line(program, "wall", stopwatch_now() - began);
}

void stopwatch_report(const char *program)
{
    stopwatch_switch(NULL);
    for (int i = 0; i < COUNT_OF(phases) && phases[i].name; i++)
        add_line(phases[i].program ? phases[i].program : program, phases[i].name,
                 phases[i].seconds);
    memset(phases, 0, sizeof phases);
}
