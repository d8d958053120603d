/* Outputs that appear whole or not at all: each is written as a scratch file and then published.
 * A failure or a fatal signal removes the scratch files. */
#ifndef BASE_SCRATCH_H
#define BASE_SCRATCH_H

#include <stdbool.h>

/* Whether a path stands for standard input or output: null or "-". */
bool is_standard_stream(const char *path);

/* Creates an empty scratch file from which `target` can be published, and returns its name:
 * ".NAME.partial-XXXXXX" beside a file, or a name under TMPDIR for a stream or a device. */
char *scratch_create(const char *target);

/* Registers a scratch file that another rank has created, so that a failure on this rank removes
 * it too. Takes ownership of the name. */
void scratch_adopt(char *scratch);

/* Renames the scratch file to `target`, or copies it there if that is a stream. Frees the
 * name. */
void scratch_publish(char *scratch, const char *target);

/* Frees the name, and removes the file if asked to. */
void scratch_release(char *scratch, bool remove);

/* Copies all that can be read from one descriptor to another, and closes that one. Fails with the
 * name of either, also if it is -1. */
void copy_all(int from, const char *from_name, int to, const char *to_name);

/* Copies all that can be read from a descriptor into a new scratch file, and returns its name. */
char *scratch_spool(int descriptor, const char *name);

/* Removes a folder with all that it holds, as far as it can. Symbolic links are not followed. */
void remove_tree(const char *folder);

#endif
