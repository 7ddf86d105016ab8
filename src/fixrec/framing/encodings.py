"""Tell how a file is encoded, and bring it into an encoding that has columns."""

import codecs
from collections.abc import Callable

from fixrec.errors import ReadError, option, quote
from fixrec.fields.charset import Charset, charset, is_stateful, is_wide

Read = Callable[[int], bytes]
"""Returns as many bytes as were asked for, or more; fewer only at the end."""

_WIDE_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}


def sniff(head: bytes, stated: str | None, binary: bool = False) -> tuple[bytes, str | None]:
    """The file's byte-order mark, and its encoding if it is stated or shows."""
    mark = codecs.BOM_UTF8 if head.startswith(codecs.BOM_UTF8) else b""
    if binary:
        return mark, stated
    if mark:
        return mark, stated or ("utf-8" if _is_utf8(head) else None)
    for mark, encoding in _WIDE_MARKS.items():
        if head.startswith(mark):
            return mark, encoding
    if stated in (None, "utf-16") and len(head) >= 8:
        even, odd = head[:64:2], head[1:64:2]
        for encoding, text, zeros in (("utf-16-le", even, odd), ("utf-16-be", odd, even)):
            if all(text) and not any(zeros):
                return b"", encoding
    return b"", f"{stated}-le" if stated in ("utf-16", "utf-32") else stated


def _is_utf8(head: bytes) -> bool:
    try:
        codecs.getincrementaldecoder("utf-8")().decode(head)
    except UnicodeError:
        return False
    return True


def choose(native: Charset, encoding: str | None) -> tuple[Charset, str | None]:
    """The charset in which a file's columns line up, and the encoding to transcode it from."""
    if encoding is None or encoding == native.encoding:
        return native, None
    if native.multibyte and not native.characters:
        return native, encoding
    if is_wide(encoding) or (native.characters and is_stateful(encoding)):
        return charset("utf-8", characters=True), encoding
    return charset(encoding, native.characters or encoding == "utf-8"), None


def is_resaved(line: bytes, native: Charset) -> bool:
    """Whether a line reads as UTF-8 text that would be shorter in the layout's encoding."""
    try:
        errors = "strict" if native.multibyte else "replace"
        return len(line.decode("utf-8").encode(native.encoding, errors)) < len(line)
    except UnicodeError:
        return False


class Transcoder:
    """Reads a stream in another encoding. What could not be turned back is an error."""

    def __init__(self, read: Read, outer: str, inner: str) -> None:
        self._read = read
        self._outer = outer
        self._inner = inner
        self._decoder = codecs.getincrementaldecoder(outer)()
        self._encoder = codecs.getincrementalencoder(outer)()
        self._pending = b""
        self._line = 1

    def read(self, size: int) -> bytes:
        data = b""
        while len(data) < size and (raw := self._read(size)):
            data += self._convert(raw)
        return data if len(data) >= size else data + self._convert(b"")

    def _convert(self, raw: bytes) -> bytes:
        try:
            text = self._decoder.decode(raw, final=not raw)
        except UnicodeDecodeError as error:
            before = error.object[: error.start].decode(self._outer, "replace")
            reason = f"not {self._outer} text ({error.reason}): it is cut off, or needs "
            line = self._line + before.count("\n")
            raise ReadError(reason + option("encoding"), line=line) from None
        data = text.encode(self._inner, "replace")
        if data.decode(self._inner, "replace") != text:
            at = next(i for i, char in enumerate(text) if not self._survives(char))
            reason = f"{quote(text[at])} is not in {self._inner}, whose bytes are the columns"
            raise ReadError(reason, line=self._line + text.count("\n", 0, at))
        raw, again = self._pending + raw, self._encoder.encode(text, final=not raw)
        if not raw.startswith(again):
            reason = f"from here on, some character has two codes in {self._outer}, and could not"
            raise ReadError(f"{reason} be written back; state it in the layout", line=self._line)
        self._pending = raw[len(again) :]
        self._line += text.count("\n")
        return data

    def _survives(self, char: str) -> bool:
        return char.encode(self._inner, "replace").decode(self._inner, "replace") == char
