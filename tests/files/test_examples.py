"""The example tables are the generator's, and the commands in the manual work."""

import re
import runpy
from pathlib import Path

import pytest
import rasterio

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
SHELL_BLOCK = re.compile(r"^```(?:sh|shell|bash|console)\n(.*?)^```", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(
    r"^(?:\.venv/bin/)?capcover (.*?)(?: +#.*)?$|^\$ capcover (.*)((?:\n[^$\n].*|\n$)*)",
    re.MULTILINE,
)


def commands_in(page):
    """List each command, with the lines that a console block shows it printing."""
    blocks = SHELL_BLOCK.findall(page.read_text(encoding="utf-8"))
    return [
        (bare or prompted, [line for line in shown.splitlines() if line not in ("", "...")])
        for block in blocks
        for bare, prompted, shown in COMMAND.findall(block.replace("\\\n", ""))
    ]


@pytest.mark.parametrize("page", list(filter(commands_in, PAGES)), ids=lambda page: page.name)
def test_the_manuals_commands_work(capcover, page):
    Path("out").mkdir()
    for command, shown in commands_in(page):
        result = capcover(command)
        assert result.status == 0, f"capcover {command}\n{result.err}"
        assert set(shown) <= set(result.out.splitlines()), f"capcover {command}\n{result.out}"


def test_the_commands_of_the_manual_are_found():
    assert len(commands_in(ROOT / "docs" / "command-line.md")) >= 5


def content_of(path):
    if path.suffix != ".tif":
        return path.read_text()
    with rasterio.open(path) as model:
        return model.transform, model.read().tolist()


def test_the_tables_are_what_the_generator_makes():
    runpy.run_path("examples/generate.py")["main"](Path())
    made = {path.name: content_of(path) for path in Path().glob("*.*")}
    kept = [path for path in Path("examples").glob("*.*") if path.suffix != ".py"]
    assert made == {path.name: content_of(path) for path in kept}
