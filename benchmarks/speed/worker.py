"""What the processes that run a peer have in common."""

import json
import sys
import time
from collections.abc import Callable
from pathlib import Path

from speed.model import Model


def serve(*tasks: Callable[..., object]) -> None:
    """Runs the task that the command line names, on a model file, and prints its answer as JSON."""
    name, path, *arguments = sys.argv[1:]
    task = next(task for task in tasks if task.__name__ == name)
    print(json.dumps(task(Model(Path(path)), *arguments)))


def best_seconds(work: Callable[[], object], repeats: int = 3) -> float:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def best_within(work: Callable[[], object], seconds: float) -> float:
    """The best time of as many runs as fit into so many seconds."""
    end = time.perf_counter() + seconds
    best = best_seconds(work, 1)
    while time.perf_counter() < end:
        best = min(best, best_seconds(work, 1))
    return best
