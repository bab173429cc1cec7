"""Time stamps: from their text to seconds, with one date order for all, and the step between them."""

import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from engine.common.arrays import Bools, Floats, Ints
from engine.common.errors import InputError

DATE_ORDERS = {"day-first": "Day first", "month-first": "Month first", "year-first": "Year first"}
DAY_S = 86400
_PLACES = {"day-first": (2, 1, 0), "month-first": (2, 0, 1), "year-first": (0, 1, 2)}  # of year, month and day
_MONTH_NAMES = (
    "jan ene", "feb fév fev", "mar mär mrz", "apr avr abr", "may mai mei maj", "jun juin",
    "jul juil", "aug aoû ago", "sep", "oct okt", "nov", "dec dez déc dic",
)  # fmt: skip
_MONTHS = {name.encode(): number + 1 for number, names in enumerate(_MONTH_NAMES) for name in names.split()}
_MOST_SHAPES = 2000

# These match a stamp's shape, in which every digit is a 9 and every letter is in lower case.
_WORD = rb"[a-z\x80-\xff]{3,10}\.?"
_TIME = (
    rb"(?:(?:,? +|[t_-]| - )(?P<hour>99?)(?:[:.h]?(?P<minute>99)(?:[:.]?(?P<second>99)(?:[.,]9+)?)?)?"
    rb" ?(?P<half>[ap])?(?(half)\.?m\.?) ?(?P<zone>z|utc|gmt)?(?:(?P<sign>[-+])(?P<hours>99?)(?::?(?P<minutes>99))?)?)?"
)
_SHAPES = [
    re.compile(rb"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?" + date + _TIME)
    for date in (
        rb"(?P<a>9999|99?)[-/.](?P<b>99?)[-/.](?P<c>9999|99?)\.?",
        rb"(?P<a>9999|99?)[-/. ]*(?P<month>" + _WORD + rb")[-/, ]*(?P<c>9999|99?)",
        rb"(?P<month>" + _WORD + rb") +(?P<a>99?),? +(?P<c>9999)",
        rb"(?P<a>9999)(?P<b>99)(?P<c>99)",
    )
] + [re.compile(rb"(?P<a>9999)(?P<b>99)(?P<c>99)(?P<hour>99)(?P<minute>99)?(?P<second>99)?")]
_SHAPE_OF_BYTE = np.frombuffer(re.sub(rb"\d", b"9", bytes(range(256)).lower()), dtype=np.uint8)


@dataclass(frozen=True, eq=False)
class Stamps:
    """Stamps as they are written, before the order of day and month is known."""

    dates: Ints
    """[3, row]: the date's three numbers; year, month and day where the order is not `open`. 0 if unreadable."""
    open: Bools
    seconds: Ints
    """Since midnight."""
    offsets_s: Floats
    """From UTC; NaN where the stamp gives none."""

    @classmethod
    def blank(cls, rows: int) -> "Stamps":
        return cls(np.zeros((3, rows), np.int64), np.zeros(rows, bool), np.zeros(rows, np.int64), np.full(rows, np.nan))

    @classmethod
    def join(cls, parts: list["Stamps"]) -> "Stamps":
        return cls(*(np.concatenate([getattr(part, name) for part in parts], axis=-1) for name in vars(parts[0])))

    @classmethod
    def from_seconds(cls, seconds: Floats) -> "Stamps":
        """From seconds since 1970."""
        known = np.abs(seconds) < 1e10
        days, clock = np.divmod(np.rint(np.where(known, seconds, 0)).astype(np.int64), DAY_S)
        months = days.astype("datetime64[D]").astype("datetime64[M]")
        count = months.astype(np.int64)
        dates = np.array(
            [1970 + count // 12, count % 12 + 1, days - months.astype("datetime64[D]").astype(np.int64) + 1]
        )
        return cls(dates * known, np.zeros(len(days), bool), clock, np.full(len(days), np.nan))

    @property
    def readable(self) -> Bools:
        return self.dates[1] > 0

    def days(self, order: str) -> Floats:
        """Days since 1970 in that order; NaN where there is no such date."""
        # A date holds for many rows, so each is worked out once.
        starts = np.flatnonzero(np.r_[True, (np.diff(self.dates) != 0).any(axis=0) | np.diff(self.open)])
        dates = self.dates[:, starts]
        year, month, day = np.where(self.open[starts], dates[list(_PLACES[order])], dates)
        year = np.where(year < 70, year + 2000, np.where(year < 100, year + 1900, year))
        count = 12 * (year - 1970) + month - 1
        first, following = (
            (count + k).astype("datetime64[M]").astype("datetime64[D]").astype(np.int64) for k in (0, 1)
        )
        real = (year > 1850) & (year < 2200) & (month >= 1) & (month <= 12) & (day >= 1) & (day <= following - first)
        return np.repeat(np.where(real, first + day - 1, np.nan), np.diff(starts, append=len(self.open)))


def parse_stamps(cells: NDArray[np.bytes_]) -> Stamps:
    """Stamps of one shape are read together, by the places of their digits."""
    stamps = Stamps.blank(len(cells))
    if len(cells) == 0:
        return stamps
    letters = np.ascontiguousarray(cells).view(np.uint8).reshape(len(cells), -1)
    shapes = _SHAPE_OF_BYTE[letters].view(cells.dtype).ravel()
    starts = np.flatnonzero(np.r_[True, shapes[1:] != shapes[:-1]])
    kinds, kind_of_run = np.unique(shapes[starts], return_inverse=True)
    kind_of_row = np.repeat(kind_of_run, np.diff(starts, append=len(cells)))
    rows_by_kind = np.split(np.argsort(kind_of_row, kind="stable"), np.cumsum(np.bincount(kind_of_row))[:-1])
    commonest = sorted(zip(kinds.tolist(), rows_by_kind, strict=True), key=lambda entry: -len(entry[1]))
    for shape, rows in commonest[:_MOST_SHAPES]:
        if match := next(filter(None, (pattern.fullmatch(shape.strip()) for pattern in _SHAPES)), None):
            _read_shape(match, letters[rows, len(shape) - len(shape.lstrip()) :], rows, stamps)
    return stamps


def _read_shape(match: re.Match[bytes], letters: NDArray[np.uint8], rows: Ints, stamps: Stamps) -> None:
    parts = match.groupdict()

    def number(name: str) -> Ints:
        value = np.zeros(len(rows), np.int64)
        for place in range(*match.span(name)) if parts.get(name) else ():
            value = 10 * value + letters[:, place] - ord("0")
        return value

    year_first = len(parts["a"]) == 4
    if parts.get("month"):
        month = next((number for name, number in _MONTHS.items() if parts["month"].startswith(name)), 0)
        year, day = ("a", "c") if year_first else ("c", "a")
        dates = np.array([number(year), np.full(len(rows), month), number(day)])
    else:
        dates = np.array([number("a"), number("b"), number("c")])
        stamps.open[rows] = not year_first
    hour, minute, second = number("hour"), number("minute"), number("second")
    real = (minute < 60) & (second <= 60) & (60 * hour + minute <= 24 * 60)
    if parts.get("half"):
        real &= hour <= 12
        hour = hour % 12 + (12 if parts["half"] == b"p" else 0)
    stamps.dates[:, rows] = dates * real
    stamps.seconds[rows] = 3600 * hour + 60 * minute + second
    if parts.get("zone") or parts.get("sign"):
        stamps.offsets_s[rows] = (3600 * number("hours") + 60 * number("minutes")) * (
            -1 if parts["sign"] == b"-" else 1
        )


def parse_moment(text: str) -> float:
    """Seconds since 1970 of a date, year first, perhaps with a time."""
    stamps = parse_stamps(np.array([text.strip().encode() or b"?"]))
    days = stamps.days("year-first")[0]
    if stamps.open[0] or np.isnan(days):
        raise InputError(f'"{text}" is not a date with the year first. Write it as 2017-01-21 or 2017-01-21 06:30.')
    return float(days * DAY_S + stamps.seconds[0])


def format_moment(seconds: float) -> str:
    return str(np.datetime64(round(seconds), "s")).replace("T", " ").removesuffix(":00")


def settle_order(stamps: Stamps, usual: str = "day-first") -> tuple[str, bool]:
    """The order that makes most dates real and takes the shortest steps, and whether the stamps prove it."""
    if not (stamps.open & stamps.readable).any():
        return "year-first", True
    readings = {order: stamps.days(order) for order in dict.fromkeys((usual, *DATE_ORDERS))}

    def cost(order: str) -> tuple[int, float]:
        days = readings[order][np.isfinite(readings[order])]
        return -len(days), float(np.abs(np.diff(days)).sum())

    costs = {order: cost(order) for order in readings}
    best = min(costs, key=costs.__getitem__)
    rivals = [order for order in costs if costs[order] == costs[best]]
    return best, all(np.array_equal(readings[order], readings[best], equal_nan=True) for order in rivals)


def fill_offsets(offsets_s: Floats) -> Floats:
    """A stamp without an offset takes that of the last stamp with one, or of the first. With none, all are 0."""
    known = np.isfinite(offsets_s)
    if not known.any():
        return np.zeros(len(offsets_s))
    return offsets_s[np.maximum.accumulate(np.where(known, np.arange(len(known)), known.argmax()))]


def find_step(times_s: Floats) -> float | None:
    """The commonest difference; or a shorter one that is common too, if the commonest is just a gap of several."""
    differences = np.diff(np.sort(times_s, kind="stable"))
    steps, counts = np.unique(differences[differences > 0], return_counts=True)
    if len(steps) == 0:
        return None
    divides = (steps[counts.argmax()] % steps == 0) & (counts >= counts.max() / 4)
    return float(steps[divides][0])
