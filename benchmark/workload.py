"""What is played: two check rides, which have the most checks of any exercise, and the commands given in them."""

from dataclasses import dataclass
from functools import cache
from itertools import cycle, product

from simulator.core.clock import ticks
from simulator.core.events import Command, Value
from simulator.exercise import loader
from simulator.exercise.schema import Scenario
from simulator.exercise.template import Exercise
from simulator.run import Run

SEEDS = 5
SCRIPT_S = 60
COMMAND_TICKS = ticks(2)

_HORN = (("cab.horn", "down"), ("cab.horn", "up"))
# A long train's air takes a minute to settle, so this keeps it from ever resting.
_BRAKING = (("cab.automatic_brake", "minimum"), *_HORN, ("cab.automatic_brake", "release"), *_HORN, *_HORN)


@dataclass(frozen=True, eq=False)
class Workload:
    name: str
    exercise: Exercise
    fillers: tuple[tuple[str, Value], ...]  # given in turn whenever the exercise has asked for nothing for 2 s

    def scenario(self, seed: int) -> Scenario:
        return self.exercise.scenario(seed)


def _long_train() -> Exercise:
    document = loader.exercise("tibs/road-check-ride").document
    under_way = {"locomotives": 4, "speed_mph": 30, "throttle": 5, "independent_brake": "release"}
    changed = {"vary": document["vary"] | {"cars": {"one_of": [100]}}, "start": document["start"] | under_way}
    return loader.from_document(document | changed, "tibs/road-check-ride")


TRANSIT = Workload("transit", loader.exercise("cta/check-ride"), _HORN)
FREIGHT = Workload("freight", _long_train(), _BRAKING)
WORKLOADS = (TRANSIT, FREIGHT)


@cache
def script(workload: Workload, seed: int, seconds: float) -> list[Command]:
    """The commands of the computer's own play, with fillers between them."""
    run, fillers = Run(workload.scenario(seed), ()), cycle(workload.fillers)
    seat = run.scenario.playable_seats[0]
    while run.t < seconds and not run.ended:
        seen = len(run.events)
        run.step_to(run.tick + COMMAND_TICKS)
        if not any(event.seat == seat for event in run.events[seen:]):
            run.submit(*next(fillers), [seat])
            run.step()
    worked = [event for event in run.events if event.seat == seat and event.name in run.world.controls]
    return [Command(event.tick, event.name, event.value, seat) for event in worked]


def write_scripts() -> None:
    """So that a trial finds them ready."""
    for workload, seed in product(WORKLOADS, range(1, SEEDS + 1)):
        script(workload, seed, SCRIPT_S)
