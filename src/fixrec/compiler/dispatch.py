"""Tell the type of a line: the most specific id that matches."""

import collections
import operator
from collections.abc import Sequence
from typing import Any

from fixrec.compiler.checks import specificity
from fixrec.compiler.memo import Memo
from fixrec.compiler.rows import Ids, Row
from fixrec.fields.charset import Charset

UNSURE: Any = object()


class Dispatch:
    """Looks first at the columns that most ids share, which settles most lines."""

    def __init__(self, rows: list[Row], others: list[Ids], charset: Charset) -> None:
        choices = [*((row.ids, row) for row in rows), *((ids, None) for ids in others)]
        self._choices = sorted(choices, key=lambda choice: specificity(choice[0]), reverse=True)
        self._charset = charset
        own = [span for row in rows for span, _ in row.ids]
        spans = collections.Counter(own or [span for ids in others for span, _ in ids])
        self.span = spans.most_common(1)[0][0] if spans else (0, 0)
        self.columns = sorted({c for ids, _ in choices for span, _ in ids for c in range(*span)})
        """All that any id looks at."""
        self.guesses: Memo[Row | None] = Memo(self._guess, 1024)
        self._key = operator.itemgetter(slice(*self.span))

    def one(self, line: bytes) -> Row | None:
        text = self._text(line)
        return next((row for ids, row in self._choices if matches(ids, text)), None)

    def many(self, lines: Sequence[bytes]) -> list[Row | None]:
        rows = list(map(self.guesses.__getitem__, map(self._key, lines)))
        if self._charset.characters and self.span[1]:
            rows = [r if line.isascii() else UNSURE for r, line in zip(rows, lines, strict=True)]
        if UNSURE in rows:
            pairs = zip(rows, lines, strict=True)
            return [self.one(line) if row is UNSURE else row for row, line in pairs]
        return rows

    def _text(self, line: bytes) -> str:
        return self._charset.view(line).replace("\0", " ")

    def _guess(self, key: bytes) -> Any:
        start, stop = self.span
        text = " " * start + self._text(key)
        for ids, row in self._choices:
            seen = tuple((span, texts) for span, texts in ids if start <= span[0] < span[1] <= stop)
            if matches(seen, text):
                return row if seen == ids else UNSURE
        return None


def matches(ids: Ids, text: str) -> bool:
    return all(text[start:stop].ljust(stop - start) in texts for (start, stop), texts in ids)
