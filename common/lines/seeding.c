/* Seeds go out in rounds, so that the lines of one round spare the next most of its own. A cell
 * has its turn when the round's range reaches a hash of its number, and seeds a line if too few
 * have crossed it by then. Slow cells get earlier turns: their lines cross the fast cells anyway.
 */
#include "lines/seeding.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/team.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Each round has about GROWTH times as many turns as the one before. A slow cell goes up to
 * HEAD_START rounds earlier than its hash alone would have it. */
static const double GROWTH = 1.5;
enum { HEAD_START = 30 };

typedef struct {
    short *wanted; /* for each cell, the lines that have yet to cross it */
    bool *served;          /* for each terminal */
    int64_t pieces, lines; /* of the bundle that have been counted */
} Cover;

/* The sorted keys of every rank's new lines that can carry no fluid. There are seldom any. */
static LineKey *find_broken(const Cover *cover, const Bundle *bundle, int64_t *count)
{
    LineKey *own = allocate(bundle->line_count - cover->lines, sizeof *own);
    *count = 0;
    for (int64_t i = cover->lines; i < bundle->line_count; i++)
        if (!line_is_whole(bundle->lines[i].end))
            own[(*count)++] = bundle->lines[i].key;
    LineKey *all = team_gather(own, count, sizeof *own);
    qsort(all, (size_t)*count, sizeof *all, compare_line_keys);
    free(own);
    return all;
}

static void run_round(Tracer *tracer, const Bundle *bundle, Cover *cover)
{
    tracer_run(tracer);
    int64_t count;
    LineKey *broken = find_broken(cover, bundle, &count);
    for (int64_t p = cover->pieces; p < bundle->piece_count; p++) {
        const Piece *piece = &bundle->pieces[p];
        if (piece->lead || bsearch(&piece->key, broken, (size_t)count, sizeof *broken, compare_line_keys))
            continue;
        int inside[2] = {0}; /* a line does not cross the cell of a well that it ends at */
        for (int end = INLET; end <= OUTLET; end++)
            if (piece->terminal[end] >= 0) {
                cover->served[piece->terminal[end]] = true;
                inside[end] = bundle->flow->terminals[piece->terminal[end]].face == NO_FACE;
            }
        for (int i = inside[INLET]; i < piece->count - inside[OUTLET]; i++)
            if (cover->wanted[piece->cell[i]] > 0)
                cover->wanted[piece->cell[i]]--;
    }
    free(broken);
    cover->pieces = bundle->piece_count;
    cover->lines = bundle->line_count;
}

/* Whether fluid enters the cell by one face and leaves by another. */
static bool is_passed(const Flow *flow, const Walk *w)
{
    double in = 0, out = 0;
    for (int face = 0; face < FACES; face++) {
        in = greater(in, -flow_out(flow, w->cell, face));
        out = greater(out, flow_out(flow, w->cell, face));
    }
    return lesser(in, out) > flow_negligible(flow, w->cell, w->at);
}

/* Each cell's round, from 1, or 0 for a cell that needs no line. */
static unsigned char *deal_turns(const Flow *flow, int *rounds)
{
    const Domain *domain = flow->domain;
    unsigned char *turn = allocate(domain->size, 1);
    *rounds = 1 + HEAD_START + (int)(log((double)grid_cells(domain->grid)) / log(GROWTH));
    for (Walk w = walk_cells(domain); walk_next(&w);)
        if (is_passed(flow, &w)) {
            double draw = hash_fraction((uint64_t)grid_index(domain->grid, w.at));
            double speed =
                greater(flow->throughput[w.cell] / flow->largest, pow(GROWTH, -HEAD_START));
            turn[w.cell] =
                (unsigned char)greater(1, *rounds - floor(-log(draw * speed) / log(GROWTH)));
        }
    return turn;
}

static double knob(const char *name, double otherwise) { return getenv(name) ? atof(getenv(name)) : otherwise; }

int seeding_lines(const Model *model)
{
    if (model->method.lines > 0)
        return model->method.lines;
    if (grid_dimension(&model->grid) < 2)
        return 1;
    double least = grid_dimension(&model->grid) == 2 ? 3 : 1;
    return (int)clamp(knob("K_BUDGET", 4e4) / (double)grid_cells(&model->grid), least, knob("K_MOST", 32));
}

void seed_until_covered(Tracer *tracer, const Bundle *bundle)
{
    const Flow *flow = bundle->flow;
    const Domain *domain = flow->domain;
    Cover cover = {.wanted = allocate(domain->size, sizeof(short)),
                   .served = allocate(flow->terminal_count, sizeof(bool))};
    int lines = seeding_lines(&flow->state->model);
    for (Cell c = 0; c < domain->size; c++)
        cover.wanted[c] = (short)lines;
    short *sown = allocate(domain->size, sizeof *sown);
    const int *n = domain->grid->n;
    double density = knob("K_BASE", 0) * lines / (n[X] + n[Y] + n[Z]);
    for (Walk w = walk_cells(domain); density > 0 && walk_next(&w);)
        if (is_passed(flow, &w)) {
            double count = density + hash_fraction(~(uint64_t)grid_index(domain->grid, w.at));
            for (; sown[w.cell] + 1 <= count; sown[w.cell]++)
                tracer_seed_cell(tracer, w.cell, sown[w.cell]);
        }
    run_round(tracer, bundle, &cover);
    for (int end = INLET; end <= OUTLET; end++) {
        for (int t = 0; t < flow->terminal_count; t++)
            if (flow->terminals[t].end == end && !cover.served[t])
                tracer_seed_terminal(tracer, t);
        run_round(tracer, bundle, &cover);
    }
    int rounds;
    unsigned char *turn = deal_turns(flow, &rounds);
    for (int round = 1; round <= rounds; round++) {
        for (Cell c = domain->first; c < domain->end; c++)
            for (int k = 0; turn[c] == round && k < cover.wanted[c]; k++)
                tracer_seed_cell(tracer, c, sown[c] + k);
        run_round(tracer, bundle, &cover);
    }
    free(turn);
    free(sown);
    free(cover.wanted);
    free(cover.served);
}

void seed_every_cell(Tracer *tracer, const Flow *flow)
{
    for (Walk w = walk_cells(flow->domain); walk_next(&w);)
        if (flow->throughput[w.cell] > flow_negligible(flow, w.cell, w.at))
            tracer_seed_cell(tracer, w.cell, AT_CENTRE);
    tracer_run(tracer);
}
