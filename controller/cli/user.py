"""`gaugectl user`: who may log in, and in which role. A running controller follows at once."""

import argparse
import getpass
import json
import sys

from controller.cli.audit import audited
from controller.cli.results import aligned
from controller.core.errors import InputError, Problem
from controller.core.roles import Role
from controller.station.passwords import LONGEST
from controller.station.settings.plant import load_plant
from controller.station.users import Users


def add(args: argparse.Namespace) -> int:
    data, role = load_plant(args.plant).data, Role[args.role.upper()]
    users = Users(data)
    with audited(data, "user add", args.name, role.label):
        users.check_new_name(args.name)
        users.add(args.name, role, _read_password(args))
    print(f"Added {args.name} as {role.label}.")
    return 0


def change(args: argparse.Namespace) -> int:
    data, role = load_plant(args.plant).data, Role[args.role.upper()] if args.role else None
    new_password = args.password or args.password_stdin
    if not (role or new_password):
        raise InputError(Problem("there is nothing to change", "Give --role, --password or --password-stdin."))
    changes = " and ".join(([f"the role {role.label}"] if role else []) + (["a new password"] if new_password else []))
    users = Users(data)
    with audited(data, "user change", args.name, changes):
        users.account(args.name)
        users.change(args.name, role=role, password=_read_password(args) if new_password else None)
    print(f"{args.name} now has {changes}.")
    return 0


def remove(args: argparse.Namespace) -> int:
    data = load_plant(args.plant).data
    with audited(data, "user remove", args.name):
        Users(data).remove(args.name)
    print(f"Removed {args.name}.")
    return 0


def list_users(args: argparse.Namespace) -> int:
    accounts = Users(load_plant(args.plant).data).accounts()
    rows = [(name, account.role.label) for name, account in accounts.items()]
    for line in (json.dumps({"name": name, "role": role}) for name, role in rows) if args.json else aligned(rows):
        print(line)
    if not accounts:
        print("There are no users yet. Add one with 'gaugectl user add'.", file=sys.stderr)
    return 0


def _read_password(args: argparse.Namespace) -> str:
    if args.password_stdin:
        try:
            return sys.stdin.buffer.readline(8 * LONGEST).decode("utf-8-sig").rstrip("\r\n")
        except UnicodeDecodeError:
            raise InputError(Problem("the password on standard input is not UTF-8", "Send it as UTF-8.")) from None
    if not sys.stdin.isatty():
        raise InputError(Problem("there is no terminal to ask for the password", "Pipe it in with --password-stdin."))
    try:
        password, repeated = getpass.getpass(f"Password for {args.name}: "), getpass.getpass("Again: ")
    except EOFError:
        raise InputError(Problem("no password was given", "Try again.")) from None
    if password != repeated:
        raise InputError(Problem("the two passwords differ", "Try again."))
    return password
