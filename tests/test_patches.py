"""A boundary with a given outflow passes that times its own area, on any grid."""

import re

import pytest
from helpers import SAMPLES, STAGES, chain, load, mesh, run, stage
from runs import CASE

FIVE_SPOT = SAMPLES / "five-spot.ini"
RATE = 1.5e-3 / 1460 * 10  # m3/s, through two strips of 5 m


@pytest.mark.parametrize("cells", ["25 25", "30 30", "50 8"])
@pytest.mark.parametrize("tools", [STAGES, ("sf-tpfa",)], ids=["lines", "tpfa"])
def test_the_five_spot_has_its_rate_on_any_grid(tmp_path, cells, tools):
    last = load(chain(mesh(tmp_path, FIVE_SPOT, f"grid.cells={cells}"), *tools))
    assert float(last.water_injected / last.time) * 8e7 == pytest.approx(821.918, rel=1e-6)


def test_the_deck_has_that_rate(tmp_path):
    solved = stage("sf-pressure", mesh(tmp_path, FIVE_SPOT, "grid.cells=30 30"))
    rates = re.findall(r"OPEN LRAT \S+ (\S+)", run("sf-deck", solved).stdout)
    assert sum(map(float, rates)) == pytest.approx(RATE * 86400)


@pytest.mark.parametrize("patches, area", [
    ("[boundary a]\nside = xmin\ny = 3 26\nz = 0.2 1.6\noutflow = -1e-6\n", 23 * 1.4),
    ("[boundary a]\nside = xmin\ny = 15 15\noutflow = -1e-6\n", 10 * 2),
    ("[boundary a]\nside = xmin\noutflow = -1e-6\n"
     "[boundary b]\nside = xmin\ny = 12 27\nz = 0 0.7\noutflow = 0\n"
     "[boundary c]\nside = xmin\ny = 22 38\noutflow = 0\n", 120 - 10 * 0.7 - 16 * 2),
], ids=["across faces", "a point is its face", "less the later ones"])
def test_a_patch_has_its_own_area(tmp_path, patches, area):
    case = re.sub(r"\[boundary inlet\][^[]*", patches, CASE)
    first = mesh(tmp_path, case, "grid.cells=8 6 2", "grid.size=80 60 2")
    found = load(chain(first, "sf-pressure", "sf-bdm"))
    assert float(found.flux_x[..., 0].sum()) == pytest.approx(1e-6 * area, rel=1e-12)
