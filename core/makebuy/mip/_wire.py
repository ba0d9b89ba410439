"""Messages between the runner and its child: a JSON header, then the bytes of some arrays. Nothing is pickled."""

from __future__ import annotations

import json
from collections.abc import Mapping
from typing import IO, Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Arrays: TypeAlias = dict[str, NDArray[Any]]
Message: TypeAlias = tuple[dict[str, Any], Arrays]


def send(stream: IO[bytes], header: Mapping[str, Any], arrays: Mapping[str, NDArray[Any]]) -> None:
    """Write one message."""
    layout = [(name, array.dtype.str, array.nbytes) for name, array in arrays.items()]
    stream.write(json.dumps([header, layout]).encode() + b"\n")
    for array in arrays.values():
        stream.write(array.tobytes())
    stream.flush()


def receive(stream: IO[bytes]) -> Message | None:
    """The next message, or None once the other side has gone."""
    line = stream.readline()
    if not line.endswith(b"\n"):
        return None
    header, layout = json.loads(line)
    arrays = {}
    for name, dtype, size in layout:
        data = stream.read(size)
        if len(data) < size:
            return None
        arrays[name] = np.frombuffer(data, dtype).copy()
    return header, arrays
