"""Small reference instances full of ties, edges and demands at 1/k, and their capcover twins."""

from dataclasses import asdict, dataclass, replace
from math import ceil, inf

from hypothesis import strategies as st
from pyproj import Geod

import capcover as cc
from reference import brute_force, checker, covers
from reference.instances import Antennas, Load, Network, Sets, Shipments

MOST_ITEMS = 8
SITES = [(50.0, 179.99), (50.02, -179.98), (49.99, -179.97)]
NETWORK_BEAM = {20: 6.0, 75: 3.0, 200: 1.5}


@dataclass(frozen=True)
class Case:
    """One instance as the reference sees it, and as arguments for capcover."""

    instance: object
    kind: type
    arguments: dict

    def problem(self):
        return self.kind(**self.arguments)

    def check(self, plan):
        """Judge the plan by the reference's rules, and its objective too."""
        groups = checker.groups_of(plan.assignment.tolist())
        assert checker.objective(self.instance, groups) == plan.objective
        assert (plan.status == "optimal") == (plan.objective == plan.lower_bound)

    def solve(self, **options):
        plan = cc.solve(self.problem(), **options)
        self.check(plan)
        return plan

    def without_limits(self):
        return replace(self.instance, capacity=None, max_items=None)

    def reordered(self, order):
        """The problem with its rows in another order."""
        columns = {"azimuth", "distance", "lat", "lon", "ready", "deadline", "position"}
        moved = {
            name: [column[i] for i in order]
            for name, column in self.arguments.items()
            if name in columns | {"demand", "weight"}
        }
        return self.kind(**self.arguments | moved, ids=list(order))


def column(elements, size):
    return st.lists(elements, min_size=size, max_size=size)


def demands(capacity):
    near_fractions = [capacity // k + nudge for k in (2, 3, 4, 7) for nudge in (0, 1)]
    return st.sampled_from([0, capacity, *near_fractions]) | st.integers(0, capacity)


@st.composite
def limits(draw, size, capacity, max_items):
    """Demands, capacity and max_items. Each flag is True, False, or None for either."""
    room = draw(st.sampled_from([10, 12, 84, 1000, 10**9 + 7]))
    has_capacity = draw(st.integers(0, 3)) > 0 if capacity is None else capacity
    has_max_items = draw(st.integers(0, 2)) == 2 if max_items is None else max_items
    return {
        "demand": draw(column(demands(room), size)),
        "capacity": room if has_capacity else None,
        "max_items": draw(st.integers(1, 4)) if has_max_items else None,
    }


@st.composite
def antennas(draw, capacity=None, max_items=None, most=MOST_ITEMS):
    size = draw(st.integers(0, most) | st.just(most))
    step = draw(st.sampled_from([1, 10, 15, 45]))
    angles = st.integers(0, 360 // step).map(lambda k: k * step)
    azimuth = draw(column(angles, size))
    widths = st.sampled_from([step, 2 * step, 3 * step, 60, 180, 360, inf]) | angles.filter(bool)
    width = draw(column(widths, size))
    shared = draw(limits(size, capacity, max_items))
    # A catalogue in which the distance 400 - w allows exactly the width w.
    beam = cc.Catalog({w: 400 - w for w in {*width, 360} - {inf}})
    distance = [max(0, 400 - w) for w in width]
    arguments = {"azimuth": azimuth, "distance": distance, "beam": beam, **shared}
    return Case(Antennas(azimuth=azimuth, width=width, **shared), cc.AntennaProblem, arguments)


@st.composite
def networks(draw, capacity=None, max_items=None, most=MOST_ITEMS):
    size = draw(st.integers(0, most) | st.just(most))
    sites = SITES[: draw(st.integers(1, len(SITES)))]
    offset = st.integers(-4, 4).map(lambda k: k / 128)
    spots = draw(column(st.tuples(st.sampled_from(sites), offset, offset), size))
    points = [(lat + north, lon + east) for (lat, lon), north, east in spots]
    shared = draw(limits(size, capacity, max_items))
    arguments = {
        "lat": [lat for lat, _ in points],
        "lon": [lon for _, lon in points],
        "site_lat": [lat for lat, _ in sites],
        "site_lon": [lon for _, lon in sites],
        "beam": cc.Catalog(NETWORK_BEAM),
        **shared,
    }
    views = [seen(*polar(site, points), NETWORK_BEAM, **shared) for site in sites]
    return Case(Network(sites=views, **shared), cc.NetworkProblem, arguments)


def polar(site, points):
    """Each point's azimuth and kilometres from a site."""
    paths = [Geod(ellps="WGS84").inv(site[1], site[0], lon, lat) for lat, lon in points]
    return [azimuth for azimuth, _, _ in paths], [metres / 1000 for _, _, metres in paths]


def seen(azimuth, distance, catalog, **limits):
    """The customers as a catalogue of beams sees them."""
    width = [
        max((w for w, reach in catalog.items() if d <= reach), default=0) if d else inf
        for d in distance
    ]
    return Antennas(azimuth=azimuth, width=width, **limits)


@st.composite
def shipments(draw, capacity=None, max_items=None, most=MOST_ITEMS):
    size = draw(st.integers(0, most) | st.just(most))
    ready = draw(column(st.integers(-2, draw(st.integers(-2, most))), size))
    deadline = [time + draw(st.integers(0, 4)) for time in ready]
    shared = draw(limits(size, capacity, max_items))
    arguments = {"ready": ready, "deadline": deadline, **shared}
    arguments["weight"] = arguments.pop("demand")
    return Case(Shipments(ready=ready, deadline=deadline, **shared), cc.ShipmentProblem, arguments)


@st.composite
def set_covers(draw, capacity=None, max_items=None, most=MOST_ITEMS):
    size = draw(st.integers(1, most) | st.just(most))
    sets = draw(st.lists(st.lists(st.integers(0, size - 1), max_size=size), min_size=1, max_size=7))
    for item in sorted(set(range(size)).difference(*sets)):
        sets[draw(st.integers(0, len(sets) - 1))].append(item)
    shared = draw(limits(size, capacity, max_items))
    return Case(Sets(sets=sets, **shared), cc.SetCoverProblem, {"sets": sets, **shared})


@st.composite
def loads(draw, most=7):
    """Load problems, some of which have too few groups or an item in no interval."""
    size = draw(st.integers(0, most) | st.just(most))
    period = draw(st.sampled_from([360, 24, None]))
    step = (period or 120) // 12
    places = st.integers(0, 11).map(lambda k: k * step)
    arguments = {
        "position": draw(column(places, size)),
        "demand": draw(column(st.integers(0, 12) | st.integers(0, 1000), size)),
        "count": draw(st.integers(1, 5)),
        "period": period,
    }
    if draw(st.booleans()):
        arguments["width"] = step * draw(st.integers(0, 12))
    else:
        pairs = draw(st.lists(st.tuples(places, places), min_size=1, max_size=6))
        arguments["intervals"] = pairs if period else [tuple(sorted(pair)) for pair in pairs]
    return Case(Load(**arguments), cc.LoadProblem, arguments)


@st.composite
def feasible_loads(draw, most=7):
    """Load problems without the items in no interval, and with groups enough for the rest."""
    instance = draw(loads(most)).instance
    kept = [i for i in instance.items if instance.allows([i])]
    position, demand = ([c[i] for i in kept] for c in (instance.position, instance.demand))
    instance = replace(instance, position=position, demand=demand)
    count = max(instance.count, len(covers.greedy_cover(instance)))
    instance = replace(instance, count=count)
    return Case(instance, cc.LoadProblem, asdict(instance))


@st.composite
def limited_loads(draw, most=MOST_ITEMS):
    """Load problems with max_items, quantities, and positions or bundles. Some have no plan."""
    arguments = dict(draw(feasible_loads(most)).arguments)
    if draw(st.booleans()):
        size = draw(st.just(most) | st.integers(0, most))
        arguments = {"demand": draw(column(st.integers(1, 12) | st.integers(0, 1000), size))}
        if draw(st.booleans()):
            arguments["together"] = draw(column(st.sampled_from([*"abc", None, None]), size))
    size = len(arguments["demand"])
    if size and draw(st.integers(0, 3)) < 3:  # without the limit, this item would be left alone
        arguments["demand"] = [sum(arguments["demand"]) + 1, *arguments["demand"][1:]]
    rows = range(size)
    if draw(st.booleans()):
        arguments["quantity"] = quantity = []
        for wanted in draw(column(st.sampled_from([1, 2, 3, 0]), size)):
            quantity.append(min(wanted, most - sum(quantity)))
        rows = [row for row in rows for _ in range(quantity[row])]
    # The limit matters most where the groups only just hold the pieces.
    arguments["max_items"] = max_items = draw(st.sampled_from([3, 2, 4, 1, 5]))
    spare = draw(st.sampled_from([0, 0, 1, 2, -1]))
    arguments["count"] = max(1, ceil(len(rows) / max_items) + spare)
    pieces = {
        name: [value[row] for row in rows] if name in ("position", "demand", "together") else value
        for name, value in arguments.items()
        if name != "quantity" and (value is not None or name == "period")
    }
    return Case(Load(**pieces), cc.LoadProblem, arguments)


def feasible_limited_loads():
    return limited_loads().filter(lambda case: brute_force.optimum(case.instance) < inf)


COVERINGS = [antennas, networks, shipments, set_covers]


def coverings(**options):
    return st.one_of([strategy(**options) for strategy in COVERINGS])
