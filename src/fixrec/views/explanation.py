"""Lay a line under a column ruler, and label each field with its value or its fault."""

import itertools
import os
import unicodedata
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import attrs

from fixrec.catalog import FormatLike, builtin, outlines, resolve
from fixrec.codecs.decode import Decoder, Misread, in_line, text_of
from fixrec.errors import FixrecError, printable, quote
from fixrec.fields.build import Span
from fixrec.fields.kind import Kind
from fixrec.plan.checks import columns
from fixrec.plan.describe import meaning
from fixrec.plan.plan import Plan
from fixrec.plan.types import Leaf, RecordType
from fixrec.reading.listing import make_listing
from fixrec.reading.opening import Options, open_input
from fixrec.reading.recognition import TABS
from fixrec.reading.sources import Source
from fixrec.records.base import Record
from fixrec.records.display import escape, show
from fixrec.records.format import Format, format_of, new_envelope, plan_of
from fixrec.rules.rules import Rules
from fixrec.views.fillers import unclaimed_data
from fixrec.writing.lines import LineMaker

_BAND = 60
_MOST = 5000
_FAULT = "ERROR"


class _Callout(NamedTuple):
    """Carets under some columns, and the text beside them."""

    spans: tuple[Span, ...]
    label: str
    is_fault: bool = False


@attrs.frozen(repr=False)
class Explanation:
    """Print it, or let a notebook show it."""

    _lines: tuple[tuple[str, bool], ...]

    def __repr__(self) -> str:
        return "\n".join(printable(text) for text, _ in self._lines)

    def _repr_html_(self) -> str:
        marked = '<b style="background:rgba(255,64,64,.25)">{}</b>'
        lines = (marked.format(escape(t)) if fault else escape(t) for t, fault in self._lines)
        return '<pre style="white-space:pre;overflow-x:auto">' + "\n".join(lines) + "</pre>"


def explain(
    source: Source | Record,
    format: FormatLike | type[Record] | None = None,
    *,
    line: int | None = None,
    encoding: str | None = None,
    member: str | None = None,
    unpack: bool = True,
) -> Explanation:
    """Show how a line is read, or where it fails.

    Args:
        source: a line as bytes or text, or a record; with `line`, a file as for `read`.
        format: a format; or a record class, to try that class whatever the line's id says.
        line: the number of a line in the file, as errors give it.
    """
    cls = format if isinstance(format, type) else None
    known = format_of(format) if isinstance(format, type) else resolve(format) if format else None
    if line is not None and not isinstance(source, Record):
        options = Options(
            join=False, on_error="keep", encoding=encoding, member=member, unpack=unpack
        )
        return _in_file(source, known, options, line)
    if isinstance(source, Record):
        origin = source._origin
        if not (known := known or (origin.format if origin else getattr(source, "_format", None))):
            raise FixrecError("the line does not tell its format; name it")
        plan = plan_of(known, origin.envelope.charset) if origin else plan_of(known)
        lines: Any = LineMaker(known, origin.envelope if origin else new_envelope(known)).lines(
            source
        )
        rtype = plan.types.get(type(source).__name__)
        return _explain(plan, lines, cls, own=rtype.line_types() if rtype else ())
    if not isinstance(source, str | bytes | bytearray):
        raise FixrecError("explain takes a line or a record; to explain a file's line, pass line=")
    if isinstance(source, str) and os.path.isfile(source):
        raise FixrecError(f"{quote(source)} is a file; say which of its lines, with line=")
    if encoding and not isinstance(source, str):
        source = source.decode(encoding, "replace")
    tried = []
    for candidate in [known] if known else map(builtin, outlines()):
        plan = plan_of(candidate)
        native = plan.charset.encoding
        data = source.encode(native, "replace") if isinstance(source, str) else source
        lines = [data] if plan.framing.any_bytes else data.splitlines() or [b""]
        tried.append(_explain(plan, list(map(bytes, lines)), cls))
    return min(tried, key=lambda found: any(fault for _, fault in found._lines))


def _in_file(source: Source, format: Format | None, options: Options, wanted: int) -> Explanation:
    with open_input(source, format, options, held=False) as input:
        number = input.first_line
        rules = Rules(input.plan)
        for chunk in input.chunks():
            listing = make_listing(input, chunk, number, rules)
            if wanted < (number := listing.numbers[-1]):
                if wanted not in listing.numbers:
                    raise FixrecError(f"line {wanted} is empty, or not in the file")
                index = listing.numbers.index(wanted)
                line, own = [listing.lines[index]], [listing.types[index]]
                shown = _explain(input.plan, line, None, f"line {wanted}: ", own)
                if suspect := listing.suspects.get(index):
                    return Explanation((*shown._lines, (f"{_FAULT}: {suspect}", True)))
                return shown
    raise FixrecError(f"there is no line {wanted}; the file has {number - 1}")


def _explain(
    plan: Plan,
    lines: Any,
    cls: type[Record] | None,
    prefix: str = "",
    own: Iterable[RecordType | None] = (),
) -> Explanation:
    """The lines' `own` types are those that their place in a file, or their record, gives."""
    forced = plan.types[cls.__name__].parts if cls and len(lines) == 1 else ()
    out: list[tuple[str, bool]] = []
    told = iter(own)
    for line in lines:
        rtype = next(told, plan.dispatch.one(line))
        if forced and rtype not in forced:
            rtype = forced[0]
        text = plan.charset.view(line)
        if out:
            out.append(("", False))
        if rtype:
            out.append((f"{prefix}{rtype.name} ({plan.layout.format}), {len(text)} columns", False))
            out += _bands(text, _callouts(plan, rtype, line))
            no_tabs = plan.layout.tabs == "error" and not plan.framing.binary
            if no_tabs and "\t" in text[: rtype.extent] and not prefix:
                out.append((f"{_FAULT}: {TABS}", True))
            continue
        expected = plan.expects(line)
        ids = ", ".join(quote(own.spec.id[0].is_[0]) for own in plan.lines if own.spec.id)
        verdict = "kept unparsed" if expected else f"{_FAULT}: unknown record type; ids are {ids}"
        out.append((f"{prefix}{plan.layout.format}: {verdict}", not expected))
        out += _bands(text, [])
    return Explanation(tuple(out))


def _fault(fault: Misread, path: str) -> _Callout:
    return _Callout((fault.span,), f"{path}: {_FAULT}: {fault.reason}".removeprefix(": "), True)


class _Tracer(Decoder):
    """Notes each value, and goes on past a fault."""

    callouts: list[_Callout]

    def misfit(self, fault: Misread, grave: bool) -> None:
        self.callouts.append(_fault(fault, fault.path))

    def leaf(self, leaf: Leaf, kind: Kind, path: str) -> Any:
        try:
            value = super().leaf(leaf, kind, path)
        except Misread as fault:
            self.callouts.append(_fault(fault, path))
            return None
        shown = quote(value) if isinstance(value, str) else show(leaf.spec.const or value)
        spans = tuple(in_line(self.text, span) for span in leaf.spans)
        apart = [span for before, span in itertools.pairwise(spans) if span[0] > before[1]]
        meant = meaning(leaf, value) or (apart and f"with {columns(apart[0])}")
        label = f"{path} = {shown} ({meant})" if meant else f"{path} = {shown}"
        self.callouts.append(_Callout(spans, label))
        return value


def _callouts(plan: Plan, rtype: RecordType, line: bytes) -> list[_Callout]:
    tracer = _Tracer(text_of(rtype, [line], plan.charset), plan.classes)
    callouts = tracer.callouts = [_Callout((span,), "id") for span, _ in rtype.ids[:1]]
    try:
        tracer.record(rtype)
    except Misread as fault:
        callouts.append(_fault(fault, fault.path))
    found = unclaimed_data(plan, rtype, plan.charset.view(line)[:_MOST])
    callouts += [_Callout((span,), "in no field; kept") for _, span in found]
    return sorted(dict.fromkeys(callouts), key=lambda callout: callout.spans[0])


def _bands(text: str, callouts: list[_Callout]) -> Iterator[tuple[str, bool]]:
    """The line in pieces that fit a screen. A piece ends where a field does."""
    start, end = 0, min(max([len(text), *(c.spans[0][1] for c in callouts)]), _MOST)
    while start < end:
        own = [c for c in callouts if start <= c.spans[0][0] < start + _BAND]
        later = (c.spans[0][0] for c in callouts if c.spans[0][0] >= start + _BAND)
        stops = (stop for c in own for at, stop in c.spans if at <= c.spans[0][1])
        stop = min(max([start + _BAND, *stops]), next(later, end), end)
        tens = "".join(str(c).rjust(10) for c in range(10, stop + 10, 10))
        yield tens[start:stop].rstrip(), False
        yield "".join(str((c + 1) % 10) for c in range(start, stop)), False
        yield "".join(map(_glyph, text[start:stop])), False
        for callout in own:
            marked = {c for span in callout.spans for c in range(*span)}
            carets = "".join("^" if c in marked else " " for c in range(start, stop)).rstrip()
            yield f"{carets} {callout.label}", callout.is_fault
        start = stop


def _glyph(char: str) -> str:
    """Exactly one cell of a terminal."""
    narrow = unicodedata.east_asian_width(char) not in "WF" and not unicodedata.combining(char)
    return char if char.isprintable() and narrow else "·"
