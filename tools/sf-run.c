/* sf-run: a case in, a folder of states out. */
#include "base/memory.h"
#include "base/mpi_settings.h"
#include "run/child.h"
#include "run/command.h"
#include "run/folder.h"
#include "run/provenance.h"

#include <ctype.h>
#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static Run run;
static const char *ranks = "1", *every = "1", *folder;
static Words chosen; /* the variables that the command line sets */

static const Option options[] = {
    {"output", 'o', "FOLDER", "write the results to FOLDER", .text = &folder},
    {"ranks", 'n', "N", "run each stage on N ranks", .text = &ranks},
    {"set", 0, "SECTION.KEY=VALUE", "override a key of the case; may be repeated",
     .list = &run.settings},
    {"from", 0, "STATE", "go on from this state of another run, with the wells of CASE",
     .text = &run.from},
    {"reference", 0, NULL, "step with sf-tpfa, not with streamlines", .flag = &run.reference},
    {"keep", 0, NULL, "keep the pressure, velocity and lines of each state", .flag = &run.keep},
    {"every", 0, "N", "keep only every N-th state and the last; the summary has all",
     .text = &every},
    {"restart", 0, NULL, "delete the results in FOLDER, and start afresh", .flag = &run.restart},
    {"workflow", 0, "FILE", "follow this copy of simulate.mk", .text = &run.workflow},
    {"quiet", 'q', NULL, "show no progress", .flag = &run.quiet},
    {0}};

static const Tool tool = {
    .name = "sf-run",
    .inputs = "CASE -o FOLDER [STAGE=COMMAND]...",
    .summary =
        "Runs a case file or an Eclipse deck, and leaves state-0000.nc, ... and summary.csv in\n"
        "FOLDER. The same command goes on after an interruption, or with a longer schedule.\n"
        "PRESSURE=, BDM=, TRACE=, FRONTTRACK=, GRAVITY= and TPFA= swap a stage for a command, "
        "which "
        "is\ncalled as COMMAND INPUT -o OUTPUT. CONTROL= adds one that may change the wells' "
        "controls\nat each report, such as sf-rebalance. LAUNCHER= replaces mpirun.",
    .options = options,
    .least_inputs = 1,
    .most_inputs = -1};

static bool take_command(const char *word)
{
    size_t length = strcspn(word, "=");
    for (const CommandVariable *variable = command_variables; variable->name; variable++)
        if (word[length] && strlen(variable->name) == length &&
            strncmp(word, variable->name, length) == 0) {
            unsetenv(variable->name);
            if (word[length + 1])
                putenv((char *)word);
            words_append(&chosen, variable->name);
            return true;
        }
    if (word[length] && isupper((unsigned char)*word) && access(word, F_OK) != 0)
        fail_usage(
            "'%.*s' is not one of PRESSURE BDM TRACE FRONTTRACK GRAVITY TPFA CONTROL LAUNCHER",
            (int)length, word);
    return false;
}

static bool follows_dashes(const char *word, char **argv)
{
    while (*argv != word && strcmp(*argv, "--") != 0)
        argv++;
    return *argv != word;
}

static int count_of(const char *text, const char *complaint)
{
    if (!*text || *text == '0' || strlen(text) > 6 || text[strspn(text, "0123456789")])
        fail_usage("%s, not '%s'", complaint, text);
    return (int)strtol(text, NULL, 10);
}

static void take_arguments(Words inputs, char **argv)
{
    for (int i = 0; i < inputs.count; i++) {
        if (!follows_dashes(inputs.item[i], argv) && take_command(inputs.item[i]))
            continue;
        if (run.case_file)
            fail_usage("one case file too many: '%s'", inputs.item[i]);
        run.case_file = inputs.item[i];
    }
    if (!run.case_file)
        fail_usage("needs a case file");
    if (!folder)
        fail_usage("needs a folder for the results: -o FOLDER");
    run.ranks = count_of(ranks, "-n needs a number of ranks");
    run.every = count_of(every, "--every needs a number of states");
    for (int i = 0; i < run.settings.count; i++) {
        const char *dot = strchr(run.settings.item[i], '.');
        if (!dot || !strchr(dot, '='))
            fail_usage("--set needs SECTION.KEY=VALUE, not '%s'", run.settings.item[i]);
    }
}

/* Names such as TRACE have other uses, so a value in the environment counts only if it can be run.
 */
static void check_environment(void)
{
    for (const CommandVariable *variable = command_variables; variable->name; variable++) {
        const char *name = variable->name, *text = getenv(name);
        if (words_find(&chosen, name) >= 0 || !text)
            continue;
        bool runs = *text && command_can_run(text);
        if (*text && !runs)
            note("ignoring %s=%s in the environment: it is not a command", name, text);
        else if (runs && (variable->use == WITH_CONTROL || strcmp(text, variable->program) != 0))
            note("using %s=%s from the environment", name, text);
        if (!runs)
            unsetenv(name);
    }
}

/* The stages do not all run in the caller's folder. */
static const char *absolute(const char *path)
{
    return *path == '/' ? path : format_text("%s/%s", run.origin, path);
}

static void prepare_environment(void)
{
    const char *paths[] = {"SPE10", "STREAMFRONT_PROFILE", "TMPDIR"}, *path = getenv("PATH");
    for (int i = 0; i < COUNT_OF(paths); i++) {
        const char *value = getenv(paths[i]);
        if (value && *value)
            setenv(paths[i], absolute(value), 1);
    }
    setenv("PATH", format_text("%s:%s", command_own_folder(), path ? path : "/usr/bin:/bin"), 1);
    setenv("RANKS", ranks, 1);
    unsetenv("STREAMFRONT_RANKS");
    check_environment();
    run.controlled = getenv("CONTROL") != NULL;
    const char *launcher = command_text("LAUNCHER");
    mpi_settings_for_launcher(run.ranks, !strcmp(launcher, "mpirun") ||
                                             !strcmp(launcher, "mpiexec") ||
                                             !strcmp(launcher, "mpirun -q"));
}

/* The case is read in another folder, but the caller may name a table from this one. */
static void anchor_observations(void)
{
    static const char KEY[] = "observed.file=";
    for (const char **setting = run.settings.item; setting && *setting; setting++)
        if (strncmp(*setting, KEY, strlen(KEY)) == 0 && access(*setting + strlen(KEY), F_OK) == 0)
            *setting = format_text("%s%s", KEY, absolute(*setting + strlen(KEY)));
}

int main(int argc, char **argv)
{
    take_arguments(tool_start(&tool, argc, argv).inputs, argv);
    run.origin = realpath(".", NULL);
    if (!run.origin || access(run.case_file, F_OK) != 0)
        fail("%s: cannot open: %s", run.case_file, strerror(errno));
    if (run.from && access(run.from, R_OK) != 0)
        fail("%s: cannot open: %s", run.from, strerror(errno));
    run.from = run.from ? absolute(run.from) : NULL;
    run.shown = folder;
    run.folder = absolute(folder);
    run.work = format_text("%s/.work", run.folder);
    run.case_file = absolute(run.case_file);
    run.workflow = run.workflow ? absolute(run.workflow) : installed_workflow();
    anchor_observations();
    prepare_environment();

    Lock lock = folder_lock(&run);
    int ending = child_supervise();
    if (ending == 0) {
        close(lock.descriptor);
        loop_to_end(&run);
        _exit(0);
    }
    folder_release(&run, lock);
    if (ending < 0) {
        note("interrupted; the same command goes on from the last state");
        signal(-ending, SIG_DFL);
        raise(-ending);
    }
    _exit(ending == 1 ? 0 : STATUS_FAILURE);
}
