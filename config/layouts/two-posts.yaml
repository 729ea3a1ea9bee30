# A single line between two small stations, each with its own controller.
format: 1
name: Elst - Goor
tracks:
  main:
    - exit: West
    - {section: 1T, length: 300}
    - {signal: 2, facing: east}
    - {section: 3T, length: 100}
    - {signal: 4, facing: west}
    - {section: AT, length: 700}
    - {section: BT, length: 700}
    - {signal: 701, facing: west, kind: block}
    - {section: CT, length: 520}
    - {section: DT, length: 30}
    - {crossing: 7.2, announce: direction, west: [CT], east: [ET]}
    - {section: ET, length: 520}
    - {signal: 12, facing: east}
    - {section: 11T, length: 100}
    - point: 11
    - {signal: 14, facing: west}
    - {section: 13T, length: 300}
    - {exit: East, clear: true}
  branch:
    - point: 11
    - {signal: 16, facing: west}
    - {section: 15T, length: 300}
    - {exit: Branch, clear: true}
lines:
  Line:
    sections: [AT, BT, CT, DT, ET]
    system: reversible
    normal: east
    speed: 80
    atb: true
    divided: {west: Elst, east: Goor, at: BT}
points:
  11: {speed: 60}
timing: {scale: 0.1}
