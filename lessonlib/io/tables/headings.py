"""What the words above a table say: time units, the roles of columns, and the sample rate."""

import re
from itertools import pairwise

from ..text.cells import is_number

_TIME_UNITS = {
    1e-12: "ps",
    1e-9: "ns nsec nanos nanosecond nanoseconds",
    1e-6: "us μs usec μsec micros microsecond microseconds",
    1e-3: "ms msec millis millisecond milliseconds millisekunden",
    1.0: "s sec secs second seconds sek sekunden secondes segundos с сек 秒",
    60.0: "min mins minute minutes minuten",
    3600.0: "h hr hrs hour hours stunden",
    86400.0: "d day days",
}
SECONDS_IN = {word: size for size, words in _TIME_UNITS.items() for word in words.split()}
_OTHER_UNITS = re.compile(
    r"[munkμ]?(?:v|a|g|pa|hz|t|n|m|w|bar|volts?|amps?|amperes?)|°.*|deg.*|%.*|\w+/[\w^²/]+|db\w*"
    r"|hh:mm\S*|counts?|lsb|rpm|c|k|ts|rn|smp|avg|max|tot|std|sequence|[(\[].*[)\]]|-?"
)
_TIME_WORDS = re.compile(
    r"(?:date|rel|abs|unix|up|elapsed)?time(?:stamps?|s)?|elapsed|epoch|date|datum|zeit\w*|temps"
    r"|tiempo|tempo|tijd|tid|czas|čas|aika|время|时间|時間|時刻|시간|millis|micros|seconds?|utc"
)
_INDEX = re.compile(
    r"#|unnamed: 0(?:\.\d)?|(?:sample|scan|row|record|frame|point)?[ _]?"
    r"(?:#|index|idx|number|num|no\.?|nr\.?|id|count|counter)?|samples|[nik]|seq(?:uence)?|x|year"
)
_VALUE = r"(?P<value>\d[\d.,]*(?:e[+-]?\d+)?|\.\d+)"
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
_RATE_UNIT = re.compile(r"([kKMGm]?)(?i:hz|hertz|sa?/s|sps|samples?(?:/s\w*)?)")
_PREFIXES = {"": 1.0, "k": 1e3, "K": 1e3, "M": 1e6, "G": 1e9, "m": 1e-3}


def words_of(name: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", name)
    return re.findall(r"[^\W\d_]+", spaced.casefold())


def is_unit(cell: str) -> bool:
    if cell == "t":
        return False
    return cell.casefold() in SECONDS_IN or _OTHER_UNITS.fullmatch(cell.casefold()) is not None


def time_unit_of(heading: str) -> float | None:
    """Seconds in the unit that a heading such as "Time (ms)" or "t_us" states."""
    if re.search(r"\w{1,3}/s", heading) and not re.match(r"(?i)\w{3,}/s|t/s", heading):
        return None  # a speed
    sizes = [SECONDS_IN[word] for word in words_of(heading) if word in SECONDS_IN]
    return sizes[-1] if sizes else None


def names_time(heading: str) -> bool:
    return any(_TIME_WORDS.fullmatch(word) for word in words_of(heading))


def hints_at_time(name: str) -> bool:
    """A name that time often has, but so may a temperature or an axis."""
    return words_of(name)[:1] in (["t"], ["ts"]) or words_of(name) in (
        ["x", "value"],
        ["x", "axis"],
    )


def names_index(name: str) -> bool:
    return _INDEX.fullmatch(name.casefold()) is not None


def stated_rate(lines: list[str], rows: list[list[str]], notes: list[str]) -> float | None:
    """The sample rate in Hz that the metadata gives, as a rate or as an interval."""
    stacked = []  # keys in one row, with their values in the row below
    for keys, values in pairwise([list(filter(None, row)) for row in rows]):
        if not any(map(is_number, keys)):
            # Matched from the right, because Rigol's two rows can differ in length.
            pairs = zip(reversed(keys), reversed(values), strict=False)
            stacked += [f"{key}: {value}" for key, value in pairs if is_number(value)]
    plain = [_GROUPING.sub("", line[:500].replace("\xa0", " ")) for line in lines + stacked]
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
    if match["rate"]:
        sizes = [_PREFIXES[found[1]] for unit in units if (found := _RATE_UNIT.fullmatch(unit))]
    else:
        sizes = [SECONDS_IN[unit.casefold()] for unit in units if unit.casefold() in SECONDS_IN]
    if units and not sizes and (match["before"] or is_unit(units[0]) or "/" in units[0]):
        return None
    size = sizes[0] if sizes else 1.0
    if match["rate"] and size == 1 and re.fullmatch(r"[1-9]\d{0,2}(?:[.,]\d00|,\d{3})", text):
        reading = text.replace(",", "")
        notes.append(
            f"The stated rate {text!r} was read as {float(reading):g} Hz. If not, pass fs=."
        )
        text = reading
    try:
        value = float(text.replace(",", "" if "." in text else ".")) * size
    except ValueError:
        return None
    if not 1e-30 < value < 1e30:
        return None
    if match["rate"]:
        return value
    if not sizes and value >= 1 and not re.match("(?i)delta.?x|x?.?increment", match[0]):
        return None  # "Interval: 10" may well be milliseconds
    if re.fullmatch(r"0[.,]000\d{3}", text) and float(f"{1 / value:.4g}") != round(1 / value, 6):
        notes.append(f"The stated interval {text} may be rounded. If you know the rate, pass fs=.")
    return 1 / value
