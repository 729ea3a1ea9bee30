# Swalmen, a passing place on the single line from Roermond (west) to Venlo. See docs/venlo.md.
#
# The signals, crossings and times are from the operating instructions of Venlo, and so are the joints marked with a km.
# The track plan, the point numbers, the section names and the other lengths are inferred.
format: 1
name: Swalmen
options: {desk: integra}
tracks:
  "1":
    - {exit: Roermond, clear: true}
    - {section: RM1T, length: 300} # from km 47.400
    - {section: RM2T, length: 466} # from km 47.700
    - {section: RM3T, length: 1760} # from km 48.166
    - {section: RM4T, length: 799}
    - {signal: 404, facing: east, announcement: [RM3T, RM4T], far_announcement: [RM1T]} # km 50.725
    - {section: 404T, length: 30}
    - {crossing: 50.7, announce: route, west: [RM4T], east: [405T, 1WT, 2WT]}
    - {section: 405T, length: 295}
    - point: 405
    - {section: 1WT, length: 500}
    - {section: 406T, length: 30}
    - {crossing: 51.5, announce: route, west: [405T, 1WT], east: [1T, 414T, 415T, 416T, 416AT, RV1T]}
    - {signal: 406, facing: west}
    - {section: 1T, length: 170} # km 51.580 to 51.750
    - {signal: 414, facing: east}
    - {section: 414T, length: 30}
    - {crossing: 51.7, announce: route, west: [1WT, 406T, 1T], east: [415T, 416T, 416AT, RV1T]}
    - {section: 415T, length: 150}
    - point: 415
    - {section: 416T, length: 70}
    - {crossing: 51.9, announce: route, west: [1WT, 2WT, 406T, 408T, 1T, 2T, 414T, 412T, 415T], east: [416AT, RV1T, RV2T]}
    - {section: 416AT, length: 300} # 416 has no delay, so the booms need this room to fall
    - {signal: 416, facing: west}
    - {section: RV1T, length: 200}
    - {section: RV2T, length: 300}
    - {section: RV3T, length: 1500}
    - {exit: Reuver, clear: true}
  "2":
    - point: 405
    - {section: 2WT, length: 500}
    - {section: 408T, length: 30}
    - {crossing: 51.5, announce: route, west: [405T, 2WT], east: [2T, 412T, 415T, 416T, 416AT, RV1T]}
    - {signal: 408, facing: west}
    - {section: 2T, length: 170}
    - {signal: 412, facing: east}
    - {section: 412T, length: 30}
    - {crossing: 51.7, announce: route, west: [2WT, 408T, 2T], east: [415T, 416T, 416AT, RV1T]}
    - {section: 415T, length: 75}
    - point: 415
lines:
  RM: {sections: [RM1T, RM2T, RM3T, RM4T], system: apb}
  RV: {sections: [RV1T, RV2T, RV3T], system: apb}
crossings:
  50.7: {kind: aki, delays: {404: 15}}
  51.5: {kind: ahob, delays: {406: 17, 408: 17}}
  51.7: {kind: ahob, delays: {412: 12, 414: 12}} # an "aob" in the book
  51.9: {kind: ahob}
routes:
  - {from: 406, to: RM, stop: {enters: 1T, after: 47}}
  - {from: 414, to: RV, stop: {enters: 1T, after: 47}}
departure_lights:
  406: {only: green}
  412: {only: green}
