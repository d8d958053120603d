/* The first state of a run that goes on from another run's. */
#include "run/provenance.h"

#include "base/memory.h"
#include "io/field.h"
#include "io/run_folder.h"
#include "notation/calendar.h"
#include "run/folder.h"
#include "run/graft.h"
#include "step/timestepper.h"
#include "summary/past.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

/* The named state, and the states of its run around it. */
typedef struct {
    char *folder;
    Words states; /* only itself, if it has not the name of a run's state */
    int named;
} Siblings;

static const char *base_name(const char *path)
{
    return strrchr(path, '/') + 1;
}

/* -1 for a name that is not that of a run's state. */
static long number_in(const char *path)
{
    const char *dash = strrchr(base_name(path), '-');
    long number = dash ? strtol(dash + 1, NULL, 10) : 0;
    char *name = folder_file("state", number);
    number = strcmp(name, base_name(path)) == 0 ? number : -1;
    free(name);
    return number;
}

static Siblings siblings_of(const char *path)
{
    bool whole = is_folder(path);
    int length = (int)(whole ? strlen(path) : (size_t)(base_name(path) - 1 - path));
    Siblings siblings = {.folder = format_text("%.*s", length, path)};
    const char *listed = whole || number_in(path) >= 0 ? siblings.folder : path;
    siblings.states = states_at((Words){&listed, 1});
    siblings.named = whole ? siblings.states.count - 1 : words_find(&siblings.states, path);
    return siblings;
}

static void check_folder(const Run *run, const Siblings *siblings)
{
    struct stat theirs, own;
    if (number_in(siblings->states.item[siblings->named]) >= 0 &&
        stat(siblings->folder, &theirs) == 0 && stat(run->folder, &own) == 0 &&
        theirs.st_dev == own.st_dev && theirs.st_ino == own.st_ino)
        fail("%s: holds the state to go on from; choose another folder, or leave out --from to "
             "extend this run",
             run->shown);
}

static void check_state(const Run *run, const Graft *graft)
{
    const Input *state = graft->state;
    if (input_has_fluxes(state) || input_has(state, "gravity_step") ||
        input_has(state, "last_report") || input_has(state, "report_time"))
        fail("%s: is a stage's file; --from needs a state of a run", state->name);
    char *name = graft_field_difference(graft);
    if (name)
        fail("%s: has another grid, rock or fluid than %s ('%s' differs)", state->name,
             run->case_file, name);
    if (!model_is_before(&graft->now, graft->was.time, graft->now.end))
        fail("%s: is at day %.10g, so nothing is left of %s, which ends at day %.10g", state->name,
             graft->was.time / SECONDS_IN_DAY, run->case_file, graft->now.end / SECONDS_IN_DAY);
}

/* The nearest state in a direction that ends a step, or -1. */
static int nearest_end(const Siblings *siblings, int direction)
{
    for (int i = siblings->named + direction; i >= 0 && i < siblings->states.count;
         i += direction) {
        Input *input = input_open(siblings->states.item[i]);
        bool within = timestepper_is_within_step(input);
        input_close(input);
        if (!within)
            return i;
    }
    return -1;
}

static _Noreturn void refuse_inner_state(const Siblings *siblings, int before, const char *cause)
{
    int after = nearest_end(siblings, 1);
    char *choices = NULL;
    extend_text(&choices, before < 0 ? NULL : base_name(siblings->states.item[before]));
    extend_text(&choices, after < 0 ? NULL : base_name(siblings->states.item[after]));
    fail("%s: lies within a step, which cannot be taken again: %s. %s%s; with "
         "time.inner_reports=0 every state of a run ends one",
         siblings->states.item[siblings->named], cause,
         choices ? "The nearest states that end a step are " : "Name a state that ends a step",
         choices ? choices : "");
}

/* A state within a step lacks the step's memory. But if the case has the same past, the run can
 * start with that step, and so passes through the state's time as an unbroken one does. */
static Graft *step_back(const Run *run, Siblings *siblings, Graft *inner, const char *meshed)
{
    int before = nearest_end(siblings, -1);
    char *cause = graft_past_difference(inner, inner->state->version < FORMAT_VERSION);
    if (run->controlled)
        refuse_inner_state(siblings, before, "the CONTROL stage would act too early");
    if (cause || before < 0)
        refuse_inner_state(siblings, before,
                           cause ? format_text("the case has another past (%s)", cause)
                                 : "no earlier state is beside it");
    if (!run->quiet)
        note("%s: lies within a step, so the run starts from %s", inner->state->name,
             base_name(siblings->states.item[before]));
    graft_close(inner);
    Graft *graft = graft_open(input_open(siblings->states.item[siblings->named = before]), meshed);
    check_state(run, graft);
    return graft;
}

/* Whether two rows start with the same time and totals. */
static bool start_alike(const char *a, const char *b)
{
    size_t length = 0;
    for (int column = 0; column < 1 + STREAMS; column++)
        length += strcspn(a + length, ",") + 1;
    return strncmp(a, b, length) == 0;
}

/* The rows of the summary beside a state, up to its own; or else only that. */
static Table rows_until(const Graft *graft, const char *folder)
{
    char *path = format_text("%s/summary.csv", folder), *text = folder_read(path);
    Facts facts = facts_read(graft->state, graft->was);
    Table summary = past_until(text, facts.time);
    if (!summary.text || !start_alike(facts.row, past_last_row(&summary))) {
        free(summary.text);
        summary = (Table){.separator = ','};
        past_append(&summary, facts.header, facts.row, &graft->was);
    }
    facts_free(&facts);
    free(text);
    free(path);
    return summary;
}

static void tell_of_losses(const Graft *graft, const Table *summary)
{
    for (int w = 0; w < graft->was.well_count; w++)
        if (graft->match.well[w] < 0)
            note("warning: %s: the case lacks its well %s, whose volumes stay in the totals",
                 graft->state->name, graft->was.wells[w].name);
    double first = strtod(strchr(summary->text, '\n'), NULL);
    if (graft_has_new_prices(graft) && graft->now.prices.discount > 0 && first > 0)
        note("warning: %s: has other prices or none, and no summary from time 0 beside it, so "
             "net_present_value counts from day %.10g",
             graft->state->name, first / SECONDS_IN_DAY);
}

char *branch_off(Run *run, const char *meshed, const char *start)
{
    Siblings siblings = siblings_of(run->from);
    check_folder(run, &siblings);
    Graft *graft = graft_open(input_open(siblings.states.item[siblings.named]), meshed);
    check_state(run, graft);
    if (timestepper_is_within_step(graft->state))
        graft = step_back(run, &siblings, graft, meshed);
    long number = number_in(siblings.states.item[siblings.named]);
    run->first = number < 0 ? 0 : number;

    Table summary = rows_until(graft, siblings.folder);
    tell_of_losses(graft, &summary);
    graft_write(graft, &summary, start);
    Facts facts = summary_facts(run, start);
    Model priced = graft->was;
    priced.prices = graft->now.prices;
    past_widen(&summary, facts.header, &graft->now, graft_has_new_prices(graft) ? &priced : NULL);
    facts_free(&facts);
    graft_close(graft);
    words_free(&siblings.states);
    free(siblings.folder);
    return summary.text;
}
