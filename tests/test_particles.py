"""Particles and capture zones, against exact solutions and against what the flow must conserve."""

import csv
from xml.etree import ElementTree

import numpy as np
import pytest

from helpers import BIN, SAMPLES, chain, load, mesh, refuses, run

DAY, YEAR = 86400, 365.25 * 86400

# The water moves at 0.2 m/day along x and at 0.1 m/day along y.
OBLIQUE = """
[grid]
cells = 10 8 2
size = 100 80 10 m
[rock]
conductivity = 5 m/day
porosity = 0.25
[boundary rim]
side = xmin xmax ymin ymax
head = 10 m
head_gradient = -0.01 -0.005
[time]
step = 1 day
end = 1 day
"""

RATE, THICKNESS, POROSITY, DARCY = 400 / DAY, 20, 0.25, 0.04 / DAY


def fluxes(state):
    return chain(state, "sf-pressure", "sf-bdm")


def table(source, *options, of="--table"):
    return list(csv.DictReader(run("sf-trace", source, *options, of, "-").stdout.splitlines()))


def numbers(rows, *columns):
    return np.array([[float(row[column]) for column in columns] for row in rows]).squeeze()


def follow(source, points, *options, of="--table"):
    """Particles from rows of x, y and perhaps z."""
    path = source.parent / "points.csv"
    np.savetxt(path, points, delimiter=",", header=",".join("xyz"[:len(points[0])]), comments="")
    return table(source, "--from", path, *options, of=of)


def endless_aquifer(folder, width, cells, rate=RATE):
    """A well amid equal cells, around which others grow until the boundaries are 30 km away.
    The equal ones are counted upstream, downstream and to each side.
    Returns the fluxes, and the well's x and y."""
    outer = width * 1.25 ** np.arange(1, 60)
    outer = outer[np.cumsum(outer) < 3e4]
    counts = cells[0] + 1 + cells[1], 2 * cells[2] + 1
    widths = [np.r_[outer[::-1], [width] * n, outer] for n in counts]
    well = len(outer) + cells[0], len(outer) + cells[2]
    case = f"""
[grid]
cells = {len(widths[0])} {len(widths[1])}
dx = {" ".join(map(str, widths[0]))}
dy = {" ".join(map(str, widths[1]))}
dz = {THICKNESS}
[rock]
conductivity = 20 m/day
porosity = {POROSITY}
[boundary far]
side = xmin xmax ymin ymax
head = 0
head_gradient = -0.002 0
[well pump]
type = producer
cell = {well[0] + 1} {well[1] + 1}
rate = {rate}
[time]
step = 1 day
end = 1 day
"""
    return fluxes(mesh(folder, case)), np.array([w[:i].sum() + width / 2
                                                 for w, i in zip(widths, well)])


def bear_and_jacobs(offset):
    """The time from points to a well in uniform flow along x; infinite if they pass it."""
    scale = 2 * np.pi * DARCY * THICKNESS / RATE
    x, y = -scale * offset[:, 0], scale * offset[:, 1]
    inner = np.cos(y) + x * np.sinc(y / np.pi)
    captured = (inner > 0) & (abs(y) < np.pi)
    time = (x - np.log(np.where(captured, inner, 1))) * POROSITY / (scale * DARCY)
    return np.where(captured, time, np.inf)


@pytest.fixture(scope="module")
def aquifer(tmp_path_factory):
    return endless_aquifer(tmp_path_factory.mktemp("aquifer"), 5, (60, 18, 30))


@pytest.fixture(scope="module")
def oblique(tmp_path_factory):
    return fluxes(mesh(tmp_path_factory.mktemp("oblique"), OBLIQUE))


@pytest.fixture(scope="module")
def faulted(tmp_path_factory):
    if not (BIN / "sf-import").exists():
        pytest.skip("sf-import is not built")
    state = tmp_path_factory.mktemp("faulted") / "state.nc"
    run("sf-import", SAMPLES / "FAULTED.DATA", "-o", state)
    return fluxes(state)


def test_the_zones_are_those_of_bear_and_jacobs(aquifer):
    """Each point of an outline is within 2% of the exact one in its direction from the well."""
    source, well = aquifer
    times = [50 * DAY, YEAR, 5 * YEAR]
    outlines = source.parent / "outlines.csv"
    zones = table(source, "--capture", "pump", "--paths", outlines,
                  *[word for time in times for word in ("--until", time)])
    points = numbers(csv.DictReader(outlines.read_text().splitlines()), "time_s", "x_m", "y_m")
    for time, zone in zip(times, zones):
        offset = points[points[:, 0] == time, 1:] - well
        assert len(offset) > 100
        assert (bear_and_jacobs(offset / 1.02) < time).all()
        assert (bear_and_jacobs(offset / 0.98) > time).all()
        volume = RATE * time
        assert float(zone["area_m2"]) == pytest.approx(volume / POROSITY / THICKNESS, rel=0.005)
        assert float(zone["pore_volume_m3"]) == pytest.approx(volume, rel=0.005)
        assert float(zone["x_min_m"]) == pytest.approx(well[0] + offset[:, 0].min())


def test_the_times_to_the_well_are_those_of_bear_and_jacobs(aquifer):
    source, well = aquifer
    offset = np.random.default_rng(1).uniform((-250, -90), (-10, 90), (40, 2))
    ends = follow(source, well + offset)
    assert {(row["reason"], row["account"]) for row in ends} == {("well", "pump")}
    assert np.allclose(numbers(ends, "time_s"), bear_and_jacobs(offset), rtol=0.02)
    assert np.allclose(numbers(ends, "x_m", "y_m"), well)


def test_particles_from_around_the_bore_go_back_to_the_zones_edge(aquifer):
    source, well = aquifer
    angle = np.arange(0.1, 6.2, 0.5)
    ends = follow(source, well + 0.1 * np.c_[np.cos(angle), np.sin(angle)], "--backward",
                  "--until", "1 year")
    assert {row["reason"] for row in ends} == {"time"}
    assert np.allclose(bear_and_jacobs(numbers(ends, "x_m", "y_m") - well), YEAR, rtol=0.02)


def test_a_weak_well_takes_its_own_rate(tmp_path):
    """The well draws on a strip of 20 m, in cells of 50 m."""
    source, well = endless_aquifer(tmp_path, 50, (20, 3, 3), rate=20 * DARCY * THICKNESS)
    starts = well + np.c_[np.full(400, -900), np.arange(-49.875, 50, 0.25)]
    width = {rule: 0.25 * sum(row["reason"] == "well"
                              for row in follow(source, starts, "--weak-sinks", rule))
             for rule in ("split", "stop", "pass")}
    assert width["split"] == pytest.approx(20, abs=0.5) and width["stop"] > 50
    assert width["pass"] == 0


@pytest.mark.long
def test_a_weak_wells_zone_holds_what_it_pumps(tmp_path):
    source, _ = endless_aquifer(tmp_path, 50, (20, 3, 3), rate=20 * DARCY * THICKNESS)
    zone, = table(source, "--capture", "pump", "--until", "10 year")
    assert float(zone["pore_volume_m3"]) == pytest.approx(float(zone["pumped_volume_m3"]), rel=0.02)


def test_paths_in_a_uniform_flow_are_straight(oblique):
    start, velocity = np.array([12.0, 7, 3]), np.array([0.2, 0.1, 0]) / DAY
    path = numbers(follow(oblique, [start], of="--paths"), "time_s", "x_m", "y_m", "z_m")
    assert np.allclose(path[:, 1:], start + path[:, :1] * velocity, atol=0.01)
    for options, reason, days in (([], "boundary", 440), (["--backward"], "boundary", -60),
                                  (["--until", "33 day"], "time", 33)):
        end, = follow(oblique, [start], *options)
        assert end["reason"] == reason and end["account"] == ("" if reason == "time" else "rim")
        assert float(end["time_s"]) == pytest.approx(abs(days) * DAY, rel=1e-4)
        assert np.allclose(numbers([end], "x_m", "y_m", "z_m"), start + days * DAY * velocity,
                           atol=0.01)


def test_a_weak_sink_that_is_no_well_stops_particles_only_if_asked(tmp_path):
    source = fluxes(mesh(tmp_path, OBLIQUE, "region drain.x=50 60",
                         "region drain.source=-1 m3/day"))
    assert follow(source, [[5, 5, 5]])[0]["reason"] == "boundary"
    end, = follow(source, [[5, 5, 5]], "--weak-sinks", "stop")
    assert (end["reason"], end["account"], float(end["x_m"])) == ("sink", "sources", 50)


@pytest.mark.parametrize("text", [
    '\ufeffMay survey\r\n"Name";"Depth (cm)";"X [ft]";"Y";Note\r\nMW 1;250;100;45;ok\r\n;;;;\r\n',
    "name,x,y,elevation\n,m,km,m\nMW 1,30.48,0.045,-2.5\n",
    "Borehole\tEasting\tNorthing\tLayer\nMW 1\t30.48\t45\t1\n",
    '"MW 1",30.48,45,2.5\n'])
def test_tables_as_people_save_them(oblique, tmp_path, text):
    (tmp_path / "points.csv").write_bytes(text.encode())
    end, = table(oblique, "--from", tmp_path / "points.csv")
    assert end["name"] == "MW 1"
    assert np.allclose(numbers([end], "start_x_m", "start_y_m", "start_z_m"), [30.48, 45, 2.5])


@pytest.mark.parametrize("text, words", [
    ("x,y\n1,2\n", "points.csv:1: needs a column 'z'"),
    ("x,y,z\n1,2,3\n1,two,3\n", "points.csv:3: column 2"),
    ("x,y,z\n1,5,2,5,3,5\n", "points.csv:2: has 6 fields"),
    ("x;y;z\n1.300;2;3\n", "points.csv:2: '1.300' may have"),
    ("x (bar),y,z\n1,2,3\n", "not a unit of length"),
    ("i,j,k\n11,1,1\n", "1 to 10"),
    ("x,y,z\n1,2,-3\n", "no point lies in the grid"),
    ("x,y,z\n", "holds no points")])
def test_bad_tables_are_refused(oblique, tmp_path, text, words):
    (tmp_path / "points.csv").write_text(text)
    errors = run("sf-trace", oblique, "--from", tmp_path / "points.csv", "-r", status=1).stderr
    assert words in errors


def test_points_that_cannot_move_are_named(tmp_path):
    source = fluxes(mesh(tmp_path, OBLIQUE, "region rock.point=55 45", "region rock.porosity=0",
                         "region clay.point=25 25", "region clay.conductivity=0"))
    (tmp_path / "p.csv").write_text("name,x,y,z\n=A,55,45,1\nB,101,1,1\nC,25,25,1\nD,60,45,1\n")
    done = run("sf-trace", source, "--from", tmp_path / "p.csv", "--table", "-")
    rows = list(csv.DictReader(done.stdout.splitlines()))
    assert [row["reason"] for row in rows[:3]] == ["inactive", "outside", "stagnant"]
    assert rows[0]["name"] == "'=A" and rows[3]["reason"] != "inactive"
    assert "p.csv:2: warning: the point '=A' lies in the cell (6, 5, 1)" in done.stderr
    assert "p.csv:3: warning: the point 'B' lies outside" in done.stderr and "'C'" in done.stderr
    assert "has no well 'P'" in refuses("sf-trace", source, "--capture", "P", "--until", "1")


def test_on_a_faulted_grid_particles_retrace_their_way(faulted):
    state = load(faulted)
    cells = np.argwhere(state.porosity.values > 0)[::7, ::-1] + 1
    path = faulted.parent / "cells.csv"
    np.savetxt(path, cells, "%d", ",", header="i,j,k", comments="")
    there = table(faulted, "--from", path, "--until", "2 year")
    centres = numbers(there, "start_x_m", "start_y_m", "start_z_m")
    assert np.allclose(centres[:, 2], state.depth.values[tuple(cells[:, ::-1].T - 1)], atol=0.01)
    assert (numbers(follow(faulted, centres, "--until", "1e-3"), "i", "j", "k") == cells).all()
    moving = np.array([row["reason"] == "time" for row in there])
    back = follow(faulted, numbers(there, "x_m", "y_m", "z_m")[moving], "--backward",
                  "--until", "2 year")
    miss = np.linalg.norm(numbers(back, "x_m", "y_m", "z_m") - centres[moving], axis=1)
    assert moving.sum() > 50 and np.mean(miss < 0.01) > 0.9


def test_on_a_faulted_grid_a_zone_holds_what_the_well_pumps(faulted):
    state = load(faulted)
    name = state.well_name.values[state.well_rate.values.argmin()]
    zone, = table(faulted, "--capture", name, "--until", "100 day")
    assert float(zone["pore_volume_m3"]) == pytest.approx(float(zone["pumped_volume_m3"]), rel=0.02)


def test_pictures_and_polylines(aquifer, tmp_path):
    source, well = aquifer
    (tmp_path / "p.csv").write_text(f"name,x,y\nspill <1>,{well[0] - 99},{well[1]}\nlost,-1,-1\n")
    for options, words in ((["--from", tmp_path / "p.csv"], "spill &lt;1&gt;"),
                           (["--capture", "pump", "--until", "1 year"], "to pump within 1 year")):
        run("sf-trace", source, *options, "-o", tmp_path / "paths.nc")
        assert words in run("sf-plot", tmp_path / "paths.nc", "--format", "svg").stdout
        lines = run("sf-vtk", tmp_path / "paths.nc", "--format", "vtp").stdout
        piece = ElementTree.fromstring(lines).find(".//Piece")
        zones = load(tmp_path / "paths.nc")
        assert int(piece.get("NumberOfLines")) == 1
        assert int(piece.get("NumberOfPoints")) == len(zones.path_time)
    x, y = np.meshgrid(zones.x - well[0], zones.y - well[1])
    offset, time = np.c_[x.ravel(), y.ravel()], zones.capture_time.values.ravel()
    least, most = bear_and_jacobs(offset / 1.02), bear_and_jacobs(offset / 0.98)
    resolved = (most < YEAR) & (np.hypot(*offset.T) > 30)
    assert (time[least > YEAR] == -1).all() and resolved.sum() > 900
    assert ((least < time) & (time < most))[resolved].all()
