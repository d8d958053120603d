"""sf-exact against closed forms and a plain upwind scheme."""

import numpy as np
import pytest
from helpers import SAMPLES, balance_error, load, mesh, pore_volume, refuses, save, stage

CORE = """
[grid]
cells = 50 1
size = 100 2
[rock]
porosity = 0.2
permeability = 1e-12
[fluid]
water_viscosity = 1e-3
oil_viscosity = 4e-3
relperm = corey
exponents = 2 2
[time]
step = 1e6
end = 8e6
[boundary inlet]
side = xmin
pressure = 3e5
"""
ON_RATE = CORE + "[boundary outlet]\nside = xmax\noutflow = 1e-6\n"
ON_PRESSURE = CORE + "[boundary outlet]\nside = xmax\npressure = 1e5\n"
LENS = "[region lens]\nx = 20 50\nporosity = 0.1\npermeability = 3e-13\n"


def exact(start, *options):
    return load(stage("sf-exact", start, *options))


def mobilities(s):
    return s**2 / 1e-3, (1 - s) ** 2 / 4e-3


def quadratic_flow(s):
    water, oil = mobilities(s)
    return water / (water + oil)


def upwind(start, flow, inlet, rate, end, parts=20):
    """The saturation and the volume entered, on a finer grid; `rate` takes the saturation."""
    volume = np.repeat(pore_volume(start).ravel(), parts) / parts
    s = np.repeat(start.saturation.values.ravel(), parts)
    samples = np.linspace(0, 1, 1001)
    longest = 0.9 * volume.min() / np.gradient(flow(samples), samples).max()
    time = entered = 0
    while time < end:
        q = rate(s)
        step = min(longest / q, end - time)
        s = s - q * step / volume * np.diff(flow(np.append(inlet, s)))
        time, entered = time + step, entered + q * step
    return s.reshape(-1, parts).mean(axis=1), entered


def test_the_papers_shock_stands_where_it_should(tmp_path):
    state = exact(mesh(tmp_path, SAMPLES / "buckley-leverett.ini"), "--time", "1e7")
    s = state.saturation.values[0]
    assert state.time == 1e7 and (s == s[0]).all()
    assert (s[0, 61:] == 0).all()
    assert s[0, 59] == pytest.approx(0.7924, abs=2e-3)
    assert 60 + s[0, 60] / 0.7924 == pytest.approx(60.51, abs=0.005)


def test_cell_means_match_the_closed_form_to_rounding(tmp_path):
    """With linear curves f = M s / (1 + (M - 1) s), whose fan can be integrated by hand."""
    state = exact(mesh(tmp_path, ON_RATE, "fluid.exponents=1 1"), "--time", "4e6")
    ratio, travel = 4, 1e-6 * 4e6 / 0.2
    speed = state.x_face.values / travel
    fan = np.clip(speed, 1 / ratio, ratio)
    held = np.minimum(speed, 1 / ratio) + (2 * np.sqrt(ratio * fan) - fan) / (ratio - 1)
    expected = np.diff(held) / np.diff(speed)
    assert state.saturation.values.ravel() == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize("initial, inlet", [(0, 1), (0.2, 0.7), (0.6, 1), (1, 0), (0.8, 0.1)])
def test_any_two_saturations_match_upwinding_through_uneven_rock(tmp_path, initial, inlet):
    settings = f"initial.saturation={initial}", f"boundary inlet.saturation={inlet}"
    path = mesh(tmp_path, ON_RATE + LENS, *settings)
    start, state = load(path), exact(path)
    expected, _ = upwind(start, quadratic_flow, inlet, lambda s: 2e-6, 8e6)
    assert np.abs(state.saturation.values.ravel() - expected).mean() < 2e-3
    assert float(state.water_injected) == pytest.approx(16 * quadratic_flow(inlet), rel=1e-12)
    assert float(state.water_produced + state.oil_produced) == pytest.approx(16, rel=1e-12)
    assert balance_error(start, state) < 1e-13


def test_a_table_with_several_shocks_matches_upwinding(tmp_path):
    rows = np.array([[0.1, 0, 1], [0.2, 0, 0.9], [0.3, 0.1, 0.5], [0.6, 0.12, 0.45], [0.9, 1, 0]])
    start = load(mesh(tmp_path, ON_RATE, "initial.saturation=0.1")).assign_attrs(relperm="table")
    start["relperm_table"] = ("table_row", "table_column"), rows
    path = save(start, tmp_path / "table.nc")

    def flow(s):
        water, oil = (np.interp(s, rows[:, 0], rows[:, p]) for p in (1, 2))
        return water / (water + oil / 4)

    expected, _ = upwind(start, flow, 1, lambda s: 2e-6, 8e6, parts=40)
    assert np.abs(exact(path).saturation.values.ravel() - expected).mean() < 2e-3


def test_a_piston_between_two_pressures_follows_muskats_formula(tmp_path):
    path = mesh(tmp_path, ON_PRESSURE, "fluid.exponents=1 1", "fluid.water_viscosity=1e-2")
    front = float(exact(path, "--time", "3e7").water_injected) / (0.2 * 2)
    time = 0.2 * (4e-3 * 100 * front + (1e-2 - 4e-3) * front**2 / 2) / (1e-12 * 2e5)
    assert time == pytest.approx(3e7, rel=1e-12)


def test_a_fan_between_two_pressures_matches_upwinding_after_breakthrough(tmp_path):
    path = mesh(tmp_path, ON_PRESSURE + LENS)
    start, state = load(path), exact(path, "--time", "5e7")

    def rate(s):
        drag = (1 / sum(mobilities(s))).reshape(50, -1).mean(axis=1)
        return 2e5 / (drag / start.permeability_xx.values.ravel()).sum()

    _, coarse = upwind(start, quadratic_flow, 1, rate, 5e7, parts=10)
    expected, fine = upwind(start, quadratic_flow, 1, rate, 5e7, parts=20)
    assert state.water_produced > 1
    assert float(state.water_injected) == pytest.approx(2 * fine - coarse, rel=1e-3)
    assert np.abs(state.saturation.values.ravel() - expected).mean() < 2e-3


@pytest.mark.parametrize("axis, backward", [("x", True), ("y", False), ("z", True)])
def test_every_axis_and_direction_of_a_stretched_grid_gives_the_same(tmp_path, axis, backward):
    fine = exact(mesh(tmp_path, ON_RATE, name="fine")).saturation.values.ravel()
    expected = np.append(fine[:20], fine[20:].reshape(-1, 3).mean(axis=1))
    lists = dict.fromkeys("xyz", "1 3") | {axis: "10*6 20*2" if backward else "20*2 10*6"}
    grid = "cells = " + " ".join("30" if a == axis else "2" for a in "xyz")
    grid += "".join(f"\nd{a} = {widths}" for a, widths in lists.items())
    sides = [f"{axis}min", f"{axis}max"][:: -1 if backward else 1]
    settings = f"boundary inlet.side={sides[0]}", f"boundary outlet.side={sides[1]}"
    case = ON_RATE.replace("cells = 50 1\nsize = 100 2", grid)
    found = exact(mesh(tmp_path, case, *settings)).saturation.transpose(..., axis).values
    assert np.abs(found[..., :: -1 if backward else 1] - expected).max() < 1e-12


def test_the_ledger_is_that_of_a_faultless_run(tmp_path):
    path = mesh(tmp_path, ON_RATE)
    before, state = exact(path, "--time", "1.9e7"), exact(path, "--time", "2e7")
    arrival = 98 * 0.2 / 1e-6 / ((1 + np.sqrt(5)) / 2)
    assert state.detection_time == 1e6 * np.ceil(arrival / 1e6)
    assert state.last_step == 1e6
    last = (state.boundary_volume - before.boundary_volume).values
    assert state.boundary_flow.values == pytest.approx(last / 1e6, rel=1e-10)
    assert state.boundary_volume[1, 1] == state.water_produced > 0
    assert exact(path).detection_time == 0


@pytest.mark.parametrize("time, pressure", [(0, 1e5), (1e6, 3e5)])
def test_nothing_moves_without_time_or_without_drive(tmp_path, time, pressure):
    path = mesh(tmp_path, ON_PRESSURE, f"boundary outlet.pressure={pressure}")
    state = exact(path, "--time", time)
    assert state.time == time and state.water_injected == 0 and (state.saturation == 0).all()


@pytest.mark.parametrize(
    "extra, cause",
    [
        ("[region a]\ny = 0 1\npermeability = 1e-13", "rock varies across"),
        ("[region a]\nx = 0 10\nsaturation = 0.5", "not uniform"),
        ("[region a]\nx = 10 20\nporosity = 0", "inactive"),
        ("[region a]\nx = 10 20\nsource = 1e-7", "sources"),
        ("[region a]\npermeability = 2e-12 2e-12 2e-12 1e-12 0 0", "tilted"),
        ("[boundary a]\nside = ymin\npressure = 1e5", "two axes"),
        ("[boundary a]\nside = xmin\ny = 0 1\noutflow = 0", "part of a side"),
        ("[boundary a]\nside = xmin\ny = 0 1\npressure = 4e5", "varies over a side"),
        ("[boundary a]\nside = xmin\ny = 0 1\npressure = 3e5\nsaturation = 0.5", "over the inlet"),
        ("[well P]\ntype = producer\ncell = 9 1\npressure = 1e5\nradius = 0.01", "wells"),
    ],
)
def test_a_case_without_a_known_solution_is_refused(tmp_path, extra, cause):
    assert cause in refuses("sf-exact", mesh(tmp_path, ON_RATE + extra, "grid.cells=50 2"))


def test_gravity_matters_only_along_an_active_axis(tmp_path):
    dense = "fluid.water_density=1000", "fluid.oil_density=800"
    assert exact(mesh(tmp_path, ON_RATE, *dense, "fluid.gravity=0 0 9.81")).time == 8e6
    along = mesh(tmp_path, ON_RATE, *dense, "fluid.gravity=9.81 0 0")
    assert "gravity" in refuses("sf-exact", along)


def test_equal_densities_add_their_weight_to_the_drive(tmp_path):
    heavy = "fluid.water_density=1000", "fluid.oil_density=1000", "fluid.gravity=1 0 0"
    tilted = exact(mesh(tmp_path, ON_PRESSURE, *heavy))
    level = exact(mesh(tmp_path, ON_PRESSURE, "boundary inlet.pressure=4e5"))
    assert float(tilted.water_injected) == pytest.approx(float(level.water_injected), rel=1e-12)


def test_a_later_state_unbalanced_ends_and_an_endless_flood_are_refused(tmp_path):
    path = mesh(tmp_path, ON_RATE)
    assert "time 0" in refuses("sf-exact", stage("sf-exact", path))
    assert "pore volumes" in refuses("sf-exact", path, "--time", "1e90")
    state = load(path)
    state.boundary_fixes_pressure[0] = 0
    state.boundary_outflow[0] = -2e-6
    assert "do not balance" in refuses("sf-exact", save(state, tmp_path / "unbalanced.nc"))
