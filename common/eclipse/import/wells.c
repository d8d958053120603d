/* Turns the wells' schedule into the model's lists of controls and of changed connection
 * factors. */
#include "eclipse/import/reservoir.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "eclipse/import/productivity.h"
#include "eclipse/import/vfp.h"
#include "model/observations.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    Reservoir *reservoir;
    Model *model;
    int64_t control_room, workover_room, observation_room;
    int *slot;             /* for each cell, the completion of the well in hand */
    double *factor;        /* of each completion, so far */
    double *wanted;        /* and in the version in hand */
    int *latest;           /* each well's control so far, from 1 */
    const DeckWell **last; /* each well's last version */
    VfpTables vfp;
} WellBuilder;

static _Noreturn void refuse_table(const Deck *deck, int table)
{
    const DeckKeyword *found = deck_require(deck, "COMPDAT");
    for (const DeckKeyword *k = found; k >= deck->keywords; k--)
        for (int r = 0; strcmp(k->name, "COMPDAT") == 0 && r < k->count; r++)
            found = deck_number(k, r, 7) == table ? k : found;
    deck_fail(found, "not supported: a saturation table other than the cell's; default item 7");
}

/* Adds a workover for each connection factor that differs in this version, and returns whether any
 * does. *open tells whether any completion is open. */
static bool update_connection_factors(WellBuilder *builder, const DeckWell *version,
                                      double efficiency, double time, bool *open)
{
    Model *model = builder->model;
    const Well *well = &model->wells[version->well];
    int before = model->workover_count, end = well->first + well->count;
    for (int i = well->first; i < end; i++) {
        builder->slot[grid_index(&model->grid, model->completions[i].at)] = i;
        builder->wanted[i] = 0;
    }
    for (int i = 0; i < version->completion_count; i++) {
        const DeckCompletion *completion = &version->completions[i];
        if (!builder->reservoir->active[completion->cell])
            continue;
        if (completion->table != (int)builder->reservoir->rock_type[completion->cell] + 1)
            refuse_table(&builder->reservoir->deck, completion->table);
        if (completion->open)
            builder->wanted[builder->slot[completion->cell]] += completion->factor * efficiency;
    }
    *open = false;
    for (int i = well->first; i < end; i++) {
        double factor = builder->wanted[i];
        if (!(factor >= 0 && factor < UNBOUNDED))
            fail("%s: well %s has a connection factor that is negative or no number", deck_name(),
                 well->name);
        *open |= factor > 0;
        if (factor == builder->factor[i])
            continue;
        model->workovers = reserve(model->workovers, &builder->workover_room,
                                   model->workover_count + 1, sizeof(Workover));
        model->workovers[model->workover_count++] = (Workover){i, time, factor};
        builder->factor[i] = factor;
    }
    return model->workover_count > before;
}

static double mean_rate_limit(const WellSettings *settings, double rate)
{
    return isnan(rate) ? UNBOUNDED : lesser(rate * settings->efficiency, UNBOUNDED);
}

static void set_limits(const Model *model, const WellSettings *settings, Control *control)
{
    const Targets *targets = &settings->targets;
    control->pressure = targets->pressure;
    control->rate = UNBOUNDED;
    for (int i = 0; i < LIMITS; i++)
        control->limit[i] = mean_rate_limit(settings, targets->limit[i]);
    for (int p = 0; p < PHASES; p++)
        control->voidage[p] = mean_rate_limit(settings, targets->voidage[p]);
    if (targets->injects) {
        control->rate =
            mean_rate_limit(settings, targets->limit[WATER] * model->fluid.volume_factor[WATER]);
        control->limit[WATER] = UNBOUNDED;
    }
    if (model->wells[control->well].gas_ratio == 0)
        control->limit[LIMIT_GAS] = UNBOUNDED;
    bool limited = control->rate < UNBOUNDED;
    for (int i = 0; i < LIMITS; i++)
        limited |= control->limit[i] < UNBOUNDED;
    control->mode = limited ? CONTROL_RATE_LIMITED : CONTROL_PRESSURE;
    control->rate = limited ? control->rate : 0;
}

/* A zero oil target, or a zero observed water target, stops a producer. It would otherwise be free
 * to draw any amount of the other phase. */
static bool has_zero_phase_target(const Targets *targets)
{
    return !targets->injects &&
           (targets->limit[OIL] == 0 || (targets->history && targets->limit[WATER] == 0));
}

static bool allows_nothing(const Control *control)
{
    return control->mode == CONTROL_RATE_LIMITED &&
           (control->rate == 0 || control->limit[LIMIT_LIQUID] == 0 ||
            control->limit[LIMIT_RESERVOIR] + control->voidage[WATER] + control->voidage[OIL] == 0);
}

/* A well that has no flow at the surface and allows no cross-flow is treated as shut. */
static Control control_of(const Model *model, int w, const WellSettings *settings, double time,
                          bool open)
{
    const Targets *targets = &settings->targets;
    Control control = control_plain(model, w, time, CONTROL_SHUT, 0, 0);
    control.injects = targets->injects;
    control.one_way = settings->one_way;
    control.history = targets->history;
    control.closure = settings->closure;
    control.uptime = settings->efficiency > 0 ? settings->efficiency : 1;
    control.group = settings->group;
    control.guide = settings->guide;
    control.economics = settings->economics;
    control.test = settings->test;
    if (!isnan(settings->depth))
        control.depth = settings->depth;
    if (!open || settings->status == DECK_SHUT)
        return control;
    Control flowing = control;
    if (settings->status == DECK_STOPPED || has_zero_phase_target(targets))
        flowing.mode = CONTROL_RATE;
    else if (targets->given && !targets->injects_other)
        set_limits(model, settings, &flowing);
    bool still = flowing.mode == CONTROL_RATE || allows_nothing(&flowing);
    return still && control.one_way ? control : flowing;
}

/* The FIPNUM region of item 13 of WELSPECS. A negative one means that of the deepest completion. */
static int region_of(Reservoir *reservoir, const Well *well, const WellSettings *settings)
{
    const Model *model = &reservoir->model;
    if (settings->region == 0)
        return 0;
    if (!reservoir->region)
        import_fluid_regions(reservoir);
    if (settings->region < 0) {
        const Completion *deepest = &model->completions[well->first];
        for (int i = well->first; i < well->first + well->count; i++)
            deepest =
                model->completions[i].depth > deepest->depth ? &model->completions[i] : deepest;
        return (int)reservoir->region[grid_index(&model->grid, deepest->at)];
    }
    for (GlobalCell c = 0; c < reservoir->cells; c++)
        if (reservoir->region[c] == settings->region)
            return settings->region;
    deck_fail(settings->welspecs, "well %s: item 13: no active cell has FIPNUM %d", well->name,
              settings->region);
}

/* Items 11 and 13 of WELSPECS matter only to a limit on the reservoir rate. */
static void set_reservoir_conditions(Reservoir *reservoir, const WellSettings *settings,
                                     Control *control)
{
    const Well *well = &reservoir->model.wells[control->well];
    if (control->limit[LIMIT_RESERVOIR] >= UNBOUNDED)
        return;
    if (settings->table < 0 || settings->table > reservoir->fluid_count)
        deck_fail(settings->welspecs, "well %s: item 11: there is no PVT table %d", well->name,
                  settings->table);
    control->pvt_region =
        settings->table > 0
            ? 1 + reservoir_pvt_region_of(reservoir, settings->table - 1, well->gas_ratio)
            : 0;
    control->region = region_of(reservoir, well, settings);
}

static void set_tubing(WellBuilder *builder, const Targets *targets, int report, Control *control)
{
    const Well *well = &builder->model->wells[control->well];
    if (control->mode == CONTROL_SHUT || control->mode == CONTROL_RATE ||
        (targets->vfp_table <= 0 && targets->thp == 0))
        return;
    const DeckKeyword *table =
        vfp_find(&builder->reservoir->deck, control->injects, targets->vfp_table, report);
    if (!table && targets->thp > 0)
        fail("%s: well %s has a limit on its tubing-head pressure, but there is no %s table %d",
             deck_name(), well->name, control->injects ? "VFPINJ" : "VFPPROD", targets->vfp_table);
    if (table)
        control->vfp_table = vfp_table_for(
            &builder->vfp, (VfpUse){table, control->injects ? 0 : well->gas_ratio, targets->lift});
    control->thp = targets->thp;
}

static bool same_control(const Control *a, const Control *b)
{
    return a->mode == CONTROL_SHUT && b->mode == CONTROL_SHUT ? a->group == b->group
                                                              : controls_are_alike(a, b);
}

static void apply_settings(WellBuilder *builder, const DeckWell *version,
                           const WellSettings *settings, int report, double time)
{
    Model *model = builder->model;
    int *latest = &builder->latest[version->well];
    bool open,
        changed = update_connection_factors(builder, version, settings->efficiency, time, &open);
    Control control = control_of(model, version->well, settings, time, open);
    set_reservoir_conditions(builder->reservoir, settings, &control);
    set_tubing(builder, &settings->targets, report, &control);
    if (control.mode != CONTROL_SHUT)
        check_segments_unchanged(&builder->reservoir->deck, version, builder->last[version->well]);
    changed |= settings->reopened && control.mode != CONTROL_SHUT && control.mode != CONTROL_RATE;
    changed |= settings->rescaled;
    if (!*latest) {
        model->wells[version->well].injects = control.injects;
        model->wells[version->well].depth = control.depth;
    }
    if (!changed && (*latest ? same_control(&control, &model->controls[*latest - 1])
                             : control.mode == CONTROL_SHUT))
        return;
    model->controls =
        reserve(model->controls, &builder->control_room, model->control_count + 1, sizeof control);
    model->controls[model->control_count++] = control;
    *latest = model->control_count;
}

/* A well that has no open connection after a report's keywords is shut until it is opened again.
 * Its reference depth is that of its top segment, or else by default of its first completion. */
static void finish_report(const Reservoir *reservoir, const DeckWell *well, WellSettings *settings)
{
    const Model *model = &reservoir->model;
    const Well *in_model = &model->wells[well->well];
    bool open = false;
    for (int i = 0; i < well->completion_count; i++)
        open |= well->completions[i].open;
    settings->status = open ? settings->status : DECK_SHUT;
    if (well->segment_count > 0)
        settings->depth = well->segments->depth;
    for (int i = in_model->first; i < in_model->first + in_model->count && isnan(settings->depth);
         i++)
        for (int j = 0; j < well->completion_count; j++)
            if (well->completions[j].cell == grid_index(&model->grid, model->completions[i].at))
                settings->depth = model->completions[i].depth;
}

/* The history of the open wells in one report step. Its rates are those of a running well. */
static void observe_wells(WellBuilder *builder, const WellSchedule *schedule, double from,
                          double to)
{
    Model *model = builder->model;
    for (int w = 0; w < builder->reservoir->deck.well_count; w++) {
        const WellSettings *settings = &schedule->wells[w];
        const Targets *targets = &settings->targets;
        if (!targets->history || targets->injects_other || settings->status != DECK_OPEN)
            continue;
        double uptime =
            settings->efficiency * group_schedule_uptime(&schedule->groups, settings->group);
        for (Gauge g = 0; g < GAUGES; g++) {
            double value = targets->observed[g] * (gauge_is_rate(g) ? uptime : 1);
            if (!(value < UNBOUNDED))
                continue;
            if (model->observation_count == MOST_OBSERVATIONS)
                fail("%s: its history is past the limit of %d data", deck_name(),
                     MOST_OBSERVATIONS);
            model->observations = reserve(model->observations, &builder->observation_room,
                                          model->observation_count + 1, sizeof(Observation));
            model->observations[model->observation_count++] =
                (Observation){w, g, gauge_is_rate(g) ? from : to, to, value, NAN};
        }
    }
}

/* Of several versions of a well at one time, or before the start, only the last counts. */
static void follow_schedule(WellBuilder *builder)
{
    Deck *deck = &builder->reservoir->deck;
    const double *times = deck->times, start = times[builder->reservoir->first_report];
    const DeckWell **wells = allocate(deck->well_count, sizeof *wells), *version = deck->versions;
    const DeckKeyword *k = deck->keywords;
    WellSchedule schedule = well_schedule_create(deck, builder->model);
    for (int report = 0; report < deck->time_count; report++) {
        schedule.context.time = times[report] - start;
        for (; k < deck->keywords + deck->keyword_count && k->report == report; k++)
            well_schedule_read(&schedule, k);
        for (; version < deck->versions + deck->version_count && version->report == report;
             version++) {
            wells[version->well] = version;
            schedule.wells[version->well].changed = true;
        }
        bool lasts = report + 1 < deck->time_count
                         ? times[report + 1] > greater(times[report], start)
                         : times[report] == start;
        for (int w = 0; w < deck->well_count; w++) {
            WellSettings *settings = &schedule.wells[w];
            if (!settings->changed || !wells[w])
                continue;
            finish_report(builder->reservoir, wells[w], settings);
            apply_welpi(&schedule, wells[w]);
            settings->changed = !lasts;
            WellSettings in_group = *settings;
            in_group.efficiency *= group_schedule_uptime(&schedule.groups, settings->group);
            if (lasts)
                apply_settings(builder, wells[w], &in_group, report, times[report] - start);
            settings->reopened &= !lasts;
            settings->rescaled &= !lasts;
        }
        if (lasts)
            group_schedule_apply(&schedule.groups, times[report] - start);
        if (lasts && report + 1 < deck->time_count)
            observe_wells(builder, &schedule, times[report] - start, times[report + 1] - start);
    }
    well_schedule_free(&schedule);
    free(wells);
}

/* The lumps of COMPLUMP matter only to workovers, and are those of the schedule's end. */
static void number_lumps(const WellBuilder *builder)
{
    const Model *model = builder->model;
    for (const Control *c = model->controls; c < model->controls + model->control_count; c++) {
        const Well *well = &model->wells[c->well];
        const DeckWell *last = builder->last[c->well];
        bool works =
            c->economics.remedy == REMEDY_COMPLETION || c->economics.remedy == REMEDY_BELOW;
        for (int i = well->first;
             works && i < well->first + well->count && model->completions[i].lump == 0; i++)
            for (int j = 0; j < last->completion_count; j++)
                if (last->completions[j].cell == grid_index(&model->grid, model->completions[i].at))
                    model->completions[i].lump = last->completions[j].lump;
    }
}

/* The mean of the cells that a well is ever connected to, by their connection factors and their oil
 * at time 0. Cells without oil count only if there are no others. */
static double gas_ratio_of(const Reservoir *reservoir, const DeckWell *well)
{
    double gas = 0, oil = 0;
    for (int i = 0; i < well->completion_count; i++) {
        GlobalCell c = well->completions[i].cell;
        double weight = reservoir->active[c] * well->completions[i].factor *
                        greater(1 - reservoir->saturation[c], 1e-9);
        gas += weight * reservoir->model.pvt.regions[(int)reservoir->pvt_region[c]].gas_ratio;
        oil += weight;
    }
    return oil > 0 ? gas / oil : 0;
}

void import_wells(Reservoir *reservoir)
{
    Deck *deck = &reservoir->deck;
    Model *model = &reservoir->model;
    if (deck->well_count + deck->aquifer_count > MOST_WELLS)
        fail("%s: has more than the limit of %d wells", deck_name(), MOST_WELLS);
    WellBuilder builder = {reservoir,
                           model,
                           .slot = allocate(reservoir->cells, sizeof(int)),
                           .latest = allocate(deck->well_count, sizeof(int)),
                           .last = allocate(deck->well_count, sizeof(DeckWell *)),
                           .vfp = {.deck = deck, .model = model}};
    model->wells = allocate(deck->well_count + deck->aquifer_count, sizeof(Well));
    for (int w = 0; w < deck->well_count; w++) {
        builder.last[w] = add_well_completions(reservoir);
        model->wells[w].gas_ratio = gas_ratio_of(reservoir, builder.last[w]);
    }
    builder.factor = allocate(model->completion_count, sizeof(double));
    builder.wanted = allocate(model->completion_count, sizeof(double));
    follow_schedule(&builder);
    model_sort_doses(model);
    observations_complete(model, NULL);
    model_warn_of_empty_groups(model);
    number_lumps(&builder);

    /* Without a workover, a completion would take its factor from its cell. */
    bool *opens = allocate(model->completion_count, sizeof *opens);
    for (int i = 0; i < model->workover_count; i++)
        opens[model->workovers[i].completion] = true;
    for (int i = 0; i < model->completion_count; i++)
        for (int a = 0; a < AXES && !opens[i]; a++)
            model->completions[i].length[a] = 0;
    free(opens);
    free(builder.slot);
    free(builder.factor);
    free(builder.wanted);
    free(builder.latest);
    free(builder.last);
    reservoir->vfp_uses = builder.vfp.uses;
}
