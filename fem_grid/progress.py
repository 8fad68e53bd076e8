"""Long loops say how far they are; whoever runs them decides whether that is shown."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar

Advance = Callable[[int], None]
Display = Callable[[str, int | None], AbstractContextManager[Advance]]

_display: ContextVar[Display | None] = ContextVar("display", default=None)


@contextmanager
def shown_by(display: Display | None) -> Iterator[None]:
    token = _display.set(display)
    try:
        yield
    finally:
        _display.reset(token)


@contextmanager
def track(label: str, total: int | None) -> Iterator[Advance]:
    """Yield a function to call with each count of steps done. Loops nested inside stay silent."""
    display = _display.get()
    if display is None:
        yield lambda steps: None
        return
    with display(label, total) as advance, shown_by(None):
        yield advance
