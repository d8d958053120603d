/* The tables of a run: its summary and its events. */
#include "run/folder.h"

#include "base/memory.h"
#include "summary/events.h"
#include "summary/past.h"

#include <stdlib.h>
#include <string.h>

static const char DRAFT[] = "table.csv";

Facts summary_facts(const Run *run, const char *path)
{
    Input *input = input_open(path);
    Model model = model_read(input);
    model.end = run->end;
    Facts facts = facts_read(input, model);
    model_free(&model);
    input_close(input);
    return facts;
}

void summary_append(const Run *run, const Facts *facts)
{
    folder_write(run, SUMMARY_FILE, "a", facts->row);
}

static void replace(const Run *run, const char *path, const char *text)
{
    char *old = folder_read(path);
    if (!old || strcmp(old, text) != 0) {
        folder_write(run, DRAFT, "w", text);
        folder_move(run, DRAFT, path);
    }
    free(old);
}

static double time_of(long number)
{
    char *path = folder_result("state", number);
    Input *input = input_open(path);
    double time = input_scalar(input, "time");
    input_close(input);
    free(path);
    return time;
}

static void add_row(Table *summary, long number)
{
    char *path = folder_result("state", number);
    Input *input = input_open(path);
    Model model = model_read(input);
    Facts facts = facts_read(input, model);
    past_append(summary, facts.header, facts.row, &model);
    facts_free(&facts);
    model_free(&model);
    input_close(input);
    free(path);
}

static void add_lost_rows(Table *summary, long last)
{
    double known = summary->text ? strtod(past_last_row(summary), NULL) : -1;
    int count;
    long *numbers = folder_list("state", &count);
    while (count > 0 && numbers[count - 1] > last)
        count--;
    int first = count;
    while (first > 0 && time_of(numbers[first - 1]) > known)
        first--;
    for (int i = first; i < count; i++)
        add_row(summary, numbers[i]);
    free(numbers);
}

void summary_rebuild(const Run *run, long last, const char *before)
{
    Input *input = input_open("state.nc");
    Model model = model_read(input);
    Facts facts = facts_read(input, model);
    char *old = folder_read(SUMMARY_FILE);
    Table summary = past_until(old, model.time);
    if (!summary.text)
        summary = past_until(before, model.time);
    add_lost_rows(&summary, last);
    past_widen(&summary, facts.header, &model, NULL);
    replace(run, SUMMARY_FILE, summary.text);
    free(summary.text);
    free(old);
    facts_free(&facts);
    model_free(&model);
    input_close(input);
}

void summary_list_events(const Run *run, const Input *state, const Model *model, int listed,
                         int told)
{
    Table table = {.separator = ','};
    if (listed == 0)
        events_header(&table);
    events_rows(&table, state, model, listed);
    if (listed > 0 && table.text)
        folder_write(run, EVENTS_FILE, "a", table.text);
    else if (listed == 0 && input_has(state, "well_name"))
        replace(run, EVENTS_FILE, table.text);
    if (!run->quiet)
        events_tell(state, model, told);
    free(table.text);
}
