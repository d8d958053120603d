"""sf-run and simulate.mk: the chain of stages, its options, and swapping a stage."""

import csv
import os
import subprocess

import numpy as np
import pytest
from helpers import BIN, ENVIRONMENT, ROOT, STAGES, chain, load, mesh, run
from runs import CASE, flood, script, states, visible

WORKFLOW = ROOT / "workflows" / "simulate.mk"
BARE = ["env", *[f"-u{name}" for name in ENVIRONMENT if name.startswith("OMPI_")]]
HOSTILE = "a b'c\"d $(touch hacked) `touch hacked` $HOME %#,<;*=:\\é"


def times(folder):
    return [float(load(state).time) for state in states(folder)]


def counting(folder, tool, name="counted"):
    """A stage that notes each call in calls.txt, and then does what the tool does."""
    return script(folder / name, f'echo "$#,$2" >> calls.txt; exec {tool} "$@"')


def test_the_summary_of_many_wells_is_that_of_sf_report(tmp_path):
    """Each row travels from sf-step to sf-run as one long line."""
    wells = "".join(f"[well P{n}]\ntype = producer\ncell = {n % 8 + 1} {n // 8 + 1}\nrate = 1e-6\n"
                    for n in range(80))
    (tmp_path / "case.ini").write_text(CASE.replace("8 6", "8 10") + wells)
    flood(tmp_path, "--set=method.lines=4")
    summary = (tmp_path / "out" / "summary.csv").read_text()
    assert len(summary.splitlines()[-1]) > 4096
    assert summary == run("sf-report", tmp_path / "out").stdout


def test_run_gives_what_the_stages_give_and_leaves_nothing_else(tmp_path):
    done = flood(tmp_path, "--set=time.tolerance=none")
    out = tmp_path / "out"
    assert visible(out) == ["state-0000.nc", "state-0001.nc", "state-0002.nc", "summary.csv"]
    assert not (out / ".work").exists()
    by_hand = chain(mesh(tmp_path, CASE, "time.tolerance=none"), *STAGES, *STAGES)
    assert np.array_equal(load(by_hand).saturation, load(out / "state-0002.nc").saturation)
    assert (out / "summary.csv").read_text() == run("sf-report", *states(out)).stdout
    progress = [line for line in done.stderr.splitlines() if line.startswith("step ")]
    assert [line.split()[1] for line in progress] == ["1", "2"]
    assert all(word in progress[0] for word in ("1e+06 s", "50%", "water cut", "balance", "left"))


def test_steps_land_on_the_end_time_and_keep_keeps_the_files_between(tmp_path):
    done = flood(tmp_path, "--set", "time.end=1.5e6", "--keep", "--quiet")
    assert times(tmp_path / "out") == [0, 1e6, 1.5e6]
    assert "line_rate" in load(tmp_path / "out" / "lines-0002.nc")
    assert "flux_x" in load(tmp_path / "out" / "velocity-0001.nc")
    assert done.stderr == ""


def test_a_stage_that_shortens_the_step_gets_more_steps(tmp_path):
    flood(tmp_path, "--set", "time.end=1e6", "FRONTTRACK=sf-fronttrack --step '5e5 s'")
    assert times(tmp_path / "out") == [0, 5e5, 1e6]


def test_reference_steps_with_tpfa_alone(tmp_path):
    flood(tmp_path, "--reference", "--set", "time.end=1e6", "TRACE=false")
    history = load(tmp_path / "out" / "state-0001.nc").history
    assert "sf-tpfa" in history and "sf-trace" not in history


def test_gravity_adds_its_stage(tmp_path):
    settings = ["gravity=9.81 0 0", "water_density=1000", "oil_density=800"]
    words = [f"--set=fluid.{setting}" for setting in settings]
    flood(tmp_path, "--keep", "--set=time.end=1e6", *words)
    history = load(tmp_path / "out" / "state-0001.nc").history
    assert history.splitlines()[-1].startswith("sf-gravity")


def test_launcher_starts_the_whole_series_once(tmp_path):
    script(tmp_path / "launch", 'echo "$2 ${3##*/}" >> launched.txt; exec mpirun "$@"')
    flood(tmp_path, "-n", 2, "LAUNCHER=./launch")
    assert (tmp_path / "launched.txt").read_text() == "2 sf-step\n"


def test_launcher_starts_our_stages_but_not_a_script(tmp_path):
    script(tmp_path / "launch", 'echo "$2 ${3##*/}" >> launched.txt; exec mpirun "$@"')
    counting(tmp_path, "sf-bdm")
    flood(tmp_path, "-n", 2, "--set", "time.end=1e6", "LAUNCHER=./launch", "BDM=./counted",
          "PRESSURE=sf-pressure -ksp_rtol 1e-9", "--set=time.tolerance=0.5")
    assert (tmp_path / "calls.txt").read_text() == "3,-o\n"
    launched = (tmp_path / "launched.txt").read_text().splitlines()
    assert launched == ["2 sf-pressure", "2 sf-trace", "2 sf-fronttrack", "2 sf-judge"]


@pytest.mark.unsanitized
def test_more_ranks_than_cores_need_no_settings(tmp_path):
    (tmp_path / "case.ini").write_text(CASE)
    ranks = min(os.cpu_count() + 1, 5)
    run(*BARE, "sf-run", "case.ini", "-o", "out", "-n", ranks, "--set", "time.end=1e6",
        "--set=time.tolerance=none", cwd=tmp_path)
    serial = load(chain(mesh(tmp_path, CASE), *STAGES))
    parallel = load(tmp_path / "out/state-0001.nc")
    assert np.allclose(parallel.saturation, serial.saturation, atol=1e-4)


def test_the_users_mpi_settings_win(tmp_path):
    (tmp_path / ".openmpi").mkdir()
    (tmp_path / ".openmpi" / "mca-params.conf").write_text("mpi_yield_when_idle = 0\n")
    script(tmp_path / "show", "env > seen.txt; exit 1")
    (tmp_path / "case.ini").write_text(CASE)
    run(*BARE, f"HOME={tmp_path}", "OMPI_MCA_odls_base_sigkill_timeout=3", "sf-run", "case.ini",
        "-o", "out", "-n", 9999, "PRESSURE=./show", cwd=tmp_path, status=1)
    seen = (tmp_path / "seen.txt").read_text()
    assert "OMPI_MCA_odls_base_sigkill_timeout=3\n" in seen and "yield_when_idle" not in seen


def test_environment_swaps_a_stage_only_with_a_command(tmp_path):
    counting(tmp_path, "sf-bdm")
    done = flood(tmp_path, "--set", "time.end=1e6", env={"BDM": "./counted", "TRACE": "1"})
    assert (tmp_path / "calls.txt").exists()
    assert "using BDM=./counted" in done.stderr and "ignoring TRACE=1" in done.stderr


@pytest.mark.parametrize("front", ["sf-run", "make"])
def test_hostile_paths_stay_text(tmp_path, front):
    folder = tmp_path / HOSTILE
    folder.mkdir()
    case, out = f"{HOSTILE}.ini", f"-{HOSTILE}"
    (folder / case).write_text(CASE)
    stage = f"./{counting(folder, 'sf-bdm', HOSTILE).name}"
    if front == "make":
        run("make", "-f", WORKFLOW, f"CASE={case}", f"OUT={out}", f"BUILD={BIN.parent}",
            "SET=time.step=5e5; time.end=5e5 s", f"BDM={stage.replace('$', '$$')}", cwd=folder)
    else:
        run("sf-run", case, "-o", out, "--set", "time.end=5e5", f"BDM={stage}", "-n", 2,
            "PRESSURE=sf-pressure -ksp_rtol 1e-9", cwd=folder)
    with open(folder / out / "summary.csv") as table:
        assert [float(row["time_s"]) for row in csv.DictReader(table)] == [0, 5e5]
    assert (folder / "calls.txt").exists()
    assert not list(tmp_path.rglob("hacked"))


@pytest.mark.parametrize("word, cause", [
    ("PRESSURE=./absent", "is not a program"),
    ("PRESSURE=sf-pressure | sf-bdm", "is not a program"),
    ("PRESSURE=false", "PRESSURE=false failed with status 1"),
    ("PRESSURE=true", "wrote nothing"),
    ("FRONTTRACK=./copy", "has not advanced the time"),
    ("FRONTTRACK=./scribble", "is not a netCDF file"),
])
def test_a_faulty_stage_gives_one_message_and_no_state(tmp_path, word, cause):
    script(tmp_path / "copy", 'cp "$1" "$3"')
    script(tmp_path / "scribble", 'echo a few words of text > "$3"')
    errors = flood(tmp_path, word, status=1).stderr
    assert cause in errors and len(errors.splitlines()) == 1, errors
    assert not (tmp_path / "out" / "state-0001.nc").exists()


def test_a_bad_case_leaves_no_folder(tmp_path):
    errors = flood(tmp_path, "--set", "rock.porosty=0.1", status=1).stderr
    assert errors.startswith("sf-mesh: ") and "make" not in errors
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("words", [
    ["a.ini"], ["-o", "out"], ["a.ini", "b.ini", "-o", "out"], ["a.ini", "-o"],
    ["a.ini", "-o", "out", "-n", "0"], ["a.ini", "-o", "out", "-n", "two"],
    ["a.ini", "-o", "out", "--set", "end"], ["a.ini", "-o", "out", "PRESURE=x"],
])
def test_wrong_usage(tmp_path, words):
    assert run("sf-run", *words, cwd=tmp_path, status=2).stderr.startswith("sf-run: ")
    assert not list(tmp_path.iterdir())


def test_profile_has_each_stages_wall_time(tmp_path):
    flood(tmp_path, "--keep", "--set", "time.end=1e6", env={"STREAMFRONT_PROFILE": "profile.txt"})
    rows = [line.split() for line in (tmp_path / "profile.txt").read_text().splitlines()]
    walls = {name: float(seconds) for name, phase, seconds in rows if phase == "wall"}
    assert all(walls[name] > 0 for name in ("sf-mesh", *STAGES))


def test_a_launcher_that_starts_lone_copies_is_refused(tmp_path):
    script(tmp_path / "launch", 'shift 2; "$@" & "$@"; status=$?; wait; exit $status')
    errors = flood(tmp_path, "-n", 2, "LAUNCHER=./launch", status=1).stderr
    assert "2 ranks were asked for" in errors and len(states(tmp_path / "out")) == 1


def test_the_launchers_own_error_is_shown(tmp_path):
    strict = {"OMPI_MCA_rmaps_base_oversubscribe": "0",
              "PRTE_MCA_rmaps_default_mapping_policy": "core"}
    assert "slots" in flood(tmp_path, "-n", 999, status=1, env=strict).stderr


def test_a_stage_that_fails_on_several_ranks_gives_one_message(tmp_path):
    wells = ["--set=well W.type=injector", "--set=well W.cell=2 2", "--set=well W.rate=1e-6",
             "--set=well W.radius=20"]
    errors = flood(tmp_path, "-q", "-n", 2, *wells, status=1).stderr
    assert "too wide" in errors and "MPI_ABORT" not in errors and "---" not in errors


def test_one_rank_runs_within_the_task_of_a_batch_job(tmp_path):
    task = {"SLURM_JOB_ID": "7", "SLURM_JOBID": "7", "SLURM_NODELIST": "localhost",
            "SLURM_STEP_ID": "0", "SLURM_STEPID": "0", "SLURM_STEP_NUM_TASKS": "1",
            "SLURM_PROCID": "0", "PMI_RANK": "0", "PMI_SIZE": "1"}
    flood(tmp_path, env=task)
    run("sf-pressure", "out/state-0001.nc", "-o", "pressure.nc", cwd=tmp_path, env=task)


def test_a_tool_keeps_to_the_users_file_of_mpi_settings(tmp_path):
    (tmp_path / ".openmpi").mkdir()
    (tmp_path / ".openmpi" / "mca-params.conf").write_text("pml = nonesuch\n")
    done = subprocess.run(["sf-pressure", mesh(tmp_path, CASE), "-o", tmp_path / "out.nc"],
                          text=True, env={**ENVIRONMENT, "HOME": str(tmp_path)},
                          capture_output=True)
    assert done.returncode != 0 and "nonesuch" in done.stderr
