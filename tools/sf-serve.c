/* sf-serve: takes the stages of a run that are not swapped, in one process on each rank. */
#include "base/memory.h"
#include "base/team.h"
#include "run/server.h"

#include <string.h>

/* The tools' own main(), under the names that the Makefile gives it. */
typedef int Main(int argc, char **argv);
Main sf_pressure, sf_bdm, sf_trace, sf_fronttrack, sf_gravity, sf_tpfa, sf_rebalance, sf_judge;

static const struct {
    const char *name;
    Main *main;
} stages[] = {{"sf-pressure", sf_pressure},     {"sf-bdm", sf_bdm},         {"sf-trace", sf_trace},
              {"sf-fronttrack", sf_fronttrack}, {"sf-gravity", sf_gravity}, {"sf-tpfa", sf_tpfa},
              {"sf-rebalance", sf_rebalance},   {"sf-judge", sf_judge}};

static void take(int argc, char **argv)
{
    int i = 0;
    while (i < COUNT_OF(stages) && strcmp(stages[i].name, argv[0]) != 0)
        i++;
    if (i == COUNT_OF(stages))
        fail("'%s' is not one of our stages", argv[0]);
    stages[i].main(argc, argv);
}

int main(int argc, char **argv)
{
    const Tool tool = {.name = "sf-serve",
                       .inputs = "",
                       .summary = "Takes the stages of a run that are not swapped, for sf-stage.",
                       .parallel = true};
    tool_start(&tool, argc, argv);
    team_start_mpi();
    server_serve(take);
    return tool_finish();
}
