"""sf-mesh: rock, saturation and tables from data files."""

import gzip
import lzma
import subprocess
import sys
import zipfile

import numpy as np
import pytest
import xarray as xr
from helpers import DATA, ENVIRONMENT, load, needs, run
from mesh_helpers import CASE, MD, arguments, build, refusal, same
from numpy.testing import assert_allclose, assert_array_equal

BARE = "rock.permeability_file=k.dat", "rock.permeability_unit=mD"
DECK = "rock.permeability_file=rock.inc", "rock.porosity="
TABLE = "fluid.relperm=table", "fluid.table_file=kr.txt"
ROCK = "PERMX\n24*100 /\nPORO\n24*0.2 /\n"
COUNTING = np.arange(1.0, 25).reshape(2, 3, 4)


def words(values, between=" "):
    return between.join(map(repr, np.ravel(values).tolist())) + "\n"


def refined(values, x, y, z):
    return values.repeat(z, 0).repeat(y, 1).repeat(x, 2)


def test_bare_numbers_give_the_kept_layers_exactly_across_many_blocks(tmp_path):
    k = np.random.default_rng(1).lognormal(3, 4, (3, 4, 90, 130))
    (tmp_path / "k.dat").write_text("".join(words(row, "\t") for row in k.reshape(-1, 6)))
    state = build(tmp_path, *BARE, "grid.cells=130 90 4", "grid.layers=2-3", "grid.refine=3 2 2")
    for axis, values in zip("xyz", k):
        assert_array_equal(state[f"permeability_{axis}{axis}"], refined(values[1:3], 3, 2, 2) * MD)


def test_every_way_of_writing_bare_numbers_gives_the_same_rock(tmp_path):
    plain = words(COUNTING)
    forms = [
        ("# café\n" + words(COUNTING, "\r\n")).encode("utf-16"),
        words(COUNTING, ",").encode("utf-8-sig"),
        "".join(f"{v / 100}D+02;" for v in COUNTING.flat).encode(),
        b"Permeability of layers 1 and 2 (mD)\n" + plain.encode(),
        lzma.compress(plain.encode()),
        gzip.compress(plain.encode()),
    ]
    for form in forms:
        (tmp_path / "k.dat").write_bytes(form)
        assert_allclose(build(tmp_path, *BARE).permeability_zz, COUNTING * MD, rtol=1e-15)


def test_a_data_file_is_found_in_a_zip_in_the_folder_of_public_data(tmp_path):
    (tmp_path / "data").mkdir()
    with zipfile.ZipFile(tmp_path / "data" / "all.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("other.dat", "1")
        archive.writestr("inner/k.dat", words(COUNTING))
    command = arguments(tmp_path, CASE, BARE)
    run("sf-mesh", *command, "-o", tmp_path / "a.nc", env={"SPE10": str(tmp_path / "data")})
    assert_array_equal(load(tmp_path / "a.nc").permeability_xx, COUNTING * MD)


@pytest.mark.parametrize(
    "content, message",
    [
        (b"23*1", "holds 23 numbers, but a grid of 4 x 3 x 2 cells needs 24"),
        (b"48*1", "holds 48 numbers"),
        (b"12*1\n0,5 11*1", "k.dat:2: '0,5' has a decimal comma"),
        (b"1 1\n1 1\n8*1\n-3 11*1", "k.dat:4: permeability_xx '-3' is negative"),
        (b"1 nan 22*1", "k.dat:1: 'nan' is not a number"),
        (b"", "holds no data"),
        (b"1 2 3\x01", "is not a text file"),
        (lzma.compress(b"24*1")[:-9], "truncated or damaged"),
        (gzip.compress(b"24*1", mtime=0)[:-10], "truncated or damaged"),
    ],
)
def test_faulty_bare_numbers_are_refused(tmp_path, content, message):
    (tmp_path / "k.dat").write_bytes(content)
    assert message in refusal(tmp_path, *BARE, "grid.layers=2")


def test_bare_permeability_needs_its_unit_and_gets_a_warning_for_an_odd_one(tmp_path):
    (tmp_path / "k.dat").write_text("24*100")
    assert "permeability_unit" in refusal(tmp_path, BARE[0])
    assert "check its unit" in build(tmp_path, BARE[0], "rock.permeability_unit=m2").notes


def peak_memory(command):
    """In bytes. A small parent measures it, since a child starts with its parent's peak."""
    script = "import os, sys; print(os.wait4(os.spawnvp(1, sys.argv[1], sys.argv[1:]), 0)[2][2])"
    measured = [sys.executable, "-S", "-c", script, *command]
    return 1024 * int(subprocess.check_output(measured, env=ENVIRONMENT))


def test_memory_does_not_grow_with_the_grid_or_its_rock_file(tmp_path):
    peaks = []
    for layers in (1, 25):
        (tmp_path / "k.dat").write_text("1.5 " * 100000 * layers)
        settings = *BARE, f"grid.cells=1000 100 {layers}"
        output = tmp_path / f"{layers}.nc"
        peaks.append(peak_memory(["sf-mesh", *arguments(tmp_path, CASE, settings), "-o", output]))
    one_field = 8 * 2500000
    assert output.stat().st_size > 5 * one_field and peaks[1] - peaks[0] < one_field / 2
    output.unlink()


def test_eclipse_keywords_edit_arrays_in_order(tmp_path):
    (tmp_path / "sub dir").mkdir()
    (tmp_path / "sub dir" / "k.inc").write_text(f"PERMX -- in mD\n{words(COUNTING)}/ the end's\n")
    (tmp_path / "rock.inc").write_text(
        """TITLE
        Faults of O'Brien's field
        DIMENS
         4 3 2 /
        NOECHO
        MAPUNITS
         METRES /
        RPTGRID
         PERMX PORO /
        DX
         24*10 /
        TOPS
         12*2000 /
        MULTZ
         24*1 /
        INCLUDE
         'sub dir/k.inc' /
        poro 24*0.2/
        COPY
         PERMX 'PERMY ' /
         PERMX PERMZ /
        /
        MULTIPLY
         PERMZ 0.1 4* 2 2 /
         PERMY 2 /  the box of the record above
        /
        BOX
         1 2 1 1 1 1 /
        PORO
         1* 3.0D-1 /
        EQUALS
         NTG 0.5 /
         FIPNUM 2 /
        /
        ENDBOX
        SKIP
        FAULTS
        ENDSKIP
        ACTNUM
         23*1 0 /
        END
        ZCORN
        """
    )
    state = build(tmp_path, *DECK, "rock.min_porosity=0.12")
    net = np.ones((2, 3, 4))
    net[0, 0, :2] = 0.5
    assert_allclose(state.permeability_xx, COUNTING * net * MD)
    assert_allclose(state.permeability_yy, COUNTING * net * [[[1]], [[2]]] * MD)
    assert_allclose(state.permeability_zz, COUNTING * [[[1]], [[0.1]]] * MD)
    assert_allclose(state.porosity.values.flat[[0, 1, 2, -1]], [0.12, 0.15, 0.2, 0])
    assert "rock.inc:6: skipping MAPUNITS" in state.notes and "1 are inactive" in state.notes
    layer = build(tmp_path, *DECK, "rock.min_porosity=0.12", "grid.layers=2")
    assert_array_equal(layer.permeability_yy, state.permeability_yy[1:])


@pytest.mark.parametrize(
    "text, message",
    [
        ("ZCORN\n1 /", "rock.inc:5: ZCORN would change the answer, but corner-point"),
        ("ODD\n1 2 /\nFAULTS\n/", "rock.inc:7: FAULTS would change"),
        ("MULTZ\n23*1 0 /", "MULTZ would change"),
        ("EQUALS\nMULTX 0 1 1 /\n/", "MULTX would change"),
        ("TOPS\n11*5 6 /", "TOPS would change"),
        ("DZ\n24*7 /", "DZ gives cell 1 along z the width 7"),
        ("DIMENS\n3 4 2 /", "DIMENS has 3 cells along x"),
        ("PERMY\n23*1 /", "rock.inc:5: PERMY has 23 values, but 4 x 3 x 2 cells need 24"),
        ("PERMY\n25*1 /", "PERMY has 25 values"),
        ("BOX\n1 5 1 1 1 1 /", "does not lie in the grid's 1 to 4"),
        ("COPY\nPERMY PERMZ /\n/", "COPY needs PERMY, which has not been given yet"),
        ("EQUALS\nPERMZ 1 1 1 /\n/", "permeability_zz in cell (2, 1, 1) is missing"),
        ("MULTIPLY\nPORO 100 /\n/", "rock.inc:6: PORO: porosity in cell (1, 1, 1) is above 1"),
        ("INCLUDE\nrock.inc /", "does a file include itself?"),
        ("INCLUDE\nno/such.inc /", "INCLUDE cannot find no/such.inc"),
    ],
)
def test_what_an_eclipse_file_cannot_say_is_refused_by_name(tmp_path, text, message):
    (tmp_path / "rock.inc").write_text(ROCK + text)
    command = arguments(tmp_path, CASE, DECK)
    assert message in run("sf-mesh", *command, "-o", tmp_path / "a.nc", status=1).stderr


@needs(DATA / "eclipse")
@pytest.mark.parametrize(
    "name, cells, figures, ratio",
    [
        ("PERM_SPE10MODEL1.INC", "100 1 20", [69.449, 26.544, 162.89748], 1),
        ("SPE9_PERMVALUES.DATA", "24 25 15", [49.29276, 47.05342, 108.08240], 0.01),
    ],
)
def test_published_eclipse_files_give_their_values(tmp_path, name, cells, figures, ratio):
    path = (DATA / "eclipse" / name).resolve()
    state = build(tmp_path, f"grid.cells={cells}", f"rock.permeability_file={path}")
    k = state.permeability_xx.values / MD
    assert_allclose([k.flat[0], k.flat[-1], k.mean()], figures, rtol=1e-7)
    assert_allclose(state.permeability_yy, k * MD)
    assert_allclose(state.permeability_zz, k * MD * ratio)


@pytest.mark.parametrize(
    "text",
    [
        "PROPS\nSWOF\n-- Sw krw kro Pc\n.2 0 1 0\n.5 2* 0\n.8 .6 0 0 /\nPVTW\n1 1 0 1 0 /",
        "Sw,krw,kro\n0.2,0,1\n0.5,0.3,0.5\n0.8,0.6,0\n",
        "Rock 1\nkro;Sw (-);note;krw\n-;-;-;-\n1;.2;a;0\n.5;.5;b;.3\n0;.8;c;.6\n",
        "0.2 0 1 0\n0.5 0.3 0.5 0\n0.8 0.6 0 0\n/\n",
    ],
)
def test_a_table_is_read_from_swof_or_from_plain_rows(tmp_path, text):
    (tmp_path / "kr.txt").write_text(text)
    state = build(tmp_path, *TABLE)
    assert_allclose(state.relperm_table, [[0.2, 0, 1], [0.5, 0.3, 0.5], [0.8, 0.6, 0]])
    assert (state.saturation == 0.2).all() and state.notes == ""


def test_capillary_pressure_is_ignored_with_a_warning(tmp_path):
    (tmp_path / "kr.txt").write_text("SWOF\n0 0 1 7\n1 1 0 0 /")
    assert "kr.txt:2: warning: the table's capillary pressure" in build(tmp_path, *TABLE).notes


@pytest.mark.parametrize(
    "text, message",
    [
        ("0 0 1\n.6 .5 .5\n.5 .6 .4\n1 1 0", "kr.txt:3: the table's saturations must rise"),
        ("0 0 1\n.5 .5\n1 1 0", "kr.txt:2: every row needs"),
        ("0;0;1\n0,5;0,5;0,5\n1;1;0", "decimal comma"),
        ("SWOF\n0 0 1 0 1 1 0 0 /\n0 0 1 0 1 1 0 0 /", "a second table"),
        ("nan 0 1\n.1 0 1\n1 1 0", "kr.txt:1: column 1 is not a number"),
        ("PORO", "expected SWOF, or a table"),
    ],
)
def test_a_faulty_table_is_refused(tmp_path, text, message):
    (tmp_path / "kr.txt").write_text(text)
    assert message in refusal(tmp_path, *TABLE)


def write_netcdf(folder, dimensions=("z", "y", "x"), k=COUNTING, units="mD"):
    fields = {"permeability": (k, units), "porosity": (k, "%"), "saturation": (k / 24, "1")}
    data = {name: (dimensions, v, {"units": u}) for name, (v, u) in fields.items()}
    xr.Dataset(data).to_netcdf(folder / "rock.nc")
    return "rock.permeability_file=rock.nc", "rock.porosity=", "initial.saturation_file=rock.nc"


def test_rock_and_saturation_come_from_netcdf_in_its_own_units(tmp_path):
    state = build(tmp_path, *write_netcdf(tmp_path), "grid.layers=2", "grid.refine=2 1 1")
    expected = refined(COUNTING[1:], 2, 1, 1)
    assert_allclose(state.permeability_yy, expected * MD)
    assert_allclose(state.porosity, expected / 100)
    assert_allclose(state.saturation, expected / 24)


def test_a_refined_state_can_give_its_own_case_the_rock(tmp_path):
    regions = "region.a.x=0 5", "region.a.permeability=5 6 7 1 0 0 mD", "region.a.saturation=1"
    first = build(tmp_path, "grid.refine=2", *regions)
    (tmp_path / "built.nc").rename(tmp_path / "old.nc")
    keys = "rock.permeability_file", "rock.porosity_file", "initial.saturation_file"
    assert same(build(tmp_path, "grid.refine=2", *(f"{key}=old.nc" for key in keys)), first)


@pytest.mark.parametrize(
    "change, message",
    [
        (dict(dimensions=("x", "y", "z"), k=COUNTING.T), "(z, y, x), in that order"),
        (dict(k=COUNTING[:, :2]), "has 4 x 2 x 2 cells"),
        (dict(units="psi"), "has the units 'psi'"),
        (dict(k=np.where(COUNTING == 6, np.nan, COUNTING)), "in cell (2, 2, 1) is missing"),
    ],
)
def test_faulty_netcdf_rock_is_refused(tmp_path, change, message):
    assert message in refusal(tmp_path, *write_netcdf(tmp_path, **change))
