"""Seeded random decks whose controls change, and every column of their summaries at every report.

With straight curves and equal viscosities, smearing does not change the mobility. Then sf-tpfa with
short steps is exact on the same grid for the pressures and the liquid, unless a phase is limited.
With other curves its smearing would hide our errors, so such a deck has the streamlines with short
steps as its reference.
"""

import re
import shutil

import numpy as np
from decks import fluids_deck, numbers, records, swof
from helpers import run
from runs import read_summary

DAY, BAR = 86400, 1e5
POROSITY, PRESSURE = 0.2, 200

# With straight curves, sf-tpfa's smearing sets the phases' rates and volumes apart from ours. With
# others, so does the mixing of our own short steps, most of all in an injector's cell.
EITHER = dict(balance=1e-9, limit=0.02, time=1e-3)
TOLERANCES = {True: dict(EITHER, pressure=0.02, liquid=0.04, volume=0.06, rate=0.12),
              False: dict(EITHER, pressure=0.05, liquid=0.12, volume=0.12, rate=0.12)}


def log_uniform(rng, low, high):
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


class Forecast:
    """A block of rough rock, with a few periods of controls and of reports from a day to a year."""

    def __init__(self, seed, straight):
        self.rng = rng = np.random.default_rng([seed, straight])
        self.straight = straight
        self.cells = nx, ny, nz = rng.integers((7, 6, 1), (13, 11, 4))
        self.spacing = np.round([*[rng.uniform(25, 100)] * 2, rng.uniform(3, 8)])
        self.pores = POROSITY * (self.cells * self.spacing).prod()
        self.viscosity = round(log_uniform(rng, 0.5, 8), 2)
        typical = log_uniform(rng, 3, 500)
        noise = rng.normal(0, rng.uniform(0, 1.3), (nz, ny + 1, nx + 1))
        self.permeability = typical * np.exp(
            (noise[:, 1:, 1:] + noise[:, 1:, :-1] + noise[:, :-1, 1:] + noise[:, :-1, :-1]) / 2)
        self.properties = self.laws()
        self.wells = self.place(rng.integers(0, 3), rng.integers(1, 4))
        self.periods = [(rng.integers(2, 7), rng.choice([1, 3, 10, 30, 30, 91, 365]))
                        for _ in range(rng.integers(2, 5))]
        self.days = np.cumsum([0] + [days for count, days in self.periods for _ in range(count)])
        by_darcy = 0.005 * typical * nz * self.spacing[2] / self.viscosity * rng.uniform(20, 90)
        self.rate = min(by_darcy, 0.8 * self.pores / self.days[-1])
        self.controls = []
        for _ in self.periods:
            self.controls.append({name: self.control(name) if not self.controls or
                                  rng.random() < 0.6 else self.controls[-1][name]
                                  for name in self.wells})

    def laws(self):
        rng = self.rng
        oil, rock = log_uniform(rng, 2e-5, 4e-4), log_uniform(rng, 1e-5, 1e-4)
        water = f"1.1 4e-5 {self.viscosity}" if self.straight else "1.02 4e-5 0.5"
        laws = dict(PVTW=f"{PRESSURE} {water} 0 /",
                    PVCDO=f"{PRESSURE} 1.1 {oil:.3g} {self.viscosity} 0 /",
                    ROCK=f"{PRESSURE} {rock:.3g} /",
                    SWOF="0.2 0 1 0\n1 1 0 0 /" if self.straight
                    else swof(exponents=rng.uniform(1.5, 3, 2)))
        pressures = np.array([1, 60, 100, 140, 170, 200, 260, 600])
        below = np.minimum(pressures - rng.choice([140, 170]), 0)
        if rng.random() < 0.3:  # it bends, as at a bubble point
            factor = 1.1 * np.exp(-oil * (pressures - PRESSURE + rng.uniform(1, 6) * below))
            laws.update(PVCDO=None,
                        PVDO=numbers(np.column_stack([pressures, factor, 8 * [self.viscosity]])))
        if rng.random() < 0.3:  # it compacts
            pores = np.exp(rock * (pressures - PRESSURE + rng.uniform(1, 8) * below))
            laws.update(ROCK=None, ROCKTAB=numbers(np.column_stack([pressures, pores, 8 * [1]])))
        return laws

    def place(self, injectors, producers):
        nx, ny, _ = self.cells
        rows = self.rng.permutation(np.arange(1, ny + 1, 2))
        return {**{f"I{n + 1}": (self.rng.integers(1, 3), rows[n]) for n in range(injectors)},
                **{f"P{n + 1}": (self.rng.integers(nx - 2, nx + 1), rows[-1 - n])
                   for n in range(producers)}}

    def control(self, name):
        """A mode, a rate in m3/day and a pressure in bar."""
        rng = self.rng
        rate = float(f"{self.rate * log_uniform(rng, 0.2, 1.5):.3g}")
        if name[0] == "I":
            mode = rng.choice(["RATE", "BHP", "SHUT"], p=[0.6, 0.25, 0.15])
            return mode, rate, round(PRESSURE + rng.uniform(20, 150))
        modes = ["LRAT", "BHP", "SHUT"] + ([] if self.straight else ["ORAT", "ORAT", "WRAT"])
        mode = rng.choice(modes + modes[:2])
        return mode, rate * {"ORAT": 0.6, "WRAT": 0.1}.get(mode, 1), \
            round(PRESSURE - rng.uniform(10, 130))

    def set_controls(self, deck, controls):
        for name, (mode, rate, pressure) in controls.items():
            status, mode = ("SHUT", "BHP") if mode == "SHUT" else ("OPEN", mode)
            if name[0] == "I":
                limit = rate if mode == "RATE" else 10 * self.rate
                deck.then("WCONINJE",
                          records(f"{name} WATER {status} {mode} {limit:g} 1* {pressure}"))
            else:
                items = [f"{rate:g}" if item == mode else "1*"
                         for item in ("ORAT", "WRAT", "GRAT", "LRAT", "RESV")]
                deck.then("WCONPROD",
                          records(f"{name} {status} {mode} {' '.join(items)} {pressure}"))

    def deck(self, steps=1, dead_rows=0, periods=None):
        """With so many reports for each of its own, and only its first `periods`."""
        rock = np.pad(self.permeability, [(0, 0), (0, dead_rows), (0, 0)])
        full = np.ones(rock.shape)
        deck = fluids_deck(rock.shape[::-1]).add("PROPS", **self.properties)
        deck.add("RUNSPEC", ROCKCOMP="REVERS 1 /" if "ROCKTAB" in self.properties else None)
        deck.add("GRID", DX=self.spacing[0] * full, DY=self.spacing[1] * full,
                 DZ=self.spacing[2] * full, TOPS=2000 * full[0], PORO=POROSITY * (rock > 0),
                 PERMX=rock, PERMY=rock, PERMZ=0.1 * rock)
        deck.then("WELSPECS",
                  records(*(f"{name} G {i} {j} 1* OIL" for name, (i, j) in self.wells.items())))
        deck.then("COMPDAT", records(f"'*' 2* 1 {self.cells[2]} OPEN 2* 0.2"))
        for (count, days), controls in list(zip(self.periods, self.controls))[:periods]:
            self.set_controls(deck, controls)
            graded = np.diff(np.round(np.linspace(0, 1, steps + 1) ** 2 * days * 64 * 10)) / 640
            even = np.diff(np.round(np.linspace(0, 1, steps + 1) * days * 64 * 10)) / 640
            deck.then("TSTEP", numbers(np.concatenate([graded, *[even] * (count - 1)])))
        return deck

    def limit_miss(self, summary):
        """The largest share by which a limit on a phase is passed in a report, or is not reached by
        a well that has been clear of its limit of pressure at both of the report's ends."""
        controls = [c for (count, _), c in zip(self.periods, self.controls) for _ in range(count)]
        worst = 0
        for report, wells in enumerate(controls, 1):
            for name, (mode, rate, pressure) in wells.items():
                if mode in ("ORAT", "WRAT"):
                    phase = "oil" if mode == "ORAT" else "water"
                    miss = summary[f"well_{name}_{phase}_rate_m3_s"][report] * DAY / rate - 1
                    ends = summary[f"well_{name}_pressure_pa"][report - 1:report + 1] / BAR
                    clear = (ends > pressure + 1).all()
                    clear &= controls[report - 2][name] == wells[name]
                    worst = max(worst, abs(miss) if clear else miss)
        return worst


class RuledForecast(Forecast):
    """With straight curves and limits on its groups. An odd seed has economic limits too."""

    def __init__(self, seed):
        super().__init__(seed, True)
        rng = self.rng
        self.liquid = [float(f"{self.rate * log_uniform(rng, 0.15, 1):.3g}") for _ in self.periods]
        self.replacement = round(rng.uniform(0.6, 1.1), 2)
        self.least_oil = float(f"{self.rate * log_uniform(rng, 0.05, 0.3):.3g}") if seed % 2 else 0
        self.most_cut = round(rng.uniform(0.05, 0.5), 2) if seed % 2 else 1

    def set_controls(self, deck, controls):
        super().set_controls(deck, controls)
        period = sum(keyword.startswith("GCONPROD") for keyword in deck["SCHEDULE"])
        deck.then("GCONPROD", records(f"G LRAT 3* {self.liquid[period]} RATE"))
        deck.then("GCONINJE", records(f"FIELD WATER VREP 3* {self.replacement}"))
        if self.least_oil:
            deck.then("WECON", records(f"'P*' {self.least_oil} 1* {self.most_cut} 2* WELL"))

    def limit_miss(self, summary):
        """The largest share by which a group passes a limit in a report. It is 1 if a well that has
        passed an economic limit for two reports flows on in the next, within one period."""
        period = np.repeat(range(len(self.periods)), [count for count, _ in self.periods])
        drawn = summary["reservoir_rate_m3_s"][1:]
        surplus = summary["reservoir_injection_rate_m3_s"][1:] - self.replacement * drawn
        worst = max(
            (summary["liquid_rate_m3_s"][1:] * DAY / np.take(self.liquid, period)).max() - 1,
            (surplus / np.maximum(drawn, 0.01 * self.rate / DAY)).max(), 0)
        for name in (name for name in self.wells if name[0] == "P"):
            oil, cut = (summary[f"well_{name}_{key}"][1:] for key in ("oil_rate_m3_s", "water_cut"))
            passed = (oil > 1e-12) & ((oil * DAY < 0.99 * self.least_oil) |
                                      (cut > self.most_cut + 0.01))
            worst = max(worst, (passed[:-2] & passed[1:-1] & passed[2:] &
                                (period[:-2] == period[2:])).any())
        return worst


def at_days(summary, days):
    """A summary of fewer reports, with the mean rates and cuts between those."""
    rows = [np.argmin(abs(summary["time_s"] - day * DAY)) for day in days]
    assert np.allclose(summary["time_s"][rows], days * DAY, rtol=0, atol=30)
    found = {key: column[rows] for key, column in summary.items()}
    for rate in (key for key in summary if kind_of(key) == "rate"):
        total = np.cumsum(summary[rate] * np.diff(summary["time_s"], prepend=0))
        found[rate][1:] = np.diff(total[rows]) / np.diff(found["time_s"])
    for owner in (key.removesuffix("voidage_replacement") for key in summary
                  if kind_of(key) == "voidage"):
        found[owner +
              "voidage_replacement"] = (found[owner + "reservoir_injection_rate_m3_s"] /
                                        np.maximum(found[owner + "reservoir_rate_m3_s"], 1e-300))
    for owner in owners(summary):
        water, oil = found[owner + "water_rate_m3_s"], found[owner + "oil_rate_m3_s"]
        found[owner + "water_cut"] = np.clip(water / np.maximum(water + oil, 1e-300), 0, 1)
    return found


def owners(summary):
    """The prefixes of the field's columns, and of each group's and each well's."""
    return [key.removesuffix("water_cut") for key in summary if key.endswith("water_cut")]


def kind_of(column):
    kinds = {"pressure": "pressure_pa$", "rate": "_m3_s$", "volume": "_m3$", "cut": "water_cut$",
             "voidage": "voidage_replacement$",
             "share": "recovery_factor|pore_volumes_injected", "balance": "balance_error$",
             "time": "^time_s|^date_s", "front": "front_position|detection_time", "count": "^steps"}
    return next(kind for kind, pattern in kinds.items() if re.search(pattern, column))


def misses(ours, reference):
    """The largest miss of each kind of column in any report, with that column and the report.

    Pressures count as a share of their span, rates of the largest flow in or before their report,
    and volumes of all that has passed. A cut counts by the water that it stands for. The front's
    place and its detection depend on the smearing, and are left out.
    """
    pressures = np.array([reference[key] for key in reference if kind_of(key) == "pressure"])
    pressures[pressures == 0] = np.nan
    flow = np.maximum(reference["water_injection_rate_m3_s"],
                      reference["water_rate_m3_s"] + reference["oil_rate_m3_s"])
    flow = np.maximum.accumulate(flow) + 1e-12
    passed = np.maximum(reference["water_injected_m3"], reference["water_produced_m3"] +
                        reference["oil_produced_m3"]) + 1e-6 * reference["oil_in_place_m3"][0]
    scales = {"pressure": np.nanmax(pressures) - np.nanmin(pressures) + 0.01 * BAR, "rate": flow,
              "volume": passed, "share": passed / reference["oil_in_place_m3"][0], "time": DAY}
    found = {}

    def note(kind, column, miss):
        report = int(np.argmax(np.nan_to_num(abs(miss))))
        found[kind] = max(found.get(kind, (0, "", 0)),
                          (float(np.nan_to_num(abs(miss))[report]), column, report))

    for column in ours:
        kind, difference = kind_of(column), ours[column] - reference[column]
        if kind == "voidage":  # by the water that it stands for
            drawn = np.minimum(*(run[column.replace("voidage_replacement", "reservoir_rate_m3_s")]
                                 for run in (ours, reference)))
            note("rate", column, difference * drawn / np.maximum(reference[column], 1) / flow)
            continue
        assert np.array_equal(np.isnan(ours[column]), np.isnan(reference[column])), column
        if kind == "pressure":  # a shut well has 0, and its rates tell if it should have flowed
            difference *= (ours[column] != 0) & (reference[column] != 0)
        if kind == "balance":
            note(kind, column, ours[column])
        elif kind == "cut":
            liquid = sum(reference[column.replace("water_cut", f"{phase}_rate_m3_s")]
                         for phase in ("water", "oil"))
            note("rate", column, difference * liquid / flow)
        elif kind in scales:
            note("volume" if kind == "share" else kind, column, difference / scales[kind])
    for owner in owners(ours):
        for name, keys in (("liquid", ("water_rate_m3_s", "oil_rate_m3_s")),
                           ("injection", ("water_injection_rate_m3_s",))):
            note("liquid", owner + name,
                 sum(ours[owner + key] - reference[owner + key] for key in keys) / flow)
    return found


def summary_of(folder, deck, name, *words):
    """Also returns whether the run has warned of its steps."""
    done = run("sf-run", deck.write(folder, name), "-o", folder / name, "-q", "--restart",
               "--every", 100000, *words, timeout=3600)
    summary = read_summary(folder / name)
    shutil.rmtree(folder / name)
    return summary, "cannot be met" in done.stderr


def check_deck(folder, seed, straight, settings=(), ruled=False):
    """Returns the misses by kind, the kinds that are too far, the steps, and any warning.

    Shorter reports close a well sooner, so a deck with economic limits has no reference. It is
    held to its limits and its balance alone.
    """
    forecast = RuledForecast(seed) if ruled else Forecast(seed, straight)
    name = f"{'RULED' if ruled else 'STRAIGHT' if straight else 'CURVED'}-{seed}"
    ours, warned = summary_of(folder, forecast.deck(), name, *(f"--set={s}" for s in settings))
    if ruled and forecast.least_oil:
        short = ours
    elif straight:
        short, _ = summary_of(folder, forecast.deck(24), f"{name}-SHORT", "--reference")
    else:
        short, _ = summary_of(folder, forecast.deck(6), f"{name}-SHORT",
                              "--set=time.inner_reports=0")
    found = misses(ours, at_days(short, forecast.days))
    found["limit"] = (forecast.limit_miss(ours), "", 0)
    tolerances = dict(TOLERANCES[straight], **{"limit": 0.01} if ruled else {})
    far = [kind for kind, miss in found.items() if miss[0] > tolerances[kind]]
    return found, far, int(ours["steps"][-1]), warned
