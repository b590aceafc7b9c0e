import re
from pathlib import Path

from controller.core.files import parse_source
from controller.results.json_form import result_to_json
from controller.results.statistics import StatisticsSettings, recipe_report, report_to_json
from controller.results.statistics.nelson import RULES
from controller.station.settings.forward import MqttSettings, PostgresqlSettings
from tests.results.samples import detailed, result


def page(name):
    return (Path(__file__).parents[2] / "docs" / name).read_text(encoding="utf-8")


def undocumented(keys, name):
    return [key for key in keys if not re.search(rf"[`.]{key}(`|\[)", page(name))]


def test_every_key_of_a_result_is_documented():
    written = result_to_json(detailed())
    assert undocumented([*written, *written["measurements"][0]], "results.md") == []


def test_every_forwarding_setting_is_documented():
    assert undocumented([*MqttSettings.model_fields, *PostgresqlSettings.model_fields], "forwarding.md") == []


def test_the_statistics_page_agrees_with_the_product(store):
    store.add(result(), "")
    written = report_to_json(recipe_report(store, "shaft"))
    assert undocumented([*written, *written["measurements"][0]], "statistics.md") == []
    assert all(f"| {rule} | {words.capitalize()} |" in page("statistics.md") for rule, words in RULES.items())
    example = re.search(r"^statistics: (.*)", page("statistics.md"), re.M)[1]
    assert parse_source(example, Path("example")).validate(StatisticsSettings) == StatisticsSettings(alarm=(1, 2, 3))
