radars:
  main:
    position: {forward: 6, starboard: 0, up: 4}
    model: Navico 9174 4kW
    powered: {path: breaker, equals: false, max_age_s: 30}
zones:
  top:
    box: {forward: [5, 7], starboard: [-1, 1], up: [3, 5]}
    occupied_when: {topic: gate, field: contact, equals: false, latch: true, available: {topic: gate/state}}
people:
  ann:
    position: {topic: tags/ann, unit: cm, frame: {rotation_deg: 90}}
