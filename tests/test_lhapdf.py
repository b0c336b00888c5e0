"""LHAPDF sets through the command: written, read by others, and read back."""

import shutil
from pathlib import Path

import numpy as np
import parton
import pytest
import yaml
from neopdf.pdf import PDF

SHARED_SETS = Path(__file__).resolve().parents[2] / "shared/lhapdf"
NAMES = ["tbar", "bbar", "cbar", "sbar", "ubar", "dbar", "g", "d", "u", "s", "c", "b", "t"]
IDS = [-6, -5, -4, -3, -2, -1, 21, 1, 2, 3, 4, 5, 6]
NNLO = {"theory": {"kind": "unpolarized", "order": "nnlo"}, "targets": {"q2_range": [2, 1e6]}}
SMALL = {"targets": {"q2_range": [2, 100]}}
COARSE = ("--tolerance", "1e-2")

needs_real_sets = pytest.mark.skipif(not SHARED_SETS.is_dir(), reason="needs the published sets")


def write(cli, *options, source="les-houches", name="Set", **tables):
    cli.out("evolve", cli.card(**tables), "--input", source, "--lhapdf", name, *options)
    return cli.path / name


def evolved(cli, card, source, xs, q2s):
    """Axes [q2, x, flavor]."""
    x, q2 = (",".join(map(str, values)) for values in (xs, q2s))
    rows = cli.rows("evolve", card, "--input", source, "--x", x, "--q2", q2)
    return np.array([[float(row[n]) for n in NAMES] for row in rows]).reshape(len(q2s), len(xs), 13)


def read_with_neopdf(directory, monkeypatch):
    monkeypatch.setenv("NEOPDF_DATA_PATH", str(directory.parent))
    pdf = PDF.mkPDF(directory.name, 0)
    return lambda pid, xs, q2: np.array([pdf.xfxQ2(pid, x, q2) for x in xs])


def read_with_parton(directory, _):
    pdf = parton.mkPDF(directory.name, 0, pdfdir=str(directory.parent))
    return lambda pid, xs, q2: pdf.xfxQ2(pid, xs, np.full_like(xs, q2), grid=False)


@pytest.mark.parametrize("reader", [read_with_neopdf, read_with_parton])
@pytest.mark.parametrize(
    ("source", "tables"),
    [
        ("les-houches", NNLO),
        ("les-houches", {"start": {"q2": 1}, "targets": {"q2_range": [1, 1e6]}}),
        ("gehrmann-stirling-a", NNLO | {"theory": {"kind": "helicity", "order": "nlo"}}),
    ],
)
def test_outside_readers_get_our_values(cli, monkeypatch, reader, source, tables):
    xf = reader(write(cli, source=source, **tables, grid={"x_min": 1e-6}), monkeypatch)
    xs = 1 / (1 + np.exp(-np.linspace(np.log(1.004e-6), np.log(7 / 3), 300)))
    q2s = [2.003, 2.2, 2.35, 2.6, 3.3, 9, 24.1, 25, 31, 800, 29000, 31000, 9.9e5]
    ours = evolved(cli, "card.toml", source, xs, q2s)
    below, above = (
        evolved(cli, "card.toml", source, xs, np.clip(factor * np.array(q2s), 2, 1e6))
        for factor in (1 / 1.15, 1.15)
    )
    worst = 0
    for q2, values, crosses in zip(q2s, ours, below * above < 0, strict=True):
        for pid, expected, crosses_in_q in zip(IDS, values.T, crosses.T, strict=True):
            # Away from zero crossings: none within a factor e in x / (1 - x), or 15% in Q^2.
            windows = np.lib.stride_tricks.sliding_window_view(np.pad(expected, 20, "edge"), 41)
            steady = (windows.min(axis=1) * windows.max(axis=1) > 0) & ~crosses_in_q
            if steady.any():
                worst = max(worst, np.abs(xf(pid, xs, q2)[steady] / expected[steady] - 1).max())
    print(f"largest difference {worst:.1e}")
    assert 0 < worst < 1e-4


def test_the_info_file_is_complete_and_text_stays_text(cli):
    text = 'a: [b] "c" #d\ne'
    directory = write(cli, *COARSE, "--description", text, "--particle", "-211", **NNLO)
    info = yaml.safe_load((directory / "Set.info").read_text())
    assert (info["SetDesc"], info["Particle"], info["OrderQCD"]) == (text, -211, 2)
    assert (info["MCharm"], info["NumFlavors"], info["NumMembers"]) == (1.51, 6, 1)
    assert info["AlphaS_MZ"] == pytest.approx(0.118)
    bottom = info["AlphaS_Qs"].index(4.92)
    assert info["AlphaS_Qs"][bottom + 1] == 4.92
    assert info["AlphaS_Vals"][bottom] < info["AlphaS_Vals"][bottom + 1]


def test_a_set_is_not_overwritten_unasked(cli):
    member = write(cli, *COARSE, **SMALL) / "Set_0000.dat"
    before = member.read_bytes()
    again = ["evolve", "card.toml", "--input", "gehrmann-stirling-a", "--lhapdf", "Set", *COARSE]
    assert "--overwrite" in cli.error(*again) and member.read_bytes() == before
    cli.out(*again, "--overwrite")
    assert member.read_bytes() != before


@pytest.mark.parametrize("flavors", [{"masses": [1.51, 4.92]}, {"fixed": 4}])
def test_a_written_set_gives_its_own_card_and_values(cli, flavors):
    write(cli, **SMALL, flavors=flavors)
    cli.env["LHAPDF_DATA_PATH"] = f"/nowhere:{cli.path}"
    cli.out("init", "again.toml", "--from", "Set")
    assert cli.run("evolve", "again.toml", "--input", "Set").stderr == ""
    xs, q2s = [1e-4, 0.01, 0.5], [50]
    expected = evolved(cli, "card.toml", "les-houches", xs, q2s)
    assert evolved(cli, "again.toml", "Set", xs, q2s) == pytest.approx(expected, rel=1e-4)


def test_members_are_a_batch(cli):
    directory = write(cli, *COARSE, **SMALL)
    other = write(cli, *COARSE, source="gehrmann-stirling-a", name="Other", **SMALL)
    shutil.copy(other / "Other_0000.dat", directory / "Set_0001.dat")
    info = directory / "Set.info"
    info.write_text(info.read_text().replace("NumMembers: 1", "NumMembers: 2"))
    at = ["--x", "0.1", "--q2", "50"]
    both = cli.rows("evolve", "card.toml", "--input", "Set", *at)
    (second,) = cli.rows("evolve", "card.toml", "--input", "Set/Set_0001.dat", *at)
    assert [row.pop("member") for row in both] == ["0", "1"] and both[0] != both[1] == second
    copy = write(cli, *COARSE, source="Set", name="Copy", **SMALL)
    assert sorted(p.name for p in copy.iterdir()) == ["Copy.info", "Copy_0000.dat", "Copy_0001.dat"]


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"flavors": {"masses": [1.6, 4.92]}}, "charm mass of 1.5100 GeV"),
        ({"flavors": {"masses": [1.51]}}, "the operator no bottom"),
        ({"theory": {"kind": "unpolarized", "order": "lo"}}, "order is NLO"),
        ({"alpha_s": {"value": 0.12, "q": 91.1876}}, "alpha_s"),
    ],
)
def test_other_settings_than_the_sets_are_warned_of(cli, tables, words):
    write(cli, *COARSE, **SMALL)
    done = cli.run("evolve", cli.card(**tables), "--input", "Set")
    assert done.returncode == 0 and words in done.stderr


def test_the_side_of_a_threshold_follows_the_starting_nf(cli):
    write(cli, **NNLO)
    for nf in (4, 5):
        at = ["--x", "0.01", "--q", "4.92", "--nf", nf]
        (expected,) = cli.rows("evolve", cli.card(**NNLO), "--input", "les-houches", *at)
        card = cli.card(theory=NNLO["theory"], start={"q": 4.92, "nf": nf}, targets={"q": 4.92})
        (found,) = cli.rows("evolve", card, "--input", "Set", *at)
        assert float(found["g"]) == pytest.approx(float(expected["g"]), rel=1e-4)


@needs_real_sets
@pytest.mark.parametrize("name", ["CT10nlo", "myMSTW2008nlo90cl"])
def test_a_published_set_re_evolves_to_its_own_values(cli, monkeypatch, name):
    cli.out("init", "set.toml", "--from", SHARED_SETS / name)
    xs = np.geomspace(1e-5, 0.5, 30)
    ours = evolved(cli, "set.toml", SHARED_SETS / name, xs, [1e4])[0]
    xf = read_with_neopdf(SHARED_SETS / name, monkeypatch)
    theirs = np.array([xf(pid, xs, 1e4) for pid in IDS[1:-1]]).T
    print(f"largest difference {np.abs(ours[:, 1:-1] / theirs - 1).max():.2%}")
    assert ours[:, 1:-1] == pytest.approx(theirs, rel=0.02)


@needs_real_sets
def test_a_published_helicity_set_is_read(cli):
    source = SHARED_SETS / "JAM25-PPDF_proton_nlo"
    cli.out("init", "set.toml", "--from", source)
    warnings = cli.run("evolve", "set.toml", "--input", source).stderr
    assert "x f(1) is not 0" in warnings and "`accuracy`" not in warnings
    # Its first row.
    found = evolved(cli, "set.toml", source, [1e-6], [1.14018**2])[0, 0]
    assert found[[6, 8]] == pytest.approx([2.12695e-2, -1.50720e-3], rel=1e-9)
    assert "x_min = 1e-6" in cli.error("evolve", cli.card(grid={}), "--input", source)
