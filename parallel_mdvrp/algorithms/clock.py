"""An agent's CPU time: that of its thread, and of any thread that works in its place."""

import threading
import time

_THREAD = threading.local()


def cpu_time() -> float:
    return time.thread_time() + getattr(_THREAD, "offset", 0.0)


def set_cpu_time(seconds: float) -> None:
    """Let this thread's clock go on from where another's stands."""
    _THREAD.offset = seconds - time.thread_time()
