"""Observations: a deck's history, users' tables, and where they show."""

import csv
import io

import numpy as np
import pytest
from decks import BAR, DAY, box_deck, records, state_of
from helpers import ROOT, load, mesh, run
from opm.io.ecl import ESmry
from runs import read_summary, saturations, states

INJECTION, WATER, OIL, LIQUID, CUT, PRESSURE = range(6)
BARREL, PSI = 0.158987294928, 6894.757293168

CASE = """\
[grid]
cells = 6 5
size = 120 100
[rock]
porosity = 0.2
permeability = 100 mD
[fluid]
water_viscosity = 1 cP
oil_viscosity = 3 cP
relperm = corey
exponents = 2 2
[well I]
type = injector
cell = 1 1
rate = 20 m3/day
[well P]
type = producer
cell = 6 5
pressure = 100 bar
[well P_2]
type = producer
cell = 1 5
pressure = 101 bar
status at 60 day = shut
[method]
lines = 4
[time]
step = 30 day
end = 120 day
"""

TABLE = """\
time (day),P oil rate (m3/day),P water cut,I pressure (bar)
30,10,0.1,150
60,,0.2,
90,8,0.5,250
"""


def data(state):
    """{(well, gauge): rows of the two times in days, the value and the error}"""
    names = [str(name, "utf8") if isinstance(name, bytes) else name
             for name in state.well_name.values]
    rows = np.column_stack([state.observation_from / DAY, state.observation_time / DAY,
                            state.observation_value, state.observation_error])
    well, gauge = state.observation_well.values, state.observation_gauge.values
    return {(names[w], g): rows[(well == w) & (gauge == g)] for w, g in set(zip(well, gauge))}


def read(folder, table, *settings):
    (folder / "table.csv").write_text(table)
    return data(load(mesh(folder, CASE, "observed.file=table.csv", *settings)))


def complaint(folder, table, status):
    (folder / "table.csv").write_text(table)
    (folder / "case.ini").write_text(CASE + "[observed]\nfile = table.csv\n")
    return run("sf-mesh", folder / "case.ini", "-o", folder / "s.nc", status=status).stderr


def simulate(folder, name, *words):
    (folder / "case.ini").write_text(CASE)
    run("sf-run", "case.ini", "-q", "-o", name, *words, cwd=folder)
    return folder / name


def misfit(folder):
    rows = csv.DictReader(io.StringIO(run("sf-report", "--misfit", folder).stdout))
    return {row.pop("well"): {k: float(v or "nan") for k, v in row.items()} for row in rows}


def history_deck():
    deck = box_deck(compressibility=1e-4)
    deck.then("WELSPECS", records("I G 1 1 1* WATER", "P G 4 3 1* OIL"))
    deck.then("COMPDAT", records("I 1 1 1 2 OPEN 2* 0.2", "P 4 3 1 2 OPEN 2* 0.2"))
    deck.then("WCONINJH", records("I WATER OPEN 10 210"))
    deck.then("WCONHIST", records("P OPEN LRAT 8 2 0 3* 190"))
    deck.then("TSTEP", "10 20 /")
    deck.then("WEFAC", records("P 0.5"))
    deck.then("WCONHIST", records("P OPEN LRAT 12 8 0 3* 0"))
    deck.then("TSTEP", "10 /")
    deck.then("WELOPEN", records("P SHUT"))
    deck.then("WCONINJE", records("I WATER OPEN RATE 0.1 1* 500"))
    return deck.then("TSTEP", "10 /")


def test_a_decks_history_is_its_observations(tmp_path):
    found = data(state_of(tmp_path, history_deck()))
    assert set(found) == {("I", INJECTION), ("I", PRESSURE), ("P", OIL), ("P", WATER),
                          ("P", PRESSURE)}
    assert found["P", OIL] * [1, 1, DAY, DAY] == pytest.approx(
        np.array([[0, 10, 8, 0.3], [10, 30, 8, 0.3], [30, 40, 6, 0.3]]))
    assert found["P", PRESSURE][:, 1:] == pytest.approx(
        np.array([[10, 190 * BAR, 0.6 * BAR], [30, 190 * BAR, 0.6 * BAR]]))
    assert found["I", INJECTION][:, 1].tolist() == [10, 30, 40]

    (tmp_path / "t.csv").write_text("Date,WOPR:P\n,stb/day\n2020-01-21,5\n")
    found = data(state_of(tmp_path, history_deck(), "--set", "observed.file=t.csv"))
    assert list(found) == [("P", OIL)]
    assert found["P", OIL][0, :3] == pytest.approx([0, 20, 5 * BARREL / DAY])


def test_the_history_is_in_the_summary_the_export_and_the_plot(tmp_path):
    out = tmp_path / "out"
    run("sf-run", history_deck().write(tmp_path), "-q", "-o", out)
    summary, nan = read_summary(out), np.nan
    for column in "well_P_observed_oil_rate_m3_s", "observed_oil_rate_m3_s":
        assert summary[column] * DAY == pytest.approx([nan, 8, 8, 6, nan], nan_ok=True)
    assert summary["well_P_observed_water_cut"][1:4] == pytest.approx([0.2, 0.2, 0.4])
    assert run("sf-report", out).stdout == (out / "summary.csv").read_text()

    run("sf-export", out, "-o", tmp_path / "E")
    vectors = ESmry(str(tmp_path / "E.SMSPEC"))
    expected = {"WOPRH:P": [8, 8, 12, 0], "FOPRH": [8, 8, 6, 0], "WOPTH:P": [80, 240, 300, 300],
                "WWCTH:P": [0.2, 0.2, 0.4, 0], "WBHPH:P": [190, 190, 0, 0],
                "FWITH": [100, 300, 400, 400], "WLPRH:P": [10, 10, 20, 0]}
    for key, values in expected.items():
        assert vectors[key][-4:] == pytest.approx(values), key

    run("sf-plot", out, "--wells", "-o", tmp_path / "wells.svg")
    assert "has no well" in run("sf-plot", out, "--well", "P_observed", "-o", tmp_path / "x.svg",
                                status=1).stderr


def test_a_table_has_gaps_units_and_usual_errors(tmp_path):
    found = read(tmp_path, TABLE)
    assert found["P", OIL] * [1, 1, DAY, DAY] == pytest.approx(
        np.array([[0, 30, 10, 0.27], [60, 90, 8, 0.27]]))
    assert found["P", CUT][:, 3].tolist() == [0.03] * 3
    assert found["I", PRESSURE][:, 2:] / BAR == pytest.approx(np.array([[150, 3], [250, 3]]))


@pytest.mark.parametrize("table", [
    "\ufeffWell tests;;;\r\n\r\nDays;well_P_oil_rate;p Water cut;\"I BHP\"\r\n;m3/d;%;bar\r\n"
    "90;8;50;250\r\n60;#N/A;20%;-\r\n30;10;10;150\r\n;;;\r\n",
    "Well,Date,Oil (m3/day),Water cut,BHP (bar)\nP,2020-01-31,10,0.1,\nI,2020-01-31,,,150\n"
    "P,1 Mar 2020,,0.2\nP,2020-03-31 00:00,8,0.5,\nI,31.03.2020,,,250\n"], ids=["saved", "long"])
def test_other_forms_of_a_table_give_the_same(tmp_path, table):
    plain, other = read(tmp_path, TABLE), read(tmp_path, table, "observed.start=2020-01-01")
    assert set(plain) == set(other)
    for key in plain:
        assert other[key] == pytest.approx(plain[key])


def test_a_comma_between_semicolons_is_a_decimal_point(tmp_path):
    found = read(tmp_path, TABLE.replace(",", ";").replace(".", ","))
    assert found["P", CUT][:, 2] == pytest.approx([0.1, 0.2, 0.5])


def test_a_datum_after_the_end_shows_nowhere(tmp_path):
    (tmp_path / "table.csv").write_text("days,P water cut\n30,0.1\n500,0.9\n")
    (tmp_path / "case.ini").write_text(CASE + "[observed]\nfile = table.csv\n")
    run("sf-run", "case.ini", "-o", "out", cwd=tmp_path)
    shown = read_summary(tmp_path / "out")["well_P_observed_water_cut"]
    assert shown[1] == 0.1 and np.isnan(shown[2:]).all()


def test_errors_and_weights(tmp_path):
    found = read(tmp_path, "time (day),I pressure (psi),I pressure error,P water cut,"
                           "P water cut weight,weight\n30,2000,10,0.1,9,\n60,2100,20,0.2,0,4\n")
    assert found["I", PRESSURE][:, 3] == pytest.approx([10 * PSI, 10 * PSI])
    assert found["P", CUT] == pytest.approx(np.array([[0, 30, 0.1, 0.01]]))


def test_unknown_wells_and_times_outside_the_run_are_named(tmp_path):
    said = complaint(tmp_path, "days,P water cut,Q water cut\n-5,0.1,0\n9,0.1,0\n500,1,0\n", 0)
    assert "'Q water cut'" in said and "day -5" in said and "day 500" in said
    assert "no well 'Q'" in complaint(tmp_path, "well,days,water cut\nP,9,0.1\nQ,9,0.1\n", 0)


@pytest.mark.parametrize("table, cause", [
    ("time,P water cut\n1,0.1\n", "1: the column 'time' needs a unit"),
    ("days,P oil rate (bar)\n1,1\n", "1: column 'P oil rate (bar)'"),
    ("days,P water cut\n1,30\n", "2: '30' in column 2 is a water cut above 1"),
    ("days;P water cut\n1;1,300\n", "2: column 2 is not a number"),
    ("days,P water cut\n1,0.3\n1,0.4\n", "3: has the same time as line 2"),
    ("date,P water cut\n2020-01-01,0.3\n", "2: has a date, but the case has none"),
    ("days,P wct,P water cut\n1,0.3,0.3\n", "1: the columns"),
    ("days,Q water cut\n1,0.3\n", " has no data")])
def test_a_bad_table_is_refused(tmp_path, table, cause):
    assert f"table.csv:{cause}" in complaint(tmp_path, table, 1)


def test_a_run_matches_its_own_summary(tmp_path):
    truth = simulate(tmp_path, "truth")
    done = run("make", "-f", ROOT / "workflows" / "simulate.mk", "CASE=case.ini", "OUT=twin",
               "QUIET=1", "OBSERVED=truth/summary.csv", cwd=tmp_path)
    assert not done.stderr
    twin = tmp_path / "twin"
    assert (saturations(twin) == saturations(truth)).all()
    found = data(load(states(twin)[-1]))
    assert {gauge for well, gauge in found if well == "P"} == {OIL, WATER, PRESSURE}
    assert {gauge for well, gauge in found if well == "I"} == {INJECTION, PRESSURE}
    assert found["P_2", PRESSURE][:, 1].tolist() == [30, 60]
    assert misfit(twin)["all"]["misfit"] < 1e-18
    renamed = (truth / "summary.csv").read_text().replace("P_2", "P_3")
    assert complaint(tmp_path, renamed, 0).count("P_3") == 1
    again = read(tmp_path, (twin / "summary.csv").read_text())
    assert all((again[key] == found[key]).all() for key in found) and len(again) == len(found)


def test_the_misfit_between_reports_is_that_of_the_interpolated_summary(tmp_path):
    (tmp_path / "table.csv").write_text(
        "days,P oil (m3/day),P oil error,I bhp (bar),I bhp error,P_2 bhp (bar)\n"
        "40,3,2,,,\n100,4,2,500,1,90\n")
    out = simulate(tmp_path, "out", "--set", "observed.file=table.csv")
    summary, table = read_summary(out), misfit(out)
    days = summary["time_s"] / DAY
    oil = np.diff(np.interp([0, 40, 100], days, summary["well_P_oil_produced_m3"])) / [40, 60]
    pressure = np.interp(100, days, summary["well_I_pressure_pa"]) / BAR
    assert list(table) == ["I", "P", "all"]
    assert table["P"]["misfit"] == pytest.approx((((oil - [3, 4]) / 2) ** 2).sum())
    assert table["I"]["misfit"] == pytest.approx((pressure - 500) ** 2)
    assert table["all"]["observed_oil_produced_m3"] == pytest.approx(360)
    assert "well P_2: leaving out 1 data" in run("sf-report", "--misfit", "-r", out).stderr


@pytest.mark.parametrize("control", [(), ("CONTROL=sf-rebalance",)], ids=["plain", "controlled"])
@pytest.mark.unsanitized
def test_a_folder_goes_on_with_other_observations(tmp_path, control):
    (tmp_path / "a.csv").write_text(TABLE)
    (tmp_path / "b.csv").write_text(TABLE.replace("30,10", "30,11"))
    half = "--set=time.end=60 day", *control
    simulate(tmp_path, "plain", *half)
    plain = simulate(tmp_path, "plain", *control)
    simulate(tmp_path, "out", *half)
    out = simulate(tmp_path, "out", "--set=observed.file=a.csv", *control)
    assert (saturations(out) == saturations(plain)).all()
    assert read_summary(out)["well_P_observed_oil_rate_m3_s"][1] * DAY == pytest.approx(10)

    simulate(tmp_path, "out", "--set=observed.file=b.csv", *control)
    assert read_summary(out)["well_P_observed_oil_rate_m3_s"][1] * DAY == pytest.approx(11)
    assert misfit(out)["P"]["observed_oil_produced_m3"] == pytest.approx(570)
    simulate(tmp_path, "out", *control)
    assert (out / "summary.csv").read_text() == (plain / "summary.csv").read_text()


def test_a_folder_of_the_last_release_takes_observations(tmp_path):
    run("tar", "-xf", ROOT / "tests" / "data" / "releases.tar.xz", cwd=tmp_path)
    here = tmp_path / "2"
    (here / "t.csv").write_text("days,I1 bhp (bar)\n10,200\n30,210\n")
    for end, count in (20, 1), (40, 2):
        run("sf-run", "SMALL.DATA", "-o", "run-deck", f"--set=time.end={end} day",
            "--set=observed.file=t.csv", cwd=here)
        assert misfit(here / "run-deck")["I1"]["data"] == count
