"""A run: one scenario, stepped at 20 Hz. The same scenario, seats and commands always give the same run.

Each tick is: commands, the scenario's own actions, the computer-played crew, then the equipment. The run is observed
(indicators, checks, steps, triggers) on every second tick, and on any tick that had an event.
"""

import sys
from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress

from simulator import rigs
from simulator.core.clock import MAX_LAG_TICKS, seconds, ticks
from simulator.core.controls import Button, CommandError
from simulator.core.events import INSTRUCTOR, Command, Event, State, Value
from simulator.core.rig import Rig
from simulator.core.tables import TableError, convert
from simulator.core.world import World
from simulator.crew.director import Director
from simulator.crew.guide import Cue, Guide
from simulator.crew.paperwork import Paperwork
from simulator.crew.player import THINK_TICKS, Player
from simulator.crew.radio import Radio
from simulator.crew.seats import accesses
from simulator.exercise.schema import Scenario
from simulator.expression.compiler import Compiled, ExpressionError
from simulator.expression.watch import Watch
from simulator.grading.findings import Finding, Grade
from simulator.grading.grader import Grader

# Long enough to see the result of the last action, and to hear the answer to a last call.
AFTER_GOAL_S = 3.0
COMPLETED = "The exercise is complete."
TIME_UP = "The time ran out."
MAX_EVENTS = 200_000
TOO_BUSY = f"The run was stopped after {MAX_EVENTS:,} events: something in the exercise repeats without end."


class Run:
    """Raises TableError if the scenario has a mistake. `humans` defaults to every playable seat."""

    __slots__ = (
        "_applied", "_director", "_forgotten_events", "_grader", "_guides", "_lag_ticks", "_last_tick", "_observed",
        "_players", "_radio", "access", "commands", "ended", "first_change_tick", "forgotten_commands", "has_news",
        "humans", "rig", "scenario", "start", "watch", "world",
    )  # fmt: skip

    def __init__(self, scenario: Scenario, humans: Collection[str] | None = None) -> None:
        self.scenario = scenario
        self.humans = tuple(scenario.playable_seats if humans is None else humans)
        self.rig = _rig(scenario)
        self.start = convert(scenario.start, self.rig.start, "start")
        self.world = world = World(scenario.seed)
        self._build()
        world.add(Paperwork(world, scenario))
        self._radio = Radio(world, scenario)
        self.access = accesses(scenario, _shown(world))
        self.watch = watch = Watch(world.state, scenario.let)
        watch.guards.append(self._known_events)
        self._radio.compile(watch)
        self._director = Director(scenario, world, watch, self._radio)
        self._grader = Grader(scenario, watch)
        self._guides = {seat: Guide(scenario, world, watch, access) for seat, access in self.access.items()}
        self._players = [
            Player(world, self._guides[seat], access, self.rig.driver())
            for seat, access in self.access.items()
            if seat not in self.humans
        ]
        self.commands: list[Command] = []
        self.forgotten_commands = self._forgotten_events = 0  # see `forget`
        self.first_change_tick: int | None = None  # of an instructor's first command
        self.ended: str | None = None
        self.has_news = False  # the last observation may have brought a finding, or another step
        self._last_tick = ticks(scenario.seconds)
        self._applied = self._observed = self._lag_ticks = 0
        self._director.act()
        self.observe()

    @property
    def tick(self) -> int:
        return self.world.tick

    @property
    def t(self) -> float:
        return seconds(self.world.tick)

    @property
    def state(self) -> State:
        """Every indicator as last observed, the hidden ones too. For a trainee, use `view`."""
        return self.world.state

    @property
    def events(self) -> list[Event]:
        return self.world.events

    @property
    def command_count(self) -> int:
        return self.forgotten_commands + len(self.commands)

    @property
    def completed(self) -> bool:
        return self._grader.goal_tick is not None

    @property
    def ran_away(self) -> bool:
        """Whether something in the scenario repeated so often that it was stopped."""
        return self._director.ran_away or self.ended == TOO_BUSY

    def visible(self, seats: Iterable[str]) -> tuple[str, ...]:
        return tuple(dict.fromkeys(name for seat in seats for name in self.access[seat].indicators))

    def view(self, seats: Iterable[str]) -> State:
        return {name: self.world.state[name] for name in self.visible(seats)}

    def cue(self, seat: str) -> Cue | None:
        return self._guides[seat].cue()

    def submit(self, control: str, value: Value, seats: Collection[str] | None = None, lag_ticks: int = 0) -> None:
        """Queue a command for the next tick, from a person in `seats`, or from `[INSTRUCTOR]`."""
        if self.ended:
            raise CommandError("the run is over")
        seat = self._seat_for(control, value, self.humans if seats is None else seats)
        control = sys.intern(control)  # a long run keeps thousands of commands, with few names among them
        self.commands.append(Command(self.tick + 1, control, value, seat, max(0, min(lag_ticks, MAX_LAG_TICKS))))

    def release_buttons(self, seats: Collection[str]) -> None:
        """Let go of the keys that these seats hold, as when their connection is lost."""
        queued = {command.control for command in self.commands[self._applied :] if command.value == "down"}
        for name, control in self.world.controls.items():
            held = isinstance(control, Button) and (control.held or name in queued)
            if held and not self.ended and any(name in self.access[seat].controls for seat in seats):
                self.submit(name, "up", seats)

    def step(self) -> State | None:
        """Gives the indicators that have changed, or None on a tick when the run was not observed."""
        return self.observe() if not self.ended and self.move(self.world.tick + 1) else None

    def move(self, to_tick: int) -> bool:
        """Go on towards that tick. True if it has stopped on one that is to be observed: `observe` must follow."""
        world, tick = self.world, self.world.tick
        while tick < to_tick:
            world.advance()
            tick = world.tick
            self._lag_ticks = self._apply_commands() if self._applied < len(self.commands) else 0
            if self._director.agenda:
                self._director.act()
            if self._players and tick % THINK_TICKS == 1:  # just after an observation
                for player in self._players:
                    player.act()
            world.step()
            if not tick % 2 or len(world.events) > self._observed or world.ended or tick >= self._last_tick:
                return True
        return False

    def observe(self) -> State:
        """Gives the indicators that have changed."""
        world, watch = self.world, self.watch
        events: Sequence[Event] = ()
        if len(world.events) > self._observed:
            events, self._observed = world.events[self._observed :], len(world.events)
        world.show()
        watch.observe(world.tick, events, self._lag_ticks, world.changed)
        if events or not watch.is_quiet:
            self._radio.show_menus()
            self._director.observe()
        self.has_news = self._grader.observe()
        for guide in self._guides.values():
            if guide.observe():
                self.has_news = True
        if events or world.ended or world.tick >= self._last_tick or self._grader.goal_tick is not None:
            self._finish_if_over()
        changed, world.changed = world.changed, {}
        return changed

    def step_to(self, tick: int) -> None:
        while not self.ended and self.move(tick):
            self.observe()

    def play_out(self) -> "Run":
        self.step_to(self._last_tick)
        return self

    def forget(self, commands: int, events: int) -> None:
        """Drop this many of the oldest, which are stored elsewhere, so that a long run does not grow."""
        commands = min(commands, self._applied)
        del self.commands[:commands], self.world.events[:events]
        self._applied, self.forgotten_commands = self._applied - commands, self.forgotten_commands + commands
        self._observed, self._forgotten_events = self._observed - events, self._forgotten_events + events

    def finish(self, reason: str) -> None:
        if not self.ended:
            self.ended = reason
            self._grader.close(reason, accident=self.world.ended is not None)

    def dismantle(self) -> None:
        """Free its pieces now: they refer to each other, so would wait for a full collection. This ends its use."""
        crew = (self._director, self._radio, *self._guides.values(), *self._players)
        for piece in (*self.world.parts, *crew, self._grader, self.watch, self.world):
            _empty(piece)

    def findings(self, seats: Collection[str] | None = None) -> list[Finding]:
        return self._grader.findings(self.scenario.playable_seats if seats is None else seats)

    def grade(self, seats: Collection[str] | None = None) -> Grade | None:
        """The grade of the person in `seats`. None until the run is over, and for a scenario that grades no rules."""
        if not (self.ended and self.scenario.graded):
            return None
        return self._grader.grade(self.scenario.playable_seats if seats is None else seats)

    def _build(self) -> None:
        try:
            self.rig.build(self.world, self.start)
        except ValueError as error:
            raise TableError(str(error) if str(error).startswith("start") else f"start: {error}") from None

    def _seat_for(self, control: str, value: Value, seats: Collection[str]) -> str:
        if INSTRUCTOR in seats:
            self.world.check(control, value)
            return INSTRUCTOR
        able = [seat for seat in seats if control in self.access[seat].controls]
        if not able:  # the same words for a hidden control as for none, so that faults cannot be probed for
            raise CommandError(f"there is no control named {control[:60]!r} at your seat")
        self.world.check(control, value)
        if control == "radio.call":
            able = [seat for seat in self._radio.callers(value) if seat in able]
        if not able:
            raise CommandError("that call is not one that your seat can make")
        return able[0]

    def _apply_commands(self) -> int:
        lag_ticks = 0
        while self._applied < len(self.commands) and (command := self.commands[self._applied]).tick <= self.world.tick:
            self._applied += 1
            self.world.apply(command.control, command.value, command.seat, command.lag_ticks)
            lag_ticks = max(lag_ticks, command.lag_ticks)
            if command.seat == INSTRUCTOR and self.first_change_tick is None:
                self.first_change_tick = command.tick
        return lag_ticks

    def _finish_if_over(self) -> None:
        tick, goal_tick = self.world.tick, self._grader.goal_tick
        if self.world.ended:
            self.finish(self.world.ended)
        elif goal_tick is not None and tick >= min(goal_tick + ticks(AFTER_GOAL_S), self._last_tick):
            self.finish(COMPLETED)
        elif tick >= self._last_tick:
            self.finish(TIME_UP)
        elif self._forgotten_events + self._observed > MAX_EVENTS:
            self.finish(TOO_BUSY)

    def _known_events(self, compiled: Compiled) -> None:
        """A misspelt call or position would make a check that can never fail."""
        scenario = self.scenario
        calls = {call.id for call in scenario.call}
        spoken = calls | {each.id for call in scenario.call for each in call.reply} | {t.id for t in scenario.trigger}
        known = {"radio.said": calls, "radio.misdirected": calls, "radio.heard": spoken}
        for name, value in compiled.events:
            control = self.world.controls.get(name)
            if value is not None and name in known and value not in known[name]:
                raise ExpressionError(f"no call, reply or trigger has the id {value!r}")
            if value is not None and control and not control.accepts(value):
                raise ExpressionError(f"{name} takes {control.expects()}, not {value!r}")


def _rig(scenario: Scenario) -> Rig:
    if scenario.rig not in rigs.MODULES:
        raise TableError(f"rig: expected one of {', '.join(rigs.MODULES)}, not {scenario.rig[:60]!r}")
    return rigs.rig(scenario.rig)


def _empty(piece: object) -> None:
    slots = [name for kind in type(piece).__mro__ for name in getattr(kind, "__slots__", ())]
    for name in (*slots, *getattr(piece, "__dict__", ())):
        with suppress(AttributeError):
            delattr(piece, name)


def _shown(world: World) -> World:
    world.show()
    return world
