"""Writing a file without losing what was there."""

import os
import shutil
import tempfile
from contextlib import suppress
from pathlib import Path


def save(path: Path, data: bytes) -> None:
    """Replace a plain file in one step, so that a kill leaves the old one or the new.

    It keeps its mode, its owner and its links. A pipe, a device or a hard link is written in place.
    """
    if not path.is_file() or path.stat().st_nlink > 1:
        path.write_bytes(data)
        return
    target = path.resolve()
    target.open("ab").close()  # This raises if the file is read-only, as a rename would not.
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
