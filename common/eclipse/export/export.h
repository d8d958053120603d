/* States as the result files of an Eclipse run, for ResInsight and for scripts. */
#ifndef ECLIPSE_EXPORT_EXPORT_H
#define ECLIPSE_EXPORT_EXPORT_H

#include "base/tool.h"

/* Writes STEM.EGRID, .INIT, .UNRST, .SMSPEC and .UNSMRY from run folders or states, whose times
 * must rise. */
void eclipse_export(const char *stem, Words inputs);

#endif
