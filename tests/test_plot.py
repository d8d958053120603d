"""sf-plot: figures are checked by their pixels, and by the texts that an SVG file lists."""

import os
import xml.etree.ElementTree as ElementTree

import numpy as np
import pytest
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOImage import vtkPNGReader

from helpers import STAGES, chain, load, mesh, run, save, stage

DRY, WET, INACTIVE = (0xFB, 0xF5, 0xDF), (0x18, 0x24, 0x69), (0xB4, 0xB4, 0xB4)
BLUE, VERMILION, GREEN = (0x00, 0x72, 0xB2), (0xD5, 0x5E, 0x00), (0x00, 0x9E, 0x73)

FLUID = """
[fluid]
water_viscosity = 1 cP
oil_viscosity = 2 cP
[time]
step = 20 day
end = 40 day
[method]
pressure = tpfa
"""
BLOCK = FLUID + """
[grid]
cells = 4 4 4
size = 100 100 100
[rock]
porosity = 0.2
permeability = 100 mD
"""
FIELD = BLOCK.replace("4 4 4", "9 9").replace("100 100 100", "90 90 5") + """
[region dead]
x = 0 10
y = 80 90
porosity = 0
[well I<&1]
type = injector
cell = 1 1
rate = 40 m3/day
[well P1]
type = producer
cell = 9 9
pressure = 100 bar
[well P2]
type = producer
cell = 9 1
pressure = 100 bar
"""


def pixels(folder, *words):
    run("sf-plot", *words, "-o", folder / "figure.png")
    reader = vtkPNGReader()
    reader.SetFileName(str(folder / "figure.png"))
    reader.Update()
    width, height, _ = reader.GetOutput().GetDimensions()
    values = vtk_to_numpy(reader.GetOutput().GetPointData().GetScalars())
    return values.reshape(height, width, -1)[::-1, :, :3].copy()


def inside_frame(image):
    """The pixels within the first panel's box, whose left side is the first long dark line."""
    dark = image.max(axis=2) < 0x70
    left = np.flatnonzero(dark.mean(axis=0) > 0.25)[0]
    top = np.flatnonzero(dark[:, left])[0]
    rows = np.flatnonzero(dark[:, left + 2:left + 80].all(axis=1))
    top, bottom = rows[rows >= top][0], rows[-1]
    right = left + np.argmin(dark[top, left + 2:]) + 1
    return image[top + 1:bottom, left + 1:right]


def where(image, colour):
    return (image == colour).all(axis=2)


def extent(mask):
    """Left, right, top and bottom, as fractions of the image."""
    rows, columns = np.nonzero(mask)
    height, width = mask.shape
    return [columns.min() / width, (columns.max() + 1) / width,
            rows.min() / height, (rows.max() + 1) / height]


def texts(*words, **options):
    svg = ElementTree.fromstring(run("sf-plot", *words, "--format", "svg", **options).stdout)
    return svg.find("{http://www.w3.org/2000/svg}desc").text.strip().split("\n")


def with_saturation(path, function):
    state = load(path)
    state.saturation[:] = function(state.x, state.y, state.z).broadcast_like(
        state.saturation).transpose("z", "y", "x")
    return save(state, path)


@pytest.fixture(scope="module")
def block(tmp_path_factory):
    """A cube with water in one cell: the first along x, the second along y, on top."""
    path = mesh(tmp_path_factory.mktemp("block"), BLOCK)
    return with_saturation(path, lambda x, y, z: (x < 25) & (abs(y - 37) < 5) & (z < 25))


@pytest.fixture(scope="module")
def flood(tmp_path_factory):
    """A run's folder, with a file of lines and a diagnosis."""
    folder = tmp_path_factory.mktemp("flood")
    first = mesh(folder, FIELD, name="state-0000")
    lines = chain(first, *STAGES[:-1]).rename(folder / "lines.nc")
    second = stage("sf-fronttrack", lines).rename(folder / "state-0001.nc")
    stage("sf-diagnose", lines).rename(folder / "diagnosis.nc")
    run("sf-report", first, second, "-o", folder / "summary.csv")
    return folder


@pytest.mark.parametrize("options, expected", [
    ([], [0, 0.25, 0.5, 0.75]),
    (["--slice", "x=1"], [0.25, 0.5, 0, 0.25]),
    (["--slice", "y=30m"], [0, 0.25, 0, 0.25]),
    (["--x-range", "0,50", "--y-range", "0,50"], [0, 0.5, 0, 0.5]),
])
def test_a_cell_is_drawn_in_its_place_with_depth_downward(block, tmp_path, options, expected):
    panel = inside_frame(pixels(tmp_path, block, *options))
    assert extent(where(panel, WET)) == pytest.approx(expected, abs=0.01)
    assert (where(panel, WET) | where(panel, DRY)).mean() > 0.98


def test_stretched_and_inactive_cells_have_their_true_size(tmp_path):
    case = BLOCK.replace("cells = 4 4 4\nsize = 100 100 100", "cells = 3 2\ndx = 10 20 70\n"
                         "dy = 40 10") + "[region dead]\nx = 10 30\ny = 40 50\nporosity = 0"
    panel = inside_frame(pixels(tmp_path, mesh(tmp_path, case)))
    assert panel.shape[1] / panel.shape[0] == pytest.approx(2, rel=0.01)
    assert extent(where(panel, INACTIVE)) == pytest.approx([0.1, 0.3, 0, 0.2], abs=0.01)


def test_a_thin_section_is_exaggerated_and_says_so(tmp_path):
    state = mesh(tmp_path, BLOCK, "grid.cells=4 1 4", "grid.size=600 1 20")
    assert "Depth (m), scale ×10" in texts(state)
    assert "Depth (m)" in texts(state, "--exaggerate", "1")


def test_a_1d_model_gives_a_profile(tmp_path):
    state = mesh(tmp_path, BLOCK, "grid.cells=1 1 50")
    with_saturation(state, lambda x, y, z: z < 30)
    assert {"Depth (m)", "Water saturation", "t = 0 s"} <= set(texts(state))
    curve = where(inside_frame(pixels(tmp_path, state)), BLUE)
    assert extent(curve[:len(curve) // 2])[1] == pytest.approx(0.3, abs=0.015)


def test_a_profile_follows_its_line(block, tmp_path):
    curve = where(inside_frame(pixels(tmp_path, block, "--profile", "100,50,0:0,26,20")), BLUE)
    assert extent(curve[:len(curve) // 10])[1] == pytest.approx(0.875, abs=0.015)


def test_contours_of_runs_on_different_grids_share_a_panel(tmp_path):
    states = [with_saturation(mesh(tmp_path, BLOCK, f"grid.cells={cells}", name=name), ramp)
              for name, cells, ramp in [("coarse", "5 5", lambda x, y, z: x / 100),
                                        ("fine", "13 17", lambda x, y, z: y / 100)]]
    panel = inside_frame(pixels(tmp_path, *states, "--contours", "0.35"))
    assert extent(where(panel, BLUE)) == pytest.approx([0.35, 0.35, 0, 1], abs=0.015)
    assert extent(where(panel, VERMILION)) == pytest.approx([0, 1, 0.65, 0.65], abs=0.015)
    assert {"coarse", "fine", "Water saturation = 10⁻⁵, t = 0 s"} <= set(
        texts(*states, "--contours", "1e-5"))


@pytest.mark.parametrize("name, options, expected", [
    ("state-0001.nc", [], {"t = 20 days", "I<&1", "P2", "injector", "producer"}),
    ("state-0001.nc", [], {"inactive or zero porosity"}),
    ("lines.nc", ["--colour-by", "time", "-u", "year"], {"Time of flight (years)"}),
    ("lines.nc", ["--colour-by", "injector"], {"from I<&1"}),
    ("diagnosis.nc", ["--allocation"], {"Where each injector's water goes"}),
    ("", ["--field", "pressure", "--unit", "psi"], {"Pressure (psi)", "t = 20 days"}),
    ("lines.nc", ["--field", "permeability"], {"Permeability along x (mD)", "100"}),
    ("diagnosis.nc", ["--field", "drained_by"], {"Drained by, t = 0 s"}),
    ("diagnosis.nc", ["-f", "time_of_flight_forward"], {"Time of flight from the inlet (days)"}),
    ("diagnosis.nc", ["--allocation"],
     {"I<&1", "P1", "P2", "Rate in the reservoir (m³/day)", "40"}),
    ("", [], {"Oil rate (m³/day)", "Water cut", "Time (days)", "40"}),
    ("summary.csv", ["--wells"], {"I<&1", "P1", "P2", "Bottom-hole pressure (bar)", "100"}),
    ("summary.csv", ["-w", "I<&1", "-q", "water_injected", "-u", "bbl"], {"5000"}),
])
def test_labels_have_names_and_units(flood, name, options, expected):
    assert expected <= set(texts(flood / name, *options))


def test_the_capacity_curve_gives_the_lorenz_coefficient(flood):
    lorenz = float(load(flood / "diagnosis.nc").lorenz_coefficient)
    assert f"Lorenz coefficient {lorenz:.3f}" in texts(flood / "diagnosis.nc", "--capacity")


def test_streamlines_are_drawn_as_many_as_asked(flood, tmp_path):
    def crossings(*options):
        panel = inside_frame(pixels(tmp_path, flood / "lines.nc", "--colour-by=none", *options))
        dark = panel[3:-3, panel.shape[1] // 3].max(axis=1) < 0xC0
        return np.count_nonzero(dark[1:] & ~dark[:-1])

    assert crossings("--streamlines", "0") == 0
    assert crossings("--streamlines", "3") == 3
    assert crossings() > 8


def test_lines_take_the_colours_that_say_most_over_no_uniform_field(flood, tmp_path):
    found = set(texts(flood / "lines.nc"))
    assert {"to P1", "to P2"} <= found and "Water saturation" not in found
    assert "to P1" not in texts(flood / "lines.nc", "--field", "porosity")
    two = chain(mesh(tmp_path, FIELD, "well P2.type=injector", "well P2.pressure=200 bar"),
                *STAGES[:-1])
    assert {"from I<&1", "from P2"} <= set(texts(two))
    one = chain(mesh(tmp_path, FIELD.split("[well P2]")[0]), *STAGES[:-1])
    with_saturation(one, lambda x, y, z: x / 100)
    assert {"Time of flight (days)", "Water saturation"} <= set(texts(one))


def test_the_colour_of_a_line_follows_its_time_of_flight(tmp_path):
    """Water crosses 100 m in 20 days, and the scale ends at 10."""
    ends = "[boundary in]\nside = xmin\noutflow = -1 m/day\n"
    ends += "[boundary out]\nside = xmax\npressure = 1 bar\n"
    lines = chain(mesh(tmp_path, BLOCK + ends, "grid.cells=20 3"), *STAGES[:-1])
    panel = inside_frame(pixels(tmp_path, lines, "--linear", "--range", "0,10"))
    last_colour = panel[panel[:, -9].sum(axis=1).argmin(), -9]
    assert extent(where(panel, last_colour))[:2] == pytest.approx([0.5, 1], abs=0.03)


def test_a_line_from_a_cross_flowing_producer_has_its_injectors_colour(tmp_path):
    case = BLOCK + "[region seal]\nz = 25 75\nporosity = 0\n"
    case += "[well I]\ntype = injector\ncell = 1 1\nlayers = 1\nrate = 9 m3/day\n"
    case += "[well M]\ntype = producer\ncell = 4 1\nrate = 1 m3/day\n"
    case += "[well P]\ntype = producer\ncell = 4 4\nlayers = 4\npressure = 100 bar\n"
    lines = chain(mesh(tmp_path, case), *STAGES[:-1])
    assert 1 in load(lines).line_inlet
    found = texts(lines, "--colour-by", "injector") + texts(lines, "--colour-by", "producer")
    assert [text for text in found if text.startswith(("from ", "to "))] == ["from I", "to P"]


def test_a_well_keeps_its_colour_in_every_kind_of_figure(flood, tmp_path):
    """P2, in the south-east, is the third well and so green. P1, north of it, is vermilion."""
    def drawn(name, *options):
        return inside_frame(pixels(tmp_path, flood / name, *options))

    def middle(image, colour):
        rows, columns = np.nonzero(where(image, colour))
        return np.array([columns.mean() / image.shape[1], rows.mean() / image.shape[0]])

    assert middle(drawn("state-0000.nc"), GREEN) == pytest.approx([8.5 / 9, 8.5 / 9], abs=0.01)
    lines = drawn("lines.nc", "--colour-by", "producer")
    assert where(lines, GREEN).sum() > 2000 and middle(lines, GREEN)[1] > 0.7
    regions = drawn("diagnosis.nc", "--field", "drained_by")
    assert where(regions, GREEN).mean() > 0.1 and middle(regions, GREEN)[1] > 0.7
    bars = pixels(tmp_path, flood / "diagnosis.nc", "--allocation")
    bars = bars[:len(bars) // 3]
    rates = load(flood / "diagnosis.nc").pair_rate.values[0]
    assert where(bars, GREEN).sum() / where(bars, VERMILION).sum() == pytest.approx(
        rates[2] / rates[1], rel=0.02)
    for wells in ["-w", "P2"], ["-w", "P2", "-w", "I<&1"]:
        history = pixels(tmp_path, flood, "-q", "oil_rate", *wells)
        assert where(history, GREEN).any() and not where(history, BLUE).any()


def test_the_legend_has_only_the_wells_that_are_drawn(flood):
    found = set(texts(flood, "--wells", "-q", "oil_rate"))
    assert {"P1", "P2"} <= found and "I<&1" not in found


@pytest.mark.parametrize("options", [[], ["--contours", "0.1"], ["--profile", "diagonal"]])
def test_states_are_named_by_their_times(flood, options):
    assert {"t = 0 s", "t = 20 days"} <= set(texts(*sorted(flood.glob("state-*.nc")), *options))


def test_runs_are_named_by_what_differs_in_their_paths(flood, tmp_path):
    for name in "base", "fast":
        (tmp_path / name).symlink_to(flood)
    assert {"base", "fast"} <= set(texts(tmp_path / "base/summary.csv", tmp_path / "fast"))
    assert {"Ours", "fast"} <= set(texts(tmp_path / "base", tmp_path / "fast", "-l", "Ours"))


def test_a_users_own_field_may_have_gaps(block, tmp_path):
    state = load(block)
    state["tracer"] = state.saturation.where(state.x < 50).assign_attrs(units="kg/m3")
    path = save(state, tmp_path / "own.nc")
    assert {"tracer (kg/m³)", "no value"} <= set(texts(path, "--field", "tracer"))


def test_a_power_law_is_straight_on_logarithmic_axes(tmp_path):
    rows = "".join(f'"a, ""b""",{10 ** (i / 25)},{10 ** (-i / 10)}\r\n' for i in range(101))
    (tmp_path / "t.csv").write_text("\ufeffmethod,time,error\r\n" + rows)
    words = tmp_path / "t.csv", "-x", "time", "-y", "error", "--x-log", "--y-log"
    rows, columns = np.nonzero(where(inside_frame(pixels(tmp_path, *words)), BLUE))
    assert np.corrcoef(rows, columns)[0, 1] > 0.9999
    assert {'a, "b"', "10⁻¹⁰", "1000"} <= set(texts(*words, "--group", "method"))


@pytest.mark.parametrize("between", ",;\t")
def test_a_wide_table_keeps_its_cells_whole_with_any_delimiter(between):
    header = ["case", "x", *(f"unused column {i}" for i in range(2000)), "y"]
    rows = [[case, "1", *[""] * 2000, "2"] for case in ("#1 (fine)", '"two\nlines"')]
    table = "".join(between.join(row) + "\n" for row in [header, *rows])
    shown = texts("-x", "x", "-y", "y", "--group", "case", input=table)
    assert {"#1 (fine)", "two lines"} <= set(shown)


def test_extreme_and_constant_columns_can_be_drawn():
    table = "x,huge,flat,none\n1,1e308,5,\n2,-1e140,5,nan\n3,1e-320,5,inf\n"
    for column, tick in ("huge", "0"), ("flat", "5.0"), ("none", "0.0"):
        assert tick in texts("-y", column, input=table)


def test_long_and_invalid_texts_are_neither_clipped_nor_fatal(block, tmp_path):
    title = os.fsdecode(b"Caf\xe9 \x01<\xef\xbf\xbf>")
    assert "Caf\ufffd  < >" in texts(block, "--title", title)
    image = pixels(tmp_path, block, "--title", "wide " * 30, "--y-label", "tall " * 30)
    assert min(edge.min() for edge in (image[:9], image[-9:], image[:, :9], image[:, -9:])) == 255


def test_a_pipe_gives_the_same_small_png(block, tmp_path):
    run("sf-plot", block, "-o", tmp_path / "named.PNG")
    piped = run("sf-plot", input=block.read_bytes(), text=False).stdout
    assert piped == (tmp_path / "named.PNG").read_bytes()
    assert piped.startswith(b"\x89PNG") and len(piped) < 60000


def test_only_the_slice_is_read(block, tmp_path):
    state = load(block)
    state.saturation[3, 0, 0] = np.nan
    path = save(state, tmp_path / "damaged.nc")
    assert "t = 0 s, layer 2" in texts(path, "--slice", "z=2")
    assert "NaN" in run("sf-plot", path, "--slice", "z=4", status=1).stderr


@pytest.mark.parametrize("name, options, status, cause", [
    ("state-0000.nc", ["--field", "pressure"], 1, "no cell field 'pressure'; it has"),
    ("state-0000.nc", ["--slice", "x=10"], 1, "1 to 9"),
    ("state-0000.nc", ["--streamlines", "5"], 1, "sf-trace"),
    ("state-0000.nc", ["--capacity"], 1, "sf-diagnose"),
    ("state-0000.nc", ["--profile", "0,200:50,300"], 1, "does not pass"),
    ("summary.csv", ["--well", "P9"], 1, "P9"),
    ("summary.csv", ["-q", "pressure"], 1, "--wells"),
    ("summary.csv", ["-y", "nothing"], 1, "summary.csv:1: has no column"),
    ("absent.nc", [], 1, "absent.nc"),
    ("state-0000.nc", ["-q", "porosity"], 2, "--field"),
    ("state-0000.nc", ["--contours", "0.5;1"], 2, "numbers"),
    ("state-0000.nc", ["--contours", "0.5", "--capacity"], 2, "more than one kind"),
    ("lines.nc", ["--colour-by", "rate"], 2, "injector, producer, time or none"),
    ("lines.nc", ["--colour-by", "time", "--allocation"], 2, "more than one kind"),
    ("state-0000.nc", ["--colour-by", "time"], 1, "sf-trace"),
    ("state-0000.nc", ["--range", "1,0"], 2, "LOW below HIGH"),
    ("state-0000.nc", ["--unit", "furlong"], 2, "furlong"),
    ("state-0000.nc", ["-o", "figure.pdf"], 2, ".png or .svg"),
])
def test_a_refusal_names_its_cause_and_leaves_nothing(flood, tmp_path, name, options, status,
                                                      cause):
    done = run("sf-plot", flood / name, "-o", "x.png", *options, status=status, cwd=tmp_path)
    assert cause in done.stderr
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("table, cause", [
    ("x,y\n1,2\n\n3,four\n", ":4: 'four' in column 'y' is not a number"),
    ("x,y\n1,2,3\n", ":2: has 3 columns"),
    ('x,y\n1,"2\n', ":2: a quotation mark is never closed"),
    ("x,y\n", "has no rows"),
])
def test_a_bad_table_is_refused_by_line(table, cause):
    assert cause in run("sf-plot", "-y", "y", input=table, status=1).stderr
