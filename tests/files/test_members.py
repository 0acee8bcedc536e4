"""The shapes of a table of sets."""

import pytest

import capcover as cc

pytestmark = pytest.mark.filterwarnings("error")

SETS = {"X": ("a", "b"), "Y": ("c",)}
ALL_PAIRS = "X,a,1\nX,b,1\nX,c,0\nY,a,0\nY,b,0\nY,c,1\n"
SHAPES = {
    "pairs": "set,item\nX,a\nX,b\nY,c\n",
    "pairs under any names": "town,depot\na,X\nb,X\nc,Y\n",
    "pairs beside an address": "set,item,street 1,street 2\nX,a,Mill,Lane\nX,b,,\nY,c,High,St\n",
    "a list": 'set,item\nX,"a, b"\nY,c\n',
    "a list with spaces": "group,members\nX,a b\nY,c\n",
    "a list as Python prints it": "set;items\nX;['a', 'b']\nY;['c']\n",
    "a list of sets": "item,sets\na,X\nb,X|X\nc,Y\n",
    "a list over several columns": "crew,Jäsen 1,Jäsen 2\nX,a,b\nY,c,\n",
    "a list that runs past its header": "set,items,\nX,a,b\nY,c,\n",
    "sets over several columns": "item,set 1,set 2\na,X,\nb,,X\nc,Y,\n",
    "all pairs": f"set,item,covers\n{ALL_PAIRS}",
    "a matrix": "set,a,b,c\nX,1,1,0\nY,0,0,1\n",
    "a matrix of crosses": ",a,b,c\nX,x,x,\nY,,,x\n",
    "a matrix beside demands": "id,demand,X,Y\na,1,1,0\nb,1,1,0\nc,1,0,1\n",
    "a matrix on its side": "item,X,Y\na,yes,no\nb,yes,no\nc,no,yes\n",
}


@pytest.fixture
def cover(write):
    def read(sets, items="id\na\nb\nc\n", **arguments):
        return cc.SetCoverProblem.from_file(write(items), sets=write(sets, "sets.csv"), **arguments)

    return read


@pytest.mark.parametrize("text", SHAPES.values(), ids=SHAPES)
def test_every_shape_gives_the_same_sets(cover, text):
    assert dict(cover(text).sets) == SETS


def test_a_matrix_of_numbered_items(cover):
    problem = cover(",1,2,3\n1,1,1,0\n2,0,0,1\n", "id\n1\n2\n3\n")
    assert dict(problem.sets) == {"1": ("1", "2"), "2": ("3",)}


def test_a_name_with_a_comma_is_no_list(cover):
    assert dict(cover('set,item\nX,"a, b"\n', 'id\n"a, b"\n').sets) == {"X": ("a, b",)}


def test_the_id_is_the_column_that_the_sets_use(cover):
    assert dict(cover(SHAPES["pairs"], "id,town\n1,a\n2,b\n3,c\n").sets) == SETS


def test_the_sets_may_hold_items_that_where_left_out(cover):
    with pytest.warns(UserWarning, match="--where left out 1"):
        problem = cover(SHAPES["pairs"], where="id!=b")
    assert dict(problem.sets) == {"X": ("a",), "Y": ("c",)}


def test_beside_numbers_the_only_other_text_is_guessed_to_be_the_set(cover):
    with pytest.warns(UserWarning, match="'depot' was taken as the set"):
        assert dict(cover("town,km,depot\na,3,North\nb,2.5,North\nc,7,South\n").sets) == {
            "North": ("a", "b"),
            "South": ("c",),
        }


def test_numbered_columns_beside_the_items_are_no_members(cover):
    problem = cover("set,item,x1,x2\nX,1,2,3\nY,2,1,3\nY,3,1,2\n", "id\n1\n2\n3\n")
    assert dict(problem.sets) == {"X": ("1",), "Y": ("2", "3")}


def test_a_flag_of_unknown_meaning(cover):
    with pytest.warns(UserWarning, match="'foo' was taken to say"):
        assert dict(cover(f"set,item,foo\n{ALL_PAIRS}").sets) == SETS
    with pytest.warns(UserWarning, match="'foo' is unused"):
        assert dict(cover("set,item,foo\nX,a,1\nX,b,0\nY,c,1\n").sets) == SETS


@pytest.mark.parametrize(
    "text", ["set,item,cost\nX,a,9\nX,b,\nY,c,2.5\n", "set,cost,a,b,c\nX,9,1,1,0\nY,2.5,0,0,1\n"]
)
def test_costs_count_only_when_named(cover, text):
    with pytest.warns(UserWarning, match="--column cost='cost'"):
        assert cover(text).cost is None
    assert list(cover(text, columns={"cost": "cost"}).cost) == [9, 2.5]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('set,item,cost\nX,"a, z",1\n', "line 2.*has no item 'z'"),
        ("set,item,cost\nX,a,9\nX,b,8\n", "line 3.*earlier row gives this set 9"),
        ("set,item,cost\nX,a,9\nY,b,\n", "line 3.*no row gives this set's cost"),
        ("set,cost,a,b,c\nX,1,1,1,0\nY,1,0,2,1\n", "line 3: column 'b' is '2'"),
    ],
)
def test_faults(cover, text, message):
    with pytest.raises(cc.InputError, match=message):
        cover(text, columns={"cost": "cost"})
