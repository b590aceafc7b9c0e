"""The command line. Each command names its function as `module:function`, which is imported only when it runs."""

import argparse
from collections.abc import Callable
from pathlib import Path
from typing import Any, NoReturn

from controller import __version__
from controller.core.text import printable

ROLES = ("observer", "operator", "engineer")
_EXIT_STATUS = "Exit status: 0 success or pass; 1 fail, or differences found; 2 bad input; 3 error or abort."


class _Parser(argparse.ArgumentParser):
    def __init__(self, **keywords: Any) -> None:
        # An abbreviation that works today could become ambiguous when a later release adds a flag.
        super().__init__(allow_abbrev=False, **keywords)

    def error(self, message: str) -> NoReturn:
        super().error(printable(message))


def whole_number(low: int, high: int) -> Callable[[str], int]:
    def parse(written: str) -> int:
        if not (written.isdecimal() and len(written) < 20 and low <= int(written) <= high):
            raise argparse.ArgumentTypeError(f"give a whole number from {low} to {high}")
        return int(written)

    return parse


def _command(commands: Any, name: str, function: str, summary: str, plant: bool = True) -> argparse.ArgumentParser:
    parser: argparse.ArgumentParser = commands.add_parser(name, help=summary, description=summary)
    parser.set_defaults(function=function)
    parser.add_argument("-v", "--verbose", action="store_true", default=argparse.SUPPRESS, help="log more")
    if plant:
        parser.add_argument("plant", type=Path, metavar="PLANT", help="the plant file")
    return parser


def _group(commands: Any, name: str, summary: str) -> Any:
    return commands.add_parser(name, help=summary, description=summary).add_subparsers(metavar="ACTION", required=True)


def _json(parser: argparse.ArgumentParser, summary: str = "print JSON") -> None:
    parser.add_argument("--json", action="store_true", help=summary)


def build_parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="gaugectl", description="Runs measurement recipes on gauges and meters.", epilog=_EXIT_STATUS)
    parser.add_argument("--version", action="version", version=f"gaugectl {__version__}")
    parser.add_argument("-v", "--verbose", action="store_true", help="log more")
    commands = parser.add_subparsers(metavar="COMMAND", required=True)
    _add_setting_up(commands)
    _add_running(commands)
    _add_commissioning(commands)
    _add_results(commands)
    _add_access(commands)
    return parser


def _add_setting_up(commands: Any) -> None:
    demo = _command(commands, "demo", "demo:demo", "measure simulated parts, with a server and a page", plant=False)
    demo.add_argument("--port", type=whole_number(0, 65535), default=4840, metavar="N", help="for OPC UA (4840)")
    demo.add_argument("--web-port", type=whole_number(0, 65535), default=8080, metavar="N", help="for the page (8080)")
    demo.add_argument("--units", type=whole_number(1, 255), default=1, metavar="N", help="how many units (1)")

    init = _command(commands, "init", "init:init", "write a plant file and a recipe to start from", plant=False)
    init.add_argument("folder", type=Path, metavar="DIR")

    check = _command(commands, "check", "check:check", "validate the plant and its recipes, touching no device")
    _json(check, "print them as they are understood")

    nodeset = _command(commands, "nodeset", "nodeset:nodeset", "print the plant's NodeSet2 XML, for PLC tools")
    nodeset.add_argument("--recipes-only", action="store_true", help="leave out the units and meters")

    schema = _command(commands, "schema", "schema:schema", "print a JSON Schema, for editors", plant=False)
    schema.add_argument("kind", choices=("plant", "recipe", "profile", "backup"))


def _add_running(commands: Any) -> None:
    _command(commands, "serve", "serve:serve", "run the controller")
    _command(commands, "sim", "sim:sim", "serve simulated devices at the plant's addresses")

    run = _command(commands, "run", "run:run", "run a recipe once, and store its result")
    run.add_argument("recipe", metavar="RECIPE", help="the recipe's name")
    run.add_argument("--part", default="", metavar="ID", help="the part's id")
    _json(run)

    read = _command(commands, "read", "read:read", "show a unit's or a meter's values now")
    read.add_argument("device", metavar="DEVICE", help="its name in the plant file")
    read.add_argument("--raw", action="store_true", help="also show the bytes, and each byte order")
    _json(read)


def _add_commissioning(commands: Any) -> None:
    group = _group(commands, "unit", "back up, compare, restore or verify a unit")
    backup = _command(group, "backup", "unit:backup", "write every parameter of a unit to a file")
    diff = _command(group, "diff", "unit:diff", "list where a unit differs from a backup")
    restore = _command(group, "restore", "unit:restore", "write what differs from a backup, and read it back")
    verify = _command(group, "verify", "unit:verify", "try on a real unit the points that its manual leaves open")
    for parser in (backup, diff, restore, verify):
        parser.add_argument("unit", metavar="UNIT", help="its name in the plant file")
    for parser in (backup, diff, restore):
        parser.add_argument("file", type=Path, metavar="FILE", help="the backup")
    restore.add_argument("--save", action="store_true", help="also keep the parameters over a loss of power")
    verify.add_argument("--frame", metavar="LETTER", help="the frame to use, which loses its datum; else it asks")


def _add_results(commands: Any) -> None:
    results = _command(commands, "results", "results:results", "list or export stored results, oldest first")
    formats, verdicts = ("table", "json", "csv", "csv-semicolon", "dfq"), ("pass", "fail", "error", "aborted", "none")
    results.add_argument("--format", type=str.lower, choices=formats, help="default: by --output, or table")
    results.add_argument("--json", dest="format", action="store_const", const="json", help="the same as --format json")
    results.add_argument("--output", type=Path, metavar="FILE", help="write a new file")
    results.add_argument("--recipe", metavar="NAME", help="only this recipe")
    results.add_argument("--part", metavar="ID", help="only this part")
    results.add_argument("--verdict", type=str.lower, choices=verdicts, help="only this verdict")
    _period(results)
    results.add_argument("--after", type=whole_number(0, 2**62), metavar="NUMBER", help="after this sequence number")
    results.add_argument("--last", type=whole_number(1, 2**62), metavar="N", help="only the latest N")
    instead = results.add_mutually_exclusive_group()
    instead.add_argument("--recipe-text", metavar="RESULT", help="print the recipe behind a result's number or id")
    instead.add_argument("--backup", type=Path, metavar="FILE", help="copy the whole store, even while it is in use")
    instead.add_argument("--resend", metavar="FORWARDER", help="forward everything from the first match on again")

    stats = _command(commands, "stats", "stats:stats", "show a recipe's yield, capability and control limits")
    stats.add_argument("recipe", metavar="RECIPE", help="the recipe's name")
    stats.add_argument("--window", metavar="N", help="how many of the latest runs count (the recipe's setting)")
    stats.add_argument("--subgroup", metavar="N", help="how many runs form a subgroup (the recipe's setting)")
    _period(stats)
    _json(stats, "print JSON, with the charts' points")


def _period(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--since", metavar="TIME", help="a date, a time, today, yesterday, or an age such as 8h")
    parser.add_argument("--until", metavar="TIME", help="likewise; a date includes that day")


def _add_access(commands: Any) -> None:
    _add_users(_group(commands, "user", "manage who may log in"))
    _add_certificates(_group(commands, "cert", "manage the clients' certificates and the server's"))
    audit = _command(commands, "audit", "audit:audit", "show who did what, when, and with what outcome")
    audit.add_argument("--since", metavar="TIME", help="a date, a time, or an age such as 8h")
    _json(audit, "print JSON, one entry a line")


def _add_users(actions: Any) -> None:
    add = _command(actions, "add", "user:add", "add a user")
    change = _command(actions, "change", "user:change", "change a user's role or password")
    remove = _command(actions, "remove", "user:remove", "remove a user, and end the user's sessions")
    listing = _command(actions, "list", "user:list_users", "list the users and their roles")
    _json(listing, "print JSON, one user a line")
    for parser in (add, change, remove):
        parser.add_argument("name", metavar="NAME")
    for parser in (add, change):
        parser.add_argument("--role", type=str.lower, choices=ROLES, required=parser is add)
        parser.add_argument("--password-stdin", action="store_true", help="read the password from standard input")
    change.add_argument("--password", action="store_true", help="ask for a new password")


def _add_certificates(actions: Any) -> None:
    listing = _command(actions, "list", "cert:list_certificates", "list the server's, the trusted and the rejected")
    _json(listing, "print JSON, one certificate a line")
    for name, summary in (("trust", "trust a client"), ("remove", "remove a client, and end its connections")):
        parser = _command(actions, name, f"cert:{name}", summary)
        parser.add_argument("certificate", metavar="CERTIFICATE", help="a thumbprint, or a DER or PEM file")
    install = _command(actions, "install", "cert:install", "give the server a certificate of your own")
    install.add_argument("certificate", type=Path, metavar="CERTIFICATE", help="DER or PEM; its issuers may follow")
    install.add_argument("key", type=Path, metavar="KEY", help="its private key, without a passphrase")
    _command(actions, "renew", "cert:renew", "give the server a new, self-signed certificate")
