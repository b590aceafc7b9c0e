"""The faults of a soak. Each is over, and has really struck, when its function returns."""

import asyncio
from types import MappingProxyType

from controller.sim.mg80.commands import CALL_PRESET, PAUSE, RESET, START
from tests.opcua.serving import uint32
from tests.soak.gauges import AXES
from tests.soak.line import TIMEOUT


async def once_true(condition):
    while not condition():
        await asyncio.sleep(0.01)


class Saboteur:
    """Deals its faults like a shuffled pack, so that every kind has come before any comes again."""

    KINDS = ()

    def __init__(self, line, name, recipes):
        self.line, self.random, self._recipes = line, line.random(f"faults {name}"), recipes
        self.kinds = self.KINDS

    async def work(self):
        for kind in self.deal():
            await self.strike(kind)

    def deal(self):
        while True:
            yield from self.random.sample(self.kinds, len(self.kinds))

    async def strike(self, kind):
        await self.let_recover()
        await getattr(self, kind)()
        self.line.history.events[kind.replace("_", " ")] += 1

    async def let_recover(self):
        def completed():
            return sum(map(self.line.completed_runs, self._recipes))

        before = completed()
        await once_true(lambda: completed() > before + 1)
        await asyncio.sleep(self.random.uniform(0, 0.8))

    async def about_a_time_out(self):
        await asyncio.sleep(self.random.uniform(0.2, 2.5) * TIMEOUT)


class UnitSaboteur(Saboteur):
    KINDS = (
        *("dropped_link", "pulled_cable", "stopped_images", "late_reply", "lost_write", "lost_reply", "cut_frame"),
        *("refused_command", "axis_error", "power_cycle", "stray_packet"),
    )
    _IMPOSSIBLE = MappingProxyType({"cyclic": (), "polled": ("stopped_images", "stray_packet"), "profinet": ()})

    def __init__(self, line, unit, connection):
        super().__init__(line, unit.name, [f"{kind}-{unit.name}" for kind in AXES])
        self._unit, self._faults, self._connection = unit, unit.faults, connection
        self.kinds = [kind for kind in self.KINDS if kind not in self._IMPOSSIBLE[unit.bus]]

    async def _struck(self, plan, *arguments):
        plan(*arguments, command=self.random.choice((START, CALL_PRESET, PAUSE, RESET)))
        await once_true(lambda: not self._faults.pending)

    async def dropped_link(self):
        if self._unit.bus == "profinet" or self.random.random() < 0.5:
            self._unit.drop_connections()
        else:
            self._unit.close_sessions()

    async def pulled_cable(self):
        self._unit.unplug()
        await self.about_a_time_out()
        self._unit.plug_in()

    async def stopped_images(self):
        self._faults.images_stopped = True
        await self.about_a_time_out()
        self._faults.images_stopped = False

    async def late_reply(self):
        await self._struck(self._faults.reply_late, self.random.uniform(0.5, 2) * TIMEOUT)

    async def lost_write(self):
        await self._struck(self._faults.lose_write)

    async def lost_reply(self):
        await self._struck(self.random.choice((self._faults.drop_after_write, self._faults.drop_at_reply)))

    async def cut_frame(self):
        self._faults.cut_frame()
        await once_true(lambda: not self._faults.pending)

    async def refused_command(self):
        await self._struck(self._faults.refuse, "ERR07")

    async def power_cycle(self):
        self._unit.power_cycle()

    async def stray_packet(self):
        await once_true(lambda: self._unit.cyclic)
        for kind in ("old", "duplicate", "short", "foreign"):
            self._unit.send_stray(kind)

    async def axis_error(self):
        """It lasts until the controller has shown it, since nothing can be asked of one that no image held."""
        axis = self.random.choice(self.random.choice(list(AXES.values())))

        async def shown(client):
            if (await client.read(f"Units.{self._unit.name}.Axes.{axis}.Error")).Value.Value:
                # With the answer to any run, what the controller knew before is on disk.
                answer = await client.try_call("Recipes.nothing.Run", "", uint32(0))
                return answer.StatusCode.is_good() or None
            return await asyncio.sleep(0.02)

        self._unit.break_axis(axis)
        await self._connection.insist(shown)
        await asyncio.sleep(self.random.choice((0, 0.3)))
        self._unit.mend_axis(axis)


class MeterSaboteur(Saboteur):
    KINDS = ("meter_unplugged", "meter_silent", "meter_late", "meter_garbled", "meter_write_lost")
    KINDS += ("meter_range_changed", "meter_sensor_fault")

    def __init__(self, line):
        super().__init__(line, "meters", ["bath"])

    def _any(self):
        return self.random.choice(list(self.line.meters))

    async def _struck(self, name, *mishap):
        faults = self.line.meters[name].faults
        faults.once(*mishap)
        await once_true(lambda: not faults.pending)

    async def meter_unplugged(self):
        server = self.line.servers[self._any()]
        await server.unplug()
        await self.about_a_time_out()
        await server.plug_in()

    async def meter_silent(self):
        faults = self.line.meters[self._any()].faults
        faults.silent = True
        await self.about_a_time_out()
        faults.silent = False

    async def meter_late(self):
        await self._struck(self._any(), self.random.choice(("hold", self.random.uniform(0.5, 2) * TIMEOUT)))

    async def meter_garbled(self):
        await self._struck(self._any(), self.random.choice(("corrupt", "cut", "ignore")))

    async def meter_write_lost(self):
        await self._struck("Rinse", self.random.choice(("lose", "ignore")), lambda heard: heard.is_write)

    async def meter_range_changed(self):
        rinse = self.line.meters["Rinse"]
        rinse.at_keypad(measuring_range=5 - rinse.items[0x04])

    async def meter_sensor_fault(self):
        gas = self.line.meters["Gas"]
        gas.sensor_fault, before = True, gas.answered
        self.line.change_meters()
        await once_true(lambda: gas.answered > before + 20)
        gas.sensor_fault = False
        self.line.change_meters()


class NetworkSaboteur(Saboteur):
    KINDS = ("client_cut_off",)

    def __init__(self, line, connection):
        super().__init__(line, "network", line.recipes)
        self._connection = connection

    async def client_cut_off(self):
        await asyncio.sleep(self.random.uniform(1, 6))
        await self._connection.hang_up(abruptly=True)


class ProcessSaboteur(Saboteur):
    KINDS = ("kill", "kill_at_an_answer", "kill_while_starting", "blackout", "restart")

    def __init__(self, line, controller, kinds):
        super().__init__(line, "process", line.recipes)
        self._controller, self.kinds = controller, kinds

    async def kill(self):
        await self._controller.end()
        await self._controller.start()

    async def kill_at_an_answer(self):
        heard = self.line.history.announcements
        before = len(heard)
        while len(heard) == before:
            await asyncio.sleep(0)
        await self.kill()

    async def kill_while_starting(self):
        await self._controller.end()
        await self._controller.launch()
        await asyncio.sleep(self.random.uniform(0.3, 2))
        await self.kill()

    async def blackout(self):
        await self._controller.end()
        self.random.choice(self.line.units).power_cycle()
        await self._controller.start()

    async def restart(self):
        await self._controller.end(gently=True)
        await self._controller.start()
