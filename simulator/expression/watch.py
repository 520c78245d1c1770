"""A run as expressions see it: the latest indicators, that moment's events, and what they remember."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from difflib import get_close_matches
from math import inf
from types import CodeType
from typing import Any, TypeAlias

from simulator.core.events import Event, State
from simulator.core.tables import TableError
from simulator.expression import compiler
from simulator.expression.compiler import Compiled, ExpressionError, Memory
from simulator.expression.functions import as_text
from simulator.expression.inputs import CLOCK, Input, sort_out

MAX_RUN_NODES = 60_000  # over all the expressions of one run

Expression: TypeAlias = str | bool | float
Reader: TypeAlias = Callable[[], Any]
# Raises ExpressionError if the expression reads what its owner may not.
Guard: TypeAlias = Callable[[Compiled], None]


class Watch:
    """Compile every expression before the first observation: only then do they remember the whole run."""

    __slots__ = (
        "_deadlines", "_event_names", "_given", "_inputs", "_is_joined", "_is_settled", "_last_sides", "_lets",
        "_memories", "_memory", "_names", "_nodes", "_sides", "_update", "_wake_tick", "events", "guards", "is_quiet",
        "lag_ticks", "previous_tick", "state", "tick",
    )  # fmt: skip

    def __init__(self, state: State, lets: Mapping[str, Expression] | None = None) -> None:
        self.state = state
        self.tick = self.previous_tick = 0
        self.is_quiet = False  # no condition is otherwise than at the observation before
        self.lag_ticks = 0  # of the commands behind this observation
        self.events: set[object] = set()
        self.guards: list[Guard] = [self._known_indicators]
        self._lets = {name: _source(text) for name, text in (lets or {}).items()}
        self._nodes = 0
        self._memory: dict[str, Any] = {}
        self._given = state, self._memory, self.events, self
        self._memories: list[Memory] = []
        self._inputs: set[Input] = set()
        self._event_names: set[str] = set()
        self._is_joined = self._is_settled = False
        self._names: frozenset[str]
        self._sides: Reader
        self._deadlines: Reader
        self._update: Reader
        self._wake_tick = inf
        self._last_sides: object = None

    def reader(self, expression: Expression, key: str, guard: Guard | None = None) -> Reader:
        """`key` says where the expression stands in its file, for the error."""
        return self._bind(self._compile(expression, key, guard).code)

    def condition(self, expression: Expression, key: str, guard: Guard | None = None) -> Reader:
        """A reader that need not be read again while `is_quiet`."""
        compiled = self._compile(expression, key, guard)
        self._depend_on(compiled.inputs)
        return self._bind(compiled.code)

    def wording(self, text: str, key: str, guard: Guard | None = None) -> Callable[[], str]:
        """Text in which each `{expression}` stands for its value."""
        pieces = re.split(r"\{([^{}]+)\}", text)
        if len(pieces) == 1:
            return lambda: text
        readers = [self.reader(piece, key, guard) for piece in pieces[1::2]]

        def words() -> str:
            pieces[1::2] = [as_text(read()) for read in readers]
            return "".join(pieces)

        return words

    def observe(
        self, tick: int, events: Sequence[Event] = (), lag_ticks: int = 0, changed: State | None = None
    ) -> None:
        """`changed` is what has since the last observation, if that is known."""
        self.previous_tick, self.tick, self.lag_ticks = self.tick, tick, lag_ticks
        if not self._is_joined:
            self._join()
        if events:
            events = [event for event in events if event.name in self._event_names]
        self.is_quiet = (
            self._is_settled
            and not events
            and tick < self._wake_tick
            and changed is not None
            and self._names.isdisjoint(changed)
            and self._sides() == self._last_sides
        )
        if not self.is_quiet:
            self._note(events)
            before = self._memory.copy()
            self._update()
            self._last_sides = self._sides()
            # Half a tick either way allows for rounding.
            self._wake_tick = min([due for due in self._deadlines() if due > tick - 0.5], default=inf) - 0.5
            self._is_settled = not events and CLOCK not in self._names and self._memory == before

    def unsettle(self) -> None:
        """An indicator has changed since the last observation, and the next will not be told of it."""
        self._is_settled = False

    def _note(self, events: Iterable[Event]) -> None:
        happened = self.events
        happened.clear()
        for event in events:
            happened.add((event.name, event.value))
            if event.value != "up":  # letting a key go is not working it again
                happened.add(event.name)

    def _join(self) -> None:
        self._names, thresholds, deadlines = sort_out(self._inputs, self.state)
        self._sides = self._bind(compiler.compile_together(thresholds))
        self._deadlines = self._bind(compiler.compile_together(deadlines))
        self._update = self._bind(compiler.compile_memories(self._memories))
        self._is_joined = True

    def _compile(self, expression: Expression, key: str, guard: Guard | None) -> Compiled:
        try:
            compiled = compiler.compile_expression(_source(expression), self._lets)
            for check in (*self.guards, *([guard] if guard else [])):
                check(compiled)
        except ExpressionError as error:
            raise TableError(f"{key}: in `{_source(expression)[:120]}`: {error}") from None
        self._nodes += compiled.nodes
        if self._nodes > MAX_RUN_NODES:
            raise TableError(f"{key}: expected at most {MAX_RUN_NODES:,} parts in all of a scenario's expressions")
        self._remember(compiled)
        self._event_names.update(name for name, _ in compiled.events)
        return compiled

    def _bind(self, code: CodeType) -> Reader:
        return compiler.bind(code, self._given)

    def _remember(self, compiled: Compiled) -> None:
        for memory in compiled.memories:
            if memory.key not in self._memory:
                self._memory.update(memory.start)
                self._memories.append(memory)
                self._depend_on(memory.inputs)

    def _depend_on(self, inputs: Iterable[Input]) -> None:
        self._inputs.update(inputs)
        self._is_joined = self._is_settled = False

    def _known_indicators(self, compiled: Compiled) -> None:
        for name in sorted(each for each in compiled.indicators if each not in self.state):
            near = get_close_matches(name, self.state, n=3)
            raise ExpressionError(f"there is no indicator {name}" + (f"; nearest: {', '.join(near)}" if near else ""))


def _source(expression: Expression) -> str:
    return str(expression).lower() if isinstance(expression, bool) else str(expression)
