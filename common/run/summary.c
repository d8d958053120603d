/* The summary of a run, and the state that each of its rows is from. */
#include "run/folder.h"

#include "base/memory.h"
#include "notation/table.h"

#include <stdlib.h>
#include <string.h>

static const char SUMMARY[] = "../summary.csv", DRAFT[] = "summary.csv";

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
    folder_write(run, SUMMARY, "a", facts->row);
}

/* Copies the complete rows of the old summary up to that of state `last`, and returns their
 * number. A summary of the first release lacks the last column, which its rows then leave empty. */
static long copy_old_rows(Table *table, const char *old, const char *header, long last)
{
    size_t length = strcspn(old, "\n");
    if (strncmp(old, header, length) != 0 || !old[length])
        return 0;
    const char *ending = strcmp(header + length, ",steps\n") == 0 ? ",\n" : "\n";
    long rows = 0;
    for (const char *row = old + length + 1, *end; rows <= last && (end = strchr(row, '\n'));
         row = end + 1, rows++) {
        char *text = format_text("%.*s%s", (int)(end - row), row, ending);
        table_word(table, text);
        free(text);
    }
    return rows;
}

void summary_rebuild(const Run *run, long last)
{
    Facts first = summary_facts(run, "../state-0000.nc");
    char *old = folder_read(SUMMARY);
    Table table = {.separator = ','};
    table_word(&table, first.header);
    for (long n = old ? copy_old_rows(&table, old, first.header, last) : 0; n <= last; n++) {
        char *path = folder_result("state", n);
        Facts facts = summary_facts(run, path);
        table_word(&table, facts.row);
        facts_free(&facts);
        free(path);
    }
    if (!old || strcmp(old, table.text) != 0) {
        folder_write(run, DRAFT, "w", table.text);
        folder_move(run, DRAFT, SUMMARY);
    }
    free(table.text);
    free(old);
    facts_free(&first);
}
