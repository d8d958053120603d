#include "trace/particle.h"

#include "base/numbers.h"

#include <math.h>

/* A number in (0, 1) that belongs to this passage of this line. */
static double chance(const Particle *particle, int purpose)
{
    uint64_t passage = (uint64_t)particle->moves << 3 | (uint64_t)particle->heading << 2 | purpose;
    return hash_fraction(particle->random_key * 0x9e3779b97f4a7c15U + passage);
}

static const Subface NO_SUBFACE = {.name = NO_FACE, .side = NO_FACE};

/* The subfaces of the particle's cell. */
typedef struct {
    const Subface *subface;
    int count;
    double sign; /* turns their outflows to its heading */
} Choice;

/* The subface with the most outflow, or if `by_chance` any subface in proportion to its outflow. */
static Subface choose_subface(const Choice *choice, const Particle *particle, bool by_chance,
                              bool only_inside)
{
    Subface chosen = NO_SUBFACE;
    double best = 0, sum = 0;
    for (const Subface *f = choice->subface; f < choice->subface + choice->count; f++)
        sum += !only_inside || f->side == NO_FACE ? greater(choice->sign * f->outflow, 0) : 0;
    double left = sum * chance(particle, 0);
    for (const Subface *f = choice->subface; f < choice->subface + choice->count; f++) {
        double outflow = !only_inside || f->side == NO_FACE ? choice->sign * f->outflow : 0;
        if (outflow > 0 && (by_chance ? left > 0 : outflow > best)) {
            chosen = *f;
            best = outflow;
            left -= outflow;
        }
    }
    return chosen;
}

/* The subface whose strip holds a position on a side. The position becomes that within the strip.
 */
static Subface subface_at(const Choice *choice, int side, float position[AXES])
{
    Subface chosen = NO_SUBFACE;
    float *along = &position[subface_strip_axis(side)];
    for (const Subface *f = choice->subface; f < choice->subface + choice->count; f++)
        if (f->side == side && f->from <= *along && (f->width > 0 || chosen.name == NO_FACE))
            chosen = *f;
    *along = chosen.width > 0 ? (float)clamp((*along - chosen.from) / chosen.width, 0, 1) : 0.5F;
    return chosen;
}

/* One of the source terms in the cell that the particle can end at, in proportion to its rate, or
 * -1. Their summed rate goes in *rate. */
static int choose_source_term(const Flow *flow, const Particle *particle, double *rate)
{
    int chosen = -1;
    double draw = chance(particle, 1);
    *rate = 0;
    for (int t = flow_first_source_term(flow, particle->cell);
         t < flow->term_count && flow->terms[t].cell == particle->cell; t++) {
        const SourceTerm *term = &flow->terms[t];
        if (term->face != NO_FACE || term->end != particle->heading)
            continue;
        *rate += term->rate;
        double share = term->rate / *rate;
        chosen = draw <= share ? t : chosen;
        draw = draw <= share ? draw / share : (draw - share) / (1 - share);
    }
    return chosen;
}

static int follow_guide(const Steering *steering, const Choice *choice, const Particle *particle,
                        Subface *subface)
{
    const Flow *flow = steering->flow;
    double nearest = steering->distance[particle->cell];
    for (int t = flow_first_source_term(flow, particle->cell);
         t < flow->term_count && flow->terms[t].cell == particle->cell; t++)
        if (flow->terms[t].account == steering->outlet && flow->terms[t].end == OUTLET)
            return t;
    for (const Subface *f = choice->subface; f < choice->subface + choice->count; f++)
        if (f->outflow > 0 && steering->distance[f->beyond] < nearest) {
            nearest = steering->distance[f->beyond];
            *subface = *f;
        }
    return -1;
}

/* A sink drains its cell evenly, so a particle that spends the time t there survives with the
 * probability exp(-t sink / throughput). That makes lines both end in a weak sink and cross it.
 * A subface inside is such a sink too. Leaves the subface alone if Pollock's exit stands. */
static int end_or_turn(const Flow *flow, const Choice *choice, Particle *particle, int exit,
                       float time, Subface *subface)
{
    double rate, inside = 0;
    int term = choose_source_term(flow, particle, &rate);
    for (const Subface *f = choice->subface; f < choice->subface + choice->count; f++)
        inside += f->side == NO_FACE ? greater(choice->sign * f->outflow, 0) : 0;
    bool must_cross = particle->stage == STAGE_SEED || particle->stage == STAGE_SILENT;
    double sinks = (must_cross ? 0 : rate) + inside;
    if (sinks > 0 &&
        (exit == NO_FACE ||
         chance(particle, 2) > exp(-time * sinks / flow->throughput[particle->cell]))) {
        if (chance(particle, 3) * sinks >= inside)
            return term;
        *subface = choose_subface(choice, particle, true, true);
        return -1;
    }
    if (exit != NO_FACE && particle->wandering == 0)
        return -1;
    *subface = choose_subface(choice, particle, particle->wandering > 0, false);
    particle->wandering -= particle->wandering > 0;
    return subface->name == NO_FACE ? term : -1;
}

/* The subface that holds a share of all that leaves the cell, which becomes the share of that
 * subface's. There is none for what ends in the cell. */
static Subface subface_by_flow(const Flow *flow, const Particle *particle, double *share)
{
    Subface room[FACES];
    int count;
    const Subface *subfaces = flow_subfaces(flow, particle->cell, room, &count);
    double sign = particle->heading == OUTLET ? 1 : -1, left;
    choose_source_term(flow, particle, &left);
    for (const Subface *f = subfaces; f < subfaces + count; f++)
        left += greater(sign * f->outflow, 0);
    left *= *share;
    for (const Subface *f = subfaces; f < subfaces + count; f++) {
        if (left < sign * f->outflow) {
            *share = left / (sign * f->outflow);
            return *f;
        }
        left -= greater(sign * f->outflow, 0);
    }
    return NO_SUBFACE;
}

void steer_start(const Flow *flow, Particle *particle, const double place[2])
{
    int side = flow->terms[particle->term].face;
    double along = place[0];
    if (side == NO_FACE) {
        Subface subface = subface_by_flow(flow, particle, &along);
        particle->subface = subface.name;
        side = subface.side;
    }
    if (side == NO_FACE)
        return;
    int first = side / 2 == X ? Y : X, second = X + Y + Z - side / 2 - first;
    bool is_first_active = grid_is_active(flow->domain->grid, first);
    particle->position[side / 2] = (float)(side % 2);
    particle->position[is_first_active ? first : second] = (float)along;
    particle->position[is_first_active ? second : first] = (float)place[1];
}

static int leave_source(const Flow *flow, const Choice *choice, const Particle *particle,
                        Subface *subface)
{
    for (const Subface *f = choice->subface; f < choice->subface + choice->count; f++)
        if (f->name == particle->subface)
            *subface = *f;
    return subface->name == NO_FACE ? choose_source_term(flow, particle, &(double){0}) : -1;
}

int steer(const Steering *steering, Particle *particle, int exit, Subface *subface, float *time,
          float position[AXES])
{
    const Flow *flow = steering->flow;
    Subface room[FACES];
    Choice choice = {.sign = particle->heading == OUTLET ? 1 : -1};
    choice.subface = flow_subfaces(flow, particle->cell, room, &choice.count);
    *subface = NO_SUBFACE;
    bool starts = particle->stage == STAGE_SOURCE;
    int term = particle->line.guided ? follow_guide(steering, &choice, particle, subface)
               : starts              ? leave_source(flow, &choice, particle, subface)
                                     : end_or_turn(flow, &choice, particle, exit, *time, subface);
    bool turned =
        particle->line.guided || (!starts && (exit == NO_FACE || subface->name != NO_FACE));
    if (turned || starts || term >= 0)
        *time = 1; /* the cell's mean */
    for (int a = 0; a < AXES && turned; a++)
        position[a] = subface->side != NO_FACE
                          ? 0.5F
                          : (float)hash_fraction((uint64_t)(0x1p52 * chance(particle, 0)) + a);
    if (!turned && !starts && term < 0)
        *subface = subface_at(&choice, exit, position);
    int side = subface->name < FACES ? subface->name : subface->side;
    if (side != NO_FACE)
        position[side / 2] = side % 2 ? 0 : 1;
    return term;
}

void steer_entry(const Flow *flow, const Particle *particle, float position[AXES])
{
    const Subface *subface = flow->subfaces.subface + flow->subfaces.first[particle->cell];
    const Subface *last = flow->subfaces.subface + flow->subfaces.first[particle->cell + 1] - 1;
    while (subface < last && subface->name != subface_name_beyond(particle->subface))
        subface++;
    if (subface->side == NO_FACE) {
        for (int a = 0; a < AXES; a++)
            position[a] = (float)hash_fraction((uint64_t)(0x1p52 * chance(particle, 3)) + a);
        return;
    }
    float *along = &position[subface_strip_axis(subface->side)];
    *along = (float)lesser(subface->from + subface->width * *along, 1);
    position[subface->side / 2] = (float)(subface->side % 2);
}
