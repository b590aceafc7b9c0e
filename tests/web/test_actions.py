import asyncio

from controller.station.alarms import AlarmKind
from tests.rig import let_go
from tests.waiting import until
from tests.web.line import HELD_SHAFT, SHAFT, TOO_LARGE, YEARLY, line

RUN = "/api/recipes/shaft/run"


async def test_a_run_answers_with_its_stored_result(tmp_path):
    async with line(tmp_path) as shop:
        visitor = await shop.visitor("operator")
        shop.plant.sim.place({1: TOO_LARGE})
        status, result = await visitor.post(RUN, part="軸-1")
        assert (status, result["verdict"], result["measurements"][0]["value"]) == (200, "fail", 12.0101)
        stored = shop.station.results.get(result["id"])
        assert (stored.part, stored.via, stored.user) == ("軸-1", "web", "operator")


async def test_a_request_that_is_sent_twice_runs_once(tmp_path):
    async with line(tmp_path) as shop:
        visitor = await shop.visitor()
        answers = await asyncio.gather(*(visitor.post(RUN, part="P1", request_id=7) for _ in range(2)))
        answers.append(await visitor.post(RUN, part="P1", request_id=7))
        assert len({result["id"] for _, result in answers}) == shop.station.recipes["shaft"].result_count == 1


async def test_a_second_part_is_refused_and_the_first_can_be_aborted(tmp_path):
    async with line(tmp_path, {"shaft": HELD_SHAFT}) as shop:
        visitor = await shop.visitor("operator")
        first = asyncio.create_task(visitor.post(RUN, part="P1"))
        await until(lambda: shop.station.recipes["shaft"].busy)
        assert (await visitor.view("recipes/shaft"))["recipe"]["part"] == "P1"
        assert await visitor.post(RUN, part="P2") == (409, {"error": "shaft is already running"})
        await visitor.post("/api/recipes/shaft/abort")
        assert (await first)[1]["verdict"] == "aborted"


async def test_a_run_goes_on_when_its_browser_leaves(tmp_path):
    async with line(tmp_path, {"shaft": HELD_SHAFT}) as shop:
        recipe, waiting = shop.station.recipes["shaft"], asyncio.create_task((await shop.visitor()).post(RUN))
        await until(lambda: recipe.busy)
        waiting.cancel()
        let_go(shop.plant.sim)
        assert (await until(lambda: recipe.last)).verdict.label == "pass"


async def test_a_scan_that_was_held_up_measures_nothing(tmp_path):
    async with line(tmp_path) as shop:
        visitor = await shop.visitor()
        seen = (await visitor.view("overview"))["station"]["clock"]
        status, refusal = await visitor.post(RUN, part="P1", seen=seen - 5.1)
        assert (status, shop.station.recipes["shaft"].result_count) == (409, 0)
        assert "too late" in refusal["error"]


async def test_a_schedule_is_suspended_and_resumed(tmp_path):
    async with line(tmp_path, {"shaft": SHAFT + YEARLY}) as shop:
        visitor = await shop.visitor()
        for suspended in (True, False):
            await visitor.post("/api/recipes/shaft/schedule", suspended=suspended)
            (tile,) = (await visitor.view("overview"))["recipes"]
            assert tile["suspended"] is suspended
        assert tile["next_run"].endswith("Z")


async def test_alarms_are_acknowledged_even_if_someone_was_quicker_with_one(tmp_path):
    async with line(tmp_path, {}, units=0) as shop:
        visitor, path = await shop.visitor("operator"), "/api/alarms/acknowledge"
        for detail in "ab":
            shop.station.alarms.set(AlarmKind.FORWARDING, "Station", "no answer", detail)
        keys = [alarm["key"] for alarm in (await visitor.view("alarms"))["alarms"]["shown"]]
        await visitor.post(path, keys=keys[:1], comment="cable")
        assert (await visitor.post(path, keys=keys[:1]))[0] == 409
        listed = (await (await visitor.http.get("/api/alarms")).json())["alarms"]
        assert {each["key"]: each["acknowledged"] for each in listed} == {key: key == keys[0] for key in keys}
        assert await visitor.post(path, keys=keys) == (200, {"acknowledged": keys[1:]})
        assert [(alarm.user, alarm.comment) for alarm in shop.station.alarms.retained()] == [
            ("operator", "cable"),
            ("operator", ""),
        ]


async def test_a_wrong_request_gets_its_reason_and_runs_nothing(tmp_path):
    cases = [
        (b'{"part": 7}', 400, "'part': Input should be a valid string"),
        (b'{"prat": "P1"}', 400, "'prat'"),
        (b'{"request_id": -1}', 400, "'request_id'"),
        (b'{"seen": NaN}', 400, "'seen'"),
        (b'{"part": "\\ud800"}', 400, "the body"),
        (b'{"part": "%s"}' % (b"x" * 129), 400, "at most 128 characters"),
        (b"[]", 400, "the body"),
        (b"[" * 5000, 400, "the body"),
        (b"\xff\xfe", 400, "the body"),
        (b" " * 65_537, 413, "64 KiB"),
    ]
    async with line(tmp_path) as shop:
        visitor = await shop.visitor(headers={"Content-Type": "application/json"})
        for body, expected, reason in cases:
            status, refusal = await visitor.ask("POST", RUN, data=body)
            assert status == expected and reason in refusal["error"], (body[:30], refusal)
        assert (await visitor.ask("POST", RUN, data=b" " * 65_537, chunked=True))[0] == 413
        status, refusal = await visitor.post("/api/recipes/shaf/run")
        assert status == 404 and "Did you mean 'shaft'" in refusal["error"]
        assert shop.station.recipes["shaft"].result_count == 0
