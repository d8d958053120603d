#include "props/rock_types.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <stdlib.h>

/* End points may be out of order by this much, as sums of rounded numbers are. */
static const double ROUNDING = 1e-6;

void fluid_take_table(Fluid *fluid, const RockType *type)
{
    fluid->relperm = RELPERM_TABLE;
    fluid->rows = type->count;
    fluid->table = allocate(type->count, sizeof *fluid->table);
    for (int i = 0; i < type->count; i++)
        fluid->table[i] = (RelpermRow){type->rows[i].saturation,
                                       {type->rows[i].relperm[WATER], type->rows[i].relperm[OIL]}};
}

static const char *rows_fault(const RockType *type)
{
    Fluid fluid = {0};
    fluid_take_table(&fluid, type);
    const char *fault = fluid_fault(&fluid);
    free(fluid.table);
    for (int i = 1; i < type->count && !fault; i++)
        if (type->rows[i].capillary > type->rows[i - 1].capillary)
            fault = "the capillary pressure must not rise with the water saturation";
    return fault;
}

const char *rock_type_finish(RockType *type)
{
    const char *fault = rows_fault(type);
    if (fault)
        return fault;
    const RockRow *first = type->rows, *last = first + type->count - 1;
    const RockRow *critical = first, *residual = last;
    while (critical[1].relperm[WATER] == 0)
        critical++;
    while (residual[-1].relperm[OIL] == 0)
        residual--;
    type->ends = (EndPoints){
        {first->saturation, critical->saturation, residual->saturation, last->saturation},
        {{residual->relperm[WATER], last->relperm[WATER]},
         {critical->relperm[OIL], first->relperm[OIL]}},
        1};
    for (int b = 0, i = 0; b <= ROW_BINS; b++) {
        while (i + 2 < type->count && first[i + 1].saturation <= (double)b / ROW_BINS)
            i++;
        type->bin[b] = i;
    }
    return NULL;
}

const char *end_points_fault(const EndPoints *ends)
{
    const double *s = ends->saturation;
    if (s[CONNATE] > s[CRITICAL] + ROUNDING || s[CRITICAL] > s[RESIDUAL] - ROUNDING ||
        s[CRITICAL] > s[FULLEST] - ROUNDING)
        return "the scaled end points leave no saturation at which both phases move";
    for (int p = 0; p < PHASES; p++)
        if (!(ends->relperm[p][ALONE] > 0) ||
            ends->relperm[p][ALONE] > ends->relperm[p][UTMOST] + ROUNDING)
            return "a scaled relative permeability must be positive, and rise to its largest";
    return NULL;
}

/* The table's saturation for a cell's, between two of the end points. */
static inline Dual unscale(const RockType *type, const EndPoints *ends, int from, int to,
                           double saturation)
{
    const double *cell = ends->saturation, *table = type->ends.saturation;
    if (saturation < cell[from])
        return (Dual){table[from], 0};
    if (saturation > cell[to] || cell[to] <= cell[from])
        return (Dual){table[to], 0};
    double slope = (table[to] - table[from]) / (cell[to] - cell[from]);
    return (Dual){saturation == cell[to] ? table[to]
                                         : table[from] + slope * (saturation - cell[from]),
                  slope};
}

static inline const RockRow *row_below(const RockType *type, double saturation)
{
    const RockRow *row = type->rows + type->bin[(int)(clamp(saturation, 0, 1) * ROW_BINS)];
    while (row + 2 < type->rows + type->count && row[1].saturation <= saturation)
        row++;
    return row;
}

static inline Dual between(const RockRow *row, double low, double high, Dual saturation)
{
    double width = row[1].saturation - row->saturation;
    double share = clamp((saturation.value - row->saturation) / width, 0, 1);
    return (Dual){low + share * (high - low), (high - low) / width * saturation.slope};
}

/* Vertical scaling: maps the table's two ranges of relative permeability to the cell's. */
static inline Dual raise(Dual relperm, const double table[HEIGHTS], const double cell[HEIGHTS])
{
    if (relperm.value <= table[ALONE]) {
        double factor = cell[ALONE] / table[ALONE];
        return (Dual){factor * relperm.value, factor * relperm.slope};
    }
    double factor = (cell[UTMOST] - cell[ALONE]) / (table[UTMOST] - table[ALONE]);
    return (Dual){cell[ALONE] + factor * (relperm.value - table[ALONE]), factor * relperm.slope};
}

/* A table may have no rise where a phase flows alone. A cell that has one then gets it as a
 * straight line. */
static Dual add_rise(Dual relperm, const EndPoints *ends, int phase, double saturation)
{
    const double *s = ends->saturation;
    double rise = ends->relperm[phase][UTMOST] - ends->relperm[phase][ALONE];
    double from = s[phase == WATER ? RESIDUAL : CRITICAL],
           to = s[phase == WATER ? FULLEST : CONNATE];
    if (phase == WATER ? saturation <= from || to <= from : saturation >= from || to >= from)
        return relperm;
    double share = (saturation - from) / (to - from);
    return (Dual){relperm.value + rise * lesser(share, 1),
                  relperm.slope + (share <= 1 ? rise / (to - from) : 0)};
}

void rock_type_relperm(const RockType *type, const EndPoints *ends, double saturation,
                       Dual relperm[PHASES])
{
    for (int p = 0; p < PHASES; p++) {
        int from = p == WATER ? CRITICAL : CONNATE, to = from + 2;
        if (type->three_points)
            *(saturation <= ends->saturation[from + 1] ? &to : &from) = from + 1;
        Dual s = unscale(type, ends, from, to, saturation);
        const RockRow *row = row_below(type, s.value);
        relperm[p] = raise(between(row, row->relperm[p], row[1].relperm[p], s),
                           type->ends.relperm[p], ends->relperm[p]);
        if (type->ends.relperm[p][ALONE] == type->ends.relperm[p][UTMOST] &&
            ends->relperm[p][ALONE] < ends->relperm[p][UTMOST])
            relperm[p] = add_rise(relperm[p], ends, p, saturation);
    }
}

Dual rock_type_capillary(const RockType *type, const EndPoints *ends, double saturation)
{
    Dual s = unscale(type, ends, CONNATE, FULLEST, saturation);
    const RockRow *row = row_below(type, s.value);
    return between(row, ends->capillary * row->capillary, ends->capillary * row[1].capillary, s);
}

double rock_type_saturation(const RockType *type, const EndPoints *ends, double capillary)
{
    const double *cell = ends->saturation, *table = type->ends.saturation;
    const RockRow *last = type->rows + type->count - 1, *row = type->rows;
    if (capillary <= ends->capillary * last->capillary)
        return cell[FULLEST];
    if (capillary >= ends->capillary * row->capillary)
        return cell[CONNATE];
    while (ends->capillary * row[1].capillary > capillary)
        row++;
    double share =
        (row->capillary - capillary / ends->capillary) / (row->capillary - row[1].capillary);
    double s = row->saturation + share * (row[1].saturation - row->saturation);
    return cell[CONNATE] + (s - table[CONNATE]) * (cell[FULLEST] - cell[CONNATE]) /
                               (table[FULLEST] - table[CONNATE]);
}
