/* Unpacking xz, gzip, bzip2, zstd and zip files in a thread. They are told by their content. */
#ifndef INPUT_TEXT_UNPACK_H
#define INPUT_TEXT_UNPACK_H

#include <stdbool.h>

typedef struct Unpacking Unpacking;

bool unpack_is_packed(const char *path);

/* Whether a zip archive holds a file of this name, in any of its folders. */
bool unpack_has_member(const char *path, const char *member);

/* Starts to unpack into the existing file `target`. A null member is an archive's only file.
 * The member's name is copied. */
Unpacking *unpack_start(const char *path, const char *member, const char *target);

/* Waits for the end and frees the unpacking. A failure is reported here, under `name`. */
void unpack_finish(Unpacking *unpacking, const char *name);

#endif
