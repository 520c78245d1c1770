"""The servers under measurement, each in a process of its own."""

import re
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import psutil

HOST = "127.0.0.1"
PATIENCE_S = 120
_ROOT = Path(__file__).resolve().parents[1]


class BenchmarkError(Exception):
    """The measurement could not be made."""


@dataclass(frozen=True)
class Served:
    process: psutil.Process
    port: int

    def cpu_s(self) -> float:
        """Of all its threads."""
        times = self.process.cpu_times()
        return float(times.user + times.system)

    def memory_mb(self) -> float:
        return float(self.process.memory_info().rss / 1e6)


def stolen_s() -> float:
    """How long this machine's cores have waited for its host, in all. Only Linux tells."""
    return float(getattr(psutil.cpu_times(), "steal", 0.0))


@contextmanager
def serving(log: Path, *arguments: str, meanwhile: Callable[[], object] = lambda: None) -> Iterator[Served]:
    """Runs Python with these arguments, and waits until it prints its address."""
    with log.open("w") as output:
        process = subprocess.Popen([sys.executable, *arguments], cwd=_ROOT, stdout=output, stderr=output)
    try:
        meanwhile()
        yield Served(psutil.Process(process.pid), _port(process, log))
    finally:
        process.kill()  # its data is thrown away
        process.wait()
        if "Traceback" in (said := log.read_text(errors="replace")):
            print(f"The server logged a fault:\n{said}", file=sys.stderr)


def last_line(*arguments: str) -> str:
    done = subprocess.run([sys.executable, *arguments], cwd=_ROOT, capture_output=True, text=True, timeout=300)
    if done.returncode:
        raise BenchmarkError(f"{' '.join(arguments)} failed:\n{done.stderr}")
    return done.stdout.splitlines()[-1]


def _port(process: subprocess.Popen[bytes], log: Path) -> int:
    deadline_s = time.monotonic() + PATIENCE_S
    while not (found := re.search(rf"http://{HOST}:(\d+)/", log.read_text(errors="replace"))):
        if process.poll() is not None or time.monotonic() > deadline_s:
            raise BenchmarkError(f"A server did not start:\n{log.read_text(errors='replace')}")
        time.sleep(0.05)
    return int(found[1])
