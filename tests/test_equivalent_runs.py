"""Parts of the scheme that few cases need, each against the same model written another way."""

import numpy as np
import pytest
from decks import BAR, DAY, MILLIDARCY, add_flood, box_deck, records, swof
from fields import five_spot
from helpers import load
from runs import CASE, FEW_LINES, METHODS, saturations, simulate, states


def row_flood(deck):
    return add_flood(deck, [(1, 1, 1)], [(12, 1, 1)], 8, "3*60").text()


@METHODS
def test_scaled_end_points_flow_as_a_table_that_has_them(tmp_path, method):
    tables = swof(0.2, 0.2), swof(0.3, 0.1)
    typed = box_deck((12, 1, 1)).add("RUNSPEC", TABDIMS="2 1 50 50 /")
    typed.add("PROPS", SWOF=tables[0] + "\n" + tables[1]).add("REGIONS", SATNUM="6*1 6*2 /")
    scaled = box_deck((12, 1, 1)).add("RUNSPEC", ENDSCALE="/").add(
        "PROPS", SWL="6*0.2 6*0.3 /", SWCR="6*0.2 6*0.3 /", SOWCR="6*0.2 6*0.1 /",
        SCALECRS="YES /")
    for deck in typed, scaled:
        deck["PROPS"]["SWOF"] = deck["PROPS"]["SWOF"].replace("1 1 0 0", "1 0.6 0 0")
    wanted = simulate(tmp_path, row_flood(typed), words=method, name="typed")
    found = simulate(tmp_path, row_flood(scaled), words=method)
    assert "end_saturation" in load(states(tmp_path / "out")[0])
    assert found["water_cut"][-1] > 0.2
    for column in "oil_produced_m3", "well_I_pressure_pa":
        assert found[column][1:] == pytest.approx(wanted[column][1:], rel=2e-3)


@METHODS
def test_krorw_scales_a_table_whose_oil_has_one_height(tmp_path, method):
    table = "0.1 0 1 0\n0.2 0 0.5 0\n0.5 0.2 0.15 0\n0.8 0.6 0 0\n1 1 0 0 /\n"
    typed = box_deck((12, 1, 1)).add("RUNSPEC", TABDIMS="2 1 50 50 /")
    typed.add("PROPS", SWOF=2 * table).add("REGIONS", SATNUM="6*1 6*2 /")
    scaled = box_deck((12, 1, 1)).add("RUNSPEC", ENDSCALE="/").add(
        "PROPS", SWOF="0.2 0 1 0\n0.5 0.2 0.3 0\n0.8 0.6 0 0\n1 1 0 0 /", SWL="12*0.1 /",
        KRORW="12*0.5 /", SCALECRS="YES /")
    wanted = simulate(tmp_path, row_flood(typed), words=method, name="typed")
    found = simulate(tmp_path, row_flood(scaled), words=method)
    for column in "oil_produced_m3", "well_I_pressure_pa":
        assert found[column][1:] == pytest.approx(wanted[column][1:], rel=2e-3)


@pytest.mark.parametrize("multiplier, error", [(0.01, 1e-3), (0.5, 1e-3), (10, 1 / 3)])
def test_swipg_has_a_faces_multiplier(tmp_path, multiplier, error):
    """Water flows along six cells. A multiplier above 1 joins the means of two of them, and so also
    bypasses up to a sixth of each that lies beyond its centre."""
    def resistance(factor):
        deck = box_deck((6, 1, 1)).add("GRID", MULTX=f"2*1 {factor} 3*1 /")
        deck.add("SOLUTION", EQUIL="2000 200 1000 0 4* 0 /")
        text = add_flood(deck, [(1, 1, 1)], [(6, 1, 1)], 1, "1").text()
        return simulate(tmp_path, text, "method.pressure=dg")["well_I_pressure_pa"][-1] * DAY

    face = 0.5e-3 * 10 / (100 * MILLIDARCY * 20 * 5)
    assert resistance(multiplier) - resistance(1) == pytest.approx(
        face * (1 / multiplier - 1), abs=error * face)


def test_an_nnc_between_boxes_of_two_depths_leaves_them_at_rest(tmp_path):
    deck = box_deck((3, 1, 4)).add("GRID", NNC=records("1 1 1 3 1 4 5"))
    deck.add("SOLUTION", EQUIL="2000 200 2010 0 4* 0 /").then("TSTEP", "2*100 /")
    simulate(tmp_path, deck.text())
    first, *_, last = saturations(tmp_path / "out")
    assert "depth" not in load(states(tmp_path / "out")[0])
    assert np.ptp(first) > 0.5 and abs(last - first).max() < 1e-6


@METHODS
def test_an_aquifer_takes_back_the_water_that_a_well_pushes_into_it(tmp_path, method):
    """It holds 100 m3/bar, far more than the cells."""
    deck = box_deck((4, 1, 1), compressibility=1e-6).add("RUNSPEC", AQUDIMS="0 0 1 36 1 100 /")
    deck.add("SOLUTION", EQUIL="2000 200 1000 0 4* 0 /", AQUANCON=records("1 1 1 1 1 1 1 I-"),
             AQUFETP=records("1 2002.5 1* 1e6 1e-4 50 1"))
    deck.then("WELSPECS", records("I G 4 1 1* WATER")).then("COMPDAT", records("I 4 1 1 1 3* 0.2"))
    deck.then("WCONINJE", records("I WATER OPEN RATE 10 1* 1000")).then("TSTEP", "3*30 /")
    summary = simulate(tmp_path, deck.text(), words=method)
    assert np.diff(summary["well_I_pressure_pa"][1:]) == pytest.approx(3 * BAR, rel=0.01)
    assert not summary["oil_produced_m3"].any()


def test_lines_through_the_active_region_alone_give_the_flood_of_all_lines(tmp_path):
    settings = FEW_LINES, "grid.cells=24 12", "time.step=2e5", "time.end=6e5", "time.tolerance=none"
    everywhere = simulate(tmp_path, CASE, *settings, name="all")
    settings += ("method.active_region=1",)
    plain = simulate(tmp_path, CASE, *settings, name="plain")
    kept = simulate(tmp_path, CASE, *settings, words=["--keep"])
    assert kept["water_injected_m3"] == pytest.approx(plain["water_injected_m3"], rel=1e-12)
    assert plain["water_injected_m3"] == pytest.approx(everywhere["water_injected_m3"], rel=2e-3)
    lines = load(tmp_path / "out" / "lines-0002.nc")
    rates, own = lines.line_rate.values, lines.sizes["step_line"]
    assert not rates[:own].any() and rates.sum() == pytest.approx(lines.step_line_rate.sum())


@pytest.mark.unsanitized
def test_a_trace_of_mobile_water_leaves_the_active_region_small(tmp_path):
    case = five_spot(21, injection={"rate": "70 m3/day"}, step=30, end=90)
    settings = "time.tolerance=none", "method.well_seeds=20"

    def flood(saturation, region):
        summary = simulate(tmp_path, case, *settings, f"initial.saturation={saturation}",
                           f"method.active_region={region}", words=["--keep"])
        lines = load(tmp_path / "out" / "lines-0001.nc")
        return summary, lines.sizes["step_line" if region else "line"]

    (plain, everywhere), (quick, few) = flood(0.203, 0), flood(0.203, 1)
    assert few < 0.8 * everywhere and flood(0.22, 1)[1] == everywhere
    for column in "oil_produced_m3", "water_produced_m3", "well_I_pressure_pa":
        assert quick[column][1:] == pytest.approx(plain[column][1:], rel=2e-3)


@pytest.mark.unsanitized
def test_the_reference_method_keeps_every_report_of_a_deck_by_its_tools(tmp_path):
    deck = add_flood(box_deck((3, 2, 1)), [(1, 1, 1)], [(3, 2, 1)], 2, "7*40").text()
    plain = simulate(tmp_path, deck, words=["--reference"])
    kept = simulate(tmp_path, deck, words=["--reference", "--keep"], name="kept")
    assert kept["time_s"].size == 8 and kept["oil_produced_m3"] == pytest.approx(
        plain["oil_produced_m3"])
