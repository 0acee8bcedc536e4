"""JUnit XML, and logs of path:seconds."""

import pytest

import capcover as cc
from capcover._reading.columns import names
from capcover._reading.columns.header import Roles
from capcover._reading.formats.sources import read_table
from capcover._reading.options import ReadOptions

REPORTS = {
    "pytest": (
        '<?xml version="1.0" encoding="utf-8"?><testsuites><testsuite name="pytest" time="9">'
        '<testcase classname="tests.a" name="one[1,2]" time="5.0"/><testcase classname="tests.a" '
        'name="two" time="1.5"><failure message="no">a,b\n1,2</failure></testcase>'
        "</testsuite></testsuites>",
        ["", ""],
    ),
    "Jest": (
        '<testsuites name="jest tests">\n<testsuite name="a" file="a.test.js">\n'
        '<testcase classname="a one" name="one[1,2]" time="5">\n</testcase>\n</testsuite>\n'
        '<testsuite name="b"><testcase classname="b" name="two" time="1.5" file="b.test.js"/>'
        "</testsuite></testsuites>",
        ["a.test.js", "b.test.js"],
    ),
    "RSpec": (
        '<testsuite name="rspec"><properties><property name="seed" value="1"/></properties>\n'
        '<testcase classname="spec.a" name="one[1,2]" file="./a.rb" time="5.000000"></testcase>\n'
        '<testcase classname="spec.a" name="two" file="./a.rb" time="1.500000"/></testsuite>',
        ["./a.rb", "./a.rb"],
    ),
    "Maven": (
        '<?xml version="1.0"?>\n<!-- <kml> -->\n<testsuite xmlns:xsi="x" name="org.A">'
        '<testcase name="one[1,2]" classname="org.A" time="5"><system-out><![CDATA[<a>]]>'
        '</system-out></testcase><testcase name="two" classname="org.A" time="1.5"/></testsuite>',
        ["", ""],
    ),
}


def table_of(path):
    return read_table(path, Roles(names.JOBS, {}), ReadOptions())


def jobs(path):
    problem = cc.LoadProblem.from_file(path, count=2, strict=True)
    return dict(zip(problem.ids, problem.demand.tolist(), strict=True))


@pytest.mark.parametrize(("report", "files"), REPORTS.values(), ids=REPORTS)
def test_junit(write, report, files):
    assert jobs(write(report)) == {"one[1,2]": 5, "two": 1.5}
    table = table_of("table.csv")
    assert (table.header, table.columns[2]) == (["classname", "name", "file", "time"], files)


def test_cases_of_one_name_and_a_skipped_one(write):
    cases = '<testcase classname="a" name="x" time="2"/><testcase classname="b" name="x">'
    assert jobs(write(f"<testsuite>{cases}<skipped/></testcase></testsuite>")) == {
        "a::x": 2,
        "b::x": 0,
    }
    with pytest.raises(cc.InputError, match=r"test case 2.*'time'"):
        jobs(write(f"<testsuite>{cases}</testcase></testsuite>"))
    with pytest.raises(cc.InputError, match="no test case"):
        jobs(write("<testsuites/>"))


def test_a_log_keeps_its_first_line(write):
    times = {"spec/a_spec.rb": 23.5, "b.py::test[1,2]": 2, r"C:\spec\c 2.rb": 1e-05}
    log = "".join(f"{path}:{time}\n" for path, time in times.items())
    assert jobs(write(log)) == jobs(write(f"file:duration\n{log}")) == times
    assert [entry.lines for entry in table_of(write(f"\n# seconds\n{log}")).passed_over] == [[2]]
    with pytest.raises(cc.InputError, match=r"line 4.*not path:seconds"):
        jobs(write(log + "Finished\n"))


@pytest.mark.parametrize(
    "text",
    ["a,1:30\nb,2:15\n", "a,1:30:00\nb,2:15:00\n", "id,n\na,x:5\n", "Job: 1\nRev: 2\nid,n\n"],
)
def test_a_table_with_colons_is_no_log(write, text):
    assert table_of(write(text)).delimiter == ","


def test_a_log_with_decimal_commas_is_not_split_in_silence(planned, write):
    write("a.py:12,5\nb.py:30,0\nc.py:3,1\n", "t.txt")
    assert "may be a log" in planned("balance t.txt --count 2")["warnings"][0]
    assert planned("balance t.txt --count 2 --decimal , --strict")["objective"] == 30
    assert planned("balance t.txt --count 2 --delimiter , --strict")["objective"] == 5
