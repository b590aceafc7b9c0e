"""What `unit verify` found."""

from dataclasses import dataclass, field
from typing import NamedTuple


class Finding(NamedTuple):
    point: str
    found: str
    settled: bool = True
    """False if the check could not tell, or found something that no setting mends."""


@dataclass
class Findings:
    points: list[Finding] = field(default_factory=list)
    changes: dict[str, str] = field(default_factory=dict)
    """The keys to set in the unit's entry of the plant file."""

    @property
    def all_fit(self) -> bool:
        return not self.changes and all(finding.settled for finding in self.points)

    def note(self, point: str, found: str, *, settled: bool = True) -> None:
        self.points.append(Finding(point, found, settled))

    def require(self, key: str, stated: object, needed: object) -> None:
        if stated != needed:
            self.changes[key] = str(needed)
