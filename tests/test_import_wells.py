"""sf-import: wells, their history, aquifers and the clock."""

from datetime import datetime, timezone

import numpy as np
import pytest
from decks import (BAR, DAY, GRAVITY, MILLIDARCY, TRANSMISSIBILITY, add_flood, box_deck, records,
                   state_of)
from helpers import run

SHUT, RATE, PRESSURE, LIMITED = range(4)
NONE = 1e30


def well(*connections, crossflow="YES"):
    deck = box_deck().then("WELSPECS", records(f"W G 1 1 1* OIL 3* {crossflow}"))
    return deck.then("COMPDAT", records(*(connections or ["W 1 1 1 1 OPEN 1* 10 0.2"])))


def flood():
    return add_flood(box_deck(), [(1, 1, 1)], [(4, 3, 2)], 10)


def peaceman(k, h, length, skin=0):
    """Of a bore of 0.1 m, with the permeabilities in mD and the cell's sizes across it."""
    ratio = (k[1] / k[0]) ** 0.25
    radius = 0.28 * np.hypot(ratio * h[0], h[1] / ratio) / (ratio + 1 / ratio)
    return 2 * np.pi * np.sqrt(k[0] * k[1]) * length / (np.log(radius / 0.1) + skin)


def daily(rates):
    return np.where(rates.values < NONE, rates.values * DAY, NONE)


def test_completions_are_ordered_along_the_track_and_have_peacemans_factors(tmp_path):
    deck = well("W 2 1 2 2 OPEN 2* 0.2 3* X", "W 1 1 1 1 OPEN 2* 0.2 1* 2")
    deck.then("WCONPROD", records("W OPEN BHP 5* 90")).then("TSTEP", "1 /")
    state = state_of(tmp_path, deck)
    assert state.completion_cell.values.tolist() == [[0, 0, 0], [1, 0, 1]]
    assert state.completion_length.values.tolist() == [[0, 0, 5], [10, 0, 0]]
    assert state.workover_factor.values / MILLIDARCY == pytest.approx(
        [peaceman((100, 50), (10, 20), 5, skin=2), peaceman((50, 10), (20, 5), 10)], rel=1e-6)
    assert (state.control_mode.item(), state.control_pressure.item()) == (PRESSURE, 90 * BAR)


def test_compord_keeps_the_order_of_input_at_one_depth(tmp_path):
    deck = well(*(f"W {i} 1 {k} {k} OPEN 2* 0.2" for i, k in ((1, 2), (3, 1), (2, 1))))
    state = state_of(tmp_path, deck.then("COMPORD", records("W DEPTH")).then("TSTEP", "1 /"))
    assert state.completion_cell.values[:, 0].tolist() == [2, 1, 0]


@pytest.mark.parametrize("place, factor", [("", 30), ("1 1 1", 60), ("0 0 0", 60)])
def test_wpimult_twice_at_one_date(tmp_path, place, factor):
    deck = well().then("WPIMULT", records(f"W 2 {place}", f"W 3 {place}")).then("TSTEP", "1 /")
    assert state_of(tmp_path, deck).workover_factor / TRANSMISSIBILITY == pytest.approx(factor)


def test_a_gas_limit_never_binds(tmp_path):
    limited = flood().then("WELTARG", records("P GRAT 5")).then("WTMULT", records("P GRAT 2"))
    assert "control_gas_limit" not in state_of(tmp_path, limited.then("TSTEP", "1 /"))


def test_workovers_follow_the_schedule(tmp_path):
    deck = well().then("WCONPROD", records("W OPEN ORAT 100 4* 90")).then("TSTEP", "10 /")
    for keyword, record in (("WPIMULT", "W 2"), ("COMPDAT", "W 1 1 2 2 OPEN 1* 7 0.2"),
                            ("WELOPEN", "W SHUT 1 1 1"), ("WEFAC", "W 0.5"),
                            ("WELTARG", "W ORAT 60"), ("WELOPEN", "W STOP"), ("WELOPEN", "W SHUT")):
        deck.then(keyword, records(record)).then("TSTEP", "10 /")
    state = state_of(tmp_path, deck)
    assert np.column_stack([state.workover_time / DAY, state.workover_completion,
                            state.workover_factor / TRANSMISSIBILITY]) == pytest.approx(
        np.array([[0, 0, 10], [10, 0, 20], [20, 1, 7], [30, 0, 0], [40, 1, 3.5]]))
    assert (state.control_time / DAY).values.tolist() == list(range(0, 80, 10))
    assert state.control_mode.values.tolist() == [LIMITED] * 6 + [RATE, SHUT]
    assert daily(state.control_limit)[:6, 1] == pytest.approx([100, 100, 100, 100, 50, 30])
    assert state.control_rate[6] == 0


@pytest.mark.parametrize("keyword, record, limits, voidage, bar", [
    ("WCONPROD", "W OPEN LRAT 1 2 1* 4 5 90", [2, 1, 4, 5], [0, 0], 90),
    ("WCONHIST", "W OPEN ORAT 30 20", [NONE, 30, NONE, NONE], [0, 0], 1.01325),
    ("WCONHIST", "W OPEN LRAT 30 20", [NONE, NONE, 50, NONE], [0, 0], 1.01325),
    ("WCONHIST", "W OPEN RESV 30 20", [NONE, NONE, NONE, 0], [20, 30], 1.01325),
    ("WCONINJE", "W WATER OPEN RESV 1* 8 300", [NONE, NONE, NONE, 8], [0, 0], 300)])
def test_a_control_has_all_its_limits(tmp_path, keyword, record, limits, voidage, bar):
    state = state_of(tmp_path, well().then(keyword, records(record)).then("TSTEP", "1 /"))
    assert daily(state.control_limit)[0] == pytest.approx(limits)
    assert daily(state.control_voidage)[0] == pytest.approx(voidage)
    assert state.control_pressure.item() == pytest.approx(bar * BAR)


def test_a_producer_becomes_an_injector_of_surface_water(tmp_path):
    deck = well(crossflow="NO").add("PROPS", PVTW="200 1.25 0 0.5 0 /")
    deck.then("WCONPROD", records("W OPEN BHP 5* 90")).then("TSTEP", "1 /")
    deck.then("WCONINJH", records("W WATER OPEN 80")).then("TSTEP", "1 /")
    state = state_of(tmp_path, deck)
    assert state.control_injects.values.tolist() == [0, 1] and state.control_one_way.all()
    assert daily(state.control_rate)[1] == pytest.approx(100)


def follow(deck, *steps):
    """A day passes after each keyword, which has one record."""
    for keyword, record in steps:
        deck.then(keyword, records(record)).then("TSTEP", "1 /")
    return deck


def test_whistctl_changes_later_histories_and_no_injector(tmp_path):
    deck = follow(flood(), ("WCONINJH", "I WATER OPEN 100 7* RESV"))
    for mode in ("LRAT", "NONE"):
        follow(deck.then("WHISTCTL", f"{mode} /"), ("WCONHIST", "P OPEN ORAT 30 20"))
    state = state_of(tmp_path, deck)
    assert state.control_well.values.tolist() == [0, 1, 0, 1, 1]
    assert state.control_injects.values.tolist() == [1, 0, 1, 0, 0]
    assert daily(state.control_rate)[2] == pytest.approx(100)
    assert daily(state.control_limit)[3:, 1:3] == pytest.approx(np.array([[NONE, 50], [30, NONE]]))


@pytest.mark.parametrize("steps, modes", [
    ([("WCONPROD", "W SHUT BHP 5* 90"), ("WELOPEN", "W OPEN")], [SHUT, PRESSURE]),
    ([("WCONPROD", "W SHUT RESV 4* 0 90"), ("WELOPEN", "W OPEN"), ("WELTARG", "W RESV 5")],
     [SHUT, LIMITED]),
    ([("WCONINJE", "W WATER OPEN RATE 0"), ("WELTARG", "W WRAT 5")], [SHUT, LIMITED]),
    ([("WELOPEN", "W OPEN")], [SHUT])])
def test_a_well_without_cross_flow_opens_once_it_has_a_target(tmp_path, steps, modes):
    state = state_of(tmp_path, follow(well(crossflow="NO"), *steps))
    assert state.control_mode.values.tolist() == modes
    assert state.control_time[-1] == (len(steps) - 1) * DAY


def test_negative_places_in_welopen_are_defaults(tmp_path):
    deck = follow(well("W 1 1 1 2 OPEN 1* 10 0.2"), ("WCONPROD", "W SHUT BHP 5* 90"),
                  ("WELOPEN", "W OPEN 5*-1"), ("WELOPEN", "W SHUT -1 -1 2"))
    state = state_of(tmp_path, deck)
    assert state.control_mode.values.tolist() == [SHUT, PRESSURE, PRESSURE]
    assert state.workover_completion.values.tolist() == [0, 1, 1]
    assert state.workover_factor.values / TRANSMISSIBILITY == pytest.approx([10, 10, 0])


@pytest.mark.parametrize("rock, depth", [({"PERMX": "0 23*100 /"}, 2002.5),
                                         ({"PORO": "0.001 23*0.2 /", "MINPV": "10 /"}, 2007.5)])
def test_a_well_passes_a_cell_that_is_tight_or_too_small(tmp_path, rock, depth):
    deck = well("W 1 1 1 2 OPEN 2* 0.2").add("GRID", **rock)
    state = state_of(tmp_path, follow(deck, ("WCONPROD", "W OPEN BHP 5* 90")))
    assert state.workover_factor.item() / MILLIDARCY == pytest.approx(
        peaceman((100, 50), (10, 20), 5))
    assert state.well_depth.item() == depth


def test_a_well_may_belong_to_the_field_itself(tmp_path):
    deck = follow(flood(), ("WELSPECS", "N FIELD 2 2 1* OIL"))
    assert state_of(tmp_path, deck).well_depth.size == 3


def test_a_later_welspecs_bans_and_allows_cross_flow(tmp_path):
    deck = follow(well(), ("WCONPROD", "W OPEN BHP 5* 90"), ("WELSPECS", "W G 1 1 1* OIL 3* NO"),
                  ("WELSPECS", "W H 1 1 1* OIL"), ("WELSPECS", "W G 1 1 1* OIL 3* YES"))
    state = state_of(tmp_path, deck)
    assert state.control_one_way.values.tolist() == [0, 1, 1, 0]
    assert state.control_time[3] == 3 * state.control_time[1]


@pytest.mark.parametrize("step", [
    ("WCONHIST", "W OPEN ORAT 0 0 0"), ("WCONHIST", "W OPEN WRAT 9 0"),
    ("WCONPROD", "W OPEN ORAT 0")])
def test_a_target_of_zero_draws_none_of_the_other_phase(tmp_path, step):
    state = state_of(tmp_path, follow(well(), step))
    assert (state.control_mode.item(), state.control_rate.item()) == (RATE, 0)


@pytest.mark.parametrize("first", [
    ("WCONPROD", "W OPEN BHP"), ("WCONHIST", "W OPEN RESV 5 6"),
    ("WCONINJE", "W WATER OPEN BHP"), ("WCONINJH", "W WATER OPEN 5")])
def test_weltarg_adds_limits_in_the_decks_units(tmp_path, first):
    deck = follow(well().add("RUNSPEC", METRIC=None, FIELD=""), first, ("WELTARG", "W RESV 100"),
                  ("WELTARG", "W BHP 50"), ("WTMULT", "W BHP 2"))
    state = state_of(tmp_path, deck)
    assert daily(state.control_limit)[-1, 3] == pytest.approx(15.8987295)
    assert state.control_pressure[-1] == pytest.approx(6.8947573 * BAR)
    assert not state.control_voidage[-1].any()


def test_a_history_keeps_the_pressure_limit_of_weltarg_until_a_forecast(tmp_path):
    history = "WCONHIST", "W OPEN ORAT 5"
    deck = follow(well(), history, ("WELTARG", "W BHP 50"), ("WCONHIST", "W OPEN ORAT 6"),
                  ("WCONPROD", "W OPEN ORAT 7 4* 80"), history)
    assert state_of(tmp_path, deck).control_pressure.values / BAR == pytest.approx(
        [1.01325, 50, 50, 80, 1.01325])


def test_a_reference_depth_holds_until_a_negative_one_resets_it(tmp_path):
    deck = follow(well(), ("WCONPROD", "W OPEN BHP 5* 90"),
                  *[("WELSPECS", f"W G 1 1 {depth} OIL") for depth in (1900, "1*", 1950, -1)])
    assert state_of(tmp_path, deck).control_depth.values.tolist() == [2002.5, 1900, 1950, 2002.5]


@pytest.mark.parametrize("edit, shut", [("'*A' DEL P", [0]), ("'*B' MOV I", [1]),
                                        ("'*A' NEW 'P*'", [1])])
def test_lists_lose_wells(tmp_path, edit, shut):
    deck = flood().then("WLIST", records("'*A' NEW I P", "'*B' NEW", edit))
    state = state_of(tmp_path, follow(deck, ("WELOPEN", "'*A' SHUT")))
    assert state.control_well[state.control_mode == SHUT].values.tolist() == shut


def test_add_starts_a_list_and_then_extends_it(tmp_path):
    deck = follow(flood(), ("WLIST", "'*L' ADD P"), ("WLIST", "'*L' ADD I"),
                  ("WELOPEN", "'*L' SHUT"))
    assert state_of(tmp_path, deck).control_mode.values.tolist()[2:] == [SHUT, SHUT]


def test_what_comes_later_changes_nothing_before(tmp_path):
    deck = flood()
    short = state_of(tmp_path, deck)
    follow(deck.then("WHISTCTL", "LRAT /"), ("WELSPECS", "P G 1 1 2001 OIL 3* NO"),
           ("WELSPECS", "N G 2 2 1* OIL"), ("COMPDAT", "N 2 2 1 2 OPEN 2* 0.3"), ("WEFAC", "P 0.5"),
           ("WPIMULT", "I 2"), ("WCONHIST", "I OPEN ORAT 5"), ("WCONPROD", "N OPEN BHP 5* 90"))
    long = state_of(tmp_path, deck)
    start = long.isel({name: slice(size) for name, size in short.sizes.items()})
    assert {name for name in short if not short[name].equals(start[name])} == {
        "end_time", "longest_step"}
    assert (long.control_time[short.control_time.size:] >= short.end_time).all()


def aquifer(keyword, record):
    deck = box_deck().add("RUNSPEC", AQUDIMS="0 0 1 36 1 100 /")
    return deck.add("SOLUTION", **{keyword: records(record)},
                    AQUANCON=records("1 1 1 1 3 1 2 I-")).then("TSTEP", "1 /")


def test_fetkovichs_aquifer_is_a_well_with_storage(tmp_path):
    state = state_of(tmp_path, aquifer("AQUFETP", "1 2000 210 1e6 1e-4 50 1"))
    assert (state.aquifer_kind.item(), state.aquifer_pressure.item()) == (1, 210 * BAR)
    assert state.aquifer_storage.item() * BAR == pytest.approx(100)
    assert state.aquifer_time.item() == pytest.approx(2 * DAY)
    assert state.workover_factor.values == pytest.approx(np.full(6, 1 / 6))


def test_carter_and_tracys_aquifer_starts_at_rest_with_its_cells(tmp_path):
    state = state_of(tmp_path, aquifer("AQUCT", "1 2005 1* 100 0.2 1e-4 500 10 90 1"))
    store = 0.2 * 1e-4 / BAR * 500 ** 2
    assert state.aquifer_storage.item() == pytest.approx(np.pi / 2 * 10 * store)
    assert state.aquifer_time.item() == pytest.approx(0.5e-3 * store / (100 * MILLIDARCY))
    assert state.aquifer_pressure.item() == pytest.approx(200 * BAR + 800 * GRAVITY * 5)


def test_an_aquifer_takes_defaults_and_borders_on_cells_that_minpv_removes(tmp_path):
    deck = aquifer("AQUFETP", "1 2000 -1 1e5 1e-4 5 1")
    deck.add("GRID", PORO="0.001 23*0.2 /", MINPV="10 /")
    state = state_of(tmp_path, deck.add("SOLUTION", AQUANCON=records("1 2 2 4* I-")))
    assert state.completion_cell.values.tolist() == [[1, 0, 0]]
    assert state.control_pressure.item() == pytest.approx(200 * BAR - 200 * GRAVITY * 2.5)


def test_the_reports_are_the_decks(tmp_path):
    state = state_of(tmp_path, flood().then("DATES", records("1 JAN 2022")))
    assert (state.report_date / DAY).values.tolist() == [100, 200, 300, 400, 731]
    assert state.end_time == state.longest_step == 731 * DAY
    assert state.start_date == datetime(2020, 1, 1, tzinfo=timezone.utc).timestamp()
    assert state.pressure_method == "tpfa"


def test_a_step_keeps_its_parts_of_a_second(tmp_path):
    deck = well().add("RUNSPEC", METRIC=None, LAB="").then("TSTEP", "0.0005 2*0.0001 /")
    state = state_of(tmp_path, follow(deck, ("WCONPROD", "W OPEN BHP 5* 90")))
    assert state.report_date.values == pytest.approx([1.8, 2.16, 2.52, 3602.52], rel=1e-12)
    assert state.control_time[-1] == state.report_date[2]


def test_from_starts_with_a_later_reports_wells(tmp_path):
    deck = flood().then("WELTARG", records("I WRAT 25")).then("TSTEP", "30 /")
    state = state_of(tmp_path, deck, "--from", "350 day")
    assert state.end_time == 30 * DAY and (state.control_time == 0).all()
    assert daily(state.control_rate)[0] == pytest.approx(25)
    assert state.start_date == datetime(2021, 2, 4, tzinfo=timezone.utc).timestamp()


def test_set_changes_the_time_and_the_method(tmp_path):
    state = state_of(tmp_path, flood(), "--set=time.end=250 day", "--set=time.step=5 day",
                     "--set=method.pressure=dg")
    assert (state.end_time, state.time_step, state.pressure_method) == (250 * DAY, 5 * DAY, "dg")
    assert "longest_step" not in state


@pytest.mark.parametrize("option, cause", [
    ("--set=grid.refine=2 2 1", "only [time] and [method]"), ("--set=time.end=2 year", "400 days"),
    ("--from=400 day", "leaves nothing")])
def test_options_that_a_deck_cannot_take_are_refused(tmp_path, option, cause):
    path = add_flood(box_deck(throw=2), [(1, 1, 1)], [(4, 3, 2)], 10).write(tmp_path)
    assert cause in run("sf-import", path, option, "-o", tmp_path / "no.nc", status=1).stderr
