"""Full garbage collections stop every run, so they must be rare and have little to do."""

import asyncio
import gc
import weakref

import pytest

from simulator import rigs
from simulator.exercise import loader
from simulator.run import Run
from tests.runs.in_memory import started
from tests.runs.scenarios import ROLLING
from trainer import garbage
from trainer.runs import protocol, store
from trainer.runs.hub import Hub


@pytest.fixture
def no_collections():
    gc.collect()
    gc.freeze()  # so that this test's own collections are quick
    gc.disable()
    yield
    gc.enable()
    gc.unfreeze()


@pytest.mark.parametrize("rig", rigs.MODULES)
def test_a_dismantled_run_leaves_next_to_nothing_for_the_collector(rig, no_collections):
    scenario = next(run for each in loader.exercises().values() if (run := each.scenario(1)).rig == rig)

    def garbage_left(let_go):
        run = Run(scenario, humans=())
        run.step_to(400)
        gc.collect()
        let_go(run)
        del run
        return gc.collect()

    assert garbage_left(Run.dismantle) < garbage_left(lambda run: None) / 10


def test_dismantling_a_run_harms_no_other_of_the_same_scenario():
    for exercise in loader.exercises().values():
        first, second = (Run(exercise.scenario(1), humans=()) for _ in range(2))
        first.step_to(40)
        state, events = dict(first.state), list(first.events)
        first.dismantle()
        second.step_to(40)
        assert (second.state, second.events) == (state, events)


def test_the_hub_dismantles_a_run_once_nothing_holds_it(no_collections, monkeypatch):
    hub = Hub()

    def load(record_id, *_):
        live, viewer = started(ROLLING, record_id=record_id)
        live.leave(viewer)
        return live

    async def open_and_drop():
        live = await hub.open(1)
        await hub.abandon(1)
        assert live.run.state
        return weakref.ref(live), live.run

    monkeypatch.setattr(store, "load", load)
    live, run = asyncio.run(open_and_drop())
    hub._journal._reader.shutdown()  # or its thread might still hold the run
    assert live() is None
    assert not hasattr(run.world, "state")


def test_a_long_train_is_in_the_hubs_batch_until_its_run_is_dropped(no_collections, monkeypatch):
    hub, freight = Hub(), {"rig": "tibs", "seconds": 60, "start": {"cars": 100}}

    async def trains_in_the_batch():
        await hub.open(1)
        for _ in range(12):
            await hub.beat()
        while_live = hub._air.trains
        await hub.abandon(1)
        return while_live

    monkeypatch.setattr(store, "load", lambda record_id, *_: started(freight, record_id=record_id)[0])
    assert asyncio.run(trains_in_the_batch()) == 1
    hub._journal._reader.shutdown()
    assert hub._air.trains == 0


@pytest.mark.parametrize(("short_by", "is_paused", "collects"), [(0, True, True), (1, True, False), (0, False, False)])
def test_a_full_collection_waits_until_it_is_due_and_no_run_is_going(no_collections, short_by, is_paused, collects):
    hub = Hub()
    hub.runs[1], viewer = started(ROLLING)
    if is_paused:
        hub.runs[1].receive(viewer, protocol.Pause())
    for _ in range(garbage.DUE_WHEN_STILL - short_by):
        gc.collect(1)
    before = gc.get_stats()[2]["collections"]
    garbage.collect_if_due(hub.is_still)
    assert gc.get_stats()[2]["collections"] - before == collects
