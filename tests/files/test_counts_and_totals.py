"""Lists with several counts, and last rows that sum the others."""

import pytest

import capcover as cc

pytestmark = pytest.mark.filterwarnings("error")


def pieces(path, **arguments):
    problem = cc.PackingProblem.from_file(path, capacity=12000, **arguments)
    return None if problem.quantity is None else problem.quantity.tolist()


@pytest.mark.parametrize(
    "counts", ["No. of mbrs,No. of bars in each,Total no.", "Assemblies,Qty,Total qty"]
)
def test_a_total_count_that_is_the_product_of_two_others_is_used(write, counts):
    path = write(f"Mark,{counts},Length (mm)\nA,4,5,20,3000\nB,2,3,6,2000\n")
    assert pieces(path) == [20, 6]


@pytest.mark.parametrize(
    ("header", "advised", "right"),
    [
        ("Qty,Total qty", "Total qty", [20, 10]),
        ("Units,Qty per unit", "Units*Qty per unit", [80, 20]),
        ("No. of bars,Lap", "No. of bars", [4, 2]),
        ("No. of members,No. in each", "No. of members*No. in each", [80, 20]),
    ],
)
def test_an_unused_count_is_advised(write, header, advised, right):
    path = write(f"Mark,Length (mm),{header}\nA,3000,4,20\nB,2000,2,10\n")
    with pytest.warns(UserWarning, match="is unused") as caught:
        pieces(path)
    assert f"--column quantity='{advised}'" in str(caught[0].message)
    assert pieces(path, columns={"quantity": advised}) == right


def test_the_sums_show_a_count_in_any_language(capcover, write):
    write("Jel,Átmérő,Hossz (m),Darab,Összhossz (m)\n1,12,2.4,10,24\n2,16,3.5,4,14\n")
    out = capcover("pack table.csv --capacity 12 --column 'demand=Hossz (m)'").out
    assert ("quantity='Darab'" in out, "quantity='Átmérő'" in out) == (True, False)


@pytest.mark.parametrize(
    "text",
    [
        "Part,Length,Qty\na,1000,2\nb,500,4\nc,700,1\nÖsszesen,2200,7\n",
        "Item,Weight\na,50\nb,40\nc,30\nd,25\nकुल,145\n",
    ],
)
def test_a_short_list_with_a_total_in_any_language_warns(write, text):
    with pytest.warns(UserWarning, match="is the sum of the rows above"):
        pieces(write(text))


def test_columns_in_proportion_are_one_sum(write):
    assert pieces(write("id,weight,price\na,1000,1\nb,2000,2\nc,3000,3\n")) is None


def test_a_limit_on_items_explains_a_far_capacity(write):
    assert pieces(write("id,weight\na,1\nb,2\nc,1\n"), max_items=2) is None


def test_a_length_that_is_another_column_times_the_count_warns(write):
    path = write("Mark,Length (mm),Qty,Each\nA,6000,4,1500\nB,4000,2,2000\n")
    with pytest.warns(UserWarning, match="--column demand='Each'"):
        pieces(path)
    assert pieces(path, columns={"demand": "Each"}, ignore="Length (mm)") == [4, 2]
