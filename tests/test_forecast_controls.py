"""Groups, economic limits, tests, tubing tables and threshold pressures, by both methods.

Most cases are tanks: cells that are apart, and so large that no well changes them. A well's rate
is then known by hand.
"""

import csv
import io

import numpy as np
import pytest
from decks import BAR, DAY, GRAVITY, box_deck, numbers, records
from helpers import load, run
from runs import FEW_LINES, METHODS, saturations, simulate, states

WET = 0.5  # its mobilities are 0.3 and 0.125 for each cP, so its water cut is 12 / 17
# At the saturations 0.2, 0.5 and 0.8, a unit of connection factor passes 0.5, 0.425 and
# 1.2 m3/day/bar.


def tanks(wells, layers=1):
    """`wells` has each one's group, connection factor and saturation, or list of them by layer."""
    deck = box_deck((len(wells), 1, layers), compressibility=1e-7).add("RUNSPEC", NOGRAV="")
    full = np.ones((layers, 1, len(wells)))
    deck.add("GRID", MULTPV=1e12 * full, MULTX=0 * full, MULTZ=0 * full)
    wet = np.array([np.broadcast_to(saturation, layers) for _, _, saturation in wells.values()])
    deck.add("SOLUTION", EQUIL=None, PRESSURE=200 * full, SWAT=wet.T)
    deck.add("RUNSPEC", WELLDIMS="20 20 20 20 /")
    deck.then("WELSPECS", records(*(f"{name} {group} {i} 1 2000 OIL"
                                    for i, (name, (group, _, _)) in enumerate(wells.items(), 1))))
    return deck.then("COMPDAT", records(*(f"{name} 2* 1 {layers} OPEN 1* {factor} 0.2"
                                          for name, (_, factor, _) in wells.items())))


def rates(summary, name):
    """Of a well's liquid or injection in each report, m3/day."""
    return DAY * sum(summary[f"well_{name}_{stream}_rate_m3_s"][1:]
                     for stream in ("oil", "water", "water_injection"))


def last_rates(folder, deck, method, names):
    summary = simulate(folder, deck.then("TSTEP", "10 /").text(), words=method)
    return [rates(summary, name)[-1] for name in names]


def events(folder):
    return list(csv.DictReader(io.StringIO(run("sf-report", "--events", folder / "out").stdout)))


def closings(folder):
    return [(round(float(row["time_s"]) / DAY), row["well"], row["k"], row["control"], row["cause"])
            for row in events(folder) if row["cause"] not in ("schedule", "tightest limit")]


THREE = {
    "A": ("G1", 1, 0.2),
    "B": ("G1", 3, 0.2),
    "C": ("G2", 4, WET)
}  # 50, 150 and 170 at 100 bar
OIL_OF_C = 5 / 17


@METHODS
@pytest.mark.parametrize("keywords, right", [
    (dict(GCONPROD="FIELD LRAT 3* 185"), [25, 75, 85]),
    (dict(GCONPROD="FIELD ORAT 125"), [25, 75, 85]),
    (dict(GCONPROD="FIELD LRAT 1* 30 1* 185 RATE"), [12.5, 37.5, 42.5]),
    (dict(GCONPROD="FIELD LRAT 1* 30 1* 185 NONE"), [25, 75, 85]),
    (dict(GCONPROD="FIELD LRAT 3* 1000"), [50, 150, 170]),
    (dict(GCONPROD="FIELD LRAT 3* 185", WELTARG="B LRAT 20"), [37.5, 20, 127.5]),
    (dict(GCONPROD="FIELD LRAT 3* 185 /\nG1 LRAT 3* 40"), [10, 30, 145]),
    (dict(GCONPROD="FIELD LRAT 3* 185 /\nG1 LRAT 3* 160 1* NO"), [40, 120, 25]),
    (dict(GCONPROD="FIELD LRAT 3* 120 /\nG1 FLD 6* 1 LIQ /\nG2 FLD 6* 2 LIQ"), [10, 30, 80]),
    (dict(GCONPROD="FIELD ORAT 30 /\nG1 FLD 6* 2 OIL /\nG2 FLD 6* 1 OIL"), [5, 15, 10 / OIL_OF_C]),
    (dict(GCONPROD="FIELD LRAT 3* 240", WGRUPCON="'*' YES 1 LIQ"), [50, 95, 95]),
    (dict(GCONPROD="FIELD LRAT 3* 210", WGRUPCON="C NO"), [10, 30, 170]),
    (dict(GCONPROD="FIELD LRAT 3* 135", GEFAC="G2 0.5 /\nG1 0.25"), [12.5, 37.5, 85]),
    (dict(GCONPROD="G1 LRAT 3* 100", GEFAC="G1 0.5"), [12.5, 37.5, 170]),
    (dict(GRUPTREE="G2 G1", GCONPROD="G1 LRAT 3* 185"), [25, 75, 85]),
    # The guide rates of oil are 1 / (1 + the water-oil ratio): 1, 1 and 5 / 17.
    (dict(GCONPROD="FIELD LRAT 3* 90", GUIDERAT="0 OIL 0 1 1 1"), [30, 30, 30]),
], ids=str)
def test_producers_share_their_groups_limits(tmp_path, method, keywords, right):
    deck = tanks(THREE).then("WCONPROD", records("'*' OPEN GRUP 5* 100"))
    for keyword, data in keywords.items():
        deck.then(keyword, f"{data} /" if keyword == "GUIDERAT" else records(data))
    assert last_rates(tmp_path, deck, method, "ABC") == pytest.approx(right, rel=1e-3)


@METHODS
@pytest.mark.parametrize("record, right", [
    ("FIELD WATER RATE 40", [10, 30]), ("FIELD WATER REIN 2* 0.5", [15, 45]),
    ("FIELD WATER VREP 3* 1", [55, 165]), ("FIELD WATER VREP 40 2* 1", [10, 30]),
    ("H WATER VREP 3* 2 4* G1", [25, 75]), ("FIELD WATER VREP 3* 10", [120, 360])])
def test_injectors_share_theirs(tmp_path, method, record, right):
    deck = tanks({"A": ("G1", 1, 0.2), "C": ("G2", 4, WET), "I": ("H", 1, 0.8), "J": ("H", 3, 0.8)})
    deck.then("WCONPROD", records("A OPEN BHP 5* 100", "C OPEN BHP 5* 100"))
    deck.then("WCONINJE", records("I WATER OPEN GRUP 2* 300", "J WATER OPEN GRUP 2* 300"))
    deck.then("GCONINJE", records(record))
    assert last_rates(tmp_path, deck, method, "IJ") == pytest.approx(right, rel=1e-3)


def test_a_target_out_of_reach_and_an_empty_group_are_named(tmp_path):
    deck = tanks(THREE).then("WCONPROD", records("'*' OPEN GRUP 5* 100"))
    deck.then("GRUPTREE", records("EMPTY FIELD"))
    deck.then("GCONPROD", records("G1 LRAT 3* 1000", "EMPTY ORAT 10")).then("TSTEP", "10 /")
    said = run("sf-run", deck.write(tmp_path), "-o", tmp_path / "out", "-q").stderr
    assert "group G1 cannot always meet its target" in said
    assert "group EMPTY has a limit on its producers, but none is ever open" in said


@pytest.mark.parametrize("keyword, record, cause", [
    ("GCONPROD", "NOWHERE ORAT 10", "there is no group NOWHERE"),
    ("GCONPROD", "G1 ORAT", "item 3 needs a number"),
    ("GCONPROD", "G1 ORAT 10 10 2* WELL", "workovers for a group's limit"),
    ("GRUPTREE", "G1 G2 /\nG2 G1", "within itself"),
    ("WECON", "A 2* 0.9 2* PLUG", "plugging back"),
    ("WCONPROD", "A OPEN THP 6* 20 7", "there is no VFPPROD table 7")])
def test_what_cannot_be_followed_is_refused(tmp_path, keyword, record, cause):
    deck = tanks(THREE).then(keyword, records(record)).then("TSTEP", "10 /")
    assert cause in run("sf-import", deck.write(tmp_path), status=1).stderr


def tubing(kind, rates, pressure):
    """A table at the wells' depth. `pressure` is a function of the rate, the THP and the cut."""
    row = np.array(rates, float)
    if kind == "VFPINJ":
        return f"1 2000 WAT /\n{numbers(row)}\n10 90 /\n" + "\n".join(
            f"{i + 1} {numbers(pressure(row, thp, 1))}" for i, thp in enumerate((10, 90)))
    return f"1 2000 LIQ WCT GOR /\n{numbers(row)}\n10 90 /\n0 1 /\n0 /\n0 /\n" + "\n".join(
        f"{i + 1} {cut + 1} 1 1 {numbers(pressure(row, thp, cut))}"
        for i, thp in enumerate((10, 90)) for cut in (0, 1))


@METHODS
def test_the_tubing_head_pressure_holds(tmp_path, method):
    """A's curve crosses the rock's twice, and it takes the higher rate. D cannot lift its fluid."""
    def needed(rate, thp, cut):
        return 100 + thp + 17 * cut + np.maximum(0.1 * rate, 110 - 5 * rate)

    deck = tanks({"A": ("G", 4, 0.2), "C": ("G", 4, WET), "B": ("G", 4, 0.2), "D": ("G", 1, 0.2),
                  "I": ("G", 1, 0.8)})
    deck.then("VFPPROD", tubing("VFPPROD", [1, 10, 110 / 5.1, 500], needed))
    deck.then("VFPINJ", tubing("VFPINJ", [1, 500], lambda rate, thp, cut: 200 + thp - rate / 6))
    deck.then("WCONPROD", records("A OPEN THP 5* 50 40 1", "C OPEN THP 5* 50 40 1",
                                  "B OPEN LRAT 3* 50 1* 50 40 1", "D OPEN THP 5* 50 80 1"))
    deck.then("WCONINJE", records("I WATER OPEN THP 2* 400 50 1"))
    found = last_rates(tmp_path, deck, method, "ACBDI")
    assert found == pytest.approx([60 / 0.6, 48 / (0.1 + 1 / 1.7), 50, 0, 50], rel=2e-3)
    controls = {row["well"]: row["control"] for row in events(tmp_path)}
    assert controls == {"A": "tubing-head pressure", "C": "tubing-head pressure",
                        "B": "liquid rate", "I": "tubing-head pressure"}


def test_the_bore_is_weighed_down_to_the_well(tmp_path):
    deck = tanks({"A": ("G", 4, 0.2), "B": ("G", 4, 0.2)}).add("RUNSPEC", NOGRAV=None)
    table = tubing("VFPPROD", [1, 500], lambda rate, thp, cut: 100 + thp + 0 * rate)
    deck.then("VFPPROD", table.replace("1 2000", "1 1900"))
    deck.then("WCONPROD", records("A OPEN THP 5* 50 40 1")).then("TSTEP", "10 /")
    assert simulate(tmp_path, deck.text())["well_A_pressure_pa"][-1] == pytest.approx(
        140 * BAR + 800 * GRAVITY * 100, rel=1e-5)


LAYERED = {"A": ("G", 1, [0.2, 0.8, WET, 0.2]), "B": ("G", 1, 0.2)}


@METHODS
@pytest.mark.parametrize("limits, right, listed", [
    ("2* 0.5 2* WELL", 0, [("", "water cut too high")]),
    ("2* 0.5 2* CON", 142.5, [("2", "water cut too high")]),
    ("2* 0.1 2* CON", 100, [("2", "water cut too high"), ("3", "water cut too high")]),
    ("2* 0.5 2* +CON", 50, [(k, "water cut too high") for k in "234"]),
    ("2* 0.5 2* NONE", 262.5, []), ("2* 0.6 2* WELL", 262.5, []),
    ("120", 0, [("", "oil rate too low")]), ("110", 262.5, [])])
def test_economic_limits(tmp_path, method, limits, right, listed):
    """The well starts with 112.5 m3/day of oil, and a water cut of 0.571."""
    deck = tanks(LAYERED, 4).then("WCONPROD", records("A OPEN BHP 5* 100"))
    deck.then("WECON", records(f"A {limits}"))
    deck.then("TSTEP", "3*10 /").then("WELTARG", records("A BHP 100")).then("TSTEP", "10 /")
    found = rates(simulate(tmp_path, deck.text(), words=method), "A")
    assert found[1 + (len(listed) == 2):] == pytest.approx(right, rel=1e-4)
    assert [(k, cause) for _, _, k, _, cause in closings(tmp_path)] == listed


@METHODS
def test_a_closed_well_is_tested_and_reopened(tmp_path, method):
    """Its limit is lifted on day 30, and it is tried every 20 days from its closing."""
    deck = tanks({"A": ("G", 4, WET), "B": ("G", 4, WET)})
    deck.then("WCONPROD", records("'*' OPEN BHP 5* 100"))
    deck.then("WECON", records("'*' 2* 0.5 2* WELL")).then("WTEST", records("A 20 E"))
    deck.then("TSTEP", "4*10 /").then("WECON", records("'*' 2* 0.9 2* WELL"))
    deck.then("TSTEP", "3*10 /").then("WELOPEN", records("B OPEN")).then("TSTEP", "10 /")
    summary = simulate(tmp_path, deck.text(), words=method)
    assert (rates(summary, "A")[1:] > 0).tolist() == [0, 0, 0, 0, 1, 1, 1]
    assert (rates(summary, "B")[1:] > 0).tolist() == [0, 0, 0, 0, 0, 0, 1]
    assert [row[1:] for row in closings(tmp_path)] == [
        ("A", "", "shut", "water cut too high"), ("B", "", "shut", "water cut too high"),
        ("A", "", "shut", "test failed"), ("A", "", "bottom-hole pressure", "test passed")]


def two_regions(threshold, compressibility=1e-4, options="THPRES"):
    deck = box_deck((4, 1, 1), compressibility=compressibility)
    deck.add("RUNSPEC", EQLDIMS="2 /", EQLOPTS=f"{options} /").add("REGIONS", EQLNUM="1 1 2 2 /")
    deck.add("SOLUTION", EQUIL="2000 200 3000 0 4* 0 /\n2000 215 3000 0 4* 0 /",
             THPRES=records(threshold))
    deck.then("WELSPECS", records("P G 1 1 2002.5 OIL", "I G 4 1 2002.5 WATER"))
    return deck.then("COMPDAT", records("'*' 2* 1 1 OPEN 1* 10 0.2"))


def cell_pressures(folder, deck, method, *settings):
    simulate(folder, deck.text(), *settings, words=method)
    return load(states(folder / "out")[-1]).pressure.values.ravel() / BAR


@METHODS
@pytest.mark.parametrize("threshold, options, producer, right", [
    ("1 2", "THPRES", None, 15), ("1 2 5", "THPRES", None, 5), ("1 2 20", "THPRES", 198, 17.196),
    ("1 2 20", "THPRES", 150, 20), ("1 2 20", "THPRES IRREVERS", 150, 0),
    ("2 1 20", "THPRES IRREVERS", 150, 20)])
def test_a_threshold_holds_its_pressure(tmp_path, method, threshold, options, producer, right):
    deck = two_regions(threshold, options=options)
    if producer:
        deck.then("WCONPROD", records(f"P OPEN BHP 5* {producer}"))
    pressure = cell_pressures(tmp_path, deck.then("TSTEP", "5*10 /"), method)
    assert pressure[2] - pressure[1] == pytest.approx(right, abs=0.15)


@pytest.mark.parametrize("method, settings", [
    ((), ()), ((), ["method.pressure=dg"]), (["--reference"], ())])
def test_a_steady_flow_loses_the_threshold(tmp_path, method, settings):
    deck = two_regions("1 2 20", compressibility=0).then("WCONPROD", records("P OPEN BHP 5* 150"))
    deck.then("WCONINJE", records("I WATER OPEN RATE 1 1* 400")).then("TSTEP", "0.01 /")
    pressure = cell_pressures(tmp_path, deck, method, *settings)
    assert pressure[2] - pressure[1] == pytest.approx(20 + 2 / 8.527, abs=0.03)


FLOOD = """\
[grid]
cells = 12 9
size = 240 180 10
[rock]
porosity = 0.2
permeability = 100 mD
[region channel]
y = 0 60
permeability = 500 mD
[fluid]
water_viscosity = 1 cP
oil_viscosity = 3 cP
relperm = corey
exponents = 2 2
[group field]
liquid_rate = 90 m3/day
voidage_replacement = 1
[group south]
oil_rate at 200 day = 15 m3/day
[well I]
type = injector
cell = 1 5
pressure = 400 bar
[well N]
type = producer
cell = 12 9
pressure = 100 bar
[well S]
type = producer
cell = 12 1
group = south
pressure = 100 bar
max_water_cut = 0.7
[time]
step = 50 day
end = 900 day
"""


@METHODS
def test_a_case_file_keeps_its_groups_targets_in_every_report(tmp_path, method):
    summary = simulate(tmp_path, FLOOD, FEW_LINES, words=method)
    assert rates(summary, "N") + rates(summary, "S") == pytest.approx(90, rel=1e-6)
    assert rates(summary, "I") == pytest.approx(90, rel=1e-6)
    oil = summary["well_S_oil_rate_m3_s"][5:] * DAY
    assert oil.max() < 15 * 1.01 and oil[:3] == pytest.approx(15, rel=0.01)
    passed = np.argmax(summary["well_S_water_cut"] > 0.69)
    assert 0 < passed < 16 and not rates(summary, "S")[passed + 1:].any()


@pytest.mark.unsanitized
def test_the_tools_give_the_series_under_such_rules(tmp_path):
    settings = "time.end=300 day", "well S.min_oil_rate=20 m3/day"
    plain = simulate(tmp_path, FLOOD, FEW_LINES, *settings)
    kept = simulate(tmp_path, FLOOD, FEW_LINES, *settings,
                    words=["--keep"], name="kept")
    assert np.array_equal(saturations(tmp_path / "out"), saturations(tmp_path / "kept"))
    assert all(np.array_equal(plain[key], kept[key], equal_nan=True) for key in plain)
    assert closings(tmp_path)[0][1] == "S"
