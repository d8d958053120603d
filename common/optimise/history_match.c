/* With J the sensitivities of the data and r their misses, both over the errors, and with the
 * damping d, the step is
 *
 *     -a m + C J' (J C J' + (1 + d) I)^-1 (r + a J m),   a = 1 / (1 + d).
 *
 * Each row of J costs an adjoint. So the data of one well and gauge are summed over a few windows
 * of time, which keeps nearly all that a smooth change can mend. */
#include "optimise/history_match.h"

#include "adjoint/sensitivities.h"
#include "base/memory.h"
#include "io/run_folder.h"
#include "solvers/krylov.h"
#include "summary/misfit.h"

#include <math.h>
#include <string.h>
#include <unistd.h>

enum { MOST_WINDOWS = 7, USUAL_MOST_ROWS = 200 };

/* The default correlation lengths, as shares of the wells' spacing and of the thickness. */
static const double OF_SPACING = 0.4, OF_THICKNESS = 0.25;

/* How far the linearisation is trusted: the least damping, over the mean variance of the data by C,
 * and the largest step of m in any cell. Each starts at the first of these, and is multiplied by
 * the second after a better trial, and by the third after any other. */
typedef struct {
    double damping, reach;
} Trust;
static const Trust FIRST_TRUST = {0.3, 2}, AFTER_SUCCESS = {0.35, 1.5}, AFTER_FAILURE = {5, 0.5};

static double misfit_of(const char *folder)
{
    char *path = format_text("%s/summary.csv", folder);
    bool begun = access(path, F_OK) == 0;
    free(path);
    if (!begun)
        return NAN;
    Input *last = input_open_last(folder);
    Model model = model_read(last);
    CsvTable summary = csv_read(folder);
    double sum = 0, count = 0;
    if (model.observation_count == 0)
        fail("%s: the run has no observations; a case needs [observed], and a deck WCONHIST",
             folder);
    for (const Observation *o = model.observations;
         o < model.observations + model.observation_count; o++) {
        double miss = (observation_simulated(&summary, &model, o) - o->value) / o->error;
        sum += isnan(miss) ? 0 : miss * miss;
        count += !isnan(miss);
    }
    bool ended = model_has_ended(&model, model.time);
    csv_free(&summary);
    model_free(&model);
    input_close(last);
    return ended ? sqrt(sum / count) : NAN;
}

const Aim least_misfit = {"rms_miss", -1, misfit_of};

typedef struct {
    Probe *probes;
    double *miss;
    int count;
    int64_t allocated[2];
} Windows;

/* The end of the data of one well and gauge. */
static const Observation *series_end(const Model *model, const Observation *first)
{
    const Observation *end = first;
    while (end < model->observations + model->observation_count && end->well == first->well &&
           end->gauge == first->gauge)
        end++;
    return end;
}

/* Data that are met exactly are those of a well's own control, which no rock changes. */
static void add_window(Windows *windows, const CsvTable *summary, const Model *model,
                       const Observation *first, const Observation *end)
{
    Probe probe = {0};
    double miss = 0, root = sqrt((double)(end - first));
    for (const Observation *o = first; o < end; o++) {
        double own = o->value - observation_simulated(summary, model, o);
        if (!(fabs(own) >= 1e-5 * fabs(o->value)))
            continue;
        probe_add_gauge(&probe, summary, model, o, 1 / (o->error * root));
        miss += own / (o->error * root);
    }
    if (probe.count == 0)
        return;
    windows->probes =
        reserve(windows->probes, &windows->allocated[0], windows->count + 1, sizeof probe);
    windows->miss = reserve(windows->miss, &windows->allocated[1], windows->count + 1, sizeof miss);
    windows->probes[windows->count] = probe;
    windows->miss[windows->count++] = miss;
}

static Windows windows_of(const char *folder)
{
    Input *last = input_open_last(folder);
    Model model = model_read(last);
    CsvTable summary = csv_read(folder);
    const Observation *end = model.observations + model.observation_count;
    int series = 0;
    for (const Observation *o = model.observations; o < end; o = series_end(&model, o))
        series++;
    Windows windows = {0};
    for (const Observation *o = model.observations; o < end; o = series_end(&model, o)) {
        int64_t data = series_end(&model, o) - o,
                count =
                    fewer(data, (int64_t)clamp((double)USUAL_MOST_ROWS / series, 1, MOST_WINDOWS));
        for (int64_t i = 0; i < count; i++)
            add_window(&windows, &summary, &model, o + data * i / count,
                       o + data * (i + 1) / count);
    }
    csv_free(&summary);
    model_free(&model);
    input_close(last);
    return windows;
}

static void choose_lengths(const State *state, double length[AXES])
{
    const Grid *grid = &state->model.grid;
    const Domain *domain = &state->domain;
    double extent[AXES], area = 1, dimensions = 0;
    for (int a = 0; a < AXES; a++) {
        extent[a] = grid->face[a][domain->active[1][a] + 1] - grid->face[a][domain->active[0][a]];
        area *= a != Z && grid_is_active(grid, a) ? extent[a] : 1;
        dimensions += a != Z && grid_is_active(grid, a);
    }
    double spacing = pow(area / state->model.well_count, 1 / greater(dimensions, 1));
    for (int a = 0; a < AXES; a++)
        if (isnan(length[a]))
            length[a] = a == Z ? OF_THICKNESS * extent[Z] : OF_SPACING * spacing;
}

/* Multiplies by Gauss's correlation along one axis. */
static void correlate(const Grid *grid, int axis, double length, double *field)
{
    const double reach = 5;
    int64_t n = grid->n[axis], stride = axis == X   ? 1
                                        : axis == Y ? grid->n[X]
                                                    : (int64_t)grid->n[X] * grid->n[Y];
    const double *face = grid->face[axis];
    double *given = duplicate(field, grid_cells(grid), sizeof *field);
    for (int64_t i = 0; i < n; i++)
        for (int64_t j = i + 1; j < n; j++) {
            double distance = 0.5 * (face[j] + face[j + 1] - face[i] - face[i + 1]) / length,
                   weight = exp(-0.5 * distance * distance);
            if (!(distance < reach))
                break;
            for (int64_t block = 0; block < grid_cells(grid); block += n * stride)
                for (int64_t c = block; c < block + stride; c++) {
                    field[c + i * stride] += weight * given[c + j * stride];
                    field[c + j * stride] += weight * given[c + i * stride];
                }
        }
    free(given);
}

/* The rows of J, and of J C, over the cells of the grid. */
typedef struct {
    double *plain, *smoothed;
    double *gram; /* J C J' */
    int64_t cells, count;
    double shift; /* of its diagonal */
} Jacobian;

static double dot(const double *a, const double *b, int64_t count)
{
    double sum = 0;
    for (int64_t i = 0; i < count; i++)
        sum += a[i] * b[i];
    return sum;
}

static Jacobian jacobian_of(const Sensitivities *found, Prior prior)
{
    const Domain *domain = &found->state->domain;
    int64_t cells = grid_cells(domain->grid), count = found->probes;
    Jacobian jacobian = {allocate(count * cells, sizeof(double)),
                         allocate(count * cells, sizeof(double)),
                         allocate(count * count, sizeof(double)),
                         cells,
                         count,
                         0};
    choose_lengths(found->state, prior.length);
    for (int64_t i = 0; i < count; i++) {
        double *plain = jacobian.plain + i * cells, *smoothed = jacobian.smoothed + i * cells;
        for (Walk w = walk_cells(domain); walk_next(&w);) {
            GlobalCell c = grid_index(domain->grid, w.at);
            plain[c] = sensitivity_to_cell(&found->of_probe[i], domain, w.cell);
            smoothed[c] = plain[c] * log(prior.spread) * log(prior.spread);
        }
        for (int a = 0; a < AXES; a++)
            correlate(domain->grid, a, prior.length[a], smoothed);
        for (int64_t j = 0; j <= i; j++)
            jacobian.gram[i * count + j] = jacobian.gram[j * count + i] =
                dot(jacobian.plain + j * cells, smoothed, cells);
    }
    return jacobian;
}

static void multiply(void *context, double *in, double *out)
{
    const Jacobian *jacobian = context;
    for (int64_t i = 0; i < jacobian->count; i++)
        out[i] = dot(jacobian->gram + i * jacobian->count, in, jacobian->count) +
                 jacobian->shift * in[i];
}

static void divide_by_diagonal(void *context, double *in, double *out)
{
    const Jacobian *jacobian = context;
    for (int64_t i = 0; i < jacobian->count; i++)
        out[i] = in[i] / (jacobian->gram[i * (jacobian->count + 1)] + jacobian->shift);
}

/* In a new array. */
static double *step_of(Jacobian *jacobian, const double *miss, const double *change, double damping)
{
    int64_t count = jacobian->count, cells = jacobian->cells;
    double *right = allocate(2 * count, sizeof *right), *weight = right + count,
           *step = allocate(cells, sizeof *step);
    jacobian->shift = 1;
    for (int64_t i = 0; i < count; i++)
        jacobian->shift += damping * jacobian->gram[i * (count + 1)] / (double)count;
    for (int64_t i = 0; i < count; i++)
        right[i] = miss[i] + dot(jacobian->plain + i * cells, change, cells) / jacobian->shift;
    if (count > 0)
        krylov_solve(
            &(Krylov){count, multiply, divide_by_diagonal, jacobian, "match_", .relative = 1e-8},
            right, weight);
    for (int64_t c = 0; c < cells; c++)
        step[c] = -change[c] / jacobian->shift;
    for (int64_t i = 0; i < count; i++)
        for (int64_t c = 0; c < cells; c++)
            step[c] += weight[i] * jacobian->smoothed[i * cells + c];
    free(right);
    return step;
}

static Trust trust_after(const Trials *trials)
{
    Trust trust = FIRST_TRUST;
    for (int i = 1; i < trials->folders.count; i++) {
        Trust by = trials_improved(trials, i) ? AFTER_SUCCESS : AFTER_FAILURE;
        trust =
            (Trust){trust.damping * by.damping, lesser(trust.reach * by.reach, FIRST_TRUST.reach)};
    }
    return trust;
}

/* More damping shortens a step and keeps it smooth, as cutting it off would not. */
static double *trusted_step(Jacobian *jacobian, const double *miss, const double *change,
                            Trust trust)
{
    for (;;) {
        double *step = step_of(jacobian, miss, change, trust.damping), largest = 0;
        for (int64_t c = 0; c < jacobian->cells; c++)
            largest = greater(largest, fabs(step[c]));
        if (largest <= trust.reach || trust.damping > UNBOUNDED)
            return step;
        free(step);
        trust.damping *= 1.5;
    }
}

double *history_match_step(const Trials *trials, Prior prior)
{
    const char *best[] = {trials->folders.item[trials->best], NULL};
    Windows windows = windows_of(*best);
    Words states = states_at((Words){best, 1});
    Sensitivities found = sensitivities_find(states, windows.probes, windows.count);
    Jacobian jacobian = jacobian_of(&found, prior);
    double *factor = factors_read(found.state->input, &found.state->model.grid);
    for (int64_t c = 0; c < jacobian.cells; c++)
        factor[c] = log(factor[c]);
    double *step = trusted_step(&jacobian, windows.miss, factor, trust_after(trials));
    for (int64_t c = 0; c < jacobian.cells; c++)
        factor[c] = clamp(exp(factor[c] + step[c]), 1 / prior.bound, prior.bound);

    for (int i = 0; i < windows.count; i++)
        free(windows.probes[i].terms);
    void *arrays[] = {step,          jacobian.plain, jacobian.smoothed,
                      jacobian.gram, windows.probes, windows.miss};
    for (int i = 0; i < COUNT_OF(arrays); i++)
        free(arrays[i]);
    sensitivities_free(&found);
    words_free(&states);
    return factor;
}
