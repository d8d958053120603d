/* What a run needs to know of each of its states. */
#ifndef SUMMARY_FACTS_H
#define SUMMARY_FACTS_H

#include "model/model.h"

typedef struct {
    char *header, *row; /* lines of the summary */
    double time, water_cut, balance_error;
    int events;       /* in its journal */
    bool within_step; /* no run can go on from it */
    bool ended;       /* it has reached the end time */
} Facts;

/* Reads the rest of a state that has this model, and so fails unless it is sound. */
Facts facts_read(const Input *input, Model model);
void facts_free(Facts *facts);

/* A series tells sf-run the facts, but for the header, which spares it the opening of each file.
 * The first gives them as a new line of text, for the series' model at any time, and the second
 * returns whether a text is one. */
char *facts_as_line(const Input *input, Model model);
bool facts_parse(const char *line, Facts *facts);

#endif
