"""Records that are bytes already, and become objects only if a rule asks for their values."""

import abc
import functools
from collections.abc import Sequence
from typing import Any

from fixrec.plan.structure import Move
from fixrec.plan.types import RecordType
from fixrec.writing.lines import LineMaker
from fixrec.writing.runs import WriteRun


class Block(Sequence[Any]):
    """Neighbours of one type, which has no derived field. A slice of it is a block again."""

    rtype: RecordType

    @abc.abstractmethod
    def sizes(self) -> list[int]:
        """The lines of each record."""

    @abc.abstractmethod
    def spelled(self) -> tuple[bytes, list[memoryview], bytes, bytes]:
        """Its first line; in pieces, all up to the end of its last; that line; the gap after it."""


class BlockRun(WriteRun):
    def __init__(
        self, maker: LineMaker, rtype: RecordType, block: Block, number: int, move: Move
    ) -> None:
        super().__init__(maker, rtype, [], number, move)
        self.block = block
        self.given = block  # type: ignore[assignment]
        self.sizes = block.sizes()

    @functools.cached_property
    def records(self) -> list[Any]:
        return list(self.block)
