/* One report of the restart file. It is for viewers: no simulator can go on from it. */
#include "eclipse/export/report.h"

#include "base/memory.h"
#include "eclipse/restart_items.h"
#include "geometry/reconstruct.h"
#include "io/cell_field.h"
#include "notation/calendar.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The lengths of the headers, and of each well's and connection's part of an array. */
enum { INTEHEAD = 411, LOGIHEAD = 121, DOUBHEAD = 229, IWEL = 155, ZWEL = 3, ICON = 25, XCON = 58 };

enum { OIL_AND_WATER = 3, THREE_PHASES = 7, ECLIPSE_100 = 100 };

static bool has_rates(const ExportedState *report)
{
    return input_has_fluxes(report->input) && input_has(report->input, "completion_rate");
}

/* The number of wells without the aquifers, which come last, and the most completions of any. */
static int count_wells(const Model *model, int *most_completions)
{
    int count = 0;
    for (*most_completions = 1; count < model->well_count && !well_is_aquifer(&model->wells[count]);
         count++)
        if (model->wells[count].count > *most_completions)
            *most_completions = model->wells[count].count;
    return count;
}

void put_headers(FILE *file, const ExportedState *report, bool with_wells)
{
    const Model *model = &report->model;
    int most, wells = count_wells(model, &most);
    double date[DATE_PARTS], time = with_wells ? model->time : 0;
    report_date(report, time, date);
    /* clang-format off */
    const double whole[INTEHEAD] = {
        [HEAD_UNITS] = report->units->number,
        [HEAD_SIZE] = model->grid.n[X], model->grid.n[Y], model->grid.n[Z],
        [HEAD_ACTIVE] = (double)report->active,
        [HEAD_PHASES] = report->gas ? THREE_PHASES : OIL_AND_WATER,
        [HEAD_WELLS] = with_wells ? wells : 0,
        [HEAD_MOST_CONNECTIONS] = most,
        [HEAD_MOST_IN_GROUP] = wells,
        [HEAD_GROUPS] = 1,
        [HEAD_IWEL] = IWEL, [HEAD_ZWEL] = ZWEL, [HEAD_ICON] = ICON,
        [HEAD_XCON] = has_rates(report) ? XCON : 0,
        [HEAD_DAY] = date[DAY], date[MONTH], date[YEAR],
        [HEAD_REPORT] = with_wells ? report->number : 0,
        [HEAD_PROGRAM] = ECLIPSE_100,
        [HEAD_HOUR] = date[HOUR], date[MINUTE],
        [HEAD_MICROSECOND] = date[MICROSECOND]};
    /* clang-format on */
    records_put(file, "INTEHEAD", RECORD_WHOLE, whole, INTEHEAD);
    records_put(file, "LOGIHEAD", RECORD_FLAG, (double[LOGIHEAD]){0}, LOGIHEAD);
    records_put(file, "DOUBHEAD", RECORD_DOUBLE, (double[DOUBHEAD]){time / SECONDS_IN_DAY},
                DOUBHEAD);
}

/* Fills a well's part of ICON with its open completions, from the heel on. Returns their number. */
static int describe_connections(const Model *model, const Well *well, const double *factor,
                                double *icon)
{
    int count = 0;
    for (int i = well->first; i < well->first + well->count; i++) {
        if (factor[i] == 0)
            continue;
        const Completion *completion = &model->completions[i];
        double *item = icon + ICON * count++;
        for (int a = 0; a < AXES; a++)
            item[ICON_CELL + a] = completion->at[a] + 1;
        item[0] = item[12] = count;
        item[ICON_STATUS] = 1;
        item[ICON_DIRECTION] = completion_axis(completion) + 1;
    }
    return count;
}

static bool is_taken(const Label *names, int count, int w)
{
    for (int other = 0; other < count; other++)
        if (other != w && strcmp(names[other * ZWEL].text, names[w * ZWEL].text) == 0)
            return true;
    return false;
}

/* Readers use only the first eight letters of a name. Names that would then be equal end in ~ and
 * the well's number. */
static Label *short_names(const Model *model, int count)
{
    Label *names = allocate((int64_t)count * ZWEL, sizeof *names);
    for (int w = 0; w < count; w++)
        snprintf(names[w * ZWEL].text, WORD_SIZE + 1, "%s", model->wells[w].name);
    Label *cut = duplicate(names, (int64_t)count * ZWEL, sizeof *names);
    for (int w = 0; w < count; w++) {
        if (strlen(model->wells[w].name) <= WORD_SIZE || !is_taken(cut, count, w))
            continue;
        int number = w + 1;
        do {
            char end[16];
            int length = snprintf(end, sizeof end, "~%d", number);
            memcpy(names[w * ZWEL].text + WORD_SIZE - length, end, length);
            number += count;
        } while (is_taken(names, count, w));
    }
    free(cut);
    return names;
}

/* Each completion's rates at the surface, in a new array. An injector sends water, and any other
 * flow is shared by the mobilities of the cell. */
static double *surface_rates(const ExportedState *report, const double *rate)
{
    const Model *model = &report->model;
    int64_t count = COMPONENTS * (int64_t)model->completion_count;
    if (!report->water_share)
        return input_array(report->input, "completion_surface_rate", count);
    double *surface = allocate(count, sizeof *surface);
    for (int64_t i = 0; i < model->completion_count; i++) {
        const Completion *completion = &model->completions[i];
        GlobalCell c = grid_index(&model->grid, completion->at);
        double water =
            rate[i] > 0 && model->wells[completion->well].injects ? 1 : report->water_share[c];
        for (int p = 0; p < PHASES; p++)
            surface[i * COMPONENTS + p] = rate[i] * (p == WATER ? water : 1 - water) *
                                          report->inverse_fvf[p * report->cells + c];
    }
    return surface;
}

/* XCON, in the order of ICON. */
static void put_rates(FILE *file, const ExportedState *report, const double *factor)
{
    const Model *model = &report->model;
    const DeckUnits *units = report->units;
    int most, count = count_wells(model, &most);
    double *xcon = allocate((int64_t)count * most * XCON, sizeof *xcon);
    double *rate = input_array(report->input, "completion_rate", model->completion_count);
    double *surface = surface_rates(report, rate);
    for (int w = 0; w < count; w++) {
        double *item = xcon + (int64_t)w * most * XCON;
        for (int64_t i = model->wells[w].first, end = i + model->wells[w].count; i < end; i++) {
            if (factor[i] == 0)
                continue;
            item[XCON_RESERVOIR_RATE] = -rate[i] * units->time / units->volume;
            for (int p = 0; p < COMPONENTS; p++)
                item[xcon_surface_rate(p)] =
                    -surface[i * COMPONENTS + p] * units->time /
                    (p == GAS ? deck_units_gas(units)->volume : units->volume);
            item += XCON;
        }
    }
    records_put(file, "XCON", RECORD_DOUBLE, xcon, (int64_t)count * most * XCON);
    free(xcon);
    free(rate);
    free(surface);
}

static void put_wells(FILE *file, const ExportedState *report)
{
    const Model *model = &report->model;
    int most, count = count_wells(model, &most);
    if (count == 0)
        return;
    double *iwel = allocate((int64_t)count * IWEL, sizeof *iwel);
    double *icon = allocate((int64_t)count * most * ICON, sizeof *icon);
    Label *names = short_names(model, count);
    double *factor = model_factors(model);
    for (int w = 0; w < count; w++) {
        const Well *well = &model->wells[w];
        double *item = iwel + w * IWEL, *connections = icon + (int64_t)w * most * ICON;
        item[IWEL_HEAD + X] = well->column[X] + 1;
        item[IWEL_HEAD + Y] = well->column[Y] + 1;
        item[IWEL_CONNECTIONS] = describe_connections(model, well, factor, connections);
        item[2] = connections[3];
        item[IWEL_GROUP] = 1;
        item[IWEL_TYPE] = well->injects ? TYPE_WATER_INJECTOR : TYPE_PRODUCER;
        item[IWEL_STATUS] = report->flowing[w];
    }
    records_put(file, "IWEL", RECORD_WHOLE, iwel, (int64_t)count * IWEL);
    records_put_labels(file, "ZWEL", names, count * ZWEL);
    records_put(file, "ICON", RECORD_WHOLE, icon, (int64_t)count * most * ICON);
    if (has_rates(report))
        put_rates(file, report, factor);
    free(iwel);
    free(icon);
    free(names);
    free(factor);
}

void tracer_stem(const Model *model, int tracer, char stem[WORD_SIZE])
{
    enum { LETTERS = 3 };
    bool fits = true;
    for (int k = 0; k < model->tracer_count; k++)
        fits &= strlen(model->tracer_names[k]) <= LETTERS;
    if (fits)
        snprintf(stem, WORD_SIZE, "%s", model->tracer_names[tracer]);
    else
        snprintf(stem, WORD_SIZE, "%d", (tracer + 1) % (MOST_TRACERS + 1));
    for (char *c = stem; *c; c++)
        *c = (char)toupper((unsigned char)*c);
}

static void put_tracers(FILE *unrst, const ExportedState *report)
{
    for (int k = 0; k < report->model.tracer_count; k++) {
        char stem[WORD_SIZE];
        tracer_stem(&report->model, k, stem);
        char *name = format_text("%sF", stem);
        double *values = cell_field_read_one(report->input, "concentration", k,
                                             cell_box_of(&report->model.grid));
        report_put_active(unrst, report, name, RECORD_REAL, values, 1);
        free(values);
        free(name);
    }
}

void put_restart(FILE *unrst, const ExportedState *report)
{
    records_put(unrst, "SEQNUM", RECORD_WHOLE, &(double){report->number}, 1);
    put_headers(unrst, report, true);
    put_wells(unrst, report);
    records_put(unrst, "STARTSOL", RECORD_MARK, NULL, 0);
    if (report->pressure)
        report_put_active(unrst, report, "PRESSURE", RECORD_REAL, report->pressure,
                          report->units->pressure);
    report_put_active(unrst, report, "SWAT", RECORD_REAL, report->saturation, 1);
    put_tracers(unrst, report);
    if (report->gas)
        report_put_active(unrst, report, "SGAS", RECORD_REAL, report->gas, 1);
    put_flow(unrst, report);
    records_put(unrst, "ENDSOL", RECORD_MARK, NULL, 0);
}
