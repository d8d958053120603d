"""sf-report: the production table."""

import csv
import io

import numpy as np
import pytest
from helpers import STAGES, chain, load, mesh, refuses, run, save, stage, water

BOX = """
[grid]
cells = 20 10
size = 100 50
[rock]
porosity = 0.25
permeability = 1e-12
[fluid]
water_viscosity = 1e-3
oil_viscosity = 1e-3
relperm = corey
exponents = 2 2
residuals = 0.1 0
[time]
step = 1e6
end = 2e7
"""
LINE_DRIVE = (
    BOX + "[boundary in]\nside = xmax\noutflow = -2e-6\n[boundary out]\nside = xmin\npressure = 1e5"
)
PRODUCER = "[well P]\ntype = producer\ncell = 20 10\npressure = 1e7\n"
WELLS = BOX + "[well I]\ntype = injector\ncell = 1 1\nrate = 2e-4\n" + PRODUCER


@pytest.fixture(scope="module")
def states(tmp_path_factory):
    """The start of a line drive, a state before the water arrives, and one after."""
    start = mesh(tmp_path_factory.mktemp("report"), LINE_DRIVE)
    return [start] + [stage("sf-exact", start, "--time", time) for time in (5e6, 2e7)]


def report(*words):
    rows = csv.DictReader(io.StringIO(run("sf-report", *words).stdout))
    return [{name: float(text) if text else None for name, text in row.items()} for row in rows]


def test_the_table_starts_with_the_public_columns(states):
    assert run("sf-report", states[0]).stdout.startswith(
        "time_s,water_injected_m3,water_produced_m3,oil_produced_m3,water_in_place_m3,water_cut,"
        "balance_error,"
    )


def test_rows_hold_every_digit_of_their_states(states):
    for row, state in zip(report(*states), map(load, states), strict=True):
        assert row["time_s"] == state.time
        for total in "water_injected", "water_produced", "oil_produced":
            assert row[f"{total}_m3"] == state[total]
        assert row["water_in_place_m3"] == pytest.approx(water(state), rel=1e-14)
        assert abs(row["balance_error"]) < 1e-14


def test_derived_columns_match_the_line_drive(states):
    start, early, late = report(*states)
    speed = (1 + np.sqrt(2)) / 2 / 0.9 * 2e-6 / 0.25
    assert start["front_position_m"] == start["water_cut"] == early["water_cut"] == 0
    assert early["front_position_m"] == pytest.approx(speed * 5e6, abs=0.1)
    assert early["pore_volumes_injected"] == pytest.approx(500 / 1250)
    assert early["recovery_factor"] == pytest.approx(500 / 1125)
    assert early["oil_in_place_m3"] == pytest.approx(625)
    assert late["detection_time_s"] == 1e6 * np.ceil(95 / speed / 1e6)
    assert late["water_cut"] == late["boundary_out_water_cut"] > 0.9
    assert late["water_cut"] == pytest.approx(late["water_rate_m3_s"] / 1e-4)
    assert late["boundary_in_water_injected_m3"] == pytest.approx(2000)
    assert late["boundary_in_oil_produced_m3"] == 0


def test_lost_water_shows_as_a_negative_balance(states, tmp_path):
    state = load(states[1])
    state["saturation"] = state.saturation * 0.99
    (row,) = report(save(state, tmp_path / "leaky.nc"))
    assert row["balance_error"] == pytest.approx(-0.01)


def test_no_balance_is_made_up_for_a_step_that_was_not_booked(states, tmp_path):
    state = load(states[0]).assign(time=1e6, water_injected=100.0)
    (row,) = report(save(state, tmp_path / "unbooked.nc"))
    assert row["water_injected_m3"] == 100 and row["balance_error"] is None


def test_rows_can_be_added_one_at_a_time(states):
    rows = [run("sf-report", "--no-header", state).stdout for state in states[1:]]
    assert run("sf-report", states[0]).stdout + "".join(rows) == run("sf-report", *states).stdout


def test_against_adds_the_differences_of_sf_compare(states):
    lines = dict(map(str.split, run("sf-compare", states[1], states[2]).stdout.splitlines()))
    (row,) = report(states[1], "--against", states[2])
    for name in "l1", "l2", "largest":
        assert row[name] == float(lines[name]) > 0


def test_wells_have_rates_totals_and_once_solved_a_pressure(tmp_path):
    start = mesh(tmp_path, WELLS)
    path = chain(start, *STAGES)
    before, after = report(start, path)
    assert before["well_I_pressure_pa"] is None
    assert after["well_I_pressure_pa"] == load(path).well_pressure[0] > after["well_P_pressure_pa"]
    assert after["well_I_water_injected_m3"] == pytest.approx(200, rel=1e-6)
    assert after["well_P_oil_rate_m3_s"] == pytest.approx(2e-4, rel=1e-6)
    assert 25 < after["front_position_m"] < 40  # a quarter circle would reach 37 m, less a cell


def test_a_front_is_measured_from_the_nearest_source(tmp_path):
    sources = "".join(f"[region r{x}]\nx = {x} {x + 5}\nsource = 1e-5\n" for x in (0, 95))
    drain = "[region drain]\nx = 45 55\nsource = -2e-5\n"
    (row,) = report(chain(mesh(tmp_path, BOX + sources + drain, "time.step=2e7"), *STAGES))
    # 21.5 m from the closed end, less the source's cell, to within half a cell.
    assert abs(row["front_position_m"] - 16.5) < 2.5


def test_names_stay_text(states, tmp_path):
    names = ['=cmd|"a,b"!A1', "@x\n=1+1"]
    path = save(load(states[1]).assign(boundary_name=("boundary", names)), tmp_path / "named.nc")
    header, row = csv.reader(io.StringIO(run("sf-report", path).stdout))
    assert len(header) == len(row) == len(set(header))
    assert all(title[0].isalpha() for title in header)
    assert f"boundary_{names[0]}_water_cut" in header


def test_a_bad_state_leaves_no_part_of_a_table(states, tmp_path):
    assert "other wells" in refuses("sf-report", mesh(tmp_path, WELLS), states[0])
    assert run("sf-report", states[0], tmp_path / "absent.nc", status=1).stdout == ""


def test_a_full_disk_is_an_error(states):
    assert "cannot write" in run("sf-report", states[0], "-o", "/dev/full", status=1).stderr
