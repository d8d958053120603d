"""sf-import --results and surveil.mk: the flow of another simulator's run."""

import csv
import re
import shutil
import struct
import tarfile

import numpy as np
import pytest
from decks import DAY, add_flood, box_deck, imported, needs_flow, records
from helpers import ROOT, SAMPLES, chain, load, refuses, run, stage
from opm.io.ecl import ERst, ESmry
from results import GridFiles

DECK = ROOT / "tests" / "data" / "GASCAP.DATA"
LAST = "2021-01-01"
FLUXES = "flux_x", "flux_y", "flux_z", "connection_flux"


@pytest.fixture
def results(tmp_path):
    with tarfile.open(DECK.parent / "gascap.tar.xz") as archive:
        archive.extractall(tmp_path / "flow")
    return tmp_path / "flow" / "GASCAP"


def split(path):
    """The name and the bytes of each array of a result file."""
    data, start = path.read_bytes(), 0
    while start < len(data):
        name, count, kind = struct.unpack_from(">8si4s", data, start + 4)
        size, most = {b"DOUB": (8, 1000), b"CHAR": (8, 105)}.get(kind, (4, 1000))
        end = start + 24 + count * size - 8 * (-count // most)
        yield name.decode().strip(), data[start:end]
        start = end


def rewrite(stem, pattern, change=lambda array: b""):
    path = stem.with_suffix(".UNRST")
    path.write_bytes(b"".join(change(array) if re.match(pattern, name) else array
                              for name, array in split(path)))


def velocity(stem, at=LAST, deck=DECK, name="velocity"):
    """The file, and what is said of it."""
    path = stem.parent / f"{name}.nc"
    return path, run("sf-import", deck, "--results", stem, "--at", at, "-o", path).stderr


def refusal(stem, at=LAST, deck=DECK):
    done = run("sf-import", deck, "--results", stem, "--at", at, "-o", stem.parent / "no", status=1)
    assert not (stem.parent / "no").exists()
    return done.stderr


def flux_difference(first, second):
    a, b = (np.concatenate([load(path)[name].values.ravel() for name in FLUXES])
            for path in (first, second))
    return abs(a - b).sum() / abs(a).sum()


def imbalance(said):
    return max(float(share) for share in re.findall(r"up (\S+)%", said))


def table(text):
    return list(csv.DictReader(text.splitlines()))


def total(rows, column, **where):
    return sum(float(row[column]) for row in rows if where.items() <= row.items())


def test_rebuilt_fluxes_are_those_that_flow_writes(results):
    read, said = velocity(results, name="read")
    assert "fluxes read, and rebuilt on faults" in said
    state, restart, grid = load(read), ERst(f"{results}.UNRST"), GridFiles(results)
    written = grid.spread(sum(restart[f"FLR{phase}J+", 2] for phase in ("OIL", "WAT", "GAS")))
    assert state.flux_y.values[:, 1:].ravel() * DAY == pytest.approx(written, abs=1e-4)
    rewrite(results, "FLR", lambda array: array[:28] + bytes(len(array) - 32) + array[-4:])
    zeros, _ = velocity(results, name="zeros")
    rewrite(results, "FLR")
    rebuilt, again = velocity(results)
    assert "fluxes rebuilt" in again and imbalance(again) == pytest.approx(imbalance(said), 0.01)
    assert flux_difference(read, rebuilt) < 1e-4 and flux_difference(zeros, rebuilt) == 0
    results.with_suffix(".INIT").unlink()
    assert flux_difference(read, velocity(results)[0]) < 1e-3


def test_pairs_and_storage_sum_to_the_rates_of_the_wells(results):
    lines = stage("sf-trace", velocity(results)[0])
    pairs, drives = (table(run("sf-diagnose", lines, option, "-").stdout)
                     for option in ("--pairs", "--efficiency"))
    state, summary = load(lines), ESmry(f"{results}.SMSPEC")
    made = ERst(f"{results}.UNRST")["XWEL", 2].reshape(5, -1)[:, :3] / DAY
    for w, name in enumerate(("I1", "I2", "P1", "P2", "G1", "AQUIFER-1")):
        end = {"producer" if name[0] == "P" else "injector": name}
        assert total(pairs, "rate_m3_s", **end) == pytest.approx(abs(state.well_rate[w]), rel=1e-3)
        for phase, rate in zip(("oil", "water", "gas"), made[w] if name[0] == "P" else ()):
            assert total(pairs, f"{phase}_driven_rate_m3_s", **end) == pytest.approx(rate, rel=1e-4)
    assert total(drives, "water_injected_rate_m3_s", injector="I1") * DAY == pytest.approx(320)
    assert total(drives, "gas_injected_rate_m3_s", injector="G1") * DAY == pytest.approx(36000)
    assert total(drives, "water_injected_rate_m3_s", injector="AQUIFER-1") * DAY == pytest.approx(
        summary["AAQR:1"][-1], rel=0.01)
    assert total(drives, "oil_driven_rate_m3_s") == pytest.approx(made[2:4, 0].sum(), rel=1e-4)
    assert total(pairs, "rate_m3_s", injector="storage") > 0.03 * total(pairs, "rate_m3_s")


def test_a_report_is_found_by_time_or_date_in_either_kind_of_file(results):
    first = velocity(results, name="first")[0]
    assert flux_difference(first, velocity(results.with_suffix(".EGRID"), "366 day")[0]) == 0
    number = -1
    for name, array in split(results.with_suffix(".UNRST")):
        number += name == "SEQNUM"
        with results.with_suffix(f".X{number:04}").open("ab") as file:
            file.write(b"" if name == "SEQNUM" else array)
    results.with_suffix(".UNRST").unlink()
    assert flux_difference(first, velocity(results)[0]) == 0
    assert run("sf-import", DECK, "--results", results, "--list").stdout.split() == [
        "report,date", "0,2020-01-01", "1,2020-07-01", "2,2021-01-01"]


def test_a_missing_date_or_array_is_refused_by_name(results):
    assert re.search("2020-07-01, or 182 day.*no report at '2020-08-01'",
                     refusal(results, "2020-08-01"), re.S)
    assert "--at needs" in run("sf-import", DECK, "--results", results, "--at", "1 JUL 2020",
                               status=2).stderr
    assert "no report in" in refusal(results.with_name("OTHER"))
    path = results.with_suffix(".UNRST")
    whole = path.read_bytes()
    for name in "PRESSURE", "SGAS", "RS", "XCON", "FLRGASK+", "FLROILN+":
        rewrite(results, re.escape(name) + "$")
        assert f"GASCAP.UNRST: {LAST}: has no {name}" in refusal(results)
        path.write_bytes(whole)
    path.write_bytes(whole[:-1000])
    assert "cut short in report 2" in refusal(results)
    assert "2020-07-01: fluxes read" in velocity(results, "2020-07-01")[1]


@pytest.mark.parametrize("added, cause", [
    ("EQUALS\n ACTNUM 0 3 3 4 4 1 1 /\n/", "EGRID: is of another grid .* cell 3 4 1 is active"),
    ("MULTIPLY\n PORO 1.1 /\n/", "INIT: is of another grid .* pore volumes differ"),
    ("CARFIN\n A 1 1 1 1 1 1 2 2 2 /\nENDFIN", "CARFIN: not supported: local grids")])
def test_another_grid_is_refused(results, added, cause):
    deck = results.with_name("OTHER.DATA")
    deck.write_text(DECK.read_text().replace("../../samples", str(SAMPLES))
                    .replace("PINCH\n", f"{added}\nPINCH\n"))
    assert re.search(cause, refusal(results, deck=deck))


def test_another_size_is_refused_and_so_is_a_simulation(results):
    assert "16 x 12 x 5 cells, and not 4 x 3 x 2" in refusal(
        results, deck=box_deck().write(results.parent))
    lines = stage("sf-trace", velocity(results)[0])
    for tool, *options in (["sf-pressure"], ["sf-fronttrack"], ["sf-diagnose", "--forecast", "-"]):
        assert "no laws of the fluids" in refuses(tool, lines, *options)


@pytest.mark.parametrize("units", ["METRIC", "FIELD", "LAB", "PVT-M"])
def test_exported_fluxes_and_regions_come_back(tmp_path, units):
    deck = add_flood(box_deck((6, 4, 2), throw=2), [(1, 1, 1), (1, 1, 2)], [(6, 4, 2)], 3)
    deck.add("RUNSPEC", METRIC=None).add("RUNSPEC", **{units: ""})
    path = deck.add("PROPS", PVCDO="200 1.2 0 2 0 /").write(tmp_path)
    own = chain(imported(tmp_path, path), "sf-pressure", "sf-bdm", "sf-trace", "sf-diagnose")
    stem = tmp_path / "OWN"
    run("sf-export", own, "-o", stem)
    state, restart = load(own), ERst(f"{stem}.UNRST")
    time = 3600 if units == "LAB" else DAY
    assert restart["TOFINJ", 0] * time == pytest.approx(state.time_of_flight_forward.values.ravel())
    assert restart["TOFPROD", 0] * time == pytest.approx(
        state.time_of_flight_backward.values.ravel())
    assert set(restart["SWEPTBY", 0]) == {1} and set(restart["DRAINBY", 0]) == {2}
    assert not restart["FLRWATI+", 0].any()
    assert restart["FLROILI+", 0].reshape(-1, 6)[:, 0].sum() == pytest.approx(3, rel=1e-4)
    back, said = velocity(stem, "0", path)
    assert flux_difference(own, back) < 1e-6 and imbalance(said) < 1e-3


def surveil(results, out, *settings, status=0):
    return run("make", "-j2", "-f", ROOT / "workflows" / "surveil.mk", f"CASE={DECK}",
               f"RESULTS={results}", f"OUT={out}", *settings, status=status)


def test_surveillance_has_every_report(results, tmp_path):
    folder = shutil.move(results.parent, tmp_path / "user's $(run) 1.5")
    results, out = folder / results.name, tmp_path / "the `study` $HOME"
    surveil(results, out, "BATCH=2", "MAPS=1", "KEEP=1")
    pairs = table((out / "pairs.csv").read_text())
    alone = table(run("sf-diagnose", stage("sf-trace", velocity(results)[0]), "--pairs=-").stdout)
    assert [row for row in pairs if row["date"] == LAST] == [
        {"time_s": "31622400", "date": LAST, **row} for row in alone]
    assert {row["date"] for row in table((out / "efficiency.csv").read_text())} == {
        "2020-07-01", LAST}
    assert len((out / "balance.txt").read_text().splitlines()) == 3
    assert {path.name for path in out.glob("*.png")} == {
        "pairs.png", "efficiency.png", "swept-0002.png", "flight-0002.png"}
    run("sf-export", out, "-o", tmp_path / "VIEW")
    assert set(ERst(f"{tmp_path}/VIEW.UNRST")["SWEPTBY", 2]) >= {1, 2, 5, 6}

    made = (out / "swept-0002.png").stat().st_mtime_ns
    surveil(results, out, "MAPS=1", "KEEP=1")
    assert (out / "swept-0002.png").stat().st_mtime_ns == made
    rewrite(results, "SGAS")
    assert "has no SGAS" in surveil(results, out, "MAPS=1", "KEEP=1", status=2).stderr
    assert not (out / "pairs.csv").exists()
    assert "other files" in surveil(results, folder, status=2).stderr


def stiff_deck(phases):
    """Fluids that hardly compress, so that the true fluxes balance. Each phase is injected."""
    deck = box_deck((8, 3, 4), throw=2, compressibility=1e-7)
    deck.add("RUNSPEC", **{name: "" if name in phases else None
                           for name in ("OIL", "WATER", "GAS")})
    deck.add("PROPS", SWOF="0.2 0 1 2\n0.3 0 0.7 1\n0.5 0.1 0.2 0.4\n0.8 0.6 0 0\n1 1 0 0 /",
             SGOF="0 0 1 0\n0.05 0 0.8 0.2\n0.3 0.2 0.2 1\n0.65 0.7 0 2\n0.8 0.9 0 3 /",
             PVDG="1 0.005 0.3\n1001 0.0049995 0.3 /")
    deck.add("SOLUTION", EQUIL="2000 200 3000 0 1000 0 2* 0 /")
    deck.then("WELSPECS", records("W G 1 1 1* WATER", "G G 1 3 1* GAS", "P G 8 2 1* OIL"))
    deck.then("COMPDAT", records(*(f"{name} 2* 1 4 OPEN 2* 0.2" for name in "WGP")))
    deck.then("WCONINJE", records(*(row for row in (
        "W WATER OPEN RATE 20 1* 900", "G GAS OPEN RATE 3000 1* 900") if row.split()[1] in phases)))
    return deck.then("WCONPROD", records("P OPEN BHP 5* 190")).then("TSTEP", "2*40 /")


THREE = "OIL WATER GAS"
WATER_TABLE = {"SWOF": None, "SGOF": None, "SWFN": "0.2 0 2\n0.3 0 1\n0.5 0.1 0.4\n1 1 0 /",
               "SGFN": "0 0 0\n0.05 0 0.2\n0.3 0.2 1\n0.8 0.9 3 /"}
FORMS = {
    "plain": (THREE, {}),
    "separate files": (THREE, {"RUNSPEC": {"UNIFOUT": None}}),
    "field": (THREE, {"RUNSPEC": {"METRIC": None, "FIELD": ""},
                      "PROPS": {"DENSITY": "50 62 0.0003 /"}}),
    "lab": (THREE, {"RUNSPEC": {"METRIC": None, "LAB": ""},
                    "PROPS": {"DENSITY": "0.8 1 0.001 /"},
                    "GRID": {"MULTIPLY": records("PERMX 0.01", "PERMY 0.01", "PERMZ 0.01")}}),
    "second family": (THREE, {"PROPS": {
        **WATER_TABLE, "SOF3": "0 0 0\n0.15 0 0\n0.2 0 0.01\n0.5 0.2 0.3\n0.8 1 1 /"}}),
    "by the liquid": (THREE, {"PROPS": {
        "SGOF": None, "SLGOF": "0.2 0.9 0 3\n0.35 0.7 0 2\n0.7 0.2 0.2 1\n1 0 1 0 /"}}),
    "stone 1": (THREE, {"PROPS": {"STONE1": ""}}),
    "stone 2": (THREE, {"PROPS": {"STONE2": ""}}),
    "scaled": (THREE, {"RUNSPEC": {"ENDSCALE": "/"}, "PROPS": {
        "SGCR": "48*0.1 48*0.02 /", "SCALECRS": "YES /", "SOGCR": "96*0.2 /", "PCG": "96*2 /",
        "EQUALS": records("SWL 0.25", "SGU 0.75", "KRG 0.7")}}),
    "oil and gas": ("OIL GAS", {"PROPS": {"SWOF": None, "PVTW": None}}),
    "gas and water": ("GAS WATER", {"PROPS": {
        **WATER_TABLE, "PVCDO": None, "SGFN": "0 0 0\n0.05 0 0\n0.3 0.2 0\n0.8 0.9 0 /"},
        "SOLUTION": {"EQUIL": None, "PRESSURE": "96*200 /", "SWAT": "96*0.3 /",
                     "SGAS": "96*0.7 /"}}),
    "thresholds": (THREE, {
        "RUNSPEC": {"EQLOPTS": "THPRES /", "EQLDIMS": "2 /"},
        "REGIONS": {"EQLNUM": "4*1 4*2\n" * 12 + "/"}, "SOLUTION": {
            "EQUIL": "2000 200 3000 0 1000 0 2* 0 /\n" * 2, "THPRES": records("1 2 3")}}),
    "compaction": (THREE, {"RUNSPEC": {"ROCKCOMP": "REVERS 1 /"}, "PROPS": {
        "ROCK": None, "ROCKTAB": "100 1 0.2\n300 1.0001 3 /"}}),
    "late multiplier and action": (THREE, {
        "GRID": {"FAULTS": records("F 4 4 1 3 1 4 X")}, "RUNSPEC": {"FAULTDIM": "1 /"},
        "SCHEDULE": {"MULTFLT": records("F 0.1"), "ACTIONX": "A 1 /\nFOPT > 0 /\n/",
                     "WELOPEN": records("W SHUT"), "ENDACTIO": "", "TSTEP": "2*20 /"}}),
    "hysteresis": (THREE, {
        "RUNSPEC": {"SATOPTS": "HYSTER /"}, "PROPS": {"EHYSTR": "0.1 0 0.1 1* KR /"},
        "SOLUTION": {"RPTRST": "BASIC=2 KRO KRW KRG VISC DEN /"}})}


@needs_flow
@pytest.mark.parametrize("form", [
    pytest.param(name, marks=[] if name == "scaled" else [pytest.mark.long,
                                                          pytest.mark.unsanitized])
    for name in FORMS])
def test_rebuilt_fluxes_balance(tmp_path, form):
    phases, changes = FORMS[form]
    deck = stiff_deck(phases)
    for section, keywords in changes.items():
        deck.add(section, **keywords)
    path, stem = deck.write(tmp_path), tmp_path / "FIELD"
    run("flow", path, "--threads-per-process=1", "--tolerance-cnv=1e-5")
    last = table(run("sf-import", path, "--results", stem, "--list").stdout)[-1]["date"]
    said = velocity(stem, last, path)[1]
    assert imbalance(said) < 0.2, said
