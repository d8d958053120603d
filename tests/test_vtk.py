"""sf-vtk's exports, and the netCDF files themselves, as VTK and xarray read them."""

import os
import warnings
import xml.etree.ElementTree as ElementTree

import netCDF4  # noqa: F401 (its import warns about numpy, which says nothing of our files)
import numpy as np
import pytest
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkOutputWindow, vtkStringOutputWindow
from vtkmodules.vtkIONetCDF import vtkNetCDFCFReader, vtkNetCDFReader
from vtkmodules.vtkIOXML import vtkXMLPolyDataReader, vtkXMLRectilinearGridReader

from helpers import STAGES, chain, load, mesh, run, save, stage

CASE = """
[rock]
porosity = 0.2
permeability = 100 mD
[fluid]
water_viscosity = 1 cP
oil_viscosity = 2 cP
water_density = 1000
oil_density = 800
[time]
step = 1e6
end = 1e7
[grid]
"""
WELLS = CASE + """
cells = 5 4 3
dx = 10 20 10 30 10
dy = 4*20
dz = 2 3 5
[well I<"&é]
type = injector
cell = 1 1
rate = 1e-4
[well P]
type = producer
cell = 5 4
pressure = 1e7
"""
CORNER = CASE + """
cells = 6 6
size = 6 6 1
[boundary in]
side = ymax
outflow = -6e-6
[boundary out]
side = xmax
pressure = 1e7
"""
GRIDS = ["cells = 4 3 2\nsize = 8 9 10", "cells = 4 3\nsize = 8 9", "cells = 4 1 3\nsize = 8 9 10",
         "cells = 4 1\nsize = 8 9", "cells = 3 2 2\ndx = 1 2 4\ndy = 3 1\ndz = 1 5",
         "cells = 3 2\ndx = 1 2 4\ndy = 3 1"]


def read(reader, path):
    """What a reader makes of a file, which it must load without a complaint."""
    complaints = vtkStringOutputWindow()
    vtkOutputWindow.SetInstance(complaints)
    reader.SetFileName(str(path))
    if isinstance(reader, vtkNetCDFReader):
        reader.UpdateMetaData()
        reader.SetDimensions("(z, y, x)")
    if isinstance(reader, vtkNetCDFCFReader):
        reader.SetOutputTypeToRectilinear()  # as an image, an axis of one cell gets a NaN spacing
    reader.Update()
    assert complaints.GetOutput() == ""
    return reader.GetOutput()


def export(source, name, *options):
    run("sf-vtk", source, *options, "-o", source.parent / name)
    reader = vtkXMLPolyDataReader if name.endswith("vtp") else vtkXMLRectilinearGridReader
    return read(reader(), source.parent / name)


def array(data, name):
    return vtk_to_numpy(data.GetArray(name))


def polylines(lines, values):
    return np.split(values, vtk_to_numpy(lines.GetLines().GetOffsetsArray())[1:-1])


def varied_state(folder, grid):
    """A state of our own writing, in which one corner differs."""
    return mesh(folder, CASE + grid + "\n[region wet]\nx = 0 2.5\nz = 0 5\nsaturation = 0.75")


@pytest.fixture(scope="module")
def traced(tmp_path_factory):
    state = mesh(tmp_path_factory.mktemp("traced"), WELLS, "fluid.gravity=0 0 9.81")
    return chain(state, *STAGES[:-1])


@pytest.mark.parametrize("grid", GRIDS)
def test_fields_are_cell_data_on_the_true_faces(tmp_path, grid):
    path = varied_state(tmp_path, grid)
    state, cells = load(path), export(path, "cells.vtr")
    assert cells.GetPointData().GetNumberOfArrays() == 0
    for name in "saturation", "porosity", "permeability_xx":
        assert np.array_equal(array(cells.GetCellData(), name), state[name].values.ravel())
    for axis in "xyz":
        faces = getattr(cells, f"Get{axis.upper()}Coordinates")()
        assert np.array_equal(vtk_to_numpy(faces), state[f"{axis}_face"])


@pytest.mark.parametrize("grid", GRIDS)
def test_vtk_reads_a_state_itself(tmp_path, grid):
    path = varied_state(tmp_path, grid)
    state = load(path)
    for reader in vtkNetCDFReader, vtkNetCDFCFReader:
        data = read(reader(), path)
        values = array(data.GetPointData(), "saturation")
        assert np.array_equal(values, state.saturation.values.ravel())
    points = [data.GetPoint(p) for p in range(data.GetNumberOfPoints())]
    # z is marked as depth, which the CF reader turns downward
    centres = [(x, y, -z) for z in state.z.values for y in state.y.values for x in state.x.values]
    np.testing.assert_allclose(points, centres)


def test_every_stages_file_opens_without_a_warning(traced):
    stepped = chain(traced, "sf-fronttrack", "sf-gravity")
    stage("sf-diagnose", traced)
    stage("sf-tpfa", stepped)
    paths = sorted(traced.parent.glob("s*.nc"))
    assert len(paths) >= 8
    for path in paths:
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            state = load(path)
        assert state.time.dtype == float and list(state.well_name.values) == ['I<"&é', "P"]
        values = array(read(vtkNetCDFCFReader(), path).GetPointData(), "saturation")
        assert np.array_equal(values, state.saturation.values.ravel())


def test_lines_run_from_well_to_well_with_their_rates_and_times(traced):
    state, lines = load(traced), export(traced, "all.vtp")
    names = lines.GetFieldData().GetAbstractArray("account_name")
    assert [names.GetValue(a) for a in range(2)] == ['I<"&é', "P"]
    for name in "rate", "inlet", "outlet":
        assert np.array_equal(array(lines.GetCellData(), name), state[f"line_{name}"])
    times = polylines(lines, array(lines.GetPointData(), "time_of_flight"))
    totals = np.add.reduceat(state.segment_time.values.astype(float), state.line_first.values)
    np.testing.assert_allclose([time[-1] for time in times], totals)
    assert all(time[0] == 0 and (np.diff(time) > 0).all() for time in times)
    for points in polylines(lines, vtk_to_numpy(lines.GetPoints().GetData())):
        np.testing.assert_allclose(points[[0, -1], :2], [(5, 10), (75, 70)])


def test_a_selection_of_lines_stands_for_the_whole_flow(traced):
    lines = export(traced, "some.vtp", "--streamlines", "10")
    assert 5 < lines.GetNumberOfLines() <= 10
    assert array(lines.GetCellData(), "represented_rate").sum() == pytest.approx(1e-4)


def test_lines_in_a_corner_flow_are_hyperbolas(tmp_path):
    """The velocity (x, -y) is one that Pollock's method traces exactly."""
    state = load(mesh(tmp_path, CORNER))
    zero = 0 * state.z
    state["flux_x"] = (zero + 0 * state.y + 1e-6 * state.x_face).assign_attrs(units="m3/s")
    state["flux_y"] = (zero - 1e-6 * state.y_face + 0 * state.x).assign_attrs(units="m3/s")
    state["flux_z"] = (0 * state.z_face + 0 * state.y + 0 * state.x).assign_attrs(units="m3/s")
    path = stage("sf-trace", save(state, tmp_path / "fluxes.nc"))
    lines = export(path, "lines.vtp")
    paths = polylines(lines, vtk_to_numpy(lines.GetPoints().GetData()))
    long_paths = [points for points in paths if points[0, 0] < 5]
    assert len(long_paths) >= 5
    for x, y, _ in (points.T for points in long_paths):
        np.testing.assert_allclose(x * y, x[0] * y[0], rtol=1e-5)
        np.testing.assert_allclose([y[0], x[-1]], 6, rtol=1e-5)
    velocity = array(export(path, "cells.vtr").GetCellData(), "velocity")
    expected = [(1e-6 * x, -1e-6 * y, 0) for y in state.y.values for x in state.x.values]
    np.testing.assert_allclose(velocity, expected)


def test_a_series_lists_its_parts_by_time(traced, tmp_path):
    later = stage("sf-fronttrack", traced)
    run("sf-vtk", later, traced, "-o", tmp_path / 'a <"&,$ b.pvd')
    sets = ElementTree.parse(tmp_path / 'a <"&,$ b.pvd').findall("Collection/DataSet")
    assert [(float(s.get("timestep")), s.get("part"), s.get("file")[-3:]) for s in sets] == [
        (0, "0", "vtr"), (0, "1", "vtp"), (1e6, "0", "vtr")]
    cells = read(vtkXMLRectilinearGridReader(), tmp_path / sets[2].get("file"))
    assert array(cells.GetFieldData(), "TimeValue") == [1e6]
    assert np.array_equal(array(cells.GetCellData(), "saturation"),
                          load(later).saturation.values.ravel())


def test_a_run_folder_gives_all_its_states_with_the_chosen_fields(traced, tmp_path):
    for number in range(20):
        source = traced.parent / "state.nc" if number == 0 else traced
        (tmp_path / f"state-{number:04}.nc").symlink_to(source)
    run("sf-vtk", tmp_path, "--field", "pressure", "--streamlines", "1", "-o", tmp_path)
    assert len(list(tmp_path.glob("series-*.vtr"))) == 20
    data = read(vtkXMLRectilinearGridReader(), tmp_path / "series-0019.vtr").GetCellData()
    assert [data.GetArrayName(a) for a in range(data.GetNumberOfArrays())] == ["pressure"]


def test_a_users_own_field_is_exported(tmp_path):
    state = load(varied_state(tmp_path, GRIDS[0]))
    state["a<b"] = state.saturation.where(state.saturation > 0).astype("float32")
    cells = export(save(state, tmp_path / "own.nc"), "own.vtr")
    np.testing.assert_array_equal(array(cells.GetCellData(), "a<b"), state["a<b"].values.ravel())


def test_a_bad_state_leaves_no_part_of_a_series(traced, tmp_path):
    state = load(traced)
    state.saturation[2, 0, 0] = np.nan
    bad = save(state, tmp_path / "bad.nc")
    assert "bad.nc" in run("sf-vtk", traced, bad, "-o", tmp_path / "run.pvd", status=1).stderr
    assert list(tmp_path.iterdir()) == [bad]


@pytest.mark.parametrize("words, status, cause", [
    (["-o", "x.vtp"], 1, "sf-trace"),
    (["--field", "presure", "-o", "x.vtr"], 1, "no cell field 'presure'"),
    (["-o", os.fsdecode(b"\xff.pvd")], 1, "UTF-8"),
    (["-o", "x.vtk"], 2, ".vtu, .vtp or .pvd"),
    (["second.nc", "-o", "x.vtr"], 2, "series"),
    (["--streamlines", "0.5", "-o", "x.vtr"], 2, "whole number"),
])
def test_a_refusal_names_its_cause_and_leaves_nothing(traced, tmp_path, words, status, cause):
    state = traced.parent / "state.nc"
    done = run("sf-vtk", state, *words, status=status, cwd=tmp_path, errors="replace")
    assert cause in done.stderr
    assert not list(tmp_path.iterdir())
