"""The programs that tests need besides Python. Run as a module, this installs what it can."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from playwright.sync_api import sync_playwright

_BROWSERS = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable"]
_DEBIAN = {"redis-server": ["redis-server"], "pdflatex": ["texlive-latex-base", "texlive-pictures"]}
NO_BROWSER = (
    "No Chromium was found. Install one (apt-get install chromium, or python -m playwright "
    "install chromium), or set BRAESS_CHROMIUM to its path."
)


def find_chromium(playwright):
    paths = [os.environ.get("BRAESS_CHROMIUM"), *map(shutil.which, _BROWSERS)]
    paths.append(playwright.chromium.executable_path)
    return next((path for path in paths if path and Path(path).exists()), None)


def launch_chromium(playwright):
    if not (path := find_chromium(playwright)):
        raise RuntimeError(NO_BROWSER)
    return playwright.chromium.launch(executable_path=path, args=["--disable-quic"])


def _has_chromium():
    with sync_playwright() as playwright:
        return bool(find_chromium(playwright))


def main():
    packages = [x for name, needed in _DEBIAN.items() if not shutil.which(name) for x in needed]
    # System packages are installed only where that needs no password: in CI or a container.
    if shutil.which("apt-get") and os.geteuid() == 0:
        on_debian = "ID=debian" in Path("/etc/os-release").read_text()  # Ubuntu's is a snap
        if packages := packages + ["chromium"] * (on_debian and not _has_chromium()):
            quiet = os.environ | {"DEBIAN_FRONTEND": "noninteractive"}
            for command in (["update"], ["install", "-y", "--no-install-recommends", *packages]):
                subprocess.run(["apt-get", "-qq", *command], env=quiet, check=False)
    if not _has_chromium():
        subprocess.run([sys.executable, "-m", "playwright", "install", "chromium"], check=False)
    if not _has_chromium():
        sys.exit(NO_BROWSER)


if __name__ == "__main__":
    main()
