"""The manual's pictures are screenshots that the tests take."""

import os
import shutil
import subprocess
import sys
import tempfile

TESTS = [
    "tests/web/test_states.py::test_a_job_on_a_boat_with_no_extra_hardware",
    "tests/web/test_states.py::test_people_and_faults",
    "tests/plugin/test_in_a_browser.py::test_a_flybridge_with_two_radars_a_breaker_a_gate_a_tag_and_a_plotter",
]
PICTURES = {
    "helm-page.png": "helm-tag-alarm-laptop-day.png",
    "question.png": "helm-question-phone-day.png",
    "job.png": "helm-job-phone-day.png",
    "alarm.png": "helm-alarm-phone-day.png",
    "set-up.png": "zone-part-1280-day.png",
}


def take_pictures(folder):
    folder.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as shots:
        command = [sys.executable, "-m", "pytest", "-q", "-n", "2", *TESTS]
        subprocess.run(command, env=os.environ | {"SCREENSHOTS": shots}, check=True)
        for name, shot in PICTURES.items():
            shutil.copy(f"{shots}/{shot}", folder / name)
