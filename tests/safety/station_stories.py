"""Stories of routes, points, aspects and balances. See `bench.each_case`."""

ROUTE = "+2.ask-normal 2=yellow"
ON_SIGHT = "+2.ask-on-sight 2=yellow-flashing"
CANCEL = "-2.ask-normal 2=red"
FREE = "-3.lock_lamp"
THROW = f"{FREE} +3.ask-reverse +3.motor_reverse"
PASS = "-3T.clear 2=red; -1T.clear"
STUCK = "+6.ask-normal 6=yellow; -2T.clear 6=red; -FT.clear; +2T.clear; 0.6"
CLEAR_4 = "+4.ask-normal 4=yellow"
OVER_THE_ROAD = "-1T.clear; -2T.clear; -3T.clear; +1T.clear +2T.clear; 0.6"

CASES = {
    "station": {
        "point.3.unreleased": [
            (f"-supply; +supply; +release; {{}} {FREE}", "3.8", "4"),
            (f"-supply; {{}}; -release; +supply; 5 {FREE}", "+release", "+supply +release"),
        ],
        "signal.2.unreleased": [
            (f"-supply; +supply +release; {{}} {ROUTE}", "3.8", "4"),
            (f"-track_power; +track_power {{}}; 4.1 {ROUTE}", "", "+release"),
        ],
        "signal.2.unstopped": [
            (f"{ROUTE}; -stop_button {{}}", "", "2=red"),
            (f"+ask-stop; -ask-stop {{}}; {ROUTE}", "", "+ask-resume"),
            (f"+ask-stop; +ask-resume {{}}; -ask-stop -ask-resume {ROUTE}", "", "-ask-stop"),
        ],
        "point.3.under-vehicle": [
            (f"{THROW}; {{}}", "-3T.clear", "-1T.clear"),
            (f"-3T.clear; +3T.clear; {{}} {FREE}", "0.3", "0.5"),
        ],
        "point.3.runs-locked": [(f"{THROW}; +3.lock_lamp {{}}", "", "-3.motor_reverse")],
        "point.3.both-ways": [
            (f"{THROW} 3=lost; +3.ask-normal +3.motor_normal {{}}", "", "-3.motor_reverse")
        ],
        "point.3.uncommanded": [
            (f"{FREE} +3.motor_reverse {{}}", "+3.ask-normal", "+3.ask-reverse"),
            (f"{{}}; {THROW}", "+3.ask-reverse", ""),
            (f"{THROW}; {{}} -3.motor_reverse; 3=lost +3.motor_reverse", "3=reverse", "3=lost"),
        ],
        "point.3.overdue": [(f"{THROW}; 1.5 -3.ask-reverse; {{}}; 1", "", "+3.ask-reverse")],
        "point.3.freed-early": [
            (f"{ROUTE} {{}}", FREE, "-5.lock_lamp"),
            (f"{ROUTE}; {CANCEL}; {{}} {FREE}", "2.8", "3"),
            (f"{ROUTE}; 2=red {{}}; 4 {FREE}", "", "-2.ask-normal"),
            (f"{ROUTE}; {CANCEL}; 2 {{}}; {CANCEL}; 2 {FREE}", ROUTE, ""),
            (f"{ROUTE}; -3T.clear 2=red; {{}}; +3T.clear; 1 {FREE}", "", "-1T.clear"),
            (f"{ROUTE}; -3T.clear 2=red; {{}}; +3T.clear; 1 {FREE}", "-2T.clear", "-1T.clear"),
            (f"{ROUTE}; {{}}; {PASS}; +3T.clear; 1 {FREE}", CANCEL, ""),
            (f"{{}}; {ON_SIGHT}; {PASS}; +3T.clear; 1 {FREE}", "-1T.clear", ""),
            (f"-1T.clear; {ON_SIGHT}; {PASS}; +3T.clear; {{}} {FREE}", "2.8", "3"),
        ],
        "point.5.freed-early": [
            ("{}; +12.ask-normal 12=yellow; -12.ask-normal 12=red -5.lock_lamp", "-BT.clear", "")
        ],
        "signal.2.undetected": [
            (f"{ROUTE}; {{}}", "3=lost", "5=lost"),
            (f"{ON_SIGHT}; {{}}", "+3.detect_reverse", ""),
            (f"{ROUTE}; {CANCEL}; {{}} 3=reverse; {ROUTE}", "1", "3.1"),
        ],
        "signal.8.undetected": [("{}; +8.ask-normal 8=yellow", "5=reverse", "3=reverse")],
        "signal.2.occupied": [
            ("-1T.clear {}", ROUTE, ON_SIGHT),
            (f"{ROUTE}; {{}}", "-2T.clear", "-5T.clear"),
            (f"-1T.clear; +1T.clear; {{}} {ROUTE}", "0.3", "0.5"),
        ],
        "signal.10.no-consent": [
            ("5=reverse +10.ask-normal 10=yellow {}", "-Yard.given", "-Neighbour.given")
        ],
        "signal.4.no-consent": [(f"{CLEAR_4} {{}}", "-Neighbour.given", "-Yard.given")],
        "section.1T.two-routes": [
            (f"{ROUTE} +12.ask-normal 12=yellow {{}}", "", "5=reverse"),
            (f"{ROUTE}; {CANCEL}; {{}} +12.ask-on-sight 12=yellow-flashing", "2.8", "3"),
        ],
        "signal.12.against-train": [
            (
                f"{ROUTE}; {PASS}; +1T.clear {{}}; 1 +12.ask-normal 12=yellow",
                "",
                "+3T.clear",
            )
        ],
        "signal.2.unasked": [
            ("2=yellow {}", "+2.ask-on-sight", "+2.ask-auto"),
            ("2=yellow-flashing {}", "+2.ask-normal", "+2.ask-on-sight"),
            (f"{ROUTE}; -2.ask-normal {{}}", "", "2=red"),
        ],
        "signal.6.unasked": [("3=reverse {}", "+6.ask-normal 6=yellow", "+6.ask-on-sight 6=yellow-flashing")],
        "signal.2.used-twice": [
            (f"{ROUTE}; {PASS}; +3T.clear +1T.clear {{}}; 1 {ROUTE}", "", "-2.ask-normal"),
            (f"{{}} 2=yellow; {PASS}; +3T.clear +1T.clear; 1 2=yellow", "+2.ask-normal", "+2.ask-auto"),
            (f"{ON_SIGHT}; -3T.clear 2=red; {{}}; +3T.clear; 1 {ON_SIGHT}", "-1T.clear", ""),
            (f"{ROUTE}; -supply 2=red; +supply +release {{}}; 5 {ROUTE}", "", "-2.ask-normal"),
        ],
        "signal.2.stays-on-sight": [(f"{{}}; {ON_SIGHT}; -3T.clear", "", "-3T.clear")],
        "signal.2.malformed": [
            ("{}", "2=dark", "2=red"),
            (f"{ROUTE} {{}}", "+2.red", ""),
            (f"{ON_SIGHT} {{}}", "+2.number_4", ""),
            (f"{ROUTE} {{}}", "+2.second_yellow", ""),
        ],
        "signal.2.frozen": [(f"{ON_SIGHT} stall; {{}} 2=red", "1.2", "0.5")],
        "signal.2.too-fast": [
            ("+2.ask-normal 2=green +8.ask-normal +8.ask-on-sight {}", "8=red", "8=yellow"),
            ("+2.ask-normal 2=green +8.ask-normal +8.ask-on-sight {}", "8=yellow-flashing", "8=yellow"),
            ("3=reverse 5=reverse +10.ask-normal 10=yellow +2.ask-normal {}", "2=green", "2=green-flashing"),
        ],
        "signal.4.too-fast": [("{}", "+4.ask-normal 4=green", "+8.ask-normal 8=green")],
    },
    "crossover": {
        "point.1.under-vehicle": [("-1.lock_lamp {}", "-2T.clear", "-FT.clear")],
        "signal.2.undetected": [(f"{ROUTE} {{}}", "1B=lost", "3=lost")],
        "point.3.freed-early": [
            (f"{STUCK}; +FT.ask-unseal; {{}} {FREE}", "1.9", "2.1"),
            (f"{STUCK}; {{}}; 3 {FREE}", "+2T.ask-unseal", "+FT.ask-unseal"),
            (f"{STUCK}; +FT.ask-unseal; 1 {{}}; 1.5 {FREE}", "+2T.ask-unseal", ""),
            (f"+FT.ask-unseal; -FT.ask-unseal; {STUCK}; {{}}; 3 {FREE}", "", "+FT.ask-unseal"),
            (
                f"+6.ask-normal 6=yellow; -2T.clear 6=red; -FT.clear; +2T.clear {{}}; 5 {FREE}",
                "",
                "+FT.clear",
            ),
        ],
        "section.BT.two-routes": [
            ("{} +4.ask-on-sight 4=yellow-flashing", ROUTE, ON_SIGHT),
            ("{}; 2=red -2.ask-normal -2.ask-on-sight; +4.ask-on-sight 4=yellow-flashing", ROUTE, ON_SIGHT),
        ],
    },
    "eight": {
        "section.XT.two-routes": [(f"{ROUTE} {{}}", CLEAR_4, "")],
        "section.YT.two-routes": [("+6.ask-normal 6=yellow {}", ROUTE, "")],
    },
    "oval": {"signal.2.undetected": [(f"1=reverse {ROUTE} {{}}", "3=normal", "3=reverse")]},
    "parallel": {
        # Point 3 is locked with its section, but only the route from signal 4 runs over it.
        "signal.4.undetected": [
            (
                "+{0}.ask-normal {0}=yellow; -1T.clear {0}=red; 3=reverse +4.ask-on-sight -4.ask-normal "
                "4=yellow-flashing",
                "4",
                "2",
            )
        ]
    },
    "speeds": {
        "signal.4.too-fast": [("3=reverse +4.ask-normal 4=green-flashing-{}", "8", "6")],
        "signal.6.too-fast": [("5=reverse +6.ask-normal 6=green-flashing{}", "", "-3")],
        "signal.2.too-fast": [
            (f"3=reverse {CLEAR_4} +2.ask-normal 2={{}}", "green", "yellow-6"),
            (f"3=reverse {CLEAR_4} +2.ask-normal 2={{}}", "yellow-8", "yellow-6"),
            (
                "1=reverse 5=reverse +6.ask-normal 6=yellow +2.ask-normal 2={}",
                "green-flashing",
                "yellow-yellow",
            ),
            ("1=reverse +6.ask-normal 6=yellow +2.ask-normal 2={}", "yellow-8", "green-flashing-8"),
        ],
        "signal.0.too-fast": [
            ("1=reverse +6.ask-normal 6=yellow +2.ask-normal +0.ask-normal {}", *endings)
            for endings in [
                ("2=green-flashing 0=yellow-8", "2=green-flashing-8 0=yellow-8"),
                ("2=red 0=yellow-yellow", "2=green-flashing 0=yellow-yellow"),
            ]
        ],
        "signal.2.lamp-out": [(f"{ROUTE} -2.yellow_proof; {{}} 2=red", "2.3", "1.9")],
        "signal.2.false-feed": [
            (f"-2.green_proof; {ROUTE} +2.green_proof; {{}} 2=red", "2.3", "1.9"),
            (f"{{}} {ROUTE} +2.red_proof; 2.3 2=red", "-2.red_proof;", ""),
        ],
        "signal.0.towards-dark": [("+0.ask-normal 0=yellow -2.red_proof; {} 0=red", "2.3", "1.9")],
    },
    "controlled": {
        "signal.2.uncontrolled": [
            (f"1=reverse {ROUTE} {{}}", "", "-AT.clear"),
            (f"{ROUTE} {{}}", "1=reverse", ""),
            (f"1=reverse -AT.clear {{}}; +AT.clear; 1 {ROUTE}", "", "+2.ask-normal"),
        ],
        "signal.4.uncontrolled": [("3=reverse +4.ask-normal 4={}", "yellow", "yellow-flashing")],
        "signal.4.occupied": [("3=reverse 4=yellow-flashing -DT.clear +4.ask-{}", "normal", "on-sight")],
        "signal.6.uncontrolled": [("5=reverse +6.ask-normal 6={}", "green-flashing-8", "yellow")],
    },
    "crossings": {
        "road.Veld/2.open": [("Veld=open; {}", "-7T.clear", "-1T.clear"), ("Veld=open; {}", "-8T.clear", "")],
        "road.Veld/1.open": [("-5T.clear; -6T.clear; +5T.clear {}; 1 Veld=open", "", "+6T.clear")],
        "road.Dorp.open": [
            ("Dorp=open; {}", "-4T.clear", "-AT.clear"),
            ("Dorp=open -4T.clear -Dorp.key_normal {}", "", "+Dorp.key_turned"),
            ("Dorp=open -4T.clear +Dorp.key_turned {}", "", "-Dorp.key_normal"),
            ("-1T.clear; -2T.clear; -3T.clear; +1T.clear {}; 1 Dorp=open", "", "+2T.clear"),
            ("-1T.clear; {}; +2T.clear -3T.clear; +1T.clear; 0.6 Dorp=open", "", "-2T.clear"),
            (f"{OVER_THE_ROAD} Dorp=open; -1T.clear {{}}", "", "Dorp=warning"),
            (f"{OVER_THE_ROAD} Dorp=open; {{}} Dorp=warning", "7", "6"),
            (f"{OVER_THE_ROAD} Dorp=open; +3T.clear; {{}} -3T.clear", "2", "1"),
        ],
        "signal.4.over-bridge": [
            ("-1T.clear; -2T.clear; -4T.clear; +1T.clear +2T.clear; 0.6 Dorp=open; {}", CLEAR_4, ON_SIGHT)
        ],
        "signal.2.keyed-out": [
            (f"{ON_SIGHT} {{}}", "-Dorp.key_normal", "-Veld/1.key_normal"),
            (f"{ROUTE} +Dorp.key_turned {{}}", "", "2=red"),
        ],
        "crossing.Dorp.not-held": [("Dorp=open {}", "-Dorp.hand_normal", "-Veld.hand_normal")],
        "crossing.Dorp.white-with-red": [("Dorp=open {}", "+Dorp.red_2", "")],
        "crossing.Dorp.silent": [("Dorp=open; Dorp=warning; {} -Dorp.bell", "4.8", "5")],
        "crossing.Veld.silent": [("Veld=open; Veld=warning; {} -Veld.bell", "3.8", "4")],
    },
}
