/* Unpacking xz, gzip, bzip2, zstd and zip files, which are recognised by their content. */
#ifndef INPUT_TEXT_UNPACK_H
#define INPUT_TEXT_UNPACK_H

#include <stdbool.h>

bool unpack_is_packed(const char *path);

/* Whether a zip archive holds a file of this name, in any of its folders. */
bool unpack_has_member(const char *path, const char *member);

/* Unpacks `member`, or for null the only file, into a new scratch file, whose path the caller gives
 * to scratch_release(). Messages call the packed file `name`. */
char *unpack(const char *path, const char *member, const char *name);

#endif
