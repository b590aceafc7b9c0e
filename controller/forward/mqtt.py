"""Forwarding to an MQTT broker, at QoS 1. The store is the only queue: each connection starts a clean session."""

import hashlib
import json
import re
import ssl
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from paho.mqtt.client import Client
from paho.mqtt.enums import CallbackAPIVersion, MQTTProtocolVersion

from controller.forward.destination import TIME_LIMIT, Outage, read_password, readable
from controller.forward.mqtt_link import HungUp, Link, as_outage
from controller.results.json_form import result_to_json
from controller.results.model import Result
from controller.station.settings.forward import MqttSettings

_MOST_HANG_UPS = 3
_UNSUPPORTED_VERSION = 0x84
_GOODBYE_WAIT = 1


class Mqtt:
    def __init__(self, settings: MqttSettings, folder: Path, plant: str, store_id: str) -> None:
        self.label = f"the MQTT broker at {settings.host}:{settings.tcp_port}"
        self._settings = settings
        self._folder = folder
        self._origin = {"plant": plant, "store": store_id}
        # 23 letters and digits, which every broker must accept. A PC cloned from another has the same store id.
        self._client_id = "gaugectl" + hashlib.sha256(f"{plant}/{store_id}".encode()).hexdigest()[:15]
        self._root = f"{settings.topic}/{_level(plant)}"
        self._status = f"{self._root}/status"
        self._link: Link | None = None
        self._hang_ups: Counter[int] = Counter()

    def connect(self) -> None:
        with as_outage():
            # Only version 5 tells us when the broker throws a message away.
            link = self._open(MQTTProtocolVersion.MQTTv5)
            if link.greeting == _UNSUPPORTED_VERSION:
                link.drop()
                link = self._open(MQTTProtocolVersion.MQTTv311)
            if link.greeting and link.greeting.is_failure:
                raise Outage(f"it refuses the connection: {link.greeting}. Check the user and the password")
            if refusal := link.publish(self._status, b"online", retain=True):
                raise Outage(f"it refuses the topic {self._status}: {refusal}. Check the user's rights")

    def send(self, results: Sequence[Result]) -> dict[int, str]:
        return {result.sequence: refusal for result in results if (refusal := self._publish(result))}

    def keep_alive(self) -> None:
        assert self._link is not None
        self._link.exchange(0)

    def close(self, *, goodbye: bool) -> None:
        link, self._link = self._link, None
        if link and goodbye:
            with suppress(Outage):
                link.publish(self._status, b"offline", retain=True, seconds=_GOODBYE_WAIT)
                link.client.disconnect()
        if link:
            link.drop()

    def _publish(self, result: Result) -> str:
        assert self._link is not None
        # Hanging up is how some brokers refuse a message, and they would do so for ever.
        if self._hang_ups[result.sequence] >= _MOST_HANG_UPS:
            return "it hangs up on it each time. Check its limits and the user's rights, then restart gaugectl"
        payload = json.dumps(result_to_json(result) | self._origin).encode()
        try:
            refusal = self._link.publish(f"{self._root}/results/{_level(result.recipe)}", payload)
        except HungUp:
            if self._link.just_refused:  # Some brokers hang up after a refusal, which is not this result's fault.
                self._link.drop()
                self.connect()
                return self._publish(result)
            self._hang_ups[result.sequence] += 1
            raise
        del self._hang_ups[result.sequence]
        return refusal

    def _open(self, version: MQTTProtocolVersion) -> Link:
        settings = self._settings
        client = Client(CallbackAPIVersion.VERSION2, self._client_id, protocol=version, reconnect_on_failure=False)
        client.connect_timeout = TIME_LIMIT
        client.will_set(self._status, b"offline", qos=1, retain=True)
        if settings.user:
            client.username_pw_set(settings.user, read_password(settings, self._folder))
        if settings.encrypted:
            client.tls_set_context(self._tls())
        self._link = Link(client)
        self._link.open(settings.host, settings.tcp_port)
        return self._link

    def _tls(self) -> ssl.SSLContext:
        settings = self._settings
        context = ssl.create_default_context(cafile=settings.ca_file and readable(self._folder / settings.ca_file))
        if settings.cert_file and settings.key_file:
            certificate, key = readable(self._folder / settings.cert_file), readable(self._folder / settings.key_file)
            # With no password at all, OpenSSL would ask for one on the terminal.
            context.load_cert_chain(certificate, key, password="")
        return context


def _level(name: str) -> str:
    """One level of a topic, whatever the name holds."""
    return re.sub(r"[/+#%\x00-\x1f\x7f-\x9f]", lambda match: f"%{ord(match[0]):02X}", name)
