/* Files of earlier format versions are brought up to the present one as they are read. The file
 * itself stays as it is: what it lacks is made in a second one in memory, the input's patch. */
#ifndef IO_UPGRADE_H
#define IO_UPGRADE_H

#include "io/input.h"

/* Makes the patch of an input that has just been opened, if it needs one. */
void upgrade_input(Input *input);

/* The name under which the file itself has a variable, or null if it is not to be looked for. */
const char *upgrade_stored_name(const Input *input, const char *name);

/* The reverse: turns a stored name into the present one. Returns false if the patch replaces it. */
bool upgrade_rename(const Input *input, char name[NAME_SIZE]);

/* Optional variables that a case has gained since version 2, ended by a null. */
extern const char *const added_since_version_2[];

#endif
