"""Other people's text, made safe to show."""

from anyascii import anyascii


def printable(text: str, most: int = 400) -> str:
    """One line of at most `most` characters, with nothing that a terminal or a log would obey."""
    return shortened("".join(c if c.isprintable() else " " for c in text[: most + 1]), most)


def shortened(text: str, most: int) -> str:
    return text if len(text) <= most else text[: most - 2].rstrip() + ".."


def in_ascii(text: str) -> str:
    """For NMEA 2000, whose displays garble anything else."""
    return printable(anyascii(text))
