from signalk_radsafe.setup.inputs.moments import Moment
from signalk_radsafe.setup.inputs.radars import OFF, STANDBY, TRANSMIT, Cycle, judge_network
from tests.support.radars import Navico
from tests.support.timeline import NetworkTimeline


def test_a_radar_whose_first_beacon_comes_halfway_through_is_still_one_radar():
    line, radar = NetworkTimeline(), Navico()
    line.hear(radar)
    heard = (OFF, {}), (STANDBY, {"Navico": 1}), (TRANSMIT, {radar.id: 2}), (OFF, {})
    cycle = Cycle(*(Moment(name, {}, network_powers=powers) for name, powers in heard))
    network = line.monitor.state.radars.network
    assert judge_network("main", "Dome", line.config.radars["main"], network, cycle).verdict == "PASS"
