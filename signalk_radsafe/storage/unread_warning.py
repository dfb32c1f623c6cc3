"""`warning.json`, which keeps a test's warning to stop until someone has read it."""

from typing import Literal

from pydantic import BaseModel

WARNING_FILE = "warning.json"


class UnreadWarning(BaseModel):
    version: Literal[1] = 1
    text: str = ""
