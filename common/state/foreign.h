/* Files with the flow of another simulator's run. They have its pore volumes, fluxes and wells. The
 * laws of their fluids are only placeholders. */
#ifndef STATE_FOREIGN_H
#define STATE_FOREIGN_H

#include "base/message.h"
#include "io/input.h"
#include "props/fluid.h"

/* Such a run may have gas beside the two phases. */
enum { GAS = PHASES, COMPONENTS };

static inline bool input_is_foreign(const Input *input)
{
    return input_has_setting(input, "flux_origin");
}

static inline void input_expect_laws(const Input *input)
{
    if (input_is_foreign(input))
        fail("%s: has the flow of another simulator and no laws of the fluids, so it can be traced "
             "and diagnosed, but not simulated",
             input->name);
}

#endif
