/* Reads the results of OPM Flow for a deck that sf-deck wrote. */
#include "eclipse/flow/translation.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "eclipse/records.h"

#include <stdlib.h>
#include <string.h>

/* What the deck asks of every well: its three totals, in the ledger's order, and its pressure. */
enum { WELL_PRESSURE = STREAMS, QUANTITIES };
static const char *const quantity_names[QUANTITIES] = {"WWIT", "WWPT", "WOPT", "WBHP"};

typedef struct {
    Records rows;
    int time_column;
    int (*column)[QUANTITIES]; /* for each of the deck's wells */
    Streams *total;            /* each well's at the last step */
} Summary;

static _Noreturn void refuse(const Records *records, const Translation *translation,
                             const char *cause)
{
    fail("%s: does not belong to the deck of %s: %s", records->path, translation->state->model.name,
         cause);
}

static void find_columns(Summary *summary, const Translation *translation, Records *smspec)
{
    if (!records_find(smspec, "KEYWORDS"))
        refuse(smspec, translation, "it names no quantities");
    int count = smspec->count, found = 0;
    char(*keyword)[WORD_SIZE + 1] = allocate(count, sizeof *keyword), name[WORD_SIZE + 1];
    for (int i = 0; i < count; i++)
        records_word(smspec, i, keyword[i]);
    if (!records_find(smspec, "WGNAMES"))
        refuse(smspec, translation, "it names no wells");
    for (int i = 0; i < count; i++) {
        records_word(smspec, i, name);
        long well = name[0] == translation->letter ? strtol(name + 1, NULL, 10) : 0;
        if (!strcmp(keyword[i], "TIME"))
            summary->time_column = i;
        for (int q = 0; q < QUANTITIES && well > 0; q++)
            if (!strcmp(keyword[i], quantity_names[q])) {
                found++;
                if (well <= translation_wells(translation))
                    summary->column[well - 1][q] = i;
            }
    }
    if (found != QUANTITIES * translation_wells(translation))
        refuse(smspec, translation, "it has other wells");
    free(keyword);
}

static Summary open_summary(const Translation *translation, const char *stem)
{
    Records smspec = records_open(stem, ".SMSPEC");
    Summary summary = {.rows = records_open(stem, ".UNSMRY"),
                       .column = allocate(translation_wells(translation), sizeof *summary.column),
                       .total = allocate(translation_wells(translation), sizeof(Streams))};
    find_columns(&summary, translation, &smspec);
    records_close(&smspec);
    return summary;
}

/* Reads on to the row at the end of a step, and returns how many rows that took. Times are stored
 * in single precision. */
static int find_row(Summary *summary, const Translation *translation, int step)
{
    double days = (translation->times[step] - translation->times[0]) / DAY;
    for (int rows = 1; records_find(&summary->rows, "PARAMS"); rows++) {
        double miss = records_number(&summary->rows, summary->time_column) / days - 1;
        if (miss > 1e-6)
            refuse(&summary->rows, translation, "it has other steps");
        if (miss > -1e-6)
            return rows;
    }
    fail("%s: ends before step %d", summary->rows.path, step);
}

static void read_field(Records *restart, const Translation *translation, const char *name,
                       double *field, double unit, double shift)
{
    const State *state = translation->state;
    int active = 0, next = 0;
    for (Walk w = walk_cells(&state->domain); walk_next(&w);)
        active += state->porosity[w.cell] > 0;
    if (!records_find(restart, name))
        fail("%s: ends before the last step's %s", restart->path, name);
    if (restart->count != active)
        refuse(restart, translation, "it has other cells");
    for (Walk w = walk_cells(&state->domain); walk_next(&w);)
        if (state->porosity[w.cell] > 0)
            field[w.cell] = unit * records_number(restart, next++) - shift;
}

static void read_fields(Result *result, Records *restart, const Translation *translation, int step)
{
    do {
        if (!records_find(restart, "SEQNUM"))
            fail("%s: ends before step %d", restart->path, step);
    } while (records_number(restart, 0) != step);
    read_field(restart, translation, "PRESSURE", result->pressure, BAR,
               translation->pressure_shift);
    read_field(restart, translation, "SWAT", result->saturation, 1, 0);
    for (Walk w = walk_cells(&translation->state->domain); walk_next(&w);)
        result->saturation[w.cell] = clamp(result->saturation[w.cell], 0, 1);
}

/* The largest saturation in the cells of one of the deck's wells. */
static double largest_saturation(const Translation *translation, int w, const double *saturation)
{
    const Domain *domain = &translation->state->domain;
    const Model *model = &translation->state->model;
    double largest = 0;
    if (w >= model->well_count) {
        const ProxyWell *well = &translation->proxies[w - model->well_count];
        for (int i = well->first; i < well->first + well->count; i++)
            largest =
                greater(largest, saturation[domain_cell(domain, translation->completions[i].at)]);
        return largest;
    }
    const Well *well = &model->wells[w];
    for (int k = 0; k < model->grid.n[Z]; k++) {
        Cell cell = domain_cell(domain, (int[]){well->column[X], well->column[Y], k});
        if (completion_is_open(&model->completions[well->first + k]) &&
            translation->state->porosity[cell] > 0)
            largest = greater(largest, saturation[cell]);
    }
    return largest;
}

static void book_step(Result *result, Summary *summary, const Translation *translation, int step)
{
    State before = *translation->state;
    const Model *model = &before.model;
    before.model.time = translation->times[step - 1];
    Streams *moved = allocate(model_accounts(model), sizeof *moved);
    double outlet_saturation = 0;
    for (int w = 0; w < translation_wells(translation); w++) {
        bool real = w < model->well_count;
        int account =
            real ? model->boundary_count + w : translation->proxies[w - model->well_count].account;
        double net = 0;
        for (int s = 0; s < STREAMS; s++) {
            double total =
                records_number(&summary->rows, summary->column[w][s]) / translation->volume_scale;
            moved[account][s] += total - summary->total[w][s];
            net += (s == WATER_INJECTED ? 1 : -1) * (total - summary->total[w][s]);
            summary->total[w][s] = total;
        }
        if (net < 0)
            outlet_saturation =
                greater(outlet_saturation, largest_saturation(translation, w, result->saturation));
        if (real) {
            double pressure = records_number(&summary->rows, summary->column[w][WELL_PRESSURE]);
            result->well_pressure[w] =
                pressure > 0 ? BAR * pressure - translation->pressure_shift : 0;
            result->well_rate[w] = net / (translation->times[step] - model->time);
        }
    }
    Snapshot end = {
        .time = translation->times[step], .moved = moved, .outlet_saturation = outlet_saturation};
    ledger_book(&result->ledger, &before, &end);
    free(moved);
}

Result result_read(const Translation *translation, const char *stem, int steps)
{
    const State *state = translation->state;
    Result result = {.pressure =
                         duplicate(translation->pressure, state->domain.size, sizeof(double)),
                     .saturation = duplicate(state->saturation, state->domain.size, sizeof(double)),
                     .well_rate = allocate(state->model.well_count, sizeof(double)),
                     .well_pressure = allocate(state->model.well_count, sizeof(double)),
                     .ledger = ledger_read(state->input, &state->model)};
    Summary summary = open_summary(translation, stem);
    Records restart = records_open(stem, ".UNRST");
    for (int step = 1; step <= steps; step++) {
        result.substeps += find_row(&summary, translation, step);
        read_fields(&result, &restart, translation, step);
        book_step(&result, &summary, translation, step);
    }
    records_close(&restart);
    records_close(&summary.rows);
    free(summary.column);
    free(summary.total);
    return result;
}

void result_free(Result *result)
{
    free(result->pressure);
    free(result->saturation);
    free(result->well_rate);
    free(result->well_pressure);
    ledger_free(&result->ledger);
}
