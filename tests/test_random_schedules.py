"""Faulted fields whose wells cross-flow, stop, shut and change sides keep what must hold in every
report. RANDOM_SCHEDULES asks for more of them."""

import os

import numpy as np
import pytest
from decks import DAY, faulted_deck, records
from runs import FEW_LINES, assert_same, simulate

WELLS = "ABCD"


def eventful(seed):
    """A deck, the scale of its rates, and for each report each well's mode and rate."""
    random = np.random.default_rng(seed)
    cells = nx, ny, nz = random.integers((5, 4, 3), (8, 7, 5))
    deck = faulted_deck(seed, tuple(cells), random.choice([2e-5, 2e-4]), random.choice([0, 0.3]),
                        random.integers(1, 3), wells=False, pinch_outs=False, holes=0)
    deck["SCHEDULE"].clear()
    deck.add("GRID", MULTZ=np.repeat(random.random(nz) < 0.6, nx * ny).astype(int))
    places = np.divmod(random.choice(nx * ny, len(WELLS), replace=False), nx)
    deck.then("WELSPECS", records(*(f"{name} G {i + 1} {j + 1} 1* OIL 1* STD STOP"
                                    for name, j, i in zip(WELLS, *places))))
    deck.then("COMPDAT", records(*("{} 2* {} {} OPEN 2* 0.2".format(
        name, *np.sort(random.integers(1, nz + 1, 2))) for name in WELLS)))
    scale, reports = cells.prod() / 2, []
    for _ in range(3):
        modes = random.choice(["RATE", "LRAT", "STOP", "SHUT"], 4, p=[0.35, 0.35, 0.2, 0.1])
        controls = dict(zip(WELLS, zip(modes, np.round(scale * random.uniform(0.1, 1, 4)))))
        for name, (mode, rate) in controls.items():
            if mode == "RATE":
                deck.then("WCONINJE", records(f"{name} WATER OPEN RATE {rate} 1* 300"))
            else:
                status = "OPEN" if mode == "LRAT" else mode
                deck.then("WCONPROD", records(f"{name} {status} LRAT 3* {rate} 1* 120"))
        count = random.integers(1, 9)
        deck.then("TSTEP", f"{count}*30 /")
        reports += count * [controls]
    return deck.text(), scale, reports


@pytest.mark.unsanitized
@pytest.mark.parametrize("seed", range(int(os.environ.get("RANDOM_SCHEDULES", 3))))
def test_wells_keep_their_controls_and_files_change_nothing(tmp_path, seed):
    deck, scale, reports = eventful(seed)
    ours = simulate(tmp_path, deck, FEW_LINES, name="plain")
    assert abs(ours["balance_error"]).max() < 1e-9
    slight = 1e-3 * scale
    for name in WELLS:
        water, oil, injected = (ours[f"well_{name}_{stream}_rate_m3_s"][1:] * DAY
                                for stream in ("water", "oil", "water_injection"))
        modes, rates = map(np.array, zip(*(controls[name] for controls in reports)))
        cut = ours[f"well_{name}_water_cut"]
        assert cut.min() >= 0 and cut.max() <= 1, name
        assert min(water.min(), oil.min(), injected.min()) > -slight, name
        assert (water + oil < 1.02 * rates * (modes == "LRAT") + slight).all(), name
        assert (injected < 1.02 * rates * (modes == "RATE") + slight).all(), name
    assert_same(ours, simulate(tmp_path, deck, FEW_LINES, words=["--keep"]), 1e-12)
