"""Case files: wells anywhere, compressibility, capillary pressure and rock types."""

import numpy as np
import pytest
from helpers import SAMPLES, pore_volume
from mesh_helpers import CASE, DAY, build, refusal
from numpy.testing import assert_allclose
from runs import METHODS, saturations, simulate

WELL = "well P.type=producer", "well P.pressure=100 bar"
SQUEEZED = "fluid.oil_compressibility=1e-4 1/bar", "initial.pressure=200 bar"
HEAVY = "fluid.gravity=0 0 10", "fluid.water_density=1000", "fluid.oil_density=800"
TABLE = "fluid.table_file=kr.txt"


def completions(state, well=0):
    """The open lengths by cell, counted from 0."""
    own = state.completion_well.values == well
    return {tuple(cell): length.round(9).tolist() for cell, length in
            zip(state.completion_cell.values[own].tolist(), state.completion_length.values[own])}


def test_a_path_is_cut_at_the_faces(tmp_path):
    state = build(tmp_path, *WELL, "well P.path=25 30 -1, 25 30 1, 5 30 3.5, 8 30 3.5 m")
    assert completions(state) == {(2, 1, 0): [5, 0, 1.625], (1, 1, 0): [3, 0, 0.375],
                                  (1, 1, 1): [7, 0, 0.875], (0, 1, 1): [8, 0, 0.625]}
    assert (state.well_i, state.well_j, state.well_depth) == (2, 1, 1)
    assert "1 m of the path lie outside" in state.notes


@pytest.mark.parametrize("refine", [1, 2, 3])
def test_a_path_keeps_its_length_through_corners_and_under_refining(tmp_path, refine):
    state = build(tmp_path, *WELL, "well P.path=40 60 4, 20 20 0, 0 20 0", f"grid.refine={refine}")
    assert_allclose(state.completion_length.sum("completion"), [40, 40, 4])
    assert state.sizes["completion"] == 4 * refine and state.notes == ""


@pytest.mark.parametrize("refine", [1, 2, 3])
def test_the_three_ways_to_place_a_well_agree(tmp_path, refine):
    places = "cell=4 1", "perforations=4 1 2, 4 1 1", "path=35 10 0, 35 10 4"
    state = build(tmp_path, f"grid.refine={refine}", *(
        f"well {name}.{key}" for name, place in zip("ABC", places)
        for key in ("type=producer", "rate=1 m3/day", place)))
    assert completions(state, 0) == completions(state, 1) == completions(state, 2)
    assert np.ptp(state.well_depth.values) == 0


def test_perforations_follow_their_direction_and_the_kept_layers(tmp_path):
    state = build(tmp_path, *WELL, "well P.perforations=1 1 1, 2 3 2", "well P.direction=y",
                  "grid.layers=2", "grid.refine=3 2 1")
    assert completions(state) == {(4, 4, 0): [0, 10, 0], (4, 5, 0): [0, 10, 0]}


def test_a_producer_has_limits_by_phase(tmp_path):
    state = build(tmp_path, *WELL, "well P.cell=1 1", "well P.oil_rate=2 m3/day",
                  "well P.water_rate at 1 day=3 m3/day", "well P.oil_rate at 1 day=none")
    assert_allclose(state.control_limit[:, :2], [[1e30, 2 / DAY], [3 / DAY, 1e30]])
    assert state.control_mode.values.tolist() == [3, 3]


@pytest.mark.parametrize("value", ["1e-9", "1e-4/bar", "1e-4 1 / bar", "1e-3 MPa^-1",
                                   "6.894757e-6 1/psi"])
def test_compressibility_has_units(tmp_path, value):
    state = build(tmp_path, f"rock.compressibility={value}", "initial.pressure=200 bar",
                  "fluid.reference_pressure=100 bar")
    assert_allclose(state.capacity, 2 * [pore_volume(state) * 1.01005], rtol=1e-8)
    assert (state.pressure == 2e7).all() and state.notes == ""


def test_the_pressure_starts_hydrostatic_in_each_phase(tmp_path):
    state = build(tmp_path, *SQUEEZED, *HEAVY, "grid.refine=1 1 2", "initial.depth=2",
                  "region w.z=2 4", "region w.saturation=1")
    assert_allclose(state.pressure[:, 1, 1] - 2e7, [-12000, -4000, 5000, 15000], rtol=1e-4)


@METHODS
def test_a_level_contact_starts_at_rest(tmp_path, method):
    simulate(tmp_path, CASE, *SQUEEZED, *HEAVY, "grid.refine=1 1 2", "region w.z=2 4",
             "region w.saturation=1", "time.end=2 day", words=method)
    assert np.ptp(saturations(tmp_path / "out"), axis=0).max() < 1e-6


def test_the_laws_of_capillary_pressure(tmp_path):
    state = build(tmp_path, "fluid.residuals=0.2 0.3", "fluid.capillary_pressure=2 bar",
                  "fluid.capillary_exponent=3", "region b.x=0 10", "region b.lambda=2",
                  "region b.entry_pressure=5 kPa")
    corey, brooks = np.split(state.rock_table.values, 2)
    s = (corey[:, 0] - 0.2) / 0.5
    assert_allclose(corey[:, 1:].T, [s ** 2, (1 - s) ** 2, 2e5 * (1 - s) ** 3], atol=1e-9)
    assert_allclose(brooks[1:, 1::2].T, [s[1:] ** 4, 5e3 / s[1:] ** 0.5])
    assert_allclose(state.relperm_table, corey[:, :3])


@pytest.mark.parametrize("text, unit", [
    ("SWOF\n0 0 1 4\n.5 .5 .5 1*\n1 1 0 0 /", "bar"),
    ("Pc (kPa),Sw,krw,kro\n400,0,0,1\n200,.5,.5,.5\n0,1,1,0", "psi"),
    ("Sw krw kro Pc\n- - - bar\n0 0 1 4\n.5 .5 .5 2\n1 1 0 0", "")])
def test_a_table_has_a_capillary_pressure(tmp_path, text, unit):
    (tmp_path / "kr.txt").write_text(text)
    state = build(tmp_path, TABLE, f"fluid.capillary_unit={unit}")
    assert_allclose(state.rock_table[:, 3], [4e5, 2e5, 0])
    without = build(tmp_path, TABLE, "fluid.capillary_unit=none")
    assert "rock_table" not in without and state.notes == without.notes == ""


def test_regions_share_rock_types_and_start_at_their_connate_water(tmp_path):
    state = build(tmp_path, "fluid.residuals=0.1 0.1", "grid.refine=2 1 1",
                  "region wet.x=0 5", "region wet.saturation=0.9",
                  "region a.x=0 10", "region a.residuals=0.3 0.1",
                  "region b.x=20 40", "region b.residuals=0.3 0.1",
                  "region c.x=35 40", "region c.relperm=corey")
    assert state.sizes["rock"] == 2
    assert state.rock_type[1, 1].values.tolist() == [1, 1, 0, 0, 1, 1, 1, 0]
    assert state.saturation[1, 1].values.tolist() == [0.9, 0.3, 0.1, 0.1, 0.3, 0.3, 0.3, 0.1]


@pytest.mark.parametrize("text, message", [
    ("path = 1 2 3 4", ":19: path: needs x, y and z of two or more points"),
    ("path = 1 2 30, 5 5 30", ":19: path: has no length within the grid"),
    ("path = 1 2 3, 1 2 3", ":19: path: has no length within the grid"),
    ("cell = 1 1\npath = 1 2 3, 4 5 6", ":20: path: cannot be given beside 'cell'"),
    ("perforations = 1 1 1 2", ":19: perforations: needs i, j and k"),
    ("perforations = 1 1 3", ":19: perforations: (1, 1, 3) is outside the grid"),
    ("perforations = 1 2 1, 1 2 1", ":19: perforations: has the cell (1, 2, 1) twice"),
    ("perforations = 1 2 1\ndirection = up", ":20: "),
    ("", ":16: [well I] needs the key 'cell', 'perforations' or 'path'"),
    ("cell = 1 1\noil_rate = 1 m3/day", ":20: oil_rate: is for producers"),
    ("cell = 1 1\n[region a]\nresiduals = .5 .5", ":21: residuals: "),
    ("cell = 1 1\n[region a]\nrelperm = table", ":20: [region a] needs the key 'table_file'"),
    ("cell = 1 1\n[region a]\ntable_file = kr.txt", "kr.txt:3: the capillary pressure must not"),
    ("cell = 1 1\n[region a]\nlambda = 1\n[method]\ntransport = paper", ":23: transport: ")])
def test_faults_are_named_with_their_line(tmp_path, text, message):
    (tmp_path / "kr.txt").write_text("Sw krw kro Pc[bar]\n0 0 1 0\n1 1 0 1")
    case = f"{CASE}[well I]\ntype = injector\nrate = 1 m3/day\n{text}\n"
    assert message in refusal(tmp_path, case=case)


def test_idle_and_doubtful_keys_are_named(tmp_path):
    assert "needs the key 'pressure' in [initial]" in refusal(tmp_path, SQUEEZED[0])
    assert "nothing is compressible" in build(tmp_path, SQUEEZED[1]).notes
    assert "such as 1/bar" in build(tmp_path, *SQUEEZED, "rock.compressibility=4e-5").notes
    assert "not used with relperm = corey" in build(tmp_path, "fluid.entry_pressure=1 bar").notes
    (tmp_path / "kr.txt").write_text("Sw,krw,kro,Pc drainage\n0,0,1,1\n1,1,0,0")
    assert "kr.txt:1: warning: the column 'Pc drainage'" in build(tmp_path, TABLE).notes


@pytest.mark.unsanitized
def test_the_sample_holds_its_oil_rate_on_any_number_of_ranks(tmp_path):
    case = (SAMPLES / "depletion.ini").read_text()
    assert build(tmp_path, case=case).notes == ""
    settings = "time.end=60 day", "time.pressure_tolerance=0.003 bar"  # below what is compared
    one, three = (simulate(tmp_path, case, *settings, words=("-n", n)) for n in "13")
    assert one["oil_produced_m3"][-1] == pytest.approx(6000, rel=0.01)
    assert three["well_P_pressure_pa"][1:] == pytest.approx(one["well_P_pressure_pa"][1:], rel=1e-4)
