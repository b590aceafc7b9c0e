"""The `forward:` part of the plant file. Paths in it are relative to the plant file."""

import re
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from controller.core.fields import FileModel, FilePath, Flag, Integer, keyword
from controller.core.hosts import Host
from controller.core.text import narrow


def _matching(pattern: str, what: str, remedy: str) -> AfterValidator:
    def check(written: str) -> str:
        text = narrow(written)
        if not (re.fullmatch(pattern, text) and text.isprintable()):
            # The text is not repeated: it may be a password, or a URL that holds one.
            raise ValueError(f"this is not {what}. {remedy}")
        return text

    return AfterValidator(check)


Port = Annotated[Integer, Field(ge=1, le=65535)]
Word = Annotated[str, _matching(r".{1,128}", "usable", "Use 1 to 128 printable characters")]
Variable = Annotated[str, _matching(r"[A-Za-z_]\w*", "a variable's name", "Give the name alone, without $ or %")]
Topic = Annotated[
    str, _matching(r"(?!\$)[^/+#]{1,64}(/[^/+#]{1,64}){0,15}", "a topic", "Use words joined by /, without +, # or $")
]
Table = Annotated[
    str,
    _matching(r"([a-z_][a-z0-9_]{0,62}\.)?[a-z_][a-z0-9_]{0,39}", "a table's name", "Use up to 40 of a-z, 0-9 and _"),
]
SslMode = Literal["disable", "prefer", "require", "verify-ca", "verify-full"]


class ServerSettings(FileModel):
    host: Host
    """The server's name or address."""
    password_env: Variable | None = None
    """The environment variable that holds the password."""
    password_file: FilePath | None = None
    """The file that holds the password. It is read again at each connection."""
    ca_file: FilePath | None = None
    """The certificate (PEM) of the authority that signed the server's. Default: the authorities this PC trusts."""
    cert_file: FilePath | None = None
    """This controller's certificate (PEM), if the server asks for one."""
    key_file: FilePath | None = None
    """The private key (PEM, with no passphrase) of `cert_file`."""

    @model_validator(mode="before")
    @classmethod
    def _refuse_written_password(cls, written: Any) -> Any:
        if isinstance(written, dict) and any(str(key).casefold() == "password" for key in written):
            raise ValueError("a password does not belong in the plant file. Use password_env or password_file")
        return written

    @model_validator(mode="after")
    def _check_credentials(self) -> Self:
        if self.password_env and self.password_file:
            raise ValueError("both password_env and password_file are given. Keep one")
        if (self.cert_file is None) != (self.key_file is None):
            raise ValueError("only one of cert_file and key_file is given. Give both or neither")
        return self


class PostgresqlSettings(ServerSettings):
    port: Port = 5432
    """The server's TCP port."""
    database: Word
    """The database, which must exist."""
    user: Word
    """The role to log in as."""
    table: Table = "gauge_results"
    """The table, or `schema.table`. It is created if it is missing, and any number of controllers may share it."""
    sslmode: Annotated[SslMode, keyword(SslMode)] | None = None
    """How far to insist on TLS. Default: verify-full if `ca_file` is given, otherwise prefer."""

    @model_validator(mode="after")
    def _check_tls(self) -> Self:
        if self.sslmode == "disable" and (self.ca_file or self.cert_file):
            raise ValueError("certificates are given, but sslmode is disable. Remove one or the other")
        return self


class MqttSettings(ServerSettings):
    port: Port | None = None
    """The broker's TCP port. Default: 8883 with TLS, 1883 without."""
    tls: Flag | None = None
    """Whether to encrypt, and check the broker's certificate. Default: true, unless `port` is 1883."""
    user: Word | None = None
    """The name to log in with."""
    topic: Topic = "gaugectl"
    """The start of every topic, before the plant's name."""

    @property
    def encrypted(self) -> bool:
        return self.port != 1883 if self.tls is None else self.tls

    @property
    def tcp_port(self) -> int:
        return self.port or (8883 if self.encrypted else 1883)

    @model_validator(mode="after")
    def _check_login(self) -> Self:
        if (self.password_env or self.password_file) and not self.user:
            raise ValueError("a password is given without a user. Add 'user'")
        if not self.encrypted and (self.ca_file or self.cert_file):
            raise ValueError("certificates are given, but TLS is off. Write 'tls: true', or remove them")
        return self


class ForwardSettings(FileModel):
    postgresql: PostgresqlSettings | None = None
    """Copies each result to one row of a PostgreSQL table."""
    mqtt: MqttSettings | None = None
    """Publishes each result to an MQTT broker."""

    @model_validator(mode="after")
    def _refuse_empty_entries(self) -> Self:
        # Taking a bare `mqtt:` for "off" would let retention remove results that the user meant to forward.
        if empty := sorted(self.model_fields_set.difference(self.names)):
            raise ValueError(f"{empty[0]} has no settings. Give it a host, or remove it")
        return self

    @property
    def names(self) -> tuple[str, ...]:
        """The forwarders in use, as the store knows them."""
        return tuple(name for name in ("postgresql", "mqtt") if getattr(self, name) is not None)
