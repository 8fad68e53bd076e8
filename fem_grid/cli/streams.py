"""Standard output and error that may be closed, cut off, full, or short of symbols."""

import codecs
import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, redirect_stderr, redirect_stdout, suppress
from pathlib import Path
from typing import Any, TextIO

_SPELT = {"√": " sqrt ", "×": "x", "–": "-", "−": "-", "²": "^2", "³": "^3", "⁴": "^4"}


def _spell(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    lacking = error.object[error.start : error.end]
    return "".join(_SPELT.get(symbol, ascii(symbol)[1:-1]) for symbol in lacking), error.end


codecs.register_error("fem-grid-spelt", _spell)  # a Windows code page lacks some of the symbols


class Guarded:
    """A stream that keeps its first failure, so that the job ends with its own exit status."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self.failure: OSError | None = None
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="fem-grid-spelt")

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    @contextmanager
    def _guard(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            self.failure = self.failure or error
            # Python flushes once more as it ends, and would fail again.
            with suppress(OSError), Path(os.devnull).open("wb") as nowhere:
                os.dup2(nowhere.fileno(), self._stream.fileno())

    def write(self, text: str) -> int:
        with self._guard():
            self._stream.write(text)
        return len(text)

    def flush(self) -> None:
        with self._guard():
            self._stream.flush()


@contextmanager
def guarded_streams() -> Iterator[Guarded]:
    """Guard both streams, and yield standard output."""
    with ExitStack() as stack:
        nowhere = stack.enter_context(Path(os.devnull).open("w", encoding="utf-8"))
        output, errors = (Guarded(stream or nowhere) for stream in (sys.stdout, sys.stderr))
        stack.enter_context(redirect_stdout(output))
        stack.enter_context(redirect_stderr(errors))
        yield output
