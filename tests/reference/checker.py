"""Judges a plan from the instance alone."""

from collections import defaultdict

from .instances import Load


def groups_of(assignment):
    """The items of each group, from each item's group."""
    groups = defaultdict(list)
    for item, label in enumerate(assignment):
        groups[label].append(item)
    return list(groups.values())


def objective(instance, groups):
    """The number of groups or the peak load. Raises ValueError if the plan breaks a rule."""
    if sorted(item for group in groups for item in group) != list(instance.items):
        raise ValueError("the groups do not hold each item once")
    for group in groups:
        if not instance.allows(group):
            raise ValueError(f"the group {group} is not allowed")
    if not isinstance(instance, Load):
        return len(groups)
    if len(groups) > instance.count:
        raise ValueError(f"{len(groups)} groups are used, and {instance.count} allowed")
    return max(map(instance.load, groups), default=0)
