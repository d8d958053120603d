"""Cases of water alone, in heads and hydraulic conductivity, against exact solutions."""

import csv

import numpy as np
import pytest
import xarray as xr

from helpers import ROOT, SAMPLES, chain, load, mesh, refuses, run

DAY = 86400
METHODS = pytest.mark.parametrize("options", [[], ["--reference"]], ids=["streamlines", "tpfa"])

STRIP = """
[grid]
cells = 20 1
size = 100 4 5 m
[rock]
conductivity = 8 m/day
porosity = 0.3
[boundary west]
side = xmin
head = 3 m
[boundary east]
side = xmax
head = -2 m
[time]
step = 5 day
end = 10 day
"""

WELL = """
[grid]
cells = 41 41
size = 410 410 10 m
[rock]
conductivity = 1e-4 m/s
porosity = 0.2
[boundary rim]
side = xmin xmax ymin ymax
head = 30 m
[well pump]
type = producer
cell = 21 21
rate = 200 m3/day
radius = 0.2 m
[time]
step = 1 day
end = 1 day
"""


def simulate(folder, case, *options):
    """The last state and the summary of a run."""
    (folder / "case.ini").write_text(case)
    done = run("sf-run", folder / "case.ini", "-o", folder / "run", *options)
    assert "warning" not in done.stderr and "cut" not in done.stderr
    rows = list(csv.DictReader((folder / "run" / "summary.csv").read_text().splitlines()))
    return load(sorted((folder / "run").glob("state-*.nc"))[-1]), rows


@METHODS
def test_the_head_is_linear_in_each_of_two_rocks(tmp_path, options):
    case = STRIP + "[region silt]\nx = 50 100 m\nconductivity = 2 m/day\n"
    state, rows = simulate(tmp_path, case, *options)
    assert np.allclose(state["head"][0, 0], np.interp(state.x, [0, 50, 100], [3, 2, -2]), atol=1e-4)
    assert float(rows[-1]["boundary_east_water_rate_m3_s"]) * DAY == pytest.approx(3.2, rel=1e-4)
    assert (state.saturation > 1 - 1e-9).all() and abs(float(rows[-1]["balance_error"])) < 1e-9
    assert not [name for name in rows[0] if "oil" in name or "cut" in name or "pressure" in name]


def test_a_gradient_of_the_head_gives_an_oblique_flow(tmp_path):
    state = load(chain(mesh(tmp_path, WELL, "well pump.status=shut", "grid.cells=21 21",
                            "boundary rim.head_gradient=-0.2 0.1 %"), "sf-pressure"))
    assert abs(state["head"] - (30 - 0.002 * state.x + 0.001 * state.y)).max() < 1e-4


@METHODS
def test_the_drawdown_is_thiems(tmp_path, options):
    """A square acts on its centre as a circle of 0.5394 of its side does."""
    state, rows = simulate(tmp_path, WELL, *options)
    slope = 200 / DAY / (2 * np.pi * 1e-4 * 10)
    head = float(rows[-1]["well_pump_head_m"])
    assert 30 - head == pytest.approx(slope * np.log(0.5394 * 410 / 0.2), rel=0.005)
    radius = 10.0 * np.arange(3, 9)
    assert np.allclose(30 - state["head"][0, 20, 23:29], slope * np.log(0.5394 * 410 / radius),
                       rtol=0.01)


@METHODS
def test_a_well_holds_a_head_and_then_another(tmp_path, options):
    case = WELL.replace("rate = 200 m3/day", "head = 28 m\nhead at 1 day = 25 m")
    _, rows = simulate(tmp_path, case, "--set", "time.end=2 day", *options)
    for row, drawdown in zip(rows[1:], (2, 5)):
        assert float(row["well_pump_head_m"]) == pytest.approx(30 - drawdown)
        assert float(row["well_pump_water_rate_m3_s"]) == pytest.approx(
            2 * np.pi * 1e-3 * drawdown / np.log(0.5394 * 410 / 0.2), rel=0.005)


def test_specific_storage_gives_theiss_drawdown(tmp_path):
    case = WELL.replace("[rock]", "[initial]\nhead = 30 m\n[rock]\nspecific_storage = 1e-3 1/m")
    state, rows = simulate(tmp_path, case, "--set", "time.end=0.5 day", "--set", "time.report=3 h")
    assert len(rows) == 5 and float(rows[0]["mean_head_m"]) == pytest.approx(30)
    for row in rows[1:]:
        u = 0.2**2 * 1e-2 / (4 * 1e-3 * float(row["time_s"]))
        theis = 200 / DAY / (4 * np.pi * 1e-3) * (-np.euler_gamma - np.log(u))
        assert 30 - float(row["well_pump_head_m"]) == pytest.approx(theis, rel=0.01)
    assert np.allclose(state["head"] * state.specific_weight, state.pressure)


def test_conductivities_come_from_files(tmp_path):
    values = np.linspace(1, 20, 20)
    (tmp_path / "bare.txt").write_text("\n".join(map(str, values)))
    (tmp_path / "columns.csv").write_text(
        "i,porosity,Conductivity (m/day)\n" + "".join(f"{i},0.3,{i}\n" for i in range(1, 21)))
    xr.Dataset({"conductivity": ("x", values / DAY, {"units": "m s-1"})}).to_netcdf(
        tmp_path / "k.nc")
    permeability = values / DAY * 1.002e-3 / (998.2 * 9.80665)
    for settings in (["bare.txt", "rock.conductivity_unit=m/day"], ["columns.csv"], ["k.nc"]):
        state = load(mesh(tmp_path, STRIP, f"rock.conductivity_file={settings[0]}", *settings[1:]))
        assert np.allclose(state.permeability_xx[0, 0] / permeability, 1)
    assert "'conductivity_unit'" in refuses(
        "sf-mesh", tmp_path / "state.ini", "--set", "rock.conductivity_file=bare.txt")


@pytest.mark.parametrize("settings, words", [
    (["fluid.oil_viscosity=1 cP"], "case.ini:6: conductivity: is for a case of water alone"),
    (["initial.saturation=0.5"], "'saturation'"),
    (["fluid.gravity=0 0 9.81"], "heads include"),
    (["rock.specific_storage=1e-5"], "'head' in [initial]"),
    (["rock.specific_storage=1e-5", "region a.porosity=0.1"], "one porosity"),
    (["boundary west.head="], "'head' or 'outflow'"),
    (["rock.conductivity=5 mD"], "m/day")])
def test_what_does_not_fit_is_refused(tmp_path, settings, words):
    (tmp_path / "case.ini").write_text(STRIP)
    options = [word for setting in settings for word in ("--set", setting)]
    assert words in refuses("sf-mesh", tmp_path / "case.ini", *options)


def test_the_samples_pictures_speak_of_heads_and_not_of_oil(tmp_path):
    case = (SAMPLES / "well-in-regional-flow.ini").read_text()
    simulate(tmp_path, case, "--set", "time.end=1 year")
    for source, options, words in (("run", [], "Water rate"), ("run", ["--wells"], "Head in the"),
                                   ("run/state-0000.nc", [], "Hydraulic conductivity"),
                                   ("run/state-0001.nc", [], "Head (m)")):
        picture = run("sf-plot", tmp_path / source, *options, "--format", "svg").stdout
        assert words in picture and "Oil" not in picture and "Water cut" not in picture


def test_an_ensemble_varies_the_conductivity(tmp_path):
    (tmp_path / "strip.ini").write_text(
        STRIP.replace("conductivity = 8 m/day",
                      "conductivity_file = none\nconductivity_unit = m/day"))
    for k in 2, 4, 8:
        (tmp_path / f"{k}.txt").write_text(f"20*{k}\n")
    run("make", "-f", ROOT / "workflows/ensemble.mk", "CASE=strip.ini", "MEMBERS=*.txt", "OUT=all",
        cwd=tmp_path)
    with open(tmp_path / "all" / "percentiles.csv") as table:
        rows = [
            row for row in csv.DictReader(table)
            if (row["well"], row["quantity"]) == ("", "water_rate_m3_s")
        ]
    assert float(rows[-1]["p50"]) * DAY == pytest.approx(4 * 20 * 5 / 100)
