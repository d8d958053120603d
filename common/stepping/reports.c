#include "stepping/reports.h"

#include "base/memory.h"
#include "base/team.h"

#include <stdio.h>
#include <stdlib.h>

Output *reports_create(Reports *reports, double time)
{
    char *path = format_text("%s/state-%04ld.nc", reports->folder, reports->number);
    Output *output = reports->create(path, reports->context, time);
    free(path);
    return output;
}

void reports_close(Reports *reports, Output *output)
{
    output_close(output);
    if (team_rank() == 0 && (printf("state %04ld\n", reports->number) < 0 || fflush(stdout) != 0))
        fail("standard output: cannot write");
    reports->number++;
}

static void write_stop(Reports *reports, const State *start, Pace pace, const Moment *stop,
                       const Ledger *ledger)
{

    pace.due = true;
    Output *output = reports_create(reports, stop->time);
    step_write(output, start, &(Step){.end = *stop});
    ledger_write(output, ledger, &start->model);
    pace_write(output, &pace);
    output_scalar(output, "within_step", 1);
    reports_close(reports, output);
}

void reports_write_stops(Reports *reports, const State *start, const Pace *pace,
                         const Ledger *before, const Step *step, Ledger *after)
{
    const Model *model = &start->model;
    if (model->time > pace->last_report)
        ledger_merge(after, before, 1, model);
    Ledger last = ledger_create(model);
    for (Moment *stop = step->stops; stop < step->stops + step->stop_count; stop++) {
        Ledger whole = ledger_copy(before, model);
        ledger_book(&whole, start, stop);
        if (last.detection_time > 0)
            whole.detection_time = last.detection_time;
        Ledger part = ledger_copy(&whole, model);
        ledger_merge(&part, &last, -1, model);
        write_stop(reports, start, *pace, stop, &part);
        ledger_free(&part);
        ledger_free(&last);
        last = whole;
    }
    if (step->stop_count > 0)
        ledger_merge(after, &last, -1, model);
    ledger_free(&last);
}
