"""sf-import: the cells of a deck, and what joins them."""

import numpy as np
import pytest
from decks import (GRAVITY, MILLIDARCY, TRANSMISSIBILITY, add_flood, box_deck, faulted_deck, flow,
                   imported, needs_flow, public_deck, records, state_of)
from helpers import SAMPLES, load, refuses, run
from results import GridFiles, grid_differences

# Between two cells of box_deck(), along x, y and z: k A / h.
ACROSS = np.array([100 * 20 * 5 / 10, 50 * 10 * 5 / 20, 10 * 10 * 20 / 5]) * MILLIDARCY


def faces(state, axis):
    """The inner faces, as shares of a plain one."""
    values = state[f"transmissibility_{'xyz'[axis]}"].values
    return np.take(values, range(1, values.shape[2 - axis] - 1), 2 - axis) / ACROSS[axis]


def links(state, unit):
    if "connection_cell" not in state:
        return {}
    return dict(zip(map(tuple, state.connection_cell.values.tolist()),
                    state.connection_transmissibility.values / unit))


def column(*heights):
    """One column of blocks, of which those thinner than a metre are inactive."""
    heights = np.array(heights, float)
    return box_deck((1, 1, heights.size)).add("GRID", DZ=heights, ACTNUM=(heights >= 1) * 1)


@pytest.mark.parametrize("throw", [None, 0])
def test_boxes_give_a_plain_state(tmp_path, throw):
    state = state_of(tmp_path, box_deck(throw=throw).add("GRID", NTG="24*0.5 /"))
    assert not {"pore_volume", "depth", "pillar", "transmissibility_x", "connection_cell",
                "rock_table", "zone_law", "capacity"} & set(state)
    assert state.x_face.values == pytest.approx([0, 10, 20, 30, 40])
    assert state.z_face.values == pytest.approx([2000, 2005, 2010])
    assert state.porosity.values == pytest.approx(0.125)
    for name, expected in (("xx", 50), ("yy", 25), ("zz", 10)):
        assert state[f"permeability_{name}"].values / MILLIDARCY == pytest.approx(expected)


def test_mirrored_boxes_keep_their_sizes_and_their_place(tmp_path):
    deck = box_deck(throw=0)
    deck["GRID"]["COORD"][..., 1::3] *= -1
    state = state_of(tmp_path, deck)
    assert state.y_face.values == pytest.approx([0, 20, 40, 60])
    assert state.pillar.values[:, 0, 0, 1] == pytest.approx([0, -20, -40, -60])
    assert "transmissibility_x" not in state


@pytest.mark.parametrize("throw, same, shifted", [
    (2, 0.6, {(1, 2): 0, (2, 5): 0.4, (6, 9): 0.4}),
    (-7, 0, {(1, 6): 0.6, (1, 10): 0.4, (5, 10): 0.6}),
    (15, 0, {})])
def test_a_fault_shares_out_each_side_by_its_overlaps(tmp_path, throw, same, shifted):
    state = state_of(tmp_path, box_deck((4, 1, 3), throw=throw))
    assert faces(state, 0)[:, 0] == pytest.approx(np.tile([1, same, 1], (3, 1)))
    assert links(state, ACROSS[0]) == pytest.approx({k: v for k, v in shifted.items() if v})
    assert state.depth.values[0, 0] == pytest.approx(2002.5 + throw * np.array([0, 0, 1, 1]))
    assert state.pore_volume.values == pytest.approx(250)
    if shifted:
        assert (state.connection_side == (0 if throw > 0 else 1)).all()


def test_a_scissor_fault_overlaps_in_triangles(tmp_path):
    deck = box_deck((2, 1, 2), throw=0)
    deck["GRID"]["ZCORN"][:, :, :, :, 1] += np.array([2, -2])[:, None]
    state = state_of(tmp_path, deck)
    assert faces(state, 0) == pytest.approx(0.8)
    assert links(state, ACROSS[0]) == pytest.approx({(0, 3): 0.1, (1, 2): 0.1})


def test_multipliers_of_sides_faults_and_regions_combine(tmp_path):
    deck = box_deck((5, 1, 1)).add("RUNSPEC", GRIDOPTS="YES 2 /", FAULTDIM="1 /")
    deck.add("GRID", **{"MULTX": "2 3 1 1 1 /", "MULTX-": "1 1 5 1 1 /"},
             FAULTS=records("F 3 3 1 1 1 1 X"), MULTFLT=records("F 0.1"),
             MULTNUM="4*1 2 /", MULTREGT=records("1 2 0.25 XYZ ALL M"))
    state = state_of(tmp_path, deck)
    assert faces(state, 0).ravel() == pytest.approx([2, 15, 0.1, 0.25])
    assert (state.fault_cell.item(), state.fault_side.item()) == (2, 1)


def test_edits_replace_and_scale_volumes_and_faces(tmp_path):
    deck = box_deck((4, 1, 1)).add("GRID", MULTPV="2 1 1 1 /")
    deck.add("EDIT", EQUALS=records("TRANX 7 1 1 1 1 1 1", "PORV 90 2 2 1 1 1 1"),
             MULTIPLY=records("TRANX 3 2 2 1 1 1 1"))
    state = state_of(tmp_path, deck)
    assert state.pore_volume.values.ravel() == pytest.approx([500, 90, 250, 250])
    assert faces(state, 0).ravel() == pytest.approx([7 * TRANSMISSIBILITY / ACROSS[0], 3, 1])


def test_given_connections_add_to_those_of_the_fault(tmp_path):
    deck = box_deck((4, 1, 2), throw=2).add("GRID", NNC=records("4 1 2 1 1 1 5", "1 1 1 2 1 1 3"))
    state = state_of(tmp_path, deck.add("EDIT", EDITNNC=records("3 1 1 2 1 2 10", "1 1 1 4 1 2 7")))
    unit = TRANSMISSIBILITY / ACROSS[0]
    assert links(state, ACROSS[0]) == pytest.approx({(0, 7): 35 * unit, (2, 5): 4})
    assert faces(state, 0)[0, 0, 0] == pytest.approx(1 + 3 * unit)
    assert state.connection_side.values.tolist() == [-1, 0]


@pytest.mark.parametrize("pinch, joined", [(None, False), ("0.1 /", False), ("0.5 /", True),
                                           ("0.5 GAP 0.3 /", False)])
def test_pinch_joins_cells_across_thin_ones(tmp_path, pinch, joined):
    state = state_of(tmp_path, column(5, 0.2, 0.2, 5).add("GRID", PINCH=pinch))
    assert links(state, ACROSS[2]) == pytest.approx({(0, 3): 1} if joined else {})


@pytest.mark.parametrize("which, factor", [("TOP", 0.5), ("ALL", 0.1)])
def test_pinch_chooses_its_multiplier(tmp_path, which, factor):
    deck = column(5, 0.2, 5).add("GRID", MULTZ="0.5 0.1 1 /", PINCH=f"0.5 GAP 1* TOPBOT {which} /")
    assert links(state_of(tmp_path, deck), ACROSS[2]) == pytest.approx({(0, 2): factor})


@pytest.mark.parametrize("gap, joined", [("GAP", True), ("NOGAP", False)])
def test_minpv_removes_cells_that_pinch_may_bridge(tmp_path, gap, joined):
    state = state_of(tmp_path, column(5, 1, 5).add("GRID", MINPV="60 /", PINCH=f"0.1 {gap} /"))
    assert state.porosity.values.ravel().tolist() == [0.25, 0, 0.25]
    assert links(state, ACROSS[2]) == pytest.approx({(0, 2): 1} if joined else {})


def test_a_cell_without_pores_is_not_one_that_minpv_removes(tmp_path):
    deck = column(5, 1, 5).add("GRID", PORO="0.2 0 0.2 /", MINPV="60 /", PINCH="0.1 /")
    assert not links(state_of(tmp_path, deck), 1)


@pytest.mark.parametrize("height, joined", [(0.0005, True), (0.002, False)])
def test_the_default_of_pinch_is_in_the_decks_units(tmp_path, height, joined):
    deck = column(5, height, 5).add("RUNSPEC", METRIC=None, FIELD="").add("GRID", PINCH="/")
    assert bool(links(state_of(tmp_path, deck), 1)) == joined


def test_tranz_leaves_a_pinch_out_which_is_exported_as_an_nnc(tmp_path):
    deck = column(5, 0, 5).add("GRID", PINCH="/").add("EDIT", EQUALS=records("TRANZ 0"))
    run("sf-export", imported(tmp_path, deck), "-o", tmp_path / "OUT")
    files = GridFiles(tmp_path / "OUT")
    assert not files.faces().any()
    assert files.links() == pytest.approx({(0, 2): ACROSS[2] / TRANSMISSIBILITY})


def test_pinch_may_pass_through_the_thin_cells(tmp_path):
    deck = column(5, 0.2, 5).add("GRID", PERMZ="10 0.1 10 /", PINCH="0.5 GAP 1* ALL /")
    assert links(state_of(tmp_path, deck), ACROSS[2]) == pytest.approx({(0, 2): 0.5 / (0.5 + 2)})


@pytest.mark.parametrize("pinch, joined", [(None, 0), ("0.1 GAP 10 /", 1), ("0.1 /", 1),
                                           ("0.1 GAP 0.4 /", 0)])
def test_pinch_bounds_an_empty_gap_between_layers(tmp_path, pinch, joined):
    deck = box_deck((1, 1, 2), throw=0).add("GRID", PINCH=pinch)
    deck["GRID"]["ZCORN"][1] += 0.5
    assert faces(state_of(tmp_path, deck), 2).item() == pytest.approx(joined)


def test_dipping_blocks_stay_joined_to_their_neighbours(tmp_path):
    deck = box_deck((3, 1, 2)).add("GRID", TOPS="2000 2007 2009 /")
    state = state_of(tmp_path, deck)
    assert faces(state, 0)[:, 0] == pytest.approx(np.tile([100 / 149, 100 / 104], (2, 1)))
    assert faces(state, 2) == pytest.approx(1) and not links(state, 1)
    assert links(state_of(tmp_path, deck.add("GRID", NEWTRAN="")), 1)


@pytest.mark.parametrize("oldtran", [None, ""])
def test_blocks_share_their_mean_side_and_have_ntg_in_series(tmp_path, oldtran):
    deck = box_deck((2, 1, 1)).add("GRID", DX="10 30 /", DZ="4 8 /", NTG="0.2 1 /",
                                   PERMX="100 50 /", OLDTRAN=oldtran)
    area, dip = (30 * 20 * 4 + 10 * 20 * 8) / 40, 20 ** 2 / (20 ** 2 + 2 ** 2)
    assert state_of(tmp_path, deck).transmissibility_x.values.max() / MILLIDARCY == pytest.approx(
        area * dip / (5 / 20 + 15 / 50))


@pytest.mark.parametrize("throw, grid", [(0, {}), (None, {}), (None, {"OLDTRAN": ""}),
                                         (None, {"TOPS": "2000 2000.001 /"})])
def test_ntg_acts_alike_in_every_form_of_a_level_layer(tmp_path, throw, grid):
    deck = box_deck((2, 1, 1), throw=throw).add("GRID", NTG="1 0.1 /", MULTX="2*11 /", **grid)
    assert faces(state_of(tmp_path, deck), 0).item() == pytest.approx(2)


@pytest.mark.parametrize("tops, depths, joined", [
    ("2000 2030 2035 /", [2002.5, 2032.5, 2037.5], [0, 1]),
    ("2000 2005.01 2009.99 /", [2002.5, 2007.5, 2012.5], [1, 1])])
def test_lower_tops_leave_gaps_but_not_by_their_rounding(tmp_path, tops, depths, joined):
    state = state_of(tmp_path, box_deck((1, 1, 3)).add("GRID", TOPS=tops, MULTZ="3*2 /"))
    assert state.get("depth", state.z).values.ravel() == pytest.approx(depths)
    assert faces(state, 2).ravel() / 2 == pytest.approx(joined)


@pytest.mark.unsanitized
def test_spe9_has_the_same_faces_as_blocks_and_as_corners(tmp_path):
    blocks, corners = (state_of(tmp_path, public_deck(tmp_path, "spe9", name), "--without-gas")
                       for name in ("SPE9", "SPE9_CP"))
    assert not links(blocks, 1) and not links(corners, 1)
    for name in (f"transmissibility_{axis}" for axis in "xyz"):
        given, right = blocks[name].values, corners[name].values
        assert ((given > 0) == (right > 0)).all()
        assert abs(given - right).sum() < 0.05 * right.sum()


def row(**grid):
    """Six cells along x, in two sets of regions."""
    deck = box_deck((6, 1, 1)).add("RUNSPEC", GRIDOPTS="YES 4 /", FAULTDIM="2 /")
    return deck.add("GRID", FLUXNUM="1 1 2 2 3 3 /", MULTNUM="2 2 3 3 3 3 /", **grid)


@pytest.mark.parametrize("given, factors", [
    (["1 2 0.5 XYZ ALL F", "2 3 0.1 XYZ ALL M"], [1, 0.05, 1, 1, 1]),
    (["2 2 0.1 X ALL F", "2 1 0.5"], [1, 0.05, 0.1, 0.1, 1]),
    (["2* 0.5 2* F", "3 2 0.1"], [1, 0.5, 1, 0.1, 1]),
    (["3 -1 0.5 X NONNC F", "1 2 0.1 YZ"], [1, 1, 1, 0.5, 1]),
    (["2 3 0.1 X", "2 3 0.5 Z", "2 3 0.7 X NNC"], [1, 0.1, 1, 1, 1]),
    (["2 3 0.1", "3 2 0.5 X", "2 3 0.2 X ALL F"], [1, 0.5, 1, 0.2, 1]),
    (["2 3 0.5", "1 2 0.1 X NNC F"], [1, 0.5, 1, 1, 1])])
def test_multregt_acts_between_and_within_regions(tmp_path, given, factors):
    state = state_of(tmp_path, row(MULTREGT=records(*given)))
    assert faces(state, 0).ravel() == pytest.approx(factors)


@pytest.mark.parametrize("options", [None, "YES 4 /"])
@pytest.mark.parametrize("absent, factors", [("FLUXNUM", [1, 0.1, 1, 1, 1]),
                                             ("MULTNUM", [1, 1, 1, 0.1, 1])])
def test_the_default_regions_are_those_that_are_given(tmp_path, options, absent, factors):
    deck = row(MULTREGT=records("2 3 0.1")).add("RUNSPEC", GRIDOPTS=options)
    if not options:
        assert "MULTREGT: write M or F in item 6" in refuses("sf-import", deck.write(tmp_path))
    state = state_of(tmp_path, deck.add("GRID", **{absent: None}))
    assert faces(state, 0).ravel() == pytest.approx(factors)


def test_editnnc_multiplies_by_one_unless_told(tmp_path):
    deck = row(NNC=records("1 1 1 3 1 1 5")).add("EDIT", EDITNNC=records("1 1 1 3 1 1"))
    assert links(state_of(tmp_path, deck), TRANSMISSIBILITY) == pytest.approx({(0, 2): 5})


def test_multregt_of_edit_multiplies_that_of_grid(tmp_path):
    deck = row(MULTREGT=records("2 3 0.1")).add("EDIT", MULTREGT=records("2 3 0.5"))
    assert faces(state_of(tmp_path, deck), 0).ravel() == pytest.approx([1, 0.05, 1, 1, 1])


def test_a_face_counts_once_in_each_fault(tmp_path):
    deck = row(FAULTS=records(*(f"{name} 2 2 1 1 1 1 X" for name in "FGF")),
               MULTFLT=records("F 0.1", "G 0.5"))
    assert faces(state_of(tmp_path, deck), 0).ravel() == pytest.approx([1, 0.05, 1, 1, 1])


@pytest.mark.parametrize("kind, given, fault", [("ALL", 0.1, 0.1), ("NNC", 0.1, 0.1),
                                                ("NONNC", 1, 1)])
def test_multregt_reaches_the_connections_of_non_neighbours(tmp_path, kind, given, fault):
    deck = box_deck((4, 1, 2), throw=2).add("GRID", FLUXNUM=[1, 1, 2, 2] * 2)
    deck.add("GRID", NNC=records("1 1 1 4 1 2 5"), MULTREGT=records(f"1 2 0.1 X {kind} F"))
    assert links(state_of(tmp_path, deck), ACROSS[0]) == pytest.approx(
        {(0, 7): 5 * given * TRANSMISSIBILITY / ACROSS[0], (2, 5): 0.4 * fault})
    assert not links(state_of(tmp_path, deck.add("RUNSPEC", NONNC="")), 1)


def test_a_section_replaces_its_own_multipliers_and_acts_on_those_before(tmp_path):
    deck = row(MULTX="2 2 1 1 1 1 /", FAULTS=records("F 3 3 1 1 1 1 X", "G 5 5 1 1 1 1 X-"),
               MULTFLT=records("F 9", "F 0.1", "G 0.2"))
    deck.add("EDIT", MULTX="7 1 1 1 3 1 /", EQUALS=records("MULTX 5 1 1", "TRANX 4 5 5"),
             MULTFLT=records("F 0.5"))
    deck.then("BOX", "2 2 1 1 1 1 /").then("MULTX", "3 /").then("MULTX", "4 /").then("ENDBOX", "")
    state = state_of(tmp_path, deck.then("MULTFLT", records("G 2")))
    assert faces(state, 0).ravel() == pytest.approx(
        [10, 24, 0.05, 0.4, 12 * TRANSMISSIBILITY / ACROSS[0]])


def test_multpv_in_edit_acts_on_every_pore_volume(tmp_path):
    deck = row(MULTREGP=records("3 2 F")).add("EDIT", PORV="50 5* /", MULTPV="3 1 1 1 1 10 /")
    assert state_of(tmp_path, deck).pore_volume.values.ravel() == pytest.approx(
        [150, 250, 250, 250, 500, 5000])


@pytest.mark.parametrize("name, factors", [("BOUNDARY_W", [0.1, 1, 1, 1, 1]),
                                           ("'BOUND*'", [0.1, 1, 0.1, 1, 1])])
def test_faults_keep_their_whole_names(tmp_path, name, factors):
    state = state_of(tmp_path, row(MULTFLT=records(f"{name} 0.1"), FAULTS=records(
        "BOUNDARY_W 1 1 1 1 1 1 X", "BOUNDARY_E 3 3 1 1 1 1 X")))
    assert faces(state, 0).ravel() == pytest.approx(factors)
    assert state.fault_number.values.tolist() == [0, 1]


@pytest.mark.parametrize("units", ["METRIC", "FIELD"])
@pytest.mark.parametrize("formula, expected", [
    ("MULTP PERMX 0.5 0.8", 0.5 * 100 ** 0.8), ("SLOG PORO 1 4", 100), ("LOG10 PERMX", 2),
    ("POLY PERMY 2 0.5", 10 + 2 * 50 ** 0.5), ("MULTIPLY PERMY", 500), ("INV PERMX", 0.01),
    ("MULTA DX 3 1", 31), ("LOGE PERMX", np.log(100)), ("MINLIM PERMY 70", 70)])
def test_operate_works_in_the_decks_units(tmp_path, units, formula, expected):
    deck = box_deck().add("RUNSPEC", METRIC=None).add("RUNSPEC", **{units: ""})
    state = state_of(tmp_path, deck.add("GRID", OPERATE=records(f"PERMZ 6* {formula}")))
    assert state.permeability_zz.values / MILLIDARCY == pytest.approx(expected)


def test_operations_by_region_reach_regions_and_transmissibilities(tmp_path):
    deck = row().add("RUNSPEC", EQLDIMS="2 /").add("EDIT", MULTIREG=records("TRANX 3 2 F"))
    deck.add("REGIONS", EQUALREG=records("EQLNUM 2 2 M"))
    state = state_of(tmp_path, deck.add("SOLUTION", EQUIL="2002.5 200 3000 /\n2002.5 90 3000 /"))
    assert faces(state, 0).ravel() == pytest.approx([1, 1, 3, 3, 1])
    assert state.pressure.values.ravel() / 1e5 == pytest.approx([90] * 2 + [200] * 4)


def test_cells_without_a_fluxnum_are_in_region_one(tmp_path):
    deck = box_deck((3, 1, 1)).add("GRID", EQUALS=records("FLUXNUM 2 1 1 1 1 1 1"),
                                   EQUALREG=records("PORO 0.1 1 F"))
    assert state_of(tmp_path, deck).porosity.values.ravel()[1:] == pytest.approx([0.1, 0.1])


def test_gridunit_scales_the_corner_points_of_its_file(tmp_path):
    deck = box_deck((2, 1, 1), throw=0)
    metres = state_of(tmp_path, deck).x_face.values
    feet = state_of(tmp_path, deck.add("GRID", GRIDUNIT="FEET /")).x_face.values
    assert feet == pytest.approx(0.3048 * metres)


def test_transmissibilities_need_no_permeability(tmp_path):
    deck = box_deck((3, 1, 1)).add("GRID", PERMX=None, PERMY=None, PERMZ=None)
    state = state_of(tmp_path, deck.add("EDIT", TRANX="4 6 0 /"))
    assert state.transmissibility_x.values.ravel() / TRANSMISSIBILITY == pytest.approx([0, 4, 6, 0])


def test_a_given_transmissibility_joins_neighbours_that_do_not_touch(tmp_path):
    deck = box_deck((1, 1, 2)).add("GRID", TOPS="2000 2030 /").add("EDIT", TRANZ="5 5 /")
    assert state_of(tmp_path, deck).transmissibility_z.values.ravel() / TRANSMISSIBILITY == (
        pytest.approx([0, 5, 0]))


def test_a_twisted_cell_has_its_exact_volume(tmp_path):
    deck = box_deck((1, 1, 1), throw=0)
    deck["GRID"]["ZCORN"][0, 1, 0, 1, 0, 1] += 3
    deck["GRID"]["COORD"][1, :, ::3] = [[0, 0], [20, 20]]
    # The integral of the width 10 (1 + y) times the height 5 + 3 x y, over a length of 20.
    assert state_of(tmp_path, deck).pore_volume.item() == pytest.approx(
        0.25 * 200 * (7.5 + 1.5 * (1 / 2 + 1 / 3)), rel=1e-12)


def test_a_grid_from_a_file_keeps_its_inactive_cells(tmp_path):
    deck = box_deck(throw=2).add("GRID", ACTNUM="0 23*1 /")
    plain = imported(tmp_path, deck, name="PLAIN")
    run("sf-export", plain, "-o", tmp_path / "STORED")
    state = state_of(tmp_path, deck.add("GRID", COORD=None, ZCORN=None, ACTNUM=None,
                                        GDFILE="'STORED.EGRID' /"))
    assert state.pore_volume.values.ravel() == pytest.approx([0] + [250] * 23)
    assert links(state, 1) == pytest.approx(links(load(plain), 1), abs=0)


def test_an_edited_depth_moves_the_fluids_and_the_wells(tmp_path):
    deck = add_flood(box_deck((2, 1, 1)), [(1, 1, 1)], [(2, 1, 1)], 1)
    state = state_of(tmp_path, deck.add("EDIT", ADD=records("DEPTH 100 2 2"), MULTX="2*2 /"))
    for name in ("depth", "completion_depth", "well_depth"):
        assert state[name].values.ravel() == pytest.approx([2002.5, 2102.5])
    assert np.diff(state.pressure.values.ravel()) == pytest.approx(800 * GRAVITY * 100)
    assert faces(state, 0) == pytest.approx(2)


def test_field_units_become_si(tmp_path):
    state = state_of(tmp_path, box_deck().add("RUNSPEC", METRIC=None, FIELD=""))
    assert state.deck_units == "FIELD"
    assert state.x_face.values[1] == pytest.approx(3.048)
    assert state.density.values == pytest.approx(np.array([1000, 800]) * 16.018463)


@pytest.mark.parametrize("seed", range(3))
def test_the_other_handedness_changes_no_number(tmp_path, seed):
    deck = faulted_deck(seed)
    first = state_of(tmp_path, deck)
    deck["GRID"]["COORD"][..., 1::3] *= -1
    second = state_of(tmp_path, deck)
    assert first.connection_cell.size > 0
    for name in set(first) - {"pillar"}:
        if first[name].dtype.kind == "f":
            np.testing.assert_allclose(second[name], first[name], rtol=1e-9, err_msg=name)


def check_against_flow(folder, path, *options):
    run("sf-export", imported(folder, path, *options), "-o", folder / "OURS")
    theirs = flow(path, folder / "flow", "--enable-dry-run=true")
    volumes, sides, others = grid_differences(folder / "OURS", theirs)
    assert volumes < 1e-4 and sides.max() < 0.005 and others < 0.02


@needs_flow
@pytest.mark.parametrize("seed", [None, 0, 1, 2])
def test_own_grids_match_flows(tmp_path, seed):
    check_against_flow(tmp_path, SAMPLES / "FAULTED.DATA" if seed is None
                       else faulted_deck(seed, compressibility=1e-5).write(tmp_path))


@needs_flow
def test_all_multipliers_and_edits_at_once_match_flows(tmp_path):
    random, shape = np.random.default_rng(0), (6, 6, 8)
    deck = faulted_deck(3, shape[::-1], 1e-5).add("RUNSPEC", GRIDOPTS="YES 3 /", FAULTDIM="2 /")
    deck.add("GRID", **{f"MULT{name}": random.uniform(0.1, 2, shape)
                        for name in ("X", "Y", "Z", "X-", "Y-", "Z-", "PV")},
             MULTNUM=random.integers(1, 4, shape), MULTREGP=records("2 3 M"),
             MULTREGT=records("1 2 0.1 XYZ ALL M", "2 3 0.3 XY ALL M"),
             FAULTS=records("A 3 3 1 6 1 6 X", "B 1 8 3 3 1 6 Y-"), MULTFLT=records("A 0.1", "B 0"))
    deck.add("EDIT", MULTIPLY=records("TRANZ 0.5"), MAXVALUE=records("TRANX 2"))
    check_against_flow(tmp_path, deck.write(tmp_path))


@needs_flow
@pytest.mark.unsanitized
@pytest.mark.parametrize("archive, name", [
    ("reek", "REEK_OW"), ("norne", "NORNE_REBUILT"), ("model6", "0_BASE_MODEL6"),
    ("mult", "MOD01_MULT2D_GRID2"), ("mult", "MOD01_MULT3D_TRANS")])
def test_public_grids_match_flows(tmp_path, archive, name):
    check_against_flow(tmp_path, public_deck(tmp_path, archive, name), "--without-gas")


def test_the_sample_has_a_fault_and_a_pinch_out(tmp_path):
    state = load(imported(tmp_path, SAMPLES / "FAULTED.DATA"))
    assert set(state.connection_side.values) == {0, 5}
