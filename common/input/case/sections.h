/* The readers of a case file's sections, in the order in which case_read() calls them. */
#ifndef INPUT_CASE_SECTIONS_H
#define INPUT_CASE_SECTIONS_H

#include "input/case/case.h"
#include "input/text/csv.h"
#include "input/text/data_file.h"
#include "input/text/value.h"
#include "model/chokes.h"

/* Every section and key, with its quantity and range. */
const SectionKind *case_sections(void);

void read_grid(const Ini *ini, Case *setup);
bool read_water_alone(const Ini *ini, Fluid *fluid); /* if it is, the next two are not called */
void read_fluid(const Ini *ini, Fluid *fluid);
void read_curves(const Ini *ini, Model *model);
void read_boundaries(const Ini *ini, Model *model);
void read_wells(const Ini *ini, Case *setup);
void read_groups(const Ini *ini, Model *model);

/* The group that a section's key `group` names, or else the field. */
int group_named_in(const Section *section, const Model *model);
void read_tracers(const Ini *ini, Case *setup);

/* Those that a section gives, in a new array with NaN for the other tracers; or null. */
double *read_concentrations(const Section *section, const Model *model);
void read_regions(const Ini *ini, Case *setup);
void read_rock(const Ini *ini, Case *setup);
void read_compressibility(const Ini *ini, Case *setup);

/* What turns the numbers of a head into a pressure, and those of a conductivity into a
 * permeability. It is 1 for any other entry. */
double hydraulic_factor(const Entry *entry, const Fluid *fluid);

/* The entry of `key` or of its hydraulic twin, such as "pressure" and "head"; or null. */
const Entry *find_either(const Section *section, const char *key, const char *twin);

/* The compressibility of the pores, 1/Pa, that gives the rock this specific storage. */
double storage_compressibility(const Ini *ini, const Entry *storage, const Case *setup);

Prices read_prices(const Ini *ini);

/* The netCDF file with the factors on the permeability of a grid of this size, or null. */
Input *open_factor_file(const Ini *ini, const int cells[AXES]);

/* If [observed] names a table, that replaces the model's observations. The model needs its wells
 * and its end time. `start` is the date of time 0, or NaN. */
void read_observations(const Ini *ini, Model *model, double start);

/* Applies the table that [chokes] names, if any, to a model that has its wells and its times. Its
 * rows are returned in a new array. */
Chokes read_chokes(const Ini *ini, Model *model);
Choke choke_in_row(const CsvTable *csv, int64_t row, const Model *model);

/* From [method] and [time]. The numbers that they lack have yet to be resolved. */
Method read_method(const Ini *ini, bool full_tensor);

/* The number of a region's rock type, which joins the model's if it is new; -1 if the region has no
 * key of the curves. */
int read_rock_type(const Ini *ini, const Section *region, Model *model);

/* The time between steps or reports, of which there may not be too many until `end`. */
double read_interval(const Entry *entry, double end);

/* Opens the file that an entry names: beside the case, or else in the folder $SPE10. */
DataFile *open_data_file(const Ini *ini, const Entry *entry);

/* Reads "k", "xx yy zz" or "xx yy zz xy xz yz", and checks that the tensor is definite. The
 * result is a permeability. */
void read_tensor(const Entry *entry, const Fluid *fluid, double k[TENSOR]);

/* Reads a section's ranges x, y and z; a missing one is unbounded. */
void read_ranges(const Section *section, double range[AXES][2]);

#endif
