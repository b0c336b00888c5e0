"""docs/format.md is enough to read an artifact, and the command reads the frozen ones."""

import csv
from pathlib import Path

import numpy as np
import pytest
from format1 import hashes
from format1.reader import Artifact

FROZEN = Path(__file__).parent / "format1"
DIGESTS = {
    Path(line.split()[1]).stem: line.split()[0]
    for line in (FROZEN / "digests.txt").read_text().splitlines()
}
FLAVORS = ["tbar", "bbar", "cbar", "sbar", "ubar", "dbar", "g", "d", "u", "s", "c", "b", "t"]


def frozen_rows(name):
    return list(csv.DictReader((FROZEN / f"{name}.csv").read_text().splitlines()))


def input_on(x):
    i = np.arange(13)[:, None]
    return (1 + i + i * i * x) * (1 - x) ** 3


def assert_evolves_to(artifact, rows):
    assert rows
    for row in rows:
        xf = artifact.evolve(input_on(artifact.x), float(row["q2"]), int(row["nf"]))
        expected = np.array([float(row[flavor]) for flavor in FLAVORS])
        found = artifact.interpolate(xf, float(row["x"]))
        np.testing.assert_allclose(found, expected, rtol=0, atol=1e-11 * abs(expected).max())


def assert_predicts(artifact, rows):
    expected = [float(row["value"]) for row in rows]
    np.testing.assert_allclose(artifact.predict(input_on(artifact.x)), expected, rtol=1e-11)


@pytest.mark.parametrize("name", ["thresholds", "range", "terms", "cubic"])
def test_numpy_gets_the_frozen_distributions(name):
    artifact, rows = Artifact((FROZEN / f"{name}.op").read_bytes()), frozen_rows(name)
    assert_evolves_to(artifact, rows)
    for row in rows:
        alpha_s = artifact.alpha_s(float(row["q2"]), int(row["nf"]))
        assert alpha_s == pytest.approx(float(row["alpha_s"]), rel=1e-11)


def test_numpy_gets_the_frozen_predictions():
    assert_predicts(Artifact((FROZEN / "observables.op").read_bytes()), frozen_rows("observables"))


@pytest.mark.parametrize("name", DIGESTS)
def test_the_hashes_are_as_documented(name):
    data = (FROZEN / f"{name}.op").read_bytes()
    assert hashes.blake3(data).hex() == DIGESTS[name]
    assert hashes.digest_from_preamble(data[:1024]).hex() == DIGESTS[name]
    assert hashes.reseal(data) == data
    artifact = Artifact(data)
    for entry, section in zip(artifact.header.maps, artifact.sections, strict=True):
        assert hashes.blake3(data[section]) == entry.hash


def test_the_command_admits_the_frozen_artifacts(cli):
    added = cli.out("add", *(FROZEN / f"{name}.op" for name in DIGESTS)).splitlines()
    assert added == [str(cli.store / f"{digest}.op") for digest in DIGESTS.values()]


def test_numpy_reads_what_this_release_writes(cli):
    path = cli.build(
        targets={"q2": [50.0], "q2_range": [1.5, 30.0]},
        grid={"x_min": 0.01, "accuracy": 1e-3},
        observables={"points": [["F2", "proton", 0.02 * n, 10.0] for n in range(1, 38)]},
    )
    artifact = Artifact(path.read_bytes())
    table = np.vstack([artifact.x, input_on(artifact.x)]).T
    np.savetxt(cli.path / "in.txt", table, header=" ".join(["x", *FLAVORS]))
    job = [path, "--input", "in.txt"]
    rows = cli.rows("evolve", *job, "--x", "0.01,0.3,0.9", "--q2", "1.7,2.1,7,27,50")
    assert_evolves_to(artifact, rows)
    assert_predicts(artifact, cli.rows("predict", *job))
