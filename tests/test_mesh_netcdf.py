"""sf-mesh: rock and saturation from netCDF files, and how any tool takes such files."""

import itertools

import netCDF4
import numpy as np
import pytest
import xarray as xr
from helpers import load, mesh, refuses, run, save
from mesh_helpers import CASE, COUNTING, MD, build, refined, refusal, same
from numpy.testing import assert_allclose

FILE = "rock.permeability_file=rock.nc"
ROCK = xr.DataArray(COUNTING, dims=("z", "y", "x"), name="permeability", attrs={"units": "mD"},
                    coords={"z": [1.0, 3], "y": [10.0, 30, 50], "x": [5.0, 15, 25, 35]})
BACKWARD = slice(None, None, -1)


def write_netcdf(folder, dimensions=("z", "y", "x"), k=COUNTING, units="mD"):
    fields = {"permeability": (k, units), "porosity": (k, "%"), "saturation": (k / 24, "1")}
    data = {name: (dimensions, v, {"units": u}) for name, (v, u) in fields.items()}
    xr.Dataset(data).to_netcdf(folder / "rock.nc")
    return "rock.permeability_file=rock.nc", "rock.porosity=", "initial.saturation_file=rock.nc"


def test_rock_and_saturation_come_from_netcdf_in_its_own_units(tmp_path):
    state = build(tmp_path, *write_netcdf(tmp_path), "grid.layers=2", "grid.refine=2 1 1")
    expected = refined(COUNTING[1:], 2, 1, 1)
    assert_allclose(state.permeability_yy, expected * MD)
    assert_allclose(state.porosity, expected / 100)
    assert_allclose(state.saturation, expected / 24)


def test_a_refined_state_can_give_its_own_case_the_rock(tmp_path):
    regions = "region.a.x=0 5", "region.a.permeability=5 6 7 1 0 0 mD", "region.a.saturation=1"
    first = build(tmp_path, "grid.refine=2", *regions)
    (tmp_path / "built.nc").rename(tmp_path / "old.nc")
    keys = "rock.permeability_file", "rock.porosity_file", "initial.saturation_file"
    assert same(build(tmp_path, "grid.refine=2", *(f"{key}=old.nc" for key in keys)), first)


@pytest.mark.parametrize(
    "change, message",
    [
        (dict(dimensions=("x", "y", "z")), "has 2 x 3 x 4 cells"),
        (dict(dimensions=("z", "X", "x")), "has two dimensions along x"),
        (dict(units="m/day"), "a hydraulic conductivity"),
        (dict(k=COUNTING[:, :2]), "has 4 x 2 x 2 cells"),
        (dict(units="psi"), "has the units 'psi'"),
        (dict(k=np.where(COUNTING == 6, np.nan, COUNTING)), "in cell (2, 2, 1) is missing"),
    ],
)
def test_faulty_netcdf_rock_is_refused(tmp_path, change, message):
    assert message in refusal(tmp_path, *write_netcdf(tmp_path, **change))


def marked(rock, name, **attributes):
    return rock.assign_coords({name: (name, rock[name].values, attributes)})


PLACED = {
    "capitals": ROCK.rename(x="X", y="Y", z="Z").drop_vars(["X", "Y", "Z"]).T,
    "lengths": ROCK.drop_vars(["x", "y", "z"]).rename(x="NX", y="NY", z="NZ").T,
    "counts": ROCK.drop_vars(["x", "y", "z"]).rename(x="n_i", y="dim_j", z="k_cells").T,
    "falling y": ROCK.isel(y=BACKWARD),
    "falling depth": ROCK.isel(z=BACKWARD).rename(z="depth"),
    "z up": marked(ROCK.assign_coords(z=-ROCK.z).isel(z=BACKWARD), "z", positive="up"),
    "z up from the top": ROCK.assign_coords(z=-ROCK.z),
    "negative depth": marked(ROCK.assign_coords(z=ROCK.z - 9), "z", positive="down"),
    "elevation": ROCK.assign_coords(z=9 - ROCK.z).isel(z=BACKWARD).rename(z="elevation"),
    "marked axes": marked(marked(ROCK.rename(x="a", y="b"), "a", axis="X"), "b", axis="Y").T,
    "other coordinates": ROCK.isel(y=BACKWARD).swap_dims(x="column", y="row").T,
    "no names": ROCK.drop_vars(["x", "y", "z"]).rename(x="c", y="b", z="a"),
    "one time": ROCK.expand_dims(time=[0.0]),
}


@pytest.mark.parametrize("form", PLACED)
def test_rock_is_placed_by_its_dimensions_and_coordinates(tmp_path, form):
    PLACED[form].to_netcdf(tmp_path / "rock.nc")
    assert_allclose(build(tmp_path, FILE).permeability_xx, COUNTING * MD)


@pytest.mark.parametrize("order", ["".join(axes) for axes in itertools.permutations("xyz")])
def test_kept_layers_are_placed_across_many_blocks(tmp_path, order):
    k = np.random.default_rng(2).uniform(1, 9, (4, 170, 200))
    falling = {axis: np.arange(n, 0.0, -1) for axis, n in zip("zyx", k.shape)}
    rock = xr.DataArray(k, falling, ("z", "y", "x"), "permeability", {"units": "mD"})
    rock.transpose(*order).to_netcdf(tmp_path / "rock.nc")
    state = build(tmp_path, FILE, "grid.cells=200 170 4", "grid.layers=2-4")
    assert_allclose(state.permeability_xx, np.flip(k)[1:] * MD)


@pytest.mark.parametrize(
    "rock, message",
    [
        (ROCK.isel(y=[1, 0, 2]), "'y' must rise or fall throughout"),
        (ROCK.assign_coords(z=[-3.0, -1]), "'z' is negative, so it may point up or down"),
        (ROCK.expand_dims(time=[0.0, 1]), "has the dimension 'time' beside"),
    ],
)
def test_rock_that_cannot_be_placed_is_refused(tmp_path, rock, message):
    rock.to_netcdf(tmp_path / "rock.nc")
    assert message in refusal(tmp_path, FILE)


def write_stored(folder, kind, sixth, **attributes):
    """The counting numbers but for the sixth, stored as they are."""
    with netCDF4.Dataset(folder / "rock.nc", "w") as file:
        for axis, n in zip("zyx", COUNTING.shape):
            file.createDimension(axis, n)
        k = file.createVariable("permeability", kind, tuple("zyx"))
        k.set_auto_maskandscale(False)
        k.setncatts({"units": "mD", **attributes})
        values = COUNTING.astype(kind)
        values.flat[5] = sixth
        k[:] = values


@pytest.mark.parametrize(
    "kind, sixth, attributes",
    [(kind, netCDF4.default_fillvals[kind], {}) for kind in ("u1", "u2", "u4", "u8")] + [
        ("i2", -32767, dict(add_offset=4e4)),
        ("f8", 999, dict(valid_range=[0.0, 100])),
        ("f8", 0.5, dict(valid_min=1.0)),
        ("i4", 999, dict(valid_max=np.int32(24))),
        ("i2", 51, dict(valid_max=100.0, scale_factor=2.0)),
        ("f8", 888, dict(missing_value=[999.0, 888])),
        ("f4", 1e20, dict(missing_value=1e20)),
        ("i1", -1, dict(_Unsigned="true", missing_value=np.int8(-1))),
    ],
)
def test_missing_values_do_not_become_rock(tmp_path, kind, sixth, attributes):
    write_stored(tmp_path, kind, sixth, **attributes)
    assert "in cell (2, 2, 1) is missing" in refusal(tmp_path, FILE)


@pytest.mark.parametrize(
    "kind, sixth, attributes, value",
    [
        ("i1", -127, dict(_Unsigned="true"), 129),
        ("i2", -2, dict(_Unsigned="true", scale_factor=0.5), 32767),
        ("u1", 255, dict(valid_range=np.uint8([0, 255])), 255),
        ("f4", 100.3, dict(valid_max=100.3), 100.3),
    ],
)
def test_stored_numbers_become_the_values_that_are_meant(tmp_path, kind, sixth, attributes, value):
    write_stored(tmp_path, kind, sixth, **attributes)
    assert build(tmp_path, FILE).permeability_xx.values.flat[5] / MD == pytest.approx(value)


@pytest.mark.parametrize("attributes", [dict(valid_max=0.2), dict(missing_value=[0.9, 0.25])])
def test_a_state_keeps_to_its_own_marks_of_missing_values(tmp_path, attributes):
    path = mesh(tmp_path, CASE)
    with netCDF4.Dataset(path, "a") as file:
        file["porosity"].setncatts(attributes)
    assert "'porosity' at z 1, y 1, x 1" in refuses("sf-pressure", path)


def test_a_state_that_is_open_for_writing_is_not_called_damaged(tmp_path):
    path = save(load(mesh(tmp_path, CASE)), tmp_path / "held.nc")
    with netCDF4.Dataset(path, "a"):
        errors = run("sf-state", path, status=1).stderr
    assert errors.endswith("another program holds it open for writing; close it there first\n")
    run("sf-state", path)


def test_depth_is_marked_as_pointing_down(tmp_path):
    state = build(tmp_path)
    assert state.z.positive == state.z_face.positive == "down" and "positive" not in state.y.attrs
