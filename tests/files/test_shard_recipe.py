"""The manual's recipe for CI, run as it is printed, with real pytest."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

import capcover as cc

MANUAL = (Path(__file__).parents[2] / "docs/load.md").read_text(encoding="utf-8")
(RECIPE,) = re.findall(r"^```sh\n([^`]*capcover shard[^`]*)^```", MANUAL, re.MULTILINE)
SUITE = """
import warnings
import pytest

warnings.warn("a summary follows the list")

class TestCart:
    @pytest.mark.parametrize("text", ["a b", "c::d/e.f", "[é]"])
    def test_adds(self, text): pass
"""

pytestmark = pytest.mark.skipif(not shutil.which("sh"), reason="the recipe needs a POSIX shell")


def runners(count=4):
    """Give each runner's result, and the cases that ran. Their reports become the timings."""
    python = shlex.quote(sys.executable)
    tools = "".join(f'{tool}() {{ {python} -m {tool} "$@"; }}\n' for tool in ("pytest", "capcover"))
    environment = {k: v for k, v in os.environ.items() if not k.startswith("PYTEST_")} | {
        "PYTHONPATH": str(Path(cc.__file__).parents[1]),
        "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1",
    }
    results = [
        subprocess.run(
            ["sh", "-c", tools + RECIPE],
            env=environment | {"SHARD": str(index)},
            capture_output=True,
            text=True,
        )
        for index in range(1, count + 1)
    ]
    reports = map(ElementTree.parse, Path().glob("reports/*.xml"))
    ran = sorted(case.get("name") for report in reports for case in report.iter("testcase"))
    if ran:
        shutil.rmtree("timings", ignore_errors=True)
        Path("reports").rename("timings")
    return results, ran


@pytest.fixture(autouse=True)
def _project(_scratch_folder, write):
    Path("tests").mkdir()
    write("[pytest]\n", "pytest.ini")
    write(SUITE, "tests/test_cart.py")


def test_a_new_failing_test_turns_one_shard_red_and_a_deleted_one_does_no_harm(write):
    kept = ["test_adds[[\\xe9]]", "test_adds[a b]", "test_adds[c::d/e.f]"]
    write("def test_old(): pass\ndef test_older(): pass", "tests/test_old.py")
    results, ran = runners()
    assert [result.returncode for result in results] == [0, 0, 0, 0]
    assert ran == [*kept, "test_old", "test_older"]
    assert all("no timings yet" in result.stderr for result in results)

    Path("tests/test_old.py").unlink()
    write("def test_new(): assert False", "tests/test_new.py")
    results, ran = runners()
    assert sorted(result.returncode for result in results) == [0, 0, 0, 1]
    assert ran == [*kept, "test_new"]
    assert [result.stderr for result in results] == [""] * 4


def test_an_empty_shard_runs_nothing():
    results, ran = runners()
    assert [result.returncode for result in results] == [0, 0, 0, 0]
    assert len(ran) == 3
    assert "is empty" in results[3].stderr


def test_a_file_that_cannot_be_collected_is_red(write):
    write("import no_such_module", "tests/test_broken.py")
    (result,), ran = runners(1)
    assert (result.returncode, ran) == (1, [])
    assert "no_such_module" in result.stdout
