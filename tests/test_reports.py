"""Every report is right, and does not depend on what should not matter."""

import numpy as np
import pytest
from decks import BAR, DAY, MILLIDARCY, add_flood, box_deck, numbers, records
from helpers import load, quick_and_long, run
from random_decks import Forecast, check_deck, misses
from runs import FEW_LINES, assert_same, script, simulate, states

SLOW = pytest.mark.unsanitized


@pytest.mark.parametrize("seed, straight", [
    (1, True), *(pytest.param(*case, marks=SLOW) for case in [(2, True), (52, True), (6, False)]),
    pytest.param(53, False, marks=SLOW),  # two wells stop early in a report
    pytest.param(7, True, marks=[SLOW, pytest.mark.long])])
def test_a_random_deck_has_every_column_right_in_every_report(tmp_path, seed, straight):
    found, far, _, warned = check_deck(tmp_path, seed, straight)
    assert not far and not warned, found


@SLOW
@pytest.mark.parametrize("seed", [2, 3])
def test_a_random_deck_keeps_the_limits_of_its_groups_and_wells(tmp_path, seed):
    found, far, _, _ = check_deck(tmp_path, seed, True, ruled=True)
    assert not far, found


@SLOW
@pytest.mark.parametrize("seed, straight", [(4, True), (3, False)])
def test_stages_that_pass_files_give_the_plain_run(tmp_path, seed, straight):
    deck = Forecast(seed, straight).deck(periods=2).text()
    plain = simulate(tmp_path, deck, name="plain")
    assert_same(plain, simulate(tmp_path, deck, words=["--keep"]), 1e-12)


@pytest.mark.parametrize("seed", [1, pytest.param(8, marks=SLOW)])
@pytest.mark.unsanitized
def test_a_longer_schedule_leaves_the_earlier_reports_alone(tmp_path, seed):
    forecast = Forecast(seed, False)
    short = simulate(tmp_path, forecast.deck(periods=1).text(), name="short")
    whole = simulate(tmp_path, forecast.deck().text())
    assert_same(short, whole, 1e-6, slice(len(short["time_s"])))


@SLOW
@pytest.mark.parametrize("seed", [3, 17])
def test_dead_cells_change_no_total(tmp_path, seed):
    forecast = Forecast(seed, False)
    plain = simulate(tmp_path, forecast.deck().text(), name="plain")
    padded = simulate(tmp_path, forecast.deck(dead_rows=300).text())
    for total in "water_injected_m3", "oil_produced_m3":
        assert padded[total] == pytest.approx(plain[total], rel=1e-3)
    first, other = (load(states(tmp_path / name)[0]) for name in ("plain", "out"))
    settings = [key for key, value in first.attrs.items() if not isinstance(value, str)]
    assert "subcells" in settings and all(first.attrs[key] == other.attrs[key] for key in settings)


def restless(seed, reports=24):
    """A five-spot with straight curves, whose wells have other rates in each report."""
    random = np.random.default_rng(seed)
    deck = box_deck((7, 7, 2), (40, 40, 5), compressibility=1e-4)
    deck.add("PROPS", SWOF="0.2 0 1 0\n1 1 0 0 /", PVTW="200 1 5e-5 2 0 /")
    deck.then("WELSPECS",
              records("I G 1 1 1* WATER", "J G 7 7 1* WATER", "P G 1 7 1* OIL", "Q G 7 1 1* OIL"))
    deck.then("COMPDAT", records("'*' 2* 1 2 OPEN 2* 0.2"))
    rates = random.uniform(50, 70, (reports, 3))
    for i, j, p in rates:
        deck.then("WCONINJE",
                  records(f"I WATER OPEN RATE {i} 1* 900", f"J WATER OPEN RATE {j} 1* 900"))
        deck.then("WCONPROD", records(f"P OPEN LRAT 3* {p} 1* 20", "Q OPEN BHP 5* 180"))
        deck.then("TSTEP", "20 /")
    return deck.text(), rates


@SLOW
def test_a_step_that_passes_changes_of_rate_reports_each(tmp_path):
    deck, rates = restless(1)
    ours = simulate(tmp_path, deck, FEW_LINES)
    short = simulate(tmp_path, deck, "time.step=2 day", words=["--reference"], name="short")
    assert ours["steps"][-1] <= 12
    liquid = ours["well_P_oil_rate_m3_s"] + ours["well_P_water_rate_m3_s"]
    given = [
        ours["well_I_water_injection_rate_m3_s"], ours["well_J_water_injection_rate_m3_s"], liquid
    ]
    assert np.transpose(given)[1:] * DAY == pytest.approx(rates, rel=1e-6)
    found = misses(ours, short)
    assert found["pressure"][0] < 0.02 and found["liquid"][0] < 0.02 and found["balance"][
        0] < 1e-12, found


@pytest.mark.unsanitized
def test_such_a_step_is_the_same_through_files(tmp_path):
    deck, _ = restless(2, 6)
    plain = simulate(tmp_path, deck, FEW_LINES, name="plain")
    assert plain["steps"][-1] < 6
    assert_same(plain, simulate(tmp_path, deck, FEW_LINES, words=["--keep"]), 1e-12)


def two_layers(reports):
    """A shale parts them. I is open below and P above, and the stopped well M joins them."""
    deck = box_deck((9, 3, 2), (30, 30, 5), compressibility=1e-4).add("GRID", MULTZ="54*0 /")
    deck.add("PROPS", SWOF="0.2 0 1 0\n1 1 0 0 /", PVTW="200 1 1e-4 2 0 /")
    deck.then("WELSPECS", records("M G 5 2 1* OIL"))
    deck.then("COMPDAT", records("M 2* 1 2 OPEN 2* 0.2"))
    deck.then("WCONPROD", records("M STOP BHP 5* 50"))
    return add_flood(deck, [(1, 2, 2)], [(9, 2, 1)], 30, reports)


@SLOW
def test_a_stopped_well_with_cross_flow_makes_nothing_within_a_step(tmp_path):
    deck = two_layers("30*30").text()
    ours = simulate(tmp_path, deck)
    short = simulate(tmp_path, deck, "time.step=15 day", name="short")
    assert np.diff(ours["steps"]).min() == 0 and ours["water_cut"][-1] > 0.3
    for phase in "water", "oil":
        assert ours[f"well_M_{phase}_rate_m3_s"] * DAY == pytest.approx(0, abs=0.05)
    assert ours["water_cut"] == pytest.approx(short["water_cut"], abs=0.05)


@SLOW
def test_a_step_without_lines_is_the_same_through_files(tmp_path):
    deck = two_layers("2*100").then("WELOPEN", records("'*' SHUT")).then("TSTEP", "30 /")
    deck = deck.then("WELOPEN", records("'*' OPEN")).then("TSTEP", "300 /").text()
    plain = simulate(tmp_path, deck, FEW_LINES, name="plain")
    assert_same(plain, simulate(tmp_path, deck, FEW_LINES, words=["--keep"]), 1e-12)


def tank(rate, reports, compressibility=1e-4):
    """A closed and very permeable box, from which well P draws oil in m3/day."""
    deck = box_deck((5, 5, 1), (40, 40, 10), compressibility=compressibility)
    deck.add("GRID", PERMX="25*1e4 /", PERMY="25*1e4 /")
    deck.add("PROPS", SWOF="0 0 1 0\n1 1 0 0 /", ROCK="200 0 /")
    deck.then("WELSPECS", records("P G 3 3 1* OIL"))
    deck.then("COMPDAT", records("P 2* 1 1 OPEN 2* 0.2"))
    deck.then("WCONPROD", records(f"P OPEN ORAT {rate} 4* 10"))
    return deck.then("TSTEP", f"{reports} /")


@pytest.mark.parametrize("compressibility", [0, 1e-7])
def test_a_well_on_pressure_drains_an_aquifer_exponentially(tmp_path, compressibility):
    """The aquifer holds 500 m3/bar, 50 bar above the well's, and the reports are a year apart."""
    deck = tank(1e6, "1", compressibility).add("RUNSPEC", AQUDIMS="0 0 1 36 1 100 /")
    deck.add("PROPS", PVTW="200 1 0 1 0 /", PVCDO=f"200 1 {compressibility} 1 0 /")
    deck.add("SOLUTION", AQUFETP=records("1 2005 1* 5e6 1e-4 200 1"),
             AQUANCON=records("1 1 1 1 5 1 1 I-"))
    text = deck.text().replace("OPEN 2* 0.2", "OPEN 1* 3 0.2").replace("4* 10", "4* 150")
    summary = simulate(tmp_path, text.replace("TSTEP\n1 /", "TSTEP\n2*365 /"))
    drawn = summary["oil_produced_m3"] + summary["water_produced_m3"]
    excess = 50 + 800 * 9.80665 * 5 / BAR
    exact = 500 * excess * -np.expm1(-summary["time_s"] / DAY / (500 * (1 / 3 + 1 / 200)))
    assert len(drawn) == 3 and drawn == pytest.approx(exact, rel=0.02)


@pytest.mark.parametrize("reports", ["3*360", "36*30"])
def test_depletion_follows_the_oils_law_through_a_bend(tmp_path, reports):
    pressures, shrinkage = [100, 170, 200, 300], np.array([0.95, 0.997, 1, 1.01])
    deck = tank(2, reports).add(
        "PROPS", PVCDO=None, PVDO=numbers(np.column_stack([pressures, 1 / shrinkage, 4 * [2]])))
    summary = simulate(tmp_path, deck.text())
    left = 1 - 2 * summary["time_s"] / DAY / summary["oil_in_place_m3"][0]
    start = np.interp(summary["mean_pressure_pa"][0] / BAR, pressures, shrinkage)
    exact = np.interp(start * left, shrinkage, pressures)
    assert exact[-1] < 150 and summary["mean_pressure_pa"] / BAR == pytest.approx(exact, abs=0.5)


def test_a_build_up_in_a_long_core_follows_the_series_solution(tmp_path):
    length, area, rate, shut, cells = 2000, 400, 4, 200, 100
    deck = tank(rate, f"{shut}")
    deck.add("RUNSPEC", DIMENS=f"{cells} 1 1 /")
    deck.add("GRID", **{key: f"{cells}*{value} /" for key, value in dict(
        DX=length / cells, DY=40, DZ=10, TOPS=2000, PORO=0.25, PERMX=100, PERMY=100,
        PERMZ=10).items()})
    deck["SCHEDULE"]["WELSPECS 0"] = records("P G 1 1 2005 OIL 1* STD STOP")
    deck.then("WELOPEN", records("P STOP")).then("TSTEP", "20*3 /")
    summary = simulate(tmp_path, deck.text())

    storage, conductivity = 0.25 * 1e-4 / BAR, 100 * MILLIDARCY / 2e-3
    wave = np.arange(1, 2000)[:, None] * np.pi / length

    def drop(time):
        modes = np.cos(wave * length / cells / 2) * -np.expm1(
            -conductivity / storage * wave ** 2 * time) / wave ** 2
        return rate / DAY / (area * length) * (time / storage + 2 / conductivity * modes.sum(0))

    time = summary["time_s"][2:]
    exact = summary["mean_pressure_pa"][0] - drop(time) + drop(time - shut * DAY)
    assert np.ptp(exact) > 8 * BAR
    assert summary["well_P_pressure_pa"][2:] == pytest.approx(exact, abs=0.5 * BAR)


@pytest.mark.parametrize("compressibility", [0, 1e-7])
def test_the_first_flow_has_the_mobilities_upstream(tmp_path, compressibility):
    """Cells of water and of oil take turns, and are too large to change within the report."""
    deck = box_deck((9, 1, 1), (1000, 100, 10), compressibility=compressibility)
    deck.add("GRID", MULTX="9*0.5 /").add("PROPS", SWOF="0 0 1 0\n1 1 0 0 /")
    deck.add("SOLUTION", EQUIL=None, SWAT=np.arange(9) % 2, PRESSURE="9*200 /")
    simulate(tmp_path, add_flood(deck, [(1, 1, 1)], [(9, 1, 1)], 2, "20").text())
    pressure = load(states(tmp_path / "out")[-1]).pressure.values.ravel()
    drops = 2 / DAY * np.tile([2e-3, 0.5e-3], 4) / (50 * MILLIDARCY)
    assert -np.diff(pressure) == pytest.approx(drops, rel=0.01)


def test_a_limit_of_no_water_lets_the_oil_flow_and_ends_soon(tmp_path):
    """Below the first pressure the water that was trapped swells and moves. So the well can take
    only what the injector replaces."""
    deck = add_flood(box_deck((7, 7, 1), (40, 40, 15), compressibility=1e-4), [(1, 1, 1)],
                     [(7, 7, 1)], 80, "2*100")
    deck["SCHEDULE"]["WCONPROD 3"] = records("P OPEN LRAT 1* 0 1* 100 1* 100")
    summary = simulate(tmp_path, deck.text())
    short = simulate(tmp_path, deck.text(), "time.step=2 day", words=["--reference"], name="short")
    assert summary["oil_produced_m3"][-1] == pytest.approx(short["oil_produced_m3"][-1], rel=0.04)
    assert summary["water_produced_m3"][-1] < 2 and summary["steps"][-1] < 40


@SLOW
@pytest.mark.parametrize("beside_a_flood", [False, True])
def test_a_field_that_is_shut_in_keeps_its_pressure(tmp_path, beside_a_flood):
    """The fluids are stiff, so the volume that a long step leaves over would show, and could
    shut an injector that stands at its limit. A dead row parts it from another field."""
    deck = box_deck((9, 10, 2), (50, 50, 10), compressibility=1e-5)
    deck.add("GRID", ACTNUM=np.indices((2, 10, 9))[1] != 7)
    if beside_a_flood:
        deck.then("WELSPECS", records("J G 1 9 1* WATER", "Q G 9 10 1* OIL"))
        deck.then("COMPDAT", records("J 2* 1 1 OPEN 2* 0.2", "Q 2* 1 1 OPEN 2* 0.2"))
        deck.then("WCONINJE", records("J WATER OPEN RATE 10 1* 1000"))
        deck.then("WCONPROD", records("Q OPEN BHP 5* 150"))
    add_flood(deck, [(1, 1, 1)], [(9, 7, 1)], 400, "8*100")
    deck.add("PROPS", PVCDO="200 1.15 1e-5 2 0 /", PVTW="200 1.01 4e-6 0.5 0 /", ROCK="200 0 /")
    deck.then("WELOPEN", records("P SHUT", "I SHUT")).then("TSTEP", "10 10 100 100 /")
    simulate(tmp_path, deck.text(), FEW_LINES)
    means = [load(state).pressure[:, :7].mean() for state in states(tmp_path / "out")[-3:]]
    assert np.ptp(means) < 0.02 * BAR


@SLOW
def test_an_injector_that_its_own_water_chokes_meets_its_limit_in_time(tmp_path):
    """The water is a speck in the pores, and hardly moves."""
    deck = add_flood(box_deck((6, 6, 1), (300, 300, 10), compressibility=1e-4), [(1, 1, 1)],
                     [(6, 6, 1)], 100, "100*30")
    deck.add("PROPS", SWOF="0.2 0 1 0\n0.5 1e-6 0.02 0\n0.8 1e-5 0 0\n1 1e-5 0 0 /")
    ours = simulate(tmp_path, deck.text())["water_injected_m3"]
    short = simulate(tmp_path, deck.text(), "time.step=10 day", words=["--reference"], name="short")
    assert ours[-1] < 0.5 * 100 * 3000
    assert ours == pytest.approx(short["water_injected_m3"], rel=0.06)


CORNERS = """
[grid]
cells = 14 14 5
spacing = 30 30 6
[rock]
permeability_file = rock.dat
permeability_unit = mD
porosity = 0.2
[fluid]
water_viscosity = 0.3 cP
oil_viscosity = 3 cP
exponents = 2 2
[well I]
type = injector
cell = 1 1
pressure = 300 bar
[well P]
type = producer
cell = 14 14
pressure = 200 bar
[time]
step = 40 day
end = 80 day
"""


@SLOW
@pytest.mark.parametrize("settings", [[], ["well I.status=shut", "well I.status at 40 day=open"]])
@quick_and_long("lines", [FEW_LINES], [])
def test_a_step_without_a_forecast_injects_what_short_steps_do(tmp_path, settings, lines):
    np.savetxt(tmp_path / "rock.dat", 100 * np.random.default_rng(1).lognormal(0, 2, 14 * 14 * 5))
    usual = simulate(tmp_path, CORNERS, *settings)
    short = simulate(tmp_path, CORNERS, *settings, *lines, "time.step=2 day", "time.report=40 day")
    assert usual["water_injected_m3"] == pytest.approx(short["water_injected_m3"], rel=0.04, abs=1)


@SLOW
def test_no_trace_of_water_runs_ahead_of_its_time_of_flight(tmp_path):
    case = """
[grid]
cells = 100 60
spacing = 10 10 1
[rock]
permeability = 1e-11
porosity = 0.25
[fluid]
water_viscosity = 1 cP
oil_viscosity = 1 cP
exponents = 1 1
[region spill]
x = 200 240
y = 280 320
saturation = 1
[boundary west]
side = xmin
pressure = 2 bar
saturation = 0
[boundary east]
side = xmax
pressure = 1 bar
[time]
step = 1 year
report = 30 day
end = 7 year
"""
    flight = (990 - 240) / (1e-11 / 1e-3 * BAR / 1000 / 0.25)
    assert simulate(tmp_path, case)["detection_time_s"][-1] == pytest.approx(flight, rel=0.04)


@SLOW
def test_a_users_pressure_that_gives_one_flow_has_a_step_for_each_report(tmp_path):
    deck = Forecast(4, True).deck(periods=1).text()
    script(tmp_path / "mine", """sf-pressure "$@" && /usr/bin/python3 -c '
import netCDF4, sys
with netCDF4.Dataset(sys.argv[1], "a") as state:
    for name in list(state.variables):
        if name.startswith(("report_pressure", "report_well", "report_progress")):
            state.renameVariable(name, "unknown_" + name)' "$3\"""")
    plain = simulate(tmp_path, deck, FEW_LINES, name="plain")
    own = simulate(tmp_path, deck, FEW_LINES, words=["PRESSURE=./mine"])
    assert np.diff(own["steps"]).min() == 1 and np.diff(plain["steps"]).min() == 0
    assert own["mean_pressure_pa"] == pytest.approx(plain["mean_pressure_pa"], abs=2 * BAR)


def test_each_stored_setting_can_be_set(tmp_path):
    np.savetxt(tmp_path / "rock.dat", np.ones(14 * 14 * 5))
    (tmp_path / "case.ini").write_text(CORNERS)
    given = {"time.inner_reports": 2, "time.block_y": 3, "method.residual": 1e-5,
             "method.sweeps": 4, "method.imbalance": 1e-7, "method.well_seeds": 10,
             "method.least_seeds": 5, "method.most_seeds": 20, "method.long_line": 40,
             "method.active_region": 1, "method.subcells": 2, "method.intervals": 50,
             "method.merging": 0.01, "method.levels": 9}
    run("sf-run", "case.ini", "-o", "out", "--set=time.pressure_tolerance=2 bar",
        *(f"--set={key}={value}" for key, value in given.items()), cwd=tmp_path)
    last = load(states(tmp_path / "out")[-1])
    assert {key: last.attrs[key.split(".")[1]] for key in given} == given
    assert last.pressure_tolerance == 2 * BAR and last.sizes["level"] == 9


def test_fixed_steps_keep_a_limit_on_a_phase_too(tmp_path):
    summary = simulate(tmp_path, tank(2, "3*30").text(), "time.tolerance=none",
                       "time.inner_reports=0")
    assert summary["oil_rate_m3_s"][1:] * DAY == pytest.approx(2, rel=1e-3)


def test_cells_of_next_to_no_pores_are_not_emptied_by_the_solver(tmp_path):
    """They conduct as well as the others, and are too small to matter."""
    def flood(least):
        random = np.random.default_rng(1)
        deck = box_deck((14, 12, 4), compressibility=1e-5)
        rock = 100 * random.lognormal(0, 2, (4, 12, 14))
        deck.add("GRID", PERMX=rock, PERMY=rock, MINPV="1e-12 /",
                 PORO=np.where(random.random(rock.shape) < 0.05, least, 0.25))
        return simulate(tmp_path,
                        add_flood(deck, [(1, 1, 1)], [(14, 12, 4)], 100, "6*400").text(), FEW_LINES)

    assert flood(1e-9)["oil_produced_m3"] == pytest.approx(flood(1e-4)["oil_produced_m3"], rel=0.02)
