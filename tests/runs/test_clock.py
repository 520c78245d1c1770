"""The tests' own clock. If the server ignored it, those that use it would race real time and mostly still pass."""

from tests.runs.scenarios import ROLLING
from tests.support.clock import Clock
from tests.support.runs import Cab, new_run


def test_a_run_goes_as_far_as_its_clock_allows_and_stands_there(server):
    person = server.account()
    pk = new_run(server, person, ROLLING)
    clock = Clock(server, pk)
    with Cab(server, person, pk) as cab:
        cab.send("start")
        for tick in (10, 30):
            clock.run_to(tick)
            cab.until(lambda tick=tick: cab.tick >= tick)
            assert [cab.read()["tick"] for _ in range(2)] == [tick, tick]
