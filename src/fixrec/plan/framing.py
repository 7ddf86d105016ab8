"""What a layout says of how its records are parted."""

from collections.abc import Callable

from fixrec.errors import quote
from fixrec.fields.charset import Charset
from fixrec.fields.charset import charset as charset_of
from fixrec.fields.kind import Invalid
from fixrec.framing.framing import Framing, Skip, line_end
from fixrec.framing.words import BLOCKED, IBM, Word
from fixrec.layout.model import Layout
from fixrec.layout.nodes import fail
from fixrec.limits import Limits, beyond
from fixrec.plan.dispatch import Dispatch
from fixrec.plan.ids import matches
from fixrec.plan.sizes import size_of
from fixrec.plan.types import RecordType, cell_of, merged

_WIDEST_PREFIX = 64


def build_framing(
    layout: Layout,
    charset: Charset,
    lines: list[RecordType],
    dispatch: Dispatch,
    is_record: Callable[[bytes], bool],
    limits: Limits,
) -> Framing:
    binary = any(leaf.spec.is_binary for t in lines for leaf in t.leaves)
    prefix = _prefix(layout)
    end = _line_end(layout, charset, "none" if binary or prefix else "lf")
    lengths = {rtype.length for rtype in lines}
    even = len(lengths) == 1 and not any(rtype.varies for rtype in lines)
    stated = layout.length or all(rtype.spec.length for rtype in lines)
    by_length = binary or not end
    measured = by_length and not even and not prefix
    if measured:
        _check_measurable(lines, dispatch)
    ids = [span for rtype in lines for span, _ in rtype.ids]
    spans = sorted(span for rtype in lines for span in rtype.claimed)

    def claimed(line: bytes) -> bytes:
        text = charset.view(line)
        found = [rtype for rtype in lines if matches(rtype.ids, text)]
        if any(rtype.moves for rtype in found):
            return line
        return charset.unview(cell_of((*ids, *(s for rtype in found for s in rtype.spans)), text))

    def size(line: bytes) -> int:
        if not (rtype := dispatch.many([line])[0] or (lines[0] if even else None)):
            raise Invalid(f"unknown record type: it starts {quote(charset.view(line), 12)}")
        return size_of(rtype, line, charset)

    return Framing(
        charset,
        end,
        max(lengths) if even and not prefix and (stated or by_length) else None,
        binary,
        binary_first=not all(map(_starts_with_text, lines)),
        starts_record=is_record,
        claimed=claimed,
        columns=tuple(range(*span) for span in merged(spans)),
        next_line=_next_line(layout, charset),
        prefix=prefix,
        skip=_skip(layout, limits),
        measured=measured,
        size_of=size,
        longest=max(lengths, default=0),
    )


def _line_end(layout: Layout, charset: Charset, default: str) -> bytes:
    native = charset_of(layout.encoding)
    if layout.line_end == "nel" and line_end("nel", native) == line_end("lf", native):
        fail(layout.place("line_end"), f"{native.encoding} has no NEL; it is EBCDIC's line end")
    if layout.prefix and layout.line_end not in (None, "none"):
        fail(layout.place("line_end"), 'records with a "prefix" have no line ends')
    return line_end(layout.line_end or default, charset)


def _prefix(layout: Layout) -> Word | None:
    if (spec := layout.prefix) is None or isinstance(spec, str):
        return {"ibm": IBM, "blocked": BLOCKED, None: None}[spec]
    if spec.width > _WIDEST_PREFIX:
        fail(layout.place("prefix"), f"a prefix has at most {_WIDEST_PREFIX} bytes")
    if (last := spec.at + spec.bytes - 1) > spec.width:
        reason = f'the length ends at byte {last}, and the prefix has a "width" of {spec.width}'
        fail(layout.place("prefix"), reason)
    return Word(spec.width, spec.at, spec.bytes, spec.order, spec.counts_itself)


def _skip(layout: Layout, limits: Limits) -> Skip:
    if not (spec := layout.skip):
        return Skip()
    skip = Skip(spec.lines or 0, spec.bytes or 0, spec.last_bytes or 0)
    if max(skip) > limits.line_bytes:
        fail(layout.place("skip"), beyond(limits, "line_bytes", '"skip" passes over {} bytes'))
    return skip


def _check_measurable(lines: list[RecordType], dispatch: Dispatch) -> None:
    """A record's end is found before its place or its parent is known."""
    usual = dispatch.one(b"")
    for rtype in lines:
        for other in [usual] if rtype.spec.place_ else rtype.kin[1:]:
            own = ((t.length, t.spec.sized_by) for t in (rtype, other) if t)
            if not other or len(set(own)) > 1:
                reason = f"{rtype.name} needs an id of its own, which tells its length"
                fail(rtype.spec.where, f'without line ends or a "prefix", {reason}')


def _next_line(layout: Layout, charset: Charset) -> bytes:
    """In a single-byte encoding its byte may well be text, unless the layout is EBCDIC's."""
    possible = charset.multibyte or charset_of(layout.encoding).ebcdic or layout.line_end == "nel"
    return "\x85".encode(charset.encoding, "ignore") if possible and not charset.ebcdic else b""


def _starts_with_text(rtype: RecordType) -> bool:
    first = [leaf for leaf in rtype.leaves if leaf.spans[0][0] == 0]
    identified = any(span[0] == 0 for span, _ in rtype.ids)
    return (identified or bool(first)) and not any(leaf.spec.is_binary for leaf in first)
