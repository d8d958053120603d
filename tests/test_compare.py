"""sf-compare against the same sums in numpy."""

import re

import numpy as np
import pytest
import xarray as xr
from helpers import DATA, SAMPLES, SPE10, load, mesh, needs, pore_volume, run, save, stage

LAYER16 = DATA / "reference" / "layer16.nc"


def bare(shape, seed=0):
    """Random fields on a stretched grid, with a tenth of the cells inactive."""
    random = np.random.default_rng(seed)
    porosity = random.uniform(0.05, 0.3, shape) * (random.random(shape) > 0.1)
    faces = {f"{a}_face": np.linspace(1, 3, n + 1) ** 2 for a, n in zip("zyx", shape)}
    fields = {"porosity": porosity, "saturation": random.random(shape)}
    return xr.Dataset({k: (("z", "y", "x"), v) for k, v in fields.items()}, faces)


def compare(folder, a, b, *options, status=0):
    paths = [save(s, folder / n) if isinstance(s, xr.Dataset) else s for s, n in zip((a, b), "ab")]
    done = run("sf-compare", *paths, *options, status=status)
    return {k: float(v) for k, v in map(str.split, done.stdout.splitlines())}, done.stderr


def coarsen(state, shape):
    """The pore volume and the mean saturation of each coarse cell."""
    split = [k for n, m in zip(shape, state.porosity.shape) for k in (n, m // n)]
    weight = np.maximum(pore_volume(state), 1e-200)
    volume, total, water = (
        field.reshape(split).sum(axis=(1, 3, 5))
        for field in (pore_volume(state), weight, weight * state.saturation.values)
    )
    return volume, water / total


@pytest.mark.parametrize(
    "first, second",
    [
        ((3, 4, 5), (3, 4, 5)),
        ((6, 8, 15), (3, 4, 5)),
        ((1, 4, 5), (1, 12, 10)),
        ((2, 8, 5), (4, 4, 5)),
        ((3, 200, 200), (3, 400, 200)),
        ((1, 2, 80000), (1, 1, 40000)),
        ((70000, 1, 1), (35000, 1, 1)),
    ],
)
def test_differences_follow_their_definitions_whichever_grid_is_finer(tmp_path, first, second):
    a, b = bare(first, 1), bare(second, 2)
    shape = np.minimum(first, second)
    (_, in_a), (volume, in_b) = coarsen(a, shape), coarsen(b, shape)
    gap = np.abs(in_a - in_b)
    found, _ = compare(tmp_path, a, b)
    assert found == pytest.approx(
        {
            "l1": (volume * gap).sum() / (volume * in_b).sum(),
            "l2": np.sqrt((volume * gap**2).sum() / (volume * in_b**2).sum()),
            "largest": gap[volume > 0].max(),
            "water_a": (pore_volume(a) * a.saturation.values).sum(),
            "water_b": (volume * in_b).sum(),
        },
        rel=1e-11,
    )


def test_the_tolerance_decides_the_status_and_the_figures_are_still_printed(tmp_path):
    b = bare((1, 3, 4))
    a = b.assign(saturation=0.9 * b.saturation)
    assert compare(tmp_path, a, b, "--tolerance", "0.101")[1] == ""
    found, errors = compare(tmp_path, a, b, "--tolerance", "0.099", status=1)
    assert found["l1"] == pytest.approx(0.1) and "past the tolerance" in errors
    compare(tmp_path, a, b, "--tolerance", "-1", status=2)


def test_a_dry_reference_passes_only_a_dry_state(tmp_path):
    wet = bare((1, 3, 4))
    dry = wet.assign(saturation=0 * wet.saturation)
    assert compare(tmp_path, dry, dry, "--tolerance", "0")[0]["l1"] == 0
    found, errors = compare(tmp_path, wet, dry, "--tolerance", "1e300", status=1)
    assert found["l1"] == found["l2"] == np.inf and "no water" in errors


def test_grids_that_do_not_nest_are_an_error(tmp_path):
    b = bare((1, 4, 4))
    for a in bare((1, 4, 6)), b.assign_coords(x_face=2 * b.x_face):
        found, errors = compare(tmp_path, a, b, status=1)
        assert not found and "does not match" in errors


def test_another_depth_and_single_precision_still_match(tmp_path):
    b = bare((2, 7, 7))
    a = b.assign_coords(z_face=b.z_face + 2000, x_face=b.x_face.astype("f4"))
    assert compare(tmp_path, a, b)[0]["l1"] < 1e-14


def test_different_times_and_rock_get_notes(tmp_path):
    b = bare((1, 3, 4)).assign(time=2.0)
    _, errors = compare(tmp_path, b.assign(time=1.0, porosity=b.porosity / 2), b)
    assert "times differ" in errors and "pore volumes differ" in errors


def test_a_missing_value_is_an_error_and_not_a_pass(tmp_path):
    a = bare((1, 3, 4))
    a.saturation[0, 1, 2] = np.nan
    assert "NaN" in compare(tmp_path, a, bare((1, 3, 4)), "--tolerance", "9", status=1)[1]


def test_exact_states_agree_across_grids_and_lend_a_bare_file_their_inlet(tmp_path):
    case = SAMPLES / "buckley-leverett.ini"
    a = stage("sf-exact", mesh(tmp_path, case), "--time", "1e7")
    fine = stage("sf-exact", mesh(tmp_path, case, "grid.refine=3 1 1"), "--time", "1e7")
    b = load(fine)[["porosity", "saturation", "x_face", "y_face", "z_face"]]
    found, _ = compare(tmp_path, a, b)
    assert found["l1"] < 1e-12
    assert found["front_position_a"] == pytest.approx(60.51, abs=0.01)
    assert found["front_position_b"] == pytest.approx(60.51, abs=0.01)
    assert found["detection_time_a"] == 0 and "detection_time_b" not in found


def test_one_state_can_come_from_a_pipe(tmp_path):
    path = save(bare((1, 3, 4)), tmp_path / "b.nc")
    done = run("sf-compare", "-", path, input=path.read_bytes(), text=False)
    assert done.stdout.startswith(b"l1 0\n")
    run("sf-compare", "-", "-", status=2)


@needs(SPE10)
@pytest.mark.usefixtures("unpacked_spe10")
@needs(LAYER16)
def test_the_reference_of_layer_16_matches_the_samples_grid(tmp_path):
    found, errors = compare(tmp_path, mesh(tmp_path, SAMPLES / "spe10-layer16.ini"), LAYER16)
    assert found["l1"] == pytest.approx(1) and "pore volumes" not in errors
    assert found["water_injected_b"] == pytest.approx(6947.7, abs=0.05)


def test_the_table_for_people_gives_the_change_in_familiar_units(tmp_path):
    start = mesh(tmp_path, SAMPLES / "buckley-leverett.ini")
    a, b = (stage("sf-exact", start, "--time", f"{days} day") for days in (50, 40))
    lines, _ = compare(tmp_path, a, b)
    printed = run("sf-compare", a, b, "--unit", "bbl").stdout.splitlines()
    rows = {title: cells for title, *cells in (re.split("  +", row) for row in printed)}
    assert rows["Time (days)"] == ["50", "40", "10", "25"]
    barrels = lines["oil_produced_a"] / 0.158987
    assert float(rows["Oil produced (bbl)"][0]) == float(f"{barrels:.3g}")
    assert rows["Saturation, l1"] == [f"{lines['l1']:.3g}"]
    path = save(bare((1, 2, 3)), tmp_path / "bare.nc")
    assert "Oil" not in run("sf-compare", path, path, "--readable").stdout
