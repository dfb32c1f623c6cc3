"""Writes the parts of the manual that come from the program."""

from pathlib import Path

from tests.manual.keys import with_the_keys
from tests.manual.pictures import take_pictures

DOCS = Path(__file__).parents[2] / "docs"

if __name__ == "__main__":
    page = DOCS / "configuration.md"
    page.write_text(with_the_keys(page.read_text()))
    take_pictures(DOCS / "pictures")
