"""Writing and reading an LHAPDF set."""

from dataclasses import replace

import numpy as np

import clock
from bench import DEFAULT_ACCURACY, Bench
from tables import duration, megabytes, print_table
from workload import LES_HOUCHES

MEMBERS = 100
# With charm above the start, so that the set holds its own input.
LOAD = replace(LES_HOUCHES, masses=(1.51, 4.5, 175.0))


def report(bench: Bench) -> None:
    op = bench.ours.build(LOAD.card(DEFAULT_ACCURACY)).op
    xf0, directory = np.tile(LOAD.xf0(op.x), (MEMBERS, 1, 1)), bench.scratch / "Members"
    write = clock.once(
        lambda: op.write_lhapdf(xf0, directory, particle=2212, error_type="replicas")
    )
    read = clock.once(lambda: op.sample_members(directory))
    size = sum(file.stat().st_size for file in directory.iterdir())
    row = str(MEMBERS), megabytes(size), duration(write), duration(read)
    print_table(("Members", "Text", "Evolve and write", "Read as an input"), [row])
