"""Small instances of the wider model, and their capcover twins. Each feature is on in some only."""

import warnings
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from itertools import compress, product
from math import inf

from hypothesis import strategies as st

import capcover as cc
import strategies
from reference import checker
from reference.priced import Offer, Priced
from strategies import column

MOST_ROWS = 6
MOST_PIECES = 7
CAPACITIES = {"kg": 12, "m3": Fraction(84, 10)}
COSTS = st.sampled_from([1, 0, 2, 3, 7, 190, Fraction(1, 10), Fraction(43025, 100)])
CATEGORIES = ["food", "fuel", "soap"]
BY_ROW = {
    *("azimuth", "distance", "lat", "lon", "ready", "deadline"),
    *("quantity", "together", "pinned", "category", "allowed", "penalty"),
}


@dataclass(frozen=True)
class Case:
    """One instance as the reference sees it, and as arguments for capcover, with exact numbers."""

    instance: Priced
    kind: type
    arguments: dict

    def problem(self):
        arguments = _as_floats(self.arguments)
        if "types" in arguments:
            arguments["types"] = [cc.GroupType(**kind) for kind in arguments["types"]]
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "some pins name a type")
            return self.kind(**arguments)

    def with_(self, **arguments):
        """The case with other arguments for capcover, and the same instance."""
        return replace(self, arguments=self.arguments | arguments)

    def objective(self, **options):
        """What capcover finds, exactly; infinite if it proves that there is no plan."""
        try:
            return exact(cc.solve(self.problem(), **options).objective)
        except cc.InfeasibleError:
            return inf

    def solve(self, **options):
        """Solve, and judge the plan by the reference's rules."""
        plan, groups = cc.solve(self.problem(), **options), []
        for pieces in checker.groups_of(plan.assignment.tolist()):
            if (label := plan.assignment[pieces[0]]) >= 0:
                group = plan.groups[label]
                facts = group.facts()
                spot = facts.get("set", facts.get("site", facts.get("departure")))
                groups.append((pieces, group.type, spot))
                assert group.load == _as_floats(self.instance.load(pieces))
        assert self.instance.cost(groups) == exact(plan.objective)
        assert (plan.status == "optimal") == (plan.objective == plan.lower_bound)
        return plan

    def reordered(self, order):
        def moved(values):
            return [values[row] for row in order]

        given = self.arguments
        columns = {name: moved(given[name]) for name in BY_ROW & set(given)}
        demand = {name: moved(values) for name, values in given["demand"].items()}
        if "separate" in given:
            columns["separate"] = {name: moved(own) for name, own in given["separate"].items()}
        types = {"types": given["types"][::-1]} if "types" in given else {}
        return self.with_(**columns, **types, demand=demand, ids=list(order))

    def scaled(self, factor):
        """With every cost and penalty times a factor."""
        given = self.arguments
        columns = {
            name: [None if amount is None else factor * amount for amount in given[name]]
            for name in {"cost", "penalty"} & set(given)
        }
        if "site_cost" in given:
            columns["site_cost"] = [factor * cost for cost in given["site_cost"]]
        if "types" in given:
            columns["types"] = [kind | {"cost": factor * kind["cost"]} for kind in given["types"]]
        return self.with_(**columns)


def exact(number):
    """The decimal that a float stands for."""
    return Fraction(str(number))


def _as_floats(value):
    match value:
        case dict():
            return {key: _as_floats(entry) for key, entry in value.items()}
        case list():
            return [_as_floats(entry) for entry in value]
    return float(value) if isinstance(value, Fraction) else value


def _sometimes(strategy, odds=3):
    return st.integers(1, odds).flatmap(lambda k: strategy if k == odds else st.none())


def _amounts(capacity):
    """Zero, the capacity, and its fractions, in its own steps."""
    step = Fraction(1, 10) if isinstance(capacity, Fraction) else 1
    return strategies.demands(int(capacity / step)).map(lambda steps: steps * step)


def _most_of(pairs):
    return column(st.sampled_from([1, 1, 1, 0]), len(pairs)).map(lambda k: [*compress(pairs, k)])


@st.composite
def cases(draw, base, daily=False, loaded=False):
    """Widen the geometry of one of the plain strategies, or with None, plain packing.

    With `daily`, shipments have limits by departure. With `loaded`, light items have pins.
    """
    plain = draw((base or strategies.shipments)(False, False, MOST_ROWS))
    kind, size = plain.kind if base else cc.PackingProblem, len(plain.instance.demand)
    geometry = {k: v for k, v in plain.arguments.items() if base and k != "weight"}
    resources = list(CAPACITIES)[: draw(st.integers(1, 2))]
    arguments = geometry | {
        "demand": {name: draw(column(_amounts(CAPACITIES[name]), size)) for name in resources},
        "capacity": {name: CAPACITIES[name] for name in resources},
        "max_items": draw(_sometimes(st.integers(1, 3), 4)),
    }
    if kind is cc.SetCoverProblem and draw(st.booleans()):
        arguments["cost"] = draw(column(COSTS, len(arguments["sets"])))
    else:
        arguments["types"] = draw(_types(kind, arguments))
    arguments |= draw(_columns(kind, size, [t["name"] for t in arguments.get("types", [])]))
    if loaded:
        arguments |= draw(_loaded(arguments, size))
    if kind in (cc.AntennaProblem, cc.NetworkProblem):
        sites = range(len(arguments["site_lat"])) if "site_lat" in arguments else [None]
        arguments["visible"] = draw(_sometimes(_most_of(list(product(range(size), sites))), 2))
    if kind is cc.NetworkProblem:
        arguments["max_per_site"] = draw(_sometimes(st.integers(1, 3)))
        arguments["site_cost"] = draw(_sometimes(column(COSTS, len(sites)), 2))
    elif kind is cc.ShipmentProblem:
        times = st.lists(st.integers(-2, 2 + MOST_ROWS), min_size=3, max_size=6)
        arguments["departures"] = draw(_sometimes(times))
        if daily:
            arguments |= draw(_daily_limits(plain.instance, arguments["types"]))
    arguments = {name: value for name, value in arguments.items() if value is not None}
    return Case(_instance(plain.instance, kind, arguments, size), kind, arguments)


@st.composite
def _loaded(draw, arguments, size):
    pins = st.sampled_from(["p", "q", None, "p", arguments["types"][0]["name"]])
    return {
        "demand": {name: draw(column(st.integers(1, 4), size)) for name in arguments["demand"]},
        "pinned": draw(column(pins, size)),
        "together": draw(column(st.sampled_from([None, "p", None, "a"]), size)),
    }


@st.composite
def _daily_limits(draw, orders, types):
    """Few departures, which mostly meet every window, so that the limits decide."""
    times = []
    for ready, deadline in sorted(zip(orders.ready, orders.deadline, strict=True)):
        if not any(ready <= time <= deadline for time in times):
            times.append(draw(st.integers(ready, deadline)))
    times += draw(st.lists(st.integers(-1, MOST_ROWS), min_size=not times, max_size=2))
    each = draw(column(st.sampled_from([1, None, 2, 0]), len(types)))
    dock = st.integers(1, 3)
    return {
        "departures": times,
        "types": [
            t if n is None else t | {"per_departure": n} for t, n in zip(types, each, strict=True)
        ],
        "max_per_departure": draw(dock if set(each) == {None} else _sometimes(dock, 2)),
    }


@st.composite
def _types(draw, kind, arguments):
    limits = {name: _amounts(most).filter(bool) for name, most in arguments["capacity"].items()}
    optional = {
        "capacity": st.fixed_dictionaries({}, optional=limits).map(lambda own: own or None),
        "max_items": st.integers(1, 4),
        "available": st.integers(0, 3),
    }
    if kind is cc.AntennaProblem:
        catalogs = st.sampled_from([{30: 400}, {90: 350}, {20: 390, 180: 300}])
        optional |= {"beam": catalogs.map(cc.Catalog), "azimuth": st.sampled_from([0, 15, 350])}
    elif kind is cc.NetworkProblem:
        catalogs = st.sampled_from([{45: 9.0}, {120: 2.5}])
        optional |= {"beam": catalogs.map(cc.Catalog), "azimuth": st.sampled_from([7, 187])}
        optional["site"] = st.sampled_from(range(len(arguments["site_lat"])))
    types = draw(st.lists(st.fixed_dictionaries({"cost": COSTS}, optional=optional), max_size=3))
    # The last is a copy of another, as dear or dearer, or else one with the problem's own limits.
    last = draw(st.sampled_from([{"cost": 5}, *types]))
    types.append(last | {"cost": last["cost"] + draw(st.integers(0, 1))})
    return [own | {"name": f"type {number}"} for number, own in enumerate(types)]


@st.composite
def _columns(draw, kind, size, names):
    quantities = column(st.sampled_from([1, 0, 2, 3]), size).map(_within_most_pieces)
    columns = {
        "quantity": draw(_sometimes(quantities)),
        "penalty": draw(_sometimes(column(COSTS | st.none(), size), 2)),
    }
    if names:
        some_types = st.lists(st.sampled_from(names), min_size=1, unique=True)
        columns["allowed"] = draw(_sometimes(column(st.none() | some_types, size), 4))
    if kind not in (cc.AntennaProblem, cc.NetworkProblem):
        columns["together"] = draw(_sometimes(column(st.sampled_from([None, "a", "b"]), size), 4))
    if kind in (cc.PackingProblem, cc.ShipmentProblem) and size >= 3 and draw(st.booleans()):
        others = draw(column(st.sampled_from([None, *CATEGORIES]), size - 3))
        columns["category"] = CATEGORIES + others
        columns["apart"] = [("food", "fuel"), ("soap", "food")][: draw(st.integers(1, 2))]
    if kind in (cc.PackingProblem, cc.ShipmentProblem):
        pins = st.sampled_from([None, None, None, "p", "q", *names[:2]])
        columns["pinned"] = draw(_sometimes(column(pins, size)))
        labels = st.sampled_from(["x", "y"]), st.sampled_from(["x", "y", None])
        own = st.one_of([column(each, size) for each in labels])
        columns["separate"] = draw(
            _sometimes(st.dictionaries(st.sampled_from("abc"), own, min_size=1))
        )
    return columns


def _within_most_pieces(quantity):
    return [max(0, min(n, MOST_PIECES - sum(quantity[:row]))) for row, n in enumerate(quantity)]


def _instance(plain, kind, arguments, size):
    types = arguments.get("types", [{"name": None, "cost": 0}])
    offers = [
        Offer(
            type=own["name"],
            spot=spot,
            cost=own["cost"] + (arguments["cost"][spot] if "cost" in arguments else 0),
            capacity=arguments["capacity"] | (own.get("capacity") or {}),
            max_items=own.get("max_items", arguments.get("max_items")),
            may_share=partial(_in_sight, arguments.get("visible"), spot, may_share),
        )
        for own in types
        for spot, may_share in _spots(plain, kind, arguments, own).items()
    ]
    stock = {("type", own["name"]): own["available"] for own in types if "available" in own}
    for name in {"max_per_site", "max_per_departure"} & set(arguments):
        stock |= {("spot", offer.spot): arguments[name] for offer in offers}
    for own in (own for own in types if "per_departure" in own):
        stock |= {("type at", (own["name"], o.spot)): own["per_departure"] for o in offers}
    labels = "together", "pinned", "category", "allowed", "penalty"
    return Priced(
        **{name: arguments.get(name, [None] * size) for name in labels},
        demand=arguments["demand"],
        quantity=arguments.get("quantity", [1] * size),
        apart=arguments.get("apart", []),
        separate=list(arguments.get("separate", {}).values()),
        offers=offers,
        stock=stock,
        opening=_opening(arguments.get("site_cost", []), types),
    )


def _in_sight(visible, spot, may_share, rows):
    return (visible is None or all((row, spot) in visible for row in rows)) and may_share(rows)


def _opening(site_cost, types):
    """A site is paid for already if a free antenna that points one way must stand there."""
    existing = [t for t in types if "azimuth" in t and t["cost"] == 0 and t.get("available") != 0]
    paid = {own.get("site", 0 if len(site_cost) == 1 else None) for own in existing}
    return {site: cost for site, cost in enumerate(site_cost) if site not in paid}


def _spots(plain, kind, arguments, own):
    """Where a type can stand, and which rows may share it there."""
    if kind is cc.PackingProblem:
        return {None: lambda _: True}
    if kind is cc.SetCoverProblem:
        return {number: set(members).issuperset for number, members in enumerate(plain.sets)}
    if kind is cc.ShipmentProblem:
        times = arguments.get("departures", plain.deadline)
        due = [{i for i in plain.items if plain.ready[i] <= t <= plain.deadline[i]} for t in times]
        if "max_per_departure" in arguments or any(
            "per_departure" in t for t in arguments["types"]
        ):
            return {time: orders.issuperset for time, orders in zip(times, due, strict=True)}
        return {None: lambda rows: any(orders.issuperset(rows) for orders in due)}
    if kind is cc.AntennaProblem:
        views = {None: (arguments["azimuth"], arguments["distance"])}
    else:
        points = list(zip(arguments["lat"], arguments["lon"], strict=True))
        sites = enumerate(zip(arguments["site_lat"], arguments["site_lon"], strict=True))
        views = {n: strategies.polar(at, points) for n, at in sites if own.get("site", n) == n}
    catalog = own.get("beam", arguments["beam"]).entries
    seen = {site: strategies.seen(*view, catalog, demand=[]) for site, view in views.items()}
    if "azimuth" in own:
        return {site: partial(it.may_share_towards, own["azimuth"]) for site, it in seen.items()}
    return {site: it.may_share for site, it in seen.items()}


BASES = [None, *strategies.COVERINGS]


def pinned_cases():
    """Of some size, as a pin matters only beside other items."""
    kinds = cases(None, loaded=True) | cases(strategies.shipments, daily=True, loaded=True)
    return kinds.filter(lambda case: len(case.instance.rows) > 2)


def daily_cases():
    return cases(strategies.shipments, daily=True)


def any_case():
    return st.one_of([*map(cases, BASES), daily_cases()])


def feasible_case():
    return any_case().filter(lambda case: case.instance.optimum() < inf)
