"""WELPI, by hand and against OPM Flow."""

import numpy as np
import pytest
from decks import BAR, DAY, add_flood, box_deck, flow, needs_flow, records
from helpers import load, run
from opm.io.ecl import ESmry
from runs import METHODS, contents, simulate, states


def flood(*keywords, compressibility=1e-4, connate=0.2):
    """Each of `keywords` is a name and its record, or a number of days to run."""
    deck = box_deck((6, 1, 2), (50, 50, 5), compressibility=compressibility)
    deck.add("RUNSPEC", NOGRAV="").add("PROPS", PVCDO=f"200 1.25 {compressibility} 2 0 /")
    deck.add("SOLUTION", EQUIL=None, SWAT=f"12*{connate} /", PRESSURE="12*200 /")
    add_flood(deck, [(1, 1, 1), (1, 1, 2)], [(6, 1, 1), (6, 1, 2)], 40, "")
    deck["SCHEDULE"].popitem()
    for keyword in keywords:
        name, _, record = str(keyword).partition(" ")
        deck.then(*((name, records(record)) if record else ("TSTEP", f"{name} /")))
    return deck


def index_of_producer(state):
    """Of the liquid at the reference pressure, in m3/day/bar, for each completion."""
    drawdown = state.pressure.values[:, 0, 5] - state.well_pressure.values[1]
    return -state.completion_rate.values[2:] / drawdown * DAY * BAR


def scales(state):
    """The time in days, the completion and the new scale, for each scaling so far."""
    events = np.column_stack([state.event_time / DAY, state.event_completion, state.event_value])
    return events[state.event_cause.values == 12]


@METHODS
def test_the_index_holds_until_compdat_restates_a_connection(tmp_path, method):
    deck = flood(1, "WELPI P 8", 1, "WPIMULT P 2", 1, "COMPDAT P 2* 2 2 OPEN 2* 0.2", 1,
                 "WELPI P 4", 1, compressibility=0)
    simulate(tmp_path, deck.text(), words=method)
    plain, *later = (index_of_producer(load(path)) / 1.25 for path in states(tmp_path / "out")[1:])
    mixed = np.array([8, plain[1]])
    assert np.array(later) == pytest.approx(
        np.array([[4, 4], [8, 8], mixed, 4 * mixed / mixed.sum()]), rel=1e-5)


@pytest.mark.parametrize("keywords, mobility", [
    (["WELPI P 8"], 0.25 / 2 / 1.25), (["WELSPECS P G 6 1 1* WATER", "WELPI P 8"], 0.15 / 0.5),
    (["WELSPECS P G 6 1 1* LIQ", "WELPI P 8"], 0.25 / 2 / 1.25 + 0.15 / 0.5),
    (["WELPI I 8"], 0.25 / 2 + 0.15 / 0.5),
    (["WEFAC P 0.5", "WELPI P 8"], 0.1), (["WELOPEN P SHUT 0 0 1", "WELPI P 8"], 0.05),
    (["WELSPECS P G 6 1 1* OIL 300", "COMPDAT P 6 1 1 2 OPEN 2* 0.2", "WELPI P 8"], None)])
def test_the_scale_follows_from_the_preferred_phase(tmp_path, keywords, mobility):
    simulate(tmp_path, flood(*keywords, 1, connate=0.5).text(), words=["--reference"])
    radius = 0.28 * 50 * np.sqrt(2 ** 0.5 + 2 ** -0.5) / (2 ** 0.25 + 2 ** -0.25)
    mobility = mobility or 0.1 * np.log(radius / 0.1) / np.log(300 / 0.1)
    factor = 0.00852702 * 2 * np.pi * np.sqrt(5000) * 5 / np.log(radius / 0.1)
    found = scales(load(states(tmp_path / "out")[-1]))
    assert found[:, 2] == pytest.approx(2 * [8 / (2 * factor * mobility)], rel=1e-4)


SCHEDULE = "5*40", "WELPI P 1", "WELPI I 2", "3*40", "COMPDAT P 6 1 1 1 OPEN 2* 0.2", "2*40"


@METHODS
@pytest.mark.unsanitized
def test_a_scaling_survives_a_stop(tmp_path, method):
    path = flood(*SCHEDULE).write(tmp_path)
    run("sf-run", path, "-o", tmp_path / "whole", *method)
    whole = contents(tmp_path / "whole")
    for last in 8, 5:
        for state in states(tmp_path / "whole")[last + 1:]:
            state.unlink()
        run("sf-run", path, "-o", tmp_path / "whole", *method)
        assert contents(tmp_path / "whole") == whole
    found = scales(load(states(tmp_path / "whole")[-1]))
    assert found[:, :2].tolist() == [[200, i] for i in range(4)]


@pytest.mark.unsanitized
def test_separate_stages_and_two_ranks_scale_alike(tmp_path):
    whole, kept, shared = (simulate(tmp_path, flood(*SCHEDULE).text(), words=words)
                           for words in ([], ["--keep"], ["-n", "2"]))
    for name in "oil_produced_m3", "well_I_pressure_pa":
        assert kept[name][1:].tolist() == whole[name][1:].tolist()
        assert shared[name][1:] == pytest.approx(whole[name][1:], rel=1e-3)


@pytest.mark.long
@pytest.mark.unsanitized
@needs_flow
def test_wells_are_scaled_as_in_flow(tmp_path):
    deck = flood(*SCHEDULE).add("SUMMARY", CTFAC=records("I 1 1 1", "P 6 1 1", "P 6 1 2"))
    theirs = ESmry(f"{flow(deck.write(tmp_path), tmp_path / 'flow')}.SMSPEC")
    rows = simulate(tmp_path, deck.text(), words=["--reference"])
    assert rows["well_I_pressure_pa"][1:] / BAR == pytest.approx(theirs["WBHP:I", True], rel=0.01)
    factors = [theirs[f"CTFAC:{name}", True] for name in ("I:1,1,1", "P:6,1,2")]
    assert scales(load(states(tmp_path / "out")[-1]))[[0, 3], 2] == pytest.approx(
        [factor[-1] / factor[0] for factor in factors], rel=0.01)


@pytest.mark.parametrize("keywords, cause", [
    (["WELPI P 0"], "must be positive"), (["WELPI Q 1"], "no well Q"),
    (["WELPI P 1", "WPIMULT P 2"], "after WELPI at one date"),
    (["WELOPEN P SHUT 0 0 0", "WELPI P 1"], "no open connection"),
    (["WELSPECS P G 6 1 1* WATER", "WELPI P 1"], "well P cannot get its productivity index")])
def test_an_index_that_cannot_be_had_is_told_its_cause(tmp_path, keywords, cause):
    path = flood(*keywords, 1).write(tmp_path)
    assert cause in run("sf-run", path, "-o", tmp_path / "out", status=1).stderr
