import asyncio
import json
import os
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from controller.core.errors import AccessDenied, NotFound, OutOfRange, StoreError
from controller.core.roles import Role
from controller.station import passwords
from controller.station.throttle import Throttle
from controller.station.users import Throttled, Users

PASSWORD = "correct horse"


class Clock:
    now = 0.0

    def __call__(self):
        return self.now


@pytest.fixture
def clock():
    return Clock()


@pytest.fixture
def users(tmp_path, clock, monkeypatch):
    monkeypatch.setattr(passwords, "_COST", (16, 8, 1))
    users = Users(tmp_path, Throttle(clock))
    users.add("plc", Role.OPERATOR, PASSWORD)
    return users


async def outcome(users, name="plc", password=PASSWORD, address="a"):
    try:
        return (await users.log_in(name, password, address)).role
    except Throttled as throttled:
        return f"wait {throttled.seconds}"
    except AccessDenied as denied:
        return str(denied)


async def test_passwords_are_stored_salted_and_costly_in_a_private_file(tmp_path):
    users = Users(tmp_path / "data")
    for name in ("one", "two"):
        users.add(name, Role.OBSERVER, PASSWORD)
    file = tmp_path / "data" / "users.json"
    stored = json.loads(file.read_bytes())
    one, two = (user["password"] for user in stored["users"].values())
    assert (stored["version"], one[:17], one != two) == (1, "scrypt$32768$8$1$", True)
    assert PASSWORD.encode() not in file.read_bytes()
    assert sys.platform == "win32" or file.stat().st_mode & 0o777 == 0o600
    assert await outcome(Users(tmp_path / "data"), "two") == Role.OBSERVER


async def test_a_hash_from_another_implementation_is_understood(tmp_path):
    # The second test vector of RFC 7914, cut to 32 bytes.
    digest = "fdbabe1c9d3472007856e7190d01e9fe7c6ad7cbc8237830e77376634b373162"
    user = {"role": "engineer", "password": f"scrypt$1024$8$16${b'NaCl'.hex()}${digest}"}
    (tmp_path / "users.json").write_text(json.dumps({"version": 1, "users": {"a": user}}), encoding="utf-8")
    assert await outcome(Users(tmp_path), "a", "password") == Role.ENGINEER


async def test_an_unknown_name_gets_the_same_answer_for_the_same_work_off_the_loop(users, monkeypatch):
    threads, derive = [], passwords._derive
    monkeypatch.setattr(passwords, "_derive", lambda *args: threads.append(threading.current_thread()) or derive(*args))
    answers = await asyncio.gather(outcome(users, password="wrong"), outcome(users, "nobody", address="b"))
    assert answers == ["wrong user name or password"] * 2
    assert len(threads) == 2
    assert threads[0] is threads[1] is not threading.current_thread()


async def test_a_hundred_clients_of_one_user_cost_one_hash(users, monkeypatch):
    hashed, derive = [], passwords._derive
    monkeypatch.setattr(passwords, "_derive", lambda *args: hashed.append(args) or derive(*args))
    answers = await asyncio.gather(*(outcome(users, address=str(number)) for number in range(100)))
    assert (set(answers), len(hashed)) == ({Role.OPERATOR}, 1)


async def test_a_password_matches_however_its_letters_are_composed(users):
    users.add("検査", Role.OBSERVER, "\u30b2\u30fc\u30b8 caf\u00e9")
    assert await outcome(users, "検査", "\u30b1\u3099\u30fc\u30b7\u3099 cafe\u0301") == Role.OBSERVER


async def test_changes_by_another_process_hold_at_once(users, tmp_path):
    assert await outcome(users) == Role.OPERATOR
    Users(tmp_path).change("plc", role=Role.OBSERVER)
    assert users.accounts()["plc"].role == await outcome(users) == Role.OBSERVER
    Users(tmp_path).change("plc", password="another one")
    assert await outcome(users) == "wrong user name or password"
    assert await outcome(users, password="another one") == Role.OBSERVER
    Users(tmp_path).remove("plc")
    assert "plc" not in users.accounts()
    assert await outcome(users, password="another one") == "wrong user name or password"


def test_users_added_side_by_side_are_all_kept(users, tmp_path):
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda number: Users(tmp_path).add(f"u{number}", Role.OBSERVER, PASSWORD), range(8)))
    assert len(users.accounts()) == 9


async def test_the_wait_doubles_up_to_a_minute_and_a_login_clears_it(users, clock):
    await asyncio.gather(*(outcome(users, password="guess") for _ in range(50)))
    for seconds in (5, 10, 20, 40, 60, 60):
        assert await outcome(users) == f"wait {seconds}"
        clock.now += seconds
        assert await outcome(users, password="guess") == "wrong user name or password"
    clock.now += 60
    assert await outcome(users) == Role.OPERATOR
    await outcome(users, password="slip")
    assert await outcome(users) == Role.OPERATOR


async def test_a_stranger_locks_out_nobody_at_another_address(users):
    await asyncio.gather(*(outcome(users, password="guess", address="stranger") for _ in range(50)))
    assert await outcome(users, address="stranger") == "wait 5"
    assert await outcome(users) == Role.OPERATOR


async def test_trying_many_names_is_throttled_but_spares_a_regular_at_that_address(users):
    assert await outcome(users) == Role.OPERATOR
    answers = [await outcome(users, f"name{number}") for number in range(22)]
    assert answers[19:] == ["wrong user name or password", "wait 5", "wait 5"]
    assert await outcome(users) == Role.OPERATOR
    assert await outcome(users, "one more") == "wait 5"


async def test_old_failures_are_forgotten(users, clock):
    for _ in range(12):
        assert await outcome(users, password="slip") == "wrong user name or password"
        clock.now += 3600
    await outcome(users, password="slip")
    assert await outcome(users) == Role.OPERATOR


@pytest.mark.parametrize(
    ("name", "password", "message"),
    [
        ("PLC", PASSWORD, "'plc' exists"),
        ("Anonymous", PASSWORD, "stands for clients that give no name"),
        ("a\nb", PASSWORD, "cannot be a user name"),
        ("x" * 65, PASSWORD, "cannot be a user name"),
        ("hmi", "1234567", "8 to 128 characters"),
        ("hmi", "x" * 129, "8 to 128 characters"),
    ],
)
def test_an_unfit_user_is_not_added(users, name, password, message):
    with pytest.raises(OutOfRange, match=message):
        users.add(name, Role.ENGINEER, password)
    assert list(users.accounts()) == ["plc"]


def test_a_mistyped_name_gets_a_suggestion(users):
    with pytest.raises(NotFound, match="Did you mean 'plc'"):
        users.remove("plcc")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('{"version": 2, "users": {}}', "newer gaugectl"),
        ('{"version": 1, "users": {"plc": {"role": "operator", "password": "in clear"}}}', "damaged"),
        ('{"version": 1', "damaged"),
        ("[]", "damaged"),
    ],
)
async def test_a_file_that_is_not_understood_lets_nobody_in_and_is_not_overwritten(users, tmp_path, content, message):
    file = tmp_path / "users.json"
    good = file.read_bytes()
    file.write_text(content, encoding="utf-8")
    assert await outcome(users) == "wrong user name or password"
    for attempt in (lambda: Users(tmp_path), lambda: users.add("hmi", Role.OBSERVER, PASSWORD)):
        with pytest.raises(StoreError, match=message):
            attempt()
    assert file.read_text(encoding="utf-8") == content
    file.write_bytes(good)
    assert await outcome(users) == Role.OPERATOR


@pytest.mark.skipif(sys.platform == "win32" or os.geteuid() != 0, reason="only root can give a file away")
def test_a_file_written_by_root_stays_readable_for_the_service(users, tmp_path):
    os.chown(tmp_path, 12345, 12345)
    users.add("hmi", Role.OBSERVER, PASSWORD)
    assert (tmp_path / "users.json").stat().st_uid == 12345
