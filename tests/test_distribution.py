"""The distribution of the saturation within a cell, which keeps its tubes apart."""

import numpy as np
import pytest
from cases import l1
from helpers import ROOT, STAGES, balance_error, chain, load, mesh, run, save, stage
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


NAMES = "saturation_range", "saturation_levels", "saturation_shares", "saturation_slopes"


def moments(state):
    """The mean and the variance of each cell's stored levels."""
    least, most = state.saturation_range.values[..., None]
    levels = least + (most - least) * state.saturation_levels.values / 30000
    shares = state.saturation_shares.values + 1e-9
    mean = np.average(levels, axis=-1, weights=shares)
    return mean, np.average((levels - mean[..., None]) ** 2, axis=-1, weights=shares)


@pytest.mark.unsanitized
def test_short_steps_do_not_mix_the_tubes_of_rough_rock(tmp_path):
    """A tracer's flow never changes, so one step is right, and all that 30 add is mixing. Averages
    over subcells are 0.070 off."""
    simulate(tmp_path, TRACER, name="one")
    simulate(tmp_path, TRACER, "time.step=2e8", "time.report=6e9", name="many")
    assert l1(*(states(tmp_path / name)[-1] for name in ("many", "one"))) < 0.04


def test_a_cell_holds_the_levels_of_its_tubes(tmp_path):
    """After one step of a tracer a span is wet or dry, unless the front is within it. That would
    give the variance S (1 - S)."""
    state = load(stage("sf-step", mesh(tmp_path, TRACER, "method.pressure=tpfa")))
    saturation = state.saturation.values
    mean, variance = moments(state)
    assert abs(mean - saturation).max() < 2e-4
    assert 0.7 < variance.sum() / (saturation * (1 - saturation)).sum() <= 1
    assert (state.saturation_slopes[3].values[variance > 0.1] < 0).mean() > 0.99


@pytest.mark.unsanitized
def test_the_distribution_passes_through_files_bit_for_bit(tmp_path):
    simulate(tmp_path, FLOOD, *SETTINGS)
    before, after = states(tmp_path / "out")[-2:]
    piped = load(chain(before, *STAGES[:4]))
    assert moments(load(before))[1].max() > 0.01
    for name in "saturation", *NAMES:
        assert np.array_equal(piped[name], load(after)[name])


def test_no_distribution_loses_water_or_moves_trapped_oil(tmp_path):
    state = load(stage("sf-step", mesh(tmp_path, FLOOD, *SETTINGS)))
    random = np.random.default_rng(1)
    for name, wild in zip(NAMES[1:], ([0, 1, 30000], [0, 1, 9, 30000], [-1e30, -1, 0, 1e30])):
        state[name][:] = random.choice(wild, state[name].shape)
    for start in state, state.drop_vars("saturation_slopes"):
        end = load(stage("sf-step", save(start, tmp_path / "changed.nc")))
        assert balance_error(start, end) < 1e-12
        assert end.saturation.min() >= 0.2 - 1e-12
        assert end.saturation_range[..., :80, :].max() <= 0.7 + 1e-12


def test_a_state_with_another_number_of_levels_keeps_them(tmp_path):
    state = load(stage("sf-step", mesh(tmp_path, FLOOD, *SETTINGS)))
    same = load(stage("sf-step", save(state, tmp_path / "same.nc")))
    more = load(stage("sf-step", save(state.assign_attrs(levels=25), tmp_path / "more.nc")))
    none = load(stage("sf-step", save(state.drop_vars(NAMES), tmp_path / "none.nc")))
    near, far = (abs(other.saturation - same.saturation).mean() for other in (more, none))
    assert more.sizes["level"] == 25 and near < 0.2 * far


def test_the_subcells_of_an_earlier_release_become_levels(tmp_path):
    """A step in which nothing moves keeps what the cells hold."""
    run("tar", "-xf", ROOT / "tests" / "data" / "releases.tar.xz", cwd=tmp_path)
    old = load(tmp_path / "2" / "patch" / "end.nc")
    old["gravity_step"] = 0.0
    new = load(stage("sf-gravity", save(old, tmp_path / "old.nc")))
    least, most = old.saturation_range.values[..., None]
    subcells = least + (most - least) * old.saturation_parts.values / 100
    mean, variance = moments(new)
    assert "saturation_parts" not in new and variance.max() > 1e-3
    assert mean == pytest.approx(subcells.mean(-1), abs=1e-4)
    assert variance == pytest.approx(subcells.var(-1), abs=1e-4)
    along_x = subcells.reshape(*mean.shape, -1, 3).mean(-2)
    assert new.saturation_slopes[0].values == pytest.approx(
        1.5 * (along_x[..., 2] - along_x[..., 0]), abs=1e-12)
