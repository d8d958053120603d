#include "eclipse/records.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/scratch.h"

#include <errno.h>
#include <float.h>
#include <stdlib.h>
#include <string.h>

/* The items in one record. */
enum { MOST_NUMBERS = 1000, MOST_LABELS = 105 };

RecordWriter records_create(const char *stem, const char *suffix)
{
    RecordWriter writer = {.path = format_text("%s%s", stem, suffix)};
    writer.scratch = scratch_create(writer.path);
    writer.file = fopen(writer.scratch, "wb");
    if (!writer.file)
        fail("%s: cannot write: %s", writer.path, strerror(errno));
    return writer;
}

void records_publish(RecordWriter *writer)
{
    bool failed = ferror(writer->file);
    if (fclose(writer->file) != 0 || failed)
        fail("%s: cannot write: %s", writer->path, strerror(errno));
    scratch_publish(writer->scratch, writer->path);
    free(writer->path);
}

static void put_bits(RecordWriter *writer, uint64_t bits, int size)
{
    while (size-- > 0)
        putc_unlocked((int)(bits >> 8 * size & 0xff), writer->file);
}

static void put_heading(RecordWriter *writer, const char *name, int64_t count, const char *type)
{
    put_bits(writer, HEADER_SIZE, MARKER_SIZE);
    fprintf(writer->file, "%-*s", WORD_SIZE, name);
    put_bits(writer, narrow(count, name), 4);
    fputs(type, writer->file);
    put_bits(writer, HEADER_SIZE, MARKER_SIZE);
}

static uint64_t bits_of(double value, RecordType type)
{
    union {
        float value;
        uint32_t bits;
    } narrow_number = {(float)clamp(value, -FLT_MAX, FLT_MAX)};
    union {
        double value;
        uint64_t bits;
    } wide_number = {value};
    if (type == RECORD_REAL || type == RECORD_DOUBLE)
        return type == RECORD_REAL ? narrow_number.bits : wide_number.bits;
    return (uint32_t)(type == RECORD_FLAG ? -(value != 0) : (int32_t)value);
}

void records_put(RecordWriter *writer, const char *name, RecordType type, const double *values,
                 int64_t count)
{
    static const char *const type_names[] = {"INTE", "REAL", "DOUB", "LOGI", "MESS"};
    int size = type == RECORD_DOUBLE ? 8 : 4;
    put_heading(writer, name, count, type_names[type]);
    for (int64_t first = 0; first < count; first += MOST_NUMBERS) {
        int64_t items = fewer(count - first, MOST_NUMBERS);
        put_bits(writer, items * size, MARKER_SIZE);
        for (int64_t i = first; i < first + items; i++)
            put_bits(writer, bits_of(values[i], type), size);
        put_bits(writer, items * size, MARKER_SIZE);
    }
}

void records_put_labels(RecordWriter *writer, const char *name, const Label *labels, int count)
{
    int size = WORD_SIZE;
    for (int i = 0; i < count; i++)
        if ((int)strlen(labels[i].text) > size)
            size = (int)strlen(labels[i].text);
    char type[16];
    snprintf(type, sizeof type, "C%03d", size);
    put_heading(writer, name, count, size == WORD_SIZE ? "CHAR" : type);
    for (int first = 0; first < count; first += MOST_LABELS) {
        int64_t items = fewer(count - first, MOST_LABELS);
        put_bits(writer, items * size, MARKER_SIZE);
        for (int i = first; i < first + items; i++)
            fprintf(writer->file, "%-*s", size, labels[i].text);
        put_bits(writer, items * size, MARKER_SIZE);
    }
}
