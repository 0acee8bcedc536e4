"""From a command's signature to its parser, and from the typed words to its arguments.

A parameter is `Annotated[type, Flag(...)]`, or a dataclass of such fields, which several commands
can share. The type says how it is typed: `bool` is a switch, a `list` may be repeated, and a
`Literal` is a choice. The libraries that offer this take as long to start as NumPy does.
"""

import argparse
import inspect
from collections.abc import Callable, Iterator, Mapping, Sequence
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, NamedTuple, NoReturn, Union, get_args, get_origin

PROBLEM, OUTPUT, READING, SOLVING = _SECTIONS = "problem", "output", "reading", "solving"

_NUMBERS = {int: "a whole number", float: "a number"}
_ON, _OFF = ("true", "t", "yes", "y", "1"), ("false", "f", "no", "n", "0")


class Flag(NamedTuple):
    form: str
    """How the value is written, such as LAT,LON; empty for a switch or a choice."""
    help: str
    section: str = PROBLEM
    short: str | None = None
    takes_many: bool = False
    """Whether it takes any number of words, as a shell's pattern gives them."""


class UsageError(Exception):
    """The words are no command line of ours."""


class _Parameter(NamedTuple):
    name: str
    kind: Any
    flag: Flag | None
    """None for a dataclass of flags."""
    is_positional: bool
    is_required: bool

    @property
    def option(self) -> str:
        return f"--{self.name.replace('_', '-')}"


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise UsageError(message)


class _Help(argparse.RawDescriptionHelpFormatter):
    def __init__(self, prog: str) -> None:
        super().__init__(prog, max_help_position=28, width=100)


def arguments_for(
    command: Callable[..., object], words: Sequence[str]
) -> tuple[list[Any], dict[str, Any]]:
    """Give the positional and keyword arguments that the words stand for."""
    flags = list(_flags(command))
    typed, unknown = _parser(command, flags).parse_known_args(list(_canonical(words, flags)))
    if unknown:
        raise UsageError(_complaint(unknown[0], flags))
    arguments = _arguments(command, vars(typed))
    return [arguments.pop(flag.name) for flag in flags if flag.is_positional], arguments


def help_for(command: Callable[..., object]) -> str:
    return _parser(command, list(_flags(command))).format_help().rstrip()


def _parameters(function: Callable[..., object]) -> Iterator[_Parameter]:
    for name, parameter in inspect.signature(function, eval_str=True).parameters.items():
        kind, flag = parameter.annotation, None
        if get_origin(kind) is Annotated:
            kind, flag = get_args(kind)
        if get_origin(kind) in (Union, UnionType):
            (kind,) = set(get_args(kind)) - {NoneType}
        is_positional = parameter.kind is parameter.POSITIONAL_ONLY
        yield _Parameter(name, kind, flag, is_positional, parameter.default is parameter.empty)


def _flags(function: Callable[..., object]) -> Iterator[_Parameter]:
    for parameter in _parameters(function):
        yield from [parameter] if parameter.flag else _flags(parameter.kind)


def _parser(command: Callable[..., object], flags: Sequence[_Parameter]) -> _Parser:
    first = flags[0].flag
    assert first is not None
    operand = f"[{first.form} ...]" if first.takes_many else first.form
    parser = _Parser(
        prog=f"capcover {command.__name__}",
        usage=f"%(prog)s {operand} [OPTIONS]",
        description=inspect.getdoc(command),
        formatter_class=_Help,
        add_help=False,
        allow_abbrev=False,
        argument_default=argparse.SUPPRESS,
    )
    sections = {title: parser.add_argument_group(title) for title in _SECTIONS}
    for parameter in flags:
        flag = parameter.flag
        assert flag is not None
        text = flag.help.replace("%", "%%")
        if parameter.is_positional:
            many: dict[str, Any] = {"nargs": "*", "default": []} if flag.takes_many else {}
            parser.add_argument(parameter.name, metavar=flag.form, help=text, **many)
            continue
        how: dict[str, Any] = {"action": "append", "metavar": flag.form or None}
        if parameter.kind is bool:
            how = {"action": "store_true"}
        elif flag.takes_many:
            how |= {"action": "extend", "nargs": "*"}
        elif get_origin(parameter.kind) is Literal:
            how["choices"] = get_args(parameter.kind)
        if parameter.is_required:
            text += " Required."
        names = filter(None, [flag.short, parameter.option])
        sections[flag.section].add_argument(
            *names, required=parameter.is_required, help=text, **how
        )
    return parser


def _canonical(words: Sequence[str], flags: Sequence[_Parameter]) -> Iterator[str]:
    """Respell what argparse would refuse: --max_items, --json=true and --site -37.8,144.9."""
    kinds = {flag.option: flag.kind for flag in flags if not flag.is_positional}
    many = {flag.option for flag in flags if flag.flag and flag.flag.takes_many}
    pending = list(reversed(words))
    while pending and pending[-1] != "--":
        word = pending.pop()
        name, equals, value = word.partition("=")
        name = name.replace("_", "-")
        if name not in kinds:
            yield word
        elif name in many:
            yield from [name, value] if equals else [name]
        elif kinds[name] is bool and value.lower() in _ON + _OFF:
            yield from [name] if value.lower() in _ON else []
        elif kinds[name] is bool or equals or not pending or pending[-1].startswith("--"):
            yield name + equals + value
        else:
            yield f"{name}={pending.pop()}"
    yield from reversed(pending)


def _complaint(word: str, flags: Sequence[_Parameter]) -> str:
    from difflib import get_close_matches

    if not word.startswith("-"):
        return f"there is one word too many: {word}"
    name = word.partition("=")[0]
    like = get_close_matches(name, [flag.option for flag in flags if not flag.is_positional], 1)
    return f"there is no option {name}" + (f". Did you mean {like[0]}?" if like else "")


def _arguments(function: Callable[..., object], typed: Mapping[str, Any]) -> dict[str, Any]:
    arguments = {}
    for parameter in _parameters(function):
        if parameter.flag is None:
            arguments[parameter.name] = parameter.kind(**_arguments(parameter.kind, typed))
        elif parameter.name in typed:
            arguments[parameter.name] = _value(parameter, typed[parameter.name])
    return arguments


def _value(parameter: _Parameter, typed: Any) -> Any:
    if parameter.is_positional or parameter.kind is bool or get_origin(parameter.kind) is list:
        return typed
    if len(typed) > 1:
        raise UsageError(f"{parameter.option} is given more than once")
    if parameter.kind not in _NUMBERS:
        return typed[0]
    try:
        return parameter.kind(typed[0])
    except ValueError:
        raise UsageError(
            f"{parameter.option} is {typed[0]!r}: must be {_NUMBERS[parameter.kind]}"
        ) from None
