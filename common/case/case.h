/* A case file, read and checked: the model, and the recipe for its fields. */
#ifndef CASE_CASE_H
#define CASE_CASE_H

#include "base/tool.h"
#include "case/region.h"
#include "model/model.h"
#include "rock/rock.h"

typedef struct {
    Model model;
    Layout layout;
    Rock rock; /* with units, porosity, saturation and at least KXX */
    double min_porosity;
    Region *regions;
    int region_count;
} Case;

/* Reads a case and its data files; null or "-" is standard input. Each setting has the form
 * "section.key=value". */
Case case_read(const char *path, Words settings);
void case_free(Case *setup);

/* Whether the rock or a region gives this property. */
bool case_has(const Case *setup, Property property);

#endif
