"""The sample rate that the lines above a table state, as a rate or as an interval."""

import re
from itertools import pairwise

from ..tables.headings import SECONDS_IN, is_unit
from .cells import is_number
from .splitting import split

_VALUE = r"(?P<value>\d[\d.,]*(?:e[+-]?\d+)?|\.\d+)(?:/(?P<over>[1-9]\d*))?"
_RATE_KEY = r"sampl(?:e|ing)[ _]?(?:rate|freq(?:uency)?)|(?:scan|data)[ _]?rate|abtastrate|fs|sr"
_STEP_KEY = (
    r"sampl(?:e|ing)[ _]?(?:interval|period|time)|(?:x[ _]?)?increment|delta[ _]?[xt]"
    r"|time[ _]?(?:step|interval)|[xt]incr?|dt|interval"
)
_STATEMENT = re.compile(
    rf"(?<![^\W_])(?:(?P<rate>{_RATE_KEY}|^\W*rate)|{_STEP_KEY})"
    r"[ _]?(?:[(\[]?(?P<before>[a-zµμ/]{1,12})[)\]]?)?[\s:=,;|\"]+(?:(?:ch\d|analog): ?)?\+?"
    rf"{_VALUE}(?![\d:.])[ \t,;\"]*(?P<after>[a-zµμ/]*)",
    re.IGNORECASE,
)
_GROUPING = re.compile(r"(?<=\d)[ '\u202f](?=\d{3}\b)")
_RATE_UNIT = re.compile(
    r"([kKMGm]?)(?:(?i:hz|hertz|sa?/s|sps|samples?|(?:samples?)?/s\w*)|(?<=[kK]))"
)
_PREFIXES = {"": 1.0, "k": 1e3, "K": 1e3, "M": 1e6, "G": 1e9, "m": 1e-3}


def stated_rate(lines: list[str], separator: str, notes: list[str]) -> float | None:
    """The rate in Hz, if there is one. Doubts about it are added to `notes`."""
    stacked = []  # keys in one row, with their values in the row below
    for keys, values in pairwise(list(filter(None, split(line, separator))) for line in lines):
        if not any(map(is_number, keys)):
            # Matched from the right, because Rigol's two rows can differ in length.
            pairs = zip(reversed(keys), reversed(values), strict=False)
            stacked += [f"{key}: {value}" for key, value in pairs if is_number(value)]
    plain = [
        _GROUPING.sub("", line[:500].replace("\xa0", " ").replace(" per ", "/"))
        for line in lines + stacked
    ]
    rates = [
        float(f"{rate:.12g}")
        for line in plain
        for match in _STATEMENT.finditer(line)
        if (rate := _rate_from(match, notes))
    ]
    if rates and max(rates) > 1.02 * min(rates):
        notes.append(
            f"The header suggests rates from {min(rates):g} to {max(rates):g} Hz. The first, "
            f"{rates[0]:g} Hz, was used. If that is wrong, pass fs=."
        )
    return rates[0] if rates else None


def _rate_from(match: re.Match[str], notes: list[str]) -> float | None:
    text = match["value"].rstrip(".,")
    if "," in match.string[match.start() : match.start("value")] and '"' not in match[0]:
        text = text.split(",")[0]  # the comma separates cells here
    units = [unit for unit in (match["before"], match["after"]) if unit]
    is_rate = match["rate"] and not any(unit in SECONDS_IN for unit in units)  # "Rate: 10 ms"
    if is_rate:
        sizes = [_PREFIXES[found[1]] for unit in units if (found := _RATE_UNIT.fullmatch(unit))]
    else:
        sizes = [SECONDS_IN[unit.casefold()] for unit in units if unit.casefold() in SECONDS_IN]
    if units and not sizes and (match["before"] or is_unit(units[0]) or "/" in units[0]):
        return None
    size = sizes[0] if sizes else 1.0
    if is_rate and size == 1 and re.fullmatch(r"[1-9]\d{0,2}(?:[.,]\d00|,\d{3})", text):
        reading = text.replace(",", "")
        notes.append(
            f"The stated rate {text!r} was read as {float(reading):g} Hz. If not, pass fs=."
        )
        text = reading
    try:
        value = (
            float(text.replace(",", "" if "." in text else ".")) * size / float(match["over"] or 1)
        )
    except ValueError:
        return None
    if not 1e-30 < value < 1e30:
        return None
    if is_rate:
        return value
    if not sizes and not re.match("(?i)delta.?x|x?.?increment", match[0]):
        if value >= 1:
            return None  # "Interval: 10" may well be milliseconds
        if value > 0.01:
            notes.append(f"The stated interval {value:g} was taken as seconds. If not, pass fs=.")
    if re.fullmatch(r"0[.,]000\d{3}", text) and float(f"{1 / value:.4g}") != round(1 / value, 6):
        notes.append(f"The stated interval {text} may be rounded. If you know the rate, pass fs=.")
    return 1 / value
