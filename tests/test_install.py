"""Installing and packaging, each tried outside the checkout by a user who is not root."""

import os
import shutil
import tempfile
import zipfile
from pathlib import Path

import pytest
from helpers import BIN, ROOT, quick_and_long, run
from runs import CASE, script

BUILD = BIN.parent
RELEASE = f"streamfront-{(ROOT / 'VERSION').read_text().strip()}"
NOBODY = {"user": 65534, "group": 65534, "extra_groups": []} if os.geteuid() == 0 else {}
pytestmark = pytest.mark.unsanitized


@pytest.fixture
def home():
    """A folder that the user may enter and write, as pytest's own is not."""
    with tempfile.TemporaryDirectory(prefix="streamfront-") as folder:
        os.chmod(folder, 0o777)
        yield Path(folder)


def make(*words, **options):
    return run("make", "-s", "-C", ROOT, f"BUILD={os.path.relpath(BUILD, ROOT)}", *words, **options)


def as_user(home, *words):
    bare = ["env", "-i", "PATH=/usr/bin:/bin", f"HOME={home}"]
    return run(*bare, *words, cwd=home, **NOBODY)


def is_picture(path):
    return path.read_bytes().startswith(b"\x89PNG") and path.stat().st_size > 2000


def check_installation(home, prefix):
    sample = prefix / "share/streamfront/samples/five-spot.ini"
    (home / "link").symlink_to(prefix / "bin/sf-run")
    as_user(home, "./link", sample, "-o", "out", "--set=grid.cells=20 20", "--set=time.end=5e6")
    as_user(home, prefix / "bin/sf-plot", "out/state-0001.nc", "-o", "flood.png")
    assert is_picture(home / "flood.png")
    as_user(home, prefix / "bin/sf-import", sample.with_name("FAULTED.DATA"), "-o", "field.nc")


def test_install_honours_prefix_and_destdir_and_uninstall_undoes_it(home):
    where = [f"DESTDIR={home}/a stage", "PREFIX=/opt/user's  tools"]
    prefix = home / "a stage/opt/user's  tools"
    make("install", *where)
    assert (prefix / "share/man/man1/sf-run.1").exists()
    check_installation(home, prefix)
    (home / "case.ini").write_text(CASE)
    as_user(home, "make", "-f", prefix / "share/streamfront/workflows/simulate.mk",
            "CASE=case.ini", "OUT=made", "SET=time.end=1e6", "RANKS=2")
    assert (home / "made/state-0001.nc").exists()
    as_user(home, "make", "-f", prefix / "share/streamfront/workflows/ensemble.mk",
            "MEMBERS=case.ini", "OUT=study", "SET=time.end=1e6")
    assert is_picture(home / "study/percentiles.png")
    assert (prefix / "share/streamfront/workflows/surveil.mk").exists()
    (prefix / "bin/other").touch()
    make("uninstall", *where)
    assert [path.name for path in prefix.rglob("*") if not path.is_dir()] == ["other"]
    assert not (prefix / "share/streamfront").exists()


def test_debian_package(home):
    make("deb")
    (package,) = BUILD.glob(RELEASE.replace("-", "_") + "_*.deb")
    needed = run("dpkg-deb", "--field", package, "Depends").stdout
    for name in ("make", "openmpi-bin", "libpetsc", "libnetcdf", "libopm-common"):
        assert name in needed
    run("dpkg-deb", "--extract", package, home / "root")
    check_installation(home, home / "root/usr")


def remembering_compiler(home):
    """A compiler that builds sf-plot, and copies whatever else the checkout has built."""
    for folder in "common", "tools", "bin":
        shutil.copytree(BUILD / folder, home / "known/build" / folder,
                        ignore=shutil.ignore_patterns("sf-plot*", "*.d"))
    run("chmod", "-R", "a+rX", home / "known")
    return script(home / "remember", f"""for target; do :; done
[ -f "{home}/known/$target" ] || exec cc "$@"
exec cp "{home}/known/$target" "$target\"""")


@quick_and_long("afresh", False, True)
def test_demo_builds_from_nothing_and_leaves_a_picture(home, afresh):
    """Unoptimised, without sf-import and on a coarse grid, to save time."""
    compiler = [] if afresh else [f"CC={remembering_compiler(home)}"]
    make("dist", f"BUILD={home}")
    as_user(home, "tar", "-xzf", f"{RELEASE}.tar.gz")
    sources = home / RELEASE
    said = as_user(home, "make", "-C", sources, "demo", "CFLAGS=-O0", "DECKS=no", *compiler,
                   "DEMO_OPTIONS=--set 'grid.cells=20 20' --set time.end=1e7").stdout
    assert "build/demo/five-spot.png" in said
    assert is_picture(sources / "build/demo/five-spot.png")


def test_tarball_holds_every_tracked_file(tmp_path):
    if not (ROOT / ".git").exists():
        pytest.skip("this is not a git checkout")
    make("dist", f"BUILD={tmp_path}")
    packed = run("tar", "-tzf", tmp_path / f"{RELEASE}.tar.gz").stdout.splitlines()
    tracked = run("git", "-C", ROOT, "ls-files").stdout.splitlines()
    assert not {f"{RELEASE}/{name}" for name in tracked} - set(packed)


@pytest.fixture
def fresh_machine(tmp_path):
    """An environment whose package tools are stand-ins that know of no package but gcc."""
    script(tmp_path / "dpkg-query", "echo 'installed gcc '; echo 'config-files make '")
    script(tmp_path / "pkg-config", "exit 1")
    script(tmp_path / "id", "echo 1000")
    script(tmp_path / "sudo", f"echo \"$*\" >> '{tmp_path}/sudo.txt'")
    return {"PATH": f"{tmp_path}:{os.environ['PATH']}"}


def test_missing_packages_are_installed_through_sudo(tmp_path, fresh_machine):
    run(ROOT / "scripts/packages", "build", env=fresh_machine)
    update, install = (line.split() for line in (tmp_path / "sudo.txt").read_text().splitlines())
    assert "update" in update and "gcc" not in install
    assert {"apt-get", "install", "make", "libpetsc-real-dev"} <= set(install)


def test_plain_make_only_names_what_is_missing(tmp_path, fresh_machine):
    errors = make(f"BUILD={tmp_path}/build", env=fresh_machine, status=2).stderr
    assert "libpetsc-real-dev" in errors and not (tmp_path / "sudo.txt").exists()


def test_without_opms_library_only_the_importer_is_left_out(tmp_path):
    plan = make("-n", f"BUILD={tmp_path}/build", "CXX=false").stdout
    assert "bin/sf-export" in plan and "sf-import is left out" in plan and "opmcommon" not in plan


def download(folder, members, **options):
    with zipfile.ZipFile(folder / "served.zip", "w", zipfile.ZIP_DEFLATED) as served:
        for name, text in members.items():
            served.writestr(name, text)
    url = (folder / "served.zip").as_uri()
    return make("spe10", f"SPE10_URL={url}", f"SPE10={folder}/the rock", **options)


def test_download_gives_a_folder_that_the_tools_read(tmp_path):
    download(tmp_path, {"spe_perm.dat": "50 " * 144, "spe_phi.dat": "0.25 " * 48})
    rock = "permeability_file = spe_perm.dat\npermeability_unit = mD\nporosity_file = spe_phi.dat"
    (tmp_path / "case.ini").write_text(CASE.replace("porosity = 0.2\npermeability = 100 mD", rock))
    run("sf-run", "case.ini", "-o", "out", "--set", "time.end=1e6", cwd=tmp_path,
        env={"SPE10": "the rock"})
    assert (tmp_path / "out/state-0001.nc").exists()


def test_a_wrong_download_leaves_nothing(tmp_path):
    assert "spe_phi.dat" in download(tmp_path, {"spe_perm.dat": "1"}, status=2).stderr
    assert not list((tmp_path / "the rock").iterdir())
