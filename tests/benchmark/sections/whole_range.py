"""Evolving to every scale of a range, against HOPPET's cached evolution."""

from pathlib import Path

from matplotlib import rc_context
from matplotlib.figure import Figure

from bench import DEFAULT_ACCURACY, SPACINGS, Bench
from tables import AGAINST_HOPPET, Row, against, bound, duration, megabytes, print_table, small
from workload import LES_HOUCHES, UNTUNED, Workload

SHOWN_ACCURACIES = (1e-3, 1e-4, 1e-5, 1e-6, 1e-7)


def report(bench: Bench) -> None:
    against_hoppet(bench, LES_HOUCHES)

    def setting(accuracy: float) -> Row:
        run = bench.our_run(LES_HOUCHES, accuracy)
        sizes, timing = (str(len(run.build.op.x)), megabytes(run.build.size)), bench.evolve(run)
        return small(accuracy), small(run.error), *sizes, duration(timing.seconds), bound(timing)

    header = "`accuracy`", "Error", "Nodes", "File", "Whole range", "Bound"
    print_table(header, map(setting, SHOWN_ACCURACIES))

    timings = bench.ours.measure("gradient", bench.our_run(LES_HOUCHES, DEFAULT_ACCURACY).build)
    labels = {"gradient": "The gradient of 100 points", "open": "Open, verify and evolve"}
    rows = [(labels[name], duration(each.seconds), bound(each)) for name, each in timings.items()]
    print_table(("At the default accuracy", "Time", "Bound"), rows)


def report_untuned(bench: Bench) -> None:
    against_hoppet(bench, UNTUNED)


def against_hoppet(bench: Bench, load: Workload) -> None:
    def row(dy: float) -> Row:
        peer, run = bench.hoppet_run(load, dy), bench.matching(load, dy)
        errors = small(peer.error), small(run.accuracy), small(run.error)
        return str(dy), *errors, megabytes(run.build.size), *against(peer.evolve, bench.evolve(run))

    header = "dy", "HOPPET's error", "`accuracy`", "Our error", "File", *AGAINST_HOPPET
    print_table(header, map(row, SPACINGS))


def plot(bench: Bench, path: Path) -> None:
    peers = {dy: bench.hoppet_run(LES_HOUCHES, dy) for dy in SPACINGS}
    runs = [bench.our_run(LES_HOUCHES, accuracy) for accuracy in SHOWN_ACCURACIES]
    curves = {
        "HOPPET, cached evolution": [(p.error, p.evolve, f"dy = {dy}") for dy, p in peers.items()],
        "opbuild, by accuracy": [
            (r.error, bench.evolve(r).seconds, small(r.accuracy)) for r in runs
        ],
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
