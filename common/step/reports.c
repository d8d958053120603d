#include "step/reports.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/team.h"
#include "state/boundary.h"
#include "transport/pairs.h"
#include "wells/tubing.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const double NOISE = 1e-3; /* of the response, as a share of an account's flow */

/* Reports count from 0; -1 is the start. */
static const Snapshot *steady_snapshot(const Step *step, int report)
{
    return report < step->advance.inner_report_count ? &step->advance.inner_reports[report]
                                                     : &step->advance.end;
}

static double share_of_time(const Step *step, int report)
{
    return report < 0 ? 0 : step_share_at(step, steady_snapshot(step, report));
}

/* By the pressure's own steps. */
static double progress_of(const Step *step, int report, int account)
{
    const Transient *transient = &step->solution.transient;
    if (report < 0 || report >= transient->count)
        return share_of_time(step, report);
    return transient->progress[(int64_t)report * model_accounts(&step->state->model) + account];
}

static double net_inflow(const Step *step, int account)
{
    const double *total = flow_whole(&step->flow)->total[account];
    return total[INLET] - total[OUTLET];
}

/* How the net inflow of each account has changed by the end, in a new array. */
static double *changes_of(const Step *step, const Response *response)
{
    const Model *model = &step->state->model;
    double *change = allocate(model_accounts(model), sizeof *change);
    int64_t count;
    BoundaryFace *faces = boundary_faces(step->state, &count);
    for (const BoundaryFace *f = faces; f < faces + count; f++)
        change[f->account] -=
            subface_of_face(&step->state->domain, response->flux, f->cell, 2 * f->axis + f->side)
                .outflow;
    team_sum(change, model->boundary_count);
    for (int i = 0; i < model->completion_count; i++)
        change[model->boundary_count + model->completions[i].well] += response->completion_rate[i];
    free(faces);
    return change;
}

/* The largest drift that neither reverses an account's flow in any report, nor breaks a limit. */
static double room_for_drift(const Step *step, int account)
{
    const Model *model = &step->state->model;
    const Wells *wells = &step->solution.wells;
    int w = account - model->boundary_count;
    bool limited =
        model_account_is_bore(model, account) && wells->control[w].mode != CONTROL_PRESSURE;
    if (limited && wells->mode[w] != WELL_ON_PRESSURE)
        return 0;
    double room = INFINITY, mean = fabs(net_inflow(step, account));
    for (int r = 0; r < step->report_count; r++) {
        double rate = mean * (progress_of(step, r, account) - progress_of(step, r - 1, account)) /
                      (share_of_time(step, r) - share_of_time(step, r - 1));
        room = lesser(room, rate);
        if (limited)
            room = lesser(
                room,
                wells_allowance(&step->reports[r].wells, model, w, wells->yield[w].cut).value -
                    rate);
    }
    return greater(room, 0);
}

/* By what share of its mean each account's flow is higher at the end, and lower at the start, in a
 * new array. What drifts in drifts out, so the cells' volumes stay as they are. */
static double *drifts_of(const Step *step, const Response *response)
{
    int accounts = model_accounts(&step->state->model);
    if (!response->pressure || step->advance.inner_report_count == 0)
        return allocate(accounts, sizeof(double));
    double *drift = changes_of(step, response), sum[2] = {0};
    for (int a = 0; a < accounts; a++) {
        double room = room_for_drift(step, a);
        double noise = NOISE * fabs(net_inflow(step, a));
        drift[a] = clamp(drift[a] - clamp(drift[a], -noise, noise), -room, room);
        sum[drift[a] > 0] += fabs(drift[a]);
    }
    for (int a = 0; a < accounts; a++)
        if (drift[a] != 0)
            drift[a] *= lesser(sum[0], sum[1]) / sum[drift[a] > 0] / net_inflow(step, a);
    return drift;
}

/* A place between two reports of the steady flow. */
typedef struct {
    int after;
    double weight; /* of the later one */
} Reading;

static Reading reading_at(const Step *step, double progress)
{
    int r = 0;
    while (r < step->advance.inner_report_count && share_of_time(step, r) < progress)
        r++;
    double from = share_of_time(step, r - 1);
    return (Reading){r, clamp((progress - from) / (share_of_time(step, r) - from), 0, 1)};
}

static void add_streams(Streams sum, const Streams volumes, double weight)
{
    for (int s = 0; s < STREAMS; s++)
        sum[s] += weight * volumes[s];
}

static void add_tracers(const Model *model, int account, const double *moved, double weight,
                        double *sum)
{
    for (int i = 0; i < model->tracer_count * LINE_ENDS && weight > 0; i++) {
        int64_t slot = tracer_slot(model, i / LINE_ENDS, account, i % LINE_ENDS);
        sum[slot] += weight * moved[slot];
    }
}

/* Interpolates the volumes at each account's own progress. A pair takes that of its outlet. */
static void read_volumes(const Step *step, const double *progress, Snapshot *snapshot)
{
    const Model *model = &step->state->model;
    Reading *readings = allocate(model_accounts(model), sizeof *readings);
    snapshot->moved = allocate(model_accounts(model), sizeof(Streams));
    snapshot->tracer_moved = allocate(tracer_slots(model), sizeof(double));
    for (int a = 0; a < model_accounts(model); a++)
        readings[a] = reading_at(step, progress[a]);
    for (int r = 0; r <= step->advance.inner_report_count; r++) {
        const Snapshot *steady = steady_snapshot(step, r);
        double *weight = allocate(model_accounts(model), sizeof *weight);
        for (int a = 0; a < model_accounts(model); a++) {
            weight[a] = r == readings[a].after       ? readings[a].weight
                        : r == readings[a].after - 1 ? 1 - readings[a].weight
                                                     : 0;
            add_streams(snapshot->moved[a], steady->moved[a], weight[a]);
            add_tracers(model, a, steady->tracer_moved, weight[a], snapshot->tracer_moved);
        }
        for (int64_t i = 0; i < steady->allocation.count; i++) {
            const PairVolumes *pair = &steady->allocation.pair[i];
            if (weight[pair->end[OUTLET]] > 0)
                add_streams(
                    allocation_pair(&snapshot->allocation, pair->end[INLET], pair->end[OUTLET])
                        ->volume,
                    pair->volume, weight[pair->end[OUTLET]]);
        }
        free(weight);
    }
    if (snapshot->allocation.count > 0)
        allocation_match_accounts(model, snapshot);
    free(readings);
}

/* No well is taken past its limit. */
static double drifted_pressure(const Wells *wells, int w, double change)
{
    const Control *control = &wells->control[w];
    double base = wells->pressure[w];
    if (control->mode == CONTROL_RATE)
        return base + change;
    return control->injects ? lesser(base + change, greater(base, control->pressure))
                            : greater(base + change, lesser(base, control->pressure));
}

/* Without a forecast, the flow has been that of the start. */
static void set_pressures(const Step *step, const Response *response, int r, Report *report)
{
    const State *state = step->state;
    const Solution *solution = &step->solution;
    const Transient *transient = &solution->transient;
    int64_t size = state->domain.size, wells = state->model.well_count;
    double time = share_of_time(step, r),
           weight = state->previous.saturation_rate ? 2 * time - 1 : time;
    bool own = r < transient->count;
    report->pressure = duplicate(own ? transient->pressure + r * size : solution->pressure.modes,
                                 size, sizeof(double));
    if (own) {
        memcpy(report->wells.pressure, transient->well_pressure + r * wells,
               wells * sizeof(double));
        memcpy(report->wells.mode, transient->well_mode + r * wells, wells * sizeof(WellMode));
    }
    for (Walk w = walk_cells(&state->domain); response->pressure && walk_next(&w);)
        report->pressure[w.cell] += weight * response->pressure[w.cell];
    for (int w = 0; w < wells && response->pressure; w++)
        if (report->wells.mode[w] == solution->wells.mode[w])
            report->wells.pressure[w] =
                drifted_pressure(&report->wells, w, weight * response->well_pressure[w]);
    for (int w = 0; w < wells && report->wells.thp; w++)
        report->wells.thp[w] = tubing_head_pressure(&report->wells, &state->model, w);
}

void reports_create(Step *step, const Response *response)
{
    const Model *model = &step->state->model;
    int accounts = model_accounts(model);
    step->report_count = step->advance.inner_report_count + 1;
    step->reports = allocate(step->report_count, sizeof(Report));
    bool has_wells = step->flow.model && step->solution.pressure.modes;
    for (int r = 0; r < step->report_count && has_wells; r++) {
        step->reports[r].wells = wells_copy(&step->solution.wells, model);
        if (r + 1 < step->report_count)
            wells_retune(&step->reports[r].wells, model,
                         r > 0 ? steady_snapshot(step, r - 1)->time : model->time);
    }
    double *drift = drifts_of(step, response), *progress = allocate(accounts, sizeof *progress);
    double *relative_rate = allocate(
        accounts, sizeof *relative_rate); /* the flow since the last report, over the mean */
    for (int r = 0; r < step->report_count; r++) {
        Report *report = &step->reports[r];
        double time = share_of_time(step, r);
        for (int a = 0; a < accounts; a++) {
            double next = progress_of(step, r, a) + drift[a] * time * (time - 1);
            relative_rate[a] = (next - progress[a]) / (time - share_of_time(step, r - 1));
            progress[a] = next;
        }
        report->snapshot =
            (Snapshot){.time = steady_snapshot(step, r)->time,
                       .outlet_saturation = steady_snapshot(step, r)->outlet_saturation};
        read_volumes(step, progress, &report->snapshot);
        if (!has_wells)
            continue;
        Journal *journal = &report->wells.journal;
        while (journal->event_count > 0 &&
               journal->events[journal->event_count - 1].time >= report->snapshot.time)
            journal->event_count--;
        for (int i = 0; i < model->completion_count; i++)
            report->wells.completion_rate[i] *=
                relative_rate[model->boundary_count + model->completions[i].well];
        wells_take_rates(&report->wells, model);
        if (response->pressure || step->report_count > 1)
            set_pressures(step, response, r, report);
    }
    free(relative_rate);
    free(progress);
    free(drift);
}
