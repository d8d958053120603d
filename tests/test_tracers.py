"""Tracers, against exact solutions, and on decks by what must hold for any flow."""

import numpy as np
import pytest
from decks import DAY, add_flood, box_deck, faulted_deck, flow, needs_flow, records
from helpers import chain, load, run, stage
from opm.io.ecl import ERst, ESmry
from runs import FEW_LINES, METHODS, simulate, states

# The water takes 100 days from end to end.
CORE = """\
[grid]
cells = 100 1
size = 100 1 1
[rock]
conductivity = 10 m/day
porosity = 0.25
[tracer salt]
[boundary in]
side = xmin
outflow = -0.25 m/day
concentration = 1
[boundary out]
side = xmax
head = 0
[time]
step = 3.7 day
end = 148 day
tolerance = none
"""


def concentrations(folder, tracer=0):
    return np.array([load(path).concentration.values[tracer] for path in states(folder / "out")])


def assert_balanced(summary):
    errors = [
        values for key, values in summary.items() if key.startswith("tracer_") and "balance" in key
    ]
    assert errors and np.abs(errors).max() < 1e-9


def means(function, edges):
    """Over each interval."""
    return function(np.linspace(edges[:-1], edges[1:], 2001)[1::2]).mean(axis=0)


def l1(found, exact):
    return np.abs(found - exact).sum() / exact.sum()


@pytest.mark.parametrize("days, bound", [(10, 0.06), (3, 0.2)])
def test_a_slug_leaves_a_core_as_it_came(tmp_path, days, bound):
    summary = simulate(tmp_path, CORE, f"boundary in.concentration at {days} day=0")
    exact = means(lambda t: (t > 100) & (t < 100 + days), summary["time_s"] / DAY)
    assert summary["steps"][-1] == 40
    assert l1(summary["tracer_salt_concentration"][1:], exact) < bound
    assert summary["tracer_salt_injected"][-1] == pytest.approx(0.25 * days, rel=1e-12)
    assert_balanced(summary)


def test_reports_within_a_step_are_exact(tmp_path):
    summary = simulate(tmp_path, CORE, "boundary in.concentration at 10 day=0", "time.step=60 day",
                       "time.report=2 day")
    times = summary["time_s"] / DAY
    assert summary["steps"][-1] < 15
    assert l1(summary["tracer_salt_concentration"][1:], means(lambda t:
                                                              (t > 100) & (t < 110), times)) < 0.04
    for time, found in zip(times[1:45], concentrations(tmp_path)[1:45]):
        assert l1(found.ravel(), means(lambda x:
                                       (x > time - 10) & (x < time), np.arange(101.0))) < 0.06
    assert_balanced(summary)


@pytest.mark.parametrize("keys, retardation", [
    (["half_life=40 day"], 1), (["retardation=2.5"], 2.5),
    (["half_life=40 day", "distribution_coefficient=0.25 mL/g", "bulk_density=1.5 g/cm3"], 2.5)])
@pytest.mark.unsanitized
def test_decay_and_sorption(tmp_path, keys, retardation):
    summary = simulate(tmp_path, CORE, "time.end=370 day", "time.step=18.5 day",
                       *(f"tracer salt.{key}" for key in keys))
    rate = np.log(2) / 40 if "half_life" in keys[0] else 0
    times = summary["time_s"] / DAY
    for time, found in zip(times[1:], concentrations(tmp_path)[1:]):
        exact = means(lambda x: np.exp(-rate * retardation * x) * (retardation * x < time),
                      np.arange(101.0))
        assert l1(found.ravel(), exact) < 0.01
    leaving = means(lambda t: np.exp(-rate * retardation * 100) * (t > retardation * 100), times)
    assert l1(summary["tracer_salt_concentration"][1:], leaving) < 0.005
    assert summary["tracer_salt_in_place"][-1] == pytest.approx(0.25 * retardation * exact.sum(),
                                                                rel=1e-3)


def test_the_reference_method_converges_to_them(tmp_path):
    errors = []
    for cells in (25, 100):
        simulate(tmp_path, CORE, f"grid.cells={cells} 1", f"time.step={100 / cells} day",
                 "time.end=80 day", "time.report=40 day", "tracer salt.half_life=40 day",
                 "tracer salt.retardation=2", words=["--reference"])
        exact = means(lambda x: 0.5 ** (x / 20) * (x < 40), np.linspace(0, 100, cells + 1))
        errors.append(l1(concentrations(tmp_path)[-1].ravel(), exact))
    assert errors[1] < 0.6 * errors[0] < 0.2


@METHODS
def test_still_water_only_decays(tmp_path, method):
    case = CORE + "[region spill]\nx = 20 30\nconcentration = 8 mg/L\n"
    summary = simulate(tmp_path, case, "boundary in.outflow=0", "tracer salt.half_life=10 day",
                       "time.step=25 day", "time.end=50 day", words=method)
    assert summary["tracer_salt_in_place"] == pytest.approx(0.02 * 0.5 ** np.array([0, 2.5, 5]))
    assert summary["tracer_salt_decayed"][-1] == pytest.approx(0.02 * 31 / 32)


FLOOD = """\
[grid]
cells = 100 1
size = 100 1 1
[rock]
permeability = 1 D
porosity = 0.25
[fluid]
water_viscosity = 1 cP
oil_viscosity = 4 cP
residuals = 0.2 0.1
[tracer new]
[tracer old]
[initial]
concentration old = 1
[boundary in]
side = xmin
outflow = -0.25 m/day
concentration new = 1
[boundary out]
side = xmax
pressure = 1 bar
[time]
step = 3 day
end = 30 day
"""


def test_a_tracer_lags_behind_a_buckley_leverett_front(tmp_path):
    """Its front is where a line from the origin touches the fractional flow."""
    summary = simulate(tmp_path, FLOOD)
    saturation = np.linspace(0.2, 0.9, 100001)
    share = (saturation - 0.2) / 0.7
    speed = (share ** 2 / (share ** 2 + (1 - share) ** 2 / 4) / saturation).max()
    new, old = (concentrations(tmp_path, k)[-1].ravel() for k in (0, 1))
    assert new.sum() == pytest.approx(30 * speed, rel=0.002)
    assert l1(new, means(lambda x: x < 30 * speed, np.arange(101.0))) < 0.02
    assert new + old == pytest.approx(1, abs=1e-9)
    assert_balanced(summary)


def traced(deck):
    """ALL is in all the water. ONE comes in a slug, and TOP starts with less at depth."""
    del deck["SCHEDULE"][list(deck["SCHEDULE"])[-1]]
    deck.add("RUNSPEC", TRACERS="0 3 /")
    deck.add("PROPS", TRACER=records("ALL WAT", "ONE WAT", "TOP WAT"))
    deck.add("SOLUTION", TVDPFALL="0 1 9000 1 /", TVDPFTOP="1900 2 2200 0 /")
    deck.then("WTRACER", records("I ALL 1", "I ONE 5")).then("TSTEP", "40 /")
    return deck.then("WTRACER", records("I ONE 0")).then("TSTEP", "3*30 /")


@METHODS
@pytest.mark.parametrize("seed, options",
                         [(1, {}), (2, dict(compressibility=1e-4)),
                          (3, dict(compressibility=5e-5, capillary=0.5, rock_types=2))])
def test_on_any_deck_they_balance_and_keep_their_bounds(tmp_path, method, seed, options):
    summary = simulate(tmp_path,
                       traced(faulted_deck(seed, **options)).text(), FEW_LINES, words=method)
    assert_balanced(summary)
    active = load(states(tmp_path / "out")[0]).porosity.values > 0
    whole, slug, top = (concentrations(tmp_path, k)[:, active] for k in range(3))
    assert whole[:, :] == pytest.approx(1, abs=1e-6)
    assert slug.min() == 0 and 0.1 < slug.max() <= 5 and 0 < top.max() <= 2


SECTION = """\
[grid]
cells = 14 1 8
size = 140 10 16
[rock]
permeability = 800 mD
porosity = 0.2
[region top]
z = 0 8
x = 0 60
saturation = 0.9
concentration dye = 3
[region rich]
z = 4 6
permeability = 4 D
[fluid]
water_viscosity = 1 cP
oil_viscosity = 2 cP
residuals = 0.1 0.1
water_density = 1000
oil_density = 700
gravity = 0 0 9.81
[tracer dye]
retardation = 1.2
[tracer all]
[initial]
concentration all = 1
[well I]
type = injector
cell = 1 1
rate = 2 m3/day
concentration all = 1
concentration dye at 35 day = 1
[well S]
type = producer
cell = 6 1
rate = 0.2 m3/day
[well P]
type = producer
cell = 14 1
pressure = 100 bar
[time]
step = 40 day
report = 10 day
end = 120 day
"""
COMPRESSIBLE = ["rock.compressibility=1e-4 1/bar", "initial.pressure=110 bar"]


@METHODS
@pytest.mark.parametrize("settings", [[], COMPRESSIBLE], ids=["stiff", "compressible"])
@pytest.mark.unsanitized
def test_through_gravity_and_cross_flow(tmp_path, method, settings):
    summary = simulate(tmp_path, SECTION, FEW_LINES, *settings, words=method)
    assert np.ptp(np.sign(load(states(tmp_path / "out")[-1]).completion_rate.values[8:16])) == 2
    assert_balanced(summary)
    assert concentrations(tmp_path, 1) == pytest.approx(1, abs=1e-6)
    assert summary["tracer_all_produced"] == pytest.approx(summary["water_produced_m3"], rel=1e-5)
    assert concentrations(
        tmp_path).max() <= 3 and summary["well_S_tracer_dye_concentration"].max() <= 3.01


def test_both_methods_move_them_alike(tmp_path):
    centres = []
    for words, step in (((), "40 day"), (["--reference"], "2 day")):
        simulate(tmp_path, SECTION, FEW_LINES, f"time.step={step}", "time.report=40 day",
                 words=words)
        last = load(states(tmp_path / "out")[-1])
        amount = last.concentration[0] * (last.saturation + 0.2)
        centres.append([float((amount * last[axis]).sum() / amount.sum()) for axis in "xz"])
    assert centres[0] == pytest.approx(centres[1], rel=0.03)


@pytest.mark.unsanitized
def test_the_tools_give_what_a_series_does(tmp_path):
    settings = (FEW_LINES, "time.end=10 day", "tracer dye.half_life=1 year", *COMPRESSIBLE,
                "well I.concentration dye at 4 day=1")
    plain = simulate(tmp_path, SECTION, *settings)
    kept = simulate(tmp_path, SECTION, *settings, words=["--keep"], name="kept")

    assert all(kept[key] == pytest.approx(plain[key], abs=1e-9) for key in plain if "tracer" in key)


@pytest.mark.parametrize("before, tools", [
    (["sf-pressure", "sf-bdm", "sf-trace"], ["sf-fronttrack", "sf-gravity"]), ([], ["sf-tpfa"])])
def test_ranks_change_nothing(tmp_path, before, tools):
    simulate(tmp_path, SECTION, FEW_LINES, "time.end=20 day", *COMPRESSIBLE)
    start = chain(stage("sf-state", states(tmp_path / "out")[-1], "--end", "1e7"), *before)
    one, three = (load(chain(start, *tools, ranks=ranks)) for ranks in (1, 3))
    for name in ("concentration", "tracer_amount"):
        assert three[name].values == pytest.approx(one[name].values, abs=1e-5)


def test_they_leave_the_flow_alone(tmp_path):
    bare = "\n".join(line for line in FLOOD.splitlines()
                     if "tracer" not in line and "concentration" not in line)
    plain, summary = simulate(tmp_path, bare, name="bare"), simulate(tmp_path, FLOOD)
    assert all(summary[key] == pytest.approx(plain[key], abs=1e-12, nan_ok=True) for key in plain)


def test_a_deck_gives_their_start_and_their_doses(tmp_path):
    deck = box_deck((2, 1, 4)).add("RUNSPEC", TRACERS="1 2 /")
    deck.add("PROPS", TRACER=records("A WAT", "GAS OIL", "B WAT"))
    deck.add("SOLUTION", TBLKFA="1 2 3 5*4 /", TVDPFB="2005 1 2015 3 /")
    add_flood(deck, [(1, 1, 1)], [(2, 1, 1)], 10,
              "10").then("WTRACER", records("'I*' B 1", "'I*' B 7", "'I*' GAS 1"))
    done = run("sf-import", deck.then("TSTEP", "10 /").write(tmp_path), "-o", tmp_path / "a.nc")
    state = load(tmp_path / "a.nc")
    assert "the tracer GAS is left out" in done.stderr
    assert state.concentration.values.reshape(2, 8) == pytest.approx(
        np.array([[1, 2, 3, 4, 4, 4, 4, 4], np.repeat([1, 1.5, 2.5, 3], 2)]))
    assert [state[f"dose_{key}"].item()
            for key in ("tracer", "time", "concentration")] == [1, 10 * DAY, 7]


@pytest.mark.parametrize("setting, cause", [
    ("well I.concentration=1", "must name its tracer, as in 'concentration dye'"),
    ("well I.concentration ink=1", "there is no [tracer ink]"),
    ("well P.concentration dye=1", "only an injector has one"),
    ("region top.concentration dye=-1", "concentration"),
    ("region top.concentration dye at 1 day=1", "cannot change with time"),
    ("tracer dye.distribution_coefficient=1 L/kg", "bulk_density"),
    ("method.transport=paper", "tracers")])
def test_what_is_refused(tmp_path, setting, cause):

    (tmp_path / "case.ini").write_text(SECTION)
    assert cause in run("sf-mesh", "case.ini", "--set", setting, "-o", "x.nc", cwd=tmp_path,
                        status=1).stderr


def test_a_scenario_goes_on_with_them(tmp_path):
    settings = FEW_LINES, "time.report=40 day", "time.tolerance=none"
    whole = simulate(tmp_path, SECTION, *settings, name="whole")
    simulate(tmp_path, SECTION, *settings, "time.end=40 day", name="past")
    more = simulate(tmp_path, SECTION, *settings, words=["--from", "past"])
    assert all(more[key] == pytest.approx(whole[key], abs=1e-9) for key in whole if "tracer" in key)
    said = run("sf-run", "past.ini", "-o", "past", *(f"--set={setting}" for setting in settings),
               "--set=well I.concentration dye at 20 day=2", cwd=tmp_path, status=1).stderr
    assert "the tracer dye has another concentration at day 20" in said


def test_both_exports_have_them(tmp_path):
    summary = simulate(tmp_path, traced(faulted_deck(2)).text(), FEW_LINES)
    run("sf-export", tmp_path / "out", "-o", tmp_path / "X")
    vectors, last = ESmry(str(tmp_path / "X.SMSPEC")), load(states(tmp_path / "out")[-1])
    for vector, column in (("WTPCONE:P",
                            "well_P_tracer_ONE_concentration"), ("FTITONE", "tracer_ONE_injected"),
                           ("WTPTTOP:P", "well_P_tracer_TOP_produced"), ("FTIPTALL",
                                                                         "tracer_ALL_in_place")):
        assert vectors[vector][-4:] == pytest.approx(summary[column][-4:], rel=1e-6, abs=1e-30)
    assert vectors["WTICONE:I"][-4:] == pytest.approx([5, 0, 0, 0], abs=1e-6)
    assert ERst(str(tmp_path / "X.UNRST"))["ONEF", 4] == pytest.approx(
        last.concentration.values[1][last.porosity.values > 0], abs=1e-6)
    run("sf-vtk", states(tmp_path / "out")[-1], "-o", tmp_path / "x.vtu")
    assert b'Name="concentration_TOP"' in (tmp_path / "x.vtu").read_bytes()


def five_spot(cells):
    """A quarter of the pattern, on a grid whose wells keep their places when it is refined."""
    deck = box_deck((cells, cells, 1), (300 / cells, 300 / cells, 5), compressibility=1e-5)
    deck.add("GRID", PERMY=np.full(cells * cells, 100)).add("RUNSPEC", TRACERS="0 1 /")
    deck.add("PROPS", TRACER=records("DYE WAT")).add("SOLUTION", TVDPFDYE="0 0 9000 0 /")
    deck.add("SUMMARY", WTPTDYE="/", WWPT="/")
    add_flood(deck, [(1, 1, 1)], [(cells, cells, 1)], 100,
              "4*25").then("WTRACER", records("I DYE 1"))
    return deck.then("TSTEP", "4*25 /").then("WTRACER", records("I DYE 0")).then("TSTEP", "52*25 /")


@needs_flow
@pytest.mark.long
def test_a_five_spots_curve_is_nearer_to_flow_refined_than_flows_own(tmp_path):
    curves = []
    for cells in (15, 60):
        flow(
            five_spot(cells).write(tmp_path, f"F{cells}"), tmp_path,
            f"--solver-max-time-step-in-days={375 / cells}")
        curves.append(
            np.diff(ESmry(str(tmp_path / f"F{cells}.SMSPEC"))["WTPTDYE:P", True], prepend=0))
    ours = np.diff(simulate(tmp_path, five_spot(15).text())["well_P_tracer_DYE_produced"])
    assert l1(ours, curves[1]) < l1(*curves)
