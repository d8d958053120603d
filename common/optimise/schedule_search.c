#include "optimise/schedule_search.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "input/case/sections.h"
#include "io/run_folder.h"
#include "optimise/margins.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Strides and rates, as shares of a well's usual rate. A well that is shut has no gradient, so one
 * is first tried at its least rate. */
static const double FIRST_STRIDE = 0.25, LONGEST_STRIDE = 0.5, GROWTH = 1.3, LEAST_RATE = 0.02;

/* A choke whose well stays below this share of it does not bind. */
static const double BINDING = 0.97;

typedef struct {
    double rate;
    double stride; /* the last, with its sign; 0 before the first */
} Knob;

typedef struct {
    Model model; /* of the first trial */
    Spans spans;
    Knob *knobs; /* for each well and span */
} Search;

static double mean_value(const char *folder)
{
    Words members = files_in(folder, "gradient*.nc");
    double sum = 0, count = members.count;
    for (int i = 0; i < members.count; i++) {
        Input *input = input_open(members.item[i]);
        char *result = input_text(input, NULL, "result");
        if (!result || strcmp(result, "net_present_value") != 0)
            fail("%s: is not the gradient of net_present_value", input->name);
        sum += input_scalar(input, "result_value");
        free(result);
        input_close(input);
    }
    words_free(&members);
    return count > 0 ? sum / count : NAN;
}

const Aim highest_value = {"net_present_value", 1, mean_value};

static bool rates_must_balance(const Model *model)
{
    bool open = model_stores_fluid(model);
    for (int b = 0; b < model->boundary_count; b++)
        open |= model->boundaries[b].fixes_pressure;
    return !open;
}

/* The last time at which a well goes from its history to a control that may be choked, or 0. */
static double end_of_history(const Model *model)
{
    const Control **controls = model_sorted_controls(model);
    bool *on_history = allocate(model->well_count, sizeof *on_history);
    double end = 0;
    for (const Control **c = controls; *c; c++) {
        bool was = on_history[(*c)->well];
        end = was && control_can_be_choked(*c) ? (*c)->time : end;
        on_history[(*c)->well] = (*c)->history;
    }
    free(on_history);
    free(controls);
    return end;
}

/* The first time at which a well may be choked. */
static double first_chance(const Model *model)
{
    double first = INFINITY;
    bool has_pressure = !rates_must_balance(model);
    for (const Control *c = model->controls; c < model->controls + model->control_count; c++) {
        if (control_can_be_choked(c) && !well_is_aquifer(&model->wells[c->well]))
            first = lesser(first, c->time);
        has_pressure |= c->mode == CONTROL_PRESSURE || c->mode == CONTROL_RATE_LIMITED;
    }
    if (model_has_ended(model, first))
        fail("%s: has no well to optimise: each is shut or on history until the end", model->name);
    if (!has_pressure)
        fail("%s: its rates must balance, so none can change; give the wells limits of pressure",
             model->name);
    return first;
}

/* They start at reports, and are as equal as those allow. */
static Spans spans_from(const Model *model, double from, int most)
{
    Spans spans = {allocate(most + 1, sizeof(double)), 0};
    for (double time = 0; !model_has_ended(model, time);) {
        double next = model_next_report(model, time);
        double due = spans.time[0] + (model->end - spans.time[0]) * spans.count / most;
        if (spans.count == 0 ? !model_is_before(model, time, from)
                             : spans.count < most && 0.5 * (time + next) > due)
            spans.time[spans.count++] = time;
        time = next;
    }
    if (spans.count == 0)
        fail("%s: no report step starts at or after the time of --from", model->name);
    spans.time[spans.count] = model->end;
    return spans;
}

static void read_knobs(const Search *search, const char *folder)
{
    char *path = format_text("%s/chokes.csv", folder);
    CsvTable csv = csv_read(path);
    for (int64_t row = 0; row < csv.rows; row++) {
        Choke choke = choke_in_row(&csv, row, &search->model);
        int s = 0;
        while (s < search->spans.count && search->spans.time[s] != choke.time)
            s++;
        if (s == search->spans.count)
            fail("%s: was made with another --from or --spans", path);
        search->knobs[choke.well * search->spans.count + s] =
            (Knob){choke.rate, csv_number(&csv, row, csv_column(&csv, "stride"))};
    }
    csv_free(&csv);
    free(path);
}

static Search search_at(const Trials *trials, int trial, Horizon horizon)
{
    Words members = files_in(trials->folders.item[0], "gradient*.nc");
    Input *input = input_open(members.item[0]);
    Search search = {.model = model_read(input)};
    double from = horizon.from ? time_of_from(input, horizon.from) : end_of_history(&search.model);
    search.spans =
        spans_from(&search.model, greater(from, first_chance(&search.model)), horizon.spans);
    int count = search.model.well_count * search.spans.count;
    search.knobs = allocate(count, sizeof(Knob));
    for (int i = 0; i < count; i++)
        search.knobs[i].rate = UNBOUNDED;
    if (trial > 0)
        read_knobs(&search, trials->folders.item[trial]);
    input_close(input);
    words_free(&members);
    return search;
}

/* Ends the search. */
static void print_knobs(Search *search, const char *path)
{
    Table table = {.separator = ','};
    table_take_line(&table, format_text("well,time_s,rate_m3_s,stride"));
    for (int i = 0; i < search->model.well_count * search->spans.count; i++) {
        const Well *well = &search->model.wells[i / search->spans.count];
        if (well_is_aquifer(well))
            continue;
        table_name(&table, well->name);
        table_number(&table, search->spans.time[i % search->spans.count]);
        table_number(&table, search->knobs[i].rate < UNBOUNDED ? search->knobs[i].rate : NAN);
        table_number(&table, search->knobs[i].stride);
        table_end_row(&table);
    }
    table_publish(&table, path);
    model_free(&search->model);
    free(search->spans.time);
    free(search->knobs);
}

static Margin *margins_of(const Search *search, const char *folder)
{
    Margin *margins =
        allocate((int64_t)search->model.well_count * search->spans.count, sizeof *margins);
    Words members = files_in(folder, "gradient*.nc");
    for (int i = 0; i < members.count; i++)
        margins_add(margins, members.item[i], &search->model, search->spans);
    words_free(&members);
    return margins;
}

static double mean_rate(const Margin *margins, int count)
{
    double volume = 0, seconds = 0;
    for (int s = 0; s < count; s++) {
        volume += margins[s].volume;
        seconds += margins[s].seconds;
    }
    return seconds > 0 ? volume / seconds : 0;
}

/* `pace` multiplies a stride whose sign holds, and `caution` any. */
static Knob turn(Knob knob, const Margin *margin, double usual, double pace, double caution)
{
    bool opens = margin->gain > 0, binds = margin->peak > BINDING * knob.rate;
    double rate = mean_rate(margin, 1), scale = greater(usual, rate);
    double stride =
        caution * (knob.stride == 0             ? FIRST_STRIDE
                   : opens != (knob.stride > 0) ? 0.5 * fabs(knob.stride)
                   : opens && !binds            ? knob.stride
                                                : lesser(pace * fabs(knob.stride), LONGEST_STRIDE));
    if (opens)
        return (Knob){binds ? knob.rate + stride * scale : UNBOUNDED, stride};
    if (knob.rate <= 1.001 * LEAST_RATE * scale)
        return (Knob){0, -stride};
    return (Knob){greater((binds ? knob.rate : rate) - stride * scale, LEAST_RATE * scale),
                  -stride};
}

/* Where the rates must balance, a well that has nothing but a rate needs another to take it up. So
 * the best of those that can stays open. */
static void keep_outlets(const Search *search, Margin *margins)
{
    int spans = search->spans.count, count = search->model.well_count * spans;
    for (int s = 0; s < spans * ROLES; s++) {
        Margin *best = NULL;
        bool needed = false, role = s % ROLES;
        for (int i = s / ROLES; i < count; i += spans) {
            Margin *m = &margins[i];
            needed |= m->seconds > 0 && m->injects != role && !m->has_pressure;
            if (m->seconds > 0 && m->injects == role && m->has_pressure &&
                search->knobs[i].rate >= UNBOUNDED && (!best || m->gain > best->gain))
                best = m;
        }
        if (needed && best)
            best->gain = INFINITY;
    }
}

/* It goes on from the last trial that has run, even if that was no gain, since its gradient shows
 * which strides were too long. Each that has failed since halves them all. */
void chokes_print_next(const Trials *trials, Horizon horizon, const char *path)
{
    int last = trials->folders.count - 1;
    double caution = 1;
    for (; isnan(trials->score[last]); last--)
        caution /= 2;
    Search search = search_at(trials, last, horizon);
    Margin *first = margins_of(&search, trials->folders.item[0]),
           *margins = margins_of(&search, trials->folders.item[last]);
    if (rates_must_balance(&search.model))
        keep_outlets(&search, margins);
    for (int i = 0, spans = search.spans.count; i < search.model.well_count * spans; i++)
        if (margins[i].seconds > 0)
            search.knobs[i] =
                turn(search.knobs[i], &margins[i], mean_rate(first + i - i % spans, spans),
                     last == trials->best ? GROWTH : 1, caution);
    print_knobs(&search, path);
    free(margins);
    free(first);
}

void chokes_print_best(const Trials *trials, Horizon horizon, const char *path)
{
    Search search = search_at(trials, trials->best, horizon);
    print_knobs(&search, path);
}
