"""The first-fit plan that the general solvers start from."""

from bisect import bisect_left

from benchmarks.instances import Instance
from benchmarks.leaders import Leader

Groups = dict[int, list[int]]
"""The members of each group, by its leader's place in the list of leaders."""


def warm_start(instance: Instance, leaders: list[Leader]) -> Groups:
    """Fill groups by urgency and by size, and keep the better plan."""
    demand = instance.demand

    def pack(capacity: int) -> Groups:
        plans = (_first_fit(leaders, demand, capacity, by_size) for by_size in (False, True))
        return min(plans, key=len)

    if instance.kind != "Load":
        return pack(instance["capacity"])
    peaks = range(max(demand), sum(demand) + 1)
    return pack(peaks[bisect_left(peaks, True, key=lambda p: len(pack(p)) <= instance["count"])])


def _first_fit(leaders: list[Leader], demand: list[int], capacity: int, by_size: bool) -> Groups:
    groups: Groups = {}
    placed: set[int] = set()
    for number, leader in enumerate(leaders):
        if leader.item in placed:
            continue
        waiting = [item for item in leader.followers if item not in placed]
        if by_size:
            waiting.sort(key=lambda item: -demand[item])
        members, room = [leader.item], capacity - demand[leader.item]
        for item in waiting:
            if demand[item] <= room and sum(leader.extents([*members, item])) <= leader.width:
                members.append(item)
                room -= demand[item]
        groups[number] = members
        placed.update(members)
    return groups
