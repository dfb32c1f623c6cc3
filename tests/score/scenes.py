"""What is played, and the targets that it must meet. This file is only data."""

from dataclasses import dataclass, field, replace

from tests.score import trips
from tests.score.boat import Boat, Floor, Radar
from tests.score.movements import Recorded, Scripted
from tests.score.tag import Outages, Tag

DECK = Floor(forward=(2.5, 8), half_width_m=1.6, up=2.9)
HARDTOP = Floor(forward=(4, 7), half_width_m=1.4, up=5.1)
COCKPIT = Floor(forward=(0.4, 3.2), half_width_m=1.3, up=0.7)

# Heads on the deck are 4.7 m up, and a beam of 2.8 m reaches 0.63 m below its antenna.
FLYBRIDGE = Boat((Radar((5, 0, 6.23)),), {"deck": DECK, "perch": HARDTOP})
STERN_POLE = Boat((Radar((0.3, 0.8, 4.03)),), {"deck": COCKPIT, "perch": Floor((0.4, 1.2), 1.3, up=2.3)})
TWO_RADARS = replace(FLYBRIDGE, radars=(Radar((5, 0, 6.33)), Radar((6.2, 0.4, 6.83))))
MAST = Boat((Radar((5.3, 0, 9)),), {"deck": DECK})
ARCH = Boat(
    (Radar((4, 0, 4.8)),), {"deck": replace(COCKPIT, forward=(0.3, 2.4)), "perch": Floor((3, 6), 1.6, 2.9)}
)
LOW_BEAM = Boat((Radar((5, 0, 5.83)),), {"deck": DECK, "perch": replace(HARDTOP, up=4.7)})
COACHROOF = Boat(
    (Radar((5, 0, 5.45)),),
    {"deck": DECK, "perch": Floor((3.5, 7), 1.1, up=3.5), "saloon": Floor((3, 7.5), 1.1, up=1.6)},
)
DOME = replace(FLYBRIDGE, radars=(Radar((5, 0, 6.23), reach_m=0.68),))
# The roof is 0.4 m above heads.
DOME_ON_A_CLOSED_ROOF = replace(DOME, floors={"deck": DECK, "perch": replace(HARDTOP, keep_out=True)})
LOW_DOME = Boat((Radar((5, 0, 5.3), reach_m=0.68),), {"deck": DECK})
BALLS = [Boat((Radar((0, 0, 4), reach_m, beamwidth_deg=None),)) for reach_m in (1.4, 2.8)]

LEISURELY = Scripted((trips.climb_on_to_the_perch,), rests_between_trips=4, longest_rest_s=60, margin_m=0)
BUSY = Scripted((trips.climb_on_to_the_perch, trips.climb_just_into_the_beam))


@dataclass(frozen=True)
class Scene:
    name: str
    """It seeds the scene's random choices."""
    boat: Boat = FLYBRIDGE
    movement: Scripted | Recorded = BUSY
    tag: Tag = field(default_factory=Tag)
    people: int = 4
    """For each seed. Each is played alone."""
    shortest_entry_s: float = 2


@dataclass(frozen=True)
class Row:
    title: str
    scenes: list[Scene]
    at_most: dict[str, float] = field(default_factory=dict)
    """The targets, by the names that `Tally` gives its figures."""


# Hanging, at the wheel, or on a rail overhead.
WRIST = Scene("wrist", tag=Tag(worn_at_m=(0.85,) * 5 + (1.15,) * 4 + (1.9,)), people=6)

ROWS = [
    Row(
        "Life under the beam",
        [
            Scene("flybridge", FLYBRIDGE, LEISURELY, people=14),
            Scene("stern pole", STERN_POLE, LEISURELY, people=14),
        ],
        {
            "missed": 0,
            "late": 0,
            "delay_97_s": 2,
            "needless_an_hour": 1,
            "needless_share": 0.002,
            "alarms_an_entry": 1.1,
        },
    ),
    Row(
        "Shallow climbs, a child, and poor links",
        [
            Scene("shallow"),
            Scene("child", movement=replace(BUSY, height_m=1.2), tag=Tag(worn_at_m=(0.8,))),
            Scene("5 a second", tag=Tag(reports_a_second=5)),
            Scene("bursts", tag=Tag(outages=Outages(1.5, lasting_s=(0.2, 1.2), delivers_late=True))),
            Scene("drop-outs", tag=Tag(outages=Outages(6, lasting_s=(0.5, 3), delivers_late=False))),
            Scene("hoist", MAST, Scripted((trips.be_hoisted_past_the_radar,))),
            Scene("stairs", ARCH, Scripted((trips.take_the_stairs_to_the_perch,))),
            Scene("two radars", TWO_RADARS),
        ],
        {"missed": 0, "delay_95_s": 2.5, "needless_an_hour": 8},
    ),
    Row(
        "In a pocket, on a wrist, or reading 0.5 m low",
        [
            Scene("pocket", tag=Tag(worn_at_m=(0.9,)), people=6),
            WRIST,
            Scene("reads low", tag=Tag(reads_low_m=0.5), people=6),
        ],
        {"missed": 0, "delay_95_s": 3.5, "needless_an_hour": 8},
    ),
    Row(
        "Reporting 1 to 3 times a second",
        [Scene(f"{rate} a second", tag=Tag(reports_a_second=rate), people=12) for rate in (1, 2, 3)],
        {"missed": 0, "delay_95_s": 3.5, "needless_an_hour": 12},
    ),
    Row(
        "Recorded walks past a ball",
        [
            Scene(f"ball {n}", ball, Recorded(), people=70, shortest_entry_s=0.5)
            for n, ball in enumerate(BALLS)
        ],
        {
            "missed": 0,
            "late": 0,
            "delay_97_s": 0.5,
            "unwarned_share": 0.01,
            "needless_share": 0.02,
            "alarms_an_entry": 1.3,
        },
    ),
    Row("A turning dome's beam of 0.68 m", [Scene("dome", DOME, LEISURELY, people=6)]),
    Row(
        "That, on a keep-out roof",
        [Scene("closed roof", DOME_ON_A_CLOSED_ROOF, LEISURELY, people=6)],
    ),
    Row(
        "That, 0.6 m above heads",
        [Scene("low dome", LOW_DOME, replace(LEISURELY, trips=(trips.climb_just_into_the_beam,)))],
    ),
    Row("The wrist alone", [WRIST]),
    Row("Heads 0.5 m under the beam", [Scene("low beam", LOW_BEAM)]),
    Row(
        "Overlapping floors, and heads 0.1 m under",
        [Scene("coachroof", COACHROOF, Scripted((trips.visit_the_perch_and_the_saloon,)))],
    ),
    Row("A head that pops up for 2 to 3 s", [Scene("pop", LOW_BEAM, Scripted((trips.pop_a_head_up,)))]),
]
