# A train that vanishes, or skips a section, holds its locking and raises an alarm until the sealed release.
format: 1
name: Lost trains
options: {hold_lost_trains: true}
tracks:
  bay:
    - point: 3
    - {signal: 6, facing: west}
    - {section: 2T, length: 200}
    - buffer: Bay
  main:
    - exit: West
    - {section: WT, length: 600}
    - {signal: 2, facing: east}
    - {section: 3T, length: 100}
    - point: 3
    - {section: 1T, length: 400}
    - {signal: 8, facing: east, stop_section: true}
    - {signal: 10, facing: west}
    - {section: AT, length: 800}
    - {section: BT, length: 800}
    - point: 45
    - {signal: 101, facing: east, kind: block}
    - {section: CT, length: 800}
    - exit: East
  works: [{point: 45}, {section: FT, length: 200}, {buffer: Works}]
lines:
  Line: {sections: [AT, BT, CT], system: reversible, normal: east}
points:
  45: {siding: true}
