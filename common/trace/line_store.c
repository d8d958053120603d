#include "trace/line_store.h"

#include "base/mail.h"
#include "base/memory.h"
#include "base/numbers.h"
#include "base/team.h"

#include <stdlib.h>
#include <string.h>

enum { NUMBER, PLACE };

_Static_assert(sizeof(float) == sizeof(int), "the mail carries both as words");

/* A script that has given the first lines rates of their own wants all lines to count. */
static void keep_to_step_lines(LineStore *store)
{
    const Input *input = store->input;
    int64_t count = input_length(input, "step_line"), rated = 0;
    if (!input_has(input, "step_line_rate") || count >= store->lines)
        return;
    double *rate = allocate(count, sizeof *rate);
    input_block(input, "line_rate", &(int64_t){0}, &count, rate);
    for (int64_t i = 0; i < count; i++)
        rated += rate[i] > 0;
    free(rate);
    if (rated > 0)
        return;
    store->of_step = true;
    store->lines = count;
    input_block(input, "line_first", &count, &(int64_t){1}, &store->segments);
}

LineStore line_store_of_file(const Input *input, const Model *model)
{
    LineStore store = {.model = model,
                       .lines = lines_in(input),
                       .segments = input_length(input, "segment"),
                       .tracked = input_has(input, "segment_parts") || lines_in(input) == 0,
                       .input = input};
    store.reach = input_scalar(input, "line_reach");
    if ((store.lines == 0) != (store.segments == 0))
        fail("%s: has lines without segments, or segments without lines", input->name);
    keep_to_step_lines(&store);
    return store;
}

LineStore line_store_of_bundle(const Bundle *bundle)
{
    const Domain *domain = bundle->flow->domain;
    int64_t count = bundle->line_count, segments = 0;
    for (int64_t i = 0; i < count; i++)
        segments += bundle->lines[i].backward + bundle->lines[i].forward;
    LineStore store = {.model = bundle->flow->model,
                       .reach = bundle->reach,
                       .tracked = true,
                       .bundle = bundle,
                       .first_segment = allocate(count + 1, sizeof(int64_t)),
                       .global = allocate(domain->size, sizeof(int))};
    store.lines = team_total(count);
    store.segments = team_total(segments);
    store.first_line = team_before(count);
    store.first_segment[0] = team_before(segments);
    int64_t(*of_lines)[2] = allocate(count, sizeof *of_lines);
    for (int64_t i = 0; i < count; i++) {
        const Line *line = &bundle->lines[i];
        store.first_segment[i + 1] = store.first_segment[i] + line->backward + line->forward;
        of_lines[i][NUMBER] = store.first_line + i;
        of_lines[i][PLACE] = line->backward;
    }
    store.owner = bundle_announce(bundle, of_lines, sizeof *of_lines);
    free(of_lines);
    for (int64_t p = 0; p < bundle->piece_count; p++)
        store.owner[p][PLACE] += bundle->pieces[p].position;
    for (Walk w = walk_cells(domain); walk_next(&w);)
        store.global[w.cell] = (int)grid_index(domain->grid, w.at);
    return store;
}

void line_store_free(LineStore *store)
{
    free(store->first_segment);
    free(store->owner);
    free(store->global);
    *store = (LineStore){0};
}

/* The homes send each rank the records of its lines, which arrive in order. */
static void collect_records(const LineStore *store, const int64_t *cut, Lines *lines)
{
    int64_t end = store->first_line + store->bundle->line_count, count;
    Mail mail = mail_create(sizeof(Line));
    for (int r = 0; r < team_size(); r++)
        for (int64_t i = cut[r] > store->first_line ? cut[r] : store->first_line;
             i < fewer(cut[r + 1], end); i++)
            *(Line *)mail_post(&mail, r, 1) = store->bundle->lines[i - store->first_line];
    Line *records = mail_deliver(&mail, &count);
    mail_free(&mail);
    int64_t segments = 0;
    for (int64_t i = 0; i < count; i++)
        segments += records[i].backward + records[i].forward;
    lines_resize(lines, count, segments);
    lines->first[0] = 0;
    for (int64_t i = 0; i < count; i++) {
        const Line *line = &records[i];
        lines->first[i + 1] = lines->first[i] + line->backward + line->forward;
        lines->rate[i] = line->rate;
        lines->inlet[i] = line->end[INLET];
        lines->outlet[i] = line->end[OUTLET];
        lines->seed[i] = line->end[INLET] == END_TOO_LONG && line->end[OUTLET] == END_TOO_LONG
                             ? line->lead
                             : line->backward - (line->forward == 0);
    }
    free(records);
}

static int64_t first_piece_of(const LineStore *store, int64_t line)
{
    int64_t low = 0, high = store->bundle->piece_count;
    while (low < high) {
        int64_t middle = low + (high - low) / 2;
        if (store->owner[middle][NUMBER] < line)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* A piece is sent as words: its line within the batch, its place, its count, and then its cells,
 * times of flight and paths. */
enum { WORD_LINE, WORD_PLACE, WORD_COUNT, HEADER_WORDS };

static int64_t words_of(int64_t segments)
{
    return 2 * segments + (segments + 1) / 2;
}

static void collect_segments(const LineStore *store, const int64_t *cut, Lines *lines)
{
    Mail mail = mail_create(sizeof(int));
    int64_t p = first_piece_of(store, cut[0]), length;
    for (int r = 0; r < team_size(); r++)
        for (; p < store->bundle->piece_count && store->owner[p][NUMBER] < cut[r + 1]; p++) {
            const Piece piece = store->bundle->pieces[p];
            int64_t line = store->owner[p][NUMBER] - cut[r], place = store->owner[p][PLACE];
            if (r == team_rank()) {
                place += lines->first[line];
                for (int i = 0; i < piece.count; i++)
                    lines->cell[place + i] = store->global[piece.cell[i]];
                memcpy(lines->time_of_flight + place, piece.time_of_flight,
                       piece.count * sizeof(float));
                memcpy(lines->path + place, piece.path, piece.count * sizeof(SubcellPath));
                continue;
            }
            int *words = mail_post(&mail, r, HEADER_WORDS + words_of(piece.count));
            words[WORD_LINE] = (int)line;
            words[WORD_PLACE] = (int)place;
            words[WORD_COUNT] = piece.count;
            for (int i = 0; i < piece.count; i++)
                words[HEADER_WORDS + i] = store->global[piece.cell[i]];
            memcpy(words + HEADER_WORDS + piece.count, piece.time_of_flight,
                   piece.count * sizeof(float));
            memcpy(words + HEADER_WORDS + 2 * (int64_t)piece.count, piece.path,
                   piece.count * sizeof(SubcellPath));
        }
    int *delivered = mail_deliver(&mail, &length);
    for (const int *words = delivered; words < delivered + length;) {
        int64_t place = lines->first[words[WORD_LINE]] + words[WORD_PLACE],
                count = words[WORD_COUNT];
        words += HEADER_WORDS;
        for (int64_t i = 0; i < count; i++)
            lines->cell[place + i] = words[i];
        memcpy(lines->time_of_flight + place, words + count, count * sizeof(float));
        memcpy(lines->path + place, words + 2 * count, count * sizeof(SubcellPath));
        words += words_of(count);
    }
    free(delivered);
    mail_free(&mail);
}

int64_t line_store_load(const LineStore *store, const Rounds *rounds, int64_t round, Lines *lines)
{
    const int64_t *cut = rounds->cut + round * team_size();
    if (store->input) {
        lines_read(lines, store->input, store->model, cut[team_rank()], cut[team_rank() + 1]);
        if (store->of_step && lines->count > 0)
            input_block(store->input, "step_line_rate", cut + team_rank(), &lines->count,
                        lines->rate);
    } else {
        collect_records(store, cut, lines);
        collect_segments(store, cut, lines);
    }
    return cut[team_rank()];
}

/* After so many lines and segments. */
static void write_batches(Output *output, const LineStore *store, int64_t line, int64_t segment,
                          bool of_step)
{
    Rounds rounds = rounds_by_length(store);
    Lines lines = {0};
    for (int64_t round = 0; round < rounds.count; round++) {
        int64_t first = line + line_store_load(store, &rounds, round, &lines);
        if (of_step) {
            output_block(output, "step_line_rate", &first, &lines.count, lines.rate);
            memset(lines.rate, 0, lines.count * sizeof *lines.rate);
        }
        lines_write(output, &lines, first, segment + team_before(lines_segments(&lines)));
        segment += team_total(lines_segments(&lines));
    }
    lines_free(&lines);
    free(rounds.cut);
}

void line_store_write(Output *output, const LineStore *store, const LineStore *whole)
{
    if (!whole) {
        lines_declare(output, store->lines, store->segments, store->reach);
        write_batches(output, store, 0, 0, false);
        return;
    }
    lines_declare(output, store->lines + whole->lines, store->segments + whole->segments, 0);
    output_dimension(output, "step_line", store->lines);
    output_declare(output, "step_line_rate");
    write_batches(output, store, 0, 0, true);
    write_batches(output, whole, store->lines, store->segments, false);
}
