"""A short soak, and the proof that its oracle notices each kind of breach."""

import asyncio
import copy
import sys

import pytest

from tests.soak.history import Announcement, Usage
from tests.soak.oracle import judge
from tests.soak.soaking import Soak

pytestmark = [
    pytest.mark.timeout(400),
    pytest.mark.skipif(sys.platform == "win32", reason="a controller on Windows cannot be stopped by a signal"),
]


@pytest.fixture(scope="module")
def soak(tmp_path_factory):
    soak = Soak(tmp_path_factory.mktemp("soak"), seed=17, units=2, kills=("kill_at_an_answer", "blackout"))
    asyncio.run(soak.run(seconds=20))
    return soak


def breaches(history):
    return {kind: cases for kind, cases in judge(history).items() if cases}


def test_verdicts_results_and_actions_hold_under_faults_and_kills(soak):
    assert breaches(soak.history) == {}


def test_every_fault_struck_and_every_recipe_passed_and_failed_parts(soak):
    assert soak.untried() == []


def test_a_soak_that_tried_nothing_says_so(tmp_path):
    untried = Soak(tmp_path, seed=1, units=2).untried()
    assert {"power cycle", "kill", "handshake", "a pass of plate-G2", "any error"} <= set(untried)


def stored(history, recipe, verdict):
    """A soak goes on until each recipe has passed and failed a part. The doctorings may rely on nothing else."""
    return next(result for result in history.stored if (result["recipe"], result["verdict"]) == (recipe, verdict))


def part_of(history, recipe, verdict):
    return next(part for part in history.parts if part.id == stored(history, recipe, verdict)["part"])


def first_told(history):
    told = next(told for told in history.announcements if told.verdict == "pass" and told.result_id)
    return next(result for result in history.stored if result["id"] == told.result_id)


def a_bad_part_passed(history):
    part_of(history, "shaft-G1", "pass").sizes["Diameter"] = 120_101


def a_failed_part_was_good(history):
    part_of(history, "pin-G2", "fail").sizes["Size"] = 79_850


def a_value_was_one_count_off(history):
    stored(history, "step-G1", "fail")["measurements"][0]["value"] += 0.0001


def a_meter_s_value_was_an_old_one(history):
    history.meters["Rinse"] = [(0, 15.0), (1, 14.9)]


def a_faulty_sensor_passed(history):
    history.meters["Gas"] = [(0, None)]


def a_result_went_missing(history):
    history.stored.remove(first_told(history))


def a_result_heard_by_a_screen_is_not_stored(history):
    history.announcements.append(Announcement("01890a5d-ac96-774b-bcce-b302099a8057"))


def another_verdict_was_stored(history):
    first_told(history)["verdict"] = "error"


def a_handshake_passed_a_failed_part(history):
    history.announcements.append(Announcement(part=stored(history, "pin-G1", "fail")["part"], verdict="pass"))


def a_part_was_run_twice(history):
    history.stored.append(stored(history, "pin-G1", "pass") | {"id": "another", "sequence": len(history.stored) + 1})


def a_preset_was_called_twice(history):
    # The first part, since a later one may be excused by a command that was still on its way.
    first = next(part for part in history.parts if part.recipe == "step-G1")
    first.actions = len(first.lives) + 1


def a_reset_was_done_twice(history):
    history.actions[0].times_done = 2


def a_reset_was_answered_and_not_done(history):
    history.actions[0].answer, history.actions[0].times_done = "Good", 0


def a_reset_was_denied_and_done(history):
    history.actions[0].answer, history.actions[0].times_done = "BadNoCommunication", 1


def memory_leaked(history):
    history.usage = [Usage(second, 10**8 + 20_000 * second, 10, 30) for second in range(780)]


def threads_leaked(history):
    history.usage = [Usage(second, 10**8, 10 + second // 100, 30) for second in range(780)]


def descriptors_leaked(history):
    history.usage = [Usage(second, 10**8, 10, 30 + second // 50) for second in range(780)]


def usage_was_not_sampled(history):
    history.usage = []


DOCTORINGS = {
    "false passes": [a_bad_part_passed, a_meter_s_value_was_an_old_one, a_faulty_sensor_passed],
    "wrong fails": [a_failed_part_was_good],
    "wrong values": [a_value_was_one_count_off],
    "announced results lost or changed": [
        a_result_went_missing,
        a_result_heard_by_a_screen_is_not_stored,
        another_verdict_was_stored,
        a_handshake_passed_a_failed_part,
    ],
    "actions done twice": [a_part_was_run_twice, a_preset_was_called_twice, a_reset_was_done_twice],
    "commands answered wrongly": [a_reset_was_answered_and_not_done, a_reset_was_denied_and_done],
    "resources that grew": [memory_leaked, threads_leaked, descriptors_leaked, usage_was_not_sampled],
}


@pytest.mark.parametrize(("kind", "doctor"), [(kind, one) for kind, each in DOCTORINGS.items() for one in each])
def test_the_oracle_notices_a_doctored_history(soak, kind, doctor):
    history = copy.deepcopy(soak.history)
    doctor(history)
    assert kind in breaches(history)
