"""The base of every record class, and what a record remembers of its file."""

import copyreg
import functools
import itertools
import struct
from collections.abc import Iterable, Iterator, Mapping, Sequence
from types import MappingProxyType, MethodType
from typing import TYPE_CHECKING, Any, ClassVar, Self

import attrs

from fixrec.framing.envelope import Envelope
from fixrec.plan.plan import Plan
from fixrec.plan.types import RecordType, Struct
from fixrec.records import display


class Origin:
    """Where a record came from. The ordinary records of a file share one, so it never changes.

    It is no attrs class, since `attrs.asdict` and cattrs would take that apart.
    """

    gaps: tuple[bytes, ...] | None = None
    """What follows each line, unless that is the file's line end."""
    bases: Mapping[str, Any] = MappingProxyType({})
    """For fields that did not hold what their rule derives: what it derived that from."""
    edited = False
    rtype: str | None = None
    """For a line that could not be read: its type, where its id does not tell."""
    _after_edit: "Origin | None" = None

    def __init__(self, format: Any, envelope: Envelope) -> None:
        self.format = format
        self.envelope = envelope

    def but(self, **changes: Any) -> "Origin":
        other = object.__new__(Origin)
        other.__dict__ = self.__dict__ | {"_after_edit": None} | changes
        return other


def as_edited(origin: Origin | None) -> Origin | None:
    """Decoders bypass `__init__`, so a record that passes through it may differ from its lines."""
    if origin is None or origin.edited:
        return origin
    origin._after_edit = origin._after_edit or origin.but(edited=True)
    return origin._after_edit


class ItemType(type):
    """Lets a class that no module holds be pickled, as its format and its name."""

    @property
    def _repr_html_(cls) -> MethodType:
        """A property wins over the instances' method; IPython asks a class only for a bound one."""
        return MethodType(display.class_html, cls)


class Item(metaclass=ItemType):
    """The base of the classes that a layout makes: records, and the items of their repeats."""

    __slots__ = ()
    _fields: ClassVar[tuple[str, ...]] = ()
    _format: ClassVar[Any]
    _node: ClassVar[RecordType | Struct]

    def __init_subclass__(cls) -> None:
        for base in cls.__bases__:
            if hasattr(base, "_format"):
                raise TypeError(
                    f"{cls.__name__} cannot subclass {base.__name__}: a layout's classes are "
                    "final; write functions that take the record, or a class that holds it"
                )

    def __reduce__(self) -> tuple[Any, ...]:
        slots: tuple[str, ...] = type(self).__slots__
        return _restore, (type(self), *(getattr(self, name) for name in slots))

    def _repr_html_(self) -> str:
        return display.record_html(self)


class Record(Item):
    """The base of every record class."""

    __slots__ = ()
    if TYPE_CHECKING:
        _lines: tuple[bytes, ...]
        _origin: Origin | None

    def __copy__(self) -> Self:
        """A copy counts as edited: `attrs.assoc` makes one, and then sets its fields."""
        restore, state = self.__reduce__()
        copy: Self = restore(*state)
        object.__setattr__(copy, "_origin", as_edited(self._origin))
        return copy


def _without_padding(raw: Any) -> Any:
    return raw.rstrip(b" \0") if isinstance(raw, bytes) else raw


@attrs.frozen(weakref_slot=False)
class Unparsed(Record):
    """A line kept as bytes: one of an unknown type, or a bad one under ``on_error="keep"``."""

    raw: bytes = attrs.field(eq=_without_padding)
    _origin: Origin | None = attrs.field(
        default=None, alias="_origin", converter=as_edited, eq=False, repr=False, kw_only=True
    )

    @property
    def _lines(self) -> tuple[bytes, ...]:  # type: ignore[override]
        return (self.raw,)

    def _repr_html_(self) -> str:
        return f"<code>{display.escape(repr(self))}</code>"


def _restore(cls: Any, *values: Any) -> Any:
    item = object.__new__(cls)
    for name, value in zip(cls.__slots__, values, strict=True):
        object.__setattr__(item, name, value)
    return item


def unparsed(line: bytes, origin: Origin) -> Unparsed:
    record: Unparsed = _restore(Unparsed, line, origin)
    return record


def line_type(record: Any, plan: Plan) -> RecordType | None:
    """A record's type. An `Unparsed` has that of its line, if that is known."""
    if not isinstance(record, Unparsed):
        return plan.types.get(type(record).__name__)
    if (origin := record._origin) and origin.rtype is not None:
        return plan.types.get(origin.rtype)
    return plan.dispatch.one(record.raw) if isinstance(record.raw, bytes) else None


def attach(
    record: Record, name: str, lists: Iterable[Iterable[Any]], lines: tuple[bytes, ...]
) -> None:
    """Give a new record the items and the bytes of all its lines."""
    packs = len(lines) > 4 and len(set(map(len, lines))) == 1
    object.__setattr__(record, name, tuple(itertools.chain.from_iterable(lists)))
    object.__setattr__(record, "_lines", _EvenLines(lines) if packs else lines)


class _EvenLines(Sequence[bytes]):
    """Lines of one length in one object, which takes a third less memory than a tuple of them."""

    __slots__ = ("_count", "_data")

    def __init__(self, lines: tuple[bytes, ...]) -> None:
        self._data, self._count = b"".join(lines), len(lines)

    def __len__(self) -> int:
        return self._count

    def __iter__(self) -> Iterator[bytes]:
        return iter(_cutter(len(self._data) // self._count, self._count).unpack(self._data))

    def __getitem__(self, index: Any) -> Any:
        return tuple(self)[index]

    def __reduce__(self) -> tuple[Any, ...]:
        return tuple, (tuple(self),)


@functools.lru_cache(256)
def _cutter(size: int, count: int) -> struct.Struct:
    return struct.Struct(f"{size}s" * count)


@functools.lru_cache(1024)
def public_fields(cls: Any) -> "dict[str, attrs.Attribute[Any]]":
    known = attrs.fields_dict(cls)
    return {name: known[name] for name in (["raw"] if cls is Unparsed else cls._fields)}


def none_if_missing(value: Any) -> Any:
    """pandas has two words of its own for None."""
    return None if type(value).__name__ in ("NAType", "NaTType") else value


def values_of(item: Item) -> dict[str, Any]:
    return {name: getattr(item, name) for name in item._fields}


def _reduce_class(cls: Any) -> Any:
    return (getattr, (cls._format, cls.__name__)) if "_format" in vars(cls) else cls.__name__


copyreg.pickle(ItemType, _reduce_class)
