"""The browser that the tests need. Run as a module, this installs one if there is none."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from playwright.sync_api import sync_playwright

_BROWSERS = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable"]
_SHELL = "chromium-headless-shell"  # the same engine without a window, which loads pages sooner
_AS_IN_A_WINDOW = ["--enable-bfcache", "--font-render-hinting=none"]  # the shell's defaults differ
# An emulated GPU, a process for each tab and optimising short-lived scripts all cost a test time.
_THRIFT = ["--disable-gpu", "--process-per-site", "--js-flags=--max-opt=1"]
NO_BROWSER = (
    "No Chromium was found. Install one (apt-get install chromium, or python -m playwright "
    "install chromium), or set BRAESS_CHROMIUM to its path."
)


def find_chromium(playwright, light=False):
    names = [_SHELL, *_BROWSERS] if light else [*_BROWSERS, _SHELL]
    paths = [os.environ.get("BRAESS_CHROMIUM"), *map(shutil.which, names)]
    paths.append(playwright.chromium.executable_path)
    return next((path for path in paths if path and Path(path).exists()), None)


def launch_chromium(playwright, light=False):
    return playwright.chromium.launch(**chromium_options(playwright, light))


def chromium_options(playwright, light=False):
    """As users have it, with the back/forward cache on. `light` is for tests, not benchmarks."""
    if not (path := find_chromium(playwright, light)):
        raise RuntimeError(NO_BROWSER)
    return {
        "executable_path": path,
        "args": ["--disable-quic", *_AS_IN_A_WINDOW, *(_THRIFT if light else [])],
        "ignore_default_args": ["--disable-back-forward-cache"],
    }


def _has_chromium():
    with sync_playwright() as playwright:
        return bool(find_chromium(playwright))


def _is_root_on_debian():
    """Where apt needs no password, and its chromium is not a snap, as Ubuntu's is."""
    if not shutil.which("apt-get") or os.geteuid() != 0:
        return False
    return "ID=debian" in Path("/etc/os-release").read_text().splitlines()


def main():
    if not _has_chromium() and _is_root_on_debian():
        print(f"The tests need a browser. Installing Debian's {_SHELL} package.", flush=True)
        quiet = os.environ | {"DEBIAN_FRONTEND": "noninteractive"}
        for command in (["update"], ["install", "-y", "--no-install-recommends", _SHELL]):
            subprocess.run(["apt-get", "-qq", *command], env=quiet, check=False)
    if not _has_chromium():
        print("The tests need a browser. Downloading Playwright's Chromium.", flush=True)
        subprocess.run([sys.executable, "-m", "playwright", "install", "chromium"], check=False)
    if not _has_chromium():
        sys.exit(NO_BROWSER)


if __name__ == "__main__":
    main()
