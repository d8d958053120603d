/* The tracers and their doses, and how a file holds them. */
#include "model/model_files.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "io/members.h"

static const Member tracer_members[] = {MEMBER("tracer_decay", Tracer, decay),
                                        MEMBER("tracer_sorption", Tracer, sorption),
                                        MEMBER("tracer_bulk_sorption", Tracer, bulk_sorption),
                                        {0}};
static const Member dose_members[] = {MEMBER("dose_tracer", Dose, tracer),
                                      MEMBER("dose_account", Dose, account),
                                      MEMBER("dose_time", Dose, time),
                                      MEMBER("dose_concentration", Dose, concentration),
                                      {0}};

static int compare_doses(const void *one, const void *other)
{
    const Dose *a = one, *b = other;
    return a->tracer != b->tracer     ? a->tracer - b->tracer
           : a->account != b->account ? a->account - b->account
                                      : compare_doubles(&a->time, &b->time);
}

void model_sort_doses(Model *model)
{
    if (model->dose_count > 0)
        qsort(model->doses, (size_t)model->dose_count, sizeof(Dose), compare_doses);
}

static int doses_before(const Model *model, int tracer, int account)
{
    int low = 0, high = model->dose_count;
    while (low < high) {
        int middle = low + (high - low) / 2;
        if (compare_doses(&model->doses[middle], &(Dose){tracer, account, -1, 0}) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

const Dose *model_doses(const Model *model, int tracer, int account, int *count)
{
    int first = doses_before(model, tracer, account);
    *count = doses_before(model, tracer, account + 1) - first;
    return *count > 0 ? model->doses + first : NULL;
}

double model_mean_dose(const Model *model, int tracer, int account, double from, double to)
{
    int count;
    const Dose *dose = model_doses(model, tracer, account, &count);
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += dose[i].concentration * (clamp(i + 1 < count ? dose[i + 1].time : to, from, to) -
                                        clamp(dose[i].time, from, to));
    return sum / (to - from);
}

void tracers_file_read(const Input *input, Model *model)
{
    if (!input_has(input, "tracer_name"))
        return;
    int count = model->tracer_count = members_count(input, "tracer", MOST_TRACERS);
    model->tracer_names = input_names(input, "tracer_name", count);
    model->tracers = allocate(count, sizeof(Tracer));
    members_read(input, tracer_members, model->tracers, sizeof(Tracer), count);
    if (!input_has(input, "dose_tracer"))
        return;
    model->dose_count = members_count(input, "dose", MOST_ROWS);
    model->doses = allocate(model->dose_count, sizeof(Dose));
    members_read(input, dose_members, model->doses, sizeof(Dose), model->dose_count);
    for (const Dose *dose = model->doses; dose < model->doses + model->dose_count; dose++)
        if (dose->tracer >= count || dose->account >= model_accounts(model))
            fail("%s: a dose names a tracer or an account that the file does not have",
                 input->name);
    model_sort_doses(model);
}

void tracers_file_write(Output *output, const Model *model)
{
    if (model->tracer_count == 0)
        return;
    output_dimension(output, "tracer", model->tracer_count);
    output_names(output, "tracer_name", model->tracer_names, model->tracer_count);
    members_write(output, tracer_members, model->tracers, sizeof(Tracer), model->tracer_count);
    if (model->dose_count == 0)
        return;
    output_dimension(output, "dose", model->dose_count);
    members_write(output, dose_members, model->doses, sizeof(Dose), model->dose_count);
}
