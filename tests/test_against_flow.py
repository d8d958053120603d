"""Eclipse summaries in sf-report, runs in sf-compare, and the workflow that joins them."""

import csv
import io
import re

import pytest
from opm.io.ecl import ESmry

from decks import BAR, DAY, add_flood, box_deck, needs_flow
from helpers import ROOT, run
from test_plot import texts

BARREL, PSI = 0.158987294928, 6894.757293168361
HEADER = "time_s,oil_produced_m3,mean_pressure_pa,well_A_oil_produced_m3,well_B_oil_produced_m3\n"


def by_quantity(text):
    return {row["quantity"]: row for row in csv.DictReader(io.StringIO(text))}


def test_runs_are_compared_at_their_last_common_time(tmp_path):
    (tmp_path / "ours").mkdir()
    (tmp_path / "ours" / "summary.csv").write_text(
        HEADER + "0,0,9,0,0\n5,60,2,30,30\n10,110,8,40,70\n")
    (tmp_path / "other.csv").write_text(HEADER + "0,0,9,0,0\n5,50,6,25,25\n15,150,8,75,75\n")
    inputs = tmp_path / "ours", tmp_path / "other.csv"
    rows = by_quantity(run("sf-compare", *inputs).stdout)
    oil = rows["oil_produced_m3"]
    assert [float(oil[name]) for name in ("other", "ours", "ours_difference", "ours_share")] == (
        pytest.approx([100, 110, 10, 0.1]))
    assert float(rows["mean_pressure_pa"]["ours_difference"]) == 1
    assert float(rows["worst_mean_pressure_pa"]["ours_difference"]) == -4
    assert float(rows["wells_oil_gaps_m3"]["ours_share"]) == pytest.approx(0.3)
    shown = texts(*inputs, "--differences", "-q", "oil_produced", "-u", "s")
    assert shown[shown.index("Difference from other (m³)") - 1] == "10"
    run("sf-plot", inputs[0], "--differences", "--format", "svg", status=2)


def test_a_summary_without_totals_gives_its_rates_and_a_plot(tmp_path):
    deck = add_flood(box_deck(), [(1, 1, 1)], [(4, 3, 2)], 10, "2*5")
    run("sf-run", deck.write(tmp_path), "-o", tmp_path / "run", "-q")
    run("sf-export", tmp_path / "run", "-o", tmp_path / "A")
    legend = tmp_path / "A.SMSPEC"
    legend.write_bytes(re.sub(rb"[FW](OP|WP|WI)T|WBHP", b"NONE", legend.read_bytes()))
    rows = list(csv.DictReader(io.StringIO(run("sf-report", legend).stdout)))
    assert [float(row["well_I_water_injection_rate_m3_s"]) * DAY for row in rows] == (
        pytest.approx([0, 10, 10]))
    assert rows[-1]["well_I_water_injected_m3"] == ""
    assert "Oil rate (m³/day)" in texts(legend, "--wells")
    both = run("sf-plot", tmp_path / "run", legend, "--format", "svg")
    assert "A.SMSPEC: warning: has no oil_produced for the field" in both.stderr
    unknown = run("sf-plot", legend, "-q", "oil", "--format", "svg", status=1)
    assert "oil_rate, water_rate" in unknown.stderr and "oil_produced" not in unknown.stderr


def test_separate_summary_files_are_read_and_other_files_are_named(tmp_path):
    deck = add_flood(box_deck(), [(1, 1, 1)], [(4, 3, 2)], 10, "2*5")
    run("sf-run", deck.write(tmp_path), "-o", tmp_path / "run", "-q")
    run("sf-export", tmp_path / "run", "-o", tmp_path / "A")
    legend, steps = tmp_path / "A.SMSPEC", tmp_path / "A.UNSMRY"
    unified = run("sf-report", legend).stdout
    assert "give the run's .SMSPEC" in run("sf-report", steps, status=1).stderr
    for number, report in enumerate(re.split(b"(?=\0\0\0\20SEQHDR)", steps.read_bytes())[1:], 1):
        (tmp_path / f"A.S{number:04}").write_bytes(report)
    steps.unlink()
    assert number > 1 and run("sf-report", legend).stdout == unified
    (tmp_path / "A.FSMSPEC").write_text(" 'INTEHEAD'           2 'INTE'\n")
    assert "without FMTOUT" in run("sf-report", tmp_path / "A.FSMSPEC", status=1).stderr


def test_a_damaged_summary_is_refused(tmp_path):
    (tmp_path / "A.SMSPEC").write_text("no summary at all, but long enough")
    assert "A.SMSPEC" in run("sf-report", tmp_path / "A.SMSPEC", status=1).stderr


@needs_flow
@pytest.mark.unsanitized
def test_a_deck_in_field_units_without_a_summary(tmp_path):
    deck = add_flood(box_deck((6, 2, 1), (100, 200, 50), 20, 1e-5), [(1, 1, 1)], [(6, 2, 1)], 20)
    deck.add("RUNSPEC", METRIC=None, UNIFOUT=None, FIELD="")
    deck.add("PROPS", DENSITY="50 62 0.06 /")
    deck.add("GRID", PORO=None, INCLUDE="'../rock/poro.inc' /")
    del deck.sections["SUMMARY"]
    top, out = tmp_path / "my field", tmp_path / "the results"
    for folder in "model", "rock":
        (top / folder).mkdir(parents=True)
    (top / "rock" / "poro.inc").write_text("PORO\n12*0.25 /\n")
    path = deck.write(top / "model")
    before = {file: file.read_bytes() for file in top.rglob("*.*")}
    printed = run(ROOT / "workflows/against-flow", path, out, env={"OMPI_MCA_pml": "ob1"}).stdout
    assert before == {file: file.read_bytes() for file in top.rglob("*.*")}
    assert "Field oil (bbl)" in printed and "(psi)" in printed and "Wall time" in printed
    assert all((out / f"{name}.png").read_bytes()[1:4] == b"PNG" for name in ("field", "wells"))

    rows, flow = by_quantity((out / "table.csv").read_text()), ESmry(str(out / "Flow/FIELD.SMSPEC"))
    for name, expected in (("time_s", 400 * DAY), ("water_injected_m3", 8000 * BARREL),
                           ("well_P_pressure_pa", 150 * PSI),
                           ("well_P_oil_produced_m3", flow["WOPT:P"][-1] * BARREL),
                           ("mean_pressure_pa", flow["FPR"][-1] * PSI)):
        assert float(rows[name]["Flow"]) == pytest.approx(expected, rel=1e-6)
    assert abs(float(rows["oil_produced_m3"]["sf-tpfa_share"])) < 0.01
    assert abs(float(rows["mean_pressure_pa"]["sf-tpfa_difference"])) < 0.1 * BAR
    with open(out / "Flow.csv") as file:
        days = [float(row["time_s"]) / DAY for row in csv.DictReader(file)]
    assert days == [0, 100, 200, 300, 400]
