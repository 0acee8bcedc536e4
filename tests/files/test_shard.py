"""``capcover shard``: its list, its timings and its split."""

import io
import json
import random
from contextlib import redirect_stderr, redirect_stdout
from functools import partial
from pathlib import Path
from unittest.mock import patch

import pytest
from hypothesis import given
from hypothesis import strategies as st

import capcover as cc
from capcover._cli import main
from capcover._reading.formats.timings import read_timings
from capcover._reading.suites.listing import read_tests
from capcover._reading.suites.matching import times_of
from capcover._solving import shards as solving


def shards(listed, count, *timings):
    """Run each shard on these bytes, and give the lines that it prints."""
    printed = []
    for index in range(1, count + 1):
        out, given = io.TextIOWrapper(io.BytesIO()), io.TextIOWrapper(io.BytesIO(listed))
        with patch("sys.stdin", given), redirect_stdout(out), redirect_stderr(io.StringIO()):
            assert (
                main(["shard", f"--count={count}", f"--index={index}", "--timings", *timings]) == 0
            )
        printed.append(out.buffer.getvalue().splitlines())
    return printed


def junit(*cases):
    row = '<testcase classname="{}" name="{}" time="{}" file="{}"/>'
    return f"<testsuite>{''.join(row.format(*case, '') for case in cases)}</testsuite>"


def seconds(tests, *reports):
    times = times_of(tests, [read_timings(report.encode(), "report") for report in reports])
    return [time and time / 1e6 for time in times]


PARTS = [b"a", b"b.py", b"::", b"/", b" ", b"[", b"]", b":1", b"\xff", b"\t", "é\u2028".encode()]
NAMES = st.lists(st.sampled_from(PARTS), max_size=5).map(lambda parts: b"t" + b"".join(parts))
TIMES = st.dictionaries(NAMES, st.sampled_from([0, 1e-4, 1]) | st.floats(0, 1000), max_size=12)


@given(st.lists(NAMES, min_size=1), TIMES, TIMES, st.integers(1, 4), st.randoms())
def test_each_test_is_in_one_shard_in_any_order(tmp_path_factory, new, one, other, count, chance):
    paths = [str(tmp_path_factory.mktemp("timings") / "log") for _ in range(2)]
    for path, times in zip(paths, (one, other), strict=True):
        named = {name.decode(errors="surrogateescape"): time for name, time in times.items()}
        Path(path).write_text(json.dumps(named))
    tests = [*new, *one, *new[:2]]
    lines = [*tests, b"", b"12 tests collected in 0.10s"]
    split = shards(b"\n".join(lines), count, *paths)
    assert sorted(test for shard in split for test in shard) == sorted(set(tests))
    assert sum(map(bool, split)) == min(count, len(set(tests)))
    chance.shuffle(lines)
    assert shards(b"\xef\xbb\xbf" + b"\r\n".join(lines), count, *reversed(paths)) == split


def test_threads_do_not_change_the_split(monkeypatch):
    chance = random.Random(0)
    times = [chance.randrange(500_000, 2_000_000) for _ in range(60)]
    splits = []
    for threads in (1, 2, 8):
        monkeypatch.setattr(solving, "solve", partial(cc.solve, threads=threads))
        splits.append(solving.split(times, 16))
    assert splits[0] == splits[1] == splits[2]


def test_a_new_test_takes_the_mean_of_those_that_are_listed(write):
    write(json.dumps({"a": 9, "b": 2, "c": 1, "gone": 500}), "t.json")
    assert sorted(shards(b"a\nb\nc\nnew", 2, "t.json")) == [[b"a"], [b"b", b"c", b"new"]]
    assert sorted(shards(b"a\nb\nc\nnew", 3, "t.json")) == [[b"a"], [b"b", b"c"], [b"new"]]


@pytest.mark.parametrize("time", [0, 1e-5])
@pytest.mark.parametrize("slow", [{}, {"x": 5, "y": 4, "z": 3, "w": 1}])
def test_tests_that_take_no_time_are_spread(write, time, slow):
    times = {f"t{i}": time for i in range(100)} | slow
    split = shards("\n".join(times).encode(), 4, write(json.dumps(times)))
    assert list(map(len, split)) == [len(times) // 4] * 4


PYTEST_LIST = ["t/a.py::C::x[1.5/b::c]", "t/a.py::C::x", "t/a.py::C", "t/a.py", "./t/", "t/a.py::z"]
PYTEST_TIMES = {"t/a.py::C::x[1.5/b::c]": 1, "t/a.py::C::x[2]": 2, "t/a.py::C::xy": 4}
PYTEST_TIMES |= {"t/a.py::y": 8, "t/ab.py::y": 16}
TOOLS = {
    "pytest": (
        junit(
            *[("t.a.C", "x[1.5/b::c]", 1), ("t.a.C", "x[2]", 2), ("t.a.C", "xy", 4)],
            *[("t.a", "y", 8), ("t.ab", "y", 16)],
        ),
        PYTEST_LIST,
        [1, 3, 7, 15, 31, None],
    ),
    "pytest-split": (json.dumps(PYTEST_TIMES), PYTEST_LIST, [1, 3, 7, 15, 31, None]),
    "early pytest-split": (json.dumps([*PYTEST_TIMES.items()]), PYTEST_LIST[:2], [1, 3]),
    "Jest": (
        junit(*[("it is", "it is", 2, f"src/{file}.test.js") for file in "aab"]),
        ["src/a.test.js", r"src\b.test.js"],
        [4, 2],
    ),
    "RSpec": (
        junit(*[("spec.a_spec", name, "1.500000", "./spec/a_spec.rb") for name in "xy"]),
        ["spec/a_spec.rb", "spec/a.rb"],
        [3, None],
    ),
    "Maven": (
        junit(("org.ATest", "x", "1,024.5"), ("org.ATest$In", "y", 2), ("org.ATests", "x", 4)),
        ["org.ATest", "org.ATest#x", "core/src/test/java/org/ATest.java"],
        [1026.5, 1024.5, 1026.5],
    ),
    "Knapsack": ('{"spec/a_spec.rb": 2.5}', ["./spec/a_spec.rb"], [2.5]),
    "parallel_tests": (
        "./spec/a b.rb:2.5\r\nspec/c.rb:0\r\n",
        ["spec/a b.rb", "spec/c.rb"],
        [2.5, 0],
    ),
}


@pytest.mark.parametrize(("report", "tests", "times"), TOOLS.values(), ids=TOOLS)
def test_each_tools_timings_find_their_tests(report, tests, times):
    assert seconds(tests, report) == seconds(tests, report, report) == times


def test_a_case_in_several_reports_takes_its_longest_time():
    reports = junit(("a", "x", 1), ("a", "y", 4)), '{"a.py::x": 2}'
    assert seconds(["a.py"], *reports) == seconds(["a.py"], *reports[::-1]) == [6]


def test_pytests_summaries_are_no_tests_wherever_they_stand():
    tests = ["a.py::x[1 test collected in 0.1s]", "a.py::y[a:1]", "b c.py", "b.py::z:1"]
    summary = [
        "\x1b[33m======= warnings summary =======\x1b[0m",
        "a.py:3",
        "a.py: 12 warnings",
        "  /src/a.py:3: UserWarning: see a.py::w",
        "-- Docs: https://docs.pytest.org/en/stable/how-to/capture-warnings.html",
        "======= short test summary info =======",
        "SKIPPED [1] c.py:2: no driver",
        "4/9 tests collected (5 deselected) in 61.20s (0:01:01)",
    ]
    for lines in (tests + summary, summary + tests):
        assert read_tests("\n".join(lines).encode()) == tests
    assert read_tests("a_spec.rb:12\r\né\r\n".encode("utf-16")) == ["a_spec.rb:12", "é"]


def test_tests_as_arguments_and_timings_as_patterns(capcover, write):
    write("a:9\nb:1\n", "1.log")
    write("c:1\nd:1\n", "2.log")
    for words in (
        "a b c d --timings 1.log 2.log",
        "--timings *.log -- a b c d",
        "a b c d --timings=1.log --timings 2.log",
    ):
        results = [capcover(f"shard --count 2 --index {index} {words}") for index in (1, 2)]
        assert sorted((r.out, r.err) for r in results) == [("a\n", ""), ("b\nc\nd\n", "")]


@pytest.mark.parametrize("option", ["", "--timings", "--timings no.xml", "--timings no/*.xml"])
def test_a_first_run_splits_evenly(capcover, option):
    result = capcover(f"shard a b c d e f --count 3 --index 2 {option}")
    assert (result.status, len(result.out.split())) == (0, 2)
    assert "no timings yet" in result.err


@pytest.mark.parametrize("content", ["", "{}", "<testsuites/>"])
def test_a_report_of_no_tests_is_no_error(capcover, write, content):
    result = capcover(f"shard a --count 1 --index 1 --timings {write(content)}")
    assert (result.out, "no timings yet" in result.err) == ("a\n", True)


def test_few_matches_show_a_name_from_each_side(capcover, write):
    write("a.rb:1\napp/b.rb:1\napp/c.rb:1\n", "log")
    said = capcover("shard a.rb b.rb c.rb --count 1 --index 1 --timings log").err
    assert "1 of 3 tests. The list has 'b.rb', and the timings have 'app/b.rb'" in said
    assert capcover("shard a.rb b.rb --count 1 --index 1 --timings log").err == ""


def test_an_empty_shard_says_what_to_do(capcover):
    result = capcover("shard a b --count 3 --index 3")
    assert (result.status, result.out) == (0, "")
    assert "shard 3 of 3 is empty" in result.err
    assert "[ -s shard.txt ]" in result.err


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("a --count 2 --index 0", "--index is 0: must be from 1 to 2"),
        ("a --count 2 --index 3", "--index is 3: must be from 1 to 2"),
        ("a --count 0 --index 1", "--count is 0"),
        ("'no tests collected in 0.01s' --count 2 --index 1", "no tests are listed"),
        ("a '!!! Interrupted: 1 error during collection !!!' --count 2 --index 1", "not collect"),
        ("'=== test session starts ===' --count 2 --index 1", "add -q"),
        ("'a.py: 3' 'b.py: 1' --count 2 --index 1", "one -q less"),
    ],
)
def test_bad_lists_and_numbers(capcover, words, message):
    result = capcover(f"shard {words}")
    assert (result.status, result.out) == (2, "")
    assert message in result.err


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('{"a": -1}', "t, test 'a': time is -1"),
        ('{"a": NaN}', "t, test 'a': time is nan"),
        ('{"a": true}', "t, test 'a': time is True"),
        ('{"a": {"b": 1}}', "t, test 'a': time is {'b': 1}"),
        ("[1]", "t: 1 is not a test's name"),
        (junit(("a", "x", "0,160")), "t, test 'x': time is '0,160'"),
        ("<testsuite><testcase", "t is not well-formed XML"),
        ("a:1\nb:2\nDone\n", "t, line 3: not path:seconds"),
        ("import os\n", "put it before --timings"),
    ],
)
def test_bad_timings(capcover, write, content, message):
    result = capcover(f"shard a --count 1 --index 1 --timings {write(content, 't')}")
    assert (result.status, result.out) == (2, "")
    assert message in result.err
