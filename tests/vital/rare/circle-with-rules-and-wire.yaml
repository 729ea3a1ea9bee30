# With no signal on the circle its passages have laps, which the rules and the overhead line must follow.
format: 1
tracks:
  in: [{buffer: In}, {section: IT}, {signal: 2, facing: east}, {section: JT}, {point: 1}]
  circle:
    - join: Round
    - section: 1T
    - point: 1
    - section: 3T
    - point: 3
    - section: 5T
    - point: 5
    - join: Round
  first: [{point: 3}, {signal: 4, facing: west}, {section: AT}, {buffer: A}]
  second: [{point: 5}, {section: BT}, {buffer: B}]
catenary:
  rest: NS
  groups:
    7: {sections: [3T]}
routes:
  - {from: 2, to: B, only: on-sight}
