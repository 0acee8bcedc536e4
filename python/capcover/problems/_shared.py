"""The arguments that several problems share, each declared once.

A constructor takes ``**shared: Unpack[...]`` of one of these classes. Its signature and docstring,
the checks, the reader's columns, the saved plan and the command's help all come from here.
"""

import inspect
import re
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from typing import Annotated, Any, Literal, NamedTuple, TypeAlias, TypedDict, TypeVar, get_args

from capcover._support.types import Column
from capcover._values import scalars
from capcover._values.columns import Rows
from capcover._values.resources import Capacity, read_capacity
from capcover.group_types import GroupType
from capcover.problems import _terms

_Function = TypeVar("_Function", bound=Callable[..., Any])
_Class = TypeVar("_Class", bound=type[Any])

Cells: TypeAlias = Literal["id", "amount", "count", "label", "labels", "lanes", "price"]


class Argument(NamedTuple):
    doc: str
    read: Callable[[Rows, str, Any], Any]
    """Checks a value that is not None, and gives it as the problem keeps it."""
    cells: Cells | None = None
    """What it holds for each item, if it is a column."""
    format: int = 2
    """The first format of saved plans that has it."""


_MAX_ITEMS = Argument(
    "The most items in one group.",
    lambda _, field, value: scalars.whole(field, value, least=1),
    format=1,
)
_ALLOWED = Argument(
    "For each item, the names of the types that may take it; by default any.",
    _terms.read_allowed,
    "labels",
)


class Items(TypedDict, total=False):
    ids: Annotated[
        Column | None,
        Argument("The items' distinct names.", lambda rows, *_: rows.ids, "id", format=1),
    ]
    quantity: Annotated[
        Column | None,
        Argument(
            "How many equal pieces each row is. A demand or a penalty is each piece's.",
            _terms.read_quantity,
            "count",
        ),
    ]


class Bundles(Items, total=False):
    together: Annotated[
        Column | None,
        Argument(
            "Items with the same label share a group. One without a label is free.",
            _terms.read_labels,
            "label",
        ),
    ]


class Balancing(Bundles, total=False):
    max_items: Annotated[int | None, _MAX_ITEMS._replace(format=3)]


class Limits(Items, total=False):
    demand: Annotated[
        Column | Mapping[str, Column] | None,
        Argument(
            "What each item uses of a group's capacity: a column, or one for each resource.",
            _terms.read_demand,
            "amount",
            format=1,
        ),
    ]
    capacity: Annotated[
        Capacity | None,
        Argument(
            "The most demand in one group: a number, or one for each resource.",
            lambda _, field, value: read_capacity(field, value),
            format=1,
        ),
    ]
    max_items: Annotated[int | None, _MAX_ITEMS]
    types: Annotated[
        Sequence[GroupType] | None,
        Argument(
            "The types of group to choose from. The objective is then their total cost.",
            _terms.read_types,
        ),
    ]
    allowed: Annotated[Column | None, _ALLOWED]
    penalty: Annotated[
        Column | float | None,
        Argument(
            "The cost of leaving an item out. One without a penalty must be served.",
            _terms.read_penalty,
            "price",
        ),
    ]


class BundlesAndLimits(Limits, Bundles, total=False):
    pass


class Separated(Items, total=False):
    separate: Annotated[
        Column | Mapping[str, Column] | None,
        Argument(
            "Items with different labels never share a group; one without a label may join any.",
            _terms.read_separate,
            "lanes",
            format=3,
        ),
    ]


class Parts(Separated, total=False):
    allowed: Annotated[Column | None, _ALLOWED]


class Cargo(BundlesAndLimits, Separated, total=False):
    category: Annotated[
        Column | None, Argument("Each item's category, for apart.", _terms.read_labels, "label")
    ]
    pinned: Annotated[
        Column | None,
        Argument(
            "Items with a label stay together, and apart from other labels; free items may join "
            "them. A label that names a type or a vehicle fixes it.",
            _terms.read_labels,
            "label",
            format=3,
        ),
    ]
    apart: Annotated[
        Iterable[Sequence[Hashable]] | None,
        Argument("Pairs of categories that no group holds both of.", _terms.read_apart),
    ]


def shared_arguments(problem: type[Any]) -> Mapping[str, Argument]:
    """Give the shared arguments that a class of problem takes."""
    arguments: Mapping[str, Argument] = problem._shared
    return arguments


def takes_shared(problem: _Class) -> _Class:
    """Put the shared arguments into a class's signature, and for "{shared}" in its docstring."""
    problem._shared = {name: get_args(hint)[1] for name, hint in _hints(problem.__init__).items()}
    spelled_out(problem.__init__)
    if problem.__doc__:
        lines = [line for name, a in problem._shared.items() for line in (name, f"    {a.doc}")]
        problem.__doc__ = re.sub(
            r"( *)\{shared\}", lambda m: "\n".join(m[1] + line for line in lines), problem.__doc__
        )
    return problem


def spelled_out(function: _Function) -> _Function:
    """Show each shared argument in a function's signature, in place of ``**shared``."""
    signature = inspect.signature(function)
    *own, rest = signature.parameters.values()
    shared = [
        rest.replace(name=name, kind=rest.KEYWORD_ONLY, default=None, annotation=get_args(hint)[0])
        for name, hint in _hints(function).items()
    ]
    vars(function)["__signature__"] = signature.replace(parameters=[*own, *shared])
    return function


def _hints(function: Callable[..., Any]) -> dict[str, Any]:
    (declared,) = get_args(function.__annotations__["shared"])
    return dict(declared.__annotations__)
