"""Date stamps and clock times, as seconds from the first of them."""

import re
from datetime import datetime

import numpy as np

from ...dsp.validate import FloatArray
from ..reading import Request

_DATE = (
    r"(?:[A-Za-z]{3},? )?(?:\d{1,4}[-/.](?:\d\d?|[A-Za-z]{3,9})[-/.]\d{1,4}"
    r"|\d\d? [A-Za-z]{3,9} \d{4}|[A-Za-z]{3,9} \d\d?,? \d{4}|\d+ days)"
)
_CLOCK = (
    r"(\d\d?:\d\d)(:\d\d?)?([.,:]\d+)?\s?((?i:[ap]\.?m\.?))?"
    r" ?(?:Z|UTC|GMT)?([+-]\d\d(?::?\d\d)?)?"
)
_STAMP = re.compile(rf"({_DATE})?(?:[T_,\s]{{0,3}}{_CLOCK})?")
_YEAR_FIRST = ["%Y %m %d", "%Y %b %d", "%d %b %Y", "%d %B %Y", "%b %d %Y", "%B %d %Y", "%d %b %y"]
_DAY_FIRST = ["%d %m %Y", "%d %m %y"]
_MONTH_FIRST = ["%m %d %Y", "%m %d %y"]
_DAY = 86400


def is_stamp(cell: str) -> bool:
    return bool(cell) and _STAMP.fullmatch(cell) is not None


def parse_stamps(text: str, request: Request) -> FloatArray:
    """Seconds for each line of `text`, and NaN where a line holds no stamp."""
    dates: dict[str, int] = {}
    minutes: dict[tuple[str | None, ...], float] = {}
    cells = text.split("\n")
    whole, fraction = np.full(len(cells), np.nan), np.zeros(len(cells))
    date_of = np.zeros(len(cells), dtype=int)
    for row, cell in enumerate(cells):
        if not (match := _STAMP.fullmatch(cell.strip())) or not match[0]:
            continue
        date, minute, second, part, half, zone = match.groups()
        if date:
            date_of[row] = dates.setdefault(date, len(dates))
        if minute and not (second or date or half):
            whole[row] = _two_field_clock(minute, part, request)
        else:
            if (key := (minute, half, zone)) not in minutes:
                minutes[key] = _seconds_of_day(*key)
            whole[row] = minutes[key] + (int(second[1:]) if second else 0)
        if part:
            # After a colon come milliseconds, which some apps do not pad with zeros.
            fraction[row] = float("." + (part[1:].zfill(3) if part[0] == ":" else part[1:]))
    known = np.flatnonzero(~np.isnan(whole))
    if not known.size:
        return whole
    if dates:
        whole[known] = _with_dates(list(dates), date_of[known], whole[known], request)
    else:
        whole[known] = _unwrapped(whole[known])
    return whole - whole[known[0]] + fraction


def _two_field_clock(clock: str, fraction: str | None, request: Request) -> float:
    if not fraction and request.time_unit not in ("s", "min") and request.fs is None:
        raise ValueError(
            f"The time {clock!r} may be hours and minutes, or minutes and seconds. Pass the unit "
            'of its last field: time_unit="min" or time_unit="s".'
        )
    large, small = map(int, clock.split(":"))
    in_seconds = fraction or request.time_unit == "s" or (request.fs or 0) > 1 / 59
    return (60 * large + small) * (1 if in_seconds else 60)


def _seconds_of_day(minute: str | None, half: str | None, zone: str | None) -> float:
    hours, minutes = map(int, (minute or "0:0").split(":"))
    if half:
        hours = hours % 12 + (12 if half[0] in "pP" else 0)
    if zone:
        digits = zone[1:].replace(":", "")
        minutes -= int(zone[0] + "1") * (60 * int(digits[:2]) + int(digits[2:] or 0))
    return 3600 * hours + 60 * minutes


def _unwrapped(seconds: FloatArray) -> FloatArray:
    """A clock without a date starts again at midnight, and one of mm:ss every hour."""
    period = 3600 if seconds.max() < 3600 else _DAY
    return seconds + period * np.cumsum(np.diff(seconds, prepend=seconds[0]) < -0.75 * period)


def _with_dates(
    dates: list[str], date_of: np.ndarray, seconds: FloatArray, request: Request
) -> FloatArray:
    if all(date.endswith(" days") for date in dates):  # a pandas Timedelta
        return seconds + _DAY * np.array([int(date.split()[0]) for date in dates])[date_of]
    orders = {None: _DAY_FIRST + _MONTH_FIRST + ["%y %m %d"], True: _DAY_FIRST, False: _MONTH_FIRST}
    words = [re.sub(r"[-/., ]+", " ", re.sub(r"^\D{3},? (?=\D|\d+\W\w+\W)", "", d)) for d in dates]
    readings = set()
    for layout in _YEAR_FIRST + orders[request.day_first]:
        try:
            days = [datetime.strptime(date, layout).toordinal() for date in words]
        except ValueError:
            continue
        readings.add(tuple(day - days[0] for day in days))
    if not readings:
        raise ValueError(
            f"The dates from {dates[0]!r} to {dates[-1]!r} fit no one order of day, month and "
            "year. Correct them, or pass time_column=False and fs=."
        )
    if len(readings) > 1 and len(date_of) > len(dates):
        # Several samples a day, running on through midnight: only one order has no leap there.
        readings = {days for days in readings if set(np.abs(np.diff(days))) == {1}}
    if len(readings) != 1:
        raise ValueError(
            f"In dates such as {dates[-1]!r}, either the day or the month may come first. "
            "Pass day_first=True or day_first=False."
        )
    return seconds + _DAY * np.array(readings.pop())[date_of]
