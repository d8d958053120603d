"""The cheap ways to write, read and start stages give what the plain ways do."""

import numpy as np
import pytest
from cases import box, drive, edited, roughen
from helpers import load, mesh, run, save, stage
from runs import CASE, contents, flood, states

REPORTS = ["time.report=2.5e5", "time.end=3e6"]
SETTINGS = [f"--set={setting}" for setting in REPORTS]


def series(start, name, *before, ranks=1):
    folder = start.parent / name
    folder.mkdir()
    run(*before, "sf-step", "--series", 1, start, "-o", folder, ranks=ranks)
    return [load(state) for state in states(folder)]


def test_a_series_written_in_place_equals_one_through_the_library(tmp_path):
    start = mesh(tmp_path, CASE, *REPORTS)
    odd = load(start).assign(odd=(list("abcdef"), np.ones([1] * 6)))  # too many for a place
    packed = save(odd, tmp_path / "odd.nc", encoding={"porosity": {"zlib": True}})
    direct, plain = series(start, "direct"), series(packed, "plain")
    assert len(direct) == len(plain) == 12
    assert all(a.identical(b.drop_vars("odd")) for a, b in zip(direct, plain))


@pytest.mark.unsanitized
@pytest.mark.parametrize("ranks", [3, 5])
def test_states_that_are_written_together_are_those_of_one_rank(tmp_path, ranks):
    start = mesh(tmp_path, CASE, *REPORTS, "time.step=1.5e6", "time.tolerance=none")
    alone, together = series(start, "alone"), series(start, "together", ranks=ranks)
    assert len(together) == 12 and sum("within_step" in state for state in together) == 10
    assert all(("within_step" in state) != ("pressure_modes" in state) for state in together)
    for one, many in zip(alone, together):
        assert set(one.variables) == set(many.variables)
        for name in "porosity", "permeability_xx", "x_face", "viscosity", "time", "boundary_name":
            assert one[name].equals(many[name])
        np.testing.assert_allclose(many.saturation, one.saturation, atol=1e-3)


@pytest.mark.parametrize("tools", [["sf-step"], ["sf-tpfa"],
                                   ["sf-pressure", "sf-bdm", "sf-trace", "sf-fronttrack"]])
def test_a_step_from_a_state_within_one_is_whole(tmp_path, tools):
    series(mesh(tmp_path, CASE, *REPORTS, "time.step=1.5e6", "time.tolerance=none"), "out")
    path = tmp_path / "out" / "state-0002.nc"
    within = load(path)
    for tool in tools:
        run(tool, path, "-o", tmp_path / f"{tool}.nc")
        path = tmp_path / f"{tool}.nc"
    after = load(path)
    assert within.within_step and after.time > within.time and "within_step" not in after


def test_ranks_on_one_machine_write_what_those_on_several_do(tmp_path):
    start = mesh(tmp_path, CASE, *REPORTS, "grid.cells=8 3 2", "grid.size=80 60 10", "time.end=1e6")
    near = series(start, "near", ranks=2)
    apart = series(start, "apart", "env", "OMPI_COMM_WORLD_LOCAL_SIZE=1", ranks=2)
    assert len(near) == len(apart) == 4
    assert all(a.identical(b) for a, b in zip(near, apart))


def test_a_state_on_a_known_frame_has_the_bytes_and_the_row_of_a_new_one(tmp_path):
    flood(tmp_path, *SETTINGS)
    out = tmp_path / "out"
    unbroken = contents(out)
    assert unbroken["summary.csv"].decode() == run("sf-report", *states(out)).stdout
    states(out)[-1].unlink()
    flood(tmp_path, *SETTINGS)
    assert contents(out) == unbroken


@pytest.mark.parametrize("method", ["dg", "tpfa"])
def test_kept_levels_of_the_multigrid_give_the_bits_of_new_ones(tmp_path, method):
    case = box("20 12 6", "200 120 12", drive(), step=2e6, end=4e6)
    first = edited(tmp_path, case, lambda state: roughen(state, 1), "time.tolerance=none",
                   f"method.pressure={method}")
    _, kept = series(first, "kept")
    anew = load(stage("sf-step", tmp_path / "kept" / "state-0001.nc"))
    assert kept.pressure.equals(anew.pressure) and kept.saturation.equals(anew.saturation)


def test_a_bad_value_is_found_in_a_state_on_a_known_frame(tmp_path):
    flood(tmp_path, *SETTINGS)
    state = tmp_path / "out" / "state-0010.nc"
    good = load(state).saturation.values.tobytes()
    state.write_bytes(state.read_bytes().replace(good, np.float64(2).tobytes() + good[8:]))
    (tmp_path / "out" / "summary.csv").unlink()
    errors = flood(tmp_path, *SETTINGS, status=1).stderr
    assert "state-0010.nc: 'saturation' at z 1, y 1, x 1" in errors


def test_skipped_layers_are_counted_as_read_ones_are(tmp_path):
    values = np.random.default_rng(1).lognormal(0, 8, (9, 6, 8)).clip(1e-9, 1e9)
    lines = ["\t".join(f"{value:g}" for value in row) for row in values.reshape(-1, 6)]
    (tmp_path / "rock.dat").write_text("\n".join(lines) + "\n")
    case = CASE.replace("permeability = 100 mD",
                        "permeability_file = rock.dat\npermeability_unit = mD")
    grid = ["grid.cells=8 6 9", "grid.size=80 60 9"]
    whole = load(mesh(tmp_path, case, *grid)).permeability_xx.values
    one = load(mesh(tmp_path, case, *grid, "grid.layers=7")).permeability_xx.values
    assert np.array_equal(one[0], whole[6])
    lines[30] += " 1e-"
    (tmp_path / "rock.dat").write_text("\n".join(lines) + "\n")
    words = [f"--set={setting}" for setting in (*grid, "grid.layers=7")]
    done = run("sf-mesh", "state.ini", *words, "-o", "bad.nc", cwd=tmp_path, status=1)
    assert "rock.dat:31: '1e-' is not a number" in done.stderr
