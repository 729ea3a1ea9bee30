# The signal whose route alone announces leads over only one of the crossing's tracks.
format: 1
tracks:
  up:
    - exit: UpWest
    - section: 1T
    - {signal: 2, facing: east}
    - section: 3T
    - {crossing: X, announce: route, west: [1T]}
    - exit: UpEast
  down:
    - exit: DownWest
    - section: 2T
    - {signal: 4, facing: east}
    - section: 4T
    - {crossing: X, announce: route, west: [2T]}
    - exit: DownEast
crossings:
  X: {route_alone: [2]}
