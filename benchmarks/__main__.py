import argparse
from importlib import import_module

from .report import record

PARTS = (
    *(
        "solver",
        "thin",
        "networks",
        "congested",
        "scans",
        "model",
        "towns",
        "study",
        "growth",
        "stress",
        "counting",
        "hunt",
        "design",
    ),
    *("page", "network_page", "map", "transport", "load", "memory", "town_server"),
)

if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m benchmarks")
    parser.add_argument("parts", nargs="*", help=f"any of: {', '.join(PARTS)} (default all)")
    parts = parser.parse_args().parts or PARTS
    if unknown := [part for part in parts if part not in PARTS]:
        parser.error(f"no such part: {unknown[0]}")
    for part in parts:
        print(f"\n## {part}", flush=True)
        record(part, import_module(f"benchmarks.{part}").main)
