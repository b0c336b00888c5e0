"""Cards, stores, digests, pickles and the console script."""

import copy
import errno
import os
import pickle
import shutil
import signal
import subprocess
import sys
import sysconfig
import time
import tomllib
from pathlib import Path

import numpy as np
import pytest

import opbuild

from .common import CARD, SMALL_CARD, assert_same

SCRIPT = Path(sysconfig.get_path("scripts")) / "opbuild"
# It takes far longer to build than to interrupt.
SLOW_CARD = {
    "theory": {"kind": "unpolarized", "order": "nnlo"},
    "targets": {"q2": np.geomspace(3, 1e8, 500).tolist()},
    "grid": {"x_min": 1e-12, "accuracy": 1e-8},
}


@pytest.fixture
def small(store):
    """An operator in a file that a test may spoil."""
    return opbuild.load(shutil.copy(opbuild.build(SMALL_CARD, store=store), "small.op"))


def test_all_forms_of_a_card_give_the_artifact_of_the_command(cli):
    path = cli.card(**SMALL_CARD)
    expected = cli.build(**SMALL_CARD)
    with_numpy = SMALL_CARD | {
        "theory": {"kind": np.str_("unpolarized"), "order": "lo"},
        "flavors": {"masses": np.array(CARD["flavors"]["masses"])},
        "start": {"q2": np.float32(2), "nf": np.int64(3), "q": None},
        "targets": {"q2": (np.array(10), np.longdouble(10))},
    }
    for card in [path, str(path), path.read_text(), SMALL_CARD, with_numpy]:
        assert opbuild.build(card, store="own") == Path.cwd() / "own" / expected.name
    assert opbuild.build(opbuild.load(expected).card, store=cli.store) == expected


@pytest.mark.parametrize("name", ['a "b" \\n #1.0D-03.csv', "é\t😀\x7f'.csv", "x\n[grid]", "1e3"])
def test_text_in_a_dict_stays_text(store, name):
    Path(name).write_text("observable,target,x,q2\nF2,proton,0.1,10\n")
    for points in [name, Path(name)]:
        op = opbuild.load(SMALL_CARD | {"observables": {"points": points}}, store=store)
        assert op.points == (("F2", "proton", 0.1, 10),)


@pytest.mark.parametrize(
    ("tables", "error", "words"),
    [
        ({"grid": {"x_mim": 0.1}}, ValueError, "^card: unknown key .* did you mean `x_min`"),
        ({"grid": {'x_min" = 0.1 #': 0.1}}, ValueError, "unknown key"),
        ({"start": {"q2": "2.0"}}, ValueError, "expected a number"),
        ({"start": {"q2": True}}, ValueError, "expected a number"),
        ({"start": {"q2": np.nan}}, ValueError, "finite"),
        ({"targets": {"q2": [1e-3]}}, ValueError, "Landau pole"),
        ({"start": {"q2": 2j}}, TypeError, r"card\['start'\]\['q2'\]"),
        ({"start": {"q2": b"2"}}, TypeError, "bytes"),
        ({"start": {2: 2}}, TypeError, "must be strings"),
        ({"observables": {"points": "missing.csv"}}, FileNotFoundError, "missing.csv"),
    ],
)
def test_bad_cards(tables, error, words):
    with pytest.raises(error, match=words):
        opbuild.build(SMALL_CARD | tables)
    assert not list(Path().iterdir())


def test_bad_arguments():
    for call in [opbuild.build, opbuild.load]:
        with pytest.raises(FileNotFoundError, match="missing.toml") as caught:
            call("missing.toml")
        assert caught.value.errno == errno.ENOENT
        with pytest.raises(TypeError, match="a path, a dict or the text"):
            call(3)
        with pytest.raises(ValueError, match="threads must be"):
            call(SMALL_CARD, threads=-1)
        with pytest.raises(ValueError, match="NUL"):
            call("a\0.toml")


def test_a_builder_s_warning_points_at_the_caller(store):
    with pytest.warns(opbuild.OpbuildWarning, match="cannot be reached") as caught:
        opbuild.build(SMALL_CARD | {"series": {"terms": 1}}, store=store)
    assert caught[0].filename == __file__


def test_default_and_read_only_stores(monkeypatch):
    path = opbuild.build(SMALL_CARD)
    assert path.parent == Path.cwd() / "operators"
    monkeypatch.setenv("OPBUILD_STORE", "other")
    assert opbuild.build(SMALL_CARD, read_stores=["operators"]) == path
    assert opbuild.load(path.stem, read_stores=(path.parent,)).path == path
    assert not Path("other").exists()
    assert opbuild.build(SMALL_CARD, threads=1) == Path.cwd() / "other" / path.name


def test_load_by_digest(op, small, store):
    assert opbuild.load(op.digest[:10], store=store, digest=op.digest) == op != small
    assert len({op, opbuild.load(op.path), small}) == 2
    with pytest.raises(opbuild.ArtifactError, match=f"not the expected {op.digest}"):
        opbuild.load(small.path, digest=op.digest)
    with pytest.raises(ValueError, match="not a digest"):
        opbuild.load(op.path, digest="abc")
    with pytest.raises(FileNotFoundError, match="in the store"):
        opbuild.load(op.digest)
    for last in "01":
        Path(f"{last:a>64}.op").touch()
    with pytest.raises(ValueError, match="ambiguous"):
        opbuild.load("aaaa", store=".")


def test_faulty_files(small):
    data, xf0 = small.path.read_bytes(), small.sample("les-houches")
    for content, words in [(data[:-1], "truncated"), (b"text" * 99, "not an opbuild artifact")]:
        Path("bad.op").write_bytes(content)
        with pytest.raises(opbuild.ArtifactError, match=words):
            opbuild.load("bad.op")
    # The first section follows the preamble, and is checked when it is used.
    Path("bad.op").write_bytes(data[:1024] + bytes([data[1024] ^ 1]) + data[1025:])
    damaged = opbuild.load("bad.op")
    for call in [damaged.verify, lambda: damaged.apply(xf0, 10)]:
        with pytest.raises(opbuild.ArtifactError, match="damaged") as caught:
            call()
    assert type(pickle.loads(pickle.dumps(caught.value))) is opbuild.ArtifactError
    assert small.verify() is None


def test_a_pickle_is_a_path_and_a_digest(small, op, monkeypatch):
    pickled, xf0 = pickle.dumps([small, small.matrix(10)]), small.sample("les-houches")
    assert len(pickled) < 1000
    monkeypatch.chdir("..")
    operator, matrix = pickle.loads(pickled)
    assert (operator, operator.path) == (small, small.path) and copy.deepcopy(small) == small
    assert_same(matrix.apply(xf0), small.apply(xf0, 10))

    small.path.unlink()
    with pytest.raises(FileNotFoundError, match="is gone"):
        pickle.loads(pickled)
    monkeypatch.setenv("OPBUILD_STORE", str(op.path.parent))
    assert pickle.loads(pickled)[0].path == op.path.with_stem(small.digest)

    shutil.copy(op.path, small.path)
    with pytest.raises(opbuild.ArtifactError, match="not the expected"):
        pickle.loads(pickled)


def test_a_pickle_remembers_the_store_that_was_named(small, store):
    pickled = pickle.dumps(opbuild.load(small.path, store=store))
    small.path.unlink()
    assert pickle.loads(pickled).path.parent == store


def test_the_template_is_the_command_s(cli):
    assert opbuild.card_template() == cli.out("init")
    assert "theory" in tomllib.loads(opbuild.card_template())


def test_the_console_script(op, cli):
    for words in [["nodes", op.path], ["--version"], ["nodes", "missing.op"], ["--wrong"]]:
        done = subprocess.run([SCRIPT, *words], capture_output=True, text=True, env=cli.env)
        expected = cli.run(*words)
        assert (done.returncode, done.stdout) == (expected.returncode, expected.stdout)
        assert done.stderr == expected.stderr
    assert opbuild.__version__ in cli.out("--version")


def interrupt(command, store):
    """Sends Ctrl-C once the build has made its store; returns the status and standard error."""
    with subprocess.Popen(
        command,
        env=os.environ | {"OPBUILD_STORE": str(store)},
        stderr=subprocess.PIPE,
        text=True,
        # A test run in the background would pass on "ignore".
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            while not store.exists() and process.poll() is None:
                time.sleep(0.01)
            process.send_signal(signal.SIGINT)
            errors = process.communicate(timeout=120)[1]
        finally:
            process.kill()
    return process.returncode, errors


def test_ctrl_c_cancels_a_build(cli):
    code = "import opbuild, sys; opbuild.build(sys.argv[1])"
    _, errors = interrupt([sys.executable, "-c", code, cli.card(**SLOW_CARD)], cli.store)
    assert errors.endswith("KeyboardInterrupt\n")
    assert not list(cli.store.iterdir())


def test_ctrl_c_ends_the_console_script(cli):
    assert interrupt([SCRIPT, "build", cli.card(**SLOW_CARD)], cli.store) == (-signal.SIGINT, "")
    assert not list(cli.store.glob("*.op"))
