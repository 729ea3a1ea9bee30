# Three controllers. On each line, in each direction, a block signal guards a section of the neighbour.
format: 1
name: Short line
timing: {track_pickup: 1 s, power_release: 200 ms, cancel: 300 ms}
tracks:
  main:
    - exit: West
    - {section: 1T, length: 100}
    - {signal: 2, facing: east}
    - {section: 3T, length: 60}
    - {signal: 4, facing: west}
    - {section: A1T, length: 150}
    - {signal: 601, facing: east, kind: block}
    - {section: A2T, length: 100}
    - {section: B1T, length: 100}
    - {signal: 602, facing: west, kind: block}
    - {section: B2T, length: 150}
    - {signal: 12, facing: east}
    - {section: 13T, length: 60}
    - {signal: 14, facing: west}
    - {section: C1T, length: 150}
    - {signal: 701, facing: east, kind: block}
    - {section: C2T, length: 100}
    - {section: D1T, length: 100}
    - {signal: 702, facing: west, kind: block}
    - {section: D2T, length: 150}
    - {signal: 22, facing: east}
    - {section: 23T, length: 60}
    - {signal: 24, facing: west}
    - {section: 25T, length: 100}
    - exit: East
lines:
  Heath:
    sections: [A1T, A2T, B1T, B2T]
    system: reversible
    normal: east
    divided: {west: Elst, east: Goor, at: B1T}
  Forest:
    sections: [C1T, C2T, D1T, D2T]
    system: reversible
    normal: east
    divided: {west: Goor, east: Holten, at: D1T}
