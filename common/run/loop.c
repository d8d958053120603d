#include "run/run.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/stopwatch.h"
#include "run/child.h"
#include "run/command.h"
#include "run/folder.h"
#include "run/provenance.h"
#include "state/gas.h"
#include "step/timestepper.h"

#include <dirent.h>
#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef struct {
    const Run *run;
    Provenance provenance;
    long number;    /* of the last state */
    long resumable; /* of the last state from which a run can go on */
    int events;     /* that have been listed */
    bool ended;
    bool in_series;     /* whose states all have the same wells and fluids */
    Model model;        /* of some state, once one has been needed */
    char *excess;       /* of free gas in the last state, which ends the run; or null */
    double clock, time; /* the wall's and the model's, when this run began */
} Loop;

static void show_progress(const Loop *loop, const Facts *facts)
{
    double end = loop->run->end, time = facts->time;
    long left =
        lround(clamp((stopwatch_now() - loop->clock) * (end - time) / (time - loop->time), 0, 1e9));
    char cut[32] = "";
    if (!isnan(facts->water_cut))
        snprintf(cut, sizeof cut, "  water cut %.4f", facts->water_cut);
    fprintf(stderr,
            "step %ld  time %.6g s (%.1f days, %d%%)%s  balance %.1e  time left "
            "%ld:%02ld:%02ld\n",
            loop->number, time, time / 86400, (int)lesser(100 * time / end + 1e-6, 1e9), cut,
            facts->balance_error, left / 3600, left / 60 % 60, left % 60);
}

static void remove_unless_kept(const Run *run, long number)
{
    bool kept = number % run->every == 0 || number == run->first;
    for (int i = 0; !kept && i < (run->keep ? STEMS : 1); i++) {
        char *path = folder_result(folder_stems[i], number);
        folder_remove(run, path);
        free(path);
    }
}

/* Reading a model takes as long as its schedule is, so a series does it once. */
static const Model *model_of(Loop *loop, const Input *state)
{
    if (!loop->in_series || !loop->model.name) {
        model_free(&loop->model);
        loop->model = model_read(state);
    }
    return &loop->model;
}

static void check_gas(Loop *loop, const char *path)
{
    if (!loop->run->gas)
        return;
    Input *input = input_open(path);
    loop->excess = gas_excess(input, model_of(loop, input));
    input_close(input);
}

/* A user's stage may have changed the earlier events too. */
static void list_events(Loop *loop, const char *path)
{
    Input *input = input_open(path);
    summary_list_events(loop->run, input, model_of(loop, input), loop->in_series ? loop->events : 0,
                        loop->events);
    input_close(input);
}

static void stop_for_gas(const Loop *loop)
{
    if (loop->excess)
        fail("%s: %s", loop->run->shown, loop->excess);
}

/* A state gets its name only after it has been found sound, here or by the tool that has `told`
 * its facts. */
static void publish(Loop *loop, const char *path, const char *told)
{
    provenance_recheck(&loop->provenance, loop->run);
    Facts facts;
    if (!facts_parse(told, &facts))
        facts = summary_facts(loop->run, path);
    check_gas(loop, path);
    char *name = folder_result("state", ++loop->number);
    folder_move(loop->run, path, name);
    summary_append(loop->run, &facts);
    if (facts.events != loop->events)
        list_events(loop, name);
    loop->events = facts.events;
    if (!(loop->excess && facts.within_step))
        remove_unless_kept(loop->run, facts.within_step ? loop->number : loop->resumable);
    loop->resumable = facts.within_step ? loop->resumable : loop->number;
    loop->ended = facts.ended;
    if (!loop->run->quiet)
        show_progress(loop, &facts);
    facts_free(&facts);
    free(name);
}

/* A report that --every drops may have no file. */
static void take_report(Loop *loop, Facts facts)
{
    provenance_recheck(&loop->provenance, loop->run);
    loop->number++;
    summary_append(loop->run, &facts);
    if (!loop->run->quiet)
        show_progress(loop, &facts);
    facts_free(&facts);
}

/* Our tools print a line for each state that they leave in .work, or spare. Other output is passed
 * on. */
static void listen(void *context, const char *line)
{
    Loop *loop = context;
    if (loop->excess)
        return;
    char *expected = format_text("state %04ld", loop->number + 1);
    char *spared = format_text("report %04ld", loop->number + 1);
    char *path = folder_file("state", loop->number + 1);
    Facts facts;
    if (strncmp(line, expected, strlen(expected)) == 0 && access(path, F_OK) == 0)
        publish(loop, path, line + strlen(expected));
    else if (strncmp(line, spared, strlen(spared)) == 0 &&
             facts_parse(line + strlen(spared), &facts))
        take_report(loop, facts);
    else if (fputs(line, stdout) >= 0)
        fflush(stdout);
    free(path);
    free(spared);
    free(expected);
}

static void listen_to_series(void *context, const char *line)
{
    listen(context, line);
    stop_for_gas(context);
}

/* With no stage swapped and no files to keep, one program takes all the steps. It gives the same
 * states without the cost of starting others and passing files. Each state is published while the
 * next is computed. */
static void run_series(Loop *loop)
{
    const Run *run = loop->run;
    const char *tool = run->reference ? "sf-tpfa" : "sf-step";
    enter_folder(run->origin); /* where the launcher was typed */
    Words words = command_launch(tool);
    enter_folder(run->work);
    const char *first = format_text("%ld", loop->number + 1);
    const char *start = format_text("%s/state.nc", run->work);
    words_extend(&words,
                 (const char *[]){"--facts", "--series", first, start, "-o", run->work, NULL});
    words_append(&words, format_text("--name=%s", run->case_file));
    if (run->controlled)
        words_append(&words, "--rebalance");
    if (!run->reference && !run->gas) /* free gas is looked for in the files */
        words_append(&words, format_text("--every=%ld", run->every));

    memory_keep_pages(); /* time spent here is taken from the ranks */
    loop->in_series = true;
    double began = stopwatch_now();
    int status = child_run(words.item, run->origin, listen_to_series, loop);
    if (status == STATUS_FAILURE) /* it has said why */
        _exit(status);
    if (status != 0 || !loop->ended)
        fail("%s has stopped with status %d, after state %ld", words.item[0], status, loop->number);
    stopwatch_report_wall(tool, began);
}

/* Keeps the intermediate files of a step, under the number of each state that the step has
 * reported. */
static void keep_files(const Loop *loop, long first)
{
    for (int i = 1; i < STEMS - !loop->run->gravity; i++) {
        char *from = folder_file(folder_stems[i], first);
        for (long n = first; n <= loop->number && access(from, F_OK) == 0; n++) {
            char *to = folder_result(folder_stems[i], n);
            if (n == loop->number || n % loop->run->every == 0)
                folder_link(loop->run, from, to);
            free(to);
        }
        free(from);
    }
}

static void clear_step(const Run *run)
{
    DIR *work = opendir(".");
    for (const struct dirent *entry; work && (entry = readdir(work));)
        if (strchr(entry->d_name, '-') && strstr(entry->d_name, ".nc"))
            folder_remove(run, entry->d_name);
    if (work)
        closedir(work);
}

static bool is_due(const char *path)
{
    Input *input = input_open(path);
    Model model = model_read(input);
    bool due = timestepper_read(input, &model).due;
    model_free(&model);
    input_close(input);
    return due;
}

static void make(Loop *loop, const char *target)
{
    const char *words[] = {"make", "-srR", "-f", "simulate.mk", "-I", loop->run->origin,
                           target, NULL};
    if (child_run(words, ".", listen, loop) != 0)
        _exit(STATUS_FAILURE); /* the stage has said why */
}

/* Runs the CONTROL stage. It may act at any report, so from now on no step may span one. */
static void control(Loop *loop)
{
    char *controlled = folder_file("controlled", loop->number + 1);
    make(loop, controlled);
    Input *input = input_open(controlled), *original = input_open("state.nc");
    tool_set_command("");
    Output *output = output_create("state.nc", input, LEVEL_DIAGNOSIS);
    output_scalar(output, "stop_at_reports", 1);
    controls_restore(output, input, original);
    input_close(original);
    output_close(output);
    input_close(input);
    free(controlled);
}

static void make_step(Loop *loop)
{
    if (loop->run->controlled && is_due("state.nc"))
        control(loop);
    const Run *run = loop->run;
    long first = loop->number + 1;
    char *next = folder_file("next", first);
    char *judge = format_text("%ssf-judge --number %ld", run->reference ? "RANKS=1 " : "", first);
    setenv("JUDGE", judge, 1);
    make(loop, next);
    folder_link(run, next, "state.nc");
    if (is_due(next) && !loop->excess)
        publish(loop, next, "");
    if (run->keep)
        keep_files(loop, first);
    clear_step(run);
    free(judge);
    free(next);
    stop_for_gas(loop);
}

static void prepare_make(const Run *run)
{
    const char *inherited[] = {"MAKEFLAGS", "GNUMAKEFLAGS", "MFLAGS", "MAKELEVEL", "MAKEFILES"};
    for (int i = 0; i < COUNT_OF(inherited); i++)
        unsetenv(inherited[i]);
    if (!command_can_run("make"))
        fail("needs GNU Make, which is not installed");
    char *rules = folder_read(run->workflow);
    if (!rules)
        fail("%s: cannot open: %s", run->workflow, strerror(errno));
    folder_write(run, "simulate.mk", "w", rules);
    setenv("SCHEME", run_scheme(run), 1);
    clear_step(run);
    free(rules);
}

void loop_to_end(Run *run)
{
    enter_folder(run->work);
    setenv("STREAMFRONT_WORK", run->work, 1);
    setenv("STREAMFRONT_ORIGIN", run->origin, 1);

    Loop loop = {.run = run};
    loop.number = loop.resumable = resume(run, &loop.provenance);
    Facts facts = summary_facts(run, "state.nc");
    loop.ended = facts.ended;
    loop.time = facts.time;
    loop.events = facts.events;
    list_events(&loop, "state.nc");
    loop.clock = stopwatch_now();
    facts_free(&facts);
    check_gas(&loop, "state.nc");
    stop_for_gas(&loop);
    if (loop.number > 0 && !run->quiet && loop.ended)
        note("%s: the run has already reached its end time", run->shown);
    else if (loop.number > 0 && !run->quiet)
        note("%s: going on from state-%04ld.nc", run->shown, loop.number);

    if (!loop.ended && loop.provenance.own && !run->keep && !(run->controlled && run->reference))
        run_series(&loop);
    if (!loop.ended)
        prepare_make(run);
    while (!loop.ended)
        make_step(&loop);
    model_free(&loop.model);
    provenance_free(&loop.provenance);
}
