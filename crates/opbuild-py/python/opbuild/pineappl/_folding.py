"""Folds alpha_s and the evolution into a grid's weights.

PineAPPL's own `evolve` is not used. In version 1.5 it takes the first operator of a type for all
hadrons of that type, ignores the powers of scale logarithms, loses part of a gluon that is both 0
and 21, and panics where a flavor is inactive at one of the scales or two hadrons' scales differ.
"""

import functools
from collections import defaultdict
from collections.abc import Iterable
from typing import TypeAlias

import numpy as np

from opbuild._native import Operator
from opbuild.pineappl._needs import Needs
from opbuild.pineappl._terms import Array, Pids, Term, Terms

# For each product of flavors, the weights of x f(x) on the nodes, with one axis for each hadron.
Weights: TypeAlias = dict[Pids, Array]


class _Interpolation:
    """f(x) at a grid's nodes, from x f(x) at an operator's."""

    def __init__(self, operator: Operator, x: Iterable[float]) -> None:
        self._x = np.array(sorted(x))
        count = len(operator.x)
        units = np.repeat(np.eye(count)[:, None, :], len(operator.flavors), axis=1)
        # A node may miss the end of the operator's grid by rounding.
        inside = self._x.clip(operator.x[0], 1.0)
        self._matrix: Array = (operator.interpolate(units, inside)[:, 0] / self._x).T

    def at(self, x: Array) -> Array:
        """The matrix with axes [x, node]."""
        return self._matrix[np.searchsorted(self._x, x)]


class Folding:
    """Turns each bin of a grid into weights of the input."""

    def __init__(self, terms: Terms, operators: list[Operator], needs: list[Needs]) -> None:
        self._terms, self._operators = terms, operators
        self._interpolations = [
            _Interpolation(operator, each.x)
            for operator, each in zip(operators, needs, strict=True)
        ]
        self._alpha_s = functools.cache(operators[0].alpha_s)

    def of_bin(self, bin_index: int) -> Weights:
        by_scales: defaultdict[tuple[float, ...], list[Term]] = defaultdict(list)
        for term in self._terms.of_bin(bin_index):
            by_scales[term.q2].append(term)
        total: Weights = {}
        for scales, terms in by_scales.items():
            weights = self._on_nodes(terms)
            for operator, q2 in zip(self._operators, scales, strict=True):
                weights = _first_hadron_to_start(weights, operator, q2)
            for pids, block in weights.items():
                total[pids] = total.get(pids, 0.0) + block
        return total

    def _on_nodes(self, terms: list[Term]) -> Weights:
        by_channel: dict[int, Array] = {}
        for term in terms:
            block = term.weights
            for interpolation, x in zip(self._interpolations, term.x, strict=True):
                block = np.tensordot(block, interpolation.at(x), axes=(0, 0))
            coupling = self._alpha_s(term.coupling_q2) ** term.power if term.power else 1.0
            by_channel[term.channel] = by_channel.get(term.channel, 0.0) + coupling * block
        weights: Weights = {}
        for channel, block in by_channel.items():
            for pids, factor in self._terms.channels[channel]:
                weights[pids] = weights.get(pids, 0.0) + factor * block
        return weights


def _first_hadron_to_start(weights: Weights, operator: Operator, q2: float) -> Weights:
    """The weights with the first hadron taken from `q2` to the start, and moved to the last place.

    Weights of an evolved distribution become those of its input through the transposed operator.
    """
    flavors, matrix = operator.flavors, operator.matrix(q2)
    by_others: Weights = {}
    for pids, block in weights.items():
        if pids[0] in flavors:
            shape = (*block.shape[1:], len(flavors), len(block))
            if pids[1:] not in by_others:
                by_others[pids[1:]] = np.zeros(shape)
            by_others[pids[1:]][..., flavors.index(pids[0]), :] = np.moveaxis(block, 0, -1)
    result: Weights = {}
    for others, rows in by_others.items():
        at_start = np.moveaxis(matrix.apply_transposed(rows), -2, 0)
        for pid, block in zip(flavors, at_start, strict=True):
            if block.any():
                result[(*others, pid)] = block
    return result
