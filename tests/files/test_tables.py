"""The shapes in which people save one and the same table."""

import io

import pytest

import capcover as cc
from capcover._reading.columns import names
from capcover._reading.columns.header import Roles
from capcover._reading.formats import limits
from capcover._reading.formats.sources import STANDARD_INPUT, read_table
from capcover._reading.options import ReadOptions

CLEAN = "id,ready,deadline,weight\nCafé,1,2,1200.5\n007,2,3,7\n7,5,9,12\n"
EXPECTED = {"ready": [1, 2, 5], "deadline": [2, 3, 9], "weight": [1200.5, 7, 12]}
IDS = ["Café", "007", "7"]
HEADER, BODY = CLEAN.split("\n", 1)
SAME_TABLES = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-be"),
    "UTF-32": CLEAN.encode("utf-32"),
    "bare CR": CLEAN.replace("\n", "\r"),
    "mixed line ends": CLEAN.replace("\n", "\r\n", 2).rstrip(),
    "semicolons": CLEAN.replace(",", ";"),
    "pipes": CLEAN.replace(",", "|"),
    "decimal commas": CLEAN.replace(",", ";").replace("1200.5", "1.200,5"),
    "thousands commas": CLEAN.replace("1200.5", '"1,200.5"'),
    "a header on each page": CLEAN.replace("007", f"{'=' * 20}\n\f{HEADER}\n007"),
    "title": "Orders, March; draft\n\n" + CLEAN,
    "export details": "# Exported: today\nid,42\n" + CLEAN,
    "Excel's separator line": "sep=;\n" + CLEAN.replace(",", ";"),
    "code fence": f"```csv\n{CLEAN}```\n",
    "empty rows": CLEAN.replace("\n", "\n\n,,,\n  \n"),
    "capitals and spaces": f"{HEADER.upper()}\n{BODY}".replace(",", " , "),
    "synonyms": "Order No,Release Date,DUE_DATE,Gross Weight (kg)\n" + BODY,
    "full-width brackets": CLEAN.replace("weight", "weight（kg）"),
    "all quoted": "\n".join('"' + line.replace(",", '","') + '"' for line in CLEAN.split()),
    "trailing separators": CLEAN.replace("\n", ",\n"),
    "space after a quote": CLEAN.replace("007,", '"007" ,'),
    "a space before a quote": CLEAN.replace(",1200.5", ', "1200.5"'),
    "rows that end in a separator": f"{HEADER}\n" + BODY.replace("\n", ",\n"),
    "a header that ends in a separator": f"{HEADER},\n{BODY}",
    "Markdown": "".join(
        f"|{line}|\n" for line in f"{HEADER}\n---,:--:,--:,--\n{BODY}".split()
    ).replace(",", "|"),
    "boxes": "┌──┬──┐\n"
    + "".join(f"│{line}│\n" for line in CLEAN.split()).replace(",", "│")
    + "└──┴──┘",
    "columns of spaces": "".join(
        "{:6}{:>7}{:>10}{:>8}\n".format(*line.split(","))
        for line in [HEADER, "-----,------,---------,-------", *BODY.split()]
    ),
    "units in cells": f"{HEADER}\n" + BODY.replace("\n", " kg\n"),
}


def read(path, **options):
    return cc.ShipmentProblem.from_file(path, **options)


def expected():
    return cc.ShipmentProblem(ids=IDS, **EXPECTED)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("content", SAME_TABLES.values(), ids=SAME_TABLES)
def test_every_shape_gives_the_clean_table(write, content):
    assert read(write(content)) == expected()


@pytest.mark.parametrize(
    ("content", "remark"),
    [
        (CLEAN.encode("cp1252"), "cp1252"),
        (CLEAN + "(3 rows)\n", "line 5.*a count of rows"),
        (CLEAN + "Total,,,1219.5\n", "line 5.*totals"),
        (CLEAN + "Total,8,14,1219.5\n", "line 5.*totals"),
        (f"{HEADER}\n,-,-,kg\n{BODY}", "line 2.*units"),
    ],
)
def test_a_judgement_is_never_silent(write, content, remark):
    with pytest.warns(UserWarning, match=remark):
        assert read(write(content)) == expected()


def test_a_customer_may_be_called_total(write):
    assert read(write(CLEAN + "Total,1,2,3\n")).ids[-1] == "Total"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        (CLEAN.replace("weight", '"weight'), "line 1: a quote is never closed"),
        (CLEAN.encode() + b"caf\xe9,1,2,3\n", "line 5.*--encoding"),
        (CLEAN.replace("007", '"007'), "line 3: a quote is never closed"),
        (CLEAN.replace("1200.5", "1,200.5"), "line 2.*beyond the last column"),
        (CLEAN.replace(",12\n", "\n"), "line 4.*'weight'.*empty"),
        (
            CLEAN.replace(",7\n", ",-7\n"),
            r"table.csv, line 3 \(item '007'\): column 'weight' is '-7'",
        ),
        (CLEAN.replace("2,3,7", "4,3,7"), "line 3.*'deadline'.*before"),
        (CLEAN.replace("Café", '"two\nlines"').replace(",12\n", ",x\n"), "line 5.*'x'"),
        (CLEAN.replace("deadline", "when"), "no deadline column.*--column deadline=NAME.*'when'"),
        ("ready,due,weight (kg),weight (lb)\n1,2,3,4\n", "columns 3 .* and 4 .*--column weight"),
    ],
)
def test_errors_say_where_and_what(write, content, message):
    with pytest.raises(cc.InputError, match=message):
        read(write(content))


def test_a_header_alone_is_an_empty_optimal_plan(write):
    plan = cc.solve(read(write(HEADER), capacity=10))
    assert (plan.objective, plan.status) == (0, "optimal")


def test_skipping_keeps_the_other_rows_numbers(write):
    path = write("ready,deadline,weight\n1,2,x\n1,2,3\n1,2,30\n3,2,1\n1,2,4\n")
    with pytest.warns(UserWarning, match="(?s)line 2.*line 4.*too heavy.*line 5.*before"):
        assert read(path, capacity=10, skip_invalid=True).ids == (1, 4)


def test_columns_can_be_named_or_left_out(write):
    path = write("name,PO date,ready,due\na,1,x,2\na,2,x,3\n")
    problem = read(path, columns={"ready": "po DATE", "id": ""})
    assert (list(problem.ids), problem.ready.tolist()) == ([0, 1], [1, 2])
    with pytest.raises(cc.InputError, match="role 'redy'"):
        read(path, columns={"redy": "PO date"})


def test_the_same_text_is_one_set_and_a_near_twin_is_noted(write):
    members = write("set,item\nCaf\xe9,0\nCafe\u0301,1\ncaf\xe9.,1\n", "members.csv")
    with pytest.warns(UserWarning, match="'Café' and 'café.' look alike"):
        problem = cc.SetCoverProblem.from_file(write("id\n0\n1\n"), sets=members)
    assert dict(problem.sets) == {"Café": ("0", "1"), "café.": ("1",)}


@pytest.mark.parametrize(
    ("words", "encoding"),
    [
        ("Ö7 Ö8", "cp1252"),
        ("Crème Nîmes", "cp1252"),
        ("Klíč", "cp1250"),
        ("Łódź", "cp1250"),
        ("Eskişehir Muğla", "cp1254"),
        ("Новосибирск", "cp1251"),
        ("Αθήνα", "cp1253"),
        ("東京都", "cp932"),
        ("北京市", "gbk"),
        ("서울", "cp949"),
        ("Café", "mac_roman"),
        ("Müller", "cp850"),
    ],
)
def test_a_code_page_is_guessed_and_shown(write, words, encoding):
    ids = tuple(words.split())
    path = write("\n".join([HEADER, *(f"{name},1,2,3" for name in ids)]).encode(encoding))
    assert read(path, encoding=encoding, strict=True).ids == ids
    with pytest.warns(UserWarning, match=f"which gives '{ids[0]}'.*--encoding"):
        assert read(path).ids == ids


@pytest.mark.parametrize(
    "content",
    [
        "ready,due,weight,\n1,2,900,\n1,2,1,250,\n",
        "ready,due,weight,\n1,2,900\n1,2,1,250\n",
        "ready,due,weight,note\n1,2,900,\n1,2,1,250,\n",
        "ready,due,weight,note,tag\n1,2,900,,\n1,2,12,250.5,,\n",
    ],
)
def test_a_bare_thousands_comma_is_refused(write, content):
    with pytest.raises(cc.InputError, match=r"line 3.*quote missing"):
        read(write(content))


def test_any_other_long_row_is_pointed_out(write):
    with pytest.warns(UserWarning, match="line 3 has more cells"):
        assert len(read(write("ready;due;note\n1;2;a\n1;2;b;\n"))) == 2


def test_a_cell_that_spans_lines_is_told_of(write, capcover):
    write('ready\tdue\tnote\n1\t2\t"big\n1\t2\tok\n1\t2\t6"\n')
    (warning,) = capcover("ship table.csv --json").json["warnings"]
    assert "spans lines 2 to 4" in warning
    write('ready,due,note\n1,2,"Mill Lane\nLeeds"\n')
    result = capcover("ship table.csv --strict")
    assert (result.status, "spans lines 2 to 3" in result.out) == (0, True)


@pytest.mark.parametrize("tail", ['1,2,"a"\n', '1,2,6" pipe\n', ""])
def test_a_stray_quote_is_not_closed_by_another(write, tail):
    with pytest.raises(cc.InputError, match="line 2: a quote is never closed"):
        read(write(f'ready,due,note\n1,2,"big\n1,2,ok\n{tail}'))


def test_any_character_may_be_the_delimiter(write):
    problem = read(write('id§ready§due\n"a§b"§1§2\n'), delimiter="§")
    assert (problem.ids, problem.deadline[0]) == (("a§b",), 2)


def test_the_limit_on_rows_is_exact(write, monkeypatch):
    monkeypatch.setattr(limits, "MAX_ROWS", 3)
    assert len(read(write(f"Title\n{CLEAN}\n\n,,,\n"))) == 3
    with pytest.raises(cc.InputError, match="more rows than the limit of 3"):
        read(write(CLEAN + "8,1,2,3"))


def test_empty_columns_do_not_count_as_cells(write, monkeypatch):
    monkeypatch.setattr(limits, "MAX_CELLS", 12)
    assert read(write(CLEAN.replace("\n", "," * 1000 + "\n"))) == expected()
    monkeypatch.setattr(limits, "MAX_CELLS", 11)
    with pytest.raises(cc.InputError, match="more cells than the limit"):
        read(write(CLEAN))


def test_standard_input_is_read_in_pieces(monkeypatch):
    class Pipe(io.BytesIO):
        def read(self, size):
            assert size <= 2**20
            return super().read(size)

    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(Pipe(CLEAN.encode())))
    assert read(STANDARD_INPUT) == expected()


@pytest.mark.parametrize(
    ("content", "dialect"),
    [
        (CLEAN, (",", ".")),
        (CLEAN.replace(",", ";"), (";", ".")),
        (CLEAN.replace(",", "\t").replace(".", ","), ("\t", ",")),
    ],
)
def test_a_table_remembers_how_it_was_written(write, content, dialect):
    table = read_table(write(content), Roles(names.SHIPMENTS, {}), ReadOptions())
    assert (table.delimiter, table.decimal) == dialect
