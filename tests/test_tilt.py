"""The tilt, which keeps the tubes within a part apart."""

import numpy as np
import pytest
from cases import l1
from helpers import STAGES, balance_error, chain, load, mesh, save, stage
from runs import simulate, states

TRACER = """
[grid]
cells = 60 90
size = 120 180
[rock]
permeability_file = rock.dat
permeability_unit = mD
porosity = 0.2
[fluid]
water_viscosity = 1 cP
oil_viscosity = 1 cP
relperm = corey
exponents = 1 1
[boundary inlet]
side = ymin
pressure = 10 bar
[boundary outlet]
side = ymax
pressure = 0
[time]
end = 6e9
step = 6e9
tolerance = none
"""

# The pool widens the bounds beyond the mobile range.
FLOOD = TRACER + "[region pool]\npoint = 1 179 0.5\nsaturation = 1\n"
SETTINGS = ["fluid.exponents=2 2", "fluid.residuals=0.2 0.3", "fluid.oil_viscosity=3 cP",
            "time.step=1e9", "time.end=3e9", "method.pressure=tpfa"]


@pytest.fixture(autouse=True)
def rough_rock(tmp_path):
    np.savetxt(tmp_path / "rock.dat", np.exp(2 * np.random.default_rng(5).standard_normal(60 * 90)))


@pytest.mark.unsanitized
def test_short_steps_do_not_mix_the_tubes_of_rough_rock(tmp_path):
    """A tracer's flow never changes, so one step is right, and all that 30 add is mixing. Without
    the tilt they are 0.070 off."""
    simulate(tmp_path, TRACER, name="one")
    simulate(tmp_path, TRACER, "time.step=2e8", "time.report=6e9", name="many")
    assert l1(*(states(tmp_path / name)[-1] for name in ("many", "one"))) < 0.06


@pytest.mark.unsanitized
def test_the_tilt_passes_through_files_bit_for_bit(tmp_path):
    simulate(tmp_path, FLOOD, *SETTINGS)
    before, after = states(tmp_path / "out")[-2:]
    piped = load(chain(before, *STAGES[:4]))
    assert load(before).saturation_tilt.min() < -1
    for name in "saturation", "saturation_tilt":
        assert np.array_equal(piped[name], load(after)[name])


def test_no_tilt_loses_water_or_moves_trapped_oil(tmp_path):
    state = load(stage("sf-step", mesh(tmp_path, FLOOD, *SETTINGS)))
    wild = [-1e30, -5, -1, 0, 1e30]
    state.saturation_tilt[:] = np.random.default_rng(1).choice(wild, (1, 90, 60))
    for start in state, state.drop_vars("saturation_tilt"):
        end = load(stage("sf-step", save(start, tmp_path / "changed.nc")))
        assert balance_error(start, end) < 1e-12
        assert end.saturation.min() >= 0.2 - 1e-12
        assert end.saturation_range[..., :80, :].max() <= 0.7 + 1e-12
