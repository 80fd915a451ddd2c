"""Record R's output again: ``python -m parity_checks.record [AREA ...]``."""

import argparse
import importlib
from pathlib import Path


def main() -> None:
    areas = sorted(path.parent.name for path in Path(__file__).parent.glob("*/record.py"))
    parser = argparse.ArgumentParser(prog="python -m parity_checks.record", description=__doc__)
    parser.add_argument("areas", nargs="*", metavar="AREA", help=f"default: all of {areas}")
    chosen = parser.parse_args().areas or areas
    if unknown := sorted(set(chosen) - set(areas)):
        parser.error(f"unknown area {unknown}; choose from {areas}")
    for area in chosen:
        print(f"Recording {area}", flush=True)
        importlib.import_module(f"parity_checks.{area}.record").record()


if __name__ == "__main__":
    main()
