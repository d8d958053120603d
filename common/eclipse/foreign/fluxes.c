/* The flux of all phases through each connection, as a volume in the rock. */
#include "eclipse/foreign/run.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <math.h>
#include <stdlib.h>

static const double GRAVITY = 9.80665, CENTIPOISE = 1e-3;

enum { NAME_LENGTH = 16 };

static const char *phase_array(const char *before, int phase, const char *after,
                               char name[NAME_LENGTH])
{
    snprintf(name, NAME_LENGTH, "%s%s%s", before, phase_mnemonic(phase), after);
    return name;
}

/* Returns whether the report has any. It must then have all. Flow 2024.10 fills them with zeros
 * unless RPTRST has FLOWS as well, and those do not count. */
static bool read_fluxes(ForeignReport *report)
{
    static const char *const sides[FAMILIES] = {"I+", "J+", "K+", "N+"};
    const ForeignRun *run = report->run;
    char text[COMPONENTS][FAMILIES][NAME_LENGTH];
    const char *names[COMPONENTS][FAMILIES];
    bool any = false;
    for (int p = 0; p < COMPONENTS; p++)
        for (int f = 0; f < FAMILIES; f++) {
            names[p][f] = phase_array("FLR", p, sides[f], text[p][f]);
            any |= arrays_have(&report->arrays, names[p][f]);
        }
    for (int p = 0; p < COMPONENTS && any; p++)
        if (run->has[p])
            run_add_connections(run, &report->arrays, names[p],
                                report->units->volume / report->units->time, true, report->flux);
    for (int64_t place = 0; any && place < run_connections(run); place++)
        if (report->flux[place] != 0)
            return true;
    return false;
}

/* Each phase's fields. */
typedef struct {
    double *pressure[COMPONENTS], *mobility[COMPONENTS], *density[COMPONENTS];
} Phases;

/* A property that the simulator has written, as a new field; or null. */
static double *written(ForeignReport *report, int phase, const char *ending, double unit)
{
    char name[NAME_LENGTH];
    return arrays_have(&report->arrays, phase_array("", phase, ending, name))
               ? run_field(report->run, &report->arrays, name, unit)
               : NULL;
}

static double density_unit(const DeckUnits *units)
{
    const double pound = 0.45359237, gram = 1e-3;
    return (units->number == 2 ? pound : units->number == 3 ? gram : 1) / pow(units->length, 3);
}

/* The phase's pressure and mobility come in as its excess pressure and relative permeability. */
static void finish_phase(ForeignReport *report, int p, Phases *phases)
{
    const ForeignRun *run = report->run;
    const Reservoir *reservoir = &run->reservoir;
    double *relperm = written(report, p, "KR", 1);
    double *viscosity = written(report, p, "_VISC", CENTIPOISE);
    double *density = written(report, p, "_DEN", density_unit(report->units));
    if (!(viscosity && density) && !black_oil_knows(&run->black_oil, p))
        fail("%s: has no FLR%sI+, nor %s_VISC and %s_DEN, and %s has no black-oil table for that "
             "phase; add FLORES, or VISC and DEN, to RPTRST",
             report->arrays.title, phase_mnemonic(p), phase_mnemonic(p), phase_mnemonic(p),
             deck_name());
    phases->density[p] = allocate(reservoir->cells, sizeof(double));
    for (GlobalCell c = 0; c < reservoir->cells; c++) {
        if (!reservoir->active[c])
            continue;
        double pressure = phases->pressure[p][c] += report->pressure[c];
        PhaseProps props =
            viscosity && density ? (PhaseProps){0} : report_phase(report, p, c, pressure);
        double kr = relperm ? relperm[c] : phases->mobility[p][c];
        double mu = viscosity ? viscosity[c] : props.viscosity;
        phases->mobility[p][c] = kr > 0 && mu > 0 ? kr / mu : 0;
        phases->density[p][c] = density ? density[c] : props.density;
    }
    free(relperm);
    free(viscosity);
    free(density);
}

/* ROCKTAB scales all that flows out of a cell. */
static void apply_compaction(const ForeignReport *report, Phases *phases)
{
    const Reservoir *reservoir = &report->run->reservoir;
    const DeckKeyword *keyword = deck_find(&reservoir->deck, "ROCKTAB");
    if (!keyword || !deck_find(&reservoir->deck, "ROCKCOMP"))
        return;
    double *region =
        reservoir_regions(reservoir, rock_region_name(&reservoir->deck, true), keyword->count);
    for (int t = 0; t < keyword->count; t++) {
        int rows;
        double *table = deck_table(keyword, t, 3, &rows);
        Pvt pvt = {.knots = allocate(rows, sizeof(Knot))};
        for (int i = 0; i < rows; i++)
            pvt.knots[i] = (Knot){table[3 * i], table[3 * i + 2]};
        for (GlobalCell c = 0; c < reservoir->cells; c++)
            for (int p = 0; p < COMPONENTS && region[c] == t; p++)
                phases->mobility[p][c] *=
                    law_at(&pvt, &(Law){.count = rows}, report->pressure[c]).value;
        free(pvt.knots);
        free(table);
    }
    free(region);
}

/* The pressures that a flow between two regions of equilibrium must overcome. */
typedef struct {
    double *pressure, *region; /* null if there are none */
    int count;
} Thresholds;

static Thresholds read_thresholds(ForeignReport *report)
{
    const Reservoir *reservoir = &report->run->reservoir;
    if (!deck_find(&reservoir->deck, "THPRES"))
        return (Thresholds){0};
    int count = (int)sqrt(arrays_load(&report->arrays, "THRESHPR")->count);
    return (Thresholds){arrays_numbers(&report->arrays, "THRESHPR", (int64_t)count * count,
                                       report->units->pressure),
                        reservoir_regions(reservoir, "EQLNUM", count), count};
}

static double threshold_between(const Thresholds *all, GlobalCell from, GlobalCell to)
{
    return all->region ? all->pressure[(int)all->region[from] * all->count + (int)all->region[to]]
                       : 0;
}

static void warn_of_what_is_left_out(ForeignReport *report)
{
    static const char curves[] = "EHYSTR JFUNC ENPTVD ENKRVD SWLPC KRNUMX KRNUMY KRNUMZ STONE1EX";
    static const char others[] = "POLYMER SOLVENT THERMAL BRINE FOAM SURFACT API VAPWAT DISGASW "
                                 "ROCKTABH OVERBURD THPRESFT";
    const Deck *deck = &report->run->reservoir.deck;
    bool has_relperms = arrays_have(&report->arrays, "OILKR");
    for (const DeckKeyword *k = deck->keywords; k < deck->keywords + deck->keyword_count; k++)
        if (word_is_among(k->name, others) || (!has_relperms && word_is_among(k->name, curves)))
            note_once("%s:%d: warning: %s: the rebuilt fluxes leave it out; add FLOWS and FLORES "
                      "to RPTRST "
                      "for the simulator's own",
                      k->file, k->line, k->name);
}

/* Darcy's law for one phase, with the mean density and the upstream mobility. Returns the flux for
 * a unit of transmissibility, and adds to the mobility. */
static double phase_flux(const Phases *phases, int p, const int cell[2], double head,
                         const Thresholds *thresholds, double *mobility)
{
    const double *pressure = phases->pressure[p], *density = phases->density[p];
    double drop =
        pressure[cell[0]] - pressure[cell[1]] + 0.5 * (density[cell[0]] + density[cell[1]]) * head;
    int from = cell[drop < 0], to = cell[drop >= 0];
    double beyond = fabs(drop) - threshold_between(thresholds, from, to);
    if (beyond < 0)
        return 0;
    *mobility += phases->mobility[p][from];
    return phases->mobility[p][from] * copysign(beyond, drop);
}

/* Fills two arrays of connection values. */
static void rebuild(ForeignReport *report, double *flux, double *conductance)
{
    const ForeignRun *run = report->run;
    const double *depth = run->reservoir.depth;
    double gravity = deck_find(&run->reservoir.deck, "NOGRAV") ? 0 : GRAVITY;
    Phases phases = {0};
    report_curves(report, phases.mobility, phases.pressure);
    for (GlobalCell c = 0; report->of_water && c < run->reservoir.cells; c++) {
        phases.pressure[GAS][c] = -phases.pressure[WATER][c];
        phases.pressure[WATER][c] = 0;
    }
    for (int p = 0; p < COMPONENTS; p++)
        if (run->has[p])
            finish_phase(report, p, &phases);
    apply_compaction(report, &phases);
    Thresholds thresholds = read_thresholds(report);
    for (const CellLink *link = run->links; link < run->links + run->link_count; link++) {
        double head = gravity * (depth[link->cell[1]] - depth[link->cell[0]]), sum = 0,
               mobility = 0;
        for (int p = 0; p < COMPONENTS; p++)
            if (run->has[p])
                sum += phase_flux(&phases, p, link->cell, head, &thresholds, &mobility);
        flux[link->place] = report->transmissibility[link->place] * sum;
        conductance[link->place] = report->transmissibility[link->place] * mobility;
    }
    free(thresholds.pressure);
    free(thresholds.region);
    for (int p = 0; p < COMPONENTS; p++) {
        free(phases.pressure[p]);
        free(phases.mobility[p]);
        free(phases.density[p]);
    }
}

static double sum_of_gains(const ForeignReport *report)
{
    double *gain = report_gains(report), sum = 0;
    for (GlobalCell c = 0; c < report->run->reservoir.cells; c++)
        sum += fabs(gain[c]);
    free(gain);
    return sum;
}

/* Without oil, PRESSURE should be that of the gas, but Flow 2022.10 writes the water's. No file
 * says which, so the reading under which the cells balance better is taken. */
static void rebuild_all(ForeignReport *report)
{
    const bool *has = report->run->has;
    report->conductance = allocate(run_connections(report->run), sizeof(double));
    rebuild(report, report->flux, report->conductance);
    if (has[OIL] || !has[GAS] || !has[WATER])
        return;
    double by_gas = sum_of_gains(report);
    report->of_water = true;
    rebuild(report, report->flux, report->conductance);
    report->of_water = sum_of_gains(report) < by_gas;
    if (!report->of_water)
        rebuild(report, report->flux, report->conductance);
}

/* Whether a place is a face across x or y whose two cells do not share all its corners. */
static bool is_on_fault(const ForeignRun *run, int64_t place)
{
    const Reservoir *reservoir = &run->reservoir;
    int axis = (int)(place / reservoir->cells), at[2][AXES];
    GlobalCell cell[2];
    if (!run_connection_cells(run, place, cell))
        return false;
    for (int end = 0; end < 2; end++)
        grid_position(&reservoir->model.grid, cell[end], at[end]);
    for (int low = 0; low < CORNERS; low++)
        if (!(low >> axis & 1) && shape_corner_depth(&reservoir->shape, at[0], low | 1 << axis) !=
                                      shape_corner_depth(&reservoir->shape, at[1], low))
            return true;
    return false;
}

/* A fault cuts a cell's side into pieces. For I+ and J+, Flow 2024.10 writes the flux of the last
 * piece, even if that leads to another layer or nowhere. It shows as flux through closed faces, and
 * none through open ones. All faces on faults are then rebuilt. */
static void mend_faults(ForeignReport *report)
{
    const ForeignRun *run = report->run;
    int64_t sides = Z * run->reservoir.cells;
    bool spoilt = false;
    for (int64_t place = 0; place < sides && !spoilt; place++)
        spoilt = (report->flux[place] == 0) != (report->transmissibility[place] == 0) &&
                 is_on_fault(run, place);
    if (!spoilt)
        return;
    double *rebuilt = allocate(2 * run_connections(run), sizeof *rebuilt);
    rebuild(report, rebuilt, rebuilt + run_connections(run));
    for (int64_t place = 0; place < sides; place++)
        if (is_on_fault(run, place))
            report->flux[place] = rebuilt[place];
    free(rebuilt);
    report->origin = "read, and rebuilt on faults";
}

/* A report ends a step, so a multiplier of its own date has not acted yet. */
static double *transmissibilities_at(const ForeignRun *run, double time)
{
    const Reservoir *reservoir = &run->reservoir;
    double *values = duplicate(run->transmissibility, run_connections(run), sizeof *values);
    for (int64_t i = 0; i < reservoir->multiplier_count; i++) {
        const TimedMultiplier *change = &reservoir->multipliers[i];
        if (change->time < time - 1)
            values[change->axis * reservoir->cells + change->connection] *= change->factor;
    }
    return values;
}

void report_fluxes(ForeignReport *report)
{
    report->transmissibility = transmissibilities_at(report->run, report->time);
    report->flux = allocate(run_connections(report->run), sizeof(double));
    if (read_fluxes(report)) {
        report->origin = "read";
        mend_faults(report);
    } else {
        report->origin = "rebuilt";
        warn_of_what_is_left_out(report);
        rebuild_all(report);
    }
}

double *report_gains(const ForeignReport *report)
{
    const Model *model = &report->model;
    const ForeignRun *run = report->run;
    double *gain = allocate(run->reservoir.cells, sizeof *gain);
    for (const CellLink *link = run->links; link < run->links + run->link_count; link++) {
        gain[link->cell[0]] -= report->flux[link->place];
        gain[link->cell[1]] += report->flux[link->place];
    }
    for (int i = 0; i < model->completion_count; i++)
        gain[grid_index(&model->grid, model->completions[i].at)] += report->completion_rate[i];
    return gain;
}
