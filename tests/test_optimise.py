"""Chokes, and optimise.mk against schedules whose best is known."""

import csv
import re

import numpy as np
import pytest
from decks import BAR, DAY, box_deck, flow, needs_flow, numbers, records
from helpers import ROOT, run
from runs import FEW_LINES, read_summary, simulate
from test_ensemble import AWKWARD
from test_match import progress

PRICES = "prices.oil=126; prices.water=19; prices.injection=6"

# A piston pushes out 16 m3 of oil in 16 days, and after that only water.
CORE = """\
[grid]
cells = 8 1
size = 80 1
[rock]
porosity = 0.2
permeability = 1000 mD
[fluid]
water_viscosity = 1 cP
oil_viscosity = 1 cP
exponents = 1 1
[well I]
type = injector
cell = 1 1
rate = 1 m3/day
[well P]
type = producer
cell = 8 1
pressure = 10 bar
[method]
pressure = tpfa
lines = 2
[time]
step = 8 day
end = 40 day
tolerance = none
"""


def optimise(folder, *words, **options):
    return run("make", "-f", ROOT / "workflows/optimise.mk", *words, cwd=folder, **options)


def chokes(folder, *rows):
    """Each is a well, a day and a rate in m3/day or None."""
    (folder / "chokes.csv").write_text("well,time_s,rate_m3_s\n" + "".join(
        f"{well},{day * DAY},{'' if rate is None else rate / DAY}\n" for well, day, rate in rows))
    return "chokes.file=chokes.csv"


def test_chokes_are_the_same_as_rates_in_the_case(tmp_path):
    choked = simulate(tmp_path, CORE, "well I.rate at 16 day=0.25 m3/day",
                      chokes(tmp_path, ("I", 24, 0), ("I", 4, 0.5), ("I", 32, None)))
    assert choked["time_s"] / DAY == pytest.approx([0, 4, 12, 16, 24, 32, 40])
    assert choked["water_injection_rate_m3_s"][1:] * DAY == pytest.approx(
        [1, 0.5, 0.5, 0.25, 0, 0.25])


@pytest.mark.parametrize("rows, cause", [
    ([("X", 0, 1)], "chokes.csv:2: .*no well 'X'"), ([("I", 0, -1)], "negative"),
    ([("I", 1, 1), ("I", 1, 2)], "two rows for well I")])
def test_bad_chokes_are_named(tmp_path, rows, cause):
    (tmp_path / "core.ini").write_text(CORE)
    assert re.search(
        cause,
        run("sf-mesh", "core.ini", "--set", chokes(tmp_path, *rows), "-o", "start.nc", cwd=tmp_path,
            status=1).stderr)


def two_paths(fast=2000):
    """One producer is joined to the injector by a streak, and the other by plain rock."""
    deck = box_deck((9, 5, 1), (30, 30, 5), compressibility=1e-4)
    rock = np.full((1, 5, 9), 100.0)
    rock[0, 2, :5] = fast
    deck.add("GRID", PERMX=rock, PERMY=rock)
    deck.then("WELSPECS", records("I G 5 3 1* WATER", "P G 1 3 1* OIL", "Q G 9 3 1* OIL"))
    deck.then("COMPDAT", records("'*' 2* 1 1 OPEN 2* 0.2"))
    deck.then("WCONINJE", records("I WATER OPEN RATE 60 1* 300"))
    return deck.then("WCONPROD", records("'P' OPEN BHP 5* 170", "'Q' OPEN BHP 5* 170"))


def replay(folder, deck, kept, schedule, *settings):
    """Runs the deck with a file in the place of all its schedule but the first keywords."""
    deck.sections["SCHEDULE"] = dict(list(deck["SCHEDULE"].items())[:kept])
    return simulate(folder,
                    deck.then("INCLUDE", f"'{schedule}' /").text(), *settings, name="replay")


def assert_same_run(ours, other):
    for column in (key for key in ours if key.startswith(("well_", "time_s"))):
        np.testing.assert_allclose(other[column], ours[column], 1e-4,
                                   1e-4 * np.nanmax(ours[column]), err_msg=column)


def test_the_written_schedule_is_the_choked_one(tmp_path):
    """It keeps the deck's other keywords, in whatever file, and its efficiencies and tubing."""
    deck = two_paths().then("TSTEP", "30 30.5 /")
    deck.add("RUNSPEC", VFPPDIMS="2 2 1 1 1 4 /")
    deck.then("VFPPROD", "3 2000 LIQ WCT GOR THP 1* METRIC BHP /\n1 200 /\n10 30 /\n0 /\n0 /\n0 /\n"
              "1 1 1 1 170 180 /\n2 1 1 1 190 200 /")
    deck.then("WEFAC", records("P 0.5")).then("INCLUDE", "'more.inc' /").then("TSTEP", "2*30 /")
    deck.then("WTMULT", records("I WRAT 0.3")).then("WECON", records("Q 1")).then("TSTEP", "2*30 /")
    (tmp_path / "more.inc").write_text("-- two things\nWCONPROD\n Q OPEN ORAT 25 4* 150 15 3 /\n/\n"
                                       "GCONPROD\n FIELD LRAT 3* 45 RATE /\n/\n")
    setting = chokes(tmp_path, ("I", 30, None), ("I", 45, 40), ("P", 30, 10), ("P", 90.5, 0),
                     ("P", 150.5, None), ("Q", 90.5, 12))
    choked = simulate(tmp_path, deck.text(), FEW_LINES, setting)
    liquid = choked["well_P_oil_rate_m3_s"] + choked["well_P_water_rate_m3_s"]
    assert liquid[2:6] * DAY == pytest.approx([10, 10, 10, 0], rel=0.01)
    run("sf-import", "out.ini", "--set", setting, "--schedule", "-o", "schedule.inc", cwd=tmp_path)
    deck["SCHEDULE"][list(deck["SCHEDULE"])[4]] = "30 /"
    assert_same_run(choked, replay(tmp_path, deck, 5, "schedule.inc", FEW_LINES))


@pytest.mark.unsanitized
def test_a_core_is_flooded_until_its_oil_is_out(tmp_path):
    (tmp_path / "core.ini").write_text(CORE)
    optimise(tmp_path, "CASE=core.ini", "OUT=best", "RUNS=8", "SPANS=1", f"SET={PRICES}")
    values = progress(tmp_path / "best")
    assert values[0, 1] == pytest.approx(16 * 126 - 24 * 19 - 40 * 6, rel=0.01)
    assert values[-1, 2] == pytest.approx(16 * (126 - 6), rel=0.03)
    again = simulate(tmp_path, CORE, *PRICES.split("; "), "chokes.file=best/chokes.csv")
    assert again["net_present_value"][-1] == values[-1, 2] == np.nanmax(values[:, 1])


QUICK = f"SET={PRICES}; {FEW_LINES}"


def test_a_search_keeps_the_limits_and_the_past_and_goes_on_after_a_stop(tmp_path):
    deck = two_paths().then("GCONPROD", records("FIELD LRAT 3* 55 RATE"))
    deck.then("DATES", records("1 JUL 2020")).then("TSTEP", "2*200 /")
    words = f"CASE={deck.write(tmp_path)}", "FROM=2020-07-01", QUICK
    optimise(tmp_path, *words, "OUT=whole", "RUNS=3")
    before, after = (read_summary(tmp_path / "whole" / name) for name in ("trial-01", "best"))
    assert after["net_present_value"][-1] > 1.05 * before["net_present_value"][-1]
    assert after["oil_produced_m3"][1] == before["oil_produced_m3"][1]
    assert after["liquid_rate_m3_s"].max() * DAY < 55.5
    assert after["well_I_pressure_pa"][1:].max() < 300.01 * BAR
    assert after["well_Q_pressure_pa"][1:].min() > 169.99 * BAR
    assert_same_run(after, replay(tmp_path, deck, 6, "whole/schedule.inc", FEW_LINES))

    optimise(tmp_path, *words, f"OUT={AWKWARD}", "RUNS=2")
    (tmp_path / AWKWARD / "trial-02" / "ended").unlink()
    optimise(tmp_path, *words, f"OUT={AWKWARD}", "RUNS=3")
    for name in "schedule.inc", "progress.csv":
        assert (tmp_path / AWKWARD / name).read_text() == (tmp_path / "whole" / name).read_text()
    assert "RESTART=1" in optimise(tmp_path, *words, "OUT=whole", "SPANS=1", status=2).stderr


@pytest.mark.unsanitized
def test_a_failed_trial_leaves_the_start_and_halves_the_strides(tmp_path):
    (tmp_path / "core.ini").write_text(CORE)
    words = "CASE=core.ini", "OUT=best", "SPANS=1", f"SET={PRICES}"
    optimise(tmp_path, *words, "RUNS=1")
    (tmp_path / "best" / "trial-02").mkdir()
    (tmp_path / "best" / "trial-02" / "chokes.csv").write_text("spoilt")
    assert "run 2 of 2: failed" in optimise(tmp_path, *words, "RUNS=2").stderr

    def rate_in(folder):
        with open(tmp_path / "best" / folder / "chokes.csv") as table:
            return float(next(csv.DictReader(table))["rate_m3_s"] or "inf") * DAY

    assert rate_in(".") == np.inf
    optimise(tmp_path, *words, "RUNS=3")
    assert rate_in("trial-03") == pytest.approx(1 - 0.25 / 2)


@pytest.mark.unsanitized
def test_an_ensemble_gets_one_schedule_for_its_mean(tmp_path):
    deck = two_paths().then("TSTEP", "2*300 /").add("GRID", PERMX=None,
                                                    INCLUDE="'PERM.INC' /").write(tmp_path)
    for name, fast in ("PERM.INC", 100), ("a.inc", 1000), ("b.inc", 3000):
        (tmp_path / name).write_text(f"PERMX\n{numbers(two_paths(fast)['GRID']['PERMX'])}\n")
    optimise(tmp_path, "-j2", f"CASE={deck}", "VARY=PERM.INC", "MEMBERS=?.inc", "OUT=best",
             "RUNS=2", QUICK)
    values = [
        read_summary(member)["net_present_value"][-1]
        for member in (tmp_path / "best/best/members").glob("?_*")
    ]
    assert len(set(values)) == 2 and progress(tmp_path / "best")[1, 2] == pytest.approx(
        np.mean(values))
    assert progress(tmp_path / "best")[1, 2] > progress(tmp_path / "best")[0, 1]
    assert "'P' OPEN LRAT" in (tmp_path / "best" / "schedule.inc").read_text()


@pytest.mark.parametrize("case, words, cause", [
    (CORE, [], r"no \[prices\]"), (CORE, [f"SET={PRICES}", "FROM=1 year"], "no report step starts"),
    (CORE.replace("pressure = 10 bar", "rate = 1 m3/day"), [f"SET={PRICES}"], "must balance")],
    ids=["prices", "date", "rates"])
def test_what_cannot_be_optimised_is_named(tmp_path, case, words, cause):
    (tmp_path / "core.ini").write_text(case)
    assert re.search(cause,
                     optimise(tmp_path, "CASE=core.ini", "OUT=best", *words, status=2).stderr)


@needs_flow
@pytest.mark.long
@pytest.mark.unsanitized
def test_flow_confirms_the_value_of_the_channels(tmp_path):
    from opm.io.ecl import ESmry

    def value(text):
        (tmp_path / "FLOW.DATA").write_text(text)
        results = ESmry(f"{flow(tmp_path / 'FLOW.DATA', tmp_path / 'flow')}.SMSPEC")
        return 126 * results["FOPT"][-1] - 19 * results["FWPT"][-1] - 6 * results["FWIT"][-1]

    text = run("awk", "-f", "deck.awk", "-f", "channels.awk",
               cwd=ROOT / "workflows" / "bench").stdout
    (tmp_path / "CHANNELS.DATA").write_text(text)
    optimise(tmp_path, "CASE=CHANNELS.DATA", "OUT=best", "RUNS=20", f"SET={PRICES}", timeout=7200)
    closing = value(text.replace("WCONPROD", "WECON\n 'P*' 2* 0.83 2* WELL /\n/\nWCONPROD"))
    assert value(text.split("WELSPECS")[0] + "INCLUDE\n 'best/schedule.inc' /\n") > 1.05 * closing


def test_a_choke_leaves_a_well_closed_that_has_stopped_paying(tmp_path):
    deck = two_paths().then("WECON", records("P 1* 1* 0.05 2* WELL")).then("TSTEP", "6*60 /")
    setting = chokes(tmp_path, ("P", 0, 50), ("P", 180, 40), ("P", 240, 0), ("P", 300, None))
    choked = simulate(tmp_path, deck.text(), FEW_LINES, setting)
    assert list(choked["well_P_oil_rate_m3_s"][[1, 3, 4, 5, 6]] > 0) == [1, 0, 0, 0, 1]
    run("sf-import", "out.ini", "--set", setting, "--schedule", "-o", "schedule.inc", cwd=tmp_path)
    assert_same_run(choked, replay(tmp_path, deck, 0, "schedule.inc", FEW_LINES))


@pytest.mark.unsanitized
def test_a_rate_that_has_no_limit_of_pressure_keeps_an_outlet(tmp_path):
    (tmp_path / "core.ini").write_text(CORE.replace("cell = 1 1", "cell = 4 1") +
                                       "[well Q]\ntype = producer\ncell = 1 1\npressure = 10 bar\n")
    optimise(tmp_path, "CASE=core.ini", "OUT=best", "RUNS=5", "SPANS=2", f"SET={PRICES}")
    assert not np.isnan(progress(tmp_path / "best")).any()


@pytest.mark.unsanitized
def test_voidage_is_still_replaced(tmp_path):
    """Over so short a time it would pay to stop injecting."""
    deck = two_paths().then("WCONPROD", records("'P' OPEN LRAT 3* 10 1* 20", "'Q' SHUT BHP 5* 20"))
    deck.then("GCONINJE", records("FIELD WATER VREP 3* 1")).then("TSTEP", "2*10 /")
    optimise(tmp_path, f"CASE={deck.write(tmp_path)}", "OUT=best", "RUNS=2", QUICK)
    assert read_summary(tmp_path / "best" / "trial-02")["voidage_replacement"][1:] == pytest.approx(
        1, abs=0.01)


def test_the_past_ends_with_the_producers_history(tmp_path):
    """The injector has the controls of a forecast all along."""
    deck = two_paths().then("WCONHIST", records("P OPEN LRAT 20 0")).then("TSTEP", "31 /")
    deck.then("WCONPROD", records("P OPEN BHP 5* 170")).then("TSTEP", "30 /")
    optimise(tmp_path, f"CASE={deck.write(tmp_path)}", "OUT=best", "RUNS=1", QUICK)
    assert "from 2020-02-01 on" in (tmp_path / "best" / "schedule.inc").read_text()
