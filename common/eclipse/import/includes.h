/* Faults of a deck's files that the library would not name, or not survive. */
#ifndef ECLIPSE_IMPORT_INCLUDES_H
#define ECLIPSE_IMPORT_INCLUDES_H

/* Follows the INCLUDEs, and fails at a file that includes itself or is not plain text. Any that
 * cannot be found is left to the library. */
void check_includes(const char *deck);

#endif
