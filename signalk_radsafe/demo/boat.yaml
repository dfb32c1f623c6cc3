name: Demo cruiser
hull: {length_m: 12, beam_m: 4, freeboard_m: 1.1}
radars:
  main:
    position: {forward: 5.0, starboard: 0, up: 4.6}
    model: Navico 9174 4kW
    state: {path: radars.main.state}
zones:
  cockpit:
    box: {forward: [0.3, 2.8], starboard: [-1.7, 1.7], up: [0.7, 2.7]}
  hardtop:
    box: {forward: [3.0, 8.0], starboard: [-1.4, 1.4], up: [3.2, 5.2]}
  foredeck:
    box: {forward: [8.3, 11.3], starboard: [-1.2, 1.2], up: [1.3, 3.3]}
people:
  skipper: {name: Skipper, role: crew}
  guest: {name: Guest}
