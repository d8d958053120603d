"""Wells in the streamline stages: index, controls, head and cross-flow."""

import numpy as np
import pytest

from cases import box, drive, edited, roughen, series, well
from fields import field
from helpers import STAGES, balance_error, chain, load, mesh, refuses, stage


def pair(injector, producer, cells=("1 1", "9 9")):
    return well("I", "injector", cells[0], **injector) + well("P", "producer", cells[1], **producer)


def solved(folder, rest, *settings, cells="9 9 1"):
    return load(stage("sf-pressure", mesh(folder, box(cells, "90 90 6", rest), *settings)))


@pytest.mark.parametrize(
    "method, order, hx, hy, k",
    [
        (method, order, *shape)
        for method, order in [("tpfa", 1), ("dg", 1)]
        for shape in [(10, 10, (1, 1, 0)), (20, 5, (1, 1, 0)), (10, 10, (9, 1, 0))]
    ]
    + [("dg", 2, 20, 10, (1, 1, 0)), ("dg", 1, 10, 10, (2, 1, 0.7))],
)
def test_drawdown_matches_radial_flow(tmp_path, method, order, hx, hy, k):
    """The outer faces pass just what an endless reservoir would, so the flow is exactly radial."""
    n, rate, skin = 41, 1e-4, 0.5
    tensor = np.array([[k[0], k[2]], [k[2], k[1]]], float)
    values, vectors = np.linalg.eigh(tensor)
    metric = vectors @ np.diag(values**-0.5) @ vectors.T
    rest = well("P", "producer", "21 21", rate=rate, radius=0.1, skin=skin)
    for axis, side, i in np.ndindex(2, 2, n):
        ends = np.array([[(side - 0.5) * n, i + e - n / 2] for e in (0, 1)])[:, :: 1 - 2 * axis]
        a, b = ends * [hx, hy] @ metric
        angle = abs(np.arctan2(a[0] * b[1] - a[1] * b[0], a @ b))
        h = (hy, hx)[axis]
        rest += (
            f"[boundary b{axis}{side}{i}]\nside = {'xy'[axis]}{('min', 'max')[side]}\n"
            f"{'yx'[axis]} = {i * h} {(i + 1) * h}\noutflow = {-rate * angle / 2 / np.pi / h}\n"
        )
    case = box(
        f"{n} {n}", f"{n * hx} {n * hy}", rest, f"{k[0]}e-12 {k[1]}e-12 1e-12 {k[2]}e-12 0 0"
    )
    state = mesh(tmp_path, case, f"method.pressure={method}", f"method.order={order}")
    found = load(stage("sf-pressure", state))
    far = np.linalg.norm(np.array([15 * hx, 15 * hy]) @ metric)
    bore = 0.1 * np.mean(values**-0.5)
    exact = rate / 200e-12 / (2 * np.pi * np.sqrt(values.prod())) * (np.log(far / bore) + skin)
    assert float(found.pressure[0, 35, 35] - found.well_pressure[0]) == pytest.approx(
        exact, rel=2e-3
    )


@pytest.mark.parametrize("oil, flooded", [(20, 0.02), (20, 0.1), (100, 0.05), (0.5, 0.1)])
def test_a_young_flood_resists_as_the_radial_solution_does(tmp_path, oil, flooded):
    """The front is still inside the injector's cell, which has taken this share of its pores."""
    def fill(state):
        state["time"] = state.time * 0 + 1
        state.saturation[0, 7, 7] = 0.2 + flooded

    case = field("15 15", "20 20", 200, well("I", "injector", "8 8", rate=1e-5, radius=0.1)
                 + "[boundary far]\nside = xmin xmax ymin ymax\npressure = 1e7\n", oil=oil)
    dry = load(stage("sf-pressure", mesh(tmp_path, case, name="dry"))).well_pressure[0]
    wet = load(stage("sf-pressure", edited(tmp_path, case, fill))).well_pressure[0]

    s = np.linspace(1, 0, 10001)[:-1]
    water = 0.6 * s**2 / 0.5e-3
    total = water + (1 - s) ** 2 / (oil * 1e-3)
    behind = slice(1, np.argmax(water / total / s) + 1)
    radius = np.sqrt(400 * flooded / 0.6 / np.pi * np.gradient(water / total, s)[behind])
    rings = np.diff(np.log(np.maximum(radius, 0.1)), prepend=np.log(0.1))
    gain = 1e-5 / (2 * np.pi * 200 * 9.869233e-16) * rings @ (1 / total[behind] - oil * 1e-3)
    assert float(wet) - 1e7 == pytest.approx(float(dry) - 1e7 + gain, rel=0.1)


def test_well_switches_to_its_limit_and_back(tmp_path):
    free = solved(tmp_path, pair(dict(rate=1e-3), dict(pressure=1e7)))
    needed = float(free.well_pressure[0])
    np.testing.assert_allclose(free.well_rate, [1e-3, -1e-3], rtol=1e-8)
    for limit, share in [(1e7 + (needed - 1e7) / 2, 0.5), (2 * needed, 1)]:
        found = solved(tmp_path, pair(dict(rate=1e-3, pressure=limit), dict(pressure=1e7)))
        assert float(found.well_rate[0]) == pytest.approx(share * 1e-3, rel=1e-6)
        assert float(found.well_pressure[0]) == pytest.approx(min(limit, needed), rel=1e-7)


def test_surplus_in_a_closed_field_puts_the_injector_on_its_limit(tmp_path):
    found = solved(tmp_path, pair(dict(rate=1e-3, pressure=3e7), dict(rate=4e-4)))
    np.testing.assert_allclose(found.well_rate, [4e-4, -4e-4], rtol=1e-8)
    assert float(found.well_pressure[0]) == 3e7


def test_producer_never_injects(tmp_path):
    found = solved(tmp_path, drive() + well("P", "producer", "5 5", pressure=5e7))
    assert abs(float(found.well_rate[0])) < 1e-10


def test_head_keeps_a_full_wellbore_at_rest(tmp_path):
    rest = "gravity = 0 0 10\n[initial]\nsaturation = 1\n"
    found = solved(tmp_path, rest + pair(dict(rate=0), dict(pressure=1e7)), cells="9 9 3")
    np.testing.assert_allclose(found.pressure[:, 4, 4], 1e7 + 1e4 * np.array([0, 2, 4]), rtol=1e-9)
    np.testing.assert_allclose(found.completion_rate, 0, atol=1e-11)


def test_perforations_in_dead_cells_take_nothing(tmp_path):
    rest = "[region shale]\nz = 2 4\nporosity = 0\n" + pair(dict(rate=1e-3), dict(pressure=1e7))
    found = solved(tmp_path, rest, cells="9 9 3")
    np.testing.assert_allclose(found.completion_rate[:3], [5e-4, 0, 5e-4], rtol=1e-7)


def test_well_wider_than_its_cell_is_refused(tmp_path):
    rest = pair(dict(rate=1e-3, skin=-6), dict(pressure=1e7))
    assert "well I" in refuses("sf-pressure", mesh(tmp_path, box("9 9", "90 90", rest)))


def test_steps_land_on_changes_of_control(tmp_path):
    rest = pair({"rate": 1e-4, "rate at 2.5e5": 3e-4, "status at 4e5": "shut"}, dict(pressure=1e7))
    states = [load(p) for p in series(mesh(tmp_path, box("9 9", "90 90", rest, end=5e5)))]
    assert [float(s.time) for s in states] == [0, 1e5, 2e5, 2.5e5, 3.5e5, 4e5, 5e5]
    assert float(states[-1].water_injected) == pytest.approx(25 + 45, rel=1e-8)


@pytest.mark.parametrize("cells", ["21 1", "21 5"])
def test_weak_sink_takes_its_share_of_the_water(tmp_path, cells):
    rest = (
        "[boundary in]\nside = xmin\noutflow = -1e-4\n[boundary out]\nside = xmax\npressure = 1e7\n"
    )
    rest += well("P", "producer", f"11 {int(cells[-1]) // 2 + 1}", rate=1e-4)
    last = load(series(mesh(tmp_path, box(cells, "210 10", rest, step=4e6, end=2e7)))[-1])
    assert float(last.well_flow[0, 1] / last.field_flow[1]) == pytest.approx(0.1, rel=2e-3)


@pytest.mark.parametrize("seed", range(4))
def test_lines_carry_each_wells_rate(tmp_path, seed):
    """I1 feeds P2 through a tube far thinner than any Pollock line would find."""
    rest = well("I1", "injector", "2 2", rate=1.0001e-4) + well("I2", "injector", "22 2", rate=1e-4)
    rest += well("P1", "producer", "2 4", rate=1e-4) + well("P2", "producer", "22 4", pressure=1e7)
    state = edited(tmp_path, box("23 5 2", "230 50 4", rest), lambda s: roughen(s, seed))
    lines = load(chain(state, *STAGES[:3]))
    for w, rate in enumerate(lines.well_rate.values):
        carried = (
            lines.line_rate.values @ (1 * (lines.line_inlet == w) - (lines.line_outlet == w)).values
        )
        assert carried == pytest.approx(rate, rel=1e-7)


def test_cross_flow_passes_on_what_it_receives(tmp_path):
    """An idle well joins two layers that nothing else connects."""
    rest = drive().replace("xmin", "xmin\nz = 0 2").replace("xmax", "xmax\nz = 2 4")
    rest += well("W", "producer", "5 1", rate=0)
    case = box("9 1 2", "90 10 4", rest, "1e-12 1e-12 0", step=2e6, end=4e7)
    paths = series(mesh(tmp_path, case))
    first, last = load(paths[0]), load(paths[-1])
    assert balance_error(first, last) < 1e-12
    assert np.abs(last.well_volume).max() < 1e-7 * last.water_injected
    assert last.saturation[1, 0, 5:].min() > 0.5 and last.saturation[1, 0, :4].max() < 1e-6


def test_nothing_flows_once_the_only_drive_is_shut(tmp_path):
    """The last pressure is then a worse start for the solver than none."""
    rest = "[region tight]\nx = 20 60\ny = 30 70\npermeability = 1e-14\n" + drive(drop=0)
    rest += well("I", "injector", "2 2", rate=1e-2, **{"status at 1e5": "shut"})
    _, shut, later = map(load, series(mesh(tmp_path, box("12 12", "100 100", rest, end=2e5))))
    assert float(later.water_injected) == float(shut.water_injected)
    np.testing.assert_array_equal(later.saturation, shut.saturation)


def test_well_index_does_not_depend_on_earlier_steps(tmp_path):
    """A resumed run has not seen the shut well, whose cell has P's shape but for rounding."""
    rest = drive() + well("A", "producer", "2 2", rate=1e-5, **{"status at 1e5": "shut"})
    rest += well("P", "producer", "6 3", pressure=9e6)

    def nudge(state):
        state.permeability_xx[0, 1, 1] *= 1 + 1e-13

    states = series(edited(tmp_path, box("7 7", "70 140", rest, end=2e5), nudge))
    unbroken, resumed = load(states[2]), load(series(states[1])[-1])
    np.testing.assert_array_equal(resumed.pressure, unbroken.pressure)
    np.testing.assert_array_equal(resumed.well_rate, unbroken.well_rate)
