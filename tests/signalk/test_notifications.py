import itertools

import pytest

from signalk_radsafe.monitor.alarms.annunciator import Notification
from signalk_radsafe.signalk.notifications import MOST_ENDED, Notifications


@pytest.mark.parametrize(("version", "most"), [("2.23.0", MOST_ENDED), ("2.38.0", 0)])
def test_acknowledged_ids_are_not_kept_for_ever(version, most):
    answers, sent = [], []
    notifications = Notifications(answers.append, after_restart=False)
    notifications.connect(sent.append, version)
    for number in range(3 * MOST_ENDED):
        key = f"exposure.tag{number}"
        notifications.publish(Notification(0, key, "alarm", "Stop", audible=True))
        value = sent[-1]["updates"][0]["values"][0]["value"]
        for each in (value, value | {"status": {"acknowledged": True}}):
            notifications.observe(key, each, "radsafe", cached=False)
        notifications.publish(Notification(0, key, "normal", "Ended"))
    assert (len(answers), len(notifications._paths)) == (3 * MOST_ENDED, most)


@pytest.mark.parametrize("state", ["alert", "normal"])
@pytest.mark.parametrize("keeps_the_rest", [False, True])
def test_someone_else_s_change_of_state_is_undone_and_starts_no_loop(state, keeps_the_rest):
    answers, sent = [], []
    notifications = Notifications(answers.append, after_restart=False)
    notifications.connect(sent.append, "2.38.0")
    notifications.publish(Notification(0, "approach.ann", "warn", "Keep clear", audible=True))
    for message in itertools.islice(sent, 100):
        value = message["updates"][0]["values"][0]["value"]
        notifications.observe("approach.ann", value, "radsafe", cached=False)
        altered = (value if keeps_the_rest else {}) | {"state": state, "method": []}
        notifications.observe("approach.ann", altered, "bridge", cached=False)
    assert (len(sent), answers) == (2, [])
