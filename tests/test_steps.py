"""The step control: right answers at an engineer's steps, and states at the user's times."""

import shutil

import numpy as np
import pytest
from cases import box, edited, l1, roughen, series, well
from crosscheck import TOLERANCE, check
from fields import CONING, CONTACT, HEAVY, STABLE_FRONT, TONGUE, field, five_spot
from helpers import (ROOT, STAGES, balance_error, chain, load, mesh, pore_volume, quick_and_long,
                     run, stage)
from runs import FEW_LINES, contents, flood, saturations, script, simulate, states

DAY = 86400
pytestmark = pytest.mark.unsanitized

# Small, with gravity, a change of control, redone steps and steps that span reports.
BUSY = field("8 5 3", "20 20 3", "200 200 50", HEAVY + "[method]\nlines = 1\n"
             + well("I", "injector", "1 1", pressure="215 bar",
                    **{"pressure at 100 day": "205 bar"})
             + well("P", "producer", "8 5", pressure="200 bar"),
             oil=0.8, endpoint=0.3, step=100, end=200).replace("[time]", "[time]\nreport = 20 day")


# The oil's viscosity, the day on which the injector opens, and the m3 of oil in the year after.
OPENINGS = pytest.mark.parametrize(
    "oil, opens, right", [(0.8, 0, 67612), (0.8, 365, 67612), (20, 0, 10243)])


def opening(oil, opens):
    control = {"pressure": "230 bar", "status": "shut", f"status at {opens} day": "open"} \
        if opens else None
    return five_spot(21, injection=control, oil=oil, endpoint=0.25, end=opens + 365)


@OPENINGS
def test_an_injector_that_opens_gives_its_oil_in_one_yearly_step(tmp_path, oil, opens, right):
    ours = simulate(tmp_path, opening(oil, opens))
    assert list(ours["time_s"] / DAY) == list(range(0, opens + 366, 365))
    assert ours["oil_produced_m3"][-1] == pytest.approx(right, rel=0.05)


@OPENINGS
@pytest.mark.long
def test_the_right_oil_of_an_opening_is_that_of_a_refined_reference(tmp_path, oil, opens, right):
    fine = simulate(tmp_path, opening(oil, opens), "time.step=4 day", "time.report=365 day",
                    "grid.refine=3 3 1", words=["--reference"])
    assert list(fine["time_s"] / DAY) == list(range(0, opens + 366, 365))
    assert fine["oil_produced_m3"][-1] == pytest.approx(right, rel=1e-3)


@quick_and_long("lines", [FEW_LINES], [])
def test_a_gravity_tongue_gives_the_oil_of_a_refined_implicit_run(tmp_path, lines):
    oil = simulate(tmp_path, TONGUE, *lines)["oil_produced_m3"]
    assert oil[-1] == pytest.approx(35900, rel=0.025)


@pytest.mark.parametrize("method", ["dg", "tpfa"])
@pytest.mark.parametrize("settings", [
    [], ["time.tolerance=none"],
    ["region fast.z=8 12", "region fast.permeability=3000 mD", "region slow.z=12 16",
     "region slow.permeability=30 mD"]])
def test_a_contact_stays_at_rest(tmp_path, method, settings):
    simulate(tmp_path, CONTACT, f"method.pressure={method}", *settings)
    saturation = saturations(tmp_path / "out")
    assert np.abs(saturation - saturation[0]).max() <= 0.011


def test_a_tilted_contact_stays_within_a_cell_of_its_place(tmp_path):
    def fill(state):
        fine = (np.arange(10) + 0.5) / 10
        x, z = 10 * (np.arange(30)[:, None] + fine), 2 * (np.arange(12)[:, None] + fine)
        below = 0.04 * x[None, None] + z[:, :, None, None] > 18
        state.saturation[:, 0] = 0.2 + 0.6 * below.mean(axis=(1, 3))

    first = edited(tmp_path, CONTACT, fill, "fluid.gravity=0.392 0 9.8")
    start, last = (load(state).saturation.values for state in (first, series(first)[-1]))
    assert np.abs(last - start).sum(axis=0).max() < 0.6


def test_a_well_below_its_critical_rate_makes_no_water(tmp_path):
    summary = simulate(tmp_path, CONING)
    assert summary["water_produced_m3"][-1] < 5 and summary["steps"][-1] <= 30


@quick_and_long("lines", [FEW_LINES], [])
def test_a_lock_exchange_ends_level_in_one_report(tmp_path, lines):
    case = box("20 1 10", "20 1 10", "gravity = 0 0 9.81\n[region left]\nx = 0 10\nsaturation = 1",
               permeability="1e-11", step=1e7)
    simulate(tmp_path, case, *lines)
    simulate(tmp_path, case, "time.step=1e5", "time.report=1e7", words=["--reference"], name="ref")
    assert l1(states(tmp_path / "out")[-1], states(tmp_path / "ref")[-1]) < 0.03


def test_a_stable_front_grows_no_fingers(tmp_path):
    """The steps hover where the front starts to ripple, so the span of one run is erratic."""
    spans = []
    for permeability in 400, 401, 402:
        simulate(tmp_path, STABLE_FRONT, f"region lens.permeability={permeability} mD")
        reached = 5 * (saturations(tmp_path / "out")[-1, 0] - 0.2).sum(axis=1) / 0.6
        spans.append(np.ptp(reached))
    assert np.median(spans) <= 2.5 and max(spans) <= 10


@pytest.mark.parametrize("layers, permeability", [
    ("1-2", "100"), ("4-5", "100"), ("1", "100 100 10")])
def test_a_partly_open_well_gives_the_rate_of_a_fine_grid(tmp_path, layers, permeability):
    case = field("7 7 10", "20 20 2", permeability,
                 well("P", "producer", "4 4", pressure="190 bar", layers=layers)
                 + "[boundary far]\nside = xmin xmax ymin ymax\npressure = 200 bar\n")
    ours = load(stage("sf-pressure", mesh(tmp_path, case)))
    refined = mesh(tmp_path, case, "method.pressure=tpfa", "grid.refine=7 7 3")
    fine = load(stage("sf-pressure", refined))
    assert float(ours.well_rate[0]) == pytest.approx(float(fine.well_rate[0]), rel=0.06)


def circulating(folder, step):
    """Two sealed halves of rough rock, in each of which water slumps under oil."""
    def fill(state):
        roughen(state, 3, decades=4)
        state.porosity[:, :, 6] = 0
        state.saturation[:, :4] = 0.9

    return edited(folder, box("13 10 8", "65 50 8", "gravity = 0 0 9.81", step=step), fill)


def test_circulating_lines_are_as_long_as_the_step_needs(tmp_path):
    lines = load(chain(circulating(tmp_path, 1e5), *STAGES[:3]))
    assert (lines.line_inlet == -4).any()
    assert lines.sizes["segment"] < 3 * (13 + 10 + 8) * lines.sizes["line"]


def test_a_trickle_through_circulating_fluid_sows_few_lines(tmp_path):
    wells = well("I", "injector", "1 3", rate="20 m3/day", **{"rate at 100 day": "1e-4 m3/day"}) \
        + well("P", "producer", "7 4", pressure="200 bar", layers=1)
    case = field("8 5 4", "25 25 2", "700 700 150", HEAVY + wells, step=100, end=200)
    simulate(tmp_path, case, "time.end=100 day", "time.tolerance=none")
    flooded = stage("sf-state", states(tmp_path / "out")[-1], "--end", 105 * DAY)
    full, trickle = (load(chain(state, *STAGES[:3])).sizes["segment"]
                     for state in (mesh(tmp_path, case), flooded))
    assert trickle < 10 * full


@pytest.mark.parametrize("ranks", [1, 3])
def test_circulation_keeps_each_compartments_water_and_follows_the_reference(tmp_path, ranks):
    first = circulating(tmp_path, 2e5)
    start, last = load(first), load(series(first, ranks=ranks)[-1])
    gain = pore_volume(start) * (last.saturation - start.saturation).values
    for half in gain[:, :, :6], gain[:, :, 7:]:
        assert abs(half.sum()) < 1e-11 * np.abs(half).sum()
    reference = load(stage("sf-tpfa", first))
    implicit = pore_volume(start) * (reference.saturation - start.saturation).values
    assert np.corrcoef(gain.ravel(), implicit.ravel())[0, 1] > 0.8


@pytest.mark.parametrize("seed", [1, 2, 3, 6])
@quick_and_long("stored", True, False)
def test_random_engineering_cases_give_the_oil_of_a_refined_reference(tmp_path, seed, stored):
    """A stored result on the fine grid is named by a digest of its case, and fits no other."""
    if stored:
        shutil.copytree(ROOT / "tests/data/references", tmp_path, dirs_exist_ok=True)
    assert abs(check(tmp_path, seed)["miss"]) <= TOLERANCE


def test_states_within_a_step_are_those_of_the_running_fronts(tmp_path):
    case = (ROOT / "samples" / "buckley-leverett.ini").read_text()
    settings = ["grid.cells=100 1", "time.end=2.4e7", "time.step=2.4e7", "time.tolerance=none"]
    spanned = simulate(tmp_path, case, *settings, "time.report=6e6")
    assert list(spanned["time_s"]) == [0, 6e6, 1.2e7, 1.8e7, 2.4e7]
    assert list(spanned["steps"]) == [0, 1, 1, 1, 1]
    assert np.abs(spanned["balance_error"]).max() < 1e-12
    for state in states(tmp_path / "out")[1:]:
        first, exact = tmp_path / "out/state-0000.nc", tmp_path / "exact.nc"
        run("sf-exact", first, "--time", float(load(state).time), "-o", exact)
        assert l1(state, exact) < 0.005
    simulate(tmp_path, case, *settings, name="whole")
    np.testing.assert_allclose(saturations(tmp_path / "out")[-1],
                               saturations(tmp_path / "whole")[-1], atol=1e-12)


@pytest.mark.parametrize("words", [[], ["--reference"]])
def test_rates_are_means_between_states_whatever_the_steps(tmp_path, words):
    summary = simulate(tmp_path, BUSY, words=words)
    assert list(summary["time_s"] / DAY) == list(range(0, 201, 20))
    for rate, total in ("oil_rate_m3_s", "oil_produced_m3"), \
            ("well_I_water_injection_rate_m3_s", "well_I_water_injected_m3"):
        np.testing.assert_allclose(summary[rate][1:] * 20 * DAY, np.diff(summary[total]), rtol=1e-9)
    steps = np.diff(summary["steps"])
    assert set(steps) == {1} if words else steps.max() > 1 and steps.min() == 0


def test_no_step_is_longer_than_the_cases(tmp_path):
    summary = simulate(tmp_path, BUSY, "time.step=7 day", "time.tolerance=none", "time.end=40 day")
    assert list(summary["steps"]) == [0, 3, 6]


@pytest.mark.parametrize("well, expected", [
    ("", [1, 1, 2, 4, 8, 4]),
    ("[well W]\ntype = producer\ncell = 20 1\nrate = 1e-9\nrate at 8e5 = 1e-8\n",
     [1, 1, 2, 4, 4, 7, 1])], ids=["steady", "changed"])
def test_a_step_takes_in_reports_only_as_the_flood_ages(tmp_path, well, expected):
    """A core has no error, so its age may double, but grows by 0.6 after a change of control."""
    case = (ROOT / "samples" / "buckley-leverett.ini").read_text() + well
    summary = simulate(tmp_path, case, "grid.cells=20 1", "time.report=1e5", "time.step=2e6",
                       "time.end=2e6")
    _, reports = np.unique(summary["steps"][1:], return_counts=True)
    assert list(reports) == expected


def test_a_lone_step_is_taken_whatever_its_error(tmp_path):
    first = mesh(tmp_path, BUSY)
    alone, piped = load(stage("sf-step", first)), load(chain(first, *STAGES, "sf-gravity"))
    assert float(alone.time) == 100 * DAY and alone.saturation.equals(piped.saturation)


def steps_through_files(folder, ranks, *settings):
    """Checks that they give the plain run of BUSY, and returns how many each report has taken."""
    simulate(folder, BUSY, *settings, words=["-n", ranks])
    summary = simulate(folder, BUSY, *settings, words=["-n", ranks, "--keep"], name="kept")
    assert (folder / "kept/summary.csv").read_text() == (folder / "out/summary.csv").read_text()
    for ours, kept in zip(states(folder / "out"), states(folder / "kept")):
        assert load(ours).equals(load(kept))
    return np.diff(summary["steps"])


@pytest.mark.parametrize("ranks", [1, pytest.param(2, marks=pytest.mark.long)])
def test_swapped_stages_take_the_same_steps_bit_for_bit(tmp_path, ranks):
    steps = steps_through_files(tmp_path, ranks, "time.tolerance=0.05")
    assert steps.max() > 1 and steps.min() == 0
    assert len(list((tmp_path / "kept").glob("advected-*.nc"))) == 10


def test_swapped_stages_on_two_ranks_judge_steps_alike(tmp_path):
    assert len(steps_through_files(tmp_path, 2, "time.end=40 day", "time.tolerance=0.05")) == 2


def test_swapped_stages_on_two_ranks_span_reports_alike(tmp_path):
    assert steps_through_files(tmp_path, 2, "time.end=60 day", "time.tolerance=none").min() == 0


@pytest.mark.parametrize("lost", [1, 5, 7, 9])
def test_a_run_resumes_bit_for_bit_from_the_last_whole_step(tmp_path, lost):
    (tmp_path / "case.ini").write_text(BUSY)
    flood(tmp_path)
    unbroken = contents(tmp_path / "out")
    for state in states(tmp_path / "out")[-lost:]:
        state.unlink()
    flood(tmp_path)
    assert contents(tmp_path / "out") == unbroken


def test_a_stage_that_gives_no_states_within_its_step_stops_at_each_report(tmp_path):
    script(tmp_path / "track", """sf-fronttrack "$@" && /usr/bin/python3 -c '
import netCDF4, sys
with netCDF4.Dataset(sys.argv[1], "a") as state:
    if "report_saturation" in state.variables:
        state.renameVariable("report_saturation", "unknown")' "$3\"""")
    summary = simulate(tmp_path, BUSY, "time.end=60 day", "time.tolerance=none",
                       words=["FRONTTRACK=./track"])
    assert list(summary["steps"]) == [0, 1, 2, 3]


def test_a_tolerance_that_cannot_be_met_is_named_with_its_time_and_place(tmp_path):
    done = flood(tmp_path, "--set=time.tolerance=1e-12", "--set=time.end=1e6", "-q",
                 "--set=grid.cells=3 2", "--set=method.lines=1")
    (warning,) = done.stderr.splitlines()
    assert "cannot be met" in warning and " days)" in warning and "around cell (" in warning
    assert balance_error(*map(load, states(tmp_path / "out"))) < 1e-10


def test_a_copy_of_the_workflow_is_followed(tmp_path):
    rules = (ROOT / "workflows" / "simulate.mk").read_text().replace(
        "lines-%.nc:    velocity-%.nc", "NOTE = ./note\nnoted-%.nc: velocity-%.nc ; "
        "$(call stage,NOTE)\nlines-%.nc: noted-%.nc")
    (tmp_path / "mine.mk").write_text(rules)
    script(tmp_path / "note", 'echo "${3##*/}" >> calls.txt; cp "$1" "$3"')
    flood(tmp_path, "--set=time.tolerance=none")
    fixed = "time.tolerance=none"
    run("make", "-f", "mine.mk", "CASE=case.ini", "OUT=mine", f"SET={fixed}", cwd=tmp_path)
    assert (tmp_path / "calls.txt").read_text() == "noted-0001.nc\nnoted-0002.nc\n"
    assert np.array_equal(saturations(tmp_path / "mine"), saturations(tmp_path / "out"))
    done = run("sf-run", "case.ini", "-o", "mine", f"--set={fixed}", cwd=tmp_path, status=1)
    assert "workflow has changed" in done.stderr
