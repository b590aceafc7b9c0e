"""Those who use the controller beside the PLCs: an engineer who meddles, and screens that come and go."""

import asyncio
import itertools
import time

from controller.results.model import Verdict
from tests.opcua.subscribing import Subscription, changes_in
from tests.soak.history import Action, Announcement

HABITS = ("manual command", "manual reset", "meter write", "client left", "client vanished")
_USER_ITEM = 0x200
"""The resistivity meter's User1, which holds any number."""


def _meddling(random):
    """A command after which a run would judge wrongly, if it did not put it right or refuse."""
    frame = random.choice("ABCDEFG")
    return random.choice(
        [
            (f"{frame}.SetPause", True),
            (f"{frame}.SetOutputMode", random.randrange(4)),
            (f"{frame}.SetFormula", random.choice((6, 8, 9)), 0),
            ("E.SetPreset", 5.005),
            ("C.CallPreset",),
            ("D.Comparator.SetThreshold", 1, *random.choice(((1, 7.9), (4, 8.1)))),
            ("D.Comparator.SelectSet", 2),
            ("D.Comparator.SetLevels", 2),
        ]
    )


async def meddle(line, unit, connection):
    random, history = line.random(f"engineer {unit.name}"), line.history

    async def call(path, *arguments):
        answer = await connection.once(lambda client: client.try_call(f"Units.{unit.name}.Frames.{path}", *arguments))
        return answer.StatusCode.name if answer else ""

    for spare_frame in itertools.cycle("IJKLMNOP"):
        await asyncio.sleep(random.uniform(0, 0.3))
        history.events["manual command"] += await call(*_meddling(random)) == "Good"
        history.actions.append(action := Action(f"Reset of frame {spare_frame} of {unit.name}"))
        unit.resets[spare_frame] = action
        action.answer = await call(f"{spare_frame}.Reset")
        history.events["manual reset"] += action.answer == "Good"


async def write_to_meter(line, connection):
    writes = {}

    def count(heard):
        if heard.is_write and heard.address == _USER_ITEM:
            writes[heard.number].times_done += 1

    line.meters["Rinse"].before_request = count
    for number in itertools.cycle(range(1, 9999)):
        await asyncio.sleep(0.4)
        writes[number] = action = Action(f"writing {number} to Rinse.User1")
        line.history.actions.append(action)
        action.answer = await connection.once(lambda client, it=number: client.write("Meters.Rinse.User1", it)) or ""
        line.history.events["meter write"] += action.answer == "Good"


async def watch(line, connection, name):
    """Subscribes for a while, and then leaves with or without a word."""
    random = line.random(name)
    nodes = [f"Recipes.{recipe}.Last.ResultId" for recipe in line.recipes] + ["Recipes.bath.Last.Verdict"]
    nodes += [f"Units.{unit.name}.Frames.{frame}.Value" for unit in line.units for frame in "ACD"]

    async def stay(client):
        subscription = await Subscription.create(client, interval=50, lifetime=600)
        await subscription.monitor_all(nodes)
        end = time.monotonic() + random.uniform(0.5, 4)
        while time.monotonic() < end:
            for handle, data in changes_in((await subscription.publish()).NotificationMessage):
                _hear(line, subscription.nodes[handle], data.Value.Value)
        return True

    for abruptly in itertools.cycle((True, False)):
        await connection.insist(stay)
        await connection.hang_up(abruptly)
        line.history.events["client vanished" if abruptly else "client left"] += 1


def _hear(line, node, value):
    if node.endswith("ResultId") and value:
        line.history.announcements.append(Announcement(value))
    elif node.endswith("Verdict"):
        line.verdicts["bath", Verdict(value).label] += 1
