"""What every tool owes its user: help, a version, and a man page whose examples run."""

import os
import pty
import re
import subprocess

import pytest
from helpers import BIN, ENVIRONMENT, ROOT, SAMPLES, run

TOOLS = sorted(source.stem for source in (ROOT / "tools").glob("sf-*"))
PAGES = sorted(page.name for page in (ROOT / "man").iterdir())
WRITERS = [tool for tool in TOOLS
           if "writes_netcdf = true" in (ROOT / "tools" / f"{tool}.c").read_text()]


def typeset(text):
    """Man macros as a reader sees them, on lines too long to break."""
    return run("groff", "-t", "-man", "-Tascii", "-P-cbou", "-rLL=500n", input=text).stdout


@pytest.mark.parametrize("tool", TOOLS)
def test_help_version_and_man_page_agree(tool):
    version = (ROOT / "VERSION").read_text().strip()
    assert run(tool, "--version").stdout == f"{tool} (Streamfront) {version}\n"
    assert "--help" in run(tool, "--no-such-option", status=2).stderr
    usage = run(tool, "--help").stdout
    assert usage.startswith(f"Usage: {tool} ")
    options = set(re.findall(r"^ +(?:-\w, )?(--[\w-]+)", usage, re.MULTILINE))
    page = typeset((ROOT / "man" / f"{tool}.1").read_text())
    assert not {name for name in options - {"--help", "--version", "--output"} if name not in page}


@pytest.mark.parametrize("page", PAGES)
def test_groff_has_no_complaint(page):
    assert run("groff", "-t", "-man", "-Tutf8", "-ww", "-z", ROOT / "man" / page).stderr == ""


@pytest.mark.parametrize("tool", TOOLS)
@pytest.mark.unsanitized
def test_examples_run(tool, tmp_path):
    page = (ROOT / "man" / f"{tool}.1").read_text()
    section = page.split("\n.SH EXAMPLES\n")[1].split("\n.SH ")[0] + "\n"
    blocks = re.findall(r"^\.EX\n(.*?)^\.EE$", section, re.MULTILINE | re.DOTALL)
    lines = typeset(".TH A 1\n.SH BEGIN\n.nf\n" + "".join(blocks) + ".SH FINISH\n")
    commands = re.sub(r"(?m)^ {5,7}", "", lines.split("BEGIN\n")[1].split("FINISH\n")[0])
    assert tool in commands
    run("sh", "-ec", commands, cwd=tmp_path, env={"SAMPLES": str(SAMPLES)})


@pytest.mark.parametrize("words", [[tool] for tool in WRITERS] + [
    ["sf-state", "--end", "1"], ["sf-trace"], ["sf-trace", "--from", "points.csv"], ["sf-import"]])
def test_netcdf_is_not_written_to_a_terminal(words):
    main, terminal = pty.openpty()
    done = subprocess.run([BIN / words[0], *words[1:], "input"], stdin=subprocess.DEVNULL,
                          stdout=terminal, stderr=subprocess.PIPE, text=True, env=ENVIRONMENT)
    os.close(terminal)
    os.close(main)
    assert done.returncode == 2 and "terminal" in done.stderr
