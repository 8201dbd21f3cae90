"""The first thing that a worker runs where there is no fork, as on Windows and macOS. It imports nothing heavy."""

from __future__ import annotations

import pickle
import signal


def call_pickled(call: bytes) -> None:
    """Unpickling imports pyarrow, which takes a second. Meanwhile Ctrl-C prints nothing, and other workers start."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    pickle.loads(call)()
