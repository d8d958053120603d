"""Transmissibility multipliers that take effect during a run."""

import numpy as np
import pytest
from decks import BAR, DAY, MILLIDARCY, box_deck, faulted_deck, imported, records, state_of
from helpers import STAGES, chain, load, run, stage
from runs import METHODS, contents, saturations, simulate, states

CONNECTIONS = [f"transmissibility_{axis}" for axis in "xyz"] + ["connection_transmissibility"]


def core():
    """Four cells of water between two wells on pressure, with a fault in the middle."""
    deck = box_deck((4, 1, 1)).add("GRID", FAULTS=records("F 2 2 1 1 1 1 X"))
    deck.add("SOLUTION", EQUIL="2000 200 1000 0 4* 0 /")
    deck.then("WELSPECS", records("I G 1 1 1* WATER", "P G 4 1 1* OIL"))
    deck.then("COMPDAT", records("I 1 1 1 1 OPEN 1* 1e6", "P 4 1 1 1 OPEN 1* 1e6"))
    deck.then("WCONINJE", records("I WATER OPEN BHP 2* 201"))
    deck.then("WCONPROD", records("P OPEN BHP 5* 200")).then("TSTEP", "10 /")
    for factor in (0.5, 0.2, 0):
        deck.then("MULTFLT", records(f"F {factor}")).then("TSTEP", "10 /")
    return deck


@METHODS
def test_a_fault_closes_at_its_dates_whatever_the_reports(tmp_path, method):
    summary = simulate(tmp_path, core().text(), "time.report=25 day", words=method)
    open_face = 100 * MILLIDARCY * 20 * 5 / 10 / 0.5e-3 * BAR
    rates = open_face * np.array([1 / 3, 1 / (2 + 2), 1 / (2 + 10), 0])
    assert np.diff(summary["water_injected_m3"]) == pytest.approx(rates * 10 * DAY, 1e-4, 1e-6)


def changing_field(section="SCHEDULE", cells=(6, 5, 3)):
    nx, ny, nz = cells
    deck = faulted_deck(6, cells, 1e-4, 0.5)
    deck["SCHEDULE"]["TSTEP 4"] = "0.25 /"
    deck.add("GRID", FAULTS=records(f"F 3 3 1 {ny} 1 {nz} X"),
             FLUXNUM=1 + (np.indices(cells[::-1])[1] > 1))
    deck.add(section, **{"MULTFLT": records("F 0.1"), "MULTREGT": records("1 2 0.3"),
                         "BOX": f"1 {nx} 1 {ny} 2 2 /", "MULTZ-": f"{nx * ny}*0.01 /",
                         "MULTX": f"{nx * ny}*2 /", "ENDBOX": ""})
    return deck.then("TSTEP", "2*0.25 /")


def test_they_come_to_those_of_edit(tmp_path):
    wanted = state_of(tmp_path, changing_field("EDIT"))
    later = state_of(tmp_path, changing_field(), "--from", "0.25 day")
    listed = state_of(tmp_path, changing_field())
    assert "multiplier_time" not in later and set(listed.multiplier_axis.values) == {0, 1, 2, 3}
    values = [listed[name].values.copy() for name in CONNECTIONS]
    for axis, number, factor in zip(*(listed[f"multiplier_{name}"].values
                                      for name in ("axis", "connection", "factor"))):
        if axis < 3:
            number = tuple(np.unravel_index(number, listed.porosity.shape) + np.eye(3, dtype=int)[
                2 - axis])
        values[axis][number] *= factor
    for name, applied in zip(CONNECTIONS, values):
        assert applied == pytest.approx(wanted[name].values, rel=1e-12, abs=0)
        assert later[name].values == pytest.approx(wanted[name].values, rel=1e-12, abs=0)


@pytest.mark.unsanitized
def test_the_pipe_and_two_ranks_change_them_at_the_same_step(tmp_path):
    piped = stepped = imported(tmp_path, changing_field())
    for _ in range(2):
        start = stepped
        piped, stepped = chain(piped, *STAGES, "sf-gravity"), stage("sf-step", stepped)
        assert load(piped)[list(load(stepped))].equals(load(stepped))
    shared = load(stage("sf-step", start, ranks=2))
    assert abs(shared.pressure - load(stepped).pressure).max() < 0.01 * BAR


@pytest.mark.unsanitized
def test_a_run_goes_on_bit_for_bit_after_a_change(tmp_path):
    """The grid is large enough for multigrid levels that are kept from step to step."""
    words = "sf-run", changing_field(cells=(20, 20, 5)).write(tmp_path), "-o", tmp_path / "out"
    run(*words)
    unbroken = contents(tmp_path / "out")
    states(tmp_path / "out")[-1].unlink()
    run(*words)
    assert contents(tmp_path / "out") == unbroken


@pytest.mark.unsanitized
def test_keeping_the_stages_changes_nothing(tmp_path):
    for name, words in (("plain", []), ("kept", ["--keep"])):
        simulate(tmp_path, changing_field().text(), words=words, name=name)
    assert np.array_equal(saturations(tmp_path / "kept"), saturations(tmp_path / "plain"))
