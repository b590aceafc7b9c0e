"""`gaugectl audit`: who did what, when, and with what outcome."""

import argparse
import getpass
import json
import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager
from datetime import tzinfo
from pathlib import Path

from controller.core.errors import GaugeError, InputError, Problem, RequestRefused
from controller.core.roles import Caller, Role
from controller.results.moments import parse_moment
from controller.station.audit import DONE, FAILED, REFUSED, AuditEntry, AuditLog
from controller.station.audit_store import read_entries
from controller.station.settings.plant import load_plant


def audit(args: argparse.Namespace) -> int:
    plant = load_plant(args.plant)
    try:
        since = None if args.since is None else parse_moment(args.since, plant.timezone)
    except ValueError as error:
        raise InputError(Problem(f"--since: {error}.")) from None
    shown = False
    for entry in read_entries(plant.data, since=since):
        print(json.dumps(entry.to_json()) if args.json else _as_line(entry, plant.timezone))
        shown = True
    if not shown:
        print("The audit log has no entries" + (" since then." if since else "."), file=sys.stderr)
    return 0


def _as_line(entry: AuditEntry, timezone: tzinfo) -> str:
    who = f"{entry.user} ({entry.role})" if entry.user else "-"
    parts = [
        entry.time.astimezone(timezone).isoformat(" ", "seconds"),
        f"{entry.outcome:7}",
        f"{who:20}",
        f"{entry.action} {entry.target}".strip() + (f": {entry.detail}" if entry.detail else ""),
        f"[{f'{entry.via} {entry.client}'.strip()}]" if entry.via else "",
        f"{entry.count} times" if entry.count > 1 else "",
    ]
    return "  ".join(filter(None, parts))


@contextmanager
def audited(data: Path, action: str, target: str, detail: str = "") -> Iterator[None]:
    """Records a change made at the command line, under the name of the system's user."""
    caller = command_line_caller()
    with closing(AuditLog(data)) as log:
        try:
            yield
        except GaugeError as error:
            refused = isinstance(error, RequestRefused | InputError)
            log.record(caller, action, target, REFUSED if refused else FAILED, str(error))
            raise
        log.record(caller, action, target, DONE, detail)


def command_line_caller() -> Caller:
    return Caller(_system_user(), Role.ENGINEER, "cli")


def _system_user() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError, ImportError):
        return "unknown"
