"""One connection to an MQTT broker. It has no thread of its own: the network is served while its owner waits."""

import ssl
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from paho.mqtt.client import Client
from paho.mqtt.enums import MQTTErrorCode
from paho.mqtt.reasoncodes import ReasonCode

from controller.forward.destination import TIME_LIMIT, Outage

KEEP_ALIVE = 15
_PACKET_OVERHEAD = 10
_QUOTA_EXCEEDED = 0x97


class HungUp(Outage):
    """The broker ended the connection, or broke the protocol."""


class Link:
    def __init__(self, client: Client) -> None:
        self.client = client
        self.greeting: ReasonCode | None = None
        self.just_refused = False
        self._largest_packet = 2**28
        self._answers: list[ReasonCode] = []

    def open(self, host: str, port: int) -> None:
        self.client.on_connect = self._on_connect
        self.client.on_publish = lambda _client, _data, _number, answer, _more: self._answers.append(answer)
        self.client.connect(host, port, KEEP_ALIVE)
        try:
            self._wait(lambda: self.greeting is not None, TIME_LIMIT)
        except HungUp:
            raise Outage("it hangs up without a greeting. Check tls, port and the certificate files") from None

    def publish(self, topic: str, payload: bytes, *, retain: bool = False, seconds: float = TIME_LIMIT) -> str:
        """Returns "" once the broker has taken the message, or else why it did not."""
        if len(topic.encode()) + len(payload) + _PACKET_OVERHEAD > self._largest_packet:
            return f"it is larger than the broker's limit of {self._largest_packet} bytes"
        self.client.publish(topic, payload, qos=1, retain=retain)
        self._wait(lambda: bool(self._answers), seconds)
        answer = self._answers.pop()
        self.just_refused = answer.is_failure
        if answer == _QUOTA_EXCEEDED:
            raise Outage(str(answer).lower())
        return str(answer).lower() if answer.is_failure else ""

    def exchange(self, seconds: float) -> None:
        if self.client.loop(seconds) != MQTTErrorCode.MQTT_ERR_SUCCESS:
            raise HungUp("the connection was lost")

    def drop(self) -> None:
        """With no farewell, so that the broker publishes the will."""
        if connection := self.client.socket():
            connection.close()
        # These refer back to us, and the client's own sockets are closed only when it is freed.
        self.client.on_connect = self.client.on_publish = None

    def _on_connect(self, _client: Client, _data: object, _flags: object, answer: ReasonCode, limits: Any) -> None:
        self.greeting = answer
        self._largest_packet = getattr(limits, "MaximumPacketSize", self._largest_packet)

    def _wait(self, done: Callable[[], bool], seconds: float) -> None:
        deadline = time.monotonic() + seconds
        while not done():
            if time.monotonic() >= deadline:
                raise Outage(f"no answer within {seconds} s")
            try:
                self.exchange(0.2)
            except HungUp:
                if not done():  # A refusal and the end of the connection arrive together.
                    raise


@contextmanager
def as_outage() -> Iterator[None]:
    try:
        yield
    except ssl.SSLCertVerificationError as error:
        raise Outage(f"its certificate is not trusted: {error.verify_message}. Check host and ca_file") from error
    except ssl.SSLError as error:
        raise Outage(f"TLS failed ({error.reason or error}). Check tls, port and the certificate files") from error
    except ConnectionResetError as error:
        raise Outage("it resets the connection. Check tls and port") from error
    except OSError as error:
        raise Outage(str(error.strerror or error).lower()) from error
