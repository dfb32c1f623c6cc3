"""Why a radar that is listened for on its network is not heard."""

from signalk_radsafe.config.radar import Radar
from signalk_radsafe.errors import Explanation
from signalk_radsafe.monitor.radars.network import NetworkRadars
from signalk_radsafe.radar_network.interfaces import drops_foreign_addresses

WHICH_CABLE = (
    "An Ethernet cable from this computer to the radar's network, such as to a spare port on the plotter, "
    "lets the monitor hear a Simrad, B&G, Lowrance, Garmin or Raymarine radar."
)


def why_unheard(radar: Radar, network: NetworkRadars) -> Explanation:
    if maker := radar.silent_maker:
        return Explanation(
            f"a {maker} radar does not announce its state", "Use mayara, or its breaker, to know its state."
        )
    if any(not each.groups for each in network.by_id.values()):
        return Explanation(
            "a Raymarine Quantum announces itself, but not where its state can be heard",
            "That happens behind some plotters, and on Wi-Fi. Put it on a cable, or use its breaker or mayara.",
        )
    if not network.has_link():
        return Explanation(
            "no network cable has a link",
            f"Switch the radar and its plotter on, and check the cable. {WHICH_CABLE}",
        )
    cables = [each for each in network.interfaces.wired if each in network.interfaces.linked]
    if filtered := [each for each in cables if drops_foreign_addresses(each)]:
        settings = [f"net.ipv4.conf.{each.replace('.', '/')}.rp_filter=0" for each in ("all", *filtered)]
        return Explanation(
            f"nothing is heard, and the rp_filter setting on {', '.join(filtered)} may be dropping what it sends",
            f"Run: sudo sysctl {' '.join(settings)}. To keep that, put each setting on a line of "
            "/etc/sysctl.d/90-radar.conf.",
        )
    return Explanation(
        f"nothing is heard from it, though {', '.join(cables)} has a link",
        "Switch the radar on to standby, with its plotter on, and try again. A HALO can take 30 s to find: "
        "in a terminal, give --wait 40. Check that the cable goes to the radar's network, and that no firewall "
        "blocks it. A Furuno, a Koden or an Onwa cannot be heard, and needs mayara.",
    )
