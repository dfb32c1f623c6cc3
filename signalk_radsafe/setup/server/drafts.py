"""Opens, changes and saves the file's text for a page. The page holds the text, and sends it with each request."""

import asyncio
import contextlib
import difflib
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path

from signalk_radsafe.config.document import read_text
from signalk_radsafe.config.load import load
from signalk_radsafe.config.problems import ConfigError
from signalk_radsafe.errors import UserError
from signalk_radsafe.intake.deltas import Json
from signalk_radsafe.runtime.commissioning_file import results_in
from signalk_radsafe.setup.editing.file import earlier_text, earlier_versions, revision, save
from signalk_radsafe.setup.editing.in_place import read
from signalk_radsafe.setup.first_file.prefill import known
from signalk_radsafe.setup.first_file.radars_heard import RadarsHeard
from signalk_radsafe.setup.server import cards
from signalk_radsafe.setup.server.checks import for_the_screen, units_of
from signalk_radsafe.setup.server.preview import check, help_for_each_key
from signalk_radsafe.setup.server.request import Request
from signalk_radsafe.setup.server.typed import with_typed
from signalk_radsafe.signalk.access import as_the_service
from signalk_radsafe.storage.folder import peek_or_default
from signalk_radsafe.storage.presence import PRESENCE_FILE, Presence


class Drafts:
    def __init__(self, file: Path, state_folder: Path, radars: RadarsHeard) -> None:
        self._file, self._state_folder, self._radars = file, state_folder, radars
        self._api_ids: list[str] = []

    async def open(self, _: Request) -> Json:
        with contextlib.suppress(ConfigError):
            if (config := load(self._file)).uses_radar_api:
                found = await known(as_the_service(config.signalk, self._state_folder), config.mayara)
                self._api_ids = found.get("api_ids", [])
        earlier = [
            {"number": number, "at": written.st_mtime}
            for number, each in earlier_versions(self._file).items()
            if (written := each.stat()).st_size
        ]
        opened = revision(self._file)  # First, so that a change in between is refused at the next save.
        text = read_text(self._file) if self._file.exists() else ""
        return self._shown(text) | {"revision": opened, "earlier": earlier}

    async def change(self, make: Callable[[str, Request], str], request: Request) -> Json:
        """Whatever has been typed goes in first."""
        text, refused = with_typed(self._file, request.text, dict(request.typed), is_final=request.is_final)
        refusals = [{"place": place, **each._asdict()} for place, each in refused.items()]
        text = make(text, request)
        if "network" in text:  # A card lists the radars that had been heard when it was last changed.
            await asyncio.to_thread(self._radars.after_a_first_listen)
        return self._shown(text) | {"refused": refusals}

    async def save(self, request: Request) -> Json:
        occupied = peek_or_default(self._state_folder / PRESENCE_FILE, Presence).zones
        save(self._file, request.text, request.revision, occupied)
        return await self.open(request)

    async def earlier(self, request: Request) -> Json:
        """What restoring it would change in the saved file."""
        text = earlier_text(self._file, request.number)
        differences = difflib.unified_diff(read_text(self._file).splitlines(), text.splitlines(), n=2)
        return {"text": text, "differences": [each for each in list(differences)[2:] if each[0] != "@"]}

    async def restore(self, request: Request) -> Json:
        text = earlier_text(self._file, request.number)
        if check(self._file, text)["problems"]:
            raise UserError("That version has a mistake in it, so it cannot be restored.", "Choose another.")
        return await self.save(request.model_copy(update={"text": text}))

    def first_look(self, text: str | None) -> Json:
        """At the file that the first questions would make, once they make one."""
        if text is None:
            return {"mistakes": [], "preview": None}
        checked, units = check(self._file, text), units_of(read(text))
        told = (f"{each['cause'].partition(': ')[2]} {each['fix']}" for each in checked["problems"])
        return checked | {"mistakes": [for_the_screen(each, units) for each in told]}

    def _shown(self, text: str) -> Json:
        """All that the forms and the editor show of a text."""
        checked = check(self._file, text)
        try:
            found = cards.cards(data := read(text))
        except ConfigError:
            return checked | {"text": text, "cards": None, "help": []}
        if checked["preview"]:
            cards.add_tests(found, load(self._file, text), results_in(self._state_folder))
        if not (checked["preview"] and checked["preview"]["depends_on_turning"]):
            cards.leave_out_the_turning_question(found)
        cards.add_radars_heard(found, self._radars.so_far(), self._api_ids)
        return checked | {
            "text": text,
            "other_problems": cards.add_problems(found, checked["problems"], units_of(data)),
            "cards": {key: list(map(asdict, section)) for key, section in found.items()},
            "help": help_for_each_key(text),
        }
