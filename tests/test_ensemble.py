"""ensemble.mk and sf-ensemble, against values that follow by hand."""

import csv
import io

import pytest
from helpers import ROOT, SAMPLES, run
from runs import script

# Equal viscosities and straight curves make a piston, at a rate that Darcy's law gives.
CORE = """\
[grid]
cells = 4 1
size = 100 1
[rock]
porosity = 0.2
permeability_file = none
permeability_unit = m2
[fluid]
water_viscosity = 1e-3
oil_viscosity = 1e-3
exponents = 1 1
[boundary in]
side = xmin
pressure = 2e5
[boundary out]
side = xmax
pressure = 1e5
[method]
pressure = tpfa
[time]
step = 1e6
end = 2e6
"""
AWKWARD = "a 'b' \"c\" $(shell touch x) $HOME `d`; #e, 5%: é\\"


def rows(text):
    return list(csv.DictReader(io.StringIO(text)))


def table(path):
    return rows(path.read_text())


def band(percentiles, well, quantity):
    """The members, P90, P50 and P10 by time."""
    return {float(row["time_s"]): [float(row[key]) for key in list(row)[3:]] for row in percentiles
            if (row["well"], row["quantity"]) == (well, quantity)}


def ensemble(folder, *words, **options):
    return run("make", "-f", ROOT / "workflows/ensemble.mk", *words, cwd=folder, **options)


def cores(folder, *permeabilities):
    """A rock of k x 1e-12 m2 gives k x 1e-6 m3/s of oil, out of 20 m3."""
    folder.mkdir(exist_ok=True)
    (folder / "core.ini").write_text(CORE)
    for k in permeabilities:
        (folder / f"{k}.txt").write_text(f"{k}e-12\n" * 4)
    return f"CASE={folder.name}/core.ini", f"MEMBERS={folder.name}/*.txt".replace("\\", "\\\\")


def summary(folder, *reports):
    """Each report is a time, and the rate and the total of a well with a comma in its name."""
    folder.mkdir()
    (folder / "summary.csv").write_text(
        "time_s,recovery_factor,oil_produced_m3,pore_volumes_injected,"
        '"well_=P,1_water_cut","well_=P,1_oil_rate_m3_s","well_=P,1_oil_produced_m3"\n'
        + "".join(f"{time},{oil / 1000},{oil},0,0,{rate},{oil}\n" for time, rate, oil in reports))
    return folder


def test_p90_is_low_and_p10_is_high(tmp_path):
    runs = [summary(tmp_path / str(n), (0, 0, 0), (1, n * n, n * n)) for n in range(11)]
    found = rows(run("sf-ensemble", *runs).stdout)
    assert band(found, "'=P,1", "oil_rate_m3_s")[1] == pytest.approx([11, 1, 25, 81])


def test_members_may_report_at_other_times_and_end_early(tmp_path):
    long = summary(tmp_path / "long", (0, 0, 0), (4, 10, 40), (8, 5, 60))
    short = summary(tmp_path / "short", (0, 0, 0), (1, 20, 20), (4 + 1e-13, 10, 50))
    found = rows(run("sf-ensemble", long, short).stdout)
    assert band(found, "", "oil_produced_m3") == {
        0: [2, 0, 0, 0], 1: [2, 11, 15, 19], 4: [2, 41, 45, 49], 8: [1, 60, 60, 60]}
    assert band(found, "'=P,1", "oil_rate_m3_s")[1] == [2, 11, 15, 19]


def test_the_plot_shows_what_is_asked_for_or_says_why_not(tmp_path):
    words = "sf-ensemble", summary(tmp_path / "a", (0, 0, 0), (1, 1, 1)), "--plot"
    run(*words, tmp_path / "a.svg", "-w", "=P,1", "-q", "oil_rate")
    assert "<svg" in (tmp_path / "a.svg").read_text()
    assert "'P2'" in run(*words, tmp_path / "b.png", "-w", "P2", status=1).stderr
    assert "quantities" in run(*words, tmp_path / "b.png", "-q", "gas", status=1).stderr
    run(*words, tmp_path / "b.pdf", status=2)


def test_awkward_paths_run_and_rank_and_a_failure_is_listed(tmp_path):
    words = cores(tmp_path / AWKWARD, 1, 2, 4)
    (tmp_path / AWKWARD / "short.txt").write_text("1e-12\n")
    out = tmp_path / f"-{AWKWARD}"
    said = ensemble(tmp_path, "-j2", *words, f"OUT={out.name}", "simulate", "rank").stderr
    assert "only 3 of 4" in said
    for name in ("members.csv", "ranking.csv"):
        *good, bad = table(out / name)
        assert [row["member"] for row in good] == [f"{AWKWARD}/{k}.txt" for k in (4, 2, 1)]
        assert [float(row["recovery_factor"]) for row in good] == pytest.approx(
            [0.4, 0.2, 0.1], rel=1e-4)
        assert bad["rank"] == "" and bad["failure"].startswith("sf-mesh: ")
        assert "short.txt" in bad["failure"]
    oil = band(table(out / "percentiles.csv"), "out", "oil_produced_m3")
    assert oil[2e6] == pytest.approx([3, 2.4, 4, 7.2], rel=1e-4)
    assert (out / "percentiles.png").read_bytes().startswith(b"\x89PNG")
    assert sorted(tmp_path.iterdir()) == [out, tmp_path / AWKWARD]


def test_a_stopped_member_goes_on_and_a_changed_one_is_refused(tmp_path):
    words = *cores(tmp_path / "rock", 1), "OUT=out", "PRESSURE=./solver"
    script(tmp_path / "solver", 'echo >>calls; [ "$(wc -l <calls)" != 2 ] && exec sf-pressure "$@"')
    assert "no member has finished" in ensemble(tmp_path, *words, status=2).stderr
    assert "solver" in table(tmp_path / "out/members.csv")[0]["failure"]
    ensemble(tmp_path, *words)
    assert (tmp_path / "calls").read_text() == "\n" * 3
    assert float(table(tmp_path / "out/members.csv")[0]["oil_produced_m3"]) == pytest.approx(2)
    (tmp_path / "rock/1.txt").write_text("3e-12\n" * 4)
    ensemble(tmp_path, *words, status=2)
    assert "changed" in table(tmp_path / "out/members.csv")[0]["failure"]
    assert not (tmp_path / "out/percentiles.csv").exists()


def test_a_ranking_solves_again_only_what_has_changed(tmp_path):
    words = *cores(tmp_path / "rock", 1), "OUT=out", "rank"
    ensemble(tmp_path, *words)
    (forecast,) = tmp_path.glob("out/members/*/forecast.csv")
    written = forecast.stat().st_mtime_ns
    ensemble(tmp_path, *words)
    assert forecast.stat().st_mtime_ns == written
    ensemble(tmp_path, *words, "SET=time.end=4e6; rock.porosity=0.1")
    assert float(table(forecast)[0]["recovery_factor"]) == pytest.approx(0.4, rel=1e-4)


def test_decks_are_members_too(tmp_path):
    ensemble(tmp_path, f"MEMBERS={SAMPLES}/*.DATA\nabsent.DATA", "OUT=out", "rank",
             "SET=time.end=100 day")
    deck, absent = table(tmp_path / "out/ranking.csv")
    # Two injectors of 400 m3/day push out oil alone, and the deck gives the volume factors.
    assert float(deck["oil_produced_m3"]) == pytest.approx(800 * 100 * 1.01 / 1.15, rel=0.3)
    assert "absent.DATA" in absent["failure"]


def test_members_run_side_by_side(tmp_path):
    script(tmp_path / "solver", 'echo >>calls; until [ "$(wc -l <calls)" = 2 ]; do sleep 0.05; done'
           '\nexec sf-pressure "$@"')
    ensemble(tmp_path, "-j2", *cores(tmp_path / "rock", 1, 2), "OUT=out", "PRESSURE=./solver",
             "SET=time.end=1e6", timeout=60)
    assert [row["rank"] for row in table(tmp_path / "out/members.csv")] == ["1", "2"]


def test_a_refused_deck_is_listed_with_its_reasons(tmp_path):
    deck = (SAMPLES / "FAULTED.DATA").read_text().replace("\nWATER\n", "\nWATER\nGAS\nPOLYMER\n")
    (tmp_path / "GAS.DATA").write_text(deck)
    (tmp_path / "FAULTED.GRDECL").symlink_to(SAMPLES / "FAULTED.GRDECL")
    ensemble(tmp_path, "MEMBERS=GAS.DATA", "OUT=out", status=2)
    assert "POLYMER" in table(tmp_path / "out/members.csv")[0]["failure"]
