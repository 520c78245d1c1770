"""The live runs of this process, and the one ticker that steps them and sends their frames.

Frames go straight to each socket. Nothing on this path touches the database, a thread or the channel layer.
"""

import asyncio
import contextlib
import contextvars
import logging
import time
import weakref
from collections.abc import Coroutine, Iterator
from itertools import groupby, zip_longest
from operator import attrgetter
from typing import Any

from simulator.core.clock import TICK_S
from simulator.train.batch import AirBatch
from trainer import precedence, shutdown
from trainer.runs import limits, protocol
from trainer.runs.departures import Departures
from trainer.runs.journal import Journal
from trainer.runs.live import LiveRun
from trainer.runs.viewer import FRAME_TICKS, LOST_BEATS, STALLED_BEATS

_log = logging.getLogger(__name__)

JOURNAL_S = 1.0
KEPT_UNATTENDED_S = 60
# After a longer hitch the lost time is given up: a leap would use up a reaction time unseen.
MOST_BEATS_AT_ONCE = 5
# An overloaded ticker takes several beats at once, and leaves this gap for commands, handshakes and pages.
LEAST_REST_S = 0.015
BROKEN = "A fault in Headend stopped this run. It has no grade, and does not count against you."
STOPPED_ANSWERING = "Your browser stopped answering, so the run is paused."
_TURN = attrgetter("due_beat", "rig")  # so those with a command waiting go first


class HubFullError(Exception):
    pass


class Hub:
    def __init__(self) -> None:
        self.runs: dict[int, LiveRun] = {}
        self.departures = Departures()
        self._journal = Journal()
        self._air = AirBatch()
        self._loading: dict[int, asyncio.Task[LiveRun | None]] = {}
        self._attended_s: dict[int, float] = {}
        self._tasks: list[asyncio.Task[None]] = []
        self._save_now = asyncio.Event()
        self._beat = 0
        self._elapsed_beats = 0  # with those that were missed

    @property
    def is_saving(self) -> bool:
        return not self._journal.is_failing

    def is_still(self) -> bool:
        return not (self._loading or any(live.is_running for live in self.runs.values()))

    async def open(self, record_id: int) -> LiveRun | None:
        """The run, brought back into memory if need be. None if it is over."""
        if record_id in self.runs:
            return self.runs[record_id]
        if record_id not in self._loading:
            if len(self.runs) + len(self._loading) >= limits.LIVE_RUNS:
                raise HubFullError
            self._loading[record_id] = asyncio.create_task(self._load(record_id))
        return await asyncio.shield(self._loading[record_id])

    def has(self, record_id: int) -> bool:
        return record_id in self.runs or record_id in self._loading

    async def abandon(self, record_id: int) -> None:
        """Forget a run unsaved, because another process has taken it over."""
        if record_id in self._loading:
            await asyncio.wait([self._loading[record_id]])
        if live := self.runs.pop(record_id, None):
            del self._attended_s[record_id]
            await self._journal.abandon(live)

    async def save(self) -> None:
        await self._journal.write(self.runs.values())

    async def stop(self) -> None:
        for live in self.runs.values():
            try:
                live.hold("The server is restarting.")
            except Exception:
                _give_up(live)
        await self.save()
        if not self.is_saving:
            _log.error("Stopping with runs unsaved. Each will resume from where it was last saved.")
        for task in self._tasks:
            task.cancel()

    async def beat(self, beats: int = 1) -> None:
        """A run is served on every second beat, with both ticks of a frame together, unless a command is waiting."""
        self._beat += 1
        self._air.begin_round()
        self._elapsed_beats = now = self._elapsed_beats + beats
        due = sorted([live for live in self.runs.values() if live.due_beat <= now], key=_TURN)
        # A processor is quicker at like work done together, so like runs go through each stage one after another.
        for runs in [list(like) for _, like in groupby(due, _TURN)]:
            for _ in zip_longest(*[_advance(live, now) for live in runs]):
                pass
            for live in runs:
                await self._serve(live)

    async def _load(self, record_id: int) -> LiveRun | None:
        try:
            live = await self._journal.load(record_id)
        finally:
            del self._loading[record_id]
        if live:
            self.runs[record_id] = live
            self._air.enrol(live.run.world)
            weakref.finalize(live, live.run.dismantle).atexit = False
            live.served_beat = self._elapsed_beats
            self._attended_s[record_id] = time.monotonic()
            self._tasks = self._tasks or [_background(self._tick()), _background(self._keep_saving())]
        return live

    async def _tick(self) -> None:
        due_s = time.monotonic()
        while True:
            due_s += TICK_S
            await asyncio.sleep(max(LEAST_REST_S, due_s - time.monotonic()))
            missed = max(0, int((time.monotonic() - due_s) / TICK_S))
            due_s += missed * TICK_S
            with precedence.right_of_way():
                await self.beat(min(1 + missed, MOST_BEATS_AT_ONCE))

    async def _serve(self, live: LiveRun) -> None:
        if not live.is_running and live.is_over and not live.is_stored and not self._journal.is_failing:
            self._save_now.set()
        try:
            for viewer in tuple(live.viewers):
                silent_beats = viewer.silent_beats(self._beat)
                if viewer.stalled != (is_stalled := silent_beats >= STALLED_BEATS):
                    live.mind_the_lag(viewer, is_stalled)
                if silent_beats >= LOST_BEATS:
                    live.leave(viewer)
                    await viewer.socket.dismiss(STOPPED_ANSWERING, protocol.CLOSED_AS_LOST)
                elif (live.has_frame or viewer.has_news) and not viewer.stalled:
                    await viewer.socket.push(viewer.frame(live.run.world.tick, self._beat, time.monotonic()))
        except Exception:
            _give_up(live)

    async def _keep_saving(self) -> None:
        while True:
            with contextlib.suppress(TimeoutError):
                await asyncio.wait_for(self._save_now.wait(), JOURNAL_S)
            try:
                await self.save()
                self._let_go(time.monotonic())
            except Exception:
                _log.exception("The live runs could not be saved")
                await asyncio.sleep(JOURNAL_S)
            self._save_now.clear()

    def _let_go(self, now_s: float) -> None:
        for record_id, live in list(self.runs.items()):
            if live.viewers:
                self._attended_s[record_id] = now_s
            elif self._journal.is_saved(live) and (
                live.is_over or now_s - self._attended_s[record_id] > KEPT_UNATTENDED_S
            ):
                self._journal.forget(live)
                del self.runs[record_id], self._attended_s[record_id]
                self.departures.add(live)


def _advance(live: LiveRun, now: int) -> Iterator[None]:
    beats, live.served_beat, live.due_beat = now - live.served_beat, now, now + FRAME_TICKS
    live.has_frame = False
    if not live.is_running:
        return
    try:
        yield from live.advance_in_stages(beats)
    except Exception:
        _give_up(live)
    if live.rate == 1:
        live.due_beat -= live.run.world.tick % FRAME_TICKS


def _give_up(live: LiveRun) -> None:
    _log.exception("Run %d failed", live.record_id)
    live.fail(BROKEN)


def _background(work: Coroutine[Any, Any, None]) -> asyncio.Task[None]:
    """It outlives the socket that happened to start it, so it must not share that socket's context."""
    return asyncio.create_task(work, context=contextvars.Context())


hub = Hub()
shutdown.register(hub.stop)
