"""The units that a file may state, and what each is worth in the unit that capcover uses."""

import math


def _scales(*entries: tuple[float, str]) -> dict[str, float]:
    return {name: scale for scale, names in entries for name in names.split()}


KILOMETRES = _scales(
    (1, "km kms kilometres kilometers"),
    (0.001, "m metres meters"),
    (1.609344, "mi mile miles"),
    (0.0003048, "ft feet"),
)
DEGREES = _scales((1, "° º °t deg degree degrees true"), (180 / math.pi, "rad radians"))
DAYS = _scales(
    (1, "d day days"),
    (7, "w week weeks"),
    (1 / 24, "h hr hrs hour hours"),
    (1 / 1440, "min mins minutes"),
)
