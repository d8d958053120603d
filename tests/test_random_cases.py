"""Random small cases must end, balance and stay in bounds. RANDOM_CASES asks for more of them."""

import os

import numpy as np
import pytest

from cases import box, drive, edited, roughen, series, well
from helpers import balance_error, load


def random_case(rng):
    cells = rng.choice([1, 2, 3, 5, 8, 11], 3)
    cells[rng.integers(3)] = rng.integers(4, 12)
    active = [a for a, n in zip("xyz", cells) if n > 1]
    rest = "residuals = 0.1 0.2\n"
    if rng.random() < 0.6:
        rest += "gravity = %g %g 9.81\n" % tuple(rng.choice([0, 0, 3, -5], 2))
    if rng.random() < 0.5:
        rest += drive(
            rng.choice(active) + "min", rng.choice(active) + "max", rng.choice([0, 1e4, 1e6])
        )
    for w in range(rng.integers(0, 5)):
        injects = rng.random() < 0.5
        keys = dict(pressure=1e7 + (1 if injects else -1) * rng.uniform(-1e5, 2e6))
        if rng.random() < 0.6:
            keys["rate"] = rng.choice([0, 1e-5, 1e-3])
        place = "%d %d" % tuple(rng.integers(1, cells[:2] + 1))
        rest += well(f"W{w}", "injector" if injects else "producer", place, **keys)
    rock = rng.choice(
        ["1e-12", "1e-12 1e-13 1e-14", "1e-12 1e-12 0", "2e-12 2e-12 1e-12 1e-12 5e-13 0"]
    )
    step = 10 ** rng.uniform(4, 7)
    size = "%d %d %d" % tuple(cells * [10, 10, 2])
    return box("%d %d %d" % tuple(cells), size, rest, rock, step, 4 * step)


@pytest.mark.parametrize("seed", range(int(os.environ.get("RANDOM_CASES", 12))))
def test_random_case(tmp_path, seed):
    rng = np.random.default_rng(seed)

    def spoil(state):
        roughen(state, seed, decades=rng.choice([0, 2, 6]))
        shape = state.porosity.shape
        state["porosity"] *= rng.random(shape) > rng.choice([0, 0.1, 0.4])
        state["saturation"] += rng.choice([0, 0.7]) * rng.random(shape)

    method = rng.choice(["pressure=dg", "pressure=dg", "pressure=tpfa", "order=2"])
    # Such rough data take hundreds of steps under the control, so only some have it, loosely.
    control = "time.tolerance=" + ("0.5" if seed % 4 == 1 else "none")
    first = edited(tmp_path, random_case(rng), spoil, f"method.{method}", control)
    paths = series(first, ranks=rng.choice([1, 1, 1, 2, 3, 5]))
    last = load(paths[-1])
    assert len(paths) == 5
    assert balance_error(load(first), last) < 1e-10
    assert 0.1 <= last.saturation.min() and last.saturation.max() <= 0.8
