"""Results by group and region, rates in the rock, the present value, and the oil that is left."""

import csv

import numpy as np
import pytest
from decks import add_flood, box_deck, records
from helpers import ROOT, load, mesh, run
from opm.io.ecl import ESmry
from runs import CASE, read_summary, states
from test_plot import pixels, texts
from test_vtk import array, export

pytestmark = pytest.mark.unsanitized

DAY, YEAR, BARREL = 86400, 365.25 * 86400, 0.158987294928
REGIONS = np.array([1, 1, 0, 4, 4] * 6).reshape(2, 3, 5)
PRICES = {"oil": "60 $/bbl", "water": "19", "injection": "6 per sm3", "discount": "30 %/year"}


def field_deck():
    """P moves from group G to EAST, in OUTER, at day 200. An aquifer takes and gives water."""
    deck = box_deck((5, 3, 2), size=(30, 30, 5), compressibility=1e-4)
    deck.add("RUNSPEC", REGDIMS="4 /", AQUDIMS="0 0 1 36 1 100 /", VFPPDIMS="2 2 2 2 1 1 /")
    deck.add("PROPS", PVCDO="200 1.3 1e-4 2 0 /").add("REGIONS", FIPNUM=REGIONS)
    deck.add("SOLUTION", AQUFETP="1 2005 1* 1e6 1e-4 0.2 1 /\n/", AQUANCON="1 1 1 1 3 1 2 I- /\n/")
    deck.then("VFPPROD", "1 2002.5 LIQ WCT GOR /\n1 101 /\n10 110 /\n0 /\n0 /\n0 /\n"
              "1 1 1 1 60 70 /\n2 1 1 1 160 170 /")
    add_flood(deck, [(1, 1, 1), (1, 1, 2)], [(5, 3, 1), (5, 3, 2)], 20, "2*100")
    deck.then("GRUPTREE", records("EAST OUTER")).then("WELSPECS", records("P EAST 5 3 1* OIL"))
    deck.then("WCONPROD", records("P OPEN RESV 4* 25 50 1* 1"))
    deck.then("WCONINJE", records("I WATER OPEN GRUP 100 1* 900"))
    return deck.then("GCONINJE", records("FIELD WATER VREP 3* 1.0")).then("TSTEP", "3*100 /")


@pytest.fixture(scope="module")
def field(tmp_path_factory):
    folder = tmp_path_factory.mktemp("field")
    run("sf-run", field_deck().write(folder), "-o", folder / "out", "--set=method.lines=1",
        *[f"--set=prices.{key}={value}" for key, value in PRICES.items()])
    return folder / "out"


def test_a_group_keeps_what_a_well_has_given_while_in_it(field):
    rows = read_summary(field)
    oil = rows["well_P_oil_produced_m3"]
    assert rows["group_G_oil_produced_m3"] == pytest.approx(np.minimum(oil, oil[2]))
    for name in "EAST", "OUTER":
        assert rows[f"group_{name}_oil_produced_m3"] == pytest.approx(np.maximum(oil - oil[2], 0))
        assert list(rows[f"group_{name}_oil_rate_m3_s"] > 0) == [False] * 3 + [True] * 3
    assert rows["group_FIELD_water_injected_m3"] == pytest.approx(rows["well_I_water_injected_m3"])
    assert rows["water_injected_m3"][-1] > 1.01 * rows["well_I_water_injected_m3"][-1]


def test_rates_in_the_rock_are_those_that_the_limits_hold(field):
    rows = read_summary(field)
    assert rows["well_P_reservoir_rate_m3_s"][3:] * DAY == pytest.approx(25, rel=5e-3)
    assert rows["voidage_replacement"][3:] == pytest.approx(1, rel=5e-3)
    assert rows["liquid_rate_m3_s"] == pytest.approx(
        rows["well_P_oil_rate_m3_s"] + rows["well_P_water_rate_m3_s"])
    assert rows["well_P_thp_pa"][-1] == load(states(field)[-1]).well_thp[1] > 0
    assert np.isnan(rows["well_P_thp_pa"][:3]).all() and "well_I_thp_pa" not in rows


def test_regions_hold_what_their_cells_do(field):
    rows, last = read_summary(field), load(states(field)[-1])
    assert {name.split("_")[1] for name in rows if name.startswith("region_")} == {"1", "4"}
    for number in 1, 4:
        inside, water = REGIONS == number, last.saturation.values
        oil = (last.capacity.values[1] * (1 - water))[inside].sum()
        assert rows[f"region_{number}_oil_in_place_m3"][-1] == pytest.approx(oil)
        assert rows[f"region_{number}_water_in_place_m3"][-1] == pytest.approx(
            (last.capacity.values[0] * water)[inside].sum())
        assert rows[f"region_{number}_mean_pressure_pa"][-1] == pytest.approx(
            np.average(last.pressure.values[inside], weights=1 - water[inside]))


def test_the_present_value_is_the_discounted_cash_of_the_wells(field):
    rows = read_summary(field)
    cash = (60 / BARREL * rows["well_P_oil_produced_m3"] - 19 * rows["well_P_water_produced_m3"]
            - 6 * rows["well_I_water_injected_m3"])
    hours = np.arange(0, rows["time_s"][-1] + 1, 3600)
    earned = np.diff(np.interp(hours, rows["time_s"], cash)) / 1.3 ** ((hours[1:] - 1800) / YEAR)
    assert rows["net_present_value"][1:] == pytest.approx(np.cumsum(earned)[2399::2400], rel=1e-7)


def test_the_export_has_the_new_vectors_and_they_are_read_back(field, tmp_path):
    run("sf-export", field, "-o", tmp_path / "OUT")
    rows, vectors = read_summary(field), ESmry(str(tmp_path / "OUT.SMSPEC"))
    back = list(csv.DictReader(run("sf-report", tmp_path / "OUT.SMSPEC").stdout.splitlines()))
    for key, column, unit in [
            ("GOPT:G", "group_G_oil_produced_m3", 1), ("FLPR", "liquid_rate_m3_s", DAY),
            ("GOPR:OUTER", "group_OUTER_oil_rate_m3_s", DAY), ("FVPR", "reservoir_rate_m3_s", DAY),
            ("FVIR", "reservoir_injection_rate_m3_s", DAY),
            ("WVPR:P", "well_P_reservoir_rate_m3_s", DAY), ("WTHP:P", "well_P_thp_pa", 1e-5),
            ("ROIP:4", "region_4_oil_in_place_m3", 1),
            ("RPR:1", "region_1_mean_pressure_pa", 1e-5)]:
        assert vectors[key] == pytest.approx(np.nan_to_num(rows[column][1:]) * unit, rel=1e-6), key
        assert [float(row[column] or "nan") for row in back[1:]] == pytest.approx(
            rows[column][1:], rel=1e-5, nan_ok=True), key


@pytest.mark.parametrize("setting, cause", [
    ("oil=60 M$/bbl", "write a price as"), ("oil=60/kg", "not a unit of volume"),
    ("water=-19", "must not be negative"), ("discount=8", "needs the unit %"),
    ("discount=1 %/month", "is per year"), ("oil=60,5", "prices.oil=60,5")])
def test_a_price_that_could_be_misread_is_refused(tmp_path, setting, cause):
    assert cause in run("sf-mesh", "--set", f"prices.{setting}", input=CASE, status=1).stderr


def test_groups_and_regions_are_drawn(field):
    assert {"FIELD", "G", "EAST", "OUTER", "Water cut"} <= set(texts(field, "--groups"))
    assert {"Group G", "Voidage rate (m³/day)"} <= set(
        texts(field, "--group=G", "-q", "reservoir_rate"))
    assert {"Region 1", "Region 4", "Mean pressure (bar)"} <= set(texts(field, "--regions"))
    assert "has no region '2'" in run("sf-plot", field, "--region=2", status=1).stderr


def test_the_oil_is_mapped_as_a_thickness_and_summed_over_the_layers(tmp_path):
    """Three layers of 4 m have a porosity of 0.2, and oil that can fall from 0.9 to 0.3."""
    state = mesh(tmp_path, CASE, "grid.cells=8 6 3", "grid.size=80 60 12", "initial.saturation=0.1",
                 "fluid.residuals=0.1 0.3")
    cells = export(state, "oil.vtr", "-f", "oil_thickness", "-f", "mobile_oil_thickness")
    assert array(cells.GetCellData(), "oil_thickness") == pytest.approx(0.72)
    assert array(cells.GetCellData(), "mobile_oil_thickness") == pytest.approx(0.48)
    top, bottom, whole = (
        pixels(tmp_path, state, "-f", "mobile_oil_thickness", f"--range=0,{most}", *words)
        for most, words in [(1, ["-s", "z=1"]), (3, ["-s", "z=3"]), (3, [])])
    top, bottom, whole = (tuple(p[len(p) // 2, len(p[0]) // 3]) for p in (top, bottom, whole))
    assert whole == top != bottom


def test_an_ensemble_of_include_files_is_that_of_whole_decks(tmp_path):
    deck = add_flood(box_deck(), [(1, 1, 1)], [(4, 3, 2)], 5, "100")
    for folder in "model", "include", "rocks":
        (tmp_path / folder).mkdir()
    (tmp_path / "include" / "perm.inc").write_text("PERMX\n24*1 /\n")
    for k in 30, 300:
        (tmp_path / "rocks" / f"k {k}.inc").write_text(f"PERMX\n24*{k} /\n")
    whole = deck.add("GRID", PERMX="24*300 /").write(tmp_path)
    deck.add("GRID", PERMX=None, INCLUDE="'../include/perm.inc' /").write(tmp_path / "model")
    words = ["make", "-f", ROOT / "workflows" / "ensemble.mk", "CASE=model/FIELD.DATA",
             "MEMBERS=rocks/*.inc", "REFERENCE=1"]
    (tmp_path / "tmp").mkdir()
    options = {"cwd": tmp_path, "env": {"TMPDIR": str(tmp_path / "tmp")}}
    run(*words, "VARY=../include/perm.inc", "OUT=study", **options)
    run("sf-run", whole, "--reference", "-o", tmp_path / "whole")
    (member,) = (tmp_path / "study" / "members").glob("*k_300*")
    assert (member / "summary.csv").read_text() == (tmp_path / "whole" / "summary.csv").read_text()
    assert "reads nothing from" in run(*words, "VARY=perm.inc", "OUT=wrong", status=2,
                                       **options).stderr
    assert not list((tmp_path / "tmp").glob("streamfront-*"))
    assert (tmp_path / "include" / "perm.inc").read_text() == "PERMX\n24*1 /\n"
