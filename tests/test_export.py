"""sf-export, read back by OPM's library; and sf-run on decks."""

import re
from datetime import datetime

import numpy as np
import pytest
from decks import BAR, DAY, MILLIDARCY, TRANSMISSIBILITY, add_flood, box_deck, imported, records
from helpers import SAMPLES, load, mesh, run
from opm.io.ecl import EGrid, ERst, ESmry
from results import GridFiles, arrays

BARREL, FOOT, PSI = 0.158987294928, 0.3048, 6894.757293

# box_deck() and its flood, as a case file.
BOXES = """
[grid]
cells = 8 6 2
size = 80 120 10
[rock]
permeability = 100 50 10 mD
porosity = 0.25
[fluid]
water_viscosity = 0.5 cP
oil_viscosity = 2 cP
relperm = table
table_file = curves.txt
water_density = 1000
oil_density = 800
gravity = 0 0 9.80665
[initial]
saturation = 0.2
[well I]
type = injector
cell = 1 1
radius = 0.1
rate = 30 m3/day
[well P]
type = producer
cell = 8 6
radius = 0.1
pressure = 150 bar
[method]
pressure = tpfa
[time]
step = 100 day
end = 400 day
"""


def flood(**options):
    deck = box_deck((8, 6, 2), **options)
    return add_flood(deck, [(1, 1, 1), (1, 1, 2)], [(8, 6, 1), (8, 6, 2)], 30)


def simulate(case, folder, *options):
    run("sf-run", case, "-o", folder, "-q", *options)
    return [load(path) for path in sorted(folder.glob("state-*.nc"))]


def export(source, folder):
    run("sf-export", source, "-o", folder / "out" / "FIELD")
    return folder / "out" / "FIELD"


@pytest.mark.parametrize("options, tolerance", [((), 2e-3), (("--reference",), 1e-6)])
@pytest.mark.unsanitized
def test_boxes_give_one_answer_as_a_case_as_blocks_and_as_corners(tmp_path, options, tolerance):
    """Rounding alone moves the lines of so coarse a grid by a little."""
    rows = np.array(flood()["PROPS"]["SWOF"].split()[:-1], float).reshape(-1, 4)
    np.savetxt(tmp_path / "curves.txt", rows[:, :3])
    (tmp_path / "boxes.DATA").write_text(BOXES)  # the names mislead: only the content counts
    (tmp_path / "blocks.ini").write_text(flood().text())
    flood(throw=0).write(tmp_path)
    case, *decks = (simulate(tmp_path / name, tmp_path / f"run-{name}", "--set=time.step=100 day",
                             *options)[-1] for name in ("boxes.DATA", "blocks.ini", "FIELD.DATA"))
    for deck in decks:
        assert deck.oil_produced.item() == pytest.approx(case.oil_produced.item(), rel=tolerance)
        assert abs(deck.saturation.values - case.saturation.values).mean() < tolerance


def test_a_refused_deck_leaves_no_run(tmp_path):
    path = flood().add("RUNSPEC", POLYMER="").write(tmp_path)
    assert "POLYMER: not supported" in run("sf-run", path, "-o", tmp_path / "run", status=1).stderr
    assert not list(tmp_path.glob("run/state*"))


def test_the_grid_has_its_corners_volumes_and_connections(tmp_path):
    deck = box_deck((4, 1, 2), throw=2).add("GRID", ACTNUM="7*1 0 /", MAPAXES="5 9 5 8 6 8 /")
    stem = export(imported(tmp_path, deck), tmp_path)
    grid, plain = GridFiles(stem), 1000 * MILLIDARCY / TRANSMISSIBILITY
    assert grid.egrid["ZCORN"] == pytest.approx(deck["GRID"]["ZCORN"].ravel())
    assert grid.egrid["COORD"] == pytest.approx(deck["GRID"]["COORD"].ravel())
    assert grid.egrid["MAPAXES"].tolist() == [5, 9, 5, 8, 6, 8]
    assert grid.pore_volume == pytest.approx([250] * 7 + [0])
    assert grid.faces()[0] / plain == pytest.approx([1, 0.6, 1, 0, 1, 0.6, 0, 0])
    assert grid.links() == pytest.approx({(2, 5): 0.4 * plain})
    assert EGrid(f"{stem}.EGRID").active_cells == 7
    assert ESmry(f"{stem}.SMSPEC")["FOIP"] == pytest.approx([7 * 250 * 0.8])


def test_a_decks_run_has_its_units_and_dates(tmp_path):
    deck = flood(throw=2, compressibility=1e-5).add("RUNSPEC", METRIC=None, FIELD="")
    deck.add("PROPS", DENSITY="50 62 0.1 /", PVTW="200 1.1 1e-6 0.5 0 /")
    states = simulate(deck.write(tmp_path), tmp_path / "run")
    stem = export(tmp_path / "run", tmp_path)
    summary, restart, last = ESmry(f"{stem}.SMSPEC"), ERst(f"{stem}.UNRST"), states[-1]
    assert GridFiles(stem).pore_volume == pytest.approx(250 * FOOT ** 3 / BARREL)
    assert summary.start_date.date() == datetime(2020, 1, 1).date()
    assert summary["TIME"].tolist() == [100, 200, 300, 400]
    assert summary["FWIR"] == pytest.approx(30, rel=1e-4)
    assert summary["WWIT:I"] == pytest.approx(30 * summary["TIME"], rel=1e-4)
    assert summary["WBHP:P"] == pytest.approx(150)
    assert summary["WOPT:P"][-1] == pytest.approx(last.oil_produced.item() / BARREL)
    assert summary["FOIP"] + summary["FOPT"] == pytest.approx(last.initial_oil.item() / BARREL)
    assert summary["WWCT:P"] == pytest.approx(summary["FWPR"] / summary["FLPR"])
    assert summary["FPR"][-1] * PSI == pytest.approx(
        np.average(last.pressure, weights=1 - last.saturation), rel=1e-3)
    assert restart.report_steps == [0, 1, 2, 3, 4]
    assert restart["SWAT", 4] == pytest.approx(last.saturation.values.ravel())
    assert restart["PRESSURE", 4] * PSI == pytest.approx(last.pressure.values.ravel())
    assert restart["INTEHEAD", 4][64:67].tolist() == [4, 2, 2021]
    assert restart["ZWEL", 4][::3] == ["I", "P"]


def test_wefac_counts_in_totals_and_in_the_field_but_not_in_a_wells_rates(tmp_path):
    deck = flood().then("WEFAC", records("I 0.5")).then("TSTEP", "10 /")
    simulate(deck.write(tmp_path), tmp_path / "run")
    summary = ESmry(f"{export(tmp_path / 'run', tmp_path)}.SMSPEC")
    assert summary["WWIR:I"][-2:] == pytest.approx([30, 30])
    assert summary["FWIR"][-2:] == pytest.approx([30, 15])
    assert summary["WWIT:I"][-1] == pytest.approx(400 * 30 + 10 * 15)


def test_completions_follow_the_bore_and_long_names_stay_apart(tmp_path):
    track = [(4, 1, 1), (3, 1, 2), (2, 1, 2), (1, 1, 1)]
    deck = add_flood(box_deck(), track, [(4, 3, 2), (4, 3, 1)], 1)
    path = tmp_path / "FIELD.DATA"
    path.write_text(re.sub(r"^([IP]) ", r"LONG-NAME-\1 ", deck.text(), flags=re.MULTILINE))
    restart = arrays(f"{export(imported(tmp_path, path), tmp_path)}.UNRST")
    cells = restart["ICON"].reshape(2, 4, -1)[..., 1:4]
    assert list(map(tuple, cells[0])) == track and cells[1, :2, 2].tolist() == [1, 2]
    assert list(restart["ZWEL"][::3]) == ["LONG-N~1", "LONG-N~2"]


def test_a_restarts_time_is_in_days_in_any_units(tmp_path):
    deck = box_deck().add("RUNSPEC", METRIC=None, LAB="").then("TSTEP", "6 /")
    simulate(deck.write(tmp_path), tmp_path / "run")
    assert ERst(f"{export(tmp_path / 'run', tmp_path)}.UNRST")["DOUBHEAD", 1][0] == 0.25


def test_an_aquifer_is_not_an_injector(tmp_path):
    deck = flood(compressibility=1e-5).add("RUNSPEC", AQUDIMS="0 0 1 36 3 100 /")
    deck.add("SOLUTION", AQUFETP=records("3 2000 210 1e5 1e-4 5 1"),
             AQUANCON=records("3 1 1 1 6 1 2 I-"))
    last = simulate(deck.write(tmp_path), tmp_path / "run", "--reference")[-1]
    summary = ESmry(f"{export(tmp_path / 'run', tmp_path)}.SMSPEC")
    assert summary["FWIT"][-1] == pytest.approx(30 * 400)
    gave, took, _ = last.well_volume.values[2]
    assert gave > 0 and summary["AAQT:3"][-1] == pytest.approx(gave - took)


def test_a_cases_run_is_metric(tmp_path):
    states = simulate(SAMPLES / "five-spot.ini", tmp_path / "run", "--set=grid.cells=10 10",
                      "--set=time.end=1e7")
    stem = export(tmp_path / "run", tmp_path)
    summary, grid, last = ESmry(f"{stem}.SMSPEC"), GridFiles(stem), states[-1]
    assert summary["TIME"][-1] == pytest.approx(1e7 / DAY)
    assert summary["FOPT"][-1] == pytest.approx(last.oil_produced.item())
    assert ERst(f"{stem}.UNRST")["PRESSURE", len(states) - 1] * BAR == pytest.approx(
        last.pressure.values.ravel())
    assert grid.faces()[0, 0] == pytest.approx(
        last.permeability_xx.values.flat[0] * np.ptp(last.z_face.values) / TRANSMISSIBILITY)


def test_states_that_are_no_run_are_refused(tmp_path):
    field = imported(tmp_path, flood())
    other = mesh(tmp_path, SAMPLES / "buckley-leverett.ini")
    for second, cause in ((field, "no later"), (other, "another grid")):
        assert cause in run("sf-export", field, second, "-o", tmp_path / "NO", status=1).stderr
    assert not list(tmp_path.glob("*NO*"))
    assert "-o STEM" in run("sf-export", field, status=2).stderr
