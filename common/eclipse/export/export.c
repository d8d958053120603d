#include "eclipse/export/export.h"

#include "base/memory.h"
#include "base/stream.h"
#include "eclipse/export/report.h"
#include "io/run_folder.h"

#include <stdlib.h>
#include <string.h>

enum { EGRID, INIT, UNRST, SMSPEC, UNSMRY, FILES };

/* What all the states must share. */
typedef struct {
    int64_t n[AXES], active;
} CaseSize;

typedef struct {
    Stream stream[FILES];
    Vectors *vectors;
    CaseSize size;
    int states, number;
    double time;
} Export;

/* Closes the state. */
static void add_state(Export *export, ExportedState report, bool alone)
{
    const Model *model = &report.model;
    const int *n = model->grid.n;
    CaseSize size = {{n[X], n[Y], n[Z]}, report.active};
    if (export->states++ == 0) {
        export->size = size;
        put_grid(export->stream[EGRID].file, export->stream[INIT].file, &report);
    } else if (memcmp(&size, &export->size, sizeof size) != 0) {
        fail("%s: has another grid than the first state", report.input->name);
    } else if (model->time <= export->time) {
        fail("%s: is no later than the state before it", report.input->name);
    }
    export->time = model->time;
    report.number = export->number += model->time > 0;
    put_restart(export->stream[UNRST].file, &report);
    if (report.number > 0 || alone) /* readers want at least one row */
        put_summary_values(export->stream[UNSMRY].file, &report, export->vectors);
    report_close(&report);
}

void eclipse_export(const char *stem, Words inputs)
{
    static const char *const suffix[FILES] = {".EGRID", ".INIT", ".UNRST", ".SMSPEC", ".UNSMRY"};
    Export export = {0};
    for (int f = 0; f < FILES; f++) {
        char *path = format_text("%s%s", stem, suffix[f]);
        export.stream[f] = stream_create(path);
        free(path);
    }
    Words states = states_at(inputs);
    ExportedState last = report_open(states.item[states.count - 1]);
    export.vectors = put_summary_names(export.stream[SMSPEC].file, &last);
    for (int i = 0; i < states.count - 1; i++)
        add_state(&export, report_open(states.item[i]), false);
    add_state(&export, last, states.count == 1);
    summary_names_free(export.vectors);
    words_free(&states);
    for (int f = 0; f < FILES; f++) {
        stream_close(&export.stream[f]);
        stream_publish(&export.stream[f]);
    }
}
