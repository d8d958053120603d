/* The command line. One table of options drives both the parser and --help. */
#ifndef BASE_TOOL_H
#define BASE_TOOL_H

#include <stdbool.h>

typedef struct {
    const char **item; /* followed by a null */
    int count;
} Words;

/* Start from {0}. The word is not copied. */
void words_append(Words *words, const char *word);

/* Appends all of a list that ends with a null. */
void words_extend(Words *words, const char *const *more);

/* The index of a word, or -1. */
int words_find(const Words *words, const char *word);

/* Frees a list whose words were allocated for it. */
void words_free(Words *words);

/* Exactly one of the five targets is set. It keeps its value unless the option is given. */
typedef struct {
    const char *name;     /* without the dashes; a null name ends the table */
    char letter;          /* the short form, or 0 */
    const char *argument; /* its name in the help; null for a flag */
    const char *help;
    bool *flag;
    const char **text;
    Words *list; /* may be repeated */
    double *number;
    double *seconds; /* a time of zero or more, with an optional unit */
} Option;

typedef struct {
    const char *name;
    const char *inputs;  /* as the usage line shows them, such as "[STATE]" */
    const char *summary; /* a sentence or two */
    const Option *options;
    int least_inputs;
    int most_inputs;     /* -1 for any number */
    bool parallel;       /* otherwise only rank 0 of a launched job does the work */
    bool writes_netcdf;  /* refuses a terminal as its output */
    bool solver_options; /* words such as -ksp_rtol go to PETSc */
} Tool;

typedef struct {
    Words inputs;
    const char *input;  /* the first of them, or null for standard input */
    const char *output; /* of -o, which every tool has, or null for standard output */
    Words solver;       /* the program's name and then PETSc's options */
} Arguments;

/* Joins the team and parses the command line. Answers --help and --version, and exits. */
Arguments tool_start(const Tool *tool, int argc, char **argv);

/* The inputs, or just "-" if none was named. */
Words tool_inputs(const Arguments *given);

/* Fails unless an option's number is whole and from `least` to 1e9. NaN, for not given, passes. */
void option_expect_count(const char *name, double value, int least);

/* What `writes_netcdf` does, for a tool whose options decide whether it writes any. */
void tool_refuse_terminal(void);

/* The command line, quoted for a shell, for the history of a file. If it is set to be empty, the
 * history stays as it is. */
const char *tool_command(void);
void tool_set_command(const char *text);

/* Checks standard output, leaves the team and returns 0, the status of success. */
int tool_finish(void);

#endif
