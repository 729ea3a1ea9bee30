# Venlo in 1988, after its operating instructions (BVS Venlo, deel I). See docs/venlo.md.
#
# The book's drawings are lost. Its numbers, tables and times are used as they stand; how the tracks join, which signal
# stands on which track, and every length are inferred from them. A number that the book lacks is marked "inferred".
# So are all section names but 80T, 85BT, 87T, 89BT, 95BT, 152T, 153AT, 153BT, 157BT, 159T, 160T and 162T.
#
# The book calls a point left lying (LL) or right lying (RL). Beside each point stands which of them is normal here.
# West is Blerick; east is Kaldenkirchen and Tegelen.
format: 1
name: Venlo
options: {desk: integra, point_heating: gas, demo: venlo-engine-change}
tracks:
  "65":
    - buffer: track-65
    - {section: 65T, length: 200}
    - {signal: 230, facing: east}
    - point: 219
  "61": # inferred: a bay for signal 214
    - point: 215
    - {signal: 214, facing: west}
    - {section: 61T, length: 200}
    - buffer: track-61
  "38": # stands for tracks 45 to 47 too
    - point: 87
    - {derailer: St87, with: 87}
    - {signal: 80, facing: west}
    - {section: 38T, length: 200}
    - buffer: track-38
  "1": # from line EA to track 56
    - exit: Blerick-EA
    - {section: EAT, length: 700}
    - {signal: 232, facing: east}
    - {section: 229BT, length: 90}
    - point: 229B # LL
    - point: 227A # RL
    - {section: 217T, length: 120}
    - point: 219 # LL, inferred
    - point: 217 # LL, inferred
    - point: 215 # RL, inferred
    - {signal: 212, facing: west}
    - {section: 1bT, length: 250}
    - {signal: 158, facing: east}
    - {section: 153BT, length: 80}
    - point: 153B # LL
    - point: 155A # RL
    - {crossing: 0.0, announce: route}
    - {signal: 150, facing: west}
    - {section: 80T, length: 320}
    - {signal: 90, facing: east}
    - {section: 95BT, length: 50}
    - point: 95B # LL
    - {section: 87T, length: 80}
    - point: 89A # RL
    - point: 87 # RL
    - {signal: 82, facing: west}
    - {section: 56T, length: 100}
    - buffer: track-56
  "51":
    - buffer: track-51
    - {section: 51T, length: 150}
    - {signal: 48, facing: east}
    - point: 53
  X153: [{point: 153B}, {section: 153AT, length: 30}, {diamond: D153}, {point: 153A}]
  X155: [{point: 155B}, {diamond: D153}, {section: 153BT, length: 30}, {point: 155A}]
  X95: [{point: 95B}, {point: 95A}]
  X89: [{point: 89B}, {point: 89A}]
  "2":
    - point: 207
    - {signal: 210, facing: west}
    - {section: 152T, length: 230} # track 2b
    - {signal: 160, facing: east}
    - {section: 153AT, length: 100}
    - point: 157A # RL
    - point: 155B # RL
    - point: 153A # LL
    - {crossing: 0.0, announce: route}
    - {signal: 152, facing: west}
    - {section: 160T, length: 320} # track 2a
    - {signal: 92, facing: east}
    - {section: 89BT, length: 130}
    - point: 95A # LL
    - point: 91B # LL
    - point: 93A # RL
    - point: 89B # RL
    - {section: 79T, length: 60}
    - point: 79 # RL, inferred
    - {signal: 78, facing: west}
    - {section: 33T, length: 400}
    - {signal: 40, facing: east}
    - {section: 65BT, length: 70}
    - point: 65B # LL
    - point: 67A # RL
    - {section: 55BT, length: 280}
    - point: 53 # LL, inferred
    - point: 55B # LL
    - {section: XCT, length: 30}
    - {crossing: 68.8, announce: route, west: [33T, 34T, 65AT, 65BT, 55BT], east: [21BT, 21AT, CA1T, BA1T]}
    - {section: 21BT, length: 90}
    - point: 21B # LL, inferred
    - point: 23A # RL, inferred
    - {signal: 12, facing: west, approach: [CA1T, CA2T], announcement: [CA2T, CA1T], far_announcement: [CA3T]}
    - {limit: Kaldenkirchen-VS, facing: east}
    - {section: CA1T, length: 900}
    - {signal: 613, facing: west, kind: block}
    - {section: CA2T, length: 1113}
    - {signal: 607, facing: west, kind: block}
    - {section: CA3T, length: 500}
    - exit: Kaldenkirchen-CA
  X157: [{point: 157B}, {point: 157A}]
  "62":
    - buffer: track-62
    - {section: 62T, length: 100}
    - {signal: 162, facing: east}
    - {section: 157BT, length: 50}
    - point: 157B # RL
    - point: 159
  EA-3:
    - point: 217
    - {section: 209AT, length: 30}
    - point: 205 # LL, inferred
    - point: 209A
  X91: [{point: 91B}, {section: 85BT, length: 30}, {diamond: D91}, {point: 91A}]
  X93: [{point: 93B}, {diamond: D91}, {section: 89BT, length: 30}, {point: 93A}]
  "3":
    - point: 221B
    - point: 209B # LL
    - {section: 209AT, length: 120}
    - diamond: D209
    - point: 209A # LL
    - point: 207 # RL, inferred
    - {signal: 206, facing: west}
    - {section: 3bT, length: 250}
    - {signal: 164, facing: east}
    - {section: 159T, length: 80}
    - point: 159 # LL
    - {crossing: 0.0, announce: route}
    - {signal: 154, facing: west}
    - {section: 162T, length: 320} # track 3a
    - {signal: 94, facing: east}
    - {section: 85BT, length: 130}
    - point: 93B # RL
    - point: 91A # LL
    - point: 85B # LL
    - {section: 79T, length: 30}
    - point: 79
  X203: [{point: 205}, {diamond: D209}, {section: 203T, length: 30}, {point: 203}]
  X85: [{point: 85B}, {point: 85A}]
  X65: [{point: 65B}, {section: 65AT, length: 30}, {diamond: D65}, {point: 65A}]
  X67: [{point: 67B}, {diamond: D65}, {section: 65BT, length: 30}, {point: 67A}]
  X55: [{point: 55B}, {point: 55A}]
  X21: [{point: 21B}, {section: 21AT, length: 30}, {diamond: D21}, {point: 21A}]
  X23: [{point: 23B}, {diamond: D21}, {section: 21BT, length: 30}, {point: 23A}]
  "34": # with track 53 at its west end and track 30 towards its east
    - buffer: track-53
    - {section: 53T, length: 100}
    - {signal: 96, facing: east, modes: [on-sight]}
    - {section: 85AT, length: 70}
    - point: 85A # LL
    - point: 81 # RL
    - {section: 77BT, length: 40}
    - point: 77B # LL
    - {signal: 76, facing: west}
    - {section: 34T, length: 350}
    - {signal: 42, facing: east}
    - {section: 65AT, length: 70}
    - point: 67B # RL
    - point: 65A # LL
    - {section: 35BT, length: 130}
    - point: 55A # LL
    - point: 35B # LL
    - point: 37A # RL
    - {signal: 34, facing: west}
    - {section: 30T, length: 150}
    - {signal: 20, facing: east}
    - {section: XBT, length: 30}
    - crossing: 68.8
      announce: route
      west: [33T, 34T, 35T, 7T, 65BT, 65AT, 55BT, 69T, 107T, 41BT, 35AT, 35BT, 30T]
      east: [21AT, 21BT, BA1T, CA1T]
    - {section: 21AT, length: 90}
    - point: 23B # RL, inferred
    - point: 21A # LL, inferred
    - {signal: 10, facing: west, modes: [normal]}
    - {section: BA1T, length: 870}
    - {signal: 612, facing: east, kind: block}
    - {section: BA2T, length: 1146}
    - exit: Kaldenkirchen-BA
  "54":
    - buffer: track-54
    - {section: 54T, length: 100}
    - {signal: 98, facing: east, modes: [on-sight]}
    - {section: 85AT, length: 30}
    - point: 83 # RL, inferred
    - point: 81
  "55":
    - buffer: track-55
    - {section: 55T, length: 100}
    - {signal: 100, facing: east, modes: [on-sight]}
    - point: 83
  X77: [{point: 77B}, {point: 77A}]
  "52":
    - buffer: trap-77 # inferred
    - {section: 77AT, length: 80}
    - point: 77A # LL
    - point: 75 # RL
    - {signal: 84, facing: west}
    - {section: 52T, length: 100}
    - buffer: track-52
  X73: [{point: 73}, {point: 75}]
  "4": # goes on as track 35
    - point: 209B
    - {section: 203T, length: 110}
    - point: 201 # LL, inferred
    - point: 203 # LL
    - {signal: 204, facing: west}
    - {section: 4bT, length: 250}
    - {signal: 144, facing: east}
    - {section: 141BT, length: 80}
    - point: 141B # LL
    - point: 143A # RL
    - {signal: 142, facing: west}
    - {section: 4aT, length: 320}
    - {signal: 102, facing: east}
    - {section: 71T, length: 150}
    - point: 73 # RL, inferred
    - point: 71 # RL, inferred
    - {signal: 74, facing: west}
    - {section: 35T, length: 400}
    - {signal: 44, facing: east}
    - point: 69
  X141: [{point: 141B}, {section: 141AT, length: 30}, {diamond: D141}, {point: 141A}]
  X143: [{point: 143B}, {diamond: D141}, {section: 141BT, length: 30}, {point: 143A}]
  "5":
    - point: 201
    - {signal: 202, facing: west}
    - {section: 5bT, length: 250}
    - {signal: 146, facing: east}
    - {section: 141AT, length: 80}
    - point: 143B # RL
    - point: 141A # LL
    - {signal: 140, facing: west}
    - {section: 5aT, length: 320}
    - {signal: 104, facing: east}
    - point: 71
  "63":
    - buffer: track-63
    - {section: 63T, length: 150}
    - {signal: 220, facing: east}
    - point: 189A
  X229: [{point: 229B}, {point: 229A}]
  X227: [{point: 227B}, {point: 227A}]
  "7": # from line DA
    - exit: Blerick-DA
    - {section: DAT, length: 700}
    - {signal: 234, facing: east}
    - {section: 225BT, length: 120}
    - point: 229A # LL
    - point: 227B # RL
    - point: 225B # LL
    - {section: 221BT, length: 80}
    - point: 221B # RL
    - {section: 197T, length: 70}
    - point: 221A # RL
    - point: 197 # LL
    - {section: 195T, length: 80}
    - point: 195 # LL
    - point: 189B # LL
    - {section: 189AT, length: 150}
    - point: 189A # LL
    - point: 191 # LL, inferred
    - {signal: 200, facing: west}
    - {section: 7T, length: 750}
    - {signal: 46, facing: east}
    - {section: 69T, length: 120}
    - point: 59 # RL, inferred
    - point: 69 # LL, inferred
    - point: 57A # RL, inferred
    - point: 41A
  "8":
    - point: 191
    - point: 187 # LL, inferred
    - {signal: 198, facing: west}
    - {section: 8T, length: 750}
    - {signal: 50, facing: east}
    - point: 59
  "9":
    - point: 187
    - point: 185 # LL, inferred
    - {signal: 196, facing: west}
    - {section: 9T, length: 500}
    - buffer: track-9
  "50":
    - point: 109
    - {signal: 70, facing: west}
    - {section: 50T, length: 100}
    - buffer: track-50
  X57: [{point: 57B}, {point: 57A}]
  X35: [{point: 35B}, {section: 35AT, length: 30}, {diamond: D35}, {point: 35A}]
  X37: [{point: 37B}, {diamond: D35}, {section: 35BT, length: 30}, {point: 37A}]
  "10": # on to line AA
    - point: 185
    - point: 183 # LL, inferred
    - {signal: 194, facing: west}
    - {section: 10T, length: 700}
    - {signal: 106, facing: east}
    - {section: 109T, length: 40}
    - point: 109 # RL, inferred
    - {section: 107T, length: 150}
    - point: 107 # RL, inferred
    - point: 57B # RL, inferred
    - {section: 41BT, length: 70}
    - point: 45A # RL
    - point: 41B # LL
    - {section: 35AT, length: 250}
    - point: 41A # LL
    - point: 37B # RL
    - point: 35A # LL
    - {section: XAT, length: 30}
    - crossing: 68.8
      announce: route
      west: [33T, 34T, 35T, 7T, 8T, 10T, 11T, 12T, 13T, 14T, 15T, 16T, 36T,
             45BT, 65BT, 65AT, 55BT, 35BT, 69T, 109T, 107T, 41BT, 35AT]
      east: [AA1T]
    - {signal: 14, facing: west, approach: [AA1T, AA2T]}
    - {section: AA1T, length: 700}
    - {section: AA2T, length: 1770}
    - exit: Tegelen
  "11":
    - point: 183
    - point: 181 # LL, inferred
    - {signal: 192, facing: west}
    - {section: 11T, length: 700}
    - {signal: 108, facing: east}
    - {section: 107T, length: 30}
    - point: 105 # RL, inferred
    - point: 107
  "12":
    - point: 181
    - {signal: 190, facing: west}
    - {section: 12T, length: 700}
    - {signal: 110, facing: east}
    - {section: 107T, length: 30}
    - point: 103 # RL, inferred
    - point: 105
  "13":
    - point: 189B
    - {signal: 188, facing: west}
    - {section: 13T, length: 700}
    - {signal: 112, facing: east}
    - {section: 107T, length: 30}
    - point: 101 # RL, inferred
    - point: 103
  "14":
    - point: 195
    - point: 193 # LL, inferred
    - {signal: 186, facing: west}
    - {section: 14T, length: 700}
    - {signal: 114, facing: east}
    - {section: 107T, length: 30}
    - point: 99 # RL, inferred
    - point: 101
  "15":
    - point: 193
    - {signal: 184, facing: west}
    - {section: 15T, length: 700}
    - {signal: 116, facing: east}
    - {section: 107T, length: 30}
    - point: 97 # RL, inferred
    - point: 99
  "16":
    - point: 197
    - {signal: 182, facing: west}
    - {section: 16T, length: 700}
    - {signal: 118, facing: east}
    - point: 97
  "42": # goes on over the road as track 40
    - point: 41B
    - {section: 31BT, length: 60}
    - point: 31B # LL
    - {signal: 32, facing: west}
    - {limit: track-42, facing: east}
    - {section: 42T, length: 200}
    - {section: X40T, length: 30}
    - {crossing: 68.8, announce: route}
    - {section: 40T, length: 200}
    - buffer: end-40
  X225: [{point: 225B}, {point: 225A}]
  "64":
    - buffer: track-64
    - {section: 64T, length: 400}
    - {signal: 226, facing: east}
    - {section: 223T, length: 90}
    - point: 225A # LL
    - point: 223 # LL
    - point: 221A
  X45: [{point: 45B}, {point: 45A}]
  X31: [{point: 31B}, {point: 31A}]
  "31": # from the west: tracks 37, 17, 36 and 31
    - point: 223
    - {derailer: St223, with: 223}
    - {signal: 180, facing: west}
    - {limit: track-37, facing: east}
    - {section: 37T, length: 60}
    - {section: 163T, length: 40}
    - point: 163 # LL
    - {section: 17T, length: 600}
    - {section: 111T, length: 40}
    - point: 111 # RL
    - {section: 36T, length: 60}
    - {limit: track-36, facing: west}
    - {signal: 54, facing: east}
    - {section: 45BT, length: 60}
    - derailer: St51
    - point: 45B # RL
    - {section: 31AT, length: 80}
    - point: 47 # RL
    - point: 31A # LL
    - {signal: 30, facing: west}
    - {limit: track-31, facing: east}
    - {section: 31T, length: 200}
    - {section: X31T, length: 30}
    - {crossing: 68.8, announce: route}
    - {section: A31T, length: 400}
    - buffer: end-31
  "18": # stands for tracks 18 to 26
    - point: 163
    - {section: 18T, length: 600}
    - {section: 111T, length: 30}
    - point: 111
  "32":
    - buffer: track-32
    - {section: 32T, length: 200}
    - point: 33 # RL
    - {signal: 56, facing: east}
    - {section: 31AT, length: 30}
    - {derailer: St47, with: 47}
    - point: 47
  siding-33: # inferred; its derailer stands for St33A and St33B
    - buffer: end-33
    - {section: A33T, length: 100}
    - point: 33
lines:
  AA: {sections: [AA1T, AA2T], system: apb}
  BA: {sections: [BA1T, BA2T], system: one-way, normal: east}
  CA: {sections: [CA1T, CA2T, CA3T], system: one-way, normal: west}
  DA: {sections: [DAT], system: reversible, normal: east}
  EA: {sections: [EAT], system: reversible, normal: west}
crossings:
  68.8:
    kind: ahob
    delays: {10: 22, 12: 22, 14: 35, 20: 35, 40: 5, 42: 5, 44: 5, 46: 5}
    route_alone: [48]
    local_button: 35
  0.0: # a warning device for staff (wido), here an Aki
    route_alone: [150, 152, 154, 158, 160, 162, 164]
points:
  # Request points. Beside each, the book's row.
  75: {requests: {reverse: {77: normal}}} # 75 LL: 77 LL
  81: {requests: {reverse: {85: normal}}} # 81 LL: 85 LL
  195: {requests: {reverse: {189: reverse}}} # 195 RL: 189 RL
  221: {requests: {normal: {209: reverse}}} # 221 RL: 209 RL
  227: {requests: {reverse: {225: normal}}} # 227 LL: 225 LL
  # Required points.
  31: {requires: {reverse: {47: normal}}} # 31 RL: 47 RL, with St47 on the rail
  35A: {requires: {reverse: {37: normal}}, by_key: true} # 35A RL: 37 RL
  65: {requires: {reverse: {67: normal}}} # 65 RL: 67 RL
  67: {requires: {reverse: {65: normal}}} # 67 LL: 65 LL
  141: {requires: {reverse: {143: normal}}} # 141 RL: 143 RL
  143: {requires: {reverse: {141: normal}}} # 143 LL: 141 LL
  155: {requires: {reverse: {153: normal}}} # 155 LL: 153 LL
  # Both kinds.
  91: {requests: {reverse: {89: normal}}, requires: {reverse: {93: normal}}} # 91 RL: 89 RL; 93 RL
  93: {requests: {reverse: {85: normal, 95: normal}}, requires: {reverse: {91: normal}}} # 93 LL: 85 LL, 95 LL; 91 LL
  153: {requests: {reverse: {157: normal}}, requires: {reverse: {155: normal}}} # 153 RL: 157 RL; 155 RL
  # Worked on the spot.
  33: {siding: true}
  111: {local: true}
  163: {local: true}
routes: # The notes to the book's table of signals, by their numbers.
  - {from: 12, to: track-51, only: on-sight} # 1
  - {from: 10, to: track-51, forbidden: true} # inferred from 1, since 10 is never on sight
  - {from: 12, to: 34, only: normal} # 2
  - {from: [14, 34], to: [track-51, track-36], only: on-sight} # 3
  - {from: 20, to: Kaldenkirchen-VS, only: white} # 4
  - {from: [30, 32], to: track-36, only: on-sight} # 5
  - {from: 30, to: track-32, forbidden: true} # 6
  - {from: [40, 42, 48], to: Kaldenkirchen-VS, forbidden: true} # 7
  - {from: [54, 106, 108, 110, 112, 114, 116, 118], to: [track-31, track-42], only: on-sight} # 8
  - {from: 56, forbidden: true} # 9
  - {from: 76, to: [track-53, track-54, track-55], only: on-sight} # 10
  - {from: [90, 92, 94], to: [track-38, track-52, track-56], only: on-sight} # 11
  - {from: 102, to: track-52, only: on-sight} # 12
  - {from: 106, to: track-50, only: on-sight} # 13
  - {from: [180, 182, 184, 186, 188], to: track-64, only: on-sight} # 14
  - {from: [190, 192, 194, 196, 198, 200], to: [track-63, track-64], only: on-sight} # 15
  - {from: [204, 206, 210, 212, 214], to: track-65, only: on-sight} # 16
  - {from: 220, to: track-9, only: on-sight} # 17
  - {from: [226, 232, 234], to: [track-9, track-37], only: on-sight} # 18
  - {from: [10, 12], to: 34, needs_next: true}
  - {from: 84, to: [trap-77, track-53, track-54, track-55], forbidden: true} # inferred: the book gives 84 no such route
departure_lights:
  90: {only: next}
  94: {only: next}
  102: {only: next}
  142: {only: green}
  144: {only: green}
  150: {only: green}
  154: {only: green}
  158: {only: green}
  204: {}
  212/1: {signal: 212}
  212/2: {signal: 212, clear: [1bT]}
  214: {}
areas:
  25: # tracks 31 and 32
    sections: [A31T, X31T, 31T, 31AT, 32T, A33T]
    signals: [30, 56]
    points: {31: normal, 47: reverse} # both LL
    hand_points: [33]
    rivals: [27]
  27: # tracks 31 and 17 to 26
    sections: [A31T, X31T, 31T, 31AT, 45BT, 36T, 111T, 17T, 18T, 163T, 37T]
    signals: [30, 54]
    points: {31: normal, 45: normal, 47: normal, 223: normal} # LL, RL, RL, LL
    taken: {St51: reverse}
  163: # tracks 64 and 17 to 26
    sections: [64T, 223T, 37T, 163T, 17T, 18T, 111T, 36T]
    signals: [180, 226]
    points: {St51: normal, 225: normal} # 225 LL
    taken: {223: reverse} # RL
catenary:
  # The book says which groups there are. Where the fixed wire hangs is inferred.
  fixed:
    NS: [EAT, DAT, 229BT, 225BT, 217T, 221BT, 209AT, 203T, 65T, 61T, 1bT, 3bT, 4bT, 5bT, 141AT, 141BT, 4aT, 5aT, 56T]
    DB: [CA3T, CA2T, CA1T, BA2T, BA1T, 21AT, 21BT, XBT, XCT, 30T, 35BT, 55BT, 65AT, 65BT, 51T, 33T, 34T, 79T, 38T,
      77AT, 77BT, 85AT, 52T, 53T, 54T, 55T]
  groups:
    457: {sections: [152T]} # track 2b
    459: {sections: [62T, 157BT]}
    460: {sections: [153BT]}
    461: {sections: [153AT]}
    467: {sections: [80T], engine_change: true} # track 1a
    468: {sections: [160T], engine_change: true} # track 2a
    483: {sections: [162T], engine_change: true} # track 3a
    483W: {sections: [159T]} # inferred: part of 483 in the book, but an engine-change group is one section
    485: {sections: [85BT]}
    486: {sections: [89BT]}
    491: {sections: [95BT, 87T]} # in the book, 95BT is part of 467
  lock_sections: # The book has these twenty numbers; their places are inferred.
    60: [209AT, 152T]
    61: [1bT, 153BT]
    62: [152T, 153AT]
    63: [3bT, 159T]
    64: [157BT, 153AT]
    65: [157BT, 159T]
    66: [153BT, 153AT]
    67: [153BT, 80T]
    68: [153AT, 160T]
    69: [80T, 95BT]
    70: [160T, 89BT]
    71: [162T, 85BT]
    72: [95BT, 89BT]
    73: [89BT, 85BT]
    74: [89BT, 87T]
    75: [89BT, 79T]
    76: [85BT, 79T]
    77: [85BT, 85AT]
    78: [87T, 38T]
    79: [87T, 56T]
