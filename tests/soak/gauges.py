"""A simulated unit with its fixtures. Whatever goes wrong in it makes a bad part look good."""

from controller.sim.mg80 import EthernetIpUnit, ProfinetUnit
from controller.sim.mg80.commands import CALL_PRESET, RESET, START
from tests.buses import profinet_entry
from tests.soak.recipes import PRESET, around_limits

AXES = {"shaft": (1, 2, 3), "plate": (4, 5), "pin": (6,), "step": (7,), "washed": (8, 9)}
_LOOKS_GOOD = {1: 60_000, 2: 60_000, 3: 20_000, 4: 15_000, 5: 15_000, 6: 80_000, 7: PRESET, 8: 100_000, 9: 100_000}
"""What a gauge shows while its axis has an error."""
_FOOT = PRESET
"""Where the step's gauge stands for its preset, so that it also reads well after the preset is lost."""


def make_sizes(random, kind):
    if kind == "washed":
        near, taper = random.randint(99_500, 100_500), around_limits(random, "Taper")
        return {"Near": near, "Far": near + random.choice((-taper, taper)), "Taper": taper}
    names = {"shaft": ("Diameter", "Runout"), "plate": ("Thickness",), "pin": ("Size",), "step": ("Height",)}
    return {name: around_limits(random, name) for name in names[kind]}


class _Fixtures:
    """Parts move in step with the commands, so that the truth does not depend on how fast the machine is."""

    def __init__(self, name, bus, random, *place):
        super().__init__(*place)
        self.name, self.bus = name, bus
        self.parts = {}
        """The part in each fixture."""
        self.resets = {}
        """The manual Reset that was last sent to each frame."""
        self._chance = random
        self._true = dict(_LOOKS_GOOD)
        self._broken = set()
        self._slip = 0
        self.slip()

    def load(self, kind, part):
        self.parts[kind], sizes, foot = part, part.sizes, _FOOT + self._chance.randint(-90, 90)
        match kind:
            case "shaft":
                self._set({1: foot, 2: sizes["Diameter"] - foot, 3: foot})
            case "plate":
                self._set({4: 15_000, 5: sizes["Thickness"] - 15_000})
            case "pin":
                self._set({6: sizes["Size"]})
            case "step":
                self._set({7: foot})
            case "washed":
                self._set({8: sizes["Near"], 9: sizes["Far"]})

    def slip(self):
        """The plate's gauge loses counts: few enough to go unnoticed, and enough to need a new mastering."""
        self._slip = self._chance.choice((-1, 1)) * self._chance.randint(20, 150)
        self._set({})

    def power_cycle(self):
        super().power_cycle()
        self.slip()

    def break_axis(self, axis):
        self._broken.add(axis)
        self.fail_axis(axis)
        self._set({})

    def mend_axis(self, axis):
        self._broken.discard(axis)
        if axis in AXES["plate"]:
            self.slip()
        self._set({})
        self.repair_axis(axis)

    def _set(self, positions):
        self._true |= positions
        self.place(self._true | {4: self._true[4] + self._slip} | {axis: _LOOKS_GOOD[axis] for axis in self._broken})

    def _carry_out(self, code, data):
        frame = "ABCDEFGHIJKLMNOP"[int(data[:1], 16)] if code in (START, CALL_PRESET, RESET) else None
        part = self.parts.get({(START, "B"): "shaft", (CALL_PRESET, "E"): "step"}.get((code, frame)))
        foot = _FOOT + self._chance.randint(-90, 90)
        if part and code == CALL_PRESET:
            self._set({7: foot})
        answer = super()._carry_out(code, data)
        if part and code == CALL_PRESET:
            self._set({7: foot + part.sizes["Height"] - PRESET})
        elif part:
            at_rest = self._true[3]
            self._set({3: at_rest + part.sizes["Runout"]})
            self._set({3: at_rest})
        if part:
            part.actions += 1
        if code == RESET and frame in self.resets:
            self.resets[frame].times_done += 1
        return answer


class GaugedEthernetIpUnit(_Fixtures, EthernetIpUnit):
    @property
    def entry(self):
        return {"host": self.host, "port": self.port, "io": self.bus, "udp_port": 0}


class GaugedProfinetUnit(_Fixtures, ProfinetUnit):
    def __init__(self, name, random, cable):
        super().__init__(name, "profinet", random, cable.far, name.lower())
        self.entry = profinet_entry(cable, self.station) | {"address": cable.address(2)}
