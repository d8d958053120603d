/* Telling inputs apart by their names, and finding the states of a run. */
#ifndef IO_RUN_FOLDER_H
#define IO_RUN_FOLDER_H

#include <stdbool.h>

/* Whether a name ends in this extension, dot included, in any letter case; or in any, if the
 * extension is null. A null path has none. */
bool has_extension(const char *path, const char *extension);

bool is_folder(const char *path);

/* The paths of a run folder's states in order, or else the path itself, as a new array of new
 * strings. Fails for a folder without states. */
char **states_at(const char *path, int *count);
void states_free(char **paths, int count);

#endif
