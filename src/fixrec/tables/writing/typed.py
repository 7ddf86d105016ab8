"""Rows as columns of the layout's own types, one for each slot. It gives up on what is odd."""

from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fixrec.convert import scalar_from
from fixrec.errors import ReadError
from fixrec.fields.build import present, value_type
from fixrec.plan.plan import Plan
from fixrec.plan.types import Leaf, RecordType, Repeat, Struct
from fixrec.records.classes import is_nullable
from fixrec.tables.cells import Indices, Mask, Unsure, booleans, wrap
from fixrec.tables.numbers import from_units
from fixrec.tables.reshape import ITEM, RECORD, only_repeat
from fixrec.tables.schema import array_of, type_of
from fixrec.tables.writing.gather import Slots, may_be_empty, tree_of
from fixrec.tables.writing.intake import Rows, whole
from fixrec.tables.writing.scalars import widened

FLOAT_DIGITS = 15
"""A decimal of so many digits is the shortest one that names its nearest float."""
_SINGLE_DIGITS = 6
"""Likewise, for a float of 32 bits."""
_MOST_SLOTS = 500

Node = Leaf | Repeat | Struct
Tree = dict[str, Any]
"""By name: an Arrow array for a value, a `Spread` for a repeat, and again a tree for a group."""


class Spread(NamedTuple):
    sizes: Indices
    slots: list[Any]
    """As many as the longest has. Past a record's size, they hold nulls."""


def typed(rows: Rows, plan: Plan, rtype: RecordType, has_base: bool = False) -> Tree:
    """The fields that the rows have. With a base, a float may stand for a longer old number."""
    columns = {name: whole(column) for name, column in rows.given.columns.items()}
    names, typist = tree_of(columns, plan, rtype), _Typist(has_base)
    try:
        tree = {name: _filled(branch, columns) for name, branch in names.items()}
        if RECORD in columns:
            tree = _by_rows(tree, only_repeat(rtype).name, columns[ITEM], rows.bounds)
        every = np.ones(rows.size, bool)
        return {name: typist.node(rtype.holds[name], own, every) for name, own in tree.items()}
    except (pa.ArrowException, ReadError, OverflowError):
        raise Unsure from None


def spread(node: Node, array: Any) -> Any:
    """A column that fixrec has read, in the same form."""
    if isinstance(node, Leaf):
        return array
    if isinstance(node, Struct):
        return {m.name: spread(m, a) for m, a in zip(node.members, array.flatten(), strict=True)}
    sizes, slots = _lists(array)
    return Spread(sizes, [spread(node.slots[0], slot) for slot in slots])


def _filled(branch: Any, columns: dict[str, Any]) -> Any:
    if isinstance(branch, dict):
        return type(branch)({key: _filled(own, columns) for key, own in branch.items()})
    if isinstance(column := columns[branch], np.ndarray):
        raise Unsure
    if pa.types.is_dictionary(column.type):
        column = column.dictionary_decode()
    if pa.types.is_floating(column.type):
        return _without_nan(column)
    return column


def _without_nan(floats: Any) -> Any:
    nan = pc.is_nan(floats)
    return pc.if_else(nan, None, floats) if nan.true_count else floats


def _taken(branch: Any, indices: Any) -> Any:
    if isinstance(branch, dict):
        return {name: _taken(own, indices) for name, own in branch.items()}
    return pc.take(branch, indices, boundscheck=False)


def _slots(items: Any, starts: Indices, sizes: Indices) -> Spread:
    if (most := sizes.max(initial=0)) > _MOST_SLOTS:
        raise Unsure
    least = sizes.min(initial=most)
    places = (
        wrap(starts + n) if n < least else pa.array(starts + n, mask=sizes <= n)
        for n in range(most)
    )
    return Spread(sizes, [_taken(items, own) for own in places])


def _lists(array: Any) -> Spread:
    if pa.types.is_fixed_size_list(array.type):
        array = array.cast(pa.list_(array.type.value_type))
    if not isinstance(array, pa.ListArray | pa.LargeListArray):
        raise Unsure
    offsets = array.offsets.to_numpy()
    return _slots(array.values, offsets[:-1], np.diff(offsets) * is_valid(array))


def _by_rows(tree: Tree, name: str, places: Any, bounds: Indices) -> Tree:
    """Sure of items that are numbered from 1 in order, where the rows of a record agree."""
    if name not in tree or isinstance(places, np.ndarray) or not pa.types.is_integer(places.type):
        raise Unsure
    starts, sizes, items = bounds[:-1], np.diff(bounds), tree.pop(name)
    firsts, numbered = starts.repeat(sizes), is_valid(places)
    if (places.fill_null(1).to_numpy() != np.arange(1, bounds[-1] + 1) - firsts).any():
        raise Unsure
    if (~numbered & (_has_value(items) | (sizes > 1).repeat(sizes))).any():
        raise Unsure
    if not all(column.equals(_taken(column, wrap(firsts))) for column in tree.values()):
        raise Unsure
    each: Tree = _taken(tree, wrap(starts))
    return each | {name: _slots(items, starts, sizes * numbered[starts])}


def is_valid(array: Any) -> Mask:
    if not array.null_count:
        return np.ones(len(array), bool)
    return np.asarray(array.is_valid())


def _has_value(branch: Any) -> Any:
    if isinstance(branch, dict):
        return np.logical_or.reduce(list(map(_has_value, branch.values())))
    return is_valid(branch)


class _Typist(NamedTuple):
    has_base: bool

    def node(self, node: Node, given: Any, wanted: Mask) -> Any:
        """Only the `wanted` rows have such a value."""
        if isinstance(node, Repeat):
            sizes, slots = self._spread(node, given, wanted)
            own = [self.node(node.slots[0], slot, sizes > n) for n, slot in enumerate(slots)]
            return Spread(sizes, own)
        if isinstance(node, Leaf):
            array = self._leaf(node, _filled("", {"": given}))
            return array if is_nullable(node) else _present(array, wanted)
        if isinstance(given, pa.StructArray):
            given = dict(zip(given.type.names, _present(given, wanted).flatten(), strict=True))
        if not isinstance(given, dict) or given.keys() != node.holds.keys():
            raise Unsure
        return {m.name: self.node(m, given[m.name], wanted) for m in node.members}

    def _spread(self, repeat: Repeat, given: Any, wanted: Mask) -> Spread:
        if isinstance(given, Spread):
            return given
        if not isinstance(given, Slots):
            return _lists(_present(given, wanted))
        if len(given) != max(given) or len(given) < len(repeat.slots):
            raise Unsure
        slots = [given[number] for number in sorted(given)]
        used = np.array(list(map(_has_value, slots)))
        if repeat.is_fixed and not repeat.when and len(slots) == len(repeat.slots):
            return Spread(wanted * len(slots), slots)
        sizes = used.sum(axis=0)
        is_short = repeat.is_fixed and (sizes % len(repeat.slots)).any()
        if is_short or (used[1:] & ~used[:-1]).any():
            raise Unsure
        if self.has_base and may_be_empty(repeat.slots[0]) and not used[:, wanted].all():
            raise Unsure  # the old record tells an item that is None from no item
        return Spread(sizes, slots[: sizes.max(initial=0)])

    def _leaf(self, leaf: Leaf, array: Any) -> Any:
        type, given = type_of(leaf), array.type
        if array.null_count == len(array):
            return pa.nulls(len(array), type)
        if pa.types.is_date(given) or pa.types.is_timestamp(given):
            pc.min_max(array).as_py()  # an `OverflowError`, if one is beyond Python's years
        if given == type:
            return array
        if pa.types.is_floating(given):
            most = FLOAT_DIGITS
            if given != pa.float64():
                array, most = widened(array), _SINGLE_DIGITS
            digits = getattr(present(leaf.kind), "digits", FLOAT_DIGITS + 1)
            if self.has_base and (digits > most or leaf.instead):
                raise Unsure
            if (found := _from_floats(array, type)) is not None:
                return found
        elif given == pa.large_string() and type == pa.string():
            return array.cast(type)
        elif _is_exact(given) and _is_exact(type):
            wide = array if pa.types.is_decimal(given) else array.cast(pa.decimal128(20, 0))
            return array.cast(type) if given != pa.int64() == type else wide.cast(type)
        return _by_value(array, type, value_type(leaf.kind))


def _is_exact(type: Any) -> bool:
    return bool(pa.types.is_integer(type) or pa.types.is_decimal(type))


def _present(array: Any, wanted: Mask) -> Any:
    if array.null_count and (wanted & ~is_valid(array)).any():
        raise Unsure
    return array


def _from_floats(array: Any, type: Any) -> Any:
    """None unless each is the float nearest to a short decimal of the column's scale."""
    scale, digits = getattr(type, "scale", 0), getattr(type, "precision", FLOAT_DIGITS)
    if not _is_exact(type) or not 0 <= scale <= FLOAT_DIGITS:
        return None
    floats, most = array.fill_null(0).to_numpy(), 10.0 ** (min(digits, FLOAT_DIGITS) - scale)
    if not (np.abs(floats) < most).all():
        return None
    units = np.rint(floats * 10.0**scale)
    if (units / 10.0**scale != floats).any():
        return None
    found = from_units(units.astype(np.int64), type)
    return pc.if_else(booleans(is_valid(array)), found, None) if array.null_count else found


def _by_value(array: Any, type: Any, cls: type) -> Any:
    """Take each different value as the reference would."""
    if array.type.num_fields:
        raise Unsure
    coded = array.dictionary_encode()
    values = [scalar_from(value, cls) for value in coded.dictionary.to_pylist()]
    if pa.types.is_floating(type) or (found := array_of(values, type)).to_pylist() != values:
        raise Unsure
    return found.take(coded.indices)
