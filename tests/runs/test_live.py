"""Lag, faster time, limits and the hub, tick by tick."""

import asyncio
from types import SimpleNamespace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.runs.in_memory import Socket, advance, advance_to, started
from tests.runs.scenarios import ALARM, ALARM_TICK, ROLLING
from trainer.runs import limits, protocol, recording
from trainer.runs.hub import BROKEN, Hub
from trainer.runs.live import TOO_LONG
from trainer.runs.viewer import CALM_PING_BEATS, FRAME_TICKS, LOST_BEATS, PING_BEATS, STALLED_BEATS, Viewer


def measure(viewer, round_trip_s):
    viewer.acknowledge(viewer.frame(0, 0, 0.0)["ping"], round_trip_s)


def answer_the_alarm(seen_after_ticks, late_by_ticks, round_trip_s):
    live, viewer = started(ALARM, "exam")
    measure(viewer, round_trip_s)
    while not live.run.state["cab.alarm"]:
        advance(live, 1)
    seen = live.run.tick + seen_after_ticks
    advance_to(live, seen + late_by_ticks - 1)
    live.receive(viewer, protocol.Command("cab.controller", "B3", seen))
    advance_to(live, 2000)
    return live.run


@pytest.mark.parametrize(
    ("seen_after_ticks", "late_by_ticks", "round_trip_s", "passes"),
    [
        (48, 1, 0.0, True),
        (52, 1, 0.0, False),
        (48, 7, 0.3, True),  # 2.4 s on the screen, over a slow network
        (52, 7, 0.3, False),
        (48, 7, 0.01, False),  # a claim that the round trip does not bear out
        (40, 20, 5.0, True),  # a liar gains half a second
        (40, 21, 5.0, False),
    ],
)
def test_a_reaction_is_graded_from_the_screen_within_bounds(seen_after_ticks, late_by_ticks, round_trip_s, passes):
    """cta.brake-window"""
    assert answer_the_alarm(seen_after_ticks, late_by_ticks, round_trip_s).grade().passed == passes


def test_a_penalty_that_only_lag_caused_is_excused():
    run = answer_the_alarm(48, 7, 0.3)
    assert "lag.excused" in [event.name for event in run.events]
    assert run.grade().reactions[0].reaction_s == 2.4


def test_a_tick_from_the_future_or_at_faster_time_backdates_nothing():
    live, viewer = started(ROLLING)
    measure(viewer, 0.4)
    advance_to(live, 40)
    live.receive(viewer, protocol.Command("cab.controller", "B1", 9999))
    live.receive(viewer, protocol.Rate(4))
    live.receive(viewer, protocol.Command("cab.controller", "COAST", 30))
    assert [command.lag_ticks for command in live.run.commands] == [0, 0]


@pytest.mark.parametrize(("mode", "tick"), [("guided", 102), ("practice", 400)])
def test_faster_time_stops_when_a_shown_cue_changes_in_more_than_its_figures(mode, tick):
    step = {"say": "{'Brake' if t > 5 else 'Roll on'} at {view.position_ft} ft.", "done": False}
    live, viewer = started(ROLLING | {"step": [step]}, mode)
    live.receive(viewer, protocol.Rate(8))
    while live.rate > 1 and live.run.tick < 400:
        advance(live, 1)
    assert live.run.tick == tick


def test_a_cues_figures_follow_the_instruments():
    live, viewer = started(ROLLING | {"step": [{"say": "It is {t} s.", "done": False}]})
    advance_to(live, 60)
    assert viewer.frame(0, 0, 0)["cues"]["trainee"].say in [f"It is {t} s." for t in (2.6, 2.7, 2.8, 2.9, 3)]


def test_a_cue_moves_on_to_the_next_control_as_soon_as_one_is_worked():
    step = {"say": "Work both.", "done": False, "do": [["cab.controller", "B1"], ["cab.doors", "open"]]}
    live, viewer = started(ROLLING | {"step": [step]})
    advance_to(live, 22)
    live.receive(viewer, protocol.Command("cab.controller", "B1", 22))
    advance(live, 1)
    assert viewer.frame(0, 0, 0)["cues"]["trainee"].point == "cab.doors"


def test_pings_are_few_until_something_happens():
    def pinged_ticks(until_tick):
        while live.run.tick < until_tick:
            advance(live, FRAME_TICKS)
            if ping := viewer.frame(live.run.tick, live.run.tick, 0.0).get("ping"):
                viewer.acknowledge(ping, 0.0)
                yield live.run.tick

    live, viewer = started(ROLLING)
    *_, before, last = pinged_ticks(80)
    assert last - before == CALM_PING_BEATS
    last = next(pinged_ticks(200))
    live.intervene("track.code", "15")
    assert next(pinged_ticks(200)) - last == PING_BEATS
    assert live.run.state["cab.alarm"]


@pytest.mark.parametrize("mode", ["guided", "practice"])
def test_faster_time_stops_on_the_tick_of_an_alarm(mode):
    live, viewer = started(ALARM, mode)
    live.receive(viewer, protocol.Rate(8))
    while live.rate > 1:
        advance(live, 3)
    assert live.run.state["cab.alarm"]
    assert ALARM_TICK <= live.run.tick <= ALARM_TICK + 2


def test_an_instructor_can_hold_a_run_and_put_in_a_fault():
    live, viewer = started(ROLLING, "exam")
    watcher = Viewer(Socket(), live.run.state)
    live.join(watcher)
    live.hold("Listen to the instructor.")
    assert not live.is_running
    live.intervene("fault.speedometer", True)
    live.hold("")
    advance_to(live, 2)
    assert live.is_running
    assert watcher.frame(2, 0, 0)["set"]["fault.speedometer"]
    assert "fault.speedometer" not in viewer.frame(2, 0, 0)["set"]


def test_a_run_ends_at_the_limit_on_commands(monkeypatch):
    monkeypatch.setattr(limits, "COMMANDS", 3)
    live, viewer = started(ROLLING)
    for _ in range(5):
        live.receive(viewer, protocol.Command("cab.horn", "press", 0))
    assert (len(live.run.commands), live.run.ended) == (3, TOO_LONG)


def test_each_reel_opens_with_a_whole_frame(monkeypatch):
    monkeypatch.setattr(recording, "REEL_BYTES", 4000)
    live, _ = started(ALARM)
    advance_to(live, 400)
    live.recorder.cut()
    assert len(live.recorder.cuts) > 2
    for cut in live.recorder.cuts:
        tick, whole = recording.unreel(cut.data)[0]
        assert (tick, whole.keys()) == (cut.first_tick, live.run.state.keys())


@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.lists(st.tuples(st.sampled_from(["P3", "COAST", "B1", "B2"]), st.integers(1, 40), st.booleans()), max_size=8))
def test_frames_add_up_to_the_view_however_many_are_held_back(moves):
    live, viewer = started(ALARM)
    shown = {}
    for position, wait_ticks, is_sent in moves:
        live.receive(viewer, protocol.Command("cab.controller", position, live.run.tick))
        advance_to(live, live.run.tick + wait_ticks)
        shown |= viewer.frame(0, 0, 0)["set"] if is_sent else {}
    assert shown | viewer.frame(0, 0, 0)["set"] == live.run.view(viewer.seats)


def run_hub(runs, beats):
    async def go():
        hub = Hub()
        hub.runs = {live.record_id: live for live in runs}
        for _ in range(beats):
            await hub.beat()

    asyncio.run(go())


def test_a_bug_in_one_run_stops_no_other():
    (broken, victim), (sound, viewer) = started(ROLLING, record_id=1), started(ROLLING, record_id=2)
    broken.run.world.add(SimpleNamespace(step=lambda: 1 / 0))
    run_hub([broken, sound], 10)
    assert victim.socket.frames[-1]["status"]["reason"] == BROKEN
    assert [frame["tick"] for frame in viewer.socket.frames] == [1, 2, 4, 6, 8, 10]


def test_a_command_does_not_wait_for_the_second_tick_of_a_frame():
    async def ticks_sent():
        hub = Hub()
        hub.runs = {1: live}
        for beat in range(1, 9):
            if beat == 5:
                live.receive(viewer, protocol.Command("cab.controller", "B1", 4))
            await hub.beat()
            yield viewer.socket.frames[-1]["tick"]

    async def collect():
        return [tick async for tick in ticks_sent()]

    live, viewer = started(ROLLING)
    assert asyncio.run(collect()) == [1, 2, 2, 4, 5, 6, 6, 8]


def test_a_browser_that_never_reads_is_sent_little_and_then_dropped():
    live, viewer = started(ROLLING)
    run_hub([live], LOST_BEATS + 2)
    assert len(viewer.socket.frames) <= (PING_BEATS + STALLED_BEATS) / 2
    assert live.run.tick <= STALLED_BEATS + FRAME_TICKS
    assert "stopped answering" in viewer.socket.dismissed
    assert [note.kind for note in live.notes] == ["stall", "away"]
