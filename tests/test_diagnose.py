"""sf-diagnose on layered flow, on wells, and on lines that are written out here."""

import csv
import io

import numpy as np
import pytest
from helpers import SAMPLES, chain, load, mesh, pore_volume, refuses, run, save, stage

TRACE = "sf-pressure", "sf-bdm", "sf-trace"
ROCK = """
[rock]
porosity = 0.2
permeability = 1e-12
[fluid]
water_viscosity = 1e-3
oil_viscosity = 1e-3
relperm = corey
exponents = 2 2
[time]
step = 1e6
end = 1e6
"""
ENDS = "[boundary in]\nside = xmin\npressure = 2e5\n[boundary out]\nside = xmax\npressure = 1e5\n"
STRIP = ROCK + ENDS + "[grid]\ncells = 3 2\nspacing = 5 1\n"  # each cell holds 1 m3

THICKNESS = np.array([1, 3, 2, 4])
PERMEABILITY = np.array([1, 8, 0.5, 3]) * 1e-12
POROSITY = np.array([0.1, 0.3, 0.2, 0.25])
SPEED = PERMEABILITY / 1e-3 * 1e5 / 100 / POROSITY


@pytest.fixture(scope="module")
def layered(tmp_path_factory):
    case = ROCK + ENDS + "[grid]\ncells = 10 3 4\ndx = 5*5 5*15\ndy = 3*2\ndz = 1 3 2 4\n"
    for bottom, h, k, phi in zip(THICKNESS.cumsum(), THICKNESS, PERMEABILITY, POROSITY):
        case += f"[region r{h}]\nz = {bottom - h} {bottom}\npermeability = {k}\nporosity = {phi}\n"
    return chain(mesh(tmp_path_factory.mktemp("layered"), case), *TRACE)


def well(name, kind, cell, *keys):
    return "\n".join([f"[well {name}]", f"type = {kind}", f"cell = {cell}", *keys, ""])


def strip_with_wells(**kinds):
    return STRIP.replace(ENDS, "") + "".join(
        well(name, kind, f"{n % 3 + 1} {n // 3 + 1}", "pressure = 1e7")
        for n, (name, kind) in enumerate(kinds.items()))


def table(lines, option):
    return list(csv.DictReader(io.StringIO(run("sf-diagnose", lines, option, "-").stdout)))


def with_lines(folder, *lines, repeat=1, case=STRIP, **changes):
    """The strip with lines, each (inlet, outlet, rate, cells, the time in each cell)."""
    inlet, outlet, rate, cells, time = zip(*lines * repeat)
    length = np.array([len(run) for run in cells])
    state = load(mesh(folder, case)).assign(
        line_first=("line", length.cumsum() - length),
        line_rate=("line", np.array(rate) / repeat),
        line_inlet=("line", list(inlet)),
        line_outlet=("line", list(outlet)),
        line_seed=("line", 0 * length),
        line_reach=0.0,
        segment_cell=("segment", np.concatenate(cells)),
        segment_time=("segment", np.repeat(time, length)),
    )
    return save(state.assign(changes), folder / "lines.nc")


def test_layered_flow_has_the_exact_times_of_flight(layered):
    found = load(stage("sf-diagnose", layered))
    x, speed = found.x.values, SPEED[:, None, None]
    assert np.abs(found.time_of_flight_forward.values * speed / x - 1).max() < 1e-5
    assert np.abs(found.time_of_flight_backward.values * speed / (100 - x) - 1).max() < 1e-5
    assert (found.swept_by == 0).all() and (found.drained_by == 1).all()
    assert "segment_cell" in found


def test_layered_flow_has_the_exact_curve_and_lorenz_coefficient(layered):
    order = np.argsort(-SPEED)
    flow, storage = (
        np.append(0, (p * THICKNESS)[order].cumsum() / (p * THICKNESS).sum())
        for p in (PERMEABILITY, POROSITY)
    )
    lorenz = ((flow[1:] + flow[:-1]) * np.diff(storage)).sum() - 1
    (summary,) = table(layered, "--summary")
    assert float(summary["lorenz_coefficient"]) == pytest.approx(lorenz, abs=1e-5)
    assert float(summary["connected_volume_m3"]) == pytest.approx(600 * POROSITY @ THICKNESS)

    curve = [list(row.values()) for row in table(layered, "--curve")]
    F, Phi, injected, sweep = np.array(curve, float).T
    assert F == pytest.approx(np.interp(Phi, storage, flow), abs=1e-5)
    travel = injected[:, None] * np.diff(flow) / np.diff(storage)
    assert sweep == pytest.approx(np.minimum(travel, 1) @ np.diff(storage), abs=1e-5)
    assert F[-1] == Phi[-1] == sweep[-1] == 1


def test_two_injectors_share_two_producers_by_their_own_rates(tmp_path):
    wells = {"A": ("injector", "1 1", "rate = 3e-4"), "B": ("injector", "15 15", "rate = 1e-4")}
    wells |= {"P": ("producer", "1 15", "pressure = 1e7"), "Q": ("producer", "15 1", "rate = 1e-4")}
    case = ROCK + "[grid]\ncells = 15 15\nsize = 150 150\n"
    for name, (kind, cell, control) in wells.items():
        case += f"[well {name}]\ntype = {kind}\ncell = {cell}\n{control}\n"
    found = load(chain(mesh(tmp_path, case), *TRACE, "sf-diagnose"))
    assert list(found.account_name.values[:4]) == list(wells)
    assert found.pair_rate.sum("outlet").values == pytest.approx([3e-4, 1e-4, 0, 0, 0], rel=1e-6)
    assert found.pair_rate.sum("inlet").values == pytest.approx([0, 0, 3e-4, 1e-4, 0], rel=1e-6)
    assert float(found.pair_volume.sum()) == pytest.approx(pore_volume(found).sum(), rel=1e-10)
    assert found.swept_by[0, 2, 2] == 0 and found.swept_by[0, 13, 13] == 1
    assert found.drained_by[0, 13, 1] == 2 and found.drained_by[0, 1, 13] == 3


@pytest.mark.parametrize("repeat", [1, 40000])
def test_cells_weigh_their_lines_by_rate_in_any_number_of_batches(tmp_path, repeat):
    lines = (0, 1, 2, [0, 1, 2], 1), (2, 1, 1.5, [3, 1, 2], 2), (2, 0, 1.5, [3, 1], 2)
    path = with_lines(tmp_path, *lines, repeat=repeat)
    found = load(stage("sf-diagnose", path))
    forward = [0.5, (2 * 1.5 + 3 * 3) / 5, (2 * 2.5 + 1.5 * 5) / 3.5, 1, -1, -1]
    assert found.time_of_flight_forward.values.ravel() == pytest.approx(forward)
    assert list(found.swept_by.values.ravel()) == [0, 2, 0, 2, -1, -1]
    assert found.swept_volume.values == pytest.approx([1 + 2 / 8 + 2 / 5, 0, 1 + 6 / 8 + 3 / 5])
    assert found.pair_time[2, 1] == 6 and found.pair_time[1, 0] == -1
    assert found.sizes["curve"] <= 2008

    row = table(path, "--pairs")[-1]
    assert (row.pop("injector"), row.pop("producer")) == ("sources", "out")
    volume = 1 / 2 + 3 / 8 + 3 / 5
    expected = [1.5, 0.5, 1.5 / 3.5, volume, volume / 1.5, 6]
    assert [float(text) for text in row.values()] == pytest.approx(expected)


def test_closed_and_stagnant_lines_lack_their_ends(tmp_path):
    lines = (0, 1, 1, [0], 1), (-1, -1, 1, [1, 2, 5, 4], 1), (0, -3, 1, [3], 4)
    found = load(stage("sf-diagnose", with_lines(tmp_path, *lines)))
    assert list(found.time_of_flight_forward.values.ravel()) == [0.5, -1, -1, 2, -1, -1]
    assert list(found.time_of_flight_backward.values.ravel()) == [0.5, -1, -1, -1, -1, -1]
    assert found.swept_volume[0] == 2 and found.pair_volume.sum() == 1
    assert found.lorenz_coefficient == 0


@pytest.mark.parametrize("drawn, added", [(2, 3), (0, 0)])
def test_cross_flow_is_followed_through_a_producer_and_then_an_injector(tmp_path, drawn, added):
    """Three sealed sands, which only the bores of B and C join, carry the flow from A to D."""
    case = ROCK + "[grid]\ncells = 12 3 5\nspacing = 10 10 2\n"
    case += "[region a]\nz = 2 4\nporosity = 0\n[region b]\nz = 6 8\nporosity = 0\n"
    case += well("A", "injector", "1 2", "layers = 1", "rate = 8e-4")
    case += well("B", "producer", "12 2", "layers = 1 3", f"rate = {drawn}e-4")
    case += well("C", "injector", "1 2", "layers = 3 5", f"rate = {added}e-4")
    case += well("D", "producer", "12 2", "layers = 5", "pressure = 1e7")
    lines = chain(mesh(tmp_path, case), *TRACE)
    rows = table(lines, "--pairs")
    rates = {row["injector"] + row["producer"]: float(row["rate_m3_s"]) * 1e4 for row in rows}
    expected = {"AB": drawn, "AD": 8 - drawn, "CD": added}
    assert rates == pytest.approx({k: v for k, v in expected.items() if v}, rel=1e-6)

    sand, of_c = 120 * 30 * 2 * 0.2, added / (8 - drawn + added)
    found = load(stage("sf-diagnose", lines))
    swept, drained = [3 - of_c, 0, of_c, 0, 0], [0, drawn / 8, 0, 3 - drawn / 8, 0]
    assert found.swept_volume.values / sand == pytest.approx(swept, rel=1e-6)
    assert found.drained_volume.values / sand == pytest.approx(drained, rel=1e-6)
    assert found.pair_volume.sum("outlet").values == pytest.approx(found.swept_volume.values)
    assert (found.swept_by[::2] == 0).all() and (found.drained_by[::2] == 3).all()
    forward = found.time_of_flight_forward
    assert forward[2].min() > sand / 8e-4 * 0.9 > forward[0].mean()


def test_a_loop_of_wellbores_has_the_exact_shares_and_times(tmp_path):
    """J adds 1 to the 3 that it takes, and 1 of those 4 comes back to it through M."""
    case = strip_with_wells(I="injector", J="injector", M="producer", P="producer")
    lines = (0, 1, 2, [0], 1 / 2), (1, 2, 2, [1], 1 / 2), (2, 1, 1, [2], 1), (1, 3, 2, [3], 1 / 2)
    path = with_lines(tmp_path, *lines, case=case)
    found = load(stage("sf-diagnose", path))
    assert found.pair_rate[:2, 2:4].values == pytest.approx(np.outer([2, 1], [1, 2]) / 3)
    assert found.pair_rate.sum() == pytest.approx(3) and found.pair_volume.sum() == pytest.approx(4)
    assert found.pair_time[:2, 2:4].values.tolist() == [[1, 1], [0.5, 0.5]]
    age = 2.5 / 3  # in J's bore, from 4 age = 2 x 1/2 + 1 x (age + 1/2 + 1)
    forward = [0.25, age + 0.25, age + 0.5 + 0.5, age + 0.25]
    assert found.time_of_flight_forward.values.ravel()[:4] == pytest.approx(forward)
    assert list(found.swept_by.values.ravel()) == [0, 0, 0, 0, -1, -1]
    volumes = table(path, "--volumes")
    assert [float(row["injection_rate_m3_s"]) for row in volumes] == [2, 1, 0, 0]
    assert [float(row["production_rate_m3_s"]) for row in volumes] == [0, 0, 1, 2]
    assert found.flow_capacity[-1] == 1
    assert np.interp(1 / 4, found.flow_capacity, found.storage_capacity) == pytest.approx(3 / 32)


def test_fluid_that_only_circulates_through_wellbores_has_no_ends(tmp_path):
    case = strip_with_wells(I="injector", P="producer", M="producer", N="injector")
    loop = (2, 3, 1, [1], 1), (3, 2, 1, [2], 1)
    found = load(stage("sf-diagnose", with_lines(tmp_path, (0, 1, 1, [0], 1), *loop, case=case)))
    assert list(found.swept_by.values.ravel()[:3]) == [0, -1, -1]
    assert list(found.time_of_flight_backward.values.ravel()[:3]) == [0.5, -1, -1]
    assert found.pair_rate.sum() == 1 and found.pair_volume.sum() == 1
    assert "no flood" in refuses("sf-diagnose", with_lines(tmp_path, *loop, case=case))


def test_names_in_tables_cannot_be_formulas(tmp_path):
    path = with_lines(tmp_path, (0, 1, 1, [0], 1), boundary_name=("boundary", ["=1+1", 'a,"b']))
    assert [row["name"] for row in table(path, "--volumes")] == ["'=1+1", 'a,"b']


def test_tables_for_people_have_units_and_three_digits_and_line_up(tmp_path):
    lines = (0, 1, 1234.5 / 86400, [0], 86400 * 2.5), (0, 0, 2 / 86400, [1], 8640)
    path = with_lines(tmp_path, *lines, boundary_name=("boundary", ["Sør\t1", "=out"]))
    rows = run("sf-diagnose", path, "--readable").stdout.splitlines()
    assert rows.pop() == "Rates and volumes are in the reservoir."
    assert len({len(row) for row in rows}) == 1
    assert "Rate (m³/day)  Of injector (%)" in rows[0] and rows[0].endswith("Shortest (days)")
    assert rows[2].split() == ["Sør", "1", "=out", "1230", "99.8", "100", "1", "8.1×10⁻⁴", "2.5"]
    volumes = run("sf-diagnose", path, "--volumes", "-", "--unit", "bbl/day").stdout
    assert "Injects (bbl/day)" in volumes and " 7780 " in volumes
    assert "furlong" in run("sf-diagnose", path, "-u", "furlong", status=2).stderr


def test_tables_and_netcdf_can_be_written_together_but_not_to_one_stream(layered, tmp_path):
    assert run("sf-diagnose", layered, "--pairs", tmp_path / "only.csv").stdout == ""
    assert "pair_rate" in load(stage("sf-diagnose", layered, "--pairs", tmp_path / "both.csv"))
    assert (tmp_path / "only.csv").read_text() == (tmp_path / "both.csv").read_text()
    run("sf-diagnose", layered, "--pairs", "-", "-o", "-", status=2)
    assert "cannot write" in refuses("sf-diagnose", layered, "--curve", tmp_path / "no" / "c.csv")


def test_what_cannot_be_diagnosed_is_refused(tmp_path):
    assert "sf-trace" in refuses("sf-diagnose", mesh(tmp_path, STRIP))
    paper = chain(mesh(tmp_path, STRIP, "method.transport=paper"), *TRACE)
    assert "method.transport=conservative" in refuses("sf-diagnose", paper)
    assert "no flood" in refuses("sf-diagnose", with_lines(tmp_path, (-1, -1, 1, [0, 1, 4, 3], 1)))
    dead = (("z", "y", "x"), [[[0.2, 0, 0.2]] * 2])
    path = with_lines(tmp_path, (0, 1, 1, [0, 1, 2], 1), porosity=dead)
    assert "inactive cell (2, 1, 1)" in refuses("sf-diagnose", path)


def test_tables_for_people_leave_out_rounding_and_name_their_volumes(tmp_path):
    """A trickle of 1e-9 of the flow enters at one side."""
    settings = ["grid.cells=12 12", "boundary inlet.x=0 9", "boundary inlet.y=91 100",
                "boundary outlet.x=91 100", "boundary outlet.y=0 9", "boundary seep.side=xmin",
                "boundary seep.y=40 50", "boundary seep.outflow=-2e-15", "time.end=5e6"]
    start = mesh(tmp_path, SAMPLES / "five-spot.ini", *settings)
    lines = chain(start, "sf-pressure", "sf-bdm", "sf-trace")
    after = chain(lines, "sf-fronttrack")
    for words, where in ((["sf-diagnose", lines, "--pairs", "-"], "in the reservoir"),
                         (["sf-report", after, "--pairs"], "at the surface")):
        assert "seep" in run(*words).stdout
        readable = run(*words, "--readable").stdout
        assert "seep" not in readable and "inlet" in readable
        assert where in readable and "mere rounding" in readable
