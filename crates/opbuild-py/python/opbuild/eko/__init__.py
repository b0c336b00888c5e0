"""A stand-in for `eko.solve`. Needs the extra `eko`, whose package writes the archive."""

from importlib.util import find_spec

if find_spec("eko") is None:
    raise ModuleNotFoundError(
        "EKO's archives need the package eko: install the extra opbuild[eko]", name="eko"
    )

from opbuild.eko._archive import solve

__all__ = ["solve"]
