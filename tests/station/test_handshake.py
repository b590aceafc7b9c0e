import pytest

from controller.core.errors import Busy
from controller.results.model import Verdict
from controller.results.store import Query
from tests.rig import FRAME, HOLD, OPERATOR, let_go, rig
from tests.waiting import until

RECIPES = {"r": f"{FRAME}steps: [{HOLD}, {{measure: {{M: {{frame: f, max: 1 mm}}}}}}]"}


def raise_trigger(plant, part):
    plant.station.set_handshake_part(OPERATOR, "r", part)
    plant.station.set_trigger(OPERATOR, "r", True)


def state(plant):
    handshake = plant.station.recipes["r"].handshake
    return handshake.ready, handshake.done, handshake.verdict


async def test_one_cycle(tmp_path):
    async with rig(tmp_path, RECIPES) as plant:
        assert state(plant) == (True, False, Verdict.NONE)
        raise_trigger(plant, "P1")
        assert state(plant) == (False, False, Verdict.NONE)
        let_go(plant.sim)
        await until(lambda: state(plant) == (False, True, Verdict.PASS))
        raise_trigger(plant, "P1")
        plant.station.set_trigger(OPERATOR, "r", False)
        assert state(plant) == (True, False, Verdict.NONE)
        assert [(each.part, each.via) for each in plant.station.results.find(Query())] == [("P1", "handshake")]


async def test_a_quick_second_edge_runs_again_and_never_gets_the_first_verdict(tmp_path):
    async with rig(tmp_path, RECIPES) as plant:
        live, shown = plant.station.recipes["r"], []
        live.changed.connect(lambda _: live.handshake.done and shown.append(live.handshake.verdict))
        plant.station.result_stored.connect(lambda _: plant.sim.move(1, 20_000))
        raise_trigger(plant, "good")
        plant.station.set_trigger(OPERATOR, "r", False)
        raise_trigger(plant, "bad")
        let_go(plant.sim)
        await until(lambda: shown)
        assert set(shown) == {Verdict.FAIL}
        assert [(each.part, each.verdict.label) for each in plant.station.results.find(Query())] == [
            ("good", "pass"),
            ("bad", "fail"),
        ]


async def test_a_trigger_held_over_a_restart_starts_nothing_and_shows_no_old_pass(tmp_path):
    async with rig(tmp_path, RECIPES) as plant:
        let_go(plant.sim)
        raise_trigger(plant, "P1")
        await until(lambda: state(plant)[1])
        await plant.restart()
        raise_trigger(plant, "P1")
        assert state(plant) == (False, True, Verdict.ERROR)
        plant.station.set_trigger(OPERATOR, "r", False)
        raise_trigger(plant, "P2")
        await until(lambda: state(plant) == (False, True, Verdict.PASS))
        assert [each.part for each in plant.station.results.find(Query())] == ["P1", "P2"]


async def test_edges_do_not_pile_up_without_end(tmp_path):
    async with rig(tmp_path, RECIPES) as plant:
        for _ in range(4):
            raise_trigger(plant, "P")
            plant.station.set_trigger(OPERATOR, "r", False)
        with pytest.raises(Busy, match="not answered yet"):
            raise_trigger(plant, "P")
