/* Finding where a run stands in its folder. */
#include "run/provenance.h"

#include "base/memory.h"
#include "base/stopwatch.h"
#include "eclipse/recognise.h"
#include "model/observations.h"
#include "run/child.h"
#include "run/folder.h"
#include "run/graft.h"
#include "state/gas.h"
#include "step/timestepper.h"
#include "summary/past.h"

#include <setjmp.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const char MESHED[] = "state-0000.nc", BRANCHED[] = "start.nc", CURRENT[] = "state.nc";

/* An empty file, which says that the folder's states may have different schedules. */
static const char GROWN[] = "../.sf-grown";

/* What a run starts from. */
typedef struct {
    const char *path; /* of its first state, in .work */
    char *summary;    /* the rows until then, or null */
} Start;

static void run_tool(const char *const *words)
{
    double began = stopwatch_now();
    int status = child_run(words, ".", NULL, NULL);
    if (status == STATUS_FAILURE || status == STATUS_USAGE) /* it has said why */
        _exit(STATUS_FAILURE);
    if (status != 0)
        fail("%s failed with status %d", words[0], status);
    stopwatch_report_wall(words[0], began);
}

static void mesh_case(Run *run)
{
    Words words = {0};
    words_append(&words, is_deck(run->case_file) ? "sf-import" : "sf-mesh");
    words_append(&words, run->case_file);
    for (int i = 0; i < run->settings.count; i++)
        words_extend(&words, (const char *[]){"--set", run->settings.item[i], NULL});
    words_extend(&words, (const char *[]){"-o", MESHED, NULL});
    run_tool(words.item);
    free(words.item);

    Input *input = input_open(MESHED);
    Model model = model_read(input);
    run->gravity = model_has_countercurrent(&model);
    run->gas = pvt_has_gas(&model.pvt);
    run->end = model.end;
    model_free(&model);
    input_close(input);
}

/* Removes the files numbered above `last`, from the highest down, so that an interruption leaves
 * no gap. */
static void remove_after(const Run *run, const char *stem, long last)
{
    int count;
    long *numbers = folder_list(stem, &count);
    while (count > 0 && numbers[count - 1] > last) {
        char *path = folder_result(stem, numbers[--count]);
        folder_remove(run, path);
        free(path);
    }
    free(numbers);
}

static long start_afresh(const Run *run, const Provenance *provenance, const Start *start,
                         bool recorded)
{
    Facts facts = summary_facts(run, start->path);
    facts_free(&facts);
    for (int i = 0; i < (recorded ? STEMS : 1); i++)
        remove_after(run, folder_stems[i], -1);
    folder_remove(run, SUMMARY_FILE);
    folder_remove(run, GROWN);
    if (recorded)
        folder_remove(run, EVENTS_FILE);
    provenance_store(provenance, run);
    char *first = folder_result("state", run->first);
    folder_link(run, start->path, first);
    folder_move(run, start->path, CURRENT);
    summary_rebuild(run, run->first, start->summary);
    free(first);
    return run->first;
}

/* A deck's list of dates may grow, and with it its longest step and its mean time between reports.
 */
static bool may_grow(const char *name, const Input *meshed, const Input *first)
{
    bool dated = input_has(meshed, "report_date") && input_has(first, "report_date");
    if (strcmp(name, "report_step") == 0)
        return dated;
    if (strcmp(name, "longest_step") == 0)
        return input_has(meshed, name) && input_has(first, name);
    return strcmp(name, "time_step") != 0 && strncmp(name, "price_", strlen("price_")) != 0;
}

/* A CONTROL stage has changed the states' schedule, so no new one can take its place. */
static char *lasting_difference(const Run *run, const Input *start, const Input *first)
{
    Words all = graft_variables(start, first), growing = {0};
    for (int i = 0; i < all.count && !run->controlled; i++)
        if (may_grow(all.item[i], start, first))
            words_append(&growing, all.item[i]);
    char *name = model_difference(start, first, growing, false);
    free(growing.item);
    words_free(&all);
    return name;
}

/* How the case stands to that of the folder's first state. */
typedef struct {
    bool rescheduled;     /* its schedule is another, or has been */
    bool earlier_release; /* has made that state */
} Relation;

static Relation check_same_case(const Run *run, const Start *start)
{
    char *path = folder_result("state", run->first);
    if (access(path, F_OK) != 0)
        refuse_to_resume(run, format_text("%s is not there, so the case cannot be checked (a run "
                                          "that began with --from needs the same again)",
                                          path + strlen("../")));
    Input *own = input_open(start->path), *first = input_open(path);
    char *any = model_difference(own, first, (Words){0}, false);
    char *name = any ? lasting_difference(run, own, first) : NULL;
    if (name)
        refuse_to_resume(run, format_text("the case or its data%s have changed since these states "
                                          "were made ('%s' differs)",
                                          run->from ? ", or the state of --from," : "", name));
    Relation relation = {any || access(GROWN, F_OK) == 0, first->version < FORMAT_VERSION};
    input_close(first);
    input_close(own);
    free(any);
    free(path);
    return relation;
}

static jmp_buf on_damage;

static void catch_damage(const char *message)
{
    if (strstr(message, ": is empty") || strstr(message, ": is truncated") ||
        strstr(message, ": is not a netCDF"))
        longjmp(on_damage, 1);
    fail_set_handler(NULL);
    fail("%s", message);
}

/* A power cut can leave a file that has its name, but not yet all of its content. Such a one is set
 * aside, and gives null. */
static Input *open_unless_damaged(const Run *run, const char *path)
{
    fail_set_handler(catch_damage);
    if (setjmp(on_damage) == 0) {
        Input *input = input_open(path);
        fail_set_handler(NULL);
        return input;
    }
    fail_set_handler(NULL);
    const char *name = path + strlen("../");
    char *aside = format_text("%s.damaged", path);
    note("%s/%s: is damaged; setting it aside as %s.damaged", run->shown, name, name);
    folder_move(run, path, aside);
    free(aside);
    return NULL;
}

static void check_past(const Run *run, const Graft *graft, Relation relation)
{
    if (graft->was.end > run->end && graft->was.time > run->end * (1 + 1e-12))
        refuse_to_resume(run, "its states have already passed the new end time");

    char *cause =
        relation.rescheduled ? graft_past_difference(graft, relation.earlier_release) : NULL;
    if (cause)
        refuse_to_resume(run, format_text("the case or its data have changed before the last of "
                                          "these states (%s)",
                                          cause));
}

/* The last state from which the run can go on, with the case beside it. Sets *number. */
static Graft *find_last(const Run *run, Relation relation, const long *numbers, int count,
                        long *number)
{
    while (count > 0) {
        char *path = folder_result("state", *number = numbers[--count]);
        Input *input = open_unless_damaged(run, path);
        free(path);
        if (!input)
            continue;
        Graft *graft = graft_open(input, MESHED);
        check_past(run, graft, relation);
        const char *excess = gas_excess(input, &graft->was);
        if (excess) {
            folder_link(run, input->name, CURRENT);
            summary_rebuild(run, *number, NULL);
            fail("%s: %s", run->shown, excess);
        }
        if (!timestepper_is_within_step(input))
            return graft;
        graft_close(graft);
    }
    refuse_to_resume(run, "it has no state to go on from");
}

static void take_new_schedule(const Run *run, const Graft *graft, long number)
{
    char *text = folder_read(SUMMARY_FILE);
    Table summary = past_until(text, graft->was.time);
    folder_write(run, GROWN, "w", "");
    graft_write(graft, &summary, CURRENT);
    summary_rebuild(run, number, NULL);
    free(summary.text);
    free(text);
}

/* Copies the current state with the case's observations, and nothing else of the case. A run that
 * has ended writes no further state, so the copy takes the place of its last. */
static void take_new_observations(const Run *run, const Graft *graft, const char *last, long number)
{
    static const char RENEWED[] = "observed.nc";
    Input *input = input_open(CURRENT);
    Model model = model_read(input);
    bool ended = model_has_ended(&model, model.time);
    if (!observations_are_equal(ended ? &graft->was : &model, &graft->now)) {
        tool_set_command("");
        Output *output = output_create(RENEWED, input, LEVEL_PRESSURE);
        observations_write(output, &graft->now);
        output_close(output);
        if (ended)
            folder_link(run, RENEWED, last);
        folder_move(run, RENEWED, CURRENT);
        summary_rebuild(run, number, NULL);
    }
    model_free(&model);
    input_close(input);
}

static long resume_from_last(const Run *run, const Provenance *provenance, const Start *start,
                             const long *numbers, int count)
{
    Relation relation = check_same_case(run, start);
    provenance_check(provenance, run);
    long number;
    Graft *graft = find_last(run, relation, numbers, count, &number);
    char *path = folder_result("state", number), *end = format_text("%.17g", run->end);
    folder_link(run, path, CURRENT);
    remove_after(run, "state", number);
    summary_rebuild(run, number, start->summary);
    if (relation.rescheduled && !graft_changes_nothing(graft))
        take_new_schedule(run, graft, number);
    else if (graft->was.end != run->end)
        run_tool((const char *[]){"sf-state", path, "--end", end, "-o", CURRENT, NULL});
    take_new_observations(run, graft, path, number);
    graft_close(graft);
    free(end);
    free(path);
    return number;
}

long resume(Run *run, Provenance *provenance)
{
    mesh_case(run);
    Start start = {run->from ? BRANCHED : MESHED,
                   run->from ? branch_off(run, MESHED, BRANCHED) : NULL};
    *provenance = provenance_create(run);
    int count;
    long *numbers = folder_list("state", &count);
    struct stat status;
    bool recorded = stat("../" PROVENANCE_FILE, &status) == 0 && status.st_size > 0;
    if (!run->restart && !recorded && (count > 0 || access(SUMMARY_FILE, F_OK) == 0))
        refuse_to_resume(run, "holds results of unknown origin");
    bool nothing_to_lose = count == 0 || numbers[count - 1] == 0;
    long number = run->restart || nothing_to_lose
                      ? start_afresh(run, provenance, &start, recorded)
                      : resume_from_last(run, provenance, &start, numbers, count);
    free(start.summary);
    free(numbers);
    return number;
}
