#include "adjoint/probe.h"

#include "base/memory.h"
#include "summary/misfit.h"

#include <math.h>
#include <string.h>

static void add_term(Probe *probe, ProbeTerm term)
{
    probe->terms = reserve(probe->terms, &probe->allocated, probe->count + 1, sizeof term);
    probe->terms[probe->count++] = term;
}

/* A cut needs the rates of water and of oil at which it is linearised. */
static ProbeTerm gauge_term(ProbeTerm term, Gauge gauge, double weight, double water, double oil)
{
    double rate = weight / (term.time - term.from), squared = (water + oil) * (water + oil);
    if (gauge == GAUGE_PRESSURE)
        term.pressure = weight;
    else if (gauge == GAUGE_INJECTION_RATE)
        term.volume[WATER_INJECTED] = rate;
    else if (gauge != GAUGE_WATER_CUT) {
        term.volume[WATER_PRODUCED] = gauge == GAUGE_OIL_RATE ? 0 : rate;
        term.volume[OIL_PRODUCED] = gauge == GAUGE_WATER_RATE ? 0 : rate;
    } else if (squared > 0) {
        term.volume[WATER_PRODUCED] = rate * oil / squared;
        term.volume[OIL_PRODUCED] = -rate * water / squared;
    }
    return term;
}

void probe_add_gauge(Probe *probe, const CsvTable *summary, const Model *model,
                     const Observation *observation, double weight)
{
    double rate[PHASES] = {0};
    for (int p = 0; p < PHASES && observation->gauge == GAUGE_WATER_CUT; p++) {
        Observation of_phase = *observation;
        of_phase.gauge = p == WATER ? GAUGE_WATER_RATE : GAUGE_OIL_RATE;
        rate[p] = observation_simulated(summary, model, &of_phase);
    }
    ProbeTerm term = {model->boundary_count + observation->well, observation->from,
                      .time = observation->time};
    add_term(probe, gauge_term(term, observation->gauge, weight, rate[WATER], rate[OIL]));
}

static double add_misfit(Probe *probe, const CsvTable *summary, const Model *model)
{
    double sum = 0;
    if (model->observation_count == 0)
        fail("%s: the run has no observations, and so no misfit", summary->name);
    for (const Observation *o = model->observations;
         o < model->observations + model->observation_count; o++) {
        double miss = (observation_simulated(summary, model, o) - o->value) / o->error;
        if (isnan(miss))
            continue;
        probe_add_gauge(probe, summary, model, o, 2 * miss / o->error);
        sum += miss * miss;
    }
    return sum;
}

static double time_of_row(const CsvTable *summary, int64_t row)
{
    return csv_number(summary, row, csv_column(summary, "time_s"));
}

static void add_value(Probe *probe, const CsvTable *summary, const Prices *prices, int64_t last)
{
    for (int64_t row = 1; row <= last; row++) {
        ProbeTerm term = {EVERY_WELL, time_of_row(summary, row - 1),
                          .time = time_of_row(summary, row)};
        double worth = prices_discounted_time(prices, term.time, term.time - term.from) /
                       (term.time - term.from);
        term.volume[WATER_INJECTED] = -worth * prices->injection;
        term.volume[WATER_PRODUCED] = -worth * prices->water;
        term.volume[OIL_PRODUCED] = worth * prices->oil;
        add_term(probe, term);
    }
}

static const struct {
    const char *name;
    Gauge gauge;
    bool is_total;
} quantities[] = {{"water_injection_rate_m3_s", GAUGE_INJECTION_RATE, false},
                  {"water_injected_m3", GAUGE_INJECTION_RATE, true},
                  {"water_rate_m3_s", GAUGE_WATER_RATE, false},
                  {"water_produced_m3", GAUGE_WATER_RATE, true},
                  {"oil_rate_m3_s", GAUGE_OIL_RATE, false},
                  {"oil_produced_m3", GAUGE_OIL_RATE, true},
                  {"liquid_rate_m3_s", GAUGE_LIQUID_RATE, false},
                  {"water_cut", GAUGE_WATER_CUT, false},
                  {"pressure_pa", GAUGE_PRESSURE, false}};

static char *column_name(const Model *model, int account, const char *quantity)
{
    return account < 0
               ? format_text("%s", quantity)
               : format_text("%s_%s_%s", account < model->boundary_count ? "boundary" : "well",
                             model_account_name(model, account), quantity);
}

static double value_in(const CsvTable *summary, int64_t row, const Model *model, int account,
                       const char *quantity)
{
    char *name = column_name(model, account, quantity);
    int column = csv_find(summary, name);
    free(name);
    return column < 0 ? 0 : csv_number(summary, row, column);
}

/* Returns whether the column is one of the quantities, of the field or of an account. */
static bool add_column(Probe *probe, const CsvTable *summary, const Model *model, const char *name,
                       int64_t row)
{
    for (int account = EVERY_ACCOUNT; account < model_accounts(model) - 1; account++)
        for (int q = 0; q < COUNT_OF(quantities) && probe->count == 0; q++) {
            char *own = column_name(model, account, quantities[q].name);
            ProbeTerm term = {account, time_of_row(summary, quantities[q].is_total ? 0 : row - 1),
                              .time = time_of_row(summary, row)};
            if (strcmp(own, name) == 0)
                add_term(probe,
                         gauge_term(term, quantities[q].gauge,
                                    quantities[q].is_total ? term.time - term.from : 1,
                                    value_in(summary, row, model, account, "water_rate_m3_s"),
                                    value_in(summary, row, model, account, "oil_rate_m3_s")));
            free(own);
        }
    return probe->count > 0;
}

double probe_of_result(Probe *probe, const CsvTable *summary, const Model *model, const char *name,
                       double time)
{
    if (strcmp(name, "misfit") == 0)
        return add_misfit(probe, summary, model);
    int64_t row = summary->rows - 1;
    while (row > 0 && !isnan(time) && !model_same_time(model, time_of_row(summary, row), time))
        row--;
    if (row == 0)
        fail("%s: has no report %s", summary->name,
             isnan(time) ? "after its start" : "at that time; name a time of its column time_s");
    if (strcmp(name, "net_present_value") == 0 && !model->prices.given)
        fail("%s: the run has no [prices], and so no value", summary->name);
    int column = csv_column(summary, name);
    if (strcmp(name, "net_present_value") == 0)
        add_value(probe, summary, &model->prices, row);
    else if (!add_column(probe, summary, model, name, row))
        fail("%s: '%s' has no gradient; the rates, totals and water cuts of the field, the wells "
             "and the boundaries have, and the wells' pressures",
             summary->name, name);
    return csv_number(summary, row, column);
}

Weights probe_weights(const Probe *probe, const Model *model, const double time[3], bool is_first)
{
    Weights weights = {allocate(model_accounts(model), sizeof(Streams)),
                       allocate(model->well_count, sizeof(double)), false};
    for (const ProbeTerm *t = probe->terms; t && t < probe->terms + probe->count; t++) {
        double overlap =
            (lesser(t->time, time[1]) - greater(t->from, time[0])) / (time[1] - time[0]);
        double nearness = t->time > time[1] ? (time[2] - t->time) / (time[2] - time[1])
                          : is_first        ? 1
                                            : (t->time - time[0]) / (time[1] - time[0]);
        int first = t->account < 0 ? 0 : t->account,
            end = t->account < 0 ? model_accounts(model) : first + 1;
        for (int a = first; a < end && overlap > 0; a++)
            for (int s = 0;
                 s < STREAMS && (t->account != EVERY_WELL || model_account_is_bore(model, a)); s++)
                weights.volume[a][s] += overlap * t->volume[s];
        if (t->pressure != 0 && nearness > 0)
            weights.pressure[t->account - model->boundary_count] += nearness * t->pressure;
        weights.any |= overlap > 0 || (t->pressure != 0 && nearness > 0);
    }
    return weights;
}

void weights_free(Weights *weights)
{
    free(weights->volume);
    free(weights->pressure);
}
