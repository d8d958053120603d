#include "base/tool.h"

#include "base/memory.h"
#include "base/scratch.h"
#include "base/stopwatch.h"
#include "base/team.h"
#include "base/units.h"

#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const char *program;
static char *command;
static Arguments arguments;
static bool wants_help;
static bool wants_version;

static const Option common_options[] = {
    {"output", 'o', "FILE", "write to FILE, not to standard output", .text = &arguments.output},
    {"help", 'h', NULL, "print this help", .flag = &wants_help},
    {"version", 0, NULL, "print the version", .flag = &wants_version},
    {0}};

void words_append(Words *words, const char *word)
{
    int64_t allocated = 0;
    words->item = reserve(words->item, &allocated, words->count + 2, sizeof *words->item);
    words->item[words->count++] = word;
    words->item[words->count] = NULL;
}

void words_extend(Words *words, const char *const *more)
{
    while (*more)
        words_append(words, *more++);
}

int words_find(const Words *words, const char *word)
{
    for (int i = 0; i < words->count; i++)
        if (words->item[i] && strcmp(words->item[i], word) == 0)
            return i;
    return -1;
}

void words_free(Words *words)
{
    for (int i = 0; i < words->count; i++)
        free((char *)words->item[i]);
    free(words->item);
}

/* Finds "-x", "--name" or "--name=value". A tool's own options come before the common ones. */
static const Option *find_option(const Tool *tool, const char *word)
{
    const Option *tables[] = {tool->options, common_options};
    size_t length = strcspn(word + 2, "=");
    for (int t = 0; t < COUNT_OF(tables); t++)
        for (const Option *option = tables[t]; option && option->name; option++) {
            if (word[1] == '-' && strlen(option->name) == length &&
                strncmp(word + 2, option->name, length) == 0)
                return option;
            if (word[1] == option->letter && !word[2])
                return option;
        }
    return NULL;
}

static void print_help(const Tool *tool, FILE *stream)
{
    const Option *tables[] = {tool->options, common_options};
    fprintf(stream, "Usage: %s [options] %s\n%s\n\nOptions:\n", tool->name, tool->inputs,
            tool->summary);
    for (int t = 0; t < COUNT_OF(tables); t++)
        for (const Option *option = tables[t]; option && option->name; option++) {
            char form[80];
            snprintf(form, sizeof form, "--%s", option->name);
            if (find_option(tool, form) != option)
                continue;
            snprintf(form, sizeof form, "--%s %s", option->name,
                     option->argument ? option->argument : "");
            if (option->letter)
                fprintf(stream, "  -%c, %-24s %s\n", option->letter, form, option->help);
            else
                fprintf(stream, "      %-24s %s\n", form, option->help);
        }
    if (tool->solver_options)
        fprintf(stream, "PETSc's options, such as -ksp_rtol and -pc_type, pass through.\n");
    fprintf(stream, "\nSee 'man %s'.\n", tool->name);
}

static void assign(const Option *option, const char *value)
{
    if (option->text) {
        if (!*value)
            fail_usage("--%s needs a value", option->name);
        *option->text = value;
    } else if (option->list) {
        words_append(option->list, value);
    } else if (option->number) {
        char *end;
        *option->number = strtod(value, &end);
        if (end == value || *end || !isfinite(*option->number))
            fail_usage("--%s needs a number, not '%s'", option->name, value);
    } else if (!units_parse_time(value, option->seconds) || *option->seconds < 0) {
        fail_usage("--%s needs a time such as 1e6 or '10 day', not '%s'", option->name, value);
    }
}

/* PETSc's options may or may not take a value, so the word after one can be the input. */
static bool is_solver_value(const char *option, const char *word)
{
    if (word[0] == '-')
        return isdigit((unsigned char)word[1]) || word[1] == '.';
    if (strncmp(option, "-options_file", strlen("-options_file")) == 0)
        return true;
    char *end;
    strtod(word, &end);
    if (!*end)
        return true;
    struct stat status;
    size_t length = strlen(word);
    bool netcdf_name = length > 3 && strcmp(word + length - 3, ".nc") == 0;
    return !netcdf_name && (stat(word, &status) != 0 || S_ISDIR(status.st_mode));
}

/* Takes the option at argv[0] and returns how many more words it used. */
static int take_option(const Tool *tool, char **argv)
{
    const char *word = argv[0];
    const Option *option = find_option(tool, word);
    if (!option) {
        if (!tool->solver_options || word[1] == '-' ||
            !(strchr(word, '_') || !strcmp(word, "-info")))
            fail_usage("unknown option '%s'", word);
        words_append(&arguments.solver, word);
        if (!argv[1] || !is_solver_value(word, argv[1]))
            return 0;
        words_append(&arguments.solver, argv[1]);
        return 1;
    }
    const char *equals = strchr(word, '=');
    if (option->flag) {
        if (equals)
            fail_usage("--%s takes no value", option->name);
        *option->flag = true;
        return 0;
    }
    if (!equals && !argv[1])
        fail_usage("%s needs a value", word);
    assign(option, equals ? equals + 1 : argv[1]);
    return !equals;
}

static char *quote_command(const char *name, int argc, char **argv)
{
    size_t room = strlen(name) + 1;
    for (int i = 1; i < argc; i++)
        room += 4 * strlen(argv[i]) + 3;
    char *text = allocate((int64_t)room, 1);
    char *next = stpcpy(text, name);
    for (int i = 1; i < argc; i++) {
        bool plain = *argv[i];
        for (const char *c = argv[i]; *c; c++)
            plain = plain && (isalnum((unsigned char)*c) || strchr("+-./:=_,", *c));
        next = stpcpy(next, plain ? " " : " '");
        for (const char *c = argv[i]; *c; c++)
            if (*c == '\'')
                next = stpcpy(next, "'\\''");
            else
                *next++ = (char)(iscntrl((unsigned char)*c) ? '?' : *c);
        next = stpcpy(next, plain ? "" : "'");
    }
    return text;
}

void tool_refuse_terminal(void)
{
    if (is_standard_stream(arguments.output) && team_size() == 1 && isatty(STDOUT_FILENO))
        fail_usage("will not write netCDF to a terminal; use -o FILE or a pipe");
}

static void check_streams(const Tool *tool, int argc)
{
    int count = arguments.inputs.count;
    bool reads_stream = count == 0 && tool->most_inputs != 0;
    if (argc == 1 && (tool->least_inputs > 0 || (reads_stream && isatty(STDIN_FILENO)))) {
        print_help(tool, stderr);
        fail_usage("no input");
    }
    if (count < tool->least_inputs)
        fail_usage("needs %s", tool->inputs);
    if (tool->most_inputs >= 0 && count > tool->most_inputs)
        fail_usage("one input too many: '%s'", arguments.inputs.item[tool->most_inputs]);
    if (tool->writes_netcdf)
        tool_refuse_terminal();
    if (reads_stream && isatty(STDIN_FILENO))
        fail_usage("no input: name a file, or pipe one in");
    if (team_size() > 1 && tool->most_inputs != 0 &&
        (is_standard_stream(arguments.input) || is_standard_stream(arguments.output)))
        fail_usage("on several ranks, name the input file and the output file");
}

Arguments tool_start(const Tool *tool, int argc, char **argv)
{
    stopwatch_switch("start-up");
    if (tool->parallel)
        memory_keep_pages();
    program = tool->name;
    message_set_program(program);
    if (tool->parallel)
        team_join();
    else if (team_launched_rank() != 0)
        exit(0);
    command = quote_command(program, argc, argv);
    words_append(&arguments.solver, program);
    bool options_ended = false;
    for (int i = 1; i < argc; i++)
        if (options_ended || argv[i][0] != '-' || !argv[i][1])
            words_append(&arguments.inputs, argv[i]);
        else if (strcmp(argv[i], "--") == 0)
            options_ended = true;
        else
            i += take_option(tool, argv + i);
    if (wants_help || wants_version) {
        if (team_rank() == 0 && wants_help)
            print_help(tool, stdout);
        else if (team_rank() == 0)
            printf("%s (Streamfront) %s\n", program, STREAMFRONT_VERSION);
        exit(tool_finish());
    }
    arguments.input = arguments.inputs.count > 0 ? arguments.inputs.item[0] : NULL;
    check_streams(tool, argc);
    stopwatch_switch("other");
    return arguments;
}

Words tool_inputs(const Arguments *given)
{
    static const char *standard_input[] = {"-", NULL};
    return given->input ? given->inputs : (Words){standard_input, 1};
}

void option_expect_count(const char *name, double value, int least)
{
    if (value < least || value > 1e9 || value > floor(value))
        fail_usage("--%s needs a whole number of at least %d, not %g", name, least, value);
}

const char *tool_command(void)
{
    return command ? command : "streamfront";
}

void tool_set_command(const char *text)
{
    set_text(&command, text);
}

int tool_finish(void)
{
    if (fflush(stdout) != 0 || ferror(stdout))
        fail("standard output: cannot write: %s", strerror(errno));
    stopwatch_switch("start-up");
    team_leave();
    stopwatch_report(program);
    return 0;
}
