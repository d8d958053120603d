#include "io/members.h"

#include "base/memory.h"
#include "io/catalogue.h"

#include <stdlib.h>
#include <string.h>

void members_read(const Input *input, const Member *members, void *records, size_t size, int count)
{
    for (const Member *member = members; member->variable; member++) {
        bool flag = member->size == sizeof(bool);
        size_t each =
            flag ? 1 : member->size / storage_size(catalogue_get(member->variable)->storage);
        void *values = input_array(input, member->variable, count * (int64_t)each);
        for (int i = 0; i < count; i++) {
            void *place = (char *)records + i * size + member->offset;
            if (flag)
                *(bool *)place = ((int *)values)[i];
            else
                memcpy(place, (char *)values + i * member->size, member->size);
        }
        free(values);
    }
}

void members_write(Output *output, const Member *members, const void *records, size_t size,
                   int count)
{
    for (const Member *member = members; member->variable; member++) {
        bool flag = member->size == sizeof(bool);
        void *values = allocate(count, flag ? sizeof(int) : member->size);
        for (int i = 0; i < count; i++) {
            const void *place = (const char *)records + i * size + member->offset;
            if (flag)
                ((int *)values)[i] = *(const bool *)place;
            else
                memcpy((char *)values + i * member->size, place, member->size);
        }
        output_put(output, member->variable, values);
        free(values);
    }
}

bool members_are_equal(const Member *members, const void *a, const void *b)
{
    bool same = true;
    for (const Member *m = members; m->variable; m++)
        same &= memcmp((const char *)a + m->offset, (const char *)b + m->offset, m->size) == 0;
    return same;
}

int members_count(const Input *input, const char *dimension, int limit)
{
    if (input_length(input, dimension) > limit)
        fail("%s: dimension '%s' is longer than the limit of %d", input->name, dimension, limit);
    return (int)input_length(input, dimension);
}
