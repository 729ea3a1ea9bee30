# A plain post under Blokstelsel III, on one track between its neighbours A and B.
format: 1
name: Block post
tracks:
  main:
    - exit: A
    - {section: AP, length: 900}
    - {signal: P, facing: east, kind: manual}
    - {section: beyond, length: 50}
    - {section: rail, length: 30}
    - {section: PB, length: 900}
    - exit: B
lines:
  from-A: {sections: [AP], system: blokstelsel-iii, normal: east}
  to-B: {sections: [PB], system: blokstelsel-iii, normal: east, insulated_rail: rail}
