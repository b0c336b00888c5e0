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
from peers import Hoppet, HoppetRun, eko_apply_seconds, eko_build
from workload import Q2, error

ACCURACIES = (1e-3, 1e-4, 1e-5, 1e-6, 1e-7)
DEFAULT_ACCURACY = 1e-6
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


def one_scale(figures: dict[str, float]) -> Iterator[Row]:
    apply = figures["apply_seconds"]
    yield faster("One scale, against NumPy at EKO's size", apply, eko_apply_seconds(), 15)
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
    single = opbuild.measure()
    build_seconds = min(opbuild.build().seconds for _ in range(3))

    print(f"Instruction set: {single['simd']}\n")
    rows = [*against_hoppet(runs, peers, build_seconds), *one_scale(single)]
    print_table(("Measure", "opbuild", "Peer", "Times faster", "Target"), iter(rows))
    print_table(("Setting", "Error", "Nodes", "File", "Whole range"), settings(runs, peers))
    default = next(run.figures for run in runs if run.accuracy == DEFAULT_ACCURACY)
    print_table(("Work", "Once", "Ten times", "Ratio"), scaling(opbuild, single, default))
    print(f"One stored scale: {single['nodes']} nodes, {single['bytes'] / 1e6:.2f} MB.")
    print(f"Its transpose: {duration(single['transposed_seconds'])}.")
    print(f"A batch of 2560 on all cores: {duration(single['tenfold_batch_all_cores_seconds'])}.")
    print(f"The range's transpose at 100 points: {duration(default['gradient_seconds'])}.")
    if with_eko:
        (seconds, size), ours = eko_build(scratch), opbuild.build(targets="q2 = [1e4]")
        print(f"Building one scale: EKO {duration(seconds)} and {size / 1e6:.2f} MB,", end=" ")
        print(f"opbuild {duration(ours.seconds)}.")
    if plot_path:
        plot(plot_path, runs, peers)


def settings(runs: list[RangeRun], peers: list[tuple[HoppetRun, float]]) -> Iterator[Row]:
    for peer, peer_error in peers:
        yield f"HOPPET, dy = {peer.dy}", f"{peer_error:.1e}", "", "", duration(peer.evolve)
    for run in runs:
        nodes, size = str(run.figures["nodes"]), f"{run.figures['bytes'] / 1e6:.2f} MB"
        time = duration(run.figures["evolve_seconds"])
        yield f"opbuild, accuracy = {run.accuracy:.0e}", f"{run.error:.1e}", nodes, size, time


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--plot", type=Path, help="draw time against error into this file")
    parser.add_argument("--eko", action="store_true", help="also build with EKO: up to an hour")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        compare(Path(scratch), arguments.plot, arguments.eko)


if __name__ == "__main__":
    main()
