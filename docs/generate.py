"""Write the reference pages from the code: run `python docs/generate.py` after changing a key or a flag."""

import json
from collections.abc import Iterable, Iterator, Sequence
from inspect import cleandoc
from pathlib import Path
from typing import Any

import typer

import fem_grid
from fem_grid.case.schema import case_schema
from fem_grid.cli.app import app
from fem_grid.commands import TASKS

Schema = dict[str, Any]

NOTICE = "<!-- Written by docs/generate.py from the code. Change the code and run that script. -->"

KEYS_HEAD = """\
A case is a TOML file. Each command asks only for the tables that it uses, and an unknown key is an error.

- A length, force or other quantity is a bare number in the case's `units`, or text with its own unit, such as
  `"5 ft"`: see [units](decks.md#units).
- A table in double brackets may be given many times. Any table may also be written inline, in braces.
- The listed choices of a key may be in any letter case. A file's path starts at the case file's folder.
- Where the default is blank, the key may be left out, and its meaning says what happens then.

## In an editor

```sh
fem-grid schema > case.schema.json
```

This writes the JSON Schema, of which [case.schema.json](case.schema.json) is a copy. An editor that uses
Taplo, such as VS Code with Even Better TOML, completes and checks a case that starts with this line:

```text
#:schema ./case.schema.json
```

The schema holds keys, kinds and choices, spelt as below. Only fem-grid checks units, signs and the rules
between keys.
"""

COMMANDS_HEAD = """\
Each job is also one call in [Python](python.md). `fem-grid COMMAND --help` prints its options, and
`fem-grid --version` the release.

| Exit status | Meaning |
| --- | --- |
| 0 | Done, with or without warnings |
| 1 | The deck fails `check`, or none passes `select` |
| 2 | Bad input, or a job beyond a limit. The message names the file, the key and the remedy |
| 3 | A fault in fem-grid. Set `FEM_GRID_TRACEBACK=1` to see where |

- **The answer comes first**: the verdict or the governing value. Then come the warnings, the tables and
  their basis. A report has the same order.
- **Standard output** holds the answer and the tables. With `--json` it holds one JSON object and nothing
  else. A job's object has its `format` version and its `warnings`, and `null` for a number that is not
  finite.
- **Standard error** holds progress, warnings and errors.
- **`--out DIR`** writes `summary.json`, `report.html` and the job's own files into a folder, which is made
  if need be. They are written whole or not at all, and replace those of an earlier run. Without it no result
  is written, except the pictures that `view` is asked for.
- Jobs use every core. The variable `NUMBA_NUM_THREADS` sets fewer.
- The first run compiles the solver and keeps it beside the package, or else in your home folder. If neither
  can be written, every run compiles it again: name a folder in `NUMBA_CACHE_DIR`, and one for the plots' font
  cache in `MPLCONFIGDIR`.
"""

_WORDS = {"string": "text", "integer": "a whole number", "number": "a number", "object": "a table"}
_COUNTS = {2: "two", 3: "three"}


def _table(columns: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = (columns, ["---"] * len(columns), *rows)
    return "\n".join("| " + " | ".join(cell.replace("|", "\\|") for cell in line) + " |" for line in lines)


def _literal(value: object) -> str:
    whole = isinstance(value, float) and value.is_integer()
    return f"`{json.dumps(int(value) if whole else value, ensure_ascii=False)}`"


def _anchor(heading: str) -> str:
    return "".join(letter for letter in heading.lower() if letter.isalnum() or letter in "_-")


def _inner_tables(value: Schema, many: bool = False) -> Iterator[tuple[str, bool]]:
    """The tables that a key may hold, and whether it holds a list of them."""
    if "$ref" in value:
        yield value["$ref"].rpartition("/")[2], many
    for branch in value.get("anyOf", ()):
        yield from _inner_tables(branch, many)
    for name in ("items", "additionalProperties"):
        if isinstance(value.get(name), dict):
            yield from _inner_tables(value[name], name == "items")


def _headings(table: Schema, tables: dict[str, Schema], path: str, found: dict[str, str]) -> dict[str, str]:
    """Each table's heading as TOML writes it, at the first place where the table can stand."""
    for key, value in table["properties"].items():
        place = path + key + (".NAME" if isinstance(value.get("additionalProperties"), dict) else "")
        for name, many in _inner_tables(value):
            if name not in found:
                found[name] = f"[[{place}]]" if many else f"[{place}]"
                _headings(tables[name], tables, f"{place}.", found)
    return found


def _link(heading: str, place: str) -> str:
    """A table that stands in several places is described at the first."""
    like = "" if heading.strip("[]").removesuffix(".NAME") == place else "a table like "
    return f"{like}[`{heading}`](#{_anchor(heading)})"


def _list_kind(value: Schema, links: dict[str, str]) -> str:
    items, count = value["items"], value.get("maxItems")
    if isinstance(items, list):
        return "[" + ", ".join(_kind(item, links) for item in items) + "]"
    if "$ref" in items:
        return f"a list of {_kind(items, links)}"
    if "anyOf" in items:
        return f"a list, each ({_kind(items, links)})"
    size = f" of {_COUNTS[count]}" if count in _COUNTS and count == value.get("minItems") else ""
    return f"a list{size}, each {_kind(items, links)}"


def _kind(value: Schema, links: dict[str, str]) -> str:
    if "anyOf" in value:
        return "; or ".join(_kind(branch, links) for branch in value["anyOf"])
    if "$ref" in value:
        return links[value["$ref"].rpartition("/")[2]]
    if choices := value.get("enum"):
        *others, last = map(_literal, choices)
        return f"{', '.join(others)} or {last}" if others else last
    if "x-quantity" in value:
        return value["x-quantity"]
    if value["type"] == "array":
        return _list_kind(value, links)
    if isinstance(inner := value.get("additionalProperties"), dict):
        return _kind(inner, links)
    return "`true` or `false`" if value["type"] == "boolean" else _WORDS[value["type"]]


def _keys(title: str, path: str, table: Schema, headings: dict[str, str]) -> str:
    def default(key: str, value: Schema) -> str:
        if key in table.get("required", ()):
            return "required"
        return _literal(value["default"]) if "default" in value else ""

    def kind(key: str, value: Schema) -> str:
        return _kind(value, {name: _link(heading, path + key) for name, heading in headings.items()})

    keys = sorted(table["properties"].items(), key=lambda item: default(*item) != "required")
    rows = [(f"`{key}`", kind(key, own), default(key, own), own["description"]) for key, own in keys]
    return "\n\n".join([title, table["description"], _table(("Key", "Kind", "Default", "Meaning"), rows)])


def case_keys(schema: Schema) -> str:
    tables = schema["definitions"]
    headings = _headings(schema, tables, "", {})
    sections = [
        _keys(
            f"{'###' if '.' in heading else '##'} `{heading}`",
            heading.strip("[]") + ".",
            tables[name],
            headings,
        )
        for name, heading in headings.items()
    ]
    top = _keys("## The top of the file", "", schema, headings)
    sweep = "## `[sweep]`\n\nEach key is the path of another key of the case: see [sweeps](sweeps.md)."
    return "\n\n".join(["# Case keys", NOTICE, KEYS_HEAD.strip(), top, *sections, sweep]) + "\n"


def _spelt(parameter: Any) -> str:
    """From the declaration, not from the help screen, which varies with typer and the terminal."""
    if parameter.param_type_name == "argument":
        return (parameter.metavar or parameter.name.upper()).strip("[]")
    return parameter.opts[0] + ("" if parameter.is_flag else f" {parameter.metavar or 'VALUE'}")


def _command(name: str, command: Any) -> str:
    usage, rows = [f"fem-grid {name}"], []
    for parameter in command.params:
        if parameter.required:
            usage.append(_spelt(parameter))
        elif parameter.param_type_name == "argument":
            usage.append(f"[{_spelt(parameter)}]")
        default = f" The default is {parameter.default}." if parameter.default else ""
        rows.append((f"`{_spelt(parameter)}`", parameter.help + default))
    parts = (f"## {name}", f"`{' '.join(usage)} [OPTIONS]`", cleandoc(command.help))
    return "\n\n".join([*parts, _table(("Argument", "Meaning"), rows)])


def commands() -> str:
    known = typer.main.get_command(app).commands
    jobs = []
    for task, names in TASKS.items():
        for number, name in enumerate(names):
            jobs.append(("" if number else task, f"[`{name}`](#{name})", known[name].short_help))
    sections = [_command(name, command) for name, command in known.items()]
    head = [
        "# Commands",
        NOTICE,
        _table(("Task", "Command", "Job"), jobs),
        "## Every command",
        COMMANDS_HEAD.strip(),
    ]
    return "\n\n".join([*head, *sections]) + "\n"


def stub() -> str:
    """The names that the package loads on first use, for editors and type checkers."""
    homes = sorted((getattr(fem_grid, name).__module__, name) for name in fem_grid.__all__)
    imports = [f"from {module} import {name} as {name}" for module, name in homes]
    head = ["# Written by docs/generate.py.", "from fem_grid import fatigue as fatigue"]
    return "\n".join([*head, *imports, "", "__version__: str", ""])


def pages() -> dict[str, str]:
    schema = case_schema()
    return {
        "case-keys.md": case_keys(schema),
        "case.schema.json": json.dumps(schema, indent=1) + "\n",
        "commands.md": commands(),
        "../fem_grid/__init__.pyi": stub(),
    }


if __name__ == "__main__":
    for name, text in pages().items():
        (Path(__file__).parent / name).write_text(text, encoding="utf-8", newline="\n")
