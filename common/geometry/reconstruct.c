#include "geometry/reconstruct.h"

#include "base/numbers.h"

#include <string.h>

void segment_set_speeds(const Flow *flow, double factor, LineSegment *segment)
{
    Cell cell = domain_cell(flow->domain, segment->at);
    double pores = flow->pore_volume[cell];
    Subface room[FACES];
    int count;
    const Subface *subfaces = flow_subfaces(flow, cell, room, &count);
    for (const Subface *face = subfaces; face < subfaces + count && pores > 0; face++)
        if (face->side != NO_FACE)
            segment->speed[face->side / 2][face->side % 2] +=
                (face->side % 2 ? 1 : -1) * face->outflow / pores * factor;
}

static void find_speeds(const Flow *flow, LineSegment *segment)
{
    Cell cell = domain_cell(flow->domain, segment->at);
    double carried = 1;
    if (flow->whole)
        carried = greater(flow->carried[INLET][cell] * flow->carried[OUTLET][cell], 1e-30);
    segment_set_speeds(flow, 1 / carried, segment);
    segment->time *= carried;
    for (int a = 0; a < AXES; a++)
        segment->opening_in[a] = segment->opening_out[a] = (Opening){0, 1};
}

/* Sets the openings of the subface between a cell and another, through which the flow leaves it if
 * the sign is 1, or enters it if that is -1. */
static void find_openings(const Flow *flow, const int at[AXES], const int other[AXES], int sign,
                          Opening opening[AXES])
{
    Subface room[FACES], subface = {0};
    int count;
    const Subface *subfaces = flow_subfaces(flow, domain_cell(flow->domain, at), room, &count);
    Cell beyond = domain_cell(flow->domain, other);
    for (const Subface *face = subfaces; face < subfaces + count; face++)
        if (face->beyond == beyond && sign * face->outflow > sign * subface.outflow)
            subface = *face;
    /* Without such a subface, the line has grazed a cell between the two that has no segment. */
    for (int a = 0; a < AXES && subface.outflow == 0; a++)
        if (other[a] != at[a])
            opening[a] = (Opening){other[a] > at[a], 0};
    if (subface.outflow == 0 || subface.side == NO_FACE)
        return;
    opening[subface.side / 2] = (Opening){subface.side % 2, 0};
    opening[subface_strip_axis(subface.side)] = (Opening){subface.from, subface.width};
}

/* The depths of a cell's top and bottom, above and below a place. */
static void find_depths(const Geometry *geometry, const int at[AXES], const double place[AXES],
                        double depth[2])
{
    for (int side = 0; side < 2; side++) {
        double point[AXES];
        geometry_point(geometry, at, (double[]){place[X], place[Y], side}, point);
        depth[side] = point[Z];
    }
}

/* At a fault, subfaces are as wide as their fluxes and not as the overlaps of the cells, so a
 * line would jump in depth. This moves both ends of the crossing to one depth at which the cells
 * touch, or as near to that as they come. */
static void meet_at_fault(const Geometry *geometry, LineSegment *from, LineSegment *to)
{
    double a[2], b[2];
    find_depths(geometry, from->at, from->exit, a);
    find_depths(geometry, to->at, to->entry, b);
    if (a[1] <= a[0] || b[1] <= b[0] || (a[0] == b[0] && a[1] == b[1]))
        return;
    double mean = (a[0] + from->exit[Z] * (a[1] - a[0]) + b[0] + to->entry[Z] * (b[1] - b[0])) / 2;
    double depth = clamp(mean, greater(a[0], b[0]), lesser(a[1], b[1]));
    from->exit[Z] = clamp((depth - a[0]) / (a[1] - a[0]), 0, 1);
    to->entry[Z] = clamp((depth - b[0]) / (b[1] - b[0]), 0, 1);
}

void segments_reconstruct(const Flow *flow, const Geometry *geometry, int64_t line,
                          LineSegment *segments, int64_t count)
{
    for (LineSegment *p = segments; p < segments + count; p++)
        find_speeds(flow, p);
    for (LineSegment *p = segments; p + 1 < segments + count; p++) {
        find_openings(flow, p->at, p[1].at, 1, p->opening_out);
        find_openings(flow, p[1].at, p->at, -1, p[1].opening_in);
    }
    for (int a = 0; a < AXES; a++) {
        /* Lines along one row of cells are spread over it. */
        double guess = hash_fraction((uint64_t)(line * AXES + a));
        segments_locate(segments, count, a, grid_is_active(geometry->grid, a) ? guess : 0.5);
    }
    for (LineSegment *p = segments; p + 1 < segments + count && geometry->pillar; p++)
        if (p->at[X] != p[1].at[X] || p->at[Y] != p[1].at[Y])
            meet_at_fault(geometry, p, p + 1);
}

int bore_axis(const Model *model, int account, const int at[AXES])
{
    const Well *well = model_account_well(model, account);
    int along = Z;
    for (int i = well->first; i < well->first + well->count; i++)
        if (memcmp(model->completions[i].at, at, AXES * sizeof *at) == 0)
            along = completion_axis(&model->completions[i]);
    return along;
}

void segment_join_well(const Model *model, int account, int end, LineSegment *segment)
{
    if (!model_account_is_bore(model, account))
        return;
    int along = bore_axis(model, account, segment->at);
    for (int a = 0; a < AXES; a++)
        if (a != along) {
            (end == INLET ? segment->entry : segment->exit)[a] = 0.5;
            memset(segment->speed[a], 0, sizeof segment->speed[a]);
        }
}

int completion_axis(const Completion *completion)
{
    int longest = Z;
    for (int a = X; a <= Y; a++)
        longest = completion->length[a] > completion->length[longest] ? a : longest;
    return longest;
}
