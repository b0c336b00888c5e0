"""Races, kills, full and read-only disks, bad files and closed pipes, with real processes."""

import ctypes
import json
import os
import resource
import signal
import struct
import subprocess
import sys
import time
from pathlib import Path

import pytest
from format1 import hashes

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="needs /proc or /dev/full")
SMALL_GRID = {"kind": "cubic", "intervals": 16, "x_min": 0.01}


def test_eight_racing_builds_leave_one_valid_file(cli):
    card = cli.card()
    jobs = [cli.start("build", card) for _ in range(8)]
    results = {(*job.communicate(timeout=300), job.returncode) for job in jobs}
    (path,) = cli.store.iterdir()
    assert results == {(f"{path}\n", "", 0)}
    assert cli.out("verify") == f"{path}: ok\n"


def test_racing_jobs_all_get_past_a_damaged_file(cli):
    path = cli.build()
    job = ["evolve", "card.toml", "--input", "les-houches"]
    intact, numbers = path.read_bytes(), cli.out(*job)
    path.write_bytes(intact[:-1] + bytes([intact[-1] ^ 1]))
    jobs = [cli.start(*job) for _ in range(8)]
    assert {(job.communicate(timeout=300)[0], job.returncode) for job in jobs} == {(numbers, 0)}
    assert list(cli.store.iterdir()) == [path] and path.read_bytes() == intact


def is_writing_in(process, directory):
    try:
        files = Path(f"/proc/{process.pid}/fd").iterdir()
        return any(f.readlink().parent == directory and f.stat().st_size > 0 for f in files)
    except FileNotFoundError:
        return False


def has_unnamed_files(directory):
    try:
        os.close(os.open(directory, os.O_TMPFILE | os.O_RDWR))
    except OSError:
        return False
    return True


@linux_only
@pytest.mark.parametrize("kill", [signal.SIGKILL, signal.SIGINT])
def test_a_build_killed_while_it_writes_leaves_no_artifact(cli, kill):
    # This would take far longer to write than it takes to notice the first section.
    card = cli.card(
        targets={"q2": [3.0 + n for n in range(5000)]}, grid=SMALL_GRID | {"intervals": 60}
    )
    # A shell's background jobs, which a test run may be, inherit an ignored SIGINT.
    heed_interrupts = {"preexec_fn": lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)}
    with cli.start("build", card, **heed_interrupts) as build:
        while build.poll() is None and not is_writing_in(build, cli.store.resolve()):
            time.sleep(0.002)
        build.send_signal(kill)
    assert build.returncode == -kill
    left = [path.name for path in cli.store.iterdir()]
    assert all(name.startswith(".partial-") for name in left)
    assert not (left and has_unnamed_files(cli.store))
    path = cli.build(grid=SMALL_GRID)
    assert cli.out("verify") == f"{path}: ok\n"


@pytest.mark.parametrize("share", [0.0, 0.5, 0.9999])
@pytest.mark.parametrize("command", [("build", "card.toml"), ("add", "copy.op")])
def test_a_full_disk_is_an_error_and_leaves_nothing(cli, command, share):
    path = cli.build(grid=SMALL_GRID)
    room = int(share * path.stat().st_size)
    path.rename(cli.path / "copy.op")

    def fill_disk():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))

    message = cli.error(*command, preexec_fn=fill_disk)
    assert "File too large" in message and str(cli.store) in message
    assert not list(cli.store.iterdir())
    assert cli.out(*command) == f"{path}\n"


@pytest.mark.parametrize("command", [["verify"], ["add"], ["evolve", "--input=les-houches"]])
def test_four_faults_give_four_errors(cli, command):
    data = cli.build(grid=SMALL_GRID).read_bytes()
    newer = hashes.with_checksum(data[:8] + struct.pack("<I", 3) + data[12:1024]) + data[1024:]
    faults = {
        "truncated": data[: len(data) // 2],
        "damaged": data[:-1] + bytes([data[-1] ^ 1]),
        "newer": newer,
        "not an opbuild artifact": b"<html>404</html>\n",
    }
    for fault, content in faults.items():
        (cli.path / "received.op").write_bytes(content)
        message = cli.error(*command, "received.op")
        assert "received.op" in message
        assert [word for word in faults if word in message] == [fault]


def test_what_is_no_file_is_refused_without_blocking(cli):
    path = cli.build(grid=SMALL_GRID)
    os.mkfifo(cli.store / "pipe.op")
    (cli.store / "directory.op").mkdir()
    (cli.store / "dangling.op").symlink_to("nowhere")
    assert cli.build(grid=SMALL_GRID) == path
    done = cli.run("verify")
    assert (done.returncode, done.stdout, done.stderr.count("error:")) == (1, f"{path}: ok\n", 3)
    assert "Not a directory" in cli.error("build", "card.toml", "--store", path)


def test_info_needs_only_the_header(cli):
    path = cli.build(grid=SMALL_GRID)
    data, info = path.read_bytes(), cli.out("info", path, "--format", "json")
    assert json.loads(info)["digest"] == path.stem
    header = hashes.header_start(data)
    path.write_bytes(data[:1024].ljust(header, b"\xff") + data[header:])
    assert cli.out("info", path, "--format", "json") == info
    assert "damaged" in cli.error("verify", path)


def obey_permissions():
    """Makes the next program of this process give up root's right to write anywhere."""
    if os.geteuid() == 0 and sys.platform == "linux":
        pr_capbset_drop, cap_dac_override = 24, 1
        ctypes.CDLL(None).prctl(pr_capbset_drop, cap_dac_override, 0, 0, 0)


def test_a_read_only_store_can_be_used(cli):
    path = cli.build(grid=SMALL_GRID)
    other = cli.card("other.toml")
    path.chmod(0o444)
    cli.store.chmod(0o555)
    user = {"preexec_fn": obey_permissions, "cwd": cli.store}
    try:
        if subprocess.run(["touch", "probe"], capture_output=True, **user).returncode == 0:
            pytest.skip("this user can write anywhere")
        for words in ["info", path], ["info", path.stem], ["build", "../card.toml"], ["list"]:
            assert path.stem in cli.out(*words, **user)
        assert cli.out("verify", "--rebuild", **user).startswith(f"{path}: ok")
        assert "x f(x)" in cli.out("evolve", path, "--input", "les-houches", **user)
        assert "Permission denied" in cli.error("build", other, **user)
        assert "Permission denied" in cli.error("remove", path, **user)
    finally:
        cli.store.chmod(0o755)


@pytest.fixture
def closed_pipe():
    reader, writer = os.pipe()
    os.close(reader)
    yield writer
    os.close(writer)


@pytest.mark.parametrize(
    "words",
    [
        "--help",
        "init",
        "build card.toml",
        "nodes card.toml",
        "info card.toml --format json",
        "evolve card.toml --input les-houches --format csv",
        "predict card.toml --input les-houches",
        "check card.toml --input les-houches",
        "list",
        "verify",
        "remove card.toml",
    ],
)
def test_a_closed_pipe_ends_the_command_quietly(cli, closed_pipe, words):
    cli.build(observables={"points": [["F2", "proton", 0.1, 10.0]]})
    done = cli.run(*words.split(), stdout=closed_pipe)
    assert (done.returncode, done.stderr) == (0, "")


def test_closed_pipes_do_not_hide_a_failure(cli, closed_pipe):
    # Enough lines to overflow the command's buffer before it comes to the missing file.
    files = [cli.build(grid=SMALL_GRID)] * 200 + ["missing.op"]
    assert cli.run("verify", *files, stdout=closed_pipe, stderr=closed_pipe).returncode == 1


@linux_only
def test_output_to_a_full_disk_is_an_error(cli):
    with open("/dev/full", "w") as full:
        done = cli.run("nodes", cli.build(grid=SMALL_GRID), stdout=full)
    assert done.returncode == 1 and "No space left" in done.stderr
