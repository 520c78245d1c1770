"""The pressure waves on their way between the nodes of a brake pipe.

They are kept as plain numbers in one array, with a row for each recent step. With hundreds of trains in a process,
waiting for scattered memory takes longer than the arithmetic does.
"""

from array import array
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from operator import itemgetter
from struct import Struct


class Waves:
    """Each node has two places in a row: for its front side, then for its rear. The two outer places stay at 0."""

    __slots__ = ("_delays_steps", "_next", "_psi", "_readers", "_row")

    def __init__(self, delays_steps: tuple[int, ...]) -> None:
        self._delays_steps = delays_steps
        self._row, self._readers = _plan(delays_steps)
        self._next = 0
        self.fill((0.0, 0.0) for _ in delays_steps)

    @property
    def total_psi(self) -> float:
        return sum(
            self._psi[_place(self._delays_steps, self._next - age, 2 * link + side)]
            for link, delay_steps in enumerate(self._delays_steps)
            for age in range(1, delay_steps + 1)
            for side in (1, 2)
        )

    def fill(self, steady_psi: Iterable[tuple[float, float]]) -> None:
        """With the rearward and the forward wave of each link."""
        self._psi = array("d", [0.0, *(psi for pair in steady_psi for psi in pair), 0.0]) * len(self._readers)

    def recent(self) -> list[Sequence[float]]:
        """The rows, oldest first."""
        rows = list(self._row.iter_unpack(self._psi))
        return [*rows[self._next :], *rows[: self._next]]

    def arriving(self) -> Sequence[float]:
        return self._readers[self._next](self._psi)

    def send(self, leaving_psi: Sequence[float]) -> None:
        """This ends the step."""
        self._row.pack_into(self._psi, self._next * self._row.size, *leaving_psi)
        self._next = (self._next + 1) % len(self._readers)


def _place(delays_steps: tuple[int, ...], row: int, column: int) -> int:
    return row % max(delays_steps) * 2 * (len(delays_steps) + 1) + column


@lru_cache(maxsize=256)
def _plan(delays_steps: tuple[int, ...]) -> tuple[Struct, list[Callable[[Sequence[float]], Sequence[float]]]]:
    """A row's layout, and for each row what arrives on its step: what left the other end of each link, back then."""

    def reader(row: int) -> Callable[[Sequence[float]], Sequence[float]]:
        places = [
            _place(delays_steps, row - delay_steps, 2 * link + side)
            for link, delay_steps in enumerate(delays_steps)
            for side in (2, 1)
        ]
        outer = _place(delays_steps, row, 0)
        return itemgetter(outer, *places, outer)

    return Struct(f"{2 * (len(delays_steps) + 1)}d"), [reader(row) for row in range(max(delays_steps))]
