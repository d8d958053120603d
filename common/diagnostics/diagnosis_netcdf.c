#include "diagnostics/diagnosis.h"

#include "base/memory.h"
#include "io/members.h"

#include <stdlib.h>

static const char *const curve_variables[CURVE_COLUMNS] = {
    "flow_capacity", "storage_capacity", "pore_volumes_injected", "sweep_efficiency"};

static const struct {
    const char *time_of_flight, *region, *volume;
} end_names[LINE_ENDS] = {{"time_of_flight_forward", "swept_by", "swept_volume"},
                          {"time_of_flight_backward", "drained_by", "drained_volume"}};

static const Member pair_members[] = {MEMBER("pair_rate", Pair, rate),
                                      MEMBER("pair_volume", Pair, volume),
                                      MEMBER("pair_time", Pair, shortest_time),
                                      {0}};

static void write_accounts(Output *output, const Diagnosis *diagnosis)
{
    int accounts = model_accounts(diagnosis->model);
    output_dimension(output, "account", accounts);
    char **names = allocate(accounts, sizeof *names);
    for (int a = 0; a < accounts; a++)
        names[a] = (char *)model_account_name(diagnosis->model, a);
    output_names(output, "account_name", names, accounts);
    free(names);
    for (int end = 0; end < LINE_ENDS; end++)
        output_put(output, end_names[end].volume, diagnosis->volume[end]);

    output_dimension(output, "inlet", accounts);
    output_dimension(output, "outlet", accounts);
    members_write(output, pair_members, diagnosis->pairs, sizeof(Pair), accounts * accounts);
}

void diagnosis_write(Output *output, const Diagnosis *diagnosis)
{
    write_accounts(output, diagnosis);
    output_dimension(output, "curve", diagnosis->curve.points);
    for (int c = 0; c < CURVE_COLUMNS; c++)
        output_put(output, curve_variables[c], diagnosis->curve.column[c]);
    if (diagnosis->curve.points > 0)
        output_scalar(output, "lorenz_coefficient", diagnosis->curve.lorenz);

    for (int end = 0; end < LINE_ENDS; end++) {
        output_declare(output, end_names[end].time_of_flight);
        output_declare(output, end_names[end].region);
    }
    const int *n = diagnosis->model->grid.n;
    const int64_t start[AXES] = {0}, count[AXES] = {n[Z], n[Y], n[X]};
    for (int end = 0; end < LINE_ENDS; end++) {
        output_block(output, end_names[end].time_of_flight, start, count,
                     diagnosis->time_of_flight[end]);
        output_block(output, end_names[end].region, start, count, diagnosis->region[end]);
    }
}
