"""sf-import: curves, laws of the pressure, and the initial state."""

import numpy as np
import pytest
from decks import BAR, GRAVITY, box_deck, faulted_deck, flow, needs_flow, records, state_of, swof
from helpers import run
from results import GridFiles, arrays

LINEAR = "0.2 0 1 1\n1 1 0 0 /"  # the capillary pressure falls from 1 bar to 0
DEPTHS = 2002.5 + 5 * np.arange(12)
BUOYANCY = 200 * GRAVITY


def column(contact=2040, **props):
    deck = box_deck((1, 1, 12)).add("PROPS", **props)
    return deck.add("SOLUTION", EQUIL=f"2000 200 {contact} 0 4* 0 /")


def cells(state, name):
    return state[name].values.squeeze()


def expansion(compressibility, pressure):
    x = compressibility * (pressure / BAR - 200)
    return 1 + x + x * x / 2


def test_a_sharp_contact_has_two_gradients(tmp_path):
    state = state_of(tmp_path, column())
    assert cells(state, "saturation") == pytest.approx(np.where(DEPTHS < 2040, 0.2, 1))
    weight = 800 * (DEPTHS - 2000) + 200 * np.maximum(DEPTHS - 2040, 0)
    assert cells(state, "pressure") == pytest.approx(200 * BAR + GRAVITY * weight, abs=1e-3)


def test_a_datum_below_the_contact_is_in_the_water(tmp_path):
    state = state_of(tmp_path, column().add("SOLUTION", EQUIL="2057.5 200 2040 0 4* 0 /"))
    assert cells(state, "pressure")[-1] == pytest.approx(200 * BAR, abs=1e-3)


def test_a_cell_that_the_contact_cuts_is_averaged_if_equil_asks(tmp_path):
    state = state_of(tmp_path, column().add("SOLUTION", EQUIL="2000 200 2041 0 4* -5 /"))
    assert cells(state, "saturation")[8] == pytest.approx(0.2 * 0.2 + 0.8)


def test_a_tilted_cell_is_averaged_with_its_tilt_if_equil_asks(tmp_path):
    deck = box_deck((1, 1, 1), throw=0).add("SOLUTION", EQUIL="2000 200 2005 0 4* 20 /")
    deck["GRID"]["ZCORN"][..., 1] += 10
    oil = 0.5 * 5 * 0.5 / 5  # a triangle over half the cell's length
    assert cells(state_of(tmp_path, deck), "saturation") == pytest.approx(1 - 0.8 * oil, abs=1e-3)


def test_a_tilted_cell_holds_its_swatinit_whichever_way_it_dips(tmp_path):
    states = []
    for side in range(2):
        deck = box_deck((1, 1, 1), throw=0).add("SOLUTION", EQUIL="2000 200 2005 0 4* 20 /")
        deck.add("PROPS", SWOF="0.2 0 1 9\n1 1 0 3 /", SWATINIT="0.5 /")
        deck["GRID"]["ZCORN"][..., side] += 10
        states.append(state_of(tmp_path, deck))
    for name in ("saturation", "pressure", "capillary_factor"):
        assert states[0][name].item() == pytest.approx(states[1][name].item(), rel=1e-12)


def test_an_empty_record_repeats_the_one_before(tmp_path):
    deck = box_deck((2, 1, 1)).add("RUNSPEC", TABDIMS="1 2 /").add("REGIONS", PVTNUM="1 2 /")
    deck.add("PROPS", ROCK="100 1e-4 /\n/", PVCDO="200 1 0 2 0 /\n/", **{
        name: deck["PROPS"][name] + "\n" + deck["PROPS"][name]
        for name in ("PVTW", "DENSITY")})
    state = state_of(tmp_path, deck)
    assert cells(state, "capacity")[0] == pytest.approx(
        250 * (1 + 0.01 + 0.01 ** 2 / 2), rel=1e-4)


def test_operations_on_end_points_start_from_the_tables(tmp_path):
    deck = box_deck((2, 1, 1)).add("RUNSPEC", ENDSCALE="/")
    deck.add("PROPS", ADD=records("SWCR 0.1 2 2", "SOWCR 0.05 1 1"))
    assert cells(state_of(tmp_path, deck), "end_saturation") == pytest.approx(
        np.array([[0.2, 0.2], [0.2, 0.3], [0.75, 0.8], [1, 1]]))


def test_the_transition_zone_follows_the_capillary_curve(tmp_path):
    state = state_of(tmp_path, column(2058, SWOF=LINEAR))
    expected = np.maximum(1 - 0.8 * BUOYANCY * (2058 - DEPTHS) / BAR, 0.2)
    assert cells(state, "saturation") == pytest.approx(expected)


def test_each_region_has_its_own_contact(tmp_path):
    deck = box_deck((2, 1, 4)).add("RUNSPEC", EQLDIMS="2 /").add("REGIONS", EQLNUM=[1, 2] * 4)
    deck.add("SOLUTION", EQUIL="2000 200 2005 0 4* 0 /\n2000 210 2015 0 4* 0 /")
    state = state_of(tmp_path, deck)
    assert (cells(state, "saturation") < 1).sum(0).tolist() == [1, 3]
    assert np.diff(cells(state, "pressure")[0]) == pytest.approx(10 * BAR)


def test_swatinit_scales_the_capillary_pressure(tmp_path):
    deck = column(SWOF=LINEAR, SWATINIT="12*0.4 /").add("RUNSPEC", ENDSCALE="/")
    state = state_of(tmp_path, deck)
    assert cells(state, "saturation") == pytest.approx(np.where(DEPTHS < 2040, 0.4, 1))
    assert cells(state, "capillary_factor")[:8] == pytest.approx(
        BUOYANCY * (2040 - DEPTHS[:8]) / (0.75 * BAR))


def test_swat_and_pressure_are_taken_as_given(tmp_path):
    saturation, pressure = np.linspace(0.2, 0.9, 12), np.linspace(100, 300, 12)
    state = state_of(tmp_path, column().add("SOLUTION", EQUIL=None, SWAT=saturation,
                                            PRESSURE=pressure))
    assert cells(state, "saturation") == pytest.approx(saturation)
    assert cells(state, "pressure") == pytest.approx(pressure * BAR)


@pytest.mark.parametrize("seed", range(3))
def test_no_phase_that_can_move_has_a_gradient_of_potential(tmp_path, seed):
    deck = faulted_deck(seed, compressibility=2e-4, capillary=0.5, rock_types=2)
    state = state_of(tmp_path, deck)
    s, p, depth, rock = (state[name].values.ravel()
                         for name in ("saturation", "pressure", "depth", "rock_type"))
    tables = np.split(state.rock_table.values, np.cumsum(state.rock_rows.values)[:-1])
    krw, kro, pc = (np.choose(rock.astype(int), [np.interp(s, t[:, 0], t[:, c]) for t in tables])
                    for c in (1, 2, 3))
    below = np.flatnonzero(state.transmissibility_z.values.ravel())
    a, b = np.vstack([state.connection_cell.values,
                      np.column_stack([below - state.porosity[0].size, below])]).T
    for relperm, own, density in ((krw, p - pc, 1000 * expansion(1e-4, p)),
                                  (kro, p, 800 * expansion(2e-4, p))):
        drive = own[a] - own[b] - GRAVITY * (depth[a] - depth[b]) * (density[a] + density[b]) / 2
        moves = relperm[np.where(drive > 0, a, b)] > 1e-12
        assert moves.any() and abs(drive[moves]).max() < 0.1


def test_the_two_families_of_tables_agree(tmp_path):
    deck = column(SWOF=None, SWFN="0.2 0 1\n0.6 1* 0.2\n1 1 0 /", SOF2="0.2 0\n0.8 0.9 /")
    assert state_of(tmp_path, deck).rock_table.values == pytest.approx(np.array(
        [[0.2, 0, 0.9, 1e5], [0.6, 0.5, 0.3, 2e4], [0.8, 0.75, 0, 1e4], [1, 1, 0, 0]]))


def test_end_points_that_are_not_given_come_from_the_table(tmp_path):
    deck = column(SWOF=swof(capillary=2), SCALECRS="YES /", SWL="12*0.1 /", SOWCR="12*0.3 /",
                  KRO="12*0.8 /", KRWR="12*0.5 /", PCW="12*0.01 /")
    state = state_of(tmp_path, deck.add("RUNSPEC", ENDSCALE="/"))
    assert cells(state, "end_saturation")[:, 0] == pytest.approx([0.1, 0.2, 0.7, 1])
    assert cells(state, "end_relperm")[:, 0] == pytest.approx([0.5, 1, 0.8, 0.8])
    assert cells(state, "capillary_factor") == pytest.approx(0.005)
    assert cells(state, "saturation")[0] == pytest.approx(0.1)
    assert state.rock_three_points.item() == 1


def test_capacities_follow_each_regions_laws(tmp_path):
    deck = box_deck((2, 1, 1)).add("RUNSPEC", TABDIMS="1 2 50 50 /").add("REGIONS", PVTNUM=[1, 2])
    deck.add("PROPS", PVCDO=None, PVDO="100 1.25 2\n300 1 4 /\n/", DENSITY="800 1000 1 /\n/",
             PVTW="200 1.02 4e-5 0.5 0 /\n200 1.04 0 0.5 0 /", ROCK="200 0 /\n200 1e-4 /")
    deck.add("SOLUTION", EQUIL=None, SWAT="2*0.3 /", PRESSURE="150 250 /")
    state = state_of(tmp_path, deck)
    pores = 250 * np.array([1, expansion(1e-4, 250 * BAR)])
    assert cells(state, "capacity") == pytest.approx(
        pores * [[expansion(4e-5, 150 * BAR) / 1.02, 1 / 1.04], [0.85, 0.95]])
    assert state.volume_factor.values == pytest.approx([1.02, 1 / 0.9])
    assert state.viscosity.values * 1e3 == pytest.approx([0.5, 0.9 / 0.325])
    assert state.density.values == pytest.approx([1000 / 1.02, 720])


@pytest.mark.parametrize("options, pores", [(None, [1, 1.1]), ("2* PVTNUM /", [1, 1])])
def test_rocktab_follows_rocknum_unless_rockopts_names_other_regions(tmp_path, options, pores):
    deck = box_deck((2, 1, 1)).add("RUNSPEC", ROCKCOMP="REVERS 2 /")
    deck.add("PROPS", ROCK=None, ROCKOPTS=options,
             ROCKTAB="100 0.9 1\n300 1.1 1 /\n100 0.99 1\n300 1.21 1 /")
    deck.add("REGIONS", EQUALS=records("ROCKNUM 2 2 2 1 1 1 1"))
    water = cells(state_of(tmp_path, deck), "capacity")[0]
    assert water / water[0] == pytest.approx(pores)
    deck.add("PROPS", ROCK="200 1e-5 /")
    assert "two laws for the rock" in run("sf-import", deck.write(tmp_path), status=1).stderr


def test_soil_gives_the_initial_saturation(tmp_path):
    deck = box_deck((2, 1, 1)).add("SOLUTION", EQUIL=None, SOIL="0.7 0.4 /", PRESSURE="2*200 /")
    assert cells(state_of(tmp_path, deck), "saturation") == pytest.approx([0.3, 0.6])
    deck.add("SOLUTION", SWAT="0.3 0.5 /")
    assert "do not sum to 1" in run("sf-import", deck.write(tmp_path), status=1).stderr


def test_connate_gas_is_refused_unless_it_is_zero(tmp_path):
    deck = column(EQUALS=records("SGL 0")).add("RUNSPEC", ENDSCALE="/")
    assert cells(state_of(tmp_path, deck), "saturation")[0] == pytest.approx(0.2)
    deck.add("PROPS", EQUALS=records("SGL 0.05"))
    assert "SGL is above 0" in run("sf-import", deck.write(tmp_path), status=1).stderr


def test_rocktab_gives_the_laws_of_the_pores_and_of_their_passage(tmp_path):
    deck = column(ROCK=None, ROCKTAB="100 0.9 0.5\n300 1.1 1.5 /")
    state = state_of(tmp_path, deck.add("RUNSPEC", ROCKCOMP="REVERS 1 /"))
    for law, values in ((4, [0.9, 1.1]), (5, [0.5, 1.5])):
        first, count = state.zone_law.values[0, law, :2].astype(int)
        assert state.law_knot.values[first:first + count].T == pytest.approx(
            np.array([[100 * BAR, 300 * BAR], values]))


def test_gravity_gives_the_densities(tmp_path):
    state = state_of(tmp_path, column(DENSITY=None, GRAVITY="45.375 1.05 0.7 /"))
    assert state.density.values == pytest.approx([1050, 800])


@needs_flow
def test_the_initial_state_matches_flows(tmp_path):
    deck = faulted_deck(4, compressibility=1e-4, capillary=0.5, rock_types=3, wells=False)
    state = state_of(tmp_path, deck)
    stem = flow(tmp_path / "FIELD.DATA", tmp_path / "flow")
    active, theirs = GridFiles(stem).active, arrays(f"{stem}.UNRST")
    assert state.pressure.values.ravel()[active] == pytest.approx(theirs["PRESSURE"] * BAR, abs=200)
    assert state.saturation.values.ravel()[active] == pytest.approx(theirs["SWAT"], abs=2e-3)


def test_item_13_of_tabdims_has_rocknum_choose_the_rock(tmp_path):
    deck = box_deck().add("PROPS", ROCK="100 1e-5 /\n100 2e-5 /")
    deck.add("REGIONS", ROCKNUM="12*1 12*2 /")
    assert "ROCK" in run("sf-import", deck.write(tmp_path), status=1).stderr
    deck.add("PROPS", **{key: deck["PROPS"][key] + "\n/" for key in ("PVTW", "PVCDO", "DENSITY")})
    state = state_of(tmp_path, deck.add("RUNSPEC", TABDIMS="1 2 50 50 8* 2 /"))
    growth = (state.capacity[0] / 250 - 1) / (state.pressure / BAR - 100)
    assert growth.values[:, 0, 0] == pytest.approx([1e-5, 2e-5], rel=2e-3)
