/* An all-to-all exchange whose sizes are not known beforehand: each rank posts records of one
 * size to any ranks, and one collective call delivers them all. */
#ifndef BASE_MAIL_H
#define BASE_MAIL_H

#include <stddef.h>
#include <stdint.h>

typedef struct {
    size_t size; /* of a record */
    char **box;  /* per rank: the records posted to it */
    int64_t *count;
    int64_t *allocated;
} Mail;

/* Empty boxes for records of `size` bytes. */
Mail mail_create(size_t size);
void mail_free(Mail *mail);

/* Room for `count` more records to `rank`, valid until the next post. */
void *mail_post(Mail *mail, int rank, int64_t count);

/* Collective. Empties the boxes and returns what was posted to this rank, in a new array that is
 * ordered by sender and then by posting. */
void *mail_deliver(Mail *mail, int64_t *count);

#endif
