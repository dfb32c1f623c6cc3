"""Mistakes in a configuration file, each with its place, cause and fix."""

from pathlib import Path
from typing import NamedTuple

from pydantic_core import PydanticCustomError

from signalk_radsafe.errors import UserError, with_fix
from signalk_radsafe.text import printable

KeyPath = tuple[str | int, ...]
"""The keys that lead to a value."""

MOST_SHOWN = 50


class FileProblem(NamedTuple):
    line: int
    cause: str
    fix: str


class ConfigError(UserError):
    def __init__(self, file: Path | str, problems: list[FileProblem]) -> None:
        self.problems = sorted(set(problems))
        lines = [
            with_fix(f"{file}:{line}: {printable(cause)}", printable(fix))
            for line, cause, fix in self.problems[:MOST_SHOWN]
        ]
        if len(self.problems) > MOST_SHOWN:
            lines.append(f"... and {len(self.problems) - MOST_SHOWN} more.")
        super().__init__("\n".join(lines))


def mistake(cause: str, fix: str, *below: str | int) -> PydanticCustomError:
    """For a validator to raise. `below` leads from the value being checked to the key at fault."""
    return PydanticCustomError("mistake", "mistake", {"cause": cause, "fix": fix, "below": below})
