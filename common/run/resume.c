/* Finding where a run stands in its folder. */
#include "run/provenance.h"

#include "base/memory.h"
#include "base/stopwatch.h"
#include "eclipse/recognise.h"
#include "run/child.h"
#include "run/folder.h"
#include "state/gas.h"
#include "step/timestepper.h"

#include <setjmp.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const char MESHED[] = "state-0000.nc", FIRST[] = "../state-0000.nc", CURRENT[] = "state.nc";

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

static long start_afresh(const Run *run, const Provenance *provenance, bool recorded)
{
    Facts facts = summary_facts(run, MESHED);
    facts_free(&facts);
    for (int i = 0; i < (recorded ? STEMS : 1); i++)
        remove_after(run, folder_stems[i], -1);
    folder_remove(run, "../summary.csv");
    provenance_store(provenance, run);
    folder_link(run, MESHED, FIRST);
    folder_move(run, MESHED, CURRENT);
    summary_rebuild(run, 0);
    return 0;
}

static void check_same_case(const Run *run)
{
    if (access(FIRST, F_OK) != 0)
        refuse_to_resume(run, "state-0000.nc is gone, so the case cannot be checked");
    Input *meshed = input_open(MESHED), *first = input_open(FIRST);
    const char *name = model_difference(meshed, first);
    if (name)
        refuse_to_resume(run,
                         format_text("the case or its data have changed since these states were "
                                     "made ('%s' differs)",
                                     name));
    input_close(first);
    input_close(meshed);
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

/* Leaves a state in state.nc, with the run's end time, unless no run can go on from it. */
static bool try_resume_from(const Run *run, long number)
{
    char *path = folder_result("state", number), *end = format_text("%.17g", run->end);
    Input *input = open_unless_damaged(run, path);
    bool usable = input && !timestepper_is_within_step(input);
    if (input) {
        Model model = model_read(input);
        if (model.end > run->end && model.time > run->end * (1 + 1e-12))
            refuse_to_resume(run, "its states have already passed the new end time");
        const char *excess = gas_excess(input, &model);
        if (excess) {
            summary_rebuild(run, number);
            fail("%s: %s", run->shown, excess);
        }
        if (usable && model.end != run->end)
            run_tool((const char *[]){"sf-state", path, "--end", end, "-o", CURRENT, NULL});
        else if (usable)
            folder_link(run, path, CURRENT);
        model_free(&model);
        input_close(input);
    }
    free(end);
    free(path);
    return usable;
}

static long resume_from_last(const Run *run, const Provenance *provenance, const long *numbers,
                             int count)
{
    check_same_case(run);
    provenance_check(provenance, run);
    while (!try_resume_from(run, numbers[--count]))
        if (count == 0)
            refuse_to_resume(run, "it has no state to go on from");
    remove_after(run, "state", numbers[count]);
    summary_rebuild(run, numbers[count]);
    return numbers[count];
}

long resume(Run *run, Provenance *provenance)
{
    mesh_case(run);
    *provenance = provenance_create(run);
    int count;
    long *numbers = folder_list("state", &count);
    struct stat status;
    bool recorded = stat("../" PROVENANCE_FILE, &status) == 0 && status.st_size > 0;
    if (!run->restart && !recorded && (count > 0 || access("../summary.csv", F_OK) == 0))
        refuse_to_resume(run, "holds results of unknown origin");
    bool nothing_to_lose = count == 0 || numbers[count - 1] == 0;
    long number = run->restart || nothing_to_lose
                      ? start_afresh(run, provenance, recorded)
                      : resume_from_last(run, provenance, numbers, count);
    free(numbers);
    return number;
}
