"""One trial: a class plays its runs for a while with its wall open, ends them, and they are graded."""

import asyncio
import gc
import math
import time
from collections.abc import Awaitable, Callable, Sequence
from dataclasses import dataclass

from benchmark import school
from benchmark.clients import Cab, Page, open_all, until
from benchmark.processes import Served, stolen_s
from benchmark.workload import SCRIPT_S, script
from simulator.core.clock import seconds

STARTS_SPREAD_S = 2.0
WARM_UP_S = 3.0
LIMIT_MS = 100
# A tick is read from a frame, and they are a tenth of a second apart.
MOST_BEHIND_S = 0.2
_LAST_ANSWERS_S = 0.5


@dataclass(frozen=True)
class Trial:
    runs: int
    seconds: float
    commands: int
    p50_ms: float
    p99_ms: float
    worst_ms: float
    pace: float  # simulated time over the clock's, for the slowest run
    cpu: float  # of one core
    client_cpu: float
    stolen: float  # of one core, by the host of a virtual machine
    frames_per_s: float
    frame_bytes: int
    mb_per_run: float
    moving: int
    on_the_wall: int
    graded: int
    errors: list[str]

    @property
    def keeps_up(self) -> bool:
        return (1 - self.pace) * self.seconds <= MOST_BEHIND_S

    @property
    def holds(self) -> bool:
        return (
            self.p99_ms < LIMIT_MS
            and self.keeps_up
            and self.graded == self.on_the_wall == self.runs
            and not self.errors
        )


@dataclass(frozen=True)
class _Reading:
    """The counters at one moment, or what they gained between two."""

    clock_s: float
    cpu_s: float
    client_cpu_s: float
    stolen_s: float
    frames: int
    bytes: int
    ticks: list[int]

    @classmethod
    def of(cls, server: Served, pages: Sequence[Page]) -> "_Reading":
        frames, size = sum(page.frames for page in pages), sum(page.bytes for page in pages)
        times_s = time.monotonic(), server.cpu_s(), time.process_time(), stolen_s()
        return cls(*times_s, frames, size, [page.tick for page in pages])

    def __sub__(self, other: "_Reading") -> "_Reading":
        return _Reading(
            self.clock_s - other.clock_s,
            self.cpu_s - other.cpu_s,
            self.client_cpu_s - other.client_cpu_s,
            self.stolen_s - other.stolen_s,
            self.frames - other.frames,
            self.bytes - other.bytes,
            [now - then for now, then in zip(self.ticks, other.ticks, strict=True)],
        )


async def trial(server: Served, room: school.Classroom, meanwhile: Callable[[], Awaitable[object]]) -> Trial:
    """It is measured for as long as `meanwhile` takes."""
    cabs, wall, empty_mb = [Cab() for _ in room.seats], Page(), server.memory_mb()
    playing = await _start(server, room, cabs, wall)
    began = _Reading.of(server, cabs)
    await meanwhile()
    gained, full_mb = _Reading.of(server, cabs) - began, server.memory_mb()
    moving, tiles = sum(cab.is_moving for cab in cabs), sum(map(bool, wall.state.values()))
    await asyncio.sleep(_LAST_ANSWERS_S)
    delays_ms = _delays_ms(cabs, began.clock_s, began.clock_s + gained.clock_s)
    playing.cancel()
    await _end(cabs, wall)
    return Trial(
        runs=len(cabs),
        seconds=round(gained.clock_s, 1),
        commands=len(delays_ms),
        p50_ms=_percentile(delays_ms, 50),
        p99_ms=_percentile(delays_ms, 99),
        worst_ms=_percentile(delays_ms, 100),
        pace=round(seconds(min(gained.ticks)) / gained.clock_s, 3),
        cpu=round(gained.cpu_s / gained.clock_s, 4),
        client_cpu=round(gained.client_cpu_s / gained.clock_s, 2),
        stolen=round(gained.stolen_s / gained.clock_s, 2),
        frames_per_s=round(gained.frames / gained.clock_s / len(cabs), 1),
        frame_bytes=round(gained.bytes / max(1, gained.frames)),
        mb_per_run=round((full_mb - empty_mb) / len(cabs), 2),
        moving=moving,
        on_the_wall=tiles,
        graded=await asyncio.to_thread(school.graded, room),
        errors=sorted({error for page in (*cabs, wall) for error in page.errors}),
    )


async def floor_cpu(server: Served, sockets: int, duration_s: float) -> float:
    pages = [Page() for _ in range(sockets)]
    await open_all(server.port, ((page, "/", "") for page in pages))
    await until(lambda: all(page.frames > 2 for page in pages), "the floor's frames")
    began = _Reading.of(server, pages)
    await asyncio.sleep(duration_s)
    gained = _Reading.of(server, pages) - began
    await asyncio.gather(*(page.close() for page in pages))
    return round(gained.cpu_s / gained.clock_s, 4)


async def _start(server: Served, room: school.Classroom, cabs: list[Cab], wall: Page) -> asyncio.Future[list[None]]:
    scripts = [script(seat.workload, seat.seed, SCRIPT_S) for seat in room.seats]
    paths = ((cab, f"/ws/runs/{seat.record_id}/", seat.session) for cab, seat in zip(cabs, room.seats, strict=True))
    await open_all(server.port, [*paths, (wall, f"/ws/wall/{room.class_id}/", room.session)])
    await until(lambda: all(cab.phase or cab.errors for cab in cabs), "the runs to open")
    gc.freeze()  # or this process's own pauses would be counted against the server
    plays = (cab.play(scripts[at], STARTS_SPREAD_S * _scattered(at)) for at, cab in enumerate(cabs))
    playing = asyncio.gather(*plays)
    playing.add_done_callback(lambda done: done.exception())  # it ends by being cancelled
    await asyncio.sleep(WARM_UP_S)
    return playing


async def _end(cabs: list[Cab], wall: Page) -> None:
    await asyncio.gather(*(cab.send("end") for cab in cabs))
    await until(lambda: all(cab.phase == "ended" or cab.errors for cab in cabs), "the runs to be graded")
    await asyncio.gather(*(page.close() for page in (*cabs, wall)))


def _scattered(place: int) -> float:
    """Evenly over 0 to 1, and in no step with the server's beat."""
    return place * (math.sqrt(5) - 1) / 2 % 1


def _delays_ms(cabs: list[Cab], from_s: float, to_s: float) -> list[float]:
    """A command that is still unanswered counts as having taken until now."""
    now_s = time.monotonic()
    answered = [delay for cab in cabs for delay in cab.delays_s]
    waiting = [(sent_s, now_s - sent_s) for cab in cabs for sent_s in cab.unanswered_s.values()]
    return sorted(1000 * delay_s for sent_s, delay_s in answered + waiting if from_s <= sent_s <= to_s)


def _percentile(ordered: list[float], percent: int) -> float:
    return round(ordered[math.ceil(len(ordered) * percent / 100) - 1], 1)
