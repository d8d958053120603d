"""sf-trace and sf-fronttrack, against exact solutions."""

import numpy as np
import pytest

from cases import box, drive, edited, l1, roughen, series, set_fluxes
from helpers import (
    DATA,
    SAMPLES,
    SPE10,
    STAGES,
    balance_error,
    chain,
    load,
    mesh,
    needs,
    pore_volume,
    quick_and_long,
    refuses,
    run,
    save,
    stage,
    water,
)
from runs import FEW_LINES

BUCKLEY = SAMPLES / "buckley-leverett.ini"


@pytest.mark.parametrize("axis", range(3))
@pytest.mark.parametrize("inlet, outlet", [("min", "max"), ("max", "min")])
def test_buckley_leverett_along_any_axis(tmp_path, axis, inlet, outlet):
    cells = np.roll([100, 1, 3 if inlet == "min" else 1], axis)
    first = mesh(
        tmp_path,
        BUCKLEY,
        "grid.cells=%d %d %d" % tuple(cells),
        "grid.size=100 100 100",
        f"boundary inlet.side={'xyz'[axis]}{inlet}",
        f"boundary outlet.side={'xyz'[axis]}{outlet}",
    )
    last = series(first)[-1]
    assert l1(last, stage("sf-exact", first, "--time", 1e7)) < 0.005
    assert balance_error(load(first), load(last)) < 1e-12


@pytest.mark.unsanitized
def test_a_large_grid_is_traced_as_far_as_the_water_goes(tmp_path):
    first = mesh(tmp_path, BUCKLEY, "grid.cells=100 23 22", "grid.size=100 100 100",
                 "method.pressure=tpfa", "time.step=5e6", "time.end=1e7")
    last = series(first, ranks=2)[-1]
    assert l1(last, stage("sf-exact", first, "--time", 1e7)) < 0.01
    assert balance_error(load(first), load(last)) < 1e-12


@pytest.mark.unsanitized
@pytest.mark.parametrize("settings", [
    ["boundary inlet.saturation=0"], ["region oil.x=0 20", "region oil.saturation=0"]])
def test_a_large_grid_is_traced_as_far_as_the_oil_goes(tmp_path, settings):
    """Oil comes into water, from the inlet or from a bank. A single row has lines everywhere."""
    def flood(name, cells):
        first = mesh(tmp_path, BUCKLEY, f"grid.cells={cells}", "grid.size=100 100 100",
                     "method.pressure=tpfa", "time.step=3e6", "time.end=6e6",
                     "initial.saturation=1", *settings, name=name)
        return 1 - load(series(first, ranks=2)[-1]).saturation.values

    large, row = flood("large", "100 23 22"), flood("row", "100 1 1")
    assert row[0, 0, 25] > 0.1 and np.abs(large - row).mean() < 0.02 * row.mean()


def test_produced_water_matches_the_exact_solution(tmp_path):
    first = mesh(tmp_path, BUCKLEY, "grid.cells=100 1", "time.step=5e6", "time.end=3e7")
    last, exact = load(series(first)[-1]), load(stage("sf-exact", first, "--time", 3e7))
    assert float(last.water_produced) == pytest.approx(float(exact.water_produced), rel=1e-3)


@pytest.mark.parametrize(
    "cells, directions, reach, least, most",
    [
        (100, "backward", "step", 0.15, 0.17),
        (100, "both", "waves", -1e-6, 9e-3),
        (400, "both", "waves", -1e-6, 1.13e-4),
    ],
)
def test_water_loss_of_the_papers_transport(tmp_path, cells, directions, reach, least, most):
    method = "transport=paper", f"directions={directions}", f"reach={reach}"
    first = mesh(tmp_path, BUCKLEY, f"grid.cells={cells} 2", *[f"method.{m}" for m in method])
    last = load(series(first)[-1])
    assert least <= 1 - water(last) / float(last.water_injected) <= most


@pytest.mark.unsanitized
@quick_and_long("lines", [FEW_LINES], [])
def test_five_spot_takes_in_its_water_symmetrically(tmp_path, lines):
    last = load(series(mesh(tmp_path, SAMPLES / "five-spot.ini", "grid.cells=40 40", *lines))[-1])
    s = last.saturation.values[0]
    assert float(last.water_injected) == pytest.approx(821.9, abs=0.05)
    assert np.abs(s - s[::-1, ::-1].T).sum() < 0.04 * s.sum()


@needs(SPE10)
@pytest.mark.usefixtures("unpacked_spe10")
@needs(DATA / "reference" / "layer16.nc")
@pytest.mark.unsanitized
def test_spe10_layer_16_matches_the_reference(tmp_path):
    paths = series(mesh(tmp_path, SAMPLES / "spe10-layer16.ini", "time.end=1.3e8"))
    last = load(paths[-1])
    assert l1(paths[-1], DATA / "reference" / "layer16.nc") <= 0.055
    assert float(last.water_injected) == pytest.approx(6947.7, rel=0.02)
    assert float(last.detection_time) in (1.2e8, 1.3e8)
    assert balance_error(load(paths[0]), last) < 1e-12


def test_shell_pipe_gives_the_bits_of_sf_step(tmp_path):
    case = box("9 7 3", "90 70 6", "gravity = 0 0 9.81\n" + drive(), end=2e5)
    paths = series(edited(tmp_path, case, lambda s: roughen(s, 5), "time.tolerance=none"))
    pipe = " | ".join(STAGES + ("sf-gravity",))
    run("sh", "-c", f'cat "$0" | {pipe} | {pipe} > piped.nc', paths[0], cwd=tmp_path)
    assert load(tmp_path / "piped.nc").equals(load(paths[-1]))


def given_flow(folder, edit=None, **options):
    """A state with a uniform flow of 1e-4 m3/s through each of its 3 rows, added by xarray."""
    state = load(mesh(folder, box("10 3", "100 30", drive())))
    set_fluxes(state, x=1e-4)
    state = (edit(state) if edit else None) or state
    return save(state, folder / "flow.nc", **options)


@pytest.mark.parametrize("form", ["NETCDF4", "NETCDF4_CLASSIC", "NETCDF3_64BIT", "NETCDF3_CLASSIC"])
def test_fluxes_from_xarray_drive_the_lines(tmp_path, form):
    def annotate(state):
        state["note"] = ("well_site", ["north", "süd"])

    lines = stage("sf-trace", given_flow(tmp_path, annotate, format=form))
    np.testing.assert_allclose(load(lines).segment_time, 0.2 * 100 / 1e-4, rtol=1e-6)
    last = load(stage("sf-fronttrack", lines, "--step", "2 day"))
    assert float(last.time) == 172800 and water(last) == pytest.approx(3e-4 * 172800, rel=1e-12)
    assert "flux_x" not in last and "line" not in last.dims and list(last.note) == ["north", "süd"]


def put(name, index, value):
    def edit(state):
        state[name].values[index] = value

    return edit


@pytest.mark.parametrize(
    "edit, words",
    [
        (put("flux_x", (0, 1, 4), 3e-4), "do not balance"),
        (put("flux_y", (0, 3, 6), 1e-5), "(7, 3, 1)"),
        (put("flux_z", (0, 0, 0), 1e-5), "one cell"),
        (put("flux_x", (0, 1, 4), np.nan), "NaN"),
        (put("flux_x", (0, 1, 4), 9.969209968386869e36), "fill value"),
        (put("saturation", (0, 1, 4), 1.5), "outside the range"),
        (put("porosity", (0, 1, 4), 0), "inactive"),
        (lambda s: s.drop_vars("flux_y"), "flux_y"),
        (lambda s: s.transpose("x_face", ...), "in that order"),
        (lambda s: s.isel(x_face=slice(10)), "x_face"),
        (lambda s: s.flux_x.attrs.update(units="m3/day"), "m3/day"),
        (lambda s: s.attrs.update(format_version=3), "format version 3"),
    ],
)
def test_wrong_input_is_refused(tmp_path, edit, words):
    message = refuses("sf-trace", given_flow(tmp_path, edit))
    assert words in message and "flow.nc" in message


@pytest.mark.parametrize("form", ["NETCDF4", "NETCDF3_64BIT"])
def test_truncated_file_is_refused(tmp_path, form):
    path = given_flow(tmp_path, format=form)
    path.write_bytes(path.read_bytes()[:-8])
    assert "truncated" in refuses("sf-trace", path)


@pytest.mark.parametrize(
    "name, value",
    [
        ("segment_cell", 30),
        ("segment_time", 0),
        ("line_first", 99),
        ("line_rate", 1),
        ("line_inlet", 7),
    ],
)
def test_wrong_lines_are_refused(tmp_path, name, value):
    lines = load(stage("sf-trace", given_flow(tmp_path)))
    lines[name].values[1] = value
    assert name in refuses("sf-fronttrack", save(lines, tmp_path / "lines.nc"))


def test_indefinite_tensor_is_refused(tmp_path):
    def skew(state):
        state["permeability_xy"] = 2 * state.permeability_xx

    assert "definite" in refuses("sf-pressure", edited(tmp_path, box("4 4", "9 9", drive()), skew))


def test_closed_lines_turn_a_blob_as_a_rigid_body(tmp_path):
    def spin(state):
        x, y = np.meshgrid(state.x_face - 30, state.y_face - 30)
        stream = 0.2 * np.pi / 2 / 1e5 * np.minimum(x**2 + y**2, 28**2) / 2
        set_fluxes(state, x=-np.diff(stream, axis=0), y=np.diff(stream, axis=1))
        state["saturation"] += 1.0 * ((state.x - 45) ** 2 + (state.y - 30) ** 2 < 30)

    linear = "fluid.exponents=1 1", "fluid.oil_viscosity=1e-3"
    first = edited(tmp_path, box("60 60", "60 60"), spin, *linear)
    last = load(chain(first, *STAGES[2:]))
    mass = pore_volume(last) * last.saturation
    centre = [float((mass * last[a]).sum() / mass.sum()) for a in "xy"]
    np.testing.assert_allclose(centre, [30, 45], atol=0.5)
    assert balance_error(load(first), last) < 1e-13
