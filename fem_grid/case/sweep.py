"""The [sweep] table: keys of the case, each with the values that it takes."""

from typing import Any

Sweep = dict[str, Any]
