"""The data sets of a fit: where each came from, and which of its points are kept out."""

import hashlib
import os
import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from taudelta._text import printable
from taudelta.analysis.comparing.files import read_measurements
from taudelta.analysis.comparing.measurements import VIRIALS, DataSet, describe
from taudelta.definition.transport import PROPERTIES
from taudelta.errors import DataError
from taudelta.tables.sources import is_frame


@dataclass(frozen=True, eq=False)
class Source:
    data: DataSet
    file: str | None = None
    sha256: str | None = None


def read_sources(data: Iterable[Any], **table_options: Any) -> Iterator[Source]:
    for item in data:
        if isinstance(item, DataSet) and item.quantity in PROPERTIES:
            warnings.warn(
                f"{label(item)} is left out: it is no thermodynamic property", stacklevel=2
            )
        elif isinstance(item, DataSet):
            yield Source(item)
        elif isinstance(item, str | os.PathLike):
            sets = read_measurements(item, **table_options)
            path = Path(item)
            digest = hashlib.sha256(path.read_bytes()).hexdigest() if path.is_file() else None
            yield from (Source(each.data, path.name, digest) for each in read_sources(sets))
        elif is_frame(item):
            yield from read_sources(read_measurements(item, **table_options))
        elif isinstance(item, Iterable):
            yield from read_sources(item, **table_options)
        else:
            raise DataError(f"expected a file or a data set, not {item!r}")


def label(data: DataSet) -> str:
    return f"{printable(data.name)} ({describe(data.kind)})"


def lines(data: DataSet, picked: np.ndarray) -> str:
    """The set and the first lines of the points that a mask picks."""
    assert data.line is not None
    numbers = data.line[picked].tolist()
    more = f" and {len(numbers) - 8} more" if len(numbers) > 8 else ""
    listed = ", ".join(map(str, numbers[:8]))
    return f"{label(data)}, line{'s' * (len(numbers) > 1)} {listed}{more}"


def prepared(data: DataSet, molar_mass: float) -> DataSet:
    """The set per mole and with line numbers, once every point has been found possible."""
    data = data.to_molar(molar_mass)
    if data.line is None:
        data = replace(data, line=np.arange(1, len(data) + 1))
    conditions = [] if data.is_saturated or data.kind in ("cp0", *VIRIALS) else [data.p]
    if conditions and data.kind != "rho":
        given = [array for array in (data.p, data.rho_molar) if array is not None]
        conditions = [np.fmin.reduce(given)]
    positive = np.array(
        [data.T, abs(data.value) + 1 if data.kind in VIRIALS else data.value, *conditions]
    )
    if (wrong := ~((positive > 0) & np.isfinite(positive)).all(axis=0)).any():
        raise DataError(
            f"{lines(data, wrong)}: temperatures, pressures and measured values must be above 0; "
            "give absolute ones, and check the units in the header"
        )
    return data


def hold_out(sets: list[DataSet], share: float, seed: int) -> list[np.ndarray]:
    """For each data set, a mask of the points that are kept out of the fit.

    Its coldest and hottest points stay in, so that the fit covers the range that its file states.
    """
    generator = np.random.default_rng(seed)
    masks = []
    for data in sets:
        places = np.arange(len(data))
        inner = np.setdiff1d(places, [data.T.argmin(), data.T.argmax()])
        masks.append(np.isin(places, generator.permutation(inner)[: round(share * len(data))]))
    return masks
