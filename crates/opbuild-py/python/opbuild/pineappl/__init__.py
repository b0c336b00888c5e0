"""FK tables from PineAPPL grids. Needs the extra `pineappl`."""

from importlib.util import find_spec

if find_spec("pineappl") is None:
    raise ModuleNotFoundError(
        "FK tables need PineAPPL 1.5 or later: install the extra opbuild[pineappl]", name="pineappl"
    )

from opbuild.pineappl._table import fk_table

__all__ = ["fk_table"]
