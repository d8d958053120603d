"""A state of format version 1, which every later release must open. Never make it anew.

It has 4 x 3 x 2 cells and 960 m3 of pores, a full tensor, a table and gravity, and has taken one
step of 1e6 s from a saturation of 0.2. A producer takes 2e-4 m3/s; an injector gives half of that,
and a boundary the rest."""

import csv
import shutil

import pytest

from helpers import ROOT, STAGES, balance_error, chain, load, run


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
