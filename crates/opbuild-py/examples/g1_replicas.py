"""Replicas of the fit in g1_fit.py, spread over Dask workers that all map one operator file."""

import argparse
import logging
import sys
import tempfile

import numpy as np
from dask.distributed import Client, LocalCluster

import opbuild

sys.dont_write_bytecode = True  # The next import would leave a cache beside this file.
from g1_fit import PARAMETERS, Array, Problem, card, read_data  # noqa: E402


def fit_replica(seed: int, problem: Problem) -> Array:
    """The best parameters for data that are shifted at random by their errors."""
    shifted = np.random.default_rng(seed).normal(problem.g1, problem.error)
    return Problem(problem.op, shifted, problem.error).solve()


def fit_replicas(problem: Problem, replicas: int, workers: int) -> Array:
    # With a cluster of many machines, only these options change: the workers need the same path,
    # or the file in their $OPBUILD_STORE.
    cluster = LocalCluster(  # type: ignore[no-untyped-call]
        n_workers=workers,
        threads_per_worker=1,
        host="127.0.0.1",
        silence_logs=logging.CRITICAL,  # Workers log lost heartbeats while the cluster closes.
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    )
    with cluster, Client(cluster) as client:  # type: ignore[no-untyped-call]
        # The operator travels as its path and digest.
        futures = client.map(fit_replica, range(replicas), problem=problem)
        return np.array([future.result() for future in futures])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--replicas", type=int, default=20)
    parser.add_argument("--workers", type=int, default=2)
    arguments = parser.parse_args()

    data = read_data()
    with tempfile.TemporaryDirectory() as store:
        problem = Problem(opbuild.load(card(data), store=store), data.g1, data.error)
        fits = fit_replicas(problem, arguments.replicas, arguments.workers)

    print("A demonstration: all errors are added in quadrature.")
    print(f"{len(fits)} replicas on {arguments.workers} workers; median and central 68%:")
    for name, values in zip(PARAMETERS, fits.T, strict=True):
        low, median, high = np.percentile(values, [16, 50, 84])
        print(f"  {name:<10} {median:8.3f}   {low:8.3f} to {high:8.3f}")


if __name__ == "__main__":
    main()
