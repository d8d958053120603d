#include "stepping/reports.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/team.h"

#include <stdio.h>
#include <stdlib.h>

Output *reports_create(Reports *reports, double time)
{
    if (reports->open_count == fewer(team_size(), MOST_AT_ONCE))
        reports_flush(reports);
    char *path =
        format_text("%s/state-%04ld.nc", reports->folder, reports->number + reports->open_count);
    Output *output = reports->create(path, reports->context, time);
    free(path);
    return reports->open[reports->open_count++] = output;
}

void reports_flush(Reports *reports)
{
    if (reports->open_count > 0)
        output_close_all(reports->open, reports->open_count);
    for (; reports->open_count > 0; reports->open_count--, reports->number++)
        if (team_rank() == 0 &&
            (printf("state %04ld\n", reports->number) < 0 || fflush(stdout) != 0))
            fail("standard output: cannot write");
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
