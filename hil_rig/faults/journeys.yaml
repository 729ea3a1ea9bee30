# One journey for each layout of the campaign. Without a fault, no step is refused and the judge finds nothing.
proved-contactors:
  steps: >
    route 2 Branch; wait 4; train A West; until A in 3T; until A gone; wait 3;
    route 2 East; wait 4; train B West; wait 4; cancel 2; until B in 3T; wait 4
passing-loop:
  steps: >
    route 2 10; route 12 4; wait 5; train A 2; train B 12; until A in 3T; tempt route 6 West; tempt route 4 West;
    until A off 3T; tempt nothing; until B off 5T; wait 3; route 4 West; route 10 East; until B in 3T; wait 5
proved-lamps:
  steps: >
    route 4 Slow; route 2 4; wait 5; train A 2 20 60; until A in 1T; until A gone; wait 3;
    route 2 4; wait 2; route 4 Fast; wait 6; train B 2 20; until B off WT; route 2 4 on-sight;
    until B gone; wait 3; route 4 East; wait 6
proved-distant:
  steps: >
    route 2 6; wait 2; train A 2 80 160; until A in BT; wait 20; route 6 East; until A in CT; wait 3
block-oval:
  steps: >
    train A 3 80 80; train B 1 80 120; until A in 4T; until B in 3T; wait 3
aki-single-line:
  steps: >
    train A West 80 100; until A in 2T; until A gone; wait 5; train B East 20 100; until B in 2T; wait 5
station-crossing:
  steps: >
    train A West 80 60; route 10 East; until A in 3T; tempt route 20 West; until A in AT; tempt nothing;
    until A gone; wait 3; route 48 East; train B 48; until B in MT; wait 2
siding:
  steps: >
    knob 45 on; take 45 point; knob 45 off; wait 2; restore 45 point; wait 2;
    route 30 Line; wait 2; train A 30 80 140; until A in 31T; tempt direction Line west; tempt route 8 Line;
    knob 45 on; until A in 545T; knob 45 off; wait 10; route 4 East; until A in 547T; wait 3
apb-crossing:
  steps: >
    route 2 Line; wait 2; train A 2 80 100; until A in 3T; tempt route 8 Line; until A in BT; tempt nothing;
    route 6 East; until A off MT; wait 5
sensors:
  steps: >
    route 2 4; route 4 East; train A West 80 120; until A in 1T; tempt route 2 4; until A in 2T;
    tempt route 4 East; until A gone; wait 5
stop-sections:
  steps: >
    route 2 8; wait 2; train A 2; until A in 1T; tempt route 2 8; until A off 3T; until A stands; wait 3;
    route 8 Line; until A in BT; tempt nothing; until A off 5T; wait 3
hand-point:
  steps: >
    unlock 279; knob 279 on; take 279 point; knob 279 off; wait 2; restore 279 point; lock 279; wait 2;
    route 2 East; wait 2; train A 2; knob 279 on; tempt unlock 279; until A in CT; wait 12
shunting-spur:
  steps: >
    offer Spur; shunter Spur on; wait 3; train S 4 20 20; tempt route 2 East; until S in YT; wait 3;
    tempt nothing; shunter Spur off; withdraw Spur; wait 4; route 2 East; wait 2; train A 2; tempt offer Spur;
    until A in BT; wait 2
flank-protection:
  steps: >
    key St5 reverse; wait 4; key St5 centre; route 8 Upper-East; route 2 8; route 4 Lower-East; wait 5;
    train A 2; train B 4; until A in CT; wait 2
change-over:
  steps: >
    route 2 6; wait 8; cancel 2; wait 11; train A 2 40; traction A ns; route 8 4; tempt route 2 6; wait 12;
    train B 8 40; traction B db; until B in 5T; until B off 8T; wait 4
integra:
  steps: >
    route 2 4; route 4 East stop; wait 2; train A 2; until A in 3T; wait 12
block-post:
  steps: >
    unblock from-A; wait 1; neighbour from-A blocks; neighbour to-B unblocks; lever P-to-B over;
    signal P clear; wait 1; train A P; until A in PB; until A off rail; wait 3; lever P-to-B normal; block to-B;
    wait 1; train B P; tempt lever P-to-B over; tempt signal P clear; wait 10
junction:
  steps: >
    unblock from-C; key 1 reverse; wait 4; key 1 centre; neighbour to-A unblocks; lever C-to-A over;
    signal C clear; wait 1; train A C; until A in W1; tempt lever C-to-A normal; until A in PA; until A off a;
    wait 6; block to-A; wait 2
two-posts:
  costly: two controllers, and twenty messages a second
  steps: >
    route 2 Line; wait 2; train A 2; until A in 3T; tempt direction Line west; tempt route 14 Line; until A in BT;
    route 12 Branch; until A in DT; wait 6
double-line:
  sample: 60
  steps: >
    route 12 Lower; route 26 Upper; wait 2; train A 12; train B 26; until A in L1T; tempt direction Lower west;
    tempt route 28 Lower; until B off 21AT; wait 3; route 24 30; route 14 4; until A in L6T; wait 6
yard-20:
  sample: 60
  steps: >
    route 2 E2; route 8 E6; wait 5; train A 2; train B 8; until A in 2.0PT; wait 3
venlo:
  sample: 30
  steps: >
    route 12 78; route 78 150; wait 8; train Express 613 200 120; traction Express db;
    train Dutch 230 15 40; traction Dutch ns; route 230 160; until Express in 80T; wait 5
