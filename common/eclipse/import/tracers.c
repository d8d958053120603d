/* TRACER, with the concentrations at time 0 by TBLK or TVDP. */
#include "eclipse/import/reservoir.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <math.h>
#include <string.h>

static void read_blocks(const Reservoir *reservoir, const DeckKeyword *keyword, double *values)
{
    if (keyword->size != reservoir->cells)
        deck_fail(keyword, "must have a value for each cell of the grid");
    double *given = deck_data(&reservoir->deck, keyword);
    for (GlobalCell c = 0; c < reservoir->cells; c++)
        values[c] = reservoir->active[c] ? given[c] : 0;
    free(given);
}

/* Beyond the table, its ends hold. */
static void read_by_depth(const Reservoir *reservoir, const DeckKeyword *keyword, double *values)
{
    int rows;
    double(*table)[2] = (double(*)[2])deck_table(keyword, 0, 2, &rows);
    for (GlobalCell c = 0; c < reservoir->cells; c++) {
        if (!reservoir->active[c])
            continue;
        int i = last_at_most(*table, sizeof *table, rows, reservoir->depth[c]);
        values[c] = table[i][1];
        if (i + 1 < rows && reservoir->depth[c] > table[i][0])
            values[c] += (table[i + 1][1] - table[i][1]) * (reservoir->depth[c] - table[i][0]) /
                         (table[i + 1][0] - table[i][0]);
    }
    free(table);
}

static const DeckKeyword *find_for(const Deck *deck, const char *stem, const char *tracer)
{
    char *name = format_text("%s%s", stem, tracer);
    const DeckKeyword *keyword = deck_find(deck, name);
    free(name);
    return keyword;
}

static void read_start(const Reservoir *reservoir, const char *tracer, double *values)
{
    const DeckKeyword *blocks = find_for(&reservoir->deck, "TBLKF", tracer),
                      *by_depth = find_for(&reservoir->deck, "TVDPF", tracer);
    if (blocks && by_depth)
        deck_fail(by_depth, "%s gives this tracer too", blocks->name);
    if (blocks)
        read_blocks(reservoir, blocks, values);
    if (by_depth)
        read_by_depth(reservoir, by_depth, values);
    for (GlobalCell c = 0; c < reservoir->cells; c++)
        if (!(values[c] >= 0 && values[c] < UNBOUNDED))
            deck_fail(blocks ? blocks : by_depth, "a concentration is negative, or missing");
}

static void read_names(const Deck *deck, Model *model)
{
    int64_t room = 0;
    for (RecordCursor at = {0}; deck_next_record(deck, "TRACER", &at);) {
        const char *name = deck_item(at.keyword, at.record, 1)->text;
        if (!word_is_among(deck_item(at.keyword, at.record, 2)->text, "WAT WATER")) {
            note("warning: %s: the tracer %s is left out, since it is not in the water",
                 deck_name(), name);
            continue;
        }
        if (*deck_item(at.keyword, at.record, 4)->text || deck_number(at.keyword, at.record, 5) > 0)
            deck_fail(at.keyword, "not supported: the tracer %s parts between two phases", name);
        for (int k = 0; k < model->tracer_count; k++)
            if (strcmp(model->tracer_names[k], name) == 0)
                deck_fail(at.keyword, "names the tracer %s twice", name);
        if (model->tracer_count == MOST_TRACERS)
            deck_fail(at.keyword, "is past the limit of %d tracers", MOST_TRACERS);
        model->tracer_names =
            reserve(model->tracer_names, &room, model->tracer_count + 1, sizeof(char *));
        model->tracer_names[model->tracer_count++] = format_text("%s", name);
    }
}

bool deck_has_tracer(const Deck *deck, const char *name)
{
    for (RecordCursor at = {0}; deck_next_record(deck, "TRACER", &at);)
        if (strcmp(deck_item(at.keyword, at.record, 1)->text, name) == 0)
            return true;
    return false;
}

void import_tracers(Reservoir *reservoir)
{
    const Deck *deck = &reservoir->deck;
    Model *model = &reservoir->model;
    read_names(deck, model);
    for (const DeckKeyword *k = deck->keywords; k < deck->keywords + deck->keyword_count; k++)
        if ((strncmp(k->name, "TBLKF", 5) == 0 || strncmp(k->name, "TVDPF", 5) == 0) &&
            !deck_has_tracer(deck, k->name + 5))
            deck_fail(k, "TRACER names no tracer %s", k->name + 5);
    if (model->tracer_count == 0)
        return;
    model->tracers = allocate(model->tracer_count, sizeof(Tracer));
    reservoir->concentration = allocate(model->tracer_count * reservoir->cells, sizeof(double));
    for (int k = 0; k < model->tracer_count; k++)
        read_start(reservoir, model->tracer_names[k],
                   reservoir->concentration + k * reservoir->cells);
}
