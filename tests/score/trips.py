"""The ways in which someone leaves the deck for the beam, and comes back. Each adds legs to a route."""

WALK_M_S = 0.8
DESCENT_M_S = 0.5
SHALLOW_M = 0.25
SETTLE_S = 6
"""For this long after they are back, a sound still belongs to the trip."""


def climb_on_to_the_perch(route, boat, rng):
    perch = boat.floors["perch"]
    _walk_under_the_beam(route, boat, perch, rng)
    _up_and_down(route, perch.up, rng.uniform(0.2, 0.8), rng.uniform(6, 20))


def climb_just_into_the_beam(route, boat, rng):
    """On to something that the monitor has not been told of."""
    underside = _walk_under_the_beam(route, boat, boat.floors["deck"], rng)
    _up_and_down(route, underside + SHALLOW_M - route.height_m, rng.uniform(0.2, 0.8), rng.uniform(6, 15))


def pop_a_head_up(route, boat, rng):
    underside = _walk_under_the_beam(route, boat, boat.floors["deck"], rng)
    for _ in range(4):
        _up_and_down(route, underside + SHALLOW_M - route.height_m, 1, rng.uniform(1.5, 2.5), descent_m_s=1)


def be_hoisted_past_the_radar(route, boat, rng):
    forward, starboard, up = boat.radars[0].position
    route.move(WALK_M_S, (forward - 0.3, starboard + 0.3))
    route.stay(rng.uniform(3, 6))
    speed = rng.uniform(0.5, 1.3)
    _up_and_down(route, up + 3, speed, rng.uniform(8, 12), descent_m_s=speed)


def take_the_stairs_to_the_perch(route, boat, rng):
    """They run forward and up from the deck, to the after edge of the perch."""
    deck, perch = boat.floors["deck"], boat.floors["perch"]
    top = perch.forward[0] + 0.3, 1
    bottom = top[0] - 1.5, 1
    route.move(WALK_M_S, bottom)
    route.at_ease = False
    route.move(rng.uniform(0.4, 0.9), top, perch.up)
    route.move(WALK_M_S, perch.any_spot(rng))
    route.stay(rng.uniform(5, 10))
    route.move(WALK_M_S, top)
    route.move(DESCENT_M_S, bottom, deck.up)
    _settle(route)


def visit_the_perch_and_the_saloon(route, boat, rng):
    climb_on_to_the_perch(route, boat, rng)
    saloon = boat.floors["saloon"]
    route.move(WALK_M_S, saloon.any_spot(rng))
    route.move(DESCENT_M_S, feet=saloon.up)
    route.stay(rng.uniform(5, 15))
    route.move(DESCENT_M_S, feet=boat.floors["deck"].up)


def _walk_under_the_beam(route, boat, floor, rng):
    """To any spot within the floor's outline that has the beam over it. Gives the beam's height there."""
    while True:
        spot = floor.any_spot(rng)
        if (underside := boat.underside(spot)) is not None:
            route.move(WALK_M_S, spot)
            return underside


def _up_and_down(route, feet, climb_m_s, stay_s, descent_m_s=DESCENT_M_S):
    deck = route.end.feet
    route.at_ease = False
    route.move(climb_m_s, feet=feet)
    route.stay(stay_s)
    route.move(descent_m_s, feet=deck)
    _settle(route)


def _settle(route):
    route.stay(SETTLE_S)
    route.at_ease = True
