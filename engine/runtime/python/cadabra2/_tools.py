"""Small utilities of Cadabra's module that few scripts use."""

from __future__ import annotations

from time import perf_counter_ns

from ._engine import call
from ._importing import lowered


class Stopwatch:
    """Adds up the time between each `start` and `stop`."""

    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        self._nanoseconds = 0
        self._started: int | None = None

    def start(self) -> None:
        self.stop()
        self._started = perf_counter_ns()

    def stop(self) -> None:
        self._nanoseconds, self._started = self._elapsed(), None

    def seconds(self) -> int:
        return self._elapsed() // 10**9

    def useconds(self) -> int:
        """The microseconds beyond the whole seconds."""
        return self._elapsed() // 1000 % 10**6

    def _elapsed(self) -> int:
        return self._nanoseconds + (
            0 if self._started is None else perf_counter_ns() - self._started
        )

    def __str__(self) -> str:
        return f"{self.seconds()}s and {self.useconds()}us"


def cdb2python_string(source: str, *_options: object) -> str:
    """The Python that Cadabra code stands for. It runs under cdbls, with `exec`."""
    return lowered(call("lower", "<string>", source), "<string>")


def cdb2python(file: str, *_options: object) -> str:
    """The same for a file."""
    return lowered(call("lower", file), file)


class ProgressMonitor:
    """Left out: it counts the calls inside Cadabra's own engine."""

    def __init__(self) -> None:
        raise NotImplementedError("cdbls has no ProgressMonitor. Use `cdbls run --timings`.")


def get_num_rules() -> int:
    """Left out: it gives the size of a cache inside Cadabra's own `substitute`."""
    raise NotImplementedError(
        "cdbls has no cache of substitution rules for get_num_rules to count."
    )
