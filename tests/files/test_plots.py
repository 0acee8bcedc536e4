import sys
import warnings
from datetime import UTC, date, datetime
from pathlib import Path

import numpy as np
import pytest

import capcover as cc

IDS = [r"$\frac$", "東京", "c"]
COLUMNS = {"demand": [6, 5, 4], "ids": IDS}
PROBLEMS = {
    "antennas": lambda: cc.AntennaProblem(
        azimuth=[0, 10, 90], distance=[0, 1, 2], beam=cc.FixedBeam(60), capacity=10, **COLUMNS
    ),
    "network": lambda: cc.NetworkProblem(
        lat=[0, 0.1, 0],
        lon=[179.9, -179.9, 180],
        site_lat=[0, 5],
        site_lon=[179.95, 170],
        site_ids=IDS[:2],
        beam=cc.FixedBeam(60, 50),
        **COLUMNS,
    ),
    "shipments": lambda: cc.ShipmentProblem(
        ready=[datetime(2024, 1, day, tzinfo=UTC) for day in (1, 2, 9)],
        patience=[1, 0, 2],
        weight=[6, 5, 4],
        ids=IDS,
    ),
    "sets": lambda: cc.SetCoverProblem(sets={IDS[0]: IDS}, capacity=10, **COLUMNS),
    "ring": lambda: cc.LoadProblem(position=[1, 2, 23], period=24, width=4, count=2, **COLUMNS),
    "line": lambda: cc.LoadProblem(
        position=[1, 2, 9], period=None, intervals=[(0, 3), (2, 9)], count=2, **COLUMNS
    ),
    "limited ring": lambda: cc.LoadProblem(
        position=[1, 2, 3], width=4, count=2, max_items=2, **COLUMNS
    ),
    "limited machines": lambda: cc.LoadProblem(count=2, max_items=2, **COLUMNS),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("build", PROBLEMS.values(), ids=PROBLEMS)
def test_each_problem_shows_its_headline_and_loads(build):
    plan = cc.solve(build())
    figure = plan.plot("p.png")
    assert figure.get_suptitle().lower() == plan.headline
    assert [bar.get_height() for bar in figure.axes[-1].patches] == [g.load for g in plan.groups]
    assert Path("p.png").read_bytes().startswith(b"\x89PNG")


def test_north_is_up_and_east_is_right():
    customers = cc.solve(PROBLEMS["antennas"]()).plot().axes[0].collections[1].get_offsets()
    assert np.allclose(customers, [(0, 0), (0.1736, 0.9848), (2, 0)], atol=1e-4)


def test_many_shipments_get_a_close_up_and_a_profile():
    plan = cc.solve(cc.ShipmentProblem(ready=np.arange(500), patience=2))
    timeline, loads = plan.plot().axes
    assert len(timeline.child_axes) == 1
    assert loads.patches[0].get_data().values.sum() == 500


def test_an_empty_plan_has_a_picture():
    plan = cc.solve(cc.ShipmentProblem(ready=[], deadline=[]))
    assert plan.plot().get_suptitle() == "0 shipments, proved optimal"


def test_formats_and_a_panel_for_each_part(capcover):
    result = capcover("ship examples/orders.csv --group-by destination --plot p.svg --plot p.PDF")
    assert result.status == 0
    assert all(name in Path("p.svg").read_text() for name in ("Hamburg", "Lyon", "Milan"))
    assert Path("p.PDF").read_bytes().startswith(b"%PDF")


def test_a_missing_extra_is_named(capcover, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    result = capcover("ship examples/orders.csv --plot p.png")
    assert (result.status, result.out) == (2, "")
    assert "capcover[plot]" in result.err


def test_a_deadline_that_means_never_does_not_crush_the_time_line():
    problem = cc.ShipmentProblem(ready=[date(2024, 1, 1)], deadline=[date.max])
    start, end = cc.solve(problem).plot("p.png").axes[0].get_xlim()
    assert end - start < 400


@pytest.mark.parametrize("patience", [None, 2])
def test_nor_does_it_with_only_due_dates(patience):
    problem = cc.ShipmentProblem(deadline=[date(2024, 1, 1), date.max], patience=patience)
    start, end = cc.solve(problem).plot("p.png").axes[0].get_xlim()
    assert end - start < 400


def test_a_label_falls_back_on_an_installed_font(monkeypatch):
    from fontTools.fontBuilder import FontBuilder
    from fontTools.pens.ttGlyphPen import TTGlyphPen
    from matplotlib import font_manager

    rare = "\U00030000"  # a Chinese character that hardly any real font has
    pen = TTGlyphPen(None)
    pen.moveTo((0, 0))
    pen.lineTo((500, 800))
    pen.lineTo((900, 0))
    pen.closePath()
    font = FontBuilder(1000, isTTF=True)
    font.setupGlyphOrder([".notdef", "sign"])
    font.setupCharacterMap({ord(rare): "sign"})
    font.setupGlyf({".notdef": TTGlyphPen(None).glyph(), "sign": pen.glyph()})
    font.setupHorizontalMetrics({".notdef": (1000, 0), "sign": (1000, 0)})
    font.setupHorizontalHeader(ascent=800, descent=-200)
    font.setupNameTable({"familyName": "A Sans", "styleName": "Regular"})
    font.setupOS2()
    font.setupPost()
    font.save("new.ttf")
    manager = font_manager.fontManager
    monkeypatch.setattr(manager, "ttflist", list(manager.ttflist))
    monkeypatch.setattr(font_manager, "findSystemFonts", lambda: [str(Path("new.ttf").resolve())])

    figure = cc.solve(cc.ShipmentProblem(ready=[1], patience=1, ids=[rare])).plot()
    with warnings.catch_warnings(action="error"):  # of a missing glyph
        figure.savefig("p.png")
    assert "A Sans" in figure.axes[0].get_yticklabels()[0].get_fontfamily()
