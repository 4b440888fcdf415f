"""Writing a file without losing what was there."""

import errno
import os
import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO


def save(path: Path, data: bytes) -> None:
    """Replace a plain file in one step, so that a kill leaves the old one or the new.

    A link still leads to it, and it keeps its mode. A pipe or a device is written to.
    """
    if not path.is_file() or path.stat().st_nlink > 1:
        path.write_bytes(data)
        return
    target = path.resolve()
    target.open("ab").close()  # a rename would get round a file's being read-only
    handle, draft = tempfile.mkstemp(dir=target.parent, prefix=".braess-")
    try:
        with os.fdopen(handle, "wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if hasattr(os, "chown"):
            for owner in ((-1, target.stat().st_gid), (target.stat().st_uid, -1)):
                with suppress(OSError):
                    os.chown(draft, *owner)
        shutil.copymode(target, draft)
        os.replace(draft, target)
    finally:
        Path(draft).unlink(missing_ok=True)


@contextmanager
def locked(path: Path) -> Iterator[None]:
    """Hold the file, making it if need be, or raise BlockingIOError. A kill lets go of it."""
    while True:
        with path.open("ab") as file:
            _lock(file)
            # The last holder may have replaced it between the opening and the lock.
            if path.exists() and os.path.samestat(os.fstat(file.fileno()), path.stat()):
                yield
                return


def _lock(file: BinaryIO) -> None:
    if sys.platform == "win32":
        import msvcrt

        # A byte far past the end, since Windows lets nobody else read or write a locked one.
        os.lseek(file.fileno(), 1 << 30, os.SEEK_SET)
        try:
            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        except PermissionError:
            raise BlockingIOError from None
    else:
        import fcntl

        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError as error:
            # Some network file systems have no locks. Appending is safe there too.
            if error.errno not in (errno.ENOLCK, errno.ENOSYS, errno.ENOTSUP):
                raise
