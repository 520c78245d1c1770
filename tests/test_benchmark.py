"""The benchmark's figures mean something only while its runs are the hard work that the manual says they are."""

from itertools import pairwise

import pytest

from benchmark import capacity
from benchmark.workload import COMMAND_TICKS, FREIGHT, WORKLOADS, script
from simulator.core.clock import ticks
from simulator.run import Run


def played(workload, seconds):
    run = Run(workload.scenario(1))
    for command in script(workload, 1, seconds):
        run.step_to(command.tick - 1)
        run.submit(command.control, command.value)
    return run


@pytest.mark.parametrize("workload", WORKLOADS, ids=lambda workload: workload.name)
def test_a_run_moves_takes_a_command_every_two_seconds_or_so_and_is_graded(workload):
    run = played(workload, 30)
    assert run.state["train.speed_mph"] > 10
    assert len(run.commands) >= ticks(28) // COMMAND_TICKS
    assert max(later.tick - earlier.tick for earlier, later in pairwise(run.commands)) <= 2 * COMMAND_TICKS + 1
    run.finish("Ended.")
    assert run.grade() is not None


def test_the_freight_has_a_hundred_cars_whose_air_never_rests():
    runs = [played(FREIGHT, seconds) for seconds in (10, 20, 30)]
    assert {run.state["train.cars"] for run in runs} == {100}
    assert len({run.state["air.rear_psi"] for run in runs}) == len(runs)


@pytest.mark.parametrize(
    ("guess", "limit", "sizes"),
    [
        (185, 170, [200, 150]),
        (210, 270, [200, 250, 300]),
        (10, 20, [50]),
        (5000, 5000, [1000]),
        (900, 100, [900, 850, 800, 750, 700]),
    ],
)
def test_the_search_for_the_most_that_holds_goes_to_the_limit_from_either_side_and_is_bounded(guess, limit, sizes):
    tried = []
    capacity.seek(guess, lambda runs: tried.append(runs) or runs <= limit)
    assert tried == sizes
