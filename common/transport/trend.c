#include "transport/trend.h"

#include <math.h>

/* Spans that spread by less than these tell little, and their slopes fade. */
static const double LEAST_SPREAD[SLOPES] = {0.01, 0.01, 0.01, [BY_AGE] = 1e-3};

/* What strays from the plane of the age is only partly the same in the next flow, so it counts by
 * this share. More suits channels, and less suits smooth rock. */
static const double PERSISTENCE = 0.6;

/* The bins of a ranking reach so many standard deviations to each side. */
static const double REACH = 2.4;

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

/* The normal equations for the slopes, with the constant eliminated. The last column has the data.
 */
typedef struct {
    double row[SLOPES][SLOPES + 1];
} Equations;

static Equations centre(const TrendMatrix *matrix, const TrendData data)
{
    const double *product = matrix->products + TERMS, weight = *matrix->products;
    const double sum[] = {matrix->products[1], matrix->products[2], matrix->products[3],
                          *matrix->by_age, *data};
    Equations equations;
    for (int i = 0; i < SLOPES; i++) {
        double *row = equations.row[i];
        for (int j = i; j < AXES; j++)
            row[j] = *product++;
        row[BY_AGE] = matrix->by_age[1 + i];
        row[SLOPES] = data[1 + i];
        row[i] += weight * LEAST_SPREAD[i] * LEAST_SPREAD[i];
        for (int j = i; j <= SLOPES; j++)
            row[j] -= sum[i] / weight * sum[j];
    }
    return equations;
}

/* Gauss's elimination on the upper triangle, for the slopes that are `used`; the others are 0.
 * Returns the variance that they explain. */
static double solve(Equations equations, const bool used[SLOPES], double slopes[SLOPES])
{
    double(*row)[SLOPES + 1] = equations.row, explained = 0;
    for (int k = 0; k < SLOPES; k++) {
        row[k][k] = used[k] ? 1 / row[k][k] : 0;
        explained += row[k][SLOPES] * row[k][SLOPES] * row[k][k];
        for (int i = k + 1; i < SLOPES; i++)
            for (int j = i; j <= SLOPES; j++)
                row[i][j] -= row[k][i] * row[k][k] * row[k][j];
    }
    for (int i = SLOPES - 1; i >= 0; i--) {
        for (int j = i + 1; j < SLOPES; j++)
            row[i][SLOPES] -= row[i][j] * slopes[j];
        slopes[i] = row[i][SLOPES] * row[i][i];
    }
    return explained;
}

/* Adds the slopes by the position that a slope by the age brings with it. */
static void add_plane_of_age(Equations equations, double by_age, double slopes[SLOPES])
{
    double plane[SLOPES];
    for (int a = 0; a < AXES; a++)
        equations.row[a][SLOPES] = equations.row[a][BY_AGE];
    solve(equations, (bool[]){true, true, true, false}, plane);
    for (int a = 0; a < AXES; a++)
        slopes[a] += by_age * plane[a];
}

/* A flood's fronts follow the age and gravity. Where they do, the other slopes only add noise,
 * which the ranking keeps and the next fit takes up. So those fade as they explain less than half
 * of what the whole plane does. */
void trend_fit(const TrendMatrix *matrix, const TrendData data, const double gravity[AXES],
               double slopes[SLOPES])
{
    const bool all[] = {true, true, true, true},
               few[] = {gravity[X] != 0, gravity[Y] != 0, gravity[Z] != 0, true};
    Equations equations = centre(matrix, data);
    double plane[SLOPES], by_all = solve(equations, all, plane),
                          by_few = solve(equations, few, slopes);
    double missed = by_all > 0 ? clamp(2 * (1 - by_few / by_all), 0, 1) : 0;
    for (int i = 0; i < SLOPES; i++)
        slopes[i] += missed * missed * (plane[i] - slopes[i]);
    add_plane_of_age(equations, slopes[BY_AGE], slopes);
    slopes[BY_AGE] *= PERSISTENCE;
}

Ranking ranking_of(const Distribution *distribution, const Subgrid *subgrid, Cell cell,
                   const TrendMatrix *matrix, int bins)
{
    Equations equations = centre(matrix, (TrendData){0});
    double slopes[SLOPES], weight = *matrix->products, mean = 0, variance = 0;
    for (int i = 0; i < SLOPES; i++)
        slopes[i] = *distribution_slope(distribution, cell, i);
    add_plane_of_age(equations, -slopes[BY_AGE], slopes);
    for (int i = 0; i < SLOPES; i++) {
        mean += slopes[i] * (i == BY_AGE ? *matrix->by_age : matrix->products[1 + i]) / weight;
        for (int j = i; j < SLOPES; j++)
            variance += (i == j ? 1 : 2) * slopes[i] * slopes[j] * equations.row[i][j] / weight;
    }
    double scale = variance > 1e-200 ? bins / (2 * REACH * sqrt(variance)) : 0;
    double origin = 0.5 * bins - scale * mean;
    Ranking ranking = {.by_age = (float)(scale * slopes[BY_AGE]), .last = bins - 1};
    for (int a = 0; a < AXES; a++)
        if (subgrid->stride[a]) {
            ranking.by_layer[a] = (float)(scale * slopes[a] / subgrid->side);
            origin += 0.5 * ranking.by_layer[a];
        }
    ranking.origin = (float)origin;
    return ranking;
}
