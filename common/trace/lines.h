/* Streamlines as a file holds them: each is a run of segments, from its inlet to its outlet, and a
 * segment is one passage through one cell. Any rank can read any range of lines. */
#ifndef TRACE_LINES_H
#define TRACE_LINES_H

#include "grid/subgrid.h"
#include "model/model.h"

/* Each end of a line is an account of the model, or one of these reasons. */
enum {
    END_CLOSED = -1,   /* it came back to its seed cell */
    END_REACH = -2,    /* one of the paper's lines, traced as far as it had to be */
    END_STAGNANT = -3, /* it met a cell with no way out */
    END_TOO_LONG = -4, /* it was cut; with this at both ends it is a length of a winding line */
};

/* Start from {0}. Reading again reuses the memory. */
typedef struct {
    int64_t count;
    int64_t *first; /* line i has the segments first[i] to first[i + 1] - 1 of these arrays */
    double *rate;   /* m3/s */
    int *inlet, *outlet;
    int *
        seed; /* the seed's segment, counted along the line; for a cut line, its lead-in's length */
    GlobalCell *cell;
    float *time_of_flight; /* through the cell, s */
    SubcellPath *path;     /* through the cell's subcells; all 0 if the lines have none */
    int64_t allocated[8];
} Lines;

/* The number of lines in a file. Fails if sf-trace has not written it. */
int64_t lines_in(const Input *input);

/* The first line that starts at or after this segment. */
int64_t lines_find(const Input *input, int64_t segment);

/* Reads and checks lines `from` to `to` - 1. */
void lines_read(Lines *lines, const Input *input, const Model *model, int64_t from, int64_t to);
void lines_free(Lines *lines);

/* Makes room for so many lines and segments, keeping the offsets. */
void lines_resize(Lines *lines, int64_t count, int64_t segments);

/* Collective. Declares the lines of a file, and then writes one batch from each rank. */
void lines_declare(Output *output, int64_t count, int64_t segments, double reach);
void lines_write(Output *output, const Lines *lines, int64_t first_line, int64_t first_segment);

static inline int64_t lines_segments(const Lines *lines)
{
    return lines->first[lines->count];
}

#endif
