#include "base/memory.h"
#include "input/case/bore.h"
#include "input/case/sections.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static void read_column(const Entry *entry, const Case *setup, Well *well)
{
    int cell[2];
    value_wholes(entry, 2, 2, cell);
    const int *n = setup->layout.n;
    if (cell[X] > n[X] || cell[Y] > n[Y])
        entry_fail(entry, "(%d, %d) is outside the grid, which has %d x %d cells before refining",
                   cell[X], cell[Y], n[X], n[Y]);
    for (int a = X; a <= Y; a++)
        well->column[a] = bore_fine_cell(setup, a, cell[a] - 1);
}

/* Returns the top open layer of the fine grid. */
static int read_open_layers(const Entry *entry, const Case *setup, bool *open)
{
    const Layout *layout = &setup->layout;
    int layers = setup->model.grid.n[Z], top = -1;
    bool *listed = entry ? value_selection(entry, layout->n[Z]) : NULL;
    for (int k = layers - 1; k >= 0; k--) {
        open[k] = !listed || listed[layout->first_layer + k / layout->refine[Z]];
        top = open[k] ? k : top;
    }
    if (top < 0 && listed) {
        bool relative = !memchr(listed + layout->layers, true, layout->n[Z] - layout->layers);
        entry_fail(entry, "none is among the kept layers %d-%d%s", layout->first_layer + 1,
                   layout->first_layer + layout->layers,
                   relative ? "; number them on the whole grid, not from the first kept layer"
                            : "");
    }
    free(listed);
    return top;
}

/* Of the three keys that place a well. */
static const Entry *find_place(const Section *section)
{
    const Entry *place = entry_either(
        entry_either(section_find(section, "cell"), section_find(section, "perforations")),
        section_find(section, "path"));
    if (!place)
        fail("%s: [%s] needs the key 'cell', 'perforations' or 'path'", section->place,
             section->title);
    return place;
}

/* A key that belongs to one way of placing a well. Beside another it gets a warning. */
static const Entry *key_beside(const Section *section, const char *key, const char *owner)
{
    const Entry *entry = section_find(section, key);
    if (!entry || find_place(section) == section_find(section, owner))
        return entry;
    note("%s: warning: %s is used only with '%s'", entry->place, key, owner);
    return NULL;
}

/* A well in a column sets its flags in `open`, and any other adds to the bores. */
static Well read_well(const Section *section, const Case *setup, bool *open, Bores *bores)
{
    const char *const types[] = {"producer", "injector", NULL};
    const char *const axes[] = {"x", "y", "z", NULL};
    Well well = {.name = format_text("%s", section->name),
                 .injects = value_choice(section_get(section, "type"), types, 0),
                 .radius = value_number(section_find(section, "radius"), 0.1),
                 .skin = value_number(section_find(section, "skin"), 0)};
    const Entry *place = find_place(section), *layers = key_beside(section, "layers", "cell");
    int direction = value_choice(key_beside(section, "direction", "perforations"), axes, Z);
    if (place == section_find(section, "cell")) {
        read_column(place, setup, &well);
        well.depth = grid_centre(&setup->model.grid, Z, read_open_layers(layers, setup, open));
    } else if (place == section_find(section, "path")) {
        bore_read_path(bores, place, setup, &well);
    } else {
        bore_read_perforations(bores, place, direction, setup, &well);
    }
    well.depth = value_number(section_find(section, "depth"), well.depth);
    return well;
}

/* What the timed keys have set so far. NaN is no such rate, or no pressure. */
typedef struct {
    double rate, phase_rate[PHASES], pressure;
    double guide_rate, min_oil_rate, max_water_cut, test_interval;
    Remedy remedy;
    double opened; /* the last time of 'status = open' */
    bool shut, has_had_economics;
} Settings;

static void apply(const Entry *entry, const Well *well, const Fluid *fluid, Settings *settings)
{
    const char *const statuses[] = {"open", "shut", NULL};
    const char *const remedies[] = {"none", "completion", "below", "well", NULL};
    const struct {
        const char *key;
        double *value;
        bool of_producers;
    } numbers[] = {{"rate", &settings->rate, false},
                   {"pressure", &settings->pressure, false},
                   {"head", &settings->pressure, false},
                   {"guide_rate", &settings->guide_rate, false},
                   {"water_rate", &settings->phase_rate[WATER], true},
                   {"oil_rate", &settings->phase_rate[OIL], true},
                   {"min_oil_rate", &settings->min_oil_rate, true},
                   {"max_water_cut", &settings->max_water_cut, true},
                   {"test_interval", &settings->test_interval, true}};
    const char *key = entry->key->name;
    if (strcmp(key, "status") == 0) {
        settings->shut = value_choice(entry, statuses, 0);
        settings->opened =
            settings->shut || !settings->has_had_economics ? settings->opened : entry->time;
    }
    if (strcmp(key, "workover") == 0)
        settings->remedy = value_choice(entry, remedies, 0);
    for (int i = 0; i < COUNT_OF(numbers); i++) {
        if (strcmp(key, numbers[i].key) != 0)
            continue;
        if (well->injects && numbers[i].of_producers)
            entry_fail(entry, "is for producers; an injector takes 'rate'");
        *numbers[i].value = value_number_or_none(entry, NAN) * hydraulic_factor(entry, fluid);
    }
    settings->has_had_economics |= settings->min_oil_rate > 0 || settings->max_water_cut > 0;
}

static void set_rules(const Settings *settings, Control *control)
{
    if (!isnan(settings->guide_rate))
        control->guide = (Guide){LIMIT_LIQUID, settings->guide_rate, false};
    if (!settings->has_had_economics)
        return;
    control->economics =
        (Economics){{[LEAST_OIL] = settings->min_oil_rate > 0 ? settings->min_oil_rate : 0,
                     [MOST_CUT] = settings->max_water_cut > 0 ? settings->max_water_cut : 0},
                    settings->remedy,
                    false,
                    settings->opened,
                    settings->opened};
    if (settings->test_interval > 0)
        control->test = (WellTest){TEST_ECONOMIC | TEST_COMPLETIONS, settings->test_interval, 0, 0};
}

/* A limit on one phase cannot stand alone, since the well may find only the other. */
static Control control_of(const Section *section, const Settings *settings, const Model *model,
                          double time)
{
    bool rate = !isnan(settings->rate), pressure = !isnan(settings->pressure);
    if (!settings->shut && !rate && !pressure)
        fail("%s: [%s] needs a 'rate' or a '%s', or 'status = shut', from %g s on", section->place,
             section->title, fluid_is_water_alone(&model->fluid) ? "head" : "pressure", time);
    Control control = control_plain(model, model->well_count, time, CONTROL_SHUT,
                                    rate ? settings->rate : 0, pressure ? settings->pressure : 0);
    control.group = group_named_in(section, model);
    set_rules(settings, &control);
    if (settings->shut)
        return control;
    for (int p = 0; p < PHASES; p++)
        if (!isnan(settings->phase_rate[p])) {
            control.limit[p] = settings->phase_rate[p];
            control.rate = rate ? control.rate : UNBOUNDED;
            rate = true;
        }
    control.mode = !rate ? CONTROL_PRESSURE : pressure ? CONTROL_RATE_LIMITED : CONTROL_RATE;
    return control;
}

static void refuse_head_beside_pressure(const Section *section)
{
    const Entry *head = NULL, *pressure = NULL;
    for (const Entry *e = section->entries; e < section->entries + section->count; e++) {
        head = strcmp(e->key->name, "head") == 0 ? e : head;
        pressure = strcmp(e->key->name, "pressure") == 0 ? e : pressure;
    }
    if (head && pressure)
        entry_fail(pressure, "cannot be given beside 'head' (%s)", head->place);
}

/* Adds a control for time 0, and one for each time at which a key changes. */
static void read_controls(const Section *section, Model *model, int64_t *capacity)
{
    Entry *entries = section_by_time(section);
    Settings settings = {.rate = NAN,
                         .phase_rate = {NAN, NAN},
                         .pressure = NAN,
                         .guide_rate = NAN,
                         .remedy = REMEDY_WELL};
    int64_t count = 0;
    for (int64_t i = 0; i < section->count; i++)
        if (entries[i].key->quantity != CONCENTRATION)
            entries[count++] = entries[i];
    for (int64_t i = 0; i < count; i++) {
        const Entry *entry = &entries[i];
        if (entry->key->timed)
            apply(entry, &model->wells[model->well_count], &model->fluid, &settings);
        if (i + 1 < count && entries[i + 1].time == entry->time)
            continue;
        if (settings.shut && entry->time > 0 && strcmp(entry->key->name, "status") != 0)
            note("%s: warning: [%s] is shut then; 'status at TIME = open' opens it", entry->place,
                 section->title);
        if (model->control_count == MOST_ROWS)
            entry_fail(entry, "more than the limit of %d controls", MOST_ROWS);
        model->controls =
            reserve(model->controls, capacity, model->control_count + 1, sizeof(Control));
        model->controls[model->control_count++] =
            control_of(section, &settings, model, entry->time);
    }
    free(entries);
}

/* Gives every well a completion in each layer of its column, open[well x layers + layer] or not. */
static void complete_columns(Model *model, const bool *open)
{
    const Grid *grid = &model->grid;
    if ((int64_t)model->well_count * grid->n[Z] > MOST_COMPLETIONS)
        fail("%s: the wells are past the limit of %d completions", model->name, MOST_COMPLETIONS);
    model->completion_count = model->well_count * grid->n[Z];
    model->completions = allocate(model->completion_count, sizeof(Completion));
    for (int i = 0; i < model->completion_count; i++) {
        int w = i / grid->n[Z], k = i % grid->n[Z];
        model->completions[i] =
            (Completion){.well = w,
                         .at = {model->wells[w].column[X], model->wells[w].column[Y], k},
                         .depth = grid_centre(grid, Z, k),
                         .length = {0, 0, open[i] ? grid_width(grid, Z, k) : 0}};
    }
    model_index_completions(model);
}

void read_wells(const Ini *ini, Case *setup)
{
    Model *model = &setup->model;
    int64_t capacity = 0;
    read_groups(ini, model);
    model->wells = allocate(ini_count(ini, "well"), sizeof(Well));
    Bores bores = {0};
    int64_t layers = model->grid.n[Z];
    bool *open = allocate(ini_count(ini, "well") * layers, sizeof *open);
    for (const Section *section = NULL; (section = ini_next(ini, "well", section));) {
        model->wells[model->well_count] =
            read_well(section, setup, open + model->well_count * layers, &bores);
        refuse_head_beside_pressure(section);
        read_controls(section, model, &capacity);
        model->well_count++;
    }
    complete_columns(model, open);
    bores_join(&bores, model);
    model_warn_of_empty_groups(model);
    free(open);
}
