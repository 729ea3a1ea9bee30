# A block signal waits for the road as a controlled one does.
format: 1
tracks:
  main:
    - exit: West
    - section: AT
    - {signal: 1, facing: east, kind: block}
    - section: BT
    - {crossing: X, announce: direction, west: [AT], east: [CT]}
    - section: CT
    - exit: East
lines:
  Line: {sections: [AT, BT, CT], system: one-way, normal: east}
crossings:
  X: {delays: {1: 10}}
