# Post P of the book: three double lines meet, all under Blokstelsel III. Trains keep to the right.
# Those from B and C converge towards A, and those from A diverge to B or C.
format: 1
name: Junction under Blokstelsel III
tracks:
  from-C:
    - point: 1
    - {signal: C, facing: west, kind: manual}
    - {section: CP, length: 900}
    - exit: C-in
  to-C:
    - point: 2
    - {section: X, length: 30}
    - diamond: X
    - {section: c, length: 30}
    - {section: PC, length: 900}
    - exit: C-out
  westwards:
    - exit: A-out
    - {section: PA, length: 900}
    - {section: a, length: 30}
    - {section: W1, length: 60}
    - point: 1
    - {section: X, length: 60}
    - diamond: X
    - {signal: B, facing: west, kind: manual}
    - {section: BP, length: 900}
    - exit: B-in
  eastwards:
    - exit: A-in
    - {section: AP, length: 900}
    - {signal: A, facing: east, kind: manual}
    - {section: W2, length: 60}
    - point: 2
    - {section: b, length: 30}
    - {section: PB, length: 900}
    - exit: B-out
lines:
  from-A: {sections: [AP], system: blokstelsel-iii, normal: east}
  from-B: {sections: [BP], system: blokstelsel-iii, normal: west}
  from-C: {sections: [CP], system: blokstelsel-iii, normal: west}
  to-A: {sections: [PA], system: blokstelsel-iii, normal: west, insulated_rail: a}
  to-B: {sections: [PB], system: blokstelsel-iii, normal: east, insulated_rail: b}
  to-C: {sections: [PC], system: blokstelsel-iii, normal: east, insulated_rail: c}
