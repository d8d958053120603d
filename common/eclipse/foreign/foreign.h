/* The flow of another simulator's run, from its deck and its result files. */
#ifndef ECLIPSE_FOREIGN_FOREIGN_H
#define ECLIPSE_FOREIGN_FOREIGN_H

#include "base/tool.h"

/* Writes the number and the date of each report as CSV. */
void foreign_list(const char *results, const char *output);

/* Writes a velocity file for each of the times or dates. For several, `output` must be a folder,
 * which gets state-NNNN.nc by the reports' numbers. The settings are those of --set. */
void foreign_import(const char *deck, const char *results, Words times, Words settings,
                    const char *output);

#endif
