"""Records to JSON-ready data and back, through cattrs."""

import datetime
import functools
from collections.abc import Callable, Mapping
from decimal import Decimal, InvalidOperation
from types import GenericAlias, UnionType
from typing import Any, TypeVar, get_args

import attrs
import cattrs

from fixrec.compiler.records import Item, Unparsed
from fixrec.errors import FixrecError, ReadError, WriteError, nearest, quote
from fixrec.fields.decimals import to_decimal, to_units
from fixrec.fields.kind import Invalid

T = TypeVar("T")

_converter = cattrs.BaseConverter(detailed_validation=False)


def to_dict(record: object) -> dict[str, Any]:
    """A record's values: decimals as strings, dates and times as ISO text, repeats as lists.

    The bytes of an `Unparsed` line come as Latin-1 text.
    """
    if not isinstance(record, Item):
        raise FixrecError(f"expected a record, found {type(record).__name__}")
    data: dict[str, Any] = _converter.unstructure(record)
    return data


def from_dict(cls: type[T], data: Mapping[str, Any]) -> T:
    """The record that `to_dict` gave this data for. Fields with defaults may be left out."""
    if not (isinstance(cls, type) and issubclass(cls, Item) and hasattr(cls, "__attrs_attrs__")):
        raise FixrecError(f"expected a record class, found {cls!r}")
    try:
        return _converter.structure(data, cls)
    except _Mismatch as error:
        field = "".join(reversed(error.path)).lstrip(".") or None
        raise ReadError(error.reason, record=cls.__name__, field=field) from None


class _Mismatch(Exception):
    def __init__(self, reason: str) -> None:
        self.reason = reason
        self.path: list[str] = []


def _wrong(what: str, value: Any) -> _Mismatch:
    return _Mismatch(f"expected {what}, found {type(value).__name__} {quote(str(value))}")


def _at(step: str, value: Any, hint: Any) -> Any:
    try:
        return _converter.structure(value, hint)
    except _Mismatch as error:
        error.path.append(step)
        raise


@functools.lru_cache(1024)
def public_fields(cls: Any) -> "dict[str, attrs.Attribute[Any]]":
    known = attrs.fields_dict(cls)
    return {name: known[name] for name in (["raw"] if cls is Unparsed else cls._fields)}


def _structure_item(data: Any, cls: Any) -> Any:
    if not isinstance(data, Mapping):
        raise _wrong("a mapping", data)
    fields = public_fields(cls)
    for name in data.keys() - fields.keys():
        raise _Mismatch(f"there is no field {quote(str(name))}{nearest(str(name), fields)}")
    for name in fields.keys() - data.keys():
        if fields[name].default is attrs.NOTHING:
            raise _Mismatch(f"{name} is missing")
    return cls(**{name: _at(f".{name}", value, fields[name].type) for name, value in data.items()})


def _structure_tuple(items: Any, hint: Any) -> tuple[Any, ...]:
    if not isinstance(items, list | tuple):
        raise _wrong("a list", items)
    item = get_args(hint)[0]
    return tuple([_at(f"[{index}]", value, item) for index, value in enumerate(items)])


def _structure_optional(value: Any, hint: Any) -> Any:
    return None if value is None else _converter.structure(value, get_args(hint)[0])


def _decimal(value: Any) -> Decimal:
    plain = isinstance(value, str) and "_" not in value
    return to_decimal(Decimal(value) if plain else value)


def _int(value: Any) -> int:
    return value if type(value) is int else to_units(_decimal(value), 0)


def _date(value: Any) -> datetime.date:
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date()
    return value if type(value) is datetime.date else datetime.date.fromisoformat(value)


def _time(value: Any) -> datetime.time:
    return value if isinstance(value, datetime.time) else datetime.time.fromisoformat(value)


def _exactly(cls: type) -> Callable[[Any], Any]:
    def check(value: Any) -> Any:
        if not isinstance(value, cls):
            raise TypeError(value)
        return value

    return check


def _scalar(cls: type, what: str, parse: Callable[[Any], Any]) -> None:
    def hook(value: Any, _: Any) -> Any:
        try:
            return parse(value)
        except (Invalid, InvalidOperation, TypeError, ValueError):
            raise _wrong(what, value) from None

    _converter.register_structure_hook(cls, hook)


_scalar(int, "a whole number (nothing is rounded for you)", _int)
_scalar(Decimal, "a number", _decimal)
_scalar(str, "text", _exactly(str))
_scalar(bool, "true or false", _exactly(bool))
_scalar(bytes, "Latin-1 text", lambda text: bytes(text, "latin-1"))
_scalar(datetime.date, "a date", _date)
_scalar(datetime.time, "a time", _time)
_converter.register_structure_hook(Item, _structure_item)
_converter.register_structure_hook_func(
    lambda hint: isinstance(hint, GenericAlias), _structure_tuple
)
_converter.register_structure_hook_func(lambda h: isinstance(h, UnionType), _structure_optional)


def _unstructure_item(item: Item) -> dict[str, Any]:
    data = {}
    for name, field in public_fields(type(item)).items():
        value = getattr(item, name)
        if type(value) is int and field.type in (Decimal, Decimal | None):
            value = Decimal(value)
        data[name] = _converter.unstructure(value)
    return data


def _unstructure_other(value: Any) -> Any:
    """What an edit may have left in a record: a float, or one of NumPy's numbers."""
    try:
        return int(value) if hasattr(value, "__index__") else f"{to_decimal(value):f}"
    except Invalid as error:
        raise WriteError(f"cannot convert {value!r}: {error.reason}") from None


_converter.register_unstructure_hook(Item, _unstructure_item)
_converter.register_unstructure_hook(tuple, lambda items: list(map(_converter.unstructure, items)))
_converter.register_unstructure_hook(Decimal, lambda number: f"{number:f}")
_converter.register_unstructure_hook(bytes, lambda raw: raw.decode("latin-1"))
_converter.register_unstructure_hook(datetime.date, lambda date: date.isoformat())
_converter.register_unstructure_hook(datetime.time, lambda time: time.isoformat())
_converter.register_unstructure_hook_func(
    lambda cls: (
        cls is float or (getattr(cls, "__module__", "") == "numpy" and cls.__name__[0] in "fiu")
    ),
    _unstructure_other,
)
