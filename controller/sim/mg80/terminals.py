"""The I/O modules. Every terminal is active low, and a low terminal is a 1 in a frame, set or mode number."""

from controller.sim.mg80.measuring import Measuring

IDLE = 0xFF
_ADDRESS, _REQUEST, _SET, _MODE = "0123", "4", "567", "BC"
_RESET, _PRESET, _CLEAR_REFERENCE, _START, _PAUSE = "8", "9", "A", "D", "E"
_READY, _ZONES, _ALARM, _REFERENCE_PASSED = "0", "12345", "6", "7"


class Terminals:
    def __init__(self, measuring: Measuring, module_count: int) -> None:
        self._measuring = measuring
        self.inputs = [IDLE] * module_count

    def apply(self) -> None:
        """Does what the inputs ask for, if Dreq is low."""
        active = self._input_functions()
        if not active.get(_REQUEST):
            return
        measuring, index = self._measuring, _number(active, _ADDRESS)
        settings = measuring.parameters.frames[index]
        if active.keys() & set(_SET):
            settings.selected_set = _number(active, _SET) + 1
        if active.keys() & set(_MODE):
            settings.mode = _number(active, _MODE)
        if _PAUSE in active:
            measuring.pause(index, active[_PAUSE])
        if active.get(_CLEAR_REFERENCE):
            for axis in measuring.axes_of(index):
                if measuring.parameters.axes[axis].uses_reference:
                    measuring.clear_reference(axis)
        measuring.recount()
        if active.get(_RESET):
            measuring.show(index, 0)
        if active.get(_PRESET):
            measuring.show(index, settings.preset)
        if active.get(_START):
            measuring.start(index)

    def outputs(self) -> list[int]:
        levels = [IDLE] * len(self.inputs)
        active = self._input_functions()
        if active.get(_REQUEST):
            driven = self._driven_functions(_number(active, _ADDRESS))
            for (module, direction, terminal), function in self._measuring.parameters.functions.items():
                if direction == "O" and module < len(levels) and function in driven:
                    levels[module] &= ~(1 << terminal)
        return levels

    def _driven_functions(self, index: int) -> set[str]:
        gauges = [self._measuring.gauges[axis] for axis in self._measuring.axes_of(index)]
        driven = {_READY, _ZONES[self._measuring.zone(index)]}
        if any(gauge.fault for gauge in gauges):
            driven.add(_ALARM)
        if all(gauge.reference_passed for gauge in gauges):
            driven.add(_REFERENCE_PASSED)
        return driven

    def _input_functions(self) -> dict[str, bool]:
        """Each function that has a terminal, and whether it is active."""
        active: dict[str, bool] = {}
        for (module, direction, terminal), function in self._measuring.parameters.functions.items():
            if direction == "I" and module < len(self.inputs):
                active[function] = active.get(function, False) or not self.inputs[module] >> terminal & 1
        return active


def _number(active: dict[str, bool], functions: str) -> int:
    return sum(1 << bit for bit, function in enumerate(functions) if active.get(function))
