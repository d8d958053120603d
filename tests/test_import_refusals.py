"""sf-import: what it refuses, what it passes over, and decks that are damaged."""

import re
import subprocess

import numpy as np
import pytest
from decks import SECTIONS, add_flood, box_deck, imported, public_deck, records, swof
from helpers import BIN, ENVIRONMENT, ROOT, load, refuses, run


def flood():
    return add_flood(box_deck(throw=2), [(1, 1, 1)], [(4, 3, 2)], 10)


def with_gas():
    deck = flood().add("RUNSPEC", GAS="", DISGAS="")
    deck.add("SOLUTION", EQUIL="2000 200 3000 0 1000 0 1 0 0 /", RSVD="2000 80\n2100 80 /")
    return deck.add("PROPS", PVCDO=None, SGOF="0 0 1 0\n0.8 1 0 0 /",
                    PVDG="50 0.02 0.01\n400 0.003 0.03 /",
                    PVTO=records("20 50 1.1 2", "80 150 1.25 1\n 400 1.2 1"))


def said(path, *options, status=0):
    return run("sf-import", path, *options, "-o", path.with_suffix(".nc"), status=status).stderr


def test_one_list_names_all_that_is_lacking_with_its_place(tmp_path):
    deck = with_gas().add("RUNSPEC", SATOPTS="HYSTER /").add("GRID", INCLUDE="'more.inc' /")
    deck.then("WVFPDP", records("P 1")).then("WCONINJE", records("I GAS OPEN RATE 5"))
    (tmp_path / "more.inc").write_text("-- one\n-- two\nSIGMA\n0.1 /\n")
    listed = re.findall(r"sf-import: (.*):(\d+): (\w+): not supported: (.*)",
                        said(deck.write(tmp_path), status=1))
    assert {keyword: feature for _, _, keyword, feature in listed} == {
        "SATOPTS": "hysteresis", "SIGMA": "dual porosity", "WCONINJE": "gas injection",
        "WVFPDP": "adjustments of the tubing's tables"}
    for file, line, keyword, _ in listed:
        assert (tmp_path / file).read_text().splitlines()[int(line) - 1] == keyword
    assert not (tmp_path / "FIELD.nc").exists()


@pytest.mark.parametrize("section, keyword, data, named", [
    ("SCHEDULE", "MULTPV", "24*2 /", "MULTPV"), ("EDIT", "DIFFX", "24*2 /", "DIFFX"),
    ("PROPS", "EQUALS", records("SWLPC 0.1"), "SWLPC")])
def test_nothing_unknown_passes(tmp_path, section, keyword, data, named):
    assert named in said(flood().add(section, **{keyword: data}).write(tmp_path), status=1)


@pytest.mark.parametrize("section, keyword, data, cause", [
    ("RUNSPEC", "NUMRES", "2 /", "several reservoirs"), ("GRID", "OLDTRAN", "", "DX, DY"),
    ("RUNSPEC", "SATOPTS", "NODIR HYSTER /", "hysteresis"),
    ("GRID", "COORDSYS", "1 2 COMP /", "ring"), ("SOLUTION", "SOIL", "24*0.5 /", "beside EQUIL"),
    ("PROPS", "ROCKOPTS", "1* STOR /", "not one of NOSTORE"),
    ("SUMMARY", "GCONPROD", records("G ORAT 5"), "in this section"),
    ("SCHEDULE", "COMPORD", records("'*LIST' DEPTH"), "a list of wells"),
    ("SCHEDULE", "WEFAC", records("P 2"), "above 1"),
    ("SCHEDULE", "WELSPECS", records("P G 4 3 1* OIL 5* MEAN"), "not one of SEG"),
    ("GRID", "FILEUNIT", "FIELD /", "other units"),
    ("GRID", "NNC", records("1 1 1 4 3 2 5 1 1"), "tables"),
    ("GRID", "NNC", records("1 1 1 5 3 2 5"), "outside the grid"),
    ("GRID", "SPECGRID", "4 3 2 1 T /", "radial"), ("GRID", "SPECGRID", "3 4 2 /", "DIMENS"),
    ("GRID", "PINCH", "0.1 GAP 1* TOP /", "not one of TOPBOT ALL"),
    ("GRID", "MULTFLT", records("F 0.1"), "no fault F"),
    ("GRID", "EQUALS", records("PORO 0.1 1 5"), "from 1 to 5 along x"),
    ("GRID", "EQUALREG", records("PORO 0.1 1 O"), "needs OPERNUM"),
    ("GRID", "OPERATE", records("PORO 6* ROOT PORO"), "no function 'ROOT'"),
    ("PROPS", "SWL", "24*0.1 /", "ENDSCALE"), ("PROPS", "SWATINIT", "24*0.5 /", "SWAT and"),
    ("SOLUTION", "SWAT", "24*0.5 /", "beside EQUIL"),
    ("SOLUTION", "AQUANCON", records("1 1 1 1 1 1 1 I-"), "no aquifer 1"),
    ("SCHEDULE", "COMPDAT", records("P 4 3 2 1 OPEN 2* 0.2"), "a layer above"),
    ("SCHEDULE", "COMPDAT", records("P 4 3 1 1 OPEN 2* 0"), "diameter"),
    ("SCHEDULE", "WCONINJE", records("I WATER OPEN ORAT 5"), "not one of RATE"),
    ("SCHEDULE", "NOSIM", "", "a pause"),
    ("SCHEDULE", "WHISTCTL", "ORAT YES /", "ending the run"),
    ("SCHEDULE", "WELTARG", records("P ORAT"), "item 3 needs a number"),
    ("SCHEDULE", "WCONPROD", records("P OPEN ORAT -1"), "negative"),
    ("SCHEDULE", "WCONHIST", records("Q OPEN ORAT 1"), "no well Q"),
    ("SCHEDULE", "WTMULT", records("I WRAT 2 3"), "repeats"),
    ("SCHEDULE", "WELSPECS", records("P G 4 3 1* OIL 5* AVG"), "density")])
def test_what_would_be_dropped_is_refused_with_its_line(tmp_path, section, keyword, data, cause):
    path = flood().add(section, **{keyword: data}).write(tmp_path)
    line, message = re.search(rf"DATA:(\d+): {keyword}: (.*)", said(path, status=1)).groups()
    assert cause in message and path.read_text().splitlines()[int(line) - 1] == keyword


@pytest.mark.parametrize("title", ["Add infill well / case 2", "End point scaling"])
def test_a_title_is_no_keyword(tmp_path, title):
    deck = flood().add("RUNSPEC", TITLE=title)
    said(deck.write(tmp_path), status=0)
    (tmp_path / "in").mkdir()
    (tmp_path / "in" / "more.inc").write_text("MULTIPLY PORO 0.5 /\n/\n")
    deck.add("GRID", INCLUDE="'in\\more.inc' /")
    assert "data must start below" in said(deck.write(tmp_path), status=1)


def test_two_forms_of_a_grid_are_refused(tmp_path):
    deck = box_deck((2, 1, 1), throw=0).add("GRID", EQUALS=records("DZ 5"))
    assert "two forms of the grid" in said(deck.write(tmp_path), status=1)
    deck = box_deck((2, 1, 1)).add("GRID", DZV="3 /")
    assert "two sets of sizes" in said(deck.write(tmp_path), status=1)


def test_blocks_in_another_unit_than_the_decks_are_refused(tmp_path):
    deck = box_deck().add("GRID", GRIDUNIT="FEET /")
    assert "GRIDUNIT: not supported: another unit" in said(deck.write(tmp_path), status=1)


def test_forms_that_have_a_plainer_one_are_told_it(tmp_path):
    deck = box_deck().add("GRID", MULTIPLY=records("DX 2 1 1 1 1"))
    assert "COORD and ZCORN" in refuses("sf-import", deck.write(tmp_path))
    deck = flood().add("RUNSPEC", TABDIMS="2 /").add("PROPS", SWOF=swof() + "\n" + swof(0.1))
    deck.then("COMPDAT", records("P 4 3 1 1 OPEN 2 1* 0.2")).then("TSTEP", "1 /")
    assert "default item 7" in refuses("sf-import", deck.write(tmp_path))
    deck = flood().then("WELSPECS", records("P G 2 2 1* OIL"))
    deck.then("COMPDAT", records("P 2* 1 1 OPEN 2* 0.2"))
    assert "the head has moved" in refuses("sf-import", deck.write(tmp_path))


def test_an_edit_of_no_connection_is_named(tmp_path):
    deck = flood().add("EDIT", EDITNNC=records("3 1 1 2 1 2 2", "1 1 1 4 3 2 2"))
    assert "EDITNNC: record 2 " in said(deck.write(tmp_path))


def test_keywords_that_change_nothing_here_are_taken(tmp_path):
    plain = load(imported(tmp_path, flood()))
    deck = flood().add("RUNSPEC", LGR="0 0 /", NUMRES="1 /")
    deck.add("GRID", COORDSYS="1 2 /", GRIDUNITS="METRES /", SKIP="PORO\n24*0.1 /\nno data",
             ENDSKIP="")
    assert load(imported(tmp_path, deck)).equals(plain)


def test_each_switch_of_options_is_named(tmp_path):
    path = flood().add("RUNSPEC", OPTIONS="3* 2 73*0 1 /").write(tmp_path)
    assert re.findall(r"OPTIONS: switch (\d+)", said(path)) == ["4", "78"]


def test_results_and_states_are_told_from_decks(tmp_path):
    state = imported(tmp_path, flood())
    run("sf-export", state, "-o", tmp_path / "OUT")
    assert ".DATA file" in refuses("sf-import", tmp_path / "OUT.UNRST")
    assert "netCDF" in refuses("sf-import", state)


def test_output_and_tuning_pass_without_a_word(tmp_path):
    deck = flood().add("RUNSPEC", NSTACK="30 /", TITLE="A field").add("REGIONS", FIPNUM="24*1 /")
    deck.add("SUMMARY", ALL="", BPR=records("1 1 1"), WOPR="NOBODY /")
    assert said(deck.then("TUNING", "1 5 /\n/\n/").then("RPTSCHED", "FIP /").write(tmp_path)) == ""


def test_without_gas_takes_the_rest_and_says_so(tmp_path):
    path = with_gas().then("WCONINJE", records("I GAS OPEN RATE 5")).write(tmp_path)
    assert "--without-gas" in said(path, status=1)
    assert "left out: gas injection (WCONINJE)" in said(path, "--without-gas")
    state = load(path.with_suffix(".nc"))
    assert state.density.values[1] == pytest.approx((800 + 80) * (0.8 / 1.25 + 0.2 / 1.2), rel=1e-3)
    assert state.completion_well.size == 2 and state.connection_side.size == 3
    path = with_gas().add("RUNSPEC", DUALPORO="").write(tmp_path)
    assert "dual porosity" in said(path, "--without-gas", status=1)


@pytest.mark.parametrize("section, keyword, data, cause", [
    ("GRID", "PORO", "23*0.2 /", "PORO"), ("GRID", "PERMX", "24*abc /", "PERMX"),
    ("GRID", "PERMY", None, "PERMY"), ("GRID", "PERMZ", "24*-1 /", "PERMZ"),
    ("GRID", "ACTNUM", "24*0 /", "active"), ("GRID", "INCLUDE", "'absent.inc' /", "absent.inc"),
    ("GRID", "INCLUDE", "'FIELD.DATA' /", "itself"), ("GRID", "NOSUCH", "", "NOSUCH"),
    ("GRID", "ZCORN", "5*2000 /", "ZCORN"), ("REGIONS", "SATNUM", "24*3 /", "SATNUM"),
    ("PROPS", "SWOF", "0.5 0 1 0\n0.2 1 0 0 /", "order"), ("PROPS", "PVTW", None, "PVTW"),
    ("PROPS", "PVCDO", "200 1 7 2 0 /", "PVCDO"), ("PROPS", "SWOF", "0 0 1 1e99 1 1 0 0 /", "SWOF"),
    ("PROPS", "SWOF", "0.2 1 1 0\n1 1 0 0 /", "FIELD.DATA"),
    ("SOLUTION", "EQUIL", None, "EQUIL"), ("SCHEDULE", "WELOPEN", records("X OPEN"), "WELOPEN"),
    ("SCHEDULE", "COMPDAT", records("P 9 9 9 9 OPEN 2* 0.2"), "COMPDAT")])
def test_a_damaged_deck_gets_one_message(tmp_path, section, keyword, data, cause):
    assert cause in refuses("sf-import", flood().add(section, **{keyword: data}).write(tmp_path))


@pytest.mark.parametrize("section, text, cause", [
    ("GRID", "PERMX\n20*7", "more.inc: PERMX: the file ends before"),
    ("GRID", "PERMX 24*7 /\nPERMY\n24*7 /\n", "below their keyword"),
    ("GRID", "MULTIPLY PORO 0.5 /\n/\n", "more.inc:1: MULTIPLY: data must start below"),
    ("GRID", "PERMX\n24*7 /\n\x1a", "Ctrl-Z"),
    ("SCHEDULE", "WELSEGS\nP 1950 0 1* ABS H-- /\n2 2 1 1 99 2002 0.1 0 /\n/\n", "in quotes")])
def test_a_slip_in_the_text_is_told_its_cause(tmp_path, section, text, cause):
    (tmp_path / "more.inc").write_text(text)
    deck = flood().add(section, INCLUDE="'more.inc' /")
    assert cause in refuses("sf-import", deck.write(tmp_path))


@pytest.mark.parametrize("seed", range(20))
def test_random_damage_never_aborts(tmp_path, seed):
    random = np.random.default_rng(seed)
    words = re.split(r"(\s+)", flood().text())
    at = 2 * random.integers(len(words) // 2)
    words[at:None if seed % 5 == 0 else at + 1] = [random.choice(["", "/", "-1", "1e99", "0", "'"])]
    (tmp_path / "FIELD.DATA").write_text("".join(words))
    done = subprocess.run([BIN / "sf-import", "FIELD.DATA", "-o", "state.nc"], cwd=tmp_path,
                          env=ENVIRONMENT, capture_output=True, text=True, timeout=60)
    assert done.returncode == (0 if (tmp_path / "state.nc").exists() else 1), done.stderr
    assert done.returncode == 0 or done.stderr.startswith("sf-import: ")


def test_no_python_is_started(tmp_path):
    deck = flood().add("GRID", PYINPUT=f"open('{tmp_path}/ran', 'w')\nPYEND")
    assert "PYINPUT" in refuses("sf-import", deck.write(tmp_path))
    assert not (tmp_path / "ran").exists()
    run("sf-import", flood().write(tmp_path), "-o", tmp_path / "a.nc", env={"PYTHONHOME": "/none"})


def test_a_deck_from_windows_reads_the_same(tmp_path):
    path = flood().write(tmp_path)
    plain = load(imported(tmp_path, path))
    path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))
    assert load(imported(tmp_path, path)).equals(plain)
    for encoding, cause in (("utf-8-sig", "byte-order mark"), ("utf-16", "UTF-16")):
        path.write_text(flood().text(), encoding=encoding)
        assert cause in refuses("sf-import", path)
    path.write_bytes(flood().text().replace("\n", "\r").encode())
    assert "bare CR" in refuses("sf-import", path)
    path.write_bytes(flood().text().replace("4 3 2 /", "4\xa03 2 /").encode())
    assert "DATA:3: warning: a no-break space" in said(path, status=1)


def test_the_manuals_table_has_the_importers_keywords():
    source = (ROOT / "common/input/grdecl/keyword.c").read_text()
    known = {word for text in re.findall(r'"([A-Z][A-Z0-9 *-]*)"', source) for word in text.split()
             if not word.startswith(("RPT", "PERM")) and "*" not in word} - set(SECTIONS)
    table = (ROOT / "docs/decks.md").read_text().split("## Keywords")[1].split("\n## ")[0]
    assert known <= set(re.findall(r"[A-Z][A-Z0-9-]*", table))


@pytest.mark.unsanitized
def test_only_the_importer_links_the_library():
    linked = [tool.name for tool in BIN.iterdir() if "libopm" in run("ldd", tool).stdout]
    assert linked == ["sf-import"]


@pytest.mark.unsanitized
@pytest.mark.parametrize("archive, name", [
    ("spe1", "SPE1CASE2_2P"), ("aquifers", "2D_OW_CTAQUIFER"), ("aquifers", "2D_FETKOVICHAQUIFER"),
    ("model6", "0B_ROCKTAB_MODEL6"), ("model6", "1_MSW_MODEL6")])
def test_public_decks_of_oil_and_water_are_taken(tmp_path, archive, name):
    imported(tmp_path, public_deck(tmp_path, archive, name))
