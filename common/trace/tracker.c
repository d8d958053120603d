#include "trace/tracker.h"

#include "base/mail.h"
#include "base/memory.h"
#include "base/numbers.h"
#include "base/team.h"
#include "trace/particle.h"
#include "trace/pollock.h"
#include "transport/subcell_flux.h"

#include <math.h>
#include <stdlib.h>

/* A particle that sees one cell this often is caught in a small eddy of the discrete flux. It then
 * makes some moves by chance, in proportion to the fluxes, which leads out of any eddy. */
enum { MOST_SIGHTINGS = 16, WANDERING_MOVES = 32 };

/* A passage shorter than this only grazes an edge or a vertex, and is not recorded. */
static const float GRAZE = 1e-5F;

/* In flow along the grid, the least ripple takes a line near a cell's side into the next row. Where
 * a row has few lines, that tears the front. So there the seeds keep this share of a cell away. */

typedef struct {
    Cell cell;
    float time;
    Track track;
} Segment;

/* A particle under way, and the piece that it has traced since it came to this rank. */
typedef struct {
    Particle particle;
    Segment *segments;
    int64_t count, capacity;
    bool busy;
} Lane;

struct Tracer {
    Bundle *bundle;
    const Flow *flow;
    Steering steering;
    Site *sites;
    Borders *borders;
    Cell across[FACES];
    Span span;
    int most_moves, least_in_stretch, most_in_stretch;
    Particle *queue;
    int64_t queued, queue_capacity;
    Mail leaving, finished;
    Partition partition;
    Passages passages;
    int tracks[LANES];
    Lane lanes[LANES];
};

static Site *survey(const Flow *flow)
{
    const Domain *domain = flow->domain;
    Site *sites = allocate(domain->size, sizeof *sites);
    for (Cell c = 0; c < domain->size; c++)
        sites[c] = (Site){.global = GHOST, .special = true};
    for (Walk w = walk_cells(domain); walk_next(&w);) {
        Site site = {.global = (uint32_t)grid_index(domain->grid, w.at) & GHOST,
                     .special = gates_are_listed(&flow->gates, w.cell)};
        double inverse = flow->throughput[w.cell] > 1e-300 ? 1 / flow->throughput[w.cell] : 0;
        Gate room[FACES];
        int count;
        const Gate *gates = flow_gates(flow, w.cell, room, &count);
        for (const Gate *g = gates; g < gates + count; g++)
            if (g->side != NO_FACE)
                site.velocity[g->side] += (float)((g->side % 2 ? 1 : -1) * g->outflow * inverse);
        site.residence =
            (float)clamp(state_pore_volume(flow->state, w.cell, w.at) * inverse, 1e-25, 1e30);
        sites[w.cell] = site;
    }
    for (int t = 0; t < flow->terminal_count; t++)
        if (flow->terminals[t].face == NO_FACE)
            sites[flow->terminals[t].cell].special = true;
    return sites;
}

/* A half line is cut no sooner than one that has an end would have reached it. In two dimensions
 * rings close, and get the room for it. */
static void set_limits(Tracer *tracer)
{
    const Model *model = &tracer->flow->state->model;
    int64_t girth = (int64_t)model->method.girth;
    double inflow = 0;
    for (int account = 0; account < model_accounts(model); account++)
        inflow += tracer->flow->total[account][INLET];
    bool circulates = inflow == 0 || model_has_counterflow(model);
    int64_t most = fewer(1000 * girth, 1 << 28) + 1000;
    int64_t least = girth * (grid_dimension(&model->grid) < AXES ? 8 : inflow > 0 ? 2 : 1);
    tracer->most_moves = (int)most;
    tracer->most_in_stretch = (int)(circulates ? fewer(most, 50 * girth + 1000) : most);
    tracer->least_in_stretch = (int)(circulates ? fewer(most, least) : most);
}

Tracer *tracer_create(Bundle *bundle, Span span)
{
    Tracer *tracer = allocate(1, sizeof *tracer);
    tracer->bundle = bundle;
    tracer->flow = tracer->steering.flow = bundle->flow;
    tracer->sites = survey(bundle->flow);
    tracer->borders = borders_find(bundle->flow->state);
    for (int face = 0; face < FACES; face++)
        tracer->across[face] = (face % 2 ? 1 : -1) * bundle->flow->domain->stride[face / 2];
    tracer->span = span;
    tracer->partition = model_partition(&bundle->flow->state->model);
    for (int a = 0; a < AXES; a++)
        tracer->passages.inert[a] = !grid_is_active(bundle->flow->domain->grid, a);
    set_limits(tracer);
    tracer->leaving = mail_create(sizeof(Particle));
    tracer->finished = mail_create(sizeof(Line));
    return tracer;
}

void tracer_free(Tracer *tracer)
{
    for (int i = 0; i < LANES; i++)
        free(tracer->lanes[i].segments);
    mail_free(&tracer->leaving);
    mail_free(&tracer->finished);
    free(tracer->queue);
    free(tracer->sites);
    free(tracer->borders);
    free(tracer);
}

void tracer_guide(Tracer *tracer, const double *distance, int outlet)
{
    tracer->steering.distance = distance;
    tracer->steering.outlet = outlet;
}

static void enqueue(Tracer *tracer, const Particle *particle)
{
    tracer->queue =
        reserve(tracer->queue, &tracer->queue_capacity, tracer->queued + 1, sizeof *particle);
    tracer->queue[tracer->queued++] = *particle;
}

/* Queues a particle on the rank that owns a cell. */
static void send_to(Tracer *tracer, Particle particle, const int at[AXES])
{
    int rank = domain_locate(tracer->flow->domain, at, &particle.cell);
    if (rank == team_rank())
        enqueue(tracer, &particle);
    else
        *(Particle *)mail_post(&tracer->leaving, rank, 1) = particle;
}

/* The low half of a key is 0 for the line through a cell's centre. Otherwise its lowest bits tell
 * the cell's terminals apart, from 1, and the next number the lines of the cell or of that
 * terminal. A guided line has its outlet in the place of that number. */
enum { TERMINAL_BITS = 14, NUMBER_BITS = 17 };
static const uint32_t TERMINAL_MASK = (1U << TERMINAL_BITS) - 1, GUIDED = 1U << 31;
_Static_assert(MOST_WELLS + FACES + 1 < 1 << TERMINAL_BITS, "a cell's terminals fit in a key");
_Static_assert(MOST_SEEDS < 1 << NUMBER_BITS, "so do their lines");

static bool is_seeded_in_cell(const Particle *particle)
{
    return ((uint32_t)particle->line.key & TERMINAL_MASK) == 0;
}

/* Seeds keep this share of a cell from its sides, where a ripple would take a line into the next
 * row and tear a straight front. */
static const double MARGIN = 0.1;

/* The seeds of a cell spread evenly however many they are: each is an irrational step from the
 * last, and the first stands where a hash of the cell puts it. */
static float seed_position(LineKey key, int axis, double margin)
{
    const double step[AXES] = {0.8191725133961645, 0.6710436067037893, 0.5497004779019703};
    uint32_t slot = (uint32_t)key, number = slot >> TERMINAL_BITS;
    if (slot == 0)
        return 0.5F;
    LineKey family = line_key(line_key_cell(key), slot & TERMINAL_MASK);
    double x = hash_fraction((uint64_t)family * AXES + axis) + number * step[axis];
    return (float)(margin + (1 - 2 * margin) * (x - floor(x)));
}

static Particle at_seed(const Tracer *tracer, Line line, Cell cell, Stage stage, double margin)
{
    int at[AXES];
    grid_position(tracer->flow->domain->grid, line_key_cell(line.key), at);
    LineKey key = line_key(state_active_index(tracer->flow->state, at), (uint32_t)line.key);
    Particle particle = {.line = line,
                         .luck = (uint64_t)key,
                         .cell = cell,
                         .heading = INLET,
                         .stage = stage,
                         .landmark = -1,
                         .terminal = -1};
    for (int a = 0; a < AXES; a++)
        particle.position[a] = seed_position(key, a, margin);
    return particle;
}

void tracer_seed_cell(Tracer *tracer, Cell cell, int number)
{
    uint32_t slot = (uint32_t)(number - AT_CENTRE) << TERMINAL_BITS;
    Line line = {.key = line_key(tracer->sites[cell].global, slot)};
    Particle particle = at_seed(tracer, line, cell, STAGE_REWIND, MARGIN);
    enqueue(tracer, &particle);
}

void tracer_seed_terminal(Tracer *tracer, int terminal, int number)
{
    const Terminal *start = &tracer->flow->terminals[terminal];
    Line line = {.guided = tracer->steering.distance != NULL};
    uint32_t slot = (uint32_t)(1 + terminal - flow_first_terminal(tracer->flow, start->cell));
    slot |= (uint32_t)(line.guided ? tracer->steering.outlet : number) << TERMINAL_BITS;
    slot |= line.guided ? GUIDED : 0;
    line.key = line_key(tracer->sites[start->cell].global, slot);
    line.end[start->end] = start->account;
    Particle particle =
        at_seed(tracer, line, start->cell, STAGE_START, start->face != NO_FACE ? MARGIN : 0);
    particle.heading = !start->end;
    particle.terminal = terminal;
    if (start->face != NO_FACE)
        particle.position[start->face / 2] = (float)(start->face % 2);
    enqueue(tracer, &particle);
}

/* Stores what a lane has traced, and frees the lane. */
static void store_piece(Tracer *tracer, Lane *lane, int terminal)
{
    Particle *particle = &lane->particle;
    bool forward = particle->heading == OUTLET;
    int count = (int)lane->count,
        *traced = forward ? &particle->line.forward : &particle->line.backward;
    Piece piece = {.key = particle->line.key,
                   .position = forward ? *traced : -*traced - count,
                   .count = count,
                   .lead = particle->leading};
    piece.terminal[particle->heading] = terminal;
    piece.terminal[!particle->heading] = particle->terminal;
    if (count > 0 || terminal >= 0) {
        Piece *stored = bundle_add_piece(tracer->bundle, piece);
        for (int i = 0; i < count; i++) {
            const Segment *segment = &lane->segments[forward ? i : count - 1 - i];
            stored->cell[i] = segment->cell;
            stored->time[i] = segment->time;
            stored->track[i] =
                forward ? segment->track : track_reversed(segment->track, tracer->partition.side);
        }
    }
    *traced += count;
    particle->line.lead += particle->leading ? count : 0;
    particle->terminal = -1;
    lane->count = 0;
    lane->busy = false;
}

static bool traces_whole_lines(const Tracer *tracer)
{
    return isinf(tracer->span.forward);
}

/* Ends the particle's half of its line, at a terminal or for a reason. */
static void finish(Tracer *tracer, Lane *lane, int terminal, int reason)
{
    Particle *particle = &lane->particle;
    Line *line = &particle->line;
    store_piece(tracer, lane, particle->leading ? -1 : terminal);
    int end = terminal >= 0 ? tracer->flow->terminals[terminal].account : reason;
    line->end[particle->heading] = end;
    if (particle->leading || end == END_CLOSED) {
        line->end[INLET] = line->end[OUTLET] = particle->leading ? END_TOO_LONG : END_CLOSED;
    } else if (particle->heading == OUTLET && is_seeded_in_cell(particle)) {
        int at[AXES];
        grid_position(tracer->flow->domain->grid, line_key_cell(line->key), at);
        Particle back = at_seed(tracer, *line, 0, STAGE_SILENT, MARGIN);
        back.leading = end == END_TOO_LONG && traces_whole_lines(tracer);
        send_to(tracer, back, at);
        return;
    }
    *(Line *)mail_post(&tracer->finished, bundle_home(tracer->bundle, line->key), 1) = *line;
}

/* Whether a half line, or a lead, has gone far enough to be cut. */
static inline bool is_long(const Tracer *tracer, const Particle *particle)
{
    if (!particle->leading && particle->moves < tracer->least_in_stretch)
        return false;
    if (!is_seeded_in_cell(particle))
        return particle->moves >= tracer->most_moves;
    return particle->time >= tracer->span.waves || particle->moves >= tracer->most_in_stretch;
}

/* A backward half goes on as the lead. */
static void cut(Tracer *tracer, Lane *lane)
{
    Particle *particle = &lane->particle;
    if (particle->heading == OUTLET || particle->leading || !is_seeded_in_cell(particle) ||
        !traces_whole_lines(tracer)) {
        finish(tracer, lane, -1, END_TOO_LONG);
        return;
    }
    store_piece(tracer, lane, -1);
    lane->busy = particle->leading = true;
    particle->time = particle->moves = 0;
}

/* The particle has entered a ghost cell: it has left the grid, or goes on at a neighbour. */
static void leave_box(Tracer *tracer, int i)
{
    const Flow *flow = tracer->flow;
    Lane *lane = &tracer->lanes[i];
    Particle *particle = &lane->particle;
    if (particle->gate < FACES &&
        flow->domain->neighbour[particle->gate / 2][particle->gate % 2] < 0) {
        int t = flow_first_terminal(flow, particle->cell - tracer->across[particle->gate]);
        while (flow->terminals[t].face != particle->gate)
            t++;
        finish(tracer, lane, t, 0);
        return;
    }
    store_piece(tracer, lane, -1);
    int at[AXES];
    domain_position(flow->domain, particle->cell, at);
    for (int a = 0; a < AXES; a++)
        particle->position[a] = tracer->passages.position[a][i];
    send_to(tracer, *particle, at);
}

static void enter_by_gate(Tracer *tracer, int i)
{
    float position[AXES];
    for (int a = 0; a < AXES; a++)
        position[a] = tracer->passages.position[a][i];
    steer_entry(tracer->flow, &tracer->lanes[i].particle, position);
    for (int a = 0; a < AXES; a++)
        tracer->passages.position[a][i] = position[a];
}

/* Checks whether a particle that has moved goes on in its new cell; if not, its lane is freed. */
static inline void arrive(Tracer *tracer, int i)
{
    Lane *lane = &tracer->lanes[i];
    Particle *particle = &lane->particle;
    int global = (int)tracer->sites[particle->cell].global;
    if (tracer->sites[particle->cell].special &&
        gates_are_listed(&tracer->flow->gates, particle->cell))
        enter_by_gate(tracer, i);
    bool forward = particle->heading == OUTLET, may_close = forward && is_seeded_in_cell(particle);
    if (particle->time >= (forward ? tracer->span.forward : tracer->span.backward))
        finish(tracer, lane, -1, END_REACH);
    else if (global == GHOST)
        leave_box(tracer, i);
    else if (may_close && global == line_key_cell(particle->line.key))
        finish(tracer, lane, -1, END_CLOSED);
    else if (is_long(tracer, particle))
        cut(tracer, lane);
    else if ((particle->moves & (particle->moves - 1)) == 0) { /* Brent's search for a cycle */
        particle->landmark = global;
        particle->sightings = 0;
    } else if (global == particle->landmark && ++particle->sightings % MOST_SIGHTINGS == 0)
        particle->wandering = WANDERING_MOVES;
}

/* Gives a lane a particle that is ready for a passage, if one is left. */
static inline bool load_lane(Tracer *tracer, int i)
{
    Lane *lane = &tracer->lanes[i];
    Passages *passages = &tracer->passages;
    for (;;) {
        if (lane->busy && lane->particle.stage == STAGE_UNDER_WAY)
            arrive(tracer, i);
        if (lane->busy)
            break;
        if (tracer->queued == 0)
            return false;
        lane->particle = tracer->queue[--tracer->queued];
        lane->busy = true;
        for (int a = 0; a < AXES; a++)
            passages->position[a][i] = lane->particle.position[a];
    }
    const float *velocity = tracer->sites[lane->particle.cell].velocity;
    float sign = lane->particle.heading == OUTLET ? 1 : -1;
    for (int64_t a = 0; a < AXES; a++) {
        passages->low[a][i] = sign * velocity[2 * a];
        passages->high[a][i] = sign * velocity[2 * a + 1];
        passages->border[a][i] = tracer->borders[lane->particle.cell][a];
    }
    return true;
}

static inline void record(Lane *lane, float time, int track)
{
    if (lane->count == lane->capacity)
        lane->segments = reserve(lane->segments, &lane->capacity, lane->count + 1, sizeof(Segment));
    lane->segments[lane->count++] = (Segment){lane->particle.cell, time, (Track)track};
}

static inline void cross(const Tracer *tracer, Particle *particle, int gate, Cell beyond)
{
    particle->cell = beyond;
    particle->gate = gate;
    particle->moves++;
    __builtin_prefetch(&tracer->sites[particle->cell]);
    __builtin_prefetch(&tracer->borders[particle->cell]);
}

/* A passage at the start of a line, in a cell with a terminal or a connection, or one that Pollock
 * cannot make. */
static void take_rare_passage(Tracer *tracer, int i)
{
    Lane *lane = &tracer->lanes[i];
    Particle *particle = &lane->particle;
    int exit = tracer->passages.exit[i], terminal = -1;
    float time = tracer->passages.time[i], position[AXES];
    bool rewinding = particle->stage == STAGE_REWIND;
    for (int a = 0; a < AXES; a++)
        position[a] = rewinding && exit == NO_FACE ? tracer->passages.entry[a][i]
                                                   : tracer->passages.position[a][i];
    Gate gate = {0};
    if (!rewinding)
        terminal = steer(&tracer->steering, particle, exit, &gate, &time, position);
    for (int a = 0; a < AXES; a++)
        tracer->passages.position[a][i] = position[a];
    if (rewinding) {
        particle->heading = OUTLET;
        particle->stage = STAGE_SEED;
        return;
    }
    time = (time > GRAZE ? time : GRAZE) * tracer->sites[particle->cell].residence;
    if (particle->stage != STAGE_SILENT)
        record(lane, time, tracer->tracks[i]);
    if (particle->stage == STAGE_SILENT ? tracer->span.from_centre : particle->stage != STAGE_SEED)
        particle->time += time;
    particle->stage = STAGE_UNDER_WAY;
    if (terminal >= 0 || gate.name == NO_FACE)
        finish(tracer, lane, terminal, END_STAGNANT);
    else
        cross(tracer, particle, gate.name, gate.beyond);
}

static inline void take_passage(Tracer *tracer, int i)
{
    Lane *lane = &tracer->lanes[i];
    Particle *particle = &lane->particle;
    const Site *site = &tracer->sites[particle->cell];
    int exit = tracer->passages.exit[i];
    if (site->special | (exit == NO_FACE) | (particle->stage != STAGE_UNDER_WAY) |
        particle->line.guided | (particle->wandering > 0)) {
        take_rare_passage(tracer, i);
        return;
    }
    float time = tracer->passages.time[i];
    if (time > GRAZE)
        record(lane, time * site->residence, tracer->tracks[i]);
    particle->time += time * site->residence;
    tracer->passages.position[exit / 2][i] = exit % 2 ? 0 : 1;
    cross(tracer, particle, exit, particle->cell + tracer->across[exit]);
}

/* Runs the lanes in step until no particle is left on this rank. */
static void empty_queue(Tracer *tracer)
{
    for (int busy = 1; busy > 0 || tracer->queued > 0;) {
        busy = 0;
        for (int i = 0; i < LANES; i++)
            busy += load_lane(tracer, i);
        pollock_advance(&tracer->passages);
        pollock_tracks(&tracer->passages, &tracer->partition, tracer->tracks);
        for (int i = 0; i < LANES; i++)
            if (tracer->lanes[i].busy)
                take_passage(tracer, i);
    }
}

void tracer_run(Tracer *tracer)
{
    int64_t count;
    while (team_total(tracer->queued) > 0) {
        empty_queue(tracer);
        Particle *arrived = mail_deliver(&tracer->leaving, &count);
        for (int64_t i = 0; i < count; i++)
            enqueue(tracer, &arrived[i]);
        free(arrived);
    }
    Line *lines = mail_deliver(&tracer->finished, &count);
    bundle_add_lines(tracer->bundle, lines, count);
    free(lines);
}
