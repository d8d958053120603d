"""Corner-point grids in sf-vtk, sf-plot, sf-compare and sf-diagnose."""

import io

import numpy as np
import pytest
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonCore import reference
from vtkmodules.vtkCommonDataModel import vtkCellLocator
from vtkmodules.vtkFiltersVerdict import vtkMeshQuality
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

from decks import DAY, add_flood, box_deck, faulted_deck, imported, records
from helpers import STAGES, chain, load, run, save, stage
from test_plot import DRY, WET, extent, inside_frame, pixels, texts, where
from test_vtk import array, export, polylines, read

FAULT, WHITE = (0x8C, 0x1C, 0x13), (0xFF, 0xFF, 0xFF)


def traced(folder, deck, name="FIELD"):
    return chain(imported(folder, deck, name=name), *STAGES[:-1])


def hexahedra(state):
    run("sf-vtk", state, "-o", state.with_suffix(".vtu"))
    return read(vtkXMLUnstructuredGridReader(), state.with_suffix(".vtu"))


def paths(state, *options):
    lines = export(state, "lines.vtp", *options)
    return (polylines(lines, vtk_to_numpy(lines.GetPoints().GetData())),
            polylines(lines, array(lines.GetPointData(), "time_of_flight")))


def table(*words):
    return np.genfromtxt(io.StringIO(run(*words).stdout), delimiter=",", names=True)


def row_deck(throw=2, compressibility=0.0):
    """Six cells of 250 m3 of pores in a row, with a fault at x = 30 m, and 5 m3/day along them."""
    deck = box_deck((6, 1, 1), throw=throw, compressibility=compressibility)
    return add_flood(deck, [(1, 1, 1)], [(6, 1, 1)], 5)


@pytest.fixture(scope="module")
def step(tmp_path_factory):
    """The same row, whose halves lie in two layers and are joined by a connection."""
    deck = box_deck((6, 1, 2), throw=7).add("GRID", ACTNUM=np.repeat([0, 1, 1, 0], 3))
    path = traced(tmp_path_factory.mktemp("step"), add_flood(deck, [(1, 1, 2)], [(6, 1, 1)], 5))
    assert load(path).sizes["connection"] == 1
    return path


@pytest.fixture(scope="module")
def row(tmp_path_factory):
    return traced(tmp_path_factory.mktemp("row"), row_deck())


@pytest.mark.parametrize("mirror, compressibility", [(1, 0), (-1, 1e-3)])
def test_hexahedra_have_the_parsers_volumes_and_hold_the_lines(tmp_path, mirror, compressibility):
    deck = faulted_deck(3, (7, 6, 5), compressibility)
    deck["GRID"]["COORD"][..., 1::3] *= mirror
    path = traced(tmp_path, deck)
    state, cells = load(path), hexahedra(path)
    active = state.porosity.values > 0
    assert not active.all() and state.sizes["connection"] > 0
    assert np.array_equal(array(cells.GetCellData(), "ijk"), np.argwhere(active)[:, ::-1] + 1)
    assert np.array_equal(array(cells.GetCellData(), "saturation"), state.saturation.values[active])
    assert cells.GetNumberOfPoints() < 3 * active.sum()
    sizes = vtkMeshQuality()
    sizes.SetHexQualityMeasureToVolume()
    sizes.SetInputData(cells)
    sizes.Update()
    volume = array(sizes.GetOutput().GetCellData(), "Quality")
    expected = state.pore_volume.values[active] / state.porosity.values[active]
    assert volume.min() > 0 and np.abs(volume - expected).sum() < 0.002 * expected.sum()

    locator = vtkCellLocator()
    locator.SetDataSet(cells)
    locator.BuildLocator()
    gap = reference(0.0)
    for point in np.concatenate(paths(path, "--streamlines", 40)[0]):
        locator.FindClosestPoint(point, [0.0] * 3, reference(0), reference(0), gap)
        assert gap.get() < 0.01 ** 2


def test_lines_cross_a_fault_where_the_cells_touch(step):
    for points, times in zip(*paths(step, "--streamlines", 20)):
        x, depth = points[:, 0], points[:, 2] - 2005
        assert (x[0], x[-1]) == pytest.approx((5, 55)) and (np.diff(x) > 0).all()
        assert 2 - 1e-9 <= depth[np.argmin(np.abs(x - 30))] <= 5 + 1e-9
        assert np.ptp(np.interp([10, 50], x, times)) == pytest.approx(200 * DAY, rel=1e-4)


def test_velocity_counts_the_flow_across_a_fault(step):
    velocity = array(hexahedra(step).GetCellData(), "velocity")
    assert velocity[[0, 1, 4, 5]] * DAY == pytest.approx(np.tile([5 / 100, 0, 0], (4, 1)), abs=1e-6)


def test_layers_that_fan_out_at_a_fault_keep_their_order(tmp_path):
    """Lines in a plane do not cross, but for the few that the tracer steers."""
    deck = box_deck((6, 1, 2), throw=2.5).add("PROPS", DENSITY="1000 1000 1 /")
    path = traced(tmp_path, add_flood(deck, [(1, 1, 1), (1, 1, 2)], [(6, 1, 1), (6, 1, 2)], 5))
    depth = np.array([np.interp([10, 50], p[:, 0], p[:, 2]) for p in paths(path)[0]])
    assert len(depth) > 100 and (np.diff(depth[np.argsort(depth[:, 0]), 1]) < -0.01).mean() < 0.02


def test_a_grid_on_turned_map_axes_has_the_lines_of_its_boxes(tmp_path):
    deck = add_flood(box_deck((5, 4, 2), throw=0), [(1, 1, 1)], [(5, 4, 2), (4, 4, 2)], 5)
    plain = np.concatenate(paths(traced(tmp_path, deck))[0])
    deck["GRID"]["COORD"][..., 1::3] *= -1
    deck.add("GRID", MAPAXES="996 2003 1000 2000 1003 2004 /")
    turned = np.concatenate(paths(traced(tmp_path, deck, "TURNED"))[0])
    expected = plain @ [[0.6, 0.8, 0], [0.8, -0.6, 0], [0, 0, 1]] + [1000, 2000, 0]
    assert turned == pytest.approx(expected, abs=1e-3)


def test_lines_end_on_a_horizontal_bore(tmp_path):
    deck = add_flood(box_deck((5, 4, 2), throw=2), [(1, 1, 1)], [(5, 4, 1)], 5, reports="1")
    deck["SCHEDULE"]["COMPDAT 1"] = records(
        "I 1 1 1 1 OPEN 2* 0.2", *(f"P {i} 4 1 1 OPEN 2* 0.2 3* X" for i in (4, 5)))
    ends = np.array([points[-1] for points in paths(traced(tmp_path, deck))[0]])
    assert ends[:, 1:] == pytest.approx(np.tile([70, 2004.5], (len(ends), 1)))
    assert 30 <= ends[:, 0].min() < 40 < ends[:, 0].max() <= 50


def test_times_and_shares_of_a_compressible_flow_are_the_fluids(tmp_path):
    path = traced(tmp_path, row_deck(compressibility=0.02))
    state = load(path)
    flux = state.flux_x.values[0, 0].copy()
    flux[[0, 6]] = state.well_rate[0], -state.well_rate[1]
    assert flux[6] > 1.5 * flux[0] and (np.diff(flux) > 0).all()
    stay = state.pore_volume.values.ravel() / flux[1:]
    (points, *_), (times, *_) = paths(path)
    assert np.ptp(np.interp([10, 50], points[:, 0], times)) == pytest.approx(stay[1:5].sum(), 1e-3)
    forward = load(stage("sf-diagnose", path)).time_of_flight_forward.values.ravel()
    assert forward == pytest.approx(np.cumsum(stay) - stay / 2, rel=1e-3)
    pair = table("sf-diagnose", path, "--pairs", "-")
    assert pair["share_of_injector"] == pytest.approx(1)
    assert pair["share_of_producer"] == pytest.approx(flux[0] / flux[6])
    assert pair["mean_time_s"] == pytest.approx(stay.sum(), rel=1e-3)
    drained = table("sf-diagnose", path, "--volumes", "-")["drained_share"]
    assert drained[1] == pytest.approx(1)


def test_diagnosis_of_a_faulted_field_adds_up(tmp_path):
    path = traced(tmp_path, faulted_deck(5, (7, 6, 4), holes=0))
    state, summary = load(path), table("sf-diagnose", path, "--summary", "-")
    assert summary["pore_volume_m3"] == pytest.approx(float(state.pore_volume.sum()))
    assert summary["rate_m3_s"] == pytest.approx(float(state.well_rate[0]), rel=1e-6)


def test_a_series_takes_hexahedra_and_boxes_are_refused(row, tmp_path):
    run("sf-vtk", row, "-o", tmp_path / "a.pvd")
    assert {path.name for path in tmp_path.iterdir()} == {"a.pvd", "a-0000.vtu", "a-0000.vtp"}
    assert ".vtu" in run("sf-vtk", row, "-o", tmp_path / "b.vtr", status=1).stderr


def test_a_section_shows_the_throw_and_leaves_out_inactive_cells(tmp_path):
    deck = box_deck((4, 2, 1), throw=5).add("GRID", ACTNUM=[1, 1, 1, 0, 1, 1, 1, 1])
    state = load(imported(tmp_path, deck.then("TSTEP", "1 /")))
    state.saturation[:] = [0, 0, 1, 1]
    image = inside_frame(pixels(tmp_path, save(state, tmp_path / "a.nc"), "--slice", "y=1",
                                "--x-range", "0,40", "--y-range", "1995,2015"))
    assert extent(where(image, DRY)) == pytest.approx([0, 0.5, 0.25, 0.5], abs=0.01)
    assert extent(where(image, WET)) == pytest.approx([0.5, 0.75, 0.5, 0.75], abs=0.01)
    assert extent(where(image, FAULT)) == pytest.approx([0.5, 0.5, 0.25, 0.75], abs=0.01)
    assert where(image, WHITE).mean() == pytest.approx(13 / 16, abs=0.02)


def test_a_map_shows_a_mirrored_and_sheared_grid(tmp_path):
    deck = box_deck((2, 2, 1), size=(20, 20, 5), throw=0).then("TSTEP", "1 /")
    coord = deck["GRID"]["COORD"]
    coord[..., 0::3] += coord[..., 1::3] / 2
    coord[..., 1::3] *= -1
    state = load(imported(tmp_path, deck))
    state.saturation[:] = [[1, 0], [0, 0]]
    image = inside_frame(pixels(tmp_path, save(state, tmp_path / "a.nc"), "--x-range", "0,60",
                                "--y-range", "-40,0"))
    assert extent(where(image, WET)) == pytest.approx([0, 0.5, 0, 0.5], abs=0.01)
    assert where(image, WET).mean() == pytest.approx(1 / 6, abs=0.01)
    assert not where(image, FAULT).any()


def test_titles_have_dates_and_aquifers_are_no_wells(tmp_path):
    deck = row_deck(compressibility=1e-4).add("RUNSPEC", AQUDIMS="4* 1 10 /")
    deck.add("SOLUTION", AQUFETP=records("1 2000 200 1e6 1e-4 10 1"),
             AQUANCON=records("1 1 1 1 1 1 1 I-"))
    state = load(imported(tmp_path, deck))
    assert state.sizes["well"] == 3
    state["time"] = state.time + 60 * DAY
    path = save(state, tmp_path / "a.nc")
    shown = texts(path, "--slice", "z")
    assert {"2020-03-01", "I", "P", "fault"} <= set(shown) and "AQUIFER" not in str(shown)
    assert "t = 60 days" in texts(path, "--slice", "z", "--unit", "day")
    assert "Distance along the grid's x (m)" in texts(path)
    assert "cell numbers" in run("sf-plot", path, "-s", "x=5m", "--format", "svg", status=1).stderr


@pytest.mark.parametrize("days, options, ticks", [
    (1500, [], ["2020", "2021", "2022", "2023", "2024"]),
    (100, [], ["2020-01", "2020-02", "2020-03", "2020-04"]),
    (1500, ["--x-range", "2020-02-27,2020-03-01"],
     ["2020-02-27", "2020-02-28", "2020-02-29", "2020-03-01"]),
    (1500, ["--unit", "year"], [])])
def test_production_has_a_date_axis(days, options, ticks):
    start = np.datetime64("2020-01-01", "s").astype(int)
    rows = f"time_s,date_s,oil_produced_m3\n0,{start},0\n{days * DAY},{start + days * DAY},7\n"
    shown = texts("--production", "-q", "oil_produced", *options, input=rows)
    assert [text for text in shown if text.startswith("202")] == ticks


def test_compare_needs_the_same_corners(row, tmp_path):
    state = load(row)
    state.saturation[..., 0] += 0.3
    lines = run("sf-compare", save(state, tmp_path / "wet.nc"), row).stdout.splitlines()
    assert float(lines[0].split()[1]) == pytest.approx(0.3 / (6 * 0.2))
    finer = box_deck((12, 1, 1), (5, 20, 5), throw=2).then("TSTEP", "1 /")
    for deck, cause in ((row_deck(3), "cell (4, 1, 1) is 1 m away"), (finer, "12 x 1 x 1"),
                        (row_deck(None), "only one is of boxes")):
        assert cause in run("sf-compare", imported(tmp_path, deck), row, status=1).stderr
