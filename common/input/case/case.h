/* A case: the model, and the recipe for its fields. */
#ifndef INPUT_CASE_CASE_H
#define INPUT_CASE_CASE_H

#include "base/tool.h"
#include "input/case/region.h"
#include "input/rock/rock.h"
#include "model/model.h"

typedef struct {
    Model model;
    Layout layout;
    Rock rock; /* with units, porosity, saturation and at least KXX */
    double min_porosity;
    Input *factors;  /* on the permeability, or null */
    bool connate;    /* no saturation is given, so each rock type starts at its least */
    double pressure; /* of a compressible case at time 0, at this depth */
    double depth;
    double *concentration; /* as in a region */
    Region *regions;
    int region_count;
} Case;

void case_free(Case *setup);

/* Whether the rock or a region gives this property. */
bool case_has(const Case *setup, Property property);

/* Writes the state at time 0, in memory that does not grow with the number of cells.
 * Notes tell of dead cells, and of wells and regions that they affect. */
void mesh_write(Output *output, const Case *setup);

/* Reads a case and its data files; null or "-" is standard input. Each setting has the form
 * "section.key=value". */
Case case_read(const char *path, Words settings);

#endif
