"""`python -m tests.fuzz [--seconds N] [target ...]`: fuzzes the parsers with atheris, one after another."""

import argparse
import re
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

from tests.fuzz.target import Target
from tests.fuzz.targets import TARGETS

_SECONDS_FOR_ONE_INPUT = 20


class Campaign(NamedTuple):
    executions: int
    findings: list[bytes]
    log: str
    """Empty if all went well."""


def fuzz(name: str, target: Target, *options: str) -> Campaign:
    """`options` are libFuzzer's."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        (corpus := folder / "corpus").mkdir()
        for number, seed in enumerate(target.seeds):
            (corpus / str(number)).write_bytes(seed)
        command = [sys.executable, "-m", "tests.fuzz.worker", target.check.__module__, name, str(corpus), *options]
        command += [f"-max_len={target.longest}", f"-timeout={_SECONDS_FOR_ONE_INPUT}", "-print_final_stats=1"]
        command += [f"-artifact_prefix={folder}/finding-", f"-dict={_write_dictionary(folder, target)}"]
        ended = subprocess.run(
            command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, cwd=Path(__file__).parents[2], check=False
        )
        findings = [file.read_bytes() for file in folder.glob("finding-*") if "slow" not in file.name]
    lines = ended.stdout.decode(errors="replace").splitlines()
    counted = re.search(r"number_of_executed_units: (\d+)", "\n".join(lines))
    log = "\n".join(line for line in lines if not line.startswith(("#", "INFO", "stat::")))
    return Campaign(int(counted[1]) if counted else 0, findings, log if ended.returncode else "")


def _write_dictionary(folder, target):
    words = (word if isinstance(word, bytes) else word.encode() for word in ("0", *target.words))
    lines = ('"' + "".join(f"\\x{byte:02x}" for byte in word) + '"\n' for word in words)
    (file := folder / "words").write_text("".join(lines), encoding="ascii")
    return file


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.fuzz", description="Fuzzes the parsers with atheris.")
    parser.add_argument("--seconds", type=int, default=60, help="for each target (default: 60)")
    parser.add_argument("--seed", type=int, default=0, help="default: another each time")
    parser.add_argument("targets", nargs="*", metavar="target", help=f"default: all of {', '.join(TARGETS)}")
    args = parser.parse_args()
    if unknown := [name for name in args.targets if name not in TARGETS]:
        parser.error(f"there is no target {unknown[0]}. Use one of {', '.join(TARGETS)}")
    if args.seconds < 1:
        parser.error("--seconds must be at least 1")
    failed = False
    for name in args.targets or TARGETS:
        campaign = fuzz(name, TARGETS[name], f"-max_total_time={args.seconds}", f"-seed={args.seed}")
        print(f"{name:<14}{campaign.executions:>10} executions, {len(campaign.findings)} findings", flush=True)
        if campaign.log:
            failed = True
            print(campaign.log, *(f"The input: {finding!r}" for finding in campaign.findings), sep="\n", flush=True)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
