# An 18 m workboat with two radars, whose beams add up. The origin is the middle of the stern, at the waterline.
name: Workboat
hull: {length_m: 18, beam_m: 5.6, freeboard_m: 1.4}  # for the drawings and the report
limits: icnirp-1998  # as in EU 1999/519/EC, with its rule for pulses

radars:
  main:
    position: {forward: 11.0, starboard: 0, up: 7.6}
    model: Garmin GMR 1224 xHD2
    state: {radar_api: garmin1}  # With two radars, give the id that 'radsafe doctor' finds on your boat.
  standby-set:
    name: second radar
    position: {forward: 12.4, starboard: 0.8, up: 6.4}
    # The worked example of docs/zones.md. Use a spec only when the handbook gives no safe distance.
    spec: {peak_power_w: 2000, pulse_us: 1.0, prf_hz: 600, gain_dbi: 22, frequency_ghz: 9.41}
    vertical_beamwidth_deg: 25
    # A shunt on its supply. Measure the standby and transmit currents, and set the level between them.
    state: {path: electrical.radar2.current, above: 2.5}

zones:
  deck:
    name: working deck
    box: {forward: [0.5, 8.5], starboard: [-2.5, 2.5], up: [1.1, 3.1]}
  roof:
    name: wheelhouse roof
    box: {forward: [9.5, 14.0], starboard: [-1.8, 1.8], up: [4.4, 6.4]}

people:
  mate: {name: Mate, role: crew}
  deckhand: {name: Deckhand, role: crew}
