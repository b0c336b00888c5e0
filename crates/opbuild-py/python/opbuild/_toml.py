"""A card's dict as TOML, so that one parser judges all cards."""

import numbers
import os
from collections.abc import Mapping, Sequence

_ESCAPES = {code: f"\\u{code:04x}" for code in [*range(0x20), 0x7F, ord('"'), ord("\\")]}


def dumps(card: Mapping[object, object]) -> str:
    """The card's text. A key whose value is None is left out."""
    return "".join(f"{pair}\n" for pair in _pairs(card, "card"))


def _pairs(table: Mapping[object, object], place: str) -> list[str]:
    pairs = []
    for key, value in table.items():
        if not isinstance(key, str):
            raise TypeError(f"the keys of {place} must be strings, not {key!r}")
        if value is not None:
            pairs.append(f"{_string(key)} = {_value(value, f'{place}[{key!r}]')}")
    return pairs


def _string(text: str) -> str:
    return f'"{text.translate(_ESCAPES)}"'


def _value(value: object, place: str) -> str:
    match value:
        case str() | os.PathLike():
            return _string(os.fsdecode(value))
        case bool():
            return str(value).lower()
        case numbers.Integral():
            return str(int(value))
        case numbers.Real():
            return repr(float(value))
        case Mapping():
            return f"{{{', '.join(_pairs(value, place))}}}"
        case Sequence() if not isinstance(value, bytes | bytearray):
            return f"[{', '.join(_value(item, place) for item in value)}]"
        case _ if hasattr(value, "tolist") and type(plain := value.tolist()) is not type(value):
            return _value(plain, place)
        case _:
            raise TypeError(f"{place} cannot hold a value of type {type(value).__name__}")
