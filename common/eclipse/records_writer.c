#include "eclipse/records.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <float.h>
#include <string.h>

static void put_bits(FILE *file, uint64_t bits, int size)
{
    while (size-- > 0)
        putc_unlocked((int)(bits >> 8 * size & 0xff), file);
}

static void put_heading(FILE *file, const char *name, int64_t count, const char *type)
{
    put_bits(file, HEADER_SIZE, MARKER_SIZE);
    fprintf(file, "%-*s", WORD_SIZE, name);
    put_bits(file, narrow(count, name), 4);
    fputs(type, file);
    put_bits(file, HEADER_SIZE, MARKER_SIZE);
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

void records_put(FILE *file, const char *name, RecordType type, const double *values, int64_t count)
{
    static const char *const type_names[] = {"INTE", "REAL", "DOUB", "LOGI", "MESS"};
    int size = type == RECORD_DOUBLE ? 8 : 4;
    put_heading(file, name, count, type_names[type]);
    for (int64_t first = 0; first < count; first += MOST_NUMBERS) {
        int64_t items = fewer(count - first, MOST_NUMBERS);
        put_bits(file, items * size, MARKER_SIZE);
        for (int64_t i = first; i < first + items; i++)
            put_bits(file, bits_of(values[i], type), size);
        put_bits(file, items * size, MARKER_SIZE);
    }
}

void records_put_labels(FILE *file, const char *name, const Label *labels, int count)
{
    int size = WORD_SIZE;
    for (int i = 0; i < count; i++)
        if ((int)strlen(labels[i].text) > size)
            size = (int)strlen(labels[i].text);
    char type[16];
    snprintf(type, sizeof type, "C%03d", size);
    put_heading(file, name, count, size == WORD_SIZE ? "CHAR" : type);
    for (int first = 0; first < count; first += MOST_LABELS) {
        int64_t items = fewer(count - first, MOST_LABELS);
        put_bits(file, items * size, MARKER_SIZE);
        for (int i = first; i < first + items; i++)
            fprintf(file, "%-*s", size, labels[i].text);
        put_bits(file, items * size, MARKER_SIZE);
    }
}
