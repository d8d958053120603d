/* Writing a case as a deck for OPM Flow: Eclipse keywords, in metric units. */
#include "eclipse/flow/translation.h"

#include "base/numbers.h"
#include "base/stream.h"

#include <math.h>
#include <stdio.h>

enum { CURVE_INTERVALS = 100, VALUES_PER_LINE = 6 };

static const double FLOW_GRAVITY = 9.80665;

/* The limits of a well that has none, bar. */
static const double NO_LIMIT[2] = {1, 1e5};

/* Adds the value with this index to a keyword's list. */
static void list_value(FILE *deck, int64_t index, double value)
{
    fprintf(deck, "%.9g%c", value, (index + 1) % VALUES_PER_LINE == 0 ? '\n' : ' ');
}

static void write_field(FILE *deck, const Domain *domain, const char *keyword, const double *field,
                        double shift, double unit)
{
    int64_t index = 0;
    fprintf(deck, "%s\n", keyword);
    for (Walk w = walk_cells(domain); walk_next(&w);)
        list_value(deck, index++, (field[w.cell] + shift) / unit);
    fprintf(deck, "/\n");
}

static void write_runspec(FILE *deck, const Translation *translation, int rows)
{
    const Model *model = &translation->state->model;
    int completions = model->grid.n[Z], wells = translation_wells(translation);
    for (int i = 0; i < translation->proxy_count; i++)
        completions = (int)greater(completions, translation->proxies[i].count);
    fprintf(deck, "-- Written by sf-deck. Pressures are raised by %g bar.\n",
            translation->pressure_shift / BAR);
    if (translation->volume_scale > 1)
        fprintf(deck, "-- Pore volumes, permeabilities and rates are multiplied by %g.\n",
                translation->volume_scale);
    fprintf(deck, "RUNSPEC\nOIL\nWATER\nMETRIC\nUNIFOUT\nSTART\n1 JAN 2000 /\n");
    fprintf(deck, "DIMENS\n%d %d %d /\n", model->grid.n[X], model->grid.n[Y], model->grid.n[Z]);
    fprintf(deck, "TABDIMS\n1 1 %d /\n", rows);
    fprintf(deck, "WELLDIMS\n%d %d 1 %d /\n", wells, completions, wells);
    if (!fluid_has_gravity(&model->fluid))
        fprintf(deck, "NOGRAV\n");
}

static void write_grid(FILE *deck, const Translation *translation)
{
    const State *state = translation->state;
    static const char *const widths[AXES] = {"DXV", "DYV", "DZV"};
    static const char *const permeabilities[AXES] = {"PERMX", "PERMY", "PERMZ"};
    const Grid *grid = &state->model.grid;
    fprintf(deck, "\nGRID\n");
    for (int a = 0; a < AXES; a++) {
        fprintf(deck, "%s\n", widths[a]);
        for (int i = 0; i < grid->n[a]; i++)
            list_value(deck, i, grid_width(grid, a, i));
        fprintf(deck, "/\n");
    }
    fprintf(deck, "TOPS\n%lld*%.9g /\n", (long long)grid->n[X] * grid->n[Y], grid->face[Z][0]);
    write_field(deck, &state->domain, "PORO", state->porosity, 0, 1);
    for (int a = 0; a < AXES; a++)
        write_field(deck, &state->domain, permeabilities[a], state->permeability[a][a], 0,
                    FLOW_MILLIDARCY / translation->volume_scale);
    if (translation->volume_scale > 1)
        fprintf(deck, "MULTPV\n%lld*%g /\n", (long long)grid_cells(grid),
                translation->volume_scale);
}

/* A table's own rows, or even samples of the mobile range; and then the saturations 0 and 1. */
static int curve_rows(const Fluid *fluid)
{
    return 2 + (fluid->relperm == RELPERM_TABLE ? fluid->rows : CURVE_INTERVALS + 1);
}

static void write_curves(FILE *deck, const Fluid *fluid)
{
    double range[2], last = -1;
    fluid_mobile_range(fluid, range);
    fprintf(deck, "SWOF\n");
    for (int row = 0, rows = curve_rows(fluid); row < rows; row++) {
        double s = range[0] + (range[1] - range[0]) * (row - 1) / CURVE_INTERVALS;
        if (row == 0 || row == rows - 1)
            s = row > 0;
        else if (fluid->relperm == RELPERM_TABLE)
            s = fluid->table[row - 1].saturation;
        if (s < last + 1e-8)
            continue;
        double mobility[PHASES];
        fluid_mobility(fluid, last = s, mobility, NULL);
        mobility[OIL] = s > range[1] - 1e-12 ? 0 : mobility[OIL];
        fprintf(deck, "%.9g %.9g %.9g 0\n", s, mobility[WATER] * fluid->viscosity[WATER],
                mobility[OIL] * fluid->viscosity[OIL]);
    }
    fprintf(deck, "/\n");
}

static void write_properties(FILE *deck, const Translation *translation, double compressibility)
{
    const State *state = translation->state;
    const Fluid *fluid = &state->model.fluid;
    double mean = 0, c = compressibility * BAR, density[PHASES];
    for (Walk w = walk_cells(&state->domain); walk_next(&w);)
        mean += (translation->pressure[w.cell] + translation->pressure_shift) / BAR /
                state->domain.cells;
    /* Flow's gravity is fixed, so the densities are scaled instead. They must not be 0. */
    for (int phase = 0; phase < PHASES; phase++)
        density[phase] = greater(fluid->density[phase] * fluid->gravity[Z] / FLOW_GRAVITY, 1e-3);
    fprintf(deck, "\nPROPS\n");
    write_curves(deck, fluid);
    fprintf(deck, "DENSITY\n%.9g %.9g 1 /\n", density[OIL], density[WATER]);
    fprintf(deck, "PVTW\n%.9g 1 %g %.9g 0 /\n", mean, c, fluid->viscosity[WATER] / CENTIPOISE);
    fprintf(deck, "PVCDO\n%.9g 1 %g %.9g 0 /\n", mean, c, fluid->viscosity[OIL] / CENTIPOISE);
    fprintf(deck, "ROCK\n%.9g %g /\n", mean, c);
}

static void write_control(FILE *deck, const Translation *translation, int well, bool injects,
                          Control control)
{
    const char *status = control.mode == CONTROL_SHUT ? "SHUT" : "OPEN";
    bool has_pressure = control.mode == CONTROL_PRESSURE || control.mode == CONTROL_RATE_LIMITED;
    double pressure =
        has_pressure ? (control.pressure + translation->pressure_shift) / BAR : NO_LIMIT[injects];
    char rate[32] = "1*";
    const char *mode = "BHP";
    if (control.mode == CONTROL_RATE || control.mode == CONTROL_RATE_LIMITED) {
        snprintf(rate, sizeof rate, "%.9g", control.rate * translation->volume_scale * DAY);
        mode = injects ? "RATE" : "LRAT";
    }
    if (injects)
        fprintf(deck, "WCONINJE\n%c%d WATER %s %s %s 1* %.9g /\n/\n", translation->letter, well + 1,
                status, mode, rate, pressure);
    else
        fprintf(deck, "WCONPROD\n%c%d %s %s 3* %s 1* %.9g /\n/\n", translation->letter, well + 1,
                status, mode, rate, pressure);
}

/* Flow works out the well index itself, from the bore and the skin. */
static void write_well(FILE *deck, const Translation *translation, int w)
{
    const State *state = translation->state;
    const Well *well = &state->model.wells[w];
    int i = well->column[X], j = well->column[Y];
    fprintf(deck, "WELSPECS\n%c%d G %d %d %.9g %s /\n/\nCOMPDAT\n", translation->letter, w + 1,
            i + 1, j + 1, well->depth, well->injects ? "WATER" : "OIL");
    for (int k = 0; k < state->model.grid.n[Z]; k++) {
        Cell cell = domain_cell(&state->domain, (int[]){i, j, k});
        if (completion_is_open(&state->model.completions[well->first + k]) &&
            state->permeability[X][X][cell] * state->permeability[Y][Y][cell] > 0)
            fprintf(deck, "%c%d %d %d %d %d OPEN 2* %.9g 1* %.9g /\n", translation->letter, w + 1,
                    i + 1, j + 1, k + 1, k + 1, 2 * well->radius, well->skin);
    }
    fprintf(deck, "/\n");
}

static void write_proxy(FILE *deck, const Translation *translation, int number)
{
    const ProxyWell *well = &translation->proxies[number];
    const ProxyCompletion *first = translation->completions + well->first;
    int w = translation->state->model.well_count + number;
    fprintf(deck, "WELSPECS\n%c%d G %d %d 1* %s /\n/\nCOMPDAT\n", translation->letter, w + 1,
            first->at[X] + 1, first->at[Y] + 1, well->injects ? "WATER" : "OIL");
    for (const ProxyCompletion *c = first; c < first + well->count; c++)
        fprintf(deck, "%c%d %d %d %d %d OPEN 1* %.9g /\n", translation->letter, w + 1, c->at[X] + 1,
                c->at[Y] + 1, c->at[Z] + 1, c->at[Z] + 1,
                c->transmissibility * translation->volume_scale * DAY * BAR / CENTIPOISE);
    fprintf(deck, "/\n");
    write_control(deck, translation, w, well->injects, well->control);
}

/* Flow cuts a step down to whole seconds, so rounding must not shorten it. */
static double in_days(double seconds)
{
    double days = seconds / DAY;
    return days * DAY < seconds ? nextafter(days, INFINITY) : days;
}

static void write_schedule(FILE *deck, const Translation *translation)
{
    Model clock = translation->state->model;
    fprintf(deck, "\nSCHEDULE\nRPTRST\nBASIC=2 /\n");
    for (int w = 0; w < clock.well_count; w++)
        write_well(deck, translation, w);
    for (int i = 0; i < translation->proxy_count; i++)
        write_proxy(deck, translation, i);
    for (int step = 0; step < translation->steps; step++) {
        Model before = clock;
        clock.time = translation->times[step];
        for (int w = 0; w < clock.well_count; w++) {
            Control now = model_control(&clock, w), last = model_control(&before, w);
            if (step == 0 || now.time != last.time || now.mode != last.mode)
                write_control(deck, translation, w, clock.wells[w].injects, now);
        }
        fprintf(deck, "TSTEP\n%.17g /\n", in_days(translation->times[step + 1] - clock.time));
    }
    fprintf(deck, "END\n");
}

void deck_write(const char *path, const Translation *translation, double compressibility)
{
    const State *state = translation->state;
    Stream stream = stream_create(path);
    FILE *deck = stream.file;
    write_runspec(deck, translation, curve_rows(&state->model.fluid));
    write_grid(deck, translation);
    write_properties(deck, translation, compressibility);
    fprintf(deck, "\nSOLUTION\n");
    write_field(deck, &state->domain, "PRESSURE", translation->pressure,
                translation->pressure_shift, BAR);
    write_field(deck, &state->domain, "SWAT", state->saturation, 0, 1);
    fprintf(deck, "\nSUMMARY\nWWIT\n/\nWWPT\n/\nWOPT\n/\nWBHP\n/\n");
    write_schedule(deck, translation);
    stream_close(&stream);
    stream_publish(&stream);
}
