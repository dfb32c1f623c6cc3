"""Finds an input by having the owner use it."""

from pathlib import Path
from typing import Any, Literal, NamedTuple

from pydantic import ValidationError

from signalk_radsafe.config.position import PositionSource
from signalk_radsafe.config.schema import Config
from signalk_radsafe.setup.editing.mends import plain
from signalk_radsafe.setup.inputs import devices
from signalk_radsafe.setup.inputs.candidates import Candidate, Kind, candidates
from signalk_radsafe.setup.inputs.guide import Guide, Result
from signalk_radsafe.setup.inputs.listener import Listener
from signalk_radsafe.setup.inputs.safety import everyone_is_clear, while_radars_are_off
from signalk_radsafe.setup.inputs.session import Session
from signalk_radsafe.setup.inputs.signals import Expected
from signalk_radsafe.text import printable

WAIT_S = 30
LISTEN_FOR_TAGS_S = 5
MOST_TAGS = 64
DONE_OR_CANCEL = ("done", "cancel")

_STEPS: dict[Kind, dict[str, str]] = {
    "breaker": {
        "Put {name} in standby, and then switch it OFF at its breaker.": "when off",
        "Switch the breaker of {name} ON. Do not transmit.": "when on",
        "Switch it OFF again.": "when off again",
    },
    "gate": {
        "See that the gate is shut.": "when shut",
        "Open the gate, and leave it open. Nobody need go through it.": "when open",
        "Shut the gate.": "when shut again",
    },
    "motion": {
        "See that nobody has been near the sensor for a minute or two.": "at first",
        "Set the sensor off, as someone going there would. Nobody need go aloft.": "with someone there",
        "Move away from the sensor.": "once they had left",
    },
    "button": {
        "Go to the button, but do not press it yet.": "at first",
        "Press the button once.": "when pressed",
    },
}


class Found(NamedTuple):
    title: str
    detail: str
    value: dict[str, Any]
    """For the file: a signal, or a person's position."""
    id: str = ""
    """A tag's own."""


async def discover(
    config: Config, state_folder: Path, guide: Guide, kind: Kind | Literal["tag"], name: str = ""
) -> list[Found]:
    """`name` is the radar's, for a breaker. If nothing is found, the guide is shown why."""
    listener = Listener(config, state_folder, to_every_broker=True)
    session, found = Session(listener, guide, WAIT_S, []), []

    async def use_it() -> None:
        found.extend(await _tags(session) if kind == "tag" else await _signals(session, kind, name))

    async with listener.listening():
        if not await session.hears_the_server():
            return []
        if kind in ("tag", "breaker"):
            await use_it()
        elif not await while_radars_are_off(session, "The search", use_it):
            return []
        if not (found or session.results):
            session.report(_nothing(session, kind))
    return found


async def _signals(session: Session, kind: Kind, name: str) -> list[Found]:
    trial: list[Expected] = []
    for request, words in _STEPS[kind].items():
        in_use = len(trial) == 1
        why = "A radar may start to transmit as soon as it has power."
        is_safe = not (kind == "breaker" and in_use) or await everyone_is_clear(session, why)
        asked = session.now()
        if not is_safe or await session.guide.choose(request.format(name=name), DONE_OR_CANCEL) == "cancel":
            session.report(Result("SKIP", "The search", "it was cancelled"))
            return []
        await session.pause()
        brief = in_use and kind != "breaker"
        moment = session.listener.moment(words, asked if brief else session.now(), brief=brief)
        trial.append(Expected(moment, in_use, needed=bool(trial)))

    def so_far() -> list[Candidate]:
        last = trial[-1].moment
        now = session.listener.moment(last.name, last.since, brief=last.brief)
        return candidates(kind, [*trial[:-1], trial[-1]._replace(moment=now)])

    # Only now, since a slow sensor takes a while to go back to rest.
    found: list[Candidate] = []
    for _ in range(round(session.wait_s / session.pause_s)):
        found = so_far()
        if found and not any(each.is_holding for each in found):
            break
        session.guide.tell(f"Waiting for it to report, for up to {session.wait_s:g} s.")
        await session.pause()
    return [_described(session.config, kind, each, found) for each in found]


def _described(config: Config, kind: Kind, candidate: Candidate, found: list[Candidate]) -> Found:
    signal = candidate.signal
    sentences = [f"It read {candidate.seen}."]
    if candidate.device:
        sentences.insert(0, f"This is a {candidate.device} device.")
    if any((each.address, each.field) == (signal.address, signal.field) for each in config.signals()):
        sentences.append("It is in use already.")
    if candidate.is_holding:
        sentences.append("It still shows someone there, so check by its name that it is the right one.")
    if kind == "breaker" and signal.has_levels:
        sentences.append(
            "Use it only if it measures the radar alone. A battery's shunt can read zero while the radar transmits."
        )
    if signal.is_event and sum(each.signal.address == signal.address for each in found) > 1:
        sentences.append("It sent more than one thing. Try again, and pick the one that comes both times.")
    if signal.available:
        sentences.append("The monitor will notice if it is reported offline.")
    elif kind == "breaker" and not candidate.repeats:
        sentences.append(
            "It seems to report only changes, so the radar will count as on again after a minute."
        )
    elif kind != "breaker":
        sentences.append("Nothing reports whether it is alive, so try it now and then.")
    title = ", ".join(filter(None, [signal.address, signal.field, signal.source, candidate.event]))
    return Found(printable(title), printable(" ".join(sentences)), plain(signal))


async def _tags(session: Session) -> list[Found]:
    session.guide.tell("Wake the tags, by moving them about.")
    listed = [person.source(key) for key, person in session.config.people.items()]
    taken = {(each.link, each.address, each.tag) for each in listed}
    found: dict[object, Found] = {}
    until = session.now() + LISTEN_FOR_TAGS_S
    while session.now() < until:
        await session.listener.until(lambda: False, 0.5)
        for channel, reports in session.listener.moment("").heard.items():
            for tag in (each for heard in reports[-12:] for each in devices.tags_in(channel, heard.value)):
                try:
                    source = PositionSource(**tag.position)
                except ValidationError:
                    continue
                if (key := (source.link, source.address, source.tag)) not in taken:
                    how = "is reporting" if reports[-1].t >= 0 else "left an old report"
                    detail = f"It {how} at {source.address}."
                    found[key] = Found(
                        printable(f"{tag.system} tag {tag.id}"),
                        printable(detail),
                        like_its_fellows(tag.position, listed),
                        tag.id,
                    )
    return sorted(found.values(), key=lambda each: each.title)[:MOST_TAGS]


def like_its_fellows(position: dict[str, Any], listed: list[PositionSource]) -> dict[str, Any]:
    """With the frame and the other keys of a listed tag of the same system."""
    system = devices.tag_system(position)
    fellow: dict[str, Any] = next(
        (each for each in map(plain, listed) if devices.tag_system(each) == system), {}
    )
    return position | {key: each for key, each in fellow.items() if key not in devices.TAG_KEYS}


def _nothing(session: Session, kind: str) -> Result:
    cause = "no new tag was heard" if kind == "tag" else "nothing followed what you did"
    brokers = session.config.mqtt.all_brokers().items()
    if silent := [
        ":".join(map(str, each.address))
        for name, each in brokers
        if name not in session.listener.brokers_heard
    ]:
        fix = f"No MQTT broker answered at {' or '.join(silent)}. If the device uses one, give its address under MQTT."
    else:
        fix = "Check that the device reports to Signal K or to the MQTT broker, and try again."
    return Result("FAIL", "The search", cause, fix)
