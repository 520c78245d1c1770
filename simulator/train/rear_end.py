"""The last car as the rear employee finds it: an angle cock at each end, a brake piston, and a hose for the SBU."""

from typing import Literal, TypeAlias

from simulator.train.air_brake import AirBrake
from simulator.train.pipe import OPEN_TO_AIR

Cock: TypeAlias = Literal["open", "cracked", "closed"]

# Choices: conductances, as in the pipe.
_HOSE_COCK = {"open": 40.0, "cracked": 0.04, "closed": 0.0}
_HOSE_CU_FT = 0.02
_SETTLED_PSI = 0.001


class RearEnd:
    """The SBU sets `vent_open`, and whoever handles the gladhands sets `hose_coupled`."""

    __slots__ = ("_air", "_outlet", "angle_cock_open", "hose_cock", "hose_coupled", "sbu_psi", "vent_open")

    def __init__(self, air: AirBrake) -> None:
        self._air = air
        self.angle_cock_open = True  # at the lead end of the car
        self.hose_cock: Cock = "open"  # at its rear end, between the pipe and the hose
        self.hose_coupled = True  # to the SBU; otherwise the hose hangs open to the air
        self.vent_open = False
        self.sbu_psi = 0.0
        self._outlet = 0.0

    @property
    def pipe_psi(self) -> float:
        return self._air.last.node.gauge_psi

    @property
    def cylinder_psi(self) -> float:
        return self._air.last.valve.cylinder_psi

    @property
    def piston_travel_in(self) -> float:
        return self._air.last.valve.piston_travel_in

    @property
    def blowing(self) -> bool:
        """Air can be heard leaving the hose or the SBU's valve."""
        return self._outlet > 0.0 and self.pipe_psi >= 1

    def set_angle_cock(self, is_open: bool) -> None:
        """Opening eases the cock, so that filling the car trips no emergency."""
        self.angle_cock_open = is_open
        self._air.stop_pipe("last car's cock", None if is_open else -1)

    def set_hose_cock(self, position: Cock) -> None:
        self.hose_cock = position

    def settle(self) -> None:
        """Call after setting the hose and its cock for the start of a run."""
        self.sbu_psi = self.pipe_psi if self.hose_coupled and self.hose_cock != "closed" else 0.0

    def step(self) -> None:
        cock = _HOSE_COCK[self.hose_cock]
        escape = OPEN_TO_AIR if self.vent_open or not self.hose_coupled else 0.0
        outlet = cock * escape / (cock + escape) if escape else 0.0
        if outlet != self._outlet:
            self._outlet = outlet
            self._air.open_to_air("rear hose", -1, outlet)
        # The hose holds too little air to move the pipe, so it only follows.
        held = _HOSE_CU_FT / self._air.step_s
        psi = (held * self.sbu_psi + cock * self.pipe_psi) / (held + cock + escape)
        self.sbu_psi = psi if self.hose_coupled and psi > _SETTLED_PSI else 0.0
