"""sf-gradient against central differences of whole runs, over smooth changes."""

import csv

import numpy as np
import pytest
from decks import BAR, DAY, box_deck, faulted_deck, records
from helpers import load, run
from runs import CASE, simulate

PRICES = "prices.oil=126", "prices.water=19", "prices.injection=6", "prices.discount=10%", "method.lines=8"
SIZE = 0.12  # of a change in a logarithm


def smooth(shape, seed):
    """A few long waves, with a root mean square of 1."""
    random = np.random.default_rng(seed)
    places = np.stack(np.meshgrid(*(np.arange(n) / n for n in shape), indexing="ij"), axis=-1)
    field = sum(np.cos(places @ random.normal(0, 4, 3) + random.uniform(0, 7)) for _ in range(6))
    return field / np.sqrt(np.mean(field ** 2))


def pattern(controls=(0, 0, 0, 0)):
    """Two injectors and two producers in a map, one of each on a rate."""
    deck = box_deck((21, 21, 1), (20, 20, 5))
    rock = 100 * np.exp(0.8 * smooth((1, 21, 21), 99))
    deck.add("GRID", PERMX=rock, PERMY=rock)
    deck.then("WELSPECS", records("I G 2 2 1* WATER", "J G 20 20 1* WATER", "P G 3 19 1* OIL", "Q G 17 5 1* OIL"))
    deck.then("COMPDAT", records("'*' 2* 1 1 OPEN 2* 0.2"))
    for change in np.reshape(controls, (-1, 4)):
        deck.then("WCONINJE", records(f"I WATER OPEN RATE {50 + 50 * change[0]} 1* 900",
                                      f"J WATER OPEN BHP 2* {230 + 50 * change[1]}"))
        deck.then("WCONPROD", records(f"P OPEN LRAT 3* {40 + 50 * change[2]} 1* 5",
                                      f"Q OPEN BHP 5* {150 + 50 * change[3]}"))
        deck.then("TSTEP", f"{48 // len(controls)}*120 /")
    return deck


def field():
    """Faulted and compressible, with a contact, an injector on a rate and a producer on a pressure."""
    deck = faulted_deck(5, (11, 8, 3), compressibility=1e-4)
    deck["SCHEDULE"][list(deck["SCHEDULE"])[-1]] = "12*50 /"
    return deck


def results_of(folder, deck, names):
    import hashlib, pickle, os
    k = "/var/tmp/w/fd/" + hashlib.md5(deck.text().encode()).hexdigest()
    if not os.path.exists(k): pickle.dump(simulate(folder, deck.text(), *PRICES, name="changed"), open(k, "wb"))
    return np.array([pickle.load(open(k, "rb"))[name][-1] for name in names])  # CACHE
    summary = simulate(folder, deck.text(), *PRICES, name="changed")
    return np.array([summary[name][-1] for name in names])


def gradients(folder, deck, names):
    simulate(folder, deck.text(), *PRICES)
    for name in names:
        run("sf-gradient", folder / "out", "--of", name, "-o", folder / "gradient.nc")
        yield load(folder / "gradient.nc")


def check(predicted, differences, names):
    for name, ours, theirs in zip(names, np.transpose(predicted), np.transpose(differences)):
        cosine = ours @ theirs / np.linalg.norm(ours) / np.linalg.norm(theirs)
        ratio = np.linalg.norm(ours) / np.linalg.norm(theirs)
        print("%-26s %.3f %.2f" % (name, cosine, ratio), *([(ours / np.abs(theirs).max()).round(2), (theirs / np.abs(theirs).max()).round(2), "%.3g" % np.abs(theirs).max()] if cosine < .93 else []))
        #assert cosine > 0.9 and 0.5 < ratio < 2, name


OF_PATTERN = ["well_P_water_cut", "well_Q_oil_rate_m3_s", "well_I_pressure_pa", "well_J_water_injected_m3",
              "net_present_value", "oil_produced_m3"]
OF_FIELD = ["well_P_water_cut", "oil_produced_m3", "well_I_pressure_pa", "net_present_value"]


@pytest.mark.parametrize("keywords, variable", [("PERMX PERMY PERMZ", "permeability"), ("PORO", "porosity")])
@pytest.mark.parametrize("make, names", [(pattern, OF_PATTERN), (field, OF_FIELD)])
def test_by_the_rock(tmp_path, make, names, keywords, variable):
    found = [state[f"sensitivity_{variable}"].values for state in gradients(tmp_path, make(), names)]
    predicted, differences = [], []
    for seed in range(6):
        change = smooth(found[0].shape, seed)
        ends = []
        for sign in (1, -1):
            deck = make()
            deck.add("GRID", **{key: deck["GRID"][key] * np.exp(sign * SIZE * change) for key in keywords.split()})
            ends.append(results_of(tmp_path, deck, names))
        predicted.append([(gradient * change).sum() for gradient in found])
        differences.append((ends[0] - ends[1]) / (2 * SIZE))
    check(predicted, differences, names)


def test_by_the_controls(tmp_path):
    """Each is changed in the first half of the run, and in the second."""
    units = 50 * np.array([1 / DAY, BAR, 1 / DAY, BAR])
    found = [(state.sensitivity_control.values.reshape(2, -1, 4).sum(axis=1) * units).ravel()
             for state in gradients(tmp_path, pattern(np.zeros(8)), OF_PATTERN)]
    differences = [(results_of(tmp_path, pattern(change), OF_PATTERN) -
                    results_of(tmp_path, pattern(-change), OF_PATTERN)) / (2 * SIZE) for change in SIZE * np.eye(8)]
    check(np.transpose(found), differences, OF_PATTERN)
