"""Each way of installing gives a demo that works outside the checkout, and the service file satisfies systemd."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.commands import running

ROOT = Path(__file__).parents[2]
pytestmark = pytest.mark.timeout(600)


def shell(*command, **options):
    return subprocess.run([*map(str, command)], check=True, capture_output=True, text=True, **options)


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """A repository of the files as they are now, committed or not."""
    folder = tmp_path_factory.mktemp("source")
    for name in ("controller", "nodeset", "recipes"):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", ".gitignore"):
        shutil.copy(ROOT / name, folder)
    identity = ("-c", "user.name=test", "-c", "user.email=test@example.invalid")
    for command in (("init",), ("add", "."), (*identity, "commit", "--message", "all")):
        shell("git", *command, cwd=folder)
    return folder


@pytest.fixture(scope="module")
def scripts(tmp_path_factory):
    """A new environment, which gets no extras."""
    folder = tmp_path_factory.mktemp("environment")
    shell(sys.executable, "-m", "venv", folder)
    return folder / "bin"


def wheel(source, folder):
    shell(sys.executable, "-m", "build", "--outdir", folder, source)
    return next(folder.glob("*.whl"))


WAYS = {"folder": lambda source, _: source, "wheel": wheel, "git": lambda source, _: f"git+{source.as_uri()}"}


@pytest.mark.parametrize("way", WAYS)
async def test_the_installed_demo_measures_a_part(way, source, scripts, tmp_path):
    shell(scripts / "pip", "uninstall", "--yes", "gauge-controller")
    shell(scripts / "pip", "install", "--constraint", ROOT / "constraints.txt", WAYS[way](source, tmp_path))
    elsewhere = {"cwd": tmp_path, "env": {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}}
    async with running("demo", "--port", 0, "--web-port", 0, command=[scripts / "gaugectl"], **elsewhere) as demo:
        while b": PASS" not in (line := await demo.stdout.readline()):
            assert line
    shell(scripts / "gaugectl", "init", "new", **elsewhere)
    assert "is valid" in shell(scripts / "gaugectl", "check", "new/plant.yaml", **elsewhere).stdout


def test_systemd_finds_no_fault_in_the_service_file(tmp_path):
    text = (ROOT / "deploy" / "gaugectl.service").read_text(encoding="utf-8")
    unit = tmp_path / "gaugectl.service"
    unit.write_text(text.replace("/opt/gaugectl/bin", str(Path(sys.executable).parent)), encoding="utf-8")
    assert "gaugectl.service" not in shell("systemd-analyze", "verify", unit).stderr
    assert (
        "OK" in shell("systemd-analyze", "security", "--offline=true", "--threshold=25", unit).stdout.splitlines()[-1]
    )
