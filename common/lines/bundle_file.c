/* Writing a bundle. The file's segments are filled a window at a time: in each round every rank
 * collects one window from the pieces' owners, so no rank ever holds more than that. */
#include "lines/bundle.h"

#include "base/mail.h"
#include "base/memory.h"
#include "base/numbers.h"
#include "base/team.h"

#include <stdlib.h>
#include <string.h>

enum { WINDOW = 1 << 18 };

_Static_assert(sizeof(float) == sizeof(int), "the mail carries both");

/* Writes the lines' own variables, and returns where position 0 of each lies among the segments. */
static int64_t *write_lines(Output *output, const Bundle *bundle, int64_t segments)
{
    int64_t count = bundle->line_count, start = team_before(count), next = team_before(segments);
    int64_t *first = allocate(count, sizeof *first);
    double *rate = allocate(count, sizeof *rate);
    int *whole = allocate(3 * count, sizeof *whole);
    for (int64_t i = 0; i < count; i++) {
        const Line *line = &bundle->lines[i];
        first[i] = next;
        next += line->backward + line->forward;
        rate[i] = line->rate;
        whole[i] = line->end[INLET];
        whole[count + i] = line->end[OUTLET];
        whole[2 * count + i] = line->backward - (line->forward == 0);
    }
    output_block(output, "line_first", &start, &count, first);
    output_block(output, "line_rate", &start, &count, rate);
    output_block(output, "line_inlet", &start, &count, whole);
    output_block(output, "line_outlet", &start, &count, whole + count);
    output_block(output, "line_seed", &start, &count, whole + 2 * count);
    for (int64_t i = 0; i < count; i++)
        first[i] += bundle->lines[i].backward;
    free(whole);
    free(rate);
    return first;
}

/* Posts what a piece has in [from, to): for each window an offset, a count, cells and times. */
static void post_piece(Mail *mail, const Piece *piece, int64_t first, int64_t from, int64_t to,
                       const int *global)
{
    int64_t stop = fewer(first + piece->count, to);
    for (int64_t at = first > from ? first : from; at < stop;) {
        int offset = (int)(at % WINDOW), count = (int)fewer(stop - at, WINDOW - offset);
        int *words = mail_post(mail, (int)((at - from) / WINDOW), 2 + 2 * (int64_t)count);
        *words++ = offset;
        *words++ = count;
        for (int i = 0; i < count; i++)
            words[i] = global[piece->cell[at - first + i]];
        memcpy(words + count, piece->time + (at - first), count * sizeof(float));
        at += count;
    }
}

static void write_segments(Output *output, const Bundle *bundle, const int64_t *origin,
                           int64_t total)
{
    const Domain *domain = bundle->flow->domain;
    int *global = allocate(domain->size, sizeof *global);
    for (Walk w = walk_cells(domain); walk_next(&w);)
        global[w.cell] = (int)grid_index(domain->grid, w.at);
    int *cells = allocate(WINDOW, sizeof *cells);
    float *times = allocate(WINDOW, sizeof *times);
    Mail mail = mail_create(sizeof(int));
    int64_t p = 0, round = (int64_t)WINDOW * team_size();
    for (int64_t from = 0; from < total; from += round) {
        for (; p < bundle->piece_count; p++) {
            const Piece *piece = &bundle->pieces[p];
            post_piece(&mail, piece, origin[p] + piece->position, from, from + round, global);
            if (origin[p] + piece->position + piece->count > from + round)
                break;
        }
        int64_t length;
        int *words = mail_deliver(&mail, &length);
        for (const int *word = words; word < words + length; word += 2 + 2 * word[1]) {
            memcpy(cells + word[0], word + 2, word[1] * sizeof *cells);
            memcpy(times + word[0], word + 2 + word[1], word[1] * sizeof *times);
        }
        free(words);
        int64_t start = fewer(from + (int64_t)WINDOW * team_rank(), total);
        int64_t count = fewer(WINDOW, total - start);
        output_block(output, "segment_cell", &start, &count, cells);
        output_block(output, "segment_time", &start, &count, times);
    }
    mail_free(&mail);
    free(times);
    free(cells);
    free(global);
}

void bundle_write(Output *output, const Bundle *bundle)
{
    const char *variables[] = {"line_first", "line_rate",    "line_inlet",  "line_outlet",
                               "line_seed",  "segment_cell", "segment_time"};
    int64_t segments = 0;
    for (int64_t i = 0; i < bundle->line_count; i++)
        segments += bundle->lines[i].backward + bundle->lines[i].forward;
    int64_t total = team_total(segments);
    output_dimension(output, "line", team_total(bundle->line_count));
    output_dimension(output, "segment", total);
    output_scalar(output, "line_reach", bundle->reach);
    for (int v = 0; v < COUNT_OF(variables); v++)
        output_declare(output, variables[v]);
    int64_t *of_lines = write_lines(output, bundle, segments);
    int64_t *of_pieces = bundle_announce(bundle, of_lines, sizeof *of_lines);
    write_segments(output, bundle, of_pieces, total);
    free(of_pieces);
    free(of_lines);
}
