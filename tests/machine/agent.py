"""Runs inside the virtual machine. Each line on its port is a command, and is answered with the outcome."""

import json
import os
import subprocess
import time

PORT = "/dev/virtio-ports/agent"

while not os.path.exists(PORT):
    time.sleep(0.1)
with open(PORT, "r+b", buffering=0) as port, open(port.fileno(), "wb", closefd=False) as answers:
    answers.write(b"ready\n")
    answers.flush()
    for line in port:
        command = ["bash", "-e", "-o", "pipefail", "-c", json.loads(line)]
        done = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        answers.write(json.dumps([done.returncode, done.stdout.decode(errors="replace")]).encode() + b"\n")
        answers.flush()
