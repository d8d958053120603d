/* The saturation tables, and each cell's end points. */
#include "eclipse/import/reservoir.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* TOLCRIT's default: a smaller relative permeability counts as 0. */
static const double DEFAULT_TOLCRIT = 1e-6;

/* The mobile range of a cell whose end points leave it none. */
static const double NARROWEST = 1e-3;

enum { RELPERM_ENDS = PHASES * HEIGHTS };

static RockType from_swof(const DeckKeyword *swof, int region)
{
    RockType type = {0};
    _Static_assert(sizeof(RockRow) == 4 * sizeof(double), "rows are taken as they lie");
    type.rows = (void *)deck_table(swof, region, 4, &type.count);
    return type;
}

RockType merge_curves(const DeckKeyword *swfn, const DeckKeyword *sof, int region, int column,
                      double room)
{
    int water_rows, oil_rows, columns = strcmp(sof->name, "SOF2") == 0 ? 2 : 3;
    double *water = deck_table(swfn, region, 3, &water_rows);
    double *oil = deck_table(sof, region, columns, &oil_rows);
    RockType type = {.rows = allocate(water_rows + oil_rows, sizeof(RockRow))};
    for (int w = 0, o = oil_rows - 1; w < water_rows;) {
        double s = water[3 * w];
        if (w > 0 && o >= 0 && room - oil[columns * o] < s - SAME_ROW)
            s = room - oil[columns * o];
        else
            w++;
        while (o >= 0 && room - oil[columns * o] <= s + SAME_ROW)
            o--;
        type.rows[type.count++] =
            (RockRow){s,
                      {deck_table_at(water, water_rows, 3, 1, s),
                       deck_table_at(oil, oil_rows, columns, column, room - s)},
                      deck_table_at(water, water_rows, 3, 2, s)};
    }
    free(water);
    free(oil);
    return type;
}

static void read_tables(const Deck *deck, Model *model)
{
    const DeckKeyword *swof = deck_find(deck, "SWOF"), *swfn = deck_find(deck, "SWFN");
    const char *second = !deck_find(deck, "OIL")   ? "SGFN"
                         : deck_find(deck, "SOF2") ? "SOF2"
                                                   : "SOF3";
    const DeckKeyword *sof = deck_find(deck, second);
    const DeckKeyword *scaling = deck_find(deck, "SCALECRS"), *water = swof ? swof : swfn;
    if (!swof && !(swfn && sof))
        fail("%s: needs SWOF, or SWFN with SOF2 or SOF3", deck_name());
    double immobile = deck_number(deck_find(deck, "TOLCRIT"), 0, 1);
    deck_region_record(water, 0);
    model->rock_types = allocate(water->count, sizeof(RockType));
    for (int t = 0; t < water->count; t++) {
        RockType *type = &model->rock_types[model->rock_type_count++];
        *type = swof ? from_swof(swof, t) : merge_curves(swfn, sof, t, 1, 1);
        type->three_points = deck_item_is(scaling, 0, 1, "YES") || deck_item_is(scaling, 0, 1, "Y");
        for (int i = 0; i < type->count * PHASES; i++) {
            double *relperm = &type->rows[i / PHASES].relperm[i % PHASES];
            if (*relperm > 0 && *relperm <= (isnan(immobile) ? DEFAULT_TOLCRIT : immobile))
                *relperm = 0;
        }
        const char *fault = rock_type_finish(type);
        if (fault)
            deck_fail(water, "table %d: %s", t + 1, fault);
    }
}

typedef struct {
    const double *saturation[END_POINTS], *relperm[PHASES][HEIGHTS], *capillary;
} Scaling;

/* If the deck uses this end-point array, fills it with the tables' own values for PROPS to edit.
 * `point` counts through the saturations, the relative permeabilities, and last the capillary
 * pressure. */
static const double *start_from_tables(Reservoir *reservoir, const char *name, int point)
{
    Deck *deck = &reservoir->deck;
    if (!properties_first_use(deck, name))
        return NULL;
    double *values = properties_define(deck, name, IN_PROPS);
    for (GlobalCell c = 0; c < reservoir->cells; c++) {
        const RockType *type = &reservoir->model.rock_types[(int)reservoir->rock_type[c]];
        int height = point - END_POINTS;
        values[c] = point == RESIDUAL       ? 1 - type->ends.saturation[point]
                    : point < END_POINTS    ? type->ends.saturation[point]
                    : height < RELPERM_ENDS ? type->ends.relperm[height / HEIGHTS][height % HEIGHTS]
                                            : type->rows->capillary;
    }
    return values;
}

static Scaling read_scaling(Reservoir *reservoir)
{
    static const char *const saturations[] = {"SWL", "SWCR", "SOWCR", "SWU"};
    static const char *const heights[] = {"KRWR", "KRW", "KRORW", "KRO"};
    Scaling scaling = {0};
    for (int i = 0; i < END_POINTS; i++)
        scaling.saturation[i] = start_from_tables(reservoir, saturations[i], i);
    for (int i = 0; i < RELPERM_ENDS; i++)
        scaling.relperm[i / HEIGHTS][i % HEIGHTS] =
            start_from_tables(reservoir, heights[i], END_POINTS + i);
    scaling.capillary = start_from_tables(reservoir, "PCW", END_POINTS + RELPERM_ENDS);
    properties_read(&reservoir->deck, IN_PROPS);
    return deck_find(&reservoir->deck, "ENDSCALE") ? scaling : (Scaling){0};
}

static EndPoints scale(const Scaling *scaling, const RockType *type, GlobalCell c)
{
    EndPoints end_points = type->ends;
    for (int i = 0; i < END_POINTS; i++)
        if (scaling->saturation[i])
            end_points.saturation[i] =
                i == RESIDUAL ? 1 - scaling->saturation[i][c] : scaling->saturation[i][c];
    for (int p = 0; p < PHASES; p++) {
        const double *const *given = scaling->relperm[p], *table = type->ends.relperm[p];
        double *height = end_points.relperm[p];
        height[UTMOST] = given[UTMOST] ? given[UTMOST][c] : table[UTMOST];
        bool own =
            given[ALONE] && (table[ALONE] < table[UTMOST] || given[ALONE][c] != table[ALONE]);
        height[ALONE] = own ? given[ALONE][c] : table[ALONE] * (height[UTMOST] / table[UTMOST]);
    }
    if (scaling->capillary && type->rows->capillary != 0)
        end_points.capillary = scaling->capillary[c] / type->rows->capillary;
    return end_points;
}

bool order_end_points(double s[END_POINTS])
{
    double given[END_POINTS], moved = 0;
    memcpy(given, s, sizeof given);
    s[CONNATE] = lesser(s[CONNATE], 1 - NARROWEST);
    s[CRITICAL] = clamp(s[CRITICAL], s[CONNATE], 1 - NARROWEST);
    for (int i = RESIDUAL; i <= FULLEST; i++)
        s[i] = clamp(s[i], s[CRITICAL] + NARROWEST, 1);
    for (int i = 0; i < END_POINTS; i++)
        moved = greater(moved, fabs(s[i] - given[i]));
    return moved > 1e-6;
}

void import_saturation_functions(Reservoir *reservoir)
{
    Model *model = &reservoir->model;
    int64_t cells = reservoir->cells, moved = 0;
    read_tables(&reservoir->deck, model);
    fluid_take_table(&model->fluid, model->rock_types);
    reservoir->rock_type = reservoir_regions(reservoir, "SATNUM", model->rock_type_count);
    reservoir->end_saturation = allocate(END_POINTS * cells, sizeof(double));
    reservoir->end_relperm = allocate(RELPERM_ENDS * cells, sizeof(double));
    reservoir->capillary_factor = allocate(cells, sizeof(double));
    Scaling scaling = read_scaling(reservoir);
    const Deck *deck = &reservoir->deck;
    const double *connate_gas = deck_find(deck, "ENDSCALE") && !deck_find(deck, "GAS")
                                    ? properties_find(deck, "SGL")
                                    : NULL;
    for (GlobalCell c = 0; c < cells; c++) {
        if (connate_gas && is_reservoir_cell(reservoir, c) && connate_gas[c] > 0)
            reservoir_fail(reservoir, c, "SGL is above 0, but there is no gas; delete SGL");
        const RockType *type = &model->rock_types[(int)reservoir->rock_type[c]];
        EndPoints end_points =
            is_reservoir_cell(reservoir, c) ? scale(&scaling, type, c) : type->ends;
        if (!(end_points.saturation[CONNATE] >= 0 && end_points.capillary >= 0))
            reservoir_fail(reservoir, c, "SWL or PCW is negative");
        moved += order_end_points(end_points.saturation);
        if (end_points_fault(&end_points))
            reservoir_fail(reservoir, c, "%s", end_points_fault(&end_points));
        for (int i = 0; i < END_POINTS; i++)
            reservoir->end_saturation[i * cells + c] = end_points.saturation[i];
        for (int i = 0; i < RELPERM_ENDS; i++)
            reservoir->end_relperm[i * cells + c] = end_points.relperm[i / HEIGHTS][i % HEIGHTS];
        reservoir->capillary_factor[c] = end_points.capillary;
    }
    if (moved > 0)
        note("%s: warning: the end points of %" PRId64 " cells are out of order; they are moved "
             "so that both phases flow over at least %g of the saturation",
             deck_name(), moved, NARROWEST);
}

const RockType *reservoir_curves(const Reservoir *reservoir, GlobalCell cell, EndPoints *end_points)
{
    for (int i = 0; i < END_POINTS; i++)
        end_points->saturation[i] = reservoir->end_saturation[i * reservoir->cells + cell];
    for (int i = 0; i < RELPERM_ENDS; i++)
        end_points->relperm[i / HEIGHTS][i % HEIGHTS] =
            reservoir->end_relperm[i * reservoir->cells + cell];
    end_points->capillary = reservoir->capillary_factor[cell];
    return &reservoir->model.rock_types[(int)reservoir->rock_type[cell]];
}

static bool differ(const double *a, const double *b, int count)
{
    for (int i = 0; i < count; i++)
        if (fabs(a[i] - b[i]) > 1e-12)
            return true;
    return false;
}

static void keep_if(bool needed, double **field)
{
    if (!needed) {
        free(*field);
        *field = NULL;
    }
}

void simplify_saturation_functions(Reservoir *reservoir)
{
    Model *model = &reservoir->model;
    bool several = false, saturations = false, heights = false, factors = false, capillary = false;
    for (GlobalCell c = 0; c < reservoir->cells; c++) {
        EndPoints end_points;
        const RockType *type = reservoir_curves(reservoir, c, &end_points);
        several |= type != model->rock_types;
        saturations |= differ(end_points.saturation, type->ends.saturation, END_POINTS);
        for (int p = 0; p < PHASES; p++)
            heights |= differ(end_points.relperm[p], type->ends.relperm[p], HEIGHTS);
        factors |= end_points.capillary != 1;
        capillary |= type->rows->capillary != 0 || type->rows[type->count - 1].capillary != 0;
    }
    keep_if(several, &reservoir->rock_type);
    keep_if(saturations, &reservoir->end_saturation);
    keep_if(heights, &reservoir->end_relperm);
    keep_if(factors && capillary, &reservoir->capillary_factor);
    int needed = several ? model->rock_type_count : saturations || heights || capillary;
    while (model->rock_type_count > needed)
        free(model->rock_types[--model->rock_type_count].rows);
}
