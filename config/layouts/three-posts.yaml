# A single line through three stations, each with its own controller. Trains can cross at Goor.
format: 1
name: Elst - Goor - Holten
tracks:
  main:
    - exit: West
    - {section: 1T, length: 200}
    - {signal: 2, facing: east}
    - {section: 3T, length: 100}
    - {signal: 4, facing: west}
    - {section: AT, length: 500}
    - {signal: 601, facing: east, kind: block}
    - {signal: 602, facing: west, kind: block}
    - {section: BT, length: 500}
    - {signal: 12, facing: east}
    - {section: 11T, length: 60}
    - point: 11
    - {signal: 14, facing: west}
    - {section: G1T, length: 250}
    - {signal: 18, facing: east}
    - {section: 13T, length: 60}
    - point: 13
    - {signal: 22, facing: west}
    - {section: CT, length: 500}
    - point: 31
    - {section: DT, length: 500}
    - point: 33
    - {signal: 42, facing: east}
    - {section: 41T, length: 100}
    - {signal: 44, facing: west}
    - {section: 43T, length: 200}
    - exit: East
  loop:
    - point: 11
    - {signal: 16, facing: west}
    - {section: G2T, length: 250}
    - {signal: 20, facing: east}
    - point: 13
  mill: [{point: 31}, {section: MT, length: 100}, {buffer: Mill}]
  quarry: [{point: 33}, {section: QT, length: 100}, {buffer: Quarry}]
lines:
  Heath:
    sections: [AT, BT]
    system: reversible
    normal: east
    divided: {west: Elst, east: Goor, at: BT}
  Forest:
    sections: [CT, DT]
    system: reversible
    normal: east
    divided: {west: Goor, east: Holten, at: DT}
points:
  11: {speed: 40}
  13: {speed: 40}
  31: {siding: true}
  33: {siding: true}
timing: {scale: 0.1}
