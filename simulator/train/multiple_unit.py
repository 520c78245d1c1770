"""Electric multiple units: every car is motored, and every car's brake answers a train line at the same moment.

The brake pipe does no service braking here. It is held charged, and losing it puts the train into emergency.
"""

from dataclasses import dataclass, replace

from simulator.core.clock import TICK_S
from simulator.core.events import State
from simulator.core.world import World
from simulator.train.motion import LB_MPH_PER_HP, LB_PER_TON, Body, Motion, coupled

# Choices: no published figures were seen for any of these.
APPLY_LAG_S = 0.45
EMERGENCY_LAG_S = 0.3
RELEASE_LAG_S = 0.6
POWER_RISE_S = 0.8
PIPE_VENT_LAG_S = 0.3
PIPE_CHARGE_PSI_S = 20.0
EMERGENCY_BELOW_SHARE = 0.7  # of the charged pipe
PARKING_BRAKE_MPH_S = 1.2  # with every car's applied
WEAK_BRAKE_SHARE = 0.55
MOTORING_ADHESION = 0.18
FIELD_WEAKENING_MPH = 5.0  # the motors give out over this much above the top speed

_SETTLED_PSI = 0.05
_NOSE_DRAG = 0.0024


@dataclass(frozen=True)
class Stock:
    """One type of car. Rates are on level, dry track."""

    car: Body
    rail_hp: float
    top_mph: float
    power_mph_s: float
    service_mph_s: float
    emergency_mph_s: float
    service_psi: float
    pipe_psi: float

    @property
    def emergency_psi(self) -> float:
        return self.service_psi * self.emergency_mph_s / self.service_mph_s


CTA = Stock(
    car=Body(tons=30, axles=4, length_ft=48, area_sq_ft=95, flange=0.03, drag=0.00034),
    rail_hp=440,
    top_mph=70.0,
    power_mph_s=3.0,
    service_mph_s=3.0,
    emergency_mph_s=4.0,
    service_psi=45.0,
    pipe_psi=90.0,
)
M7 = Stock(
    car=Body(tons=68, axles=4, length_ft=85, area_sq_ft=125, flange=0.03, drag=0.00034),
    rail_hp=900,
    top_mph=100.0,
    power_mph_s=2.0,
    service_mph_s=3.0,
    emergency_mph_s=3.2,
    service_psi=42.5,
    pipe_psi=130.0,
)


def _eased(psi: float, target_psi: float, lag_s: float) -> float:
    gap_psi = target_psi - psi
    return target_psi if abs(gap_psi) < _SETTLED_PSI else psi + gap_psi * TICK_S / lag_s


class MultipleUnit:
    """Adds itself to the world. The cab sets the train lines: `power`, `brake`, `emergency` and `reverse`."""

    __slots__ = (
        "_brake_lb_per_psi", "_effort", "_motors_lb_mph", "_parking_lb", "_shown_psi", "_starting_lb", "_weak", "brake",
        "cars", "cylinder_psi", "cylinder_share", "emergency", "motion", "parking_brakes", "pipe_psi", "power",
        "reverse", "stock",
    )  # fmt: skip

    def __init__(self, world: World, stock: Stock, cars: int, speed_mph: float = 0.0) -> None:
        if cars < 1:
            raise ValueError(f"a train needs at least one car, not {cars}")
        self.stock = stock
        self.cars = cars
        self.motion = Motion(coupled(replace(stock.car, drag=_NOSE_DRAG), *[stock.car] * (cars - 1)), speed_mph)
        self.power = 0.0  # share of full power; any call for brake overrides it
        self.brake = 0.0  # share of full service
        self.emergency = False
        self.reverse = False
        self.parking_brakes = [False] * cars
        # The share of the pressure called for that reaches the cylinders. A cab's fault can lower it for one level.
        self.cylinder_share = 1.0
        self.cylinder_psi = 0.0
        self.pipe_psi = float(stock.pipe_psi)
        self._effort = 0.0
        self._shown_psi: object = None
        self._brake_lb_per_psi = self.motion.body.force_lb(stock.service_mph_s) / stock.service_psi
        self._parking_lb = stock.car.force_lb(PARKING_BRAKE_MPH_S)
        self._starting_lb = self.motion.body.force_lb(stock.power_mph_s) + self.motion.body.resistance_lb(0)
        self._motors_lb_mph = float(cars * stock.rail_hp * LB_MPH_PER_HP)
        self._weak = world.fault("weak_brakes", "The brakes give about half of their proper force")
        world.add(self)

    @property
    def in_emergency(self) -> bool:
        """True from the call for emergency until the pipe has recharged."""
        return self.emergency or self.pipe_psi < EMERGENCY_BELOW_SHARE * self.stock.pipe_psi

    def settle(self) -> None:
        """Give the cylinders the pressure now called for, for a run that starts with the brakes on."""
        self.cylinder_psi = self._called_psi(self.in_emergency)

    def step(self) -> None:
        in_emergency = False
        if self.emergency or self.pipe_psi < self.stock.pipe_psi:
            self._step_pipe()
            in_emergency = self.in_emergency
        if in_emergency or self.brake or self.cylinder_psi:
            self._step_cylinders(in_emergency)
        called = 0.0 if in_emergency or self.brake else self.power
        if called != self._effort:
            self._effort = min(called, self._effort + TICK_S / POWER_RISE_S)
        brake_lb = self.cylinder_psi * self._brake_lb_per_psi
        if any(self.parking_brakes):
            brake_lb += self.parking_brakes.count(True) * self._parking_lb
        self.motion.advance(self._tractive_lb() if self._effort else 0.0, brake_lb)

    def show(self, state: State) -> None:
        self.motion.show(state)
        if (self.pipe_psi, self.cylinder_psi) != self._shown_psi:
            self._shown_psi = self.pipe_psi, self.cylinder_psi
            state["air.head_psi"] = state["air.rear_psi"] = round(self.pipe_psi * 10.0) / 10
            state["air.cylinder_psi"] = state["air.rear_cylinder_psi"] = round(self.cylinder_psi * 10.0) / 10

    def show_stirred(self, state: State) -> None:
        self.motion.show_stirred(state)

    def _step_pipe(self) -> None:
        if self.emergency:
            self.pipe_psi = _eased(self.pipe_psi, 0.0, PIPE_VENT_LAG_S)
        else:
            self.pipe_psi = min(self.stock.pipe_psi, self.pipe_psi + PIPE_CHARGE_PSI_S * TICK_S)

    def _called_psi(self, in_emergency: bool) -> float:
        psi = self.stock.emergency_psi if in_emergency else self.brake * self.stock.service_psi
        return psi * self.cylinder_share * (WEAK_BRAKE_SHARE if self._weak.present else 1.0)

    def _step_cylinders(self, in_emergency: bool) -> None:
        called_psi = self._called_psi(in_emergency)
        if called_psi < self.cylinder_psi:
            self.cylinder_psi = _eased(self.cylinder_psi, called_psi, RELEASE_LAG_S)
        elif called_psi > self.cylinder_psi:
            self.cylinder_psi = _eased(self.cylinder_psi, called_psi, EMERGENCY_LAG_S if in_emergency else APPLY_LAG_S)

    def _tractive_lb(self) -> float:
        motion, stock = self.motion, self.stock
        speed_mph = abs(motion.velocity_mph)
        motors_lb = self._motors_lb_mph / speed_mph if speed_mph > 1.0 else self._motors_lb_mph
        pull_lb = self._effort * (motors_lb if motors_lb < self._starting_lb else self._starting_lb)
        if speed_mph > stock.top_mph:
            pull_lb *= max(0.01, 1 - (speed_mph - stock.top_mph) / FIELD_WEAKENING_MPH)
        grip_lb = MOTORING_ADHESION * motion.adhesion * motion.body.tons * LB_PER_TON
        if pull_lb > grip_lb:
            pull_lb = grip_lb
        return -pull_lb if self.reverse else pull_lb
