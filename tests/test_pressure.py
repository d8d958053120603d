"""sf-pressure and sf-bdm, against exact solutions and a plain assembled operator."""

import numpy as np
import pytest
from numpy.polynomial import legendre

from assembled import Swipg
from cases import TIGHT, box, drive, edited, net_outflow, roughen, series, well, set_fluxes
from helpers import SAMPLES, SPE10, load, mesh, needs, refuses, run, save, stage

TENSOR = "3e-12 2e-12 1e-12 1e-12 0.5e-12 -0.4e-12"
SIDES = {1: "xmin xmax", 2: "xmin xmax ymin ymax", 3: "xmin xmax ymin ymax zmin zmax"}
GRADIENT = np.array([300.0, -200.0, 500.0])


def velocity(state, *options, ranks=1):
    return load(stage("sf-bdm", stage("sf-pressure", state, *options, ranks=ranks), ranks=ranks))


def linear_boundary(sides):
    return f"[boundary all]\nside = {sides}\npressure = 1e5\npressure_gradient = 300 -200 500\n"


@pytest.mark.parametrize(
    "cells, permeability, order",
    [
        ("4 3 3", "3e-12 2e-12 1e-13", 1),
        ("3 3 2", TENSOR, 1),
        ("4 3 1", TENSOR, 2),
        ("2 2 2", TENSOR, 2),
        ("6 1 1", "1e-12", 1),
    ],
)
def test_matrix_free_operator_matches_the_assembled_one(tmp_path, cells, permeability, order):
    flat = cells.endswith("1 1")
    rest = "gravity = 1 2 9\n" + linear_boundary("xmin xmax" if flat else "xmin ymax")
    case = box(cells, "40 30 6", rest, permeability)
    path = edited(tmp_path, case, lambda s: roughen(s, 1), f"method.order={order}")
    found = velocity(path, *TIGHT)
    sides = {(0, 0), (0, 1)} if flat else {(0, 0), (1, 1)}
    weight = 800 * np.array([1, 2, 9])
    plain = Swipg(found, order, found.penalty, 200, weight, sides, lambda x: 1e5 + GRADIENT @ x)
    modes = plain.solve()
    np.testing.assert_allclose(found.pressure, modes[0], rtol=1e-9)
    np.testing.assert_allclose(found.pressure_modes, modes[1:], atol=1e-4)
    scale = 1e-8 * np.abs(found.flux_x.values).max()
    for i, j, k in plain.cells:
        assert abs(found.flux_x.values[k, j, i + 1] - plain.flux_mode((i, j, k), 0)) < scale
        if not flat:
            moment = found.flux_x_moments.values[0, k, j, i + 1]
            assert abs(moment - plain.flux_mode((i, j, k), 0, along=1)) < scale


@pytest.mark.parametrize("order", [1, 2])
def test_linear_pressure_is_exact_for_a_full_tensor_on_a_stretched_grid(tmp_path, order):
    case = box("5 4 3", "50 20 6", linear_boundary(SIDES[3]), TENSOR)
    path = edited(tmp_path, case, lambda s: roughen(s, 2, decades=0), f"method.order={order}")
    found = velocity(path, *TIGHT)
    exact = 1e5 + 300 * found.x - 200 * found.y + 500 * found.z
    np.testing.assert_allclose(found.pressure, exact.transpose("z", "y", "x"), rtol=1e-11)
    area = np.outer(np.diff(found.z_face), np.diff(found.y_face))[:, :, None]
    darcy = -200 * np.array([3e-12, 1e-12, 0.5e-12]) @ GRADIENT
    np.testing.assert_allclose(found.flux_x / area, darcy, rtol=1e-8)
    if order == 2:
        np.testing.assert_allclose(found.flux_interior[0] / area, darcy, rtol=1e-8)


def modes_of(function, n, d, order):
    """Legendre coefficients, [mode, z, y, x], of a function on the unit cube of d dimensions."""
    s, w = legendre.leggauss(6)
    points = ((np.arange(n)[:, None] + (s + 1) / 2) / n).ravel()
    values = function(*np.meshgrid(*[points] * d, indexing="ij")[::-1]).reshape([n, 6] * d)
    weights = (legendre.legvander(s, order) * w[:, None] * (np.arange(order + 1) + 0.5)).T
    for axis in range(d):
        values = np.moveaxis(np.tensordot(values, weights, (2 * axis + 1, 1)), -1, 2 * axis + 1)
    values = values.transpose([*range(1, 2 * d, 2), *range(0, 2 * d, 2)])
    return values.reshape([-1] + [1] * (3 - d) + [n] * d)


def manufactured_errors(folder, n, d, order, kxy=0.0, method="dg"):
    """L2 errors of the pressure and of flux_x for p = the product of sin(pi x_a)."""

    def exact(*x):
        return np.prod(np.sin(np.pi * np.array(x)), axis=0)

    def source(*x):
        mixed = np.cos(np.pi * x[0]) * np.cos(np.pi * x[1]) * (exact(*x[2:]) if d == 3 else 1)
        return np.pi**2 * (d * exact(*x) - 2 * kxy * mixed) * 200e-12 / n**d

    def add_source(state):
        modes = modes_of(source, n, d, order)
        state["source"] = (("z", "y", "x"), modes[0])
        state["source_modes"] = (("source_mode", "z", "y", "x"), modes[1:])

    rest = f"[boundary all]\nside = {SIDES[d]}\npressure = 0\n"
    case = box(f"{n} {n} {n if d == 3 else 1}", "1 1 1", rest, f"1e-12 1e-12 1e-12 {kxy}e-12 0 0")
    settings = f"method.order={order}", f"method.pressure={method}"
    found = velocity(edited(folder, case, add_source, *settings), *TIGHT)
    assert np.abs(net_outflow(found)).max() < 1e-8 * np.abs(found.source).sum()

    truth = modes_of(exact, n, d, 4).reshape([5] * d + [-1])
    if method == "dg":
        modes = np.concatenate([found.pressure.values[None], found.pressure_modes.values])
        truth[(slice(order + 1),) * d] -= modes.reshape([order + 1] * d + [-1])
    else:
        truth = truth[(slice(1),) * d] - found.pressure.values.ravel()
    norms = np.prod(np.meshgrid(*[1 / (2 * np.arange(len(truth)) + 1)] * d), axis=0)
    edges = np.linspace(0, 1, n + 1)
    sine, cosine = -np.diff(np.cos(np.pi * edges)) / np.pi, np.diff(np.sin(np.pi * edges)) / np.pi
    flux = np.outer(sine, np.cos(np.pi * edges)) + kxy * np.outer(cosine, np.sin(np.pi * edges))
    flux = -200e-12 * np.pi * (np.multiply.outer(sine, flux) if d == 3 else flux)
    return np.array(
        [
            np.sqrt((norms[..., None] * truth**2).sum() / n**d),
            np.linalg.norm(found.flux_x.values - flux) / np.linalg.norm(flux),
        ]
    )


@pytest.mark.parametrize(
    "d, n, order, kxy", [(2, 16, 1, 0), (3, 8, 1, 0), (2, 8, 2, 0), (3, 4, 2, 0), (2, 16, 1, 0.7)]
)
@pytest.mark.unsanitized
def test_manufactured_solution_converges(tmp_path, d, n, order, kxy):
    coarse, fine = (manufactured_errors(tmp_path, m, d, order, kxy) for m in (n, 2 * n))
    pressure_rate, flux_rate = np.log2(coarse / fine)
    assert pressure_rate > order + 0.85 and flux_rate > order - 0.05


def test_tpfa_converges_only_without_a_rotated_tensor(tmp_path):
    plain, rotated = (
        [manufactured_errors(tmp_path, n, 2, 1, kxy, "tpfa")[0] for n in (16, 32)]
        for kxy in (0, 0.7)
    )
    assert plain[0] / plain[1] > 3.8 and rotated[0] / rotated[1] < 1.1


@pytest.mark.parametrize("method", ["dg", "tpfa"])
def test_cells_balance_across_a_contrast_of_twelve_decades(tmp_path, method):
    rest = drive(drop=4e7) + "[region seal]\nx = 40 50\npermeability = 1e-22\n"
    found = velocity(
        mesh(tmp_path, box("10 4", "100 40", rest, "1e-10"), f"method.pressure={method}")
    )
    inflow = 200 * 40 * 4e7 / (10 / 1e-22 + 90 / 1e-10)
    np.testing.assert_allclose(found.flux_x.sum(("y", "z")), inflow, rtol=1e-6)


@pytest.mark.parametrize("wall", [1e-20, 1e-22, 1e-24])
def test_flow_through_a_seal_is_found(tmp_path, wall):
    rest = drive() + f"[region wall]\nx = 30 40\npermeability = {wall}\n"
    last = load(series(mesh(tmp_path, box("9 6", "90 60", rest, end=2e5)))[-1])
    exact = 200 * 60 * 1e6 / (10 / wall + 80 / 1e-12) * 2e5
    assert float(last.water_injected) == pytest.approx(exact, rel=1e-5)


def test_pure_neumann_problem_is_solved_with_a_mean_of_zero(tmp_path):
    rest = "[boundary a]\nside = xmin\noutflow = -1e-6\n[boundary b]\nside = xmax\noutflow = 1e-6\n"
    found = velocity(mesh(tmp_path, box("8 3", "80 30", rest)), *TIGHT)
    np.testing.assert_allclose(found.pressure[0, 1], (40 - found.x) * 1e-6 / 200e-12, atol=1e-4)
    bad = mesh(tmp_path, box("8 3", "80 30", rest), "boundary b.outflow=2e-6")
    assert "incompatible" in refuses("sf-pressure", bad)


@pytest.mark.parametrize("ranks", [1, 3])
def test_each_sealed_region_has_its_own_compatibility(tmp_path, ranks):
    rest = drive("ymin", "ymax").replace("side", "x = 0 30\nside") + (
        "[region wall]\nx = 30 40\nporosity = 0\n[region dam]\nx = 60 70\npermeability = 0\n"
        "[region a]\nx = 40 50\ny = 0 10\nsource = 1e-5\n"
        "[region b]\nx = 50 60\ny = 50 60\nsource = -1e-5\n"
    )
    found = velocity(mesh(tmp_path, box("9 6", "90 60", rest)), ranks=ranks)
    np.testing.assert_allclose(found.flux_y[0, 3, 4:6].sum(), 1e-5, rtol=1e-8)
    np.testing.assert_allclose(found.flux_y[0, 3, 7:], 0, atol=1e-15)
    leak = mesh(tmp_path, box("9 6", "90 60", rest), "region b.x=80 90")
    assert "incompatible" in refuses("sf-pressure", leak, ranks=ranks)


def test_layers_without_vertical_permeability_flow_apart(tmp_path):
    found = velocity(mesh(tmp_path, box("6 3 4", "60 30 8", drive(), "1e-12 1e-12 0")))
    np.testing.assert_allclose(found.flux_x, 200e-12 * 1e6 / 60 * 20, rtol=1e-6)
    assert not found.flux_z.values.any()


def test_small_penalty_is_named_as_the_cause(tmp_path):
    state = mesh(tmp_path, box("8 8", "80 80", drive(), TENSOR), "method.penalty=0.1")
    assert "method.penalty" in refuses("sf-pressure", state)


def test_unconverged_solve_is_an_error(tmp_path):
    state = edited(tmp_path, box("9 9", "90 90", drive()), lambda s: roughen(s, 3))
    assert "did not converge" in refuses("sf-pressure", state, "-ksp_max_it", "1")
    assert "nonsense" in refuses("sf-pressure", state, "-pc_type", "nonsense")


def test_solver_options_pass_through_and_spare_a_pipe(tmp_path):
    state = edited(tmp_path, box("12 12", "90 90", drive()), lambda s: roughen(s, 3))
    piped = run("sf-pressure", "-ksp_monitor", state, "-pc_type", "jacobi", text=False)
    (tmp_path / "piped.nc").write_bytes(piped.stdout)
    weak, usual = load(tmp_path / "piped.nc"), load(stage("sf-pressure", state))
    assert b"KSP Residual" in piped.stderr
    assert weak.pressure_iterations > 2 * usual.pressure_iterations
    np.testing.assert_allclose(weak.pressure, usual.pressure, rtol=1e-7)


def test_warm_start_saves_iterations(tmp_path):
    case = box("20 20", "90 90", drive(), step=2e4)
    last = load(series(edited(tmp_path, case, lambda s: roughen(s, 4)))[-1])
    cold = save(last.drop_vars(["pressure", "pressure_modes"]), tmp_path / "cold.nc")
    counts = [
        int(load(stage("sf-pressure", path, "-ksp_rtol", "1e-6")).pressure_iterations)
        for path in (save(last, tmp_path / "warm.nc"), cold)
    ]
    assert counts[0] < counts[1]


def test_warm_solve_finds_a_slow_flow_under_a_heavy_fluid(tmp_path):
    """The drive is a millionth of the weight, and so below any loose tolerance on the whole."""
    rest = "gravity = 0 0 9.81\n" + well("I", "injector", "1 1", rate=1e-8)
    rest += well("P", "producer", "9 9", rate=1e-8)
    case = box("9 9 3", "90 90 6", rest, step=2e9)
    first = edited(tmp_path, case, lambda s: roughen(s, 8), "fluid.oil_density=1000")
    last = series(first)[-1]
    usual, tight = velocity(last), velocity(last, *TIGHT)
    assert np.abs(usual.flux_x - tight.flux_x).sum() < 2e-3 * np.abs(tight.flux_x).sum()


def test_bdm_needs_a_pressure(tmp_path):
    assert "'pressure'" in refuses("sf-bdm", mesh(tmp_path, box("4 4", "40 40", drive())))


@pytest.mark.parametrize("with_pressure", [False, True])
def test_bdm_passes_on_the_fluxes_of_another_solver(tmp_path, with_pressure):
    def solve(state):
        set_fluxes(state, x=1e-6)
        if with_pressure:
            state["pressure"] = state.porosity.dims, np.ones(state.porosity.shape)

    passed = load(stage("sf-bdm", edited(tmp_path, box("4 4", "40 40", drive()), solve)))
    assert (passed.flux_x == 1e-6).all()


@needs(SPE10)
@pytest.mark.usefixtures("unpacked_spe10")
@pytest.mark.parametrize("method, inflow", [("dg", 5.920312e-5), ("tpfa", 5.747343e-5)])
@pytest.mark.unsanitized
def test_inflow_of_spe10_layer_16(tmp_path, method, inflow):
    found = velocity(mesh(tmp_path, SAMPLES / "spe10-layer16.ini", f"method.pressure={method}"))
    assert float(found.flux_y[0, 0].sum()) / 0.6096 == pytest.approx(inflow, rel=1e-6)
    assert np.abs(net_outflow(found)).max() < 1e-8 * inflow


@pytest.mark.unsanitized
@needs(SPE10)
@pytest.mark.usefixtures("unpacked_spe10")
@pytest.mark.parametrize(
    "sample, layers, most", [("spe10-layer16", "85", 20), ("spe10-3d", "34-39", 35)]
)
def test_iterations_on_spe10(tmp_path, sample, layers, most):
    state = mesh(tmp_path, SAMPLES / f"{sample}.ini", f"grid.layers={layers}")
    counts = [
        int(load(stage("sf-pressure", state, "-ksp_rtol", "1e-6", ranks=n)).pressure_iterations)
        for n in (1, 8)
    ]
    assert counts[0] <= most and counts[1] <= 1.25 * counts[0]


@pytest.mark.parametrize("option", ["-malloc_debug", "-log_view_memory"])
def test_petsc_may_trace_its_memory(tmp_path, option):
    start = mesh(tmp_path, SAMPLES / "five-spot.ini", "grid.cells=10 10")
    plain, traced = stage("sf-pressure", start), stage("sf-pressure", start, option)
    assert load(traced).pressure.values == pytest.approx(load(plain).pressure.values, rel=1e-12)
