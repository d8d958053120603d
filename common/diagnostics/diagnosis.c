#include "diagnostics/diagnosis.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "diagnostics/cell_rates.h"
#include "diagnostics/well_streams.h"
#include "io/scan.h"
#include "trace/line_store.h"

#include <math.h>
#include <stdlib.h>

/* One line of a batch. */
typedef struct {
    LineSummary summary;
    int64_t length;
    const GlobalCell *cells;
    const float *times;
} Streamline;

typedef struct {
    Diagnosis *diagnosis;
    double *scale; /* for each cell: first the sum of rate x time, then pore volume over that */
    double *reach[LINE_ENDS]; /* as in a Flow; null if the lines carry all of it */
    CellRates cell_rates[LINE_ENDS];
    LineSummary
        *summaries; /* a line's rate, ends and time: of flight in pass 1, volume / rate in pass 2 */
    int64_t summary_count;
    Pair *direct_flows; /* [inlet x accounts + outlet], without following cross-flow */
    Mixture *mixtures[LINE_ENDS];
    WellStreams streams; /* only of another simulator's flow */
} Totals;

static double reach_in(const Totals *totals, GlobalCell cell, int end)
{
    return totals->reach[end] ? totals->reach[end][cell] : 1;
}

/* The time that the fluid takes through segment s. In compressible flow the lines carry only a
 * part of a cell's flow but are given all of its pores, so their stored times are too long. */
static double fluid_time(const Totals *totals, const Streamline *line, int64_t s)
{
    GlobalCell cell = line->cells[s];
    return line->times[s] * reach_in(totals, cell, INLET) * reach_in(totals, cell, OUTLET);
}

static void visit_lines(const Input *input, Totals *totals,
                        void (*visit)(Totals *totals, const Streamline *line))
{
    LineStore source = line_store_of_file(input, totals->diagnosis->model);
    Rounds rounds = rounds_by_length(&source);
    Lines lines = {0};
    totals->summary_count = 0;
    for (int64_t round = 0; round < rounds.count; round++) {
        line_store_load(&source, &rounds, round, &lines);
        for (int64_t i = 0; i < lines.count; i++) {
            Streamline line = {.summary = {lines.rate[i], 0, {lines.inlet[i], lines.outlet[i]}},
                               .length = lines.first[i + 1] - lines.first[i],
                               .cells = lines.cell + lines.first[i],
                               .times = lines.time_of_flight + lines.first[i]};
            for (int64_t s = 0; s < line.length; s++)
                line.summary.time += fluid_time(totals, &line, s);
            if (line.summary.rate > 0)
                visit(totals, &line);
        }
    }
    free(rounds.cut);
    lines_free(&lines);
}

/* The first pass over the lines: sums their rates and times in each cell. */
static void add_to_cells(Totals *totals, const Streamline *line)
{
    const LineSummary *summary = &line->summary;
    double elapsed = 0;
    for (int64_t s = 0; s < line->length; s++) {
        GlobalCell cell = line->cells[s];
        double middle = elapsed + 0.5 * fluid_time(totals, line, s);
        double to_end[LINE_ENDS] = {middle, summary->time - middle};
        elapsed += fluid_time(totals, line, s);
        totals->scale[cell] += summary->rate * line->times[s];
        for (int end = 0; end < LINE_ENDS; end++)
            if (summary->end[end] >= 0)
                cell_rates_add(&totals->cell_rates[end], cell, summary->end[end], summary->rate,
                               to_end[end]);
    }
    totals->summaries[totals->summary_count++] = *summary;
}

static void finish_cells(const Input *input, Totals *totals)
{
    Diagnosis *diagnosis = totals->diagnosis;
    const Grid *grid = &diagnosis->model->grid;
    for (Scan s = scan_cells(input, grid, "saturation", cell_box_of(grid)); scan_next(&s);) {
        GlobalCell cell = grid_index(grid, s.at);
        diagnosis->pore_volume += s.pore_volume;
        if (totals->scale[cell] > 0 && s.pore_volume == 0)
            fail("%s: a streamline crosses the inactive cell (%d, %d, %d)", input->name,
                 s.at[X] + 1, s.at[Y] + 1, s.at[Z] + 1);
        if (totals->scale[cell] > 0)
            totals->scale[cell] = s.pore_volume / totals->scale[cell];
        for (int end = 0; end < LINE_ENDS; end++)
            diagnosis->region[end][cell] =
                cell_rates_dominant(&totals->cell_rates[end], cell, totals->mixtures[end],
                                    &diagnosis->time_of_flight[end][cell]);
    }
}

/* The second pass: divides the cells' pore volumes among the accounts and their pairs. */
static void add_to_accounts(Totals *totals, const Streamline *line)
{
    Diagnosis *diagnosis = totals->diagnosis;
    LineSummary summary = line->summary;
    summary.time = 0;
    double reached[LINE_ENDS] = {0};
    for (int64_t s = 0; s < line->length; s++) {
        GlobalCell cell = line->cells[s];
        summary.time += totals->scale[cell] * fluid_time(totals, line, s);
        for (int end = 0; end < LINE_ENDS; end++)
            reached[end] += totals->scale[cell] * line->times[s] * reach_in(totals, cell, end);
    }
    totals->summaries[totals->summary_count++] = summary;
    for (int end = 0; end < LINE_ENDS; end++) {
        if (summary.end[end] < 0)
            continue;
        const Mixture *mixture = &totals->mixtures[end][summary.end[end]];
        diagnosis->rate[end][summary.end[end]] += mixture->own * summary.rate;
        for (int i = 0; i < mixture->count; i++)
            diagnosis->volume[end][mixture->origins[i].account] +=
                mixture->origins[i].share * (summary.rate * reached[end]);
    }
    int64_t accounts = model_accounts(diagnosis->model);
    if (summary.end[INLET] < 0 || summary.end[OUTLET] < 0)
        return;
    Pair *direct = &totals->direct_flows[summary.end[INLET] * accounts + summary.end[OUTLET]];
    if (direct->rate == 0 || line->summary.time < direct->shortest_time)
        direct->shortest_time = line->summary.time;
    direct->rate += summary.rate;
    direct->volume += summary.rate * summary.time;
    if (totals->streams.model)
        well_streams_drive(&totals->streams, summary.end[OUTLET], line->cells[line->length - 1],
                           summary.rate, direct);
}

static void find_pairs(const Totals *totals)
{
    Diagnosis *diagnosis = totals->diagnosis;
    int64_t accounts = model_accounts(diagnosis->model);
    diagnosis->pairs = pairs_of(totals->direct_flows, accounts, totals->mixtures);
    for (int64_t p = 0; p < accounts * accounts; p++) {
        diagnosis->throughput += diagnosis->pairs[p].rate;
        diagnosis->connected_volume += diagnosis->pairs[p].volume;
        if (diagnosis->pairs[p].rate == 0)
            diagnosis->pairs[p].shortest_time = -1;
    }
}

/* Each line is a streamtube with the rate that it delivers to the surface. The part of that rate
 * which has come through the rock before, by cross-flow, is a second tube, whose time is longer by
 * that fluid's mean delay. */
static FlowCapacity find_flow_capacity(const Totals *totals)
{
    const Model *model = totals->diagnosis->model;
    Mixture *inlets = mixtures_of(model, totals->summaries, totals->summary_count, INLET);
    Streamtube *tubes = allocate(2 * totals->summary_count, sizeof *tubes);
    int64_t count = 0;
    for (const LineSummary *summary = totals->summaries;
         summary < totals->summaries + totals->summary_count; summary++) {
        if (summary->end[INLET] < 0 || summary->end[OUTLET] < 0)
            continue;
        const Mixture *inlet = &inlets[summary->end[INLET]];
        double rate = summary->rate * totals->mixtures[OUTLET][summary->end[OUTLET]].own;
        double passed = inlet->count > 0 ? 1 - inlet->own : 0;
        if (rate * inlet->own > 0)
            tubes[count++] = (Streamtube){rate * inlet->own, summary->time};
        if (rate * passed > 0)
            tubes[count++] = (Streamtube){rate * passed, summary->time + inlet->delay / passed};
    }
    FlowCapacity curve = flow_capacity_of(tubes, count);
    free(tubes);
    mixtures_free(inlets, model);
    return curve;
}

/* A well's whole rate includes what it takes from storage, or puts there. */
static void add_storage(const Input *input, Diagnosis *diagnosis)
{
    const Model *model = diagnosis->model;
    double *rate = input_array(input, "well_rate", model->well_count);
    for (int w = 0; w < model->well_count; w++) {
        double *own = &diagnosis->rate[rate[w] > 0 ? INLET : OUTLET][model->boundary_count + w];
        *own = greater(*own, fabs(rate[w]));
    }
    free(rate);
}

Diagnosis diagnosis_of(const Input *input, const Model *model)
{
    if (lines_in(input) > 0 && input_scalar(input, "line_reach") != 0)
        fail("%s: the lines of transport = paper are short and carry no rates; trace them again "
             "from a state made with --set method.transport=conservative",
             input->name);
    int64_t cells = grid_cells(&model->grid);
    int accounts = model_accounts(model);
    bool foreign = input_is_foreign(input);
    Diagnosis diagnosis = {.input = input, .model = model};
    Totals totals = {.diagnosis = &diagnosis,
                     .scale = allocate(cells, sizeof(double)),
                     .summaries = allocate(lines_in(input), sizeof(LineSummary)),
                     .direct_flows = allocate((int64_t)accounts * accounts, sizeof(Pair))};
    for (int end = 0; end < LINE_ENDS; end++) {
        diagnosis.time_of_flight[end] = allocate(cells, sizeof(double));
        diagnosis.region[end] = allocate(cells, sizeof(double));
        diagnosis.rate[end] = allocate(accounts, sizeof(double));
        diagnosis.volume[end] = allocate(accounts, sizeof(double));
        totals.cell_rates[end] = cell_rates_create(cells, accounts);
        const char *share = end == INLET ? "fed_share" : "drained_share";
        if (foreign || (model_is_compressible(model) && input_has(input, share)))
            totals.reach[end] = input_array(input, share, cells);
    }
    if (foreign)
        totals.streams = well_streams_read(input, model);

    visit_lines(input, &totals, add_to_cells);
    for (int end = 0; end < LINE_ENDS; end++)
        totals.mixtures[end] = mixtures_of(model, totals.summaries, totals.summary_count, end);
    finish_cells(input, &totals);
    visit_lines(input, &totals, add_to_accounts);
    find_pairs(&totals);
    if (foreign)
        well_streams_book(&totals.streams, totals.reach, &diagnosis);
    if (model_is_compressible(model))
        add_storage(input, &diagnosis);
    if (diagnosis.throughput == 0 && !foreign)
        fail("%s: no streamline runs from an inlet to an outlet, so there is no flood to diagnose",
             input->name);
    if (diagnosis.throughput > 0)
        diagnosis.curve = find_flow_capacity(&totals);

    for (int end = 0; end < LINE_ENDS; end++) {
        free(totals.reach[end]);
        cell_rates_free(&totals.cell_rates[end]);
        mixtures_free(totals.mixtures[end], model);
    }
    well_streams_free(&totals.streams);
    free(totals.summaries);
    free(totals.direct_flows);
    free(totals.scale);
    return diagnosis;
}

void diagnosis_free(Diagnosis *diagnosis)
{
    for (int end = 0; end < LINE_ENDS; end++) {
        free(diagnosis->time_of_flight[end]);
        free(diagnosis->region[end]);
        free(diagnosis->rate[end]);
        free(diagnosis->volume[end]);
        free(diagnosis->stored[end]);
    }
    free(diagnosis->injected);
    free(diagnosis->pairs);
}
