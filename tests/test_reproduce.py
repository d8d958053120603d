"""The workflow of the paper's experiments, on grids far coarser than the paper's."""

import re

import pytest
from helpers import BIN, ROOT, run

pytestmark = pytest.mark.unsanitized


def reproduce(folder, *words):
    return run("make", "-C", ROOT, "-f", "workflows/reproduce.mk", f"BUILD={BIN.parent}",
               f"OUT={folder}", *words).stdout


def test_plan_has_every_2d_run_and_the_3d_case_only_by_name(tmp_path):
    planned = re.findall(r"Running ([\w/-]+)", reproduce(tmp_path, "-n", "reproduce"))
    assert len(planned) == len(set(planned)) == 9 + 5 + 4 + 9
    assert "spe10-layer16/tpfa-4" in planned and "spe10-3d/ours-1" not in planned
    assert "Running spe10-3d/ours-1" in reproduce(tmp_path, "-n", "reproduce-spe10-3d")


def test_one_case_gives_figures_and_a_table_and_goes_on(tmp_path):
    words = ["-j2", "reproduce-buckley-leverett", "buckley-leverett_GRIDS=100",
             "buckley-leverett_OPTIONS=--set 'grid.cells=100 1' --set time.end=2e6"]
    reproduce(tmp_path, *words)
    case = tmp_path / "buckley-leverett"
    assert (case / "methods.png").exists() and (case / "fronts.png").exists()
    table = (tmp_path / "table.md").read_text()
    (loss,) = [row.split(" | ") for row in table.splitlines() if "| water lost, % |" in row]
    assert loss[3] == "0.9" and loss[5] == "**0** ≠"

    (case / "ours-100" / "finished").unlink()
    (case / "ours-100" / "state-0002.nc").unlink()
    repeated = re.findall(r"Running (\S+)", reproduce(tmp_path, *words))
    assert repeated == ["buckley-leverett/ours-100"]
    assert (tmp_path / "table.md").read_text() == table
