"""Functions without memory. Each takes any values and never raises: a missing reading is NaN, which compares false."""

import math
import re
from collections.abc import Callable
from typing import Any

FTPS_PER_MPH = 5280 / 3600
_NUMBERS = (float, int)
_SEQUENCES = (tuple, list)


def reading(value: Any) -> float:
    return value if isinstance(value, _NUMBERS) else math.nan


def divide(top: float, bottom: float) -> float:
    return top / bottom if bottom else math.nan


def remainder(top: float, bottom: float) -> float:
    return top % bottom if bottom else math.nan


def within(part: Any, whole: Any) -> bool:
    if isinstance(whole, _SEQUENCES):
        return part in whole
    return isinstance(whole, str) and isinstance(part, str) and part in whole


def as_text(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return f"{value:.1f}".removesuffix(".0") if math.isfinite(value) else ""
    return "" if value is None else str(value)


def _least(*values: Any) -> float:
    least = math.nan
    for value in values:
        if isinstance(value, _NUMBERS) and (value < least or least != least):
            least = value
    return least


def _most(*values: Any) -> float:
    most = math.nan
    for value in values:
        if isinstance(value, _NUMBERS) and (value > most or most != most):
            most = value
    return most


def _number(value: Any) -> float:
    """The first number written in a text."""
    found = re.search(r"\d{1,15}(\.\d+)?", value.replace(",", "")) if isinstance(value, str) else None
    return float(found[0]) if found else reading(value)


def _whole(value: Any) -> float:
    return round(value) if math.isfinite(reading(value)) else math.nan


def _same(written: Any, true: Any) -> bool:
    """Equal as a clerk would judge it: case, spaces, punctuation and leading zeros do not count."""
    first, second = (re.sub(r"(?<!\d)0+(?=\d)|[\W_]", "", as_text(value).casefold()) for value in (written, true))
    return first != "" and first == second


def _digit(value: Any, place: Any) -> float:
    """One digit of a five-digit number, counting from 0 at the left."""
    digits = re.sub(r"\D", "", as_text(value), flags=re.ASCII).zfill(5)
    return int(digits[int(place)]) if 0 <= reading(place) < len(digits) else math.nan


def _minutes(clock: Any) -> float:
    """Minutes since midnight of a time written as 10:05, 10.05 or 1005."""
    found = re.fullmatch(r"\s*([0-9]{1,2})[:.h ]?([0-9]{2})\s*", as_text(clock))
    return int(found[1]) * 60 + int(found[2]) if found else math.nan


def _braking(distance_ft: Any, rate_mphps: Any, to_mph: Any = 0) -> float:
    """The highest speed from which a train slows to `to_mph` within a distance."""
    if not isinstance(distance_ft, _NUMBERS):
        return math.nan
    if distance_ft <= 0:
        return reading(to_mph)
    try:
        return math.sqrt(to_mph * to_mph + 2.0 * abs(rate_mphps) * distance_ft / FTPS_PER_MPH)
    except TypeError:
        return math.nan


def _joined(*values: Any) -> str:
    return "".join(map(as_text, values))[:400]


# name: (function, fewest arguments, most arguments)
FUNCTIONS: dict[str, tuple[Callable[..., Any], int, int]] = {
    "abs": (lambda value: abs(reading(value)), 1, 1),
    "min": (_least, 2, 12),
    "max": (_most, 2, 12),
    "round": (_whole, 1, 1),
    "number": (_number, 1, 1),
    "text": (_joined, 1, 12),
    "same": (_same, 2, 2),
    "digit": (_digit, 2, 2),
    "minutes": (_minutes, 1, 1),
    "braking": (_braking, 2, 3),
}
