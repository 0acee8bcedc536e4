"""Workbooks of each kind: formats, formulas, merged and hidden cells, and their size."""

import struct
import zipfile
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta
from pathlib import Path

import openpyxl
import pytest
import xlsxwriter
import xlwt
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import capcover as cc
from capcover._reading.formats import limits

CLEAN = "ready,due\n1,2\n"
MARCH_4 = 45720
reusing_one_file = settings(
    suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow]
)


def read(path, **options):
    return cc.ShipmentProblem.from_file(path, **options)


def save_workbook(sheets):
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for title, rows in sheets.items():
        sheet = workbook.create_sheet(title)
        for row in rows:
            sheet.append(row)
    workbook.save("book.xlsx")
    return "book.xlsx"


def order_sheet(weight):
    day = date(2024, 1, 2)
    return [["Orders"], [], ["id", "ready", "due", "weight"], [7, day, day, weight]]


def test_a_workbook_keeps_its_types_and_finds_its_table():
    problem = read(save_workbook({"Notes": [["Hello"]], "Orders": order_sheet(1.234)}))
    assert problem.ids == ("7",)
    assert (problem.ready[0], problem.weight[0]) == (date(2024, 1, 2), 1.234)


def test_sheets_alike_must_be_chosen_from():
    path = save_workbook({"May": order_sheet(1), "June": order_sheet(2), "July": order_sheet("?")})
    assert read(path, sheet="june").weight[0] == read(path, sheet="2").weight[0] == 2
    for sheet, message in {None: "--sheet May", "x": "'June'", "July": "'July', row 4"}.items():
        with pytest.raises(cc.InputError, match=message):
            read(path, sheet=sheet)


def test_a_broken_workbook_is_refused(write):
    content = Path(save_workbook({"Orders": order_sheet(1)})).read_bytes()
    with pytest.raises(cc.InputError, match="not a readable workbook"):
        read(write(content[:500], "cut.xlsx"))


def test_limits_on_size(write, monkeypatch):
    path = save_workbook({"Orders": order_sheet(1)})
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("padding", " " * 200_000)
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 100_000)
    with pytest.raises(cc.InputError, match="unpacked, is larger than the limit"):
        read(path)
    with pytest.raises(cc.InputError, match="larger than the limit"):
        read(write(CLEAN + "\n" * 100_000))
    monkeypatch.setattr(limits, "MAX_ROWS", 10)
    with pytest.raises(cc.InputError, match="more rows than the limit"):
        read("examples/orders.csv")


def save_xlsx(rows, hidden=(), merged=()):
    """A cell is a value, or a value and its format. Rows and columns count from 0."""
    workbook = openpyxl.Workbook()
    sheet = workbook.active
    for row, column, value, code in entries(rows):
        sheet.cell(row + 1, column + 1, value).number_format = code
    for row in hidden:
        sheet.row_dimensions[row + 1].hidden = True
    for top, bottom, column in merged:
        sheet.merge_cells(None, top + 1, column + 1, bottom + 1, column + 1)
    workbook.save("book.xlsx")
    return "book.xlsx"


def save_xls(rows, hidden=(), merged=()):
    workbook = xlwt.Workbook()
    sheet = workbook.add_sheet("Sheet", cell_overwrite_ok=True)
    for top, bottom, column in merged:
        sheet.merge(top, bottom, column, column)
    for row, column, value, code in entries(rows):
        if value == "#REF!":
            sheet.row(row).set_cell_error(column, value)
        else:
            sheet.write(row, column, value, xlwt.easyxf(num_format_str=code))
    for row in hidden:
        sheet.row(row).hidden = True
    workbook.save("book.xls")
    return "book.xls"


def entries(rows):
    for row, cells in enumerate(rows):
        for column, cell in enumerate(cells):
            yield row, column, *(cell if isinstance(cell, tuple) else (cell, "General"))


each_kind = pytest.mark.parametrize("save", [save_xlsx, save_xls])


@each_kind
@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ((MARCH_4, "dd/mm/yyyy"), date(2025, 3, 4)),
        ((MARCH_4, '[$-F800]dddd, "the" d "of this" mmmm;@'), date(2025, 3, 4)),
        ((MARCH_4, "yyyy-mm-dd hh:mm"), datetime(2025, 3, 4)),
        ((MARCH_4, "m/d/yy h:mm"), datetime(2025, 3, 4)),
        ((MARCH_4 + 1 / 3, "yyyy-mm-dd"), datetime(2025, 3, 4, 8)),
        ((1 / 3, "h:mm"), datetime(1900, 1, 1, 8)),
        ((26 / 24, "[h]:mm"), datetime(1900, 1, 2, 2)),
        ((20250304, "General"), date(2025, 3, 4)),
        ((MARCH_4, '0 "days"'), MARCH_4),
        ((MARCH_4, "[Red]0.00E+00"), MARCH_4),
    ],
)
def test_a_cell_is_what_its_own_format_shows(save, cell, value):
    (deadline,) = read(save([["due"], [cell]])).deadline.tolist()
    assert (type(deadline), deadline) == (type(value), value)


def test_midnights_and_whole_days_may_share_a_column():
    rows = [["due"], [(MARCH_4, "d-m-y")], [(MARCH_4, "d-m-y")], [(MARCH_4, "d-m-y h:mm")]]
    assert list(map(type, read(save_xlsx(rows)).deadline)) == [date, date, datetime]


@pytest.mark.parametrize("options", [{"iso_dates": True}, {}])
def test_other_ways_to_store_a_date(options):
    workbook = openpyxl.Workbook(**options)
    workbook.epoch = openpyxl.utils.datetime.CALENDAR_MAC_1904
    due = [date(2025, 3, 4), datetime(2025, 3, 4), datetime(2025, 3, 4, 8, 30)]
    for cell in ["due", *due]:
        workbook.active.append([cell])
    workbook.save("book.xlsx")
    assert read("book.xlsx").deadline.tolist() == due


@each_kind
def test_ids_are_as_their_format_shows_them(save):
    rows = [["id", "due", "weight"], [(7, "00000"), 1, (5, '00 "kg"')], [(8, '"PO-"000'), 1, 6]]
    problem = read(save(rows))
    assert (problem.ids, problem.weight.tolist()) == (("00007", "PO-008"), [5, 6])


@each_kind
@pytest.mark.parametrize(
    ("row", "message"),
    [
        (["#REF!"] * 2, "row 3.*'#REF!': an error value"),
        (["b", (1e9, "yyyy-mm-dd")], "row 3.*outside the calendar"),
    ],
)
def test_a_cell_without_a_value_is_refused(save, row, message):
    with pytest.raises(cc.InputError, match=message):
        read(save([["id", "due"], ["a", (MARCH_4, "d-m-y")], row]))


def test_formulas_need_a_stored_value():
    def save(*value):
        with xlsxwriter.Workbook("book.xlsx") as workbook:
            sheet = workbook.add_worksheet()
            sheet.write_row(0, 0, ["due", "weight"])
            sheet.write_formula(1, 0, "=1", None, 1)
            sheet.write_formula(1, 1, "=2*3", None, *value)
        return "book.xlsx"

    assert read(save(6)).weight[0] == 6
    for make in (save, lambda: save_xlsx([["due", "weight"], [1, "=2*3"]])):
        with pytest.raises(cc.InputError, match=r"row 2.*'weight'.*no stored value"):
            read(make(), capacity=10)


@each_kind
def test_merged_cells_hold_for_each_of_their_rows(save, capcover):
    rows = [["due", "town", "weight"], [1, "Lyon", 6], [1, None, 6], [1, "Metz", 3]]
    path = save(rows, merged=[(1, 2, 1)])
    report = capcover(f"ship {path} --capacity 10 --group-by town --strict --json").json
    assert [group["part"] for group in report["groups"]] == ["Lyon", "Lyon", "Metz"]
    rows[2] = [1, "Lyon"]
    with pytest.warns(UserWarning, match="row 2, column 'weight' is merged"):
        assert read(save(rows, merged=[(1, 2, 2)])).weight.tolist() == [6, 6, 3]


@each_kind
def test_a_part_merged_over_two_rows_is_one_item(save):
    rows = [["part", "length", "edge"], ["door", 600, "oak"], [None, None, "ash"], ["top", 300]]
    problem = cc.PackingProblem.from_file(
        save(rows, merged=[(1, 2, 0), (1, 2, 1)]), capacity=900, strict=True
    )
    assert (problem.ids, problem.demand.tolist()) == (("door", "top"), [600, 300])
    rows = [["zx", "zy", "length"], ["hall", "door", 600], [None, "top"]]
    with pytest.warns(UserWarning, match="merged"):
        problem = cc.PackingProblem.from_file(
            save(rows, merged=[(1, 2, 0), (1, 2, 2)]), capacity=900
        )
    assert problem.demand.tolist() == [600, 600]


@each_kind
@pytest.mark.parametrize("code", ['0 "kg"', r"#,##0.0\ \k\g;[Red]-0", 'General" kg"'])
def test_a_format_may_state_the_unit(save, code):
    rows = [["due", "weight"], [1, (1.25, code)], [1, (5, code)], [1, (5, '0" t"')]]
    problem = read(save(rows), capacity="6t", strict=True)
    assert (problem.weight.tolist(), problem.capacity) == ([1.25, 5, 5000], 6000)


def test_a_format_that_scales_states_no_unit():
    problem = read(save_xlsx([["due", "weight (kg)"], [1, (1500, '0.0,"t"')]]), capacity="2t")
    assert (problem.weight[0], problem.capacity) == (1500, 2000)


def test_an_open_document_shows_its_units():
    cells = ods_cell("1,3 t", "float", 1.26), ods_cell("2 t", "float", 2)
    rows = (ods_row(ods_cell("1", "float", 1), cell) for cell in cells)
    problem = read(save_ods(ods_row(ods_cell("due"), ods_cell("weight")), *rows), capacity="9000kg")
    assert (problem.weight.tolist(), problem.capacity) == ([1.26, 2], 9)


@each_kind
def test_serial_numbers_among_dates(save):
    rows = [["ready", "due"], [(MARCH_4, "d-m-y"), MARCH_4 + 1], [MARCH_4, MARCH_4 + 1.5]]
    problem = read(save(rows), strict=True)
    assert problem.ready.tolist() == [date(2025, 3, 4)] * 2
    assert problem.deadline.tolist() == [date(2025, 3, 5), datetime(2025, 3, 5, 12)]
    with pytest.raises(cc.InputError, match="row 4"):
        read(save([*rows, [(MARCH_4, "d-m-y"), 7]]))


def test_serial_numbers_may_count_from_1904():
    workbook = openpyxl.Workbook()
    workbook.epoch = openpyxl.utils.datetime.CALENDAR_MAC_1904
    for cell in ["due", date(2025, 3, 4), MARCH_4 - 1462]:
        workbook.active.append([cell])
    workbook.save("book.xlsx")
    assert read("book.xlsx").deadline.tolist() == [date(2025, 3, 4)] * 2


@each_kind
def test_hidden_rows_are_planned_with_a_warning(save):
    with pytest.warns(UserWarning, match="1 hidden row, from row 3.*--where"):
        assert len(read(save([["due"], [1], [5], [9]], hidden=[2, 7]))) == 3


def test_text_with_three_digits_after_a_point_is_never_read_silently():
    def weights(*cells, **options):
        return read(save_xlsx([["due", "weight"], *([1, c] for c in cells)]), **options).weight[0]

    with pytest.raises(cc.InputError, match="--decimal"):
        weights("17.750", 900)
    with pytest.warns(UserWarning, match="--decimal"):
        assert weights("17.751") == 17.751
    assert weights("17.750", 900, decimal=",") == 17750


def test_far_cells_cost_nothing(monkeypatch):
    monkeypatch.setattr(limits, "MAX_CELLS", 10)
    workbook = openpyxl.load_workbook(save_xlsx([["ready", "due"], [1, 2]]))
    workbook.active["XFD1048576"] = " "
    workbook.active["XFD9"].fill = openpyxl.styles.PatternFill("solid", fgColor="FF0000")
    workbook.active["XFC2"] = "a remark"
    workbook.active.merged_cells.add("C1:XFB1048575")
    workbook.save("book.xlsx")
    assert len(read("book.xlsx")) == 1


def test_scattered_cells_are_no_table():
    workbook = openpyxl.Workbook()
    for place in range(1, 2500):
        workbook.active.cell(place, place, "due")
    workbook.save("book.xlsx")
    with pytest.raises(cc.InputError, match="scattered"):
        read("book.xlsx")


def save_zip(parts, name):
    with zipfile.ZipFile(name, "w") as archive:
        for part, content in parts.items():
            archive.writestr(part, content)
    return name


def save_ods(*rows):
    content = f'<office:document-content><table:table table:name="S">{"".join(rows)}</table:table>'
    return save_zip({"content.xml": content + "</office:document-content>"}, "book.ods")


def ods_row(*cells, attributes=""):
    return f"<table:table-row {attributes}>{''.join(cells)}</table:table-row>"


def ods_cell(text, kind="string", value="", attributes=""):
    stored = {"float": "value", "date": "date-value", "time": "time-value"}.get(kind, "unused")
    return (
        f'<table:table-cell office:value-type="{kind}" office:{stored}="{value}" {attributes}>'
        f"<office:annotation><text:p>a remark</text:p></office:annotation><text:p>{text}</text:p>"
        "</table:table-cell>"
    )


def test_an_open_document():
    day = ods_cell("04.03.25", "date", "2025-03-04")
    midnight = ods_cell("04.03.25 00:00", "date", "2025-03-04")
    wait = ods_cell("01:30", "time", "PT01H30M00S", 'table:number-rows-spanned="2"')
    path = save_ods(
        ods_row(*map(ods_cell, ["id", "ready", "patience"])),
        ods_row("<table:table-cell/>", attributes='table:number-rows-repeated="1000000"'),
        ods_row(ods_cell("007", "float", 7), day, wait),
        ods_row(ods_cell("a<text:s/>b"), midnight, attributes='table:visibility="filter"'),
    )
    with pytest.warns(UserWarning, match="hidden row, from row 1000003|merged"):
        problem = read(path)
    assert problem.ids == ("007", "a b")
    assert problem.deadline.tolist() == [date(2025, 3, 4), datetime(2025, 3, 4, 1, 30)]


def test_repeated_cells_count_before_they_are_spelled_out():
    cells = ods_cell("1", "float", 1, 'table:number-columns-repeated="16000"')
    path = save_ods(ods_row(cells, attributes='table:number-rows-repeated="1000000"'))
    with pytest.raises(cc.InputError, match="more cells than the limit"):
        read(path)


def test_a_shared_text_counts_for_each_cell(monkeypatch):
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 100_000)
    with pytest.raises(cc.InputError, match="unpacked, is larger than the limit"):
        read(save_ods(ods_row(ods_cell("x" * 1000), attributes='table:number-rows-repeated="200"')))


def save_xlsb(cells, hidden=False):
    def record(kind, body=b""):
        return bytes([kind] if kind < 128 else [kind, 1]) + bytes([len(body)]) + body

    def wide(text):
        return struct.pack("<I", len(text)) + text.encode("utf-16-le")

    sheet = record(0x94, bytes(16)) + record(0x91)
    for (row, column), cell in cells.items():
        sheet += record(0, struct.pack("<I7xB5x", row, 0x10 * hidden))
        place = struct.pack("<I4x", column)
        sheet += (
            record(6, place + wide(cell))
            if isinstance(cell, str)
            else record(5, place + struct.pack("<d", cell))
        )
    link = '<Relationships><Relationship Id="a" Target="worksheets/s.bin"/></Relationships>'
    parts = {
        "xl/workbook.bin": record(0x9C, bytes(8) + wide("a") + wide("S"))
        + record(0x90)
        + record(0x9D),
        "xl/_rels/workbook.bin.rels": link,
        "xl/worksheets/s.bin": sheet + record(0x92),
    }
    return save_zip(parts, "book.xlsb")


def test_a_binary_workbook():
    cells = {(0, 0): "due", (1, 0): 4.5}
    assert read(save_xlsb(cells), strict=True).deadline.tolist() == [4.5]
    with pytest.warns(UserWarning, match="hidden rows"):
        read(save_xlsb(cells, hidden=True))
    with pytest.raises(cc.InputError, match="scattered"):
        read(save_xlsb(cells | {(1_000_000, 16_000): "x"}))


@pytest.mark.filterwarnings("ignore::UserWarning")
@reusing_one_file
@given(st.data())
def test_a_damaged_part_raises_nothing_but_input_errors(data):
    rows = [["id", "due"], ["a&b", (MARCH_4, "d-m-y")], ["=1", 2]]
    with zipfile.ZipFile(save_xlsx(rows, [1], [(1, 2, 0)])) as archive:
        parts = {part: archive.read(part) for part in archive.namelist()}
    part = data.draw(
        st.sampled_from([name for name in parts if name[:3] == "xl/" and "theme" not in name])
    )
    at = data.draw(st.integers(0, len(parts[part])))
    patch = data.draw(st.sampled_from([b"", b"9" * 30, b"-1", b"<", b'"', b"&x;", b"\xff", b"NaN"]))
    parts[part] = parts[part][:at] + patch + parts[part][at + data.draw(st.integers(0, 9)) :]
    with suppress(cc.InputError):
        assert len(read(save_zip(parts, "book.xlsx"), skip_invalid=True)) <= 2


MOMENTS = st.datetimes(datetime(1899, 1, 1), datetime(2200, 1, 1))
TIMES = st.sampled_from(
    [
        st.dates(max_value=date(9999, 1, 1))
        | MOMENTS
        | MOMENTS.map(lambda moment: datetime.combine(moment, time())),
        MOMENTS.map(lambda moment: moment.replace(microsecond=0, tzinfo=UTC)),
        st.integers(-(10**4), 10**4) | st.floats(-1e4, 1e4),
    ]
)


@pytest.mark.filterwarnings("ignore::UserWarning")
@reusing_one_file
@given(
    st.data(),
    TIMES,
    st.lists(
        st.text("a0_x=<&\r é", min_size=1).map("<{}>".format), min_size=1, max_size=3, unique=True
    ),
)
def test_a_saved_workbook_reads_back_as_its_problem(data, times, ids):
    def column(values):
        return data.draw(st.lists(values, min_size=len(ids), max_size=len(ids)))

    ready = column(times)
    waits = column(st.integers(0, 2))
    deadline = [
        start + (timedelta(wait) if isinstance(start, date) else wait)
        for start, wait in zip(ready, waits, strict=True)
    ]
    weight = column(data.draw(st.sampled_from([st.integers(0, 2**60), st.floats(0, 1e9)])))
    problem = cc.ShipmentProblem(ids=ids, ready=ready, deadline=deadline, weight=weight)
    cc.solve(problem).save("plan.xlsx")
    assert read("plan.xlsx", sheet="rows") == problem
