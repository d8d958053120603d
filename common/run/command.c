#include "run/command.h"

#include "base/memory.h"
#include "base/mpi_settings.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <wordexp.h>

const CommandVariable command_variables[] = {{"PRESSURE", "sf-pressure", WITH_LINES},
                                             {"BDM", "sf-bdm", WITH_LINES},
                                             {"TRACE", "sf-trace", WITH_LINES},
                                             {"FRONTTRACK", "sf-fronttrack", WITH_LINES},
                                             {"GRAVITY", "sf-gravity", WITH_COUNTERCURRENT},
                                             {"TPFA", "sf-tpfa", WITH_REFERENCE},
                                             {"CONTROL", "sf-rebalance", WITH_CONTROL},
                                             {"LAUNCHER", "mpirun", NO_STAGE},
                                             {0}};

const char *command_default(const char *name)
{
    for (const CommandVariable *variable = command_variables; variable->name; variable++)
        if (strcmp(name, variable->name) == 0)
            return variable->program;
    return strcmp(name, "JUDGE") == 0 ? "sf-judge" : NULL;
}

const char *command_text(const char *name)
{
    const char *value = getenv(name);
    return value && *value ? value : command_default(name);
}

static bool is_file(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode);
}

static bool is_assignment(const char *word)
{
    size_t name = strspn(word, "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_");
    return name > 0 && word[name] == '=';
}

Command command_parse(const char *text)
{
    Command command = {0};
    wordexp_t split;
    if (is_file(text)) {
        words_append(&command.words, format_text("%s", text));
    } else if (wordexp(text, &split, 0) == 0) {
        for (size_t i = 0; i < split.we_wordc; i++) {
            bool first = command.words.count == 0 && is_assignment(split.we_wordv[i]);
            words_append(first ? &command.assignments : &command.words,
                         format_text("%s", split.we_wordv[i]));
        }
        wordfree(&split);
    }
    return command;
}

void command_free(Command *command)
{
    words_free(&command->assignments);
    words_free(&command->words);
}

Words command_prepare(const char *text)
{
    Command command = command_parse(text);
    for (int i = 0; i < command.assignments.count; i++)
        putenv((char *)command.assignments.item[i]);
    return command.words;
}

char *command_find(const char *program)
{
    const char *searched = getenv("PATH");
    for (const char *folders = searched && !strchr(program, '/') ? searched : "";; folders++) {
        int length = (int)strcspn(folders, ":");
        char *path = format_text("%.*s%s%s", length, folders, length > 0 ? "/" : "", program);
        if (is_file(path) && access(path, X_OK) == 0)
            return path;
        free(path);
        folders += length;
        if (!*folders)
            return NULL;
    }
}

bool command_can_run(const char *text)
{
    Command command = command_parse(text);
    char *program = command.words.count > 0 ? command_find(command.words.item[0]) : NULL;
    bool found = program != NULL;
    free(program);
    command_free(&command);
    return found;
}

const char *command_own_folder(void)
{
    static char *folder;
    if (!folder) {
        folder = realpath("/proc/self/exe", NULL);
        if (!folder)
            fail("cannot find the folder of the tools");
        *strrchr(folder, '/') = '\0';
    }
    return folder;
}

Words command_launch(const char *tool)
{
    const char *ranks = getenv("RANKS");
    Words words = {0};
    if (ranks && strcmp(ranks, "1") != 0) {
        words = command_prepare(command_text("LAUNCHER"));
        words_extend(&words, (const char *[]){"-n", ranks, NULL});
        setenv("STREAMFRONT_RANKS", ranks, 1);
    } else {
        mpi_settings_forget_task();
    }
    words_append(&words, format_text("%s/%s", command_own_folder(), tool));
    return words;
}
