#include "eclipse/export/report.h"

#include "base/memory.h"
#include "io/cell_field.h"
#include "state/foreign.h"

#include <math.h>
#include <stdlib.h>
#include <time.h>

/* A case file has no date, and starts with the year 2000. */
static const double DEFAULT_START = 946684800;

double *report_fields(const ExportedState *report, const char *variable, int count)
{
    bool there = input_has(report->input, variable);
    return there ? input_array(report->input, variable, count * report->cells) : NULL;
}

static void read_wells(ExportedState *report)
{
    const Input *input = report->input;
    int count = report->model.well_count;
    int *mode = input_has(input, "well_mode") ? input_array(input, "well_mode", count) : NULL;
    report->well_pressure = input_has(input, "well_pressure")
                                ? input_array(input, "well_pressure", count)
                                : allocate(count, sizeof(double));
    report->flowing = allocate(count, sizeof(bool));
    for (int w = 0; w < count; w++) {
        report->flowing[w] =
            mode ? mode[w] != 0 : model_control(&report->model, w).mode != CONTROL_SHUT;
        if (!report->flowing[w])
            report->well_pressure[w] = 0;
    }
    free(mode);
}

ExportedState report_open(const char *path)
{
    Input *input = input_open(path);
    ExportedState report = {input, model_read(input),
                            .start = input_scalar_or(input, "start_date", DEFAULT_START)};
    char *units = input_text(input, NULL, "deck_units");
    report.units = deck_units_find(units ? units : "METRIC");
    if (!report.units)
        fail("%s: 'deck_units' is none of METRIC, FIELD, LAB and PVT-M", input->name);
    free(units);
    report.cells = grid_cells(&report.model.grid);
    report.pore_volume =
        cell_field_pores(input, &report.model.grid, cell_box_of(&report.model.grid));
    for (GlobalCell c = 0; c < report.cells; c++)
        report.active += report.pore_volume[c] > 0;
    report.saturation = input_array(input, "saturation", report.cells);
    report.pressure = report_fields(&report, "pressure", 1);
    report.gas = report_fields(&report, "gas_saturation", 1);
    if (input_has_fluxes(input) && !input_is_foreign(input))
        report.water_share = report_water_shares(&report, &report.inverse_fvf);
    read_wells(&report);
    return report;
}

void report_close(ExportedState *report)
{
    free(report->pore_volume);
    free(report->saturation);
    free(report->pressure);
    free(report->gas);
    free(report->water_share);
    free(report->inverse_fvf);
    free(report->flowing);
    free(report->well_pressure);
    model_free(&report->model);
    input_close(report->input);
}

void report_put_active(FILE *file, const ExportedState *report, const char *name, RecordType type,
                       const double *field, double unit)
{
    double *packed = allocate(report->active, sizeof *packed), *next = packed;
    for (GlobalCell c = 0; c < report->cells; c++)
        if (report->pore_volume[c] > 0)
            *next++ = field[c] / unit;
    records_put(file, name, type, packed, report->active);
    free(packed);
}

void report_date(const ExportedState *report, double time, double date[DATE_PARTS])
{
    double seconds = report->start + time + 5e-7;
    struct tm parts;
    if (seconds > 1e15 || !gmtime_r(&(time_t){(time_t)floor(seconds)}, &parts))
        fail("%s: its time is past any date", report->input->name);
    date[DAY] = parts.tm_mday;
    date[MONTH] = parts.tm_mon + 1;
    date[YEAR] = parts.tm_year + 1900;
    date[HOUR] = parts.tm_hour;
    date[MINUTE] = parts.tm_min;
    date[MICROSECOND] = floor(1e6 * (parts.tm_sec + seconds - floor(seconds)));
}
