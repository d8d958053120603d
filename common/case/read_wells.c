#include "base/memory.h"
#include "case/sections.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* The fine column nearest the centre of a coarse one. A tie goes toward the middle of the grid,
 * so that a symmetric pattern stays symmetric. */
static int fine_column(const Case *setup, int axis, int coarse)
{
    const Grid *grid = &setup->model.grid;
    int refine = setup->layout.refine[axis], upper = coarse * refine + refine / 2;
    double middle = 0.5 * grid->face[axis][grid->n[axis]];
    return upper - (refine % 2 == 0 && grid->face[axis][upper] > middle * (1 + SAME_PLACE));
}

static void read_column(const Entry *entry, const Case *setup, Well *well)
{
    int cell[2];
    value_wholes(entry, 2, 2, cell);
    const int *n = setup->layout.n;
    if (cell[X] > n[X] || cell[Y] > n[Y])
        entry_fail(entry, "(%d, %d) is outside the grid, which has %d x %d cells before refining",
                   cell[X], cell[Y], n[X], n[Y]);
    for (int a = X; a <= Y; a++)
        well->column[a] = fine_column(setup, a, cell[a] - 1);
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

static Well read_well(const Section *section, const Case *setup, bool *open)
{
    const char *const types[] = {"producer", "injector", NULL};
    Well well = {.name = format_text("%s", section->name),
                 .injects = value_choice(section_get(section, "type"), types, 0),
                 .radius = value_number(section_find(section, "radius"), 0.1),
                 .skin = value_number(section_find(section, "skin"), 0)};
    read_column(section_get(section, "cell"), setup, &well);
    int top = read_open_layers(section_find(section, "layers"), setup, open);
    well.depth =
        value_number(section_find(section, "depth"), grid_centre(&setup->model.grid, Z, top));
    return well;
}

/* What the timed keys have set so far. NaN is no rate or no pressure. */
typedef struct {
    double rate, pressure;
    bool shut;
} Settings;

static void apply(const Entry *entry, Settings *settings)
{
    const char *const statuses[] = {"open", "shut", NULL};
    const char *key = entry->key->name;
    if (strcmp(key, "status") == 0)
        settings->shut = value_choice(entry, statuses, 0);
    else
        *(strcmp(key, "rate") == 0 ? &settings->rate : &settings->pressure) =
            strcasecmp(entry->value, "none") == 0 ? NAN : value_number(entry, 0);
}

static Control control_of(const Section *section, const Settings *settings, const Model *model,
                          double time)
{
    bool rate = !isnan(settings->rate), pressure = !isnan(settings->pressure);
    if (!settings->shut && !rate && !pressure)
        fail("%s: [%s] needs a 'rate' or a 'pressure', or 'status = shut', from %g s on",
             section->place, section->title, time);
    ControlMode mode = settings->shut ? CONTROL_SHUT
                       : !rate        ? CONTROL_PRESSURE
                       : pressure     ? CONTROL_RATE_LIMITED
                                      : CONTROL_RATE;
    return control_plain(model, model->well_count, time, mode, rate ? settings->rate : 0,
                         pressure ? settings->pressure : 0);
}

static int by_time(const void *one, const void *other)
{
    double a = ((const Entry *)one)->time, b = ((const Entry *)other)->time;
    return (a > b) - (a < b);
}

/* Adds a control for time 0, and one for each time at which a key changes. */
static void read_controls(const Section *section, Model *model, int64_t *capacity)
{
    Entry *entries = duplicate(section->entries, section->count, sizeof *entries);
    qsort(entries, (size_t)section->count, sizeof *entries, by_time);
    Settings settings = {.rate = NAN, .pressure = NAN};
    for (int64_t i = 0; i < section->count; i++) {
        const Entry *entry = &entries[i];
        if (entry->key->timed)
            apply(entry, &settings);
        if (i + 1 < section->count && entries[i + 1].time == entry->time)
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

void read_wells(const Ini *ini, Case *setup)
{
    Model *model = &setup->model;
    int64_t capacity = 0;
    model->wells = allocate(ini_count(ini, "well"), sizeof(Well));
    int64_t layers = model->grid.n[Z];
    bool *open = allocate(ini_count(ini, "well") * layers, sizeof *open);
    for (const Section *section = NULL; (section = ini_next(ini, "well", section));) {
        model->wells[model->well_count] =
            read_well(section, setup, open + model->well_count * layers);
        read_controls(section, model, &capacity);
        model->well_count++;
    }
    model_complete_columns(model, open);
    free(open);
}
