"""Writing a network: as the text of each file, as one archive, or to a disk."""

import errno
import io
import os
import zipfile
from collections.abc import Callable, Mapping
from pathlib import Path

from braess_core._base.errors import refuse
from braess_core.io._text.disk import save
from braess_core.network import Network

from .csv import csv_files
from .geojson import to_geojson
from .gmns_out import gmns_files
from .json import network_json
from .tntp import tntp_files

_SETS: dict[str, Callable[[Network], dict[str, str]]] = {".csv": csv_files, ".tntp": tntp_files}


def write_network(
    network: Network, path: str | os.PathLike[str], *, overwrite: bool = True
) -> list[Path]:
    """Write a network as JSON, GeoJSON, CSV or TNTP that `read_network` reads back the same.

    Args:
        network: what to write.
        path: its ending chooses the format. town.json or town.geojson is one file. town.csv makes
            town_roads.csv, town_trips.csv, town_places.csv and, if there is a backdrop,
            town_backdrop.csv. town.tntp makes town_net.tntp,
            town_trips.tntp and, if places have positions, town_node.tntp. town.csv.zip and
            town.tntp.zip hold those files in one archive. town.gmns is a folder of GMNS tables,
            and town.gmns.zip their archive. GMNS keeps each road's times, but as a BPR curve.
        overwrite: if false, raise FileExistsError, and write nothing, when one of them exists.

    Returns:
        The paths written.
    """
    if not isinstance(network, Network):
        raise refuse("network", "a Network", network)
    files = _files(network, Path(path))
    for target in () if overwrite else files:
        if target.is_file():
            raise FileExistsError(errno.EEXIST, os.strerror(errno.EEXIST), str(target))
    if Path(path).suffix.lower() == ".gmns":
        Path(path).mkdir(exist_ok=True)
    for target, data in files.items():
        save(target, data)
    return list(files)


def as_bytes(name: str, text: str) -> bytes:
    """UTF-8. Excel shows the accents of a CSV file only if it starts with a byte-order mark."""
    marked = name.endswith(".csv") and not text.isascii()
    return text.encode("utf-8-sig" if marked else "utf-8")


def archive(stem: str, files: Mapping[str, str]) -> bytes:
    """A zip archive of the files, each as stem_name or name. The same files give the same bytes."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as target:
        for name, text in files.items():
            member = zipfile.ZipInfo(f"{stem}_{name}" if stem else name)
            member.external_attr = 0o644 << 16
            target.writestr(member, as_bytes(name, text), zipfile.ZIP_DEFLATED)
    return packed.getvalue()


def _files(network: Network, path: Path) -> dict[Path, bytes]:
    ending = path.suffix.lower()
    if ending == ".json":
        return {path: network_json(network).encode()}
    if ending == ".geojson":
        return {path: to_geojson(network).encode()}
    if ending in _SETS:
        texts = _SETS[ending](network)
        return {path.with_name(f"{path.stem}_{x}"): as_bytes(x, texts[x]) for x in texts}
    if ending == ".gmns":
        return {path / name: as_bytes(name, text) for name, text in gmns_files(network).items()}
    if ending == ".zip":
        inner = Path(path.stem)
        if inner.suffix.lower() == ".gmns":
            return {path: archive("", gmns_files(network))}
        return {path: archive(inner.stem, _SETS.get(inner.suffix.lower(), csv_files)(network))}
    raise refuse(
        "path", "a name that ends in .json, .geojson, .csv, .tntp, .gmns or .zip", path.name
    )
