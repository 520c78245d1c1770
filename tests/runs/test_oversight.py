"""An instructor's hand in a run, with no server: the tile, the orders, and what they do to the grade."""

import asyncio

import msgspec
import pytest

from simulator import rigs
from simulator.exercise import loader
from simulator.run import Run
from tests.runs.in_memory import Socket, advance, advance_to, started
from tests.runs.scenarios import ALARM, ALARM_TICK, ROLLING
from trainer.runs import class_pauses, fairness, limits, orders, protocol
from trainer.runs.hub import Hub
from trainer.runs.oversight import Lever, Oversight, Report, Watch
from trainer.runs.protocol import MessageError
from trainer.runs.tiles import tile

BY = orders.Author(7, "Instructor 1")
WINDOW_TICKS = 50


def seated(document, mode="guided"):
    live, viewer = started(document, mode)
    live.people[1] = viewer.seats
    return live, viewer


def strict(document):
    return document | {"check": [document["check"][0] | {"severity": "critical"}]}


def finish_late(live, viewer):
    advance_to(live, 300)
    live.receive(viewer, protocol.Command("cab.controller", "B3", live.run.tick))
    advance_to(live, 1000)
    return fairness.outcome(live.run, viewer.seats)


def test_a_run_that_fails_only_after_the_instructors_change_is_referred():
    live, viewer = seated(strict(ROLLING))
    orders.carry_out(live, orders.Set("track.code", "35"), BY)
    outcome = finish_late(live, viewer)
    assert (outcome.passed, outcome.grade.score, tile(live, 1).phase) == (None, 50, "referred")


@pytest.mark.parametrize(("late_ticks", "passed"), [(-2, None), (2, False)])
def test_a_change_excuses_a_late_answer_only_if_there_was_still_time(late_ticks, passed):
    live, viewer = seated(strict(ALARM))
    advance_to(live, ALARM_TICK + WINDOW_TICKS + late_ticks)
    orders.carry_out(live, orders.Set("fault.speedometer", True), BY)
    assert finish_late(live, viewer).passed is passed


def test_a_note_a_message_or_a_change_that_was_coped_with_leaves_the_grade_alone():
    live, viewer = seated(strict(ALARM))
    for order in (orders.Remark("Watching"), orders.Tell("Carry on")):
        orders.carry_out(live, order, BY)
    assert finish_late(live, viewer).passed is False
    live, viewer = seated(ROLLING)
    orders.carry_out(live, orders.Set("fault.speedometer_lights", True), BY)
    assert finish_late(live, viewer).passed is True


@pytest.mark.parametrize(("document", "passed", "score"), [(ROLLING, None, 100), (strict(ALARM), False, 50)])
def test_ending_a_run_adds_no_finding_and_wipes_out_none(document, passed, score):
    live, viewer = seated(document)
    advance_to(live, 300)
    orders.carry_out(live, orders.End(), BY)
    outcome = fairness.outcome(live.run, viewer.seats)
    assert (outcome.passed, outcome.grade.score) == (passed, score)


def test_a_trainee_who_gives_up_fails_unless_the_instructor_had_changed_the_run():
    results = []
    for changed in (False, True):
        live, viewer = seated(ROLLING)
        if changed:
            orders.carry_out(live, orders.Set("fault.permanent_red", True), BY)
        advance_to(live, 10)
        live.receive(viewer, protocol.End())
        results.append(fairness.outcome(live.run, viewer.seats).passed)
    assert results == [False, None]


def test_a_tile_names_the_trouble_in_words():
    live, viewer = seated(ALARM, "exam")
    assert tile(live, 1).troubles == ()
    advance_to(live, ALARM_TICK + 10)
    assert tile(live, 1).troubles == ("Too fast",)
    advance_to(live, ALARM_TICK + 80)
    live.leave(viewer)
    shown = tile(live, 1)
    assert shown.troubles == ("Penalty brake", "New finding", "Left an exam")
    assert (shown.link, shown.phase, shown.last_finding) == ("away", "paused", "The brake was late.")


def test_a_hand_stays_up_until_it_is_answered():
    live, viewer = seated(ROLLING)
    live.receive(viewer, protocol.Hand(True))
    assert tile(live, 1).hand
    assert [orders.carry_out(live, orders.Answer(), BY) for _ in range(2)] == [True, False]
    assert not tile(live, 1).hand
    assert [note.kind for note in live.notes] == ["hand", "instructor"]


def test_notes_cannot_fill_the_record_and_so_end_the_run(monkeypatch):
    monkeypatch.setattr(limits, "NOTES", limits.NOTES_KEPT_FOR_CREW + 1)
    live, _ = seated(ROLLING)
    orders.carry_out(live, orders.Remark("One"), BY)
    with pytest.raises(MessageError, match="no room"):
        orders.carry_out(live, orders.Remark("Two"), BY)
    assert live.is_running


def test_a_pause_during_the_countdown_stands(monkeypatch):
    monkeypatch.setattr(orders, "GET_READY_S", 0)

    async def running_after(*given):
        live, _ = seated(ROLLING)
        for order in given:
            orders.carry_out(live, order, BY)
        await asyncio.sleep(0.001)  # timers fire in order, so the countdown's has by then
        return live.is_running

    assert asyncio.run(running_after(orders.Pause(), orders.Resume()))
    assert not asyncio.run(running_after(orders.Pause(), orders.Resume(), orders.Pause()))


@pytest.mark.parametrize("rig", rigs.MODULES)
def test_every_lever_of_every_rig_works_and_all_that_crosses_the_interface_is_plain_data(rig):
    route = next(run for each in loader.exercises().values() if (run := each.scenario(1)).rig == rig).start.get("route")
    live, _ = seated({"rig": rig, "seconds": 600, "start": {"route": route} if route else {}})
    hub = Hub()
    hub.runs[1] = live
    oversight, watch = Oversight(hub), Watch("w", 1, (1,), sees_truth=True)

    def carried(value, kind):
        return msgspec.msgpack.decode(msgspec.msgpack.encode(value), type=kind)

    async def work():
        await oversight.watch(carried(watch, Watch), Socket())
        levers = carried(live.viewers[-1].frame(0, 0, 0)["levers"], list[Lever])
        for lever in levers:
            for value in lever.values:
                await oversight.order(1, carried(orders.Set(lever.control, value), orders.Order), BY)
                advance(live, 2)
        await oversight.refresh(watch)
        return levers, carried(live.viewers[-1].frame(0, 0, 0)["report"], Report)

    levers, report = asyncio.run(work())
    faults = {f"fault.{name}" for name in Run(live.run.scenario).world.faults}
    assert faults <= {lever.control for lever in levers}
    assert len(live.notes) == sum(len(lever.values) for lever in levers)
    assert report.tiles == {1: tile(live, 1)}


def test_signals_are_listed_in_the_order_of_their_numbers():
    live, _ = seated({"rig": "cta", "seconds": 600, "start": {"route": "cta"}})
    hub = Hub()
    hub.runs[1] = live
    asyncio.run(Oversight(hub).watch(Watch("w", 1, (1,), sees_truth=True), Socket()))
    titles = [lever.title for lever in live.viewers[-1].frame(0, 0, 0)["levers"]]
    numbers = [int(title.removeprefix("Signal X")) for title in titles if title.startswith("Signal X")]
    assert numbers == sorted(numbers) != sorted(numbers, key=str)


def test_a_class_pause_reaches_each_later_run_once_until_it_is_resumed_or_lapses(monkeypatch):
    oversight = Oversight(Hub())

    def is_held(live=None):
        live = live or seated(ROLLING)[0]
        oversight.admit(live)
        return live.is_held

    asyncio.run(oversight.order_all([2], orders.Pause(), BY))
    assert not is_held()
    asyncio.run(oversight.order_all([1], orders.Pause(), BY))
    later, _ = seated(ROLLING)
    assert is_held(later) and later.notes[-1].by == BY.name
    later.hold("")  # resumed by itself, and then its page is reloaded
    assert not is_held(later) and is_held()
    asyncio.run(oversight.order_all([1], orders.Resume(), BY))
    assert not is_held()
    monkeypatch.setattr(class_pauses, "LASTS_S", -1)
    asyncio.run(oversight.order_all([1], orders.Pause(), BY))
    assert not is_held()
