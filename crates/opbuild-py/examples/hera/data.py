"""The combined inclusive data of H1 and ZEUS, Eur. Phys. J. C 75 (2015) 580, arXiv:1506.06042.

They are read from the files of the package nnpdf-data.
"""

from dataclasses import dataclass, fields
from importlib.metadata import distribution
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import yaml
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]

# HERAPDF2.0 fits the points from this Q² on, in GeV².
Q2_MIN = 3.5


class DataSet(NamedTuple):
    process: str
    beam: str
    sqrt_s: int

    @property
    def name(self) -> str:
        return f"{self.process.upper()} {self.beam}p {self.sqrt_s} GeV"


SETS = (
    DataSet("nc", "e+", 318),
    DataSet("nc", "e+", 300),
    DataSet("nc", "e+", 251),
    DataSet("nc", "e+", 225),
    DataSet("nc", "e-", 318),
    DataSet("cc", "e+", 318),
    DataSet("cc", "e-", 318),
)


@dataclass(frozen=True)
class Data:
    """One entry for each point. Errors are fractions of the reduced cross section `value`."""

    set_index: NDArray[np.intp]
    x: Array
    q2: Array
    y: Array
    value: Array
    statistical: Array
    uncorrelated: Array
    # By point and source: how far the point moves when the source is off by its error.
    correlated: Array


def read_data() -> Data:
    parts = [read_set(data_set) for data_set in SETS]
    columns = [np.concatenate([getattr(part, f.name) for part in parts]) for f in fields(Data)]
    is_fitted = Data(*columns).q2 >= Q2_MIN
    return Data(*(column[is_fitted] for column in columns))


def read_set(data_set: DataSet) -> Data:
    value = np.array(read_file(data_set, "data")["data_central"], dtype=float)
    bins = read_file(data_set, "kinematics")["bins"]
    x, q2, y = (np.array([float(row[key]["mid"]) for row in bins]) for key in ("x", "Q2", "y"))

    table = read_file(data_set, "uncertainties")
    error = {
        name: np.array([float(row[name]) for row in table["bins"]]) / value
        for name in table["definitions"]
    }
    statistical = error.pop("stat")
    # A source's type names it across the sets.
    source = {table["definitions"][name]["type"]: column for name, column in error.items()}
    uncorrelated = source.pop("UNCORR")
    correlated = np.column_stack([source[name] for name in sorted(source)])
    set_index = np.full(len(value), SETS.index(data_set))
    return Data(set_index, x, q2, y, value, statistical, uncorrelated, correlated)


def read_file(data_set: DataSet, content: str) -> Any:
    folder = f"nnpdf_data/commondata/HERA_{data_set.process.upper()}_{data_set.sqrt_s}GEV"
    name = f"{content}_{'EP' if data_set.beam == 'e+' else 'EM'}-SIGMARED.yaml"
    text = distribution("nnpdf-data").locate_file(f"{folder}/{name}").read_text()
    # The quickest loader, which leaves numbers as text.
    return yaml.load(text, yaml.CBaseLoader if yaml.__with_libyaml__ else yaml.BaseLoader)
