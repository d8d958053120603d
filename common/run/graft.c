#include "run/graft.h"

#include "base/memory.h"
#include "summary/past.h"
#include "wells/wells.h"

#include <stdlib.h>
#include <string.h>

/* In these lists a name that ends in a star stands for all that start so. */
static const char OF_SCHEDULE[] =
    "well_name well_injects well_i well_j well_radius well_skin well_depth well_gas_ratio "
    "completion_well completion_cell completion_depth completion_length completion_lump "
    "completion_fixed "
    "completion_segment completion_bore_depth bore_* workover_* aquifer_* control_* vfp_* "
    "group_name group_control_* multiplier_* price_* time_step report_step longest_step "
    "report_date end_time dose_* rescaling_* observation_*";

/* What the case has for time 0, and a run changes. */
static const char OF_TIME[] =
    "time saturation pressure capacity last_step water_injected water_produced oil_produced "
    "concentration";

/* What a case may or may not have, and no run adds. */
static const char OF_FIELD[] =
    "permeability_* pore_volume depth pillar transmissibility_* connection_cell threshold_* rock_* "
    "end_saturation end_relperm capillary_factor fluid_zone source volume_factor zone_law "
    "boundary_name tracer_name start_date";

/* What a graft makes anew, besides that which it orders by the wells. */
static const char OF_BOOKS[] = "drive_* event_* guide_* group_volume net_present_value "
                               "pressure_step tracer_amount tracer_flow";

/* A user's own variable is in no list. */
static bool is_among(const char *name, const char *list)
{
    for (size_t length; *list; list += length + (list[length] == ' ')) {
        length = strcspn(list, " ");
        bool starred = list[length - 1] == '*';
        if (strncmp(name, list, length - starred) == 0 && (starred || !name[length]))
            return catalogue_find(name);
    }
    return false;
}

/* A variable's values lie in `outer` runs of `inner` values for each well or completion. */
typedef struct {
    bool by_well, by_completion;
    int64_t outer, inner;
} Layout;

static Layout layout_of(const Input *input, const char *name)
{
    Layout layout = {.outer = 1, .inner = 1};
    char dimensions[MOST_DIMENSIONS][NAME_SIZE];
    int rank = catalogue_find(name) ? variable_dimensions(catalogue_get(name), dimensions) : 0;
    for (int d = 0; d < rank; d++)
        if (strcmp(dimensions[d], "well") == 0)
            layout.by_well = true;
        else if (strcmp(dimensions[d], "completion") == 0)
            layout.by_completion = true;
        else if (layout.by_well || layout.by_completion)
            layout.inner *= input_length(input, dimensions[d]);
        else
            layout.outer *= input_length(input, dimensions[d]);
    return layout;
}

Graft *graft_open(Input *state, const char *meshed)
{
    Graft *graft = allocate(1, sizeof *graft);
    *graft = (Graft){state, input_open(meshed), .was = model_read(state)};
    graft->now = model_read(graft->meshed);
    graft->match = match_create(&graft->was, &graft->now);
    return graft;
}

void graft_close(Graft *graft)
{
    match_free(&graft->match);
    model_free(&graft->was);
    model_free(&graft->now);
    input_close(graft->state);
    input_close(graft->meshed);
    free(graft);
}

Words graft_variables(const Input *a, const Input *b)
{
    Words names = {0};
    Stored stored;
    for (int file = 0; file < 2; file++)
        for (int cursor = 0; input_next(file ? b : a, &cursor, &stored);) {
            Layout layout = layout_of(file ? b : a, stored.name);
            if (is_among(stored.name, OF_SCHEDULE) || is_among(stored.name, OF_BOOKS) ||
                layout.by_well || layout.by_completion)
                words_append(&names, format_text("%s", stored.name));
        }
    return names;
}

/* How many of a file's multipliers take effect before a model's time. */
static int64_t past_multipliers(const Input *input, const Model *model)
{
    int64_t rows = input_has(input, "multiplier_time") ? input_length(input, "multiplier") : 0;
    double *time = input_array(input, "multiplier_time", rows);
    while (rows > 0 && !model_is_before(model, time[rows - 1], model->time))
        rows--;
    free(time);
    return rows;
}

static const char *multiplier_difference(const Graft *graft)
{
    static const char *const names[] = {"multiplier_time", "multiplier_axis",
                                        "multiplier_connection", "multiplier_factor"};
    int64_t count = past_multipliers(graft->state, &graft->was);
    const char *name = count == past_multipliers(graft->meshed, &graft->was) ? NULL : names[0];
    for (int i = 0; i < COUNT_OF(names) && count > 0 && !name; i++) {
        size_t size = (size_t)count * storage_size(catalogue_get(names[i])->storage);
        char *values = allocate(2, size);
        input_block(graft->state, names[i], &(int64_t){0}, &count, values);
        input_block(graft->meshed, names[i], &(int64_t){0}, &count, values + size);
        name = memcmp(values, values + size, size) == 0 ? NULL : names[i];
        free(values);
    }
    return name;
}

/* Whether a field of the case is one that an earlier release has not given the state. */
static bool is_newer(const Graft *graft, const char *name)
{
    return is_among(name, "fluid_region deck_net_to_gross") && !input_has(graft->state, name);
}

char *graft_field_difference(const Graft *graft)
{
    Words ignored = graft_variables(graft->state, graft->meshed);
    Stored stored;
    for (int cursor = 0; input_next(graft->state, &cursor, &stored);)
        if (is_among(stored.name, OF_TIME) ||
            (!input_has(graft->meshed, stored.name) && !is_among(stored.name, OF_FIELD)))
            words_append(&ignored, format_text("%s", stored.name));
    for (int cursor = 0; input_next(graft->meshed, &cursor, &stored);)
        if (is_newer(graft, stored.name))
            words_append(&ignored, format_text("%s", stored.name));
    char *name = model_difference(graft->meshed, graft->state, ignored, true);
    words_free(&ignored);
    if (!name)
        set_text(&name, multiplier_difference(graft));
    return name ? name : match_aquifer_difference(&graft->match);
}

char *graft_past_difference(const Graft *graft, bool earlier_release)
{
    const char *name = multiplier_difference(graft);
    char *aquifer = match_aquifer_difference(&graft->match);
    char *text = name || aquifer
                     ? format_text("'%s' differs", name ? name : aquifer)
                     : match_past_difference(&graft->match, graft->was.time, earlier_release);
    free(aquifer);
    return text;
}

bool graft_changes_nothing(const Graft *graft)
{
    Words ignored = {0};
    Stored stored;
    for (int cursor = 0; input_next(graft->state, &cursor, &stored);)
        if (!is_among(stored.name, OF_SCHEDULE))
            words_append(&ignored, format_text("%s", stored.name));
    char *name = model_difference(graft->meshed, graft->state, ignored, true);
    bool same = !name;
    free(name);
    words_free(&ignored);
    return same;
}

bool graft_has_new_prices(const Graft *graft)
{
    const Prices *was = &graft->was.prices, *now = &graft->now.prices;
    return now->given && !(was->given && was->oil == now->oil && was->water == now->water &&
                           was->injection == now->injection && was->discount == now->discount);
}

static void copy_variable(Output *output, const Input *input, const char *name)
{
    const Variable *variable = catalogue_get(name);
    char dimensions[MOST_DIMENSIONS][NAME_SIZE];
    int64_t count = 1;
    for (int d = variable_dimensions(variable, dimensions) - 1; d >= 0; d--) {
        output_dimension(output, dimensions[d], input_length(input, dimensions[d]));
        count *= input_length(input, dimensions[d]);
    }
    if (variable->storage == AS_NAMES) {
        char **names = input_names(input, name, (int)count);
        output_names(output, name, names, (int)count);
        words_free(&(Words){(const char **)names, (int)count});
    } else {
        void *values = input_array(input, name, count);
        output_put(output, name, values);
        free(values);
    }
}

/* A variable of the state in the order of the case's wells or completions, in a new array. The new
 * ones get zeros. */
static void *reordered(const Graft *graft, const char *name)
{
    Layout layout = layout_of(graft->state, name);
    const int *place = layout.by_well ? graft->match.well : graft->match.completion;
    int64_t before = layout.by_well ? graft->was.well_count : graft->was.completion_count;
    int64_t after = layout.by_well ? graft->now.well_count : graft->now.completion_count;
    size_t size = (size_t)layout.inner * storage_size(catalogue_get(name)->storage);
    char *old = input_array(graft->state, name, layout.outer * before * layout.inner);
    char *values = allocate(layout.outer * after, size);
    for (int64_t run = 0; run < layout.outer; run++)
        for (int64_t i = 0; i < before; i++)
            if (place[i] >= 0)
                memcpy(values + (run * after + place[i]) * size, old + (run * before + i) * size,
                       size);
    free(old);
    return values;
}

/* A well that is shut under an open control counts as one that cannot flow, and would stay shut. So
 * after another past, each gets a try. */
static void retry_wells(const Graft *graft, WellMode *mode)
{
    Model then = graft->now;
    then.time = graft->was.time;
    Control *controls = model_controls(&then);
    for (int w = 0; w < then.well_count; w++)
        if ((mode[w] == WELL_SHUT || mode[w] == WELL_KEPT_STOPPED) &&
            controls[w].mode != CONTROL_SHUT && model_is_before(&then, controls[w].time, then.time))
            mode[w] = WELL_STOPPED;
    free(controls);
}

static void carry_variable(Output *output, const Graft *graft, const char *name, bool same_past)
{
    void *values = reordered(graft, name);
    for (int w = 0; strcmp(name, "well_oil_factor") == 0 && w < graft->now.well_count; w++)
        ((double *)values)[w] += ((double *)values)[w] == 0;
    if (strcmp(name, "well_mode") == 0 && !same_past)
        retry_wells(graft, values);
    output_put(output, name, values);
    free(values);
}

/* A well that is gone leaves its pairs to the last account. */
static int account_of(const Graft *graft, int account)
{
    int w = account - graft->was.boundary_count;
    return w < 0 ? account
           : w < graft->was.well_count && graft->match.well[w] >= 0
               ? graft->now.boundary_count + graft->match.well[w]
               : model_accounts(&graft->now) - 1;
}

static Allocation carry_allocation(const Graft *graft, const Allocation *old)
{
    Allocation allocation = {0};
    for (const PairVolumes *was = old->pair; was && was < old->pair + old->count; was++) {
        PairVolumes *pair = allocation_pair(&allocation, account_of(graft, was->end[0]),
                                            account_of(graft, was->end[1]));
        for (int s = 0; s < STREAMS; s++) {
            pair->volume[s] += was->volume[s];
            pair->flow[s] += was->flow[s];
        }
    }
    return allocation;
}

static double present_value_anew(const Graft *graft, const CsvTable *past)
{
    Model priced = graft->was;
    priced.prices = graft->now.prices;
    Ledger ledger = past_ledger(past, &priced);
    double value = ledger.present_value;
    ledger_free(&ledger);
    return value;
}

static void carry_tracers(const Graft *graft, const Ledger *old, Ledger *ledger)
{
    int accounts = model_accounts(&graft->was);
    for (int k = 0; k < graft->was.tracer_count; k++)
        for (int i = 0; i < (accounts + 1) * LINE_ENDS; i++) {
            int account = i / LINE_ENDS == accounts ? model_accounts(&graft->now)
                                                    : account_of(graft, i / LINE_ENDS);
            int64_t to = tracer_slot(&graft->now, k, account, i % LINE_ENDS),
                    from = tracer_slot(&graft->was, k, 0, i);
            ledger->tracer_amount[to] += old->tracer_amount[from];
            ledger->tracer_flow[to] += old->tracer_flow[from];
        }
}

static void carry_ledger(Output *output, const Graft *graft, const Table *summary)
{
    CsvTable past = csv_of_text(summary->text, "summary.csv");
    Ledger old = ledger_read(graft->state, &graft->was), replayed = past_ledger(&past, &graft->now);
    Ledger ledger = old, fresh = ledger_create(&graft->now);
    ledger.volume = fresh.volume;
    ledger.flow = fresh.flow;
    ledger.tracer_amount = fresh.tracer_amount;
    ledger.tracer_flow = fresh.tracer_flow;
    carry_tracers(graft, &old, &ledger);
    ledger.group_volume = replayed.group_volume;
    ledger.allocation = fresh.allocation = carry_allocation(graft, &old.allocation);
    for (int account = 0; account < model_accounts(&graft->was); account++) {
        memcpy(ledger.volume[account_of(graft, account)], old.volume[account], sizeof(Streams));
        memcpy(ledger.flow[account_of(graft, account)], old.flow[account], sizeof(Streams));
    }
    for (int g = 0; g < graft->was.group_count; g++)
        if (graft->match.group[g] >= 0)
            memcpy(ledger.group_volume[graft->match.group[g]], old.group_volume[g],
                   sizeof(Streams));
    if (graft_has_new_prices(graft))
        ledger.present_value = present_value_anew(graft, &past);
    ledger_write(output, &ledger, &graft->now);
    ledger_free(&fresh);
    ledger_free(&replayed);
    ledger_free(&old);
    csv_free(&past);
}

/* The events of what is gone are dropped. */
static void carry_journal(Output *output, const Graft *graft)
{
    const Match *match = &graft->match;
    const Model *was = &graft->was, *now = &graft->now;
    Journal old = journal_read(graft->state, was);
    Journal journal = {.review_time = old.review_time, .guide_time = old.guide_time};
    for (int i = 0; i < old.event_count; i++) {
        const Event *e = &old.events[i];
        Event event = *e;
        event.well = match->well[e->well];
        event.completion = e->completion < 0 ? -1 : match->completion[e->completion];
        event.group = e->group < 0 ? -1 : match->group[e->group];
        if (event.well >= 0 && (event.completion < 0) == (e->completion < 0) &&
            (event.group < 0) == (e->group < 0))
            journal_add(&journal, event);
    }
    if (old.review_volume && now->well_count > 0)
        journal.review_volume = reordered(graft, "review_volume");
    if (old.guide_rate && now->group_count > 0)
        journal.guide_rate = allocate(now->well_count + now->group_count, sizeof(double));
    for (int i = 0; old.guide_rate && journal.guide_rate && i < was->well_count + was->group_count;
         i++) {
        bool of_well = i < was->well_count;
        int place = of_well ? match->well[i] : match->group[i - was->well_count];
        if (place >= 0)
            journal.guide_rate[place + (of_well ? 0 : now->well_count)] = old.guide_rate[i];
    }
    journal_write(output, &journal, now);
    journal_free(&journal);
    journal_free(&old);
}

void graft_write(const Graft *graft, const Table *summary, const char *path)
{
    const Input *state = graft->state, *meshed = graft->meshed;
    char *other_past = graft_past_difference(graft, state->version < FORMAT_VERSION);
    tool_set_command("");
    Output *output = output_create(path, state, LEVEL_PRESSURE);
    output_dimension(output, "well", graft->now.well_count);
    output_dimension(output, "completion", graft->now.completion_count);
    Stored stored;
    for (int cursor = 0; input_next(state, &cursor, &stored);) {
        Layout layout = layout_of(state, stored.name);
        if (is_among(stored.name, OF_SCHEDULE) || is_among(stored.name, OF_BOOKS))
            output_drop(output, stored.name);
        else if (layout.by_well || layout.by_completion)
            carry_variable(output, graft, stored.name, !other_past);
    }
    for (int cursor = 0; input_next(meshed, &cursor, &stored);)
        if (is_among(stored.name, OF_SCHEDULE) || is_newer(graft, stored.name))
            copy_variable(output, meshed, stored.name);
    /* After another past the rates jump, so the pressure's last step is no guide. */
    if (!other_past && input_has(state, "pressure_step"))
        copy_variable(output, state, "pressure_step");
    output_drop(output, "stop_at_reports"); /* that was for the stages of the run before */
    method_write(output, &graft->now.method);
    carry_ledger(output, graft, summary);
    carry_journal(output, graft);
    output_close(output);
    free(other_past);
}
