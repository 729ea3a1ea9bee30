"""Stories of the junction under Blokstelsel III. See `bench.each_case`."""


def press(button, effect=""):
    return f"+{button} {effect}; -{button}"


def unseal(line, window):
    return press(f"{line}.ask-unseal-{window}", f"+{line}.{window}_window")


def unblock(line):
    return press(f"{line}.ask-unblock", f"-{line}.passing_window -{line}.unblocking_window")


def block(line, effect=""):
    return press(f"{line}.ask-block", f"-{line}.block_window {effect}")


def clear(signal):
    return press(f"{signal}.ask-clear", f"{signal}=green")


def free(line):
    return f"{unseal(line, 'passing')}; {unseal(line, 'unblocking')}"


# The example has the books' delays, which `bench.RELEASED` does not wait for.
RELEASED = "137"
AHEAD = unseal("to-A", "block")
OVER = f"{RELEASED}; {AHEAD}; +B-to-A.over_lamp"
UNBLOCKED = f"{free('from-B')}; {unblock('from-B')}"
TRAIN = "-a.clear B=red; +a.clear; 2.1"
GIVEN_UP = f"B=red; {press('B-to-A.ask-unseal')}"
BACK = "-B-to-A.over_lamp"
FREES_B = block("to-A", "+from-B.unblocking_window")
CAME = f"{UNBLOCKED}; {OVER}; {clear('B')}; {TRAIN}; {BACK}"
NEXT = f"{block('to-A')}; {press('to-A.receive_unblock', '+to-A.block_window')}"

CASES = {
    "junction": {
        "line.from-B.unblocks-again": [
            (
                f"{free('from-B')}; +from-B.ask-unblock +from-B.send_unblock -from-B.unblocking_window {{}}",
                "",
                "-from-B.passing_window",
            )
        ],
        "line.from-B.passing-unfounded": [
            (f"{UNBLOCKED}; +from-B.passing_window {{}}", "", "+from-B.receive_block"),
            ("{}; +from-B.passing_window +from-B.receive_block", "", UNBLOCKED),
        ],
        "line.from-B.unblocking-unfounded": [
            (f"{UNBLOCKED}; {OVER}; {clear('B')}; {{}}; {BACK}; {FREES_B}", GIVEN_UP, TRAIN),
            (f"{UNBLOCKED}; {OVER}; {{}}; {TRAIN}; {BACK}; {FREES_B}", "", clear("B")),
            (f"{OVER}; {{}}; {clear('B')}; {TRAIN}; {BACK}; {FREES_B}", "", UNBLOCKED),
            (f"{CAME}; {unseal('to-B', 'block')}; {{}}", block("to-B", "+from-B.unblocking_window"), FREES_B),
            (f"{CAME}; {{}}; {FREES_B}", NEXT, ""),
        ],
        "line.from-B.ignores-train": [
            (f"{free('from-B')}; +from-B.receive_block {{}}", "", "-from-B.unblocking_window")
        ],
        "line.to-A.block-unfounded": [
            (f"{AHEAD}; {block('to-A')}; +to-A.block_window {{}}", "", "+to-A.receive_unblock")
        ],
        "line.to-A.blocks-unseen": [
            (f"{AHEAD}; +to-A.send_block +to-A.ask-block {{}}", "", "-to-A.block_window")
        ],
        "line.to-A.blocks-early": [(f"{OVER}; {GIVEN_UP}; {{}}; {block('to-A')}", "", BACK)],
        "line.to-A.clears-twice": [
            (
                f"{OVER}; {clear('B')}; {GIVEN_UP}; {BACK}; {{}}; 1=reverse +C-to-A.over_lamp; {clear('C')}",
                "",
                NEXT,
            )
        ],
        "signal.B.malformed": [(f"{OVER}; {clear('B')}; {{}}", "+B.red", "")],
        "signal.B.unreleased": [(f"{{}}; {AHEAD}; +B-to-A.over_lamp; {clear('B')}", "135", RELEASED)],
        "signal.B.unasked": [
            (f"{OVER}; B=green {{}}", "", "+B.ask-clear"),
            (f"{OVER}; {clear('B')}; +B.ask-stop {{}}", "", "B=red"),
        ],
        "signal.B.no-route": [
            (f"{RELEASED}; +B-to-A.over_lamp; {{}}; {clear('B')}", "", AHEAD),
            (f"{OVER}; {{}}; {clear('B')}", "1=lost", ""),
            (f"{OVER}; {{}}; {clear('B')}", GIVEN_UP, ""),
            (f"{OVER}; {clear('B')}; -a.clear {{}}", "", "B=red"),
        ],
        "lever.B-to-A.conflicts": [("+B-to-A.over_lamp {}", "+A-to-C.over_lamp", "+A-to-B.over_lamp")],
        "lever.B-to-A.unlocked": [(f"{OVER}; {{}}", "-1.lock_lamp", "-2.lock_lamp")],
        "lever.B-to-A.let-go": [
            (f"{OVER}; -a.clear; +a.clear; {{}}; {BACK}", "1.8", "2.1"),
            (f"{OVER}; -a.clear {{}}; +a.clear +inputs-confirmed; 2.1; {BACK}", "-inputs-confirmed", ""),
            (f"{OVER}; {{}}; {press('B-to-A.ask-unseal')}; B=red; {BACK}", clear("B"), ""),
        ],
    }
}
