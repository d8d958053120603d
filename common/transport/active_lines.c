#include "transport/active_lines.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/team.h"

#include <stdlib.h>
#include <string.h>

enum { LEGS, CELLS, TIMES, LAGS, TRACKS, LISTED_CELLS, DELAYS };
enum { FEWEST_SEGMENTS = 1 << 19, MOST_SEGMENTS = 1 << 21 };

void convoy_add(Convoy *convoy, const Lines *lines, int64_t line, int lead, bool pure_water)
{
    int64_t from = lines->first[line], first = convoy->segments, *capacity = convoy->capacity;
    int count = narrow(MOST_SIDE * (lines->first[line + 1] - from), "spans of a line") / MOST_SIDE;
    convoy->legs = reserve(convoy->legs, &capacity[LEGS], convoy->count + 1, sizeof(Leg));
    convoy->legs[convoy->count++] = (Leg){
        lines->rate[line], lines->inlet[line], lines->outlet[line], first, count, lead, pure_water};
    convoy->segments += count;
    convoy->cell = reserve(convoy->cell, &capacity[CELLS], convoy->segments, sizeof(int));
    convoy->time = reserve(convoy->time, &capacity[TIMES], convoy->segments, sizeof(float));
    convoy->track = reserve(convoy->track, &capacity[TRACKS], convoy->segments, sizeof(Track));
    convoy->lag = reserve(convoy->lag, &capacity[LAGS], convoy->segments, sizeof(float));
    Lag lag = lag_at_start(lines->inlet[line], convoy->half_lag);
    for (int s = 0; s < count; s++) {
        convoy->cell[first + s] = (int)lines->cell[from + s];
        convoy->lag[first + s] = lag_pass(&lag, lines->time[from + s]);
    }
    memcpy(convoy->time + first, lines->time + from, count * sizeof(float));
    memcpy(convoy->track + first, lines->track + from, count * sizeof(Track));
}

/* Drops the flooded start of a leg, and what no wave can reach of its dry end. Returns how many
 * segments the start has lost. */
static int cut_leg(Leg *leg, const double *delay, const float *time, double horizon)
{
    if (leg->inlet == END_CLOSED)
        return 0;
    int from = 0, end = leg->count;
    while (leg->pure_water && from + 1 < end && delay[from] == DELAY_FLOODED &&
           delay[from + 1] == DELAY_FLOODED)
        from++;
    while (end > 0 && delay[end - 1] > 0)
        end--;
    for (double arrival = 0; end < leg->count && arrival <= horizon; end++)
        arrival += delay[end] * time[end];
    leg->count = end - from;
    leg->lead = (int)fewer(leg->lead > from ? leg->lead - from : 0, leg->count);
    return from;
}

void convoy_cut(Convoy *convoy, const double *delay, double horizon)
{
    int64_t first =
        convoy->cut < convoy->count ? convoy->legs[convoy->cut].first : convoy->segments;
    int64_t count = convoy->segments - first;
    convoy->listed =
        reserve(convoy->listed, &convoy->capacity[LISTED_CELLS], count, sizeof(GlobalCell));
    convoy->delay = reserve(convoy->delay, &convoy->capacity[DELAYS], count, sizeof(double));
    for (int64_t s = 0; s < count; s++)
        convoy->listed[s] = convoy->cell[first + s];
    route_plan(&convoy->route, convoy->listed, count);
    route_fetch(&convoy->route, delay, 1, convoy->delay);

    for (convoy->segments = first; convoy->cut < convoy->count; convoy->cut++) {
        Leg *leg = &convoy->legs[convoy->cut];
        int64_t from = leg->first + cut_leg(leg, convoy->delay + (leg->first - first),
                                            convoy->time + leg->first, horizon);
        int64_t to = leg->first = convoy->segments;
        memmove(convoy->cell + to, convoy->cell + from, leg->count * sizeof(int));
        memmove(convoy->time + to, convoy->time + from, leg->count * sizeof(float));
        memmove(convoy->lag + to, convoy->lag + from, leg->count * sizeof(float));
        memmove(convoy->track + to, convoy->track + from, leg->count * sizeof(Track));
        convoy->segments += leg->count;
    }
}

bool convoy_is_full(const Convoy *convoy)
{
    int64_t room = fewer(4 * grid_cells(convoy->route.domain->grid) / team_size(), MOST_SEGMENTS);
    return team_total(convoy->segments >= room && convoy->segments >= FEWEST_SEGMENTS) > 0;
}

/* The seats are found by a hash table that keeps neighbours together. It has no collisions if it is
 * as large as the grid. */
void convoy_seat(Convoy *convoy)
{
    const uint32_t scatter = 0x9e3779b1U;
    int64_t most = fewer(2 * convoy->segments, grid_cells(convoy->route.domain->grid));
    int bits = 0;
    while ((int64_t)1 << bits < most)
        bits++;
    struct {
        int cell, seat; /* the latter from 1 */
    } *table = allocate((int64_t)1 << bits, sizeof *table);
    GlobalCell *listed = convoy->listed =
        reserve(convoy->listed, &convoy->capacity[LISTED_CELLS], most, sizeof *listed);
    uint32_t mask = (uint32_t)(((int64_t)1 << bits) - 1);
    int count = 0;
    for (int *cell = convoy->cell; cell < convoy->cell + convoy->segments; cell++) {
        uint32_t lap = (uint32_t)((int64_t)*cell >> bits), place = (*cell + lap * scatter) & mask;
        while (table[place].cell != *cell && table[place].seat != 0)
            place = (place + scatter) & mask;
        if (table[place].seat == 0) {
            listed[count] = table[place].cell = *cell;
            table[place].seat = ++count;
        }
        *cell = table[place].seat - 1;
    }
    free(table);
    convoy->cells = count;
    route_plan(&convoy->route, listed, count);
}

void convoy_clear(Convoy *convoy)
{
    convoy->count = convoy->segments = convoy->cut = 0;
}

void convoy_free(Convoy *convoy)
{
    route_free(&convoy->route);
    free(convoy->legs);
    free(convoy->cell);
    free(convoy->time);
    free(convoy->lag);
    free(convoy->track);
    free(convoy->listed);
    free(convoy->delay);
}
