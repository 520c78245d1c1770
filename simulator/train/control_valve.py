"""A car's control valve, reservoirs and cylinder. It knows only the pressures that it compares.

Pipe below the auxiliary reservoir: reservoir air goes to the cylinder until they match. Pipe above it: the cylinder
empties altogether and the reservoirs recharge. A vented pipe adds the emergency reservoir.

`batch_steps.py` has the same arithmetic for release and service, over arrays. A test holds the two to the last bit.
"""

from enum import Enum
from functools import cache

from simulator.core.clock import TICK_S
from simulator.train.vehicles import Service

# The standard freight reservoirs, 2,500 and 3,500 cubic inches, and the cylinder that gives 2.5 psi for 1.
AUXILIARY_CU_FT = 2500 / 1728
EMERGENCY_CU_FT = 3500 / 1728
CYLINDER_CU_FT = 1000 / 1728
CYLINDER_GAIN = AUXILIARY_CU_FT / CYLINDER_CU_FT
EQUALISED_SHARE = CYLINDER_GAIN / (1 + CYLINDER_GAIN)

# Choices.
APPLY_PSI = 1.5
RELEASE_PSI = 1.5
SERVICE_LAG_S = 0.5
SERVICE_PSI_S = 2.5  # the fastest that the auxiliary reservoir feeds the cylinder
EMERGENCY_LAG_S = 4.0
QUICK_SERVICE_CU_FT = 0.016  # a bulb that takes air from the pipe as the brake applies, which hurries the next car
QUICK_SERVICE_LAG_S = 2.0
QUICK_RELEASE_CU_FT = 0.03  # and one that passes emergency reservoir air to the pipe as it releases
QUICK_RELEASE_LAG_S = 1.0
RETURN_SPRING_PSI = 3.0
PISTON_OUT_PSI = 10.0
PISTON_TRAVEL_IN = 8.0
# Once the shoes touch, more pressure stretches the rigging, which gives the last of the travel.
RIGGING_STRETCH_IN = 2.5
RIGGING_STRETCHED_PSI = 50.0

# Valves move slowly beside the waves in the pipe, so they are stepped less often.
VALVE_TICKS = 2
_STEP_S = VALVE_TICKS * TICK_S
EMPTY_PSI = 0.05
SERVICE_SHARE = _STEP_S / SERVICE_LAG_S
MOST_FED_PSI = SERVICE_PSI_S * _STEP_S
QUICK_SERVICE_SHARE = _STEP_S / QUICK_SERVICE_LAG_S
QUICK_RELEASE_SHARE = _STEP_S / QUICK_RELEASE_LAG_S
# The flow while a pressure in each of these volumes changes by 1 psi in a step.
AUXILIARY_FLOW, EMERGENCY_FLOW, QUICK_SERVICE_FLOW, QUICK_RELEASE_FLOW = (
    cu_ft / _STEP_S for cu_ft in (AUXILIARY_CU_FT, EMERGENCY_CU_FT, QUICK_SERVICE_CU_FT, QUICK_RELEASE_CU_FT)
)
BOTH_FLOW = AUXILIARY_FLOW + EMERGENCY_FLOW
CYLINDER_SHARE = 1 - EQUALISED_SHARE


class Position(Enum):
    RELEASE = "release"
    SERVICE = "service"
    EMERGENCY = "emergency"


_RELEASE, _SERVICE, _EMERGENCY = Position


@cache  # so that all valves share the same two numbers, which then stay in the processor's cache
def _chokes(charging_lag_s: float, release_lag_s: float) -> tuple[float, float]:
    return _STEP_S / charging_lag_s, _STEP_S / release_lag_s


class ControlValve:
    __slots__ = (
        "auxiliary_psi", "bulb_psi", "charging", "cylinder_psi", "emergency_psi", "exhausting", "position",
        "retained_psi",
    )  # fmt: skip

    def __init__(self, service: Service) -> None:
        self.position = _RELEASE
        self.auxiliary_psi = 0.0
        self.emergency_psi = 0.0
        self.cylinder_psi = 0.0
        self.retained_psi = 0.0
        self.bulb_psi = 0.0  # what the quick service or quick release bulb has yet to pass
        self.charging, self.exhausting = _chokes(service.charging_lag_s, service.release_lag_s)

    @property
    def air(self) -> float:
        reservoirs = self.auxiliary_psi * AUXILIARY_CU_FT + self.emergency_psi * EMERGENCY_CU_FT
        return reservoirs + self.cylinder_psi * CYLINDER_CU_FT

    @property
    def piston_travel_in(self) -> float:
        out = (self.cylinder_psi - RETURN_SPRING_PSI) / (PISTON_OUT_PSI - RETURN_SPRING_PSI)
        if out <= 1.0:
            return (PISTON_TRAVEL_IN - RIGGING_STRETCH_IN) * out if out > 0.0 else 0.0
        slack = (RIGGING_STRETCHED_PSI - self.cylinder_psi) / (RIGGING_STRETCHED_PSI - PISTON_OUT_PSI)
        return PISTON_TRAVEL_IN - RIGGING_STRETCH_IN * max(0.0, slack)

    def settle(self, charged_psi: float, pipe_psi: float) -> None:
        """As if fully charged to one pressure and then left with the pipe at another."""
        self.emergency_psi = charged_psi
        self.auxiliary_psi = max(pipe_psi, charged_psi * EQUALISED_SHARE)
        self.cylinder_psi = (charged_psi - self.auxiliary_psi) * CYLINDER_GAIN
        self.position = _SERVICE if self.cylinder_psi else _RELEASE

    def step(self, pipe_psi: float, vented: bool) -> float:
        """Returns the flow that the valve takes from the pipe until its next step."""
        rise_psi = pipe_psi - self.auxiliary_psi
        if vented:
            self.position = _EMERGENCY
        elif self.position is _RELEASE:
            if rise_psi >= -APPLY_PSI:
                return self._release(pipe_psi, rise_psi)
            self.position, self.bulb_psi = _SERVICE, pipe_psi
        elif rise_psi > RELEASE_PSI:
            self.position, self.bulb_psi = _RELEASE, self.emergency_psi
            return self._release(pipe_psi, rise_psi)
        if self.position is _SERVICE:
            return self._service(pipe_psi, rise_psi)
        self._emergency()
        return 0.0

    def _release(self, pipe_psi: float, rise_psi: float) -> float:
        if self.cylinder_psi > self.retained_psi:
            left_psi = (self.cylinder_psi - self.retained_psi) * (1.0 - self.exhausting)
            self.cylinder_psi = self.retained_psi + (left_psi if left_psi > EMPTY_PSI else 0.0)
        charged_psi, spare_psi = rise_psi * self.charging, pipe_psi - self.emergency_psi
        if spare_psi > 0.0:
            spare_psi *= self.charging
            self.auxiliary_psi += charged_psi
            self.emergency_psi += spare_psi
            return charged_psi * AUXILIARY_FLOW + spare_psi * EMERGENCY_FLOW
        # With the emergency reservoir still full, the whole flow through the choke goes to the auxiliary.
        taken = charged_psi * BOTH_FLOW
        self.auxiliary_psi += taken / AUXILIARY_FLOW
        if self.bulb_psi <= EMPTY_PSI:
            return taken
        passed_psi = self.bulb_psi * QUICK_RELEASE_SHARE
        self.bulb_psi -= passed_psi
        given = (passed_psi if passed_psi < -spare_psi else -spare_psi) * QUICK_RELEASE_FLOW
        self.emergency_psi -= given / EMERGENCY_FLOW
        return taken - given

    def _service(self, pipe_psi: float, rise_psi: float) -> float:
        if rise_psi < 0.0:
            auxiliary_psi, cylinder_psi = self.auxiliary_psi, self.cylinder_psi
            fed_psi, to_equalise_psi = -rise_psi * SERVICE_SHARE, (auxiliary_psi - cylinder_psi) * CYLINDER_SHARE
            if fed_psi > MOST_FED_PSI or fed_psi > to_equalise_psi:
                fed_psi = max(0.0, min(MOST_FED_PSI, to_equalise_psi))
            self.auxiliary_psi, self.cylinder_psi = auxiliary_psi - fed_psi, cylinder_psi + fed_psi * CYLINDER_GAIN
        bulb_psi = self.bulb_psi
        if bulb_psi < EMPTY_PSI:
            return 0.0
        if bulb_psi > pipe_psi:
            bulb_psi = pipe_psi
        passed_psi = bulb_psi * QUICK_SERVICE_SHARE
        self.bulb_psi = bulb_psi - passed_psi
        return passed_psi * QUICK_SERVICE_FLOW

    def _emergency(self) -> None:
        equalised_psi = self.air / (AUXILIARY_CU_FT + EMERGENCY_CU_FT + CYLINDER_CU_FT)
        share = _STEP_S / EMERGENCY_LAG_S
        self.auxiliary_psi += (equalised_psi - self.auxiliary_psi) * share
        self.emergency_psi += (equalised_psi - self.emergency_psi) * share
        self.cylinder_psi += (equalised_psi - self.cylinder_psi) * share
