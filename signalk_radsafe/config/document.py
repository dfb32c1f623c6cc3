"""A file's bytes as plain data, with the line of every key.

Every scalar stays text until the schema says what it is, so a tag called 0042 or a guest called No survive.
"""

import codecs
import contextlib
import re
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.error import MarkedYAMLError
from ruamel.yaml.events import CollectionEndEvent, CollectionStartEvent
from ruamel.yaml.nodes import MappingNode, Node, ScalarNode, SequenceNode
from ruamel.yaml.reader import ReaderError

from signalk_radsafe.config.problems import ConfigError, FileProblem, KeyPath

MOST_BYTES = 128 * 1024
MOST_VALUES = 20_000
MOST_DEPTH = 16

DECIMAL_COMMA_FIX = "Write numbers with a decimal point and no thousands separator, such as 2.8 or 2000."
_FENCE = re.compile(r"^[ \t]*(```|~~~).*$|```[ \t]*$", re.MULTILINE)
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)


class _Unreadable(Exception):
    def __init__(self, *problems: FileProblem) -> None:
        self.problems = list(problems)


class Document:
    """Raises ConfigError if nothing can be read; lesser mistakes gather in `problems`."""

    def __init__(self, file: Path, text: str | None = None) -> None:
        self.problems: list[FileProblem] = []
        self._lines: dict[KeyPath, int] = {}
        self._values = 0
        try:
            root = _compose(_decode(_read(file) if text is None else _limited(text.encode(errors="replace"))))
            self.data = None if root is None else self._plain(root, ())
        except _Unreadable as error:
            raise ConfigError(file, self.problems + error.problems) from None

    def locate(self, place: KeyPath) -> tuple[KeyPath, int]:
        """The part of `place` that the file has, and its line."""
        found: KeyPath = ()
        for key in place:
            if (*found, key) in self._lines:
                found = (*found, key)
        return found, self._lines.get(found, 1)

    def _plain(self, node: Node, place: KeyPath) -> Any:
        self._count(node, len(place))
        if isinstance(node, ScalarNode):
            return None if _is_null(node) else _whole_characters(node.value)
        if isinstance(node, SequenceNode):
            for index, item in enumerate(node.value):
                self._lines[(*place, index)] = _line(item)
            return [self._plain(item, (*place, index)) for index, item in enumerate(node.value)]
        mapping = {}
        for name, (key, value) in self._entries(node, len(place)).items():
            self._lines[(*place, name)] = _line(key)
            mapping[name] = self._plain(value, (*place, name))
        return mapping

    def _entries(self, node: Node, depth: int) -> dict[str, tuple[Node, Node]]:
        """A mapping's keys and values, with those that it merges in by `<<`."""
        self._count(node, depth)
        if not isinstance(node, MappingNode):
            raise _Unreadable(
                FileProblem(_line(node), "<< can only merge a set of keys.", "Write the keys out.")
            )
        merged: dict[str, tuple[Node, Node]] = {}
        own: dict[str, tuple[Node, Node]] = {}
        previous = None
        for key, value in node.value:
            self._count(key, depth)
            if not isinstance(key, ScalarNode):
                self._note(key, "A key must be a plain word.", "Remove the brackets around it.")
            elif key.value == "<<":
                for source in value.value if isinstance(value, SequenceNode) else [value]:
                    merged = self._entries(source, depth + 1) | merged
            elif (
                node.flow_style
                and key.value[:1].isdigit()
                and _is_null(value)
                and isinstance(previous, ScalarNode)
            ):
                if previous.value[-1:].isdigit():
                    self._note(key, f"{previous.value},{key.value} has a decimal comma.", DECIMAL_COMMA_FIX)
                else:
                    self._note(key, f"A comma splits {previous.value} from {key.value}.", "Remove it.")
            elif key.value in own:
                cause = f"Duplicate key '{key.value}': it is also on line {_line(own[key.value][0])}."
                self._note(key, cause, "Keep one of the two, or rename one.")
            else:
                own[key.value] = key, value
            previous = value
        return merged | own

    def _count(self, node: Node, depth: int) -> None:
        self._values += 1
        if depth > MOST_DEPTH or self._values > MOST_VALUES:
            cause = f"With its aliases written out, the file has over {MOST_VALUES} values or {MOST_DEPTH} levels."
            raise _Unreadable(FileProblem(_line(node), cause, "Remove the repeated aliases (*name)."))

    def _note(self, node: Node, cause: str, fix: str) -> None:
        self.problems.append(FileProblem(_line(node), cause, fix))


def read_text(file: Path) -> str:
    """In whatever encoding it was saved. Raises ConfigError."""
    try:
        return _decode(_read(file))
    except _Unreadable as error:
        raise ConfigError(file, error.problems) from None


def _read(file: Path) -> bytes:
    try:
        with file.open("rb") as stream:
            content = stream.read(MOST_BYTES + 1)
    except OSError as error:
        fix = "Check the file's name, and that this user may read it."
        raise _Unreadable(FileProblem(1, f"Cannot read the file: {error.strerror}.", fix)) from None
    return _limited(content)


def _limited(content: bytes) -> bytes:
    if len(content) > MOST_BYTES:
        cause = f"The file is too large: the limit is {MOST_BYTES // 1024} kB."
        raise _Unreadable(FileProblem(1, cause, "Check that this is the boat's YAML file."))
    return content


def decoded(content: bytes) -> tuple[str, str] | None:
    """The text, with any byte order mark, and its encoding. None if it is not text."""
    encodings = [encoding for mark, encoding in _MARKS if content.startswith(mark)][:1]
    if not encodings and b"\0" in content[:2]:
        encodings = ["utf-16-be" if content[0] == 0 else "utf-16-le"]
    for encoding in encodings or ["utf-8", "cp1252"]:
        with contextlib.suppress(UnicodeDecodeError):
            return content.decode(encoding), encoding
    return None


def as_it_is_read(text: str) -> str:
    """Text pasted from a web page is indented with no-break spaces; old editors end a file with Ctrl-Z."""
    return re.sub("\r\n?", "\n", text).replace("\xa0", " ").replace("\ufeff", "").rstrip("\x1a")


def without_pasted_marks(text: str) -> str:
    """With a space for each no-break space and each character of a fence, so that nothing moves."""
    return _FENCE.sub(lambda found: " " * len(found[0]), text.replace("\xa0", " "))


def _decode(content: bytes) -> str:
    if (found := decoded(content)) is None:
        raise _Unreadable(FileProblem(1, "The file is not text.", "Save it as plain text, in UTF-8."))
    return as_it_is_read(found[0])


def _compose(text: str) -> Node | None:
    try:
        # On the end of a line, a closing fence would pass for part of the last value.
        return _parse(re.sub(r"```\s*\Z", "", text))
    except _Unreadable:
        if _FENCE.search(text):
            return _compose(_unfenced(text))
        # How deep a tab was meant to be is a guess, so nothing more can be said until the tabs are gone.
        cause, fix = "This line has a tab, which YAML does not allow here.", "Use spaces: two for each level."
        lines = enumerate(text.split("\n"), 1)
        if tabs := [FileProblem(n, cause, fix) for n, line in lines if "\t" in line.partition("#")[0]]:
            raise _Unreadable(*tabs) from None
        raise


def _unfenced(text: str) -> str:
    """Without the lines that mark a block of code in a chat or a manual. Every line keeps its number."""
    lines = text.split("\n")
    fences = [number for number, line in enumerate(lines) if _FENCE.search(line)]
    outside = lines[: fences[0]] + lines[fences[1] + 1 :] if len(fences) > 1 else []
    if any(line.partition("#")[0].strip() for line in outside):
        cause = "This line is a markdown fence, and there is more text outside it."
        fix = "Keep only what is between the two fence lines (```), and remove those too."
        raise _Unreadable(FileProblem(fences[0] + 1, cause, fix))
    return _FENCE.sub("", text)


def _parse(text: str) -> Node | None:
    try:
        _check_depth(text)
        root: Node | None = YAML(typ="safe", pure=True).compose(text)
    except MarkedYAMLError as error:
        # An unclosed bracket or quote is noticed lines after the mistake.
        opened = error.context and re.search("flow|quoted|simple key", error.context)
        mark = (error.context_mark if opened else error.problem_mark) or error.problem_mark
        fix = "Check the indentation, the space after each colon, and that brackets and quotes are closed."
        raise _Unreadable(
            FileProblem(mark.line + 1, f"This is not valid YAML: {error.problem}.", fix)
        ) from None
    except ReaderError as error:
        line = text.count("\n", 0, error.position) + 1
        raise _Unreadable(FileProblem(line, "This line has a control character.", "Type it again.")) from None
    except (AssertionError, ValueError, OverflowError) as error:  # The parser's answer to a bad %YAML or \U.
        raise _Unreadable(
            FileProblem(1, f"This is not valid YAML: {error}.", "Remove what it names.")
        ) from None
    return root


def _check_depth(text: str) -> None:
    """Stops at the first level too many, before the parser's recursion can."""
    depth = 0
    for event in YAML(typ="safe", pure=True).parse(text):
        depth += isinstance(event, CollectionStartEvent) - isinstance(event, CollectionEndEvent)
        if depth > MOST_DEPTH:
            cause = f"This is nested more than {MOST_DEPTH} levels deep."
            raise _Unreadable(FileProblem(event.start_mark.line + 1, cause, "Remove the extra brackets."))


def _whole_characters(text: str) -> str:
    """JSON writes an emoji as two escapes. Half of such a pair cannot be stored or sent."""
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def _is_null(node: Node) -> bool:
    return bool(node.tag == "tag:yaml.org,2002:null")


def _line(node: Node) -> int:
    return int(node.start_mark.line) + 1
