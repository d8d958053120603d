#include "trace/bundle.h"

#include "base/memory.h"
#include "base/sort.h"
#include "base/team.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

enum { PIECES, LINES, BLOCKS };

static void unlink_pieces(Bundle *bundle)
{
    free(bundle->sent);
    free(bundle->received);
    free(bundle->line_of);
}

void bundle_free(Bundle *bundle)
{
    for (int64_t b = 0; b < bundle->block_count; b++)
        free(bundle->blocks[b]);
    free(bundle->blocks);
    free(bundle->active_region);
    free(bundle->pieces);
    free(bundle->lines);
    unlink_pieces(bundle);
    *bundle = (Bundle){0};
}

static void *add_block(Bundle *bundle, size_t size)
{
    bundle->blocks = reserve(bundle->blocks, &bundle->allocated[BLOCKS], bundle->block_count + 1,
                             sizeof(void *));
    return bundle->blocks[bundle->block_count++] = allocate_unset(bundle->block_room, size);
}

Piece *bundle_add_piece(Bundle *bundle, Piece piece)
{
    if (piece.count >= bundle->block_room) {
        bundle->block_room = piece.count + 4 * (int64_t)bundle->flow->domain->size;
        bundle->free_cell = add_block(bundle, sizeof(Cell));
        bundle->free_time_of_flight = add_block(bundle, sizeof(float));
        bundle->free_path = add_block(bundle, sizeof(SubcellPath));
    }
    piece.cell = bundle->free_cell;
    piece.time_of_flight = bundle->free_time_of_flight;
    piece.path = bundle->free_path;
    bundle->free_path += piece.count;
    bundle->free_cell += piece.count;
    bundle->free_time_of_flight += piece.count;
    bundle->block_room -= piece.count;
    bundle->pieces =
        reserve(bundle->pieces, &bundle->allocated[PIECES], bundle->piece_count + 1, sizeof piece);
    bundle->pieces[bundle->piece_count] = piece;
    return &bundle->pieces[bundle->piece_count++];
}

void bundle_add_lines(Bundle *bundle, const Line *lines, int64_t count)
{
    bundle->lines = reserve(bundle->lines, &bundle->allocated[LINES], bundle->line_count + count,
                            sizeof *lines);
    memcpy(bundle->lines + bundle->line_count, lines, (size_t)count * sizeof *lines);
    bundle->line_count += count;
}

int bundle_home(const Bundle *bundle, LineKey key)
{
    return (int)(line_key_cell(key) * team_size() / grid_cells(bundle->flow->domain->grid));
}

int compare_line_keys(const void *first, const void *second)
{
    LineKey a = *(const LineKey *)first, b = *(const LineKey *)second;
    return (a > b) - (a < b);
}

static uint64_t key_of(const void *item)
{
    return (uint64_t) * (const LineKey *)item;
}

static uint64_t position_of(const void *piece)
{
    return (uint64_t)((int64_t)((const Piece *)piece)->position - INT_MIN);
}

void bundle_join(Bundle *bundle)
{
    sort_by_keys(bundle->pieces, bundle->piece_count, sizeof(Piece),
                 (SortKey *[]){position_of, key_of, NULL});
    sort_by_keys(bundle->lines, bundle->line_count, sizeof(Line), (SortKey *[]){key_of, NULL});
    unlink_pieces(bundle);
    bundle->sent = allocate(team_size(), sizeof(int64_t));
    bundle->received = allocate(team_size(), sizeof(int64_t));
    LineKey *keys = allocate(bundle->piece_count, sizeof *keys);
    for (int64_t p = 0; p < bundle->piece_count; p++) {
        keys[p] = bundle->pieces[p].key;
        bundle->sent[bundle_home(bundle, keys[p])]++;
    }
    team_swap_counts(bundle->sent, bundle->received);
    bundle->report_count = 0;
    for (int r = 0; r < team_size(); r++)
        bundle->report_count += bundle->received[r];
    bundle->line_of = bundle_report(bundle, keys, sizeof *keys);
    free(keys);
    for (int64_t r = 0, i = 0; r < team_size(); r++) /* each rank's keys rise, as the lines' do */
        for (int64_t end = i + bundle->received[r], line = 0; i < end; i++) {
            while (bundle->lines[line].key < bundle->line_of[i])
                line++;
            bundle->line_of[i] = line;
        }
}

void *bundle_report(const Bundle *bundle, const void *of_pieces, size_t size)
{
    void *reports = allocate(bundle->report_count, size);
    team_swap(of_pieces, bundle->sent, reports, bundle->received, size);
    return reports;
}

void *bundle_announce(const Bundle *bundle, const void *of_lines, size_t size)
{
    char *replies = allocate(bundle->report_count, size);
    const int64_t *line_of = bundle->line_of;
    for (int64_t i = 0, count = bundle->report_count; i < count; i++)
        for (size_t word = 0; word < size; word += sizeof(int64_t))
            memcpy(replies + i * size + word, (const char *)of_lines + line_of[i] * size + word,
                   sizeof(int64_t));
    void *of_pieces = allocate(bundle->piece_count, size);
    team_swap(replies, bundle->received, of_pieces, bundle->sent, size);
    free(replies);
    return of_pieces;
}
