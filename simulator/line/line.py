"""The part that puts a train on a route: it feeds the motion its grade, the cab its code, and the grader the truth."""

from collections.abc import Mapping
from functools import partial
from math import floor, inf

from simulator.core.events import State
from simulator.core.tables import TableError
from simulator.core.world import World
from simulator.line.layout import between, layout_of
from simulator.line.lookout import Lookout
from simulator.line.observance import Observance
from simulator.line.route import Signal
from simulator.line.signalling import ORDERS, STOP, Signalling
from simulator.line.start import LineStart
from simulator.line.traffic import OtherTrain, OtherTrains
from simulator.train.motion import FPS_PER_MPH, Motion

AUTO = "auto"
# Choice: grip as a share of dry rail's.
ADHESION = {"dry": 1.0, "wet": 0.55}

_GRADE_EVERY_FT = 20.0
_ROUNDING_FT = 0.001


class Line:
    """Add it to the world after the motion and before the cab.

    `codes` maps the rig's code names, best first, to their speeds; `code` is carried where the route gives none.
    """

    __slots__ = (
        "_ahead", "_behind", "_crashed", "_default_code", "_graded_ft", "_head_ft", "_layout", "_length_ft", "_lookout",
        "_motion", "_observance", "_plain_to_ft", "_regrade_ft", "_shown_stop_ft", "_signalling", "_stop", "_traffic",
        "_unchanged_within", "_unshown", "_world", "code", "limit_mph", "override", "route", "zones",
    )  # fmt: skip

    def __init__(
        self, world: World, motion: Motion, start: LineStart, codes: Mapping[str, float] | None = None, code: str = ""
    ) -> None:
        self._world = world
        self._motion = motion
        self._layout = layout = layout_of(start.route)
        self.route = layout.route
        self.code = self._default_code = code
        self.override: str | None = None
        self.limit_mph = 0
        motion.position_ft = self._head_ft = self._starting_ft(start)
        self.zones = layout.zones.at(self._head_ft)
        motion.adhesion = ADHESION[start.rail]
        self._traffic = OtherTrains(world, layout, motion, start.traffic)
        self._ahead, self._behind = self._traffic.neighbours()
        self._signalling = Signalling(layout, self._traffic.trains, codes or {})
        self._lookout = Lookout(layout, start, lambda at_ft: self._signalling.aspect(layout.signals[at_ft]))
        self._observance = Observance(world, layout, self._signalling)
        self._crashed = False
        self._shown_stop_ft = -inf
        self._graded_ft: float
        self._regrade_ft: float
        self._unchanged_within: tuple[float, float, float, float]  # from and to, for the head and then the rear
        self._unshown: State = dict.fromkeys(("view.train_ft", "view.train_mph", "track.gap_ft"))
        self._add_controls(codes or {})
        self._hold_signals(start)
        self._survey()
        self._feel_grade()

    @property
    def rear_ft(self) -> float:
        return self._motion.position_ft - self._motion.length_ft

    @property
    def rear_zones(self) -> tuple[str, ...]:
        return self.zones_at(self.rear_ft)

    def zones_at(self, position_ft: float) -> tuple[str, ...]:
        """The kinds of zone that hold a position."""
        return self._layout.zones.at(position_ft)

    def step(self) -> None:
        motion = self._motion
        if self._traffic.trains and self._traffic.step(self._signalling.held_ft):
            self._survey()
        head_ft = motion.position_ft
        if self._head_ft < head_ft < self._plain_to_ft and motion.body.length_ft == self._length_ft:
            self._head_ft = head_ft
        elif head_ft != self._head_ft or motion.body.length_ft != self._length_ft:
            self._move()
        elif not motion.velocity_mph and self._observance.stand(head_ft, self._stop):
            self._survey()

    def show(self, state: State) -> None:
        head_ft, speed_mph = self._head_ft, self._motion.velocity_mph
        if self._unshown:
            state.update(self._unshown)
            self._unshown = {}
        self._lookout.show_distances(state, head_ft)
        state["view.position_ft"] = floor(head_ft * 10.0 + 0.5) / 10
        state["view.speed_mph"] = floor(speed_mph * 10.0 + 0.5) / 10
        stop_ft = self._stop.from_ft - head_ft if self._stop else inf
        if self._ahead and (train_ft := self._show_train_ahead(state, self._ahead)) < stop_ft:
            stop_ft = train_ft
        clear_ft = stop_ft if stop_ft < self._lookout.sight_ft else self._lookout.sight_ft
        needed_mphps = speed_mph * speed_mph * FPS_PER_MPH / (2.0 * clear_ft if clear_ft > 1.0 else 2.0)
        if stop_ft != self._shown_stop_ft:
            self._shown_stop_ft = stop_ft
            state["view.stop_ft"] = None if stop_ft == inf else floor(stop_ft + 0.5)
            state["track.clear_ft"] = floor(clear_ft + 0.5)
        state["track.needed_mphps"] = floor(needed_mphps * 10.0 + 0.5) / 10 if speed_mph > 0.0 else 0.0

    def _show_train_ahead(self, state: State, ahead: OtherTrain) -> float:
        """Gives the distance to it, if it is in sight."""
        gap_ft = ahead.rear_ft - self._head_ft
        is_seen = gap_ft <= self._lookout.lamps_ft
        state["track.gap_ft"] = whole_ft = floor(gap_ft + 0.5)
        state["view.train_ft"] = whole_ft if is_seen else None
        state["view.train_mph"] = floor(ahead.speed_mph + 0.5) if is_seen else None
        return gap_ft if is_seen else inf

    def _move(self) -> None:
        before_ft, head_ft = self._head_ft, self._keep_clear()
        self._head_ft, length_ft = head_ft, self._motion.body.length_ft
        head_from_ft, head_to_ft, rear_from_ft, rear_to_ft = self._unchanged_within
        if not (head_from_ft <= head_ft < head_to_ft and rear_from_ft <= head_ft - length_ft < rear_to_ft):
            self._observance.run(before_ft, head_ft)
            self._survey()
        if not self._graded_ft - _GRADE_EVERY_FT < head_ft < self._regrade_ft or length_ft != self._length_ft:
            self._feel_grade()
        _, head_to_ft, _, rear_to_ft = self._unchanged_within
        obstacle_ft = self._ahead.rear_ft if self._ahead else self._layout.end_ft  # no other train ever backs
        next_ft = min(head_to_ft, rear_to_ft + length_ft, self._regrade_ft, obstacle_ft)
        self._plain_to_ft = next_ft - _ROUNDING_FT

    def _keep_clear(self) -> float:
        """The head end's position, after stopping the train dead against anything that it has run into."""
        motion, ahead, behind = self._motion, self._ahead, self._behind
        most_ft = ahead.rear_ft if ahead else self._layout.end_ft
        least_ft = (behind.head_ft if behind else self._layout.begin_ft) + motion.body.length_ft
        if motion.position_ft > most_ft:
            self._crash(most_ft, ahead, "Your train ran into the train ahead.")
        elif motion.position_ft < least_ft:
            self._crash(least_ft, behind, "Your train backed into the train behind.")
        return motion.position_ft

    def _crash(self, head_ft: float, other: OtherTrain | None, reason: str) -> None:
        motion = self._motion
        if not self._crashed:
            self._world.emit("line.collision" if other else "line.ran_off_end", round(motion.speed_mph, 1))
            self._world.end(reason if other else "Your train ran into the bumper at the end of the track.")
        self._crashed = True
        motion.position_ft, motion.velocity_mph = head_ft, 0.0

    def _survey(self) -> None:
        """Work out all that changes only when a boundary is crossed, or when a signal or the code is ordered to."""
        layout, head_ft, rear_ft = self._layout, self._head_ft, self._head_ft - self._motion.length_ft
        self._world.stir()
        self._plain_to_ft = -inf  # short of this, moving forward changes nothing but the position
        self.code = self.override or self._signalling.code(rear_ft, head_ft) or self._default_code
        self.limit_mph = layout.limit_mph(rear_ft, head_ft)
        self._enter(layout.zones.at(head_ft))
        view_from_ft, view_to_ft = self._lookout.look(head_ft)
        from_ft, to_ft = between(layout.marks_ft, head_ft)
        rear_span_ft = between(layout.rear_marks_ft, rear_ft)
        self._unchanged_within = (max(from_ft, view_from_ft), min(to_ft, view_to_ft), *rear_span_ft)
        self._stop = next(filter(self._observance.requires_stop, self._lookout.things), None)
        limit_mph = None if layout.endless else self.limit_mph
        self._unshown |= self._lookout.scene | {
            "view.limit_mph": limit_mph,
            "view.last_signal": self._observance.passed_aspect,
            "track.limit_mph": limit_mph,
            "track.code": self.code,
            "track.zones": self.zones,
            "track.signal": self._observance.passed_aspect,
            "track.station": layout.station(head_ft),
            "track.sight_ft": round(self._lookout.sight_ft),
        }

    def _enter(self, zones: tuple[str, ...]) -> None:
        for name, kinds, others in (("line.left", self.zones, zones), ("line.entered", zones, self.zones)):
            for kind in kinds:
                if kind not in others:
                    self._world.emit(name, kind)
        self.zones = zones

    def _feel_grade(self) -> None:
        self._graded_ft, self._length_ft = self._head_ft, self._motion.length_ft
        self._regrade_ft = self._head_ft + max(_GRADE_EVERY_FT, self._layout.even_grade_ft(self.rear_ft, self._head_ft))
        self._motion.grade_pct = grade_pct = round(self._layout.grade_pct(self.rear_ft, self._head_ft) * 1000) / 1000
        self._unshown["view.grade_pct"] = self._unshown["track.grade_pct"] = round(grade_pct * 10) / 10

    def _add_controls(self, codes: Mapping[str, float]) -> None:
        if codes:
            self._world.handle("track.code", self._override_code, (*codes, AUTO))
        for signal in self.route.signals:
            self._world.handle(f"track.signal.{signal.name}", partial(self._order_signal, signal), ORDERS)

    def _override_code(self, code: str) -> None:
        self.override = None if code == AUTO else code
        self._survey()

    def _order_signal(self, signal: Signal, order: str) -> None:
        if order == STOP:
            self._observance.note_drop(signal, self._head_ft, self._motion.velocity_mph, self._lookout.lamps_ft)
        self._signalling.order(signal, order)
        self._survey()

    def _hold_signals(self, start: LineStart) -> None:
        named = {signal.name: signal for signal in self.route.signals}
        for index, name in enumerate(start.signals_at_stop):
            if name not in named:
                known = f"one of {', '.join(named)}" if named else "a route with named signals"
                raise TableError(f"start.signals_at_stop[{index}]: Expected {known}, got {name!r}")
            self._signalling.order(named[name], STOP)

    def _starting_ft(self, start: LineStart) -> float:
        layout = self._layout
        if start.place is None and start.position_ft is None:
            head_ft = self.route.start_ft
        else:
            head_ft = layout.locate(start.place, start.position_ft or 0.0, "start")
        least_ft = layout.begin_ft + self._motion.length_ft
        if not least_ft <= head_ft <= layout.end_ft:
            raise TableError(
                "start.position_ft: Expected the whole train on the route, "
                f"its head end from {least_ft:g} to {layout.end_ft:g} ft, got {head_ft:g}"
            )
        return head_ft
