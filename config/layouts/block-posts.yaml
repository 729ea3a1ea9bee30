# Two plain posts in a row under Blokstelsel III. The block between them needs no wires.
format: 1
name: Two block posts
tracks:
  main:
    - exit: A
    - {section: AP, length: 600}
    - {signal: P, facing: east, kind: manual}
    - {section: p, length: 30}
    - {section: PQ, length: 600}
    - {signal: Q, facing: east, kind: manual}
    - {section: q, length: 30}
    - {section: QB, length: 600}
    - exit: B
lines:
  from-A: {sections: [AP], system: blokstelsel-iii, normal: east}
  to-Q: {sections: [PQ], system: blokstelsel-iii, normal: east, insulated_rail: p}
  to-B: {sections: [QB], system: blokstelsel-iii, normal: east, insulated_rail: q}
