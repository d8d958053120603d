"""Small cases for the tests of the stages, and arithmetic on their files."""

import numpy as np

from helpers import load, mesh, run, save

DARCY = 9.869233e-13
TIGHT = ("-ksp_rtol", "1e-13")

FLUID = """
[fluid]
water_viscosity = 1e-3
oil_viscosity = 5e-3
relperm = corey
exponents = 2 2
water_density = 1000
oil_density = 800
"""


def box(cells, size, rest="", permeability="1e-12", step=1e5, end=None):
    """The text of a case of uniform rock. `rest` may go on in [fluid], and add sections."""
    return f"""
[grid]
cells = {cells}
size = {size}
[rock]
permeability = {permeability}
porosity = 0.2
[time]
step = {step}
end = {end or step}
{FLUID}
{rest}
"""


def drive(inlet="xmin", outlet="xmax", drop=1e6):
    return f"""
[boundary in]
side = {inlet}
pressure = {1e7 + drop}
[boundary out]
side = {outlet}
pressure = 1e7
"""


def well(name, kind, cell, **keys):
    lines = [f"[well {name}]", f"type = {kind}", f"cell = {cell}"]
    return "\n".join(lines + [f"{key} = {value}" for key, value in keys.items()]) + "\n"


def edited(folder, case, edit, *settings, name="edited"):
    """The state at time 0 after `edit` has changed it in xarray."""
    state = load(mesh(folder, case, *settings))
    edit(state)
    return save(state, folder / f"{name}.nc")


def roughen(state, seed, decades=2.0):
    """Random rock and cell widths."""
    rng = np.random.default_rng(seed)
    factor = 10 ** rng.uniform(-decades / 2, decades / 2, state.porosity.shape)
    for name in state.data_vars:
        if name.startswith("permeability"):
            state[name] *= factor
    state["porosity"] *= rng.uniform(0.5, 1.5, factor.shape)
    for axis in "xyz":
        faces = state[f"{axis}_face"].values
        moved = faces.copy()
        moved[1:-1] += rng.uniform(-0.3, 0.3, len(faces) - 2) * (faces[1] - faces[0])
        state[f"{axis}_face"], state[axis] = moved, (moved[1:] + moved[:-1]) / 2


def set_fluxes(state, x=0.0, y=0.0, z=0.0):
    nz, ny, nx = state.porosity.shape
    state["flux_x"] = (("z", "y", "x_face"), x + np.zeros((nz, ny, nx + 1)))
    state["flux_y"] = (("z", "y_face", "x"), y + np.zeros((nz, ny + 1, nx)))
    state["flux_z"] = (("z_face", "y", "x"), z + np.zeros((nz + 1, ny, nx)))


def net_outflow(state):
    net = (
        np.diff(state.flux_x, axis=2)
        + np.diff(state.flux_y, axis=1)
        + np.diff(state.flux_z, axis=0)
    )
    for c in range(state.sizes.get("completion", 0)):
        net[tuple(state.completion_cell.values[c, ::-1])] -= state.completion_rate.values[c]
    return net - (state.source.values if "source" in state else 0)


def series(first, *options, ranks=1):
    """The paths of all states from this one to the end time."""
    folder = first.parent / f"series-{len(list(first.parent.glob('series-*')))}"
    folder.mkdir()
    run("sf-step", first, "--series", 1, *options, "-o", folder, ranks=ranks)
    return [first] + sorted(folder.glob("state-*.nc"))


def l1(a, b):
    lines = run("sf-compare", a, b).stdout.splitlines()
    return float(dict(line.split() for line in lines)["l1"])
