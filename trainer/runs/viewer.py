"""One browser's view of a live run: what it may see, what it has yet to be sent, and how far behind it is.

Daphne queues without limit for a client that has stopped reading. So some frames carry a ping, and while one has gone
unanswered for too long nothing is sent: changes are merged here instead, in bounded memory.
"""

import math
from collections import deque
from collections.abc import Collection, Iterable
from typing import Any, Protocol

from simulator.core.clock import MAX_LAG_TICKS, TICKS_PER_S, ticks
from simulator.core.events import State, shared

FRAME_TICKS = 2
# These count the hub's beats and not the clock, so that a pause of the server's own is not blamed on a browser.
PING_BEATS = ticks(0.3)  # when something has just happened, which must not go by unseen
CALM_PING_BEATS = ticks(0.8)
STALLED_BEATS = ticks(1)
LOST_BEATS = ticks(10)
_ROUND_TRIPS_KEPT = 8
XRAY = ("air.pipe_profile_psi", "air.cylinder_profile_psi")  # hidden truth, which only some pages may show


class Socket(Protocol):
    async def push(self, message: dict[str, Any]) -> None: ...

    async def dismiss(self, reason: str, code: int = ...) -> None: ...


class Viewer:
    """With no `seats` it only watches: the run neither waits for it nor gives it cues."""

    __slots__ = (
        "_changes", "_extras", "_indicators", "_ping", "_ping_beats", "_pinged_beat", "_pinged_s", "_round_trips_s",
        "_told", "hinted", "queued", "ready", "seats", "socket", "stalled",
    )  # fmt: skip

    def __init__(self, socket: Socket, indicators: Iterable[str], seats: Collection[str] = ()) -> None:
        self.socket = socket
        self.seats = tuple(seats)
        self.ready = False  # has pressed Start, and has not paused since
        self.stalled = False
        self.hinted: set[tuple[str, int, bool]] = set()  # the cues that were asked for
        self.queued: list[tuple[int, int]] = []  # the id and tick of each command that has yet to take effect
        self._indicators = shared(frozenset(indicators))
        self._changes: State = {}
        self._extras: dict[str, Any] = {}
        self._told: dict[str, Any] = {}
        self._ping = 0
        self._pinged_beat, self._ping_beats = -PING_BEATS, PING_BEATS
        self._pinged_s: float | None = None  # while a ping is unanswered
        self._round_trips_s: deque[float] = deque([0.0], _ROUND_TRIPS_KEPT)

    @property
    def has_news(self) -> bool:
        return bool(self._extras)

    def show(self, changed: State) -> None:
        unsent = self._changes
        for name in self._indicators.intersection(changed):
            unsent[name] = changed[name]
        if self.queued:
            self._extras.setdefault("applied", []).extend(self.queued)
            self.queued.clear()

    def ping_soon(self) -> None:
        self._ping_beats = PING_BEATS

    def tell(self, key: str, value: object) -> None:
        """Put `key` in the next frame, unless the browser has that value already."""
        if key not in self._told or self._told[key] != value:
            self._told[key] = self._extras[key] = value

    def frame(self, tick: int, beat: int, now_s: float) -> dict[str, Any]:
        frame = {"tick": tick, "set": self._changes}
        self._changes = {}
        if self._extras:
            frame |= self._extras
            self._extras = {}
        if self._pinged_s is None and beat - self._pinged_beat >= self._ping_beats:
            frame["ping"] = self._ping = self._ping + 1
            self._pinged_beat, self._pinged_s, self._ping_beats = beat, now_s, CALM_PING_BEATS
        return frame

    def acknowledge(self, ping: int, now_s: float) -> None:
        if ping == self._ping and self._pinged_s is not None:
            self._round_trips_s.append(now_s - self._pinged_s)
            self._pinged_s = None

    def silent_beats(self, beat: int) -> int:
        return 0 if self._pinged_s is None else beat - self._pinged_beat

    def lag_ticks(self, seen_tick: int, effect_tick: int) -> int:
        """How far to backdate a command: to the frame on screen, if the measured round trip bears that out."""
        credible = math.ceil(max(self._round_trips_s) * TICKS_PER_S) + FRAME_TICKS
        return max(0, min(effect_tick - seen_tick, credible, MAX_LAG_TICKS))
