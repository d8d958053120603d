"""Nothing is lost: kills, full disks, later end times, changes and two runs in one folder."""

import fcntl
import os
import resource
import shutil
import signal
import subprocess
from contextlib import contextmanager

import pytest
from helpers import ENVIRONMENT, load, mesh, run
from runs import CASE, contents, flood, script, states, visible

pytestmark = pytest.mark.unsanitized

ROCK = "100 " * 144
FROM_FILE = CASE.replace(
    "permeability = 100 mD", "permeability_file = rock.dat\npermeability_unit = mD")

# While the pipe `gate` exists, the second step writes half a file, says so, and waits.
GATED = """\
case $3 in *0002.nc) [ ! -p gate ] || { echo half > "$3"; echo > gate; sleep 600; } ;; esac
exec sf-trace "$@\""""


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    """A folder with a finished run, and a copy of it to restore."""
    folder = tmp_path_factory.mktemp("original") / "run"
    folder.mkdir()
    (folder / "case.ini").write_text(FROM_FILE)
    (folder / "rock.dat").write_text(ROCK)
    script(folder / "trace", GATED)
    flood(folder, "TRACE=./trace")
    return folder, shutil.copytree(folder, folder.parent / "copy")


@pytest.fixture
def finished(original):
    """Always at the same path, which the history of a swapped stage records."""
    folder, copy = original
    shutil.rmtree(folder)
    return shutil.copytree(copy, folder)


def again(folder, *words, **options):
    return flood(folder, "TRACE=./trace", *words, **options)


@contextmanager
def stuck_in_second_step(folder):
    shutil.rmtree(folder / "out")
    os.mkfifo(folder / "gate")
    process = subprocess.Popen(
        ["sf-run", "case.ini", "-o", "out", "-q", "TRACE=./trace"],
        cwd=folder, env=ENVIRONMENT, start_new_session=True, stderr=subprocess.DEVNULL)
    try:
        run("cat", folder / "gate", timeout=120)
        (folder / "gate").unlink()
        yield process
    finally:
        process.terminate()
        process.wait()


@pytest.mark.parametrize("kill, number", [
    (os.killpg, signal.SIGKILL), (os.kill, signal.SIGKILL), (os.kill, signal.SIGTERM)])
def test_a_killed_run_ends_bit_for_bit_as_an_unbroken_one(finished, kill, number):
    unbroken = contents(finished / "out")
    with stuck_in_second_step(finished) as process:
        kill(process.pid, number)
        assert process.wait() == -number
    assert visible(finished / "out") == ["state-0000.nc", "state-0001.nc", "summary.csv"]
    assert "going on from state-0001.nc" in again(finished).stderr
    assert contents(finished / "out") == unbroken


def test_two_runs_cannot_share_a_folder(finished):
    with stuck_in_second_step(finished):
        assert "another run" in again(finished, "--restart", status=1).stderr
        assert (finished / "out" / ".work" / "lines-0002.nc").exists()
    with open(finished / "out" / ".sf-run") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)


def test_a_full_disk_loses_only_the_step_in_progress(finished):
    unbroken = contents(finished / "out")
    (finished / "out" / "state-0002.nc").unlink()
    room = [len(unbroken["state-0000.nc"]) + 1000] * 2
    done = again(finished, status=1,
                 preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, room))
    assert "cannot write" in done.stderr
    assert visible(finished / "out") == ["state-0000.nc", "state-0001.nc", "summary.csv"]
    again(finished)
    assert contents(finished / "out") == unbroken


def test_a_cut_state_and_a_cut_summary_are_made_again(finished):
    unbroken = contents(finished / "out")
    os.truncate(finished / "out" / "state-0002.nc", 5000)
    os.truncate(finished / "out" / "summary.csv", unbroken["summary.csv"].index(b"\n") + 5)
    assert "is damaged" in again(finished).stderr
    (finished / "out" / "state-0002.nc.damaged").unlink()
    assert contents(finished / "out") == unbroken


def test_a_finished_run_is_left_alone_whatever_the_comments_say(finished):
    before = [path.stat().st_mtime_ns for path in states(finished / "out")]
    (finished / "case.ini").write_text("; a new remark\n" + FROM_FILE)
    assert "already" in again(finished).stderr
    assert [path.stat().st_mtime_ns for path in states(finished / "out")] == before


def test_a_later_end_extends_the_run_as_if_unbroken(finished):
    old = contents(finished / "out")
    again(finished, "--set", "time.end=3.5e6")
    new = contents(finished / "out")
    assert all(new[name].startswith(old[name]) for name in old)
    (finished / "out").rename(finished / "extended")
    again(finished, "--set", "time.end=3.5e6")
    assert load(finished / "extended/state-0004.nc").equals(load(finished / "out/state-0004.nc"))
    assert new["summary.csv"] == contents(finished / "out")["summary.csv"]


def append(name, text):
    return lambda folder: (folder / name).write_text((folder / name).read_text() + text)


@pytest.mark.parametrize("change, words, cause", [
    (None, ["--set", "fluid.oil_viscosity=4 cP", "--set", "time.end=3e6"], "'viscosity' differs"),
    (None, ["--set", "method.pressure=tpfa"], "case or its data"),
    (None, ["--set", "time.end=1e6"], "passed the new end"),
    (None, ["--reference"], "method has changed"),
    (None, ["PRESSURE=sf-pressure -ksp_rtol 1e-3"], "stage PRESSURE has changed"),
    (append("trace", "# edited\n"), [], "stage TRACE has changed"),
    (lambda folder: (folder / "rock.dat").write_text("101" + ROCK[3:]), [], "permeability_xx"),
    (lambda folder: (folder / "out/.sf-run").unlink(), [], "unknown origin"),
])
def test_any_other_change_is_refused_and_deletes_nothing(finished, change, words, cause):
    before = contents(finished / "out")
    if change:
        change(finished)
    assert cause in again(finished, *words, status=1).stderr
    assert contents(finished / "out") == before


def test_a_stage_that_changes_during_a_run_stops_it(tmp_path):
    script(tmp_path / "trace", 'sf-trace "$@"; echo "# edited" >> "$0"')
    assert "stage TRACE has changed" in again(tmp_path, status=1).stderr
    assert not (tmp_path / "out" / "state-0001.nc").exists()


def test_restart_deletes_the_results_and_nothing_else(finished):
    (finished / "out" / "notes.txt").write_text("mine")
    again(finished, "--restart", "--set", "rock.porosity=2", status=1)
    assert len(states(finished / "out")) == 3
    flood(finished, "--restart", "--set", "time.end=0.5e6")
    left = visible(finished / "out")
    assert left == ["notes.txt", "state-0000.nc", "state-0001.nc", "summary.csv"]


def test_sf_state_finds_one_changed_cell_past_its_first_block(tmp_path):
    large = CASE.replace("cells = 8 6", "cells = 600 500")
    first = mesh(tmp_path, large, name="first")
    later = mesh(tmp_path, large, "time.end=9e6", name="later")
    other = mesh(tmp_path, large + "[region r]\nx = 79.9 80\ny = 59.9 60\nporosity = 0.1\n")
    run("sf-state", first, "--same-case", later)
    assert "'porosity' differs" in run("sf-state", first, "--same-case", other, status=1).stderr
    assert run("sf-state", later).stdout == "time 0\nstep 1000000\nend 9000000\ngravity 0\n"


@pytest.mark.parametrize("report", ["1e6", "2.5e5"])
def test_a_thinned_run_has_every_row_and_goes_on(tmp_path, report):
    (tmp_path / "all").mkdir()
    settings = ["-q", "--set", f"time.report={report}", "--set"]
    for end in "time.end=4e6", "time.end=7e6":
        flood(tmp_path / "all", *settings, end)
        flood(tmp_path, "--every", "3", *settings, end)
    whole, thin = states(tmp_path / "all" / "out"), states(tmp_path / "out")
    assert [state.name for state in thin] == [state.name for state in whole[::3] + whole[-1:]]
    summary = "out/summary.csv"
    assert (tmp_path / summary).read_text() == (tmp_path / "all" / summary).read_text()
    assert all(load(state).equals(load(whole[0].parent / state.name)) for state in thin)


def test_a_series_spares_the_states_that_will_be_dropped(tmp_path):
    flood(tmp_path, "--set", "time.report=1e5", "--set", "time.tolerance=none")
    (tmp_path / "thin").mkdir()
    told = run("sf-step", "--series", 1, "--every", 7, states(tmp_path / "out")[0],
               "-o", tmp_path / "thin").stdout.splitlines()
    assert [int(line.split()[1]) for line in told] == list(range(1, 21))
    written = {int(state.stem[6:]) for state in states(tmp_path / "thin")}
    assert written == {int(line.split()[1]) for line in told if line.startswith("state")}
    assert {7, 14, 20} <= written <= {7, 10, 14, 20}
