"""A small case for the tests of sf-mesh, and short ways to vary it."""

import numpy as np
from helpers import load, refuses, run

MD = 9.869233e-16
FT = 0.3048
DAY = 86400
COUNTING = np.arange(1.0, 25).reshape(2, 3, 4)

CASE = """\
[grid]
cells = 4 3 2
spacing = 10 20 2

[rock]
permeability = 100 mD
porosity = 0.25

[fluid]
water_viscosity = 1 cP
oil_viscosity = 5 cP

[time]
step = 1 day
end = 10 day
"""


def arguments(folder, case, settings):
    path = folder / "case.ini"
    path.write_bytes(case if isinstance(case, bytes) else case.encode())
    return [path] + [word for setting in settings for word in ("--set", setting)]


def build(folder, *settings, case=CASE):
    """The state of a case; what sf-mesh said is in its attribute `notes`."""
    done = run("sf-mesh", *arguments(folder, case, settings), "-o", folder / "built.nc")
    return load(folder / "built.nc").assign_attrs(notes=done.stderr)


def refusal(folder, *settings, case=CASE):
    return refuses("sf-mesh", *arguments(folder, case, settings))


def same(one, other):
    """Whether two states hold the same variables, whatever their history."""
    return one.equals(other)


def refined(values, x, y, z):
    return values.repeat(z, 0).repeat(y, 1).repeat(x, 2)
