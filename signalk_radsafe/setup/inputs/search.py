"""Finds an input by having the owner use it."""

from typing import Any, Literal, NamedTuple

from pydantic import ValidationError

from signalk_radsafe.config.position import PositionSource
from signalk_radsafe.config.schema import Config
from signalk_radsafe.setup.editing.mends import plain
from signalk_radsafe.setup.finding import Finding
from signalk_radsafe.setup.inputs import devices
from signalk_radsafe.setup.inputs.candidates import Candidate, candidates
from signalk_radsafe.setup.inputs.listener import MOST_CHANNELS
from signalk_radsafe.setup.inputs.proving import STILL_SHOWS_SOMEONE
from signalk_radsafe.setup.inputs.session import Session
from signalk_radsafe.setup.inputs.signals import Expected, Kind
from signalk_radsafe.setup.inputs.trial import is_done, may_begin, steps_of_a_search
from signalk_radsafe.text import printable

LISTEN_FOR_TAGS_S = 5
MOST_SIGNALS, MOST_TAGS = 12, 64
WHAT = "The search"


class Found(NamedTuple):
    title: str
    detail: str
    value: dict[str, Any]
    """For the file: a signal, or a person's position."""
    id: str = ""
    """A tag's own."""


async def search(session: Session, kind: Kind | Literal["tag"], name: str = "") -> list[Found]:
    """`name` is the radar's, for a breaker. If nothing is found, the guide is shown why."""
    found = await _tags(session) if kind == "tag" else await _signals(session, kind, name)
    if found is None:
        session.report(Finding("SKIP", WHAT, "it was cancelled"))
        return []
    if session.listener.is_full:
        cause = (
            f"it listened to only the first {MOST_CHANNELS:,} paths and topics, so it may have missed yours"
        )
        session.report(
            Finding("WARN", WHAT, cause, "Clear old retained topics from the broker, and try again.")
        )
    if len(found) > (most := MOST_TAGS if kind == "tag" else MOST_SIGNALS):
        fix = "If yours is not among them, switch other devices off, and try again."
        session.report(Finding("WARN", WHAT, f"it found {len(found)}, and shows only the first {most}", fix))
    if not found:
        session.report(_nothing(session, kind))
    return [each._replace(value=each.value | {"needs_proof": True}) for each in found[:most]]


async def _signals(session: Session, kind: Kind, name: str) -> list[Found] | None:
    trial: list[Expected] = []
    for step in steps_of_a_search(kind):
        is_safe = not step.in_use or await may_begin(session, kind)
        asked = session.now()
        if not (is_safe and await is_done(session, step, name)):
            return None
        await session.pause()
        brief = step.in_use and kind != "breaker"
        moment = session.listener.moment(step.words, asked if brief else session.now(), brief=brief)
        trial.append(Expected(moment, step.in_use, needed=bool(trial)))
    found: list[Candidate] = []

    def is_settled() -> bool:
        last = trial[-1].moment
        now = session.listener.moment(last.name, last.since, brief=last.brief)
        found[:] = candidates(kind, [*trial[:-1], trial[-1]._replace(moment=now)])
        return bool(found) and not any(each.is_holding for each in found)

    # Only now, since a slow sensor takes a while to go back to rest.
    await session.wait_for(is_settled, every_s=session.pause_s)
    if any(each.is_holding for each in found):
        await session.offer_to_wait(is_settled, STILL_SHOWS_SOMEONE, session.pause_s)
    return [_described(session.config, kind, each, found) for each in found]


def _described(config: Config, kind: Kind, candidate: Candidate, found: list[Candidate]) -> Found:
    signal = candidate.signal
    sentences = [f"It read {candidate.seen}."]
    if candidate.device.name:
        sentences.insert(0, f"It comes from {candidate.device.name}.")
    if any((each.address, each.field) == (signal.address, signal.field) for each in config.signals()):
        sentences.append("It is in use already.")
    if candidate.is_holding:
        sentences.append("It still shows someone there, so check by its name that it is the right one.")
    if kind == "breaker" and signal.has_levels:
        sentences.append(
            "Use it only if it measures the radar alone. A battery's shunt can read zero while the radar transmits."
        )
    if signal.is_event and sum(each.signal.address == signal.address for each in found) > 1:
        sentences.append(
            "It sent more than one thing. If the one that you pick fails its test, pick another."
        )
    if signal.available and candidate.device.has_its_own_will:
        sentences.append("The monitor will notice if it is reported offline.")
    elif signal.available:
        sentences.append(
            "Only its bridge reports whether it is alive, so try the device itself now and then."
        )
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
    return sorted(found.values(), key=lambda each: each.title)


def like_its_fellows(position: dict[str, Any], listed: list[PositionSource]) -> dict[str, Any]:
    """With the frame and the other keys of a listed tag of the same system."""
    system = devices.tag_system(position)
    fellow: dict[str, Any] = next(
        (each for each in map(plain, listed) if devices.tag_system(each) == system), {}
    )
    return position | {key: each for key, each in fellow.items() if key not in devices.TAG_KEYS}


def _nothing(session: Session, kind: str) -> Finding:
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
    return Finding("FAIL", WHAT, cause, fix)
