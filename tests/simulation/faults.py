"""What goes wrong. Each fault is a process that breaks something, waits, and mends it."""

from tests.simulation.devices import Gate, Reporter


def spell(rng):
    return rng.choice([1, 3, 8, 20, 45, 90, 200])


def outage(world):
    carrier = world.rng.choice([world.server, world.broker])
    if not carrier.reachable:
        return
    carrier.reachable = False
    carrier.disconnect()
    carrier.report_the_loss()
    yield spell(world.rng)
    if carrier is world.server and world.rng.random() < 0.4:  # It has restarted.
        carrier.kept.clear()
        for device in world.reporters + world.tags:
            if device.carrier is carrier:
                device.source += "'"
    carrier.reachable = True
    carrier.connect()


def delay_then_burst(world):
    carrier = world.rng.choice([world.server, world.broker])
    if carrier.backlog is None:
        carrier.backlog = []
        yield world.rng.uniform(0.3, 1.5)
        carrier.catch_up()


def sound_one(world, devices):
    return world.rng.choice([each for each in devices if each.mode == "sound"] or [None])


def dead_device(world):
    if device := sound_one(world, world.reporters):
        device.fail("dead")
        yield 5
        device.send_will("offline")
        yield 30 + spell(world.rng)
        device.revive()


def garbled_device(world):
    if device := sound_one(world, [each for each in world.reporters if not isinstance(each, Gate)]):
        device.fail("garbled")
        yield spell(world.rng)
        device.revive()


def lying_breaker(world):
    """Commissioning may catch it. The owner then fiddles with its settings before mending it."""
    radar, service = world.rng.choice(world.radars), world.service
    if not (radar.breaker and radar.breaker.mode == "sound"):
        return
    radar.breaker.fail("lying")
    if is_caught := service.running and world.rng.random() < 0.5:
        service.commission(radar, failed=True)
        yield spell(world.rng)
        service.edit_the_breaker(radar)
    yield 100 + 2 * spell(world.rng)
    radar.breaker.revive()
    if is_caught:
        service.commission(radar, failed=False)


def lying_rival(world):
    candidates = [each for each in world.reporters if each.carrier is world.server and each.period_s]
    if (device := sound_one(world, candidates)) and not device.has_liar:
        device.has_liar = True
        yield spell(world.rng)
        device.has_liar, device.liar_left_at = False, world.t


def renamed_source(world):
    """With no warning, as when a device claims another address on its bus."""
    candidates = [each for each in world.reporters if each.carrier is world.server and each.period_s]
    if device := sound_one(world, candidates):
        device.source += "'"
    yield 0


def timed_out_path(world):
    for device in world.reporters:
        if type(device) is not Reporter and device.carrier is world.server and not device.period_s:
            world.server.time_out(device.address, device.source)
    yield 0


def failed_radar_api(world):
    if (api := world.mayara) and api.mode == "sound":
        api.mode = world.rng.choice(["dead", "empty"])
        yield spell(world.rng)
        api.mode = "sound"


def renamed_radar(world):
    radar = world.rng.choice(world.radars)
    if radar.is_guessed and radar.listing.mode == "sound" and len(world.radars) == 1:
        radar.listing.id += "1"
        if world.rng.random() < 0.5:
            radar.listing.announce()
    yield 0


def unlisted_radar(world):
    if world.mayara and (listing := sound_one(world, world.mayara.listings)):
        listing.is_dropped = True
        yield 200 + spell(world.rng)
        listing.is_dropped = False


def pulled_cable(world):
    if cable := sound_one(world, world.cables):
        cable.mode = "dead"
        yield spell(world.rng)
        cable.mode = "sound"


def dying_tag(world):
    if tag := sound_one(world, world.tags):
        tag.mode = "dead"
        for _ in range(world.rng.choice([1, 1, 2, 3])):
            yield spell(world.rng)
            tag.report("sound")
        yield 100 + spell(world.rng)
        tag.mode = "sound"


def shared_topic(world):
    tags = [each for each in world.tags if each.carrier is world.broker and not each.is_shared]
    if len(tags) > 1:
        tag, other = world.rng.sample(tags, 2)
        tag.claim_to_be(other.name)
        yield 200 + spell(world.rng)
        tag.claim_to_be(tag.person.name)


def damaged_file(world):
    yield from world.service.restart(2, power_cut=world.rng.random() < 0.5, damages=True)
    if world.rng.random() < 0.5:
        yield spell(world.rng)
        yield from restart(world)


def full_disk(world):
    if world.service.running and not world.service.disk_is_full:
        world.service.fill_the_disk()
        yield 30 + spell(world.rng)
        yield from restart(world)
        world.service.disk_is_full = False


def failed_tag(world):
    if tag := sound_one(world, world.tags):
        if world.rng.random() < 0.5:
            tag.mode = "wild"
            yield min(5 * tag.period_s, max(0.5, tag.period_s))
        tag.mode = world.rng.choice(["sound", "dead", "dead", "garbled", "hung"])
        yield spell(world.rng)
        if tag.mode != "wild":
            tag.mode = "sound"


def restart(world):
    yield from world.service.restart(world.rng.choice([0, 0, 2, 20, 150]), power_cut=world.rng.random() < 0.4)


def reload(world):
    world.service.reload()
    yield 0


def wrong_broker(world):
    """A reload names another broker, and a later one puts that right."""
    if world.broker.misdirected or not world.service.running:
        return
    world.service.move_the_broker(misdirected=True)
    yield 60 + spell(world.rng)
    while not world.service.running:
        yield 1
    world.service.move_the_broker(misdirected=False)


FAULTS = {
    outage: 4,
    delay_then_burst: 2,
    dead_device: 2,
    garbled_device: 1,
    lying_breaker: 2.5,
    lying_rival: 1,
    renamed_source: 0.5,
    timed_out_path: 1,
    failed_radar_api: 2,
    renamed_radar: 0.5,
    unlisted_radar: 2,
    pulled_cable: 1,
    failed_tag: 6,
    dying_tag: 2,
    shared_topic: 4,
    damaged_file: 1.5,
    full_disk: 1,
    restart: 5,
    reload: 2,
    wrong_broker: 0.5,
}
