"""The train as one mass on the line: tractive effort, resistance, grade and brakes give its speed and position."""

from dataclasses import dataclass, field
from math import floor

from simulator.core.clock import TICK_S
from simulator.core.events import State

FPS_PER_MPH = 5280 / 3600
GRAVITY_MPH_S = 32.174 / FPS_PER_MPH
LB_PER_TON = 2000.0
GRADE_LB_PER_TON_PCT = 20.0

# Choice: the share of its weight that a train can brake with on dry rail before the wheels slide.
BRAKING_ADHESION = 0.2
# Pounds at the rail for one horsepower at 1 mph.
LB_MPH_PER_HP = 375.0

_MPH_PER_TICK_AT_1_G = GRAVITY_MPH_S * TICK_S


@dataclass(frozen=True, slots=True)
class Body:
    """What the laws of motion need to know about a vehicle, or about several coupled together."""

    tons: float
    axles: int
    length_ft: float
    area_sq_ft: float
    # Davis's coefficients: 0.045 and 0.0005 for freight cars, 0.03 and 0.00034 for coaches, 0.0024 for a leader's nose.
    flange: float = 0.045
    drag: float = 0.0005
    # Resistance in pounds is a + b v + c v squared.
    davis: tuple[float, float, float] = field(init=False)
    mph_per_lb: float = field(init=False)  # in a tick

    def __post_init__(self) -> None:
        davis = 1.3 * self.tons + 29 * self.axles, self.flange * self.tons, self.drag * self.area_sq_ft
        object.__setattr__(self, "tons", float(self.tons))
        object.__setattr__(self, "davis", davis)
        object.__setattr__(self, "mph_per_lb", _MPH_PER_TICK_AT_1_G / (self.tons * LB_PER_TON))

    def resistance_lb(self, speed_mph: float) -> float:
        bearings, flanges, air = self.davis
        return bearings + (flanges + air * speed_mph) * speed_mph

    def force_lb(self, rate_mph_s: float) -> float:
        """The force that changes this body's speed at the given rate."""
        return self.tons * LB_PER_TON * rate_mph_s / GRAVITY_MPH_S


def coupled(*bodies: Body) -> Body:
    """One body with the weight, length and resistance of them all."""
    tons = sum(body.tons for body in bodies)
    area_sq_ft = sum(body.area_sq_ft for body in bodies)
    return Body(
        tons,
        sum(body.axles for body in bodies),
        sum(body.length_ft for body in bodies),
        area_sq_ft,
        sum(body.flange * body.tons for body in bodies) / tons,
        sum(body.drag * body.area_sq_ft for body in bodies) / area_sq_ft,
    )


class Motion:
    """Where the train is and how fast. Its owner calls `advance` and `show`; the line sets grade and adhesion."""

    __slots__ = ("adhesion", "body", "grade_pct", "position_ft", "traction", "velocity_mph")

    def __init__(self, body: Body, speed_mph: float = 0.0) -> None:
        self.body = body
        self.position_ft = 0.0  # of the head end
        self.velocity_mph = float(speed_mph)
        self.grade_pct = 0.0  # positive uphill, facing forward
        self.adhesion = 1.0  # as a share of dry rail's
        self.traction = False

    @property
    def speed_mph(self) -> float:
        return abs(self.velocity_mph)

    @property
    def length_ft(self) -> float:
        return self.body.length_ft

    def advance(self, tractive_lb: float, brake_lb: float) -> None:
        """Move on by one tick. Tractive effort is negative in reverse.

        Brakes and resistance can stop a train and hold it, but never reverse it.
        """
        self.traction = tractive_lb != 0.0
        before_mph, body = self.velocity_mph, self.body
        if self.grade_pct:
            tractive_lb -= GRADE_LB_PER_TON_PCT * self.grade_pct * body.tons
        elif not (before_mph or tractive_lb):
            return
        if brake_lb and brake_lb > (grip_lb := BRAKING_ADHESION * self.adhesion * body.tons * LB_PER_TON):
            brake_lb = grip_lb
        free_mph = before_mph + tractive_lb * body.mph_per_lb
        held_mph = (brake_lb + body.resistance_lb(abs(before_mph))) * body.mph_per_lb
        mph = free_mph - held_mph if free_mph > held_mph else free_mph + held_mph if free_mph < -held_mph else 0.0
        self.velocity_mph = mph
        self.position_ft += (before_mph + mph) * 0.5 * FPS_PER_MPH * TICK_S

    def show(self, state: State) -> None:
        velocity_mph = self.velocity_mph
        # A train that is moving at all never reads as standing.
        speed_mph = (floor(abs(velocity_mph) * 100.0 + 0.5) or 1) / 100 if velocity_mph else 0.0
        state["train.speed_mph"] = speed_mph
        state["train.velocity_mph"] = -speed_mph if velocity_mph < 0.0 else speed_mph
        state["train.position_ft"] = floor(self.position_ft * 10.0 + 0.5) / 10
        state["train.traction"] = self.traction

    def show_stirred(self, state: State) -> None:
        state["train.length_ft"] = round(self.body.length_ft)
