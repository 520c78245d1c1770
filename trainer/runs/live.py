"""A run that is in memory: who is at it, whether its clock is going, and what each of them may do.

There is no I/O here and no clock. The hub steps it, and the sockets hand it messages. Time goes on only while every
seat that a person took has a browser that is ready and keeping up.
"""

import re
from collections.abc import Iterable, Iterator
from typing import Any

from simulator.core.clock import ticks
from simulator.core.controls import CommandError
from simulator.core.events import INSTRUCTOR, State, Value
from simulator.crew.guide import Cue
from simulator.run import Run
from trainer.runs import fairness, limits, protocol
from trainer.runs.modes import RATES, Mode
from trainer.runs.protocol import MessageError
from trainer.runs.recording import Note, NoteKind, Recorder
from trainer.runs.viewer import Viewer

ENDED_EARLY = "The run was ended early."
TOO_LONG = f"A run is limited to {limits.RUN_HOURS} hours, {limits.COMMANDS:,} commands and {limits.NOTES:,} pauses."
_LAST_TICK = ticks(limits.RUN_HOURS * 3600)
# When one of these comes on, a person is wanted, so faster time drops back to normal.
_ATTENTION = frozenset({"cab.alarm", "cab.alerter", "cab.penalty", "display.alarms", "radio.log"})
# A cue's words can follow the instruments, so they are looked at again this often though nothing else has happened.
_REWORD_TICKS = ticks(0.5)
_FIGURES = re.compile(r"[\d.,]+")
_SOUND_CHECKS = {"heard": "The test tone was heard.", "captions": "Captions were used in place of sound."}


class LiveRun:
    __slots__ = (
        "__weakref__", "_alerts", "_coached_tick", "_cues_when_hurried", "due_beat", "failure", "hands", "has_frame",
        "held_for", "holds", "is_running", "is_stored", "mode", "notes", "people", "rate", "record_id", "recorder",
        "rig", "run", "served_beat", "token", "viewers",
    )  # fmt: skip

    def __init__(self, record_id: int, mode: Mode, run: Run, recorder: Recorder, notes: Iterable[Note] = ()) -> None:
        self.record_id, self.mode, self.run, self.recorder = record_id, mode, run, recorder
        self.notes = list(notes)
        self.viewers: list[Viewer] = []
        self.token: int | None = None  # of the lease that it was loaded under, if there are several processes
        self.rig = run.scenario.rig
        self.served_beat = self.due_beat = 0  # when the hub last came to it, and when it next should
        self.rate = 1
        self.has_frame = False  # it was observed when it last advanced
        self.is_running = False
        self.is_stored = False  # it is over, and its record is complete
        self.failure = ""  # why it was given up with no grade
        self.people: dict[int, tuple[str, ...]] = {}  # each person's seats
        self.hands: set[str] = set()  # the first seat of each person whose hand is up
        self.held_for = ""
        self.holds = 0  # how often that has changed
        self._alerts = _ATTENTION.intersection(run.visible(run.humans))
        self._cues_when_hurried: set[tuple[str, int, bool, str]] = set()
        self._coached_tick = 0

    @property
    def is_over(self) -> bool:
        return bool(self.run.ended or self.failure)

    @property
    def is_held(self) -> bool:
        return bool(self.held_for)

    def join(self, viewer: Viewer) -> list[Viewer]:
        """Gives whoever had these seats before, and has now lost them."""
        ousted = [other for other in self.viewers if set(other.seats) & set(viewer.seats)]
        for other in ousted:
            self.leave(other)
        self.viewers.append(viewer)
        viewer.show(self.run.state)
        viewer.tell("reset", True)
        self.review()
        return ousted

    def leave(self, viewer: Viewer) -> None:
        if viewer in self.viewers:
            self.viewers.remove(viewer)
            self._stand_down(viewer, "away")

    def receive(self, viewer: Viewer, message: protocol.Message) -> None:
        """Raises MessageError for what the mode, the seat or the equipment does not allow."""
        if self.is_over or viewer not in self.viewers:
            return
        match message:
            case protocol.Command():
                self._command(viewer, message)
            case protocol.Start(sound):
                self._start(viewer, sound)
            case protocol.Pause():
                self._require(self.mode.bends_time, "pause")
                self._stand_down(viewer, "pause")
            case protocol.Away():
                self._stand_down(viewer, "away")
            case protocol.Rate(rate):
                self._set_rate(viewer, rate)
            case protocol.Hint():
                self._hint(viewer)
            case protocol.Hand(raised):
                self._hand(viewer.seats[0], raised)
            case protocol.End():
                self.end(ENDED_EARLY)

    def intervene(self, control: str, value: Value) -> None:
        """Work any control as the instructor, hidden ones too. Raises CommandError."""
        if self.run.command_count >= limits.COMMANDS:
            raise CommandError("the run has as many commands as it can hold")
        self.run.submit(control, value, [INSTRUCTOR])
        self.due_beat = 0

    def hold(self, reason: str) -> None:
        """Stop the clock whatever the crew do, telling them why. An empty reason lets it go again."""
        self.held_for, self.holds, self.rate = reason, self.holds + 1, 1
        self.review()

    def lower_hands(self) -> bool:
        """False if none was up."""
        were_up, self.hands = bool(self.hands), set()
        self.review()
        return were_up

    def note(self, kind: NoteKind, seat: str = "", text: str = "", by: str = "", by_id: int = 0) -> None:
        if len(self.notes) < limits.NOTES:
            self.notes.append(Note(self.run.tick, kind, seat, text, by, by_id))
        else:
            self.run.finish(TOO_LONG)

    def end(self, reason: str) -> None:
        self.run.finish(reason)
        self.review()

    def fail(self, reason: str) -> None:
        self.failure = reason
        self.review()

    def advance_in_stages(self, beats: int) -> Iterator[None]:
        """Let the time of `beats` go by. It yields between kinds of work, for other runs' turns and nothing else."""
        run, rate, world = self.run, self.rate, self.run.world
        to_tick = world.tick + beats * rate
        self.has_frame = has_news = False
        while world.tick < to_tick and not run.ended and self.rate == rate and run.move(to_tick):
            yield
            changed = run.observe()
            yield
            self.has_frame, has_news = True, has_news or run.has_news
            if changed:
                self.recorder.capture(changed)
            for viewer in self.viewers:
                viewer.show(changed)
                if world.is_stirred:
                    viewer.ping_soon()
            if rate > 1 and self._wants_a_person(changed):
                self.rate = 1
        tick = world.tick
        if tick >= _LAST_TICK:
            run.finish(TOO_LONG)
        if run.ended or self.rate != rate:
            self.review()
        elif has_news:
            self._coach()
        elif world.is_stirred or tick - self._coached_tick >= _REWORD_TICKS:
            self._show_cues()

    def mind_the_lag(self, viewer: Viewer, is_stalled: bool) -> None:
        """The clock waits for a browser that has stopped answering, so that nothing goes by unseen."""
        viewer.stalled = is_stalled
        if is_stalled and viewer.seats and self.is_running:
            self.note("stall", viewer.seats[0])
        self.review()

    def review(self) -> None:
        """Decide whether the clock goes, and tell everyone how things stand."""
        ready = {seat for viewer in self.viewers if viewer.ready and not viewer.stalled for seat in viewer.seats}
        self.is_running = ready.issuperset(self.run.humans) and not (self.is_held or self.is_over)
        for viewer in self.viewers:
            viewer.tell("status", self._status(viewer, ready))
            viewer.tell("hand", not self.hands.isdisjoint(viewer.seats))
        self._coach()

    def _status(self, viewer: Viewer, ready: set[str]) -> dict[str, Any]:
        if self.is_over:
            return {"phase": "ended" if self.is_stored else "saving", "reason": self.failure or self.run.ended}
        present = {seat for other in self.viewers for seat in other.seats}
        others = [seat for seat in self.run.scenario.seat if seat.id in self.run.humans and seat.id not in viewer.seats]
        return {
            "phase": "running" if self.is_running else "waiting" if viewer.ready else "paused",
            "rate": self.rate,
            "reason": self.held_for,
            "crew": {s.title: "ready" if s.id in ready else "paused" if s.id in present else "away" for s in others},
        }

    def _wants_a_person(self, changed: State) -> bool:
        before, self._cues_when_hurried = self._cues_when_hurried, self._advice()
        new = self._cues_when_hurried - before
        alarmed = any(changed.get(name) for name in self._alerts)
        return alarmed or any(urgent or self.mode.guides for _, _, urgent, _ in new)

    def _advice(self) -> set[tuple[str, int, bool, str]]:
        """What the cues say to do, whatever the figures in them."""
        return {(*key, _FIGURES.sub("", cue.say)) for key, cue in self._cues(self.run.humans).items()}

    def _cues(self, seats: Iterable[str]) -> dict[tuple[str, int, bool], Cue]:
        return {(seat, cue.number, cue.urgent): cue for seat in seats if (cue := self.run.cue(seat))}

    def _coach(self) -> None:
        if self.failure:
            return
        self._show_cues()
        for viewer in self.viewers:
            if viewer.seats and (self.mode.guides or self.is_stored):
                outcome = fairness.outcome(self.run, viewer.seats)
                viewer.tell("findings", list(outcome.grade.findings) if outcome else self.run.findings(viewer.seats))

    def _show_cues(self) -> None:
        self._coached_tick = self.run.world.tick
        for viewer in self.viewers:
            if viewer.seats and (self.mode.guides or viewer.hinted):
                cues = self._cues(viewer.seats)
                viewer.hinted.intersection_update(cues)
                viewer.tell("cues", {key[0]: cues[key] for key in cues if self.mode.guides or key in viewer.hinted})

    def _command(self, viewer: Viewer, command: protocol.Command) -> None:
        # A command may cross with a crew mate's pause. It was made while the run was going, so it stands.
        if not (viewer.ready and (self.is_running or self.run.tick)):
            if command.value == "up":  # pausing has let go of it already
                return
            raise MessageError("The run is paused, so that command was dropped.")
        lag_ticks = viewer.lag_ticks(command.tick, self.run.tick + 1) if self.rate == 1 else 0
        try:
            self.run.submit(command.control, command.value, viewer.seats, lag_ticks)
        except CommandError as error:
            raise MessageError(f"That command was refused: {error}.") from None
        self.due_beat = 0
        if command.id:
            viewer.queued.append((command.id, self.run.tick + 1))
        if self.run.command_count >= limits.COMMANDS:
            self.end(TOO_LONG)

    def _start(self, viewer: Viewer, sound: str | None) -> None:
        if self.mode.checks_sound and not self.run.tick and not viewer.ready:
            if sound is None:
                raise MessageError("An exam starts with a sound check.")
            self.note("sound", viewer.seats[0], _SOUND_CHECKS[sound])
        viewer.ready = True
        self.review()

    def _stand_down(self, viewer: Viewer, why: NoteKind) -> None:
        if viewer.ready and (self.run.tick or self.run.commands) and not self.is_over:
            self.run.release_buttons(viewer.seats)
            self.note(why, viewer.seats[0])
            self.rate = 1
        viewer.ready = False
        self.review()

    def _set_rate(self, viewer: Viewer, rate: int) -> None:
        self._require(self.mode.bends_time, "faster time")
        if rate not in RATES:
            raise MessageError(f"Time can go at {', '.join(map(str, RATES))} times its normal rate.")
        if rate > self.rate == 1:
            self.note("rate", viewer.seats[0])
        self.rate = rate
        self._cues_when_hurried = self._advice()
        self.review()

    def _hint(self, viewer: Viewer) -> None:
        self._require(self.mode.hints, "hint")
        cues = self._cues(viewer.seats)
        if not cues:
            raise MessageError("There is no hint for this moment.")
        if new := [cue for key, cue in cues.items() if key not in viewer.hinted]:
            viewer.hinted.update(cues)
            self.note("hint", viewer.seats[0], " ".join(cue.say for cue in new))
            self._coach()

    def _hand(self, seat: str, raised: bool) -> None:
        if raised and seat not in self.hands:
            self.note("hand", seat)
        self.hands = self.hands | {seat} if raised else self.hands - {seat}
        self.review()

    def _require(self, allowed: bool, what: str) -> None:
        if not allowed:
            raise MessageError(f"There is no {what} in {self.mode.id} mode.")
