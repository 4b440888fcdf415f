"""A study's four files, in a folder or in one archive."""

import errno
import os
from collections.abc import Callable, Sequence
from pathlib import Path

from braess_core._base.errors import refuse
from braess_core.io._network.json import network_json
from braess_core.io._network.write import archive, as_bytes
from braess_core.io._text.disk import save
from braess_core.network import Study

from .report import report_html
from .table import streets_csv, streets_geojson

FILES: dict[str, Callable[[Study, Sequence[str]], str]] = {
    "report.html": report_html,
    "streets.csv": streets_csv,
    "streets.geojson": streets_geojson,
    "network.json": lambda study, _: network_json(study.network),
}


def write_study(
    study: Study,
    folder: str | os.PathLike[str],
    *,
    notes: Sequence[str] = (),
    overwrite: bool = True,
) -> list[Path]:
    """Write report.html, streets.csv, streets.geojson and network.json.

    Args:
        study: the result of `network.study`. If it was stopped, the report says so.
        folder: it is made if need be.
        notes: sentences on the data, for the report's assumptions.
        overwrite: as for `write_network`.

    Returns:
        The paths written.
    """
    if not isinstance(study, Study):
        raise refuse("study", "the result of network.study", study)
    paths = prepare_folder(Path(folder), overwrite)
    for path, text in zip(paths, [write(study, notes) for write in FILES.values()], strict=True):
        save(path, as_bytes(path.name, text))
    return paths


def prepare_folder(folder: Path, overwrite: bool) -> list[Path]:
    """The files' paths. A command calls this first, so that a bad folder costs no work."""
    if folder.exists() and not folder.is_dir():
        raise NotADirectoryError(errno.ENOTDIR, os.strerror(errno.ENOTDIR), str(folder))
    paths = [folder / name for name in FILES]
    for path in () if overwrite else filter(Path.exists, paths):
        raise FileExistsError(errno.EEXIST, os.strerror(errno.EEXIST), str(path))
    folder.mkdir(parents=True, exist_ok=True)
    if not os.access(folder, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), str(folder))
    return paths


def study_zip(study: Study, notes: Sequence[str] = ()) -> bytes:
    return archive("", {name: write(study, notes) for name, write in FILES.items()})
