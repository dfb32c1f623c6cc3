"""Radars that are sold today, none of which has a published distance."""

from tests.support.processes import eventually

TODAY = {
    "Quantum 2": 7.87,
    "GMR 18 xHD": 3.89,
    "HALO20+": 7.87,
    "B&G 4G": 1.76,
    "Fantom 18": 7.87,
    "DRS4W": 6.09,
    "DRS4D-NXT": 7.87,
}
"""With each one's estimate in metres. Neighbours differ, so that a test can tell when the next is in force."""


async def walks_into_the_beam(boat, metres):
    """Of a radar that is 7 m forward and 9 m up."""
    await eventually(
        lambda: abs(boat.latest.get("sensors.radsafe.radars.main.publicDistance", 0) - metres) < 0.01
    )
    boat.place(7 - metres + 0.3, up=9)
    await boat.sees("exposure.guest", "alarm", sound=True)
    boat.place(-10, up=9)
    await boat.sees("exposure.guest", "normal")
