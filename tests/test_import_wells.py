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


def test_completions_are_ordered_by_depth_and_have_peacemans_factors(tmp_path):
    deck = well("W 2 1 2 2 OPEN 2* 0.2 3* X", "W 1 1 1 1 OPEN 2* 0.2 1* 2")
    deck.then("WCONPROD", records("W OPEN BHP 5* 90")).then("TSTEP", "1 /")
    state = state_of(tmp_path, deck)
    assert state.completion_cell.values.tolist() == [[0, 0, 0], [1, 0, 1]]
    assert state.completion_length.values.tolist() == [[0, 0, 5], [10, 0, 0]]
    assert state.workover_factor.values / MILLIDARCY == pytest.approx(
        [peaceman((100, 50), (10, 20), 5, skin=2), peaceman((50, 10), (20, 5), 10)], rel=1e-6)
    assert (state.control_mode.item(), state.control_pressure.item()) == (PRESSURE, 90 * BAR)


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


def test_the_reports_are_the_decks(tmp_path):
    state = state_of(tmp_path, flood().then("DATES", records("1 JAN 2022")))
    assert (state.report_date / DAY).values.tolist() == [100, 200, 300, 400, 731]
    assert state.end_time == state.longest_step == 731 * DAY
    assert state.start_date == datetime(2020, 1, 1, tzinfo=timezone.utc).timestamp()
    assert state.pressure_method == "tpfa"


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
    ("--set=method.pressure=dg", "SWIPG"), ("--from=400 day", "leaves nothing")])
def test_options_that_a_deck_cannot_take_are_refused(tmp_path, option, cause):
    path = add_flood(box_deck(throw=2), [(1, 1, 1)], [(4, 3, 2)], 10).write(tmp_path)
    assert cause in run("sf-import", path, option, "-o", tmp_path / "no.nc", status=1).stderr
