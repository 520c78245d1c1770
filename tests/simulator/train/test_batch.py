"""A train in a batch must be, to the last bit, what it would have been alone."""

import random

import numpy as np
import pytest

from simulator.train.air_brake import PRESSURES
from simulator.train.batch import MANY_TRAINS, AirBatch
from simulator.train.batch_steps import Air, Fittings, air_of, fittings_of, restore, step
from simulator.train.pipe import OPEN_TO_AIR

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


def test_a_step_from_any_pressures_gives_the_same_bits_as_alone(hauled):
    dice, air, outcomes = random.Random(1), hauled(cars=100, retainers=40, leakage_psi_min=5).air, set()
    sections = air.sections[1:-1]
    for _ in range(400):
        waves_psi = []
        for section in sections:
            psi = dice.choice([0.0, 1.0, 60.0, 90.0])
            near = [psi + dice.uniform(-2, 2) for _ in range(4)]
            others = [dice.choice([0.0, 0.04, dice.uniform(0, 90), abs(dice.gauss(psi, 2))]) for _ in range(4)]
            restore(section, [near[0], others[0], near[1] + 1, *others[1:], dice.random(), dice.random() < 0.5])
            waves_psi.append(near[2:])
        fittings, before = (
            np.array([[read(at) for at in sections]]).transpose(2, 0, 1) for read in (fittings_of, air_of)
        )
        stepped = step(Fittings(*fittings), Air(*before), *np.array([waves_psi]).transpose(2, 0, 1))
        leaving_psi = air.pipe.solve([at.node for at in sections], [psi for pair in waves_psi for psi in pair])
        outcomes.add(is_sound := bool(stepped.is_sound[0]))
        if is_sound:
            air._step_valves(sections)
            assert np.array(stepped.air)[:, 0].T.tolist() == [list(air_of(at)) for at in sections]
            assert stepped.to_front_psi[0].tolist() == leaving_psi[::2]
            assert stepped.to_rear_psi[0].tolist() == leaving_psi[1::2]
            assert stepped.cylinders_psi[0] == air.car_cylinders_psi
        for section in sections:
            assert not (is_sound and section.node.venting)
            section.node.venting = False
    assert outcomes == {True, False}


@pytest.mark.parametrize("seed", range(4))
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


def test_an_emergency_that_reaches_the_lent_sections_is_stepped_alone_until_it_is_released(hauled):
    yard = Yard(hauled, [{"cars": 60}])
    yard.run(1)
    for rig in yard.pairs[0]:
        rig.air.last.node.outlet = OPEN_TO_AIR  # by the usual way, the train would know to take them back
    yard.run(10)
    assert yard.batched == [False]
    assert yard.rigs[0]["train.emergency"]
    for rig in yard.pairs[0]:
        rig.air.last.node.outlet = 0.0
    yard.work("cab.automatic_brake", "suppression")
    yard.run(30)
    yard.work("cab.automatic_brake", "release")
    yard.run(90)
    assert yard.batched == [True]


def test_a_train_with_an_opening_between_its_ends_stays_alone(hauled):
    yard = Yard(hauled, [{"cars": 100}])
    for rig in yard.pairs[0]:
        rig.air.open_to_air("test", 50, 0.02)
    yard.run(6)
    assert yard.batched == [False]
    assert not yard.rigs[0]["train.emergency"]


def test_a_row_is_clean_for_a_train_that_takes_it_over_within_a_round(hauled):
    yard = Yard(hauled, [{"cars": 100, "automatic_brake": "full-service"}])
    yard.run(1)
    yard.pairs.pop()[0].air._loan = None  # as when its run is dropped
    yard.pairs.append((hauled(cars=60), hauled(cars=60)))
    yard.batch.enrol(yard.pairs[0][0].world)
    yard.work("cab.automatic_brake", "minimum")
    yard.run(2)


def test_a_train_in_faster_time_goes_on_alone(hauled):
    yard = Yard(hauled, [{"cars": 100, "automatic_brake": "full-service"}])
    yard.work("cab.automatic_brake", "release")
    yard.run(1)
    yard.run(0.4, round_s=0.4)
    assert yard.batched == [False]
    yard.run(5)
    assert yard.batched == [True]


@pytest.mark.parametrize(("trains", "stay"), [(MANY_TRAINS - 1, False), (MANY_TRAINS, True)])
def test_many_trains_that_make_up_lost_time_together_stay_in_the_batch(hauled, trains, stay):
    yard = Yard(hauled, [{"cars": 100}] * trains)
    yard.work("cab.automatic_brake", "full-service")
    yard.run(1)
    yard.batch.begin_round = lambda: None
    yard.run(0.3)
    assert yard.batched == [stay] * trains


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
