"""The split step with gravity, against a fine Godunov solution and against sf-tpfa."""

import numpy as np
import pytest

from cases import box, edited, l1, roughen, series
from helpers import (SAMPLES, STAGES, balance_error, chain, load, mesh, pore_volume, quick_and_long,
                     run, stage)
from runs import FEW_LINES

DOWN = "gravity = 0 0 9.81\n"
LAYERS = (
    "[region tight]\nz = 3 5\npermeability = 2e-13\nporosity = 0.1\n"
    "[region open]\nz = 7 10\npermeability = 3e-12\n[region water]\nz = 0 4\nsaturation = 1\n"
)


def godunov_column(state, time, split=10):
    """Upwinding by demand and supply, on a grid `split` times as fine."""

    def flux(s):
        return 1 / (1e-3 / np.maximum(s, 1e-30) ** 2 + 5e-3 / np.maximum(1 - s, 1e-30) ** 2)

    s, porosity, k = (
        np.repeat(state[v].values.ravel(), split)
        for v in ("saturation", "porosity", "permeability_zz")
    )
    fine = np.linspace(0, 1, 10001)
    peak, speed = fine[flux(fine).argmax()], np.abs(np.diff(flux(fine))).max() * 1e4
    k = k * 200 * 9.81 * len(s) / float(state.z_face[-1])
    steps = int(time * speed * (k / porosity).max() / 0.9) + 1
    for _ in range(steps):
        passing = np.minimum(
            (k * flux(np.minimum(s, peak)))[:-1], (k * flux(np.maximum(s, peak)))[1:]
        )
        s = s - time / steps / porosity * np.diff(passing, prepend=0, append=0)
    return s.reshape(-1, split).mean(axis=1)


def test_layered_column_matches_godunov_and_separates(tmp_path):
    first = mesh(tmp_path, box("1 1 50", "1 1 10", DOWN + LAYERS, step=5e6, end=4e7))
    start, last = load(first), load(series(first)[-1])
    exact, pores = godunov_column(start, 4e7), pore_volume(start).ravel()
    assert pores @ np.abs(last.saturation.values.ravel() - exact) < 0.02 * pores @ exact
    assert balance_error(start, last) < 1e-12
    settled = load(stage("sf-gravity", first, "--step", 1e13))
    below = np.cumsum(pores[::-1])[::-1] - pores
    separated = np.clip((pores @ exact - below) / pores, 0, 1)
    np.testing.assert_allclose(settled.saturation.values.ravel(), separated, atol=1e-3)


@pytest.mark.parametrize("method", ["dg", "tpfa"])
@pytest.mark.parametrize("cells", ["1 1 10", "5 4 10"])
def test_column_at_rest_stays_at_rest(tmp_path, cells, method):
    def fill(state):
        roughen(state, 6)
        state.saturation[6:] = 1

    case = box(cells, "50 40 10", DOWN, step=1e6, end=5e6)
    first = edited(tmp_path, case, fill, f"method.pressure={method}")
    np.testing.assert_allclose(
        load(series(first)[-1]).saturation, load(first).saturation, atol=1e-8
    )


@pytest.mark.parametrize(
    "permeability, gravity, direction",
    [("1e-12", "-6 0 8", (-6, 8)), ("2e-12 1e-12 1e-12 0 0.5e-12 0", "0 0 10", (5, 10))],
)
def test_blob_sinks_along_k_g(tmp_path, permeability, gravity, direction):
    rest = f"gravity = {gravity}\n[region blob]\nx = 17 23\nz = 5 11\nsaturation = 0.5\n"
    first = mesh(tmp_path, box("40 1 40", "40 1 40", rest, permeability))
    start, last = load(first), load(stage("sf-gravity", first, "--step", 2e7))
    moved = (last.saturation - start.saturation) / start.saturation.sum()
    dx, dz = (float((moved * last[a]).sum()) for a in "xz")
    assert dz > 3 and dx / dz == pytest.approx(direction[0] / direction[1], rel=0.03)
    assert balance_error(start, last) < 1e-12


def test_gravity_acts_once_for_a_step(tmp_path):
    last = series(mesh(tmp_path, box("1 1 10", "1 1 10", DOWN + LAYERS, step=1e6)))[-1]
    assert load(stage("sf-gravity", last)).saturation.equals(load(last).saturation)


def test_a_step_that_missed_gravity_is_reported(tmp_path):
    advected = chain(mesh(tmp_path, box("1 1 10", "1 1 10", DOWN + LAYERS)), *STAGES)
    for state, missed in (advected, True), (stage("sf-gravity", advected), False):
        errors = run("sf-step", state, "-o", tmp_path / "next.nc").stderr
        assert ("has not been through sf-gravity" in errors) == missed


@pytest.mark.unsanitized
@quick_and_long("lines", [FEW_LINES], [])
def test_lock_exchange_approaches_the_reference_method(tmp_path, lines):
    gaps = []
    for n in (1, 2):
        settings = f"grid.cells={20 * n} 1 {10 * n}", f"time.step={4 / n} day"
        first = mesh(tmp_path, SAMPLES / "lock-exchange.ini", *settings, *lines)
        last = series(first)[-1]
        words = [word for s in settings for word in ("--set", s)]
        run("sf-run", SAMPLES / "lock-exchange.ini", *words, "--reference", "-o", tmp_path / str(n))
        gaps.append(l1(last, tmp_path / str(n) / last.name))
        assert balance_error(load(first), load(last)) < 1e-12
    assert gaps[1] < 0.8 * gaps[0]
