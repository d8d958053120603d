"""sf-mesh: rock, saturation and tables from data files."""

import bz2
import gzip
import io
import lzma
import subprocess
import sys
import zipfile

import numpy as np
import pytest
from helpers import DATA, ENVIRONMENT, load, needs, run
from mesh_helpers import CASE, COUNTING, MD, arguments, build, refined, refusal
from numpy.testing import assert_allclose, assert_array_equal

BARE = "rock.permeability_file=k.dat", "rock.permeability_unit=mD"
KEYWORDS = "rock.permeability_file=rock.inc", "rock.porosity="
TABLE = "fluid.relperm=table", "fluid.table_file=kr.txt"
ROCK = "PERMX\n24*100 /\nPORO\n24*0.2 /\n"


def words(values, between=" "):
    return between.join(map(repr, np.ravel(values).tolist())) + "\n"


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
        b"Field permeability\nMade in 2024, by hand\n\nsep=,\n" + words(COUNTING, ",").encode(),
        b"Permeability of top layer\n" + "".join(map(words, COUNTING.reshape(6, 4))).encode(),
        b"k (layer 1)\n" + words(COUNTING, "\n").encode(),
        b"Layer\n" + words(COUNTING, "\n").encode(),
        b"perm\n" + words([COUNTING] * 3, "\n").encode(),
        gzip.compress(plain[:30].encode()) + gzip.compress(plain[30:].encode()),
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
        (b"Run 7\nby me\nn/a 23*1", "k.dat:3: 'n' is not a number"),
        (b"12*1\n#N/A\n12*1", "k.dat:2: '#N/A' is not a number"),
        (b"NOECHO\nFIPNUM\n24*1 /", "k.dat:3: '/' is not part of a number"),
        (b"1 2 3\n" * 24, "k.dat:1: has a line of 3 numbers for each cell"),
        (b"a,b,c\n" + b"1,2,3\n" * 24, "k.dat:2: has a line of 3 numbers for each cell"),
        (b"", "holds no data"),
        (b"1 2 3\x01", "is not a text file"),
        (lzma.compress(b"24*1")[:-9], "truncated or damaged"),
        (gzip.compress(b"24*1", mtime=0)[:-10], "truncated or damaged"),
    ],
)
def test_faulty_bare_numbers_are_refused(tmp_path, content, message):
    (tmp_path / "k.dat").write_bytes(content)
    assert message in refusal(tmp_path, *BARE, "grid.layers=2")


def test_blocks_with_a_line_for_each_row_of_three_cells_get_a_warning(tmp_path):
    k = np.arange(1.0, 19).reshape(3, 1, 2, 3)
    (tmp_path / "k.dat").write_text("".join(map(words, k.reshape(-1, 3))))
    state = build(tmp_path, *BARE, "grid.cells=3 2 1")
    assert_allclose(state.permeability_yy, k[1] * MD)
    assert "k.dat:1: warning: is read as 3 blocks" in state.notes


def zipped(content, name="k.dat"):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr(name, content)
    return packed.getvalue()


def test_a_changed_digit_in_a_packed_file_is_noticed(tmp_path):
    checked = bytearray(bz2.compress(b"24*100"))
    checked[10] ^= 1
    for packed in gzip.compress(b"24*100", compresslevel=0), zipped("24*100"), checked:
        (tmp_path / "k.dat").write_bytes(packed.replace(b"24*100", b"24*900"))
        assert "k.dat: cannot unpack: truncated or damaged" in refusal(tmp_path, *BARE)


@pytest.mark.parametrize("packed", [zipped("24*7", "Sør/rock.inc"), zipped("24*7", "岩.dat"),
                                    zipped("24*7", "S_r/k").replace(b"S_r/", b"S\x9br/")],
                         ids=["folder", "file", "code page"])
def test_names_in_a_zip_may_have_any_letters(tmp_path, packed):
    (tmp_path / "k.dat").write_bytes(packed)
    assert_allclose(build(tmp_path, *BARE).permeability_xx, 7 * MD)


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
    state = build(tmp_path, *KEYWORDS, "rock.min_porosity=0.12")
    net = np.ones((2, 3, 4))
    net[0, 0, :2] = 0.5
    assert_allclose(state.permeability_xx, COUNTING * net * MD)
    assert_allclose(state.permeability_yy, COUNTING * net * [[[1]], [[2]]] * MD)
    assert_allclose(state.permeability_zz, COUNTING * [[[1]], [[0.1]]] * MD)
    assert_allclose(state.porosity.values.flat[[0, 1, 2, -1]], [0.12, 0.15, 0.2, 0])
    assert "rock.inc:6: skipping MAPUNITS" in state.notes and "1 are inactive" in state.notes
    layer = build(tmp_path, *KEYWORDS, "rock.min_porosity=0.12", "grid.layers=2")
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
    command = arguments(tmp_path, CASE, KEYWORDS)
    assert message in run("sf-mesh", *command, "-o", tmp_path / "a.nc", status=1).stderr


def keywords(folder, text, *settings):
    (folder / "rock.inc").write_text(ROCK + text)
    return build(folder, *KEYWORDS, *settings)


def test_a_defaulted_limit_is_the_grids_unless_all_six_are_defaulted(tmp_path):
    state = keywords(tmp_path, "MULTIPLY\nPERMX 2 1 1 1 1 1 1 /\nPERMX 3 /\nPERMX 0.1 4* 2 2 /\n/")
    assert_allclose(state.permeability_xx.values.ravel() / MD, [600] + [100] * 11 + [10] * 12)


@pytest.mark.parametrize(
    "text",
    [
        "COPY      FIELD   10:00  3 MAR 91\nPERMX PERMY /\n/\nMULTIPLY by half\nPERMY 0.5 /\n/",
        "GRID =========\nPERMY   in mD, of 10/03/91\n24*50 /",
        "COPY PERMX PERMY /\n/\nMULTIPLY 'PERMY' 0.5 /\n/",
        "INCLUDE   the other axis\n'ky.inc' /",
    ],
)
def test_text_after_a_keyword_is_a_remark_unless_it_is_data(tmp_path, text):
    (tmp_path / "ky.inc").write_text("PERMY 24*50 /")
    assert_allclose(keywords(tmp_path, text).permeability_yy, 50 * MD)


@pytest.mark.parametrize("layers", ["1-2", "2"])
@pytest.mark.parametrize("form", ["BOX\n1 4 1 3 1 1 /\nPERMY\n{}/\nENDBOX", "PERMY\n{} 12* /"])
def test_layers_without_values_take_those_of_the_top(tmp_path, form, layers):
    text = form.format(words(COUNTING[0])) + "\nMULTIPLY\nPERMY 2 4* 2 2 /\n/"
    k = keywords(tmp_path, text, f"grid.layers={layers}").permeability_yy
    assert_allclose(k, np.array([COUNTING[0], 2 * COUNTING[0]])[-len(k):] * MD)


def test_skipped_keywords_get_few_notes(tmp_path):
    rock = "COPY\nPERMX PERMY /\nPERMX PERMZ /\n/\n"
    assert keywords(tmp_path, rock + "TSTEP\n30 /\n" * 50).notes.count("\n") == 1
    notes = keywords(tmp_path, rock + "".join(f"WORD{i}\n" for i in range(50))).notes
    assert notes.count("\n") == 6 and "WORD49" in notes


@pytest.mark.parametrize("title", ["SWAT\n", "", "sw\n"])
def test_a_fraction_may_miss_its_range_by_rounding(tmp_path, title):
    (tmp_path / "s.inc").write_text(title + "-1.5e-08\n1.0000001\n" + "0.3\n" * 22)
    state = build(tmp_path, "initial.saturation_file=s.inc")
    assert state.saturation.values.flat[:3].tolist() == [0, 1, 0.3]
    (tmp_path / "s.inc").write_text(title + "-1e-4\n" + "0.3\n" * 23)
    assert "is negative" in refusal(tmp_path, "initial.saturation_file=s.inc")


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
        "# kro krw Sw\n1 0 .2 # connate, at rest\n#0.7 0.1 0.4\n.5 .3 .5\n0 .6 .8/\n",
        "SWOF table of sand 2\nWater saturation\tkro\tkrw\n.2\t1\t0\n.5\t.5\t.3\n.8\t0\t.6\n",
        "sep=,\n,,,\n,0.2,0,1\n,0.5,0.3,0.5\n,,,\n,0.8,0.6,0\n",
        "0.2, 0, 1 (connate)\n0.5, 0.3 0.5;\n0.8, 0.6, 0\n",
    ],
)
def test_a_table_is_read_from_swof_or_from_plain_rows(tmp_path, text):
    (tmp_path / "kr.txt").write_text(text)
    state = build(tmp_path, *TABLE)
    assert_allclose(state.relperm_table, [[0.2, 0, 1], [0.5, 0.3, 0.5], [0.8, 0.6, 0]])
    assert (state.saturation == 0.2).all() and state.notes == ""


def test_a_table_starts_the_rock_at_its_first_row(tmp_path):
    (tmp_path / "kr.txt").write_text("SWOF\n.1 0 1 0\n.25 0 .8 0\n.75 .4 0 0 /")
    assert (build(tmp_path, *TABLE).saturation == 0.1).all()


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
        ("Sw,krw,kro\nn/a,0,1\n.3,0,.8\n1,1,0", "kr.txt:2: column 1 is not a number: 'n/a'"),
        ("Sw,krw,kro\n?,?,1\n.3,0,.8\n1,1,0", "kr.txt:2: column 1 is not a number: '?'"),
        ("Sw,krw,kro\n0,0,1\n#N/A,.1,.4\n1,1,0", "kr.txt:3: column 1 is not a number: '#N/A'"),
        ("Sw,krw,kro\n0,0,1\n--,.1,.4\n1,1,0", "kr.txt:3: column 1 is not a number: '--'"),
        ("Sw,krw,kro\n0,0,1\n.5,,.4\n1,1,0", "kr.txt:3: column 2 is not a number: ''"),
        ("Sw krw kro\n.1\n.3 0 .8\n1 1 0", "kr.txt:2: every row needs"),
        ("0 0 1\n#DIV/0! .1 .4\n1 1 0", "kr.txt:2: column 1 is not a number: '#DIV/0!'"),
        ("SWOF\n0 0 1 0\n#REF! .1 .4 0\n1 1 0 0 /", "kr.txt:3: '#REF!' is not a number"),
        ("Sw krw kro krw\n0 0 1 0\n1 1 0 1", "kr.txt:1: columns 2 and 4 name the same"),
        ("PORO", "expected SWOF, or a table"),
    ],
)
def test_a_faulty_table_is_refused(tmp_path, text, message):
    (tmp_path / "kr.txt").write_text(text)
    assert message in refusal(tmp_path, *TABLE)
