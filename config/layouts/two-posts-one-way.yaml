# One track of a double line, between two controllers. The first block runs on into the second one's half.
format: 1
name: Ommen - Raalte
tracks:
  main:
    - exit: West
    - {section: 1T, length: 300}
    - {signal: 2, facing: east}
    - {section: AT, length: 700}
    - {section: BT, length: 700}
    - point: 21
    - {signal: 12, facing: east, proved: true}
    - {section: 11T, length: 300}
    - exit: East
  factory: [{point: 21}, {section: FT, length: 100}, {buffer: Factory}]
lines:
  Line:
    sections: [AT, BT]
    system: one-way
    normal: east
    speed: 100
    atb: true
    divided: {west: Ommen, east: Raalte, at: BT}
points:
  21: {siding: true}
timing: {scale: 0.1}
