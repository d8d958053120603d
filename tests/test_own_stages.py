"""What a user's stage gives is taken as it is, and what it leaves out is not made up."""

import sys

import pytest
from helpers import load, run
from runs import flood, script, states

OWN_FLUXES = """\
import subprocess, sys, xarray as xr
subprocess.check_call(f"sf-pressure {sys.argv[1]} | sf-bdm -o {sys.argv[3]}", shell=True)
state = xr.load_dataset(sys.argv[3])
%s
state.to_netcdf(sys.argv[3])
"""

# Gives the saturation and the time of our own stage, and nothing else.
BARE_TRANSPORT = """\
import subprocess, sys, xarray as xr
subprocess.check_call(["sf-fronttrack", *sys.argv[1:]])
state, end = xr.load_dataset(sys.argv[1]), xr.load_dataset(sys.argv[3])
state = state.assign(saturation=end.saturation, time=end.time)
state.drop_vars([name for name in state if name.startswith(("line_", "segment_", "flux_"))]
                ).to_netcdf(sys.argv[3])
"""

pytestmark = pytest.mark.unsanitized


def python(folder, text):
    (folder / "own.py").write_text(text)
    return f"{sys.executable} own.py"


def test_the_users_fluxes_are_taken(tmp_path):
    halved = python(tmp_path, OWN_FLUXES % "state['flux_x'] *= 0.5; state['flux_y'] *= 0.5")
    injected = []
    for words in [], [f"PRESSURE={halved}"]:
        flood(tmp_path, "--restart", "--set=time.end=1e6", "--set=time.tolerance=none", *words)
        injected.append(float(load(states(tmp_path / "out")[-1]).water_injected))
    assert injected[1] == pytest.approx(0.5 * injected[0])


def test_the_users_fluxes_must_balance(tmp_path):
    spoilt = python(tmp_path, OWN_FLUXES % "state.flux_x[0, 2, 3] *= 1.5")
    assert "do not balance" in flood(tmp_path, f"PRESSURE={spoilt}", status=1).stderr


@pytest.mark.parametrize("honest_steps", [0, 1])
def test_a_transport_without_a_ledger_is_told_and_its_balance_shows_it(tmp_path, honest_steps):
    bare = python(tmp_path, BARE_TRANSPORT)
    script(tmp_path / "track", f'echo >>calls; [ $(wc -l <calls) -gt {honest_steps} ] && '
           f'exec {bare} "$@"; exec sf-fronttrack "$@"')
    said = flood(tmp_path, "-q", "--set=time.tolerance=none", "--set=time.end=3e6",
                 "--set=initial.saturation=0.1", "FRONTTRACK=./track").stderr
    assert said.count("left out the ledger") == 1 and "water_produced" in said
    last = load(states(tmp_path / "out")[-1])
    supplied = 0.1 * 960 + float(last.water_injected)
    gained = 960 * float(last.saturation.mean()) + float(last.water_produced) - supplied
    assert gained > 10
    header, row = run("sf-report", states(tmp_path / "out")[-1]).stdout.splitlines()
    error = dict(zip(header.split(","), row.split(",")))["balance_error"]
    assert float(error) == pytest.approx(gained / supplied)
