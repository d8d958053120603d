/* The sections [tracer NAME], and the key `concentration` of the others. */
#include "base/memory.h"
#include "input/case/sections.h"

#include <math.h>
#include <string.h>
#include <strings.h>

static int tracer_of(const Entry *entry, const Model *model)
{
    for (int k = 0; k < model->tracer_count; k++)
        if (entry->subject ? strcasecmp(entry->subject, model->tracer_names[k]) == 0
                           : model->tracer_count == 1)
            return k;
    if (entry->subject || model->tracer_count == 0)
        entry_fail(entry, "there is no [tracer %s]", entry->subject ? entry->subject : "NAME");
    entry_fail(entry, "must name its tracer, as in 'concentration %s'", model->tracer_names[0]);
}

/* A lone tracer can be named or not, so one key has two spellings. */
static bool is_overridden(const Section *section, const Entry *entry, const Model *model)
{
    for (const Entry *other = section->entries; other < section->entries + section->count; other++)
        if (model->tracer_count == 1 && other != entry && other->key == entry->key &&
            other->time == entry->time)
            return entry_either(entry, other) != entry;
    return false;
}

static bool gives_concentration(const Section *section, const Entry *entry, const Model *model)
{
    return entry->key->quantity == CONCENTRATION && !is_overridden(section, entry, model);
}

double *read_concentrations(const Section *section, const Model *model)
{
    double *given = NULL;
    for (const Entry *entry = section->entries; entry && entry < section->entries + section->count;
         entry++) {
        if (!gives_concentration(section, entry, model))
            continue;
        int tracer = tracer_of(entry, model);
        if (!given) {
            given = allocate(model->tracer_count, sizeof *given);
            for (int k = 0; k < model->tracer_count; k++)
                given[k] = NAN;
        }
        given[tracer] = value_number(entry, 0);
    }
    return given;
}

/* `tracer` is -1 where each key names its own. */
static void add_doses(const Section *section, int tracer, int account, Model *model, int64_t *room)
{
    const Well *well = model_account_well(model, account);
    for (const Entry *entry = section->entries; entry && entry < section->entries + section->count;
         entry++) {
        if (!gives_concentration(section, entry, model))
            continue;
        if (well && !well->injects)
            entry_fail(entry, "only an injector has one");
        if (model->dose_count == MOST_ROWS)
            entry_fail(entry, "is past the limit of %d concentrations", MOST_ROWS);
        model->doses = reserve(model->doses, room, model->dose_count + 1, sizeof(Dose));
        model->doses[model->dose_count++] =
            (Dose){tracer < 0 ? tracer_of(entry, model) : tracer, account, entry->time,
                   value_number_or_none(entry, 0)};
    }
}

static Tracer read_tracer(const Section *section)
{
    const Entry *retardation = section_find(section, "retardation"),
                *coefficient = section_find(section, "distribution_coefficient");
    Tracer tracer = {.decay = log(2) / value_number(section_find(section, "half_life"), INFINITY)};
    if (coefficient && entry_either(retardation, coefficient) == coefficient)
        tracer.bulk_sorption =
            value_number(coefficient, 0) * value_number(section_get(section, "bulk_density"), 0);
    else
        tracer.sorption = value_number(retardation, 1) - 1;
    return tracer;
}

void read_tracers(const Ini *ini, Case *setup)
{
    Model *model = &setup->model;
    int64_t room = 0;
    int account = 0;
    model->tracers = allocate(ini_count(ini, "tracer"), sizeof(Tracer));
    model->tracer_names = allocate(ini_count(ini, "tracer"), sizeof(char *));
    for (const Section *section = NULL; (section = ini_next(ini, "tracer", section));) {
        model->tracers[model->tracer_count] = read_tracer(section);
        model->tracer_names[model->tracer_count++] = format_text("%s", section->name);
        add_doses(section, model->tracer_count - 1, model_accounts(model) - 1, model, &room);
    }
    for (const Section *section = NULL; (section = ini_next(ini, "boundary", section));)
        add_doses(section, -1, account++, model, &room);
    for (const Section *section = NULL; (section = ini_next(ini, "well", section));)
        add_doses(section, -1, account++, model, &room);
    model_sort_doses(model);
    setup->concentration = read_concentrations(ini_next(ini, "initial", NULL), model);
}
