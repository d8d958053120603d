/* The pressure along segmented wells: the weight, the friction and the acceleration of a mixture
 * whose phases move together. */
#include "wells/wells.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/team.h"
#include "state/cell_props.h"

#include <math.h>
#include <stdlib.h>

enum { MOST_ITERATIONS = 100 };

/* Of Newton's method along a bore, Pa. */
static const double CONVERGED = 1e-3;

/* A well's heads stay if none would move by this much, Pa, plus this share of its losses. */
static const double LEAST_MOVE = 20, SHARE_OF_LOSS = 2e-3;

/* A perforation that gives nothing counts in the mixture as with this drawdown, Pa. */
static const double LEAST_DRAWDOWN = 100;

/* Reynolds numbers between which the flow changes from laminar to turbulent. */
static const double LAMINAR = 2000, TURBULENT = 4000;

/* Sums over some fluid: its volume at the reference pressure and in the bore, its mass, and its
 * viscosity times the volume in the bore. */
typedef struct {
    double reference, volume, mass, viscous;
} Mixture;

/* A completion, as every rank needs it. */
typedef struct {
    double conductance; /* 0 if it is blocked */
    double pressure, head;
    double weight;   /* of the cell's fluid, from the bore down to the cell's centre, Pa */
    Mixture mixture; /* of a unit volume at the reference pressure; zero if it is closed */
} Inlet;

/* A segment. Its rate runs toward the outlet, and its pressure is that of its far end. */
typedef struct {
    Mixture mixture;
    double rate, pressure;
    double arriving;          /* the velocity heads of the segments that feed it, Pa */
    double open, conductance; /* its rate is open - conductance x pressure */
    double drop, resistance;  /* its pressure is the outlet's + drop + resistance x rate */
} Node;

/* Nodes and inlets are those of the whole model. */
typedef struct {
    const Model *model;
    const Well *well;
    const Control *control;
    Inlet *inlets;
    Node *nodes;
    int top, end;
} Bore;

static void mix(Mixture *sum, const Mixture *part, double amount)
{
    sum->reference += amount * part->reference;
    sum->volume += amount * part->volume;
    sum->mass += amount * part->mass;
    sum->viscous += amount * part->viscous;
}

static double density_of(const Mixture *mixture)
{
    return mixture->mass / mixture->volume;
}

static Inlet inlet_at(const State *state, const Perforation *p, double saturation, double pressure)
{
    const Model *model = &state->model;
    const Completion *completion = &model->completions[p->completion];
    PvtFactors here = cell_pvt_factors(state, p->cell, pressure);
    Dual mobility[PHASES];
    cell_mobility(state, p->cell, saturation, mobility);
    Inlet inlet = {.conductance = p->conductance, .pressure = pressure, .head = p->head};
    double mass = 0, volume = 0;
    for (int phase = 0; phase < PHASES; phase++) {
        double expansion = cell_expansion(state, p->cell, phase, pressure);
        double density = here.density[phase].value;
        double viscosity = cell_viscosity(state, p->cell, phase, pressure);
        double share = phase == WATER ? p->share : 1 - p->share;
        mix(&inlet.mixture, &(Mixture){1, expansion, expansion * density, expansion * viscosity},
            model->wells[p->well].injects ? phase == WATER : share);
        double relperm = mobility[phase].value * model->fluid.viscosity[phase];
        mass += relperm * density;
        volume += relperm;
    }
    inlet.weight =
        mass / volume * model->fluid.gravity[Z] * (completion->depth - completion->bore_depth);
    return inlet;
}

/* Darcy's friction factor, by Haaland's formula. */
static double turbulent_factor(const WellSegment *segment, double reynolds)
{
    double root =
        -1.8 * log10(6.9 / reynolds + pow(segment->roughness / segment->diameter / 3.7, 10. / 9));
    return 1 / (root * root);
}

/* The pressure that friction takes at a speed, over that speed. */
static double drag(const WellSegment *segment, const Mixture *mixture, double speed)
{
    double viscosity = mixture->viscous / mixture->volume, diameter = segment->diameter;
    double reynolds = density_of(mixture) * speed * diameter / viscosity;
    if (reynolds <= LAMINAR)
        return 32 * viscosity * segment->length / (diameter * diameter);
    double turbulence = lesser((reynolds - LAMINAR) / (TURBULENT - LAMINAR), 1);
    double factor = (1 - turbulence) * 64 / LAMINAR +
                    turbulence * turbulent_factor(segment, greater(reynolds, TURBULENT));
    return factor * segment->length / diameter * density_of(mixture) * speed / 2;
}

/* Sets a node's drop and resistance about its present rate, and returns its velocity head. The
 * resistance errs on the high side, which damps the iteration. */
static double linearise(const Bore *bore, int s)
{
    const WellSegment *segment = &bore->model->segments[s];
    Node *node = &bore->nodes[s];
    double density = density_of(&node->mixture), loss = 0, slope = 0;
    double per_rate =
        node->mixture.volume / (node->mixture.reference * segment->area * bore->control->uptime);
    double velocity = per_rate * node->rate, velocity_head = density * velocity * velocity / 2;
    if (segment->losses >= LOSSES_FRICTION) {
        double per_velocity = drag(segment, &node->mixture, fabs(velocity));
        loss += per_velocity * velocity;
        slope += 2 * per_velocity;
    }
    if (segment->losses == LOSSES_ACCELERATION) {
        loss += velocity_head - node->arriving;
        slope += density * fabs(velocity);
    }
    double deeper = segment->depth - bore->model->segments[segment->outlet].depth;
    node->resistance = slope * per_rate;
    node->drop =
        density * bore->model->fluid.gravity[Z] * deeper + loss - node->resistance * node->rate;
    return velocity_head;
}

/* The weight of a segment's fluid from its node down to a depth. */
static double weight_to(const Bore *bore, int s, double depth)
{
    return density_of(&bore->nodes[s].mixture) * bore->model->fluid.gravity[Z] *
           (depth - bore->model->segments[s].depth);
}

/* From a completion's node to the centre of its cell. */
static double offset_of(const Bore *bore, int i)
{
    const Completion *completion = &bore->model->completions[i];
    return weight_to(bore, completion->segment, completion->bore_depth) + bore->inlets[i].weight;
}

static double pressure_at(const Bore *bore, int i)
{
    return bore->nodes[bore->model->completions[i].segment].pressure + offset_of(bore, i);
}

/* Each segment holds what enters beyond it, under equal drawdowns or under those found so far. One
 * that nothing enters holds its outlet's fluid. */
static void fill(const Bore *bore, bool by_drawdown)
{
    const Model *model = bore->model;
    Mixture *mixture = allocate(bore->end - bore->top, sizeof *mixture);
    for (int i = bore->well->first; i < bore->well->first + bore->well->count; i++) {
        const Inlet *inlet = &bore->inlets[i];
        double drawdown = by_drawdown ? greater(inlet->pressure - pressure_at(bore, i), 0) : 0;
        mix(&mixture[model->completions[i].segment - bore->top], &inlet->mixture,
            inlet->conductance * (drawdown + LEAST_DRAWDOWN));
    }
    for (int s = bore->end - 1; s > bore->top; s--)
        mix(&mixture[model->segments[s].outlet - bore->top], &mixture[s - bore->top], 1);
    for (int s = bore->top; s < bore->end; s++)
        bore->nodes[s].mixture = mixture[s - bore->top].volume > 0
                                     ? mixture[s - bore->top]
                                     : bore->nodes[model->segments[s].outlet].mixture;
    free(mixture);
}

/* From the toes to the top, makes each segment's rate a function of its outlet's pressure. */
static void eliminate(const Bore *bore)
{
    for (Node *node = bore->nodes + bore->top; node < bore->nodes + bore->end; node++)
        node->open = node->conductance = node->arriving = 0;
    for (int i = bore->well->first; i < bore->well->first + bore->well->count; i++) {
        const Inlet *inlet = &bore->inlets[i];
        Node *node = &bore->nodes[bore->model->completions[i].segment];
        node->open += inlet->conductance * (inlet->pressure - offset_of(bore, i));
        node->conductance += inlet->conductance;
    }
    for (int s = bore->end - 1; s > bore->top; s--) {
        Node *node = &bore->nodes[s], *outlet = &bore->nodes[bore->model->segments[s].outlet];
        outlet->arriving += linearise(bore, s);
        double throttle = 1 + node->conductance * node->resistance;
        node->open = (node->open - node->conductance * node->drop) / throttle;
        node->conductance /= throttle;
        outlet->open += node->open;
        outlet->conductance += node->conductance;
    }
}

/* Back from the top. Returns the largest change of a pressure. */
static double substitute(const Bore *bore, double top_pressure)
{
    double change = fabs(top_pressure - bore->nodes[bore->top].pressure);
    bore->nodes[bore->top].pressure = top_pressure;
    for (int s = bore->top + 1; s < bore->end; s++) {
        Node *node = &bore->nodes[s];
        double outlet = bore->nodes[bore->model->segments[s].outlet].pressure;
        node->rate = node->open - node->conductance * outlet;
        double pressure = outlet + node->drop + node->resistance * node->rate;
        change = greater(change, fabs(pressure - node->pressure));
        node->pressure = pressure;
    }
    return change;
}

/* Returns the bottom-hole pressure. A well on rate is not taken past its limit. */
static double solve_bore(const Bore *bore, const Wells *wells, int w)
{
    const Control *control = bore->control;
    const Node *top = &bore->nodes[bore->top];
    double pressure = wells->pressure[w], to_datum = weight_to(bore, bore->top, bore->well->depth);
    for (int i = 0; i < MOST_ITERATIONS; i++) {
        eliminate(bore);
        if (wells_is_free(wells, w))
            pressure =
                (top->open + wells_target(wells, bore->model, w)) / top->conductance + to_datum;
        if (wells->mode[w] == WELL_ON_RATE && control->mode == CONTROL_RATE_LIMITED)
            pressure = control->injects ? lesser(pressure, control->pressure)
                                        : greater(pressure, control->pressure);
        if (substitute(bore, pressure - to_datum) < CONVERGED)
            break;
    }
    return pressure;
}

/* Gives the inlets their new heads, unless those are near enough. Returns whether it has. */
static bool update_bore(const Bore *bore, const Wells *wells, int w)
{
    double pressure = 0, move = 0, loss = 0;
    for (int pass = 0; pass < 2; pass++) {
        fill(bore, pass > 0);
        pressure = solve_bore(bore, wells, w);
    }
    int first = bore->well->first, end = first + bore->well->count;
    for (int i = first; i < end; i++)
        if (bore->inlets[i].mixture.volume > 0)
            move = greater(move, fabs(pressure_at(bore, i) - pressure - bore->inlets[i].head));
    for (int s = bore->top + 1; s < bore->end; s++)
        loss += fabs(bore->nodes[s].resistance * bore->nodes[s].rate) / 2;
    if (move <= LEAST_MOVE + SHARE_OF_LOSS * loss)
        return false;
    for (int i = first; i < end; i++)
        bore->inlets[i].head = pressure_at(bore, i) - pressure;
    return true;
}

bool segments_update_heads(Wells *wells, const State *state, const double *saturation,
                           const double *pressure)
{
    const Model *model = &state->model;
    if (model->segment_count == 0)
        return false;
    Inlet *inlets = allocate(model->completion_count, sizeof *inlets);
    Node *nodes = allocate(model->segment_count, sizeof *nodes);
    Perforation *end = wells->perforations + wells->count + wells->blocked;
    for (const Perforation *p = wells->perforations; p < end; p++) {
        inlets[p->completion] = inlet_at(state, p, saturation[p->cell], pressure[p->cell]);
        if (p >= wells->perforations + wells->count)
            inlets[p->completion].conductance = 0;
    }
    team_sum((double *)inlets, model->completion_count * (int64_t)(sizeof(Inlet) / sizeof(double)));
    bool moved = false;
    for (int top = 0, next = 0; top < model->segment_count; top = next) {
        int w = model->segments[top].well;
        while (next < model->segment_count && model->segments[next].well == w)
            next++;
        Bore bore = {model, &model->wells[w], &wells->control[w], inlets, nodes, top, next};
        if (wells->mode[w] != WELL_SHUT)
            moved |= update_bore(&bore, wells, w);
    }
    for (Perforation *p = wells->perforations; p < end; p++)
        p->head = inlets[p->completion].head;
    free(nodes);
    free(inlets);
    return moved;
}
