"""glibc keeps what each worker frees for reuse, so over hours the process would only ever grow."""

import ctypes
import sys
from time import monotonic

_SECONDS_BETWEEN = 3.0
_trim = getattr(ctypes.CDLL(None), "malloc_trim", None) if sys.platform == "linux" else None
_due = monotonic() + _SECONDS_BETWEEN


def give_back_freed_memory() -> None:
    """At most now and then, since it takes milliseconds. For a worker to call as it ends."""
    global _due
    if _trim and monotonic() > _due:
        _due = monotonic() + _SECONDS_BETWEEN
        _trim(ctypes.c_size_t(0))
