"""Which files an output path stands for, the checks before solving, and the writing itself."""

import os
import sys
from collections.abc import Iterable, Sequence
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple

from capcover._reading.formats.sources import STANDARD_INPUT
from capcover._reporting.report import Report
from capcover._writing.atomic import target_of, try_drafting, write_together
from capcover.errors import InputError
from capcover.plan import Plan
from capcover.problems import model_of

PICTURES = (".png", ".svg", ".pdf")
MAPS = (".geojson", ".kml")

_DELIMITERS = {".csv": ",", ".tsv": "\t"}
_WRITERS = {
    **dict.fromkeys(_DELIMITERS, "capcover._writing.delimited"),
    ".xlsx": "capcover._writing.workbook",
    ".json": "capcover._writing.json_report",
    ".geojson": "capcover._writing.geojson",
    ".kml": "capcover._writing.kml",
    **dict.fromkeys(PICTURES, "capcover._plots"),
}
"""The module whose `render` makes each format. Only those that are asked for get loaded."""


class Output(NamedTuple):
    path: Path
    options: dict[str, Any]
    beside: Path | None = None
    """The file that this one is written together with."""

    @property
    def suffix(self) -> str:
        return self.path.suffix.lower()

    def render(self, report: Report) -> bytes:
        content: bytes = import_module(_WRITERS[self.suffix]).render(report, **self.options)
        return content


def outputs_for(
    paths: Iterable[str | os.PathLike[str]], *, like_input: bool = False
) -> list[Output]:
    """Choose formats by extension. A CSV holds one table, so the groups get a file beside it."""
    outputs = []
    for path in dict.fromkeys(map(Path, paths)):
        suffix = path.suffix.lower()
        if suffix in _DELIMITERS:
            style = {"delimiter": _DELIMITERS[suffix], "like_input": like_input}
            outputs.append(Output(path, style | {"of_groups": False}))
            outputs.append(
                Output(path.with_stem(f"{path.stem}-groups"), style | {"of_groups": True}, path)
            )
        elif suffix in _WRITERS:
            outputs.append(Output(path, {"kind": suffix[1:]} if suffix in PICTURES else {}))
        else:
            known = ", ".join(_WRITERS)
            raise InputError(f"cannot write {path}: the extension must be one of {known}")
    return outputs


def check_no_overwriting(outputs: Sequence[Output], inputs: Iterable[str]) -> None:
    """Refuse an output that is an input or another output, under whatever name."""
    sources = list(inputs)
    targets = set()
    for output in outputs:
        if any(_is_same_file(output.path, source) for source in sources):
            raise InputError(f"cannot write {output.path}: it is an input")
        if (target := os.path.normcase(target_of(output.path))) in targets:
            raise InputError(f"cannot write {output.path}: two outputs have this path")
        targets.add(target)


def check_writable(path: Path) -> None:
    target = target_of(path)
    try:
        if target.exists() and not target.is_file():
            raise InputError(f"cannot write {path}: it is a folder or a device")
        if target.exists() and not os.access(target, os.W_OK):
            raise InputError(f"cannot write {path}: it is read-only")
        try_drafting(path)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None


def write(report: Report, outputs: Sequence[Output]) -> dict[Path, str]:
    """Write every file that can be, each whole or not at all. Give the reasons for the others."""
    together: dict[Path, list[Output]] = {}
    for output in outputs:
        together.setdefault(output.beside or output.path, []).append(output)
    failures, rendered = dict[Path, str](), []
    for files in together.values():  # The slow part, so that Ctrl-C finds nothing written yet.
        try:
            rendered.append({file.path: file.render(report) for file in files})
        except InputError as error:
            failures |= {file.path: str(error) for file in files}
    for contents in rendered:
        try:
            write_together(contents)
        except OSError as error:
            failed = Path(error.filename)
            failures |= dict.fromkeys(contents, f"it belongs with {failed}")
            failures[failed] = error.strerror or str(error)
    return failures


def save_plan(plan: Plan[Any], path: str | os.PathLike[str]) -> None:
    outputs = outputs_for([path])
    check_no_overwriting(outputs, model_of(plan.problem).files)
    report = Report.of_plan(plan)
    write_together({output.path: output.render(report) for output in outputs})


def _is_same_file(path: Path, source: str) -> bool:
    with suppress(OSError, ValueError):  # One of them does not exist.
        status = os.fstat(sys.stdin.fileno()) if source == STANDARD_INPUT else Path(source).stat()
        return os.path.samestat(target_of(path).stat(), status)
    return False
