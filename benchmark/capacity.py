"""Which sizes of trial to try, in seeking the most live runs that hold."""

from collections.abc import Callable

STEP_RUNS = 50
MOST_RUNS = 1000
MOST_TRIES = 5


def seek(guess_runs: float, holds: Callable[[int], bool]) -> None:
    """Goes up from the guess while trials hold, or down while they do not."""
    runs = min(max(STEP_RUNS * round(guess_runs / STEP_RUNS), STEP_RUNS), MOST_RUNS)
    held = holds(runs)
    further = range(runs + STEP_RUNS, MOST_RUNS + 1, STEP_RUNS) if held else range(runs - STEP_RUNS, 0, -STEP_RUNS)
    for runs in further[: MOST_TRIES - 1]:
        if holds(runs) != held:
            return
