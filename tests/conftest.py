"""Fixtures and hooks for the whole suite."""

import lzma
import os

import pytest
from helpers import ENVIRONMENT, SPE10


@pytest.fixture(scope="session")
def spe10_folder(tmp_path_factory):
    """The SPE10 rock as plain text. Unpacking it takes a second, which each sf-mesh would spend."""
    folder = tmp_path_factory.mktemp("spe10")
    for path in SPE10.glob("spe_*"):
        if path.suffix == ".xz" and not path.with_suffix("").exists():
            (folder / path.stem).write_bytes(lzma.decompress(path.read_bytes()))
        else:
            (folder / path.name).symlink_to(path.resolve())
    return folder


@pytest.fixture
def unpacked_spe10(spe10_folder, monkeypatch):
    monkeypatch.setitem(ENVIRONMENT, "SPE10", str(spe10_folder))


def pytest_collection_modifyitems(items):
    """The tutorials take longest. At the end they would leave the other workers idle."""
    items.sort(key=lambda item: item.path.name != "test_tutorial.py")


def pytest_terminal_summary(terminalreporter):
    """Adds the counts of a test run to the file that TALLY names, for .ci/run."""
    def count(*outcomes):
        return sum(len(terminalreporter.stats.get(outcome, [])) for outcome in outcomes)

    if os.environ.get("TALLY") and "PYTEST_XDIST_WORKER" not in os.environ:
        with open(os.environ["TALLY"], "a") as tally:
            print(count("passed"), count("failed", "error"), count("skipped"), file=tally)
