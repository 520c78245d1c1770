"""The control stand of a hauled train: its handles and gauges, and the PC switch that takes power away.

A cab signal system calls `apply_penalty`, and `release_penalty` once its own recovery procedure is complete.
After an emergency from any source, the PC resets once the handle has been to emergency or suppression and is out of
emergency, the throttle is at idle, and the vent valve has closed. The pipe then charges when the handle is in release.
"""

from math import floor

from simulator.core.events import State
from simulator.core.world import World
from simulator.train.brake_valve import MINIMUM_REDUCTION_PSI
from simulator.train.consist import Consist

NOTCHES = 8
REVERSER = {"forward": 1, "neutral": 0, "reverse": -1}
AUTOMATIC_BRAKE = ("release", "minimum", "full-service", "suppression", "emergency")
INDEPENDENT_BRAKE = {"release": 0.0, "full": 1.0}

# Choice: the load meter's reading at a locomotive's starting effort.
FULL_LOAD_AMPS = 1500


class ControlStand:
    __slots__ = (
        "_in_emergency", "_lapped", "_world", "automatic_brake", "bail_off", "generator_field", "horn",
        "independent_brake", "penalty", "reverser", "throttle", "train",
    )  # fmt: skip

    def __init__(self, world: World, train: Consist) -> None:
        self._world = world
        self.train = train
        self.throttle = 0
        self.reverser = "forward"
        self.automatic_brake: str | float = "release"
        self.independent_brake: str | float = "release"
        self.generator_field = True
        self.penalty = False
        self._in_emergency = False
        self._lapped = False
        world.handle("cab.throttle", self._move_throttle, range(NOTCHES + 1))
        world.handle("cab.reverser", self._move_reverser, tuple(REVERSER))
        world.handle("cab.automatic_brake", self.move_automatic, AUTOMATIC_BRAKE, (0, train.brake_valve.feed_psi))
        world.handle("cab.independent_brake", self.move_independent, tuple(INDEPENDENT_BRAKE), (0, 1))
        world.switch("cab.generator_field", self._switch_field)
        self.bail_off = world.button("cab.bail_off", self._bail)
        self.horn = world.button("cab.horn", lambda: None)

    @property
    def pc_open(self) -> bool:
        return self.penalty or self.train.brake_valve.tripped

    @property
    def reduction_psi(self) -> float:
        """What the handle calls for. The service zone begins at a minimum reduction."""
        at, valve = self.automatic_brake, self.train.brake_valve
        if not isinstance(at, str):
            return max(at, MINIMUM_REDUCTION_PSI) if at else 0.0
        by_name = {"release": 0.0, "minimum": MINIMUM_REDUCTION_PSI, "emergency": valve.feed_psi}
        return by_name.get(at, valve.full_service_psi)

    @property
    def suppressing(self) -> bool:
        """The handle is at full service or beyond."""
        return self.reduction_psi >= self.train.brake_valve.full_service_psi

    @property
    def ready_to_recover(self) -> bool:
        """acs.recovery, all but the acknowledgement: stopped, at idle, and the handle at suppression or beyond."""
        lapped = self.automatic_brake in ("suppression", "emergency")
        return lapped and not self.throttle and not self.train.motion.velocity_mph

    def apply_penalty(self) -> None:
        """Hold a full service application, with power cut and the PC light on, whatever the handles do."""
        self._set_penalty(True)

    def release_penalty(self) -> None:
        self._set_penalty(False)

    def move_automatic(self, position: str | float) -> None:
        self.automatic_brake = position
        self._lapped = self._lapped or position == "emergency"
        self.train.brake_valve.vent(position == "emergency")
        self._set_valve()

    def move_independent(self, position: str | float) -> None:
        self.independent_brake = position
        self.train.independent = INDEPENDENT_BRAKE[position] if isinstance(position, str) else position

    def step(self) -> None:
        train = self.train
        if not (self._world.is_stirred or train.brake_valve.tripped or train.bailing):
            return
        if train.brake_valve.tripped:
            self._step_emergency()
        if train.bailing and not self.bail_off.held:
            # A press stands for holding the handle down until the cylinder is empty, which in emergency it never is.
            train.bailing = train.air.head.valve.cylinder_psi > 0 and not train.brake_valve.tripped
        valve = train.brake_valve
        train.direction = REVERSER[self.reverser]
        powered = self.throttle and self.generator_field and not (self.penalty or valve.tripped or valve.venting)
        train.power = self.throttle / NOTCHES if powered else 0.0

    def show(self, state: State) -> None:
        train, valve = self.train, self.train.brake_valve
        state["cab.pc_light"] = self.pc_open
        # The needle leaves its pin as soon as the wheels turn.
        velocity_mph = train.motion.velocity_mph
        state["cab.speedometer_mph"] = (floor(abs(velocity_mph) * 10.0 + 0.5) or 1) / 10 if velocity_mph else 0.0
        state["cab.pipe_psi"] = floor(train.air.head.node.gauge_psi + 0.5)
        state["cab.equalizing_psi"] = floor(valve.equalizing_psi + 0.5)
        state["cab.cylinder_psi"] = floor(train.cylinder_psi + 0.5)
        state["cab.main_psi"] = floor(valve.main_psi + 0.5)
        state["cab.flow_cfm"] = floor(valve.flow_cfm + 0.5)
        state["cab.amps"] = 10 * floor(FULL_LOAD_AMPS / 10 * train.tractive_lb / train.service.starting_lb + 0.5)
        state["train.emergency"] = valve.tripped
        if train.remote:
            state["cab.remote_pipe_psi"] = floor(train.remote.pipe_psi + 0.5)
            state["cab.remote_flow_cfm"] = floor(train.remote.flow_cfm + 0.5)
            state["cab.remote_pc"] = train.remote.pc_open
            state["cab.remote_bv_out"] = train.remote.valve_out

    def show_stirred(self, state: State) -> None:
        state["cab.throttle"] = self.throttle
        state["cab.reverser"] = self.reverser
        state["cab.automatic_brake"] = self.automatic_brake
        state["cab.independent_brake"] = self.independent_brake
        state["cab.generator_field"] = self.generator_field
        state["cab.bail_off"] = self.bail_off.held
        state["cab.horn"] = self.horn.held

    def _move_throttle(self, notch: int) -> None:
        self.throttle = notch

    def _move_reverser(self, position: str) -> None:
        self.reverser = position

    def _switch_field(self, closed: bool) -> None:
        self.generator_field = closed

    def _bail(self) -> None:
        self.train.bailing = True

    def _set_penalty(self, penalty: bool) -> None:
        if penalty != self.penalty:
            self.penalty = penalty
            self._set_valve()
            self._world.stir()

    def _set_valve(self) -> None:
        valve = self.train.brake_valve
        valve.reduction_psi = max(self.reduction_psi, valve.full_service_psi if self.penalty else 0.0)

    def _step_emergency(self) -> None:
        valve = self.train.brake_valve
        if not self._in_emergency:
            self._in_emergency = True
            self._world.emit("train.emergency_applied")
        self._lapped = self._lapped or self.automatic_brake == "suppression"
        if self._lapped and not self.throttle:
            valve.reset()
            self._in_emergency = self._lapped = valve.tripped
