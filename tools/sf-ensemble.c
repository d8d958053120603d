/* sf-ensemble: the folders of many runs in; their percentiles and their ranking out. */
#include "base/message.h"
#include "io/run_folder.h"
#include "plot/drawing/figure.h"
#include "plot/graphs/spread.h"

#include <math.h>
#include <stddef.h>

static Request request = {.columns = NAN};
static const char *list, *picture;
static bool forecasts;

static const Option options[] = {
    {"members", 0, "CSV", "list the members by recovery, and why any has failed", .text = &list},
    {"forecasts", 0, NULL, "write only that list, from the members' forecasts", .flag = &forecasts},
    {"plot", 0, "FILE", "draw the percentiles, as PNG or SVG", .text = &picture},
    {"well", 'w', "NAME", "draw this well; repeatable", .list = &request.wells},
    {"quantity", 'q', "NAME", "draw this, such as oil_rate; repeatable",
     .list = &request.quantities},
    {"unit", 'u', "UNIT", "draw in this unit, such as bbl; repeatable", .list = &request.units},
    {0}};

static const Tool tool = {
    "sf-ensemble",
    "FOLDER...",
    "Writes the P90 (low), P50 and P10 (high) of the field and each well over many runs, as CSV.",
    options,
    .least_inputs = 1,
    .most_inputs = -1};

static void write_percentiles(const Ensemble *ensemble, const char *output)
{
    Spread spread = spread_create(ensemble);
    if (picture) {
        Figure figure = plot_bands(&request, &spread);
        page_save(&figure, picture, has_extension(picture, ".svg") ? FORMAT_SVG : FORMAT_PNG);
        figure_free(&figure);
    }
    Table table = {.separator = ','};
    spread_table(&table, &spread);
    table_publish(&table, output);
    spread_free(&spread);
}

int main(int argc, char **argv)
{
    Arguments arguments = tool_start(&tool, argc, argv);
    if (picture && !has_extension(picture, ".png") && !has_extension(picture, ".svg"))
        fail_usage("%s: the name should end in .png or .svg", picture);
    if (!picture && request.wells.count + request.quantities.count + request.units.count > 0)
        fail_usage("--well, --quantity and --unit are for --plot");
    if (forecasts && (list || picture))
        fail_usage("--forecasts goes with neither --members nor --plot");

    Ensemble ensemble = ensemble_read(arguments.inputs, forecasts);
    if (list || forecasts) {
        Table table = {.separator = ','};
        ensemble_list(&table, &ensemble);
        table_publish(&table, forecasts ? arguments.output : list);
    }
    if (ensemble.finished == 0)
        fail("no member has finished");
    if (ensemble.finished < ensemble.count)
        note("warning: only %d of %d members have finished", ensemble.finished, ensemble.count);
    if (!forecasts)
        write_percentiles(&ensemble, arguments.output);
    ensemble_free(&ensemble);
    return tool_finish();
}
