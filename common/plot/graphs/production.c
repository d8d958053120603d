/* Histories from the summaries of runs: a panel for each quantity, a curve for each run and each
 * well, group or region.
 */
#include "plot/plots.h"

#include "base/memory.h"
#include "input/text/spelling.h"
#include "notation/calendar.h"
#include "plot/graphs/history.h"
#include "summary/eclipse_summary.h"
#include "summary/observed.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const History histories[] = {
    {"oil_rate", "_m3_s", "Oil rate", "m3/s", true},
    {"water_rate", "_m3_s", "Water rate", "m3/s", true},
    {"water_injection_rate", "_m3_s", "Injection rate", "m3/s", true},
    {"liquid_rate", "_m3_s", "Liquid rate", "m3/s", true},
    {"reservoir_rate", "_m3_s", "Voidage rate", "m3/s", true},
    {"reservoir_injection_rate", "_m3_s", "Injection in the rock", "m3/s", true},
    {"voidage_replacement", "", "Voidage replacement", "1", true},
    {"thp", "_pa", "Tubing-head pressure", "Pa", true},
    {"water_cut", "", "Water cut", "1", true},
    {"pressure", "_pa", "Bottom-hole pressure", "Pa", true},
    {"mean_pressure", "_pa", "Mean pressure", "Pa", false},
    {"head", "_m", "Head in the well", "m", true},
    {"mean_head", "_m", "Mean head", "m", false},
    {"oil_produced", "_m3", "Oil produced", "m3", false},
    {"water_produced", "_m3", "Water produced", "m3", false},
    {"water_injected", "_m3", "Water injected", "m3", false},
    {"oil_in_place", "_m3", "Oil in place", "m3", false},
    {"water_in_place", "_m3", "Water in place", "m3", false},
    {"net_present_value", "", "Net present value", "1", false},
    {"recovery_factor", "", "Recovery factor", "1", false},
    {"pore_volumes_injected", "", "Pore volumes injected", "1", false},
    {"front_position", "_m", "Front position", "m", false},
    {"balance_error", "", "Balance error", "1", false}};

History history_of(const char *word)
{
    for (int i = 0; i < COUNT_OF(histories); i++) {
        size_t length = strlen(histories[i].word);
        if (strncmp(word, histories[i].word, length) == 0 &&
            (!word[length] || strcmp(word + length, histories[i].suffix) == 0))
            return histories[i];
    }
    return (History){word, "", word, "1", strstr(word, "_concentration") != NULL};
}

static const struct {
    const char *prefixes[3];
    const char *sign;       /* the suffix of a column that each has */
    const char *one, *many; /* in messages */
    const char *title;      /* before a name */
    const char *usual[5];   /* its quantities */
} kinds[] = {[OF_WELLS] = {{"boundary_", "well_"},
                           "_water_cut",
                           "well or boundary",
                           "wells or boundaries",
                           "",
                           {"oil_rate", "water_cut", "water_injection_rate", "pressure"}},
             [OF_GROUPS] = {{"group_"},
                            "_water_cut",
                            "group",
                            "groups",
                            "Group ",
                            {"oil_rate", "water_cut", "water_injection_rate", "oil_produced"}},
             [OF_REGIONS] = {{"region_"},
                             "_oil_in_place_m3",
                             "region",
                             "regions",
                             "Region ",
                             {"oil_in_place", "mean_pressure"}}};

int find_column(const CsvTable *csv, OwnerKind kind, const char *name, History history)
{
    int column = -1;
    for (const char *const *prefix = kinds[kind].prefixes; *prefix && column < 0; prefix++) {
        char *title = name ? format_text("%s%s_%s%s", *prefix, name, history.word, history.suffix)
                           : format_text("%s%s", history.word, history.suffix);
        column = csv_find(csv, title);
        free(title);
    }
    return column;
}

void list_owners(const CsvTable *csv, OwnerKind kind, Words *names)
{
    for (int column = 0; column < csv->columns; column++)
        for (const char *const *prefix = kinds[kind].prefixes; *prefix; prefix++) {
            if (is_observed_column(csv_text(csv, -1, column)))
                continue;
            char *name = csv_owner(csv, column, *prefix, kinds[kind].sign);
            if (!name && kind != OF_REGIONS) /* water alone has no cut */
                name = csv_owner(csv, column, *prefix, "_water_injected_m3");
            if (name && words_find(names, name) < 0)
                words_append(names, name);
            else
                free(name);
        }
}

typedef struct {
    const Request *request;
    CsvTable *runs;
    OwnerKind kind;
    Words owners;     /* or one null, for the field */
    bool *drawn;      /* whether each has a curve */
    bool *has_points; /* whether any observation is drawn */
    bool is_dated;
} Summaries;

static OwnerKind kind_of(const Request *request)
{
    return request->each_group || request->groups.count     ? OF_GROUPS
           : request->each_region || request->regions.count ? OF_REGIONS
                                                            : OF_WELLS;
}

static void add_owner(Summaries *summaries, const char *name)
{
    if (words_find(&summaries->owners, name) < 0)
        words_append(&summaries->owners, name);
}

static void choose_owners(Summaries *summaries, Figure *figure)
{
    const Request *request = summaries->request;
    const Words named[] = {request->wells, request->groups, request->regions};
    bool each = request->each_well || request->each_group || request->each_region;
    int known = figure->series_names.count;
    summaries->drawn = allocate(known + 1, sizeof *summaries->drawn);
    for (int w = 0; w < named[summaries->kind].count; w++) {
        const char *name = named[summaries->kind].item[w];
        if (figure_series(figure, name) >= known)
            fail("%s: has no %s '%s'", summaries->runs->name, kinds[summaries->kind].one, name);
        add_owner(summaries, name);
    }
    if (each && known == 0)
        fail("%s: has no %s", summaries->runs->name, kinds[summaries->kind].many);
    for (int w = 0; w < known && each; w++)
        add_owner(summaries, figure->series_names.item[w]);
    if (summaries->owners.count == 0)
        words_append(&summaries->owners, NULL);
}

static bool is_all_zero(const CsvTable *csv, int column)
{
    for (int64_t row = 0; row < csv->rows; row++)
        if (fabs(csv_number(csv, row, column)) > 0)
            return false;
    return true;
}

/* Dates need a run of some days, and give way to any option that speaks of the time since its
 * start.
 */
static bool wants_dates(const Summaries *summaries)
{
    const Request *request = summaries->request;
    const char *range = request->axis_range[ACROSS];
    bool dated = !unit_is_wanted("s", &request->units) && !request->axis_log[ACROSS] &&
                 (!range || date_parse(range, &(double){0}));
    for (const CsvTable *run = summaries->runs; run < summaries->runs + request->inputs.count;
         run++)
        dated = dated && csv_find(run, "date_s") >= 0 &&
                csv_number(run, run->rows - 1, csv_column(run, "time_s")) >= 3 * SECONDS_IN_DAY;
    return dated;
}

/* A mean is drawn level over its step. With a reference, which may be null, the curve has the
 * differences from that one's column. */
static void add_history(const Summaries *summaries, const CsvTable *csv, int column,
                        History history, const CsvTable *reference, int its_column, Curve *curve)
{
    const Words *units = &summaries->request->units;
    const char *clock = summaries->is_dated ? "date_s" : "time_s";
    int time = csv_column(csv, "time_s"), shown = csv_column(csv, clock);
    double time_unit = summaries->is_dated ? 1 : unit_for("s", units).size;
    double unit = unit_for(history.si, units).size;
    bool zero_is_shut = history.is_mean && spelling_is_listed(history.word, "pressure thp head") &&
                        !is_all_zero(csv, column);
    for (int64_t row = 0; row < csv->rows; row++) {
        double value = csv_number(csv, row, column), end = csv_number(csv, row, time);
        value = zero_is_shut && value == 0 ? NAN : value;
        if (reference)
            value -= csv_at(reference, its_column, csv_column(reference, "time_s"), end,
                            history.is_mean);
        if (history.is_mean && row > 0)
            curve_add(curve, csv_number(csv, row - 1, shown) / time_unit, value / unit);
        if (!history.is_mean || end > 0)
            curve_add(curve, csv_number(csv, row, shown) / time_unit, value / unit);
    }
    if (csv->rows == 1)
        curve->style.marker = MARKER_CIRCLE;
}

/* Wells have their own colours, and dashes tell the runs apart. Only where the dashes run out do
 * the runs of one well take the colours, as those of the field do. */
static Style style_of(const Summaries *summaries, int run, int well, Figure *figure)
{
    Style style = style_of_series(run);
    const char *name = summaries->owners.item[well];
    if (name && (summaries->owners.count > 1 || summaries->request->inputs.count <= DASHES))
        style.colour = colour_of_series(figure_series(figure, name));
    return style;
}

static void add_legend(const Summaries *summaries, Figure *figure)
{
    const Request *request = summaries->request;
    bool several = summaries->owners.count > 1;
    for (int w = 0; w < summaries->owners.count && summaries->owners.item[w]; w++) {
        bool titled = !several || summaries->kind == OF_REGIONS;
        char *name = format_text("%s%s", titled ? kinds[summaries->kind].title : "",
                                 summaries->owners.item[w]);
        if (several && summaries->drawn[w])
            figure_add_legend(figure, name, style_of(summaries, 0, w, figure));
        set_text(&figure->title, several ? NULL : name);
        free(name);
    }
    for (int r = 0; r < request->inputs.count && request_names_inputs(request); r++) {
        Style style = style_of(summaries, r, 0, figure);
        char *label = request_label(request, r);
        style.colour = several ? INK : style.colour;
        figure_add_legend(figure, label, style);
        free(label);
    }
    if (*summaries->has_points)
        figure_add_legend(figure, "Observed", (Style){.colour = INK, .marker = MARKER_DOT});
}

/* The column, or -1 if it is absent or holds no number. */
static int find_values(const Summaries *summaries, const CsvTable *csv, const char *well,
                       History history)
{
    int column = find_column(csv, summaries->kind, well, history);
    for (int64_t row = 0; column >= 0 && row < csv->rows; row++)
        if (!isnan(csv_number(csv, row, column)))
            return column;
    return -1;
}

/* Whether any run has this quantity for the well of that index, or for any well if it is -1. */
static bool is_given(const Summaries *summaries, History history, int well)
{
    for (int r = 0; r < summaries->request->inputs.count; r++)
        for (int w = 0; w < summaries->owners.count; w++)
            if ((well < 0 || w == well) && find_values(summaries, &summaries->runs[r],
                                                       summaries->owners.item[w], history) >= 0)
                return true;
    return false;
}

static _Noreturn void refuse_quantity(const Summaries *summaries, const char *word)
{
    char *choices = NULL;
    for (int i = 0; i < COUNT_OF(histories); i++)
        if (is_given(summaries, histories[i], -1))
            extend_text(&choices, histories[i].word);
    fail("%s: has no quantity '%s' for %s. The choices are %s%sthe name of a column",
         summaries->runs->name, word,
         !summaries->owners.item[0]    ? "the field; --wells shows those of wells"
         : summaries->kind == OF_WELLS ? "these wells"
                                       : kinds[summaries->kind].many,
         choices ? choices : "", choices ? ", or " : "");
}

/* Points from the first run that has any. That of a mean stands in the middle of its step. */
static void add_observed(const Summaries *summaries, History history, int well, Panel *panel,
                         Figure *figure)
{
    const Request *request = summaries->request;
    char *word = format_text("observed_%s", history.word);
    bool at_end = strcmp(history.si, "Pa") == 0 || strcmp(history.si, "m") == 0;
    history.word = word;
    for (int r = 0; r < request->inputs.count; r++) {
        const CsvTable *csv = &summaries->runs[r];
        int column = find_values(summaries, csv, summaries->owners.item[well], history);
        if (column < 0)
            continue;
        int clock = csv_column(csv, summaries->is_dated ? "date_s" : "time_s");
        double time_unit = summaries->is_dated ? 1 : unit_for("s", &request->units).size;
        double unit = unit_for(history.si, &request->units).size;
        Style style = {.colour = INK, .marker = MARKER_DOT};
        if (summaries->owners.count > 1)
            style.colour = style_of(summaries, 0, well, figure).colour;
        Curve *curve = panel_add_curve(panel, style);
        for (int64_t row = 1; row < csv->rows; row++) {
            double time = csv_number(csv, row, clock) + csv_number(csv, row - !at_end, clock);
            curve_add(curve, 0.5 * time / time_unit, csv_number(csv, row, column) / unit);
        }
        summaries->drawn[well] = *summaries->has_points = true;
        break;
    }
    free(word);
}

/* That of a tracer is made of its column's name. */
static char *title_of(History *history, const Words *units)
{
    const char *tracer = history->word + strlen("tracer_"),
               *quantity = strstr(history->word, "_concentration");
    if (strstr(history->word, "tracer_") != history->word || !quantity || quantity < tracer)
        return format_text("%s", history->name);
    history->si = unit_of_concentration(units);
    return format_text("Concentration of %.*s", (int)(quantity - tracer), tracer);
}

static void add_panel(const Summaries *summaries, History history, bool as_difference,
                      Figure *figure)
{
    const Request *request = summaries->request;
    Panel *panel = request->quantities.count == 1 && !request->differences
                       ? figure_add_panel(figure, GRAPH_WIDTH, GRAPH_HEIGHT)
                       : figure_add_panel(figure, SMALL_GRAPH_WIDTH, SMALL_GRAPH_HEIGHT);
    int runs = request->inputs.count - as_difference;
    const CsvTable *reference = as_difference ? &summaries->runs[runs] : NULL;
    Axis *time = &panel->axis[ACROSS];
    time->is_dated = summaries->is_dated;
    time->from_zero = !time->is_dated;
    time->label = time->is_dated ? NULL : unit_label("Time", unit_for("s", &request->units));
    char *name = as_difference ? request_label(request, runs) : NULL;
    char *own = title_of(&history, &request->units);
    char *title = format_text("%s%s", name ? "Difference from " : own, name ? name : "");
    free(own);
    panel->axis[UP].label = unit_label(title, unit_for(history.si, &request->units));
    panel->axis[UP].from_zero =
        as_difference || (strcmp(history.si, "Pa") != 0 && !strstr(history.word, "head"));
    free(title);
    free(name);
    for (int r = 0; r < runs; r++)
        for (int w = 0; w < summaries->owners.count; w++) {
            const CsvTable *csv = &summaries->runs[r];
            const char *well = summaries->owners.item[w];
            int column = find_values(summaries, csv, well, history);
            int other = reference ? find_values(summaries, reference, well, history) : 0;
            if (column < 0 && !as_difference && is_given(summaries, history, w))
                note("%s: warning: has no %s for %s, so that curve is missing", csv->name,
                     history.word, well ? well : "the field");
            /* Among several wells, an injector's oil rate would only be clutter. */
            if (column < 0 || other < 0 ||
                (summaries->owners.count > 1 && is_all_zero(csv, column)))
                continue;
            add_history(summaries, csv, column, history, reference, other,
                        panel_add_curve(panel, style_of(summaries, r, w, figure)));
            summaries->drawn[w] = true;
        }
    for (int w = 0; w < summaries->owners.count && !as_difference; w++)
        add_observed(summaries, history, w, panel, figure);
}

/* The word "concentration" stands for that of each tracer. */
static Words choose_quantities(const Summaries *summaries)
{
    static const char *const of_water[] = {"water_rate", "water_injection_rate", "head",
                                           "mean_head", NULL};
    const CsvTable *csv = summaries->runs;
    const Words *asked = &summaries->request->quantities;
    bool water_alone = csv_find(csv, "water_in_place_m3") >= 0 &&
                       csv_find(csv, "oil_in_place_m3") < 0 && csv_find(csv, "water_cut") < 0;
    const char *const *usual = kinds[summaries->owners.item[0] ? summaries->kind : OF_GROUPS].usual;
    Words chosen = {0};
    bool tracers = asked->count == 0 || words_find(asked, "concentration") >= 0;
    for (int column = 0; column < csv->columns && tracers; column++) {
        char *tracer = csv_owner(csv, column, "tracer_", "_concentration");
        if (tracer)
            words_append(&chosen, format_text("%s", csv_text(csv, -1, column)));
        free(tracer);
    }
    tracers = chosen.count > 0;
    for (const char *const *word = asked->count  ? asked->item
                                   : water_alone ? of_water
                                                 : usual;
         *word; word++)
        if (!tracers || strcmp(*word, "concentration") != 0)
            words_append(&chosen, format_text("%s", *word));
    return chosen;
}

void plot_production(const Request *request, Figure *figure)
{
    Summaries summaries = {request, .runs = allocate(request->inputs.count, sizeof(CsvTable)),
                           .kind = kind_of(request), .has_points = &(bool){false}};
    for (int r = 0; r < request->inputs.count; r++) {
        summaries.runs[r] = summary_read(request->inputs.item[r]);
        if (csv_find(&summaries.runs[r], "time_s") < 0)
            fail(
                "%s: is not a summary, since it has no column 'time_s'; -x and -y draw any columns",
                summaries.runs[r].name);
        list_owners(&summaries.runs[r], summaries.kind, &figure->series_names);
    }
    choose_owners(&summaries, figure);
    summaries.is_dated = wants_dates(&summaries);
    if (request->differences)
        figure->columns = 2;
    Words quantities = choose_quantities(&summaries);
    for (const char *const *word = quantities.item; word && *word; word++)
        if (is_given(&summaries, history_of(*word), -1))
            for (int second = 0; second <= request->differences; second++)
                add_panel(&summaries, history_of(*word), second, figure);
        else if (request->quantities.count > 0)
            refuse_quantity(&summaries, *word);
    if (figure->panel_count == 0)
        fail("%s: has no rates or volumes; name a column with --quantity", summaries.runs->name);
    add_legend(&summaries, figure);
    for (int r = 0; r < request->inputs.count; r++)
        csv_free(&summaries.runs[r]);
    words_free(&quantities);
    free(summaries.drawn);
    free(summaries.owners.item);
    free(summaries.runs);
}
