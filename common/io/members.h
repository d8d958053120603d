/* Lists of records in a file. Each is stored as one variable for each member. */
#ifndef IO_MEMBERS_H
#define IO_MEMBERS_H

#include "state/model.h"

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

/* The length of a dimension, which may not pass a limit. */
int members_count(const Input *input, const char *dimension, int limit);

/* The parts of model_read() and model_write() that have files of their own. A model that has any of
 * what `..._need_version_2` tells would be misread by the first release. */
void wells_file_read(const Input *input, Model *model);
void wells_file_write(Output *output, const Model *model);
bool wells_need_version_2(const Model *model);
void physics_file_read(const Input *input, Model *model);
void physics_file_write(Output *output, const Model *model);

#endif
