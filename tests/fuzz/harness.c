/* A libFuzzer target for the readers of text. FUZZ_READER says what the input is: a "case" file,
 * a "rock" file or a "table". Inputs may be refused, but must not crash, hang, or leak when they
 * are accepted. The linker routes a few calls through here, so that a refusal can be cleaned up. */
#include "base/memory.h"
#include "input/case/block.h"
#include "input/case/case.h"
#include "input/rock/netcdf_rock.h"
#include "input/text/data_file.h"
#include "input/text/text.h"
#include "input/text/unpack.h"

#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MOST_HELD = 1 << 16, MOST_DESCRIPTORS = 64, MOST_BLOCKS = 2 };

typedef struct {
    void *item[MOST_HELD];
    int count;
} Held;

static Held memory, files;
static bool watching;
static jmp_buf refusal;

static void *hold(Held *held, void *item)
{
    if (watching && item && held->count < MOST_HELD)
        held->item[held->count++] = item;
    return item;
}

static void release(Held *held, const void *item)
{
    for (int i = held->count - 1; i >= 0; i--)
        if (held->item[i] == item) {
            held->item[i] = held->item[--held->count];
            return;
        }
}

/* NOLINTBEGIN(bugprone-reserved-identifier): the linker's --wrap dictates these names. */
#define WRAP(type, name, ...)                                                                      \
    type __real_##name(__VA_ARGS__);                                                               \
    type __wrap_##name(__VA_ARGS__);                                                               \
    type __wrap_##name(__VA_ARGS__)

WRAP(void *, malloc, size_t size)
{
    return hold(&memory, __real_malloc(size));
}

WRAP(void *, calloc, size_t count, size_t size)
{
    return hold(&memory, __real_calloc(count, size));
}

WRAP(void *, realloc, void *old, size_t size)
{
    release(&memory, old);
    return hold(&memory, __real_realloc(old, size));
}

WRAP(void, free, void *old)
{
    release(&memory, old);
    __real_free(old);
}

WRAP(Text *, text_open, const char *path, const char *name)
{
    return hold(&files, __real_text_open(path, name));
}

WRAP(void, text_close, Text *text)
{
    release(&files, text);
    __real_text_close(text);
}

/* An input can name no file but itself. */
WRAP(DataFile *, data_file_open, const char *path)
{
    return strcmp(path, "input") == 0 ? __real_data_file_open(path) : NULL;
}
/* NOLINTEND(bugprone-reserved-identifier) */

static void put_file(const char *path, const void *data, size_t size)
{
    remove(path);
    FILE *file = fopen(path, "wb");
    if (!file || fwrite(data, 1, size, file) != size || fclose(file) != 0)
        abort();
}

static void on_refusal(const char *message)
{
    (void)message;
    longjmp(refusal, 1);
}

static void build(const char *reader)
{
    const char *settings[] = {"rock.permeability_file=input", "rock.permeability_unit=mD"};
    if (strcmp(reader, "table") == 0)
        settings[0] = "fluid.table_file=input";
    Case setup = strcmp(reader, "case") == 0
                     ? case_read("input", (Words){0})
                     : case_read("base.ini", (Words){settings, COUNT_OF(settings)});
    Block block = block_create(&setup.model.grid);
    for (int i = 0; i < MOST_BLOCKS && block_next(&block, &setup); i++)
        continue;
    block_free(&block);
    case_free(&setup);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char base[] =
        "[grid]\ncells=4 3 3\nspacing=10\nlayers=2-3\nrefine=2\n[rock]\npermeability=1 mD\n"
        "porosity=0.2\n[fluid]\nwater_viscosity=1 cP\noil_viscosity=1 cP\n[time]\nstep=1\nend=1e6";
    if (access("base.ini", F_OK) != 0)
        put_file("base.ini", base, strlen(base));
    put_file("input", data, size);
    if (unpack_is_packed("input") || netcdf_rock_recognises("input"))
        return 0; /* the libraries' parsers, not ours */

    const int first_descriptor = dup(STDIN_FILENO);
    close(first_descriptor);
    unsetenv("SPE10");
    fail_set_handler(on_refusal);
    watching = true;
    if (!setjmp(refusal)) {
        const char *reader = getenv("FUZZ_READER");
        build(reader ? reader : "case");
        if (memory.count > 0 || files.count > 0)
            abort();
    }
    watching = false;
    while (files.count > 0)
        __wrap_text_close(files.item[files.count - 1]);
    while (memory.count > 0)
        __wrap_free(memory.item[memory.count - 1]);
    for (int i = 0; i < MOST_DESCRIPTORS; i++)
        close(first_descriptor + i);
    return 0;
}
