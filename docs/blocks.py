"""The fenced blocks of a page. The tests run them, and the guides' pictures are made from their files."""

import re
from collections.abc import Iterator
from pathlib import Path

FENCE = re.compile(r"^( *)```(\w*)\n(.*?)^\1```$", re.MULTILINE | re.DOTALL)
_FILE_NAME = re.compile(r"# (add to )?(\S+\.(?:toml|csv))\n")


def blocks(text: str) -> Iterator[tuple[str, str]]:
    """Each block's language and body."""
    for indent, language, body in FENCE.findall(text):
        yield language, "".join(line.removeprefix(indent) for line in body.splitlines(keepends=True))


def save_block(body: str) -> str | None:
    """Do as a first line `# NAME` or `# add to NAME` says, in the working folder. Returns that name."""
    named = _FILE_NAME.match(body)
    if named is None:
        return None
    file = Path(named[2])
    before = file.read_text("utf-8") if named[1] else ""
    file.write_text(before + body[named.end() :], encoding="utf-8")
    return file.name
