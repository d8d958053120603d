"""The tutorial's commands, as they stand in it."""

import re

import pytest
from helpers import ROOT, SAMPLES, balance_error, load, run

pytestmark = pytest.mark.unsanitized


def test_tutorial(tmp_path):
    text = (ROOT / "docs" / "tutorial.md").read_text()
    commands = "".join(re.findall(r"^```sh\n(.*?)^```$", text, re.MULTILINE | re.DOTALL))
    run("bash", "-eo", "pipefail", "-c", commands, cwd=tmp_path, env={"SAMPLES": str(SAMPLES)})
    for picture in re.findall(r"-o (\S+\.png)", commands):
        assert (tmp_path / picture).read_bytes().startswith(b"\x89PNG")
    start = load(tmp_path / "start.nc")
    base, treated = (load(tmp_path / name / "state-0015.nc") for name in ("base", "treated"))
    assert balance_error(start, base) < 1e-10 and balance_error(start, treated) < 1e-10
    assert treated.permeability_xx.sum() < base.permeability_xx.sum()
    assert abs(treated.saturation - base.saturation).max() > 0.01
