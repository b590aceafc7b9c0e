import json
import re
import subprocess

import psutil
import pytest

from controller.results.model import Verdict
from tests.commands import gaugectl, running
from tests.opcua.credentials import secure_client
from tests.opcua.serving import PlantClient, uint32
from tests.rig import FRAME, rig

RECIPES = {"r": FRAME + "steps: [{measure: {M: {frame: f, max: 1 mm}}}]"}


@pytest.mark.skipif(not psutil.LINUX, reason="limits the size of another process's files with a Linux call")
async def test_a_pass_is_announced_only_if_it_survives_a_full_disk_and_a_kill(tmp_path):
    async with (
        rig(tmp_path, RECIPES, start=False) as plant,
        running("serve", plant.file, stderr=subprocess.DEVNULL) as process,
    ):
        url, served, answers = re.search(r"opc\.tcp://\S+", process.ready)[0], psutil.Process(process.pid), []
        usual = served.rlimit(psutil.RLIMIT_FSIZE)
        async with await secure_client(url, tmp_path / "data") as session:
            client = PlantClient(session)
            await client.until("Recipes.r.Ready", True)
            for number, room in enumerate((usual, (0, usual[1]), (0, usual[1]), usual), 1):
                served.rlimit(psutil.RLIMIT_FSIZE, room)
                result_id, verdict, _ = await client.call("Recipes.r.Run", f"P{number}", uint32(number))
                assert await client.value("Recipes.r.Last.Verdict") == verdict
                answers.append((result_id, verdict))
            process.kill()
    assert [verdict for _, verdict in answers] == [Verdict.PASS, Verdict.ERROR, Verdict.ERROR, Verdict.PASS]
    listed = await gaugectl("results", plant.file, "--format", "json")
    assert [json.loads(line)["id"] for line in listed.out.splitlines()] == [answers[0][0], answers[3][0]]
