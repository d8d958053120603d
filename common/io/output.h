/* Writing netCDF-4 files, on all ranks together: every call is collective, with the same
 * arguments but for the blocks. The file appears at output_close(), or not at all.
 *
 * First give the dimensions, attributes and variables; a variable given twice has the later values.
 * The first output_block() or the closing then lays the file out, and nothing can be added after
 * that. */
#ifndef IO_OUTPUT_H
#define IO_OUTPUT_H

#include "io/drafts.h"

typedef struct Output Output;

/* Starts a file; a null path or "-" is standard output. With a `parent`, which must stay open
 * until the closing, the file inherits its attributes, its foreign variables, and those
 * variables up to level `keep` that the file does not declare itself. */
Output *output_create(const char *path, const Input *parent, Level keep);
void output_close(Output *output);

/* The same for one of a series, which share their parent and their attributes, and call no
 * output_block() before this. If it returns a draft, the file is still to be saved. */
const Input *output_close_by_draft(Output *output, Drafts *drafts);

/* A dimension that the parent lacks, or whose length changes. */
void output_dimension(Output *output, const char *name, int64_t length);

/* The same for a list that never shrinks from one state of a series to the next. Once it is long,
 * it needs a new draft only when it has doubled. */
void output_growing_dimension(Output *output, const char *name, int64_t length);

/* Global attributes. */
void output_text(Output *output, const char *attribute, const char *text);
void output_setting(Output *output, const char *attribute, double value);

/* A small variable that every rank has whole, in its storage type. The values are copied.
 * A variable with no values is left out. */
void output_put(Output *output, const char *variable, const void *values);
void output_scalar(Output *output, const char *variable, double value);
void output_names(Output *output, const char *variable, char *const *names, int count);

/* Keeps one of the parent's variables from being inherited. */
void output_drop(Output *output, const char *variable);

/* A large variable, which output_block() will fill. */
void output_declare(Output *output, const char *variable);

/* Writes this rank's block of a declared variable; a count may be 0. */
void output_block(Output *output, const char *variable, const int64_t *start, const int64_t *count,
                  const void *values);

/* Declares a variable, and has the closing call write(output, variable, context) to fill it.
 * The closing frees the context. */
void output_defer(Output *output, const char *variable,
                  void (*write)(Output *output, const char *variable, const void *context),
                  void *context);

#endif
