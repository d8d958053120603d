"""sf-mesh: case files, grids, regions, boundaries and wells."""

import numpy as np
import pytest
from helpers import SAMPLES, SPE10, load, needs, pore_volume, run
from mesh_helpers import CASE, DAY, FT, MD, build, refusal, same
from numpy.testing import assert_allclose

WELL = "[well I1]\ntype = injector\ncell = 2 2\nrate = 100 m3/day\n"
INLET = "[boundary in]\nside = xmin\npressure = 2e7\n"


def test_the_state_is_in_si_units_and_starts_at_residual_water(tmp_path):
    state = build(tmp_path, "grid.spacing=20 10 2 ft", "fluid.residuals=0.1 0.3", case=CASE + INLET)
    assert_allclose(state.x_face, np.arange(5) * 20 * FT)
    assert_allclose(state.permeability_zz, 100 * MD)
    assert_allclose(state.viscosity, [1e-3, 5e-3])
    assert (state.saturation == 0.1).all() and state.boundary_saturation == 0.7
    assert (state.time, state.time_step, state.end_time) == (0, DAY, 10 * DAY)
    assert "permeability_xy" not in state and "source" not in state
    assert state.penalty == 1 and state.notes == ""


def test_a_stretched_grid_keeps_its_layers_and_is_then_refined(tmp_path):
    settings = "grid.cells=4 3 3", "grid.dx=3*10 25", "grid.dz=1 2 4", "grid.layers=2-3"
    state = build(tmp_path, *settings, "grid.refine=2 1 2")
    assert list(state.x_face) == [0, 5, 10, 15, 20, 25, 30, 42.5, 55]
    assert list(state.z_face) == [0, 1, 2, 4, 6]


def test_one_refinement_leaves_an_omitted_axis_a_metre_thick(tmp_path):
    state = build(tmp_path, "grid.cells=4 3", "grid.size=8 6", "grid.refine=2")
    assert state.porosity.shape == (1, 6, 8)
    assert state.x_face[-1] == 8 and list(state.z_face) == [0, 1]


def test_later_regions_win_and_ranges_include_their_ends(tmp_path):
    regions = "[region a]\nx = 5 25\nporosity = 0.1\n[region b]\nx = 25 40\nporosity = 30%\n"
    assert_allclose(build(tmp_path, case=CASE + regions).porosity[0, 0], [0.1, 0.1, 0.3, 0.3])


def test_a_source_is_shared_by_volume_among_active_cells(tmp_path):
    regions = "[region in]\nx = 0 6\nsource = 1e-3\n[region dead]\nx = 0 1\nporosity = 0\n"
    state = build(tmp_path, "grid.dx=1 2 3 4", case=CASE + regions)
    assert_allclose(state.source.sum(("y", "z")), [0, 0.4e-3, 0.6e-3, 0])
    assert "0 are inactive, 6 have zero porosity and 0 have zero permeability" in state.notes


def test_the_anisotropic_sample_has_its_bands_and_corner_cells_on_any_grid(tmp_path):
    case = (SAMPLES / "anisotropic.ini").read_text()
    state = build(tmp_path, "grid.cells=7 7", "grid.refine=3", "method.penalty=", case=case)
    along = (state.y + state.x).values
    expected = np.select([along < 50, along < 100 - 1e-9, along < 150], [505, 1000, 10], 505)
    assert_allclose(state.permeability_xx[0], expected * 1e-13)
    assert_allclose(state.source.values.flat[[0, -1]], [0.1, -0.1])
    assert np.count_nonzero(state.source) == 2 and state.penalty == 10


def test_a_refined_well_pattern_stays_symmetric(tmp_path):
    wells = WELL.replace("2 2", "1 1") + WELL.replace("I1", "I2").replace("2 2", "4 3")
    state = build(tmp_path, "grid.refine=2 4 2", "well.I2.layers=2", case=CASE + wells)
    assert list(state.well_i) == [1, 6] and list(state.well_j) == [2, 9]
    assert state.well_open.values.tolist() == [[1, 1, 1, 1], [0, 0, 1, 1]]
    assert list(state.well_depth) == [0.5, 2.5] and list(state.well_radius) == [0.1, 0.1]


def test_timed_keys_change_one_setting_and_keep_the_others(tmp_path):
    changes = """status at 4 day = open
    pressure at 2 day = 300 bar
    status at 3 day = shut
    rate at 5 day = none
    """
    state = build(tmp_path, "well I1.rate at 1.5 day=50 m3/day", case=CASE + WELL + changes)
    assert list(state.control_time / DAY) == [0, 1.5, 2, 3, 4, 5]
    assert list(state.control_mode) == [1, 1, 3, 0, 3, 2]
    assert_allclose(state.control_rate[:3] * DAY, [100, 50, 50])
    assert state.control_pressure[-1] == 3e7


def test_set_adds_a_section_and_replaces_an_alternative_key(tmp_path):
    settings = "boundary.out.side=xmax ymax", "boundary.out.pressure=0", "boundary in.outflow=-1e-6"
    state = build(tmp_path, *settings, case=CASE + INLET)
    assert list(state.boundary_name) == ["in", "out"]
    assert list(state.boundary_sides) == [1, 10] and list(state.boundary_fixes_pressure) == [0, 1]


def test_set_finds_a_name_with_an_equals_sign(tmp_path):
    state = build(tmp_path, "well I=1.rate at 1.5 day=50 m3/day",
                  case=CASE + WELL.replace("I1", "I=1"))
    assert list(state.well_name) == ["I=1"]
    assert_allclose(state.control_rate * DAY, [100, 50])


def test_a_case_may_come_from_standard_input(tmp_path):
    run("sf-mesh", "-o", tmp_path / "piped.nc", input=CASE)
    assert same(load(tmp_path / "piped.nc"), build(tmp_path))


def test_names_keep_their_punctuation(tmp_path):
    name = """=A#1, "x" $(y) <é>.[2]"""
    case = CASE + WELL.replace("I1]", name + "] ; comment")
    assert list(build(tmp_path, case=case).well_name) == [name]


@pytest.mark.parametrize("case, cause", [
    ((CASE + WELL.replace("I1", "Sør")).encode("cp1252"), "cannot read 'well S\ufffdr'"),
    (CASE.replace("cP", "mPa·s").encode("cp1252"), "case.ini:10: cannot read '1 mPa\ufffds'"),
    (CASE.encode("utf-16-be"), "case.ini: is not a text file"),
], ids=["name", "unit", "no byte-order mark"])
def test_a_case_in_another_encoding_is_refused_with_advice(tmp_path, case, cause):
    message = refusal(tmp_path, case=case)
    assert cause in message and "save it as UTF-8" in message


def test_every_way_of_typing_a_case_gives_the_same_state(tmp_path):
    text = "; café\n" + CASE
    forms = [
        text.encode("utf-8-sig"),
        text.replace("\n", "\r\n").encode("utf-16"),
        ("\ufeff" + text).encode("utf-16-be"),
        text.replace("\n", "\r").encode("latin-1"),
        text.upper().replace(" ", "\t"),
        text.lower().replace("\n", "   # " + "x" * 70000 + "\n  "),
        text.replace("0.25", "2.5D-1;note").replace("4 3 2", "4, 3, 2").replace(" 20", "\n 20"),
        text.replace(" = ", ":").replace(" mD", "mD").replace(" cP", "\xa0mPa·s").rstrip(),
    ]
    expected = build(tmp_path)
    for form in forms:
        assert same(build(tmp_path, case=form), expected), form[:200]


@pytest.mark.parametrize(
    "old, new, message",
    [
        ("[rock]", "[rocks]", "case.ini:5: unknown section 'rocks'; did you mean 'rock'?"),
        ("porosity", "porsity", "ini:7: unknown [rock] key 'porsity'; did you mean 'porosity'?"),
        ("porosity", "step", "it belongs in [time]"),
        ("0.25", "0,25", "ini:7: porosity: '0,25' has a decimal comma"),
        ("100 mD", "1,000,000 mD", "thousands separator"),
        ("0.25", "25", "ini:7: porosity: is 25, outside the range 0 to 1"),
        ("0.25", "nan", "'nan' is not a number"),
        ("0.25", "0.25\nporosity = 0.3", "ini:8: 'porosity' is given twice"),
        ("100 mD", "100 psi", "'psi' is not a unit of permeability"),
        ("100 mD", "1 1 1 2 0 0 mD", "ini:6: permeability: the tensor"),
        ("4 3 2", "4.5 3 2", "4.5 is not a whole number"),
        ("4 3 2", "100000 100000 2", "past the limit of 2000000000"),
        ("4 3 2", "4 3 2\nrefine = 1000", "ini:3: refine: 24000000000 cells are past the limit"),
        ("4 3 2", "4 3 2\nsize = 1 1 1", "cannot be given beside"),
        ("4 3 2", "4 3 2\nlayers = 3", "3 is outside the grid's 1 to 2"),
        ("spacing = 10 20 2", "dx = 99999999999*1", "takes at most 10000000 numbers"),
        ("10 20 2", "10 20", "gives no length along z"),
        ("5 cP", "5 cP\ngravity = 0 0 9.81", "needs the key 'water_density'"),
        ("5 cP", "5 cP\nresiduals = 0.5 0.5", "ini:12: residuals: the residual"),
        ("step = 1 day", "", "[time] needs the key 'step'"),
        ("0.25", "0", "no cell is active"),
    ],
)
def test_a_faulty_case_is_refused_with_its_line_and_cause(tmp_path, old, new, message):
    assert message in refusal(tmp_path, case=CASE.replace(old, new))


@pytest.mark.parametrize(
    "settings, message",
    [
        (["grid.layers=1", "boundary.in.side=zmin"], "across an axis of one cell are closed"),
        (["boundary.in.y=11 12"], "y: [boundary in] selects no face"),
        (["well.I1.cell=5 1"], "(5, 1) is outside the grid"),
        (["well.I1.rate="], "[well I1] needs a 'rate' or a 'pressure'"),
        (["grid.layers=2", "well.I1.layers=1"], "number them on the whole grid"),
        (["region.a.x=1 2", "region.a.source=1e-3"], "holds the centre of no active"),
        (["rock.porosity_file=absent.dat"], "cannot find"),
    ],
)
def test_a_faulty_setting_is_refused(tmp_path, settings, message):
    assert message in refusal(tmp_path, *settings, case=CASE + WELL + INLET)


def test_likely_slips_of_units_get_warnings(tmp_path):
    slips = "rock.permeability=100", "fluid.oil_viscosity=5", "well.I1.pressure=4000"
    notes = build(tmp_path, *slips, "well.I1.rate=500", case=CASE + WELL).notes
    for key in ("permeability", "oil_viscosity", "pressure", "rate"):
        assert f"warning: {key} is" in notes


def test_the_samples_without_data_files_give_no_warning(tmp_path):
    for name in ("buckley-leverett", "five-spot", "anisotropic", "small-flood", "lock-exchange"):
        state = build(tmp_path, case=(SAMPLES / f"{name}.ini").read_text())
        assert "warning" not in state.notes and pore_volume(state).sum() > 0


@needs(SPE10)
def test_the_layer_16_sample_lifts_small_porosities(tmp_path):
    state = build(tmp_path, case=(SAMPLES / "spe10-layer16.ini").read_text())
    assert state.porosity.shape == (1, 220, 60) and state.porosity.min() == 1e-3
    assert_allclose(state.z_face, [0, 2 * FT])
    assert (state.permeability_xx == state.permeability_yy).all() and state.notes == ""


@pytest.mark.parametrize(
    "setting, hint",
    [
        ("region.a.source=2 Mm3/day", "M may be a thousand or a million"),
        ("region.a.source=2 MSTB/day", "M may be a thousand or a million"),
        ("region.a.source=2 ML/DAY", "millilitres or megalitres"),
        ("region.a.source=2 gpm", "1 gpm is 5.451 m3/day in US gallons"),
        ("rock.permeability=2 m/day", "a hydraulic conductivity of 1 m/day"),
    ],
)
def test_a_unit_that_is_ambiguous_or_of_another_field_gets_a_hint(tmp_path, setting, hint):
    assert hint in refusal(tmp_path, setting)
