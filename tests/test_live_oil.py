"""Decks that name gas, oil with dissolved gas, and the end of a run in which gas comes free."""

import re

import numpy as np
import pytest
from decks import (BAR, DAY, GRAVITY, add_flood, box_deck, faulted_deck, flow, imported, needs_flow,
                   records, state_of)
from helpers import load, run
from opm.io.ecl import ERst, ESmry
from runs import METHODS, contents, read_summary, saturations, script, simulate, states

# Rs, and then rows of a pressure, B and the viscosity. The oil holds half its pressure in bar.
BRANCHES = ("10 20 1.05 3", "40 80 1.15 2\n 280 1.12 2.4",
            "120 240 1.4 1\n 340 1.38 1.1 540 1.35 1.4")
LONG = pytest.mark.long, pytest.mark.unsanitized
DEPTHS = 2002.5 + 5 * np.arange(12)


def name_gas(deck):
    deck.add("RUNSPEC", GAS="")
    return deck.add("PROPS", SGOF="0 0 1 0\n0.8 1 0 0 /", PVDG="20 0.05 0.01\n600 0.002 0.03 /")


def live(deck, rsvd="2000 60\n2100 60", contact=3000):
    name_gas(deck).add("RUNSPEC", DISGAS="").add("PROPS", PVCDO=None, PVTO=records(*BRANCHES))
    return deck.add("SOLUTION", EQUIL=f"2000 200 {contact} 0 1000 0 1 0 0 /", RSVD=f"{rsvd} /")


def column(**options):
    return live(box_deck((1, 1, 12), compressibility=1e-4), **options)


def gas_ratios(state):
    zones = state.get("fluid_zone", 0 * state.saturation).values.astype(int)
    return state.zone_gas_ratio.values[zones].squeeze()


def oil_laws(state, pressure):
    """B and the viscosity in cP of the first zone, at a pressure in bar."""
    def law(number):
        first, count = state.zone_law.values[0, number, :2].astype(int)
        return np.interp(pressure * BAR, *state.law_knot.values[first:first + count].T)
    return 1 / law(1), 1e3 * law(1) / law(3)


def refusal(tmp_path, deck):
    return run("sf-import", deck.write(tmp_path), "-o", tmp_path / "no.nc", status=1).stderr


def test_gas_that_is_only_named_changes_nothing(tmp_path):
    def flood():
        deck = box_deck(compressibility=1e-4).add("SOLUTION", EQUIL="2000 200 3000 0 2000 0 2* 0 /")
        return add_flood(deck, [(1, 1, 1)], [(4, 3, 2)], 10)
    named = name_gas(flood()).add("RUNSPEC", VAPOIL="")
    assert state_of(tmp_path, named).equals(state_of(tmp_path, flood()))


def test_oil_between_two_branches_is_read_above_their_bubble_points(tmp_path):
    state = state_of(tmp_path, column())
    inverse = 0.75 / 1.12 + 0.25 / 1.38 + 0.25 * 0.5 * (1 / 1.35 - 1 / 1.38)
    mobile = 0.75 / (1.12 * 2.4) + 0.25 * 0.5 * (1 / (1.38 * 1.1) + 1 / (1.35 * 1.4))
    assert oil_laws(state, 120 + 200) == pytest.approx((1 / inverse, inverse / mobile))
    assert state.zone_density.values.tolist() == [[1000, 860]]
    gradient = np.diff(state.pressure.values.ravel()[:2]) / (5 * GRAVITY)
    assert gradient == pytest.approx(860 / oil_laws(state, 200.35)[0], rel=1e-6)


def test_a_branch_of_one_row_follows_the_next(tmp_path):
    state = state_of(tmp_path, column(rsvd="2000 10\n2100 10"))
    assert oil_laws(state, 220) == pytest.approx((1.05 * 1.12 / 1.15, 3 * 2.4 / 2))


def test_pvco_gives_exponential_laws(tmp_path):
    deck = column().add("PROPS", PVTO=None, PVCO="120 60 1.2 2 2e-4 1e-3\n240 120 1.4 1 3e-4 0 /")
    assert oil_laws(state_of(tmp_path, deck), 230) == pytest.approx(
        (1.2 * np.exp(-2e-4 * 110), 2 * np.exp(1e-3 * 110)), rel=1e-4)


@pytest.mark.parametrize("keyword", ["RSCONST", "RSCONSTT"])
def test_dead_oil_may_carry_a_constant_gas(tmp_path, keyword):
    deck = add_flood(box_deck().add("PROPS", **{keyword: "50 90 /"}), [(1, 1, 1)], [(4, 3, 2)], 10)
    state = state_of(tmp_path, deck)
    assert state.zone_density.values[0, 1] == 850 and (state.well_gas_ratio == 50).all()


def given(**arrays):
    return column().add("SOLUTION", **{
        "EQUIL": None, "RSVD": None, "SWAT": "12*0.2 /", "PRESSURE": "12*200 /", **arrays})


@pytest.mark.parametrize("deck", [
    column(rsvd="2000 90\n2060 30"),
    column().add("SOLUTION", RSVD=None, PBVD="2000 180\n2060 60 /"),
    given(RS=2090 - DEPTHS, SGAS="12*0 /"), given(PBUB=2 * (2090 - DEPTHS))])
def test_four_ways_to_give_the_gas_agree(tmp_path, deck):
    assert gas_ratios(state_of(tmp_path, deck)) == pytest.approx(2090 - DEPTHS)


def test_oil_holds_no_more_than_saturates_it(tmp_path):
    state = state_of(tmp_path, column(rsvd="2000 500\n2100 500"))
    assert gas_ratios(state) == pytest.approx(state.pressure.values.ravel() / BAR / 2, rel=1 / 256)
    deck = column().add("SOLUTION", EQUIL="2000 200 3000 0 2000 0 0 0 0 /", RSVD=None)
    assert gas_ratios(state_of(tmp_path, deck)) == pytest.approx(100)


def test_each_pvt_table_has_its_own_oil(tmp_path):
    deck = column().add("RUNSPEC", TABDIMS="1 3 50 50 /").add("REGIONS", PVTNUM="4*1 4*2 4*3 /")
    deck.add("PROPS", PVTO=records(*BRANCHES) + "\n" + records("60 100 2 1\n 300 2 1") + "\n/",
             **{name: "\n".join(3 * [deck["PROPS"][name]])
                for name in ("PVTW", "DENSITY", "PVDG", "ROCK")})
    water, oil = state_of(tmp_path, deck).capacity.values.squeeze()
    assert (water / oil)[::4] == pytest.approx([1.2, 2, 2], rel=0.01)


@pytest.mark.parametrize("deck, keyword, cause", [
    (column().add("SOLUTION", EQUIL="2030 200 3000 0 2010 0 1 0 0 /"), "EQUIL", "cell 1 1 1 lies"),
    (column().add("SOLUTION", EQUIL="1900 200 3000 0 1950 0 1 0 0 /"), "EQUIL", "in a gas cap"),
    (given(RS="12*60 /", SGAS="3*0 9*0.1 /"), "SGAS", "free gas: SGAS is 0.1 in cell 1 1 4"),
    (given(RS="12*60 /", SOIL="12*0.7 /"), "SOIL", "free gas"),
    (add_flood(column(), [(1, 1, 1)], [(1, 1, 9)], 1).then(
        "WCONINJE", records("I GAS OPEN RATE 5")).then("TSTEP", "1 /"),
     "WCONINJE", "gas injection")])
def test_free_gas_is_refused_unless_it_is_to_be_left_out(tmp_path, deck, keyword, cause):
    message = refusal(tmp_path, deck)
    line = re.search(rf"DATA:(\d+): {keyword}: not supported: .*{cause}", message).group(1)
    assert deck.text().splitlines()[int(line) - 1] == keyword and "--without-gas" in message
    assert gas_ratios(state_of(tmp_path, deck, "--without-gas")) == pytest.approx(60)


@pytest.mark.parametrize("section, keyword, data, cause", [
    ("SOLUTION", "RSVD", None, "item 7 asks for RSVD"),
    ("RUNSPEC", "DISGAS", None, "without DISGAS"),
    ("SOLUTION", "EQUIL", "2000 200 3000 0 1000 /", "the datum must"),
    ("PROPS", "PVTO", records(*BRANCHES[::-1]), "must rise"),
    ("PROPS", "PVTO", records(BRANCHES[0]), "a row above the bubble point"),
    ("PROPS", "PVTO", records("40 80 1.15 2\n 280 1.12"), "rows of 3"),
    ("PROPS", "PVTO", records("40 80 1.15 2\n 280 0 2"), "not positive")])
def test_faulty_live_oil_is_told_its_cause(tmp_path, section, keyword, data, cause):
    assert cause in refusal(tmp_path, column().add(section, **{keyword: data}))


def graded_field(**options):
    deck = faulted_deck(3, None, 1e-4, 0.5, **options)
    return live(deck, "2000 70\n2100 30", deck["SOLUTION"]["EQUIL"].split()[2])


@METHODS
def test_oil_whose_gas_varies_with_depth_stays_at_rest(tmp_path, method):
    rows = simulate(tmp_path, graded_field(wells=False).text(), words=method)
    found = saturations(tmp_path / "out")
    assert load(states(tmp_path / "out")[0]).zone_gas_ratio.size > 20
    assert abs(found - found[0]).max() < 1e-3 and np.ptp(rows["mean_pressure_pa"]) < 100


@pytest.mark.long
@pytest.mark.unsanitized
@needs_flow
def test_graded_oil_starts_as_in_flow(tmp_path):
    """Flow 2022.10 reads two branches at one pressure, which here moves B by 0.05%."""
    path = graded_field(wells=False).write(tmp_path)
    state, first = state_of(tmp_path, path), ERst(f"{flow(path, tmp_path / 'flow')}.UNRST")
    active = state.porosity.values > 0
    assert state.pressure.values[active] / BAR == pytest.approx(first["PRESSURE", 0], abs=3e-3)
    assert gas_ratios(state)[active] == pytest.approx(first["RS", 0], abs=70 / 256)


@pytest.mark.long
@pytest.mark.unsanitized
@needs_flow
def test_live_oil_flows_as_in_flow(tmp_path):
    deck = graded_field().add("SOLUTION", RSVD="2000 50\n2100 50 /")
    deck.add("SUMMARY", FGPT="", FGIP="")
    deck["SCHEDULE"].popitem()
    stem = flow(deck.then("TSTEP", "40*10 /").write(tmp_path), tmp_path / "flow")
    theirs = ESmry(f"{stem}.SMSPEC")
    rows = simulate(tmp_path, deck.text(), words=["--reference"])
    for ours, vector in ("oil_produced_m3", "FOPT"), ("gas_produced_m3", "FGPT"), (
            "gas_in_place_m3", "FGIP"):
        assert rows[ours][-1] == pytest.approx(theirs[vector][-1], rel=0.01)


def tank(control, reports="10*10"):
    deck = live(box_deck((5, 1, 1), (100, 100, 10), compressibility=1e-4))
    deck.then("WELSPECS", records("P G 5 1 1* OIL"))
    deck.then("COMPDAT", records("P 5 1 1 1 OPEN 2* 0.2"))
    return deck.then("WCONPROD", records(f"P OPEN {control}")).then("TSTEP", f"{reports} /")


@METHODS
def test_gas_is_limited_reported_and_exported(tmp_path, method):
    rows = simulate(tmp_path, tank("GRAT 2* 600 2* 50").text(), words=method)
    assert rows["oil_rate_m3_s"][1:] * DAY == pytest.approx(10, rel=1e-3)
    assert rows["well_P_gas_rate_m3_s"][1:] * DAY == pytest.approx(600, rel=1e-3)
    assert rows["gas_produced_m3"] + rows["gas_in_place_m3"] == pytest.approx(
        60 * rows["oil_in_place_m3"][0], rel=1e-5)
    run("sf-export", tmp_path / "out", "-o", tmp_path / "OUT")
    vectors = ESmry(str(tmp_path / "OUT.SMSPEC"))
    assert [vectors[name][-1] for name in ("FGPR", "WGPT:P", "FGOR", "WGOR:P")] == pytest.approx(
        [600, 60000, 60, 60], rel=1e-3)


def test_field_units_count_gas_in_thousands_of_cubic_feet(tmp_path):
    deck = tank("GRAT 2* 6 2* 50", "10 /").add("RUNSPEC", METRIC=None, FIELD="")
    rows = simulate(tmp_path, deck.text(), words=["--reference"])
    assert rows["gas_rate_m3_s"][1] * DAY == pytest.approx(6000 * 0.3048 ** 3, rel=1e-3)
    run("sf-export", tmp_path / "out", "-o", tmp_path / "OUT")
    vectors = ESmry(str(tmp_path / "OUT.SMSPEC"))
    assert (vectors["FGPR"][-1], vectors["FGOR"][-1]) == pytest.approx((6, 60), rel=1e-3)


def test_dead_oil_has_no_gas_to_report_or_limit(tmp_path):
    deck = add_flood(box_deck(), [(1, 1, 1)], [(4, 3, 2)], 10, "10")
    assert not [name for name in simulate(tmp_path, deck.text()) if "gas" in name]
    deck.then("WCONPROD", records("P OPEN GRAT 2* 5"))
    assert "the oil has none" in refusal(tmp_path, deck)


@pytest.mark.parametrize("words", [
    [], ["--reference"], ["--every", "4"], pytest.param(["--keep"], marks=LONG),
    pytest.param(["--reference", "TPFA=./swapped"], marks=LONG)])
def test_a_run_stops_where_its_gas_comes_free(tmp_path, words):
    script(tmp_path / "swapped", 'exec sf-tpfa "$@"')
    command = "sf-run", tank("ORAT 40 4* 20").write(tmp_path), "-o", "out", *words
    message = run(*command, cwd=tmp_path, status=1).stderr.splitlines()[-1]
    rows, last = read_summary(tmp_path / "out"), load(states(tmp_path / "out")[-1])
    assert rows["free_gas_share"][-2] <= 0.02 < rows["free_gas_share"][-1]
    assert last.time == rows["time_s"][-1] < 100 * DAY
    oil = (last.capacity[1] * (1 - last.saturation)).values
    loss = np.maximum(1 - last.pressure.values / (120 * BAR), 0)
    assert rows["free_gas_share"][-1] == pytest.approx((oil * loss).sum() / oil.sum(), rel=1e-3)
    assert f"at {float(last.time) / DAY:g} days (2020-" in message and "cell 5 1 1" in message
    before = contents(tmp_path / "out")
    assert run(*command, cwd=tmp_path, status=1).stderr.splitlines() == [message]
    assert contents(tmp_path / "out") == before


def test_a_series_stops_by_itself_unless_the_free_gas_is_left_out(tmp_path):
    for status, options in (1, []), (0, ["--without-gas"]):
        state = imported(tmp_path, tank("ORAT 40 4* 20"), *options)
        done = run("sf-tpfa", state, "--series", 1, "-o", tmp_path, status=status)
        assert ("would be free" in done.stderr) == status
