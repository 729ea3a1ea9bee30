# The block ends at the neighbour's exit, which never counts as clear. Ommen also has a line of its own.
format: 1
tracks:
  main:
    - exit: West
    - section: WT
    - {signal: 2, facing: east}
    - section: 1T
    - section: AT
    - section: BT
    - exit: East
lines:
  Own: {sections: [WT], system: one-way, normal: east}
  Shared: {sections: [AT, BT], system: one-way, normal: east, divided: {west: Ommen, east: Raalte, at: BT}}
