"""A hauled train: locomotives and cars, their air brake, and the forces that they put on the motion."""

from collections.abc import Callable
from math import ceil, floor, pi, sin

from simulator.core.clock import TICK_S
from simulator.core.events import State
from simulator.core.world import World
from simulator.train.air_brake import CYLINDER, PIPE, AirBrake
from simulator.train.brake_valve import RELAY_CONDUCTANCE, BrakeValve, Remote
from simulator.train.control_valve import RETURN_SPRING_PSI
from simulator.train.motion import LB_MPH_PER_HP, LB_PER_TON, Body, Motion, coupled
from simulator.train.pipe import OPEN_TO_AIR
from simulator.train.rear_end import RearEnd
from simulator.train.vehicles import Service, shoe_friction

MOST_CARS = 200

# Choices.
INDEPENDENT_PSI = 72.0
INDEPENDENT_PSI_S = 24.0
BAIL_OFF_PSI_S = 30.0
HAND_BRAKE_PSI = 70.0  # a hand brake holds like this much in the car's cylinder
LOADING_S = 12.0  # from idle to full power
UNLOADING_S = 2.0
MOTORING_ADHESION = 0.35
HEAVY_LEAKAGE_PSI_MIN = 25.0
WEAK_BRAKE_SHARE = 0.45
STEEPEST_PSI_PER_CAR = 0.38  # of a false gradient. A steeper one would surge, and trip the vent valves.

_X_RAY_TICKS = 10


class Consist:
    """The control stand sets `power`, `direction`, `independent` and `bailing`, and works `brake_valve`."""

    __slots__ = (
        "_effort", "_independent_psi", "_profiles_psi", "_shown", "_weak", "_world", "_x_rayed", "air", "bailing",
        "brake_valve", "car", "direction", "hand_brakes", "independent", "is_cut_off", "locomotives", "motion", "power",
        "rear", "remote", "service", "tractive_lb",
    )  # fmt: skip

    def __init__(
        self,
        world: World,
        service: Service,
        cars: int,
        *,
        loaded: bool = True,
        locomotives: int | None = None,
        remote: bool = False,
        feed_psi: float | None = None,
        leakage_psi_min: float = 0.0,
        fault_car: int | None = None,
    ) -> None:
        self._world = world
        self.service = service
        self.car = service.loaded_car if loaded else service.empty_car
        self.locomotives = locomotives or ceil(cars * self.car.body.tons / service.tons_per_locomotive)
        self.air = AirBrake(service, cars)
        self.air.set_leakage(leakage_psi_min)
        self.brake_valve = BrakeValve(self.air, feed_psi or service.feed_psi)
        self.remote = Remote(self.brake_valve) if remote else None
        self.rear = RearEnd(self.air)
        self.is_cut_off = False
        self.motion = Motion(self._body())
        self.power = 0.0  # share of full power
        self.direction = 1  # 0 in neutral, -1 in reverse
        self.independent = 0.0  # share of a full application
        self.bailing = False
        self.hand_brakes = 0
        self.tractive_lb = 0.0  # of each locomotive
        self._effort = 0.0
        self._independent_psi = 0.0
        self._shown = -1
        self._profiles_psi: tuple[tuple[int, ...], tuple[int, ...]] | None = None  # until they are shown
        self._x_ray()
        self._declare_faults(leakage_psi_min, fault_car)

    @property
    def cars(self) -> int:
        return self.air.cars

    @property
    def head_psi(self) -> float:
        return self.air.head.node.gauge_psi

    @property
    def cylinder_psi(self) -> float:
        """The leader's: the greater of its automatic and independent brakes."""
        automatic_psi = self.air.head.valve.cylinder_psi
        return automatic_psi if automatic_psi > self._independent_psi else self._independent_psi

    @property
    def rear_velocity_mph(self) -> float:
        return 0.0 if self.is_cut_off else self.motion.velocity_mph

    def settle(self, *, charged: bool = True, false_gradient_psi: float = 0.0) -> None:
        """Start with the air as the handles would leave it. A false gradient is a rear end that is still charging."""
        valve = self.brake_valve
        charged_psi = self._steady_psi(valve.feed_psi if charged else 0.0)
        last = len(charged_psi) - 1
        shares = [sin(pi / 2 * at / last) for at in range(last + 1)]
        pipe_short_psi = min(false_gradient_psi, STEEPEST_PSI_PER_CAR * self.cars)
        valve.equalizing_psi = max(0.0, valve.feed_psi - valve.reduction_psi) if charged else 0.0
        pipe_psi = self._steady_psi(valve.equalizing_psi)
        self.air.settle(
            [max(0.0, psi - false_gradient_psi * share) for psi, share in zip(charged_psi, shares, strict=True)],
            [max(0.0, psi - pipe_short_psi * share) for psi, share in zip(pipe_psi, shares, strict=True)],
        )
        self._independent_psi = self.independent * INDEPENDENT_PSI
        self.rear.settle()
        self._x_ray()

    def set_retainers(self, cars: int) -> None:
        self.air.set_retainers(min(cars, self.cars))

    def cut_off(self, *, bottle_air: bool = False) -> None:
        """Part the locomotives from the cars, which stay put. Their cock left open, they go into emergency."""
        self._set_cut_off(True, 0.0 if bottle_air else OPEN_TO_AIR)

    def couple(self) -> None:
        """Couple to the cars again and ease the air in."""
        self._set_cut_off(False, 0.0)

    def change_cars(self, cars: int) -> None:
        """Pick up or set off next to the locomotives, leaving the train with this many."""
        if not 1 <= cars <= MOST_CARS:
            raise ValueError(f"a train has 1 to {MOST_CARS} cars, not {cars}")
        self.air.change_cars(cars)
        self.hand_brakes = min(self.hand_brakes, cars)
        self.motion.body = self._body()
        self._shown = -1
        self._x_ray()

    def step(self) -> None:
        air = self.air
        if air.ticks_to_wait:
            air.ticks_to_wait -= 1
        else:
            self.brake_valve.step()
            if self.remote:
                self.remote.step()
            air.step()
            self.rear.step()
        if self.bailing or self._independent_psi != self.independent * INDEPENDENT_PSI:
            self._step_locomotive_brake()
        if self.power and self.direction:
            pull_lb = self._step_traction()
        else:
            pull_lb = self._effort = self.tractive_lb = 0.0
        if not self._world.tick % _X_RAY_TICKS and self._x_rayed != air.changes:
            self._x_ray()
        motion = self.motion
        motion.advance(pull_lb, self._brake_lb() if motion.velocity_mph or pull_lb or motion.grade_pct else 0.0)

    def show(self, state: State) -> None:
        self.motion.show(state)
        air = self.air
        state["air.cylinder_psi"] = floor(self.cylinder_psi * 10.0 + 0.5) / 10
        if self._shown != air.changes:
            self._shown = air.changes
            state["air.head_psi"] = floor(air.head.node.gauge_psi * 10.0 + 0.5) / 10
            state["air.rear_psi"] = floor(air.last.node.gauge_psi * 10.0 + 0.5) / 10
            state["air.rear_cylinder_psi"] = floor(air.last.valve.cylinder_psi * 10.0 + 0.5) / 10
        if self._profiles_psi:
            state["air.pipe_profile_psi"], state["air.cylinder_profile_psi"] = self._profiles_psi
            self._profiles_psi = None

    def show_stirred(self, state: State) -> None:
        self.motion.show_stirred(state)
        state["train.cars"] = self.cars

    def _x_ray(self) -> None:
        """Taken as the train steps, so that it does not depend on when the train is shown."""
        self._x_rayed = self.air.changes
        pipe_psi = tuple([floor(psi + 0.5) if psi > 0.0 else 0 for psi in self.air.profile_psi(PIPE)])
        cars_psi = [floor(psi + 0.5) for psi in self.air.profile_psi(CYLINDER)[1:]]
        self._profiles_psi = pipe_psi, (floor(self.cylinder_psi + 0.5), *cars_psi)

    def _declare_faults(self, leakage_psi_min: float, fault_car: int | None) -> None:
        world, air = self._world, self.air

        def at_a_car(name: str, label: str, reach: float, act: Callable[[int | None], None]) -> None:
            car = fault_car or world.random(name).randint(1, max(1, int(self.cars * reach)))
            world.fault(name, label, lambda present: act(car if present else None))

        def leak(present: bool) -> None:
            air.set_leakage(leakage_psi_min + (HEAVY_LEAKAGE_PSI_MIN if present else 0.0))

        def cut_out(present: bool) -> None:
            air.last.cut_out = present
            air.wake()

        at_a_car("closed_cock", "An angle cock in the train is closed", 0.9, lambda car: air.stop_pipe("cock", car))
        at_a_car("blocked_pipe", "The pipe is blocked near the head end", 0.1, lambda car: air.stop_pipe("ice", car))
        at_a_car("parted_hose", "An air hose in the train has parted", 1.0, air.part_hose)
        world.fault("heavy_leakage", "The brake pipe leaks badly all along the train", leak)
        world.fault("rear_brake_cut_out", "The last car's brake is cut out", cut_out)
        self._weak = world.fault("weak_brakes", "The cars' brakes give about half of their proper force")

    def _steady_psi(self, equalizing_psi: float) -> list[float]:
        for section in (self.air.head, self.air.last) if self.remote else (self.air.head,):
            self.air.feed(section.node, equalizing_psi, RELAY_CONDUCTANCE)
        return self.air.pipe.steady_psi()

    def _set_cut_off(self, is_cut_off: bool, outlet: float) -> None:
        self.is_cut_off = is_cut_off
        self.air.stop_pipe("cut off", 1 if is_cut_off else None)
        self.air.open_to_air("cut off", 1, outlet)
        self.motion.body = self._body()

    def _body(self) -> Body:
        locomotives = [self.service.locomotive.body] * self.locomotives
        if self.is_cut_off:
            return coupled(*locomotives)
        last = self.service.locomotive if self.remote else self.car
        return coupled(*locomotives, *[self.car.body] * (self.cars - 1), last.body)

    def _step_locomotive_brake(self) -> None:
        gap_psi = self.independent * INDEPENDENT_PSI - self._independent_psi
        if gap_psi:
            self._x_rayed, most_psi = -1, INDEPENDENT_PSI_S * TICK_S
            self._independent_psi = max(0.0, self._independent_psi + max(-most_psi, min(most_psi, gap_psi)))
        valve = self.air.head.valve
        if self.bailing and valve.cylinder_psi:
            valve.cylinder_psi = max(0.0, valve.cylinder_psi - BAIL_OFF_PSI_S * TICK_S)
            self.air.wake()

    def _step_traction(self) -> float:
        """Gives the pull of all the locomotives, which is negative in reverse."""
        service = self.service
        if self._effort != self.power:
            self._effort += max(-TICK_S / UNLOADING_S, min(TICK_S / LOADING_S, self.power - self._effort))
        speed_mph = abs(self.motion.velocity_mph)
        motors_lb = service.rail_hp * LB_MPH_PER_HP / (speed_mph if speed_mph > 1.0 else 1.0)
        pull_lb = self._effort * (motors_lb if motors_lb < service.starting_lb else service.starting_lb)
        grip_lb = MOTORING_ADHESION * self.motion.adhesion * service.locomotive.body.tons * LB_PER_TON
        self.tractive_lb = pull_lb if pull_lb < grip_lb else grip_lb
        has_helper = self.remote and not self.remote.pc_open and not self.is_cut_off
        return self.tractive_lb * ((self.locomotives + 1 if has_helper else self.locomotives) * self.direction)

    def _brake_lb(self) -> float:
        shoes_lb, air = 0.0, self.air
        if air.head.valve.cylinder_psi > RETURN_SPRING_PSI or self._independent_psi > RETURN_SPRING_PSI:
            locomotive_psi = self.cylinder_psi - RETURN_SPRING_PSI
            shoes_lb = locomotive_psi * self.locomotives * self.service.locomotive.shoe_lb_per_psi
        if (air.car_cylinders_psi or self.hand_brakes) and not self.is_cut_off:
            cars_psi = air.car_cylinders_psi * (WEAK_BRAKE_SHARE if self._weak.present else 1.0)
            shoes_lb += (cars_psi + self.hand_brakes * HAND_BRAKE_PSI) * self.car.shoe_lb_per_psi
        return shoes_lb and shoes_lb * shoe_friction(abs(self.motion.velocity_mph))
