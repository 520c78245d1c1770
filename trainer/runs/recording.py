"""The record's format, and the recorder that follows a run to make it.

Frames hold every indicator, hidden ones too. They are cut into reels, each of which opens with a whole frame and goes
on with changes only, so that a replay can start at any reel and a live run holds just one.
"""

import zlib
from typing import Literal, TypeAlias, TypeVar

import msgspec

from simulator.core.events import Command, Event, State, shared
from simulator.run import Run

RECORD_FORMAT = 1
REEL_BYTES = 48_000
EVENTS_AT_ONCE = 200

NoteKind: TypeAlias = Literal[
    "pause", "away", "stall", "hint", "rate", "sound", "engine", "restart", "hand", "retry", "instructor", "remark"
]
NOTE_TITLES: dict[NoteKind, str] = {
    "pause": "Paused",
    "away": "Left the page, or lost the connection",
    "stall": "Waited for a slow connection",
    "hint": "Asked for a hint",
    "rate": "Went to faster time",
    "sound": "Sound check",
    "engine": "Software changed",
    "restart": "Resumed after the server had stopped",
    "hand": "Raised a hand",
    "retry": "The retry began here",
    "instructor": "Instructor",
    "remark": "Instructor's note",
}
Frame: TypeAlias = tuple[int, State]
RadioLine: TypeAlias = tuple[float, str, str, str]  # time, speaker, party called, words

_T = TypeVar("_T")
_encoder = msgspec.json.Encoder()


class Note(msgspec.Struct, frozen=True, array_like=True):
    """Something that happened around the simulation and not in it. `seat` is empty if it concerns everyone."""

    tick: int
    kind: NoteKind
    seat: str = ""
    text: str = ""
    by: str = ""  # the instructor who did it, named as they were then
    by_id: int = 0


class FaultSpan(msgspec.Struct):
    name: str
    label: str
    from_tick: int
    to_tick: int | None = None


class Entries(msgspec.Struct, frozen=True):
    """What a run's journal holds: enough, with its scenario, to bring it back; and the events that have left memory."""

    commands: list[Command] = []
    notes: list[Note] = []
    events: list[Event] = []


class Story(Entries, frozen=True):
    """All of a finished run but its scenario, frames and grades."""

    radio: list[RadioLine] = []
    faults: list[FaultSpan] = []


class Cut(msgspec.Struct, frozen=True):
    """A reel that is ready to store."""

    first_tick: int
    data: bytes


def pack(value: object) -> bytes:
    return zlib.compress(_encoder.encode(value))


def unpack(data: bytes | memoryview, kind: type[_T]) -> _T:
    return msgspec.json.decode(zlib.decompress(data), type=kind)


def unreel(data: bytes | memoryview) -> list[Frame]:
    frames: list[Frame] = msgspec.json.Decoder(Frame).decode_lines(zlib.decompress(data))
    return frames


class Recorder:
    __slots__ = ("_fault_names", "_faults", "_first_tick", "_heard", "_radio", "_reel", "_run", "cuts")

    def __init__(self, run: Run) -> None:
        self._run = run
        self._first_tick = 0
        self._heard: tuple[RadioLine, ...] = ()
        self._reel = bytearray()
        self._fault_names = shared(frozenset(f"fault.{name}" for name in run.world.faults))
        self._radio: list[RadioLine] = []
        self._faults: list[FaultSpan] = []
        self.cuts: list[Cut] = []
        self.capture(run.state)

    def step(self) -> State | None:
        """Step the run. Gives the indicators that changed, or None on a tick when the run was not observed."""
        changed = self._run.step()
        if changed:
            self.capture(changed)
        return changed

    def cut(self) -> None:
        if self._reel:
            self.cuts.append(Cut(self._first_tick, zlib.compress(self._reel, 3)))
            self._reel = bytearray()

    def spare_events(self) -> list[Event]:
        """Those to store and forget. Most runs end before they have enough to be worth it."""
        events = self._run.events
        return events[:] if self._run.tick and len(events) >= EVENTS_AT_ONCE else []

    def story(self, journal: Entries, notes: list[Note]) -> Story:
        commands = journal.commands[: self._run.forgotten_commands] + self._run.commands
        return Story(commands, notes, journal.events + self._run.events, self._radio, self._faults)

    def capture(self, changed: State) -> None:
        """Whoever observes the run without `step` must pass on what changed."""
        world = self._run.world
        if "radio.log" in changed or (world.is_stirred and not self._fault_names.isdisjoint(changed)):
            self._follow(changed)
        if not self._reel:
            self._first_tick, changed = world.tick, world.state
        self._reel += _encoder.encode((world.tick, changed)) + b"\n"  # `encode_into` would copy the reel each time
        if len(self._reel) >= REEL_BYTES:
            self.cut()

    def _follow(self, changed: State) -> None:
        if "radio.log" in changed:
            self._radio += [line for line in changed["radio.log"] if line not in self._heard]
            self._heard = changed["radio.log"]
        for name in sorted(self._fault_names.intersection(changed)):
            self._follow_fault(name.removeprefix("fault."), changed[name])

    def _follow_fault(self, name: str, present: bool) -> None:
        for span in self._faults:
            if span.name == name and span.to_tick is None:
                span.to_tick = self._run.tick
        if present:
            self._faults.append(FaultSpan(name, self._run.world.faults[name].label, self._run.tick))
