"""The zones of a first file, guessed from the boat's size."""

from collections.abc import Iterator

from signalk_radsafe.setup.first_file.interview import SAILING, Answers

BODY_M = 2.0
"""A zone is the space that bodies take up above a surface."""
STANDING_ROOM_M = 1.8
HEADROOM_M = 0.8
"""Between the place at the mast's foot and `aloft`, for a tag's error in height."""


def freeboard_m(answers: Answers) -> float:
    return min(max(answers.length * (0.12 if answers.type == "catamaran" else 0.09), 0.5), 3)


def zone_lines(answers: Answers) -> Iterator[str]:
    length, deck, roof = answers.length, freeboard_m(answers), answers.roof
    is_catamaran, sole = answers.type == "catamaran", deck * 0.6

    def box(
        name: str, aft: float, fore: float, width: float, floor: float, ceiling: float | None = None
    ) -> Iterator[str]:
        half = answers.beam * width / 2
        top = (
            min(floor + BODY_M, ceiling) if ceiling and ceiling - floor >= STANDING_ROOM_M else floor + BODY_M
        )
        spans = {"forward": (max(aft, 0), min(fore, length)), "starboard": (-half, half), "up": (floor, top)}
        written = ", ".join(f"{axis}: [{low:.2f}, {high:.2f}]" for axis, (low, high) in spans.items())
        yield from (f"{name}:", f"  box: {{{written}}}", "  guessed: true")

    def cylinder(name: str, forward: float, starboard: float, bottom: float, top: float) -> Iterator[str]:
        written = (
            f"forward: {forward:.2f}, starboard: {starboard:g}, radius: 1, up: [{bottom:.2f}, {top:.2f}]"
        )
        yield from (f"{name}:", f"  cylinder: {{{written}}}", "  guessed: true")

    keep_out = "  keep_out: true  # nobody goes there while the radar may transmit, whatever the sums say"
    yield from box("cockpit", 0.03 * length, 0.25 * length, 0.8, sole)
    yield from box("foredeck", 0.68 * length, 0.95 * length, 0.9 if is_catamaran else 0.6, deck * 1.15)
    mast_foot = deck + (1.2 if is_catamaran else 0.5)
    if answers.type == "flybridge":
        mast_foot = deck + 1.6 if roof is None else min(deck + 1.6, roof)
        yield from box("flybridge", 0.25 * length, 0.6 * length, 0.7, mast_foot, roof)
    if roof is not None:
        aft, fore = answers.forward - 0.15 * length, answers.forward + 0.15 * length
        if answers.type == "motor" and roof - sole >= STANDING_ROOM_M:
            yield from box("helm", aft, fore, 0.7, sole, roof)
        yield from box("roof", aft, fore, max(0.7, 2 * abs(answers.starboard) / answers.beam), roof)
        yield keep_out
    if answers.mount == "pole":
        # Above the heads of those on the deck below it.
        is_over_the_flybridge = answers.type == "flybridge" and answers.up > mast_foot + BODY_M
        bottom = max(answers.up - 0.3, (mast_foot if is_over_the_flybridge else sole) + BODY_M + 0.1)
        yield from cylinder("pole", answers.forward, answers.starboard, bottom, bottom + BODY_M)
        yield from ("  name: pole or arch", keep_out)
    if answers.type in SAILING or answers.mount == "mast":
        mast = answers.forward if answers.mount == "mast" else 0.58 * length
        if answers.type != "flybridge":
            aft, fore = min(0.27 * length, mast - 1), max(0.66 * length, mast + 1)
            yield from box("coachroof", aft, fore, 0.6, mast_foot)
        bottom = mast_foot + BODY_M + HEADROOM_M
        top = max(1.4 * length * (answers.type in SAILING), answers.up + 1, bottom + 1)
        yield from cylinder(
            "aloft", mast, answers.starboard if answers.type not in SAILING else 0, bottom, top
        )
        yield keep_out
