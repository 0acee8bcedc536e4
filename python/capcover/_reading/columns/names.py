"""The roles that columns play, and the names that each goes by, in the vocabulary's meanings."""

from collections.abc import Mapping
from typing import Literal, NamedTuple, TypeAlias

from capcover._reading.columns.words import Heading

Holds: TypeAlias = Literal["text", "numbers", "times", "degrees", "points"]

DAY_OR_HOUR = frozenset(("date", "time"))


class Match(NamedTuple):
    """How well a header suits a role. Less is better."""

    tier: int
    is_loose: bool
    """It has words that are neither the name's nor harmless."""
    other_words: int
    place: int
    is_synonym: bool = False


class Role:
    """A header suits a role if it has all the words of one of its names, and none that bars it.

    `names` lists tiers, best first, with semicolons between them and commas between their names.
    A name that ends in * may stand among any other words, and the rest only among `harmless` ones.
    A name of the first tier is taken at its word; those of the others need cells to suit.
    `doubtful` is one more tier, which is used with a warning. Times are dates or plain numbers as
    those of the role that they are `like`.
    """

    def __init__(
        self,
        holds: Holds,
        names: str = "",
        *,
        doubtful: str = "",
        harmless: str = "",
        bars: str = "",
        like: str = "",
    ) -> None:
        self.holds, self.like = holds, like
        tiers = [*names.split(";"), doubtful]
        self.doubtful_tier = len(tiers) - 1
        self.bars = frozenset(bars.split())
        self._harmless = frozenset(harmless.split())
        self._names = [
            (tier, frozenset(words), "".join(words), name.endswith("*"))
            for tier, listed in enumerate(tiers)
            for name in listed.split(",")
            if (words := name.rstrip("*").split())
        ]

    def match(self, header: Heading) -> Match | None:
        heard = header.words | header.hints
        found = []
        for place, (tier, name, key, may_be_loose) in enumerate(self._names):
            if header.key == key and not name & header.words:  # a name outside the vocabulary
                found.append(Match(tier, False, 0, place))
            elif name <= heard:
                others = header.words - name
                is_loose = not others <= self._harmless
                is_barred = (others | header.hints - name - {"each"}) & self.bars
                if not is_barred and (may_be_loose or not is_loose):
                    more = len((name ^ header.words) - DAY_OR_HOUR)
                    found.append(Match(tier, is_loose, more, place, header.key != key))
        return min(found, default=None)


RoleTable: TypeAlias = Mapping[str, Role]

_MONEY = "money cost currency value"
_LABEL = "id number code reference name label type class status"
_MEASURES = "weight volume length area size speed quantity count pieces amount"
_CALENDAR = "date ready due deadline start end created delivery past"
_NO_AMOUNT = f"{_MONEY} sales {_LABEL} {_CALENDAR} other kerf capacity limit stock available"
_OF_A_ROW = "item material part line order job"
_NO_TIME = f"{_MONEY} {_LABEL} {_MEASURES} past stock location site"
_WHEN = f"date time utc window planned {_OF_A_ROW}"

_IDS = (
    "id, item id, material id, item, material, order id, order number, order, "
    "customer id, user id, reference, customer, user, site id, site code, code, name, "
    "customer name, site name, label; "
    "ship id, ship number, job id, job, part, id*, number*, reference*, name*, nombre*, code*, "
    "label*, job*, row"
)
_CUT_IDS = _IDS.replace(" material,", "") + ", material"
"""Beside lengths, a material is seldom a product's code."""
_NO_ID = f"{_MONEY} {_MEASURES} items type class status date time"
_ID = Role("text", _IDS, harmless="sales", bars=_NO_ID)

_PLACED = "customer user geo coordinates location position"
_POINT = "lat lon, coordinates; geo point*, geo, location, {}geometry, lat lon*, coordinates*"
_PLACES = {
    "id": _ID,
    "lat": Role(
        "degrees", "lat*; geo width, breite", doubtful="y", harmless=_PLACED, bars="lon site"
    ),
    "lon": Role(
        "degrees",
        "lon*, longitud; geo length, lange",
        doubtful="x",
        harmless=_PLACED,
        bars="lat site",
    ),
    "coordinates": Role("points", _POINT.format("position, "), harmless=_PLACED, bars="site x y"),
}
_AZIMUTHS = "azimuth*, bearing*; angle, direction, heading"
_AZIMUTH = Role("numbers", _AZIMUTHS, harmless="customer", bars=_LABEL)

_WEIGHTS = "weight*, gross weight*, total weight*, line weight, net weight*"
_TRAFFIC = (
    "speed*, bandwidth*, download*, download speed*, sold speed*, planned speed, datarate, "
    "traffic, throughput*"
)
_AMOUNTS = "size, volume*, quantity*, pallets, pieces, count"
_HOW_MEASURED = (
    f"{_OF_A_ROW} gross net total each unit pieces planned required sold ship cut run average"
)


def _demand(names: str, doubtful: str = "amount", bars: str = "time") -> Role:
    harmless = f"{_HOW_MEASURED} customer user"
    return Role("numbers", names, doubtful=doubtful, harmless=harmless, bars=f"{_NO_AMOUNT} {bars}")


def _only(name: str) -> Role:
    return _demand(f"; {name}", doubtful="")


_COUNTS = (
    "quantity*, count, pieces, number pieces, number items, number required, number off, items, "
    "number pallets, nombre, total number"
)


def _quantity(names: str) -> Role:
    return Role(
        "numbers",
        f"; {names}",
        doubtful="amount, required",
        harmless=f"{_OF_A_ROW} pieces items unit required total cut",
        bars=f"{_NO_AMOUNT} weight volume length each time max",
    )


_ITEMS = {
    "demand": _demand(f"demand*, load, {_TRAFFIC}, {_WEIGHTS}; {_AMOUNTS}", "rate, amount"),
    "quantity": _quantity(_COUNTS),
    "unit": Role("text", "; unit*", harmless="measure", bars=_MONEY),
}
NAMED = Role("text")
"""A role that a column plays only when the user says so."""
_CHOICES = {"allowed": Role("text", "; covers*"), "penalty": Role("numbers", "; penalty*")}

OTHER_LIMITS = {
    "weight": _only("weight*"),
    "volume": _only("volume*"),
    "pallets": _only("pallets, number pallets, pallets count, pallets quantity"),
    "length": _only("length"),
    "area": _only("area"),
}
"""What fills a truck or a bin, and so looks meant if no limit covers it."""

FILLING = tuple(OTHER_LIMITS.values())
KERF = Role("numbers", "kerf*", bars=_MONEY)
TRAFFIC = _demand(_TRAFFIC, doubtful="", bars="other")

_ABOUT_A_LANE = f"{_MONEY} {_MEASURES} date time distance"
LANES = Role(
    "text",
    "destination*, origin*, route*, ship until*, ship from*, delivery until*, until, from",
    harmless="location site",
    bars=_ABOUT_A_LANE,
)
"""Where goods go, or come from. "To" is among the words for "until"."""
MATERIALS = Role("text", "material*, grade*, profile*", bars=f"{_MONEY} {_MEASURES} label")
SIDES = Role("text", "width*, height*", bars=f"{_MONEY} total")
"""Pieces that are cut to length differ in these as they do in material."""

_NAMED_AMOUNT = Role("numbers")
NETWORK = _PLACES | _ITEMS | _CHOICES | {"customer_height": _NAMED_AMOUNT}
ANTENNAS = NETWORK | {
    "azimuth": _AZIMUTH,
    "distance": Role("numbers", "distance*; range, radius", harmless="site", bars=_LABEL),
}
LOADS = (
    _PLACES
    | _ITEMS
    | {
        "coordinates": Role("points", _POINT.format(""), harmless=_PLACED, bars="site x y"),
        "position": Role("numbers", f"position, {_AZIMUTHS}", bars=_LABEL),
    }
)
JOBS = LOADS | {
    "demand": _demand(
        f"demand*, load, duration*, effort, {_WEIGHTS}, {_TRAFFIC}; time*, length*; {_AMOUNTS}",
        "amount, cost, money",
        bars="",
    )
}
PACKING = {
    "id": Role("text", _CUT_IDS, harmless="sales", bars=_NO_ID),
    **_ITEMS,
    "demand": _demand(
        f"cut length, length*, longitud, {_WEIGHTS}, width, demand*, load; "
        f"size*, volume*, duration*, time, area, {_TRAFFIC}; {_AMOUNTS}",
        bars="height",
    ),
    "quantity": _quantity(f"{_COUNTS}, demand"),  # as texts on cutting stock have it
    **OTHER_LIMITS,
    **_CHOICES,
}

CUTTING = {
    "id": Role("text", f"{_CUT_IDS}; line, position", harmless="sales", bars=_NO_ID),
    "demand": Role(
        "numbers",
        "cut length, raw length, gross length, raw cut length; length*, longitud, cut size; "
        "width, size",
        harmless=f"{_OF_A_ROW} each unit pieces required",
        bars=f"{_NO_AMOUNT} height",
    ),
    "quantity": PACKING["quantity"],
    "unit": _ITEMS["unit"],
}

_READY = (
    "ready*, not by; release, available*, earliest ship*, earliest*, pickup from*, pickup start*; "
    "arrival, start, window start*, window from*, pickup, date from*; "
    "order date, order time, created*, order date*, order, from, date, date time"
)
_DEADLINE = (
    "ship deadline*, deadline*, ship by, ship due*, ship latest*, ship limit*, due, not from; "
    "ship required*, ship planned*, pickup end*, pickup until*, pickup by, "
    "due*, latest*, date limit*; "
    "delivery by, required*, delivery date, delivery required*, delivery planned*, delivery; "
    "end, until, window end*, window until*, delivery until*, delivery date*"
)
EVENTS = frozenset(("order", "delivery", "pickup", "required", "created", "sales"))
"""Alone, these words name a time only above dates: a delivery may as well have a number."""
SHIPMENTS = {
    "id": _ID,
    "ready": Role(
        "times",
        _READY,
        like="deadline",
        doubtful="sales date, sales time, sales",
        harmless=f"{_WHEN} from",
        bars=f"{_NO_TIME} due deadline latest end limit required",
    ),
    "deadline": Role(
        "times",
        _DEADLINE,
        doubtful="ship date*, ship time",
        harmless=f"{_WHEN} by",
        bars=f"{_NO_TIME} ready available earliest start from created",
    ),
    "ready_time": NAMED,
    "deadline_time": NAMED,
    "patience": Role("numbers", "patience, max wait; wait, max delay, slack", harmless="time date"),
    "weight": _demand(f"{_WEIGHTS}, demand*, load, {_TRAFFIC}; {_AMOUNTS}"),
    "quantity": _ITEMS["quantity"],
    "unit": _ITEMS["unit"],
    **{name: OTHER_LIMITS[name] for name in ("volume", "pallets", "area")},
    **_CHOICES,
}

_SITED = f"site {_PLACED}"
SITES = {
    "site_id": Role("text", f"site id, site, {_IDS}", bars=_NO_ID),
    "site_lat": Role("degrees", "site lat, lat*", doubtful="y", harmless=_SITED, bars="lon"),
    "site_lon": Role(
        "degrees", "site lon, lon*, longitud", doubtful="x", harmless=_SITED, bars="lat"
    ),
    "site_coordinates": Role("points", _POINT.format("position, "), harmless=_SITED, bars="x y"),
    "site_cost": _NAMED_AMOUNT,
    "mast_height": _NAMED_AMOUNT,
}
SITE_COSTS = Role("numbers", "capex*, opex*, rent*, rental*, lease*, investment*, miete*, loyer*")
"""Besides the words for money."""
VISIBLE = {
    "visible_id": Role(
        "text",
        "customer id, customer, user id, user, id; customer*, user*, id*, name*",
        bars="site",
    ),
    "visible_site_id": Role(
        "text", "site id, site; site*", bars=f"{_NO_ID} lat lon distance height"
    ),
    "visible_flag": Role("text", "covers*, visibility, los*, sight*, clear", bars="not number"),
    "hidden_flag": Role("text", "hidden*, blocked*, obstructed*, nlos, not covers", bars="by"),
}
"""The vocabulary has "visible" among the words for "covers", and "no" among those for "number"."""

ITEMS = {"id": _ID} | _ITEMS | _CHOICES
MEMBERS = {
    "set": Role("text", "set id, set name, set, sets; set*", bars=_MONEY),
    "item": Role(
        "text", "item, item id, material, user, element, id, items; item*, items*", bars=_MONEY
    ),
    "covers": Role("text", "; covers*, value, class, status, user"),
    "cost": Role("numbers", "; cost*, weight"),
}

MONEY = frozenset(_MONEY.split())
NO_SUM = frozenset(
    f"{_LABEL} {_CALENDAR} row line postcode lat lon x y geo position azimuth bearing angle".split()
)
"""Numbers under these words do not add up."""
NO_TIE = frozenset(
    [
        "id",
        "number",
        "name",
        "label",
        "note",
        "unit",
        "measure",
        "currency",
        "status",
        "company",
        "created",
    ]
)
"""That items and types both have such a column ties no item to a type."""
MEANT_AS_LIMIT = frozenset(
    ["max", "capacity", "limit", "load", "weight", "volume", "area", "pallets"]
)
NO_RESOURCE = frozenset(f"{_MONEY} {_LABEL} {_CALENDAR}".split())
LIMIT_WORDS = frozenset(
    ("max", "capacity", "limit", "load", "total", "vehicle", "each", "stock", "set")
)
"""In a table of types, these may stand beside the name of a resource."""

_LIMITS = {
    "capacity": Role("numbers", "capacity, limit, max load; load", harmless="max total load"),
    "max_items": Role("numbers", "max items, max customer, max user, max order, max pieces"),
}
_BEAM = {
    "width": Role("numbers", "width, beam width*, beam; angle"),
    "reach": Role("numbers", "range*; distance, radius", harmless="max covers"),
    "azimuth": Role("numbers", _AZIMUTHS, bars=_LABEL),
    "site": Role("text", "site, site id, site name"),
}
_TYPE_NAMES = "name, type, type name, vehicle, vehicle type, id; type*, name*, vehicle*, id*, label"
_TYPES = {
    "name": Role("text", _TYPE_NAMES, bars=f"{_MONEY} {_MEASURES} capacity available number"),
    "cost": Role(
        "numbers",
        "cost*; currency, rate, money",
        doubtful="rate*",
        harmless="each unit vehicle currency date daily hire trip flat fixed",
    ),
    "available": Role(
        "numbers",
        "available*, stock*; count, quantity, number vehicle, pieces, max count",
        harmless="number quantity count vehicle",
        bars="id code name weight volume length area size width capacity date",
    ),
    **_LIMITS,
}
TYPES = {f"type_{name}": role for name, role in _TYPES.items()}
DAILY = {
    "type_per_departure": Role(
        "numbers",
        "each ship; vehicle date, trips date, trip date, run each date, max each date, available "
        "each date, count each date, number each date, ship each date, daily limit, daily max, "
        "daily vehicle, daily trips, daily ship, daily available",
        doubtful="each date, load each date",
        harmless="each vehicle trip trips run ship max limit available stock number count quantity",
        bars=f"{_MONEY} weight volume length area distance time duration",
    )
}
"""What the types of shipments have beyond the others."""
ANTENNA_TYPES = TYPES | {f"type_{name}": role for name, role in _BEAM.items()}
STOCK = {
    "type_name": Role("text", "name, id, label, code; name*, label*", bars="material"),
    "type_length": Role(
        "numbers",
        "stock length*, length*, longitud; size, capacity, width",
        harmless="stock vehicle material",
        bars=f"{_MONEY} total other kerf",
    ),
    "type_cost": _TYPES["cost"],
    "type_available": _TYPES["available"],
}
VEHICLES = Role("text", "plate*, vehicle id, vehicle number, serial*", bars=_MEASURES)
"""What names one vehicle, and not a type of them."""
_EXISTING = {
    "name": Role("text", "name, id, set; name*, id*, label", bars="site"),
    **_BEAM,
    **_LIMITS,
    "capacity": Role("numbers", "capacity, limit, max load"),
}
EXISTING = {f"existing_{name}": role for name, role in _EXISTING.items()}
