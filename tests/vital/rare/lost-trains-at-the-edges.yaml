# WT has two exits, ET has one that no train is awaited from, and sensors see a train out of ST.
format: 1
options: {hold_lost_trains: true}
tracks:
  branch: [{exit: North}, {point: 1}]
  main:
    - exit: West
    - section: WT
    - point: 1
    - {signal: 2, facing: east}
    - {section: ST, sensors: count}
    - {signal: 4, facing: east}
    - section: ET
    - exit: East
