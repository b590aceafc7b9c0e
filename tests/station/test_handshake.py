import pytest

from controller.core.errors import Busy, OutOfRange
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


async def test_a_part_that_was_replaced_while_its_trigger_waited_does_not_get_its_successors_pass(tmp_path):
    async with rig(tmp_path, RECIPES | {"other": f"{FRAME}steps: [{HOLD}]"}) as plant:
        plant.station.start_run(OPERATOR, "other")
        raise_trigger(plant, "bad")
        await plant.station._state.flush()
        plant.station.set_trigger(OPERATOR, "r", False)
        raise_trigger(plant, "good")
        let_go(plant.sim)
        await until(lambda: state(plant) == (False, True, Verdict.PASS))
        assert [(each.part, each.verdict.label) for each in plant.station.results.find(Query("r"))] == [
            ("bad", "aborted"),
            ("good", "pass"),
        ]


async def test_abort_reaches_a_trigger_that_waits(tmp_path):
    async with rig(tmp_path, RECIPES | {"other": f"{FRAME}steps: [{HOLD}]"}) as plant:
        plant.station.start_run(OPERATOR, "other")
        raise_trigger(plant, "gone")
        plant.station.abort(OPERATOR, "r")
        let_go(plant.sim)
        await until(lambda: state(plant) == (False, True, Verdict.ABORTED))


async def test_a_part_whose_id_was_refused_is_not_filed_under_the_one_before(tmp_path):
    async with rig(tmp_path, RECIPES) as plant:
        let_go(plant.sim)
        plant.station.set_handshake_part(OPERATOR, "r", "earlier")
        with pytest.raises(OutOfRange):
            raise_trigger(plant, "x" * 129)
        plant.station.set_trigger(OPERATOR, "r", True)
        await until(lambda: state(plant) == (False, True, Verdict.ERROR))
        last = plant.station.recipes["r"].last
        assert (last.part, last.error[:29]) == ("", "the latest PartId was refused")
        plant.station.set_trigger(OPERATOR, "r", False)
        raise_trigger(plant, "next")
        await until(lambda: state(plant) == (False, True, Verdict.PASS))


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
