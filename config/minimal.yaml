# The least that works. Check it with: radsafe check minimal.yaml
#
# Lengths are metres from a point that you pick, such as the middle of the stern at the waterline.
radars:
  main:
    position: {forward: 6.0, starboard: 0, up: 4.0}  # the centre of the antenna
    model: Furuno 1734C                              # from `radsafe models`
