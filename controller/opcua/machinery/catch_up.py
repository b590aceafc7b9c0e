"""GetResultsAfter: stored results as JSON, in the order of storing, with an account of any that are gone."""

from typing import NamedTuple

from controller.core.errors import OutOfRange
from controller.opcua.security.limits import STRING_BYTES
from controller.results.json_form import result_to_line
from controller.results.store import Query, ResultStore


class Batch(NamedTuple):
    results: str
    reached: int
    missing: int
    more: bool
    store_id: str


def results_after(store: ResultStore, sequence: int, most: int) -> Batch:
    """Blocks. A batch fits one string, unless a single result is longer: the client must be able to get past it."""
    last = store.last_sequence()
    if sequence > last:
        raise OutOfRange(f"the store ends at number {last}, so it was replaced or restored. Start again from 0", 0)
    lines: list[str] = []
    size, reached = len("[]"), sequence
    for result in store.find(Query(after=sequence, before=last + 1)):
        line = result_to_line(result)
        size += len(line) + len(",")
        if lines and (size > STRING_BYTES or len(lines) == most):
            break
        lines.append(line)
        reached = result.sequence
    else:
        reached = last
    return Batch(f"[{','.join(lines)}]", reached, reached - sequence - len(lines), reached < last, store.id)
