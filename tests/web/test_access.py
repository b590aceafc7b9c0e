import pytest

from controller.core.roles import Role
from controller.station.users import Users
from tests.web.line import PASSWORD, SHAFT, YEARLY, line

LOCKED = {"anonymous": "none"}
VIEWS = ["overview", "alarms", "devices", "yields", "recipes/shaft", "recipes/shaft/statistics", "units/G1", "meters/X"]
READS = [*(f"/api/views/{view}" for view in VIEWS), "/api/recipes/shaft/results", "/api/recipes/shaft/results/download"]
READS += ["/api/alarms"]
ACTIONS = {
    "/api/recipes/shaft/run": {"part": "P1"},
    "/api/recipes/shaft/abort": {},
    "/api/recipes/shaft/schedule": {"suspended": True},
    "/api/alarms/acknowledge": {"keys": ["Station/store", "Station/forwarding"]},
}


async def test_a_stranger_gets_nothing_of_the_plant(tmp_path):
    async with line(tmp_path, web=LOCKED) as shop:
        stranger = await shop.visitor()
        for path in READS:
            assert await stranger.get(path) == (401, {"error": "sign in first"}), path
        for path, body in ACTIONS.items():
            assert await stranger.post(path, **body) == (401, {"error": "sign in first"}), path
        assert ("", "request", "POST /api/recipes/shaft/run", "refused") in await shop.audited()
        assert shop.station.recipes["shaft"].result_count == 0


@pytest.mark.parametrize(("user", "status"), [("observer", 403), ("operator", 200), ("engineer", 200)])
async def test_each_role_against_each_action(tmp_path, user, status):
    async with line(tmp_path, {"shaft": SHAFT + YEARLY}, web=LOCKED) as shop:
        visitor = await shop.visitor(user)
        assert [(await visitor.post(path, **body))[0] for path, body in ACTIONS.items()] == [status] * 4
        recipe, allowed = shop.station.recipes["shaft"], status == 200
        assert (recipe.result_count, recipe.suspended) == (int(allowed), allowed)
        assert (user, "run", "Recipes.shaft", "done" if allowed else "refused") in await shop.audited()


@pytest.mark.parametrize(
    ("opcua", "web", "role"),
    [
        ("none", {}, None),
        ("observer", {}, "observer"),
        ("engineer", LOCKED, None),
        ("none", {"anonymous": "operator"}, "operator"),
    ],
)
async def test_anonymous_visitors_are_treated_as_on_opc_ua_unless_the_page_has_its_own_setting(
    tmp_path, opcua, web, role
):
    async with line(tmp_path, {}, units=0, web=web, opcua={"anonymous": opcua}) as shop:
        status, view = await (await shop.visitor()).get("/api/views/overview")
        assert (status, view.get("station", {}).get("role")) == (200 if role else 401, role)


async def test_signing_in_and_out_is_audited_and_the_cookie_is_useless_afterwards(tmp_path):
    async with line(tmp_path, {}, units=0, web=LOCKED) as shop:
        visitor = await shop.visitor()
        wrong = await visitor.post("/api/sign-in", user="operator", password="a guess")
        assert wrong == (401, {"error": "wrong user name or password"})
        async with visitor.http.post("/api/sign-in", json={"user": "operator", "password": PASSWORD}) as response:
            (cookie,) = response.cookies.values()
        assert (cookie["httponly"], cookie["samesite"]) == (True, "Strict")
        assert (await visitor.view("overview"))["station"]["user"] == "operator"
        await visitor.post("/api/sign-out")
        assert (await visitor.get("/api/views/overview", cookies={cookie.key: cookie.value}))[0] == 401
        assert await shop.audited() == [
            ("", "login", "operator", "refused"),
            ("operator", "login", "operator", "done"),
            ("operator", "logout", "operator", "done"),
        ]


async def test_guessing_is_throttled(tmp_path):
    async with line(tmp_path, {}, units=0, web=LOCKED) as shop:
        visitor = await shop.visitor()
        for attempt in range(12):
            async with visitor.http.post("/api/sign-in", json={"user": "operator", "password": "?"}) as response:
                if response.status != 401:
                    break
            assert attempt < 11
        assert response.status == 429
        assert int(response.headers["Retry-After"]) > 0


async def test_a_demoted_user_may_only_look_from_the_next_request_on(tmp_path):
    async with line(tmp_path, web=LOCKED) as shop:
        visitor = await shop.visitor("operator")
        Users(tmp_path / "data").change("operator", role=Role.OBSERVER)
        assert (await visitor.post("/api/recipes/shaft/run"))[0] == 403
        assert (await visitor.view("overview"))["station"]["role"] == "observer"


@pytest.mark.parametrize("change", ["removed", "new password", "removed and added again"])
async def test_a_session_ends_with_its_account(tmp_path, change):
    async with line(tmp_path, {}, units=0, web=LOCKED) as shop:
        visitor, users = await shop.visitor("operator"), Users(tmp_path / "data")
        users.change("operator", password="another password") if change == "new password" else users.remove("operator")
        if change.endswith("again"):
            users.add("operator", Role.OPERATOR, PASSWORD)
        assert (await visitor.get("/api/views/overview"))[0] == 401
