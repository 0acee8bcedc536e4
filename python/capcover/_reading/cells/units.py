"""The units that a file or a capacity may state, and how they convert."""

import math
import re
from collections.abc import Mapping
from itertools import groupby


def _scales(*entries: tuple[float, str]) -> dict[str, float]:
    return {name: scale for scale, names in entries for name in names.split()}


KILOMETRES = _scales(
    (1, "km kms kilometres kilometers"),
    (0.001, "m metres meters metre meter"),
    (1.609344, "mi mile miles"),
    (0.0003048, "ft feet"),
    (0.0009144, "yd yds yard yards"),
)
DEGREES = _scales((1, "° º °t deg degree degrees true"), (180 / math.pi, "rad radians"))
DAYS = _scales(
    (1, "d day days"),
    (7, "w week weeks"),
    (1 / 24, "h hr hrs hour hours"),
    (1 / 1440, "min mins minutes"),
    (1 / 86400, "s sec secs seconds"),
)

MEASURES: Mapping[str, Mapping[str, float]] = {
    "weight": _scales(
        (0.001, "g gr gram grams gramm grammes gramos г"),
        (1, "kg kgs kgm kilo kilos kilogram kilograms kilogramm kilogrammes кг 千克 公斤"),
        (1000, "t to mt ton tons tonne tonnes tonnen toneladas т 吨"),
        (0.45359237, "lb lbs pound pounds"),
        (0.028349523125, "oz ounce ounces"),
    ),
    "volume": _scales(
        (0.001, "ml cm3 ccm"),
        (1, "l ltr litre litres liter liters dm3"),
        (1000, "m3 cbm м3"),
        (28.316846592, "ft3 cuft cft"),
        (764.554857984, "yd3 cuyd"),
    ),
    "area": _scales((1, "m2 sqm qm"), (0.09290304, "ft2 sqft"), (0.83612736, "yd2 sqyd")),
    "length": _scales(
        (1, "mm millimetres millimeters мм"),
        (10, "cm centimetres centimeters см"),
        (1000, "m metre metres meter meters м"),
        (25.4, "in inch inches"),
        (304.8, "ft foot feet"),
        (914.4, "yd yds yard yards"),
    ),
    "speed": _scales(
        (0.001, "bps bit/s"),
        (1, "kbps kbit kbit/s kb/s"),
        (1e3, "mbps mbit mbit/s mb/s мбит/с"),
        (1e6, "gbps gbit gbit/s gb/s"),
        (0.008, "byte/s"),
        *((0.008 * 1000**power, f"{prefix}byte/s") for power, prefix in enumerate("kmg", 1)),
        *((0.008 * 1024**power, f"{prefix}ib/s") for power, prefix in enumerate("kmg", 1)),
    ),
    "duration": _scales(
        (0.001, "ms msec millis milliseconds"),
        (1, "s sec secs second seconds sekunden secondes segundos secondi сек 秒"),
        (60, "min mins minute minutes minuten minutos minuti мин"),
        (3600, "h hr hrs hour hours stunden heures horas"),
        (86400, "d day days"),
    ),
    "size": _scales(
        (1, "b byte bytes"),
        *((1000.0**power, f"{prefix}b") for power, prefix in enumerate("kmgt", 1)),
        *((1024.0**power, f"{prefix}ib") for power, prefix in enumerate("kmgt", 1)),
        *((1024.0**power, name) for power, name in ((1, "ki"), (3, "gi"), (4, "ti"))),
    ),
    "cpu": _scales((0.001, "millicore millicores mcpu"), (1, "core cores")),
}
"""By what they measure, in the words of the vocabulary, the units of demands."""

MEASURE_OF = {unit: measure for measure, scales in MEASURES.items() for unit in scales}

MOST_CORES = 256
"""A larger number of processors is one of millicores."""

CURRENCY_SIGNS = "$€£¥₹"
CURRENCY_CODES = (
    "AED ARS AUD BGN BRL CAD CHF CLP CNY COP CZK DKK EUR GBP HKD HUF IDR ILS INR JPY KES KRW MXN "
    "MYR NGN NOK NZD PHP PLN RMB RON RUB SAR SEK SGD THB TRY TWD UAH USD VND ZAR"
)
CURRENCY = rf"[A-Z]{{0,2}}\$|[{CURRENCY_SIGNS}]|{CURRENCY_CODES.replace(' ', '|')}"
"""A pattern for what may stand before a price. Any three letters would take in "SKU 100"."""

_IN_A_CLUSTER = {("cpu", "m"): "millicores", ("size", "mi"): "mib"}
"""What metres and miles stand for beside a unit of these measures."""


def unit_name(written: str) -> str:
    """Spell a unit as these tables do. Letter case matters only where it tells bytes from bits."""
    text = written.strip().rstrip(".")
    if text.endswith(("B/s", "Bps", "B/sec")) and (rate := re.fullmatch("([kKMG]?)B.*", text)):
        return f"{rate[1].lower()}byte/s"
    text = {'"': "in", "''": "in", "'": "ft"}.get(text) or text.casefold()
    joined = text.replace(".", "").replace(" ", "").replace("²", "2").replace("³", "3")  # sq. ft.
    return joined if joined in MEASURE_OF else text


def is_known(unit: str) -> bool:
    return unit in MEASURE_OF or unit in KILOMETRES or unit in DEGREES or unit in DAYS


def why_unlike(unit: str, into: str) -> str:
    """Say why `convert` gives None."""
    for own, other in ((unit, into), (into, unit)):
        if own and not is_known(own):
            scales = MEASURES.get(MEASURE_OF.get(other, ""), {})
            names = ", ".join(next(alike) for _, alike in groupby(scales, scales.get))
            return f"{own!r} is no known unit" + (names and f"; write one of {names}")
    return f"{unit or 'no unit'} does not convert to {into or 'none'}"


def convert(amount: float, unit: str, into: str) -> float | None:
    """Give the same amount in another unit, or None if the two do not measure the same."""
    if unit.rstrip("s") == into.rstrip("s") and not {unit, into} <= MEASURE_OF.keys():
        return amount
    unit = _IN_A_CLUSTER.get((MEASURE_OF.get(into, ""), unit), unit)
    into = _IN_A_CLUSTER.get((MEASURE_OF.get(unit, ""), into), into)
    scales = MEASURES.get(MEASURE_OF.get(unit, ""), {})
    if into not in scales:
        return None
    if scales[unit] == scales[into]:
        return amount
    # Fourteen digits take away the noise of the product, so that 1.1 t is exactly 1100 kg.
    converted = float(f"{amount * scales[unit] / scales[into]:.14g}")
    return int(converted) if converted.is_integer() else converted
