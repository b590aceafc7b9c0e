"""The plant's users, kept in the data folder. A running controller follows changes to the file."""

import asyncio
import hmac
import json
import logging
import math
import re
import secrets
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from controller.core.errors import AccessDenied, NotFound, OutOfRange, StoreError
from controller.core.roles import Role
from controller.core.text import narrow, quoted, suggest
from controller.station.passwords import HASH_PATTERN, hash_password, password_bytes, password_matches
from controller.station.private_files import touch_private, write_private
from controller.station.throttle import Throttle

log = logging.getLogger(__name__)
FORMAT_VERSION = 1
ANONYMOUS = "anonymous"
LONGEST_NAME = 64
# One hash at a time bounds the memory, and keeps the loop's own threads free for storing results.
_hashing = ThreadPoolExecutor(max_workers=1, thread_name_prefix="passwords")


class Throttled(AccessDenied):
    """There were too many failed logins from this address. The password was not looked at."""

    def __init__(self, seconds: float) -> None:
        self.seconds = math.ceil(seconds)
        super().__init__(f"too many failed logins from this address. Try again in {self.seconds} s")


@dataclass(frozen=True)
class Account:
    role: Role
    password_hash: str
    """Changes with the password. A login holds only as long as this stays the same."""


class Users:
    """Raises StoreError if there is a users file that cannot be understood."""

    def __init__(self, data_dir: Path, throttle: Throttle | None = None) -> None:
        self._file = data_dir / "users.json"
        self._throttle = throttle or Throttle()
        self._stamp = self._file_stamp()
        self._accounts = self._read()
        self._problem = ""
        self._proof_key = secrets.token_bytes(32)
        self._proofs: dict[str, bytes] = {}

    def accounts(self) -> dict[str, Account]:
        """The users as they are now. While the file is unreadable there are none."""
        if (stamp := self._file_stamp()) != self._stamp or self._problem:
            try:
                self._accounts, self._problem = self._read(), ""
            except StoreError as error:
                if str(error) != self._problem:
                    log.error("no user can log in: %s", error)
                self._accounts, self._problem = {}, str(error)
            self._stamp = stamp
        return self._accounts

    async def log_in(self, name: str, password: str, client: str) -> Account:
        """Raises AccessDenied. `client` is the address, without a port, against which failures count."""
        name = name[: LONGEST_NAME + 1]
        attempts = self._throttle.attempts_from(client)
        async with attempts.turn:
            if seconds := attempts.wait(name):
                raise Throttled(seconds)
            account = self.accounts().get(name)
            if not await self._matches(name, password, account) or account is None:
                attempts.failed(name)
                raise AccessDenied("wrong user name or password")
            attempts.succeeded(name)
            return account

    async def _matches(self, name: str, password: str, account: Account | None) -> bool:
        """A password that was right before is known again at once, so a line's clients can all reconnect together."""
        stored = account.password_hash if account else None
        proof = hmac.digest(self._proof_key, f"{stored}:".encode() + password_bytes(password), "sha256")

        def known() -> bool:
            return hmac.compare_digest(proof, self._proofs.get(name, b""))

        def check() -> bool:
            if matches := known() or password_matches(password, stored):
                self._proofs[name] = proof
            return matches

        return known() or await asyncio.get_running_loop().run_in_executor(_hashing, check)

    def add(self, name: str, role: Role, password: str) -> None:
        self.check_new_name(name)
        account = Account(role, hash_password(password))
        with self._editing() as accounts:
            self.check_new_name(name)
            accounts[name] = account

    def change(self, name: str, *, role: Role | None = None, password: str | None = None) -> None:
        password_hash = None if password is None else hash_password(password)
        with self._editing() as accounts:
            account = self.account(name)
            accounts[name] = replace(
                account, role=role or account.role, password_hash=password_hash or account.password_hash
            )

    def remove(self, name: str) -> None:
        with self._editing() as accounts:
            self.account(name)
            del accounts[name]

    def account(self, name: str) -> Account:
        if name not in (accounts := self.accounts()):
            raise NotFound(f"there is no user {quoted(name)}. {suggest(name, accounts)}")
        return accounts[name]

    def check_new_name(self, name: str) -> None:
        if len(name) > LONGEST_NAME or name != narrow(name) or not re.fullmatch(r"\w[\w.@-]*", name):
            raise OutOfRange(f"{quoted(name)} cannot be a user name. Use 1 to {LONGEST_NAME} letters, digits or _.@-")
        if name.casefold() == ANONYMOUS:
            raise OutOfRange(f"{quoted(name)} stands for clients that give no name. Choose another")
        for other in self.accounts():
            if other.casefold() == name.casefold():
                raise OutOfRange(f"the user {quoted(other)} exists. Use 'gaugectl user change', or another name")

    def _file_stamp(self) -> tuple[int, ...]:
        try:
            status = self._file.stat()
        except OSError as error:
            return (error.errno or 0,)
        return status.st_ino, status.st_mtime_ns, status.st_ctime_ns, status.st_size

    def _read(self) -> dict[str, Account]:
        try:
            stored = json.loads(self._file.read_bytes())
            if stored["version"] > FORMAT_VERSION:
                raise StoreError(f"{self._file} was written by a newer gaugectl. Upgrade this one")
            return {name: _account(fields) for name, fields in stored["users"].items()}
        except (FileNotFoundError, NotADirectoryError):
            return {}
        except OSError as error:
            raise StoreError(f"{self._file} cannot be read: {error.strerror}. Check its permissions") from None
        except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
            raise StoreError(f"{self._file} is damaged. Restore it, or delete it and add the users again") from None

    @contextmanager
    def _editing(self) -> Iterator[dict[str, Account]]:
        from filelock import FileLock  # Only the command line edits, and the server should start quickly.

        lock = self._file.with_suffix(".lock")
        try:
            touch_private(lock)
            with FileLock(lock, timeout=30):
                self._accounts = self._read()
                accounts = dict(self._accounts)
                yield accounts
                users = {
                    name: {"role": account.role.label, "password": account.password_hash}
                    for name, account in sorted(accounts.items())
                }
                write_private(self._file, json.dumps({"version": FORMAT_VERSION, "users": users}, indent=2).encode())
        except OSError as error:
            raise StoreError(f"{self._file} cannot be written: {error.strerror or error}") from None


def _account(fields: dict[str, str]) -> Account:
    if not re.fullmatch(HASH_PATTERN, fields["password"]):
        raise ValueError("not a password hash")
    return Account(Role[fields["role"].upper()], fields["password"])
