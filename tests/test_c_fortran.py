"""The C library as users get it: installed in a prefix, and found through pkg-config."""

import csv
import io
import os
import re
import shlex
import subprocess

import pytest
from conftest import BINARY, ROOT, Workspace, require

CRATE = ROOT / "crates" / "opload-c"
STRICT = ["-O2", "-Wall", "-Wextra", "-pedantic", "-Werror"]
COMPILERS = {
    ".c": ["gcc", "-std=c99"],
    ".cpp": ["g++", "-std=c++11"],
    # Fortran codes often trap floating-point exceptions. The manual says why `zero` is not here.
    ".f90": ["gfortran", "-std=f2008", "-fcheck=bounds", "-ffpe-trap=invalid,overflow,zero"],
}
POINTS = {"points": [["F2", "proton", 0.01, 10.0], ["FL", "deuteron", 0.3, 60.0]]}


def run(*words, **options):
    if words[0] in ("g++", "gfortran", "pkg-config"):
        require(words[0])
    return subprocess.run(
        words, capture_output=True, text=True, timeout=900, check=False, **options
    )


def output(*words, **options):
    done = run(*words, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


class Installation:
    def __init__(self, prefix):
        self.prefix = prefix
        self.header = (prefix / "include" / "opload.h").read_text()
        self.module = (prefix / "include" / "opload.f90").read_text()

    def pkg_config(self, *words):
        env = os.environ | {"PKG_CONFIG_PATH": str(self.prefix / "lib" / "pkgconfig")}
        return shlex.split(output("pkg-config", *words, "opload", env=env))

    def compile(self, source, linking, directory, *libraries):
        """The program, linked as the manual says."""
        (libdir,) = self.pkg_config("--variable=libdir")
        sources = [CRATE / source]
        if source.endswith(".f90"):
            checks = [CRATE / "tests" / "checks.f90"] if source.startswith("tests/") else []
            sources[:0] = [*self.pkg_config("--variable=fortran_source"), *checks]
        link = {
            "shared": [*self.pkg_config("--libs"), f"-Wl,-rpath,{libdir}"],
            "static": self.pkg_config("--variable=static_libs"),
            "all-static": ["-static", *self.pkg_config("--static", "--libs")],
        }[linking]
        program = directory / "program"
        compiler = [*COMPILERS[(CRATE / source).suffix], *STRICT, *self.pkg_config("--cflags")]
        output(*compiler, *sources, *link, *libraries, "-o", program, cwd=directory)
        assert ("[libopload.so.1]" in output("readelf", "-d", program)) == (linking == "shared")
        return program


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    directory = tmp_path_factory.mktemp("install")
    output(CRATE / "install.sh", "prefix", cwd=directory)
    return Installation(directory / "prefix")


@pytest.fixture(scope="module")
def artifacts(tmp_path_factory):
    """What the two test programs expect; interface.c describes it."""
    cli = Workspace(tmp_path_factory.mktemp("artifacts"))
    full = cli.build(
        flavors={"masses": [1.51, 5.0]},
        alpha_s={"value": 0.18, "q2": 100.0},
        start={"q2": 40.0},
        targets={"q2": [10.0, 25.0], "q2_range": [2.0, 1000.0]},
        observables=POINTS,
    )
    return full, cli.build(), cli.build(targets=None, observables=POINTS)


def assert_same_rows(printed, expected):
    rows = list(csv.DictReader(io.StringIO(printed)))
    assert len(rows) == len(expected) > 0
    for row, reference in zip(rows, expected, strict=True):
        for column, value in row.items():
            if column in ("observable", "target"):
                assert value == reference[column]
            else:
                assert float(value) == pytest.approx(float(reference[column]), rel=1e-11)


@pytest.mark.parametrize("linking", ["shared", "static", "all-static"])
@pytest.mark.parametrize(
    ("example", "command"),
    [
        ("evolve.c", ["evolve", "--x", "0.001,0.1,0.5", "--q2", "100"]),
        ("look_up.f90", ["evolve", "--x", "0.001,0.1,0.5", "--q2", "20,500"]),
        ("predict.cpp", ["predict"]),
    ],
    ids=["c", "fortran", "c++"],
)
def test_example_prints_what_the_command_does(installed, artifacts, cli, example, command, linking):
    program = installed.compile(f"examples/{example}", linking, cli.path, "-lm")
    expected = cli.rows(*command, artifacts[0], "--input", "les-houches")
    assert_same_rows(output(program, artifacts[0]), expected)

    failed = run(program, "missing.op", cwd=cli.path)
    assert failed.returncode == 1 and "missing.op: No such file" in failed.stderr


@pytest.mark.parametrize("source", ["interface.c", "interface.f90"])
def test_every_function_and_its_errors(installed, artifacts, tmp_path, source):
    full, scales_only, points_only = artifacts
    program = installed.compile(f"tests/{source}", "shared", tmp_path, "-lm", "-pthread")
    version = output(program, full, full.stem, scales_only, points_only, cwd=tmp_path)
    assert version.split() == installed.pkg_config("--modversion")


@pytest.mark.parametrize("source", ["fit.c", "fit.f90"])
def test_the_photon_alpha_s_and_many_points(installed, cli, source):
    artifact = cli.build(
        theory={"kind": "unpolarized", "order": "lo", "qed": "lo"},
        alpha_s={"value": 0.118, "q": 91.1876, "range": [0.116, 0.12]},
        alpha_em={"value": 0.0075, "running": False},
        targets={"q2_range": [2.0, 100.0]},
        grid={"x_min": 1e-3, "accuracy": 1e-3},
        observables={
            "points": [POINTS["points"][0], ["sigma_r", "proton", 0.1, 50, "nc", "e+", 0.4]]
        },
    )
    program = installed.compile(f"tests/{source}", "shared", cli.path, "-lm")
    assert output(program, artifact, ROOT / "tests" / "format1" / "range.op").strip() == "done"


def test_the_manual_s_commands_and_programs(installed, cli):
    page = (ROOT / "docs" / "c-and-fortran.md").read_text()
    blocks = dict(re.findall(r"^```(\w*)\n(.*?)^```$", page, re.MULTILINE | re.DOTALL))
    for name in ("crates", "operators"):
        (cli.path / name).symlink_to(ROOT / name)
    _installing, commands = blocks["sh"].replace("~/.local", str(installed.prefix)).split("\n", 1)
    env = cli.env | {"PATH": f"{BINARY.parent}{os.pathsep}{cli.env['PATH']}"}
    assert output("sh", "-ec", commands, cwd=cli.path, env=env).count("q2,x,g,u") == 2

    gluons = []
    for language, name in [("c", "main.c"), ("fortran", "main.f90")]:
        (cli.path / name).write_text(blocks[language])
        program = installed.compile(str(cli.path / name), "shared", cli.path, "-lm")
        gluons.append(float(output(program, next(cli.store.glob("*.op")))))
    assert gluons[0] == pytest.approx(gluons[1], rel=1e-5) and gluons[0] > 1


@pytest.mark.parametrize("lto", ["off", "thin", "fat"])
def test_links_beside_another_rust_library(installed, artifacts, tmp_path, lto):
    (tmp_path / "other.rs").write_text(
        '#[no_mangle] pub extern "C" fn other() -> bool {'
        "std::panic::catch_unwind(|| std::env::args().nth(9).unwrap()).is_err() }"
    )
    output("rustc", "-O", "--crate-type=staticlib", f"-Clto={lto}", "other.rs", cwd=tmp_path)
    other = ["-Wl,-u,other", tmp_path / "libother.a", "-lm"]
    program = installed.compile("examples/evolve.c", "static", tmp_path, *other)
    assert output(program, artifacts[0]).startswith("q2,x,g,u")
    assert " T other" in output("nm", program)
    archive = installed.prefix / "lib" / "libopload.a"
    names = output("nm", "--extern-only", "--defined-only", "-j", archive).split()
    assert names and all(name.startswith("opload") for name in names)


def test_all_sides_list_the_same_functions(installed):
    declared = set(re.findall(r"^\w[\w *]*\b(opload_\w+)\(", installed.header, re.MULTILINE))
    symbols = output("nm", "-D", "--defined-only", installed.prefix / "lib" / "libopload.so")
    assert {line.split()[-1] for line in symbols.splitlines()} == declared
    assert set(re.findall(r"name='(opload_\w+)'", installed.module)) == declared
    public = " ".join(re.findall(r"^ *public :: (.*)", installed.module, re.MULTILINE))
    assert set(re.findall(r"\w+", public)) == declared
    for pattern in ("*.[ch]", "*.f90"):
        sources = "".join(path.read_text() for path in (CRATE / "tests").glob(pattern))
        assert set(re.findall(r"(opload_\w+)\(", sources)) - {"opload_point"} == declared, pattern


def test_all_sides_number_the_statuses_alike(installed):
    constants = dict(re.findall(r"(OPLOAD_\w+) = (-?\d+)", installed.header))
    assert dict(re.findall(r"(OPLOAD_\w+) = (-?\d+)", installed.module)) == constants
    statuses = {
        name.removeprefix("OPLOAD_").removeprefix("ERROR_").title().replace("_", ""): number
        for name, number in constants.items()
        if name.startswith(("OPLOAD_OK", "OPLOAD_ERROR_"))
    }
    rust = (CRATE / "src" / "status.rs").read_text()
    assert dict(re.findall(r"^    (\w+) = (\d+),", rust, re.MULTILINE)) == statuses


@pytest.mark.parametrize("words", [[], [""], ["--prefix=here"], ["one", "two"]])
def test_install_script_wants_one_prefix(tmp_path, words):
    done = run(CRATE / "install.sh", *words, cwd=tmp_path)
    assert done.returncode == 2 and "usage:" in done.stderr
    assert not any(tmp_path.iterdir())
