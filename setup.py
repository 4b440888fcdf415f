"""The dependencies. pyproject.toml has the rest, but its markers cannot tell musl from glibc."""

import platform
import sys
from pathlib import Path

from setuptools import setup

NEED_GLIBC = ("numba", "osmium")  # on Alpine they have no wheel, and would need a compiler

lines = Path("requirements.txt").read_text(encoding="utf-8").splitlines()
wanted = [needed for line in lines if (needed := line.partition("#")[0].strip())]
if sys.platform == "linux" and platform.libc_ver()[0] != "glibc":
    wanted = [needed for needed in wanted if not needed.startswith(NEED_GLIBC)]
setup(install_requires=wanted)
