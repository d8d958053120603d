#include "plot/graphs/ensemble.h"

#include "base/memory.h"
#include "input/text/text.h"
#include "io/run_folder.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char *const totals[] = {"recovery_factor", "oil_produced_m3", "pore_volumes_injected",
                                     "time_s"};

/* The last message in a log, with the indented lines that go on from it, or the whole log if it
 * refers to those above. Make's own say nothing new, nor do those of stages that got no input. */
static char *last_message(const char *path)
{
    Text *text = text_open(path, path);
    char *message = NULL, *all = NULL;
    for (char *line; (line = text_line(text)); free(line)) {
        const char *start = line + strspn(line, " ");
        if (!*start || strstr(line, "standard input: is empty") || strstr(line, ": *** ["))
            continue;
        extend_text(&all, start);
        if (start > line)
            extend_text(&message, start);
        else
            set_text(&message, strstr(line, " above") ? all : start);
    }
    free(all);
    text_close(text);
    return message;
}

static Member member_read(const char *folder, bool forecast)
{
    char *source = format_text("%s/source", folder);
    char *errors = format_text("%s/%s.err", folder, forecast ? "rank" : "run");
    char *table = format_text("%s/%s.csv", folder, forecast ? "forecast" : "summary");
    Member member = {folder, .name = access(source, F_OK) == 0 ? last_message(source) : NULL};
    set_text(&member.name, member.name ? NULL : folder);
    if (access(errors, F_OK) == 0) {
        member.cause = last_message(errors);
        set_text(&member.cause, member.cause ? NULL : "has stopped without a message");
    } else if (access(table, F_OK) != 0) {
        member.cause = format_text("%s: is missing", table);
    } else {
        member.csv = csv_read(table);
    }
    free(table);
    free(errors);
    free(source);
    return member;
}

static double final_value(const Member *member, const char *column)
{
    const CsvTable *csv = &member->csv;
    int found = member->cause ? -1 : csv_find(csv, column); /* water alone has no oil */
    return found < 0 ? NAN : csv_number(csv, csv->rows - 1, found);
}

static int by_recovery(const void *first, const void *second)
{
    const Member *a = first, *b = second;
    if (!a->cause != !b->cause)
        return a->cause ? 1 : -1;
    double x = fmax(final_value(a, totals[0]), -INFINITY);
    double y = fmax(final_value(b, totals[0]), -INFINITY);
    return x != y ? (x < y) - (x > y) : strcmp(a->name, b->name);
}

Ensemble ensemble_read(Words folders, bool forecasts)
{
    Ensemble ensemble = {allocate(folders.count, sizeof(Member)), .count = folders.count};
    for (int m = 0; m < folders.count; m++) {
        if (!is_folder(folders.item[m]))
            fail("%s: is not a folder", folders.item[m]);
        Member *member = &ensemble.members[m];
        *member = member_read(folders.item[m], forecasts);
        if (member->cause)
            note("%s has failed: %s", member->name, member->cause);
        ensemble.finished += !member->cause;
    }
    qsort(ensemble.members, ensemble.count, sizeof(Member), by_recovery);
    return ensemble;
}

void ensemble_free(Ensemble *ensemble)
{
    for (int m = 0; m < ensemble->count; m++) {
        free(ensemble->members[m].name);
        free(ensemble->members[m].cause);
        csv_free(&ensemble->members[m].csv);
    }
    free(ensemble->members);
}

void ensemble_list(Table *table, const Ensemble *ensemble)
{
    table_word(table, "rank,member,folder");
    for (int t = 0; t < COUNT_OF(totals); t++)
        table_word(table, totals[t]);
    table_word(table, "failure");
    table_end_row(table);
    for (int m = 0; m < ensemble->count; m++) {
        const Member *member = &ensemble->members[m];
        if (member->cause)
            table_name(table, "");
        else
            table_number(table, m + 1);
        table_name(table, member->name);
        table_name(table, member->folder);
        for (int t = 0; t < COUNT_OF(totals); t++)
            table_number(table, final_value(member, totals[t]));
        table_name(table, member->cause ? member->cause : "");
        table_end_row(table);
    }
}
