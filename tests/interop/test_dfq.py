from datetime import UTC

import pytest
from aqdefreader.file import DfqFile

from controller.results.export import export
from controller.results.model import Verdict
from controller.results.store import Query, ResultStore
from tests.results.samples import NOON, add_all, diameter, result, skipped


@pytest.fixture
def read_back(tmp_path):
    def read(results):
        with ResultStore(tmp_path / "results.db") as store:
            add_all(store, results)
            data = b"".join(export(store, Query(), "dfq", UTC))
        return DfqFile(data.decode("utf-8-sig").splitlines()).get_parts()

    return read


def values(characteristic):
    return [float(each.value) for each in characteristic.get_measurements()]


def test_aqdefreader_reads_names_limits_values_and_times(read_back):
    runs = [
        result(diameter(value, nominal=12.0), diameter(-0.0001, None, 0.015, name="振れ"), part="軸\n1", minute=minute)
        for minute, value in enumerate((12.0031, 12.02))
    ]
    [part] = read_back([runs[0], skipped(), result(diameter(5), verdict=Verdict.ERROR), runs[1]])
    first, second = part.get_characteristics()
    assert part.get_data("K1001") == "shaft"
    described = [str(first.get_data(key)) for key in ("K2002", "K2101", "K2110", "K2111", "K2142")]
    assert described == ["Diameter", "12", "11.99", "12.01", "mm"]
    assert (second.get_data("K2002"), second.get_data("K2110")) == ("振れ", None)
    assert (values(first), values(second)) == ([12.0031, 12.02], [-0.0001, -0.0001])
    assert second.get_last_measurement().datetime == NOON.replace(minute=1, tzinfo=None)


def test_each_recipe_and_each_set_of_limits_is_a_part_with_its_own_values(read_back):
    pin = result(diameter(3, 2, 4), diameter(40, 39, 41, name="Length"), recipe="pin")
    parts = read_back([result(diameter(12.001)), pin, result(diameter(12.002, high=12.02)), result(diameter(12.003))])
    assert [
        (part.get_data("K1001"), [(float(each.get_data("K2111")), values(each)) for each in part.get_characteristics()])
        for part in parts
    ] == [("shaft", [(12.01, [12.001, 12.003])]), ("pin", [(4, [3]), (41, [40])]), ("shaft", [(12.02, [12.002])])]
