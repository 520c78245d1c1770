"""A step of many sections at once: `BrakePipe.solve` and `ControlValve.step` over arrays, short of an emergency.

Each element goes through the same operations in the same order as it would alone, so the results agree to the last
bit. Keep it so: no matrix product and no `sum`, whose order is numpy's to choose.
"""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy import maximum, minimum, where
from numpy.typing import NDArray

from simulator.core.clock import TICK_S
from simulator.train import control_valve as valve
from simulator.train.air_brake import Section
from simulator.train.pipe import CHAMBER_LAG_S, EMERGENCY_DROP_PSI

Floats: TypeAlias = NDArray[np.float64]  # in a step, each has a row for a train and a column for a section
Flags: TypeAlias = NDArray[np.bool_]

_CHAMBER_SHARE = valve.VALVE_TICKS * TICK_S / CHAMBER_LAG_S


class Fittings(NamedTuple):
    """What a step leaves as it is. The first six are a node's weights."""

    kept: Floats
    front: Floats
    rear: Floats
    drawn: Floats
    front_echo: Floats
    rear_echo: Floats
    cars: Floats
    retained_psi: Floats
    charging: Floats
    exhausting: Floats


class Air(NamedTuple):
    """It begins with `PRESSURES`, in their order."""

    pipe_psi: Floats
    cylinder_psi: Floats
    chamber_psi: Floats
    auxiliary_psi: Floats
    emergency_psi: Floats
    bulb_psi: Floats
    draw: Floats
    applied: Floats  # 1 in service and 0 in release


class Stepped(NamedTuple):
    air: Air
    to_front_psi: Floats
    to_rear_psi: Floats
    cylinders_psi: Floats  # for each train: over the return springs, summed over the cars
    is_sound: Flags  # for each train. If not, a vent valve may open, and the step must be made the usual way


class _Valves(NamedTuple):
    cylinder_psi: Floats
    auxiliary_psi: Floats
    emergency_psi: Floats
    bulb_psi: Floats
    flow: Floats


def is_plain(section: Section) -> bool:
    """Whether `step` covers all that it is doing."""
    node = section.node
    is_open = node.feed or node.outlet or node.venting
    return not (is_open or section.cut_out or section.valve.position is valve.Position.EMERGENCY)


def fittings_of(section: Section) -> tuple[float, ...]:
    at = section.valve
    return *section.node.weights, section.cars, at.retained_psi, at.charging, at.exhausting


def air_of(section: Section) -> tuple[float, ...]:
    node, at = section.node, section.valve
    pressures_psi = node.psi, at.cylinder_psi, node.chamber_psi, at.auxiliary_psi, at.emergency_psi, at.bulb_psi
    return *pressures_psi, node.draw, at.position is valve.Position.SERVICE


def restore(section: Section, air: list[float]) -> None:
    node, at = section.node, section.valve
    node.psi, at.cylinder_psi, node.chamber_psi, at.auxiliary_psi, at.emergency_psi, at.bulb_psi = air[:-2]
    node.draw, at.position = air[-2], valve.Position.SERVICE if air[-1] else valve.Position.RELEASE


def step(fit: Fittings, air: Air, from_front: Floats, from_rear: Floats) -> Stepped:
    psi = fit.kept * air.pipe_psi + fit.front * from_front + fit.rear * from_rear - fit.drawn * air.draw
    fall_psi = air.chamber_psi - psi
    applied, cylinder_psi, auxiliary_psi, emergency_psi, bulb_psi, flow = _step_valves(fit, air, maximum(psi, 0.0))
    chamber_psi = air.chamber_psi - fall_psi * _CHAMBER_SHARE
    return Stepped(
        Air(psi, cylinder_psi, chamber_psi, auxiliary_psi, emergency_psi, bulb_psi, fit.cars * flow, applied),
        from_front - fit.front_echo * (from_front - psi),
        from_rear - fit.rear_echo * (from_rear - psi),
        (fit.cars * maximum(cylinder_psi - valve.RETURN_SPRING_PSI, 0.0)).cumsum(axis=1)[:, -1],
        fall_psi.max(axis=1) <= EMERGENCY_DROP_PSI,
    )


def _step_valves(fit: Fittings, air: Air, pipe_psi: Floats) -> list[Floats]:
    """Each is stepped both ways, and keeps the result for the position that it is in."""
    rise_psi, was_applied = pipe_psi - air.auxiliary_psi, air.applied > 0.0
    applied = where(was_applied, rise_psi <= valve.RELEASE_PSI, rise_psi < -valve.APPLY_PSI)
    service = _service(air, pipe_psi, rise_psi, where(was_applied, air.bulb_psi, pipe_psi))
    release = _release(fit, air, pipe_psi, rise_psi, where(was_applied, air.emergency_psi, air.bulb_psi))
    return [applied.astype(np.float64), *(where(applied, *pair) for pair in zip(service, release, strict=True))]


def _release(fit: Fittings, air: Air, pipe_psi: Floats, rise_psi: Floats, bulb_psi: Floats) -> _Valves:
    left_psi = (air.cylinder_psi - fit.retained_psi) * (1.0 - fit.exhausting)
    exhausted_psi = fit.retained_psi + left_psi * (left_psi > valve.EMPTY_PSI)
    charged_psi, spare_psi = rise_psi * fit.charging, pipe_psi - air.emergency_psi
    is_filling, filled_psi, taken = spare_psi > 0.0, spare_psi * fit.charging, charged_psi * valve.BOTH_FLOW
    passed_psi = bulb_psi * valve.QUICK_RELEASE_SHARE * (~is_filling & (bulb_psi > valve.EMPTY_PSI))
    given = minimum(passed_psi, -spare_psi) * valve.QUICK_RELEASE_FLOW
    return _Valves(
        where(air.cylinder_psi > fit.retained_psi, exhausted_psi, air.cylinder_psi),
        air.auxiliary_psi + where(is_filling, charged_psi, taken / valve.AUXILIARY_FLOW),
        air.emergency_psi + where(is_filling, filled_psi, given / -valve.EMERGENCY_FLOW),
        bulb_psi - passed_psi,
        where(is_filling, charged_psi * valve.AUXILIARY_FLOW + filled_psi * valve.EMERGENCY_FLOW, taken - given),
    )


def _service(air: Air, pipe_psi: Floats, rise_psi: Floats, bulb_psi: Floats) -> _Valves:
    to_equalise_psi = (air.auxiliary_psi - air.cylinder_psi) * valve.CYLINDER_SHARE
    fed_psi = maximum(minimum(minimum(rise_psi * -valve.SERVICE_SHARE, valve.MOST_FED_PSI), to_equalise_psi), 0.0)
    is_passing = bulb_psi >= valve.EMPTY_PSI
    bulb_psi = where(is_passing, minimum(bulb_psi, pipe_psi), bulb_psi)
    passed_psi = bulb_psi * valve.QUICK_SERVICE_SHARE * is_passing
    return _Valves(
        air.cylinder_psi + fed_psi * valve.CYLINDER_GAIN,
        air.auxiliary_psi - fed_psi,
        air.emergency_psi,
        bulb_psi - passed_psi,
        passed_psi * valve.QUICK_SERVICE_FLOW,
    )
