"""Runs that go on from another's state, and schedules that grow in their own folders."""

import csv
import shutil

import numpy as np
import pytest
from decks import add_flood, box_deck, records
from helpers import ROOT, load, quick_and_long, run
from runs import contents, read_summary, states

pytestmark = pytest.mark.unsanitized

DAY = 86400
ROCK = """\
[grid]
cells = 7 5 2
spacing = 20 20 5
[rock]
porosity = 0.2
permeability = 200 mD
[fluid]
water_viscosity = 1 cP
oil_viscosity = 3 cP
relperm = corey
exponents = 2 2
[method]
lines = 2
pressure = tpfa
[time]
step = 40 day
end = 160 day
"""
INJECTOR = "[well I]\ntype = injector\ncell = 1 1\nrate = 60 m3/day\n"
PRODUCER = "[well P]\ntype = producer\ncell = 7 5\npressure = 100 bar\nlayers = 1\n"
NEW = """\
[well N]
type = producer
cell = 7 1
pressure = 100 bar
status = shut
status at 160 day = open
group = east
[group east]
liquid_rate at 160 day = 20 m3/day
"""
HISTORY = ROCK + INJECTOR + PRODUCER
FORECAST = (ROCK.replace("160", "280") + NEW + PRODUCER + "group = east2\n[group east2]\n"
            + INJECTOR + "rate at 160 day = 80 m3/day\n")
PRICES = ["--set=prices.oil=60 USD/bbl", "--set=prices.water=19", "--set=prices.discount=9%"]


def simulate(folder, case, name, *words, **options):
    path = folder / "case.ini" if isinstance(case, str) else case.write(folder)
    if isinstance(case, str):
        path.write_text(case)
    return run("sf-run", path.name, "-o", name, *words, cwd=folder, **options)


def assert_alike(first, second, tolerance):
    a, b = read_summary(first), read_summary(second)
    assert list(a) == list(b)
    for name in a:
        scale = 1 if "error" in name else np.nanmax(np.abs(np.append(b[name], 0)))
        np.testing.assert_allclose(a[name], b[name], rtol=0, atol=tolerance * scale, err_msg=name)
    assert states(first)[-1].name == states(second)[-1].name


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = tmp_path_factory.mktemp("finished")
    simulate(folder, HISTORY, "history")
    simulate(folder, FORECAST, "unbroken", *PRICES)
    return folder


@pytest.fixture
def here(finished, tmp_path):
    return shutil.copytree(finished, tmp_path / "here")


FROM = "--from=history/state-0004.nc"


@quick_and_long("method", (), ("--reference",))
def test_a_deck_goes_on_bit_for_bit_into_limits_that_its_history_lacks(tmp_path, method):
    deck = box_deck((5, 3, 2), compressibility=1e-4)
    add_flood(deck, [(1, 1, 1), (1, 1, 2)], [(5, 3, 1), (5, 3, 2)], 20, "3*40")
    words = "--set=method.lines=1", *method
    simulate(tmp_path, deck, "history", *words)
    deck.then("WCONPROD", records("P OPEN LRAT 3* 19.9 1* 100"))
    deck.then("WECON", records("P 2* 0.4 2* WELL")).then("WTEST", records("P 70 E"))
    deck.then("WCONINJE", records("I WATER OPEN RATE 20 1* 400")).then("TSTEP", "4*40 /")
    simulate(tmp_path, deck, "unbroken", *words)
    said = simulate(tmp_path, deck, "scenario", "--from=history", *words).stderr
    unbroken, scenario = tmp_path / "unbroken", tmp_path / "scenario"
    assert load(states(scenario)[-1]).equals(load(states(unbroken)[-1]))
    for name in "summary.csv", "events.csv":
        assert (scenario / name).read_text() == (unbroken / name).read_text()
    assert (scenario / "events.csv").read_text() == run("sf-report", "--events", scenario).stdout
    assert "well P is shut: water cut too high" in said


def test_new_wells_groups_and_prices_in_another_order_give_the_unbroken_run(here):
    (here / "case.ini").write_text(FORECAST)
    run("make", "-f", ROOT / "workflows" / "simulate.mk", "CASE=case.ini", "OUT=scenario",
        "FROM=history/state-0004.nc", "EVERY=3", "SET=" + "; ".join(p[6:] for p in PRICES),
        cwd=here)
    assert_alike(here / "scenario", here / "unbroken", 1e-3)
    assert [path.name[6:10] for path in states(here / "scenario")] == ["0004", "0006", "0007"]
    rows = read_summary(here / "scenario")
    assert rows["group_east2_oil_produced_m3"] == pytest.approx(rows["well_P_oil_produced_m3"])
    assert rows["group_east_liquid_rate_m3_s"][5:] * DAY == pytest.approx(20, rel=0.01)


def test_a_scenario_goes_on_after_a_stop_but_only_from_the_same_state(here):
    simulate(here, FORECAST, "scenario", FROM)
    unbroken = contents(here / "scenario")
    for kept in 3, 1:
        for state in states(here / "scenario")[kept:]:
            state.unlink()
        (here / "scenario" / "events.csv").unlink()
        simulate(here, FORECAST, "scenario", FROM)
        assert contents(here / "scenario") == unbroken
    for words in [], ["--from=history/state-0003.nc"], ["--from=scenario", "--restart"]:
        assert "--from" in simulate(here, FORECAST, "scenario", *words, status=1).stderr
    assert contents(here / "scenario") == unbroken


def test_the_case_gives_the_wells_whatever_it_says_of_the_past(here):
    """P is gone and Q is new, with a control from time 0; a lone state has no summary."""
    shutil.copy(here / "history" / "state-0004.nc", here / "lone.nc")
    case = ROCK.replace("160", "200") + PRODUCER.replace("[well P]", "[well Q]") + INJECTOR
    said = simulate(here, case.replace("60 m3", "30 m3"), "out", "--from=lone.nc", *PRICES).stderr
    assert "lacks its well P" in said and "counts from day 160" in said
    rows, past = read_summary(here / "out"), read_summary(here / "history")
    assert list(rows["time_s"] / DAY) == [160, 200] and rows["net_present_value"][0] == 0
    assert rows["water_injected_m3"] == pytest.approx([60 * 160, 60 * 160 + 30 * 40])
    assert rows["oil_produced_m3"] - rows["well_Q_oil_produced_m3"] == pytest.approx(
        past["oil_produced_m3"][-1])
    assert abs(rows["balance_error"]).max() < 1e-10


@pytest.mark.parametrize("setting, cause", [
    ("grid.spacing=21 20 5", "'x"), ("rock.permeability=201 mD", "'permeability_xx' differs"),
    ("fluid.oil_viscosity=4 cP", "'viscosity' differs"), ("time.end=100 day", "is at day 160")])
def test_another_field_or_an_earlier_end_is_refused(here, setting, cause):
    assert cause in simulate(here, FORECAST, "out", FROM, "--set", setting, status=1).stderr
    assert not (here / "out").exists()


def test_a_state_within_a_step_gives_the_unbroken_run_or_names_those_that_will_do(tmp_path):
    words = "--set=time.tolerance=none", "--set=time.report=10 day", "--set=time.end=80 day"
    simulate(tmp_path, HISTORY, "history", *words)
    assert load(tmp_path / "history" / "state-0006.nc").within_step
    case, start = HISTORY + "pressure at 60 day = 90 bar\n", "--from=history/state-0006.nc"
    simulate(tmp_path, case, "unbroken", *words)
    assert "starts from state-0004.nc" in simulate(tmp_path, case, "out", start, *words).stderr
    assert_alike(tmp_path / "out", tmp_path / "unbroken", 0)
    said = simulate(tmp_path, case.replace("60 m3", "50 m3"), "no", start, *words, status=1).stderr
    assert "state-0004.nc, state-0008.nc" in said and "well I has another control" in said


def test_a_schedule_grows_in_a_thinned_folder(here):
    simulate(here, HISTORY, "out", "--every=3", *PRICES)
    old = contents(here / "out")
    simulate(here, FORECAST, "out", "--every=3", *PRICES)
    assert_alike(here / "out", here / "unbroken", 1e-3)
    grown = contents(here / "out")
    assert all(grown[name] == old[name] for name in ("state-0000.nc", "state-0003.nc"))
    states(here / "out")[-1].unlink()
    simulate(here, FORECAST, "out", "--every=3", *PRICES)
    assert contents(here / "out") == grown

    rows = list(csv.DictReader(run("sf-report", here / "out").stdout.splitlines()))
    assert [float(row["well_N_oil_produced_m3"]) > 0 for row in rows] == [False, False, True, True]
    run("sf-export", here / "out", "-o", here / "OUT")
    rows = list(csv.DictReader(run("sf-report", here / "OUT.SMSPEC").stdout.splitlines()))
    assert [float(row["well_N_oil_produced_m3"]) > 0 for row in rows] == [False, False, True, True]


@pytest.mark.parametrize("old, new, cause", [
    ("rate at 160 day = 80", "rate at 150 day = 80", "well I has another control at day 150"),
    ("status at 160", "status at 120", "the new well N is open at day 120"),
    ("liquid_rate at 160 day", "liquid_rate", "group east has another control at day 0"),
    ("layers = 1\n", "", "well P has another bore or other completions"),
    ("[well P]", "[well Q]", "well P is gone"),
    ("step = 40", "step = 20", "'time_step' differs")])
def test_a_changed_past_is_refused_and_loses_nothing(here, old, new, cause):
    before = contents(here / "history")
    assert cause in simulate(here, FORECAST.replace(old, new), "history", status=1).stderr
    assert contents(here / "history") == before


@pytest.mark.long
def test_a_deck_of_the_last_release_goes_on_in_another_folder_and_in_its_own(tmp_path):
    run("tar", "-xf", ROOT / "tests" / "data" / "releases.tar.xz", cwd=tmp_path)
    folder = tmp_path / "2"
    deck = (folder / "SMALL.DATA").read_text().replace("\nEND", "\n")
    (folder / "LONG.DATA").write_text(deck + "TSTEP\n 10 /\n")
    run("sf-run", "LONG.DATA", "-o", "scenario", "--from=run-deck", *PRICES[:1], cwd=folder)
    run("sf-run", "LONG.DATA", "-o", "run-deck", cwd=folder)
    apart, own = read_summary(folder / "scenario"), read_summary(folder / "run-deck")
    assert list(apart["oil_produced_m3"]) == list(own["oil_produced_m3"])
    assert own["group_FIELD_oil_produced_m3"] == pytest.approx(own["oil_produced_m3"])
    assert apart["net_present_value"] == pytest.approx(own["oil_produced_m3"] * 60 / 0.1589873)
    assert abs(own["balance_error"]).max() < 1e-9
