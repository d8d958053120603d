"""sf-diagnose --forecast on a core, where the answer is known."""

import csv

import numpy as np
import pytest
from helpers import chain, mesh, run

# 200 m3 of pores.
CORE = """\
[grid]
cells = 10 1
size = 100 10
[rock]
porosity = 0.2
permeability = 1e-12
[fluid]
water_viscosity = 1e-3
oil_viscosity = {oil}
exponents = {exponent} {exponent}
[method]
pressure = tpfa
[time]
step = 1e6
end = {end}
"""
SIDES = "[boundary in]\nside = xmin\n{}\n[boundary out]\nside = xmax\npressure = 1e5\n"
WELLS = """\
[well I]
type = injector
cell = 1 1
{}
[well P]
type = producer
cell = 10 1
pressure = 1e5
"""


def forecast(folder, ends, oil=1e-3, exponent=1, end=1e7):
    state = mesh(folder, CORE.format(oil=oil, exponent=exponent, end=end) + ends)
    lines = chain(state, "sf-pressure", "sf-bdm", "sf-trace")
    (row,) = csv.DictReader(run("sf-diagnose", lines, "--forecast", "-").stdout.splitlines())
    return {key: float(value) for key, value in row.items()}


def test_recovery_after_breakthrough_is_welges(tmp_path):
    s = 0.8
    flow, slope = s**2 / (s**2 + (1 - s)**2), 2 * s * (1 - s) / (s**2 + (1 - s)**2)**2
    found = forecast(tmp_path, SIDES.format("outflow = -1e-6"), exponent=2, end=2e7 / slope)
    assert found["pore_volumes_injected"] == pytest.approx(1 / slope, rel=1e-6)
    assert found["recovery_factor"] == pytest.approx(s + (1 - flow) / slope, rel=1e-6)


def test_on_pressure_the_rate_follows_the_mobility(tmp_path):
    # A piston at x takes the time porosity (oil L x - (oil - water) x^2 / 2) / (k drop).
    oil, x = 2.5e-4, 60
    end = 0.2 * (oil * 100 * x - (oil - 1e-3) * x**2 / 2) / (1e-12 * 1e5)
    found = forecast(tmp_path, SIDES.format("pressure = 2e5"), oil=oil, end=end)
    assert found["recovery_factor"] == pytest.approx(0.6, rel=5e-3)


def test_a_well_follows_its_schedule_up_to_its_pressure_limit(tmp_path):
    control = "rate = 1e-6\npressure = 2e5\nrate at 3e6 = 1\nstatus at 7e6 = shut"
    index = 2 * np.pi * 1e-12 / np.log(0.14 * np.hypot(10, 10) / 0.1)
    limited = 1e5 / (1e-3 * (90 / (1e-12 * 10) + 2 / index))
    found = forecast(tmp_path, WELLS.format(control))
    assert found["oil_produced_m3"] == pytest.approx(3 + 4e6 * limited, rel=0.01)
