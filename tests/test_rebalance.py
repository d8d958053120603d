"""The pairs that a run records, the CONTROL stage, and sf-rebalance."""

import csv
import io
import re
import sys

import numpy as np
import pytest
from decks import faulted_deck
from helpers import SPE10, load, mesh, needs, refuses, run, save, stage
from runs import read_summary, script, simulate, states

STREAMS = {"water_sent_m3": ("source", "water_injected_m3"),
           "water_driven_m3": ("outlet", "water_produced_m3"),
           "oil_driven_m3": ("outlet", "oil_produced_m3")}

METHODS = pytest.mark.parametrize("method", [[], ["--reference"]], ids=["lines", "tpfa"])

FLUID = """\
[fluid]
water_viscosity = 0.5 cP
oil_viscosity = 4 cP
relperm = corey
exponents = 2 2
[method]
pressure = tpfa
[time]
step = 200 day
end = 1000 day
"""


def field(cells, *wells, more=""):
    """Each well is a name and a cell. Those that start with I inject 30 m3/day."""
    text = (f"[grid]\ncells = {cells}\nspacing = 20 20 5 m\n"
            f"[rock]\nporosity = 0.2\npermeability = 100 mD\n{FLUID}{more}")
    for name, cell in wells:
        control = "injector\nrate = 30 m3/day" if name[0] == "I" else "producer\npressure = 100 bar"
        text += f"[well {name}]\ncell = {cell}\ntype = {control}\n"
    return text


SQUARE = field("15 15", ("I1", "1 1"), ("I2", "15 15"), ("P1", "1 15"), ("P2", "15 1"))

# Two strips that share no face, of which the first holds a tenth of the second's oil.
STRIPS = field("20 3", ("I1", "1 1"), ("I2", "1 3"), ("P1", "20 1"), ("P2", "20 3"), more="""\
[region wall]
y = 20 40 m
porosity = 0
[region thin]
y = 0 20 m
porosity = 0.02
""")

ROUGH_ROCK = """\
permeability_file = spe_perm.dat
permeability_unit = mD
porosity_file = spe_phi.dat
min_porosity = 1e-3"""


def pairs(folder):
    return list(csv.DictReader(io.StringIO(run("sf-report", "--pairs", folder).stdout)))


def last(rows, source, outlet, column):
    own = [row for row in rows if (row["source"], row["outlet"]) == (source, outlet)]
    return float(own[-1][column])


def check_sums(folder):
    rows = [row for row in pairs(folder) if row["outlet"]]
    with open(folder / "summary.csv") as table:
        reports = list(csv.DictReader(table))[1:]
    for report in reports:
        for column, (end, total) in STREAMS.items():
            for name in re.findall(f"well_([^,]*)_{total}", ",".join(report)):
                own = [row for row in rows if (row["time_s"], row[end]) == (report["time_s"], name)]
                assert sum(float(row[column]) for row in own) == pytest.approx(
                    float(report[f"well_{name}_{total}"]), rel=1e-10, abs=1e-8)
    return rows


@pytest.mark.unsanitized
def test_a_symmetric_pattern_shares_equally_and_is_left_alone(tmp_path):
    summary = simulate(tmp_path, SQUARE, words=["CONTROL=sf-rebalance"])
    rows = check_sums(tmp_path / "out")
    for column in ("water_sent_m3", "oil_driven_m3"):
        shares = [last(rows, i, p, column) for i in ("I1", "I2") for p in ("P1", "P2")]
        assert shares == pytest.approx([np.mean(shares)] * 4, rel=0.01)
    assert summary["well_I1_water_injection_rate_m3_s"][1:] == pytest.approx(30 / 86400, rel=0.02)


@METHODS
def test_each_strip_is_its_own_pair_also_within_a_step(tmp_path, method):
    summary = simulate(tmp_path, STRIPS, "time.report=50 day", words=method)
    rows = check_sums(tmp_path / "out")
    assert {(row["source"], row["outlet"]) for row in rows} == {("I1", "P1"), ("I2", "P2")}
    assert last(pairs(tmp_path / "out"), "I2", "", "efficiency") == pytest.approx(
        1 - summary["well_P2_water_cut"][-1])


@METHODS
def test_cross_flow_is_followed_to_its_source(tmp_path, method):
    """A shale parts two layers. I is open below and P above, and the idle well M joins them."""
    case = field("12 1 3", more="[region shale]\nz = 5 10 m\nporosity = 0\n") + """\
[well I]
type = injector
cell = 1 1
layers = 3
rate = 30 m3/day
[well M]
type = producer
cell = 6 1
rate = 0
[well P]
type = producer
cell = 12 1
layers = 1
pressure = 100 bar
"""
    summary = simulate(tmp_path, case, words=method)
    rows = check_sums(tmp_path / "out")
    assert last(rows, "I", "P", "oil_driven_m3") == pytest.approx(
        summary["oil_produced_m3"][-1], rel=1e-5)
    assert last(rows, "I", "P", "water_sent_m3") == pytest.approx(30000, rel=1e-5)


@METHODS
def test_storage_is_a_source(tmp_path, method):
    deck = faulted_deck(3, (6, 5, 3), compressibility=1e-4).write(tmp_path, "FIELD")
    run("sf-run", deck, "-o", tmp_path / "out", "-q", "-n", 1 + len(method), *method)
    rows = check_sums(tmp_path / "out")
    assert any(row["source"] == "storage" and float(row["oil_driven_m3"]) > 0 for row in rows)


def test_water_goes_to_the_strip_that_has_oil_left(tmp_path):
    managed = simulate(tmp_path, STRIPS, words=["CONTROL=sf-rebalance"])
    poor, good = (managed[f"well_I{n}_water_injection_rate_m3_s"][1:] * 86400 for n in (1, 2))
    assert poor + good == pytest.approx(60, rel=1e-9)
    assert poor[-1] < 15 and min(poor / np.r_[30, poor[:-1]]) > 0.7 - 1e-6
    options = run("sf-rebalance", "--schedule", "set", tmp_path / "out").stdout.splitlines()
    replay = simulate(tmp_path, STRIPS, words=["--reference", *options], name="replay")
    plain = simulate(tmp_path, STRIPS, words=["--reference"], name="plain")
    assert replay["well_I1_water_injected_m3"] == pytest.approx(
        managed["well_I1_water_injected_m3"])
    assert replay["oil_produced_m3"][-1] > plain["oil_produced_m3"][-1]
    schedule = run("sf-rebalance", "--schedule", "eclipse", tmp_path / "out").stdout
    rates = re.findall(r"'I1' WATER OPEN RATE (\S+)", schedule)
    assert float(rates[-1]) == pytest.approx(poor[-1])
    assert re.findall(r"TSTEP\n +(\S+) /", schedule) == ["200"] * 5


@needs(SPE10)
@pytest.mark.usefixtures("unpacked_spe10")
@pytest.mark.unsanitized
def test_new_lines_across_old_fingers_are_no_gain(tmp_path):
    case = field("60 220 85", ("I1", "8 10"), ("I2", "56 66"), ("I3", "11 138"), ("I4", "56 208"),
                 ("P1", "53 21"), ("P2", "7 70"), ("P3", "47 140"), ("P4", "8 200"))
    case = case.replace("porosity = 0.2\npermeability = 100 mD", ROUGH_ROCK)
    settings = ["grid.layers=25", "grid.spacing=20 10 2 ft", "fluid.residuals=0.2 0.2",
                "fluid.oil_viscosity=5 cP", "time.step=125 day",
                *[f"well I{n}.rate=3 m3/day" for n in (1, 2, 3, 4)]]
    managed = simulate(tmp_path, case, *settings, words=["CONTROL=sf-rebalance"])
    plain = simulate(tmp_path, case, *settings)
    assert managed["oil_produced_m3"][-1] >= (1 - 1e-4) * plain["oil_produced_m3"][-1]


def rates(summary, well):
    return summary[f"well_{well}_water_injection_rate_m3_s"][1:] * 86400


@pytest.mark.unsanitized
@pytest.mark.parametrize("fluid, since", [([], 400), (["fluid.water_viscosity=6 cP"], 0)],
                         ids=["pressure falls", "pressure rises"])
def test_an_injector_keeps_its_pressure_limit(tmp_path, fluid, since):
    """The case's own rate must keep the limit. Thin water needs most before the first report, so
    there the limit starts later."""
    free = simulate(tmp_path, STRIPS, *fluid, words=["CONTROL=sf-rebalance"], name="free")
    plain = simulate(tmp_path, STRIPS, *fluid)
    day = plain["time_s"] / 86400
    most = [summary["well_I2_pressure_pa"][(day > 0) & (day >= since)].max()
            for summary in (free, plain)]
    assert most[0] > 1.1 * most[1]
    held = simulate(tmp_path, STRIPS, *fluid, f"well I2.pressure at {since} day={np.mean(most)}",
                    words=["CONTROL=sf-rebalance"])
    assert held["well_I2_pressure_pa"][day > since].max() <= np.mean(most) * (1 + 1e-6)
    assert rates(held, "I2")[-1] > 31
    assert held["water_injected_m3"][-1] == pytest.approx(60000, rel=0.01)


@pytest.mark.unsanitized
def test_an_injector_returns_the_water_that_it_cannot_take(tmp_path):
    """I2 has been given 9 m3/day, and then its limit falls to what about 33 need."""
    state = load(stage("sf-rebalance", mesh(tmp_path, STRIPS, "well I2.pressure=1000 bar")))
    assert state.control_rate.values[:2] * 86400 == pytest.approx([21, 39])
    needed = load(stage("sf-pressure", save(state, tmp_path / "given.nc"))).well_pressure[1]
    state.control_pressure[1] = 1e7 + (needed - 1e7) * 33 / 39
    after = load(stage("sf-rebalance", save(state, tmp_path / "limited.nc")))
    assert after.control_rate.values[:2] * 86400 == pytest.approx([27, 33], rel=1e-4)


@pytest.mark.unsanitized
@pytest.mark.parametrize("schedule", [
    ["I1.rate at 250 day=30 m3/day", "I1.rate at 500 day=30 m3/day"],
    ["I1.rate at 250 day=20 m3/day", "I2.rate at 500 day=45 m3/day"],
    ["I2.status at 250 day=shut", "I2.status at 500 day=open"],
], ids=["restated", "changed", "shut"])
def test_the_total_stays_under_any_schedule(tmp_path, schedule):
    settings = [f"well {setting}" for setting in schedule]
    managed = simulate(tmp_path, STRIPS, *settings, words=["CONTROL=sf-rebalance"], name="managed")
    plain = simulate(tmp_path, STRIPS, *settings)
    assert managed["water_injected_m3"] == pytest.approx(plain["water_injected_m3"], rel=1e-8)
    assert rates(managed, "I1")[-1] < 0.5 * rates(plain, "I1")[-1]
    options = run("sf-rebalance", "--schedule", "set", tmp_path / "managed").stdout.splitlines()
    replay = simulate(tmp_path, STRIPS, words=[f"--set={s}" for s in settings] + options)
    assert rates(replay, "I1") == pytest.approx(rates(managed, "I1"))


@pytest.mark.unsanitized
def test_it_starts_at_a_time(tmp_path):
    managed = simulate(tmp_path, STRIPS, "time.end=600 day",
                       words=["CONTROL=sf-rebalance --from '400 day'"])
    assert rates(managed, "I1") == pytest.approx([30, 30, 21])
    first = states(tmp_path / "out")[0]
    assert "no start date" in refuses("sf-rebalance", first, "--from", "2030-01-01")
    for when, status, message in [("soon", 2, "a time or a date"), ("2022", 2, "a time or a date"),
                                  ("500 day", 0, "no rate will change")]:
        assert message in run("sf-rebalance", first, "--from", when, "-o", "x.nc", cwd=tmp_path,
                              status=status).stderr


STRIPS_DECK = """\
RUNSPEC
DIMENS
 20 3 1 /
OIL
WATER
METRIC
START
 1 JAN 2030 /
WELLDIMS
 4 1 1 4 /
GRID
DX
 60*20 /
DY
 60*20 /
DZ
 60*5 /
TOPS
 60*1000 /
PORO
 20*0.02 20*0 20*0.2 /
PERMX
 60*100 /
PERMY
 60*100 /
PERMZ
 60*100 /
PROPS
SWOF
 0 0 1 0
 0.5 0.25 0.25 0
 1 1 0 0 /
PVTW
 100 1 1e-6 0.5 0 /
PVCDO
 100 1 1e-6 1 0 /
ROCK
 100 1e-6 /
DENSITY
 800 1000 1 /
SOLUTION
PRESSURE
 60*100 /
SWAT
 60*0 /
SCHEDULE
WELSPECS
 I1 G 1 1 1* WATER /
 I2 G 1 3 1* WATER /
 P1 G 20 1 1* OIL /
 P2 G 20 3 1* OIL /
/
COMPDAT
 'I*' 2* 1 1 OPEN 2* 0.2 /
 'P*' 2* 1 1 OPEN 2* 0.2 /
/
WCONPROD
 'P*' OPEN BHP 5* 100 /
/
WCONINJH
 'I*' WATER OPEN 30 /
/
TSTEP
 2*100 /
WCONINJE
 'I*' WATER OPEN RATE 30 1* 1000 /
/
TSTEP
 2*100 /
"""


@pytest.mark.unsanitized
@pytest.mark.parametrize("option, untouched", [("", 2), (" --from 2030-10-01", 3)])
def test_history_is_left_alone_and_so_is_the_time_before_a_date(tmp_path, option, untouched):
    (tmp_path / "STRIPS.DATA").write_text(STRIPS_DECK)
    run("sf-run", "STRIPS.DATA", "-o", "out", "-q", f"CONTROL=sf-rebalance{option}", cwd=tmp_path)
    poor, good = np.array([load(state).well_flow.values[:2, 0] * 86400
                           for state in states(tmp_path / "out")[1:]]).T
    assert poor[:untouched + 1] == pytest.approx([30] * untouched + [21], rel=1e-4)
    assert poor + good == pytest.approx(60, rel=1e-4)


def run_strips(folder, schedule, *words, name="out"):
    """Runs STRIPS_DECK with other events for its injectors. Returns the summary and the notes."""
    (folder / f"{name}.DATA").write_text(STRIPS_DECK.split("WCONINJH")[0] + schedule)
    done = run("sf-run", f"{name}.DATA", "-o", name, "-q", *words, cwd=folder)
    return read_summary(folder / name), done.stderr


@pytest.mark.unsanitized
@pytest.mark.parametrize("limit, taken", [(1000, 39), (35, 0.99 * 35), (20, 20)])
def test_an_injector_takes_part_within_its_reservoir_limit(tmp_path, limit, taken):
    summary, notes = run_strips(tmp_path, f"""WCONINJE
 I1 WATER OPEN RATE 30 1000 1000 /
 I2 WATER OPEN RATE 30 {limit} 1000 /
/
TSTEP
 200 /
""", "CONTROL=sf-rebalance")
    assert rates(summary, "I2") == pytest.approx([taken], rel=1e-3)
    assert rates(summary, "I1") == pytest.approx([min(60 - taken, 30)], rel=1e-3)
    assert ("moves no water" in notes) == (limit < 30)


@pytest.mark.unsanitized
def test_a_clear_gain_is_taken_though_it_was_overrated(tmp_path):
    """I1 floods a channel. Most of what I3's lines promise is at its neighbour's cost."""
    case = field("15 15", ("I1", "1 2"), ("I2", "1 8"), ("I3", "1 14"), ("P1", "15 2"),
                 ("P2", "15 12"), more="[region channel]\ny = 20 60 m\npermeability = 2500 mD\n")
    simulate(tmp_path, case, "time.end=600 day", "time.step=400 day", "time.tolerance=none")
    managed = load(stage("sf-rebalance", states(tmp_path / "out")[1]))
    assert managed.control_rate.values[-2:] * 86400 == pytest.approx([21, 39])


@pytest.mark.unsanitized
def test_the_eclipse_schedule_replays_any_control(tmp_path):
    original, _ = run_strips(tmp_path, """WCONINJE
 I1 WATER OPEN RESV 1* 20 1000 /
 I2 WATER OPEN RATE 60 30 1000 /
/
TSTEP
 10 /
WCONINJE
 I1 WATER OPEN BHP 2* 150 /
/
WEFAC
 'I*' 0.5 /
/
TSTEP
 10 /
WELOPEN
 I1 STOP /
 I2 SHUT /
/
TSTEP
 10 /
""")
    schedule = run("sf-rebalance", "--schedule", "eclipse", tmp_path / "out").stdout
    replay, _ = run_strips(tmp_path, schedule, name="replay")
    for well in ("I1", "I2"):
        assert rates(replay, well) == pytest.approx(rates(original, well))
    for form in ("set", "case"):
        assert "--schedule eclipse" in refuses("sf-rebalance", tmp_path / "out", "--schedule", form)


def test_the_keys_replay_a_change_of_mode(tmp_path):
    short = "time.end=30 day", "method.lines=1"
    original = simulate(tmp_path, STRIPS, *short, "well I1.rate at 10 day=none",
                        "well I1.pressure at 10 day=150 bar", "well I2.status at 20 day=shut")
    options = run("sf-rebalance", "--schedule", "set", tmp_path / "out").stdout.splitlines()
    replay = simulate(tmp_path, STRIPS, *short, words=options, name="replay")
    assert replay["water_injected_m3"] == pytest.approx(original["water_injected_m3"])


@pytest.mark.unsanitized
def test_a_policy_that_drops_the_limits_keeps_them(tmp_path):
    """As in the tutorial. A rate of 40 replaces I1's target, but not I2's limit."""
    (tmp_path / "policy.py").write_text("""import sys, numpy as np, xarray as xr
state = xr.load_dataset(sys.argv[1])
new = dict(well=[0, 1], time=[0, 0], mode=[1, 1], pressure=[0, 0], rate=[40 / 86400] * 2)
longer = {f"control_{k}": ("control", np.r_[state[f"control_{k}"], v]) for k, v in new.items()}
state.drop_dims("control").assign(longer).to_netcdf(sys.argv[3])
""")
    summary, _ = run_strips(tmp_path, """WCONINJE
 I1 WATER OPEN RESV 1* 30 1000 /
 I2 WATER OPEN RATE 30 35 1000 /
/
WCONPROD
 P2 OPEN LRAT 3* 34 1* 50 /
/
TSTEP
 1 /
""", f"CONTROL={sys.executable} policy.py")
    assert np.r_[rates(summary, "I1"), rates(summary, "I2")] == pytest.approx([40, 35], rel=1e-3)
    assert summary["well_P2_oil_produced_m3"][-1] == pytest.approx(34, rel=1e-3)


@pytest.mark.unsanitized
def test_the_stage_gives_the_same_by_make_and_resumes(tmp_path):
    short = "time.end=600 day"
    simulate(tmp_path, STRIPS, short, words=["CONTROL=sf-rebalance"], name="own")
    logged = script(tmp_path / "logged", 'echo >> calls; exec sf-rebalance "$@"')
    simulate(tmp_path, STRIPS, short, words=[f"CONTROL={logged}"])
    assert len((tmp_path / "calls").read_text()) == 3
    final = load(states(tmp_path / "own")[-1])
    assert load(states(tmp_path / "out")[-1]).equals(final)
    for state in states(tmp_path / "own")[2:]:
        state.unlink()
    again = ["sf-run", "own.ini", "-o", "own", "-q", "--set", short]
    assert "CONTROL has changed" in run(*again, cwd=tmp_path, status=1).stderr
    run(*again, "CONTROL=sf-rebalance", cwd=tmp_path)
    assert load(states(tmp_path / "own")[-1]).equals(final)


def test_the_papers_transport_has_no_pairs(tmp_path):
    simulate(tmp_path, STRIPS, "time.end=200 day", "method.transport=paper")
    assert "no record" in run("sf-report", "--pairs", tmp_path / "out", status=1).stderr
