"""The knapsack FPTAS: round the values down, then find the lightest way to each total."""

from fractions import Fraction


def knapsack(weights, values, capacity, epsilon):
    """Indices of items that fit and are worth at least 1 - epsilon of the best, in O(n^3 / e)."""
    usable = [i for i, weight in enumerate(weights) if weight <= capacity and values[i] > 0]
    if not usable:
        return []
    # Each item loses less than a step, and the best choice is worth at least the best item.
    step = Fraction(epsilon) * Fraction(max(values[i] for i in usable)) / len(usable)
    lightest = {0: (0, [])}
    for i in usable:
        for total, (weight, chosen) in list(lightest.items()):
            new_total, new_weight = total + Fraction(values[i]) // step, weight + weights[i]
            rival = lightest.get(new_total)
            if new_weight <= capacity and (rival is None or new_weight < rival[0]):
                lightest[new_total] = new_weight, [*chosen, i]
    return lightest[max(lightest)][1]
