"""Files of earlier releases, from which every later one must go on. Never make them anew.

format-1.nc is a state. It has 4 x 3 x 2 cells and 960 m3 of pores, a full tensor, a table and
gravity, and has taken one step of 1e6 s from a saturation of 0.2. A producer takes 2e-4 m3/s; an
injector gives half of that, and a boundary the rest.

releases.tar.xz has a folder for each release, with the cases and what its programs made of them."""

import csv
import shutil

import numpy as np
import pytest

from helpers import ROOT, STAGES, balance_error, chain, load, run, stage


@pytest.fixture
def old(tmp_path):
    return shutil.copyfile(ROOT / "tests" / "data" / "format-1.nc", tmp_path / "old.nc")


def test_state_of_version_1_is_reported(old):
    assert load(old).format_version == 1
    (row,) = csv.DictReader(run("sf-report", old).stdout.splitlines())
    assert float(row["time_s"]) == 1e6
    assert float(row["water_injected_m3"]) == pytest.approx(200)
    assert float(row["water_in_place_m3"]) == pytest.approx(0.2 * 960 + 200)


@pytest.mark.parametrize("tools", [(*STAGES, "sf-gravity"), ("sf-tpfa",)])
def test_state_of_version_1_takes_its_next_step(old, tools):
    last = load(chain(old, *tools))
    assert float(last.time) == 2e6
    assert last.well_rate.values == pytest.approx([1e-4, -2e-4])
    assert float(last.water_injected) == pytest.approx(400)
    assert balance_error(load(old), last) < 1e-10


def test_the_layers_of_a_well_become_its_completions(old):
    then, now = load(old), load(stage("sf-state", old, "--end", 5e6))
    assert now.format_version == 3 and "well_open" not in now and "perforation_rate" not in now
    wells, layers = then.well_open.shape
    assert now.completion_cell.values.tolist() == [
        [then.well_i[w], then.well_j[w], k] for w in range(wells) for k in range(layers)]
    heights = then.well_open.values * np.diff(then.z_face)
    assert now.completion_length.values.tolist() == [[0, 0, h] for h in heights.ravel()]
    assert list(now.completion_rate) == list(then.perforation_rate.values.ravel())
    for name in set(then.variables) - {"well_open", "perforation_rate", "end_time"}:
        assert now[name].equals(then[name]), name


def test_a_users_variable_of_version_1_keeps_its_values_and_gets_no_meaning(old, tmp_path):
    state = load(old)
    state["depth"] = state["pore_volume"] = 7 * state.porosity
    state.to_netcdf(tmp_path / "own.nc")
    plain, own = (load(chain(path, *STAGES)) for path in (old, tmp_path / "own.nc"))
    assert own.saturation.equals(plain.saturation) and "depth" not in own
    assert (own.own_depth == state.depth).all() and (own.own_pore_volume == state.depth).all()


@pytest.fixture
def releases(tmp_path):
    run("tar", "-xf", ROOT / "tests" / "data" / "releases.tar.xz", cwd=tmp_path)
    return tmp_path


@pytest.mark.parametrize("case", ["1/patch", "2/patch", "2/deck"])
@pytest.mark.parametrize("done, stem", enumerate(["pressure", "velocity", "lines", "advected"], 1))
def test_a_stored_file_goes_on_from_its_stage(releases, case, done, stem):
    """The lines are seeded otherwise, so only what the stored flow decides is the same."""
    last = chain(releases / case / f"{stem}.nc", *(*STAGES, "sf-gravity")[done:])
    now, then = (next(csv.DictReader(run("sf-report", path).stdout.splitlines()))
                 for path in (last, releases / case / "end.nc"))
    for column in "time_s", "water_injected_m3":
        assert float(now[column]) == pytest.approx(float(then[column]), rel=1e-6)
    assert abs(float(now["balance_error"])) < 1e-9


@pytest.mark.parametrize("case", ["1/patch", "2/patch", "2/deck"])
def test_a_stored_pressure_gives_the_fluxes_of_its_release(releases, case):
    found = load(chain(releases / case / "pressure.nc", "sf-bdm"))
    then = load(releases / case / "velocity.nc")
    for name in "flux_x", "flux_y", "flux_z":
        assert abs(found[name] - then[name]).max() < 1e-9 * abs(then.flux_x).max()


@pytest.mark.parametrize("case", ["1/patch", "2/patch"])
def test_a_stored_state_takes_the_present_scheme(releases, case):
    """Its inlet is 16 m by 6 m, on faces that are 20 m wide together."""
    found = load(chain(releases / case / "end.nc", *STAGES))
    assert float(found.boundary_flow[0, 0]) == pytest.approx(2e-6 * 16 * 6)


@pytest.mark.unsanitized
@pytest.mark.parametrize("folder, case, words", [
    ("run-deck", "SMALL.DATA", ["--set=time.end=40 day"]),
    ("run-within", "patch.ini", ["--set=time.report=1e5", "--set=time.end=2e6"]),
    ("run-copy", "patch.ini", ["--workflow=copy.mk", "--set=time.end=2e6"]),
])
def test_a_run_of_the_last_release_goes_on(releases, folder, case, words):
    here = releases / "2"
    rows = (here / folder / "summary.csv").read_text().splitlines()
    assert "an earlier release" in run("sf-run", case, "-o", folder, *words, cwd=here).stderr
    longer = (here / folder / "summary.csv").read_text().splitlines()
    assert all(new.startswith(f"{old},") for new, old in zip(longer, rows[:3]))
    assert len(longer) > len(rows)
    assert all(abs(float(row["balance_error"])) < 1e-9 for row in csv.DictReader(longer))


def test_a_changed_deck_does_not_go_on_from_the_last_release(releases):
    deck = releases / "2" / "SMALL.DATA"
    deck.write_text(deck.read_text().replace("24*0.2 ", "24*0.200001 "))
    assert "differs" in run("sf-run", deck, "-o", releases / "2" / "run-deck", status=1).stderr
