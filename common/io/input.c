#include "io/input.h"

#include "base/memory.h"
#include "base/scratch.h"
#include "base/stopwatch.h"
#include "base/units.h"
#include "io/encoding.h"
#include "io/upgrade.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <math.h>
#include <netcdf.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

/* A variable of the catalogue as the file has it. */
typedef struct {
    const Variable *variable;
    int file, id, rank;
    nc_type type;
    char dimension[MOST_DIMENSIONS][NAME_SIZE];
    int64_t length[MOST_DIMENSIONS];
    Encoding encoding;
} Found;

void input_check(const Input *input, int status, const char *what)
{
    if (status != NC_NOERR)
        fail("%s: cannot read %s: %s", input->name, what, nc_strerror(status));
}

/* HDF5 locks a file while it writes, and such a file may look damaged although it is not. */
static void expect_no_writer(const Input *input, const char *path)
{
    int descriptor = open(path, O_RDONLY);
    if (descriptor < 0)
        return;
    if (flock(descriptor, LOCK_SH | LOCK_NB) != 0 && errno == EWOULDBLOCK)
        fail("%s: another program holds it open for writing; close it there first", input->name);
    close(descriptor);
}

/* An Eclipse file starts with the length of a header, or as text with a name in quotes. */
static const char *eclipse_hint(const char *path)
{
    char start[11];
    FILE *file = fopen(path, "rb");
    bool whole = file && fread(start, sizeof start, 1, file) == 1;
    if (file)
        fclose(file);
    if (whole && memcmp(start, "\0\0\0\20", 4) == 0)
        return " but a binary Eclipse file; for the summary, give the run's .SMSPEC";
    if (whole && start[1] == '\'' && start[10] == '\'')
        return " but a formatted Eclipse file; give the .SMSPEC of a run without FMTOUT";
    return "";
}

static void open_file(Input *input, const char *path)
{
    struct stat status;
    /* An absolute name keeps the library from taking the name for a URL. */
    char *absolute = realpath(path, NULL);
    if (!absolute || stat(absolute, &status) != 0)
        fail("%s: cannot open: %s", input->name, strerror(errno));
    /* The library turns a backslash into a slash, so such a file is named by a descriptor. */
    if (strchr(absolute, '\\')) {
        input->descriptor = open(absolute, O_RDONLY | O_CLOEXEC);
        free(absolute);
        absolute = format_text("/proc/self/fd/%d", input->descriptor);
    }
    int result = nc_open(absolute, NC_NOWRITE, &input->id);
    bool cut_short = result == NC_NOERR && classic_least_size(input->id) > (double)status.st_size;
    if (result != NC_NOERR || cut_short)
        expect_no_writer(input, path);
    if (status.st_size == 0)
        fail("%s: is empty, where a netCDF file was expected", input->name);
    if (result == NC_ENOTNC)
        fail("%s: is not a netCDF file%s", input->name, eclipse_hint(path));
    if (result != NC_NOERR)
        fail("%s: is truncated or damaged: %s", input->name, nc_strerror(result));
    if (cut_short)
        fail("%s: is truncated", input->name);
    free(absolute);
}

/* A file without a version is a user's own, such as a rock file, and is read as it is. */
static int version_of(const Input *input)
{
    if (!input_has_setting(input, "format_version"))
        return FORMAT_VERSION;
    double version = input_setting(input, "format_version", 1, INFINITY);
    if (version > FORMAT_VERSION || version != floor(version))
        fail("%s: has format version %g, and this release reads versions 1 to %d", input->name,
             version, FORMAT_VERSION);
    return (int)version;
}

Input *input_open(const char *path)
{
    const char *phase = stopwatch_switch("files");
    bool standard = is_standard_stream(path);
    Input *input = allocate(1, sizeof *input);
    input->descriptor = -1;
    input->name = format_text("%s", standard ? "standard input" : path);
    int descriptor = standard ? STDIN_FILENO : open(path, O_RDONLY);
    struct stat status;
    if (descriptor < 0 || fstat(descriptor, &status) != 0)
        fail("%s: cannot open: %s", input->name, strerror(errno));
    if (S_ISDIR(status.st_mode))
        fail("%s: is a folder, not a file", input->name);
    if (standard || !S_ISREG(status.st_mode)) {
        char *copy = scratch_spool(descriptor, input->name);
        open_file(input, copy);
        scratch_release(copy, true);
    } else {
        open_file(input, path);
    }
    if (!standard)
        close(descriptor);
    input->patch = input->id;
    input->version = version_of(input);
    upgrade_input(input);
    stopwatch_switch(phase);
    return input;
}

void input_close(Input *input)
{
    const char *phase = stopwatch_switch("files");
    nc_close(input->id);
    if (input->patch != input->id)
        nc_close(input->patch);
    if (input->descriptor >= 0)
        close(input->descriptor);
    free(input->name);
    free(input);
    stopwatch_switch(phase);
}

bool input_find(const Input *input, const char *variable, Stored *stored)
{
    snprintf(stored->name, sizeof stored->name, "%s", variable);
    stored->file = input->patch;
    if (input->patch != input->id && nc_inq_varid(stored->file, variable, &stored->id) == NC_NOERR)
        return true;
    const char *own_name = upgrade_stored_name(input, variable);
    stored->file = input->id;
    return own_name && nc_inq_varid(stored->file, own_name, &stored->id) == NC_NOERR;
}

bool input_next(const Input *input, int *cursor, Stored *stored)
{
    int own, added = 0;
    input_check(input, nc_inq_nvars(input->id, &own), "the variables");
    if (input->patch != input->id)
        input_check(input, nc_inq_nvars(input->patch, &added), "the variables");
    while (*cursor < own + added) {
        int v = (*cursor)++;
        *stored = v < own ? (Stored){input->id, v, ""} : (Stored){input->patch, v - own, ""};
        input_check(input, nc_inq_varname(stored->file, stored->id, stored->name), "the variables");
        if (v >= own || upgrade_rename(input, stored->name))
            return true;
    }
    return false;
}

bool input_has(const Input *input, const char *variable)
{
    return input_find(input, variable, &(Stored){0});
}

int64_t input_length(const Input *input, const char *dimension)
{
    int file = nc_inq_dimid(input->id, dimension, NULL) == NC_NOERR ? input->id : input->patch, id;
    size_t length = 0;
    if (nc_inq_dimid(file, dimension, &id) == NC_NOERR)
        input_check(input, nc_inq_dimlen(file, id, &length), dimension);
    return (int64_t)length;
}

void input_expect_length(const Input *input, const char *dimension, int64_t length)
{
    if (input_length(input, dimension) != length)
        fail("%s: dimension '%s' has length %" PRId64 ", but should have %" PRId64, input->name,
             dimension, input_length(input, dimension), length);
}

static Encoding encoding_of(const Input *input, const Stored *stored)
{
    Encoding encoding;
    input_check(input, encoding_read(stored->file, stored->id, &encoding), stored->name);
    return encoding;
}

static Found find(const Input *input, const char *name)
{
    Found found = {.variable = catalogue_get(name)};
    Stored stored;
    if (!input_find(input, name, &stored)) {
        const char *makers[] = {"sf-mesh", "sf-pressure", "sf-bdm", "sf-trace", "sf-diagnose"};
        fail("%s: has no variable '%s', which comes from %s", input->name, name,
             makers[found.variable->level]);
    }
    found.file = stored.file;
    found.id = stored.id;
    int ids[NC_MAX_VAR_DIMS];
    input_check(input, nc_inq_var(found.file, found.id, NULL, &found.type, &found.rank, ids, NULL),
                name);
    char listed[(MOST_DIMENSIONS + 1) * NAME_SIZE] = "";
    char *next = listed;
    int named = found.rank - (found.variable->storage == AS_NAMES && found.type == NC_CHAR);
    for (int d = 0; d < found.rank && d < MOST_DIMENSIONS; d++) {
        size_t length;
        input_check(input, nc_inq_dim(found.file, ids[d], found.dimension[d], &length), name);
        found.length[d] = (int64_t)length;
        if (d < named)
            next = stpcpy(stpcpy(next, d ? " " : ""), found.dimension[d]);
    }
    if (found.rank > MOST_DIMENSIONS || strcmp(listed, found.variable->dimensions) != 0)
        fail("%s: '%s' has the dimensions (%s%s), but should have (%s), in that order", input->name,
             name, listed, found.rank > MOST_DIMENSIONS ? " ..." : "", found.variable->dimensions);
    char *units = input_text(input, name, "units");
    if (units && *units && !units_agree(units, found.variable->units))
        fail("%s: '%s' has the units '%s', but should have '%s'", input->name, name, units,
             found.variable->units);
    free(units);
    found.encoding = encoding_of(input, &stored);
    return found;
}

/* What a number that is stored as it is must keep to. */
typedef struct {
    double fill, least, most;
} Rules;

static inline bool is_wrong(const Rules *rules, double value)
{
    return !((value >= rules->least) & (value <= rules->most)) | (value == rules->fill);
}

/* The quick test of a block that needs no conversion. */
static bool all_fine(Rules rules, Storage storage, const void *values, int64_t count)
{
    double wrong = 0;
    if (storage == AS_DOUBLE)
        for (int64_t i = 0; i < count; i++)
            wrong = is_wrong(&rules, ((const double *)values)[i]) ? 1 : wrong;
    else if (storage == AS_FLOAT)
        for (int64_t i = 0; i < count; i++)
            wrong = is_wrong(&rules, ((const float *)values)[i]) ? 1 : wrong;
    else if (storage == AS_INT)
        for (int64_t i = 0; i < count; i++)
            wrong = is_wrong(&rules, ((const int *)values)[i]) ? 1 : wrong;
    return wrong == 0 && (storage == AS_DOUBLE || storage == AS_FLOAT || storage == AS_INT);
}

static _Noreturn void reject(const Input *input, const Found *found, const size_t *start,
                             const size_t *count, int64_t index, const char *cause)
{
    char *place = format_text("%s", "");
    for (int d = found->rank - 1; d >= 0; d--) {
        /* NOLINTNEXTLINE(clang-analyzer-core.DivideZero): a block with a value is not empty */
        size_t along = start[d] + (size_t)index % count[d];
        char *longer =
            format_text("%s%s %zu%s", d ? ", " : " at ", found->dimension[d], along + 1, place);
        free(place);
        place = longer;
        index /= (int64_t)count[d];
    }
    fail("%s: '%s'%s%s %s", input->name, found->variable->name, place,
         found->rank ? " (counting from 1)" : "", cause);
}

/* The careful way: through doubles, unencoding and checking each value. */
static void convert(const Input *input, const Found *found, const size_t *start,
                    const size_t *count, int64_t total, void *values)
{
    const double rounding = 1e-9; /* a fraction from someone's arithmetic may overshoot by this */
    const Encoding *encoding = &found->encoding;
    double least = found->variable->least, most = found->variable->most;
    Storage storage = found->variable->storage;
    double *stored = allocate(total, sizeof *stored);
    input_check(input, nc_get_vara_double(found->file, found->id, start, count, stored),
                found->variable->name);
    double slack = least == 0 && most == 1 && storage == AS_DOUBLE ? rounding : 0;
    for (int64_t i = 0; i < total; i++) {
        double value = encoding_value(encoding, stored[i]);
        if (isnan(stored[i]))
            reject(input, found, start, count, i, "is NaN, a missing value");
        if (isnan(value))
            reject(input, found, start, count, i,
                   "is a fill value or not in its valid range, so it is missing");
        if (value < least - slack || value > most + slack)
            reject(input, found, start, count, i,
                   format_text("is %.10g, outside the range %g to %g", value, least, most));
        if (storage != AS_DOUBLE && storage != AS_FLOAT && value != floor(value))
            reject(input, found, start, count, i, "is not a whole number");
        if (storage == AS_DOUBLE)
            ((double *)values)[i] = fmin(fmax(value, least), most);
        else if (storage == AS_FLOAT)
            ((float *)values)[i] = (float)value;
        else if (storage == AS_INT)
            ((int *)values)[i] = (int)value;
        else if (storage == AS_BYTE)
            ((int8_t *)values)[i] = (int8_t)value;
        else if (storage == AS_SHORT)
            ((int16_t *)values)[i] = (int16_t)value;
        else
            ((int64_t *)values)[i] = (int64_t)value;
    }
    free(stored);
}

static void read_block(const Input *input, const Found *found, const int64_t *start,
                       const int64_t *count, void *values)
{
    size_t from[MOST_DIMENSIONS] = {0}, extent[MOST_DIMENSIONS] = {0};
    int64_t total = 1;
    for (int d = 0; d < found->rank; d++) {
        if (start[d] + count[d] > found->length[d])
            fail("%s: dimension '%s' of '%s' is too short", input->name, found->dimension[d],
                 found->variable->name);
        from[d] = (size_t)start[d];
        extent[d] = (size_t)count[d];
        total *= count[d];
    }
    if (total == 0)
        return;
    const char *phase = stopwatch_switch("files");
    const Encoding *encoding = &found->encoding;
    Rules rules = {encoding->missing[0], fmax(found->variable->least, encoding->valid[0]),
                   fmin(found->variable->most, encoding->valid[1])};
    Storage storage = found->variable->storage;
    bool plain = found->type == storage_type(storage) && encoding_is_plain(encoding);
    if (plain)
        input_check(input, nc_get_vara(found->file, found->id, from, extent, values),
                    found->variable->name);
    if (!plain || !all_fine(rules, storage, values, total))
        convert(input, found, from, extent, total, values);
    stopwatch_switch(phase);
}

void input_block(const Input *input, const char *variable, const int64_t *start,
                 const int64_t *count, void *values)
{
    Found found = find(input, variable);
    read_block(input, &found, start, count, values);
}

void input_foreign_block(const Input *input, const char *variable, int rank, const int64_t *start,
                         const int64_t *count, double *values)
{
    Stored stored;
    size_t from[MOST_DIMENSIONS] = {0}, extent[MOST_DIMENSIONS] = {0}, total = 1;
    for (int d = 0; d < rank; d++) {
        from[d] = (size_t)start[d];
        total *= extent[d] = (size_t)count[d];
    }
    input_check(input, input_find(input, variable, &stored) ? NC_NOERR : NC_ENOTVAR, variable);
    input_check(input, nc_get_vara_double(stored.file, stored.id, from, extent, values), variable);
    Encoding encoding = encoding_of(input, &stored);
    for (size_t i = 0; i < total; i++)
        values[i] = encoding_value(&encoding, values[i]);
}

void input_read(const Input *input, const char *variable, int64_t count, void *values)
{
    const int64_t origin[MOST_DIMENSIONS] = {0};
    Found found = find(input, variable);
    double total = 1;
    for (int d = 0; d < found.rank; d++)
        total *= (double)found.length[d];
    if (total != (double)count)
        fail("%s: '%s' holds %.0f values, but should hold %" PRId64, input->name, variable, total,
             count);
    read_block(input, &found, origin, found.length, values);
}

void *input_array(const Input *input, const char *variable, int64_t count)
{
    void *values = allocate(count, storage_size(catalogue_get(variable)->storage));
    if (count > 0)
        input_read(input, variable, count, values);
    return values;
}

double input_scalar(const Input *input, const char *variable)
{
    union {
        double real;
        int whole;
    } value = {0};
    input_read(input, variable, 1, &value);
    return catalogue_get(variable)->storage == AS_INT ? value.whole : value.real;
}

char **input_names(const Input *input, const char *variable, int count)
{
    char **names = allocate(count, sizeof *names);
    if (count == 0)
        return names;
    Found found = find(input, variable);
    input_expect_length(input, found.dimension[0], count);
    if (found.type == NC_CHAR) {
        int width = narrow(found.length[1], "letters in a name");
        char *letters = allocate((int64_t)count * width + 1, 1);
        input_check(input, nc_get_var_text(found.file, found.id, letters), variable);
        for (int i = 0; i < count; i++)
            names[i] = format_text("%.*s", width, letters + (int64_t)i * width);
        free(letters);
    } else {
        char **texts = allocate(count, sizeof *texts);
        input_check(input, nc_get_var_string(found.file, found.id, texts), variable);
        for (int i = 0; i < count; i++)
            names[i] = format_text("%s", texts[i] ? texts[i] : "");
        nc_free_string((size_t)count, texts);
        free(texts);
    }
    return names;
}

char *input_text(const Input *input, const char *variable, const char *attribute)
{
    Stored owner = {input->id, NC_GLOBAL, ""};
    nc_type type;
    size_t length;
    if ((variable && !input_find(input, variable, &owner)) ||
        nc_inq_att(owner.file, owner.id, attribute, &type, &length) != NC_NOERR)
        return NULL;
    char *text = NULL;
    if (type == NC_CHAR) {
        text = allocate((int64_t)length + 1, 1);
        input_check(input, nc_get_att_text(owner.file, owner.id, attribute, text), attribute);
    } else if (type == NC_STRING && length == 1) {
        char *stored;
        input_check(input, nc_get_att_string(owner.file, owner.id, attribute, &stored), attribute);
        text = format_text("%s", stored ? stored : "");
        nc_free_string(1, &stored);
    }
    return text;
}

bool input_has_setting(const Input *input, const char *attribute)
{
    return nc_inq_attid(input->id, NC_GLOBAL, attribute, NULL) == NC_NOERR ||
           nc_inq_attid(input->patch, NC_GLOBAL, attribute, NULL) == NC_NOERR;
}

double input_setting(const Input *input, const char *attribute, double least, double most)
{
    double value = NAN;
    if (attribute_numbers(input->id, NC_GLOBAL, attribute, 1, &value) == 0)
        attribute_numbers(input->patch, NC_GLOBAL, attribute, 1, &value);
    if (isnan(value))
        fail("%s: has no numeric attribute '%s', which every state has", input->name, attribute);
    if (value < least || value > most)
        fail("%s: attribute '%s' is %g, outside the range %g to %g", input->name, attribute, value,
             least, most);
    return value;
}

int input_choice(const Input *input, const char *attribute, const char *const *choices)
{
    char *text = input_text(input, NULL, attribute);
    if (!text)
        fail("%s: has no text attribute '%s', which every state has", input->name, attribute);
    for (int i = 0; choices[i]; i++)
        if (strcmp(text, choices[i]) == 0) {
            free(text);
            return i;
        }
    fail("%s: attribute '%s' has the unknown value '%s'", input->name, attribute, text);
}
