"""Seeded random engineering cases, by streamlines and by sf-tpfa on a finer grid with short steps,
then the decks of random_decks.py, and then, unless --seeds picks some, the tests marked `long`.

    crosscheck.py FOLDER [--cases N] [--decks N] [--first SEED] [--refine F] [--jobs J]
                  [--set KEY=VALUE]...

Leaves each in FOLDER, where a case's reference that has been run is not run again. Fails unless the
oil of 95% of the cases is within 5% of the reference's, and 95% of each kind of deck are within
their tolerances, and the tests pass.
"""

import argparse
import csv
import hashlib
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

from helpers import ROOT, run
from random_decks import check_deck, log_uniform

TOLERANCE, SHARE = 0.05, 0.95
REFERENCE_STEPS = 100  # for each threefold refinement
DAY, BAR, MILLIDARCY, GRAVITY = 86400, 1e5, 9.869233e-16, 9.81
POROSITY, WATER_DENSITY, DATUM = 0.2, 1020, 200


def section(title, **keys):
    lines = [f"{key.replace('__', ' ')} = {value}" for key, value in keys.items()]
    return "\n".join([f"[{title}]", *lines, ""])


class Field:
    """A map, a vertical section or a block of layers, with its fluids, wells and schedule."""

    def __init__(self, seed):
        self.rng = rng = np.random.default_rng(seed)
        self.kind = rng.choice(["map", "section", "block"], p=[0.35, 0.5, 0.15])
        low, high = {"map": ([19, 15, 1], [28, 22, 2]), "section": ([30, 1, 6], [46, 2, 11]),
                     "block": ([12, 7, 5], [16, 10, 7])}[self.kind]
        self.cells = rng.integers(low, high)
        self.step = round(log_uniform(rng, 7, 730))
        self.end = self.step * int(np.clip(round(log_uniform(rng, 300, 3650) / self.step), 2, 40))
        self.layered = self.kind != "map"
        self.heavy = self.layered and rng.random() < 0.85
        self.contact = int(self.cells[2] * rng.uniform(0.6, 0.85)) \
            if self.heavy and rng.random() < 0.45 else None
        self.aquifer = rng.random() < 0.3
        self.anisotropy = log_uniform(rng, 0.03, 1)
        self.choose_spacing()
        fluid = self.fluid()
        self.choose_drive()
        self.text = self.rock() + fluid + self.wells() + section(
            "method", pressure=rng.choice(["dg", "tpfa"])) + section(
            "time", step=f"{self.step} day", end=f"{self.end} day")

    def choose_spacing(self):
        """No method finds a cone that is narrower than a cell, so one must span a few."""
        width, height = self.rng.uniform(8, 30), round(self.rng.uniform(1.5, 4), 1)
        if self.contact:
            width = min(width, self.contact * height / np.sqrt(self.anisotropy) / 3)
        self.spacing = np.array([round(width, 1), round(width, 1), height])
        self.size = self.cells * self.spacing

    def choose_drive(self):
        """A rate, m3/day, that floods much of the field by the end, and about its pressure, bar."""
        rng = self.rng
        self.rate = log_uniform(rng, 0.15, 1.5) * 0.6 * POROSITY * self.size.prod() / self.end
        shape = self.size[0] / self.size[1] if self.kind == "section" else 2.5
        darcy = self.rate / DAY * shape / (MILLIDARCY * self.mobility * self.size[2] * BAR)
        self.permeability = round(np.clip(darcy / log_uniform(rng, 1, 80), 5, 5000))
        self.drop = darcy / self.permeability

    def rock(self):
        rng = self.rng

        def tensor(factor):
            k = self.permeability * factor
            return f"{k:.4g} {k:.4g} {k * self.anisotropy:.4g} mD"

        text = section("grid", cells=" ".join(map(str, self.cells)),
                       spacing=" ".join(f"{h:g}" for h in self.spacing) + " m")
        text += section("rock", permeability=tensor(1), porosity=POROSITY)
        axis = 2 if self.layered else 1  # a map has channels in the place of layers
        for n in range(rng.integers(0, 4)):
            first = rng.integers(0, self.cells[axis] - 1)
            ends = np.array([first, first + rng.integers(2, 4)]) * self.spacing[axis]
            text += section(f"region layer{n}", permeability=tensor(log_uniform(rng, 0.1, 10)),
                            **{"xyz"[axis]: f"{ends[0]:g} {ends[1]:g} m"})
        return text

    def fluid(self):
        rng = self.rng
        self.ratio, endpoint = log_uniform(rng, 0.1, 100), round(rng.uniform(0.2, 0.8), 2)
        oil = 0.5 * self.ratio / endpoint
        self.mobility = np.sqrt(endpoint / 0.5 / oil) * 1e3  # between water's and oil's
        keys = dict(water_viscosity="0.5 cP", oil_viscosity=f"{oil:.4g} cP", residuals="0.2 0.2",
                    endpoints=f"{endpoint} 1",
                    exponents=" ".join(f"{n:.2f}" for n in rng.uniform(1.5, 3, 2)))
        self.oil_density = round(rng.uniform(750, 950))
        if self.heavy:
            keys.update(water_density=WATER_DENSITY, oil_density=self.oil_density,
                        gravity=f"0 0 {GRAVITY}")
        text = section("fluid", **keys)
        if self.contact:
            text += section("region water", saturation=0.8,
                            z=f"{self.contact * self.spacing[2]:g} {self.size[2]:g} m")
        return text

    def schedule(self, may_shut):
        rng = self.rng
        first, second = np.sort(rng.uniform(0.1, 0.8, 2)) * self.end + [0, 1]
        choice = rng.choice(4, p=[0.55, 0.15, 0.15, 0.15]) if may_shut else 0
        return [{}, {"status": "shut", f"status__at__{first:.0f}__day": "open"},
                {f"status__at__{second:.0f}__day": "shut"},
                {f"status__at__{first:.0f}__day": "shut",
                 f"status__at__{second:.0f}__day": "open"}][choice]

    def place(self, injects, taken):
        """A coarse grid floods all of a well's cell, and a fine one half. That must be a small part
        of the flood, so the wells stand far apart."""
        nx, ny, nz = self.cells
        while True:
            i = self.rng.integers(1, nx // 10 + 1) if injects else \
                self.rng.integers(3 * nx // 4, nx) + 1
            column = (i, self.rng.integers(1, ny + 1))
            if all(max(abs(a - b) for a, b in zip(column, other)) > 1 for other in taken):
                break
        taken.append(column)
        keys = {"cell": f"{column[0]} {column[1]}", "depth": "0 m"}
        if self.contact:
            keys["layers"] = f"{self.contact + 1}-{nz}" if injects else \
                f"1-{self.rng.integers(1, self.contact)}"
        elif self.layered and self.rng.random() < 0.3:
            keys["layers"] = f"{nz // 2}-{nz}" if injects else f"1-{nz // 2}"
        return keys

    def wells(self):
        """The aquifer, or else the first producer, always fixes the pressure."""
        rng, taken, text = self.rng, [], ""
        rate, drop = self.rate, self.drop
        injectors = rng.integers(0 if self.aquifer else 1, 2 if self.kind == "section" else 3)
        producers = rng.integers(1, 3 if self.kind == "section" else 4)
        if self.aquifer:
            keys = dict(side="xmin", pressure=f"{DATUM + drop * 0.7:.6g} bar", saturation=0.8)
            if self.heavy:
                keys["pressure_gradient"] = f"0 0 {WATER_DENSITY * GRAVITY:g}"
            if self.contact:
                keys["side"] = rng.choice(["xmin", "zmax"])
                keys["z"] = f"{self.contact * self.spacing[2]:g} {self.size[2]:g} m"
            text += section("boundary aquifer", **keys)
        for n in range(injectors):
            control = {"rate": f"{rate / injectors:.4g} m3/day"} if rng.random() < 0.5 else \
                {"pressure": f"{DATUM + drop:.6g} bar"}
            text += section(f"well I{n + 1}", type="injector", **self.place(True, taken),
                            **control, **self.schedule(True))
        for n in range(producers):
            anchor = n == 0 and not self.aquifer
            control = {"pressure": f"{DATUM} bar"}
            if not anchor and rng.random() < 0.5:
                control = {"rate": f"{rate / (producers + 1):.4g} m3/day",
                           "pressure": f"{DATUM - drop:.6g} bar"}
            text += section(f"well P{n + 1}", type="producer", **self.place(False, taken),
                            **control, **self.schedule(not anchor))
        return text

    def reference(self, factor):
        """The settings of a run refined by an odd factor, which leaves the wells where they are."""
        vertical = (2 * factor + 1) // 3 if self.kind == "block" else factor
        refine = [factor, factor if self.cells[1] > 1 else 1, vertical if self.layered else 1]
        return [f"grid.refine={' '.join(map(str, refine))}", f"time.report={self.end} day",
                f"time.step={self.end / (REFERENCE_STEPS * factor / 3):.6g} day"]


def last_row(case, folder, settings, *options):
    done = run("sf-run", case, "-o", folder, "-q", "--restart", *options,
               *[word for setting in settings for word in ("--set", setting)], timeout=7200)
    with open(folder / "summary.csv") as table:
        row = list(csv.DictReader(table))[-1]
    shutil.rmtree(folder)
    return {**row, "warned": "cannot be met" in done.stderr}


def reference_oil(field, case, seed, factor):
    finer = field.reference(factor)
    digest = hashlib.sha256((field.text + str(finer)).encode()).hexdigest()[:12]
    known = case.with_name(f"reference-{seed}-{digest}.txt")
    if not known.exists():
        row = last_row(case, case.with_name(f"reference-{seed}"), finer, "--reference")
        known.write_text(row["oil_produced_m3"])
    return float(known.read_text())


def check(folder, seed, factor=3, settings=()):
    """Runs one case both ways, and returns its line of the table. The reference is the limit that
    two grids point to, at first order."""
    field = Field(seed)
    case = folder / f"case-{seed}.ini"
    case.write_text(field.text)
    coarse, fine = (reference_oil(field, case, seed, refined) for refined in (1, factor))
    row = last_row(case, folder / f"run-{seed}", settings)
    oil, reference = float(row["oil_produced_m3"]), fine + (fine - coarse) / (factor - 1)
    least = 1e-4 * POROSITY * field.size.prod()  # for a field whose wells make no oil
    return dict(seed=seed, kind=field.kind, ratio=field.ratio, step=field.step,
                reports=field.end // field.step, steps=int(row["steps"]), oil=oil,
                reference=reference, miss=(oil - reference) / max(reference, least),
                warned=row["warned"])


def check_cases(given, seeds):
    print("seed  kind     mobility ratio  step, days  steps  oil, m3  reference     miss")
    misses, steps = [], 0
    with ThreadPoolExecutor(given.jobs) as pool:
        for line in pool.map(lambda s: check(given.folder, s, given.refine, given.set), seeds):
            misses.append(abs(line["miss"]))
            steps += line["steps"]
            print("{seed:4}  {kind:8} {ratio:14.3g} {step:11} {steps:6} {oil:8.0f} "
                  "{reference:10.0f} {miss:+8.1%}".format(**line),
                  "far" * (misses[-1] > TOLERANCE),
                  "warned" * line["warned"], flush=True)
    near = sum(miss <= TOLERANCE for miss in misses)
    print(f"{near} of {len(misses)} are within {TOLERANCE:.0%}; the median miss is "
          f"{np.median(misses):.1%}, in {steps} steps")
    return near >= SHARE * len(misses)


def check_decks(given, seeds, straight, ruled=False):
    kinds = "pressure", "liquid", "volume", "rate", "limit"
    rules = ", groups and economic limits" if ruled else ""
    print(f"\nDecks with {'straight' if straight else 'other'} curves{rules}\nseed  steps",
          *(f"{kind:>9}" for kind in kinds), "  balance")
    table, near = [], 0
    with ThreadPoolExecutor(given.jobs) as pool:
        lines = pool.map(lambda seed: check_deck(given.folder, seed, straight, given.set, ruled),
                         seeds)
        for seed, (found, far, steps, warned) in zip(seeds, lines):
            table.append([found[kind][0] for kind in kinds])
            near += not far and not warned
            print(f"{seed:4} {steps:6}", *(f"{miss:9.1%}" for miss in table[-1]),
                  f"{found['balance'][0]:9.0e}", "warned" * warned,
                  *("far: {1} in report {2}".format(*found[kind]) for kind in far), flush=True)
    for name, row in ("median", np.median(table, 0)), ("largest", np.max(table, 0)):
        print(f"{name:11}", *(f"{miss:9.1%}" for miss in row))
    print(f"{near} of {len(table)} are within all tolerances")
    return near >= SHARE * len(table)


def check_long_tests(given):
    print("\nThe long tests", flush=True)
    words = [sys.executable, "-m", "pytest", "-m", "long", "-n", str(given.jobs)]
    return subprocess.run(words, cwd=ROOT).returncode == 0


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--cases", type=int, default=200)
    parser.add_argument("--decks", type=int, default=100)
    parser.add_argument("--first", type=int, default=1)
    parser.add_argument("--seeds", type=int, nargs="+")
    parser.add_argument("--refine", type=int, default=3)
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--set", action="append", default=[])
    given = parser.parse_args()
    given.folder.mkdir(parents=True, exist_ok=True)
    cases, decks = (given.seeds or range(given.first, given.first + count) if count else []
                    for count in (given.cases, given.decks))
    passed = [check_cases(given, cases)] if cases else []
    passed += [check_decks(given, decks, straight) for straight in (True, False) if decks]
    passed += [check_decks(given, decks, True, ruled=True)] if decks else []
    passed += [] if given.seeds else [check_long_tests(given)]
    return not all(passed)


if __name__ == "__main__":
    sys.exit(main())
