# No signal faces west, so there is no block in that direction and no code.
format: 1
tracks:
  ring:
    - join: Round
    - {signal: 1, facing: east, kind: block}
    - section: AT
    - {signal: 3, facing: east, kind: block}
    - section: BT
    - {signal: 5, facing: east, kind: block}
    - section: CT
    - join: Round
lines:
  Ring: {sections: [AT, BT, CT], system: reversible, normal: east, speed: 140, atb: true}
