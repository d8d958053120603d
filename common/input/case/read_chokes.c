/* The table of [chokes], for cases and decks. */
#include "base/memory.h"
#include "input/case/observed_columns.h"
#include "input/case/sections.h"

#include <math.h>
#include <stdlib.h>
#include <strings.h>

/* In any letter case. */
static int column_of(const CsvTable *csv, const char *name)
{
    for (int column = 0; column < csv->columns; column++)
        if (strcasecmp(csv_text(csv, -1, column), name) == 0)
            return column;
    return csv_column(csv, name);
}

Choke choke_in_row(const CsvTable *csv, int64_t row, const Model *model)
{
    const char *name = csv_text(csv, row, column_of(csv, "well"));
    int64_t line = csv->row[row + 1].line;
    Choke choke = {observed_well_named(model, name), csv_number(csv, row, column_of(csv, "time_s")),
                   csv_number(csv, row, column_of(csv, "rate_m3_s"))};
    if (choke.well < 0 && *name == '\'') /* as table_name() guards a formula */
        choke.well = observed_well_named(model, name + 1);
    if (choke.well < 0)
        fail_at_line(csv->name, line, "%s has no well '%s'", model->name, name);
    if (!(choke.time >= 0 && choke.time < UNBOUNDED) || choke.rate < 0)
        fail_at_line(csv->name, line,
                     "needs a time, and neither that nor the rate may be negative");
    choke.rate = fmin(choke.rate, UNBOUNDED);
    return choke;
}

static int by_well_and_time(const void *first, const void *second)
{
    const Choke *a = first, *b = second;
    return a->well != b->well ? a->well - b->well : (a->time > b->time) - (a->time < b->time);
}

Chokes read_chokes(const Ini *ini, Model *model)
{
    const Entry *entry = section_find(ini_next(ini, "chokes", NULL), "file");
    if (!entry)
        return (Chokes){0};
    DataFile *file = open_data_file(ini, entry);
    CsvTable csv = csv_read_as(file->content, file->name);
    Chokes chokes = {allocate(narrow(csv.rows, "chokes"), sizeof(Choke)), 0};
    for (int64_t row = 0; row < csv.rows; row++)
        if (csv.row[row + 1].filled > 0)
            chokes.item[chokes.count++] = choke_in_row(&csv, row, model);
    qsort(chokes.item, (size_t)chokes.count, sizeof(Choke), by_well_and_time);
    for (const Choke *c = chokes.item + 1; c < chokes.item + chokes.count; c++)
        if (c->well == c[-1].well && model_same_time(model, c->time, c[-1].time))
            fail("%s: has two rows for well %s at %g s", csv.name, model->wells[c->well].name,
                 c->time);
    model_apply_chokes(model, chokes);
    csv_free(&csv);
    data_file_close(file);
    return chokes;
}
