#include "base/message.h"
#include "base/tool.h"
#include "particles/request.h"
#include "step/step.h"

static double length;
static ParticleRequest request;

static const Option options[] = {
    {"step", 0, "TIME", "trace the lines for this step, not the case's", .seconds = &length},
    {"from", 0, "POINTS", "follow particles from the points of this table",
     .text = &request.points},
    {"backward", 0, NULL, "follow them against the flow", .flag = &request.backward},
    {"capture", 0, "WELL", "find the capture zones of this well", .text = &request.well},
    {"until", 0, "TIME", "stop the particles then; or a zone's time, repeatable",
     .list = &request.times},
    {"weak-sinks", 0, "RULE", "split, stop or pass", .text = &request.weak_sinks},
    {"table", 0, "CSV", "where and why each particle ends, or the zones' sizes",
     .text = &request.table},
    {"paths", 0, "CSV", "the points of the paths, or of the zones' outlines",
     .text = &request.paths},
    {"readable", 'r', NULL, "tables for people; alone, it prints the first",
     .flag = &request.readable},
    {"unit", 'u', "UNIT", "the same in this unit, such as year; repeatable",
     .list = &request.units},
    {0}};

static const Tool tool = {
    .name = "sf-trace",
    .inputs = "[FLUXES]",
    .summary = "Adds the streamlines of a state's face fluxes, or the paths of particles, or the\n"
               "capture zones of a well. If a table is asked for ('-' prints it), netCDF is\n"
               "written only with -o.",
    .options = options,
    .most_inputs = 1,
    .parallel = true};

int main(int argc, char **argv)
{
    Arguments arguments = tool_start(&tool, argc, argv);
    if (particles_are_wanted(&request)) {
        if (length > 0)
            fail_usage("--step is for streamlines; particles take --until");
        particles_run(&request, arguments.input, arguments.output);
        return tool_finish();
    }
    tool_refuse_terminal();
    Step step = step_open(arguments.input, &stage_trace);
    step.length = length;
    stage_trace.compute(&step);
    step_write(&step, &stage_trace, arguments.output);
    step_close(&step);
    return tool_finish();
}
