"""What a forwarder has still to deliver: everything past its mark, and the results that it had to set aside."""

from collections.abc import Iterable

from controller.results.database import Database


class Outbox:
    """Its writes do not wait for the disk, so no run queues behind them. Losing one only sends results again."""

    def __init__(self, database: Database, forwarder: str) -> None:
        self._database = database
        self._forwarder = forwarder

    def reached(self) -> int:
        """The mark: each result up to this sequence number is delivered or set aside."""
        found = self._database.select("SELECT sequence FROM forwarded WHERE forwarder = ?", self._forwarder)
        return int(found[0][0]) if found else 0

    def advance(self, start: int, end: int, refused: Iterable[int] = ()) -> None:
        """Moves the mark from `start` to `end`, unless it was rewound meanwhile."""
        with self._database.writing(durable=False) as writer:
            writer.execute("INSERT OR IGNORE INTO forwarded VALUES (?, 0)", (self._forwarder,))
            writer.execute(
                "UPDATE forwarded SET sequence = ? WHERE forwarder = ? AND sequence = ?", (end, self._forwarder, start)
            )
            writer.executemany("INSERT OR IGNORE INTO set_aside VALUES (?, ?)", [(self._forwarder, n) for n in refused])

    def rewind(self, sequence: int) -> None:
        """Has everything after this sequence number sent again. Never moves the mark forward."""
        with self._database.writing() as writer:
            writer.execute(
                "UPDATE forwarded SET sequence = min(sequence, ?) WHERE forwarder = ?", (sequence, self._forwarder)
            )

    def set_aside(self, after: int, limit: int) -> list[int]:
        """The sequence numbers of results that the server refused."""
        statement = "SELECT sequence FROM set_aside WHERE forwarder = ? AND sequence > ? ORDER BY sequence LIMIT ?"
        return [sequence for (sequence,) in self._database.select(statement, self._forwarder, after, limit)]

    def release(self, sequences: Iterable[int]) -> None:
        """These were set aside, and need no further attempt."""
        with self._database.writing(durable=False) as writer:
            writer.executemany(
                "DELETE FROM set_aside WHERE forwarder = ? AND sequence = ?", [(self._forwarder, n) for n in sequences]
            )
