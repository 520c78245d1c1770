"""People, sessions and runs, made straight in the server's database. Import it once Django is set up."""

from dataclasses import dataclass
from functools import cache
from itertools import count

from django.conf import settings
from django.contrib.auth.hashers import make_password
from django.db import transaction
from django.test import Client

from benchmark.workload import SEEDS, WORKLOADS, Workload
from simulator.core.clock import ticks
from simulator.exercise import loader
from trainer.people.models import User
from trainer.runs.making import make_run
from trainer.runs.models import Participant, Record
from trainer.runs.modes import MODES, PRACTICE

PASSWORD = "brake-pipe-90"
_numbers = count(1)


@dataclass(frozen=True)
class Seat:
    session: str
    record_id: int
    workload: Workload
    seed: int


@dataclass(frozen=True)
class Classroom:
    class_id: int
    session: str  # the instructor's
    seats: list[Seat]


@transaction.atomic
def classroom(size: int) -> Classroom:
    """A class in which everyone has a run: half of each workload, and a third in each mode."""
    instructor, trainees = _person("instructor"), [_person("trainee") for _ in range(size)]
    school_class = instructor.classes_taught.create(name=f"Class {instructor.pk}")
    school_class.trainees.set(trainees)
    return Classroom(school_class.pk, _session(instructor), [_seat(each, at) for at, each in enumerate(trainees)])


def usernames(size: int) -> list[str]:
    return [_person("trainee").username for _ in range(size)]


def left_run(minutes: int) -> tuple[str, int]:
    """A session, and a run of its own that was left after so long. Opening it makes the server simulate it again."""
    trainee = _person("trainee")
    record_id = make_run(trainee, loader.exercise("tibs/free-run"), PRACTICE, seed=1).record_id
    Record.objects.filter(pk=record_id).update(tick=ticks(minutes * 60))
    return _session(trainee), record_id


def trainee_in(seat: Seat) -> int:
    return Participant.objects.get(record=seat.record_id).user_id


def graded(room: Classroom) -> int:
    """How many of its runs are stored with a grade."""
    records = [seat.record_id for seat in room.seats]
    return Participant.objects.filter(record__in=records, record__finished_at__isnull=False).exclude(score=None).count()


def _seat(trainee: User, place: int) -> Seat:
    workload, mode, seed = WORKLOADS[place % 2], list(MODES.values())[place % 3], 1 + place % SEEDS
    return Seat(_session(trainee), make_run(trainee, workload.exercise, mode, seed=seed).record_id, workload, seed)


def _person(role: str) -> User:
    number = next(_numbers)
    names = {"username": f"{role}{number}", "first_name": role.title(), "last_name": str(number)}
    return User.objects.create(role=role, password=_hashed_password(), **names)


@cache
def _hashed_password() -> str:
    return make_password(PASSWORD)


def _session(user: User) -> str:
    client = Client()
    client.force_login(user, backend=settings.AUTHENTICATION_BACKENDS[-1])
    return client.cookies[settings.SESSION_COOKIE_NAME].value
