#include "model/observations.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "model/model_files.h"

#include <math.h>
#include <stdlib.h>

const char *const gauge_columns[GAUGES] = {
    "water_injection_rate_m3_s", "water_rate_m3_s", "oil_rate_m3_s",
    "liquid_rate_m3_s",          "water_cut",       "pressure_pa"};

const Member observation_members[] = {MEMBER("observation_well", Observation, well),
                                      MEMBER("observation_gauge", Observation, gauge),
                                      MEMBER("observation_from", Observation, from),
                                      MEMBER("observation_time", Observation, time),
                                      MEMBER("observation_value", Observation, value),
                                      MEMBER("observation_error", Observation, error),
                                      {0}};

static int compare_observations(const void *one, const void *other)
{
    const Observation *a = one, *b = other;
    return a->well != b->well     ? a->well - b->well
           : a->gauge != b->gauge ? (int)a->gauge - (int)b->gauge
                                  : compare_doubles(&a->time, &b->time);
}

static void sort_observations(Model *model)
{
    if (model->observation_count > 0)
        qsort(model->observations, (size_t)model->observation_count, sizeof(Observation),
              compare_observations);
}

/* The usual error is this share of a scale: of a well's rate, of 1, or of the pressures' span. */
static const double USUAL_ERROR = 0.03;

/* The least scale of a well's rates, as a share of the wells' mean; and that mean, m3/s, if all
 * rates are 0. */
static const double LEAST_SHARE = 0.2, IDLE_RATE = 1 / 86400.0;

/* The least errors of a pressure, Pa, and of a head, m. */
static const double LEAST_PRESSURE_ERROR = 5e4, LEAST_HEAD_ERROR = 0.01;

typedef struct {
    double sum[GAUGES], count[GAUGES];
} Tally;

static double mean_of(const Tally *tally, Gauge gauge)
{
    return tally->sum[gauge] / greater(tally->count[gauge], 1);
}

static double rate_scale(const Tally *tally, bool injects)
{
    return injects ? mean_of(tally, GAUGE_INJECTION_RATE)
                   : greater(mean_of(tally, GAUGE_LIQUID_RATE),
                             mean_of(tally, GAUGE_OIL_RATE) + mean_of(tally, GAUGE_WATER_RATE));
}

static double least_rate_scale(const Tally *tallies, int wells)
{
    double sum = 0, count = 0;
    for (int i = 0; i < 2 * wells; i++) {
        sum += rate_scale(&tallies[i / 2], i % 2);
        count += rate_scale(&tallies[i / 2], i % 2) > 0;
    }
    return LEAST_SHARE * (count > 0 ? sum / count : IDLE_RATE);
}

static double usual_pressure_error(const Model *model)
{
    double low = UNBOUNDED, high = -UNBOUNDED;
    for (int i = 0; i < model->observation_count; i++)
        if (model->observations[i].gauge == GAUGE_PRESSURE) {
            low = lesser(low, model->observations[i].value);
            high = greater(high, model->observations[i].value);
        }
    return greater(USUAL_ERROR * (high - low), fluid_is_water_alone(&model->fluid)
                                                   ? LEAST_HEAD_ERROR * model->fluid.specific_weight
                                                   : LEAST_PRESSURE_ERROR);
}

void observations_complete(Model *model, const double *weights)
{
    Tally *tallies = allocate(model->well_count, sizeof *tallies);
    for (int i = 0; i < model->observation_count; i++) {
        const Observation *o = &model->observations[i];
        tallies[o->well].sum[o->gauge] += o->value;
        tallies[o->well].count[o->gauge]++;
    }
    double least = least_rate_scale(tallies, model->well_count);
    double of_pressure = usual_pressure_error(model);
    for (int i = 0; i < model->observation_count; i++) {
        Observation *o = &model->observations[i];
        double rate = rate_scale(&tallies[o->well], o->gauge == GAUGE_INJECTION_RATE);
        if (isnan(o->error))
            o->error = o->gauge == GAUGE_PRESSURE    ? of_pressure
                       : o->gauge == GAUGE_WATER_CUT ? USUAL_ERROR
                                                     : USUAL_ERROR * greater(rate, least);
        o->error /= weights ? sqrt(weights[i]) : 1;
    }
    free(tallies);
    sort_observations(model);
}

bool observations_are_equal(const Model *a, const Model *b)
{
    bool equal = a->observation_count == b->observation_count;
    for (int i = 0; i < a->observation_count && equal; i++)
        equal = members_are_equal(observation_members, &a->observations[i], &b->observations[i]);
    return equal;
}

/* How many come before a well's gauge at a time, or are of that time. */
static int count_until(const Model *model, int well, Gauge gauge, double time)
{
    const Observation key = {well, gauge, .time = time};
    int low = 0;
    for (int high = model->observation_count; low < high;) {
        int middle = low + (high - low) / 2;
        if (compare_observations(&model->observations[middle], &key) <= 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* Those that are later than a time. */
static const Observation *after(const Model *model, int well, Gauge gauge, double time, int *count)
{
    int first = count_until(model, well, gauge, time);
    *count = count_until(model, well, gauge, UNBOUNDED) - first;
    return *count > 0 ? model->observations + first : NULL;
}

const Observation *model_observations(const Model *model, int well, Gauge gauge, int *count)
{
    return after(model, well, gauge, -1, count);
}

static bool is_of_liquid(Gauge gauge)
{
    return gauge != GAUGE_INJECTION_RATE && gauge != GAUGE_PRESSURE;
}

bool observed_gauge(const Model *model, int well, Gauge gauge)
{
    int count, of_liquid = 0;
    for (Gauge g = 0; g < GAUGES; g++)
        of_liquid += is_of_liquid(g) && model_observations(model, well, g, &count);
    return model_observations(model, well, gauge, &count) || (is_of_liquid(gauge) && of_liquid > 1);
}

/* The mean is updated datum by datum, so that it is exact where there is only one. */
static double gauge_over(const Model *model, int well, Gauge gauge, double from, double to)
{
    int count;
    const Observation *o = after(model, well, gauge, from, &count);
    double mean = NAN, covered = 0;
    for (int i = 0; i < count; i++) {
        bool point = gauge == GAUGE_PRESSURE;
        if (point ? model_is_before(model, to, o[i].time) : !model_is_before(model, o[i].from, to))
            break;
        if (!model_is_before(model, from, o[i].time) ||
            model_is_before(model, model->end, o[i].time))
            continue;
        double span = lesser(o[i].time, to) - greater(o[i].from, from);
        mean = point || covered == 0 ? o[i].value
                                     : mean + (o[i].value - mean) * span / (covered + span);
        covered += span;
    }
    return mean;
}

static void fill(double *value, double other)
{
    if (isnan(*value) && isfinite(other))
        *value = other;
}

void observed_over(const Model *model, int well, double from, double to, double value[GAUGES])
{
    for (Gauge g = 0; g < GAUGES; g++)
        value[g] = to > from ? gauge_over(model, well, g, from, to) : NAN;
    double *water = &value[GAUGE_WATER_RATE], *oil = &value[GAUGE_OIL_RATE];
    double *liquid = &value[GAUGE_LIQUID_RATE], *cut = &value[GAUGE_WATER_CUT];
    fill(liquid, *water + *oil);
    fill(liquid, *water / *cut);
    fill(liquid, *oil / (1 - *cut));
    fill(water, *liquid - *oil);
    fill(water, *liquid * *cut);
    fill(oil, *liquid - *water);
    fill(cut, *water / *liquid);
}

/* Time is cut wherever a datum starts or ends, so that rates which follow from
 * others count too. */
void observed_volumes(const Model *model, int well, double to, double volume[GAUGES])
{
    for (Gauge g = 0; g < GAUGES; g++)
        volume[g] = 0;
    double end = 0;
    while (end < to) {
        double from = end;
        end = to;
        for (Gauge g = 0; gauge_is_rate(g); g++) {
            const Observation *next = after(model, well, g, from, &(int){0});
            if (next)
                end = lesser(end, next->from > from ? next->from : next->time);
        }
        double rate[GAUGES];
        observed_over(model, well, from, end, rate);
        for (Gauge g = 0; gauge_is_rate(g); g++)
            volume[g] += isnan(rate[g]) ? 0 : rate[g] * (end - from);
    }
}

void observations_read(const Input *input, Model *model)
{
    if (!input_has(input, observation_members->variable))
        return;
    int count = model->observation_count = members_count(input, "observation", MOST_OBSERVATIONS);
    model->observations = allocate(count, sizeof(Observation));
    members_read(input, observation_members, model->observations, sizeof(Observation), count);
    for (const Observation *o = model->observations; o < model->observations + count; o++) {
        if (o->well >= model->well_count)
            fail("%s: an observation names a well that the file does not have", input->name);
        if (o->gauge != GAUGE_PRESSURE && o->from >= o->time)
            fail("%s: 'observation_from' of a mean must be before its time", input->name);
    }
    sort_observations(model);
}

void observations_write(Output *output, const Model *model)
{
    for (const Member *member = observation_members; member->variable; member++)
        output_drop(output, member->variable);
    if (model->observation_count == 0)
        return;
    output_dimension(output, "observation", model->observation_count);
    members_write(output, observation_members, model->observations, sizeof(Observation),
                  model->observation_count);
}
