"""The locomotives and cars of a hauled train. Every figure is a Choice, typical of North American practice."""

from dataclasses import dataclass, replace

from simulator.train.motion import Body


@dataclass(frozen=True)
class Vehicle:
    body: Body
    shoe_lb_per_psi: float  # of all its shoes together, for each psi in the cylinder


@dataclass(frozen=True)
class Service:
    """A kind of hauled train."""

    locomotive: Vehicle
    loaded_car: Vehicle
    empty_car: Vehicle
    rail_hp: float
    starting_lb: float
    tons_per_locomotive: float
    feed_psi: float
    charging_lag_s: float  # of one car's reservoirs, through their choke
    release_lag_s: float


_HOPPER = Body(tons=143, axles=4, length_ft=55, area_sq_ft=110)
_COACH = Body(tons=70, axles=4, length_ft=85, area_sq_ft=120, flange=0.03, drag=0.00034)

FREIGHT = Service(
    locomotive=Vehicle(Body(tons=205, axles=6, length_ft=73, area_sq_ft=145, flange=0.03, drag=0.0024), 1300.0),
    loaded_car=Vehicle(_HOPPER, 400.0),
    empty_car=Vehicle(replace(_HOPPER, tons=31), 200.0),
    rail_hp=3800.0,
    starting_lb=140_000.0,
    tons_per_locomotive=4500,
    feed_psi=90,
    charging_lag_s=100,
    release_lag_s=5,
)
PASSENGER = Service(
    locomotive=Vehicle(Body(tons=147, axles=4, length_ft=75, area_sq_ft=130, flange=0.03, drag=0.0024), 1000.0),
    loaded_car=Vehicle(_COACH, 700.0),
    empty_car=Vehicle(replace(_COACH, tons=62), 620.0),
    rail_hp=2600.0,
    starting_lb=70_000.0,
    tons_per_locomotive=500,
    feed_psi=110,
    charging_lag_s=20,
    release_lag_s=2,
)


def shoe_friction(speed_mph: float) -> float:
    """A composition shoe grips best at a stand and fades with speed."""
    return 0.11 + 0.35 / (1.0 + speed_mph / 20.0)
