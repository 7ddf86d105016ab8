"""Tell the type of a line: the most specific id that matches."""

import collections
import operator
from collections.abc import Sequence
from typing import Any

from fixrec.compiler.checks import specificity
from fixrec.compiler.memo import Memo
from fixrec.compiler.rows import Row
from fixrec.fields.charset import Charset

UNSURE: Any = object()


class Dispatch:
    """Looks first at the columns that most ids share, which settles most lines."""

    def __init__(self, rows: list[Row], charset: Charset) -> None:
        self.rows = sorted(rows, key=specificity, reverse=True)
        self._charset = charset
        spans = collections.Counter(span for row in rows for span, _ in row.ids)
        self.span = spans.most_common(1)[0][0] if spans else (0, 0)
        self._key = operator.itemgetter(slice(*self.span))
        self.guesses: Memo[Row | None] = Memo(self._guess, 1024)

    def one(self, line: bytes) -> Row | None:
        text = self._charset.view(line).replace("\0", " ")
        for row in self.rows:
            if all(text[a:b].ljust(b - a) in texts for (a, b), texts in row.ids):
                return row
        return None

    def many(self, lines: Sequence[bytes]) -> list[Row | None]:
        rows = list(map(self.guesses.__getitem__, map(self._key, lines)))
        if self._charset.characters and self.span[1]:
            rows = [r if line.isascii() else UNSURE for r, line in zip(rows, lines, strict=True)]
        if UNSURE in rows:
            pairs = zip(rows, lines, strict=True)
            return [self.one(line) if row is UNSURE else row for row, line in pairs]
        return rows

    def _guess(self, key: bytes) -> Any:
        text = self._charset.view(key).replace("\0", " ").ljust(self.span[1] - self.span[0])
        for row in self.rows:
            shared = [texts for span, texts in row.ids if span == self.span]
            if all(text in texts for texts in shared):
                return row if len(shared) == len(row.ids) else UNSURE
        return None
