/* sf-stage: calls a stage for a rule of simulate.mk. */
#include "base/memory.h"
#include "base/stopwatch.h"
#include "run/child.h"
#include "run/command.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool is_own(const char *word, const char *own)
{
    struct stat given, ours;
    char *path = format_text("%s/%s", command_own_folder(), own);
    bool same =
        strcmp(word, own) == 0 || (stat(word, &given) == 0 && stat(path, &ours) == 0 &&
                                   given.st_ino == ours.st_ino && given.st_dev == ours.st_dev);
    free(path);
    return same;
}

/* Only our own programs are known to share their work among ranks. Any other is started once, and
 * may use LAUNCHER and RANKS itself. */
static Words words_of(const char *name, const char *text)
{
    const char *own = command_default(name);
    Words given = command_prepare(text);
    if (given.count == 0)
        fail("%s=%s: is not a program that can be run", name, text);
    if (!own || !is_own(given.item[0], own))
        return given;
    Words words = command_launch(own);
    words_extend(&words, given.item + 1);
    return words;
}

/* What the user has typed runs where it was typed. Our own stages stay, and get relative names, so
 * that the history in a state does not depend on its folder. Returns the prefix of the files. */
static const char *choose_folder(bool typed)
{
    const char *origin = getenv("STREAMFRONT_ORIGIN"), *work = getenv("STREAMFRONT_WORK");
    if (!typed || !origin || !work)
        return "";
    enter_folder(origin);
    return format_text("%s/", work);
}

/* A stage may start a run of its own, which must not take this one's stages. */
static void forget_run(void)
{
    const char *names[] = {"MAKEFLAGS", "MFLAGS", "MAKELEVEL", "JUDGE", "SCHEME"};
    for (int i = 0; i < COUNT_OF(names); i++)
        unsetenv(names[i]);
    for (const CommandVariable *variable = command_variables; variable->name; variable++)
        if (variable->use != NO_STAGE)
            unsetenv(variable->name);
}

int main(int argc, char **argv)
{
    const Tool tool = {.name = "sf-stage",
                       .inputs = "VARIABLE INPUT...",
                       .summary = "Calls the command in a variable as a stage, on all ranks if it "
                                  "is one of ours.",
                       .least_inputs = 2,
                       .most_inputs = -1};
    Arguments arguments = tool_start(&tool, argc, argv);
    const char *name = arguments.input, *own = command_default(name);
    if (!arguments.output || !command_text(name))
        fail_usage("needs a file after -o, and a command in the variable %s", name);
    message_set_program("sf-run");

    const char *text = format_text("%s", command_text(name));
    bool swapped = !own || strcmp(text, own) != 0;
    bool ours = own && (!swapped || strcmp(name, "JUDGE") == 0);
    const char *prefix = choose_folder(swapped || getenv("LAUNCHER"));
    setenv("LAUNCHER", command_text("LAUNCHER"), 1);
    forget_run();
    Words words = words_of(name, text);
    for (int i = 1; i < arguments.inputs.count; i++)
        words_append(&words, format_text("%s%s", prefix, arguments.inputs.item[i]));
    const char *input = words.item[words.count - 1];
    const char *output = format_text("%s%s", prefix, arguments.output);
    words_extend(&words, (const char *[]){"-o", output, NULL});

    double began = stopwatch_now();
    int status = child_run(words.item, ".", NULL, NULL);
    struct stat written;
    if (status == STATUS_FAILURE && ours) /* it has said why */
        _exit(status);
    if (status != 0)
        fail("%s=%s failed with status %d, on %s", name, text, status, input);
    if (stat(output, &written) != 0 || written.st_size == 0)
        fail("%s=%s wrote nothing to the file that -o names", name, text);
    stopwatch_report_wall(own ? own : name, began);
    _exit(0);
}
