#include "base/message.h"

#include "base/numbers.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { MESSAGE_SIZE = 8192 };

MessageHooks message_hooks;

static const char *program = "streamfront";
static void (*failure_handler)(const char *message);

void message_set_program(const char *name)
{
    program = name;
}

void fail_set_handler(void (*handler)(const char *message))
{
    failure_handler = handler;
}

void note(const char *format, ...)
{
    char text[MESSAGE_SIZE];
    FORMAT_ARGUMENTS(text, format);
    if (!message_hooks.quiet)
        fprintf(stderr, "%s: %s\n", program, text);
}

void note_once(const char *format, ...)
{
    enum { REMEMBERED = 1024 };
    static uint64_t said[REMEMBERED];
    static int count;
    char text[MESSAGE_SIZE];
    FORMAT_ARGUMENTS(text, format);
    uint64_t hash = hash_bytes(HASH_OF_NOTHING, text, strlen(text));
    for (int i = 0; i < count; i++)
        if (said[i] == hash)
            return;
    if (count < REMEMBERED)
        said[count++] = hash;
    note("%s", text);
}

static _Noreturn void stop(int status, const char *text)
{
    if (failure_handler)
        failure_handler(text);
    if (message_hooks.clean_up)
        message_hooks.clean_up();
    if (message_hooks.await_turn)
        message_hooks.await_turn();
    fprintf(stderr, "%s: %s\n", program, text);
    if (status == STATUS_USAGE)
        fprintf(stderr, "Try '%s --help'.\n", program);
    fflush(NULL);
    if (message_hooks.stop_all)
        message_hooks.stop_all(status);
    _exit(status); /* HDF5's exit handler crashes on a file whose write has failed */
}

void fail(const char *format, ...)
{
    char text[MESSAGE_SIZE];
    FORMAT_ARGUMENTS(text, format);
    stop(STATUS_FAILURE, text);
}

void fail_usage(const char *format, ...)
{
    char text[MESSAGE_SIZE];
    FORMAT_ARGUMENTS(text, format);
    stop(STATUS_USAGE, text);
}
