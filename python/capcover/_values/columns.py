"""Array-likes to checked, read-only NumPy columns, with errors that name the items at fault."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence, Sized
from itertools import pairwise
from typing import Any, Self, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from capcover._support.text import counted, quote
from capcover._support.types import Column, Floats, Ids, Ints, Mask, Numbers
from capcover._values import decimals
from capcover._values.limits import check_limit
from capcover._values.scalars import (
    FLOAT_EXACT,
    INT64_MAX,
    ROUNDED,
    TOO_LARGE,
    is_missing,
    to_number,
)
from capcover.errors import Fault, InputError

_Array = TypeVar("_Array", bound=NDArray[Any])


class DistinctNames(np.ndarray[Any, Any]):
    """Marks strings or integers that a reader has found distinct, to spare a second check."""


class Rows:
    """The items of one problem: reads their columns, and names them in errors."""

    def __init__(self, ids: Ids, counted_in: str) -> None:
        self.ids = ids
        self._counted_in = counted_in

    @classmethod
    def of(cls, field: str, column: Column, ids: Column | None, id_field: str = "ids") -> Self:
        """Take the number of items from `column`, and their ids from `ids` or from 0 up."""
        numbered = cls(range(length(field, column)), field)
        return numbered if ids is None else cls(numbered.names(id_field, ids), field)

    @classmethod
    def unchecked(cls, field: str, column: Column, ids: Column | None) -> Self:
        """As `of`, for a first look at columns whose ids a constructor will check anyway."""
        numbered = cls.of(field, column, None)
        if ids is None:
            return numbered
        numbered.check_length("ids", ids)
        return cls(ids if isinstance(ids, Sequence) else cast(Ids, to_array(ids)), field)

    def __len__(self) -> int:
        return len(self.ids)

    def array(self, field: str, column: Column) -> NDArray[Any]:
        """Read a column of any type, possibly without a copy."""
        self.check_length(field, column)
        return to_array(column)

    def check_length(self, field: str, column: Column) -> None:
        """Refuse a column that does not have one value for each item."""
        size = length(field, column)
        if size != len(self):
            lacking = f": none for item {quote(self.ids[size])}" if size < len(self) else ""
            raise InputError(
                f"{field} has {counted(size, 'value')} but {self._counted_in} has {len(self):,}"
                + lacking,
                field=field,
            )

    def numbers(self, field: str, column: Column) -> Numbers:
        """Read finite numbers: as int64 if all are integers, else as float64."""
        values = self.array(field, column)
        if values.dtype.kind not in "iuf":
            values = self._from_objects(field, values)
        if values.dtype.kind == "f":
            values = decimals.widen(values)
            self.reject(field, values, ~np.isfinite(values), "must be a finite number")
            return frozen(values)
        if values.dtype.kind == "u":
            self.reject(field, values, values.astype(np.uint64) > INT64_MAX, TOO_LARGE)
        return frozen(values.astype(np.int64))

    def amounts(self, field: str, column: Column) -> Numbers:
        """Read numbers that are zero or more."""
        values = self.numbers(field, column)
        self.reject(field, values, values < 0, "must not be negative")
        return values

    def prices(self, field: str, column: Column) -> Numbers:
        """Read costs, which the core takes as floats."""
        values = self.amounts(field, column)
        self.floats(field, values)
        return values

    def floats(self, field: str, column: Column) -> Floats:
        """Read finite numbers as float64, refusing integers that would be rounded."""
        values = self.numbers(field, column)
        if values.dtype.kind == "i":
            rounded = (values > FLOAT_EXACT) | (values < -FLOAT_EXACT)
            self.reject(field, values, rounded, ROUNDED)
        return frozen(values.astype(np.float64, copy=False))

    def labels(self, field: str, column: Column) -> Ints:
        """Read whole numbers, which may have been stored as floats."""
        values = self.numbers(field, column)
        if values.dtype.kind == "f":
            whole = (values % 1 == 0) & (np.abs(values) <= FLOAT_EXACT)
            self.reject(field, values, ~whole, "must be a whole number")
        return frozen(values.astype(np.int64, copy=False))

    def names(self, field: str, column: Column) -> tuple[Hashable, ...]:
        """Read distinct ids, kept as they were written."""
        array = self.array(field, column)
        names = tuple(array if array.dtype.kind in "mM" else array.tolist())
        if isinstance(column, DistinctNames):
            return names
        if not set(map(type, names)) <= {str, int}:
            names = tuple(map(unboxed, names))
            self.reject(field, names, mask(map(is_missing, names)), "an id must not be missing")
            self.reject(field, names, ~mask(map(is_hashable, names)), "an id must be hashable")
        if not hash_apart(names):
            first: dict[Hashable, int] = {}
            repeated = mask(first.setdefault(name, i) != i for i, name in enumerate(names))
            self.reject(field, names, repeated, lambda i: f"repeats item {first[names[i]]}'s id")
        return names

    def reject(
        self,
        field: str,
        values: Sequence[Any] | NDArray[Any],
        bad: Mask,
        reason: str | Callable[[int], str],
        error: type[InputError] = InputError,
    ) -> None:
        """Raise `error` with a fault for each item that `bad` marks, if there is any."""
        faults = [
            Fault(
                index=i,
                id=unboxed(self.ids[i]),
                field=field,
                value=unboxed(values[i]),
                reason=reason if isinstance(reason, str) else reason(i),
            )
            for i in np.flatnonzero(bad).tolist()
        ]
        if faults:
            raise error.of_faults(faults)

    def _from_objects(self, field: str, given: NDArray[Any]) -> Numbers:
        values: list[Any] = list(given)
        kinds = set(map(type, values))
        if not kinds <= {int, float}:
            values = list(map(to_number, values))
            self.reject(field, given, mask(v is None for v in values), "must be a number")
            kinds = set(map(type, values))
        if kinds == {int, float}:
            rounded = mask(type(v) is int and abs(v) > FLOAT_EXACT for v in values)
            self.reject(field, given, rounded, ROUNDED)
        try:
            return np.array(values, dtype=np.float64 if float in kinds else np.int64)
        except OverflowError:
            huge = mask(isinstance(v, int) and abs(v) > INT64_MAX for v in values)
            self.reject(field, given, huge, TOO_LARGE)
            raise


def length(field: str, column: object) -> int:
    """Count the values of a column, refusing what is not one and what is too long."""
    unordered = isinstance(column, Mapping | set | frozenset)
    if unordered or isinstance(column, str | bytes) or not isinstance(column, Sized):
        raise InputError.of_value(field, column, "must be a list, an array or a series")
    if len(shape := getattr(column, "shape", (0,))) != 1:
        raise InputError(f"{field} has the shape {shape}: must be one-dimensional", field=field)
    size = len(column)
    check_limit(field, size, "items")
    return size


def to_array(column: Column) -> NDArray[Any]:
    """View a column as an array. Lists keep their objects, since NumPy would coerce a mix."""
    if type(column).__name__ == "MaskedArray" and np.ma.is_masked(column):  # np.ma loads lazily
        return objects(None if value is np.ma.masked else value for value in column)
    if not hasattr(column, "__array__"):
        return objects(column)
    array = np.asarray(column)
    if array.dtype.kind == "f" and "int" in str(_type_of(column)).lower():
        # A frame gives integers with a missing one as floats, which merge those above 2^53.
        return objects(None if is_missing(value) else unboxed(value) for value in column)
    return array


def _type_of(column: object) -> object:
    """Give the type of a series' values, which a categorical one keeps with its categories."""
    dtype = getattr(column, "dtype", None)
    return getattr(getattr(dtype, "categories", None), "dtype", dtype)


def objects(values: Iterable[object]) -> NDArray[np.object_]:
    """Collect values into a one-dimensional array, without looking inside them."""
    return np.fromiter(values, dtype=object)


def by_label(values: Ints, labels: Ints) -> dict[int, list[int]]:
    """Map each label, in ascending order, to its values in their own order."""
    order = np.argsort(labels, kind="stable")
    distinct, starts = np.unique(labels[order], return_index=True)
    listed = values[order].tolist()
    parts = (listed[start:end] for start, end in pairwise([*starts.tolist(), len(listed)]))
    return dict(zip(distinct.tolist(), parts, strict=True))


def mask(flags: Iterable[bool]) -> Mask:
    """Collect flags into an array."""
    return np.fromiter(flags, dtype=np.bool_)


def frozen(array: _Array) -> _Array:
    """Make an array of our own read-only."""
    array.setflags(write=False)
    return array


def hash_apart(names: Sequence[Hashable]) -> bool:
    """Whether all hashes differ. Sorting them takes about half the time of a large set."""
    hashes = np.sort(np.fromiter(map(hash, names), np.int64, len(names)))
    return not (hashes[1:] == hashes[:-1]).any()


def is_hashable(value: object) -> bool:
    """Whether `value` can be a key. A tuple's type alone does not tell."""
    try:
        hash(value)
    except TypeError:
        return False
    return True


def unboxed(value: Any) -> Any:
    """Give a NumPy scalar as Python's own, but for times, which would lose their unit."""
    plain = isinstance(value, np.generic) and value.dtype.kind not in "mM"
    return value.item() if plain else value
