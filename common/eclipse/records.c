#include "eclipse/records.h"

#include "base/memory.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_RECORD = 1 << 20 };

Records records_open(const char *stem, const char *suffix)
{
    Records records = {.path = format_text("%s%s", stem, suffix)};
    records.file = fopen(records.path, "rb");
    if (!records.file)
        fail("%s: cannot open: %s", records.path, strerror(errno));
    return records;
}

void records_close(Records *records)
{
    fclose(records->file);
    free(records->path);
    free(records->bytes);
}

static _Noreturn void refuse(const Records *records)
{
    fail("%s: is cut short, or is not a result of Flow", records->path);
}

static uint64_t big_endian(const unsigned char *bytes, int size)
{
    uint64_t value = 0;
    for (int i = 0; i < size; i++)
        value = value << 8 | bytes[i];
    return value;
}

static void read_exactly(Records *records, void *bytes, int64_t size)
{
    if (fread(bytes, 1, size, records->file) != (size_t)size)
        refuse(records);
}

/* Reads records until they have given `size` bytes. Each stands between two copies of its length.
 */
static void read_bytes(Records *records, int64_t size)
{
    for (int64_t done = 0, length; done < size; done += length) {
        unsigned char before[MARKER_SIZE], after[MARKER_SIZE];
        read_exactly(records, before, MARKER_SIZE);
        length = (int64_t)big_endian(before, MARKER_SIZE);
        if (length == 0 || length > size - done || length > LONGEST_RECORD)
            refuse(records);
        records->bytes = reserve(records->bytes, &records->capacity, done + length, 1);
        read_exactly(records, records->bytes + done, length);
        read_exactly(records, after, MARKER_SIZE);
        if (memcmp(before, after, MARKER_SIZE) != 0)
            refuse(records);
    }
}

static void copy_word(char word[WORD_SIZE + 1], const unsigned char *bytes)
{
    int length = WORD_SIZE;
    while (length > 0 && bytes[length - 1] == ' ')
        length--;
    memcpy(word, bytes, length);
    word[length] = '\0';
}

/* A type such as C042 is a text of that length. */
static int item_size(const char *type)
{
    if (!strcmp(type, "DOUB") || !strcmp(type, "CHAR"))
        return 8;
    return type[0] == 'C' ? (int)strtol(type + 1, NULL, 10) : 4;
}

static void read_heading(Records *records)
{
    read_bytes(records, HEADER_SIZE);
    copy_word(records->name, records->bytes);
    uint64_t count = big_endian(records->bytes + WORD_SIZE, 4);
    memcpy(records->type, records->bytes + WORD_SIZE + 4, 4);
    records->item_size = item_size(records->type);
    if (count > INT32_MAX || records->item_size <= 0)
        refuse(records);
    records->count = (int)count;
}

void records_seek(Records *records, int64_t place)
{
    if (fseeko(records->file, place, SEEK_SET) != 0)
        fail("%s: cannot read: %s", records->path, strerror(errno));
}

int64_t records_pass(Records *records, int64_t place, int64_t end)
{
    int64_t data = place + HEADER_SIZE + 2 * MARKER_SIZE;
    if (data > end)
        return INT64_MAX;
    records_seek(records, place);
    read_heading(records);
    int64_t count = records->count, most = records->type[0] == 'C' ? MOST_LABELS : MOST_NUMBERS;
    return data + count * records->item_size + (count + most - 1) / most * 2 * MARKER_SIZE;
}

bool records_find(Records *records, const char *name)
{
    for (int next; (next = getc(records->file)) != EOF;) {
        ungetc(next, records->file);
        read_heading(records);
        read_bytes(records, (int64_t)records->count * records->item_size);
        if (!name || strcmp(records->name, name) == 0)
            return true;
    }
    return false;
}

static const unsigned char *item(const Records *records, int index)
{
    if (index >= records->count)
        fail("%s: %s is too short", records->path, records->name);
    return records->bytes + (int64_t)index * records->item_size;
}

double records_number(const Records *records, int index)
{
    uint64_t bits = big_endian(item(records, index), records->item_size);
    union {
        uint32_t bits;
        float value;
    } narrow_number = {(uint32_t)bits};
    union {
        uint64_t bits;
        double value;
    } wide_number = {bits};
    double value = NAN;
    if (!strcmp(records->type, "REAL"))
        value = narrow_number.value;
    else if (!strcmp(records->type, "INTE"))
        value = (int32_t)narrow_number.bits;
    else if (!strcmp(records->type, "DOUB"))
        value = wide_number.value;
    if (!isfinite(value))
        fail("%s: %s holds something that is not a number", records->path, records->name);
    return value;
}

void records_word(const Records *records, int index, char word[WORD_SIZE + 1])
{
    if (records->item_size < WORD_SIZE)
        refuse(records);
    copy_word(word, item(records, index));
}
