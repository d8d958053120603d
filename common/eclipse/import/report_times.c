/* The times of the reports, and what --set changes of them, of the method, the rock, the prices,
 * the observations and the chokes. */
#include "eclipse/import/reservoir.h"

#include "base/memory.h"
#include "eclipse/import/stand_ins.h"
#include "input/case/sections.h"

/* The step of a deck that has no report, s. */
static const double USUAL_STEP = 86400;

static void read_dates(Reservoir *reservoir, double from)
{
    const Deck *deck = &reservoir->deck;
    Model *model = &reservoir->model;
    int first = 0;
    while (first < deck->time_count && deck->times[first] < from * (1 - 1e-12))
        first++;
    if (first == deck->time_count || (first > 0 && first == deck->time_count - 1))
        fail("%s: --from leaves nothing of the schedule, which ends at %g days", deck_name(),
             deck->times[deck->time_count - 1] / 86400);
    reservoir->first_report = first;
    model->dates = allocate(deck->time_count, sizeof *model->dates);
    for (int i = first + 1; i < deck->time_count; i++) {
        double time = deck->times[i] - deck->times[first];
        if (time < model->end)
            fail("%s: report %d comes before the one before it", deck_name(), i);
        if (time > model->end)
            model->end = model->dates[model->date_count++] = time;
    }
    model->step = model->date_count > 0 ? model->dates[0] : USUAL_STEP;
    model->report = model->date_count > 0 ? model->end / model->date_count : USUAL_STEP;
    model->longest = model->end;
}

static void set_method(const Ini *ini, Reservoir *reservoir)
{
    Model *model = &reservoir->model;
    const Entry *pressure = section_find(ini_next(ini, "method", NULL), "pressure");
    model->method = read_method(ini, false);
    ActiveCells active = {.grid = &model->grid};
    for (GlobalCell cell = 0; cell < reservoir->cells; cell++)
        if (reservoir->porosity[cell] > 0) {
            int at[AXES];
            grid_position(&model->grid, cell, at);
            active_cells_add(&active, at);
        }
    method_resolve(&model->method, &active);
    if (!pressure)
        model->method.pressure = PRESSURE_TPFA;
}

static void set_time(const Section *section, Model *model)
{
    const Entry *end = section_find(section, "end"), *step = section_find(section, "step");
    const Entry *report = section_find(section, "report");
    double wanted = value_number(end, model->end);
    if (wanted > model->end * (1 + 1e-12))
        entry_fail(end, "the deck's schedule ends earlier, at %g days", model->end / 86400);
    model->end = wanted;
    if (step) {
        model->step = read_interval(step, model->end);
        model->longest = 0;
    }
    if (report) {
        model->report = read_interval(report, model->end);
        model->date_count = 0;
    }
}

static Ini ini_of(Words settings)
{
    Ini ini = ini_create(deck_name(), case_sections());
    for (int i = 0; i < settings.count; i++)
        if (!is_stand_in(settings.item[i]))
            ini_override(&ini, settings.item[i]);
    return ini;
}

/* The factors act as if they stood at the end of GRID. */
void import_rock_factors(Reservoir *reservoir, Words settings)
{
    Deck *deck = &reservoir->deck;
    Ini ini = ini_of(settings);
    Input *input = open_factor_file(&ini, deck->n);
    ini_free(&ini);
    if (!input)
        return;
    reservoir->factor = input_array(input, "permeability_factor", deck_cells(deck));
    for (int a = 0; a < AXES; a++) {
        double *values = properties_find(deck, permeability_keyword[a])
                             ? properties_define(deck, permeability_keyword[a], IN_GRID)
                             : NULL;
        for (GlobalCell c = 0; values && c < deck_cells(deck); c++)
            values[c] *= reservoir->factor[c];
    }
    input_close(input);
}

void import_report_times(Reservoir *reservoir, double from, Words settings)
{
    read_dates(reservoir, from);
    Ini ini = ini_of(settings);
    for (const Section *section = ini.sections; section < ini.sections + ini.count; section++)
        if (section->count > (section_find(section, "factor_file") != NULL) &&
            !word_is_among(section->title, "time method prices observed chokes"))
            entry_fail(section->entries,
                       "only [time] and [method] can be set for a deck, besides "
                       "[prices], [observed], [chokes], rock.factor_file and include.NAME");
    reservoir->model.prices = read_prices(&ini);
    set_method(&ini, reservoir);
    set_time(ini_next(&ini, "time", NULL), &reservoir->model);
    ini_free(&ini);
}

void import_tables(Reservoir *reservoir, Words settings)
{
    const Deck *deck = &reservoir->deck;
    Ini ini = ini_of(settings);
    read_observations(&ini, &reservoir->model, deck->start + deck->times[reservoir->first_report]);
    reservoir->chokes = read_chokes(&ini, &reservoir->model);
    ini_free(&ini);
}
