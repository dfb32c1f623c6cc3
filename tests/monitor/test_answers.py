import pytest

from signalk_radsafe.monitor.events import Answer
from tests.support.timeline import FAR, INSIDE, NEAR, Timeline

KEY = "exposure.guest"


@pytest.mark.parametrize(
    ("response", "method", "quiet_s"), [("silenced", ["visual"], 30), ("acknowledged", [], 360)]
)
def test_an_answered_alarm_stays_and_sounds_again(response, method, quiet_s):
    line = Timeline({"state": "always"})
    line.fix(INSIDE)
    line.feed(Answer(response, KEY))
    line.stay(INSIDE, quiet_s - 1, every=1)
    line.feed(Answer(response, KEY))
    assert (line.active[KEY].state, line.active[KEY].method) == ("alarm", method)
    line.stay(INSIDE, 1)
    assert line.sounding == {KEY}
    assert len(line.history) == 3, "only changes are sent"


def test_every_new_entry_sounds():
    line = Timeline({"state": "always"})
    for _ in range(3):
        line.stay(INSIDE, 1)
        assert line.sounding == {KEY}
        line.feed(Answer("acknowledged"))
        line.stay(FAR, 5)
    assert len({change.occurrence for change in line.history if change.key == KEY}) == 3


def test_an_answer_covers_neither_another_person_nor_a_worse_turn():
    line = Timeline()
    line.fix(NEAR)
    line.feed(Answer("acknowledged"))
    line.fix(INSIDE)
    assert line.sounding == {KEY}
    line.feed(Answer("acknowledged"))
    line.fix(INSIDE, who="other")
    assert line.sounding == {"exposure.other"}
    line.radar("transmit")
    assert line.sounding == {KEY, "exposure.other"}


def test_an_acknowledged_warning_stays_quiet():
    line = Timeline({"state": "always"})
    line.fix(NEAR)
    line.feed(Answer("acknowledged"))
    line.stay(NEAR, 1000, every=1)
    assert (line.keys, line.sounding) == ({"approach.guest"}, set())


def test_a_state_that_flickers_to_unknown_does_not_undo_an_answer():
    line = Timeline()
    line.radar("transmit")
    line.fix(INSIDE)
    line.feed(Answer("acknowledged"))
    line.radar(None)
    line.radar("transmit")
    assert (line.keys, line.sounding) == ({KEY}, set())
