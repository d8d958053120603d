/* The wells as the simulator had them, whatever rules and actions led there; and the aquifers. */
#include "eclipse/foreign/run.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* An array with a row for each well, connection or group. */
typedef struct {
    double *numbers; /* null if the report has none */
    int64_t rows, width;
} Rows;

static Rows read_rows(ResultArrays *arrays, const char *name, int64_t rows, int width_item,
                      int last_needed)
{
    Rows made = {.rows = rows, .width = arrays_header(arrays, width_item)};
    made.numbers = arrays_numbers(arrays, name, rows * made.width, 1);
    if (made.width <= last_needed)
        fail("%s: %s is too short", arrays->title, name);
    return made;
}

static Rows optional_rows(ResultArrays *arrays, const char *name, int64_t rows, int width_item)
{
    return arrays_have(arrays, name) ? read_rows(arrays, name, rows, width_item, 0) : (Rows){0};
}

/* 0 for what the array lacks. */
static double item_of(Rows rows, int64_t row, int64_t item)
{
    return row < rows.rows && item < rows.width ? rows.numbers[row * rows.width + item] : 0;
}

typedef struct {
    Rows iwel, swel, xwel, icon, xcon, igrp, sgrp;
    int count, most_connections, parent_item;
} WellArrays;

static WellArrays read_well_arrays(ResultArrays *arrays)
{
    WellArrays all = {.count = arrays_header(arrays, HEAD_WELLS),
                      .most_connections = arrays_header(arrays, HEAD_MOST_CONNECTIONS),
                      .parent_item =
                          (int)fewer(arrays_header(arrays, HEAD_MOST_IN_GROUP), MOST_ROWS) +
                          IGRP_PARENT};
    if (all.count == 0)
        return all;
    if (all.count > MOST_WELLS || all.most_connections > MOST_ROWS)
        fail("%s: is past the limit of %d wells, or their completions", arrays->title, MOST_WELLS);
    int64_t connections = (int64_t)all.count * all.most_connections;
    int groups = arrays_header(arrays, HEAD_GROUPS);
    all.iwel = read_rows(arrays, "IWEL", all.count, HEAD_IWEL, IWEL_STATUS);
    all.icon = read_rows(arrays, "ICON", connections, HEAD_ICON, ICON_DIRECTION);
    all.xcon = read_rows(arrays, "XCON", connections, HEAD_XCON, xcon_surface_rate(GAS));
    all.swel = optional_rows(arrays, "SWEL", all.count, HEAD_SWEL);
    all.xwel = optional_rows(arrays, "XWEL", all.count, HEAD_XWEL);
    all.igrp = optional_rows(arrays, "IGRP", groups, HEAD_IGRP);
    all.sgrp = optional_rows(arrays, "SGRP", groups, HEAD_SGRP);
    return all;
}

static void well_arrays_free(WellArrays *all)
{
    const Rows each[] = {all->iwel, all->swel, all->xwel, all->icon,
                         all->xcon, all->igrp, all->sgrp};
    for (int i = 0; i < COUNT_OF(each); i++)
        free(each[i].numbers);
}

static void read_name(ResultArrays *arrays, int w, char name[WORD_SIZE + 1])
{
    int item = narrow((int64_t)w * arrays_header(arrays, HEAD_ZWEL), "names of wells");
    records_word(arrays_load(arrays, "ZWEL"), item, name);
}

void run_find_wells(ForeignRun *run)
{
    const Restarts *restarts = &run->restarts;
    const Grid *grid = &run->reservoir.model.grid;
    ResultArrays last = restarts_open(restarts, &restarts->reports[restarts->count - 1]);
    run_check_header(run, &last);
    run->well_count = (int)fewer(arrays_header(&last, HEAD_WELLS), MOST_WELLS);
    run->wells = allocate(run->well_count, sizeof(Well));
    Rows iwel = run->well_count > 0
                    ? read_rows(&last, "IWEL", run->well_count, HEAD_IWEL, IWEL_STATUS)
                    : (Rows){0};
    for (int w = 0; w < run->well_count; w++) {
        char name[WORD_SIZE + 1];
        read_name(&last, w, name);
        run->wells[w] = (Well){.name = format_text("%s", name),
                               .injects = item_of(iwel, w, IWEL_TYPE) != TYPE_PRODUCER,
                               .radius = 1};
        for (int a = X; a <= Y; a++)
            run->wells[w].column[a] =
                (int)clamp(item_of(iwel, w, IWEL_HEAD + a), 1, grid->n[a]) - 1;
    }
    free(iwel.numbers);
    arrays_close(&last);
}

/* The rates of a report are those while a well runs. The rock has had them times the efficiency
 * factors of the well and of all its groups. A factor that is not set is stored as 0. */
static double uptime_of(const WellArrays *all, int w)
{
    double own = item_of(all->swel, w, SWEL_UPTIME), uptime = own > 0 ? own : 1;
    double group = item_of(all->iwel, w, IWEL_GROUP);
    for (int64_t level = 0; level < all->igrp.rows && group >= 1; level++) {
        double factor = item_of(all->sgrp, (int64_t)group - 1, SGRP_UPTIME);
        uptime *= factor > 0 ? factor : 1;
        group = item_of(all->igrp, (int64_t)group - 1, all->parent_item);
    }
    return uptime;
}

/* The volume of surface rates in a cell, where the oil holds Rs of gas and the gas Rv of oil. It is
 * NaN if a law is lacking. */
static double in_the_rock(const ForeignReport *report, GlobalCell cell,
                          const double surface[COMPONENTS])
{
    double rs = report->mixed[OIL][cell], rv = report->mixed[GAS][cell], volume = 0;
    const double own[COMPONENTS] = {[WATER] = surface[WATER],
                                    [OIL] = (surface[OIL] - rv * surface[GAS]) / (1 - rs * rv),
                                    [GAS] = (surface[GAS] - rs * surface[OIL]) / (1 - rs * rv)};
    for (int p = 0; p < COMPONENTS; p++)
        if (report->run->has[p] && own[p] != 0)
            volume +=
                black_oil_knows(&report->run->black_oil, p)
                    ? own[p] / report_phase(report, p, cell, report->pressure[cell]).inverse_fvf
                    : NAN;
    return volume;
}

/* Returns its number. `axis` is that of the bore, or -1 if the completion is closed. */
static int add_completion(ForeignReport *report, int w, GlobalCell cell, int axis)
{
    const Reservoir *reservoir = &report->run->reservoir;
    Model *model = &report->model;
    Completion *made = &model->completions[model->completion_count];
    *made = (Completion){.well = w, .depth = reservoir->depth[cell]};
    grid_position(&model->grid, cell, made->at);
    if (axis >= 0)
        made->length[axis] = shape_width(&reservoir->shape, made->at, axis);
    return model->completion_count++;
}

/* `time_unit` is that of the rates, over the well's uptime. */
static void read_connection(ForeignReport *report, const WellArrays *all, int w, int64_t row,
                            double time_unit)
{
    const Grid *grid = &report->model.grid;
    const char *title = report->arrays.title, *name = report->model.wells[w].name;
    int at[AXES];
    for (int a = 0; a < AXES; a++) {
        double index = item_of(all->icon, row, ICON_CELL + a);
        if (index < 1 || index > grid->n[a])
            fail("%s: ICON puts well %s outside the grid", title, name);
        at[a] = (int)index - 1;
    }
    GlobalCell cell = grid_index(grid, at);
    if (!report->run->reservoir.active[cell])
        return;
    bool open = item_of(all->icon, row, ICON_STATUS) > 0;
    int axis = (int)clamp(item_of(all->icon, row, ICON_DIRECTION), 0, AXES) - 1;
    int i = add_completion(report, w, cell, !open ? -1 : axis < 0 ? Z : axis);
    if (!open)
        return;
    for (int p = 0; p < COMPONENTS; p++)
        report->surface_rate[i][p] =
            -item_of(all->xcon, row, xcon_surface_rate(p)) / time_unit *
            (p == GAS ? deck_units_gas(report->units)->volume : report->units->volume);
    double rate = in_the_rock(report, cell, report->surface_rate[i]);
    double given =
        -item_of(all->xcon, row, XCON_RESERVOIR_RATE) * report->units->volume / time_unit;
    if (isnan(rate) && given == 0)
        fail("%s: XCON has no reservoir rate for well %s, and %s has no black-oil table to work it "
             "out from",
             title, name, deck_name());
    report->completion_rate[i] = isnan(rate) ? given : rate;
}

/* Simulators keep the wells in the order of their first WELSPECS. */
static void read_well(ForeignReport *report, const WellArrays *all, int w)
{
    Well *well = &report->model.wells[w];
    char name[WORD_SIZE + 1];
    read_name(&report->arrays, w, name);
    if (w >= report->run->well_count || strcmp(name, well->name) != 0)
        fail("%s: well %s is not in its place in the last report, so that is of another run",
             report->arrays.title, name);
    well->injects = item_of(all->iwel, w, IWEL_TYPE) != TYPE_PRODUCER;
    report->well_pressure[w] = item_of(all->xwel, w, XWEL_PRESSURE) * report->units->pressure;
    bool shut = item_of(all->iwel, w, IWEL_STATUS) < 0;
    double time_unit = shut ? INFINITY : report->units->time / uptime_of(all, w);
    for (int i = 0; i < item_of(all->iwel, w, IWEL_CONNECTIONS) && i < all->most_connections; i++)
        read_connection(report, all, w, (int64_t)w * all->most_connections + i, time_unit);
}

/* Results lack an aquifer's rate into each cell. It is taken to be what the cell would lose without
 * it, which includes the little that the cell itself expands. */
static void add_aquifers(ForeignReport *report)
{
    const Reservoir *reservoir = &report->run->reservoir;
    const Deck *deck = &reservoir->deck;
    Model *model = &report->model;
    if (deck->aquifer_count == 0)
        return;
    double *gain = report_gains(report);
    for (const DeckAquifer *a = deck->aquifers; a < deck->aquifers + deck->aquifer_count; a++) {
        int w = model->well_count++;
        model->wells[w] = (Well){.name = format_text("AQUIFER-%d", a->number),
                                 .injects = true,
                                 .radius = 1,
                                 .aquifer = {AQUIFER_FETKOVICH, .storage = 1, .time = 1}};
        for (const int64_t *cell = a->cells; cell < a->cells + a->cell_count; cell++) {
            if (!reservoir->active[*cell])
                continue;
            int i = add_completion(report, w, *cell, Z);
            report->surface_rate[i][WATER] = report->completion_rate[i] =
                report->time > 0 ? -gain[*cell] : 0;
            if (black_oil_knows(&report->run->black_oil, WATER))
                report->surface_rate[i][WATER] *=
                    report_phase(report, WATER, *cell, report->pressure[*cell]).inverse_fvf;
            gain[*cell] = 0;
        }
    }
    free(gain);
}

/* Each well is on the rate that it has. */
static void add_controls(ForeignReport *report)
{
    Model *model = &report->model;
    model->controls = allocate(model->control_count = model->well_count, sizeof(Control));
    for (int w = 0; w < model->well_count; w++) {
        const Well *well = &model->wells[w];
        double net = 0, gross = 0;
        for (int i = well->first; i < well->first + well->count; i++) {
            net += report->completion_rate[i];
            gross += fabs(report->completion_rate[i]);
        }
        model->controls[w] =
            control_plain(model, w, 0, gross > 0 ? CONTROL_RATE : CONTROL_SHUT, fabs(net), 0);
    }
}

void report_wells(ForeignReport *report)
{
    const ForeignRun *run = report->run;
    const Deck *deck = &run->reservoir.deck;
    Model *model = &report->model;
    WellArrays all = read_well_arrays(&report->arrays);
    int64_t room = all.icon.rows, wells = run->well_count + deck->aquifer_count;
    for (int a = 0; a < deck->aquifer_count; a++)
        room += deck->aquifers[a].cell_count;
    model->wells = allocate(wells, sizeof(Well));
    model->completions = allocate(room, sizeof(Completion));
    report->completion_rate = allocate(room, sizeof(double));
    report->surface_rate = allocate(room, sizeof *report->surface_rate);
    report->well_pressure = allocate(wells, sizeof(double));
    for (int w = 0; w < run->well_count; w++) {
        model->wells[model->well_count++] = run->wells[w];
        model->wells[w].name = format_text("%s", run->wells[w].name);
    }
    for (int w = 0; w < all.count; w++)
        read_well(report, &all, w);
    well_arrays_free(&all);
}

void report_finish_wells(ForeignReport *report)
{
    add_aquifers(report);
    model_index_completions(&report->model);
    add_controls(report);
}
