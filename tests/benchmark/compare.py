"""Measure opbuild, HOPPET and EKO on one workload, and print the tables of docs/performance.md."""

import argparse
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from matplotlib import rc_context
from matplotlib.figure import Figure
from ours import Opbuild
from peers import EkoRun, Hoppet, HoppetRun, eko_apply_seconds, eko_build
from workload import PASSES, Q2, Array, error

ACCURACIES = (1e-3, 1e-4, 3e-5, 1e-6, 1e-7)
DEFAULT_ACCURACY = 1e-6
# At this setting opbuild's error is below that of EKO on 50 points; --eko prints both.
EKO_ACCURACY = 1e-4
SPEED_TARGETS = {0.2: 60, 0.1: 150, 0.05: 500}

Row = tuple[str, ...]


@dataclass
class RangeRun:
    accuracy: float
    error: float
    figures: dict[str, float]


def duration(seconds: float) -> str:
    units = ((1.0, "s"), (1e-3, "ms"), (1e-6, "µs"))
    size, unit = next(((size, unit) for size, unit in units if seconds >= size), (1e-9, "ns"))
    return f"{seconds / size:.3g} {unit}"


def print_table(header: Row, rows: Iterator[Row]) -> None:
    for row in (header, ("---",) * len(header), *rows):
        print(f"| {' | '.join(row)} |", flush=True)
    print()


def faster(measure: str, ours: float, peer: float, target: float) -> Row:
    met = "met" if peer / ours >= target else "missed"
    return measure, duration(ours), duration(peer), f"{peer / ours:.3g}", f"{target:g}, {met}"


def against_hoppet(
    runs: list[RangeRun], peers: list[tuple[HoppetRun, float]], build_seconds: float
) -> Iterator[Row]:
    for peer, peer_error in peers:
        ours = next(run for run in runs if run.error <= peer_error)
        label = f"dy = {peer.dy}, accuracy = {ours.accuracy:.0e}"
        target = SPEED_TARGETS[peer.dy]
        yield faster(f"Whole range, {label}", ours.figures["evolve_seconds"], peer.evolve, target)
        yield faster(f"One look-up, {label}", ours.figures["look_up_seconds"], peer.look_up, 1)
    default = next(run.figures for run in runs if run.accuracy == DEFAULT_ACCURACY)
    coarse, medium = peers[0][0], peers[1][0]
    yield faster("Build, against set-up at dy = 0.1", build_seconds, medium.set_up, 0.5)
    first = default["open_and_evolve_seconds"]
    yield faster("Open, verify and evolve, against evolving at dy = 0.2", first, coarse.evolve, 1)


def one_scale(figures: dict[str, float], like_eko: dict[str, float]) -> Iterator[Row]:
    apply, numpy = figures["apply_seconds"], eko_apply_seconds()
    label = f"One scale, against EKO's mat-vec, accuracy = {EKO_ACCURACY:.0e}"
    yield faster(label, like_eko["apply_seconds"], numpy, 15)
    yield faster("The same at the default accuracy", apply, numpy, 15)
    yield faster("One scale, against dense ndarray", apply, figures["dense_ndarray_seconds"], 10)
    yield faster("One scale, against reading its bytes", apply, figures["read_seconds"], 0.5)
    at_peak = figures["batch_multiply_adds"] / figures["peak_multiply_adds_per_second"]
    yield faster("Batch of 256, against the FMA peak", figures["batch_seconds"], at_peak, 0.5)


def scaling(opbuild: Opbuild, single: dict[str, float], ranged: dict[str, float]) -> Iterator[Row]:
    def row(label: str, once: float, tenfold: float) -> Row:
        return label, duration(once), duration(tenfold), f"{tenfold / once:.3g}"

    few, many = (
        opbuild.build(targets=f"q2 = {np.geomspace(4, 1e8, count).tolist()}") for count in (50, 500)
    )
    yield row("Building 50 stored scales", few.seconds, many.seconds)
    once, tenfold = (build.path.stat().st_size / 1e6 for build in (few, many))
    yield "Their file", f"{once:.3g} MB", f"{tenfold:.3g} MB", f"{tenfold / once:.3g}"
    look_ups = (1e4 * ranged[key] for key in ("look_up_seconds", "tenfold_look_up_seconds"))
    yield row("10,000 look-ups", *look_ups)
    yield row("A batch of 256", single["batch_seconds"], single["tenfold_batch_seconds"])


def against_eko(opbuild: Opbuild, eko: EkoRun) -> Iterator[Row]:
    """Errors are taken at EKO's own nodes up to x = 0.9, which spares it any interpolation."""
    exact, inside = opbuild.build(1e-8, "q2 = [2.0, 1e4]").path, eko.x <= 0.9
    xf0 = opbuild.values(exact, eko.x, np.array([2.0]), "--nf", "3")[0]

    def gluon(artifact: Path) -> Array:
        return opbuild.values(artifact, eko.x, np.array([1e4]))[0, :, 6]

    expected = gluon(exact)[inside]

    def row(name: str, seconds: float, size: int, found: Array) -> Row:
        worst = np.abs(found[inside] / expected - 1).max()
        return name, duration(seconds), f"{size / 1e6:.2f} MB", f"{worst:.0e}"

    yield row("EKO, 50 points", eko.seconds, eko.size, np.einsum("ifj,jf", eko.matrix[6], xf0))
    for accuracy in (EKO_ACCURACY, DEFAULT_ACCURACY):
        ours = opbuild.build(accuracy, "q2 = [1e4]")
        name = f"opbuild, accuracy = {accuracy:.0e}"
        yield row(name, ours.seconds, ours.path.stat().st_size, gluon(ours.path))


def plot(path: Path, runs: list[RangeRun], peers: list[tuple[HoppetRun, float]]) -> None:
    curves = {
        "HOPPET, cached evolution": [(e, peer.evolve, f"dy = {peer.dy}") for peer, e in peers],
        "opbuild": [(r.error, r.figures["evolve_seconds"], f"{r.accuracy:.0e}") for r in runs],
    }
    figure = Figure(figsize=(6.4, 4.2), layout="constrained")
    axes = figure.subplots()
    for name, points in curves.items():
        axes.loglog([p[0] for p in points], [p[1] for p in points], "o-", label=name)
        for x, y, label in points:
            axes.annotate(label, (x, y), (4, 6), textcoords="offset points", fontsize=8)
    axes.set(xlabel="largest relative error", ylabel="seconds for the whole range")
    axes.margins(0.12)
    axes.grid(alpha=0.3)
    axes.legend()
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "opbuild"}):
        figure.savefig(path, metadata={"Date": None} if path.suffix == ".svg" else None)


def compare(scratch: Path, plot_path: Path | None, with_eko: bool) -> None:
    opbuild, hoppet = Opbuild(scratch), Hoppet(scratch)
    reference = opbuild.values(opbuild.build(1e-8, f"q2 = {Q2.tolist()}").path)
    peers = [(run, error(run.values, reference)) for run in map(hoppet.run, SPEED_TARGETS)]
    runs = []
    for accuracy in ACCURACIES:
        path = opbuild.build(accuracy).path
        found = error(opbuild.values(path), reference)
        runs.append(RangeRun(accuracy, found, opbuild.measure("range", path)))
    single, like_eko = opbuild.measure(), opbuild.measure("scale", EKO_ACCURACY)
    build_seconds = min(opbuild.build().seconds for _ in range(PASSES))

    print(f"Instruction set: {single['simd']}\n")
    rows = [*against_hoppet(runs, peers, build_seconds), *one_scale(single, like_eko)]
    print_table(("Measure", "opbuild", "Peer", "Times faster", "Target"), iter(rows))
    print_table(
        ("Setting", "Error", "Nodes", "File", "Whole range", "Reading the file"),
        settings(runs, peers),
    )
    default = next(run.figures for run in runs if run.accuracy == DEFAULT_ACCURACY)
    print_table(("Work", "Once", "Ten times", "Ratio"), scaling(opbuild, single, default))
    print(f"One stored scale: {single['nodes']} nodes, {single['bytes'] / 1e6:.2f} MB.")
    print(f"Its transpose: {duration(single['transposed_seconds'])}.")
    print(f"A batch of 2560 on all cores: {duration(single['tenfold_batch_all_cores_seconds'])}.")
    print(f"The range's transpose at 100 points: {duration(default['gradient_seconds'])}.")
    seconds, size = opbuild.lhapdf()
    print(f"100 members read, evolved and written: {duration(seconds)} for {size / 1e6:.0f} MB.\n")
    if plot_path:
        plot(plot_path, runs, peers)
    if with_eko:
        header = "One scale", "Build", "File", "Error of the gluon"
        print_table(header, against_eko(opbuild, eko_build(scratch)))


def settings(runs: list[RangeRun], peers: list[tuple[HoppetRun, float]]) -> Iterator[Row]:
    for peer, peer_error in peers:
        yield f"HOPPET, dy = {peer.dy}", f"{peer_error:.1e}", "", "", duration(peer.evolve), ""
    for run in runs:
        nodes, size = str(run.figures["nodes"]), f"{run.figures['bytes'] / 1e6:.2f} MB"
        times = (duration(run.figures[key]) for key in ("evolve_seconds", "read_seconds"))
        yield f"opbuild, accuracy = {run.accuracy:.0e}", f"{run.error:.1e}", nodes, size, *times


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--plot", type=Path, help="draw time against error into this file")
    parser.add_argument("--eko", action="store_true", help="also build with EKO: up to an hour")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        compare(Path(scratch), arguments.plot, arguments.eko)


if __name__ == "__main__":
    main()
