"""The wells of decks in a run: the bore's weight and friction, closing, and reservoir rates."""

import numpy as np
import pytest
from decks import (BAR, DAY, GRAVITY, TRANSMISSIBILITY, add_flood, box_deck, imported, records,
                   state_of)
from helpers import load, refuses, run, save, stage
from runs import FEW_LINES, METHODS, contents, simulate, states

SHUT, ON_RATE, ON_PRESSURE, STOPPED, KEPT_STOPPED = range(5)
OIL_DENSITY, WATER_DENSITY, OIL_VISCOSITY = 800, 1000, 2e-3


def tanks(cells, pressure=200, saturation=0.2, compressibility=1e-7):
    """Cells that are apart, and so large that no well changes them."""
    deck = box_deck(cells, compressibility=compressibility)
    full = np.ones(cells[::-1])
    deck.add("RUNSPEC", WSEGDIMS="2 20 5 /")
    deck.add("GRID", MULTPV=1e12 * full, MULTX=0 * full, MULTY=0 * full, MULTZ=0 * full)
    return deck.add("SOLUTION", EQUIL=None, PRESSURE=pressure * full, SWAT=saturation * full)


def last_state(folder, deck, method):
    simulate(folder, deck.text(), words=method)
    return load(states(folder / "out")[-1])


@METHODS
@pytest.mark.parametrize("order, density", [
    (None, OIL_DENSITY), ("TRACK", OIL_DENSITY), ("DEPTH", WATER_DENSITY)])
@pytest.mark.unsanitized
def test_a_rising_toe_fills_the_bore_with_its_own_fluid(tmp_path, method, order, density):
    """The heel is in water, and the toe in oil 5 m higher."""
    deck = tanks((2, 1, 2), saturation=np.array([0.2, 0.8])[:, None, None])
    deck.then("WELSPECS", records("P G 1 1 2007.5 OIL"))
    if order:
        deck.then("COMPORD", records(f"P* {order}"))
    deck.then("COMPDAT", records("P 2 1 1 1 OPEN 1* 10 0.2", "P 1 1 2 2 OPEN 1* 10 0.2"))
    deck.then("WCONPROD", records("P OPEN BHP 5* 199")).then("TSTEP", "1 /")
    drawdown = BAR + density * GRAVITY * 5
    assert last_state(tmp_path, deck, method).oil_produced.item() == pytest.approx(
        10 * TRANSMISSIBILITY / OIL_VISCOSITY * drawdown * DAY, rel=1e-4)


@pytest.mark.parametrize("order, columns, depth", [
    ("TRACK", [0, 1, 2], 2007.5), ("DEPTH", [1, 0, 2], 2002.5), ("INPUT", [2, 0, 1], 2012.5)])
def test_compord_orders_the_completions_and_gives_the_usual_depth(tmp_path, order, columns, depth):
    deck = tanks((3, 1, 3)).then("COMPORD", records(f"P {order}"))
    deck.then("WELSPECS", records("P G 1 1 1* OIL"))
    deck.then("COMPDAT", records(*(f"P {i} 1 {k} {k} OPEN 1* 10 0.2"
                                   for i, k in [(3, 3), (1, 2), (2, 1)])))
    state = state_of(tmp_path, deck.then("WCONPROD", records("P OPEN BHP")).then("TSTEP", "1 /"))
    assert state.completion_cell.values[:, 0].tolist() == columns
    assert state.well_depth.item() == depth


def two_zones(closure="1*"):
    """Oil at 200 and 260 bar, joined only by a producer that asks for 270."""
    deck = box_deck((3, 1, 2), compressibility=1e-4).add("RUNSPEC", NOGRAV="")
    deck.add("GRID", MULTZ="6*0 /")
    deck.add("SOLUTION", EQUIL=None, PRESSURE="3*200 3*260 /", SWAT="6*0.2 /")
    deck.then("WELSPECS", records("I G 1 1 1* WATER", f"P G 3 1 1* OIL 2* {closure}"))
    deck.then("COMPDAT", records("I 2* 1 2 OPEN 2* 0.2", "P 2* 1 2 OPEN 2* 0.2"))
    return deck.then("WCONPROD", records("P OPEN BHP 5* 270")).then("TSTEP", "2*10 /")


@METHODS
@pytest.mark.parametrize("closure, mode, bars", [
    ("1*", SHUT, [200, 260]), ("STOP", KEPT_STOPPED, [230, 230])])
def test_a_well_that_cannot_flow_cross_flows_only_if_stopped(tmp_path, method, closure, mode, bars):
    state = last_state(tmp_path, two_zones(closure), method)
    assert state.well_mode.values[1] == mode
    assert state.pressure.values.mean((1, 2)) / BAR == pytest.approx(bars, abs=0.3)


@METHODS
@pytest.mark.parametrize("closure", ["SHUT", "STOP"])
@pytest.mark.parametrize("keyword, record", [
    ("WELOPEN", "P OPEN"), ("WCONPROD", "P OPEN BHP 5* 270"), ("WELTARG", "P BHP 280")])
@pytest.mark.unsanitized
def test_a_closed_well_waits_for_a_keyword(tmp_path, method, closure, keyword, record):
    deck = two_zones(closure).then("WCONINJE", records("I WATER OPEN BHP 2* 300"))
    deck.then("TSTEP", "2*10 /").then(keyword, records(record)).then("TSTEP", "1 /")
    oil = simulate(tmp_path, deck.text(), words=method)["oil_produced_m3"]
    assert load(states(tmp_path / "out")[-2]).pressure.min() > 295 * BAR
    assert oil[-2] < 1e-3 and oil[-1] > 10


@METHODS
def test_a_well_that_is_choked_back_flows_again_however_short_the_steps(tmp_path, method):
    deck = box_deck((9, 9, 1), (30, 30, 5), compressibility=1e-4)
    deck.then("WELSPECS", records("I G 1 1 1* WATER", "P G 9 9 1* OIL"))
    deck.then("COMPDAT", records("'*' 2* 1 1 OPEN 2* 0.2"))
    deck.then("WCONINJE", records("I WATER OPEN BHP 2* 220"))
    deck.then("WCONPROD", records("P OPEN BHP 5* 100")).then("TSTEP", "30 /")
    deck.then("WCONPROD", records("P OPEN BHP 5* 180")).then("TSTEP", "0.01 0.1 1 29 /")
    oil = simulate(tmp_path, deck.text(), words=method)["oil_rate_m3_s"]
    assert oil[2] == 0 and oil[-1] > 0.1 * oil[1]


@pytest.mark.parametrize("tool", ["sf-step", "sf-tpfa"])
def test_a_file_without_closures_only_stops_such_a_well(tmp_path, tool):
    state = state_of(tmp_path, two_zones())
    plain = state.drop_vars([f"control_{name}" for name in ("closure", "uptime", "region", "zone")])
    assert load(stage(tool, save(plain, tmp_path / "plain.nc"))).well_mode.values[1] == STOPPED


def regions_deck(table, region):
    """The well is in the upper tank. No cell has the second table."""
    deck = tanks((1, 1, 2), pressure=np.array([200, 400])[:, None, None])
    deck.add("RUNSPEC", TABDIMS="1 2 50 50 /", REGDIMS="3 /").add("REGIONS", FIPNUM="2 1 /")
    deck.add("PROPS", DENSITY="800 1000 1 /\n" * 2, PVTW="200 1 0 0.5 0 /\n" * 2,
             PVCDO="200 1.2 2e-4 2 0 /\n200 1.5 1e-4 2 0 /", ROCK="200 0 /\n" * 2)
    deck.then("WELSPECS", records(f"P G 1 1 1* OIL 4* {table} 1* {region}"))
    deck.then("COMPDAT", records("P 2* 1 1 OPEN 1* 10 0.2"))
    return deck.then("WCONPROD", records("P OPEN RESV 4* 30 50")).then("TSTEP", "1 /")


@METHODS
@pytest.mark.parametrize("table, region, factor", [
    (0, 0, 1.2 * np.exp(-0.02)), (0, 1, 1.2 * np.exp(-0.04)), (0, 2, 1.2), (0, -1, 1.2),
    (2, 0, 1.5 * np.exp(-0.01)), (2, 1, 1.5 * np.exp(-0.02))])
@pytest.mark.unsanitized
def test_a_reservoir_rate_counts_by_the_wells_table_and_region(tmp_path, method, table, region,
                                                               factor):
    state = last_state(tmp_path, regions_deck(table, region), method)
    assert state.oil_produced.item() == pytest.approx(30 / factor, rel=1e-4)


@pytest.mark.parametrize("table, region, cause", [(3, 0, "no PVT table 3"), (0, 3, "FIPNUM 3")])
def test_a_table_or_region_that_is_not_there_is_refused(tmp_path, table, region, cause):
    said = refuses("sf-import", regions_deck(table, region).write(tmp_path))
    assert cause in said and "WELSPECS" in said


def pipe(rate, losses="HF-", uptime=1):
    """A bore of 0.1 m that runs 500 m to its only completion, and falls by 100 m."""
    deck = tanks((1, 1, 1)).then("WELSPECS", records("P G 1 1 1* OIL"))
    deck.then("COMPDAT", records("P 1 1 1 1 OPEN 1* 1000 0.2"))
    deck.then("WELSEGS", records(f"P 1902.5 0 1* INC '{losses}'", "2 2 1 1 500 100 0.1 1e-4"))
    deck.then("COMPSEGS", records("P", "1 1 1 1 499 501")).then("WEFAC", records(f"P {uptime}"))
    return deck.then("WCONPROD", records(f"P OPEN ORAT {rate} 4* 10")).then("TSTEP", "1 /")


def colebrook(reynolds, roughness):
    root = 7.0
    for _ in range(30):
        root = -2 * np.log10(roughness / 3.7 + 2.51 * root / reynolds)
    return root ** -2


@METHODS
@pytest.mark.parametrize("rate, losses, uptime", [
    (30, "HF-", 1), (3000, "HF-", 1), (3000, "HF-", 0.5), (3000, "H--", 1)])
def test_a_pipe_has_the_friction_of_poiseuille_or_colebrook(tmp_path, method, rate, losses, uptime):
    state = last_state(tmp_path, pipe(rate, losses, uptime), method)
    speed = rate / DAY / (np.pi * 0.05 ** 2)
    reynolds = OIL_DENSITY * speed * 0.1 / OIL_VISCOSITY
    factor = 64 / reynolds if reynolds < 2000 else colebrook(reynolds, 1e-3)
    friction = (losses != "H--") * factor * 500 / 0.1 * OIL_DENSITY * speed ** 2 / 2
    drawdown = rate / DAY * OIL_VISCOSITY / (1000 * TRANSMISSIBILITY)
    lost = (state.pressure.item() - state.well_pressure.item() - drawdown
            - OIL_DENSITY * GRAVITY * 100)
    assert lost == pytest.approx(friction, rel=0.02, abs=5)


@METHODS
def test_acceleration_takes_the_velocity_head(tmp_path, method):
    without, with_it = (last_state(tmp_path, pipe(3000, losses), method).well_pressure.item()
                        for losses in ("HF-", "HFA"))
    speed = 3000 / DAY / (np.pi * 0.05 ** 2)
    assert without - with_it == pytest.approx(OIL_DENSITY * speed ** 2 / 2, rel=1e-3)


@METHODS
def test_a_branched_bore_that_resists_more_than_its_perforations_is_a_network(tmp_path, method):
    """The flow is laminar. Segment 2 is the stem, and 3 and 4 branch from it."""
    deck = tanks((3, 1, 1)).add("PROPS", PVCDO="200 1 1e-7 200 0 /")
    deck.then("WELSPECS", records("P G 1 1 1* OIL"))
    deck.then("COMPDAT", records(*(f"P {i} 1 1 1 OPEN 1* 1e4 0.2" for i in (1, 2, 3))))
    deck.then("WELSEGS", records("P 2002.5 0 1* INC HF-", "2 2 1 1 100 0 0.05 0",
                                 "3 3 1 2 200 0 0.05 0", "4 4 2 2 400 0 0.05 0"))
    deck.then("COMPSEGS", records("P", "1 1 1 1 99 101", "2 1 1 1 299 301", "3 1 1 2 499 501"))
    deck.then("WCONPROD", records("P OPEN BHP 5* 195")).then("TSTEP", "1 /")
    shared = np.array([[100, 100, 100], [100, 300, 100], [100, 100, 500]])
    resistance = 0.2 * (128 * shared / (np.pi * 0.05 ** 4) + np.eye(3) / (1e4 * TRANSMISSIBILITY))
    assert -last_state(tmp_path, deck, method).completion_rate.values == pytest.approx(
        np.linalg.solve(resistance, np.full(3, 5 * BAR)), rel=1e-3)


@pytest.mark.parametrize("keyword, data, cause", [
    ("WELSEGS", records("P 1902.5 0 1* ABS", "2 3 1 1 500 2002.5 0.1 1e-4"), "or use INC"),
    ("COMPSEGS", records("P", "1 1 1 1 499 501 X 1"), "each cell a record"),
    ("COMPSEGS", records("P", "1 1 1 1 2* X"), "each cell a record"),
    ("WSEGVALV", records("P 2 0.7 1e-4"), "valves"),
    ("WELSEGS", records("P 1902.5 0 1* INC HF- DF", "2 2 1 1 500 100 0.1 1e-4"), "slip"),
    ("WELSEGS", records("P 1902.5 0 1* INC HF-", "2 2 1 1 500 100 0.2 1e-4"), "segments that")])
def test_what_a_segmented_well_would_lose_is_refused_with_its_line(tmp_path, keyword, data, cause):
    path = pipe(30).then(keyword, data).then("TSTEP", "1 /").write(tmp_path)
    line = max(n for n, text in enumerate(path.read_text().split("\n"), 1) if text == keyword)
    said = run("sf-import", path, "-o", tmp_path / "state.nc", status=1).stderr
    assert f":{line}: {keyword}" in said and cause in said


@pytest.mark.parametrize("depth", ["1*", 1950])
def test_the_datum_stays_at_the_top_segment(tmp_path, depth):
    deck = pipe(30).then("WELSPECS", records(f"P G 1 1 {depth} OIL")).then("TSTEP", "1 /")
    state = state_of(tmp_path, deck)
    assert state.control_time.size == 1 and state.well_depth.item() == 1902.5


def field():
    """A flood toward a segmented well on a region's reservoir rate, beside one that flows
    until the pressure has fallen, and is then shut."""
    deck = box_deck((6, 4, 2), (50, 50, 5), compressibility=1e-4)
    deck.add("RUNSPEC", WSEGDIMS="2 20 5 /", REGDIMS="2 /").add("REGIONS", FIPNUM="24*1 24*2 /")
    add_flood(deck, [(1, 1, 1), (1, 1, 2)], [(6, 4, 2), (5, 4, 1), (4, 4, 2)], 100)
    deck["SCHEDULE"].popitem()
    deck.then("WELSPECS", records("P G 6 4 1* OIL 6* 2", "Q G 3 2 1* OIL"))
    deck.then("COMPDAT", records("Q 2* 1 2 OPEN 2* 0.2"))
    deck.then("WELSEGS", records("P 2007.5 0 1* INC HFA", "2 2 1 1 50 -5 0.03 1e-5",
                                 "3 3 1 2 50 5 0.03 1e-5"))
    deck.then("COMPSEGS", records("P", "6 4 2 1 0 1", "5 4 1 1 49 51", "4 4 2 1 99 101"))
    deck.then("WCONPROD", records("P OPEN RESV 4* 110 100", "Q OPEN BHP 5* 190"))
    return deck.then("TSTEP", "4*20 /")


@METHODS
def test_a_run_with_such_wells_goes_on_bit_for_bit(tmp_path, method):
    words = "sf-run", field().write(tmp_path), "-o", tmp_path / "out", *method
    run(*words)
    unbroken = contents(tmp_path / "out")
    for path in states(tmp_path / "out")[2:]:
        path.unlink()
    run(*words)
    assert contents(tmp_path / "out") == unbroken
    assert load(states(tmp_path / "out")[-1]).well_mode.values.tolist() == [ON_RATE, ON_RATE, SHUT]


@pytest.mark.unsanitized
def test_such_wells_are_the_same_through_files(tmp_path):
    simulate(tmp_path, field().text(), FEW_LINES, name="memory")
    simulate(tmp_path, field().text(), FEW_LINES, words=["--keep"])
    compared = ["saturation", "pressure", "oil_produced"]
    for ours, theirs in zip(states(tmp_path / "memory"), states(tmp_path / "out"), strict=True):
        assert load(ours)[compared].equals(load(theirs)[compared])


@pytest.mark.parametrize("tool", ["sf-pressure", "sf-tpfa"])
def test_such_wells_are_the_same_on_any_ranks(tmp_path, tool):
    start = imported(tmp_path, field())
    alone, shared = (load(stage(tool, start, ranks=ranks)) for ranks in (1, 3))
    assert shared.well_mode.equals(alone.well_mode)
    assert shared.completion_rate.values == pytest.approx(alone.completion_rate.values, rel=1e-3)
