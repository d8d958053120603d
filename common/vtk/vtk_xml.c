#include "vtk/vtk_xml.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "notation/escape.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static const struct {
    const char *name;
    size_t size;
} types[] = {[VTK_FLOAT64] = {"Float64", sizeof(double)},
             [VTK_UINT8] = {"UInt8", 1},
             [VTK_INT32] = {"Int32", sizeof(int32_t)},
             [VTK_INT64] = {"Int64", sizeof(int64_t)},
             [VTK_STRING] = {"String", 1}};

void vtk_begin_file(FILE *file, const char *type)
{
    const uint16_t one = 1;
    fprintf(file,
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
            "<VTKFile type=\"%s\" version=\"1.0\" byte_order=\"%s\" header_type=\"UInt64\">\n",
            type, *(const unsigned char *)&one ? "LittleEndian" : "BigEndian");
}

void vtk_end_file(FILE *file, const char *type)
{
    fprintf(file, "</%s>\n</VTKFile>\n", type);
}

/* Every three bytes become four letters. Only an array's last group may be short. */
static void encode_held(VtkArray *array)
{
    static const char letters[] =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/=";
    const unsigned padding = 64;
    char encoded[sizeof array->held / 3 * 4], *next = encoded;
    for (size_t i = 0; i < array->held_count; i += 3) {
        size_t present = array->held_count - i;
        unsigned group = 0;
        for (size_t byte = 0; byte < 3; byte++)
            group = group << 8 | (byte < present ? array->held[i + byte] : 0);
        for (size_t letter = 0; letter < 4; letter++)
            *next++ = letters[letter <= present ? group >> (18 - 6 * letter) & 0x3f : padding];
    }
    fwrite(encoded, 1, (size_t)(next - encoded), array->file);
    array->held_count = 0;
}

static void add_bytes(VtkArray *array, const void *bytes, size_t count)
{
    for (size_t done = 0, part; done < count; done += part) {
        part = (size_t)fewer((int64_t)(count - done),
                             (int64_t)(sizeof array->held - array->held_count));
        memcpy(array->held + array->held_count, (const char *)bytes + done, part);
        array->held_count += part;
        if (array->held_count == sizeof array->held)
            encode_held(array);
    }
}

static void begin(VtkArray *array, const char *name, int components, int64_t tuples, uint64_t bytes)
{
    char *escaped = escape_xml(name);
    fprintf(array->file,
            "<DataArray type=\"%s\" Name=\"%s\" NumberOfComponents=\"%d\" "
            "NumberOfTuples=\"%" PRId64 "\" format=\"binary\">\n",
            types[array->type].name, escaped, components, tuples);
    free(escaped);
    add_bytes(array, &bytes, sizeof bytes);
}

void vtk_begin_array(VtkArray *array, FILE *file, const char *name, VtkType type, int components,
                     int64_t tuples)
{
    *array = (VtkArray){.file = file, .type = type};
    begin(array, name, components, tuples, (uint64_t)(tuples * components) * types[type].size);
}

void vtk_add(VtkArray *array, const void *values, int64_t count)
{
    add_bytes(array, values, (size_t)count * types[array->type].size);
}

void vtk_end_array(VtkArray *array)
{
    encode_held(array);
    fputs("\n</DataArray>\n", array->file);
}

void vtk_numbers(FILE *file, const char *name, const double *values, int components, int64_t tuples)
{
    VtkArray array;
    vtk_begin_array(&array, file, name, VTK_FLOAT64, components, tuples);
    vtk_add(&array, values, components * tuples);
    vtk_end_array(&array);
}

void vtk_texts(FILE *file, const char *name, const char *const *texts, int count)
{
    char **clean = allocate(count, sizeof *clean);
    uint64_t bytes = 0;
    for (int i = 0; i < count; i++) {
        clean[i] = escape_unprintable(texts[i]);
        bytes += strlen(clean[i]) + 1;
    }
    VtkArray array = {.file = file, .type = VTK_STRING};
    begin(&array, name, 1, count, bytes);
    for (int i = 0; i < count; i++) {
        add_bytes(&array, clean[i], strlen(clean[i]) + 1);
        free(clean[i]);
    }
    vtk_end_array(&array);
    free(clean);
}
