"""Eclipse decks for the tests: boxes of known answer, and seeded random faulted fields."""

import shutil
import tarfile

import numpy as np
import pytest
from helpers import DATA, load, run

SECTIONS = "RUNSPEC GRID EDIT PROPS REGIONS SOLUTION SUMMARY SCHEDULE".split()
BAR, DAY, MILLIDARCY, GRAVITY = 1e5, 86400.0, 9.869232667160130e-16, 9.80665
TRANSMISSIBILITY = 1e-3 / (DAY * BAR)  # the metric unit, m3

needs_flow = pytest.mark.skipif(not shutil.which("flow"), reason="OPM Flow is not installed")


class Deck:
    """Each section is a dictionary from keywords to their data, in the order of the file.

    Data are text with all its slashes, or an array in the order of the file, such as [z, y, x].
    None leaves a keyword out, and "DATES 2" is a second DATES.
    """

    def __init__(self):
        self.sections = {name: {} for name in SECTIONS}

    def __getitem__(self, section):
        return self.sections[section]

    def add(self, section, **keywords):
        """Replaces those that the section has, and appends the others. Returns the deck."""
        self[section].update(keywords)
        return self

    def then(self, keyword, data):
        """Appends to the schedule. Returns the deck."""
        self["SCHEDULE"][f"{keyword} {len(self['SCHEDULE'])}"] = data
        return self

    def text(self):
        lines = []
        for section, keywords in self.sections.items():
            lines.append(section)
            for keyword, data in keywords.items():
                if data is not None:
                    lines += [keyword.split()[0], data if isinstance(data, str) else numbers(data)]
        return "\n".join(lines) + "\n"

    def write(self, folder, name="FIELD"):
        path = folder / f"{name}.DATA"
        path.write_text(self.text())
        return path


def numbers(array):
    words = [f"{value:.10g}" for value in np.ravel(array).tolist()]
    return "\n".join(" ".join(words[i:i + 6]) for i in range(0, len(words), 6)) + " /"


def records(*rows):
    return "".join(f"{row} /\n" for row in rows) + "/"


def swof(connate=0.2, residual=0.2, exponents=(2, 2), capillary=0.0):
    """Corey's curves. The capillary pressure, in bar, falls to 0 where the oil stops."""
    s = np.linspace(0, 1, 11)
    rows = np.column_stack([connate + s * (1 - connate - residual), 0.6 * s ** exponents[0],
                            (1 - s) ** exponents[1], capillary * (1 - s) ** 2])
    return numbers(np.vstack([rows, [1, 1, 0, 0]]))


def fluids_deck(cells, compressibility=0.0):
    """All but the grid and the wells: oil at 200 bar and 2000 m, and no water that can move."""
    deck = Deck()
    deck.add("RUNSPEC", DIMENS="{} {} {} /".format(*cells), OIL="", WATER="", METRIC="",
             START="1 JAN 2020 /", TABDIMS="1 1 50 50 /", EQLDIMS="1 /",
             WELLDIMS="20 200 5 20 /", UNIFOUT="")
    deck.add("GRID", INIT="")
    deck.add("PROPS", SWOF=swof(), DENSITY="800 1000 1 /",
             PVTW=f"200 1 {compressibility / 2} 0.5 0 /", PVCDO=f"200 1 {compressibility} 2 0 /",
             ROCK=f"200 {compressibility / 2} /")
    deck.add("SOLUTION", EQUIL="2000 200 3000 0 4* 0 /", RPTRST="BASIC=2 /")
    deck.add("SUMMARY", FOPT="", FWPT="", FWIT="", FPR="", WOPT="/", WBHP="/")
    return deck


def corner_points(x, y, depth):
    """COORD and ZCORN of upright pillars at x[y, x] and y[y, x], and of depth[z, y, x, 2, 2, 2],
    whose last axes are a corner's side along z, y and x."""
    coord = np.stack([x, y, 0 * x + 2000, x, y, 0 * x + 2100], axis=-1)
    return {"COORD": coord, "ZCORN": depth.transpose(0, 3, 1, 4, 2, 5).copy()}


def layered_depths(surfaces):
    """The corners of cells between surfaces[z, y, x], which are given at the pillars."""
    windows = np.lib.stride_tricks.sliding_window_view(surfaces, (2, 2, 2))
    return windows.astype(float)


def box_deck(cells=(4, 3, 2), size=(10, 20, 5), throw=None, compressibility=0.0):
    """Equal cells of this size from 2000 m down, of 100, 50 and 10 mD and a porosity of 0.25.

    They are blocks, unless `throw` is given. Then they have corner points, and those from the
    middle of x on lie deeper by so much.
    """
    deck = fluids_deck(cells, compressibility)
    nx, ny, nz = cells
    full = np.ones((nz, ny, nx))
    if throw is None:
        deck.add("GRID", DX=size[0] * full, DY=size[1] * full, DZ=size[2] * full,
                 TOPS=2000 * full[0])
    else:
        z, y, x = np.meshgrid(*(np.arange(n + 1.0) * h for n, h in zip(cells[::-1], size[::-1])),
                              indexing="ij")
        depth = layered_depths(2000 + z)
        depth[:, :, nx // 2:] += throw
        deck.add("GRID", **corner_points(x[0], y[0], depth))
    return deck.add("GRID", PORO=0.25 * full, PERMX=100 * full, PERMY=50 * full, PERMZ=10 * full)


def add_flood(deck, injector, producer, rate, reports="4*100"):
    """Well I on a rate in m3/day, and well P at 150 bar. Each is a list of cells, from 1."""
    paths = {"I": injector, "P": producer}
    deck.then("WELSPECS", records("I G {} {} 1* WATER".format(*injector[0]),
                                  "P G {} {} 1* OIL".format(*producer[0])))
    deck.then("COMPDAT", records(*(f"{name} {i} {j} {k} {k} OPEN 2* 0.2"
                                   for name, path in paths.items() for i, j, k in path)))
    deck.then("WCONINJE", records(f"I WATER OPEN RATE {rate:.10g} 1* 1000"))
    deck.then("WCONPROD", records("P OPEN BHP 5* 150"))
    return deck.then("TSTEP", f"{reports} /")


def random_grid(random, cells, pinch_outs):
    """Dipping, folded layers on leaning pillars, cut by a straight fault and a zigzag one."""
    nx, ny, nz = cells
    y, x = np.meshgrid(*(np.cumsum(random.uniform(30, 60, n + 1)) for n in (ny, nx)), indexing="ij")
    x, y = x + random.uniform(-4, 4, x.shape), y + random.uniform(-4, 4, y.shape)

    def wave():
        lengths = random.uniform(80, 200, 2)
        return np.sin(x / lengths[0] + y / lengths[1] + random.uniform(0, 6))

    dip = random.uniform(-25, 25, 2)
    top = 2030 + dip[0] * x / x.max() + dip[1] * y / y.max() + 3 * wave()
    layers = [random.uniform(2, 5) * np.maximum(0.5 + wave(), 0) if pinch_outs and k % 3 == 1
              else random.uniform(2, 5) * (1 + 0.3 * wave()) for k in range(nz)]
    depth = layered_depths(np.round(np.cumsum([top, *layers], axis=0), 3))
    j, i = np.indices((ny, nx))
    for beyond in (i >= random.integers(1, nx), j + 0.5 * i >= random.uniform(0.4, 0.7) * ny):
        throw = np.round(random.choice([-1, 1]) * (random.uniform(1, 4) + 2 * wave()), 3)
        depth += beyond[:, :, None, None, None] * layered_depths(np.stack([throw, throw]))
    grid = corner_points(x, y, depth)
    grid["COORD"][..., 3:5] += random.uniform(-15, 15, 2)
    if random.random() < 0.5:
        grid["COORD"][..., 1::3] *= -1
    return grid, depth


def faulted_deck(seed, cells=None, compressibility=0.0, capillary=0.0, rock_types=1, wells=True,
                 pinch_outs=True, holes=0.05):
    """A field of either handedness with a contact, and a flood of half its pores in 400 days.

    `compressibility` is oil's, in 1/bar: Flow needs some. `capillary` is the largest capillary
    pressure, in bar. `holes` is the share of inactive cells.
    """
    random = np.random.default_rng(seed)
    nx, ny, nz = cells = cells or tuple(random.integers((5, 4, 3), (10, 9, 7)))
    shape = nz, ny, nx
    deck = fluids_deck(cells, compressibility)
    grid, depth = random_grid(random, cells, pinch_outs)
    injector = [(1, 1, k + 1) for k in range(nz)]
    producer = [(nx - min(k, 2), ny, k + 1) for k in range(max(nz - 1, 1))]
    # Flow's PINCH does not bridge a thin cell that ACTNUM removes.
    thin = np.diff(depth, axis=3).mean(axis=(3, 4, 5)) < 0.21
    active = (random.random(shape) >= holes) | thin
    for i, j, k in injector + producer:
        active[k - 1, j - 1, i - 1] = True
    permeability = 200 * random.lognormal(0, 0.7, shape)
    deck.add("GRID", **grid, ACTNUM=active.astype(int), PORO=random.uniform(0.15, 0.3, shape),
             NTG=random.uniform(0.6, 1, shape), PERMX=permeability, PERMY=0.7 * permeability,
             PERMZ=0.1 * permeability, PINCH="0.2 /", MINPV="20 /")
    deck.add("RUNSPEC", TABDIMS=f"{rock_types} 1 50 50 /")
    deck.add("PROPS", SWOF="\n".join(
        swof(*random.uniform(0.1, 0.25, 2), random.uniform(1.5, 3, 2), capillary / (1 + table))
        for table in range(rock_types)))
    deck.add("REGIONS", SATNUM=random.integers(1, rock_types + 1, shape))
    deck.add("SOLUTION", EQUIL=f"2000 200 {np.quantile(depth, 0.85):.2f} 0 4* 0 /")
    if not wells:
        return deck.then("TSTEP", "4*100 /")
    return add_flood(deck, injector, producer, 0.5 * (45 * 45 * 3 * 0.18 * nx * ny * nz) / 400)


def imported(folder, deck, *options, name="FIELD"):
    """The path of the state at time 0 of a Deck, or of a deck's file."""
    path = deck.write(folder, name) if isinstance(deck, Deck) else deck
    run("sf-import", path, *options, "-o", folder / f"{name}.nc")
    return folder / f"{name}.nc"


def state_of(folder, deck, *options):
    return load(imported(folder, deck, *options))


def flow(path, folder, *options):
    """Runs OPM Flow, and returns the stem of its results."""
    run("flow", path, f"--output-dir={folder}", "--threads-per-process=1", *options,
        env={"OMPI_MCA_pml": "ob1"})
    return folder / path.stem


def public_deck(folder, archive, name):
    """Unpacks a public deck and returns its path, or skips the test."""
    path = DATA / "decks" / f"{archive}.tar.xz"
    if not path.exists():
        pytest.skip(f"{path} is absent")
    with tarfile.open(path) as packed:
        packed.extractall(folder)
    return next(folder.rglob(f"{name}.DATA"))
