"""match.mk, on histories that other rock has made."""

import csv
import os
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from decks import (BAR, DAY, add_flood, box_deck, faulted_deck, flow, needs_flow, numbers,
                   public_deck)
from helpers import ROOT, load, run
from runs import FEW_LINES, read_summary, simulate, states
from scipy.ndimage import gaussian_filter
from test_ensemble import AWKWARD

FLUID = """\
[fluid]
water_viscosity = 0.5 cP
oil_viscosity = {oil} cP
relperm = corey
exponents = 2 2
residuals = 0.2 0.2
[method]
pressure = tpfa
"""


def match(folder, *words, **options):
    return run("make", "-f", ROOT / "workflows/match.mk", *words, cwd=folder, **options)


def progress(folder):
    with open(folder / "progress.csv") as table:
        return np.array([[float(cell or "nan") for cell in row]
                         for row in list(csv.reader(table))[1:]])


def rough(random, shape, length):
    field = gaussian_filter(random.normal(size=shape), (1, length, length), mode="reflect")
    return (field - field.mean()) / field.std()


def write_rock(path, permeability):
    path.write_text("".join(f"{key}\n{numbers(factor * permeability)}\n"
                            for key, factor in (("PERMX", 1), ("PERMY", 1), ("PERMZ", 0.1))))


class Twin:
    """Four injectors among five producers, which are on rates for an odd seed. The model knows the
    fine texture of the true rock, but none of its large features."""

    def __init__(self, folder, seed, shape, reports=30):
        self.random = random = np.random.default_rng(seed)
        self.folder, self.history = folder, 2 * reports // 3
        nz, ny, nx = shape
        known = 100 * np.exp(0.5 * rough(random, shape, 1))
        write_rock(folder / "model.inc", known)
        write_rock(folder / "truth.inc", known * np.exp(rough(random, shape, nx / 9)))
        rate = 0.7 * 0.2 * 600 * 600 * 12 / 3000 / 4
        places = {
            "I1": (.5, .03),
            "I2": (.03, .5),
            "I3": (.97, .5),
            "I4": (.5, .97),
            "P0": (.5, .5),
            "P1": (.03, .03),
            "P2": (.97, .03),
            "P3": (.03, .97),
            "P4": (.97, .97)
        }
        self.case = (
            f"[grid]\ncells = {nx} {ny} {nz}\nsize = 600 600 12\n"
            "[rock]\nporosity = 0.2\npermeability_file = model.inc\n" +
            FLUID.format(oil=random.choice([1, 2, 5])) +
            f"[time]\nstep = {3000 / reports} day\nend = {3000 * self.history / reports} day\n")
        self.errors = {}
        for name, (x, y) in places.items():
            control = (f"injector\nrate = {rate} m3/day" if name[0] == "I" else
                       f"producer\nrate = {0.7 * rate} m3/day" if seed % 2 and name != "P0" else
                       "producer\npressure = 150 bar")
            self.case += (f"[well {name}]\ncell = {int(x * nx) + 1} {int(y * ny) + 1}\n"
                          f"type = {control}\n")
            gauges = ({"pressure_pa": 2 * BAR} if name[0] == "I" else
                      {"oil_rate_m3_s": 0.03 * rate / DAY, "water_rate_m3_s": 0.03 * rate / DAY})
            self.errors.update({f"well_{name}_{gauge}": error for gauge, error in gauges.items()})

    def whole_run(self, rock, *settings, words=()):
        """Each gauge over its error, at each report of the history and of the forecast."""
        summary = simulate(self.folder, self.case, f"rock.permeability_file={rock}",
                           "time.end=3000 day", *settings, words=words, name="whole")
        self.times = summary["time_s"][1:]
        return np.array([summary[column][1:] / error for column, error in self.errors.items()]).T

    def observe(self, *settings):
        """Writes the noisy history of sf-tpfa, and the model's case."""
        self.truth = self.whole_run("truth.inc", *settings, words=["--reference"])
        self.observed = np.maximum(self.truth + self.random.normal(size=self.truth.shape),
                                   0)[:self.history]
        errors = np.array(list(self.errors.values()))
        header = ["time_s", *self.errors, *(f"{column} error" for column in self.errors)]
        np.savetxt(self.folder / "table.csv", [[time, *(row * errors), *errors]
                                               for time, row in zip(self.times, self.observed)],
                   delimiter=",", header=",".join(header), comments="")
        (self.folder / "model.ini").write_text(self.case)

    def misses(self, rock):
        """The misfit above that of the noise, and the root mean square error of the forecast."""
        ours, past = self.whole_run(rock), slice(self.history)
        return np.array([
            ((ours[past] - self.observed)**2 - (self.truth[past] - self.observed)**2).sum(),
            np.sqrt(np.mean((ours - self.truth)[self.history:]**2))
        ])


@pytest.mark.long
@pytest.mark.unsanitized
def test_twelve_runs_mend_the_history_and_the_forecast_of_twins(tmp_path):
    def experiment(seed):
        (tmp_path / str(seed)).mkdir()
        twin = Twin(tmp_path / str(seed), seed, (1, 33, 33) if seed <= 5 else (4, 21, 21))
        twin.observe("grid.refine=3 3 1", "time.step=25 day", "time.report=100 day")
        match(twin.folder, "CASE=model.ini", "OBSERVED=table.csv", "OUT=match", "RUNS=12",
              timeout=3600)
        return twin.misses("match/permeability.inc") / twin.misses("model.inc")

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        left = np.array(list(pool.map(experiment, range(1, 11))))
    print("left of the misfit and of the forecast's error:\n", left.T.round(3))
    assert (np.median(left, axis=0) < [0.2, 0.5]).all(), left


@pytest.fixture
def small(tmp_path):
    twin = Twin(tmp_path, 2, (1, 9, 9), reports=6)
    twin.case = twin.case.replace("pressure = tpfa",
                                  "pressure = tpfa\nlines = 4") + "[time]\ntolerance = none\n"
    twin.observe()
    return twin


SMALL = "CASE=model.ini", "OBSERVED=table.csv"


@pytest.mark.unsanitized
def test_a_match_goes_on_after_a_stop_and_its_rock_gives_its_run(tmp_path, small):
    told = match(tmp_path, *SMALL, "OUT=whole", "RUNS=3").stderr
    assert [line.split(":")[0]
            for line in told.splitlines()] == [f"run {n} of 3" for n in (1, 2, 3)]
    misses = progress(tmp_path / "whole")[:, 1]
    assert misses[2] < misses[1] < 0.8 * misses[0]
    assert misses[0]**2 == pytest.approx(
        np.mean((small.whole_run("model.inc")[:4] - small.observed)**2))
    assert misses[2] ** 2 == pytest.approx(
        np.mean((small.whole_run("whole/permeability.inc")[:4] - small.observed) ** 2), rel=1e-3)
    assert {path.name for path in (tmp_path / "whole").glob("*.png")} == {
        "after.png", "before.png", "change.png", "progress.png"}

    match(tmp_path, *SMALL, f"OUT={AWKWARD}", "RUNS=2")
    (tmp_path / AWKWARD / "trial-02" / "ended").unlink()
    match(tmp_path, *SMALL, f"OUT={AWKWARD}", "RUNS=3")
    for name in "permeability.inc", "progress.csv":
        assert (tmp_path / AWKWARD / name).read_text() == (tmp_path / "whole" / name).read_text()
    assert not (tmp_path / "x").exists()
    assert "RESTART=1" in match(tmp_path, *SMALL, "OUT=whole", "SPREAD=2", status=2).stderr


@pytest.mark.unsanitized
def test_a_failed_trial_is_passed_over_and_the_bound_holds(tmp_path, small):
    words = *SMALL, "OUT=match", "BOUND=1.2", "LENGTHS=200"
    match(tmp_path, *words, "RUNS=1")
    (tmp_path / "match" / "trial-02").mkdir()
    (tmp_path / "match" / "trial-02" / "factors.nc").write_text("spoilt")
    assert "run 2 of 2: failed" in match(tmp_path, *words, "RUNS=2").stderr
    rock = [np.array((tmp_path / name).read_text().split()[1:82], float)
            for name in ("model.inc", "match/permeability.inc")]
    assert rock[1] == pytest.approx(rock[0], rel=1e-7)
    match(tmp_path, *words, "RUNS=3")
    factor = load(states(tmp_path / "match" / "best")[-1]).permeability_factor
    assert np.abs(np.log(factor)).max() == pytest.approx(np.log(1.2))


@pytest.mark.unsanitized
def test_each_member_is_matched_though_one_fails(tmp_path, small):
    (tmp_path / "rocks").mkdir()
    for name, size in ("a", 81), ("b", 81), ("short", 5):
        write_rock(tmp_path / "rocks" / name, np.full(size, 80 if name == "a" else 200))
    told = match(tmp_path, "-j2", *SMALL, "MEMBERS=rocks/*", "OUT=match", "RUNS=2", status=2).stderr
    assert "member rocks_short" in told
    for name in "ab":
        (member,) = (tmp_path / "match" / "members").glob(f"rocks_{name}-*")
        assert progress(member)[1, 1] < progress(member)[0, 1] and (member /
                                                                    "permeability.inc").exists()


@pytest.mark.unsanitized
def test_a_deck_takes_its_matched_rock_back(tmp_path):
    """Its NTG must not count twice."""
    deck = faulted_deck(3, (6, 5, 3), compressibility=1e-4)
    truth = faulted_deck(3, (6, 5, 3), compressibility=1e-4)
    truth["GRID"]["PERMX"][:, :2] *= 0.2
    simulate(tmp_path, truth.text(), FEW_LINES, name="truth")
    match(tmp_path, f"CASE={deck.write(tmp_path)}", "OBSERVED=truth/summary.csv", "OUT=match",
          "RUNS=2", f"SET={FEW_LINES}")
    best = read_summary(tmp_path / "match" / "best")
    again = simulate(tmp_path,
                     deck.add("GRID", INCLUDE="'match/permeability.inc' /").text(), FEW_LINES)
    assert (tmp_path / "match" / "best").resolve().name == "trial-02"
    for column in "oil_produced_m3", "well_I_pressure_pa":
        assert again[column][1:] == pytest.approx(best[column][1:], rel=1e-3)


def test_a_case_without_observations_is_refused(tmp_path):
    deck = add_flood(box_deck(), [(1, 1, 1)], [(4, 3, 1)], 5, "10").write(tmp_path)
    assert "no observations" in match(tmp_path, f"CASE={deck}", "OUT=match", status=2).stderr


@needs_flow
@pytest.mark.long
@pytest.mark.unsanitized
def test_flow_confirms_the_match_of_reek(tmp_path):
    from opm.io.ecl import ESmry

    def misfit(path):
        results = ESmry(f"{flow(path, tmp_path / 'flow')}.SMSPEC")
        total = 0
        for well in (key[6:] for key in results.keys("WOPRH:*")):
            ours, seen = (np.array([results[f"W{phase}PR{end}:{well}", True] for phase in "OW"])
                          for end in ("", "H"))
            total += (((ours - seen) / seen.sum(axis=0).mean()) ** 2).sum() if seen.any() else 0
        return total

    deck = public_deck(tmp_path, "reek", "REEK_OW")
    match(tmp_path, f"CASE={deck}", "OUT=match", "RUNS=12", timeout=7200)
    misses = progress(tmp_path / "match")
    assert misses[-1, 2] ** 2 < 0.5 * misses[0, 1] ** 2
    text = deck.read_text().replace("\nSCHEDULE",
                                    "\nWOPR\n/\nWWPR\n/\nWOPRH\n/\nWWPRH\n/\nSCHEDULE")
    deck.write_text(text)
    before = misfit(deck)
    deck.write_text(
        text.replace("\nEDIT", f"\nINCLUDE\n '{tmp_path}/match/permeability.inc' /\nEDIT"))
    assert misfit(deck) < 0.5 * before
