"""`python -m tests.soak [--minutes N] [--seed N]`: runs a controller under faults, and checks it against the truth."""

import argparse
import asyncio
import logging
import secrets
import shutil
import sys
import tempfile
import textwrap
import time
from collections import Counter
from contextlib import nullcontext
from pathlib import Path

from tests.soak.oracle import judge, usage_after_warm_up
from tests.soak.soaking import Soak
from tests.veth import cable, obstacle

_CASES_SHOWN = 5


def summarise(soak, breaches):
    history = soak.history

    def listed(title, counts):
        text = ", ".join(f"{count}\0{what}".replace(" ", "\0") for what, count in counts)
        print(textwrap.fill(f"{title}: {text}", 110, subsequent_indent="  ").replace("\0", " "))

    verdicts = Counter(result["verdict"] for result in history.stored)
    listed(f"{len(history.stored)} results", verdicts.most_common())
    listed("Checked", [("announcements", len(history.announcements)), ("manual actions", len(history.actions))])
    listed("Tried", ((event, history.events[event]) for event in soak.events))
    for name, levels in usage_after_warm_up(history.usage).items():
        early, late = (f"{value / 2**20:.1f} MiB" if name == "memory" else f"{value:.0f}" for value in levels)
        print(f"{name.capitalize()}: {early} after warm-up, {late} at the end")
    for kind, cases in breaches.items():
        print(f"{len(cases)} {kind}", *(f"\n  {case}" for case in cases[:_CASES_SHOWN]))


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.soak", description="Runs a controller under faults.")
    parser.add_argument("--minutes", type=float, default=20, help="default: 20")
    parser.add_argument("--seed", type=int, default=secrets.randbelow(10**6), help="fixes the choices, not the timing")
    parser.add_argument("--units", type=int, default=4, choices=range(2, 17), metavar="2-16", help="default: 4")
    parser.add_argument("--profinet", action="store_true", help="make the last unit an MG80-PN; needs root")
    args = parser.parse_args()
    if args.profinet and obstacle():
        parser.error(obstacle())
    if not args.minutes > 0:
        parser.error("--minutes must be above 0")
    logging.getLogger("asyncua").setLevel(logging.CRITICAL)
    folder, began = Path(tempfile.mkdtemp(prefix="soak-")), time.monotonic()
    print(f"Soaking {args.units} units and 3 meters for {args.minutes:g} min with seed {args.seed}", flush=True)
    with cable() if args.profinet else nullcontext() as wire:
        soak = Soak(folder, args.seed, args.units, cable=wire)
        asyncio.run(soak.run(args.minutes * 60))
    breaches = judge(soak.history) | {"things not shown": soak.untried()}
    summarise(soak, breaches)
    if any(breaches.values()):
        print(f"FAILED. The plant, its data and the controller's log are in {folder}")
        return 1
    shutil.rmtree(folder)
    print(f"Passed, after {(time.monotonic() - began) / 60:.1f} min")
    return 0


if __name__ == "__main__":
    sys.exit(main())
