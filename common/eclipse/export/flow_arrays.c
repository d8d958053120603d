/* What a state's flow and its diagnosis add to a report of the restart file. */
#include "eclipse/export/report.h"

#include "base/memory.h"
#include "eclipse/restart_items.h"
#include "state/cell_props.h"

#include <stdlib.h>

double *report_water_shares(const ExportedState *report, double **inverse_fvf)
{
    State *state = state_read(report->input);
    double *share = allocate(report->cells, sizeof *share);
    *inverse_fvf = allocate(PHASES * report->cells, sizeof(double));
    for (Walk w = walk_cells(&state->domain); walk_next(&w);) {
        GlobalCell c = grid_index(&state->model.grid, w.at);
        if (state->pore_volume[w.cell] == 0)
            continue;
        const Fluid *fluid = &state->model.fluid;
        double pressure = report->pressure ? report->pressure[c] : 0;
        Dual mobility[PHASES];
        cell_mobility(state, w.cell, state->saturation[w.cell], mobility);
        for (int p = 0; p < PHASES; p++) {
            mobility[p].value *= fluid->viscosity[p] / cell_viscosity(state, w.cell, p, pressure);
            (*inverse_fvf)[p * report->cells + c] =
                1 / (fluid->volume_factor[p] * cell_expansion(state, w.cell, p, pressure));
        }
        share[c] = mobility[WATER].value / (mobility[WATER].value + mobility[OIL].value);
    }
    state->input = NULL;
    state_close(state);
    return share;
}

/* The flux through each cell's high side, as a new field. */
static double *high_sides(const ExportedState *report, int axis)
{
    const Grid *grid = &report->model.grid;
    Grid faces = *grid;
    faces.n[axis]++;
    bool given = input_has(report->input, flux_name[axis]);
    double *flux = input_array(report->input, flux_name[axis], given ? grid_cells(&faces) : 0);
    double *high = allocate(report->cells, sizeof *high);
    for (GlobalCell c = 0; given && c < report->cells; c++) {
        int at[AXES];
        grid_position(grid, c, at);
        high[c] = ++at[axis] < grid->n[axis] ? flux[grid_index(&faces, at)] : 0;
    }
    free(flux);
    return high;
}

/* A flux's part of one phase, by the cell that it leaves. Without the shares it stays whole. */
static double part_of(const ExportedState *report, int phase, double flux, GlobalCell first,
                      GlobalCell second)
{
    if (!report->water_share || flux == 0)
        return flux;
    double water = report->water_share[flux > 0 ? first : second];
    return flux * (phase == WATER ? water : 1 - water);
}

static void put_phase_fluxes(FILE *file, const ExportedState *report, int phase)
{
    const Input *input = report->input;
    const char *mnemonic = report->water_share ? phase_mnemonic(phase) : "TOT";
    double unit = report->units->volume / report->units->time;
    char name[WORD_SIZE + 1];
    for (int a = 0, stride = 1; a < AXES; stride *= report->model.grid.n[a++]) {
        double *flux = high_sides(report, a);
        for (GlobalCell c = 0; c < report->cells; c++)
            flux[c] = part_of(report, phase, flux[c], c, c + stride);
        snprintf(name, sizeof name, "FLR%s%c+", mnemonic, "IJK"[a]);
        report_put_active(file, report, name, RECORD_REAL, flux, unit);
        free(flux);
    }
    int64_t count = input_has(input, "connection_cell") ? input_length(input, "connection") : 0;
    int(*cell)[2] = input_array(input, "connection_cell", 2 * count);
    double *flux = input_array(input, "connection_flux", count);
    for (int64_t i = 0; i < count; i++)
        flux[i] = part_of(report, phase, flux[i], cell[i][0], cell[i][1]) / unit;
    snprintf(name, sizeof name, "FLR%sN+", mnemonic);
    if (count > 0)
        records_put(file, name, RECORD_REAL, flux, count);
    free(cell);
    free(flux);
}

/* Regions are numbered as the wells are, from 1. The boundaries follow those, and 0 is none. */
static void put_diagnosis(FILE *file, const ExportedState *report)
{
    static const struct {
        const char *time, *time_name, *region, *region_name;
    } ends[] = {{"time_of_flight_forward", "TOFINJ", "swept_by", "SWEPTBY"},
                {"time_of_flight_backward", "TOFPROD", "drained_by", "DRAINBY"}};
    int wells = report->model.well_count, boundaries = report->model.boundary_count;
    for (int end = 0; end < COUNT_OF(ends); end++) {
        double *time = input_array(report->input, ends[end].time, report->cells);
        double *region = input_array(report->input, ends[end].region, report->cells);
        for (GlobalCell c = 0; c < report->cells; c++) {
            time[c] = time[c] < 0 ? -1 : time[c] / report->units->time;
            if (region[c] >= 0 && region[c] < boundaries + wells)
                region[c] += region[c] < boundaries ? wells : -boundaries;
            region[c]++;
        }
        report_put_active(file, report, ends[end].time_name, RECORD_REAL, time, 1);
        report_put_active(file, report, ends[end].region_name, RECORD_REAL, region, 1);
        free(time);
        free(region);
    }
}

void put_flow(FILE *file, const ExportedState *report)
{
    for (int p = 0; p < (report->water_share ? PHASES : 1) && input_has_fluxes(report->input); p++)
        put_phase_fluxes(file, report, p);
    if (input_has(report->input, "swept_by"))
        put_diagnosis(file, report);
}
