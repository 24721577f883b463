"""NumPy and MATLAB files. Nothing here unpickles."""

import math
import re
import warnings
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any

import numpy as np

from ..dsp.validate import positive_number, real_array
from .reading import MAX_CHANNELS, Request, listed, require_within
from .tables.columns import Column, Table

_RATE_NAME = re.compile(r"(?i)(?:.*\.)?(?:f_?s|sr|s?rate|sfreq|sampl(?:e|ing)_?(?:rate|freq\w*))")
_STEP_NAME = re.compile(r"(?i)(?:.*\.)?(?:dt|ts|tinterval|sampl(?:e|ing)_?(?:interval|period))")


def holds_arrays(path: Path, start: bytes) -> bool:
    if start.startswith((b"\x93NUMPY", b"MATLAB ")):
        return True
    return path.suffix.lower() in (".npy", ".npz") or (
        path.suffix.lower() == ".mat" and b"\0" in start
    )


def read_arrays(path: Path, start: bytes, limit: int) -> dict[str, np.ndarray]:
    """The numeric variables by name. The one array of a .npy file has the name ""."""
    if start.startswith(b"MATLAB 7.3"):
        raise ValueError("MATLAB 7.3 files are HDF5. Save it again with save(..., '-v7').")
    if start.startswith(b"PK"):
        return _read_npz(path, limit)
    if start.startswith(b"\x93NUMPY") or path.suffix.lower() in (".npy", ".npz"):
        with path.open("rb") as file:
            return {"": _read_npy(file, limit)}
    return _read_mat(path, limit)


def _read_npy(file: IO[bytes], limit: int) -> np.ndarray:
    npy = np.lib.format
    damaged = "This is not a whole NumPy array, and a pickle is never read. Use numpy.save."
    try:
        old = npy.read_magic(file) == (1, 0)
        shape, _, dtype = (npy.read_array_header_1_0 if old else npy.read_array_header_2_0)(file)
    except Exception:  # NumPy's header parser lets several kinds through
        raise ValueError(damaged) from None
    if dtype.hasobject:
        raise ValueError(
            "The array holds pickled Python objects, which can run code and are never read. "
            "Save plain numbers: numpy.save(path, numpy.asarray(x, float))."
        )
    require_within(math.prod(shape) * max(1, dtype.itemsize // 8), limit, "values")
    file.seek(0)
    try:
        return npy.read_array(file, allow_pickle=False)
    except ValueError:
        raise ValueError(damaged) from None


def _read_npz(path: Path, limit: int) -> dict[str, np.ndarray]:
    arrays = {}
    try:
        with zipfile.ZipFile(path) as archive:
            for name in archive.namelist():
                with archive.open(name) as file:
                    arrays[name.removesuffix(".npy")] = array = _read_npy(file, limit)
                limit -= array.size
    except zipfile.BadZipFile:
        raise ValueError("The archive is damaged. Save it again with numpy.savez.") from None
    return {name: array for name, array in arrays.items() if array.dtype.kind in "biufc"}


def _read_mat(path: Path, limit: int) -> dict[str, np.ndarray]:
    from scipy.io import loadmat, whosmat

    try:
        with warnings.catch_warnings(action="ignore"), path.open("rb") as file:
            size = sum(math.prod(shape) for _, shape, _ in whosmat(file))
            variables = loadmat(file, simplify_cells=True) if size <= limit else {}
    except Exception as error:  # a damaged file fails in many ways inside SciPy
        raise ValueError(
            f"This is not a readable MATLAB file ({error}). Save it again with save(..., '-v7')."
        ) from None
    require_within(size, limit, "values")
    return dict(_numeric_fields(variables))


def _numeric_fields(struct: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, np.ndarray]]:
    for name, value in struct.items():
        is_plain = isinstance(value, np.ndarray | int | float) and not name.startswith("__")
        if isinstance(value, dict):
            yield from _numeric_fields(value, f"{prefix}{name}.")
        elif is_plain and (array := np.asarray(value)).dtype.kind in "biufc":
            yield prefix + name, array


def array_table(arrays: dict[str, np.ndarray], request: Request) -> Table:
    """Variables of one length become columns; a scalar such as `fs` or `dt` gives the rate."""
    if (records := arrays.get("")) is not None and records.dtype.names:
        arrays = {name: records[name] for name in records.dtype.names}
    fs = None
    for name, array in arrays.items():
        if array.size == 1 and _RATE_NAME.fullmatch(name):
            fs = positive_number(array.item(), name)
        elif array.size == 1 and _STEP_NAME.fullmatch(name):
            fs = fs or 1 / positive_number(array.item(), name)
    long = {name: array for name, array in arrays.items() if array.size > (1 if name else 0)}
    if not long:
        raise ValueError("There is no array of samples in the file. Save the signal again.")
    if isinstance(request.column, str) and request.column in long:
        chosen = long[request.column]
        long = {name: a for name, a in long.items() if max(a.shape) == max(chosen.shape)}
        if chosen.squeeze().ndim == 2:
            request.column = [f"{request.column}[{index}]" for index in range(min(chosen.shape))]
    columns = [column for name, array in long.items() for column in _columns(name, array, request)]
    if len({len(column.values) for column in columns}) > 1:
        raise ValueError(
            f"The variables differ in length: {listed(f'{n} {a.shape}' for n, a in long.items())}. "
            "Pass the name of one as column=."
        )
    return Table(columns, lambda row: f"index {row}", fs, is_text=False)


def _columns(name: str, array: np.ndarray, request: Request) -> list[Column]:
    label = name or "The array"
    values = np.atleast_1d(real_array(array, label).squeeze())
    values[np.isinf(values)] = np.nan
    if values.ndim == 1:
        return [Column(name, values)]
    if values.ndim > 2:
        raise ValueError(f"{label} has shape {array.shape}. Save it as (frames, channels).")
    if values.shape[1] > values.shape[0]:
        request.notes.append(
            f"{label} has shape {values.shape}, so each row was taken as a channel."
        )
        values = values.T
    require_within(values.shape[1], MAX_CHANNELS, "channels")
    return [Column(name and f"{name}[{index}]", row) for index, row in enumerate(values.T)]
