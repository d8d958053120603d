/* A deck's schedule as text: its own keywords as they are written, and after those of each date the
 * controls of the choked wells. These are stated whole, since Flow loses some targets of WELTARG.
 * But that would open a well that an economic limit has closed, so one that has such gets WELTARG.
 */
#include "eclipse/import/reservoir.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "eclipse/control_text.h"
#include "eclipse/import/vfp.h"
#include "notation/calendar.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

/* The file of the last keyword, which is read on for the next. */
typedef struct {
    FILE *file;
    const char *name;
    int line; /* the last that has been read */
} Source;

/* The parser gives no keyword for these. */
static bool leaves_file(const char *line)
{
    char word[sizeof "INCLUDE-"] = "";
    sscanf(line, " %8[A-Za-z0-9]", word);
    return word_is_among(word, "INCLUDE IMPORT PATHS END ENDINC");
}

static void copy_keyword(Table *table, Source *source, const DeckKeyword *keyword,
                         const DeckKeyword *next)
{
    if (!source->file || strcmp(source->name, keyword->file) != 0 ||
        source->line >= keyword->line) {
        if (source->file)
            fclose(source->file);
        *source = (Source){fopen(keyword->file, "r"), keyword->file, 0};
        if (!source->file)
            fail("%s: cannot open: %s", keyword->file, strerror(errno));
    }
    bool bounded = next && strcmp(next->file, keyword->file) == 0 && next->line > keyword->line;
    char *line = NULL;
    for (size_t room = 0; !(bounded && source->line + 1 == next->line) &&
                          getline(&line, &room, source->file) >= 0;) {
        if (++source->line < keyword->line)
            continue;
        if (leaves_file(line))
            break;
        table_take_line(table, format_text("%.*s", (int)strcspn(line, "\r\n"), line));
    }
    free(line);
}

static DeckTubing tubing_of(const Reservoir *reservoir, const Control *control)
{
    const VfpUse *use =
        control->vfp_table > 0 ? &reservoir->vfp_uses[control->vfp_table - 1] : NULL;
    return use ? (DeckTubing){(int)deck_number(use->keyword, 0, 1), use->lift} : (DeckTubing){0};
}

static void add_target(Table *targets, Table *statuses, const Reservoir *reservoir,
                       const Control *c)
{
    const double none = 1e10;
    const DeckUnits *units = deck_units_find(reservoir->deck.units);
    const char *name = reservoir->model.wells[c->well].name;
    double rate = c->limit[LIMIT_LIQUID] / c->uptime * units->time / units->volume;
    table_take_line(targets, format_text("  '%s' LRAT %.12g /", name, lesser(rate, none)));
    if (model_same_time(&reservoir->model, c->economics.opened, c->time))
        table_take_line(statuses, format_text("  '%s' OPEN /", name));
}

/* Those of the controls up to a time that are of choked wells. Returns the rest. */
static const Control **add_controls(Table *table, const Reservoir *reservoir, const Control **next,
                                    const double *choked_from, double time)
{
    const Model *model = &reservoir->model;
    Table open[ROLES] = {{.separator = ' '}, {.separator = ' '}}, statuses = {.separator = ' '},
          targets = {.separator = ' '};
    for (const Control *c; (c = *next) && !model_is_before(model, time, c->time); next++) {
        if (model_is_before(model, c->time, choked_from[c->well]))
            continue;
        if (c->mode == CONTROL_SHUT)
            table_take_line(&statuses, format_text("  '%s' SHUT /", model->wells[c->well].name));
        else if (control_can_be_choked(c) && !c->injects && control_has_economics(c))
            add_target(&targets, &statuses, reservoir, c);
        else if (control_can_be_choked(c))
            control_record(&open[c->injects], model, c, deck_units_find(reservoir->deck.units),
                           tubing_of(reservoir, c));
    }
    keyword_of_records(table, "WCONINJE", open[INJECTORS]);
    keyword_of_records(table, "WCONPROD", open[PRODUCERS]);
    keyword_of_records(table, "WELTARG", targets);
    keyword_of_records(table, "WELOPEN", statuses);
    return next;
}

/* Times are the deck's. */
static void add_step(Table *table, const Deck *deck, double from, double to)
{
    static const char MONTHS[] = "JANFEBMARAPRMAYJUNJULAUGSEPOCTNOVDEC";
    time_t date = (time_t)lesser(deck->start + to, 1e15);
    struct tm day;
    if (fmod(deck->start + to, SECONDS_IN_DAY) == 0 && gmtime_r(&date, &day))
        table_take_line(table, format_text("DATES\n  %d %.3s %d /\n/", day.tm_mday,
                                           &MONTHS[3 * (size_t)day.tm_mon], 1900 + day.tm_year));
    else
        table_take_line(table, format_text("TSTEP\n  %.15g /",
                                           (to - from) / deck_units_find(deck->units)->time));
}

Table import_schedule_text(const Reservoir *reservoir)
{
    const Deck *deck = &reservoir->deck;
    const Model *model = &reservoir->model;
    const double *times = deck->times, start = times[reservoir->first_report];
    double first = reservoir->chokes.count > 0 ? model->end : 0;
    for (int i = 0; i < reservoir->chokes.count; i++)
        first = lesser(first, reservoir->chokes.item[i].time);
    int report = reservoir->first_report;
    while (report + 1 < deck->time_count &&
           !model_is_before(model, first, times[report + 1] - start))
        report++;
    while (report > reservoir->first_report && times[report - 1] == times[report])
        report--;

    Table table = {.separator = ' '};
    char date[NUMBER_SIZE];
    date_text(deck->start + times[report], date);
    table_take_line(&table,
                    format_text("-- The schedule from %s on, in %s units", date, deck->units));
    const Control **controls = model_sorted_controls(model), **next = controls;
    double *choked_from = chokes_first_times(model, reservoir->chokes);
    const DeckKeyword *k = deck->keywords, *end = k + deck->keyword_count;
    Source source = {0};
    for (double time = times[report] - start; !model_has_ended(model, time);) {
        for (; k < end && !model_is_before(model, time, times[k->report] - start); k++)
            if (k->section == IN_SCHEDULE && k->report >= report &&
                !word_is_among(k->name, "SCHEDULE DATES TSTEP"))
                copy_keyword(&table, &source, k, k + 1 < end ? k + 1 : NULL);
        next = add_controls(&table, reservoir, next, choked_from, time);
        double later = model_next_report(model, time);
        if (k < end)
            later = lesser(later, times[k->report] - start);
        add_step(&table, deck, start + time, start + later);
        time = later;
    }
    if (source.file)
        fclose(source.file);
    free(choked_from);
    free(controls);
    return table;
}
