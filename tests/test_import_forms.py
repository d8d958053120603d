"""sf-import: one random model, written in many equivalent ways, gives one state."""

import numpy as np
import pytest
from decks import corner_points, fluids_deck, layered_depths, numbers, records, state_of, swof

CELLS = 4, 3, 3
SHAPE = CELLS[::-1]

# The sizes in metric units of a length, a pressure, a time, a volume and a density.
UNITS = {"METRIC": (1, 1, 1, 1, 1), "PVT-M": (1, 1.01325, 1, 1, 1),
         "FIELD": (0.3048, 0.06894757293168361, 1, 0.158987294928, 16.01846337396014),
         "LAB": (0.01, 1.01325, 1 / 24, 1e-6, 1000)}


def box(k):
    return f"1 {CELLS[0]} 1 {CELLS[1]} {k + 1} {k + 1}"


class Writer:
    """The model follows from the seed. Without a `way` it is written plainly."""

    def __init__(self, seed, way=None):
        self.model = np.random.default_rng(seed)
        self.way = way and np.random.default_rng([seed, way])
        self.deck = fluids_deck(CELLS).add("RUNSPEC", METRIC=None, GRIDOPTS="YES 3 /")
        units = self.choose(*UNITS)
        self.deck.add("RUNSPEC", **{units: ""})
        self.length, self.pressure, self.time, self.volume, self.density = UNITS[units]
        self.put("GRID", "MULTNUM", np.indices(SHAPE)[0] + 1)
        self.shape()
        self.rock()
        self.fluids()
        self.wells()

    def choose(self, *forms):
        return forms[self.way.integers(len(forms)) if self.way else 0]

    def put(self, section, keyword, data):
        self.deck[section][f"{keyword} {len(self.deck[section])}"] = data

    def layers(self, section, name, values):
        """An array that is uniform in each layer."""
        form = self.choose("array", "boxes", "equals", "regions", "steps", "formula")
        if form == "array":
            self.put(section, name, np.repeat(values, CELLS[0] * CELLS[1]))
        elif form == "steps":
            self.put(section, "EQUALS", records(f"{name} {values[0] / 2}"))
            self.put(section, "MULTIPLY", records(f"{name} 2"))
        for k, value in enumerate(values):
            if form == "boxes":
                self.put(section, "BOX", f"{box(k)} /")
                self.put(section, name, f"{CELLS[0] * CELLS[1]}*{value} /")
                self.put(section, "ENDBOX", "")
            elif form == "equals":
                self.put(section, "EQUALS", records(f"{name} {value} 4* {k + 1} {k + 1}"))
            elif form == "regions":
                self.put(section, "EQUALREG", records(f"{name} {value} {k + 1}"))
            elif form == "steps":
                self.put(section, "ADD", records(f"{name} {value - values[0]} {box(k)}"))
            elif form == "formula":
                self.put(section, "OPERATE",
                         records(f"{name} {box(k)} MULTP MULTNUM {value / (k + 1) ** 2} 2"))

    def shape(self):
        dx, dy, dz = (self.model.uniform(5, 30, n) / self.length for n in CELLS)
        top, form = 2000 / self.length, self.choose("blocks", "lists", "corners")
        faces = [np.r_[0, np.cumsum(sizes)] for sizes in (dz, dy, dx)]
        if form == "corners":
            z, y, x = np.meshgrid(*faces, indexing="ij")
            self.deck.add("GRID", **corner_points(x[0], y[0], layered_depths(top + z)))
            return
        if form == "lists":
            self.deck.add("GRID", DXV=dx, DYV=dy, DZV=dz)
        else:
            depth = self.choose(CELLS[2], 1)
            self.deck.add("GRID", DX=np.tile(dx, depth * CELLS[1]),
                          DY=np.tile(np.repeat(dy, CELLS[0]), depth))
            self.layers("GRID", "DZ", dz)
        if self.choose(True, False):
            self.put("GRID", "EQUALS", records(f"TOPS {top} {box(0)}"))
        else:
            self.layers("GRID", "TOPS", top + faces[0][:-1])

    def rock(self):
        uniform, permeability = self.model.uniform, self.model.lognormal(4, 1, SHAPE)
        self.layers("GRID", "PORO", uniform(0.1, 0.3, CELLS[2]))
        self.layers("GRID", "NTG", uniform(0.5, 1, CELLS[2]))
        self.deck.add("GRID", PERMX=permeability)
        self.put("GRID", *self.choose(("PERMY", permeability), ("COPY", records("PERMX PERMY"))))
        self.put("GRID", *self.choose(("PERMZ", 0.3 * permeability ** 0.8),
                                      ("OPERATE", records("PERMZ 6* MULTP PERMX 0.3 0.8"))))
        for name in ("MULTX", "MULTY-", "MULTPV"):
            factors, share = uniform(0.2, 3, CELLS[2]), self.choose(1, 0, 0.4)
            for section, power in (("GRID", share), ("EDIT", 1 - share)):
                if power:
                    self.layers(section, name, factors ** power)
        seal, section = uniform(0.1, 0.9), self.choose("GRID", "EDIT")
        self.put("GRID", "FAULTS", records("BASE_OF_THE_SAND 1 4 1 3 1 1 Z"))
        self.put(*self.choose((section, "MULTFLT", records(f"BASE_OF_THE_SAND {seal}")),
                              (section, "MULTREGT", records(f"1 2 {seal}")),
                              (section, "EQUALS", records(f"MULTZ- {seal} {box(1)}")),
                              ("EDIT", "MULTIPLY", records(f"TRANZ {seal} {box(0)}"))))

    def fluids(self):
        bar, metre = 1 / self.pressure, 1 / self.length
        self.deck.add("RUNSPEC", ENDSCALE="/").add(
            "PROPS", SWOF=swof(capillary=0.3 * bar), ROCK=numbers([200 * bar, 4e-5 / bar]),
            DENSITY=numbers(np.array([800, 1000, 1]) / self.density),
            PVTW=numbers([200 * bar, 1.01, 4e-5 / bar, 0.5] + self.choose([0], [])),
            PVCDO=numbers([200 * bar, 1.1, 1e-4 / bar, 2, 0]))
        self.layers("PROPS", "SWCR", self.model.uniform(0.2, 0.3, CELLS[2]))
        self.deck.add("SOLUTION", EQUIL=f"{2000 * metre} {200 * bar} {2030 * metre} "
                                        + self.choose("0 4* -5 /", "/"))

    def wells(self):
        then, limit = self.deck.then, 150 / self.pressure
        rate = self.model.uniform(10, 50) * self.time / self.volume
        flag = self.model.choice(["YES", "NO"])
        then("WELSPECS", records("I G 1 1 1* WATER", f"P G 4 3 1* OIL 3* {flag}"))
        size = f"2* {0.2 / self.length}"
        then("COMPDAT", records(f"I {self.choose('1 1', '2*')} 1 3 OPEN {size}", *self.choose(
            [f"P 4 3 1 2 OPEN {size} 1* 0 1* Z"], [f"P 4 3 {k} {k} 1* {size}" for k in (1, 2)])))
        mode = self.choose("RATE", "BHP", "GRUP")
        then("WCONINJE", records(f"I WATER OPEN {mode} {rate} 1* {3 * limit}"))
        mode = self.choose("ORAT", "GRUP", "''", "1*")
        for keyword, record in self.choose(
                [("WCONPROD", f"P OPEN {mode} {rate} 4* {limit}")],
                [("WCONPROD", f"P SHUT {mode} {rate} 4* {limit}"), ("WELOPEN", "P OPEN")],
                [("WCONPROD", f"P OPEN ORAT 0 4* {limit}"), ("WELTARG", f"P ORAT {rate}")],
                [("WCONPROD", "P STOP BHP"), ("WELTARG", f"P BHP {limit}"),
                 ("WELTARG", f"P ORAT {rate}"), ("WELOPEN", "'P*' OPEN")],
                [("WLIST", "'*ALL' ADD P"), ("WCONPROD", f"'*ALL' 1* ORAT {rate / 4} 4* {limit}"),
                 ("WTMULT", "P ORAT 4")]):
            then(keyword, records(record))
        then(*self.choose(("TSTEP", f"2*{10 / self.time} /"),
                          ("DATES", records("11 JAN 2020", "21 JAN 2020"))))


@pytest.mark.parametrize("seed", range(6))
def test_every_way_to_write_a_model_gives_one_state(tmp_path, seed):
    plain = state_of(tmp_path, Writer(seed).deck)
    for way in range(1, 7):
        state = state_of(tmp_path, Writer(seed, way).deck)
        assert set(state) == set(plain), way
        for name, values in plain.items():
            if values.dtype.kind == "f":
                np.testing.assert_allclose(state[name], values, rtol=1e-7, err_msg=f"{way} {name}")
            else:
                np.testing.assert_array_equal(state[name], values, err_msg=f"{way} {name}")
