"""A train in a batch must be, to the last bit, what it would have been alone."""

import random

import pytest

from simulator.train.air_brake import PRESSURES
from simulator.train.batch import AirBatch
from simulator.train.batch_steps import air_of

SERVICE = ["release", "release", "minimum", "full-service", 9, 15, 40]


def readings(rig):
    """All that can be read without taking the sections back."""
    air = rig.air
    return [air.profile_psi(name) for name in PRESSURES], air.car_cylinders_psi, air.awake, dict(rig.world.show())


def insides(rig):
    return [air_of(section) for section in rig.air.sections], rig.air.pipe.waves.recent()


def meddle(rig, dice):
    """Anything but a service application or release."""
    name = dice.choice(sorted(rig.world.controls))
    dice.choice(
        [
            lambda: rig.work(name, dice.choice(rig.world.controls[name].samples())),
            lambda: rig.work(name, dice.choice(rig.world.controls[name].samples())),
            lambda: rig.rear.set_angle_cock(dice.random() < 0.7),
            lambda: setattr(rig.rear, "vent_open", dice.random() < 0.3),
            lambda: rig.train.set_retainers(dice.randint(0, 120)),
            lambda: rig.train.change_cars(dice.randint(40, 200)),
            lambda: rig.train.cut_off(bottle_air=dice.random() < 0.5) if dice.random() < 0.3 else rig.train.couple(),
        ]
    )()


class Yard:
    """Trains in one batch, each with a twin that is alone."""

    def __init__(self, hauled, starts):
        self.batch = AirBatch()
        self.pairs = [(hauled(**start), hauled(**start)) for start in starts]
        self.rigs = [rig for rig, _ in self.pairs]
        for rig in self.rigs:
            self.batch.enrol(rig.world)

    def work(self, control, value):
        for pair in self.pairs:
            for rig in pair:
                rig.work(control, value)

    def run(self, duration_s, round_s=0.1):
        for _ in range(round(duration_s / round_s)):
            self.batch.begin_round()
            for rig, twin in self.pairs:
                rig.run(round_s)
                twin.run(round_s)
                assert readings(rig) == readings(twin)

    @property
    def batched(self):
        return [rig.air.is_batched for rig in self.rigs]


@pytest.mark.parametrize("seed", range(6))
def test_random_work_gives_the_same_bits_as_alone(hauled, seed):
    dice = random.Random(seed)
    starts = [
        {
            "cars": dice.choice([50, 200, dice.randint(50, 200)]),
            "remote": dice.random() < 0.3,
            "charged": dice.random() < 0.85,
            "leakage_psi_min": dice.choice([0, 5]),
            "retainers": dice.choice([0, 23]),
            "false_gradient_psi": dice.choice([0, 0, 12]),
            "automatic_brake": dice.choice(SERVICE),
            "speed_mph": 30,
        }
        for _ in range(4)
    ]
    yard, batched_rounds = Yard(hauled, starts), 0
    for _ in range(1500):
        yard.batch.begin_round()
        for pair in dice.sample(yard.pairs, len(starts)):
            luck, duration_s = dice.random(), 0.2 if dice.random() < 0.002 else dice.choice([0, 0.05, 0.1, 0.1])
            for rig in pair:
                if luck < 0.004:
                    meddle(rig, random.Random(luck))
                elif luck < 0.012:
                    rig.work("cab.automatic_brake", random.Random(luck).choice(SERVICE))
                rig.run(duration_s)
            assert readings(pair[0]) == readings(pair[1])
        batched_rounds += sum(yard.batched)
    assert batched_rounds > 1500, "too little of it was batched to show anything"
    for rig, twin in yard.pairs:
        assert insides(rig) == insides(twin)


def test_an_application_and_its_release_stay_in_the_batch_and_only_long_trains_join(hauled):
    yard = Yard(hauled, [{"cars": 49}, {"cars": 50}, {"cars": 200, "retainers": 90}])
    for position in ("minimum", "full-service", "release"):
        yard.work("cab.automatic_brake", position)
        for _ in range(30):
            yard.run(1)
            assert yard.batched == [False, True, True]


def test_an_emergency_from_the_rear_is_stepped_alone_and_the_train_returns_once_it_is_released(hauled):
    yard = Yard(hauled, [{"cars": 60}])
    yard.run(1)
    for rig in yard.pairs[0]:
        rig.rear.vent_open = True
    yard.run(10)
    assert yard.batched == [False]
    assert yard.rigs[0]["train.emergency"]
    for rig in yard.pairs[0]:
        rig.rear.vent_open = False
    yard.work("cab.automatic_brake", "suppression")
    yard.run(30)
    yard.work("cab.automatic_brake", "release")
    yard.run(90)
    assert yard.batched == [True]


def test_a_train_in_faster_time_goes_on_alone(hauled):
    yard = Yard(hauled, [{"cars": 100, "automatic_brake": "full-service"}])
    yard.work("cab.automatic_brake", "release")
    yard.run(1)
    yard.run(0.4, round_s=0.4)
    assert yard.batched == [False]
    yard.run(5)
    assert yard.batched == [True]


def test_the_batch_grows_under_way_and_reuses_the_rows_of_trains_that_have_gone(hauled):
    yard = Yard(hauled, [{"cars": 50 + 7 * at} for at in range(10)])
    yard.work("cab.automatic_brake", "full-service")
    yard.run(1)
    for arrivals in (10, 3):
        late = [(hauled(cars=70 + at), hauled(cars=70 + at)) for at in range(arrivals)]
        for rig, _ in late:
            yard.batch.enrol(rig.world)
        yard.pairs += late
        yard.work("cab.automatic_brake", "full-service")
        yard.run(2)
        assert yard.batch.trains == len(yard.pairs)
        for rig, _ in yard.pairs[:3]:
            rig.air._loan = None  # as when its run is dropped, with a step outstanding
        del yard.pairs[:3]
        assert yard.batch.trains == len(yard.pairs)
