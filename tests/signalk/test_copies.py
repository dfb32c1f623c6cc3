from signalk_radsafe.monitor.alarms.annunciator import Notification
from signalk_radsafe.monitor.events import Answer
from signalk_radsafe.nmea2000.ids import ALERT_SYSTEM, AlertIds
from signalk_radsafe.signalk.copies import COPIES, Copies

TEXT = "Stop radar: Guest in beam at top"


def observe(copies, key, **more):
    value = {"state": "alarm", "message": TEXT, "alertSystem": ALERT_SYSTEM, "alertId": AlertIds().of(key)}
    copies.observe(COPIES + key, value | more, "n2k.100")


def test_an_answer_to_a_copy_reaches_only_its_own_alarm_and_occurrence():
    answers = []
    copies = Copies(answers.append, print)
    for key in ("exposure.a", "exposure.b"):
        copies.note(Notification(0, key, "alarm", TEXT, occurrence=1))
    observe(copies, "exposure.a")
    observe(copies, "exposure.a", status={"acknowledged": True})
    copies.note(Notification(360, "exposure.a", "alarm", TEXT, occurrence=2))
    for _ in range(2):
        observe(copies, "exposure.a", status={"acknowledged": True})
    assert answers == [Answer("acknowledged", "exposure.a")]


def test_another_device_s_alert_is_left_alone():
    sent = []
    observe(Copies(print, sent.append), "engine", message="Oil pressure", dataSourceNetworkIDNAME=12345)
    assert sent == []
