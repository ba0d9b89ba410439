"""The child process, which alone imports python-mip. Its arguments are the back end and the thread count."""

from __future__ import annotations

import gc
import io
import logging
import os
import queue
import signal
import sys
import threading
import time
from importlib import import_module
from typing import IO, NoReturn

from makebuy.mip._highs import pin_library
from makebuy.mip._wire import Message, receive, send


def main(backend: str, threads: int) -> None:
    """Load the back end, then serve the parent's requests until it goes."""
    # Ctrl-C is the parent's to handle: it asks for the best solution first.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # A model's finaliser needs cffi's lock, and deadlocks if the collector runs while that is held. So it runs only
    # between requests.
    gc.disable()
    # CBC prints whatever its verbosity, so the replies move off standard output.
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    try:
        # Before any thread reads standard input: on Windows, loading libgfortran would wait for that read to end.
        _load(backend)
    except Exception as error:
        _fail(replies, f"The {backend} back end could not be loaded: {error}.")
    try:
        _serve(backend, threads, replies)
    except Exception as error:
        _fail(replies, f"The {backend} back end failed: {error!r}.")


def _load(backend: str) -> None:
    """Load the back end's library off any solve's clock, or raise ImportError with the cause."""
    # python-mip only logs why a library did not load.
    log = io.StringIO()
    logging.getLogger("mip").addHandler(logging.StreamHandler(log))
    mip = import_module("mip")
    if backend == "highs":
        pin_library()
    wrapper = import_module(f"mip.{backend}")
    if not getattr(wrapper, f"has_{backend}"):
        _, _, cause = log.getvalue().partition("library:")
        raise ImportError(" ".join(cause.split()))
    mip.Model(solver_name=backend)


def _serve(backend: str, threads: int, replies: IO[bytes]) -> NoReturn:
    from makebuy.mip._model import BackendModel

    gc.collect()
    gc.freeze()
    requests: queue.SimpleQueue[Message] = queue.SimpleQueue()
    stop = threading.Event()
    threading.Thread(target=_listen, args=(requests, stop), daemon=True).start()
    steps = {"variables": BackendModel.add_variables, "rows": BackendModel.add_rows, "bounds": BackendModel.set_bounds}
    model = None
    while True:
        request, data = requests.get()
        if request["do"] == "clear":
            model = None
            gc.collect()
            continue
        began = time.perf_counter()
        model = model or BackendModel(backend, threads, request["sense"], replies, stop)
        if request["do"] == "solve":
            header, arrays = model.solve(request, data)
            seconds = model.build_seconds + time.perf_counter() - began
            send(replies, header | {"seconds": seconds, "stopped": model.should_stop()}, arrays)
            model.build_seconds = 0.0
            gc.collect(0)
        else:
            steps[request["do"]](model, data)
            model.build_seconds += time.perf_counter() - began


def _listen(requests: queue.SimpleQueue[Message], stop: threading.Event) -> None:
    while (message := receive(sys.stdin.buffer)) is not None:
        header, _ = message
        if header["do"] == "stop":
            stop.set()
        else:
            stop.clear()
            requests.put(message)
    os._exit(0)  # The parent has gone, perhaps killed: do not finish a search for nobody.


def _fail(replies: IO[bytes], message: str) -> NoReturn:
    send(replies, {"status": "unknown", "message": message}, {})
    os._exit(1)


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]))
