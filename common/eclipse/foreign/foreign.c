/* From a deck and its results to velocity files. The deck is read once, and one report at a time.
 */
#include "eclipse/foreign/foreign.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/stopwatch.h"
#include "eclipse/foreign/run.h"
#include "input/text/spelling.h"
#include "io/field.h"
#include "io/run_folder.h"
#include "notation/calendar.h"
#include "notation/table.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The results have the wells, and the physics has acted already. So neither the checks nor the
 * library need see what the simulator could not honour, unless it changes the grid. */
static void hide_all_but_the_grid(Deck *deck)
{
    static const char needed[] =
        "RUNSPEC PROPS REGIONS SOLUTION SUMMARY DIMENS START METRIC FIELD LAB PVT-M OIL WATER "
        "TABDIMS GRIDOPTS AQUDIMS AQUCT AQUFETP AQUANCON AQUTAB PVTW DENSITY GRAVITY";
    bool in_action = false;
    for (DeckKeyword *k = deck->keywords; k < deck->keywords + deck->keyword_count; k++) {
        in_action = in_action ? strcmp(k->name, "ENDACTIO") != 0 : strcmp(k->name, "ACTIONX") == 0;
        if (k->section == IN_SCHEDULE) {
            k->hidden = in_action || !(is_schedule_multiplier(k) ||
                                       word_is_among(k->name, "SCHEDULE DATES TSTEP BOX ENDBOX"));
            k->count = k->hidden ? 0 : k->count;
        } else if (k->section & (IN_GRID | IN_EDIT)) {
            k->hidden = spelling_is_listed(k->name, "THC* HEATCR* DISPERC DIFF*");
        } else {
            k->hidden = keyword_find(k->name).sections != REFUSED_WITH_GRID &&
                        !word_is_among(k->name, needed);
        }
    }
}

static void read_deck(ForeignRun *run, const char *path, Words settings)
{
    static const char *const phase_keyword[] = {[WATER] = "WATER", [OIL] = "OIL", [GAS] = "GAS"};
    Reservoir *reservoir = &run->reservoir;
    stopwatch_switch("parser");
    *reservoir = (Reservoir){.deck = deck_parse(path, path), .model.name = format_text("%s", path)};
    hide_all_but_the_grid(&reservoir->deck);
    check_grid_supported(&reservoir->deck);
    deck_read_grid(&reservoir->deck);
    deck_build(&reservoir->deck);

    stopwatch_switch("grid");
    import_cells(reservoir);
    import_report_times(reservoir, 0, settings);
    import_transmissibilities(reservoir);
    for (int p = 0; p < COMPONENTS; p++)
        run->has[p] = deck_find(&reservoir->deck, phase_keyword[p]);
    if (deck_find(&reservoir->deck, "CO2STORE") || deck_find(&reservoir->deck, "GASWAT"))
        run->has[GAS] = true;
    run->black_oil = black_oil_read(&reservoir->deck);
    run->pvt_region = reservoir_regions(reservoir, "PVTNUM", run->black_oil.regions);
}

static void run_free(ForeignRun *run)
{
    for (int w = 0; w < run->well_count; w++)
        free(run->wells[w].name);
    void *arrays[] = {run->wells,      run->listed,           run->nncs,         run->below,
                      run->pvt_region, run->transmissibility, run->curve_region, run->links};
    for (int i = 0; i < COUNT_OF(arrays); i++)
        free(arrays[i]);
    gas_curves_free(&run->gas);
    black_oil_free(&run->black_oil);
    restarts_free(&run->restarts);
    import_free(&run->reservoir);
}

/* The model of a velocity file: the grid and the settings, with placeholders for the laws. One zone
 * tells the tracing that cells store fluid, and gravity that it may circulate. */
static Model model_without_laws(const Model *deck, double time)
{
    static Knot one = {0, 1};
    static PvtRegion zone;
    for (int law = 0; law < LAWS; law++)
        zone.law[law].count = 1;
    Model model = {.grid = deck->grid,
                   .fluid = {.relperm = RELPERM_COREY,
                             .viscosity = {1e-3, 1e-3},
                             .gravity[Z] = 9.80665,
                             .volume_factor = {1, 1},
                             .exponent = {1, 1},
                             .endpoint = {1, 1}},
                   .pvt = {&zone, &one, 1, 1},
                   .method = deck->method,
                   .time = time,
                   .end = time,
                   .step = SECONDS_IN_DAY,
                   .report = SECONDS_IN_DAY};
    model.method.active_region = 0;
    return model;
}

/* A new field, of zeros unless it is `needed`. */
static double *field_if(bool needed, ForeignReport *report, const char *name, double unit)
{
    return needed ? run_field(report->run, &report->arrays, name, unit)
                  : allocate(report->run->reservoir.cells, sizeof(double));
}

/* The saturation of one phase follows from the others'. */
static void read_cells(ForeignReport *report)
{
    const ForeignRun *run = report->run;
    const Deck *deck = &run->reservoir.deck;
    int rest = run->has[OIL] ? OIL : run->has[GAS] ? GAS : WATER;
    double ratio = deck_units_gas(report->units)->volume / report->units->volume;
    double **s = report->saturation;
    report->pressure = field_if(true, report, "PRESSURE", report->units->pressure);
    report->rounded = report->arrays.records.item_size == sizeof(float);
    s[WATER] = field_if(run->has[WATER] && rest != WATER, report, "SWAT", 1);
    s[OIL] = field_if(false, report, "SOIL", 1);
    s[GAS] = field_if(run->has[GAS] && rest != GAS, report, "SGAS", 1);
    for (GlobalCell c = 0; c < run->reservoir.cells; c++) {
        s[WATER][c] = clamp(s[WATER][c], 0, 1);
        s[GAS][c] = clamp(s[GAS][c], 0, 1);
        s[rest][c] = run->listed[c] * greater(1 - s[WATER][c] - s[GAS][c], 0);
    }
    report->mixed[WATER] = field_if(false, report, "RSW", ratio);
    report->mixed[OIL] = field_if(deck_find(deck, "DISGAS"), report, "RS", ratio);
    report->mixed[GAS] = field_if(deck_find(deck, "VAPOIL"), report, "RV", 1 / ratio);
}

static ForeignReport report_read(ForeignRun *run, const ReportPlace *place)
{
    ForeignReport report = {run, restarts_open(&run->restarts, place),
                            .time = place->date - run->reservoir.deck.start};
    run_check_header(run, &report.arrays);
    if (report.time < 0)
        fail("%s: is before the START of %s", report.arrays.title, deck_name());
    report.units = arrays_units(&report.arrays);
    report.model = model_without_laws(&run->reservoir.model, report.time);
    read_cells(&report);
    report_wells(&report);
    report_fluxes(&report);
    report_undo_rounding(&report);
    report_finish_wells(&report);
    return report;
}

static void report_free(ForeignReport *report)
{
    Model *model = &report->model;
    for (int w = 0; w < model->well_count; w++)
        free(model->wells[w].name);
    for (int p = 0; p < COMPONENTS; p++) {
        free(report->saturation[p]);
        free(report->mixed[p]);
    }
    void *arrays[] = {
        report->pressure,     report->transmissibility, report->flux, report->completion_rate,
        report->surface_rate, report->well_pressure,    model->wells, model->completions,
        model->controls,      report->conductance};
    for (int i = 0; i < COUNT_OF(arrays); i++)
        free(arrays[i]);
    arrays_close(&report->arrays);
}

/* The wells' rate is what they inject or what they produce, whichever is more. */
static void tell_balance(const ForeignReport *report)
{
    double *gain = report_gains(report), stored[2] = {0}, passed[2] = {0};
    for (GlobalCell c = 0; c < report->run->reservoir.cells; c++)
        stored[gain[c] > 0] += fabs(gain[c]);
    free(gain);
    for (int i = 0; i < report->model.completion_count; i++)
        passed[report->completion_rate[i] > 0] += fabs(report->completion_rate[i]);
    double rate = greater(passed[0], passed[1]);
    if (rate == 0)
        note("%s: fluxes %s; no well flows", report->arrays.title, report->origin);
    else
        note("%s: fluxes %s; the cells give up %.3g%% of the wells' rate and take up %.3g%%, which "
             "is booked to storage",
             report->arrays.title, report->origin, 100 * stored[0] / rate, 100 * stored[1] / rate);
}

static void put_wells(Output *output, const ForeignReport *report)
{
    const Model *model = &report->model;
    double *rate = allocate(model->well_count, sizeof *rate);
    int *mode = allocate(model->well_count, sizeof *mode);
    for (int i = 0; i < model->completion_count; i++)
        rate[model->completions[i].well] += report->completion_rate[i];
    for (int w = 0; w < model->well_count; w++)
        mode[w] = model->controls[w].mode != CONTROL_SHUT;
    output_dimension(output, "well", model->well_count);
    output_dimension(output, "completion", model->completion_count);
    output_dimension(output, "component", COMPONENTS);
    output_put(output, "well_rate", rate);
    output_put(output, "well_mode", mode);
    output_put(output, "well_pressure", report->well_pressure);
    output_put(output, "completion_rate", report->completion_rate);
    output_put(output, "completion_surface_rate", report->surface_rate);
    free(rate);
    free(mode);
}

/* The deck's rock with the report's fluids, wells and transmissibilities. Only its NNCs are its
 * own. */
static Reservoir reservoir_at(const ForeignReport *report)
{
    Reservoir now = report->run->reservoir;
    now.model = report->model;
    now.pressure = report->pressure;
    now.saturation = report->saturation[WATER];
    now.rock_type = now.end_saturation = now.end_relperm = now.capillary_factor = NULL;
    now.multiplier_count = 0;
    for (int a = 0; a < AXES; a++)
        now.transmissibility[a] = report->transmissibility + a * now.cells;
    now.nncs = duplicate(now.nncs, now.nnc_count, sizeof *now.nncs);
    for (int64_t i = 0; i < now.nnc_count; i++)
        now.nncs[i].transmissibility = report->transmissibility[AXES * now.cells + i];
    return now;
}

static void report_write(const ForeignReport *report, const char *path)
{
    Reservoir now = reservoir_at(report);
    const Grid *grid = &now.model.grid;
    Output *output = output_create(path, NULL, LEVEL_STATE);
    output_text(output, "flux_origin", report->origin);
    grid_write(output, grid);
    put_wells(output, report);
    output_dimension(output, "connection", now.nnc_count);
    output_put(output, "connection_flux", report->flux + AXES * now.cells);
    for (int a = 0; a < AXES; a++)
        output_declare(output, flux_name[a]);
    if (report->run->has[GAS])
        output_declare(output, "gas_saturation");
    import_write(output, &now);
    for (int a = 0; a < AXES; a++)
        import_write_faces(output, grid, flux_name[a], a, report->flux + a * now.cells);
    if (report->run->has[GAS])
        output_block(output, "gas_saturation", (int64_t[AXES]){0},
                     (int64_t[]){grid->n[Z], grid->n[Y], grid->n[X]}, report->saturation[GAS]);
    output_close(output);
    free(now.nncs);
}

void foreign_import(const char *deck, const char *results, Words times, Words settings,
                    const char *output)
{
    bool to_folder = output && is_folder(output);
    if (times.count > 1 && !to_folder)
        fail_usage("with several --at, -o must name a folder that exists");
    ForeignRun run = {.restarts = restarts_find(results)};
    read_deck(&run, deck, settings);
    run_match_grid(&run);
    run_find_wells(&run);
    for (int i = 0; i < times.count; i++) /* a wrong one is refused before any work */
        restarts_at(&run.restarts, times.item[i], run.reservoir.deck.start);
    for (int i = 0; i < times.count; i++) {
        stopwatch_switch("fluxes");
        const ReportPlace *place =
            restarts_at(&run.restarts, times.item[i], run.reservoir.deck.start);
        ForeignReport report = report_read(&run, place);
        tell_balance(&report);
        stopwatch_switch("output");
        char *path = to_folder ? format_text("%s/state-%04d.nc", output, place->number) : NULL;
        report_write(&report, path ? path : output);
        free(path);
        report_free(&report);
    }
    run_free(&run);
}

void foreign_list(const char *results, const char *output)
{
    Restarts restarts = restarts_find(results);
    Table table = {.separator = ','};
    table_word(&table, "report,date");
    table_end_row(&table);
    for (const ReportPlace *r = restarts.reports; r < restarts.reports + restarts.count; r++) {
        char date[NUMBER_SIZE];
        date_text(r->date, date);
        table_number(&table, r->number);
        table_word(&table, date);
        table_end_row(&table);
    }
    table_publish(&table, output);
    restarts_free(&restarts);
}
