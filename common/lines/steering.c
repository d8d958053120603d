#include "lines/particle.h"

#include "base/numbers.h"

#include <math.h>

/* A number in (0, 1) that belongs to this passage of this line. */
static double chance(const Particle *particle, int purpose)
{
    uint64_t passage = (uint64_t)particle->moves << 3 | (uint64_t)particle->heading << 2 | purpose;
    return hash_fraction((uint64_t)particle->line.key * 0x9e3779b97f4a7c15U + passage);
}

static double outflow_for(const Flow *flow, const Particle *particle, int face)
{
    return (particle->heading == OUTLET ? 1 : -1) * flow_out(flow, particle->cell, face);
}

/* The face with the most outflow, or if `by_chance` any face in proportion to its outflow. */
static int choose_face(const Flow *flow, const Particle *particle, bool by_chance)
{
    int chosen = NO_FACE;
    double best = 0, sum = 0;
    for (int face = 0; face < FACES; face++)
        sum += greater(outflow_for(flow, particle, face), 0);
    double left = sum * chance(particle, 0);
    for (int face = 0; face < FACES; face++) {
        double outflow = outflow_for(flow, particle, face);
        if (outflow > 0 && (by_chance ? left > 0 : outflow > best)) {
            chosen = face;
            best = outflow;
            left -= outflow;
        }
    }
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

static int follow_guide(const Steering *steering, const Particle *particle, int *exit)
{
    const Flow *flow = steering->flow;
    double nearest = steering->distance[particle->cell];
    *exit = NO_FACE;
    for (int t = flow_first_terminal(flow, particle->cell);
         t < flow->terminal_count && flow->terminals[t].cell == particle->cell; t++)
        if (flow->terminals[t].account == steering->outlet && flow->terminals[t].end == OUTLET)
            return t;
    for (int face = 0; face < FACES; face++)
        if (flow_out(flow, particle->cell, face) > 0 &&
            steering->distance[particle->cell + flow_across(flow, face)] < nearest) {
            nearest = steering->distance[particle->cell + flow_across(flow, face)];
            *exit = face;
        }
    return -1;
}

/* A sink drains its cell evenly, so a particle that spends the time t there survives with the
 * probability exp(-t sink / throughput). That makes lines both end in a weak sink and cross it. */
static int end_or_turn(const Flow *flow, Particle *particle, int *exit, float time, bool *turned)
{
    double rate;
    int terminal = choose_terminal(flow, particle, &rate);
    bool must_cross = particle->stage == STAGE_SEED || particle->stage == STAGE_SILENT;
    double survival = exp(-time * rate / flow->throughput[particle->cell]);
    if (terminal >= 0 && !must_cross && (*exit == NO_FACE || chance(particle, 2) > survival))
        return terminal;
    *turned = *exit == NO_FACE || particle->wandering > 0;
    if (*turned)
        *exit = choose_face(flow, particle, particle->wandering > 0);
    particle->wandering -= particle->wandering > 0;
    return *exit == NO_FACE ? terminal : -1;
}

int steer(const Steering *steering, Particle *particle, int *exit, float *time,
          float position[AXES])
{
    const Flow *flow = steering->flow;
    bool turned = particle->line.guided;
    int terminal = turned ? follow_guide(steering, particle, exit)
                          : end_or_turn(flow, particle, exit, *time, &turned);
    bool starts_inside =
        particle->stage == STAGE_START && flow->terminals[particle->terminal].face == NO_FACE;
    if (turned || terminal >= 0 || starts_inside)
        *time = 1; /* the cell's mean */
    for (int a = 0; a < AXES && turned; a++)
        position[a] = 0.5F;
    return terminal;
}
