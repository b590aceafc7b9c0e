import threading

import pytest

from controller.meters.serial_port import SerialPort


async def test_a_serial_driver_that_hangs_is_given_up_on_and_asked_only_once(monkeypatch):
    free, calls = threading.Event(), []

    def hang(*arguments, **keys):
        calls.append(arguments[0])
        free.wait(30)
        raise OSError(2, "gone")

    monkeypatch.setattr("serial.Serial", hang)
    port = SerialPort("/dev/hanging", 9600, "8N1")
    for _ in range(2):
        with pytest.raises(OSError, match="its driver does not answer"):
            await port.open(0.05)
    free.set()
    with pytest.raises(OSError, match="No such file"):
        await port.open(30)
    assert calls == ["/dev/hanging"]
