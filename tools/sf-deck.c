/* sf-deck: a state in, a deck for OPM Flow out. */
#include "base/message.h"
#include "base/tool.h"
#include "eclipse/flow/translation.h"

int main(int argc, char **argv)
{
    double compressibility = 1e-10;
    const Option options[] = {
        {"compressibility", 0, "C", "in 1/Pa; 1e-10 by default", .number = &compressibility}, {0}};
    const Tool tool = {.name = "sf-deck",
                       .inputs = "[STATE]",
                       .summary = "Writes the case of a state with a pressure as a deck for OPM "
                                  "Flow.",
                       .options = options,
                       .most_inputs = 1};
    Arguments arguments = tool_start(&tool, argc, argv);
    if (compressibility < 0)
        fail_usage("--compressibility cannot be negative");

    State *state = state_open(arguments.input);
    Translation translation = translation_create(state);
    if (state_has_full_tensor(state))
        note("warning: %s: Flow ignores the off-diagonal permeability", state->model.name);
    deck_write(arguments.output, &translation, compressibility);

    translation_free(&translation);
    state_close(state);
    return tool_finish();
}
