/* The lines' side of the carriage. */
#include "transport/carriage.h"

#include "base/memory.h"

#include <math.h>

/* One tracer on one line. The arrays have a number for each span. */
typedef struct {
    Load *load;
    const Advection *advection;
    const TrackedLine *line;
    int tracer, side, spans;
    double *concentration, *holding, *amount;
    double length; /* the label of the line's end */
} Passage;

Load load_fetch(const Carriage *carriage, Scatter *scatter, int cells, bool on_trial)
{
    Load load = {.carriage = carriage};
    int64_t places = (int64_t)cells * carriage->tracers;
    if (carriage->tracers == 0)
        return load;
    load.start = allocate(places * carriage->start_width, sizeof(double));
    load.gain = on_trial ? NULL : allocate(places * carriage->gain_width, sizeof(double));
    scatter_fetch(scatter, carriage->start, carriage->tracers * carriage->start_width, load.start);
    return load;
}

void load_deliver(Load *load, Scatter *scatter)
{
    const Carriage *carriage = load->carriage;
    if (load->gain)
        scatter_add(scatter, load->gain, carriage->tracers * carriage->gain_width, carriage->gain);
    free(load->start);
    free(load->gain);
    free(load->parcels.parcel);
    free(load->work);
}

static int64_t place_of(const Passage *passage, int segment)
{
    return (int64_t)passage->line->cell[segment] * passage->load->carriage->tracers +
           passage->tracer;
}

/* Returns whether any span has the tracer. */
static bool lay_spans(const Passage *passage)
{
    const TrackedLine *line = passage->line;
    bool any = false;
    for (int s = 0, j = 0; s < line->segments; s++) {
        const double *start =
            passage->load->start + place_of(passage, s) * passage->load->carriage->start_width;
        for (int span = 0; span < passage->side; span++, j++) {
            passage->holding[j] = line->width[j] * greater(line->saturation[j] + *start, 0);
            passage->concentration[j] = start[1 + path_subcell(line->path[s], span)];
            any |= passage->concentration[j] > 0;
        }
    }
    return any;
}

/* Adds what enters in the step, the latest first. Returns whether any of it has the tracer. */
static bool lay_doses(const Passage *passage)
{
    const Advection *advection = passage->advection;
    const Model *model = &advection->state->model;
    Parcels *parcels = &passage->load->parcels;
    int account = passage->line->inlet, count;
    const Dose *dose = model_doses(model, passage->tracer, account, &count);
    double until = advection->length;
    bool any = false;
    parcels->inflow = advection->inlet[account].value;
    for (int i = count - 1; until > 0; i--) {
        double from = i < 0 ? 0 : dose[i].time - model->time;
        if (from >= until)
            continue;
        double concentration =
            feed_of(&advection->feeds, passage->tracer, account, i < 0 ? 0 : dose[i].concentration);
        parcels_add(parcels, (Parcel){-until * parcels->inflow, concentration, 0});
        any |= concentration > 0;
        until = from;
    }
    return any;
}

/* No more water passes any place than the step is long, so longer spans are cut, which keeps the
 * digits of the labels. A ring has a second lap. Returns whether there is any tracer. */
static bool lay_parcels(Passage *passage)
{
    Parcels *parcels = &passage->load->parcels;
    int inlet = passage->line->inlet, last = passage->spans - 1;
    parcels->count = 0;
    parcels->inflow = 0;
    parcels->decay = passage->advection->state->model.tracers[passage->tracer].decay;
    bool any = lay_spans(passage);
    if (inlet >= 0)
        any |= lay_doses(passage);
    if (!any)
        return false;
    passage->length =
        parcels_add_spans(parcels, 0, passage->spans, passage->concentration, passage->holding,
                          passage->amount, 2 * passage->advection->length);
    for (int j = 0; j <= last && inlet == END_CLOSED; j++) {
        Parcel again = parcels->parcel[j];
        again.label += passage->length;
        parcels_add(parcels, again);
    }
    return true;
}

/* The label at the line's start at a snapshot. */
static double first_label(const Passage *passage, int snapshot)
{
    const TrackedLine *line = passage->line;
    double label = -line->passed[snapshot];
    if (line->inlet == END_CLOSED)
        return passage->length > 0 ? label - floor(label / passage->length) * passage->length : 0;
    for (int j = 0; j < passage->spans; j++)
        label -= line->gained[(int64_t)snapshot * passage->spans + j];
    return label;
}

static void gain_until(const Passage *passage, int snapshot)
{
    const Load *load = passage->load;
    const TrackedLine *line = passage->line;
    const double *gained = line->gained + (int64_t)snapshot * passage->spans;
    int snapshots = passage->advection->count, cursor = -1;
    Sighting from = {first_label(passage, snapshot),
                     advection_elapsed(passage->advection, snapshot)};
    double survival = exp(-load->parcels.decay * from.time);
    for (int s = 0, j = 0; s < line->segments; s++) {
        double *gain = load->gain + place_of(passage, s) * load->carriage->gain_width;
        for (int span = 0; span < passage->side; span++, j++) {
            Sighting to = {from.label + greater(passage->holding[j] + gained[j], 0), from.time};
            double amount = line->rate * (parcels_amount(&load->parcels, &cursor, from, to) -
                                          survival * passage->amount[j]);
            from = to;
            if (s < line->lead)
                continue;
            gain[snapshot] += amount;
            gain[snapshots + path_subcell(line->path[s], span)] +=
                snapshot + 1 == snapshots ? amount : 0;
        }
    }
}

/* Between two snapshots, the water is taken to leave at an even rate. */
static void book_ends(const Passage *passage)
{
    const TrackedLine *line = passage->line;
    const Model *model = &passage->advection->state->model;
    const Parcels *parcels = &passage->load->parcels;
    Sighting left = {passage->length, 0};
    double produced = 0, *moved = passage->load->carriage->moved;
    for (int m = 0; m < passage->advection->count; m++, moved += tracer_slots(model)) {
        double time = advection_elapsed(passage->advection, m);
        Sighting leaving = {passage->length - line->passed[m], time};
        produced += parcels_amount(parcels, &(int){-1}, leaving, left);
        left = leaving;
        moved[tracer_slot(model, passage->tracer, line->outlet, OUTLET)] += line->rate * produced;
        moved[tracer_slot(model, passage->tracer, line->inlet, INLET)] +=
            line->rate * parcels_amount(parcels, &(int){-1},
                                        (Sighting){-time * parcels->inflow, time},
                                        (Sighting){0, 0});
    }
}

void load_carry(Load *load, const TrackedLine *line)
{
    const Mapping *mapping = load->carriage->mapping;
    int spans = mapping->subgrid.side * line->segments;
    load->work = reserve(load->work, &load->allocated, 3 * (int64_t)spans, sizeof(double));
    Passage passage = {.load = load,
                       .advection = mapping->advection,
                       .line = line,
                       .side = mapping->subgrid.side,
                       .spans = spans,
                       .concentration = load->work,
                       .holding = load->work + spans,
                       .amount = load->work + 2 * (int64_t)spans};
    for (; passage.tracer < load->carriage->tracers; passage.tracer++) {
        if (!lay_parcels(&passage))
            continue;
        for (int m = 0; m < mapping->advection->count && load->gain; m++)
            gain_until(&passage, m);
        if (line->outlet >= 0)
            book_ends(&passage);
    }
}
