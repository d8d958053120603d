#include "summary/past.h"

#include "base/memory.h"
#include "summary/observed.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const char NAME[] = "summary.csv", TIME[] = "time_s,";

static Table table_of(const char *text, int64_t length)
{
    return (Table){.separator = ',',
                   .text = format_text("%.*s", (int)length, text),
                   .length = length,
                   .capacity = length + 1};
}

Table past_until(const char *text, double time)
{
    const char *rows = text && strncmp(text, TIME, strlen(TIME)) == 0 ? strchr(text, '\n') : NULL;
    const char *end = rows;
    for (const char *next; end && (next = strchr(end + 1, '\n')) && strtod(end + 1, NULL) <= time;)
        end = next;
    return end > rows ? table_of(text, end + 1 - text) : (Table){.separator = ','};
}

const char *past_last_row(const Table *summary)
{
    int64_t start = summary->length - 1;
    while (start > 0 && summary->text[start - 1] != '\n')
        start--;
    return summary->text + start;
}

/* A column's index, or -1. Columns are mostly asked for in their order, so the search starts at the
 * last one found. */
static int find_from(const CsvTable *csv, const char *name, int *last)
{
    for (int i = 0; i < csv->columns; i++)
        if (strcmp(csv_text(csv, -1, (*last + i) % csv->columns), name) == 0)
            return *last = (*last + i) % csv->columns;
    return -1;
}

/* What is read of each well, and the rates of the field too. */
enum { FLOW, VOLUME_SO_FAR = STREAMS, IN_ROCK = 2 * STREAMS, READ = IN_ROCK + 2 };
static const char *const quantities[READ] = {"water_injection_rate_m3_s",
                                             "water_rate_m3_s",
                                             "oil_rate_m3_s",
                                             "water_injected_m3",
                                             "water_produced_m3",
                                             "oil_produced_m3",
                                             "reservoir_injection_rate_m3_s",
                                             "reservoir_rate_m3_s"};

/* Goes through the rows, and keeps a model's books by them. */
typedef struct {
    const CsvTable *past;
    Model model; /* at the time of the row in hand; it owns nothing */
    Ledger ledger;
    Streams *reservoir;
    int (*column)[READ]; /* of each well, and last of the field */
} Replay;

static Replay replay_create(const CsvTable *past, const Model *model)
{
    Replay replay = {past, *model, ledger_create(model),
                     allocate(model->well_count, sizeof(Streams)),
                     allocate(model->well_count + 1, sizeof *replay.column)};
    replay.model.time = 0;
    for (int q = 0, last = 0; q < READ; q++)
        for (int w = 0; w <= model->well_count; w++) {
            char *name = w < model->well_count
                             ? format_text("well_%s_%s", model->wells[w].name, quantities[q])
                             : format_text("%s", quantities[q]);
            replay.column[w][q] = find_from(past, name, &last);
            free(name);
        }
    return replay;
}

static void replay_free(Replay *replay)
{
    ledger_free(&replay->ledger);
    free(replay->reservoir);
    free(replay->column);
}

static double value_of(const Replay *replay, int64_t row, int owner, int quantity)
{
    int column = replay->column[owner][quantity];
    return column < 0 ? 0 : csv_number(replay->past, row, column);
}

/* An earlier release has not told the rates in the rock, which need the pressure of the time. */
static void read_rates(Replay *replay, int64_t row, int w)
{
    const Model *model = &replay->model;
    double *flow = replay->ledger.flow[model->boundary_count + w], *in_rock = replay->reservoir[w];
    for (int s = 0; s < STREAMS; s++) {
        flow[s] = value_of(replay, row, w, FLOW + s);
        if (replay->column[w][IN_ROCK] >= 0)
            in_rock[s] = s == OIL_PRODUCED ? 0 : value_of(replay, row, w, IN_ROCK + s);
        else if (model_is_compressible(model))
            in_rock[s] = flow[s] == 0 ? 0 : NAN;
        else
            in_rock[s] = flow[s] * model->fluid.volume_factor[s == OIL_PRODUCED ? OIL : WATER];
    }
}

/* The totals grow by the differences of the wells' totals, so rows may be missing. */
static void replay_row(Replay *replay, int64_t row)
{
    Model *model = &replay->model;
    Ledger *ledger = &replay->ledger;
    double time = csv_number(replay->past, row, 0);
    ledger->last_step = time - model->time;
    model->time = time;
    for (int i = 0; i < model->well_count * STREAMS && ledger->last_step > 0; i++) {
        int account = model->boundary_count + i / STREAMS, s = i % STREAMS;
        double volume = value_of(replay, row, i / STREAMS, VOLUME_SO_FAR + s);
        ledger->flow[account][s] = (volume - ledger->volume[account][s]) / ledger->last_step;
        ledger->volume[account][s] = volume;
    }
    ledger_add_period(ledger, ledger, model, time);
    if (row == 0 && model->prices.discount > 0)
        ledger->present_value = 0;
    for (int w = 0; w < model->well_count; w++)
        read_rates(replay, row, w);
    for (int s = 0; s < STREAMS; s++)
        ledger->field_flow[s] = value_of(replay, row, model->well_count, FLOW + s);
}

Ledger past_ledger(const CsvTable *past, const Model *model)
{
    Replay replay = replay_create(past, model);
    for (int64_t row = 0; row < past->rows; row++)
        replay_row(&replay, row);
    Ledger ledger = ledger_copy(&replay.ledger, model);
    replay_free(&replay);
    return ledger;
}

/* The columns that follow from those of the wells. A new well has no pressure before the first
 * solve, and is shut after it. */
static CsvTable work_out(const CsvTable *past, const Model *model, const Model *priced)
{
    Replay replay = replay_create(past, model),
           money = replay_create(past, priced ? priced : model);
    Table header = {.separator = ','}, rows = header;
    for (int64_t r = 0; r < past->rows; r++) {
        ProductionRow row = {.header = r == 0 ? &header : NULL, .values = &rows};
        replay_row(&replay, r);
        replay_row(&money, r);
        replay.ledger.present_value = money.ledger.present_value;
        production_sums(row, &replay.model, &replay.ledger, replay.reservoir);
        row.kind = "well";
        for (int w = 0; w < model->well_count; w++) {
            row.name = model->wells[w].name;
            production_streams(&row, (Streams){0}, (Streams){0});
            production_column(&row, "pressure_pa", replay.model.time > 0 ? 0 : NAN);
        }
        observed_row(row, &replay.model, r > 0 ? csv_number(past, r - 1, 0) : replay.model.time);
        production_column(&(ProductionRow){.header = row.header, .values = &rows}, "time_s",
                          replay.model.time);
        table_end_row(&rows);
    }
    table_end_row(&header);
    table_word(&header, rows.text);
    CsvTable csv = csv_of_text(header.text, NAME);
    free(header.text);
    free(rows.text);
    replay_free(&money);
    replay_free(&replay);
    return csv;
}

/* A table needs a row, so the header stands in for that too. */
static CsvTable names_in(const char *header)
{
    int length = (int)strcspn(header, "\n");
    char *twice = format_text("%.*s\n%.*s\n", length, header, length, header);
    CsvTable csv = csv_of_text(twice, NAME);
    free(twice);
    return csv;
}

static bool has_header(const Table *summary, const char *header)
{
    return strncmp(summary->text, header, strlen(header)) == 0;
}

static void rewrite(Table *summary, const char *header, const Model *model, const Model *priced)
{
    CsvTable past = csv_of_text(summary->text, NAME), wanted = names_in(header);
    CsvTable derived = work_out(&past, model, priced);
    int(*source)[2] = allocate(wanted.columns, sizeof *source), last[2] = {0};
    for (int c = 0; c < wanted.columns; c++) {
        const char *name = csv_text(&wanted, -1, c);
        bool anew = (priced && strcmp(name, "net_present_value") == 0) || is_observed_column(name);
        source[c][0] = anew ? -1 : find_from(&past, name, &last[0]);
        source[c][1] = source[c][0] < 0 ? find_from(&derived, name, &last[1]) : -1;
    }
    free(summary->text);
    *summary = table_of(header, (int64_t)strlen(header));
    for (int64_t row = 0; row < past.rows; row++) {
        for (int c = 0; c < wanted.columns; c++)
            table_word(summary, source[c][0] >= 0   ? csv_text(&past, row, source[c][0])
                                : source[c][1] >= 0 ? csv_text(&derived, row, source[c][1])
                                                    : "");
        table_end_row(summary);
    }
    free(source);
    csv_free(&derived);
    csv_free(&wanted);
    csv_free(&past);
}

void past_widen(Table *summary, const char *header, const Model *model, const Model *priced)
{
    if (summary->text && (!has_header(summary, header) || priced || model->observation_count > 0))
        rewrite(summary, header, model, priced);
}

void past_append(Table *summary, const char *header, const char *row, const Model *model)
{
    if (!summary->text)
        table_word(summary, header);
    if (!has_header(summary, header))
        rewrite(summary, header, model, NULL);
    table_word(summary, row);
}

bool past_fits(const Table *summary, const char *header)
{
    if (!summary->text || has_header(summary, header))
        return true;
    CsvTable own = names_in(summary->text), wanted = names_in(header);
    bool fits = true;
    for (int c = 0, last = 0; c < own.columns && fits; c++)
        fits = is_observed_column(csv_text(&own, -1, c)) ||
               find_from(&wanted, csv_text(&own, -1, c), &last) >= 0;
    csv_free(&own);
    csv_free(&wanted);
    return fits;
}
