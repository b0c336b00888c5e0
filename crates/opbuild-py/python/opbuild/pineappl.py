"""FK tables from PineAPPL grids. Needs the extra `pineappl`."""

import contextlib
import math
import os
import tempfile
import tomllib
import warnings
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from opbuild._native import FLAVORS, OpbuildWarning, Operator, canonical_card, load

try:
    from pineappl.evolution import OperatorSliceInfo  # type: ignore[import-untyped]
    from pineappl.fk_table import FkTable  # type: ignore[import-untyped]
    from pineappl.grid import Grid  # type: ignore[import-untyped]
    from pineappl.pids import PidBasis  # type: ignore[import-untyped]
except ModuleNotFoundError:
    raise ModuleNotFoundError(
        "FK tables need PineAPPL 1.5 or later: install the extra opbuild[pineappl]", name="pineappl"
    ) from None

__all__ = ["fk_table"]

_Path: TypeAlias = str | os.PathLike[str]
_Card: TypeAlias = _Path | Mapping[str, Any]

# The kinds that suit a convolution, by whether it is polarized and whether it is time-like.
_KINDS = {
    (False, False): ("unpolarized",),
    (True, False): ("helicity", "transversity"),
    (False, True): ("fragmentation",),
    (True, True): (),
}
_ROUNDING = 1e-12


def fk_table(
    grid: Grid | _Path,
    card: _Card | Sequence[_Card],
    *,
    order_mask: ArrayLike | None = None,
    xi: tuple[float, float, float] = (1.0, 1.0, 1.0),
    store: _Path | None = None,
    read_stores: Sequence[_Path] = (),
) -> FkTable:
    """Folds evolution and alpha_s into a grid, so that it acts on the input at the card's start.

    `grid` is a PineAPPL grid or its path, and is left as it is. `card` serves all its hadrons, or
    is a list with one card for each; the first gives alpha_s. The grid's scales take the place of
    any [targets] and [observables], and the operator is built and stored as by `opbuild.build`.
    `order_mask` selects among `grid.orders()`, by default all. `xi` holds the factors of the
    renormalization, factorization and fragmentation scales.

    Channels with a photon, or anything else that is not evolved, are dropped with a warning.
    """
    if len(xi) != 3 or not all(0 < factor < math.inf for factor in xi):
        raise ValueError(f"xi must be three positive numbers, not {xi!r}")
    grid = _in_flavor_basis(grid)
    mask = _mask(grid, order_mask)
    cards = _cards(grid, card)
    needs = grid.evolve_info(mask)
    scales = _process_scales(grid, needs, xi)
    coupling_scales = [xi[0] ** 2 * q2 for q2 in needs.ren1]
    pids = _evolved_flavors(needs)

    setups = [_setup(each, scales + coupling_scales) for each in cards]
    _check(setups, grid.convolutions, needs.x1)
    operators = [load(setup, store=store, read_stores=read_stores) for setup in setups]
    failures: list[BaseException] = []
    slices = [
        _recording(
            failures, _slices(operator, setup["start"]["q2"], hadron, scales, pids, needs.x1)
        )
        for operator, setup, hadron in zip(operators, setups, grid.convolutions, strict=True)
    ]
    alphas = operators[0].alpha_s(coupling_scales).tolist()
    with _ordinary_exceptions("PineAPPL cannot evolve the grid", failures):
        table = grid.evolve(slices, mask, tuple(xi), coupling_scales, alphas)
    for number, operator in enumerate(operators, 1):
        table.set_metadata(f"opbuild_digest_{number}", operator.digest)
        table.set_metadata(f"opbuild_card_{number}", operator.card)
    return table


@contextlib.contextmanager
def _ordinary_exceptions(context: str, causes: Sequence[BaseException] = ()) -> Iterator[None]:
    """PineAPPL reports faults as panics, which `except Exception` does not catch."""
    try:
        yield
    except BaseException as error:
        if causes:
            raise causes[0] from None
        if type(error).__name__ == "PanicException":
            raise ValueError(f"{context}: {error}") from None
        raise


def _recording(failures: list[BaseException], items: Iterator[Any]) -> Iterator[Any]:
    """Keeps what `items` raises, Ctrl-C included, since PineAPPL turns it into a panic."""
    try:
        yield from items
    except GeneratorExit:
        raise
    except BaseException as error:
        failures.append(error)
        raise


def _read(path: _Path) -> Grid:
    Path(path).open("rb").close()  # For the usual OSError.
    with _ordinary_exceptions(f"{path} is not a PineAPPL grid"):
        return Grid.read(os.fspath(path))


def _in_flavor_basis(source: Grid | _Path) -> Grid:
    if isinstance(source, str | os.PathLike):
        grid = _read(source)
    elif not isinstance(source, Grid):
        raise TypeError(f"expected a PineAPPL grid or its path, not {type(source).__name__}")
    elif source.pid_basis == PidBasis.Pdg:
        return source
    else:
        # Rotating works in place, and a file is the only way to copy a grid.
        with tempfile.TemporaryDirectory() as directory:
            source.write(f"{directory}/copy")
            grid = _read(f"{directory}/copy")
    if grid.pid_basis != PidBasis.Pdg:
        grid.rotate_pid_basis(PidBasis.Pdg)
    return grid


def _mask(grid: Grid, order_mask: ArrayLike | None) -> list[bool]:
    count = len(grid.orders())
    mask = np.ones(count, dtype=bool) if order_mask is None else np.asarray(order_mask)
    if mask.shape != (count,) or mask.dtype != bool:
        raise ValueError(f"order_mask must hold {count} booleans, one for each order of the grid")
    return [bool(selected) for selected in mask]


def _cards(grid: Grid, card: _Card | Sequence[_Card]) -> Sequence[_Card]:
    count = len(grid.convolutions)
    if isinstance(card, str) or not isinstance(card, Sequence):
        return [card] * count
    if len(card) != count:
        raise ValueError(f"the grid has {count} hadrons, but {len(card)} cards were given")
    return card


def _process_scales(grid: Grid, needs: Any, xi: tuple[float, float, float]) -> list[float]:
    """The Q^2 to evolve to, each once: PineAPPL counts a repeated one twice."""
    by_time_like = {
        False: xi[1] ** 2 * np.unique(needs.fac1),
        True: xi[2] ** 2 * np.unique(needs.frg1),
    }
    scales = [by_time_like[hadron.convolution_types.time_like] for hadron in grid.convolutions]
    if not any(each.size for each in scales):
        raise ValueError("the grid is empty in the selected orders")
    first, *others = scales
    for other in others:
        if other.shape != first.shape or not np.allclose(other, first, rtol=_ROUNDING, atol=0):
            raise ValueError("PineAPPL needs equal factorization and fragmentation scales")
    return [float(q2) for q2 in first]


def _evolved_flavors(needs: Any) -> list[int]:
    # Older grids call the gluon 0, but the slices must call it 21.
    pids = {int(pid) or 21 for pid in needs.pids1}
    evolved = [pid for pid in FLAVORS if pid in pids]
    if not evolved:
        raise ValueError("the grid has no channel of quarks or gluons in the selected orders")
    if dropped := sorted(pids.difference(evolved)):
        names = ", ".join("the photon" if pid == 22 else f"particle {pid}" for pid in dropped)
        message = f"the channels with {names} are dropped: only quarks and the gluon are evolved"
        warnings.warn(message, OpbuildWarning, stacklevel=3)
    return evolved


def _setup(card: _Card, scales: list[float]) -> dict[str, Any]:
    if isinstance(card, Mapping):
        card = {**card, "targets": None, "observables": None}
    setup = tomllib.loads(canonical_card(card, max(scales)))
    setup.pop("observables", None)
    return setup | {"targets": {"q2": scales}}


def _check(setups: list[dict[str, Any]], hadrons: Sequence[Any], x: Sequence[float]) -> None:
    starts: dict[bool, float] = {}
    for number, (setup, hadron) in enumerate(zip(setups, hadrons, strict=True), 1):
        types, kind = hadron.convolution_types, setup["theory"]["kind"]
        if kind not in (kinds := _KINDS[types.polarized, types.time_like]):
            needed = " or ".join(kinds) or "polarized fragmentation, which is not implemented"
            raise ValueError(f"hadron {number} of the grid needs {needed}; its card is {kind}")
        if min(x) < setup["grid"]["x_min"] * (1 - _ROUNDING):
            raise ValueError(
                f"the grid reaches below the card's x_min: set x_min = {float(min(x))!r} or lower"
            )
        if starts.setdefault(types.time_like, setup["start"]["q2"]) != setup["start"]["q2"]:
            raise ValueError("an FK table needs one starting scale for all its PDFs")


def _slices(
    operator: Operator,
    start_q2: float,
    hadron: Any,
    scales: list[float],
    pids: list[int],
    x: Sequence[float],
) -> Iterator[tuple[OperatorSliceInfo, Any]]:
    rows = [FLAVORS.index(pid) for pid in pids]
    # PineAPPL's operators act on f, and ours on x f.
    to_f = operator.x / np.reshape(x, (-1, 1, 1))
    for q2 in scales:
        info = OperatorSliceInfo(
            fac0=start_q2,
            pids0=list(FLAVORS),
            x0=operator.x.tolist(),
            fac1=q2,
            pids1=pids,
            x1=list(x),
            pid_basis=PidBasis.Pdg,
            convolution_types=hadron.convolution_types,
        )
        yield info, operator.matrix(q2).dense(x)[rows] * to_f
