#include "vtk/vtk_series.h"

#include "base/memory.h"
#include "base/stream.h"
#include "geometry/oil_thickness.h"
#include "geometry/path.h"
#include "io/run_folder.h"
#include "notation/escape.h"
#include "vtk/vtk_xml.h"

#include <stdlib.h>
#include <string.h>

const char *const vtk_extension[VTK_CELLS] = {".vtr", ".vtu", ".vtp", ".pvd"};

typedef struct {
    Stream stream; /* closed, and not yet published */
    VtkKind kind;
    double time;
    int number; /* of its input */
} DataSet;

typedef struct {
    const char *path;
    VtkKind kind;
    const VtkChoice *choice;
    bool *field_found;
    DataSet *sets;
    int64_t count, allocated;
} Job;

static void add_data_set(Job *job, VtkKind kind, const Input *input, const Model *model, int number)
{
    if (kind == VTK_CELLS)
        kind = geometry_has_pillars(input) ? VTK_HEXAHEDRA : VTK_BOXES;
    DataSet set = {.kind = kind, .time = model->time, .number = number};
    if (job->kind == VTK_SERIES) {
        int stem = (int)(strlen(job->path) - strlen(vtk_extension[VTK_SERIES]));
        char *path = format_text("%.*s-%04d%s", stem, job->path, number, vtk_extension[kind]);
        set.stream = stream_create(path);
        free(path);
    } else {
        set.stream = stream_create(job->path);
    }
    (kind == VTK_BOXES   ? vtk_write_boxes
     : kind == VTK_LINES ? vtk_write_lines
                         : vtk_write_hexahedra)(set.stream.file, input, model, job->choice);
    stream_close(&set.stream);
    job->sets = reserve(job->sets, &job->allocated, job->count + 1, sizeof set);
    job->sets[job->count++] = set;
}

/* A chosen field need not be in every file: the first state has no pressure. */
static void look_for_fields(Job *job, const Input *input, bool is_last)
{
    const Words *fields = &job->choice->fields;
    for (int f = 0; f < fields->count; f++) {
        char name[NAME_SIZE];
        for (int cursor = 0; cell_field_next(input, &cursor, name);)
            job->field_found[f] |= strcmp(name, fields->item[f]) == 0;
        job->field_found[f] |= !strcmp(fields->item[f], "velocity") && vtk_has_velocity(input);
        job->field_found[f] |= is_oil_thickness(input, fields->item[f]);
        if (is_last && !job->field_found[f])
            cell_field_expect(input, fields->item[f]);
    }
}

static void add_file(Job *job, const char *path, int number, bool is_last)
{
    Input *input = input_open(path);
    Model model = model_read(input);
    look_for_fields(job, input, is_last);
    if (job->kind != VTK_LINES)
        add_data_set(job, job->kind == VTK_SERIES ? VTK_CELLS : job->kind, input, &model, number);
    if (job->kind == VTK_LINES ||
        (job->kind == VTK_SERIES && (input_has(input, "line_reach") || paths_are_stored(input))))
        add_data_set(job, VTK_LINES, input, &model, number);
    model_free(&model);
    input_close(input);
}

static int by_time(const void *first, const void *second)
{
    const DataSet *a = first, *b = second;
    if (a->time != b->time)
        return a->time < b->time ? -1 : 1;
    return a->number != b->number ? a->number - b->number : (int)a->kind - (int)b->kind;
}

static Stream write_collection(Job *job)
{
    Stream stream = stream_create(job->path);
    qsort(job->sets, (size_t)job->count, sizeof(DataSet), by_time);
    vtk_begin_file(stream.file, "Collection");
    fputs("<Collection>\n", stream.file);
    int part = 0;
    for (const DataSet *set = job->sets; set < job->sets + job->count; set++) {
        const char *slash = strrchr(set->stream.target, '/');
        char *name = escape_xml(slash ? slash + 1 : set->stream.target);
        part = set > job->sets && set[-1].time == set->time ? part + 1 : 0;
        fprintf(stream.file, "<DataSet timestep=\"%.17g\" part=\"%d\" name=\"%s\" file=\"%s\"/>\n",
                set->time, part, set->kind == VTK_LINES ? "streamlines" : "cells", name);
        free(name);
    }
    vtk_end_file(stream.file, "Collection");
    stream_close(&stream);
    return stream;
}

static void check_name(const char *path)
{
    const char *name = strrchr(path, '/') ? strrchr(path, '/') + 1 : path;
    char *printable = escape_unprintable(name);
    if (strcmp(printable, name) != 0)
        fail("%s: XML cannot refer to this name, which is not printable UTF-8", path);
    free(printable);
}

void vtk_export(const char *path, VtkKind kind, const Words *inputs, const VtkChoice *choice)
{
    Job job = {path, kind, choice, .field_found = allocate(choice->fields.count, sizeof(bool))};
    job.sets = reserve(NULL, &job.allocated, inputs->count, sizeof(DataSet));
    if (kind == VTK_SERIES)
        check_name(path);
    Words states = states_at(*inputs);
    if (kind != VTK_SERIES && states.count > 1)
        fail_usage("several states make a series: give an output that ends in .pvd");
    for (int s = 0; s < states.count; s++)
        add_file(&job, states.item[s], s, s == states.count - 1);
    words_free(&states);
    Stream collection = kind == VTK_SERIES ? write_collection(&job) : (Stream){0};
    for (int64_t s = 0; s < job.count; s++)
        stream_publish(&job.sets[s].stream);
    if (kind == VTK_SERIES)
        stream_publish(&collection);
    free(job.sets);
    free(job.field_found);
}
