#include "run/summary.h"

#include "run/folder.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char SUMMARY[] = "../summary.csv", DRAFT[] = "summary.csv";

Facts summary_facts(const Run *run, const char *path)
{
    Input *input = input_open(path);
    Facts facts = facts_read(input, run->end);
    input_close(input);
    return facts;
}

void summary_append(const Run *run, const Facts *facts)
{
    folder_write(run, SUMMARY, "a", facts->row, strlen(facts->row));
}

static void draft(const Run *run, const char *text, size_t size)
{
    folder_write(run, DRAFT, "a", text, size);
}

/* Drafts the whole rows of the old summary up to that of state `last`, and returns their number.
 * One of the first release lacks the last column, which its rows then leave empty. */
static long draft_old_rows(const Run *run, const char *old, const char *header, long last)
{
    size_t length = strcspn(old, "\n");
    if (strncmp(old, header, length) != 0 || !old[length])
        return 0;
    const char *ending = strcmp(header + length, ",steps\n") == 0 ? ",\n" : "\n";
    long rows = 0;
    for (const char *row = old + length + 1, *end; rows <= last && (end = strchr(row, '\n'));
         row = end + 1, rows++) {
        draft(run, row, (size_t)(end - row));
        draft(run, ending, strlen(ending));
    }
    return rows;
}

void summary_mend(const Run *run, long last)
{
    Facts first = summary_facts(run, "../state-0000.nc");
    char *old = folder_read(SUMMARY, NULL);
    folder_write(run, DRAFT, "w", first.header, strlen(first.header));
    for (long n = old ? draft_old_rows(run, old, first.header, last) : 0; n <= last; n++) {
        char *path = folder_file("../state", n);
        Facts facts = summary_facts(run, path);
        draft(run, facts.row, strlen(facts.row));
        facts_free(&facts);
        free(path);
    }
    char *mended = folder_read(DRAFT, NULL);
    if (!old || !mended || strcmp(old, mended) != 0)
        folder_move(run, DRAFT, SUMMARY);
    free(mended);
    free(old);
    facts_free(&first);
}
