"""The live path, through real websockets to a real server."""

import json
import urllib.request
from contextlib import suppress

import pytest
from websockets.exceptions import ConnectionClosed, InvalidStatus

from simulator.core.events import Command
from simulator.core.world import REPLICA_PREFIXES
from simulator.exercise import loader
from simulator.run import Run
from tests.runs.scenarios import CREW, FAULTY, ROLLING
from tests.support.runs import Cab, eventually, new_run, stored
from trainer.runs import limits


@pytest.fixture
def person(server):
    return server.account()


def notes(record):
    return [kind for _, kind, *_ in record["notes"] if kind != "stall"]


def test_a_run_waits_for_start_and_drops_commands_until_then(server, person):
    with Cab(server, person, new_run(server, person, ROLLING)) as cab:
        cab.send("command", control="cab.controller", value="P3", tick=0)
        assert "paused" in cab.expect("error")
        assert (cab.tick, cab.phase) == (0, "paused")
        cab.start()
        assert cab.state["cab.controller"] == "COAST"


def test_pushed_changes_add_up_to_a_fresh_load_and_to_the_record(server, person):
    pk = new_run(server, person, "cta/first-ride")
    with Cab(server, person, pk) as cab:
        cab.start()
        cab.work("cab.controller", "P3")
        cab.send("rate", rate=8)
        cab.until(lambda: cab.tick > 60)
        cab.pause()
    with Cab(server, person, pk) as fresh:
        assert (fresh.tick, fresh.state) == (cab.tick, cab.state)
        assert fresh.state["cab.speedometer_mph"] > 0
        fresh.end()
    assert all("cab.dead_man" not in frame.get("set", {}) for frame in cab.received[1:])
    replayed = {
        name: value for _, changes in stored(server, pk, frames=True)["frames"] for name, value in changes.items()
    }
    assert cab.state.items() <= replayed.items()
    assert replayed["train.speed_mph"] > 0


@pytest.mark.parametrize("mode", ["guided", "practice", "exam"])
def test_nothing_hidden_is_sent_in_any_mode(server, person, mode):
    pk = new_run(server, person, FAULTY, mode, seed=918273645)
    page = urllib.request.Request(f"{server.url}/cab/{pk}/", headers={"Cookie": person.cookie})
    html = urllib.request.urlopen(page).read().decode()
    with Cab(server, person, pk) as cab:
        cab.start(sound="heard")
        cab.send("command", control="fault.speedometer", value=False, tick=0)
        real = cab.expect("error")
        cab.send("command", control="fault.imaginary", value=False, tick=0)
        assert cab.expect("error") == real.replace("speedometer", "imaginary")
        cab.until(lambda: cab.tick > 22)
        frames = json.dumps([frame for frame in cab.received if "error" not in frame])
        cab.end()
    assert all(name.startswith(REPLICA_PREFIXES) for name in cab.state)
    for secret in ("918273645", "fault.", "truth.", "track.code", "train.speed", "air.head", "The brake was late"):
        assert secret not in frames + html
    assert ("Keep rolling" in frames + html) == (mode == "guided")
    assert [(span["name"], span["from_tick"], span["to_tick"]) for span in stored(server, pk)["faults"]] == [
        ("speedometer", 4, 20)
    ]


BAD_MESSAGES = [
    ("", "not understood"),
    ("{", "not understood"),
    ("[]", "Expected `object`"),
    ("[" * 1500, "not understood"),
    ('{"type": "explode"}', "explode"),
    ('{"control": "cab.horn"}', "`type`"),
    ('{"type": "pause", "extra": 1}', "extra"),
    ('{"type": "command", "control": "cab.horn", "value": "press"}', "`tick`"),
    ('{"type": "command", "control": "cab.horn", "value": {}, "tick": 0}', "$.value"),
    ('{"type": "command", "control": "cab.horn", "value": NaN, "tick": 0}', "not understood"),
    ('{"type": "command", "control": "cab.horn", "value": "press", "tick": -1}', "$.tick"),
    ('{"type": "command", "control": "\\ud800", "value": 1, "tick": 0}', "not understood"),
    ('{"type": "command", "control": "cab.controller", "value": "P9", "tick": 0}', "takes one of"),
    ('{"type": "command", "control": "track.code", "value": "70", "tick": 0}', "no control named"),
    ('{"type": "command", "control": "radio.speak", "value": "Go.", "tick": 0}', "no control named"),
    ('{"type": "rate", "rate": 1000}', "1, 2, 4, 8"),
    ("x" * (limits.MESSAGE_CHARACTERS + 1), "at most 2000 characters"),
    (b"\x00\x01", "not binary"),
]


def test_each_bad_message_gets_its_reason_and_changes_nothing(server, person):
    pk = new_run(server, person, ROLLING)
    with Cab(server, person, pk) as cab:
        cab.start()
        for message, reason in BAD_MESSAGES:
            cab.socket.send(message)
            assert reason in cab.expect("error"), message
        tick = cab.work("cab.controller", "B1")
        cab.end()
    assert [command[:3] for command in stored(server, pk)["commands"]] == [[tick, "cab.controller", "B1"]]


def test_a_flood_is_told_so_and_closed_while_another_run_goes_on(server, person):
    neighbour, pk = server.account(), new_run(server, person, ROLLING)
    with Cab(server, neighbour, new_run(server, neighbour, ROLLING)) as other, Cab(server, person, pk) as cab:
        other.start()
        with suppress(ConnectionClosed):
            for _ in range(5000):
                cab.send("ack", ping=0)
        with pytest.raises(ConnectionClosed):
            cab.until(lambda: False)
        assert "at most 60 a second" in cab.told["error"]
        assert "too many messages" in cab.told["closed"]
        assert other.work("cab.controller", "B1")
    with Cab(server, person, pk) as again:
        again.start()


def test_a_message_past_the_transport_limit_closes_only_that_socket(server, person):
    pk = new_run(server, person, ROLLING)
    with Cab(server, person, pk) as cab, pytest.raises(ConnectionClosed):
        cab.socket.send("x" * 100_000)
        cab.until(lambda: False)
    with Cab(server, person, pk) as again:
        again.start()


def test_a_lost_connection_pauses_and_lets_go_of_held_keys(server, person):
    pk = new_run(server, person, ROLLING, "exam")
    with Cab(server, person, pk) as cab:
        cab.start(sound="heard")
        cab.work("cab.horn", "down")
        assert cab.state["cab.horn"]
    with Cab(server, person, pk) as again:
        assert again.phase == "paused"
        left_at = again.tick
        again.start()
        again.until(lambda: not again.state["cab.horn"])
        again.end()
    record = stored(server, pk)
    assert record["commands"][-1][:3] == [left_at + 1, "cab.horn", "up"]
    assert notes(record) == ["sound", "away"]


def test_a_browser_that_stops_answering_stops_the_clock(server, person):
    pk = new_run(server, person, ROLLING)
    with Cab(server, person, pk) as cab:
        cab.start()
        while "ping" not in (frame := cab.read(ack=False)):
            pass
        eventually(lambda: "stall" in stored(server, pk)["journal"])
        cab.send("ack", ping=frame["ping"])
        held_at = stored(server, pk)["tick"]
        cab.until(lambda: cab.tick > held_at + 4)
        assert cab.phase == "running"


def test_opening_a_run_twice_hands_it_to_the_newer_window(server, person):
    pk = new_run(server, person, ROLLING)
    with Cab(server, person, pk) as first:
        first.start()
        with Cab(server, person, pk) as second:
            with pytest.raises(ConnectionClosed):
                first.until(lambda: False)
            assert "another window" in first.told["closed"]
            assert second.phase == "paused"
            second.start()


def test_an_exam_allows_no_help_and_needs_its_sound_check(server, person):
    with Cab(server, person, new_run(server, person, ROLLING, "exam")) as cab:
        cab.send("start")
        assert "sound check" in cab.expect("error")
        cab.start(sound="captions")
        for kind, fields in (("pause", {}), ("hint", {}), ("rate", {"rate": 2})):
            cab.send(kind, **fields)
            assert "in exam mode" in cab.expect("error")
        assert not {"cues", "findings"} & cab.told.keys()


def test_practice_gives_a_hint_on_request_and_counts_it_once(server, person):
    pk = new_run(server, person, ROLLING, "practice")
    with Cab(server, person, pk) as cab:
        cab.start()
        assert "cues" not in cab.told
        cab.send("hint")
        assert cab.expect("cues")["trainee"]["hint"] == "Leave the handle alone."
        cab.send("hint")
        cab.end()
    assert stored(server, pk)["crew"] == [{"passed": False, "hints": 1, "rules": ["cta.brake-window"]}]


def test_outsiders_get_no_socket(server):
    teacher = server.account("instructor")
    owner = server.account(taught_by=teacher)
    pk = new_run(server, owner, ROLLING)
    for outsider in (None, server.account("guest"), server.account(), teacher, server.account("administrator")):
        with pytest.raises(InvalidStatus), Cab(server, outsider, pk):
            pass
    with pytest.raises(InvalidStatus), Cab(server, owner, pk, Origin="http://elsewhere.example"):
        pass


def test_a_finished_run_cannot_be_played_again(server, person):
    pk = new_run(server, person, ROLLING)
    with Cab(server, person, pk) as cab:
        cab.start()
        cab.end()
    before = stored(server, pk)
    with Cab(server, person, pk) as again:
        assert again.phase == "ended"
        again.send("start")
    assert stored(server, pk) == before


def test_only_an_xray_run_is_sent_the_air(server, person):
    freight = {"rig": "tibs", "seconds": 60}
    for scratch in (True, False):
        with Cab(server, person, new_run(server, person, freight, scratch=scratch, xray=True)) as cab:
            hidden = {name for name in cab.state if not name.startswith(REPLICA_PREFIXES)}
        assert hidden == ({"air.pipe_profile_psi", "air.cylinder_profile_psi"} if scratch else set())


def test_two_people_each_have_their_own_end_and_their_own_grade(server, person):
    mate = server.account()
    pk = new_run(server, person, CREW, mate=mate, seats=["operator"])
    with Cab(server, person, pk) as operator:
        operator.send("start")
        operator.until(lambda: operator.phase == "waiting")
        assert operator.told["status"]["crew"] == {"Lookout": "away"}
        with Cab(server, mate, pk) as lookout:
            lookout.send("start")
            lookout.until(lambda: lookout.phase == "running" and lookout.tick, operator)
            lookout.send("command", control="cab.controller", value="B3", tick=0)
            assert "at your seat" in lookout.expect("error", operator)
            lookout.work("cab.horn", "press", operator)
            lookout.work("radio.call", "Operator: All clear.", operator)
            operator.until(lambda: operator.state["radio.log"], lookout)
        assert not any(name.startswith("cab.") for name in lookout.state)
        assert not any(name.startswith(("view.", "radio.menu.lookout")) for name in operator.state)
        operator.until(lambda: operator.told["status"].get("crew") == {"Lookout": "away"})
        with Cab(server, mate, pk) as lookout:
            assert lookout.tick == operator.tick
            lookout.send("start")
            operator.until(lambda: operator.phase == "running", lookout)
            operator.work("cab.controller", "B3", lookout)
            operator.send("rate", rate=8)
            operator.until(lambda: operator.phase == lookout.phase == "ended", lookout)
    assert "horn was sounded" not in json.dumps(operator.received)
    assert [(each["passed"], each["rules"]) for each in stored(server, pk)["crew"]] == [
        (True, []),
        (False, ["cta.observe"]),
    ]


def test_signing_out_closes_the_socket(server, person):
    token = "a" * 32
    headers = {"Cookie": f"{person.cookie}; csrftoken={token}", "X-CSRFToken": token}
    with Cab(server, person, new_run(server, person, ROLLING)) as cab:
        address = server.run("from django.urls import reverse; result = reverse('people:sign_out')")
        urllib.request.urlopen(urllib.request.Request(server.url + address, b"", headers))
        with pytest.raises(ConnectionClosed):
            cab.until(lambda: False)
    assert "signed out" in cab.told["closed"]


def test_long_trains_that_are_live_together_leave_the_records_that_they_would_alone(server, person):
    people = [person, server.account()]
    documents = [{"rig": "tibs", "seconds": 600, "start": {"cars": cars, "speed_mph": 30}} for cars in (100, 150)]
    pks = [new_run(server, each, document) for each, document in zip(people, documents, strict=True)]
    with Cab(server, people[0], pks[0]) as first, Cab(server, people[1], pks[1]) as second:
        first.start()
        second.start()
        for position in ("full-service", "release", "minimum"):
            for cab in (first, second):
                cab.work("cab.automatic_brake", position)
                cab.until(lambda cab=cab, until=cab.tick + 8: cab.tick > until)
        shown = max(first.tick, second.tick) + 60  # the air is slow to reach the profiles
        first.until(lambda: min(first.tick, second.tick) > shown, second)
        first.end()
        second.end()
    for pk, document in zip(pks, documents, strict=True):
        record, alone = stored(server, pk, frames=True), Run(loader.from_document(document).scenario())
        alone.commands += [Command(*command) for command in record["commands"]]
        for tick, changes in record["frames"]:
            alone.step_to(tick)
            air = {name: value for name, value in changes.items() if name.startswith(("air.", "train."))}
            assert air == json.loads(json.dumps({name: alone.state[name] for name in air}))
        assert alone.state["air.cylinder_profile_psi"][1] > 0 or alone.state["air.pipe_profile_psi"][1] < 90
