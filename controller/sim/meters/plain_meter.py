"""Any other Modbus meter: plain tables that keep what is written."""

from collections.abc import Mapping, Sequence

from controller.sim.meters.device import NO_SUCH_ADDRESS, Device, Refused, Table


class PlainMeter(Device):
    """Has just the addresses that it is given, as on the wire: `PlainMeter(holding={0: 215})`."""

    functions = (1, 2, 3, 4, 5, 6, 11, 15, 16)

    def __init__(self, **tables: Mapping[int, int]) -> None:
        super().__init__()
        self.tables = {table: dict(tables.get(table, {})) for table in ("coil", "discrete", "holding", "input")}

    def _addresses(self, table: Table, address: int, count: int) -> range:
        addresses = range(address, address + count)
        if any(each not in self.tables[table] for each in addresses):
            raise Refused(NO_SUCH_ADDRESS)
        return addresses

    def read(self, table: Table, address: int, count: int) -> list[int]:
        return [self.tables[table][each] for each in self._addresses(table, address, count)]

    def write(self, table: Table, address: int, values: Sequence[int]) -> None:
        self.tables[table].update(zip(self._addresses(table, address, len(values)), values, strict=True))
