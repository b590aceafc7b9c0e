"""Telling the images made after a moment from those made before it."""


class Gate:
    """Opens with the first image that must have been made after a moment, however the images lag."""

    __slots__ = ("_after", "_first_number", "_not_before", "_to_skip", "is_open")

    def __init__(self, moment: float, skip: int, lag: float, made: int) -> None:
        """`made` is how many images the unit has made by then, with those that are still on their way."""
        self.is_open = False
        self._after = moment
        self._to_skip = skip
        self._not_before = moment + lag
        self._first_number = made + skip + 1

    @property
    def is_nearly_open(self) -> bool:
        return self._to_skip <= 0

    def see(self, number: int, since: float, next_after: float) -> bool:
        """If this image counts, the next one counts only if it arrives after `next_after`."""
        if since > self._after:
            self._after = next_after
            self._to_skip -= 1
            self.is_open = self._to_skip < 0 and since >= self._not_before and number >= self._first_number
        return self.is_open
