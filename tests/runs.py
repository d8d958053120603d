"""What the tests of whole runs share."""

from helpers import run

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
