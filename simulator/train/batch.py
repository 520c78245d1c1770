"""Steps the air of many long trains at once, in numpy. No train's results depend on it, or on who else is in it.

A train lends the sections between its ends. Their next step depends only on waves that are already on their way, so it
is worked out ahead, for all the trains that need one. Each train then takes its step when it comes to it, and solves
its own two ends. One that is disturbed, goes into emergency or gets ahead of the rest takes its sections back.
"""

from collections.abc import Sequence
from itertools import chain, compress
from typing import Any

import numpy as np

from simulator.core.world import World
from simulator.train import batch_steps
from simulator.train.air_brake import MOST_SECTIONS, PRESSURES, Section
from simulator.train.batch_steps import Air, Fittings
from simulator.train.consist import Consist
from simulator.train.pipe import BrakePipe

MANY_TRAINS = 10  # about as many as can step alone in the time that numpy takes for any number
_FIRST_ROWS = 16
_SIDES = 2 * (MOST_SECTIONS + 2)  # a step's waves are laid out as in `Waves`
_KEPT_STEPS = 20  # an even number, and more than a wave takes to cross the longest section
_RING = _KEPT_STEPS * _SIDES
_TO_FRONT, _TO_REAR = slice(2, -2, 2), slice(3, -2, 2)  # of the sections that are lent


def _air_rows(rows: Any, steps: Any) -> Any:
    """A train has two, used in turn: for its air before the step in hand, and after."""
    return 2 * rows + steps % 2


class AirBatch:
    """It belongs to one thread. Each train in it has a row of each array."""

    def __init__(self) -> None:
        self._fittings = np.zeros((len(Fittings._fields), 0, MOST_SECTIONS))
        self._air = np.zeros((len(Air._fields), 0, MOST_SECTIONS))  # see `_air_rows`
        self._waves_psi = np.zeros((0, _KEPT_STEPS, _SIDES))  # a ring, which `_steps` goes round
        self._sources = np.zeros((0, _SIDES - 2), np.intp)  # of each arriving wave, counted from the step in hand
        self._steps = np.zeros(0, np.intp)
        self._free: list[int] = []
        # A row is due, then ready, then taken, then due again.
        self._due: set[int] = set()
        self._ready: dict[int, list[float]] = {}
        self._taken: dict[int, list[float]] = {}  # with the waves that left its two ends
        self._has_worked = False

    @property
    def trains(self) -> int:
        return len(self._steps) - len(self._free)

    def enrol(self, world: World) -> None:
        for part in world.parts:
            if isinstance(part, Consist):
                part.air.batch = self

    def begin_round(self) -> None:
        """It works a second time in a round only for many. So a train in faster time goes on alone."""
        self._has_worked = False

    def borrow(self, pipe: BrakePipe, sections: Sequence[Section]) -> "Loan | None":
        """None if these are doing something that only their own step covers."""
        waves_psi = pipe.waves.recent()
        if pipe.easing or len(waves_psi) >= _KEPT_STEPS or not all(map(batch_steps.is_plain, sections)):
            return None
        if not self._free:
            self._grow()
        row = self._free.pop()
        self._forget(row)
        self._fittings[:, row].T[:] = [batch_steps.fittings_of(section) for section in sections]
        self._air[:, _air_rows(row, 0)].T[:] = [batch_steps.air_of(section) for section in sections]
        self._waves_psi[row, -len(waves_psi) :], self._steps[row] = waves_psi, 0
        self._sources[row] = [
            2 * at + side - link.delay_steps * _SIDES for at, link in enumerate(pipe.links) for side in (2, 1)
        ]
        self._due.add(row)
        return Loan(self, row)

    def _give_back(self, row: int, pipe: BrakePipe, sections: Sequence[Section]) -> None:
        if row in self._taken:
            self._catch_up()
        step = self._steps[row]
        for section, air in zip(sections, self._air[:, _air_rows(row, step)].T.tolist(), strict=True):
            batch_steps.restore(section, air)
        for steps_ago in range(max(link.delay_steps for link in pipe.links), 0, -1):
            pipe.waves.send(self._waves_psi[row, step - steps_ago].tolist())
        self._forget(row)

    def _forget(self, row: int) -> None:
        self._due.discard(row)
        self._ready.pop(row, None)
        self._taken.pop(row, None)

    def _catch_up(self) -> None:
        """Make the steps that have been taken the present."""
        rows = np.fromiter(self._taken, np.intp)
        steps = self._steps[rows]
        leaving_psi = np.fromiter(chain.from_iterable(self._taken.values()), np.float64).reshape(-1, 4)
        self._waves_psi[rows, steps, 1], self._waves_psi[rows, steps, -2] = leaving_psi[:, 1], leaving_psi[:, 2]
        self._steps[rows] = (steps + 1) % _KEPT_STEPS
        self._due.update(self._taken)
        self._taken.clear()

    def _work_ahead(self) -> None:
        if self._taken:
            self._catch_up()
        due, self._due, self._has_worked = list(self._due), set(), True
        rows = np.array(due, np.intp)
        steps = self._steps[rows]
        places = (self._sources[rows] + steps[:, None] * _SIDES) % _RING + rows[:, None] * _RING
        arriving_psi = self._waves_psi.take(places)  # at the head end, at both sides of each section, at the last car
        stepped = batch_steps.step(
            Fittings(*self._fittings.take(rows, axis=1)),
            Air(*self._air.take(_air_rows(rows, steps), axis=1)),
            arriving_psi[:, 1:-1:2].copy(),
            arriving_psi[:, 2:-1:2].copy(),
        )
        self._air[:, _air_rows(rows, steps + 1)] = stepped.air
        self._waves_psi[rows, steps, _TO_FRONT] = stepped.to_front_psi
        self._waves_psi[rows, steps, _TO_REAR] = stepped.to_rear_psi
        for_ends = np.array([arriving_psi[:, 0], arriving_psi[:, -1], stepped.cylinders_psi]).T.tolist()
        self._ready.update(compress(zip(due, for_ends, strict=True), stepped.is_sound.tolist()))

    def _grow(self) -> None:
        rows = len(self._steps)
        more = max(_FIRST_ROWS, rows)
        self._fittings = np.pad(self._fittings, [(0, 0), (0, more), (0, 0)])
        self._air = np.pad(self._air, [(0, 0), (0, 2 * more), (0, 0)])
        self._waves_psi = np.pad(self._waves_psi, [(0, more), (0, 0), (0, 0)])
        self._sources = np.pad(self._sources, [(0, more), (0, 0)])
        self._steps = np.pad(self._steps, (0, more))
        self._free += reversed(range(rows, rows + more))


class Loan:
    """One train's row, which is free again once this is dropped."""

    __slots__ = ("_batch", "_row")

    def __init__(self, batch: AirBatch, row: int) -> None:
        self._batch, self._row = batch, row

    def __del__(self) -> None:
        self._batch._free.append(self._row)  # any thread may drop a run, so this does nothing else

    def next_step(self) -> list[float] | None:
        """The waves that reach the head end and the last car, and the lent cars' share of `car_cylinders_psi`.

        None if the train must take its sections back to make this step. Otherwise `send` must follow.
        """
        batch = self._batch
        if self._row not in batch._ready and (not batch._has_worked or len(batch._taken) >= MANY_TRAINS):
            batch._work_ahead()
        return batch._ready.pop(self._row, None)

    def send(self, leaving_psi: list[float]) -> None:
        """The waves that leave the head end and the last car."""
        self._batch._taken[self._row] = leaving_psi

    def read(self, pressure: str) -> list[float]:
        batch = self._batch
        step = batch._steps.item(self._row) + (self._row in batch._taken)
        psi: list[float] = batch._air[PRESSURES.index(pressure), _air_rows(self._row, step)].tolist()
        return psi

    def give_back(self, pipe: BrakePipe, sections: Sequence[Section]) -> None:
        self._batch._give_back(self._row, pipe, sections)
