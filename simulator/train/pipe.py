"""The brake pipe, as a transmission line.

Nodes stand along the train. Between two nodes a pressure wave runs each way at the speed of sound in the pipe, and
loses strength to friction at both ends. Each node is solved alone from the waves that reach it, so the model is stable
at any length and conserves air. Nothing here knows how fast a brake application should travel.

Air is measured in psi times cubic feet, and flow in that per second. A conductance is flow per psi of difference.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

from simulator.train.waves import Waves

CFM_PER_FLOW = 60 / 14.7
SOUND_FPS = 920.0  # isothermal, less a little for the hoses
BORE_SQ_FT = 0.0085  # 1 1/4 inch pipe

# Choices, set so that the model meets the published figures for gradient, charging and emergency.
FRICTION_PER_FT = 0.0003  # psi lost for each unit of flow
OPEN_TO_AIR = 8.0  # the conductance of a vent valve or an open hose
EMERGENCY_DROP_PSI = 4.0  # of the pipe below the quick action chamber
CHAMBER_LAG_S = 0.25
CHAMBER_BLOWDOWN_LAG_S = 7.0
VENT_CLOSES_PSI = 5.0
EASED_COCK = 0.25  # the conductance of a cock that has just begun to open
EASING_PER_S = 0.3

_IMPEDANCE = 1 / (SOUND_FPS * BORE_SQ_FT)
_FULL_BORE = 40.0


class Link:
    """The pipe between two nodes, with an angle cock at its rear end."""

    def __init__(self, ahead: "Node", behind: "Node", length_ft: float, delay_steps: int) -> None:
        self.friction = FRICTION_PER_FT * length_ft
        self.delay_steps = delay_steps
        self.cock = _FULL_BORE
        self._behind = behind
        self._open = ahead.to_rear = behind.to_front = 1 / (_IMPEDANCE + self.friction / 2)

    def set_cock(self, conductance: float) -> None:
        self.cock = cock = min(conductance, _FULL_BORE)
        self._behind.to_front = self._open if cock == _FULL_BORE else self._open * cock / (self._open + cock)
        self._behind.let_through = self._behind.to_front / self._open
        self._behind.weigh()

    def steady_waves_psi(self, ahead_psi: float, behind_psi: float) -> tuple[float, float]:
        """Rearward and forward, in the flow that these pressures keep going."""
        middle_psi = (ahead_psi + behind_psi) / 2
        surge_psi = _IMPEDANCE * (ahead_psi - behind_psi) / self.friction
        return middle_psi + surge_psi, middle_psi - surge_psi


@dataclass(slots=True, eq=False)
class Node:
    """A point on the pipe, with a vent valve that opens when the pressure falls faster than its chamber can follow."""

    capacity: float  # its volume over the length of a step
    psi: float = 0.0
    chamber_psi: float = 0.0
    venting: bool = False
    leak: float = 0.0  # conductance to the open air, as is `outlet`
    outlet: float = 0.0
    feed: float = 0.0  # conductance to a brake valve, which holds `feed_psi`
    feed_psi: float = 0.0
    draw: float = 0.0  # flow into the control valves
    to_front: float = 0.0  # conductance to the line on each side
    to_rear: float = 0.0
    let_through: float = 1.0  # the share of a wave from the front that its cock passes
    weights: tuple[float, ...] = ()

    @property
    def gauge_psi(self) -> float:
        """What a gauge reads: it rests on its pin while air rushing out leaves a moment's suction behind."""
        return self.psi if self.psi > 0.0 else 0.0

    def weigh(self) -> None:
        """Call after changing `leak` or a conductance to the line."""
        self.weights = _weights(self.capacity, self.leak, self.to_front, self.to_rear)

    def open_psi(self, shut_psi: float, from_front: float, from_rear: float, step_s: float) -> float:
        """Its pressure with its feed, outlet and vent valve at work, given what it would be with them all shut."""
        conductance = self.capacity + self.leak + self.to_front + self.to_rear
        supply = shut_psi * conductance + self.feed * self.feed_psi
        conductance += self.feed
        psi = supply / conductance
        if self.outlet:
            psi = self._escaping_psi(supply, conductance, self.outlet, from_front, from_rear)
        chamber_psi = self.chamber_psi
        if self.venting or (chamber_psi - psi > EMERGENCY_DROP_PSI and chamber_psi > VENT_CLOSES_PSI):
            psi = self._escaping_psi(supply, conductance, self.outlet + OPEN_TO_AIR, from_front, from_rear)
            self.venting = chamber_psi > VENT_CLOSES_PSI
            self.chamber_psi = chamber_psi * (1 - step_s / CHAMBER_BLOWDOWN_LAG_S) if self.venting else psi
        else:
            self.chamber_psi = chamber_psi + (psi - chamber_psi) * step_s / CHAMBER_LAG_S
        return psi

    def _escaping_psi(self, supply: float, conductance: float, opening: float, front: float, rear: float) -> float:
        """However wide the opening, the flow chokes at half the strongest wave."""
        strongest_psi = max(front * self.let_through, rear)
        return max(supply / (conductance + opening), min(supply / conductance, strongest_psi / 2))


@lru_cache(maxsize=1024)  # like nodes share one copy, which then stays in the processor's cache
def _weights(capacity: float, leak: float, to_front: float, to_rear: float) -> tuple[float, ...]:
    """Of its last pressure, each wave and the draw, in a shut node's pressure. Then of that, in each wave it sends."""
    conductance = capacity + leak + to_front + to_rear
    in_pressure = (each / conductance for each in (capacity, to_front, to_rear, 1))
    return *in_pressure, 2 * _IMPEDANCE * to_front, 2 * _IMPEDANCE * to_rear


class BrakePipe:
    __slots__ = ("_step_s", "easing", "links", "nodes", "waves")

    def __init__(self, positions_ft: Sequence[float], volumes_cu_ft: Sequence[float], step_s: float) -> None:
        self._step_s = step_s
        self.nodes = [Node(volume / step_s) for volume in volumes_cu_ft]
        arrivals = [(at_ft, round(at_ft / (SOUND_FPS * step_s))) for at_ft in positions_ft]
        self.links = [
            Link(*ends, far[0] - near[0], max(1, far[1] - near[1]))
            for ends, (near, far) in zip(pairwise(self.nodes), pairwise(arrivals), strict=True)
        ]
        for node in self.nodes:
            node.weigh()
        self.easing: list[Link] = []
        self.waves = Waves(tuple(link.delay_steps for link in self.links))

    @property
    def volume_cu_ft(self) -> float:
        in_links = sum(link.delay_steps * self._step_s / _IMPEDANCE for link in self.links)
        return sum(node.capacity for node in self.nodes) * self._step_s + in_links

    @property
    def air(self) -> float:
        in_nodes = sum(node.capacity * node.psi for node in self.nodes)
        return (in_nodes + self.waves.total_psi / (2 * _IMPEDANCE)) * self._step_s

    def close_cock(self, link: Link) -> None:
        link.set_cock(0.0)
        if link in self.easing:
            self.easing.remove(link)

    def ease_cock_open(self, link: Link) -> None:
        if not link.cock:
            link.set_cock(EASED_COCK)
            self.easing.append(link)

    def fill(self, pressures_psi: Sequence[float]) -> None:
        for node, psi in zip(self.nodes, pressures_psi, strict=True):
            node.psi = node.chamber_psi = psi
        self.waves.fill(
            link.steady_waves_psi(ahead_psi, behind_psi if link.cock == _FULL_BORE else ahead_psi)
            for link, (ahead_psi, behind_psi) in zip(self.links, pairwise(pressures_psi), strict=True)
        )

    def steady_psi(self) -> list[float]:
        """The pressures at which the feeds just make up the leaks, with every cock open."""
        frictions = [0.0, *(link.friction for link in self.links)]
        behind: list[tuple[float, float]] = []  # what each node sees, looking to the rear: conductance and supply
        conductance = supply = 0.0
        for node, friction in zip(reversed(self.nodes), reversed(frictions), strict=True):
            conductance += node.leak + node.feed
            supply += node.feed * node.feed_psi
            behind.append((conductance, supply))
            share = 1 / (1 + conductance * friction)
            conductance, supply = conductance * share, supply * share
        pressures_psi = [supply / conductance]
        for (conductance, supply), friction in zip(behind[-2::-1], frictions[1:], strict=True):
            pressures_psi.append((pressures_psi[-1] + supply * friction) / (1 + conductance * friction))
        return pressures_psi

    def step(self) -> None:
        if self.easing:
            self._ease()
        self.waves.send(self.solve(self.nodes, self.waves.arriving()))

    def solve(self, nodes: Sequence[Node], arriving_psi: Sequence[float]) -> list[float]:
        """Step these nodes, given the waves that reach each one's front and rear. Gives the waves that leave.

        This is the simulator's hottest loop, and is written out flat for that reason. `batch_steps.py` repeats it.
        """
        follow = self._step_s / CHAMBER_LAG_S
        arriving = iter(arriving_psi)
        leaving: list[float] = []
        for node, from_front, from_rear in zip(nodes, arriving, arriving):  # noqa: B905 - strict is slower
            kept, front, rear, drawn, front_echo, rear_echo = node.weights
            psi = kept * node.psi + front * from_front + rear * from_rear - drawn * node.draw
            fall_psi = node.chamber_psi - psi
            if fall_psi > EMERGENCY_DROP_PSI or node.feed or node.outlet or node.venting:
                psi = node.open_psi(psi, from_front, from_rear, self._step_s)
            else:
                node.chamber_psi -= fall_psi * follow
            node.psi = psi
            leaving.append(from_front - front_echo * (from_front - psi))
            leaving.append(from_rear - rear_echo * (from_rear - psi))
        return leaving

    def _ease(self) -> None:
        for link in self.easing:
            link.set_cock(link.cock * (1 + EASING_PER_S * self._step_s))
        self.easing = [link for link in self.easing if link.cock < _FULL_BORE]
