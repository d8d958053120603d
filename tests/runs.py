"""What the tests of whole runs share."""

import csv

import netCDF4
import numpy as np
import pytest
from helpers import run

METHODS = pytest.mark.parametrize("method", [(), ("--reference",)], ids=["lines", "reference"])

# The lines are most of the cost of a small grid's run.
FEW_LINES = "method.lines=1"

CASE = """\
[grid]
cells = 8 6
size = 80 60
[rock]
porosity = 0.2
permeability = 100 mD
[fluid]
water_viscosity = 1 cP
oil_viscosity = 3 cP
relperm = corey
exponents = 2 2
[boundary inlet]
side = xmin
y = 0 30
pressure = 20 bar
[boundary outlet]
side = xmax
pressure = 1 bar
[time]
step = 1e6
end = 2e6
"""


def flood(folder, *words, **options):
    """Runs case.ini of a folder, which is CASE unless it exists, into the subfolder out."""
    if not (folder / "case.ini").exists():
        (folder / "case.ini").write_text(CASE)
    return run("sf-run", "case.ini", "-o", "out", *words, cwd=folder, **options)


def script(path, commands):
    path.write_text(f"#!/bin/sh\n{commands}\n")
    path.chmod(0o755)
    return path


def states(folder):
    return sorted(folder.glob("state-*.nc"))


def visible(folder):
    return sorted(path.name for path in folder.iterdir() if not path.name.startswith("."))


def contents(folder):
    return {name: (folder / name).read_bytes() for name in visible(folder)}


def simulate(folder, case, *settings, words=(), name="out"):
    """Runs the text of a case afresh, and returns its summary as columns of numbers."""
    (folder / f"{name}.ini").write_text(case)
    run("sf-run", f"{name}.ini", "-o", name, "-q", "--restart", *words,
        *[f"--set={setting}" for setting in settings], cwd=folder)
    return read_summary(folder / name)


def read_summary(folder):
    with open(folder / "summary.csv") as table:
        rows = list(csv.DictReader(table))
    return {key: np.array([float(row[key] or "nan") for row in rows]) for key in rows[0]}


def assert_same(ours, other, share, rows=slice(None)):
    """Each column, to a share of the largest value of its unit."""
    for column in (key for key in ours if not key.endswith(("balance_error", "steps"))):
        unit = column.rsplit("_m3", 1)[-1] if "_m3" in column else column.rsplit("_", 1)[-1]
        scale = max(abs(np.nan_to_num(ours[key])).max()
                    for key in ours if key.endswith(unit or "ed_m3"))
        np.testing.assert_allclose(other[column][rows], ours[column][rows], rtol=share,
                                   atol=share * scale, err_msg=column)


def saturations(folder):
    def read(path):
        with netCDF4.Dataset(path) as state:
            return state["saturation"][:].filled(np.nan)

    return np.array([read(state) for state in states(folder)])
