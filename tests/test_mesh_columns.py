"""sf-mesh: rock files with a row for each cell, under a header or GSLIB's."""

import numpy as np
import pytest
from helpers import run
from mesh_helpers import CASE, COUNTING, FT, MD, arguments, build, refined, refusal
from numpy.testing import assert_allclose

FILE = "rock.permeability_file=k.csv", "rock.permeability_unit=mD"
K, J, I_ = np.indices(COUNTING.shape)
X, Y, Z = 10 * I_ + 5, 20 * J + 10, 2 * K + 1
SHUFFLED = np.random.default_rng(3).permutation(24)


def table(header, *columns, between=",", order=slice(None)):
    rows = np.array([np.ravel(column).astype(str) for column in columns]).T[order]
    return header + "\n" + "".join(between.join(row) + "\n" for row in rows)


def read(folder, text, *settings):
    (folder / "k.csv").write_text(text)
    return build(folder, *FILE, *settings)


@pytest.mark.parametrize(
    "header, between",
    [
        ("kz,kx,ky", ","),
        ("PERMZ PERMX PERMY", " "),
        ("# kz kx ky", " "),
        ("Perm Z (mD)\tPerm X (mD)\tPerm Y (mD)", "\t"),
        ("k_z [mD] k_x [mD] k_y [mD]", "  "),
        ('sep=;\nCopy of field 7, 2024\n;;\n"kv";"kh";"perm_y_mD"\nmD;mD;mD', ";"),
        ("Three axes\n3\nPERMZ\nPERMX\nPERMY", " "),
        ("\n3 4 3 2\nPermeability z (mD)\nPermeability x (mD)\nPermeability y (mD)", " "),
    ],
)
def test_columns_are_read_by_their_names(tmp_path, header, between):
    state = read(tmp_path, table(header, COUNTING, 100 * COUNTING, 50 * COUNTING, between=between))
    for axis, factor in zip("xyz", (100, 50, 1)):
        assert_allclose(state[f"permeability_{axis}{axis}"], factor * COUNTING * MD)


@pytest.mark.parametrize(
    "header, places",
    [
        ("x,y,z,k", (X, Y, Z)),
        ("i,j,k,perm", (I_ + 1, J + 1, K + 1)),
        ("K,J,I,k", (K, J, I_)),
        ("x,y,layer,perm", (I_, J, K + 1)),
        ("Easting,Northing,Depth,perm", (X + 456000, Y + 6.7e6, Z + 2000)),
        ("x,y,elevation,perm", (X - 5, Y - 10, -Z)),
        ("x (ft),y_ft,z,perm", ((X / FT).round(), (Y / FT).round(), (Z / FT).round(1))),
        ("cell,perm", (COUNTING.astype(int),)),
        ("x,y,z,value", (X, Y, Z)),
        ("GSLIB\n4\nXlocation\nYlocation\nElevation\nperm", (X, Y, 4 - Z)),
    ],
)
def test_rows_are_placed_by_coordinates_or_indices(tmp_path, header, places):
    text = table(header, *places, COUNTING, order=SHUFFLED)
    assert_allclose(read(tmp_path, text).permeability_zz, COUNTING * MD)


def test_rows_are_placed_in_uneven_layers_of_which_some_are_kept(tmp_path):
    k = np.random.default_rng(4).uniform(1, 9, (4, 60, 90))
    layer, j, i = np.indices(k.shape)
    text = table("x y z k", 10 * i, 20 * j, np.array([0.5, 5, 10, 21])[layer], k, between=" ",
                 order=np.r_[9000:k.size, 8999:-1:-1])
    grid = "grid.cells=90 60 4", "grid.dz=1 8 2 20", "grid.layers=2-3", "grid.refine=2 1 1"
    assert_allclose(read(tmp_path, text, *grid).permeability_xx, refined(k[1:3], 2, 1, 1) * MD)


def test_one_file_gives_all_properties_in_its_own_units(tmp_path):
    active = COUNTING != 6
    text = table(",facies,k (D),Porosity (%),Sw,actnum", COUNTING - 1, ["fine sand"] * 24,
                 np.where(active, COUNTING, np.nan), COUNTING, COUNTING / 24, 1 * active)
    state = read(tmp_path, text, "rock.permeability_unit=", "rock.porosity=",
                 "initial.saturation_file=k.csv")
    assert_allclose(state.permeability_yy, 1000 * COUNTING * active * MD)
    assert_allclose(state.porosity, COUNTING * active / 100)
    assert_allclose(state.saturation, COUNTING / 24)
    assert "k.csv:1: skipping columns with unknown names: 'facies'" in state.notes


def test_a_column_of_text_may_hold_anything(tmp_path):
    texts = ["a\tb", "c; d", '"e,\nf"', '"5"" core"', "No. 7", "shale (50%"] * 4
    state = read(tmp_path, table("id,note,perm", COUNTING, texts, COUNTING))
    assert_allclose(state.permeability_xx, COUNTING * MD)


def test_headings_may_hold_bytes_of_windows_1252_except_in_units(tmp_path):
    text = table("Forêt\nfaciès;perm\xa0(mD)", ["grès"] * 24, COUNTING, between=";")
    (tmp_path / "k.csv").write_bytes(text.encode("cp1252"))
    assert_allclose(build(tmp_path, *FILE).permeability_xx, COUNTING * MD)
    (tmp_path / "k.csv").write_bytes(table("Forêt\nperm (µm²)", COUNTING).encode("cp1252"))
    message = refusal(tmp_path, *FILE)
    assert "k.csv:2: the column" in message and "save it as UTF-8" in message


def test_characters_and_line_ends_may_straddle_the_chunks_of_a_large_file(tmp_path):
    k = np.arange(1.0, 40001)
    text = table("note;perm", ["岩𝜑é"] * k.size, k, between=";\xa0").replace("\n", "\r\n")
    for encoding in "utf-8", "utf-16":
        (tmp_path / "k.csv").write_bytes(text.encode(encoding))
        state = build(tmp_path, *FILE, "grid.cells=200 200 1")
        assert_allclose(state.permeability_xx.values.ravel(), k * MD)


def test_a_faulty_column_counts_only_if_it_is_used(tmp_path):
    assert (read(tmp_path, table("perm,poro", COUNTING, COUNTING)).porosity == 0.25).all()
    assert "k.csv:3: porosity '2.0' is above 1" in refusal(tmp_path, *FILE, "rock.porosity=")


def test_gslib_without_coordinates_says_which_layer_comes_first(tmp_path):
    state = read(tmp_path, table("Realisation\n1\nvalue", COUNTING))
    assert_allclose(state.permeability_xx, COUNTING * MD)
    assert "first layer is taken for the top one" in state.notes
    assert "taking the column 'value' for the permeability" in state.notes


XYZ = table("x,y,z,k", X, Y, Z, COUNTING)


@pytest.mark.parametrize(
    "text, message",
    [
        (XYZ.replace("15,10,1,", "5,10,1,"), "k.csv:3: is a second row for cell (1, 1, 1)"),
        (XYZ.replace("15,10,1,2.0\n", ""), "k.csv: has no row for cell (2, 1, 1)"),
        (XYZ.replace("15,10,1,", "19,10,1,"), "k.csv:3: x = 19 is not the centre"),
        (XYZ.replace("15,10,1,2.0", "15,10,1,"), "k.csv:3: column 4 is not a number: ''"),
        (XYZ.replace("15,10,1,2.0", "15,10,1,2,5"), "k.csv:3: the row has 5 columns"),
        (XYZ.replace("15,10,1,2.0", "#N/A,10,1,2"), "k.csv:3: column 1 is not a number: '#N/A'"),
        (XYZ.replace("1,2.0", "1,-999"), "k.csv:3: permeability_xx '-999' is negative"),
        (XYZ.replace(",", ";").replace("2.0", "2,5"), "'2,5' has a decimal comma"),
        (XYZ.replace("x,y", "y,x"), "k.csv:1: 'x' runs from 10 to 50, but the centres"),
        (XYZ.replace("z,k", "z,k (psi)"), "'psi' is not a unit of permeability"),
        (table("x,y,z,k", X, Y, -Z, COUNTING), "name it depth or elevation"),
        (table("x,y,k", X, Y, COUNTING), "none does so along z"),
        (table("i,j,k,perm", I_ + 2, J, K, COUNTING), "'i' runs from 2 to 5"),
        (table("i,j,k,poro", I_, J, K, COUNTING / 100), "the header names no permeability"),
        (table("perm,kx", COUNTING, COUNTING), "'perm' and 'kx' name the same quantity"),
        (table("kx,ky", COUNTING[0], COUNTING[0]), "k.csv:1: the header has 12 rows under it"),
        (table("Title\n1\nperm", [COUNTING] * 2), "k.csv:2: the header has 48 rows under it"),
        (table("Title\n1 3 4 2\nperm", COUNTING), "k.csv:2: the header has 3 cells along x"),
        (table("Title\n2\na\nb", COUNTING, COUNTING), "the header names no permeability"),
        ("perm\nNaN\n" + "1\n" * 23, "k.csv:2: column 1 is not a number: 'NaN'"),
        ("Permeability, mD\n" + "1,5\n" * 24, "k.csv:2: '1,5' has a decimal comma"),
    ],
    ids=lambda value: "file" if "\n" in value else value,
)
def test_what_is_ambiguous_or_wrong_is_refused_with_its_line(tmp_path, text, message):
    (tmp_path / "k.csv").write_text(text)
    command = arguments(tmp_path, CASE, FILE)
    assert message in run("sf-mesh", *command, "-o", tmp_path / "a.nc", status=1).stderr
