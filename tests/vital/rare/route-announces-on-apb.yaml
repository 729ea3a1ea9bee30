# A train may turn back on such a line, so its approach announces whichever way the line is taken.
format: 1
tracks:
  main:
    - exit: West
    - section: 1T
    - {signal: 2, facing: east, approach_control: {section: 1T}}
    - {signal: 4, facing: west}
    - section: AT
    - section: BT
    - {crossing: X, announce: route, west: [AT], east: [CT]}
    - section: CT
    - exit: East
lines:
  Line: {sections: [AT, BT, CT], system: apb}
