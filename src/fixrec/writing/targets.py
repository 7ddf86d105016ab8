"""Open a path or a stream for writing. A path is replaced whole, or not at all."""

import contextlib
import gzip
import io
import os
import secrets
import shutil
import stat
import time
import zipfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import IO, Any

from fixrec.errors import WriteError

Target = str | os.PathLike[str] | IO[bytes] | io.IOBase


@contextlib.contextmanager
def open_target(target: Target, member: str | None) -> Iterator[Callable[[bytes], object]]:
    """A function that writes all that it is given. `member` names the file in a zip."""
    if not isinstance(target, str | os.PathLike):
        yield _stream_writer(target)
        return
    path = Path(target)
    with replacing(path) as file:
        if path.suffix.lower() == ".gz":
            with gzip.GzipFile(path.stem, "wb", compresslevel=6, fileobj=file, mtime=0) as packed:
                yield packed.write
        elif path.suffix.lower() == ".zip":
            with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
                _keep_other_members(path, member, archive)
                info = zipfile.ZipInfo(member or path.stem, time.localtime()[:6])
                info.compress_type, info.external_attr = zipfile.ZIP_DEFLATED, 0o644 << 16
                with archive.open(info, "w", force_zip64=True) as entry:
                    yield entry.write
        else:
            yield file.write


def _stream_writer(stream: Any) -> Callable[[bytes], None]:
    if isinstance(stream, io.TextIOBase) or getattr(stream, "encoding", None):
        raise WriteError('the stream is in text mode; open it with "wb", or pass its path')
    if not hasattr(stream, "write"):
        raise WriteError(f"expected a path or a binary file, found {type(stream).__name__}")

    def write(data: bytes) -> None:
        while (taken := stream.write(data)) is not None and taken < len(data):  # a raw stream
            data = data[taken:]
        if taken is None and isinstance(stream, io.RawIOBase):
            raise WriteError("the stream does not block")

    return write


@contextlib.contextmanager
def replacing(path: Path) -> Iterator[IO[bytes]]:
    """A file that takes the path's place once it is complete and on disk."""
    try:
        old = path.stat()
    except FileNotFoundError:
        old = None
    if old and not stat.S_ISREG(old.st_mode):  # a pipe or a device is not to be replaced
        with path.open("wb") as file:
            yield file
        return
    real = Path(os.path.realpath(path))
    if old and not os.access(real, os.W_OK):
        raise PermissionError(13, "Permission denied", str(path))
    draft = real.with_name(f".{real.name[:40]}.{secrets.token_hex(4)}.tmp")
    mode = 0o600 if old else 0o666
    try:
        file = open(draft, "xb", opener=lambda name, flags: os.open(name, flags, mode))  # noqa: SIM115
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    try:
        with file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if old:
            with contextlib.suppress(
                AttributeError, OSError
            ):  # not on Windows, or not ours to give
                os.chown(draft, old.st_uid, old.st_gid)
            draft.chmod(stat.S_IMODE(old.st_mode))
        draft.replace(real)
    except BaseException:
        draft.unlink(missing_ok=True)
        raise


def _keep_other_members(path: Path, member: str | None, archive: zipfile.ZipFile) -> None:
    """Writing one file back into the bundle that it came from must not cost the others."""
    if not member or not path.is_file() or not zipfile.is_zipfile(path):
        return
    try:
        with zipfile.ZipFile(path) as bundle:
            others = [info for info in bundle.infolist() if info.filename != member]
            for info in others if member in bundle.namelist() else ():
                with bundle.open(info) as old, archive.open(info, "w") as new:
                    shutil.copyfileobj(old, new)
    except (zipfile.BadZipFile, RuntimeError, EOFError) as error:
        raise WriteError(f"the other members of {path.name} cannot be kept: {error}") from None
