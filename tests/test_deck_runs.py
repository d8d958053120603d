"""Runs on faulted grids: rest, balance and bounds, ranks, pipes and going on.

RANDOM_DECKS asks for more random decks.
"""

import os

import numpy as np
import pytest
from decks import add_flood, box_deck, faulted_deck, imported, records
from helpers import STAGES, chain, load, pore_volume, run, stage
from runs import FEW_LINES, METHODS, contents, saturations, script, simulate, states

PHYSICS = {"plain": {}, "all": dict(compressibility=1e-4, capillary=0.5, rock_types=3)}


def in_place(state):
    """Water and oil, m3 at the surface."""
    shares = np.array([state.saturation, 1 - state.saturation])
    if "capacity" in state:
        return (state.capacity.values * shares).sum((1, 2, 3))
    pores = state.pore_volume.values if "pore_volume" in state else pore_volume(state)
    return (pores * shares).sum((1, 2, 3)) / np.array(state.get("volume_factor", 1))


@METHODS
@pytest.mark.parametrize("compressibility", [0, 1e-4])
@pytest.mark.parametrize("capillary", [0, 0.5])
@pytest.mark.unsanitized
def test_a_dipping_faulted_field_stays_at_rest(tmp_path, method, compressibility, capillary):
    deck = faulted_deck(3, None, compressibility, capillary, rock_types=2, wells=False)
    simulate(tmp_path, deck.text(), words=method)
    found = saturations(tmp_path / "out")
    assert len(found) == 5 and np.ptp(found[0]) > 0.7
    assert abs(found - found[0]).max() < 1e-6


def random_deck(seed):
    random = np.random.default_rng([seed, 1])
    compressibility = random.choice([0, 0, 1e-6, 1e-4, 1e-3])
    deck = faulted_deck(seed, None, compressibility, random.choice([0, 0, 0.2, 2]),
                        random.choice([1, 1, 3]), holes=random.choice([0, 0.05, 0.25]))
    change = random.choice(["none", "shut", "oil", "liquid"])
    if change == "shut":
        deck.then("WELOPEN", records("I SHUT"))
    elif change != "none":
        control = "ORAT 20 4*" if change == "oil" else "LRAT 3* 60 1*"
        deck.then("WCONPROD", records(f"P OPEN {control} 120"))
    return deck.then("TSTEP", "100 /"), compressibility


@METHODS
@pytest.mark.parametrize("seed", range(int(os.environ.get("RANDOM_DECKS", 3))))
def test_a_random_deck_ends_balances_and_stays_in_bounds(tmp_path, seed, method):
    deck, compressibility = random_deck(seed)
    simulate(tmp_path, deck.text(), words=method)
    first, *_, last = found = [load(path) for path in states(tmp_path / "out")]
    assert len(found) == 6
    (water, oil), (water_left, oil_left) = in_place(first), in_place(last)
    water += last.water_injected.item()
    assert water_left + last.water_produced.item() == pytest.approx(water, rel=1e-10)
    assert oil_left + last.oil_produced.item() == pytest.approx(oil, rel=1e-9)
    active = first.porosity.values > 0
    # Water that cannot move still shrinks, and the pores grow.
    squeeze = compressibility * max(abs(s.pressure - first.pressure).values[active].max() / 1e5
                                    for s in found) if compressibility else 0
    for state in found:
        saturation = state.saturation.values[active]
        assert saturation.min() >= 0.1 * (1 - squeeze) and saturation.max() <= 1


@pytest.mark.parametrize("physics", PHYSICS)
def test_same_fluxes_give_the_same_lines_across_faults(tmp_path, physics):
    fluxes = chain(imported(tmp_path, faulted_deck(5, (9, 8, 5), **PHYSICS[physics])), *STAGES[:2])
    assert np.count_nonzero(load(fluxes).connection_flux) > 50
    lines = stage("sf-trace", fluxes)
    for ranks in (2, 3, 7):
        other = stage("sf-trace", fluxes, ranks=ranks)
        assert load(other).equals(load(lines))


@pytest.mark.parametrize("physics", PHYSICS)
@pytest.mark.unsanitized
def test_the_pipe_gives_the_bits_of_a_step(tmp_path, physics):
    piped = stepped = imported(tmp_path, faulted_deck(6, **PHYSICS[physics]))
    for _ in range(2):
        piped, stepped = chain(piped, *STAGES, "sf-gravity"), stage("sf-step", stepped)
        assert load(piped)[list(load(stepped))].equals(load(stepped))


@METHODS
@pytest.mark.parametrize("physics", PHYSICS)
@pytest.mark.unsanitized
def test_a_run_goes_on_bit_for_bit(tmp_path, physics, method):
    deck = faulted_deck(7, (5, 4, 3), **PHYSICS[physics])
    words = "sf-run", deck.write(tmp_path), "-o", tmp_path / "out", "--set", FEW_LINES
    run(*words, *method)
    unbroken = contents(tmp_path / "out")
    for path in states(tmp_path / "out")[2:]:
        path.unlink()
    run(*words, *method)
    assert contents(tmp_path / "out") == unbroken


@pytest.mark.unsanitized
def test_a_swapped_stage_changes_nothing(tmp_path):
    deck = faulted_deck(8, (5, 4, 3), **PHYSICS["all"]).text()
    script(tmp_path / "trace", 'touch called; exec sf-trace "$@"')
    simulate(tmp_path, deck, "time.end=0.5 day", name="own")
    simulate(tmp_path, deck, "time.end=0.5 day", words=["TRACE=./trace"])
    assert (tmp_path / "called").exists()
    assert np.array_equal(saturations(tmp_path / "out"), saturations(tmp_path / "own"))


@pytest.mark.unsanitized
def test_the_reference_divides_a_year_in_which_an_oil_rate_draws_ever_more_water(tmp_path):
    """Whole years, each at the rates of its end, would give 58% too much."""
    def water(reports):
        deck = add_flood(box_deck((10, 1, 1), (30, 30, 4), compressibility=2e-4), [(1, 1, 1)],
                         [(10, 1, 1)], 60, reports)
        deck["SCHEDULE"].update({"WCONINJE 2": records("I WATER OPEN BHP 2* 230"),
                                 "WCONPROD 3": records("P OPEN ORAT 3.2 4* 10")})
        return simulate(tmp_path, deck.text(), words=["--reference"])["water_produced_m3"][-1]

    assert water("4*365") == pytest.approx(water("146*10"), rel=0.25)
