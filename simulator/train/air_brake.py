"""A hauled train's automatic air brake: the pipe, and the control valves along it.

Neighbouring cars are lumped into sections that share one node and one valve. The locomotives are the first section and
the last car is the last, so that both ends of the train are exact. A brake in which nothing is changing sleeps.

A long train may lend the sections between its ends to a batch. Reading `pipe` or `sections` takes them back first.
"""

import math
from bisect import bisect_left
from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass
from itertools import accumulate, pairwise
from operator import attrgetter
from typing import TYPE_CHECKING

from simulator.core.clock import TICK_S, ticks
from simulator.train.control_valve import RETURN_SPRING_PSI, VALVE_TICKS, ControlValve
from simulator.train.pipe import BORE_SQ_FT, OPEN_TO_AIR, BrakePipe, Node
from simulator.train.vehicles import Service

if TYPE_CHECKING:
    from simulator.train.batch import AirBatch, Loan

HIGH_PRESSURE_RETAINER_PSI = 20.0
MOST_SECTIONS = 12  # between the ends
PIPE, CYLINDER = "node.psi", "valve.cylinder_psi"
PRESSURES = (PIPE, CYLINDER, "node.chamber_psi", "valve.auxiliary_psi", "valve.emergency_psi")  # of a section

_FEWEST_CARS_IN_SECTION = 2
# From this length a wave takes so long to cross a section that the air is stepped no more often than its valves.
_LONG_TRAIN_CARS = 50
_BRANCH_PIPE_CU_FT = 0.05
_QUIET_TICKS = 40
_QUIET_PSI = 0.0005
_SAME_CUT_PSI = 3.0
_LEND_AGAIN_TICKS = ticks(5)  # lending and taking back cost as much as several steps
_READERS = {name: attrgetter(name) for name in PRESSURES}


@dataclass(slots=True)
class Section:
    cars: int
    node: Node
    valve: ControlValve
    cut_out: bool = False


def _section_sizes(cars: int) -> list[int]:
    """The locomotives count as one car, whose brakes stand for them all."""
    middle = cars - 1
    count = min(MOST_SECTIONS, math.ceil(middle / _FEWEST_CARS_IN_SECTION))
    return [1, *(middle * (at + 1) // count - middle * at // count for at in range(count)), 1]


class AirBrake:
    """Cars are numbered from 1 at the head end. A fault at a car takes effect at the nearest joint between sections."""

    __slots__ = (
        "_last_cars", "_leakage_psi_min", "_lend_tick", "_loan", "_openings", "_pipe", "_quiet_psi", "_retainers",
        "_sections", "_step_ticks", "_stoppages", "_ticks", "awake", "batch", "car_cylinders_psi", "cars", "changes",
        "head", "last", "service", "step_s", "ticks_to_wait",
    )  # fmt: skip

    def __init__(self, service: Service, cars: int) -> None:
        self.service = service
        self.awake = True
        self.changes = 0  # counts up whenever a pressure may have moved
        self.car_cylinders_psi = 0.0  # over the return springs, summed over the cars
        self._leakage_psi_min = 0.0
        self._retainers = 0
        self._stoppages: dict[str, int] = {}
        self._openings: dict[str, tuple[int, float]] = {}
        self._ticks: int
        self._quiet_psi: list[float] = []
        self.batch: AirBatch | None = None
        self._loan: Loan | None = None
        self._lend_tick: float
        self._lay_out(cars)

    @property
    def pipe(self) -> BrakePipe:
        self._take_back()
        return self._pipe

    @property
    def sections(self) -> list[Section]:
        self._take_back()
        return self._sections

    @property
    def is_batched(self) -> bool:
        return self._loan is not None

    @property
    def air(self) -> float:
        """All the air in the pipe, reservoirs and cylinders, in psi times cubic feet."""
        return self.pipe.air + sum(section.cars * section.valve.air for section in self.sections)

    def profile_psi(self, pressure: str) -> list[float]:
        """One of `PRESSURES` in each section, from the head end."""
        read = _READERS[pressure]
        if self._loan:
            return [read(self.head), *self._loan.read(pressure), read(self.last)]
        return list(map(read, self._sections))

    def wake(self) -> None:
        self.awake = True
        self._quiet_psi = []

    def set_leakage(self, leakage_psi_min: float) -> None:
        """How fast the charged pipe would fall with nothing feeding it. The leaks are spread along the train."""
        self._leakage_psi_min = leakage_psi_min
        leak = self.pipe.volume_cu_ft * leakage_psi_min / 60 / self.service.feed_psi
        for section in self.sections[1:]:
            section.node.leak = leak * section.cars / self.cars
            section.node.weigh()
        self.wake()

    def set_retainers(self, cars: int) -> None:
        """Turn this many cars' retainers to high pressure, counting from the head end."""
        self._retainers = cars
        for section in self.sections[1:]:
            turned = min(cars, section.cars)
            section.valve.retained_psi = HIGH_PRESSURE_RETAINER_PSI * turned / section.cars
            cars -= turned
        self.wake()

    def stop_pipe(self, cause: str, car: int | None) -> None:
        """Shut the pipe at the lead end of a car, or with None ease it open again. Car -1 is the last."""
        if car is None:
            self._stoppages.pop(cause, None)
        else:
            self._stoppages[cause] = car
        self._fit_cocks()

    def open_to_air(self, cause: str, car: int, conductance: float) -> None:
        """Let air out at a car (0 is the locomotives). A conductance of 0 shuts the opening."""
        self._openings[cause] = (car, conductance)
        self._fit_openings()

    def part_hose(self, car: int | None) -> None:
        """Part the hoses at the lead end of a car, or with None couple them again."""
        behind = self._section_behind(car or 1)
        conductance = 0.0 if car is None else OPEN_TO_AIR
        self.stop_pipe("parted hose", car)
        self.open_to_air("hose ahead", self._last_cars[behind - 1], conductance)
        self.open_to_air("hose behind", self._last_cars[behind], conductance)

    def feed(self, node: Node, psi: float, conductance: float) -> None:
        if psi != node.feed_psi or conductance != node.feed:
            node.feed_psi, node.feed = psi, conductance
            self.wake()

    def settle(self, charged_psi: list[float], pipe_psi: list[float]) -> None:
        self.pipe.fill(pipe_psi)
        for section, charged, psi in zip(self.sections, charged_psi, pipe_psi, strict=True):
            section.valve.settle(charged, psi)
        self._step_valves(self.sections)

    def change_cars(self, cars: int) -> None:
        """Pick up or set off cars next to the locomotives. Cars picked up have no air in them."""
        dry = Section(1, Node(0.0), ControlValve(self.service))
        by_car = ([dry] * cars + [section for section in self.sections[1:] for _ in range(section.cars)])[-cars:]
        head = self.head
        self._lay_out(cars)
        sources = [head, *(by_car[ahead] for ahead in self._last_cars[:-1])]
        for link, (ahead, behind) in zip(self.pipe.links, pairwise(sources), strict=True):
            if abs(ahead.node.psi - behind.node.psi) > _SAME_CUT_PSI:
                self.pipe.close_cock(link)
        self.pipe.fill([source.node.gauge_psi for source in sources])
        for section, source in zip(self.sections, sources, strict=True):
            section.valve, section.cut_out = copy(source.valve), source.cut_out and section is self.last
        self.set_leakage(self._leakage_psi_min)
        self.set_retainers(min(self._retainers, cars))
        self._fit_cocks()
        self._fit_openings()

    def step(self) -> None:
        """Move on by `step_s`."""
        self.ticks_to_wait = self._step_ticks - 1
        if not self.awake:
            return
        self.changes += 1
        self._ticks = tick = self._ticks + self._step_ticks
        if self._loan and (middle := self._loan.next_step()):
            to_head_psi, to_last_psi, cylinders_psi = middle
            self._loan.send(self._pipe.solve((self.head.node, self.last.node), (0.0, to_head_psi, to_last_psi, 0.0)))
            self._step_valves((self.head, self.last), cylinders_psi)
        else:
            self._step_alone(tick)
        if not tick % _QUIET_TICKS:
            self._sleep_if_quiet()

    def _step_alone(self, tick: int) -> None:
        if self._loan:
            self._take_back()
        self._pipe.step()
        if not tick % VALVE_TICKS:
            self._step_valves(self._sections)
        if self.batch and tick >= self._lend_tick:
            self._lend_tick = tick + _LEND_AGAIN_TICKS
            self._loan = self.batch.borrow(self._pipe, self._sections[1:-1])

    def _take_back(self) -> None:
        if self._loan:
            self._loan.give_back(self._pipe, self._sections[1:-1])
            self._loan, self._lend_tick = None, self._ticks + _LEND_AGAIN_TICKS

    def _lay_out(self, cars: int) -> None:
        sizes = _section_sizes(cars)
        car_ft = self.service.loaded_car.body.length_ft
        self.cars = cars
        self._last_cars = [total - 1 for total in accumulate(sizes)]
        positions_ft = [(last - (size - 1) / 2) * car_ft for last, size in zip(self._last_cars, sizes, strict=True)]
        end_cu_ft = car_ft * BORE_SQ_FT
        volumes_cu_ft = [end_cu_ft, *[_BRANCH_PIPE_CU_FT] * (len(sizes) - 2), end_cu_ft]
        self._step_ticks = VALVE_TICKS if cars >= _LONG_TRAIN_CARS else 1
        self.step_s = self._step_ticks * TICK_S
        self._ticks = self.ticks_to_wait = 0
        self._lend_tick = 0 if cars >= _LONG_TRAIN_CARS else math.inf
        self._pipe: BrakePipe = BrakePipe(positions_ft, volumes_cu_ft, self.step_s)
        self._sections: list[Section] = [
            Section(size, node, ControlValve(self.service)) for size, node in zip(sizes, self.pipe.nodes, strict=True)
        ]
        self.head, self.last = self.sections[0], self.sections[-1]

    def _section_behind(self, car: int) -> int:
        """The section whose lead end is nearest to that car's."""
        ahead = car - 1 if car > 0 else self.cars + car
        return 1 + min(range(len(self.pipe.links)), key=lambda at: abs(self._last_cars[at] - ahead))

    def _fit_cocks(self) -> None:
        shut = {self._section_behind(car) for car in self._stoppages.values()}
        for behind, link in enumerate(self.pipe.links, 1):
            (self.pipe.close_cock if behind in shut else self.pipe.ease_cock_open)(link)
        self.wake()

    def _fit_openings(self) -> None:
        for node in self.pipe.nodes:
            node.outlet = 0.0
        for car, conductance in self._openings.values():
            at = bisect_left(self._last_cars, min(car, self.cars)) if car >= 0 else -1
            self.pipe.nodes[at].outlet += conductance
        self.ticks_to_wait = 0  # or a brief opening could pass unfelt
        self.wake()

    def _step_valves(self, sections: Sequence[Section], total_psi: float = 0.0) -> None:
        """`total_psi` is what any other sections add to `car_cylinders_psi`."""
        head = self.head
        for section in sections:
            node, valve = section.node, section.valve
            if section.cut_out:
                node.draw = valve.cylinder_psi = 0.0
                continue
            pipe_psi, cars = node.psi, section.cars
            node.draw = cars * valve.step(pipe_psi if pipe_psi > 0.0 else 0.0, node.venting)
            pressing_psi = valve.cylinder_psi - RETURN_SPRING_PSI
            if pressing_psi > 0.0 and section is not head:
                total_psi += cars * pressing_psi
        self.car_cylinders_psi = total_psi

    def _sleep_if_quiet(self) -> None:
        before, self._quiet_psi = self._quiet_psi, [psi for name in PRESSURES for psi in self.profile_psi(name)]
        if before and not self._pipe.easing:
            self.awake = any(abs(now - then) > _QUIET_PSI for now, then in zip(self._quiet_psi, before, strict=True))
