"""The tutorial's commands as they stand in it, its pictures, and what it says of the results."""

import re

import numpy as np
import pytest
from decks import needs_flow
from helpers import BIN, ROOT, SAMPLES, balance_error, load, quick_and_long, run
from runs import read_summary

pytestmark = pytest.mark.unsanitized

TEXT = " ".join((ROOT / "docs" / "tutorial.md").read_text().split())


def printed_rows(printed, first_cell):
    rows = [re.split("  +", line) for line in printed.splitlines()]
    return [row for row in rows if re.fullmatch(first_cell, row[0])]


def check_quote(pattern, value):
    """The value must round to the number in the text, whose trailing zeros are not digits."""
    (quoted,) = re.findall(pattern, TEXT)
    assert round(float(value), len(quoted.rstrip("0")) - len(quoted)) == int(quoted), pattern


def draw(tmp_path, name, text, samples=SAMPLES):
    """Runs a page's commands, and checks that they draw just the pictures that it shows."""
    figures = tmp_path / "the figures"
    figures.mkdir()
    done = run("make", "-C", ROOT, "--old-file=all", f"figures-{name}", f"BUILD={BIN.parent}",
               f"FIGURES={figures}", f"FIGURE_RUNS={tmp_path}", f"SAMPLES={samples}")
    drawn = {path.name for path in figures.iterdir()}
    assert drawn == set(re.findall(r"\(figures/(\S+)\)", text))
    assert drawn == {path.name for path in (ROOT / "docs" / "figures").glob(f"{name}-*")}
    assert all((figures / file).read_bytes().startswith(b"\x89PNG") for file in drawn)
    return done


def with_steps(folder, sample, keys):
    """A folder of samples that holds this one, with other keys for its steps. With a stage of the
    user's, each step starts all stages anew, and that is most of a tutorial's cost."""
    case = (SAMPLES / sample).read_text()
    (folder / sample).write_text(re.sub(r"(?m)^step = .*", keys, case) if keys else case)
    return folder


def check_pairs(printed):
    pairs = {row[0] + row[1]: row for row in printed_rows(printed, r"I\d")}
    assert float(pairs["I1P1"][4]) > 99
    assert all(float(pairs[name][4]) > 50 for name in ("I1P4", "I2P2", "I2P3"))
    check_quote(r"(\d+)% of I1's water", pairs["I1P1"][3])
    check_quote(r"(\d+) days to P1", pairs["I1P1"][-1])
    first, second, *others = sorted(pairs.values(), key=lambda row: float(row[-1]))
    assert (first[1], second[1]) == ("P1", "P3") and float(others[0][-1]) > 2 * 365


def check_floods(folder):
    start = load(folder / "start.nc")
    base, treated = (load(folder / name / "state-0015.nc") for name in ("base", "treated"))
    assert balance_error(start, base) < 1e-10 and balance_error(start, treated) < 1e-10
    assert treated.permeability_xx.sum() < base.permeability_xx.sum()
    summary = np.genfromtxt(folder / "base" / "summary.csv", delimiter=",", names=True)
    p1, p2, p3, p4 = (np.argmax(summary[f"well_P{n}_water_cut"] > 0.1) for n in range(1, 5))
    assert 0 < max(p1, p3) < min(p2, p4)
    assert float(treated.water_injected) == pytest.approx(float(base.water_injected), rel=0.005)


@quick_and_long("steps", "step = 500 day\nreport = 100 day\ntolerance = none", None)
def test_tutorial(tmp_path, steps):
    done = draw(tmp_path, "tutorial", TEXT, with_steps(tmp_path, "small-flood.ini", steps))
    check_quote(r"the (\d+) cells of zero", re.search(r"(\d+) have zero porosity", done.stderr)[1])
    check_pairs(done.stdout)
    check_floods(tmp_path / "tutorial")
    gain = printed_rows(done.stdout, "Oil produced.*")[0][-1]
    assert float(gain) > 25
    if not steps:  # the text quotes the gain with the sample's own
        check_quote(r"(\d+)% more oil", gain)


def test_tutorial_for_a_deck(tmp_path):
    done = draw(tmp_path, "deck", (ROOT / "docs" / "tutorial-deck.md").read_text())
    share = {row[0] + row[1]: float(row[3]) for row in printed_rows(done.stdout, r"I\d")}
    assert share["I1P2"] > 90 and min(share["I2P1"], share["I2P2"]) > 20


@quick_and_long("steps", "step = 0.5 year\ntolerance = none", None)
def test_tutorial_for_the_water(tmp_path, steps):
    text = (ROOT / "docs" / "tutorial-water.md").read_text()
    printed = draw(tmp_path, "water", text, with_steps(tmp_path, "uneven-flood.ini", steps)).stdout
    gains = [float(row[-1]) for row in printed_rows(printed, "Oil produced.*")]
    assert gains == pytest.approx([int(gain) for gain in re.findall(r"(\d+)%", text)], abs=0.6)


@pytest.mark.long
def test_tutorial_for_a_forecast(tmp_path):
    text = (ROOT / "docs" / "tutorial-forecast.md").read_text()
    assert "well P1 is shut" in draw(tmp_path, "forecast", text).stderr
    base, infill = (read_summary(tmp_path / "forecast" / name) for name in ("base", "infill"))
    assert base["liquid_rate_m3_s"][9:] * 86400 == pytest.approx(450, rel=0.01)
    assert infill["oil_rate_m3_s"][9] > 1.3 * base["oil_rate_m3_s"][9]
    assert infill["liquid_rate_m3_s"][-1] == pytest.approx(0)
    assert infill["net_present_value"][-1] == pytest.approx(base["net_present_value"][-1], rel=0.01)


@pytest.mark.long
def test_tutorial_for_a_spill(tmp_path):
    """The particle from the spill's middle arrives with the middle of the bromide."""
    done = draw(tmp_path, "spill", (ROOT / "docs" / "tutorial-spill.md").read_text())
    summary = read_summary(tmp_path / "spill" / "run")
    years, arrived = summary["time_s"] / 31557600, summary["tracer_bromide_produced"]
    assert arrived[-1] == pytest.approx(summary["tracer_bromide_in_place"][0], rel=1e-3)
    (depot,) = printed_rows(done.stdout + done.stderr, "depot")
    assert any(cell == pytest.approx(np.interp(0.5, arrived / arrived[-1], years), rel=0.02)
               for cell in map(float, filter(re.compile(r"[0-9.]+$").match, depot)))


@pytest.mark.long
def test_tutorial_for_a_match(tmp_path):
    done = draw(tmp_path, "match", (ROOT / "docs" / "tutorial-match.md").read_text())
    misses = [float(miss) for miss in re.findall(r"RMS miss \S+, the best (\S+)", done.stderr)]
    assert misses[-1] < 0.25 * misses[0]
    own, best = (read_summary(tmp_path / "match" / name)["net_present_value"]
                 for name in ("true-own", "true-best"))
    assert best[8] == own[8] and best[-1] > 1.05 * own[-1]


@needs_flow
def test_tutorial_for_surveillance(tmp_path):
    done = draw(tmp_path, "surveillance", (ROOT / "docs" / "tutorial-surveillance.md").read_text())
    share = {row[0] + row[1]: float(row[3]) for row in printed_rows(done.stdout, r"I\d")}
    assert share["I1P2"] > 90 and min(share["I2P1"], share["I2P2"]) > 20
    assert all(float(part) < 0.1 for part in re.findall(r"up (\S+)%", done.stderr))
