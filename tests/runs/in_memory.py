"""A live run with no server, no socket and no clock."""

from simulator.exercise import loader
from simulator.run import Run
from trainer.runs import protocol
from trainer.runs.live import LiveRun
from trainer.runs.modes import MODES
from trainer.runs.recording import Recorder
from trainer.runs.viewer import Viewer


class Socket:
    def __init__(self):
        self.frames = []
        self.dismissed = None

    async def push(self, message):
        self.frames.append(message)

    async def dismiss(self, reason, code=0):
        self.dismissed = reason


def sit(live, seats=None):
    seats = seats or live.run.humans
    viewer = Viewer(Socket(), live.run.visible(seats), seats)
    live.join(viewer)
    live.receive(viewer, protocol.Start("heard"))
    return viewer


def started(document, mode="guided", record_id=1):
    run = Run(loader.from_document(document).scenario())
    live = LiveRun(record_id, MODES[mode], run, Recorder(run))
    return live, sit(live)


def advance(live, beats):
    for _ in live.advance_in_stages(beats):
        pass


def advance_to(live, tick):
    while live.run.tick < tick and not live.is_over:
        advance(live, 1)
