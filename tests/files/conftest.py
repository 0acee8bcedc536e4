import json
import shlex
import shutil
from dataclasses import dataclass
from pathlib import Path

import pytest

from capcover._cli import main

EXAMPLES = Path(__file__).parents[2] / "examples"


@dataclass
class Result:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture(autouse=True)
def _scratch_folder(tmp_path, monkeypatch):
    """Run every test in a folder of its own, which holds the example tables."""
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def write():
    def write_file(content, name="table.csv"):
        Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
        return name

    return write_file


@pytest.fixture
def capcover(capsys):
    """Run a command line, written as in a shell."""

    def run(line):
        status = main(shlex.split(line))
        return Result(status, *capsys.readouterr())

    return run


@pytest.fixture
def planned(capcover, write):
    """Run a command on tables that are given by name, and give its JSON."""

    def run(line, **tables):
        for name, text in tables.items():
            write(text, f"{name}.csv")
        result = capcover(f"{line} --json")
        assert result.status == 0, result.err
        return result.json

    return run
