"""Names, keywords and quantities as people type them, as pydantic types."""

import re
from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator

UNITS = ("m", "km", "km/h", "ms", "s", "min", "%")
_QUANTITY = re.compile(r"(\d{1,9}(?:[.,]\d{1,9})?|\.\d{1,9})\s*([a-z/%]*)", re.ASCII)


def _quantity(text: Any, units: Mapping[str, float], example: str) -> float:
    found = _QUANTITY.fullmatch(text.strip().lower()) if isinstance(text, str) else None
    if found is None or found[2] not in units:
        given = f"'{text}' is not" if isinstance(text, str) else "expected"
        raise ValueError(f"{given} {example}")
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", found[1]):
        raise ValueError(f"'{text}' can be read in two ways; leave out the comma or write a decimal point")
    # Few mean thousandths of a metre or of a millisecond, and in Dutch 1.200 is twelve hundred.
    if re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", found[1]) and units[found[2]] == 1:
        raise ValueError(f"'{text}' can be read in two ways; leave out the point or write fewer decimals")
    return float(found[1].replace(",", ".")) * units[found[2]]


def milliseconds(text: Any) -> int:
    units = {"": 1000, "s": 1000, "ms": 1, "min": 60_000}
    return round(_quantity(text, units, "a duration such as 2, 500 ms or 2 min"))


def metres(text: Any) -> float:
    return _quantity(text, {"": 1, "m": 1, "km": 1000}, "a length such as 900 or 1.2 km, of the real railway")


def kilometres_an_hour(text: Any) -> float:
    return _quantity(text, {"": 1, "km/h": 1}, "a speed such as 40 or 40 km/h")


def factor(text: Any) -> float:
    number = _quantity(text, {"": 1, "%": 0.01}, "a factor such as 0.1 or 10 %")
    if not 0.01 <= number <= 10:
        raise ValueError("must be from 0.01 to 10")
    return number


def positive(value: float) -> float:
    if value <= 0:
        raise ValueError("must be more than 0")
    return value


def check_name(text: str) -> str:
    if not text.strip():
        raise ValueError("a name is missing")
    if "\u201c" in text or "\u201d" in text:
        raise ValueError(f'{text} has curly quotes; type straight ones (") or none')
    if '"' in text or not text.isprintable():
        raise ValueError(f"{text!r} cannot be typed in a command; leave out quotes, tabs and line breaks")
    return text


def _lower(text: Any) -> Any:
    return text.lower() if isinstance(text, str) else text


def _lower_keys(value: Any) -> Any:
    return {key.lower(): each for key, each in value.items()} if isinstance(value, dict) else value


def as_list(value: Any) -> Any:
    return [value] if isinstance(value, str) else value


Keyword = BeforeValidator(_lower)
Keywords = BeforeValidator(_lower_keys)
OneOrMore = BeforeValidator(as_list)
Positive = AfterValidator(positive)

Name = Annotated[str, AfterValidator(check_name)]
Names = Annotated[tuple[Name, ...], OneOrMore]
Milliseconds = Annotated[int, BeforeValidator(milliseconds)]
Delay = Annotated[Milliseconds, Positive]
Factor = Annotated[float, BeforeValidator(factor)]
Metres = Annotated[float, BeforeValidator(metres)]
Speed = Annotated[float, BeforeValidator(kilometres_an_hour), Positive]
