"""Open a user's file, however it was saved."""

import codecs
from collections.abc import Iterator
from contextlib import contextmanager
from io import BufferedReader, TextIOWrapper
from itertools import chain
from os import PathLike
from pathlib import Path

from fem_grid import limits
from fem_grid.errors import InputError, within

AnyPath = str | PathLike[str]

HEAD_BYTES = 2**16

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def _as_windows_text(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("fem-grid-windows", _as_windows_text)


@contextmanager
def reading(path: AnyPath, limit: int) -> Iterator[Path]:
    """Check that the file is there and of a sane size, and name it in any error raised inside."""
    file = Path(path)
    with within(file):
        try:
            if file.is_dir():
                raise InputError("this is a folder. Give a file.")
            limits.refuse_above(limit, file.stat().st_size, "bytes", "Check that it is the right file.")
            yield file
        except FileNotFoundError:
            raise InputError("there is no such file. Check the name and the folder.") from None
        except OSError as error:
            raise InputError(f"it cannot be read ({error.strerror or error}).") from None


def encoding_of(head: bytes) -> str:
    """The encoding of a file that starts with these bytes."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    if b"\0" in head:
        even, odd = head[0::2].count(0), head[1::2].count(0)
        if max(even, odd) > len(head) / 4 and min(even, odd) < len(head) / 50:
            return "utf-16-be" if even > odd else "utf-16-le"
        raise InputError("it is not a text file. Save it as plain text in UTF-8.")
    try:
        codecs.getincrementaldecoder("utf-8")().decode(head)
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8"


def read_text(path: AnyPath, limit: int) -> str:
    """A whole file as text, with every line ending in a plain line feed."""
    with reading(path, limit) as file, file.open("rb") as stream:
        data = stream.read(limit + 1)  # a pipe has no size to check beforehand
        limits.refuse_above(limit, len(data), "bytes", "Check that it is the right file.")
        encoding = encoding_of(data)
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            raise InputError(f"it looks like {encoding} but is damaged. Save it again in UTF-8.") from None
    return text.replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff").removesuffix("\x1a")


@contextmanager
def text_lines(stream: BufferedReader) -> Iterator[Iterator[str]]:
    """The lines of a file too long to hold, each ending in a plain line feed."""
    encoding = encoding_of(stream.peek())
    # A Windows file passes for UTF-8 until its first accent, which may be a long way down.
    errors = "fem-grid-windows" if encoding in ("utf-8", "cp1252") else "strict"
    try:
        with TextIOWrapper(stream, encoding, errors) as text:
            yield chain([text.readline().lstrip("\ufeff")], text)
    except UnicodeError:
        raise InputError(f"it looks like {encoding} but is damaged. Save it again in UTF-8.") from None
