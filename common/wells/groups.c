/* The wells are opened together, from nothing, each at the speed of its guide rate. One that
 * reaches its capacity stays there, and a group that reaches a limit halts all of its wells. A
 * group with a guide rate of its own gears its members so that together they rise at that speed. */
#include "wells/groups.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A flow in each measure, and last at the reference pressure. */
enum { WHOLE = LIMITS, MEASURES };
typedef double Amounts[MEASURES];

/* A phase that is all but absent counts as this share of a flow, where a guide rate is in it. */
static const double TRACE = 1e-6;

/* A limit that is less than this share of a group's liquid is kept to within a share of that. */
static const double SMALL_LIMIT = 0.01;

static void add_amounts(Amounts sum, double factor, const Amounts part)
{
    for (int m = 0; m < MEASURES; m++)
        sum[m] += factor * part[m];
}

/* What a unit of each well's rate counts, in a new array. */
static Amounts *weights_of(const Wells *wells, const Model *model, const Offer *offers)
{
    Amounts *weight = allocate(model->well_count, sizeof *weight);
    for (int w = 0; w < model->well_count; w++)
        for (int m = 0; m < MEASURES; m++)
            weight[w][m] = m == WHOLE ? 1 : wells_measure(wells, model, w, m, offers[w].cut).value;
    return weight;
}

static bool is_member(const Wells *wells, const Model *model, int w, int role)
{
    return wells->own[w].injects == role && !well_is_aquifer(&model->wells[w]);
}

/* The tree, and the wells in it. */
typedef struct {
    const Wells *wells;
    const Model *model;
    const GroupControl *groups;
    int *order; /* of the groups, each after its parent */
    Amounts *weight;
} Tree;

static Tree tree_create(const Wells *wells, const Model *model, const Offer *offers)
{
    return (Tree){wells, model, wells->groups, model_group_order(model, wells->groups),
                  weights_of(wells, model, offers)};
}

static void tree_free(Tree *tree)
{
    free(tree->order);
    free(tree->weight);
}

/* Each group's sum of the wells' rates, or of their potentials, in a new array. */
static Amounts *totals_of(const Tree *tree, const Offer *offers, int role, bool potentials)
{
    Amounts *total = allocate(tree->model->group_count, sizeof *total);
    for (int w = 0; w < tree->model->well_count; w++)
        if (is_member(tree->wells, tree->model, w, role))
            add_amounts(total[tree->wells->own[w].group],
                        potentials ? offers[w].potential : offers[w].rate, tree->weight[w]);
    for (int i = tree->model->group_count - 1; i > 0; i--)
        add_amounts(total[tree->groups[tree->order[i]].parent], 1, total[tree->order[i]]);
    return total;
}

static double limit_of(const GroupControl *group, int role, int measure, Amounts *produced)
{
    double limit = group->limit[role][measure];
    int kind = measure == WATER ? REINJECTION : measure == LIMIT_RESERVOIR ? REPLACEMENT : RETURNS;
    if (role == INJECTORS && kind < RETURNS && group->returned[kind] < UNBOUNDED)
        limit = lesser(limit, group->returned[kind] * produced[group->source[kind]][measure]);
    return limit < 1e-10 * UNBOUNDED ? limit : UNBOUNDED;
}

static double ratio_term(double factor, double ratio, double power)
{
    return factor == 0 ? 0 : factor * pow(ratio, power);
}

static double formula_rate(const GuideFormula *formula, const Amounts potential)
{
    static const int others[LIMITS][2] = {[OIL] = {WATER, LIMIT_GAS},
                                          [LIMIT_LIQUID] = {WATER, LIMIT_GAS},
                                          [LIMIT_RESERVOIR] = {WATER, LIMIT_GAS},
                                          [LIMIT_GAS] = {WATER, OIL}};
    double in_units[LIMITS];
    for (int m = 0; m < LIMITS; m++)
        in_units[m] = potential[m] / formula->unit[m == LIMIT_GAS];
    const double *term = formula->term;
    const int *other = others[formula->measure];
    double own = in_units[formula->measure];
    double base = formula->measure == LIMIT_RESERVOIR ? in_units[OIL] : own;
    if (!(own > 0 && base > 0))
        return 0;
    double divisor = term[1] + ratio_term(term[2], in_units[other[0]] / base, term[3]) +
                     ratio_term(term[4], in_units[other[1]] / base, term[5]);
    return lesser(pow(own, term[0]) / greater(divisor, 1e-20), 1e20) *
           formula->unit[formula->measure == LIMIT_GAS];
}

static double *formula_rates(const Tree *tree, const Offer *offers)
{
    int wells = tree->model->well_count;
    const GuideFormula *formula = &tree->groups->formula;
    double *rate = allocate(wells + tree->model->group_count, sizeof *rate);
    Amounts *potential = totals_of(tree, offers, PRODUCERS, true);
    for (int w = 0; w < wells && formula->measure < LIMITS; w++) {
        Amounts own = {0};
        add_amounts(own, offers[w].potential, tree->weight[w]);
        rate[w] =
            is_member(tree->wells, tree->model, w, PRODUCERS) ? formula_rate(formula, own) : 0;
    }
    for (int g = 0; g < tree->model->group_count && formula->measure < LIMITS; g++)
        rate[wells + g] = formula_rate(formula, potential[g]);
    free(potential);
    return rate;
}

double *groups_formula_rates(const Wells *wells, const Model *model, const Offer *offers)
{
    Tree tree = tree_create(wells, model, offers);
    double *rate = formula_rates(&tree, offers);
    tree_free(&tree);
    return rate;
}

/* A guide rate as a number, in one of the measures. */
typedef struct {
    double rate;
    int measure;
} Speed;

/* The sharing out of one role. */
typedef struct {
    const Tree *tree;
    Offer *offers;
    int role;
    Amounts *produced; /* by each group, once the producers have been served */
    Speed *guide;      /* of the wells and then of the groups; the latter may have a NaN */
    bool *rising;      /* each well: it has reached neither its capacity nor a group's limit */
    bool *halted;      /* each group */
    int *root;         /* of each group: the nearest that stands apart, itself included */
    Amounts *slope;    /* of each group's flow, by its own level */
    double *speed;     /* of that level, by its root's */
} Sharing;

static Speed speed_of(const Sharing *sharing, Guide guide, double potential, double by_formula,
                      double voidage)
{
    int measure = sharing->tree->groups->formula.measure;
    if (guide.kind < LIMITS)
        return (Speed){guide.rate, guide.kind};
    if (guide.kind == GUIDE_VOIDAGE)
        return (Speed){voidage, LIMIT_RESERVOIR};
    if (guide.kind == GUIDE_POTENTIAL || measure == LIMITS || sharing->role == INJECTORS)
        return (Speed){guide.rate * potential, WHOLE};
    return (Speed){guide.rate * by_formula, measure};
}

/* A guide rate that is held counts only once it is above 0. */
static void set_guides(Sharing *sharing)
{
    const Tree *tree = sharing->tree;
    int wells = tree->model->well_count;
    const double *held = tree->wells->journal.guide_rate;
    double *formula = formula_rates(tree, sharing->offers);
    for (int i = 0; held && i < wells + tree->model->group_count; i++)
        formula[i] = held[i] > 0 ? held[i] : formula[i];
    for (int w = 0; w < wells; w++)
        sharing->guide[w] = speed_of(sharing, tree->wells->own[w].guide,
                                     sharing->offers[w].potential, formula[w], 0);
    Amounts *potential = totals_of(tree, sharing->offers, sharing->role, true);
    for (int g = 0; g < tree->model->group_count; g++) {
        Guide guide = tree->groups[g].guide[sharing->role];
        double voidage = sharing->produced ? sharing->produced[g][LIMIT_RESERVOIR] : 0;
        sharing->guide[wells + g] =
            guide.kind == GUIDE_DEFAULT
                ? (Speed){NAN, WHOLE}
                : speed_of(sharing, guide, potential[g][WHOLE], formula[wells + g], voidage);
    }
    free(potential);
    free(formula);
}

/* How fast a member must rise, if a unit of its rise gives these amounts. It is never 0, so that a
 * member without a guide rate takes what the others cannot. */
static double gear_of(Speed guide, const Amounts unit)
{
    if (isnan(guide.rate))
        return 1;
    return unit[WHOLE] > 0
               ? greater(guide.rate, 1e-30) / greater(unit[guide.measure], TRACE * unit[WHOLE])
               : 0;
}

static double well_gear(const Sharing *sharing, int w)
{
    return gear_of(sharing->guide[w], sharing->tree->weight[w]);
}

/* The slopes from the leaves up, and then the speeds from the root down. */
static void set_speeds(const Sharing *sharing, int root)
{
    const Tree *tree = sharing->tree;
    int wells = tree->model->well_count, groups = tree->model->group_count;
    memset(sharing->slope, 0, groups * sizeof(Amounts));
    for (int w = 0; w < wells; w++)
        if (sharing->rising[w])
            add_amounts(sharing->slope[tree->wells->own[w].group], well_gear(sharing, w),
                        tree->weight[w]);
    for (int i = groups - 1; i >= 0; i--) {
        int g = tree->order[i];
        bool joins = sharing->root[g] == root && g != root && !sharing->halted[g];
        sharing->speed[g] =
            joins ? gear_of(sharing->guide[wells + g], sharing->slope[g]) : g == root;
        if (joins)
            add_amounts(sharing->slope[tree->groups[g].parent], sharing->speed[g],
                        sharing->slope[g]);
    }
    for (int i = 1; i < groups; i++)
        if (tree->order[i] != root)
            sharing->speed[tree->order[i]] *= sharing->speed[tree->groups[tree->order[i]].parent];
}

static bool lies_in(const Tree *tree, int group, int ancestor)
{
    while (group != ancestor && group != 0)
        group = tree->groups[group].parent;
    return group == ancestor;
}

static bool is_free_to_share(const Sharing *sharing, int w)
{
    const Control *control = &sharing->tree->wells->own[w];
    return is_member(sharing->tree->wells, sharing->tree->model, w, sharing->role) &&
           !control->guide.apart && !control->history;
}

static void halt(const Sharing *sharing, int group)
{
    sharing->halted[group] = true;
    for (int w = 0; w < sharing->tree->model->well_count; w++) {
        int own = sharing->tree->wells->own[w].group;
        if (is_free_to_share(sharing, w) && sharing->speed[own] > 0 &&
            lies_in(sharing->tree, own, group)) {
            sharing->rising[w] = false;
            sharing->offers[w].governor = group;
        }
    }
}

/* The next well to reach its capacity, or group its limit, and the rise of the level until then. */
typedef struct {
    double rise;
    int well, group;
} Stop;

static Stop next_stop(const Sharing *sharing)
{
    const Tree *tree = sharing->tree;
    Stop stop = {INFINITY, -1, -1};
    for (int w = 0; w < tree->model->well_count; w++) {
        double speed = sharing->rising[w]
                           ? sharing->speed[tree->wells->own[w].group] * well_gear(sharing, w)
                           : 0;
        double room = sharing->offers[w].capacity - sharing->offers[w].rate;
        if (speed > 0 && room < stop.rise * speed)
            stop = (Stop){greater(room, 0) / speed, w, -1};
    }
    Amounts *total = totals_of(tree, sharing->offers, sharing->role, false);
    for (int i = 0; i < tree->model->group_count * LIMITS; i++) {
        int g = i / LIMITS, m = i % LIMITS;
        double speed = sharing->speed[g] * sharing->slope[g][m];
        double limit = limit_of(&tree->groups[g], sharing->role, m, sharing->produced);
        if (speed > 0 && limit < UNBOUNDED && limit - total[g][m] < stop.rise * speed)
            stop = (Stop){greater(limit - total[g][m], 0) / speed, -1, g};
    }
    free(total);
    return stop;
}

/* Serves the wells of a group that stands apart, but for those of others within it. */
static void fill(const Sharing *sharing, int root)
{
    const Tree *tree = sharing->tree;
    while (!sharing->halted[root]) {
        set_speeds(sharing, root);
        Stop stop = next_stop(sharing);
        if (isinf(stop.rise))
            return;
        for (int w = 0; w < tree->model->well_count; w++) {
            Offer *offer = &sharing->offers[w];
            double speed = sharing->speed[tree->wells->own[w].group];
            if (speed > 0 && is_free_to_share(sharing, w) && offer->governor < 0) {
                offer->bound =
                    lesser(offer->bound + stop.rise * speed * well_gear(sharing, w), UNBOUNDED);
                offer->rate =
                    sharing->rising[w] ? lesser(offer->bound, offer->capacity) : offer->rate;
            }
        }
        if (stop.group >= 0)
            halt(sharing, stop.group);
        else
            sharing->rising[stop.well] = false;
    }
}

static void share_out(const Tree *tree, Offer *offers, int role, Amounts *produced)
{
    int wells = tree->model->well_count, groups = tree->model->group_count;
    Sharing sharing = {tree,
                       offers,
                       role,
                       produced,
                       .guide = allocate(wells + groups, sizeof(Speed)),
                       .rising = allocate(wells, sizeof(bool)),
                       .halted = allocate(groups, sizeof(bool)),
                       .root = allocate(groups, sizeof(int)),
                       .slope = allocate(groups, sizeof(Amounts)),
                       .speed = allocate(groups, sizeof(double))};
    set_guides(&sharing);
    for (int w = 0; w < wells; w++)
        if (is_free_to_share(&sharing, w)) {
            sharing.rising[w] = offers[w].capacity > 0;
            offers[w].rate = offers[w].bound = 0;
        }
    for (int i = 1; i < groups; i++) {
        const GroupControl *group = &tree->groups[tree->order[i]];
        sharing.root[group->group] =
            group->guide[role].apart ? group->group : sharing.root[group->parent];
    }
    for (int i = groups - 1; i >= 0; i--)
        if (sharing.root[tree->order[i]] == tree->order[i])
            fill(&sharing, tree->order[i]);
    void *arrays[] = {sharing.guide, sharing.rising, sharing.halted,
                      sharing.root,  sharing.slope,  sharing.speed};
    for (int i = 0; i < COUNT_OF(arrays); i++)
        free(arrays[i]);
}

static bool role_has_limits(const Wells *wells, const Model *model, int role)
{
    bool any = false;
    for (int g = 0; g < model->group_count; g++)
        any |= group_has_limits(&wells->groups[g], role);
    return any;
}

void groups_share_out(const Wells *wells, const Model *model, Offer *offers)
{
    for (Offer *offer = offers; offer < offers + model->well_count; offer++) {
        offer->rate = offer->capacity;
        offer->governor = -1;
    }
    Tree tree = tree_create(wells, model, offers);
    if (role_has_limits(wells, model, PRODUCERS))
        share_out(&tree, offers, PRODUCERS, NULL);
    if (role_has_limits(wells, model, INJECTORS)) {
        Amounts *produced = totals_of(&tree, offers, PRODUCERS, false);
        share_out(&tree, offers, INJECTORS, produced);
        free(produced);
    }
    tree_free(&tree);
    for (Offer *offer = offers; offer < offers + model->well_count; offer++)
        offer->bound = offer->governor < 0 ? UNBOUNDED : offer->bound;
}

double *groups_excess(const Wells *wells, const Model *model, const Offer *offers)
{
    double *excess = allocate((int64_t)model->group_count * ROLES, sizeof *excess);
    if (model->group_count == 0)
        return excess;
    Tree tree = tree_create(wells, model, offers);
    Amounts *total[ROLES] = {totals_of(&tree, offers, PRODUCERS, false),
                             totals_of(&tree, offers, INJECTORS, false)};
    for (int i = 0; i < model->group_count * ROLES; i++) {
        int g = i / ROLES, role = i % ROLES;
        excess[i] = -1;
        for (int m = 0; m < LIMITS; m++) {
            double limit = limit_of(&wells->groups[g], role, m, total[PRODUCERS]);
            double liquid = total[PRODUCERS][g][LIMIT_LIQUID] + total[INJECTORS][g][LIMIT_LIQUID],
                   scale = greater(limit, SMALL_LIMIT * liquid);
            if (limit < UNBOUNDED && scale > NO_FLOW)
                excess[i] = greater(excess[i], (total[role][g][m] - limit) / scale);
        }
    }
    free(total[PRODUCERS]);
    free(total[INJECTORS]);
    tree_free(&tree);
    return excess;
}

void groups_warn(const Wells *wells, const Model *model, const Offer *offers)
{
    const double slack = 0.01;
    double *excess = groups_excess(wells, model, offers);
    bool *open = allocate((int64_t)model->group_count * ROLES, sizeof *open),
         *held = allocate((int64_t)model->group_count * ROLES, sizeof *held);
    for (int w = 0; w < model->well_count && model->group_count > 0; w++) {
        int role = wells->own[w].injects;
        for (int g = wells->own[w].group, last = -1; last != 0 && is_member(wells, model, w, role);
             last = g, g = wells->groups[g].parent) {
            open[g * ROLES + role] |= wells->own[w].mode != CONTROL_SHUT;
            held[g * ROLES + role] |=
                wells->governor[w] >= 0 && (role == INJECTORS || offers[w].rate > NO_FLOW);
        }
    }
    for (int i = 0; i < model->group_count * ROLES; i++) {
        const char *name = model->group_names[i / ROLES],
                   *kind = i % ROLES ? "injectors" : "producers";
        if (excess[i] > slack)
            note_once("warning: %s: group %s passes a limit, through %s that it does not control",
                      model->name, name, kind);
        if (wells->groups[i / ROLES].aims[i % ROLES] && excess[i] < -slack && open[i] && !held[i])
            note_once(
                "%s: group %s cannot always meet its target, since its %s reach their own limits",
                model->name, name, kind);
    }
    free(open);
    free(held);
    free(excess);
}
