"""Real PostgreSQL and Mosquitto servers on loopback, which a test can stop and start."""

import ipaddress
import os
import shutil
import socket
import subprocess
import tempfile
import time
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from pathlib import Path

import psycopg
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from paho.mqtt.client import CallbackAPIVersion, Client

from tests.waiting import free_port

PASSWORD = "it's a sécret"


def write_certificate(folder, name):
    """A self-signed certificate for 127.0.0.1, as <name>.crt and <name>.key."""
    key, now = ec.generate_private_key(ec.SECP256R1()), datetime.now(UTC)
    subject = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, name)])
    certificate = (
        x509.CertificateBuilder(subject, subject, key.public_key(), 1, now - timedelta(1), now + timedelta(1))
        .add_extension(x509.SubjectAlternativeName([x509.IPAddress(ipaddress.ip_address("127.0.0.1"))]), False)
        .sign(key, hashes.SHA256())
    )
    pem = serialization.Encoding.PEM
    (folder / f"{name}.crt").write_bytes(certificate.public_bytes(pem))
    (folder / f"{name}.key").write_bytes(
        key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    )
    (folder / f"{name}.key").chmod(0o600)


class Postgres:
    def __init__(self, folder):
        self.folder, self.port = folder, free_port()
        # PostgreSQL refuses to run as root.
        self._account = "postgres" if os.geteuid() == 0 else None
        (folder / "password").write_text(PASSWORD + "\n", encoding="utf-8")
        write_certificate(folder, "server")
        for path in (folder, *folder.iterdir()) if self._account else ():
            shutil.chown(path, self._account)
        self._run("initdb", "-N", "-U", "gauge", "--pwfile=password", "-A", "scram-sha-256", "-E", "UTF8", "--locale=C")
        with (folder / "data/postgresql.conf").open("a", encoding="utf-8") as settings:
            settings.write(
                f"listen_addresses = '127.0.0.1'\nport = {self.port}\nunix_socket_directories = ''\nfsync = off\n"
                f"ssl = on\nssl_cert_file = '{folder}/server.crt'\nssl_key_file = '{folder}/server.key'\n"
            )

    def start(self):
        self._run("pg_ctl", "start", "--wait", "--log=log")

    def crash(self):
        self._run("pg_ctl", "stop", "--mode=immediate")

    def settings(self, **more):
        login = {"user": "gauge", "password_file": str(self.folder / "password")}
        return {"host": "127.0.0.1", "port": self.port, "database": "postgres"} | login | more

    def connect(self, database="postgres"):
        return psycopg.connect(
            host="127.0.0.1", port=self.port, dbname=database, user="gauge", password=PASSWORD, autocommit=True
        )

    def sql(self, statement, database="postgres"):
        with self.connect(database) as connection:
            cursor = connection.execute(statement)
            return cursor.fetchall() if cursor.description else None

    def _run(self, program, *arguments):
        path = max(Path("/usr/lib/postgresql").glob(f"*/bin/{program}"), default=program)
        command = [path, "-D", "data", *arguments]
        subprocess.run(command, user=self._account, cwd=self.folder, check=True, stdout=subprocess.DEVNULL, timeout=90)


@contextmanager
def postgres_server():
    # Not under pytest's folders, which only their owner can enter.
    with tempfile.TemporaryDirectory() as folder:
        server = Postgres(Path(folder))
        server.start()
        try:
            yield server
        finally:
            if (server.folder / "data/postmaster.pid").exists():
                server.crash()


class Mosquitto:
    """`port` is set up by the test's own lines. The test watches through a second, open port."""

    def __init__(self, folder):
        self.folder, self.port, self._watching_port = folder, free_port(), free_port()
        self.messages = []
        self._process = self._watcher = None

    def start(self, *lines):
        settings = ["per_listener_settings true", "user root", "max_queued_messages 0", "persistence true"]
        settings += [f"listener {self._watching_port} 127.0.0.1", "allow_anonymous true"]
        settings += [f"listener {self.port} 127.0.0.1", *(lines or ["allow_anonymous true"])]
        (self.folder / "mosquitto.conf").write_text("\n".join(settings) + "\n", encoding="utf-8")
        program = shutil.which("mosquitto") or "/usr/sbin/mosquitto"
        self._process = subprocess.Popen([program, "-c", "mosquitto.conf"], cwd=self.folder, stderr=subprocess.DEVNULL)
        _wait(lambda: _listening(self.port))

    def watch(self):
        """Collects every message from now on, and the retained ones."""
        subscribed = []
        self._watcher = Client(CallbackAPIVersion.VERSION2, "watcher", clean_session=False)
        self._watcher.on_message = lambda _client, _data, message: self.messages.append(message)
        self._watcher.on_subscribe = lambda *_: subscribed.append(True)
        self._watcher.reconnect_delay_set(1, 1)
        self._watcher.connect("127.0.0.1", self._watching_port)
        self._watcher.subscribe("#", qos=2)
        self._watcher.loop_start()
        _wait(lambda: subscribed)

    def payloads(self, topic):
        return [message.payload.decode() for message in tuple(self.messages) if message.topic == topic]

    def shut_down(self):
        """Keeps the watcher's session, which resumes by itself after the next start."""
        self._process.terminate()
        self._process.wait(30)

    def crash(self):
        if self._watcher:
            self._watcher.disconnect()
            self._watcher.loop_stop()
        if self._process:
            self._process.kill()
            self._process.wait()
        self._process = self._watcher = None


def _listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def _wait(condition):
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline, "Mosquitto does not answer"
        time.sleep(0.02)
