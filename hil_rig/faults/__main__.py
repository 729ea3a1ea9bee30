"""`make faults`. A run that is stopped goes on where it was, unless the code or a layout has changed."""

import argparse
import hashlib
import logging
import os
import sys
import time
from pathlib import Path

import boards
import firmware_py
import hil_rig
from firmware_py.files.examples import CONFIG
from hil_rig.faults.campaign import Result, Scope, try_journey
from hil_rig.faults.journey import journeys
from hil_rig.faults.report import report


def fingerprint(*folders: Path) -> str:
    digest = hashlib.sha256()
    for path in sorted(
        each for folder in folders for each in folder.rglob("*") if each.suffix in (".py", ".yaml")
    ):
        digest.update(path.name.encode() + b"\0" + path.read_bytes())
    return digest.hexdigest()[:16]


def _positive(word: str) -> int:
    if not word.isdecimal() or int(word) < 1:
        raise argparse.ArgumentTypeError(f"expected a whole number from 1, not {word}")
    return int(word)


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m hil_rig.faults", description="Tries every single fault.")
    parser.add_argument("layouts", nargs="*", metavar="LAYOUT", help=f"of {', '.join(journeys())}")
    parser.add_argument("--only", default="", metavar="TEXT", help="the faults whose description has this")
    parser.add_argument("--moments", type=_positive, default=Scope.moments, help="for each fault")
    parser.add_argument("--sample", type=_positive, help="draw so many faults from each list")
    parser.add_argument("--seed", type=int, default=Scope.seed)
    parser.add_argument("--jobs", type=_positive, default=os.cpu_count() or 1)
    parser.add_argument("--results", type=Path, default=Path(".faults"), metavar="FOLDER")
    options = parser.parse_args(arguments)
    if unknown := [each for each in options.layouts if each not in journeys()]:
        parser.error(f"there is no journey on {unknown[0]}; choose from {', '.join(journeys())}")
    packages = (Path(each.__path__[0]) for each in (boards, firmware_py, hil_rig))
    folder = options.results / fingerprint(*packages, CONFIG / "layouts")
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        parser.error(f"the results cannot be kept in {options.results}: {error.strerror}")
    scope = Scope(options.moments, options.seed, options.sample, options.only)
    results, started = list[Result](), time.monotonic()
    for layout in options.layouts or journeys():
        found = try_journey(journeys()[layout], scope, folder / f"{layout}.jsonl", options.jobs)
        results += found
        failed = sum(each.fails for each in found)
        print(
            f"{time.monotonic() - started:5.0f} s  {layout}: {len(found)} trials, {failed} failed", flush=True
        )
    if not results:
        parser.error(f"no fault's description has '{options.only}'")
    print("", *report(results), f"{sum(os.times()[:4]):.0f} s of CPU time", sep="\n")
    return int(any(each.fails for each in results))


if __name__ == "__main__":
    logging.disable()
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit("Stopped. The next run goes on from here.")
