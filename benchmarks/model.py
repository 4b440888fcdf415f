"""Reading, editing and pickling 100,000 roads, beside version 1.1.0 and beside 25,000."""

from pathlib import Path
from tempfile import TemporaryDirectory

from . import release
from .report import header, leave_out, row

ROADS = 100_000
WORK = Path(__file__).with_name("model_work.py")


def main():
    if (old := release.folder()) is None:
        leave_out(release.MISSING)
        return
    sides = [(old, ROADS), (release.TODAY, ROADS), (release.TODAY, ROADS // 4)]
    with TemporaryDirectory() as folder:  # the release writes the large files, and both read them
        runs = [release.run(root, WORK, count, folder) for root, count in sides]
    header("100,000 roads", "1.1.0, ms", "Today, ms", "Today over 1.1.0", "Over 25,000 roads")
    for name in runs[0]:
        was, now, quarter = (run[name] for run in runs)
        row(
            name,
            f"{1e3 * was:,.1f}",
            f"{1e3 * now:,.1f}",
            f"{now / was:.2f}",
            f"{now / quarter:.1f}",
        )
