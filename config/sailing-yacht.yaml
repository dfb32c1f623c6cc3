# A 12 m sloop with a radome on the mast. The origin is the middle of the stern, at the waterline.
name: Sailing yacht
hull: {length_m: 12, beam_m: 3.9, freeboard_m: 1.2}  # for the drawings and the report

radars:
  mast:
    position: {forward: 7.2, starboard: 0, up: 7.5}
    model: Navico 9174 4kW
    # The radar does not report its state, so it counts as transmitting whenever its breaker is on.
    state: always
    powered: {path: electrical.switches.bank.0.3.state}

zones:  # each is the space that bodies take up, from feet to heads
  cockpit:
    box: {forward: [0.4, 3.2], starboard: [-1.3, 1.3], up: [0.8, 2.8]}
  coachroof:
    box: {forward: [3.4, 8.0], starboard: [-1.1, 1.1], up: [1.6, 3.6]}
  aloft:
    cylinder: {forward: 6.8, starboard: 0, radius: 1.0, up: [4.5, 17.0]}
    keep_out: true  # nobody goes up the mast while the radar may transmit
