"""sf-deck and sf-undeck: a case goes to OPM Flow, and its results come back."""

import shutil

import pytest
from helpers import SAMPLES, chain, load, mesh, refuses, run, stage

needs_flow = pytest.mark.skipif(not shutil.which("flow"), reason="OPM Flow is not installed")

SPOT = SAMPLES / "five-spot.ini", "grid.cells=20 20", "time.end=1e7"
FIELD = """
[grid]
cells = 8 6 3
size = 160 90 12
[rock]
permeability = 200 100 20 mD
porosity = 0.2
[region hole]
x = 60 100
y = 0 40
porosity = 0
[fluid]
water_viscosity = 0.5 cP
oil_viscosity = 2 cP
relperm = corey
exponents = 2 3
residuals = 0.2 0.1
water_density = 1050
oil_density = 750
gravity = 0 0 9.81
[well I]
type = injector
cell = 1 1
rate = 100 m3/day
rate at 150 day = 50 m3/day
skin = 1
[well P]
type = producer
cell = 8 1
layers = 1-2
pressure = 50 bar
[time]
step = 100 day
end = 250 day
"""
CORE = """
[grid]
cells = 40
size = 10 3 3 cm
[rock]
permeability = 100 mD
porosity = 0.2
[fluid]
water_viscosity = 1 cP
oil_viscosity = 3 cP
[boundary in]
side = xmin
outflow = -1e-5
[boundary out]
side = xmax
pressure = 10 bar
[time]
step = 600
end = 3600
"""


def start_of(folder, case, *settings):
    return stage("sf-pressure", mesh(folder, case, "method.pressure=tpfa", *settings))


def simulate(start):
    """Has Flow take the case's steps, and returns the stem of its results."""
    stem = start.parent / "CASE"
    run("sf-deck", start, "-o", f"{stem}.DATA")
    run("flow", f"{stem}.DATA", "--threads-per-process=1", "--enable-adaptive-time-stepping=false",
        "--newton-max-iterations=500", env={"OMPI_MCA_pml": "ob1"})
    return stem


def test_a_fixed_pressure_becomes_one_well_of_half_cell_transmissibilities(tmp_path):
    start = start_of(tmp_path, SAMPLES / "buckley-leverett.ini", "grid.cells=10 4")
    rows = [line.split() for line in run("sf-deck", start).stdout.splitlines()]
    factors = [float(row[7]) for row in rows if row[:1] == ["W1"] and row[5:6] == ["OPEN"]]
    assert factors == pytest.approx([1e-10 * 25 / 5 * 86400 * 1e5 / 1e-3] * 4)
    assert sum(row == ["TSTEP"] for row in rows) == 10


@pytest.mark.parametrize("setting, cause", [("fluid.gravity=1 0 9", "gravity"),
                                            ("time.end=0", "end time")])
def test_refuses_what_flow_cannot_run(tmp_path, setting, cause):
    assert cause in refuses("sf-deck", start_of(tmp_path, FIELD, setting))


def test_refuses_a_mixed_inflow(tmp_path):
    start = start_of(tmp_path, *SPOT, "boundary inlet.saturation=0.5")
    assert "only water" in refuses("sf-deck", start)


def test_needs_a_pressure(tmp_path):
    assert "sf-pressure" in refuses("sf-deck", mesh(tmp_path, *SPOT))


def test_missing_and_foreign_results_are_named(tmp_path):
    start = start_of(tmp_path, *SPOT)
    assert "X.SMSPEC: cannot open" in refuses("sf-undeck", start, "--results", tmp_path / "X")
    for suffix in ("SMSPEC", "UNSMRY"):
        (tmp_path / f"X.{suffix}").write_text("not what Flow writes")
    assert "not a result of Flow" in refuses("sf-undeck", start, "--results", tmp_path / "X")


@needs_flow
@pytest.mark.parametrize("case, steps", [(SPOT, 2), ((FIELD,), 3)], ids=["boundaries", "wells"])
def test_flow_agrees_with_the_reference_method(tmp_path, case, steps):
    start = start_of(tmp_path, *case)
    stem = simulate(start)
    peer, own = stage("sf-undeck", start, "--results", stem), chain(start, *["sf-tpfa"] * steps)
    run("sf-compare", own, peer, "--tolerance", 0.01)
    peer, own = load(peer), load(own)
    for name in ("time", "water_injected", "oil_produced", "well_pressure", "detection_time"):
        if name in own:
            assert peer[name].values == pytest.approx(own[name].values, rel=0.01), name

    assert "none of its steps" in refuses("sf-undeck", start, "--results", stem, "--time", 1)
    restart = stem.with_suffix(".UNRST")
    restart.write_bytes(restart.read_bytes()[:-100])
    assert "CASE.UNRST" in refuses("sf-undeck", start, "--results", stem)


@needs_flow
def test_flows_wellbores_do_not_count_as_a_cores_production(tmp_path):
    start = start_of(tmp_path, CORE)
    peer = load(stage("sf-undeck", start, "--results", simulate(start)))
    own = load(chain(start, *["sf-tpfa"] * 6))
    for name in ("water_injected", "oil_produced", "water_produced", "pressure", "saturation"):
        assert peer[name].values == pytest.approx(own[name].values, rel=0.01), name
