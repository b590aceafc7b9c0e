"""The shared table. Its comment carries its version, since controllers of several ages may write to it."""

import json
import re
from typing import Any

from psycopg import Connection, sql

from controller.core.text import storable
from controller.forward.destination import Outage
from controller.results.json_form import measurement_to_json
from controller.results.model import Result

VERSION = 1
_CREATION_LOCK = 0x47415547
_CREATE = sql.SQL("""
    CREATE TABLE {table} (
        id text PRIMARY KEY,
        plant text NOT NULL,
        store text NOT NULL,
        sequence bigint NOT NULL,
        recipe text NOT NULL,
        part text NOT NULL,
        verdict text NOT NULL,
        marginal boolean NOT NULL,
        error text,
        started timestamptz NOT NULL,
        finished timestamptz NOT NULL,
        via text NOT NULL,
        user_name text NOT NULL,
        masterings text[] NOT NULL,
        recipe_sha256 text NOT NULL,
        measurements jsonb NOT NULL);
    COMMENT ON TABLE {table} IS {comment};
    CREATE INDEX ON {table} (part);
    CREATE INDEX ON {table} (finished);
    CREATE INDEX ON {table} (plant, recipe, finished);
    CREATE VIEW {view} AS
        SELECT r.id AS result_id, r.plant, r.recipe, r.part, r.finished, r.verdict AS result_verdict, m.*
        FROM {table} r, jsonb_to_recordset(r.measurements) AS m (
            name text, value float8, unit text, min float8, max float8, nominal float8,
            zone integer, class text, verdict text, marginal boolean)
""")
_INSERT = sql.SQL("""
    INSERT INTO {table} (id, plant, store, sequence, recipe, part, verdict, marginal, error, started, finished,
        via, user_name, masterings, recipe_sha256, measurements)
    VALUES (%s, %s, %s, %s, %s, %s, %s, %s, %s, %s, %s, %s, %s, %s, %s, %s)
    ON CONFLICT (id) DO NOTHING
""")


def insert_statement(table: str) -> sql.Composed:
    return _INSERT.format(table=_identifier(table))


def prepare_table(connection: Connection[Any], table: str) -> None:
    """Within a transaction. Needs the right to create only if the table is missing."""
    # Two controllers that start together would both find it missing.
    connection.execute("SELECT pg_advisory_xact_lock(%s)", (_CREATION_LOCK,))
    [(exists, comment)] = connection.execute(
        "SELECT found IS NOT NULL, obj_description(found, 'pg_class') FROM to_regclass(%s) AS found",
        (_identifier(table).as_string(connection),),
    )
    if not exists:
        names = {"table": _identifier(table), "view": _identifier(f"{table}_measurements")}
        connection.execute(_CREATE.format(**names, comment=f"gaugectl results, version {VERSION}"))
    elif (stated := re.match(r"gaugectl results, version (\d+)", comment or "")) and int(stated[1]) > VERSION:
        raise Outage(
            f"the table {table} has version {stated[1]}, and this gaugectl writes version {VERSION}. Upgrade gaugectl"
        )


def to_row(result: Result, plant: str, store_id: str) -> list[object]:
    measurements = _without_nul([measurement_to_json(measurement) for measurement in result.measurements])
    origin = [result.id, plant, store_id, result.sequence, result.recipe, result.part]
    outcome = [result.verdict.label, result.marginal, result.error, result.started, result.finished]
    trace = [result.via, result.user, list(result.masterings), result.recipe_sha256]
    return [*_without_nul([*origin, *outcome, *trace]), json.dumps(measurements, ensure_ascii=False)]


def _identifier(table: str) -> sql.Identifier:
    return sql.Identifier(*table.split("."))


def _without_nul(value: Any) -> Any:
    """PostgreSQL's text and JSON cannot hold NUL, with which PLCs pad their strings, so it is spelt out."""
    if isinstance(value, str):
        return storable(value.replace("\0", r"\x00"))
    if isinstance(value, dict):
        return {key: _without_nul(item) for key, item in value.items()}
    return [_without_nul(item) for item in value] if isinstance(value, list) else value
