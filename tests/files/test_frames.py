"""A frame gives the problem that its columns give a constructor."""

from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import capcover as cc

EXPECTED = {"ready": [1, 2, 5], "deadline": [2, 3, 9], "weight": [1200.5, 7, 12]}
IDS = ["Café", "007", "7"]
CLOCKS_GO_BACK = datetime(2025, 10, 26, 0, 10, tzinfo=UTC)
MINUTES = st.integers(0, 8).map(lambda step: 30 * step)


def in_berlin(minutes):
    return [CLOCKS_GO_BACK + timedelta(minutes=minute) for minute in minutes]


def days(numbers):
    return [date(2025, 1, 1) + timedelta(number) for number in numbers]


TIMES = {
    pd: [
        pd.Series,
        lambda n: pd.Series(n, dtype="Int64") + 20250101,
        lambda n: pd.Series(n, dtype="float32") / 100,
        lambda n: pd.Series(days(n)),
        lambda n: pd.Series(np.array(n, "M8[ns]")),
        lambda n: pd.Series(in_berlin(n)).dt.tz_convert("Europe/Berlin"),
        lambda n: pd.Series(
            [t.astimezone(ZoneInfo("Europe/Berlin")) for t in in_berlin(n)], dtype=object
        ),
    ],
    pl: [
        pl.Series,
        lambda n: pl.Series(days(n)),
        lambda n: pl.Series(np.array(n, "M8[ns]")),
        lambda n: pl.Series(in_berlin(n)).dt.convert_time_zone("Europe/Berlin"),
    ],
}
WEIGHTS = {
    pd: [
        lambda n: pd.Series(n) + 2**60,
        *(
            lambda n, kind=kind: pd.Series(n, dtype=kind)
            for kind in ("uint8", "Int32", "float64", object)
        ),
        lambda n: (pd.Series(n) / 10).astype("Float32"),
        lambda n: (pd.Series(n) / 10).astype("float32").astype("category"),
    ],
    pl: [
        pl.Series,
        lambda n: (pl.Series(n) / 10).cast(pl.Float32),
        lambda n: (pl.Series(n) / 10).cast(pl.Decimal(scale=1)),
    ],
}


def expected():
    return cc.ShipmentProblem(ids=IDS, **EXPECTED)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("library", [pd, pl])
@given(st.data(), st.lists(st.tuples(MINUTES, MINUTES), min_size=1, max_size=4))
def test_a_frame_equals_the_constructor(library, data, windows):
    def distinct(values):
        return data.draw(
            st.lists(values, min_size=len(windows), max_size=len(windows), unique=True)
        )

    as_times = data.draw(st.sampled_from(TIMES[library]))
    columns = {
        "id": library.Series(
            distinct(data.draw(st.sampled_from([st.text(" a0", max_size=3), st.integers(-9, 9)])))
        ),
        "ready": as_times([min(window) for window in windows]),
        "deadline": as_times([max(window) for window in windows]),
        "weight": data.draw(st.sampled_from(WEIGHTS[library]))(distinct(st.integers(1, 99))),
    }
    if columns["ready"].dtype == library.Series(np.array([0], "M8[ns]")).dtype and data.draw(
        st.booleans()
    ):
        del columns["deadline"]
        columns["patience"] = library.Series(np.array([max(w) for w in windows], "m8[ns]"))
    frame = library.DataFrame(columns)
    direct = cc.ShipmentProblem(**{"ids" if n == "id" else n: frame[n] for n in columns})
    read = cc.ShipmentProblem.from_frame(frame)
    assert read == direct
    assert read.weight.dtype == direct.weight.dtype or frame["weight"].dtype == object
    assert cc.solve(read).groups == cc.solve(direct).groups


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("options", [{}, {"where": {"lane": "north"}}])
def test_an_hour_that_comes_twice_keeps_its_offset(options):
    twice = pl.Series(in_berlin([0, 60])).dt.convert_time_zone("Europe/Berlin")
    frame = pl.DataFrame({"ready": twice, "due": twice, "lane": "north"})
    assert cc.solve(cc.ShipmentProblem.from_frame(frame, **options)).objective == 2


@pytest.mark.parametrize("library", [pd, pl])
def test_missing_values_are_skipped_and_the_rest_stay_exact(library):
    kind = "Int64" if library is pd else pl.Int64
    weight = library.Series([2**60 + 1, None, 1, 1], dtype=kind)
    ready = [CLOCKS_GO_BACK, CLOCKS_GO_BACK, None, CLOCKS_GO_BACK]
    frame = library.DataFrame({"ready": ready, "weight": weight})
    with pytest.warns(UserWarning, match="the cell is empty"):
        problem = cc.ShipmentProblem.from_frame(frame, patience=1, skip_invalid=True)
    assert (problem.ids, problem.weight.tolist()) == ((0, 3), [2**60 + 1, 1])


def test_numbers_that_look_like_dates_stay_numbers_until_told():
    frame = pd.DataFrame({"ready": [20250131, 20250201]})
    with pytest.warns(UserWarning, match="could be a date.*date_order='ymd'"):
        assert cc.ShipmentProblem.from_frame(frame, patience=1).ready[0] == 20250131
    assert cc.ShipmentProblem.from_frame(frame, patience=1, date_order="ymd").ready[0] == date(
        2025, 1, 31
    )


@pytest.mark.parametrize("library", [pd, pl])
def test_frames(library):
    frame = library.DataFrame({"ID": IDS, **EXPECTED, "notes": [[1], [2], []]})
    assert cc.ShipmentProblem.from_frame(frame) == expected()
    with pytest.raises(cc.InputError, match=r"row 1.*'weight'.*empty"):
        cc.ShipmentProblem.from_frame(library.DataFrame(EXPECTED | {"weight": [1.0, None, 2.0]}))


def test_a_frame_keeps_its_index_and_time_zone():
    ready = pd.date_range("2024-03-01", periods=2, tz="Asia/Tokyo")
    frame = pd.DataFrame({"id": [5, 6], "ready": ready}).set_index("id")
    (group,) = cc.solve(cc.ShipmentProblem.from_frame(frame, patience=2)).groups
    assert (group.members, str(group.earliest)) == ((5, 6), "2024-03-02 00:00:00+09:00")


def test_second_tables_may_be_frames():
    beam, sites = cc.FixedBeam(60), "examples/towers.csv"
    from_files = cc.NetworkProblem.from_file("examples/customers.csv", sites=sites, beam=beam)
    customers, towers = pl.read_csv("examples/customers.csv"), pl.read_csv(sites)
    assert cc.NetworkProblem.from_frame(customers, sites=towers, beam=beam) == from_files
    members = pd.DataFrame({"set": ["a", "a", "b"], "item": [1, 2, 2]})
    problem = cc.SetCoverProblem.from_frame(pd.DataFrame({"id": ["1", "2"]}), sets=members)
    assert dict(problem.sets) == {"a": ("1", "2"), "b": ("2",)}


@pytest.mark.parametrize("library", [pd, pl])
def test_frames_of_durations_and_narrow_floats(library):
    start, wait = datetime(2024, 1, 1), timedelta(minutes=50)
    weight = np.array([0.1], dtype=np.float32)
    frame = library.DataFrame({"ready": [start], "patience": [wait], "weight": weight})
    problem = cc.ShipmentProblem.from_frame(frame)
    assert (problem.deadline[0], problem.weight[0]) == (start + wait, 0.1)


@pytest.mark.parametrize("library", [pd, pl])
def test_lists_in_cells(library):
    columns = {"id": [["a", "b"], ["c"]], "weight": [1, 2], "allowed": [["van", "bus"], None]}
    types = [cc.GroupType(name, capacity=9) for name in ("van", "bus", "car")]
    problem = cc.PackingProblem.from_frame(library.DataFrame(columns), types=types)
    assert problem == cc.PackingProblem(
        ids=["a, b", "c"], demand=[1, 2], allowed=[["van", "bus"], None], types=types
    )
    with pytest.raises(cc.InputError, match=r"row 0.*'weight'.*not a number"):
        cc.PackingProblem.from_frame(library.DataFrame({"weight": [[1, 2]]}), capacity=9)

    sets = library.DataFrame({"set": ["X", "Y"], "items": [np.array(["a", "b"]), np.array(["b"])]})
    cover = cc.SetCoverProblem.from_frame(library.DataFrame({"id": ["a", "b"]}), sets=sets)
    assert dict(cover.sets) == {"X": ("a", "b"), "Y": ("b",)}

    points = library.DataFrame({"location": [{"type": "Point", "coordinates": [10.0, 50.5]}]})
    tower = cc.AntennaProblem.from_frame(points, site=(50, 10), beam=cc.FixedBeam(60))
    assert (tower.lat[0], tower.lon[0]) == (50.5, 10)
