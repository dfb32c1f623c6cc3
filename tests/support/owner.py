"""An owner who does what `radsafe commission` asks, on a boat whose devices report to real servers."""

import asyncio
import json
import random
import re
import sys
from asyncio.subprocess import PIPE, STDOUT

BREAKER, FRIDGE = (f"electrical.switches.bank.0.{number}.state" for number in (3, 4))
SHUNT, GATE = "electrical.radar.current", "zigbee2mqtt/gate"
AMPERES = {"OFF": 0.02, "STANDBY": 1.1, "TRANSMIT": 4.2}
POWERS = {"OFF": 0, "STANDBY": 1, "TRANSMIT": 2}


class Owner:
    """`tags` turns a true forward, starboard and up into what each person's tag sends."""

    def __init__(self, rig, broker, tags, shunt_sign=1):
        self.rig, self.broker, self.tags, self.shunt_sign = rig, broker, tags, shunt_sign
        self.radar, self.at = "OFF", dict.fromkeys(tags, (1, 1, 2))
        self.answers = {}
        """For a question that holds these words: an answer, or a coroutine function that gives one."""
        self.provider = None
        self.breakers = (BREAKER,)
        self.worn_m = {}
        self.transcript = ""
        self._noise = random.Random(1)

    async def commission(self, wait=8):
        service = self.rig.service
        command = ["commission", service.config_file, "--state-dir", service.folder, "--wait", str(wait)]
        process = self.process = await asyncio.create_subprocess_exec(
            sys.executable, "-m", "signalk_radsafe", *command, stdin=PIPE, stdout=PIPE, stderr=STDOUT
        )
        reporting, question, self.transcript = asyncio.create_task(self._report()), "", ""
        try:
            async for raw in process.stdout:
                line = raw.decode()
                self.transcript += line
                question = question + line if line.strip() else ""
                if (
                    line.startswith(("Press Enter", "Type "))
                    and (answer := await self._do(question)) is not None
                ):
                    process.stdin.write(answer.encode() + b"\n")
            return await process.wait()
        finally:
            print(self.transcript)
            while reporting.cancel():  # A publish that ends at that moment swallows the cancellation.
                await asyncio.wait([reporting], timeout=0.1)
            if process.returncode is None:
                process.kill()

    def results(self, verdict):
        return re.findall(rf"^{verdict}  (.*)", self.transcript, re.M)

    async def switch(self, state):
        self.radar = state
        self._read_the_meters()
        await self.rig.boat.send(self.rig.boat.values)
        await (await self.rig.boat.socket.ping())  # The server has passed them on, however busy it is.
        if self.provider:
            await self.provider(radars={"nav": {"power": POWERS[state]}, "other": {"power": 0}})

    async def _do(self, question):
        for words, answer in self.answers.items():
            if words in question:
                return answer if isinstance(answer, str) else await answer()
        if "Type yes or no" in question:
            return "yes"
        if "keep waiting" in question:
            return "give up"
        if state := re.search("OFF|STANDBY|TRANSMIT", question.replace("ON.", "STANDBY")):
            await self.switch(state[0])
        elif walker := re.search(r"Have (\w+) walk", question):
            # Along the foredeck, for as long as is asked. The tag's noise can hide a shorter walk.
            up = 1 + self.worn_m.get(walker[1], 1.2)
            for step in range(150):
                self.at[walker[1]] = 4.2 + min(step % 40, -step % 40) * 0.13, 0, up
                await asyncio.sleep(0.1)
        elif wearer := re.search(r"Have (\w+) put", question):
            self.at[wearer[1]] = 4.2, 0, 1 + self.worn_m.get(wearer[1], 1.2)
            await asyncio.sleep(0.5)
        elif re.search("the gate|the sensor|Hold ", question):
            assert self.radar == "OFF", "someone was sent near a radar that has power"
            if "Hold " not in question:
                is_shut = not re.search("Open the gate|Set the sensor off", question)
                await self.broker.publish(GATE, {"contact": is_shut, "battery": 90})
            else:
                lengths = re.findall(r"([\d.]+) m (?:to )?(forward|aft|starboard|port|up|down)", question)
                point = [
                    float(metres) * (-1 if way in ("aft", "port", "down") else 1) for metres, way in lengths
                ]
                self.at[re.search(r"Hold (\w+)'s", question)[1]] = point
                await asyncio.sleep(0.3)  # Until its next report.
        return ""

    def _read_the_meters(self):
        amperes = self.shunt_sign * (AMPERES[self.radar] + self._noise.uniform(-0.04, 0.04))
        self.rig.boat.values |= {FRIDGE: 1, SHUNT: round(amperes, 2)}
        self.rig.boat.values |= dict.fromkeys(self.breakers, int(self.radar != "OFF"))

    async def _report(self):
        async with self.broker.client() as client:
            while True:
                self._read_the_meters()
                for who, sends in self.tags.items():
                    sent = sends(*(each + self._noise.gauss(0, 0.1) for each in self.at[who]))
                    if isinstance(sent, dict):
                        self.rig.boat.values[f"crew.{who}.position"] = sent
                    else:
                        await client.publish(f"tags/{who}", json.dumps(dict(zip("xyz", sent, strict=True))))
                await asyncio.sleep(0.1)
