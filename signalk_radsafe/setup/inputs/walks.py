"""The steps in which someone walks the boat. They are run only while every radar is off."""

import math
from collections.abc import Iterator
from functools import partial

from signalk_radsafe.config.position import PositionSource
from signalk_radsafe.config.signal import DeviceSignal, Signal
from signalk_radsafe.config.zone import Zone
from signalk_radsafe.intake.positions import Coordinates, signalk_coordinates
from signalk_radsafe.monitor.alarms.wordings import flawed_tag
from signalk_radsafe.monitor.people.person import WatchedPerson
from signalk_radsafe.setup.editing.mends import setting
from signalk_radsafe.setup.inputs import signals, tags
from signalk_radsafe.setup.inputs.diagnosis import diagnose
from signalk_radsafe.setup.inputs.guide import DONE_OR_SKIP, Result
from signalk_radsafe.setup.inputs.moments import Heard
from signalk_radsafe.setup.inputs.places import route
from signalk_radsafe.setup.inputs.session import Session, gist
from signalk_radsafe.setup.inputs.signals import Expected
from signalk_radsafe.setup.inputs.wearing import try_wearing
from signalk_radsafe.text import length


async def walk(session: Session) -> None:
    for zone_id, zone in session.config.zones.items():
        if zone.occupied_when:
            await _try_a_zone(session, zone_id, zone)
    for person in people(session):
        result = await _try_a_tag(session, person)
        session.report(result, ("people", person.id, "position"))
        if result.verdict == "PASS" and (worn := await try_wearing(session, person)):
            session.report(worn)


def people(session: Session) -> list[WatchedPerson]:
    """Those who are listed, and any other whose tag is awake."""
    everyone = session.monitor.people.by_id.values()
    return [each for each in everyone if each.id in session.config.people or each.track.fix or each.tag.flaw]


def _is_at_rest(trial: list[Expected], asked: float, sensor: Signal, reports: list[Heard]) -> bool:
    return sensor.is_event or not reports or gist(sensor, reports[-1]) is not True


def _has_stirred(trial: list[Expected], asked: float, sensor: Signal, reports: list[Heard]) -> bool:
    if sensor.is_event:
        return any(each.t >= asked and sensor.read(each.value) for each in reports)
    return any(each.t >= asked and gist(sensor, each) not in _gists(sensor, trial[0]) for each in reports)


def _is_back_at_rest(trial: list[Expected], asked: float, sensor: Signal, reports: list[Heard]) -> bool:
    """A motion sensor repeats itself until it times out, whichever way round it is."""
    if sensor.is_event or not reports:
        return sensor.is_event
    now, at_first, occupied = gist(sensor, reports[-1]), _gists(sensor, trial[0]), _gists(sensor, trial[1])
    return now in at_first if at_first else now not in occupied or (now is False and True in occupied)


def _gists(sensor: Signal, stage: Expected) -> set[object]:
    return {gist(sensor, Heard(0, value)) for value in stage.moment.values(sensor)}


_STAGES = {
    "see that it is empty, with any gate shut.": _is_at_rest,
    "go into it, or set off its sensors as someone going there would. Nobody need go aloft. "
    "Leave any gate open.": _has_stirred,
    "leave it empty, with any gate shut.": _is_back_at_rest,
}


async def _try_a_zone(session: Session, zone_id: str, zone: Zone) -> None:
    name = session.config.name_of("zones", zone_id)
    trial: list[Expected] = []
    for request, has_answered in _STAGES.items():
        asked, occupied = session.now(), len(trial) == 1
        if await session.guide.choose(f"Zone {name}: {request}", DONE_OR_SKIP) == "skip":
            session.report(Result("SKIP", name, "its sensors were not tried"))
            return
        await session.await_each(zone.occupied_when, partial(has_answered, trial, asked))
        words = ("at first", "with someone there", "once they had left")[len(trial)]
        moment = session.listener.moment(words, asked, brief=occupied)
        trial.append(Expected(moment, occupied, needed=bool(trial)))
    taken = {each.address for each in session.config.signals()}
    found = [diagnose(each, trial, taken) for each in zone.occupied_when]
    # The list is one key of the file, so each mend holds the others' too.
    best: list[DeviceSignal] = [
        (each and each.better) or sensor for each, sensor in zip(found, zone.occupied_when, strict=True)
    ]
    for index, (each, sensor) in enumerate(zip(found, zone.occupied_when, strict=True)):
        place = "zones", zone_id, "occupied_when", index
        if each is None:
            what = "sent its event" if sensor.event else f"reads {signals.seen(sensor, trial)}"
            session.report(Result("PASS", name, f"{sensor.address} {what}"), place)
        else:
            mend = setting("zones", zone_id, "occupied_when", to=best) if each.better else {}
            session.report(Result("FAIL", name, each.cause, each.fix, mend), place)


async def _try_a_tag(session: Session, person: WatchedPerson) -> Result:
    what, source = f"{person.name}'s tag", person.config.source(person.id)
    visits, misses, units = [], [], session.config.units
    for words, suggested in route(session.config):
        true = await session.guide.place(
            f"Hold {what} still, and away from your body: {words}.", suggested, units
        )
        if true is None:
            return Result("SKIP", what, "it was not tried")
        since = session.now()
        if sent := await _listen_for(session, person, source, since):
            visits.append(tags.Visit(true, tags.typical(sent)))
        elif person.state.fix and person.tag.heard_at >= since:  # A latitude and longitude.
            misses.append(math.dist(person.state.fix.at[:2], true[:2]) - person.uncertainty_m)
        else:
            return _unheard(what, person, source)
    if len(visits) > len(misses):
        return tags.judge(person.id, person.name, source, visits, units)
    if max(misses) > 0:
        fix = "Check gnss_antenna, and the boat's heading. If they are right, give this person a larger accuracy_m."
        mend = setting(
            "people", person.id, "accuracy_m", to=min(math.ceil(person.uncertainty_m + max(misses)), 100)
        )
        return Result(
            "FAIL",
            what,
            f"it was {length(max(misses), units)} farther out than its accuracy allows",
            fix,
            mend,
        )
    return Result(
        "PASS", what, f"it was within its accuracy of {length(person.uncertainty_m, units, 0)} at each place"
    )


async def _listen_for(
    session: Session, person: WatchedPerson, source: PositionSource, since: float
) -> list[Coordinates]:
    await session.pause()
    await session.listener.until(
        lambda: any(_sent(session, person, source, since)) or person.tag.heard_at >= since, session.wait_s
    )
    return list(_sent(session, person, source, since))


def _sent(
    session: Session, person: WatchedPerson, source: PositionSource, since: float
) -> Iterator[Coordinates]:
    """What the tag's system has sent, before any unit or frame is applied."""
    readers = session.listener.hub.pipeline.mqtt.topics.get(source.address) if source.topic else None
    for channel, reports in session.listener.moment("").heard.items():
        for value in (each.value for each in reports if each.t >= since and channel.carries(source)):
            if readers is None:
                found = [signalk_coordinates(value)]
            else:
                found = [
                    reader.sent(report)
                    for report in (value if isinstance(value, list) else [value])
                    for reader in readers.tags_in(report)
                    if reader.person_id == person.id
                ]
            yield from (each for each in found if each and any(each[:2]))


def _unheard(what: str, person: WatchedPerson, source: PositionSource) -> Result:
    if flaw := person.tag.flaw:
        fault = flawed_tag(flaw, person.name)
        return Result("FAIL", what, fault.message, fault.fix)
    fix = "Wake the tag, and check its path or topic, its format and its tag. A slow one needs --wait."
    return Result("FAIL", what, f"no position came from {source.address}", fix)
