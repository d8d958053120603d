"""sf-gradient against central differences of whole runs, over smooth changes."""

import csv

import numpy as np
import pytest
from decks import BAR, DAY, add_flood, box_deck, faulted_deck, records
from helpers import load, run
from runs import CASE, FEW_LINES, simulate

PRICES = ("prices.oil=126", "prices.water=19", "prices.injection=6", "prices.discount=10%")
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
    deck.then(
        "WELSPECS",
        records("I G 2 2 1* WATER", "J G 20 20 1* WATER", "P G 3 19 1* OIL", "Q G 17 5 1* OIL"))
    deck.then("COMPDAT", records("'*' 2* 1 1 OPEN 2* 0.2"))
    for change in np.reshape(controls, (-1, 4)):
        deck.then("WCONINJE", records(f"I WATER OPEN RATE {50 + 50 * change[0]} 1* 900",
                                      f"J WATER OPEN BHP 2* {230 + 50 * change[1]}"))
        deck.then("WCONPROD", records(f"P OPEN LRAT 3* {40 + 50 * change[2]} 1* 5",
                                      f"Q OPEN BHP 5* {150 + 50 * change[3]}"))
        deck.then("TSTEP", f"{48 // len(controls)}*120 /")
    return deck


def field():
    """Faulted and compressible, with a contact, an injector on rate and a producer on pressure."""
    deck = faulted_deck(5, (11, 8, 3), compressibility=1e-4)
    deck["SCHEDULE"][list(deck["SCHEDULE"])[-1]] = "12*50 /"
    return deck


def results_of(folder, deck, names):
    summary = simulate(folder, deck.text(), *PRICES, name="changed")
    return np.array([summary[name][-1] for name in names])


def gradients(folder, deck, names):
    simulate(folder, deck.text(), *PRICES)
    for name in names:
        run("sf-gradient", folder / "out", "--of", name, "-o", folder / "gradient.nc")
        yield load(folder / "gradient.nc")


def check(predicted, differences):
    """Each has a row for each change, and a column for each result."""
    sizes = np.linalg.norm(predicted, axis=0), np.linalg.norm(differences, axis=0)
    cosine = (np.array(predicted) * differences).sum(axis=0) / sizes[0] / sizes[1]
    print("cosines", cosine.round(2), "sizes", (sizes[0] / sizes[1]).round(2))
    assert np.median(cosine) > 0.93 and cosine.min() > 0.75, cosine
    assert np.abs(np.log2(sizes[0] / sizes[1])).max() < 1


OF_PATTERN = [
    "well_P_water_cut", "well_Q_oil_rate_m3_s", "well_I_pressure_pa", "well_J_water_injected_m3",
    "net_present_value", "oil_produced_m3"
]
OF_FIELD = ["well_P_water_cut", "oil_produced_m3", "well_I_pressure_pa", "net_present_value"]


@pytest.mark.long
@pytest.mark.parametrize("keywords, variable", [("PERMX PERMY PERMZ", "permeability"),
                                                ("PORO", "porosity")])
@pytest.mark.parametrize("make, names", [(pattern, OF_PATTERN), (field, OF_FIELD)])
def test_by_the_rock(tmp_path, make, names, keywords, variable):
    found = [
        state[f"sensitivity_{variable}"].values for state in gradients(tmp_path, make(), names)
    ]
    predicted, differences = [], []
    for seed in range(6):
        change = smooth(found[0].shape, seed)
        ends = []
        for sign in (1, -1):
            deck = make()
            deck.add(
                "GRID", **{
                    key: deck["GRID"][key] * np.exp(sign * SIZE * change)
                    for key in keywords.split()
                })
            ends.append(results_of(tmp_path, deck, names))
        predicted.append([(gradient * change).sum() for gradient in found])
        differences.append((ends[0] - ends[1]) / (2 * SIZE))
    check(predicted, differences)


@pytest.mark.long
def test_by_the_controls(tmp_path):
    """Each is changed in the first half of the run, and in the second."""
    units = 50 * np.array([1 / DAY, BAR, 1 / DAY, BAR])
    found = [(state.sensitivity_control.groupby(state.period_end > 720 * DAY).sum().values *
              units).ravel() for state in gradients(tmp_path, pattern(np.zeros(8)), OF_PATTERN)]
    differences = [(results_of(tmp_path, pattern(change), OF_PATTERN) -
                    results_of(tmp_path, pattern(-change), OF_PATTERN)) / (2 * SIZE)
                   for change in SIZE * np.eye(8)]
    check(np.transpose(found), differences)


def gradient_of(folder, *words, ranks=1):
    run("sf-gradient", folder / "out", *words, "-o", folder / f"gradient-{ranks}.nc", ranks=ranks)
    return load(folder / f"gradient-{ranks}.nc")


def test_a_flow_between_pressures_scales_with_the_rock_and_the_time(tmp_path):
    """Twice the permeability, or half the porosity, is the same flood at twice the speed."""
    summary = simulate(tmp_path, CASE, "time.step=2e5", "time.end=4e6", "time.report=1e5")
    found = gradient_of(tmp_path, "--of", "oil_produced_m3", "--at", "3e6")
    gain = 3e6 * summary["oil_rate_m3_s"][30:32].mean()
    assert found.result_value == summary["oil_produced_m3"][30]
    assert found.sensitivity_permeability.sum() == pytest.approx(gain, rel=0.15)
    assert found.sensitivity_porosity.sum() == pytest.approx(found.result_value - gain,
                                                             abs=0.15 * gain)


def faulted(multiplier):
    deck = box_deck((6, 3, 2), throw=2, compressibility=1e-4)
    deck.add("RUNSPEC", FAULTDIM="4 /").add("GRID", FAULTS=records("WALL 3 3 1 3 1 2 X"),
                                            MULTFLT=records(f"WALL {multiplier}"))
    return add_flood(deck, [(1, 1, 1)], [(6, 3, 1)], 5, "4*40").text()


def test_by_a_fault_and_on_several_ranks(tmp_path):
    ends = [simulate(tmp_path, faulted(0.02 * np.exp(change)), FEW_LINES)["well_I_pressure_pa"][-1]
            for change in (SIZE, -SIZE, 0)]
    one, three = (gradient_of(tmp_path, "--of", "well_I_pressure_pa", ranks=ranks)
                  for ranks in (1, 3))
    assert one.sensitivity_fault.item() == pytest.approx((ends[0] - ends[1]) / (2 * SIZE), rel=0.1)
    for name in ("permeability", "porosity", "fault", "control"):
        values = one[f"sensitivity_{name}"].values
        assert three[f"sensitivity_{name}"].values == pytest.approx(values,
                                                                    abs=0.01 * np.abs(values).max())
    tables = run("sf-gradient", tmp_path / "out", "--of", "water_injected_m3", "--controls",
                 "-").stdout
    by_rate = [
        float(row["sensitivity"]) for row in csv.DictReader(tables.splitlines())
        if row["well"] == "I"
    ]
    assert sum(by_rate) == pytest.approx(160 * DAY, rel=0.01)


def test_a_transmissibility_that_is_given_outright_follows_no_rock(tmp_path):
    """In a row of cells, each face's share of the injector's drawdown is its sensitivity."""
    deck = box_deck((6, 1, 1), compressibility=1e-5)
    deck.add("EDIT", EQUALS=records("TRANX 2 2 3 1 1 1 1"), MULTIPLY=records("TRANX 0.5"))
    simulate(tmp_path, add_flood(deck, [(1, 1, 1)], [(6, 1, 1)], 0.01, "2*10").text(), FEW_LINES)
    found = gradient_of(tmp_path, "--of", "well_I_pressure_pa")
    drop = np.diff(found.pressure.values.ravel())
    assert found.sensitivity_permeability_x.values.ravel()[1:5] == pytest.approx(
        [drop[0] / 2, 0, drop[3] / 2, (drop[3] + drop[4]) / 2], rel=0.05)


@pytest.mark.parametrize("words, cause", [(["--of", "steps"], "has no gradient"),
                                          (["--of", "nothing"], "nothing"),
                                          (["--of", "misfit"], "no observations"),
                                          (["--of", "net_present_value"], "[prices]"),
                                          (["--at", "1.5e6"], "no report at that time")])
def test_what_has_no_gradient_is_named(tmp_path, words, cause):
    simulate(tmp_path, CASE, FEW_LINES)
    assert cause in run("sf-gradient", tmp_path / "out", *words, "-o", tmp_path / "g.nc",
                        status=1).stderr
