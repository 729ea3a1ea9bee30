# UNSAFE, for teaching only. The lever that was thrown last chooses the window that blocking frees.
format: 1
name: The oldest junction
options: {block_design: oldest, demo: junction-08-oldest-accident}
tracks:
  from-A:
    - exit: A-in
    - {section: AP, length: 900}
    - {signal: A, facing: east, kind: manual}
    - point: 1
  from-B:
    - exit: B-in
    - {section: BP, length: 900}
    - {signal: B, facing: east, kind: manual}
    - {section: W1, length: 60}
    - point: 1
    - {section: c, length: 30}
    - {section: PC, length: 900}
    - exit: C-out
lines:
  from-A: {sections: [AP], system: blokstelsel-iii, normal: east}
  from-B: {sections: [BP], system: blokstelsel-iii, normal: east}
  to-C: {sections: [PC], system: blokstelsel-iii, normal: east, insulated_rail: c}
