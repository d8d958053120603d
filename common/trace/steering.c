#include "trace/particle.h"

#include "base/numbers.h"

#include <math.h>

/* A number in (0, 1) that belongs to this passage of this line. */
static double chance(const Particle *particle, int purpose)
{
    uint64_t passage = (uint64_t)particle->moves << 3 | (uint64_t)particle->heading << 2 | purpose;
    return hash_fraction(particle->luck * 0x9e3779b97f4a7c15U + passage);
}

static const Gate NO_GATE = {.name = NO_FACE, .side = NO_FACE};

/* The gates of the particle's cell. */
typedef struct {
    const Gate *gate;
    int count;
    double sign; /* turns their outflows to its heading */
} Choice;

/* The gate with the most outflow, or if `by_chance` any gate in proportion to its outflow. */
static Gate choose_gate(const Choice *choice, const Particle *particle, bool by_chance,
                        bool only_inside)
{
    Gate chosen = NO_GATE;
    double best = 0, sum = 0;
    for (const Gate *g = choice->gate; g < choice->gate + choice->count; g++)
        sum += !only_inside || g->side == NO_FACE ? greater(choice->sign * g->outflow, 0) : 0;
    double left = sum * chance(particle, 0);
    for (const Gate *g = choice->gate; g < choice->gate + choice->count; g++) {
        double outflow = !only_inside || g->side == NO_FACE ? choice->sign * g->outflow : 0;
        if (outflow > 0 && (by_chance ? left > 0 : outflow > best)) {
            chosen = *g;
            best = outflow;
            left -= outflow;
        }
    }
    return chosen;
}

/* The gate whose strip holds a position on a side. The position becomes that within the strip. */
static Gate gate_at(const Choice *choice, int side, float position[AXES])
{
    Gate chosen = NO_GATE;
    float *along = &position[gate_strip_axis(side)];
    for (const Gate *g = choice->gate; g < choice->gate + choice->count; g++)
        if (g->side == side && g->from <= *along && (g->width > 0 || chosen.name == NO_FACE))
            chosen = *g;
    *along = chosen.width > 0 ? (float)clamp((*along - chosen.from) / chosen.width, 0, 1) : 0.5F;
    return chosen;
}

/* One of the terminals in the cell that the particle can end at, in proportion to its rate, or -1.
 * Their summed rate goes in *rate. */
static int choose_terminal(const Flow *flow, const Particle *particle, double *rate)
{
    int chosen = -1;
    double draw = chance(particle, 1);
    *rate = 0;
    for (int t = flow_first_terminal(flow, particle->cell);
         t < flow->terminal_count && flow->terminals[t].cell == particle->cell; t++) {
        const Terminal *terminal = &flow->terminals[t];
        if (terminal->face != NO_FACE || terminal->end != particle->heading)
            continue;
        *rate += terminal->rate;
        double share = terminal->rate / *rate;
        chosen = draw <= share ? t : chosen;
        draw = draw <= share ? draw / share : (draw - share) / (1 - share);
    }
    return chosen;
}

static int follow_guide(const Steering *steering, const Choice *choice, const Particle *particle,
                        Gate *gate)
{
    const Flow *flow = steering->flow;
    double nearest = steering->distance[particle->cell];
    for (int t = flow_first_terminal(flow, particle->cell);
         t < flow->terminal_count && flow->terminals[t].cell == particle->cell; t++)
        if (flow->terminals[t].account == steering->outlet && flow->terminals[t].end == OUTLET)
            return t;
    for (const Gate *g = choice->gate; g < choice->gate + choice->count; g++)
        if (g->outflow > 0 && steering->distance[g->beyond] < nearest) {
            nearest = steering->distance[g->beyond];
            *gate = *g;
        }
    return -1;
}

/* A sink drains its cell evenly, so a particle that spends the time t there survives with the
 * probability exp(-t sink / throughput). That makes lines both end in a weak sink and cross it.
 * A gate inside is such a sink too. Leaves the gate alone if Pollock's exit stands. */
static int end_or_turn(const Flow *flow, const Choice *choice, Particle *particle, int exit,
                       float time, Gate *gate)
{
    double rate, inside = 0;
    int terminal = choose_terminal(flow, particle, &rate);
    for (const Gate *g = choice->gate; g < choice->gate + choice->count; g++)
        inside += g->side == NO_FACE ? greater(choice->sign * g->outflow, 0) : 0;
    bool must_cross = particle->stage == STAGE_SEED || particle->stage == STAGE_SILENT;
    double sinks = (must_cross ? 0 : rate) + inside;
    if (sinks > 0 &&
        (exit == NO_FACE ||
         chance(particle, 2) > exp(-time * sinks / flow->throughput[particle->cell]))) {
        if (chance(particle, 3) * sinks >= inside)
            return terminal;
        *gate = choose_gate(choice, particle, true, true);
        return -1;
    }
    if (exit != NO_FACE && particle->wandering == 0)
        return -1;
    *gate = choose_gate(choice, particle, particle->wandering > 0, false);
    particle->wandering -= particle->wandering > 0;
    return gate->name == NO_FACE ? terminal : -1;
}

int steer(const Steering *steering, Particle *particle, int exit, Gate *gate, float *time,
          float position[AXES])
{
    const Flow *flow = steering->flow;
    Gate room[FACES];
    Choice choice = {.sign = particle->heading == OUTLET ? 1 : -1};
    choice.gate = flow_gates(flow, particle->cell, room, &choice.count);
    *gate = NO_GATE;
    int terminal = particle->line.guided ? follow_guide(steering, &choice, particle, gate)
                                         : end_or_turn(flow, &choice, particle, exit, *time, gate);
    bool turned = particle->line.guided || exit == NO_FACE || gate->name != NO_FACE;
    bool starts_inside =
        particle->stage == STAGE_START && flow->terminals[particle->terminal].face == NO_FACE;
    if (turned || terminal >= 0 || starts_inside)
        *time = 1; /* the cell's mean */
    for (int a = 0; a < AXES && turned; a++)
        position[a] = gate->side != NO_FACE
                          ? 0.5F
                          : (float)hash_fraction((uint64_t)(0x1p52 * chance(particle, 0)) + a);
    if (!turned && terminal < 0)
        *gate = gate_at(&choice, exit, position);
    int side = gate->name < FACES ? gate->name : gate->side;
    if (side != NO_FACE)
        position[side / 2] = side % 2 ? 0 : 1;
    return terminal;
}

void steer_entry(const Flow *flow, const Particle *particle, float position[AXES])
{
    const Gate *gate = flow->gates.gate + flow->gates.first[particle->cell];
    const Gate *last = flow->gates.gate + flow->gates.first[particle->cell + 1] - 1;
    while (gate < last && gate->name != gate_name_beyond(particle->gate))
        gate++;
    if (gate->side == NO_FACE) {
        for (int a = 0; a < AXES; a++)
            position[a] = (float)hash_fraction((uint64_t)(0x1p52 * chance(particle, 3)) + a);
        return;
    }
    float *along = &position[gate_strip_axis(gate->side)];
    *along = (float)lesser(gate->from + gate->width * *along, 1);
    position[gate->side / 2] = (float)(gate->side % 2);
}
