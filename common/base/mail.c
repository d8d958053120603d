#include "base/mail.h"

#include "base/memory.h"
#include "base/team.h"

#include <stdlib.h>
#include <string.h>

Mail mail_create(size_t size)
{
    return (Mail){.size = size,
                  .box = allocate(team_size(), sizeof(char *)),
                  .count = allocate(team_size(), sizeof(int64_t)),
                  .allocated = allocate(team_size(), sizeof(int64_t))};
}

void mail_free(Mail *mail)
{
    for (int r = 0; r < team_size(); r++)
        free(mail->box[r]);
    free(mail->box);
    free(mail->count);
    free(mail->allocated);
}

void *mail_post(Mail *mail, int rank, int64_t count)
{
    int64_t first = mail->count[rank];
    mail->count[rank] += count;
    mail->box[rank] =
        reserve(mail->box[rank], &mail->allocated[rank], mail->count[rank], mail->size);
    return mail->box[rank] + (size_t)first * mail->size;
}

void *mail_deliver(Mail *mail, int64_t *count)
{
    int64_t *received = allocate(team_size(), sizeof *received);
    team_swap_counts(mail->count, received);
    int64_t posted = 0;
    *count = 0;
    for (int r = 0; r < team_size(); r++) {
        posted += mail->count[r];
        *count += received[r];
    }
    char *bag = allocate(posted, mail->size);
    char *next = bag;
    for (int r = 0; r < team_size(); r++)
        if (mail->count[r] > 0) {
            memcpy(next, mail->box[r], (size_t)mail->count[r] * mail->size);
            next += (size_t)mail->count[r] * mail->size;
        }
    void *delivered = allocate(*count, mail->size);
    team_swap(bag, mail->count, delivered, received, mail->size);
    memset(mail->count, 0, (size_t)team_size() * sizeof *mail->count);
    free(bag);
    free(received);
    return delivered;
}
