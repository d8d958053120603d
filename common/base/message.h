/* The one way to speak to the user: lines of the form "sf-NAME: FILE:LINE: cause". */
#ifndef BASE_MESSAGE_H
#define BASE_MESSAGE_H

#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>

#define PRINTF_LIKE(n) __attribute__((format(printf, n, (n) + 1)))

/* In a function like printf: writes the message to the array `text`. */
#define FORMAT_ARGUMENTS(text, format)                                                             \
    va_list arguments;                                                                             \
    va_start(arguments, format);                                                                   \
    vsnprintf(text, sizeof(text), format, arguments);                                              \
    va_end(arguments)

enum { STATUS_FAILURE = 1, STATUS_USAGE = 2 };

/* Sets the name that starts every message. The string must outlive the program's last message. */
void message_set_program(const char *name);

/* Prints a remark or a warning, from rank 0 only. */
void note(const char *format, ...) PRINTF_LIKE(1);

/* The same, unless this program has already said just that. */
void note_once(const char *format, ...) PRINTF_LIKE(1);

/* Removes unfinished outputs, prints the cause and stops every rank with status 1.
 * Any number of ranks may call it; one of them speaks. */
_Noreturn void fail(const char *format, ...) PRINTF_LIKE(1);

/* The same for a wrong command line, with status 2. */
_Noreturn void fail_usage(const char *format, ...) PRINTF_LIKE(1);

/* How the code for ranks and for scratch files takes part in a failure. Any of the functions may
 * be null. */
typedef struct {
    bool quiet;               /* another rank prints the remarks */
    void (*clean_up)(void);   /* first, on a failure */
    void (*await_turn)(void); /* returns on the one failing rank that is to speak */
    void (*stop_all)(int status);
} MessageHooks;

extern MessageHooks message_hooks;

/* Hands failures to `handler` instead, which must not return. For tests and fuzzers. */
void fail_set_handler(void (*handler)(const char *message));

#endif
