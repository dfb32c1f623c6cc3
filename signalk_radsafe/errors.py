from typing import NamedTuple


class Explanation(NamedTuple):
    cause: str
    fix: str


def with_fix(cause: str, fix: str) -> str:
    return f"{cause}\n    Fix: {fix}"


class UserError(Exception):
    """A mistake that the user can mend, shown with no traceback. Without `fix`, the text holds its own."""

    def __init__(self, cause: str, fix: str | None = None) -> None:
        super().__init__(cause if fix is None else with_fix(cause, fix))
        self.cause, self.fix = cause, fix or ""
