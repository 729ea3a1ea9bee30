"""Stories of trains that vanish. See `bench.each_case`."""

READY = "140"
VANISHES = f"{READY}; -3T.clear; +3T.clear"
HELD = "+3T.lamp +3T.lost_lamp"
UNSEAL = "+3T.ask-unseal; -3T.ask-unseal"
LET_GO = "-3T.lamp -3T.lost_lamp"

CASES = {
    "lost-trains": {
        "section.3T.train-forgotten": [
            (f"{VANISHES} +3T.lost_lamp {{}}; 2.1", "", "+3T.lamp"),
            (f"{VANISHES}; 1 {{}}; 1.1", "-2T.clear", "-1T.clear"),
            (f"{VANISHES}; {{}}; 2.1", "", "-inputs-confirmed"),
            (f"{VANISHES} {HELD}; 3 {UNSEAL}; {{}} {LET_GO}", "119", "120.5"),
            (f"{VANISHES} {HELD}; 3 {UNSEAL}; {{}}; 121 {LET_GO}", "-3T.clear; +3T.clear", ""),
        ],
        "section.3T.loss-untold": [(f"{VANISHES} +3T.lamp {{}}; 2.1", "", "+3T.lost_lamp")],
        "section.WT.train-forgotten": [(f"{READY}; -WT.clear {{}}; +WT.clear; 2.1", "+2.ask-normal", "")],
        "section.BT.train-forgotten": [
            (f"{READY}; Line=east -BT.clear {{}}; -AT.clear; +BT.clear; 2.1", "-1T.clear", ""),
        ],
        "signal.2.after-lost-train": [
            (
                f"{READY}; +1T.ask-vacant; -WT.clear +WT.lamp +WT.lost_lamp {{}}; +WT.clear; 2.1",
                "+2.ask-normal 2=yellow",
                "+2.ask-on-sight 2=yellow-flashing",
            )
        ],
    }
}
