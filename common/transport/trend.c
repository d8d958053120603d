#include "transport/trend.h"

#include <math.h>

/* Spans that spread by less than these tell little, and their slopes fade. */
static const double LEAST_SPREAD[SLOPES] = {0.01, 0.01, 0.01, [BY_AGE] = 1e-3};

void trend_products(const Subgrid *subgrid, Products products)
{
    for (int p = 0; p < subgrid->count; p++) {
        double term[TERMS] = {1}, *next = products[p];
        for (int a = 0; a < AXES; a++)
            term[1 + a] = subgrid->stride[a] ? subcell_position(subgrid, p, a) : 0;
        for (int i = 0; i < TERMS; i++)
            for (int j = i; j < TERMS; j++)
                *next++ = term[i] * term[j];
    }
}

/* A flood's fronts follow the age, and where they do, slopes by the position only add noise, which
 * the ranking keeps and the next fit takes up. So those fade as the age alone explains more than
 * half of the variance that the plane does. */
static void prefer_age(double slopes[SLOPES], double age_slope, double by_age, double by_plane)
{
    double missed = by_plane > 0 ? clamp(2 * (1 - by_age / by_plane), 0, 1) : 0;
    for (int slope = 0; slope < SLOPES; slope++)
        slopes[slope] *= missed * missed;
    slopes[BY_AGE] += (1 - missed * missed) * age_slope;
}

enum { UNKNOWNS = 1 + SLOPES }; /* the constant comes first */

/* A step of Gauss's elimination, on the upper triangle of the normal equations. */
static void eliminate(double row[UNKNOWNS][UNKNOWNS + 1], int k)
{
    for (int i = k + 1; i < UNKNOWNS; i++) {
        double factor = row[k][i] / row[k][k];
        for (int j = i; j <= UNKNOWNS; j++)
            row[i][j] -= factor * row[k][j];
    }
}

void trend_fit(const TrendMatrix *matrix, const TrendData data, const double gravity[AXES],
               double slopes[SLOPES])
{
    double row[UNKNOWNS][UNKNOWNS + 1];
    const double *next = matrix->products;
    for (int i = 0; i < UNKNOWNS; i++) {
        for (int j = i; j < TERMS; j++)
            row[i][j] = *next++;
        row[i][TERMS] = matrix->by_age[i];
        row[i][UNKNOWNS] = data[i];
        row[i][i] += i > 0 ? *matrix->products * LEAST_SPREAD[i - 1] * LEAST_SPREAD[i - 1] : 0;
    }
    double alone[SLOPES], by_plane = 0;
    eliminate(row, 0);
    for (int i = 1; i < UNKNOWNS; i++)
        alone[i - 1] = row[i][UNKNOWNS] / row[i][i];
    double by_age = alone[BY_AGE] * row[1 + BY_AGE][UNKNOWNS];
    for (int k = 1; k < UNKNOWNS; k++) {
        by_plane += row[k][UNKNOWNS] * row[k][UNKNOWNS] / row[k][k];
        eliminate(row, k);
    }
    for (int i = UNKNOWNS - 1; i > 0; i--) {
        for (int j = i + 1; j < UNKNOWNS; j++)
            row[i][UNKNOWNS] -= row[i][j] * slopes[j - 1];
        slopes[i - 1] = row[i][UNKNOWNS] / row[i][i];
    }
    prefer_age(slopes, alone[BY_AGE], by_age, by_plane);
    for (int a = 0; a < AXES; a++)
        slopes[a] = gravity[a] != 0 ? alone[a] : slopes[a];
}

Ranking ranking_of(const Distribution *distribution, const Subgrid *subgrid, Cell cell)
{
    double size = 1e-200;
    for (int slope = 0; slope < SLOPES; slope++)
        size += fabs(*distribution_slope(distribution, cell, slope));
    double unit = 0x1p29 / size;
    Ranking ranking = {.by_age = (int32_t)(unit * *distribution_slope(distribution, cell, BY_AGE))};
    for (int a = 0; a < AXES; a++)
        ranking.by_layer[a] =
            (int32_t)(unit * *distribution_slope(distribution, cell, a) / subgrid->side);
    return ranking;
}
