#include "optimise/trials.h"

#include "base/memory.h"

#include <math.h>

bool trials_improved(const Trials *trials, int trial)
{
    for (int i = 0; i < trial; i++)
        if (trials->aim->sense * (trials->score[i] - trials->score[trial]) >= 0)
            return false;
    return !isnan(trials->score[trial]);
}

Trials trials_read(const Aim *aim, Words folders)
{
    Trials trials = {aim, folders, allocate(folders.count, sizeof(double)), 0};
    for (int i = 0; i < folders.count; i++) {
        trials.score[i] = aim->score(folders.item[i]);
        trials.best = trials_improved(&trials, i) ? i : trials.best;
    }
    if (isnan(trials.score[0]))
        fail("%s: has no %s, but must be the finished first trial, as in OUT/trial-*",
             folders.item[0], aim->name);
    return trials;
}

void trials_print_progress(const Trials *trials, const char *path)
{
    Table table = {.separator = ','};
    table_take_line(&table, format_text("run,%s,best", trials->aim->name));
    for (int i = 0, best = 0; i < trials->folders.count; i++) {
        best = trials_improved(trials, i) ? i : best;
        table_number(&table, i + 1);
        table_number(&table, trials->score[i]);
        table_number(&table, trials->score[best]);
        table_end_row(&table);
    }
    table_publish(&table, path);
}

void trials_print_best(const Trials *trials, const char *path)
{
    table_publish(&(Table){.text = format_text("%s\n", trials->folders.item[trials->best])}, path);
}
