"""Nothing depends on the number of ranks."""

import subprocess

import numpy as np
import pytest

from cases import box, drive, edited, roughen, set_fluxes, well
from helpers import STAGES, balance_error, chain, load, mesh, refuses, run, save, stage


def spiral(state):
    """From a source in the middle to the border, in some twenty turns."""
    n = state.sizes["x"]
    x, y = np.meshgrid(np.arange(n + 1) - n / 2, np.arange(n + 1) - n / 2)
    swirl = -3e-3 * np.log(np.clip(np.hypot(x, y), 1, n / 2))
    turn = np.exp(1j * np.arctan2(y, x))
    fan = [np.angle(turn[1:] / turn[:-1]), -np.angle(turn[:, 1:] / turn[:, :-1])]
    set_fluxes(
        state,
        x=np.diff(swirl, axis=0) + 1e-4 * fan[0] / 2 / np.pi,
        y=-np.diff(swirl, axis=1) + 1e-4 * fan[1] / 2 / np.pi,
    )
    state["source"] = 0 * state.porosity
    state.source[0, n // 2, n // 2] = 1e-4
    state.saturation[0, : n // 2] = 0.4


def field(folder, *settings):
    rest = "gravity = 0 0 9.81\n" + drive() + well("I", "injector", "2 2", rate=1e-4)
    rest += well("P", "producer", "4 3", pressure=1.02e7)
    return edited(folder, box("5 3 3", "50 30 6", rest), lambda s: roughen(s, 7), *settings)


@pytest.mark.parametrize(
    "flow, counts",
    [
        ("spiral", (2, 4)),
        pytest.param("spiral", (3, 7), marks=pytest.mark.long),
        ("wells", (7,)),
        ("paper", (3,)),
    ],
)
@pytest.mark.unsanitized
def test_same_fluxes_give_the_same_lines_and_saturations(tmp_path, flow, counts):
    if flow == "spiral":
        fluxes = edited(tmp_path, box("21 21", "21 21", step=3e5), spiral)
    else:
        first = field(
            tmp_path, "method.transport=" + ("paper" if flow == "paper" else "conservative")
        )
        fluxes = chain(first, *STAGES[:2])
    lines = stage("sf-trace", fluxes)
    last = load(chain(lines, "sf-fronttrack", "sf-gravity"))
    if flow == "spiral":
        assert np.diff(load(lines).line_first).max() > 300
        assert balance_error(load(fluxes), last) < 1e-12
    for ranks in counts:
        other = stage("sf-trace", fluxes, ranks=ranks)
        assert load(other).equals(load(lines))
        found = load(chain(other, "sf-fronttrack", "sf-gravity", ranks=ranks))
        np.testing.assert_allclose(found.saturation, last.saturation, rtol=0, atol=1e-12)
        np.testing.assert_allclose(found.field_flow, last.field_flow, rtol=1e-12)


@pytest.mark.parametrize("setting, ranks", [("method.order=2", 4), ("method.order=1", 7)])
@pytest.mark.unsanitized
def test_fluxes_agree_between_rank_counts(tmp_path, setting, ranks):
    first = field(tmp_path, setting)
    one, many = (load(chain(first, *STAGES[:2], ranks=n)) for n in (1, ranks))
    for name in ("flux_x", "flux_z", "flux_y_moments", "perforation_rate"):
        np.testing.assert_allclose(many[name], one[name], atol=1e-6 * float(one.flux_x.max()))


def test_more_ranks_than_cells(tmp_path):
    first = edited(tmp_path, box("3 1", "30 10", drive()), lambda s: None)
    one, many = (load(stage("sf-step", first, ranks=n)) for n in (1, 5))
    np.testing.assert_allclose(many.saturation, one.saturation, atol=1e-7)


def test_error_on_one_rank_stops_all_with_one_message(tmp_path):
    state = load(field(tmp_path))
    state.saturation[-1, -1, -1] = np.nan
    assert "NaN" in refuses("sf-pressure", save(state, tmp_path / "bad.nc"), ranks=4)
    assert "missing.nc" in refuses("sf-trace", tmp_path / "missing.nc", ranks=4)


def test_full_disk_is_named_and_left_empty(tmp_path):
    mount = "mkdir -p disk && mount -t tmpfs -o size=128k tmpfs disk"
    if subprocess.run(["sh", "-c", f"unshare -rm sh -c '{mount}'"], cwd=tmp_path).returncode:
        pytest.skip("cannot mount a small disk")
    mesh(tmp_path, box("40 40", "100 100", drive()))
    write = "! mpirun -n 2 sf-pressure state.nc -o disk/out.nc"
    done = run("unshare", "-rm", "sh", "-c", f"{mount} && {write} && ls -A disk", cwd=tmp_path)
    (message,) = (line for line in done.stderr.splitlines() if line.startswith("sf-pressure: "))
    assert "No space left" in message and done.stdout == ""


def test_a_lone_solver_shares_no_session_folder_with_others(tmp_path):
    """Two that start and stop at once would race for it. Here it cannot be made at all."""
    first = mesh(tmp_path, box("3 1", "30 10", drive()))
    done = run("sf-pressure", first, "-o", tmp_path / "out.nc", env={"TMPDIR": str(first)})
    assert done.stderr == ""
