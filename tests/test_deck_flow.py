"""Small decks against OPM Flow: a faulted flood, the wells' controls, and aquifers."""

import numpy as np
import pytest
from decks import add_flood, box_deck, faulted_deck, flow, needs_flow, records
from helpers import quick_and_long, run
from numpy.testing import assert_array_less
from opm.io.ecl import ESmry
from runs import FEW_LINES

pytestmark = [needs_flow, pytest.mark.unsanitized]


def at_reports(stem):
    summary = ESmry(f"{stem}.SMSPEC")
    return {key: np.array(summary[key, True], float) for key in ("FOPT", "FWPT", "FWIT", "FPR")}


def ours(path, *options):
    folder = path.parent / f"run{''.join(options)}"
    run("sf-run", path, "-o", folder, "-q", *options)
    run("sf-export", folder, "-o", folder / "FIELD")
    return at_reports(folder / "FIELD")


def differences(path, theirs, *options):
    """The largest differences from Flow at any report: of the oil over all oil, of either water
    over all liquid, and of the mean pressure in bar."""
    found = ours(path, *options)
    scales = theirs["FOPT"][-1], *2 * [theirs["FOPT"][-1] + theirs["FWPT"][-1]], 1
    return np.array([abs(found[key] - theirs[key]).max() for key in theirs]) / scales


def check(folder, deck, streamlines=True):
    """Returns the deck's path and Flow's results."""
    path = deck.write(folder)
    theirs = at_reports(flow(path, folder / "flow"))
    assert_array_less(differences(path, theirs, "--reference"), [0.01, 0.01, 0.01, 2])
    if streamlines:
        assert_array_less(differences(path, theirs), [0.05, 0.05, 0.05, 6])
    return path, theirs


@quick_and_long("lines", [f"--set={FEW_LINES}"], [])
def test_a_nearly_incompressible_faulted_flood(tmp_path, lines):
    deck = faulted_deck(1, (12, 10, 5), compressibility=1e-6)
    deck["SCHEDULE"]["TSTEP 4"] = "20*20 /"
    assert differences(*check(tmp_path, deck, streamlines=False), *lines)[0] < 0.05


def field(throw=3):
    """Two wells in a stepped box, with volume factors that tell surface from reservoir rates."""
    deck = box_deck((8, 5, 3), (30, 30, 4), throw, compressibility=2e-4)
    deck.add("PROPS", PVTW="200 1.03 5e-5 0.5 0 /", PVCDO="200 1.25 2e-4 2 0 /")
    deck.add("SOLUTION", EQUIL="2000 200 2011 0 4* 0 /")
    return add_flood(deck, [(1, 1, k) for k in (1, 2, 3)], [(8, 5, k) for k in (1, 2, 3)], 60)


def controlled(*keywords, throw=3):
    deck = field(throw)
    del deck["SCHEDULE"]["TSTEP 4"]
    for keyword, *rows in keywords:
        deck.then(keyword, "20*10 /" if keyword == "TSTEP" else records(*rows))
    return deck.then("TSTEP", "20*10 /")


ON_PRESSURE = "WCONINJE", "I WATER OPEN BHP 2* 230"
CONTROLS = {
    "oil": [ON_PRESSURE, ("WCONPROD", "P OPEN ORAT 25 4* 150")],
    "water": [ON_PRESSURE, ("WCONPROD", "P OPEN WRAT 1* 15 3* 150")],
    "liquid": [ON_PRESSURE, ("WCONPROD", "P OPEN LRAT 3* 70 1* 150")],
    "reservoir": [ON_PRESSURE, ("WCONPROD", "P OPEN RESV 4* 70 150")],
    "all limits": [ON_PRESSURE, ("WCONPROD", "P OPEN ORAT 35 40 1* 65 75 150"), ("TSTEP",)],
    "history": [ON_PRESSURE, ("WCONHIST", "P OPEN RESV 40 10 0"), ("TSTEP",),
                ("WCONHIST", "P OPEN LRAT 30 30 0"), ("WCONINJH", "I WATER OPEN 66")],
    "efficiency": [("WEFAC", "I 0.7", "P 0.5"), ("TSTEP",),
                   ("WCONPROD", "P OPEN LRAT 3* 70 1* 150")],
    "index": [ON_PRESSURE, ("WPIMULT", "P 0.2"), ("TSTEP",), ("WPIMULT", "P 4 2* 1")],
}


@pytest.mark.parametrize("name", CONTROLS)
def test_controls(tmp_path, name):
    """Under the other controls, Flow's smeared front on this coarse grid resists the flow so much
    more than a sharp one that the streamlines cannot be compared with it."""
    check(tmp_path, controlled(*CONTROLS[name]), name in ("water", "efficiency"))


def crossflow(allowed):
    """Only the producer joins the layers, and only the lowest is fed."""
    deck = controlled(ON_PRESSURE, ("WCONPROD", "P OPEN LRAT 3* 3 1* 100"), throw=0)
    deck.add("GRID", PERMZ="120*0 /")
    deck["SCHEDULE"].update({
        "WELSPECS 0": records("I G 1 1 1* WATER", f"P G 8 5 1* OIL 3* {allowed}",
                              "Q G 4 1 1* OIL"),
        "COMPDAT 1": records("I 1 1 3 3 OPEN 2* 0.2", "P 8 5 1 3 OPEN 2* 0.2",
                             "Q 4 1 1 1 OPEN 2* 0.2"),
        "WCONPROD 3": records("Q OPEN BHP 5* 150")})
    return deck


def test_crossflow(tmp_path):
    injected = {}
    for allowed in "YES", "NO":
        (tmp_path / allowed).mkdir()
        injected[allowed] = check(tmp_path / allowed, crossflow(allowed))[1]["FWIT"][-1]
    assert injected["YES"] > 2 * injected["NO"]


AQUIFERS = {"AQUFETP": "1 2010 201 2e7 1e-4 3 1", "AQUCT": "1 2010 201 20 0.2 1e-4 300 12 90 1 1"}


def with_aquifer(keyword):
    deck = controlled(("WELOPEN", "I SHUT"), ("WCONPROD", "P OPEN LRAT 3* 40 1* 100"), ("TSTEP",))
    deck.add("RUNSPEC", AQUDIMS="0 0 1 36 1 100 /")
    return deck.add("SOLUTION", **{keyword: records(AQUIFERS[keyword])},
                    AQUANCON=records("1 1 1 1 5 1 3 I-"))


@pytest.mark.parametrize("keyword", AQUIFERS)
def test_aquifers(tmp_path, keyword):
    check(tmp_path, with_aquifer(keyword))
