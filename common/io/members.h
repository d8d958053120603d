/* Lists of records in a file. Each is stored as one variable for each member. */
#ifndef IO_MEMBERS_H
#define IO_MEMBERS_H

#include "io/output.h"

#include <stddef.h>

/* A member of a record: `size` bytes of the variable's storage type, or one bool. */
typedef struct {
    const char *variable;
    size_t offset, size;
} Member;

#define MEMBER(variable, Record, member)                                                           \
    {                                                                                              \
        variable, offsetof(Record, member), sizeof(((Record *)NULL)->member)                       \
    }

/* The list of members ends with {0}. */
void members_read(const Input *input, const Member *members, void *records, size_t size, int count);
void members_write(Output *output, const Member *members, const void *records, size_t size,
                   int count);

/* Whether two records have the same bits in these members. */
bool members_are_equal(const Member *members, const void *a, const void *b);

/* The length of a dimension, which may not pass a limit. */
int members_count(const Input *input, const char *dimension, int limit);

#endif
