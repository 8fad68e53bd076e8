"""Memory for many arrays that are freed in about the order that they were made."""

from threading import Lock

import numpy as np

from fem_grid.protocol import Array

_CHUNK = 2**22  # numbers: 32 MB, from which size the C library gives freed memory back to the system


class Arena:
    """Cuts arrays from large chunks, which the system maps several times as fast as it does small ones."""

    def __init__(self) -> None:
        self._left = np.empty(0)
        self._lock = Lock()

    def take(self, rows: int, columns: int) -> Array:
        count = rows * columns
        with self._lock:
            if len(self._left) < count:
                chunk = np.empty(max(_CHUNK, count) + 8)
                self._left = chunk[-chunk.ctypes.data // 8 % 8 :]  # on a cache line
            taken = self._left[:count]
            self._left = self._left[count:]
        return taken.reshape(rows, columns)
