"""Sharp fronts at short steps, and results that do not show the choice of lines."""

import numpy as np
import pytest
from cases import box, l1, well
from fields import five_spot
from helpers import SAMPLES, STAGES, balance_error, chain, load, mesh, refuses, run, save, stage
from runs import simulate, states

pytestmark = pytest.mark.unsanitized

FLOOD = (SAMPLES / "small-flood.ini").read_text()


def water_cuts(summary):
    return np.array([summary[f"well_P{n}_water_cut"] for n in range(1, 5)])


@pytest.mark.parametrize(
    "n, layers", [(11, 1), (11, 3), pytest.param(21, 1, marks=pytest.mark.long)])
def test_equal_wells_make_equal_water_and_ever_more(tmp_path, n, layers):
    case = five_spot(n, layers, {"rate": "70.56 m3/day"}, step=37.5, end=3000)
    cuts = water_cuts(simulate(tmp_path, case))
    assert cuts.max() > 0.3
    assert np.ptp(cuts, axis=0).max() <= 0.02 and np.diff(cuts).min() >= -0.004


def test_a_tiny_change_of_the_rock_hardly_moves_the_oil(tmp_path):
    cell = "[region cell]\npoint = 200 200 1\npermeability = {} mD\n"
    plain = simulate(tmp_path, FLOOD + cell.format(100))
    changed = simulate(tmp_path, FLOOD + cell.format(100.0000001))
    assert changed["oil_produced_m3"][-1] == pytest.approx(plain["oil_produced_m3"][-1], rel=1e-4)
    assert np.diff(water_cuts(plain)).min() >= -0.004


def test_short_steps_keep_the_front_sharp(tmp_path):
    case = (SAMPLES / "buckley-leverett.ini").read_text()
    end = float(load(mesh(tmp_path, case)).end_time)
    simulate(tmp_path, case, "grid.cells=50 1", f"time.step={end / 100}", f"time.report={end}")
    first, last = states(tmp_path / "out")
    run("sf-exact", first, "-o", tmp_path / "exact.nc")
    assert l1(last, tmp_path / "exact.nc") < 0.015


def test_the_error_falls_as_the_lines_rise(tmp_path):
    case = five_spot(15, injection={"rate": "70 m3/day"}, step=300, end=1500)
    counts = 1, 4, 16, 64
    for lines in *counts, 128:
        simulate(tmp_path, case, f"method.lines={lines}", "time.tolerance=none", name=f"by{lines}")
    best = states(tmp_path / "by128")[-1]
    errors = [l1(states(tmp_path / f"by{lines}")[-1], best) for lines in counts]
    order = -np.polyfit(np.log(counts), np.log(errors), 1)[0]
    assert errors[0] < 1e-3 and np.diff(errors).max() < 0 and order > 0.5


def test_every_cell_has_the_lines_that_are_asked_for(tmp_path):
    lines = load(chain(mesh(tmp_path, five_spot(9, 2), "method.lines=20"), *STAGES[:3]))
    assert np.bincount(lines.segment_cell.values).min() >= 20


@pytest.fixture
def flooded(tmp_path):
    return stage("sf-step", mesh(tmp_path, five_spot(9, step=400)))


@pytest.mark.parametrize("change", [lambda s: 0.1 + s / 2, lambda s: 1 - s, lambda s: 0 * s])
def test_the_saturation_rules_over_its_levels(tmp_path, flooded, change):
    state = load(flooded)
    assert state.saturation_levels.max() == 30000
    state.saturation[:] = change(state.saturation.values)
    last = load(stage("sf-step", save(state, tmp_path / "changed.nc")))
    assert balance_error(state, last) < 1e-12
    assert state.saturation.min() <= last.saturation.min() and last.saturation.max() <= 0.8 + 1e-15


def test_lines_without_parts_will_do_and_wrong_parts_will_not(tmp_path, flooded):
    lines = load(chain(flooded, *STAGES[:3]))
    plain = save(lines.drop_vars("segment_parts"), tmp_path / "plain.nc")
    last = load(stage("sf-fronttrack", plain))
    assert "saturation_levels" not in last and balance_error(lines, last) < 1e-12
    lines.segment_parts[0] = 9
    assert "names part 9" in refuses("sf-fronttrack", save(lines, tmp_path / "wrong.nc"))


def test_the_five_spot_has_converged_on_100_cells(tmp_path):
    """The finer grid needs shorter steps as its cusp nears the outlet."""
    for n in 100, 200:
        simulate(tmp_path, (SAMPLES / "five-spot.ini").read_text(), f"grid.cells={n} {n}",
                 "time.report=8e7", name=f"on{n}")
    run("sf-compare", *(states(tmp_path / f"on{n}")[-1] for n in (100, 200)), "--tolerance", 0.003)


@pytest.mark.parametrize("cells", ["200 60 1", "100 12 12"])
def test_a_stable_front_stays_straight_in_nearly_uniform_rock(tmp_path, cells):
    """With seeds right up to the cells' sides, the saturation across it spreads by 0.07 or more."""
    uniform = SAMPLES / "buckley-leverett.ini"
    grid = [f"grid.cells={cells}", "grid.size=100 100 100"]
    count = np.prod([int(n) for n in cells.split()])
    np.savetxt(tmp_path / "rock.dat", 100 + np.random.default_rng(1).standard_normal(count))
    rock = "permeability_file = rock.dat\npermeability_unit = D"
    case = uniform.read_text().replace("permeability = 1e-10 m2", rock)
    simulate(tmp_path, case, *grid, "method.pressure=tpfa")
    last = states(tmp_path / "out")[-1]
    assert load(last).saturation.std(["z", "y"]).max() < 0.06
    assert l1(last, stage("sf-exact", mesh(tmp_path, uniform, *grid))) < 0.002


def test_many_lines_share_the_flow_of_a_channel_between_wells(tmp_path):
    """Lines that only cover the cells would be worth 350 of equal rate."""
    channel = "[region channel]\nx = 27 33\nz = 2 3\npermeability = 1e-9\n"
    wells = well("I", "injector", "30 1", rate=1e-4) + well("P", "producer", "30 120", pressure=0)
    first = mesh(tmp_path, box("60 120 5", "60 120 5", channel + wells), "method.pressure=tpfa")
    rate = load(chain(first, *STAGES[:3])).line_rate.values
    assert rate.sum() ** 2 / (rate ** 2).sum() > 1000


def test_a_step_that_moves_little_fluid_gets_fewer_lines(tmp_path):
    def lines(days, *settings):
        first = mesh(tmp_path, FLOOD, f"time.step={days} day", *settings)
        return load(chain(first, *STAGES[:3])).sizes["line"]

    whole = lines(100)
    assert lines(200) == whole and 0.55 * whole < lines(45) < 0.8 * whole
    assert lines(0.1) == lines(1) == pytest.approx(lines(100, "method.well_seeds=384"), rel=0.02)
