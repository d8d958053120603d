"""AQUNUM and AQUCON, by hand and against OPM Flow."""

import numpy as np
import pytest
from decks import BAR, GRAVITY, MILLIDARCY, box_deck, flow, needs_flow, records, state_of
from helpers import run
from opm.io.ecl import ESmry
from results import grid_differences
from runs import METHODS, saturations, simulate, states

CHAIN = "1 1 1 1 2e4 500 0.3 200 2020", "1 1 2 1 5e4 2000 1* 50 2060"


def field(*faces, chain=CHAIN, throw=None):
    """The first two columns are inactive, and the contact lies in the last layer."""
    deck = box_deck((8, 3, 3), (50, 40, 5), throw, 1e-4).add("RUNSPEC", AQUDIMS="5 50 /")
    deck.add("GRID", ACTNUM=np.broadcast_to(np.arange(8) >= 2, (3, 3, 8)), AQUNUM=records(*chain),
             AQUCON=records(*faces or ["1 3 3 1 3 3 3 I-"]))
    return deck.add("SOLUTION", EQUIL="2000 200 2010 0 4* 0 /")


def produced(deck):
    deck.then("WELSPECS", records("P G 8 2 1* OIL"))
    deck.then("COMPDAT", records("P 8 2 1 1 OPEN 2* 0.2"))
    return deck.then("WCONPROD", records("P OPEN LRAT 3* 60 1* 50")).then("TSTEP", "20*30 /")


def joints(state):
    """In mD m, by the cells' numbers."""
    return dict(zip(map(tuple, state.connection_cell.values.tolist()),
                    state.connection_transmissibility.values / MILLIDARCY))


def in_series(*halves):
    return 1 / sum(1 / half for half in halves)


def test_volumes_connections_and_pressures_by_hand(tmp_path):
    state = state_of(tmp_path, field("1 3 4 1 2 3 3 I- 0.5", "1 8 8 3 3 3 3 K+ 1* 1"))
    assert state.pore_volume.values[0, :2, 0] == pytest.approx([3e6, 2.5e7])
    head, side = 2 * 200 * 2e4 / 500, 2 * 100 * 200 / 50
    assert joints(state) == pytest.approx({
        (0, 50): 0.5 * in_series(head, side), (0, 58): 0.5 * in_series(head, side),
        (0, 71): in_series(2 * 200 * 2000 / 500, 2 * 10 * 2000 / 5)})
    assert state.transmissibility_y.values[0, 1, 0] / MILLIDARCY == pytest.approx(
        in_series(head, 2 * 50 * 5e4 / 2000))
    assert (state.saturation.values[0, :2, 0] == 1).all()
    assert state.pressure.values[0, :2, 0] == pytest.approx(
        200 * BAR + GRAVITY * (800 * 10 + 1000 * np.array([10, 50])), abs=100)


def test_an_aquifer_cell_leaves_its_neighbours_and_may_have_a_pressure(tmp_path):
    deck = field("1 5 5 2 2 3 3 I+ 2* YES", chain=["1 3 1 1 2e4 500 0.3 200 1* 250"])
    state = state_of(tmp_path, deck.add("GRID", MINPV="100 /").add("EDIT", MULTPV="72*2 /"))
    assert list(joints(state)) == [(2, 60)] and state.transmissibility_x.values[0, 0, 3] == 0
    assert state.pressure.values[0, 0, 2] == 250 * BAR
    assert state.pore_volume.values[0, 0, 2] == pytest.approx(3e6)


@pytest.mark.parametrize("kind, factor", [("ALL", 0.1), ("NOAQUNNC", 1)])
def test_multregt_reaches_an_aquifer_unless_told_not_to(tmp_path, kind, factor):
    deck = field().add("GRID", MULTNUM="24*1 48*2 /", MULTREGT=records(f"1 2 0.1 XYZ {kind} M"))
    assert joints(state_of(tmp_path, deck))[0, 50] == pytest.approx(factor * in_series(16000, 800))


@pytest.mark.parametrize("deck, cause", [
    (field("2 3 3 1 3 3 3 I-"), "AQUCON: there is no aquifer 2"),
    (field("1 3 3 1 3 3 3 W"), "no face 'W'"), (field("1 5 5 1 3 3 3 I-"), "joined to no cell"),
    (field(chain=["1 9 1 1 1 1 0.3 1"]), "no cell of the grid"), (field(chain=2 * CHAIN), "again"),
    (field(chain=["1 1 1 1 0 1 0.3 1"]), "item 5"), (field().add("RUNSPEC", NONNC=""), "NONNC"),
    (produced(field(chain=["1 8 2 1 1 1 0.3 1"])), "well P")])
def test_a_faulty_aquifer_is_told_its_cause(tmp_path, deck, cause):
    assert cause in run("sf-import", deck.write(tmp_path), "-o", tmp_path / "a.nc", status=1).stderr


@METHODS
def test_a_field_with_an_aquifer_stays_at_rest(tmp_path, method):
    rows = simulate(tmp_path, field().then("TSTEP", "2*300 /").text(), words=method)
    found = saturations(tmp_path / "out")
    assert abs(found - found[0]).max() < 1e-5 and np.ptp(rows["mean_pressure_pa"]) < 100


@needs_flow
def test_an_aquifer_drives_a_field_as_in_flow(tmp_path):
    deck = produced(field(throw=0))
    stem = flow(deck.write(tmp_path), tmp_path / "flow")
    theirs = ESmry(f"{stem}.SMSPEC")
    for words, tolerance in (["--reference"], 0.005), ([], 0.05):
        rows = simulate(tmp_path, deck.text(), words=words)
        assert rows["oil_produced_m3"][-1] == pytest.approx(theirs["FOPT"][-1], rel=tolerance)
        assert rows["mean_pressure_pa"][1:] / BAR == pytest.approx(theirs["FPR", True], abs=1)
    run("sf-export", states(tmp_path / "out")[0], "-o", tmp_path / "OUT")
    assert np.hstack(grid_differences(tmp_path / "OUT", stem)).max() < 1e-6
