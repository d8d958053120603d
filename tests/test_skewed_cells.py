"""SWIPG on corner points, where TPFA is not consistent, and on faces that a deck has edited."""

import numpy as np
import pytest
from decks import (BAR, DAY, MILLIDARCY, add_flood, box_deck, corner_points, faulted_deck,
                   fluids_deck, imported, layered_depths, records)
from helpers import SAMPLES, chain, load, mesh, quick_and_long, save, stage
from runs import FEW_LINES, saturations, simulate

SWIPG = "method.pressure=dg"


def deck_on(x, y, z, permeability=(100, 100, 100)):
    """Upright pillars at x[y, x] and y[y, x], between the surfaces z[z, y, x]. No gravity."""
    full = np.ones(np.array(z.shape) - 1)
    deck = fluids_deck(full.shape[::-1]).add("RUNSPEC", NOGRAV="")
    return deck.add("GRID", **corner_points(x, y, layered_depths(2000 + z)), PORO=0.25 * full,
                    **{f"PERM{axis}": k * full for axis, k in zip("XYZ", permeability)})


def unit_nodes(nx, ny, nz):
    return np.meshgrid(*(np.linspace(0, 1, n + 1) for n in (nz, ny, nx)), indexing="ij")[::-1]


def gap_of_equal_wells(folder, cells, *settings):
    """A box of 400 x 200 x 20 m, flooded from the middle of one side toward the far corners. Only
    its grid is bent: along x, and with layers also in depth."""
    nx, ny, nz = cells
    u, v, w = unit_nodes(*cells)
    x = 400 * (u + 0.2 * np.sin(np.pi * u) ** 2 * np.cos(np.pi * v / 2) ** 2)
    z = 20 * (w + 0.5 * w * (1 - w) * np.sin(2 * np.pi * x / 400))
    deck = deck_on(x[0], 200 * v[0], z)
    places = {"I": (nx // 2 + 1, ny), "A": (1, 1), "B": (nx, 1)}
    deck.then("WELSPECS", records(*(f"{name} G {i} {j} 1* OIL" for name, (i, j) in places.items())))
    deck.then("COMPDAT", records(f"'*' 2* 1 {nz} OPEN 2* 0.2"))
    deck.then("WCONINJE", records("I WATER OPEN RATE 200 1* 1000"))
    deck.then("WCONPROD", records("A OPEN BHP 5* 150", "B OPEN BHP 5* 150"))
    summary = simulate(folder, deck.then("TSTEP", "12*100 /").text(), FEW_LINES, *settings)
    assert summary["water_cut"][-1] > 0.6
    return abs(summary["well_A_water_cut"] - summary["well_B_water_cut"]).max()


@pytest.mark.long
@pytest.mark.parametrize("coarse, fine", [((61, 30, 1), (121, 60, 1)), ((41, 20, 3), (61, 30, 4))])
def test_wells_that_symmetry_makes_equal(tmp_path, coarse, fine):
    gaps = [gap_of_equal_wells(tmp_path, cells, SWIPG) for cells in (coarse, fine)]
    assert gaps[1] < gaps[0] < 0.06


def manufactured_error(folder, n, d, *settings):
    """Of the mean pressures in a closed cube of 100 m, for p = the product of cos(pi x_a / 100)."""
    u, v, w = unit_nodes(n, n, n if d == 3 else 1)
    bend = 0.1 * np.sin(np.pi * u) * np.sin(2 * np.pi * v)
    nodes = [u + bend, v + bend, w + 0.1 * np.sin(np.pi * w) * np.sin(np.pi * (u + 2 * v))]
    deck = deck_on(100 * nodes[0][0], 100 * nodes[1][0], 100 * nodes[2]).then("TSTEP", "1 /")
    state = load(imported(folder, deck, *(f"--set={setting}" for setting in settings)))
    centres = [layered_depths(x).mean(axis=(3, 4, 5)) for x in nodes[:d]]
    volume = state.pore_volume.values / 0.25
    exact = BAR * np.prod(np.cos(np.pi * np.array(centres)), axis=0)
    exact -= np.average(exact, weights=volume)
    mobility = 100 * MILLIDARCY / 2e-3
    state["source"] = state.porosity.dims, mobility * d * (np.pi / 100) ** 2 * exact * volume
    found = load(stage("sf-pressure", save(state, folder / "sourced.nc"))).pressure.values
    error = found - exact - np.average(found, weights=volume)
    return np.sqrt(np.average(error ** 2, weights=volume)) / BAR


@pytest.mark.parametrize("d, n", [(2, 16), (3, 8)])
def test_a_manufactured_solution_converges_by_swipg_alone(tmp_path, d, n):
    swipg, tpfa = ([manufactured_error(tmp_path, m, d, *method) for m in (n, 2 * n)]
                   for method in ([SWIPG], []))
    assert swipg[0] / swipg[1] > 3.4 and tpfa[0] / tpfa[1] < 1.3


def drawdown(folder, deck, *settings, ranks=1):
    """From the injector to the producer at time 0, Pa."""
    first = imported(folder, deck, *(f"--set={s}" for s in (*settings, "method.residual=1e-8")))
    return -load(stage("sf-pressure", first, ranks=ranks)).well_pressure.diff("well").item()


def test_the_permeability_lies_along_the_bedding(tmp_path):
    """A slab that dips by 30 degrees passes what a level one of its length and thickness does,
    though it is tight across its layers."""
    u, v, w = unit_nodes(12, 1, 3)
    cosine, rock = np.cos(np.pi / 6), (100, 100, 0.01)
    level = deck_on(600 * u[0], 10 * v[0], 6 * w + 1e-2 * u, rock)
    dipping = deck_on(600 * cosine * u[0], 10 * v[0], 6 * w / cosine + 300 * u, rock)
    drops = []
    for deck in level, dipping:
        add_flood(deck, [(1, 1, k) for k in (1, 2, 3)], [(12, 1, k) for k in (1, 2, 3)], 1)
        pressure = load(stage("sf-pressure", imported(tmp_path, deck, f"--set={SWIPG}"))).pressure
        drops.append((pressure[1, 0, 3] - pressure[1, 0, 8]).item())
    exact = 1 / DAY * 2e-3 * 250 / (100 * MILLIDARCY * 60)
    assert drops == pytest.approx([exact, exact], rel=2e-3)


@pytest.mark.parametrize("change", [dict(MULTX="3*1 0.1 4*1 /"), dict(MULTX="3*1 5 4*1 /"),
                                    dict(MULTX="2*1 3*50 3*1 /"), dict(throw=2)])
def test_an_edited_face_has_its_resistance(tmp_path, change):
    """In a row of cells, the drop between two of them is that of the deck's transmissibilities."""
    deck = box_deck((8, 1, 1), throw=change.get("throw")).add("RUNSPEC", NOGRAV="")
    add_flood(deck.add("GRID", MULTX=change.get("MULTX")), [(1, 1, 1)], [(8, 1, 1)], 1)
    drops = []
    for method in SWIPG, "method.pressure=tpfa":
        first = imported(tmp_path, deck, f"--set={method}", "--set=method.penalty=1")
        pressure = load(stage("sf-pressure", first)).pressure.values.ravel()
        drops.append(pressure[2] - pressure[5])
    assert drops[0] == pytest.approx(drops[1], rel=0.03)


@pytest.mark.parametrize("shape", ["faulted", "boxes"])
def test_a_field_at_rest_stays_so(tmp_path, shape):
    if shape == "faulted":
        deck = faulted_deck(3, compressibility=1e-4, capillary=0.5, rock_types=2, wells=False)
    else:
        deck = box_deck((4, 3, 6), compressibility=1e-4).then("TSTEP", "4*100 /")
        deck.add("GRID", MULTZ=np.random.default_rng(0).choice([0.1, 1, 4], 72))
        deck.add("SOLUTION", EQUIL="2000 200 2015 0 4* 0 /")
    simulate(tmp_path, deck.text(), SWIPG, FEW_LINES)
    assert np.ptp(saturations(tmp_path / "out"), axis=0).max() < 1e-6


def test_ranks_agree_on_a_faulted_field(tmp_path):
    deck = faulted_deck(5, capillary=0.3, rock_types=2)
    one = drawdown(tmp_path, deck, SWIPG)
    assert drawdown(tmp_path, deck, SWIPG, ranks=3) == pytest.approx(one, rel=1e-4)
    assert drawdown(tmp_path, deck) == pytest.approx(one, rel=0.1)


def test_the_tools_give_the_series_on_a_faulted_field(tmp_path):
    deck = faulted_deck(6, compressibility=1e-4)
    first = imported(tmp_path, deck, f"--set={SWIPG}", f"--set={FEW_LINES}")
    piped = chain(first, "sf-pressure", "sf-bdm", "sf-trace", "sf-fronttrack", "sf-gravity")
    assert np.array_equal(load(piped).saturation, load(stage("sf-step", first)).saturation)


@quick_and_long("cells", 50, 400)
def test_strong_cross_terms_take_few_iterations(tmp_path, cells):
    first = mesh(tmp_path, SAMPLES / "anisotropic.ini", f"grid.cells={cells} {cells}")
    one, two = (load(stage("sf-pressure", first, ranks=ranks)) for ranks in (1, 2))
    assert max(one.pressure_iterations, two.pressure_iterations) <= 60
    assert abs(one.pressure - two.pressure).max() < 1e-6 * np.ptp(one.pressure.values)
