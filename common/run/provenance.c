#include "run/provenance.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "run/child.h"
#include "run/command.h"
#include "run/folder.h"

#include <errno.h>
#include <inttypes.h>
#include <lzma.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* Each release has its own first line, since its programs have other checksums. */
#define HEADING "record: 3\n"

void refuse_to_resume(const Run *run, const char *cause)
{
    fail("%s: %s; choose another folder, or give --restart to delete the results in this one",
         run->shown, cause);
}

char *installed_workflow(void)
{
    return format_text("%s/../share/streamfront/workflows/simulate.mk", command_own_folder());
}

static uint64_t checksum(const char *path)
{
    uint64_t sum = 0;
    uint8_t block[1 << 15];
    FILE *file = fopen(path, "r");
    for (size_t size; file && (size = fread(block, 1, sizeof block, file)) > 0;)
        sum = lzma_crc64(block, size, sum);
    if (file)
        fclose(file);
    return sum;
}

static uint64_t stamp_of(Words programs)
{
    uint64_t stamp = HASH_OF_NOTHING;
    for (int i = 0; i < programs.count; i++) {
        struct stat status = {0};
        stat(programs.item[i], &status);
        stamp = hash_bytes(stamp, &status.st_mtim, sizeof status.st_mtim);
        stamp = hash_bytes(stamp, &status.st_size, sizeof status.st_size);
    }
    return stamp;
}

/* Programs, scripts and files of PETSc's options count. Others, such as a log, may change. */
static bool decides_results(const char *word, const char *before)
{
    const char *scripts[] = {".py", ".sh", ".pl", ".rb", ".jl", ".lua", ".R", ".m", ".js"};
    const char *ending = strrchr(word, '.');
    bool counts = strcmp(before, "-options_file") == 0 || access(word, X_OK) == 0;
    for (int i = 0; ending && i < COUNT_OF(scripts); i++)
        counts = counts || strcmp(ending, scripts[i]) == 0;
    struct stat status;
    return counts && stat(word, &status) == 0 && S_ISREG(status.st_mode);
}

static void add_program(Provenance *provenance, FILE *text, const char *path)
{
    char *absolute = realpath(path, NULL);
    if (!absolute)
        fail("%s: cannot open: %s", path, strerror(errno));
    words_append(&provenance->programs, absolute);
    fprintf(text, " [%016" PRIx64 "]", checksum(absolute));
}

static void check_command(const char *name)
{
    if (!command_can_run(command_text(name)))
        fail("%s=%s: is not a program that can be run", name, command_text(name));
}

static void add_stage(Provenance *provenance, FILE *text, const char *name)
{
    check_command(name);
    provenance->own = provenance->own && strcmp(command_text(name), command_default(name)) == 0;
    fprintf(text, "stage %s: %s", name, command_text(name));
    Command command = command_parse(command_text(name));
    char *program = command_find(command.words.item[0]);
    add_program(provenance, text, program);
    for (int i = 1; i < command.words.count; i++)
        if (decides_results(command.words.item[i], command.words.item[i - 1]))
            add_program(provenance, text, command.words.item[i]);
    fputc('\n', text);
    free(program);
    command_free(&command);
}

Provenance provenance_create(const Run *run)
{
    char *own_workflow = installed_workflow();
    bool own = checksum(run->workflow) == checksum(own_workflow);
    Provenance provenance = {.own = own};
    free(own_workflow);
    size_t size;
    FILE *text = open_memstream(&provenance.text, &size);
    if (!text)
        fail("out of memory");
    enter_folder(run->origin);
    fprintf(text, HEADING "method: %s\n", run_scheme(run));
    fprintf(text, "workflow: %016" PRIx64 "\n", own ? 0 : checksum(run->workflow));
    if (run->ranks > 1)
        check_command("LAUNCHER");
    const bool used[NO_STAGE + 1] = {[WITH_LINES] = !run->reference,
                                     [WITH_COUNTERCURRENT] = !run->reference && run->gravity,
                                     [WITH_REFERENCE] = run->reference,
                                     [WITH_CONTROL] = run->controlled};
    for (const CommandVariable *variable = command_variables; variable->name; variable++)
        if (used[variable->use])
            add_stage(&provenance, text, variable->name);
    fprintf(text, "variable PETSC_OPTIONS: %s\n",
            getenv("PETSC_OPTIONS") ? getenv("PETSC_OPTIONS") : "");
    fclose(text);
    enter_folder(run->work);
    provenance.stamp = stamp_of(provenance.programs);
    return provenance;
}

void provenance_free(Provenance *provenance)
{
    words_free(&provenance->programs);
    free(provenance->text);
}

void provenance_store(const Provenance *provenance, const Run *run)
{
    folder_write(run, "../" PROVENANCE_FILE, "w", provenance->text);
}

/* Whether a text has a line that is this one, or if `sums` is false, is so but for its checksums.
 */
static bool has_line(const char *text, const char *line, bool sums)
{
    size_t length = strcspn(line, "\n");
    const char *sum = strstr(line, " [");
    if (!sums && sum && sum < line + length)
        length = (size_t)(sum - line) + 1;
    for (; text; text = strchr(text, '\n'), text += text != NULL)
        if (strncmp(text, line, length + 1) == 0)
            return true;
    return false;
}

static bool is_own_stage(const char *line)
{
    return strstr(line, "stage ") == line && strstr(line, ": sf-") == strchr(line, ':');
}

/* Fails unless `other` has every line of `text` but the heading. If the stored one is of an
 * earlier release, our own programs may differ, and so may our workflow and any copy of it. */
static void expect_lines(const Run *run, const char *text, const char *other, bool earlier)
{
    const char *own_workflow = "workflow: 0000000000000000\n";
    bool any_workflow = earlier && (strstr(text, own_workflow) || strstr(other, own_workflow));
    for (const char *line = text; (line = strchr(line, '\n')) && *++line;)
        if (!(any_workflow && strstr(line, "workflow: ") == line) &&
            !has_line(other, line, !(earlier && is_own_stage(line))))
            refuse_to_resume(run, format_text("the %.*s has changed since these states were made",
                                              (int)strcspn(line, ":\n"), line));
}

/* A run that an earlier release has begun may go on, if the user's part of it is the same. */
void provenance_check(const Provenance *provenance, const Run *run)
{
    char *stored = folder_read("../" PROVENANCE_FILE);
    bool earlier = stored && strstr(stored, HEADING) != stored;
    expect_lines(run, provenance->text, stored, earlier);
    if (stored && !earlier)
        expect_lines(run, stored, provenance->text, false);
    if (earlier) {
        note("%s: an earlier release has made these states", run->shown);
        provenance_store(provenance, run);
    }
    free(stored);
}

void provenance_recheck(Provenance *provenance, const Run *run)
{
    if (stamp_of(provenance->programs) == provenance->stamp)
        return;
    provenance_free(provenance);
    *provenance = provenance_create(run);
    provenance_check(provenance, run);
}
