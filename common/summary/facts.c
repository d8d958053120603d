#include "summary/facts.h"

#include "base/memory.h"
#include "step/timestepper.h"
#include "summary/production.h"

#include <math.h>
#include <stdlib.h>

Facts facts_read(const Input *input, Model model)
{
    Input lent = *input;
    StoredState state = stored_state_of(&lent, model);
    Table header = {.separator = ','}, row = {.separator = ','};
    production_row(&header, &row, &state, NULL);
    Facts facts = {
        .header = header.text,
        .row = row.text,
        .time = state.model.time,
        .water_cut = fluid_is_water_alone(&model.fluid) ? NAN : water_cut(state.ledger.field_flow),
        .balance_error = stored_state_balance_error(&state),
        .events = input_has(input, "event_time") ? (int)input_length(input, "event") : 0,
        .within_step = timestepper_is_within_step(input),
        .ended = model_has_ended(&state.model, state.model.time)};
    ledger_free(&state.ledger);
    inventory_free(&state.inventory);
    return facts;
}

void facts_free(Facts *facts)
{
    free(facts->header);
    free(facts->row);
}

char *facts_as_line(const Input *input, Model model)
{
    model.time = input_scalar(input, "time");
    model.step = input_scalar(input, "time_step");
    Facts facts = facts_read(input, model);
    char *line =
        format_text(" %.17g %g %g %d %d %d:%s", facts.time, facts.water_cut, facts.balance_error,
                    facts.events, facts.within_step, facts.ended, facts.row);
    facts_free(&facts);
    return line;
}

bool facts_parse(const char *line, Facts *facts)
{
    double number[6];
    char *next = (char *)line;
    for (int i = 0; i < COUNT_OF(number); i++)
        number[i] = strtod(next, &next);
    if (*next != ':')
        return false;
    *facts = (Facts){.row = format_text("%s", next + 1),
                     .time = number[0],
                     .water_cut = number[1],
                     .balance_error = number[2],
                     .events = (int)number[3],
                     .within_step = number[4] != 0,
                     .ended = number[5] != 0};
    return true;
}
