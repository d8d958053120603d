/* Reading and checking a case file. */
#ifndef INPUT_CASE_CASE_FILE_H
#define INPUT_CASE_CASE_FILE_H

#include "base/tool.h"
#include "input/case/case.h"

/* Reads a case and its data files; null or "-" is standard input. Each setting has the form
 * "section.key=value". */
Case case_read(const char *path, Words settings);

#endif
