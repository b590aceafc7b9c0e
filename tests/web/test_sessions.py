import pytest

from controller.core.roles import Role
from controller.station.users import Users
from controller.web import limits
from controller.web.sessions import Sessions


class Clock:
    now = 0.0

    def __call__(self):
        return self.now


@pytest.fixture(scope="module")
def users(tmp_path_factory):
    users = Users(tmp_path_factory.mktemp("data"))
    users.add("day", Role.OPERATOR, "a long password")
    users.add("night", Role.OBSERVER, "a long password")
    return users


@pytest.fixture
def clock():
    return Clock()


@pytest.fixture
def sessions(users, clock):
    return Sessions(users, clock)


def test_a_session_that_nobody_uses_ends_after_an_hour(sessions, users, clock):
    used, unused = (sessions.open("day", users.account("day")) for _ in range(2))
    clock.now = 3000
    sessions.holder(used)
    clock.now = 3601
    assert len(sessions) == 1
    assert (sessions.holder(used), sessions.holder(unused)) == (("day", Role.OPERATOR), None)


def test_a_session_in_use_ends_after_16_hours(sessions, users, clock):
    token = sessions.open("day", users.account("day"))
    for clock.now in range(0, 16 * 3600 + 1, 1800):
        assert sessions.holder(token)
    clock.now += 1
    assert sessions.holder(token) is None


def test_one_user_signing_in_without_end_pushes_out_only_their_own_sessions(sessions, users):
    other = sessions.open("night", users.account("night"))
    tokens = [sessions.open("day", users.account("day")) for _ in range(600)]
    assert len(sessions) == 51
    assert [bool(sessions.holder(token)) for token in (other, tokens[0], tokens[-1])] == [True, False, True]


def test_the_session_unused_for_longest_makes_room(sessions, users, clock, monkeypatch):
    monkeypatch.setattr(limits, "SESSIONS", 2)
    first, second = (sessions.open(name, users.account(name)) for name in ("day", "night"))
    clock.now = 1
    sessions.holder(first)
    third = sessions.open("day", users.account("day"))
    assert [bool(sessions.holder(token)) for token in (first, second, third)] == [True, False, True]
