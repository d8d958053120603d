"""The manual of the file layout says what the catalogue says, and its example works."""

import re
import sys

from helpers import ROOT, SAMPLES, chain, mesh, run, stage

PAGE = (ROOT / "man" / "streamfront-file.5").read_text()


def test_the_page_has_every_variable_with_its_dimensions_and_units():
    catalogue = (ROOT / "common" / "io" / "catalogue.c").read_text()
    variables = re.findall(r'\{"(\w+)", "([\w ]*)", "([^"]+)", "', catalogue)
    body = PAGE[PAGE.index(".SH THE STATE"):PAGE.index(".SH WRITING A STAGE")]
    entries = re.findall(r'^\.T[PQ]\n\.BR? (\w+)(?: "(?: \((.*)\))?(?: \[(.*)\])?")?$', body, re.M)
    listed = {(name, shape.replace(",", ""), units or "1") for name, shape, units in entries}
    assert variables and listed == set(variables)


def test_the_pages_script_stands_in_for_the_pressure_stages(tmp_path):
    script = re.search(r"^\.RS\n(import .*?)^\.RE", PAGE, re.M | re.S)[1].replace("\\-", "-")
    start = mesh(tmp_path, SAMPLES / "buckley-leverett.ini", "time.step=1e7")
    run(sys.executable, "-c", script, start, tmp_path / "fluxes.nc")
    result = chain(tmp_path / "fluxes.nc", "sf-trace", "sf-fronttrack")
    run("sf-compare", result, stage("sf-exact", start, "--time", "1e7"), "--tolerance", "0.005")
