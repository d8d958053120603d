/* Telling inputs apart by their names, and finding the states of a run. */
#ifndef IO_RUN_FOLDER_H
#define IO_RUN_FOLDER_H

#include "base/tool.h"
#include "io/input.h"

/* Whether a name ends in this extension, dot included, in any letter case; or in any, if the
 * extension is null. A null path has none. */
bool has_extension(const char *path, const char *extension);

bool is_folder(const char *path);

/* The paths, with each run folder replaced by its states in order. Fails for a folder without
 * states. Free the result with words_free(). */
Words states_at(Words paths);

/* The paths of a folder's files whose names fit a pattern of the shell, sorted; likewise. */
Words files_in(const char *folder, const char *pattern);

/* Opens a file, or the last state of a run's folder. */
Input *input_open_last(const char *path);

/* The time in a state's run that the option --from names, by a date or with a unit; 0 for null. */
double time_of_from(const Input *input, const char *from);

#endif
