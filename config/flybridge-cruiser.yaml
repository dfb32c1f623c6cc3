# A 14 m cruiser with a radome on the hardtop. The origin is the middle of the stern, at the waterline.
name: Flybridge cruiser
hull: {length_m: 14, beam_m: 4.4, freeboard_m: 1.4}  # for the drawings and the report

signalk:
  url: ws://localhost:3000

radars:
  main:
    position: {forward: 5.0, starboard: 0, up: 6.2}
    # Example figures: copy yours from the handbook's "safe distance" or "RF radiation" table.
    safe_distance: {at_10: 2.8, at_100: 0.9}
    vertical_beamwidth_deg: 25  # without it, the zone is a sphere
    antenna_length_m: 0.61
    state: {radar_api: auto}    # from mayara, through the server's Radar API

zones:
  cockpit:
    box: {forward: [0.3, 3.0], starboard: [-1.9, 1.9], up: [0.7, 2.7]}
  flybridge:
    box: {forward: [3.0, 8.5], starboard: [-1.6, 1.6], up: [2.9, 4.8]}
  hardtop:
    box: {forward: [4.0, 8.0], starboard: [-1.4, 1.4], up: [5.1, 7.1]}
  foredeck:
    box: {forward: [9.0, 13.2], starboard: [-1.4, 1.4], up: [1.7, 3.7]}

people:  # each is followed at crew.<id>.position on Signal K
  skipper: {name: Skipper, role: crew}  # informed and at work, so the occupational limit applies
  child: {name: Child, role: sensitive, height_m: 1.2, tag_height_m: 0.8}
