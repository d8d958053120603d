"""Rock types, capillary pressure, compressibility and horizontal wells against known answers."""

import numpy as np
import pytest
from helpers import load
from runs import METHODS, saturations, simulate, states

PRESSURES = pytest.mark.parametrize("pressure", ["dg", "tpfa"])

CORE = """
[grid]
cells = 100
size = 100
[rock]
permeability = 1e-13
porosity = 0.2
[fluid]
water_viscosity = 1e-3
oil_viscosity = 3e-3
residuals = 0.1 0.2
[time]
step = 1e6
end = 6e6
"""
FLOOD = "boundary in.side=xmin", "boundary in.outflow=-1e-6"
FLOOD += "boundary out.side=xmax", "boundary out.pressure=1e7"


def godunov(rocks, cells, end):
    """CORE under FLOOD. A rock is its residuals and exponents, and the second begins at 30 m."""
    second = (np.arange(cells) + 0.5) / cells > 0.3
    water, oil, m, n = np.array(rocks)[second.astype(int)].T
    saturation, steps = water.copy(), 2 * cells
    for _ in range(steps):
        s = np.clip((saturation - water) / (1 - water - oil), 0, 1)
        flux = s ** m / (s ** m + (1 - s) ** n / 3)
        saturation -= end / steps * 1e-6 / 0.2 * cells / 100 * np.diff(flux, prepend=1)
    return saturation


@pytest.mark.parametrize("rock", [(0.3, 0.1, 4, 1.5), (0.05, 0.35, 1.5, 3)])
def test_fronts_cross_a_change_of_rock(tmp_path, rock):
    fine = godunov([(0.1, 0.2, 2, 2), rock], 3000, 6e6).reshape(100, -1).mean(1)
    assert np.ptp(fine[35:]) > 0.1
    for step in 1e6, 6e6:
        simulate(tmp_path, CORE, *FLOOD, "region b.x=30 100", "region b.residuals=%g %g" % rock[:2],
                 "region b.exponents=%g %g" % rock[2:], f"time.step={step}", "time.tolerance=none")
        assert abs(saturations(tmp_path / "out")[-1].ravel() - fine).mean() < 0.002, step


def test_counter_current_imbibition(tmp_path):
    case = ("grid.size=1", "fluid.capillary_pressure=0.2 bar", "region wet.x=0 0.4",
            "region wet.saturation=0.8", "time.end=4e4", "time.report=4e4")
    simulate(tmp_path, CORE, *case, "time.step=200", "grid.refine=4", words=["--reference"],
             name="fine")
    first, fine = saturations(tmp_path / "fine").reshape(2, 100, -1).mean(2)
    assert abs(fine - first).mean() > 0.03
    for pressure in "dg", "tpfa":
        simulate(tmp_path, CORE, *case, "time.step=2e3", f"method.pressure={pressure}")
        found = saturations(tmp_path / "out")[-1].ravel()
        assert abs(found - fine).mean() < 0.05 * abs(fine - first).mean(), pressure


def expansion(compressibility, drop):
    x = -compressibility * drop
    return 1 + x + x * x / 2


@METHODS
@PRESSURES
@pytest.mark.unsanitized
def test_a_closed_tank_declines_by_its_material_balance(tmp_path, method, pressure):
    summary = simulate(
        tmp_path, CORE, "grid.cells=5 5 2", "grid.size=100 100 10", "rock.permeability=1e-10",
        "fluid.water_compressibility=4e-10", "fluid.oil_compressibility=2e-9",
        "rock.compressibility=5e-10", "initial.pressure=3e7", "initial.saturation=0.05",
        "well P.type=producer", "well P.path=10 50 2, 90 70 8", "well P.rate=1e-4",
        f"method.pressure={pressure}", words=method)
    drops = np.linspace(0, 2e7, 2001)
    oil = expansion(2e-9, drops) * (expansion(5e-10, drops) - 0.05 / expansion(4e-10, drops))
    exact = np.interp(1e-4 * summary["time_s"], 2e4 * (0.95 - oil), drops)
    found = [3e7 - load(path).pressure.mean().item() for path in states(tmp_path / "out")]
    assert summary["oil_produced_m3"] == pytest.approx(1e-4 * summary["time_s"], rel=1e-6)
    assert found == pytest.approx(exact, abs=1e-3 * exact[-1])


@METHODS
@PRESSURES
def test_a_linear_transient_follows_its_series(tmp_path, method, pressure):
    """The slowest mode decays in 4 L^2 porosity viscosity compressibility / (pi^2 k)."""
    decay = 4e4 * 0.2 * 3e-3 * 1e-9 / (np.pi ** 2 * 1e-13)
    simulate(tmp_path, CORE, "grid.cells=40", "rock.compressibility=1e-9", "initial.pressure=1e7",
             "initial.saturation=0", "boundary out.side=xmin", "boundary out.pressure=9.9e6",
             f"time.step={decay / 100}", f"time.report={decay / 2}", f"time.end={decay / 2}",
             f"method.pressure={pressure}", words=method)
    last, n = load(states(tmp_path / "out")[-1]), np.arange(1, 40, 2)[:, None]
    series = (4 / np.pi / n * np.sin(n * np.pi * last.x.values / 200) * np.exp(-n * n / 2)).sum(0)
    assert (last.pressure.values.ravel() - 9.9e6) / 1e5 == pytest.approx(series, abs=0.005)


@pytest.mark.parametrize("pressure, method", [("dg", ()), ("tpfa", ()), ("tpfa", ["--reference"])])
@pytest.mark.unsanitized
def test_a_horizontal_well_is_a_vertical_one_turned(tmp_path, pressure, method):
    def flood(order):
        def turned(*points):
            return ", ".join(" ".join(str(point[a]) for a in order) for point in points)

        return simulate(
            tmp_path, CORE, "grid.cells=" + turned((7, 6, 3)), "grid.size=" + turned((70, 90, 24)),
            "rock.permeability=" + turned((1e-13, 3e-13, 5e-14)), f"method.pressure={pressure}",
            "well I.type=injector", "well I.path=" + turned((5, 5, 0), (5, 5, 24)),
            "well P.type=producer", "well P.path=" + turned((55, 80, 0), (55, 80, 24)),
            "well I.pressure=2e7", "well P.pressure=1e7", "time.end=3e6", words=method)

    upright = flood((0, 1, 2))
    for order in (2, 0, 1), (1, 2, 0):
        lying = flood(order)
        for key in "water_injected_m3", "oil_produced_m3":
            assert lying[key] == pytest.approx(upright[key], rel=1e-6 if method else 0.01)
