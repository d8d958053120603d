"""Long schedules and lists of events, which are searched, packed and listed in their own ways."""

import numpy as np
import pytest
from cases import well
from fields import field
from helpers import load, mesh, run, save
from runs import FEW_LINES, contents, simulate, states

pytestmark = pytest.mark.unsanitized


def flood(days):
    """On every other day the injector asks for more than its pressure allows."""
    rates = "".join(f"rate at {day} day = {5000 if day % 2 else 1 + day % 7} m3/day\n"
                    for day in range(1, days))
    wells = (well("P", "producer", "4 3", pressure="200 bar")
             + well("I", "injector", "1 1", rate="1 m3/day", pressure="230 bar") + rates)
    return field("4 3 1", "50 50 5", 100, wells, step=1, end=days)


def test_the_order_of_the_controls_in_a_state_does_not_matter(tmp_path):
    start = load(mesh(tmp_path, flood(12), FEW_LINES))
    by_time = np.argsort(start.control_time.values, kind="stable")
    half = len(by_time) // 2
    orders = [by_time, by_time[::-1], np.r_[by_time[::2], by_time[1::2]],
              np.r_[by_time[:half], np.random.default_rng(1).permutation(by_time[half:])]]
    summaries = set()
    for number, order in enumerate(orders):
        folder = tmp_path / str(number)
        folder.mkdir()
        first = save(start.isel(control=order), tmp_path / "first.nc")
        run("sf-step", "--series", 1, first, "-o", folder)
        summaries.add(run("sf-report", *states(folder)).stdout)
    assert len(summaries) == 1
    rates = [float(load(state).well_rate[1]) * 86400 for state in states(folder)]
    assert rates[::2] == pytest.approx([1 + day % 7 for day in range(0, 12, 2)])


def test_many_events_are_listed_and_stored_as_few_are(tmp_path):
    case = flood(140)
    simulate(tmp_path, case, FEW_LINES)
    out = tmp_path / "out"
    events = (out / "events.csv").read_text()
    assert events == run("sf-report", "--events", out).stdout and events.count("injector") == 140
    for day in 99, 100, 128, 129, 140:
        times = load(states(out)[day]).event_time.values / 86400
        assert list(times) == [0, *range(day)]

    unbroken = contents(out)
    for state in states(out)[120:]:
        state.unlink()
    run("sf-run", "out.ini", "-o", "out", "-q", f"--set={FEW_LINES}", cwd=tmp_path)
    assert contents(out) == unbroken


def test_a_long_schedule_takes_little_room_in_each_state(tmp_path):
    sizes = []
    for days in 3, 5000:
        simulate(tmp_path, flood(days), FEW_LINES, "time.end=2 day")
        first, *_, last = states(tmp_path / "out")
        assert load(last).control_rate.equals(load(first).control_rate)
        sizes.append([first.stat().st_size, last.stat().st_size])
    plain, packed = np.subtract(sizes[1], sizes[0])
    assert packed < plain / 3


@pytest.mark.parametrize("tool", ["sf-step", "sf-tpfa"])
def test_messages_can_name_the_case_in_place_of_the_state(tmp_path, tool):
    sealed = field("4 3 1", "50 50 5", 100, well("I", "injector", "1 1", rate="20 m3/day"))
    result = run(tool, mesh(tmp_path, sealed), "--name=my case", "-o", tmp_path / "x.nc", status=1)
    assert result.stderr.startswith(f"{tool}: my case: ")
