#include "wells/aquifer.h"

#include "base/numbers.h"

#include <math.h>

/* Fetkovich's aquifer is a tank. Carter and Tracy's follows the influence function P: with the time
 * t in time constants T, its conductance is storage / (T (P - t P')). */
AquiferLaw aquifer_law(const Model *model, const Aquifer *aquifer, double time, double step,
                       double gain)
{
    double t = time / aquifer->time, dt = step / aquifer->time;
    double whole = aquifer->storage / aquifer->time;
    if (aquifer->kind == AQUIFER_FETKOVICH)
        return (AquiferLaw){whole * -expm1(-dt) / dt, aquifer->pressure - gain / aquifer->storage,
                            1 - dt / expm1(dt)};
    Dual p = law_at(&model->pvt, &aquifer->influence, t + dt);
    double resistance = greater(p.value - t * p.slope, dt * p.slope + 1e-12 * p.value);
    return (AquiferLaw){whole / resistance, aquifer->pressure - gain / aquifer->storage * p.slope,
                        dt * p.slope / resistance};
}
