#include "trace/tracker.h"

#include "base/mail.h"
#include "base/memory.h"
#include "base/numbers.h"
#include "base/team.h"
#include "trace/particle.h"
#include "trace/pollock.h"

#include <math.h>
#include <stdlib.h>

/* A particle that sees one cell this often is caught in a small eddy of the discrete flux. It then
 * makes some moves by chance, in proportion to the fluxes, which leads out of any eddy. */
enum { MOST_SIGHTINGS = 16, WANDERING_MOVES = 32 };

/* A passage shorter than this only grazes an edge or a vertex, and is not recorded. */
static const float GRAZE = 1e-5F;

typedef struct {
    Cell cell;
    float time_of_flight;
    SubcellPath path;
} Segment;

/* A particle under way, and the piece that it has traced since it came to this rank. */
typedef struct {
    Particle particle;
    Segment *segments;
    int64_t count, allocated;
    bool busy;
} Lane;

struct Tracker {
    Bundle *bundle;
    const Flow *flow;
    Steering steering;
    CellVelocity *cells;
    Cell across[FACES];
    TraceOptions options;
    Span span;
    int most_moves, least_in_cut_line, most_in_cut_line;
    Particle *queue;
    int64_t queued, queue_allocated;
    Mail leaving, finished;
    Subgrid subgrid;
    Passages passages;
    int paths[LANES];
    Lane lanes[LANES];
};

static CellVelocity *survey(const Flow *flow)
{
    const Domain *domain = flow->domain;
    CellVelocity *cells = allocate(domain->size, sizeof *cells);
    for (Cell c = 0; c < domain->size; c++)
        cells[c] = (CellVelocity){.global = GHOST, .special = true};
    for (Walk w = walk_cells(domain); walk_next(&w);) {
        CellVelocity cell_velocity = {.global = (uint32_t)grid_index(domain->grid, w.at) & GHOST,
                                      .special = subfaces_are_listed(&flow->subfaces, w.cell)};
        double inverse = flow->throughput[w.cell] > 1e-300 ? 1 / flow->throughput[w.cell] : 0;
        Subface room[FACES];
        int count;
        const Subface *subfaces = flow_subfaces(flow, w.cell, room, &count);
        for (const Subface *f = subfaces; f < subfaces + count; f++)
            if (f->side != NO_FACE)
                cell_velocity.velocity[f->side] +=
                    (float)((f->side % 2 ? 1 : -1) * f->outflow * inverse);
        cell_velocity.residence = (float)clamp(flow->pore_volume[w.cell] * inverse, 1e-25, 1e30);
        cells[w.cell] = cell_velocity;
    }
    for (int t = 0; t < flow->term_count; t++)
        if (flow->terms[t].face == NO_FACE)
            cells[flow->terms[t].cell].special = true;
    return cells;
}

/* Sets the numbers of moves at which a half line is cut. The least exceeds that of an ordinary line
 * from well to well. In two dimensions lines close into rings, so it is larger there. */
static void set_limits(Tracker *tracker)
{
    const Model *model = tracker->flow->model;
    int64_t long_line = (int64_t)model->method.long_line;
    double inflow = 0;
    for (int account = 0; account < model_accounts(model); account++)
        inflow += tracker->flow->total[account][INLET];
    bool circulates = inflow == 0 || tracker->options.circulates;
    int64_t most = fewer(1000 * long_line, 1 << 28) + 1000;
    int64_t least = long_line * (grid_dimension(&model->grid) < AXES ? 8 : inflow > 0 ? 2 : 1);
    tracker->most_moves = (int)most;
    tracker->most_in_cut_line = (int)(circulates ? fewer(most, 50 * long_line + 1000) : most);
    tracker->least_in_cut_line = (int)(circulates ? fewer(most, least) : most);
}

Tracker *tracker_create(Bundle *bundle, TraceOptions options, Span span)
{
    Tracker *tracker = allocate(1, sizeof *tracker);
    tracker->bundle = bundle;
    tracker->flow = tracker->steering.flow = bundle->flow;
    tracker->cells = survey(bundle->flow);
    for (int face = 0; face < FACES; face++)
        tracker->across[face] = (face % 2 ? 1 : -1) * bundle->flow->domain->stride[face / 2];
    tracker->options = options;
    tracker->span = span;
    tracker->subgrid = model_subgrid(bundle->flow->model);
    for (int a = 0; a < AXES; a++)
        tracker->passages.inert[a] = !grid_is_active(bundle->flow->domain->grid, a);
    set_limits(tracker);
    tracker->leaving = mail_create(sizeof(Particle));
    tracker->finished = mail_create(sizeof(Line));
    return tracker;
}

void tracker_free(Tracker *tracker)
{
    for (int i = 0; i < LANES; i++)
        free(tracker->lanes[i].segments);
    mail_free(&tracker->leaving);
    mail_free(&tracker->finished);
    free(tracker->queue);
    free(tracker->cells);
    free(tracker);
}

void tracker_guide(Tracker *tracker, const double *distance, int outlet)
{
    tracker->steering.distance = distance;
    tracker->steering.outlet = outlet;
}

static void enqueue(Tracker *tracker, const Particle *particle)
{
    tracker->queue =
        reserve(tracker->queue, &tracker->queue_allocated, tracker->queued + 1, sizeof *particle);
    tracker->queue[tracker->queued++] = *particle;
}

/* Queues a particle on the rank that owns a cell. */
static void send_to(Tracker *tracker, Particle particle, const int at[AXES])
{
    int rank = domain_locate(tracker->flow->domain, at, &particle.cell);
    if (rank == team_rank())
        enqueue(tracker, &particle);
    else
        *(Particle *)mail_post(&tracker->leaving, rank, 1) = particle;
}

/* The low half of a key is 0 for the line through a cell's centre. Otherwise its lowest bits tell
 * the cell's source terms apart, from 1, and the next number the lines of the cell or of that
 * source term. A guided line has its outlet in the place of that number. */
enum { SOURCE_TERM_BITS = 14, NUMBER_BITS = 17 };
static const uint32_t SOURCE_TERM_MASK = (1U << SOURCE_TERM_BITS) - 1, GUIDED = 1U << 31;
_Static_assert(MOST_WELLS + FACES + 1 < 1 << SOURCE_TERM_BITS, "a cell's terminals fit in a key");
_Static_assert(MOST_SEEDS < 1 << NUMBER_BITS, "so do their lines");

static bool is_seeded_in_cell(const Particle *particle)
{
    return ((uint32_t)particle->line.key & SOURCE_TERM_MASK) == 0;
}

/* Seeds keep this share of a cell from its sides, where a ripple would take a line into the next
 * row and tear a straight front. */
static const double MARGIN = 0.1;

static const double GOLDEN = 0.6180339887498949;

/* The seeds of a cell spread evenly however many they are: each is an irrational step from the
 * last, and the first stands where a hash of the cell puts it. */
static float seed_position(LineKey key, int axis)
{
    const double step[AXES] = {0.8191725133961645, 0.6710436067037893, 0.5497004779019703};
    uint32_t slot = (uint32_t)key, number = slot >> SOURCE_TERM_BITS;
    if (slot == 0)
        return 0.5F;
    LineKey family = line_key(line_key_cell(key), slot & SOURCE_TERM_MASK);
    double x = hash_fraction((uint64_t)family * AXES + axis) + number * step[axis];
    return (float)(MARGIN + (1 - 2 * MARGIN) * (x - floor(x)));
}

static Particle at_seed(const Tracker *tracker, Line line, Cell cell, Stage stage)
{
    int at[AXES];
    grid_position(tracker->flow->domain->grid, line_key_cell(line.key), at);
    LineKey key = line_key(domain_active_index(tracker->flow->domain, at), (uint32_t)line.key);
    Particle particle = {.line = line,
                         .random_key = (uint64_t)key,
                         .cell = cell,
                         .heading = INLET,
                         .stage = stage,
                         .landmark = -1,
                         .term = -1};
    for (int a = 0; a < AXES; a++)
        particle.position[a] = seed_position(key, a);
    return particle;
}

void tracker_seed_cell(Tracker *tracker, Cell cell, int number)
{
    uint32_t slot = (uint32_t)(number - AT_CENTRE) << SOURCE_TERM_BITS;
    Line line = {.key = line_key(tracker->cells[cell].global, slot)};
    Particle particle = at_seed(tracker, line, cell, STAGE_REWIND);
    enqueue(tracker, &particle);
}

/* The lines of a source term form a lattice, with equal steps along the square of its flow and
 * golden ones across. It is centred on the grid's side, and shifted by a hash in a cell, so that a
 * well's layers do not all have the same. */
void tracker_seed_source_term(Tracker *tracker, int term, int number, int count)
{
    const SourceTerm *start = &tracker->flow->terms[term];
    Line line = {.guided = tracker->steering.distance != NULL};
    uint32_t slot = (uint32_t)(1 + term - flow_first_source_term(tracker->flow, start->cell));
    slot |= (uint32_t)(line.guided ? tracker->steering.outlet : number) << SOURCE_TERM_BITS;
    slot |= line.guided ? GUIDED : 0;
    line.key = line_key(tracker->cells[start->cell].global, slot);
    line.end[start->end] = start->account;
    bool inside = start->face == NO_FACE;
    Particle particle = at_seed(tracker, line, start->cell, inside ? STAGE_SOURCE : STAGE_START);
    particle.heading = !start->end;
    particle.term = term;
    uint64_t family = particle.random_key >> 32;
    double along = (number % count + (inside ? hash_fraction(2 * family) : 0.5)) / count;
    double across = number * GOLDEN + hash_fraction(2 * family + 1), margin = inside ? 0 : MARGIN;
    steer_start(tracker->flow, &particle,
                (double[]){along, margin + (1 - 2 * margin) * (across - floor(across))});
    enqueue(tracker, &particle);
}

/* Stores what a lane has traced, and frees the lane. */
static void store_piece(Tracker *tracker, Lane *lane, int term)
{
    Particle *particle = &lane->particle;
    bool forward = particle->heading == OUTLET;
    int count = (int)lane->count,
        *traced = forward ? &particle->line.forward : &particle->line.backward;
    Piece piece = {.key = particle->line.key,
                   .position = forward ? *traced : -*traced - count,
                   .count = count,
                   .lead = particle->leading};
    piece.term[particle->heading] = term;
    piece.term[!particle->heading] = particle->term;
    if (count > 0 || term >= 0) {
        Piece *stored = bundle_add_piece(tracker->bundle, piece);
        for (int i = 0; i < count; i++) {
            const Segment *segment = &lane->segments[forward ? i : count - 1 - i];
            stored->cell[i] = segment->cell;
            stored->time_of_flight[i] = segment->time_of_flight;
            stored->path[i] =
                forward ? segment->path : path_reversed(segment->path, tracker->subgrid.side);
        }
    }
    *traced += count;
    particle->line.lead += particle->leading ? count : 0;
    particle->term = -1;
    lane->count = 0;
    lane->busy = false;
}

static bool traces_whole_lines(const Tracker *tracker)
{
    return isinf(tracker->span.forward);
}

/* Ends the particle's half of its line, at a source term or for a reason. */
static void finish(Tracker *tracker, Lane *lane, int term, int reason)
{
    Particle *particle = &lane->particle;
    Line *line = &particle->line;
    store_piece(tracker, lane, particle->leading ? -1 : term);
    int end = term >= 0 ? tracker->flow->terms[term].account : reason;
    line->end[particle->heading] = end;
    if (particle->leading || end == END_CLOSED) {
        line->end[INLET] = line->end[OUTLET] = particle->leading ? END_TOO_LONG : END_CLOSED;
    } else if (particle->heading == OUTLET && is_seeded_in_cell(particle)) {
        int at[AXES];
        grid_position(tracker->flow->domain->grid, line_key_cell(line->key), at);
        Particle back = at_seed(tracker, *line, 0, STAGE_SILENT);
        back.leading = end == END_TOO_LONG && traces_whole_lines(tracker);
        send_to(tracker, back, at);
        return;
    }
    *(Line *)mail_post(&tracker->finished, bundle_home(tracker->bundle, line->key), 1) = *line;
}

/* Whether a half line, or a lead-in, has gone far enough to be cut. */
static inline bool is_long(const Tracker *tracker, const Particle *particle)
{
    if (!particle->leading && particle->moves < tracker->least_in_cut_line)
        return false;
    if (!is_seeded_in_cell(particle))
        return particle->moves >= tracker->most_moves;
    return particle->time >= tracker->options.waves || particle->moves >= tracker->most_in_cut_line;
}

/* A backward half goes on as the lead-in. */
static void cut(Tracker *tracker, Lane *lane)
{
    Particle *particle = &lane->particle;
    if (particle->heading == OUTLET || particle->leading || !is_seeded_in_cell(particle) ||
        !traces_whole_lines(tracker)) {
        finish(tracker, lane, -1, END_TOO_LONG);
        return;
    }
    store_piece(tracker, lane, -1);
    lane->busy = particle->leading = true;
    particle->time = particle->moves = 0;
}

/* The particle has entered a ghost cell: it has left the grid, or goes on at a neighbour. */
static void leave_box(Tracker *tracker, int i)
{
    const Flow *flow = tracker->flow;
    Lane *lane = &tracker->lanes[i];
    Particle *particle = &lane->particle;
    if (particle->subface < FACES &&
        flow->domain->neighbour[particle->subface / 2][particle->subface % 2] < 0) {
        int t = flow_first_source_term(flow, particle->cell - tracker->across[particle->subface]);
        while (flow->terms[t].face != particle->subface)
            t++;
        finish(tracker, lane, t, 0);
        return;
    }
    store_piece(tracker, lane, -1);
    int at[AXES];
    domain_position(flow->domain, particle->cell, at);
    for (int a = 0; a < AXES; a++)
        particle->position[a] = tracker->passages.position[a][i];
    send_to(tracker, *particle, at);
}

static void enter_by_subface(Tracker *tracker, int i)
{
    float position[AXES];
    for (int a = 0; a < AXES; a++)
        position[a] = tracker->passages.position[a][i];
    steer_entry(tracker->flow, &tracker->lanes[i].particle, position);
    for (int a = 0; a < AXES; a++)
        tracker->passages.position[a][i] = position[a];
}

/* Checks whether a particle that has moved goes on in its new cell; if not, its lane is freed. */
static inline void arrive(Tracker *tracker, int i)
{
    Lane *lane = &tracker->lanes[i];
    Particle *particle = &lane->particle;
    int global = (int)tracker->cells[particle->cell].global;
    if (tracker->cells[particle->cell].special &&
        subfaces_are_listed(&tracker->flow->subfaces, particle->cell))
        enter_by_subface(tracker, i);
    bool forward = particle->heading == OUTLET, may_close = forward && is_seeded_in_cell(particle);
    if (particle->time >= (forward ? tracker->span.forward : tracker->span.backward))
        finish(tracker, lane, -1, END_REACH);
    else if (global == GHOST)
        leave_box(tracker, i);
    else if (may_close && global == line_key_cell(particle->line.key))
        finish(tracker, lane, -1, END_CLOSED);
    else if (is_long(tracker, particle))
        cut(tracker, lane);
    else if ((particle->moves & (particle->moves - 1)) == 0) { /* Brent's search for a cycle */
        particle->landmark = global;
        particle->sightings = 0;
    } else if (global == particle->landmark && ++particle->sightings % MOST_SIGHTINGS == 0)
        particle->wandering = WANDERING_MOVES;
}

/* Gives a lane a particle that is ready for a passage, if one is left. */
static inline bool load_lane(Tracker *tracker, int i)
{
    Lane *lane = &tracker->lanes[i];
    Passages *passages = &tracker->passages;
    for (;;) {
        if (lane->busy && lane->particle.stage == STAGE_UNDER_WAY)
            arrive(tracker, i);
        if (lane->busy)
            break;
        if (tracker->queued == 0)
            return false;
        lane->particle = tracker->queue[--tracker->queued];
        lane->busy = true;
        for (int a = 0; a < AXES; a++)
            passages->position[a][i] = lane->particle.position[a];
    }
    const float *velocity = tracker->cells[lane->particle.cell].velocity;
    float sign = lane->particle.heading == OUTLET ? 1 : -1;
    for (int64_t a = 0; a < AXES; a++) {
        passages->low[a][i] = sign * velocity[2 * a];
        passages->high[a][i] = sign * velocity[2 * a + 1];
    }
    return true;
}

static inline void record(Lane *lane, float time, int path)
{
    if (lane->count == lane->allocated)
        lane->segments =
            reserve(lane->segments, &lane->allocated, lane->count + 1, sizeof(Segment));
    lane->segments[lane->count++] = (Segment){lane->particle.cell, time, (SubcellPath)path};
}

static inline void cross(const Tracker *tracker, Particle *particle, int subface, Cell beyond)
{
    particle->cell = beyond;
    particle->subface = subface;
    particle->moves++;
    __builtin_prefetch(&tracker->cells[particle->cell]);
}

/* The lines of a source or a sink all meet in its cell, so only the place where each crosses the
 * cell's side tells them apart. */
static int path_at_entry(const Tracker *tracker, int i)
{
    const Subgrid *subgrid = &tracker->subgrid;
    int subcell = 0, path = 0;
    for (int a = 0; a < AXES; a++)
        subcell +=
            subgrid->stride[a] *
            (int)clamp(tracker->passages.entry[a][i] * (float)subgrid->side, 0, subgrid->side - 1);
    for (int span = 0; span < subgrid->side; span++)
        path = path << SUBCELL_BITS | subcell;
    return path;
}

/* A passage at the start of a line, in a cell with a source term or an NNC, or one that Pollock
 * cannot make. */
static void take_rare_passage(Tracker *tracker, int i)
{
    Lane *lane = &tracker->lanes[i];
    Particle *particle = &lane->particle;
    int exit = tracker->passages.exit[i], term = -1;
    float time = tracker->passages.time[i], position[AXES];
    bool rewinding = particle->stage == STAGE_REWIND, starts = particle->stage == STAGE_SOURCE;
    for (int a = 0; a < AXES; a++)
        position[a] = starts || (rewinding && exit == NO_FACE) ? tracker->passages.entry[a][i]
                                                               : tracker->passages.position[a][i];
    Subface subface = {0};
    if (!rewinding)
        term = steer(&tracker->steering, particle, exit, &subface, &time, position);
    for (int a = 0; a < AXES; a++)
        tracker->passages.position[a][i] = position[a];
    if (rewinding) {
        particle->heading = OUTLET;
        particle->stage = STAGE_SEED;
        return;
    }
    time = (time > GRAZE ? time : GRAZE) * tracker->cells[particle->cell].residence;
    if (particle->stage != STAGE_SILENT)
        record(lane, time, starts || term >= 0 ? path_at_entry(tracker, i) : tracker->paths[i]);
    if (particle->stage == STAGE_SILENT ? tracker->span.from_centre : particle->stage != STAGE_SEED)
        particle->time += time;
    particle->stage = STAGE_UNDER_WAY;
    if (term >= 0 || subface.name == NO_FACE)
        finish(tracker, lane, term, END_STAGNANT);
    else
        cross(tracker, particle, subface.name, subface.beyond);
}

static inline void take_passage(Tracker *tracker, int i)
{
    Lane *lane = &tracker->lanes[i];
    Particle *particle = &lane->particle;
    const CellVelocity *cell_velocity = &tracker->cells[particle->cell];
    int exit = tracker->passages.exit[i];
    if (cell_velocity->special | (exit == NO_FACE) | (particle->stage != STAGE_UNDER_WAY) |
        particle->line.guided | (particle->wandering > 0)) {
        take_rare_passage(tracker, i);
        return;
    }
    float time = tracker->passages.time[i];
    if (time > GRAZE)
        record(lane, time * cell_velocity->residence, tracker->paths[i]);
    particle->time += time * cell_velocity->residence;
    tracker->passages.position[exit / 2][i] = exit % 2 ? 0 : 1;
    cross(tracker, particle, exit, particle->cell + tracker->across[exit]);
}

/* Runs the lanes in step until no particle is left on this rank. */
static void empty_queue(Tracker *tracker)
{
    for (int busy = 1; busy > 0 || tracker->queued > 0;) {
        busy = 0;
        for (int i = 0; i < LANES; i++)
            busy += load_lane(tracker, i);
        pollock_advance(&tracker->passages);
        pollock_paths(&tracker->passages, &tracker->subgrid, tracker->paths);
        for (int i = 0; i < LANES; i++)
            if (tracker->lanes[i].busy)
                take_passage(tracker, i);
    }
}

void tracker_run(Tracker *tracker)
{
    int64_t count;
    while (team_total(tracker->queued) > 0) {
        empty_queue(tracker);
        Particle *arrived = mail_deliver(&tracker->leaving, &count);
        for (int64_t i = 0; i < count; i++)
            enqueue(tracker, &arrived[i]);
        free(arrived);
    }
    Line *lines = mail_deliver(&tracker->finished, &count);
    bundle_add_lines(tracker->bundle, lines, count);
    free(lines);
}
