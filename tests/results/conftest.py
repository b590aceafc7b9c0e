import pytest

from controller.results.store import ResultStore


@pytest.fixture
def store(tmp_path):
    with ResultStore(tmp_path / "data" / "results.db") as opened:
        yield opened
