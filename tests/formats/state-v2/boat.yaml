radars:
  main:
    position: {forward: 0, starboard: 0, up: 4}
    safe_distance: {at_10: 3}
    powered: {path: breaker}
  aft: {position: {forward: -20, starboard: 0, up: 4}, safe_distance: {at_10: 3}, state: always}
zones:
  top:
    box: {forward: [1, 3], starboard: [-1, 1], up: [3, 5]}
    occupied_when: [{topic: gate, field: contact, equals: false, latch: true}]
  arch:
    box: {forward: [-21, -19], starboard: [-1, 1], up: [3, 5]}
people:
  guest: {}
  mate: {}
