#include "transport/active_lines.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "base/team.h"

#include <stdlib.h>
#include <string.h>

enum { LINES, CELLS, TIMES, ARRIVALS, PATHS, LISTED_CELLS, DELAYS };
enum { FULL_BATCH = 1 << 19 }; /* segments; more would borrow most cells of a large grid at once */

void active_lines_add(ActiveLines *active, const Lines *lines, int64_t line, int lead,
                      bool pure_water)
{
    int64_t from = lines->first[line], first = active->segments, *allocated = active->allocated;
    int count = narrow(MOST_SIDE * (lines->first[line + 1] - from), "spans of a line") / MOST_SIDE;
    active->lines =
        reserve(active->lines, &allocated[LINES], active->count + 1, sizeof(ActiveLine));
    active->lines[active->count++] = (ActiveLine){
        lines->rate[line], lines->inlet[line], lines->outlet[line], first, count, lead, pure_water};
    active->segments += count;
    active->cell = reserve(active->cell, &allocated[CELLS], active->segments, sizeof(int));
    active->time_of_flight =
        reserve(active->time_of_flight, &allocated[TIMES], active->segments, sizeof(float));
    active->path = reserve(active->path, &allocated[PATHS], active->segments, sizeof(SubcellPath));
    active->arrival =
        reserve(active->arrival, &allocated[ARRIVALS], active->segments, sizeof(float));
    double arrival = arrival_at_start(lines->inlet[line]);
    for (int s = 0; s < count; s++) {
        active->cell[first + s] = (int)lines->cell[from + s];
        active->arrival[first + s] = (float)arrival;
        arrival += lines->time_of_flight[from + s];
    }
    memcpy(active->time_of_flight + first, lines->time_of_flight + from, count * sizeof(float));
    memcpy(active->path + first, lines->path + from, count * sizeof(SubcellPath));
}

/* Drops the flooded start of a line, and what no wave can reach of its dry end. Returns how many
 * segments the start has lost. */
static int cut_line(ActiveLine *line, const double *delay, const float *time, double horizon)
{
    if (line->inlet == END_CLOSED)
        return 0;
    int from = 0, end = line->count;
    while (line->pure_water && from + 1 < end && delay[from] == DELAY_FLOODED &&
           delay[from + 1] == DELAY_FLOODED)
        from++;
    while (end > 0 && delay[end - 1] > 0)
        end--;
    for (double arrival = 0; end < line->count && arrival <= horizon; end++)
        arrival += delay[end] * time[end];
    line->count = end - from;
    line->lead = (int)fewer(line->lead > from ? line->lead - from : 0, line->count);
    return from;
}

void active_lines_cut(ActiveLines *active, const double *delay, double horizon)
{
    int64_t first =
        active->cut < active->count ? active->lines[active->cut].first : active->segments;
    int64_t count = active->segments - first;
    active->listed =
        reserve(active->listed, &active->allocated[LISTED_CELLS], count, sizeof(GlobalCell));
    active->delay = reserve(active->delay, &active->allocated[DELAYS], count, sizeof(double));
    for (int64_t s = 0; s < count; s++)
        active->listed[s] = active->cell[first + s];
    scatter_plan(&active->scatter, active->listed, count);
    scatter_fetch(&active->scatter, delay, 1, active->delay);

    for (active->segments = first; active->cut < active->count; active->cut++) {
        ActiveLine *line = &active->lines[active->cut];
        int64_t from = line->first + cut_line(line, active->delay + (line->first - first),
                                              active->time_of_flight + line->first, horizon);
        int64_t to = line->first = active->segments;
        memmove(active->cell + to, active->cell + from, line->count * sizeof(int));
        memmove(active->time_of_flight + to, active->time_of_flight + from,
                line->count * sizeof(float));
        memmove(active->arrival + to, active->arrival + from, line->count * sizeof(float));
        memmove(active->path + to, active->path + from, line->count * sizeof(SubcellPath));
        active->segments += line->count;
    }
}

bool active_lines_is_full(const ActiveLines *active)
{
    return team_total(active->segments >= FULL_BATCH) > 0;
}

/* The cells are numbered by a hash table that keeps neighbours together. It has no collisions if it
 * is as large as the grid. */
void active_lines_gather_cells(ActiveLines *active)
{
    const uint32_t scatter = 0x9e3779b1U;
    int64_t most = fewer(2 * active->segments, grid_cells(active->scatter.domain->grid));
    int bits = 0;
    while ((int64_t)1 << bits < most)
        bits++;
    struct {
        int cell, number; /* the latter from 1 */
    } *table = allocate((int64_t)1 << bits, sizeof *table);
    GlobalCell *listed = active->listed =
        reserve(active->listed, &active->allocated[LISTED_CELLS], most, sizeof *listed);
    uint32_t mask = (uint32_t)(((int64_t)1 << bits) - 1);
    int count = 0;
    for (int *cell = active->cell; cell < active->cell + active->segments; cell++) {
        uint32_t lap = (uint32_t)((int64_t)*cell >> bits), place = (*cell + lap * scatter) & mask;
        while (table[place].cell != *cell && table[place].number != 0)
            place = (place + scatter) & mask;
        if (table[place].number == 0) {
            listed[count] = table[place].cell = *cell;
            table[place].number = ++count;
        }
        *cell = table[place].number - 1;
    }
    free(table);
    active->cells = count;
    scatter_plan(&active->scatter, listed, count);
}

void active_lines_clear(ActiveLines *active)
{
    active->count = active->segments = active->cut = 0;
}

void active_lines_free(ActiveLines *active)
{
    scatter_free(&active->scatter);
    free(active->lines);
    free(active->cell);
    free(active->time_of_flight);
    free(active->arrival);
    free(active->path);
    free(active->listed);
    free(active->delay);
}
