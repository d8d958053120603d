"""What the end-to-end tests share: running the tools and reading what they write."""

import os
import subprocess
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

ROOT = Path(__file__).resolve().parent.parent
BIN = (ROOT / os.environ.get("BUILD", "build") / "bin").resolve()
SAMPLES = ROOT / "samples"
DATA = Path(os.environ.get("TEST_DATA", ROOT.parent / "shared" / "data"))
SPE10 = Path(os.environ.get("SPE10") or DATA / "spe10")
STAGES = ("sf-pressure", "sf-bdm", "sf-trace", "sf-fronttrack")

ENVIRONMENT = dict(
    os.environ,
    PATH=f"{BIN}{os.pathsep}{os.environ['PATH']}",
    SPE10=str(SPE10),
    OMPI_ALLOW_RUN_AS_ROOT="1",
    OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1",
    OMPI_MCA_rmaps_base_oversubscribe="1",
    PRTE_MCA_rmaps_default_mapping_policy=":oversubscribe",
    OMPI_MCA_mpi_yield_when_idle="1",
    OMPI_MCA_hwloc_base_binding_policy="none",
    OMPI_MCA_odls_base_sigkill_timeout="0",
    OPENBLAS_NUM_THREADS="1",
)
for inherited in ("MAKEFLAGS", "MFLAGS", "MAKELEVEL"):
    ENVIRONMENT.pop(inherited, None)

# As sf-run does, spare mpirun its search for network cards.
ONE_MACHINE = "HWLOC_PLUGINS_PATH=", "HWLOC_COMPONENTS=-linuxio,-pci", "PMIX_MCA_gds=hash"


def needs(path):
    """Marks a test that is skipped when public data is absent."""
    return pytest.mark.skipif(not Path(path).exists(), reason=f"{path} is absent")


def quick_and_long(name, quick, long):
    """Runs a test with one value in make test, and with the other in make crosscheck."""
    return pytest.mark.parametrize(name, [
        pytest.param(quick, id="quick"),
        pytest.param(long, id="long", marks=[pytest.mark.long, pytest.mark.unsanitized])])


def run(*words, ranks=1, status=0, timeout=600, env=None, **options):
    """Runs a command, checks its exit status and returns the finished process."""
    launcher = ["env", *ONE_MACHINE, "mpirun", "-n", str(ranks)] if ranks > 1 else []
    if "input" not in options:
        options.setdefault("stdin", subprocess.DEVNULL)
    options.setdefault("text", True)
    done = subprocess.run(
        launcher + [str(word) for word in words],
        env={**ENVIRONMENT, **(env or {})},
        capture_output=True,
        timeout=timeout,
        **options,
    )
    assert done.returncode == status, f"{words} gave {done.returncode}:\n{done.stderr}"
    return done


def mesh(folder, case, *settings, name="state"):
    """The state at time 0 of a case, given as a path or as the text of a case file."""
    if isinstance(case, str):
        (folder / f"{name}.ini").write_text(case)
        case = folder / f"{name}.ini"
    output = folder / f"{name}.nc"
    run("sf-mesh", case, *[w for s in settings for w in ("--set", s)], "-o", output)
    return output


def stage(tool, source, *options, ranks=1):
    """Runs one stage, and returns its output, a new file beside the input."""
    count = len(list(source.parent.glob(f"{tool}-*.nc")))
    output = source.parent / f"{tool}-{count}.nc"
    run(tool, source, *options, "-o", output, ranks=ranks)
    return output


def chain(source, *tools, ranks=1):
    for tool in tools:
        source = stage(tool, source, ranks=ranks)
    return source


def refuses(tool, source, *options, ranks=1):
    """Checks that a stage fails with one message and leaves no file; returns the message."""
    output = source.parent / "refused.nc"
    errors = run(tool, source, *options, "-o", output, ranks=ranks, status=1).stderr
    assert not list(source.parent.glob("*refused*"))
    assert sum(line.startswith(f"{tool}: ") for line in errors.splitlines()) == 1, errors
    return errors


def load(path):
    return xr.load_dataset(path)


def save(dataset, path, **options):
    dataset.to_netcdf(path, **options)
    return path


def pore_volume(state):
    dz, dy, dx = (np.diff(state[f"{axis}_face"].values) for axis in "zyx")
    return state.porosity.values * dz[:, None, None] * dy[None, :, None] * dx


def water(state):
    return float((pore_volume(state) * state.saturation.values).sum())


def balance_error(first, last):
    """Water gained or lost between two states, relative to the water involved."""
    injected = float(last.water_injected - first.water_injected)
    produced = float(last.water_produced - first.water_produced)
    scale = max(water(first) + injected, 1e-300)
    return abs(water(last) - water(first) - injected + produced) / scale
