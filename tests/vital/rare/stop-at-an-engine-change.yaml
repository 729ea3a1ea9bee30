# Two circuits ask whether signal 6 has cleared. No route runs over the lock section between 0T and 1T.
format: 1
tracks:
  main:
    - exit: West
    - section: 0T
    - section: 1T
    - {signal: 2, facing: east}
    - section: 80T
    - {signal: 6, facing: east}
    - section: 9T
    - exit: East
catenary:
  fixed: {NS: [0T, 9T]}
  groups:
    465: {sections: [1T]}
    467: {sections: [80T], engine_change: true}
routes:
  - {from: 6, to: East, stop: {enters: 80T, after: 5}}
timing: {scale: 0.5}
