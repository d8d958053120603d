"""sf-tpfa: against its own equations written plainly, exact solutions and invariants."""

import numpy as np
import pytest
from helpers import (SAMPLES, SPE10, balance_error, chain, load, mesh, needs, pore_volume, refuses,
                     run, save, stage)

FLUID = """
[rock]
permeability = 1e-13
porosity = 0.2
[fluid]
water_viscosity = 1e-3
oil_viscosity = 4e-3
relperm = corey
exponents = 2 2
water_density = 1000
oil_density = 700
[time]
step = 1e7
end = 1e9
"""
LINE_DRIVE = FLUID + """
[grid]
cells = 12 5
size = 120 50
[boundary in]
side = xmin
pressure = 2e7
[boundary out]
side = xmax
pressure = 1e7
"""
WELLS = FLUID + """
[grid]
cells = 7 6 4
size = 140 120 20
[well I]
type = injector
cell = 1 1
rate = 5e-4
pressure = 1e8
[well P]
type = producer
cell = 7 6
pressure = 1e7
"""
COLUMN = FLUID + """
[grid]
cells = 1 1 20
size = 1 1 20
[region top]
z = 0 10
saturation = 0
[region bottom]
z = 10 20
saturation = 1
"""
GRAVITY = "fluid.gravity=0 0 9.81"


def roughen(path, seed, dead=0.0):
    """Gives a state random rock and saturations."""
    state, random = load(path), np.random.default_rng(seed)
    shape = state.porosity.shape
    for axis in ("xx", "yy", "zz"):
        state[f"permeability_{axis}"].values *= np.exp(1.5 * random.normal(size=shape))
    state.porosity.values = random.uniform(0.01, 0.3, shape) * (random.random(shape) >= dead)
    state.saturation.values = np.clip(random.uniform(-0.5, 1.3, shape), 0, 1)
    return save(state, path.with_name("rough.nc"))


def mobilities(saturation):
    return saturation ** 2 / 1e-3, (1 - saturation) ** 2 / 4e-3


def phase_excesses(before, after):
    """Each phase's storage plus outflow through inner faces, m3/s, on a uniform grid."""
    width = [float(after[f"{a}_face"][1] - after[f"{a}_face"][0]) for a in "zyx"]
    gain = pore_volume(after) * (after.saturation - before.saturation).values
    excesses = []
    for mobility, density, sign in zip(mobilities(after.saturation.values), (1000, 700), (1, -1)):
        excess = sign * gain / float(after.time - before.time)
        for axis, name in enumerate("zyx"):
            low, high = ((slice(None),) * axis + (part,) for part in (slice(-1), slice(1, None)))
            k, p = after[f"permeability_{name}{name}"].values, after.pressure.values
            t = 2 / (1 / k[low] + 1 / k[high]) * np.prod(width) / width[axis] ** 2
            drive = t * (p[low] - p[high] + density * after.gravity.values[2 - axis] * width[axis])
            flow = drive * np.where(drive > 0, mobility[low], mobility[high])
            excess[low] += flow
            excess[high] -= flow
        excesses.append(excess)
    return excesses


def test_solves_the_upwind_equations_with_wells_and_slanted_gravity(tmp_path):
    start = roughen(mesh(tmp_path, WELLS, "fluid.gravity=3 -2 9"), seed=1)
    before, after = load(start), load(stage("sf-tpfa", start))
    water, oil = phase_excesses(before, after)
    injected, produced = after.completion_rate.values.reshape(2, -1)
    assert (injected > 0).all() and (produced < 0).all()
    mobility = mobilities(after.saturation.values[:, -1, -1])
    water[:, 0, 0] -= injected
    water[:, -1, -1] -= produced * mobility[0] / sum(mobility)
    oil[:, -1, -1] -= produced * mobility[1] / sum(mobility)
    assert max(abs(water).max(), abs(oil).max()) < 1e-6 * 5e-4
    assert after.step_parts == 1 and after.newton_iterations <= 10


def test_converges_to_buckley_leverett(tmp_path):
    errors = []
    for steps in (1, 4):
        start = mesh(tmp_path, SAMPLES / "buckley-leverett.ini", f"grid.cells={20 * steps} 1",
                     f"time.step={5e6 / steps}")
        run("sf-exact", start, "--time", 5e6, "-o", tmp_path / "exact.nc")
        last = chain(start, *["sf-tpfa"] * steps)
        errors.append(float(run("sf-compare", last, tmp_path / "exact.nc").stdout.split()[1]))
    assert errors[1] < 0.6 * errors[0]


@pytest.mark.parametrize("step", [1e-3, 1e7, 1e12])
def test_takes_any_step_whole_and_books_it(tmp_path, step):
    start = mesh(tmp_path, LINE_DRIVE)
    after = load(stage("sf-tpfa", start, "--step", step))
    assert after.time == after.last_step == step and after.step_parts == 1
    assert balance_error(load(start), after) < 1e-12
    assert after.water_produced + after.oil_produced == pytest.approx(float(after.water_injected))
    assert (after.detection_time > 0) == (after.saturation[..., -1].max() > 1e-5)


def test_a_short_step_passes_darcys_rate(tmp_path):
    after = load(stage("sf-tpfa", mesh(tmp_path, LINE_DRIVE), "--step", 1e-2))
    assert after.water_injected / 1e-2 == pytest.approx(1e-13 / 4e-3 * 50 * 1e7 / 120, rel=1e-7)


def test_a_column_at_rest_stays_at_rest(tmp_path):
    start = mesh(tmp_path, COLUMN, GRAVITY)
    after = load(chain(start, "sf-tpfa", "sf-tpfa"))
    assert abs(after.saturation - load(start).saturation).max() < 1e-12
    gradient = np.diff(after.pressure.values.ravel())
    assert gradient[:9] == pytest.approx(700 * 9.81) and gradient[10:] == pytest.approx(9810)


def test_an_inverted_column_turns_over(tmp_path):
    start = mesh(tmp_path, COLUMN, "fluid.gravity=0 0 -9.81", "time.step=1e12", "time.end=1e13")
    after = load(chain(start, "sf-tpfa", "sf-tpfa"))
    assert abs(after.saturation - (1 - load(start).saturation)).max() < 0.01
    assert after.water_injected == after.water_produced == after.oil_produced == 0
    assert balance_error(load(start), after) < 1e-12


def test_sources_drive_a_floating_region(tmp_path):
    sources = "[region a]\nz = 0 1\nsource = 1e-7\n[region b]\nz = 19 20\nsource = -1e-7\n"
    start = mesh(tmp_path, COLUMN + sources)
    after = load(stage("sf-tpfa", start))
    assert after.water_injected == pytest.approx(1, rel=1e-12)
    assert balance_error(load(start), after) < 1e-12
    unbalanced = mesh(tmp_path, COLUMN + sources.replace("-1e-7", "-2e-7"))
    assert "incompatible" in refuses("sf-tpfa", unbalanced)


def test_an_injector_switches_to_its_limit_and_steps_land_on_a_change(tmp_path):
    case = WELLS.replace("pressure = 1e8", "pressure = 1.2e7\nrate at 4e6 = 1e-5")
    limited = stage("sf-tpfa", mesh(tmp_path, case, GRAVITY))
    first, second = load(limited), load(stage("sf-tpfa", limited))
    assert first.time == 4e6 and first.well_pressure[0] == 1.2e7 and 0 < first.well_rate[0] < 5e-4
    assert second.well_rate.values == pytest.approx([1e-5, -1e-5], rel=1e-7)
    assert second.well_pressure[0] < 1.2e7


def test_a_bore_carries_its_mixture_from_layer_to_layer(tmp_path):
    """Water and oil enter an idle well in two layers, and leave it together in the third."""
    case = FLUID + """
        [grid]
        cells = 2 1 3
        size = 20 10 3
        [region wet]
        z = 0 1
        saturation = 1
        [region feed]
        x = 0 10
        z = 0 2
        source = 2e-6
        [region drain]
        x = 0 10
        z = 2 3
        source = -2e-6
        [well W]
        type = producer
        cell = 2 1
        rate = 0
        """.replace("\n        ", "\n")
    start = mesh(tmp_path, case, "rock.permeability=1e-13 1e-13 0")
    after = load(stage("sf-tpfa", start, "--step", 1e3))
    assert after.completion_rate.values[:3] == pytest.approx([-1e-6, -1e-6, 2e-6], rel=1e-6)
    assert after.saturation[2, 0, 1] * 20 == pytest.approx(1e-3, rel=1e-5)
    assert abs(after.well_volume).max() < 1e-12
    assert balance_error(load(start), after) < 1e-12


@pytest.mark.parametrize("seed", range(4))
def test_random_rock_with_dead_cells_balances_and_keeps_its_bounds(tmp_path, seed):
    start = roughen(mesh(tmp_path, WELLS, GRAVITY, "fluid.residuals=0.1 0.2"), seed, dead=0.3)
    before, after = load(start), load(chain(start, "sf-tpfa", "sf-tpfa"))
    assert balance_error(before, after) < 1e-11
    assert (after.saturation >= np.minimum(before.saturation, 0.1)).all()
    assert (after.saturation <= np.maximum(before.saturation, 0.8)).all()
    assert (after.saturation == before.saturation).values[before.porosity.values == 0].all()


@pytest.mark.parametrize("cells, ranks", [("7 6 4", 4), ("2 1 1", 3)])
@pytest.mark.unsanitized
def test_ranks_agree_even_if_some_have_no_cells(tmp_path, cells, ranks):
    case = WELLS.replace("cell = 7 6", f"cell = {cells[:3]}")
    start = roughen(mesh(tmp_path, case, GRAVITY, f"grid.cells={cells}"), seed=5)
    one, many = (load(stage("sf-tpfa", start, ranks=n)) for n in (1, ranks))
    assert abs(one.saturation - many.saturation).max() < 1e-6
    assert many.well_rate.values == pytest.approx(one.well_rate.values, rel=1e-7)
    assert balance_error(load(start), many) < 1e-12


def test_cuts_the_step_when_newton_fails(tmp_path):
    start = roughen(mesh(tmp_path, LINE_DRIVE), seed=2)
    done = run("sf-tpfa", start, "-snes_max_it", 3, "--step", 1e7, "-o", tmp_path / "cut.nc")
    after = load(tmp_path / "cut.nc")
    assert "cut" in done.stderr and after.step_parts > 1 and after.time == 1e7
    assert balance_error(load(start), after) < 1e-11


@pytest.mark.parametrize("options", [("-snes_max_it", 0), ("-pc_type", "none", "-ksp_max_it", 1)])
def test_fails_when_cutting_does_not_help(tmp_path, options):
    start = roughen(mesh(tmp_path, LINE_DRIVE), seed=2)
    assert "did not converge" in refuses("sf-tpfa", start, *options)


def test_petsc_options_pass_through_and_spare_the_output_stream(tmp_path):
    start = mesh(tmp_path, LINE_DRIVE)
    piped = run("sf-tpfa", "-snes_view", input=start.read_bytes(), text=False)
    assert b"BoomerAMG" in piped.stderr and piped.stdout.startswith(b"\x89HDF")
    (tmp_path / "piped.nc").write_bytes(piped.stdout)
    direct = load(stage("sf-tpfa", start, "-pc_type", "lu"))
    assert abs(direct.saturation - load(tmp_path / "piped.nc").saturation).max() < 1e-7


def test_warns_of_a_full_tensor(tmp_path):
    start = mesh(tmp_path, LINE_DRIVE, "rock.permeability=1e-13 1e-13 1e-13 5e-14 0 0")
    assert "off-diagonal" in run("sf-tpfa", start, "-o", tmp_path / "next.nc").stderr


def test_drops_what_the_streamline_stages_left(tmp_path):
    state = load(stage("sf-pressure", mesh(tmp_path, LINE_DRIVE)))
    state["saturation_rate"] = state.saturation.assign_attrs(units="1/s")
    after = load(stage("sf-tpfa", save(state, tmp_path / "forecast.nc")))
    assert not {"saturation_rate", "pressure_modes", "pressure_remainder"} & set(after.variables)


def test_refuses_a_step_of_zero(tmp_path):
    assert "--step" in run("sf-tpfa", "--step", 0, mesh(tmp_path, LINE_DRIVE), status=2).stderr


@needs(SPE10)
@pytest.mark.usefixtures("unpacked_spe10")
@pytest.mark.unsanitized
def test_layer_16_detects_water_when_the_paper_does(tmp_path):
    start = mesh(tmp_path, SAMPLES / "spe10-layer16.ini")
    after = load(chain(start, *["sf-tpfa"] * 14))
    assert after.detection_time == 1.4e8 and after.step_parts == 1
    assert balance_error(load(start), after) < 1e-11
