"""What every SBU does: sense pressure and motion, report them, light its marker, and vent the pipe when told to."""

from collections.abc import Callable
from math import floor
from typing import ClassVar

from simulator.core.clock import TICKS_PER_S, seconds, ticks
from simulator.core.events import State
from simulator.core.world import World
from simulator.tibs.cues import Cue, Cues
from simulator.tibs.radio import NO_AIR_PSI, REPORT_INTERVAL_S, BatteryState, Movement, Request, Status, StatusKind
from simulator.tibs.sbu.battery import FULL_PCT, Batteries
from simulator.tibs.sbu.valve import ZERO_PSI, Valve
from simulator.tibs.timers import Timers

WAKE_PSI = 10.0  # tibs.6651-power
SLEEP_S = 300.0
WINDOW_S = 5.0  # tibs.6651-window
REPORT_CHANGE_PSI = 2
MARKER_TEST_AFTER_REST_S = 30.0  # tibs.marker-self-test
CHANGE_BELOW_PCT = 50  # tibs.6651-battery
NOT_PERMITTED_OFF_LINE = (range(85318, 85369), range(85806, 85814))  # tibs.off-line

# Choices: how long the marker's own test lasts; how long an arm request stays good; the slowest motion sensed.
MARKER_TEST_S = 5.0
ARM_REQUEST_S = 10.0
MOVING_MPH = 0.1

DEFECTS = {
    "valve": "The SBU's valve circuit fails",
    "valve_stuck": "The SBU's valve sticks shut, with no alarm",
    "sbu_internal": "The SBU has an internal fault",
    "sbu_garbled": "The SBU's window shows something unlisted",
    "marker": "The marker does not light",
    "photocell": "The photocell is blind",
    "marker_battery": "The marker's battery is weak",
    "motion_sensor": "The motion sensor always reads stopped",
}
GARBLED = "E-7?"

_HOURS_PER_S = 1 / 3600


class Sbu:
    """Whoever holds it sets what it senses: `psi`, `velocity_mph`, `dark`, `laid_down` and `temperature_c`."""

    model: ClassVar[str]
    changeable_batteries: ClassVar[bool] = True

    __slots__ = (
        "_could_talk", "_is_shown", "_movement", "_random", "_reported", "_reported_psi", "_send", "_sensed",
        "_stopped_tick", "_timers", "_unaired_ticks", "_world", "batteries", "dark", "defects", "held", "in_range",
        "laid_down", "marker", "on", "psi", "temperature_c", "unit_id", "valve", "velocity_mph", "window",
    )  # fmt: skip

    def __init__(self, world: World, send: Callable[[Status], None], unit_id: int) -> None:
        self._world = world
        self._send = send
        self.unit_id = unit_id
        self.psi = self.velocity_mph = 0.0
        self.temperature_c = 15.0
        self.dark = self.laid_down = False
        self.in_range = True
        self.on = self.marker = self.held = False
        self.batteries: Batteries | None = None
        self.defects: set[str] = set()
        self.valve = Valve(world, unit_id)
        self.window = Cues(world)
        self._timers = Timers(world)
        self._random = world.random(f"sbu {unit_id}")
        self._movement: Movement = "stopped"
        self._stopped_tick = -ticks(MARKER_TEST_AFTER_REST_S)
        self._unaired_ticks = 0
        self._reported_psi = 0
        self._reported: object = None
        self._could_talk = self._is_shown = False
        self._sensed: object = None
        self._fit()

    @property
    def reading_psi(self) -> int:
        return 0 if self.psi < ZERO_PSI else round(self.psi)

    @property
    def battery_state(self) -> BatteryState:
        """As the unit reports it."""
        return self.batteries.state if self.batteries else "dead"

    @property
    def has_power(self) -> bool:
        """Enough for the radio and the valve."""
        return self.batteries is not None and self.batteries.state != "dead"

    @property
    def talking(self) -> bool:
        return self.on and self.in_range and self.has_power and "sbu_internal" not in self.defects

    @property
    def valve_works(self) -> bool:
        return "valve" not in self.defects and "valve_stuck" not in self.defects

    @property
    def fit(self) -> bool:
        return not self.defects and self.battery_state == "good" and not self._timer_calls_for_change()

    def fit_batteries(self, state: BatteryState | None, pct: int = FULL_PCT) -> None:
        self._switch(on=False)
        self.batteries = Batteries(state, pct) if state else None

    def settle(self, on: bool | None) -> Status | None:
        """Start a run as if it had long been so. Gives the last message that it sent."""
        self.on = self.batteries is not None and (self.psi >= WAKE_PSI if on is None else on)
        self._movement = self._sensed_movement()
        self.marker = self._marker_lit()
        if not (self.on and self.in_range):
            return None
        self._note_reported()
        return self._status("status")

    def press(self) -> None:
        self.held = True

    def release(self) -> None:
        self.held = False

    def receive(self, request: Request) -> None:
        if request.unit_id != self.unit_id or not self.talking:
            return
        if request.kind == "emergency" and self.valve_works:
            self.valve.open()
        self._report("arm-confirm" if request.kind == "arm" and "arming" in self._timers else "reply")

    def step(self) -> None:
        world = self._world
        if not world.tick % TICKS_PER_S and self.on and (batteries := self.batteries):
            before = batteries.state, batteries.pct
            self._use_power(_HOURS_PER_S)
            if before != (batteries.state, batteries.pct):
                self._sensed = None
        # Every pressure at which it does something is a whole or a half psi.
        sensed = self.psi // 0.5, self.velocity_mph >= MOVING_MPH, self.velocity_mph <= -MOVING_MPH, self.dark
        if sensed == self._sensed and not world.is_stirred:
            return
        if self.valve.is_open:
            self.valve.sense(self.psi)
        if self.on:
            self._run()
        elif self.psi >= WAKE_PSI and self.batteries:
            self._wake()
        is_counting = self.valve.is_open or (self.on and self.psi < NO_AIR_PSI)
        if is_counting or self._sensed is None:
            self._is_shown = False
        self._sensed = None if is_counting else sensed

    def show(self, state: State) -> None:
        state["truth.sbu_psi"] = floor(self.psi * 10.0 + 0.5) / 10
        if not self._is_shown:
            self.show_stirred(state)

    def show_stirred(self, state: State) -> None:
        self._is_shown = True
        state["truth.valve_zero_s"] = seconds(self.valve.zero_ticks)
        state["truth.unaired_s"] = self._unaired_ticks // TICKS_PER_S
        state["truth.sbu_battery"] = self.batteries.state if self.batteries else "none"
        state["truth.sbu_battery_pct"] = self.batteries.pct if self.batteries else 0
        state["truth.sbu_defects"] = tuple(sorted(self.defects))
        state["truth.sbu_fit"] = self.fit
        state["sbu.window"] = GARBLED if self.window.text and "sbu_garbled" in self.defects else self.window.text
        state["sbu.test"] = self.held
        state["sbu.on"] = self.on
        state["sbu.marker"] = self.marker
        state["sbu.valve_open"] = self.valve.is_open

    def show_markings(self, state: State) -> None:
        stencilled = any(self.unit_id in series for series in NOT_PERMITTED_OFF_LINE)
        state["sbu.model"] = self.model
        state["sbu.id"] = f"{self.unit_id:05d}"
        state["sbu.stencil"] = "NOT PERMITTED OFF LINE" if stencilled else ""
        state["truth.sbu_id"] = self.unit_id

    def marker_would_light(self) -> bool:
        return self.on and "marker" not in self.defects and self._power_for_marker()

    def _fit(self) -> None:
        """Add this model's own state."""

    def _timer_calls_for_change(self) -> bool:
        return self.batteries is None or self.batteries.pct < CHANGE_BELOW_PCT

    def _wake(self) -> None:
        self._switch(on=True)

    def _switch(self, on: bool) -> None:
        if on == self.on:
            return
        self.on = on
        self._unaired_ticks = 0
        self._reported = None
        self._timers.cancel_all()
        self.window.clear()
        self._world.emit("tibs.sbu_power", on)
        self._light_marker()

    def _run(self) -> None:
        self._timers.step()
        self.window.step()
        if self.velocity_mph or self._movement != "stopped":
            self._sense_motion()
        self._light_marker()
        self._report_changes()
        self._unaired_ticks = self._unaired_ticks + 1 if self.psi < NO_AIR_PSI else 0
        if self._unaired_ticks and self._wants_sleep():
            self._switch(on=False)

    def _use_power(self, hours: float) -> None:
        if self.batteries:
            self.batteries.drain(hours)

    def _wants_sleep(self) -> bool:
        return self._unaired_ticks >= ticks(SLEEP_S) and not self.window.text

    def _sensed_movement(self) -> Movement:
        if abs(self.velocity_mph) < MOVING_MPH or "motion_sensor" in self.defects:
            return "stopped"
        return "forward" if self.velocity_mph > 0 else "reverse"

    def _sense_motion(self) -> None:
        before, self._movement = self._movement, self._sensed_movement()
        if before == self._movement:
            return
        if self._movement == "stopped":
            self._stopped_tick = self._world.tick
        elif before == "stopped" and self._world.tick - self._stopped_tick >= ticks(MARKER_TEST_AFTER_REST_S):
            self._timers.start("marker", MARKER_TEST_S)

    def _marker_wanted(self) -> bool:
        return (self.dark and "photocell" not in self.defects) or "marker" in self._timers

    def _power_for_marker(self) -> bool:
        return self.battery_state in ("good", "weak")

    def _marker_lit(self) -> bool:
        return self._marker_wanted() and self.marker_would_light()

    def _light_marker(self) -> None:
        if self._marker_lit() != self.marker:
            self.marker = not self.marker
            self._world.emit("tibs.marker", self.marker)

    def _condition(self) -> object:
        """A change in any of these is reported at once."""
        valve = self.valve.is_open, self.valve.failed_to_reset, "valve" in self.defects
        marker = self.marker, "marker_battery" in self.defects
        return self.battery_state, self._movement, self.psi < ZERO_PSI, valve, marker

    def _report_changes(self) -> None:
        if self._condition() != self._reported or abs(self.reading_psi - self._reported_psi) >= REPORT_CHANGE_PSI:
            self._report("status")

    def _report(self, kind: StatusKind = "status") -> None:
        dying = self._could_talk and not self.has_power
        self._note_reported()
        self._world.stir()
        # Choice: the last message that failing batteries manage says so, which is how an IFD knows of them.
        if self.talking or (dying and self.in_range):
            self._send(self._status(kind))

    def _note_reported(self) -> None:
        self._reported, self._reported_psi, self._could_talk = self._condition(), self.reading_psi, self.talking
        self._timers.start("report", self._random.uniform(*REPORT_INTERVAL_S), self._report)

    def _status(self, kind: StatusKind) -> Status:
        return Status(
            self.unit_id,
            self.reading_psi,
            kind,
            self.battery_state if self.has_power else "dead",
            self._movement,
            valve_ok="valve" not in self.defects and not self.valve.failed_to_reset,
            marker_on=self.marker,
            marker_battery_weak="marker_battery" in self.defects,
        )

    def _request_arming(self) -> None:
        self._timers.start("arming", ARM_REQUEST_S)
        if self.talking:
            self._world.emit("tibs.arm_request", self.unit_id)
            self._report("arm-request")

    def _pressure_cue(self, wording: str, duration_s: float) -> Cue:
        def read() -> str:
            self._world.emit("tibs.sbu_pressure_read", self.reading_psi)
            return wording.format(self.reading_psi)

        return Cue(read, duration_s)

    def _verdict_cue(self, text: str, duration_s: float) -> Cue:
        """The item that tells a person whether the unit is good."""

        def give() -> str:
            broken = "sbu_internal" in self.defects or "sbu_garbled" in self.defects
            tired = self.battery_state != "good" or self._timer_calls_for_change()
            self._world.emit("tibs.sbu_self_test", "error" if broken else "battery" if tired else "good")
            return text

        return Cue(give, duration_s)
