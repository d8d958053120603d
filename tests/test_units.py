"""Runs each cmocka program of tests/unit."""

import pytest
from helpers import BIN, ROOT, run

PROGRAMS = sorted(source.stem for source in (ROOT / "tests" / "unit").glob("test_*.c"))


@pytest.mark.parametrize("name", PROGRAMS)
def test_unit_program(name, tmp_path):
    done = run(BIN.parent / "tests" / name, cwd=tmp_path)
    assert "[  PASSED  ]" in done.stdout + done.stderr
