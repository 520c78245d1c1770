"""The quick and the full benchmark. Import it once Django is set up."""

import asyncio
import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

from benchmark import capacity, headless, load, school, stalls
from benchmark.processes import Served, last_line, serving
from benchmark.workload import SCRIPT_S, SEEDS, WORKLOADS

FEW_RUNS = 20
_FULL_CPU = 0.75


class Benchmark:
    def __init__(self, server: Served, folder: Path, *, quick: bool) -> None:
        self._server, self._folder, self._quick = server, folder, quick
        self._duration_s = 6 if quick else 15
        self._room: school.Classroom

    def measure(self, runs: int) -> dict[str, Any]:
        main = self._trial(runs)
        figures = asdict(main) | {"keeps_up": main.keeps_up, "holds": main.holds} | self._floor(main) | self._speeds()
        if not self._quick:
            figures["few"] = asdict(self._trial(FEW_RUNS))
            figures["stalls"] = self._stalls(runs)
            figures["most"] = self._most(main)
            figures["kb_by_minute"] = _say("An hour", {w.name: headless.kilobytes_by_minute(w) for w in WORKLOADS})
            figures["gradebook"] = _piece("Gradebook", "scripts/bench_gradebook.py")
            figures["decoder"] = _piece("Decoder", "-m", "trainer.bench.gateway.benchmark")
        return figures

    def _trial(self, runs: int) -> load.Trial:
        self._room = school.classroom(runs)
        trial = asyncio.run(load.trial(self._server, self._room, lambda: asyncio.sleep(self._duration_s)))
        _say("Holds" if trial.holds else "Does not hold", asdict(trial))
        return trial

    def _floor(self, trial: load.Trial) -> dict[str, Any]:
        with serving(self._folder / "floor.log", "-m", "benchmark.floor", str(trial.frame_bytes)) as floor:
            cpu = asyncio.run(load.floor_cpu(floor, trial.runs, self._duration_s / 2))
        return _say("Floor", {"floor_cpu": cpu, "floor_ratio": round(trial.cpu / cpu, 2) if cpu else None})

    def _speeds(self) -> dict[str, Any]:
        seconds = SCRIPT_S if self._quick else 2 * SCRIPT_S
        speeds = {f"{w.name}_times_real_time": headless.times_real_time(w, SEEDS, seconds) for w in WORKLOADS}
        return _say("Without a browser", speeds)

    def _stalls(self, runs: int) -> dict[str, Any]:
        chores = stalls.Chores(self._server.port, self._room)
        trial = asyncio.run(load.trial(self._server, school.classroom(runs), chores.do))
        return _say("With chores", asdict(trial) | {"holds": trial.holds, "took_s": chores.took_s})

    def _most(self, main: load.Trial) -> dict[str, Any] | None:
        """The biggest trial that held, of a few that begin where the main one's CPU says the limit is."""
        trials = {main.runs: main}

        def holds(runs: int) -> bool:
            if runs not in trials:
                trials[runs] = self._trial(runs)
            return trials[runs].holds

        capacity.seek(main.runs * _FULL_CPU / main.cpu, holds)
        held = [size for size, trial in trials.items() if trial.holds]
        return asdict(trials[max(held)]) if held else None


def _piece(heading: str, *arguments: str) -> dict[str, Any]:
    return _say(heading, json.loads(last_line(*arguments, "--quick")))


def _say(heading: str, figures: dict[str, Any]) -> dict[str, Any]:
    print(f"{heading}: " + ", ".join(f"{name} {value}" for name, value in figures.items()), flush=True)
    return figures
