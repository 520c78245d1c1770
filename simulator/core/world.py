"""The world: the parts of one rig, their controls, and the events that they give out.

Each tick applies the commands that are due and then steps every part, in the order added. Parts hold references to
the parts that they are coupled to; nothing reads an indicator to decide what equipment does.

A part has whichever of these it needs, and `step` and `show` are enough:

- `step()` moves it on by one tick.
- `show(state)` writes indicators. It is called on some ticks only, so it must not change what the part does. Its first
  call must write every name that it has; after that, a name left out keeps its value. A prefix decides who may see it.
  The busiest round with `floor(x + 0.5)`, which takes a third of the time of `round`, and write `10.0` for `10`: mixed
  arithmetic is slower.
- `step_stirred()` and `show_stirred(state)` are the same, but are skipped until the world is stirred: by an event,
  which every command is, by `stir`, or by `wake_at`. Most ticks are not, so these cost almost nothing.
"""

import random
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from simulator.core.controls import Button, CommandError, Control, Entry, Fault, Handle
from simulator.core.events import Event, State, Value

# What a person at the equipment can see, hear or touch. Every other prefix (train, air, track, fault, truth) is hidden.
REPLICA_PREFIXES = ("cab.", "display.", "sbu.", "rear.", "view.", "radio.", "form.")

_NEVER = 2**30 - 1  # a year and a half, and quicker to compare with a tick than infinity is

PartT = TypeVar("PartT")


class World:
    __slots__ = (
        "_all_shows", "_all_steps", "_is_shown", "_shows", "_steps", "_stirred_tick", "_wake_tick", "acting_seat",
        "changed", "controls", "ended", "events", "faults", "is_stirred", "last_given", "parts", "seed", "seen_tick",
        "state", "tick",
    )  # fmt: skip

    def __init__(self, seed: int = 1) -> None:
        self.seed = seed
        self.tick = 0
        # While a command is applied: the tick that its sender had on screen. Time limits are judged from this.
        self.seen_tick = 0
        self.acting_seat = ""  # and whose it is
        self.parts: list[object] = []
        self.controls: dict[str, Control] = {}
        self.last_given: dict[str, Value] = {}  # to each control
        self.faults: dict[str, Fault] = {}
        self.events: list[Event] = []
        self.state: State = {}
        self.changed: State = {}  # since whoever follows the world last took this
        self.ended: str | None = None
        self.is_stirred = True  # on this tick or the one before
        self._stirred_tick = 0
        self._wake_tick: float = _NEVER
        self._is_shown = False  # since it was last stirred
        self._steps: list[Callable[[], None]] = []
        self._all_steps: list[Callable[[], None]] = []
        self._shows: list[Callable[[State], None]] = []
        self._all_shows: list[Callable[[State], None]] = []

    def add(self, part: PartT, *, first: bool = False) -> PartT:
        def enter(calls: list[Any], *names: str) -> None:
            place = 0 if first else len(calls)
            calls[place:place] = [getattr(part, name) for name in names if hasattr(part, name)]

        self.parts.append(part)
        enter(self._steps, "step")
        enter(self._all_steps, "step", "step_stirred")
        enter(self._shows, "show")
        enter(self._all_shows, "show", "show_stirred")
        return part

    def random(self, purpose: str) -> random.Random:
        """A stream of its own for each purpose, so that a new draw in one part changes no other."""
        return random.Random(f"{self.seed}/{purpose}")

    def emit(self, name: str, value: Value = None, seat: str = "") -> None:
        """Record an event. Emit one whenever a timed window opens, so that the grade sees that exact tick."""
        self.events.append(Event(self.tick, name, value, seat))
        self.stir()

    def stir(self) -> None:
        self._stirred_tick, self.is_stirred, self._is_shown = self.tick, True, False

    def wake_at(self, tick: float) -> None:
        """Stir the world on that tick or sooner. Whoever is woken too soon must ask again."""
        if tick < self._wake_tick:
            self._wake_tick = tick

    def indicate(self, name: str, value: object) -> None:
        """Set an indicator that no part shows."""
        self.state[name] = self.changed[name] = value

    def end(self, reason: str) -> None:
        self.ended = self.ended or reason

    def button(self, name: str, on_down: Callable[[], object], on_up: Callable[[], object] | None = None) -> Button:
        self.controls[name] = button = Button(on_down, on_up)
        return button

    def handle(
        self,
        name: str,
        on_move: Callable[[Any], object],
        positions: Sequence[Value] = (),
        span: tuple[float, float] | None = None,
    ) -> None:
        self.controls[name] = Handle(on_move, positions, span)

    def switch(self, name: str, on_move: Callable[[bool], object]) -> None:
        self.handle(name, on_move, (False, True))

    def entry(self, name: str, on_enter: Callable[[str], object], examples: Sequence[str] = ("",)) -> None:
        self.controls[name] = Entry(on_enter, examples)

    def fault(self, name: str, label: str, on_change: Callable[[bool], object] | None = None) -> Fault:
        """Declare `fault.NAME`, as a control and a hidden indicator. `label` is what an instructor reads."""
        self.faults[name] = fault = Fault(label)
        self.indicate(f"fault.{name}", False)

        def change(present: bool) -> None:
            if present != fault.present:
                fault.present = present
                self.indicate(f"fault.{name}", present)
                if on_change:
                    on_change(present)

        self.switch(f"fault.{name}", change)
        return fault

    def check(self, name: str, value: Value) -> Control:
        """The control that would take this command."""
        control = self.controls.get(name)
        if control is None:
            raise CommandError(f"there is no control named {name[:60]!r} on this equipment")
        if not control.accepts(value):
            raise CommandError(f"{name} takes {control.expects()}, not {repr(value)[:60]}")
        return control

    def apply(self, name: str, value: Value, seat: str = "", lag_ticks: int = 0) -> None:
        control = self.check(name, value)
        self.emit(name, value, seat)
        self.last_given[name] = value
        self.seen_tick, self.acting_seat = self.tick - lag_ticks, seat
        control.apply(value)
        self.seen_tick, self.acting_seat = self.tick, ""

    def advance(self) -> None:
        """Begin the next tick. Its commands are applied after this and before `step`."""
        if self.is_stirred:
            self.is_stirred = self._stirred_tick == self.tick
        self.seen_tick = self.tick = tick = self.tick + 1
        if tick >= self._wake_tick:
            self._wake_tick = _NEVER
            self.stir()

    def step(self) -> None:
        steps = self._steps
        if self.is_stirred:
            steps, self._is_shown = self._all_steps, False
        for step in steps:
            step()

    def show(self) -> State:
        """Brings `state` up to date, and gives it."""
        shown: State = {}
        for show in self._shows if self._is_shown else self._all_shows:
            show(shown)
        self._is_shown = True
        state, changed = self.state, self.changed
        for name, value in shown.items():
            try:
                if state[name] != value:
                    state[name] = changed[name] = value
            except KeyError:
                state[name] = changed[name] = value
        return state
