"""A run's clock in a test's hands, so that a test neither waits for simulated time nor races it.

Run as a program, this is `headend` for tests. A run that has a `Clock` goes only as far as that allows, and a step
further for each command; every other run keeps real time. Browsers may keep static files, which saves many requests.
"""

from collections import Counter
from pathlib import Path

from simulator.core.clock import ticks

FOLDER = "clocks"  # in the server's working folder
END = ticks(24 * 3600)
_TICKS_PER_BEAT = 40
_TURNS_PER_IDLE_FRAME = 5  # a page takes silence for a lost connection


class Clock:
    """The run stands still from now on, whatever its phase, until `run_to` lets it go further."""

    def __init__(self, server, pk):
        self._file = server.folder / FOLDER / str(pk)
        self.run_to(0)

    def run_to(self, tick):
        """It does not wait for the run to get there."""
        draft = self._file.with_suffix(".draft")
        draft.write_text(str(tick))
        draft.replace(self._file)


def _hand_over_the_clocks(folder):
    from trainer.runs.live import LiveRun

    advance, mind_the_lag = LiveRun.advance_in_stages, LiveRun.mind_the_lag
    idle_turns, command_ticks = Counter(), Counter()

    def advance_as_allowed(live, beats):
        if not (file := folder / str(live.record_id)).exists():
            yield from advance(live, beats)
            return
        tick = int(file.read_text())
        if live.run.commands:  # they leave memory once they are saved
            command_ticks[live.record_id] = live.run.commands[-1].tick
        commanded = command_ticks[live.record_id]
        left = max(tick, commanded + commanded % 2) - live.run.tick  # a run is observed on even ticks
        if left > 0:
            yield from advance(live, min(left, beats * _TICKS_PER_BEAT))
            live.has_frame = True
        else:
            idle_turns[live.record_id] += 1
            live.has_frame = not idle_turns[live.record_id] % _TURNS_PER_IDLE_FRAME

    def mind_real_time_only(live, viewer, is_stalled):
        """A browser on a busy machine may fall behind, and that would make its crew mate let go of a key."""
        if not (folder / str(live.record_id)).exists():
            mind_the_lag(live, viewer, is_stalled)

    folder.mkdir(exist_ok=True)
    LiveRun.advance_in_stages, LiveRun.mind_the_lag = advance_as_allowed, mind_real_time_only


if __name__ == "__main__":
    from trainer import settings
    from trainer.cli import main

    settings.SERVESTATIC_MAX_AGE = 3600
    _hand_over_the_clocks(Path(FOLDER).resolve())
    main()
