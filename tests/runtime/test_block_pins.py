"""A block post at pin level, wired as in config/wiring/block-post.yaml. The hardware is emulated."""

import pytest

from firmware_py.files.examples import CONFIG

pytestmark = pytest.mark.realtime

QUICK = "timing: {cancel: 0.1, power_release: 0.05, track_pickup: 0.1}\n"
SIGNAL, LEVER, UNBLOCK, BLOCK, UNSEAL_PASSING, UNSEAL_UNBLOCKING, UNSEAL_BLOCK = 5, 6, 17, 27, 22, 23, 24
LAMPS = {"red": "A0", "green": "A2", "over": "A3", "held": "A4", "passing": "B0", "unblocking": "B1"}
LAMPS |= {"block": "B2", "lock": "B3"}
TO_A, TO_B, COUNTER, FROM_A, FROM_B = "A0", "A1", "A2", "B4", "B5"


async def test_a_train_is_worked_through_by_buttons_levers_and_block_wires(bench):
    bench.layout.write_text((CONFIG / "layouts" / "block-post.yaml").read_text() + QUICK)
    bench.wiring = CONFIG / "wiring" / "block-post.yaml"

    def shows(lamps):
        return bench.until(
            lambda: (
                {name for name, pin in LAMPS.items() if bench.lamps.level(pin) == "high"} == {*lamps.split()}
            )
        )

    async def pulses(button, relay):
        bench.pins.pin(button).drive_low()
        await bench.until(lambda: bench.relay_board(relay))
        bench.pins.pin(button).drive_high()
        await bench.until(lambda: not bench.relay_board(relay))

    async with bench.running():
        await bench.release()
        await shows("red lock")
        for button in (UNSEAL_PASSING, UNSEAL_UNBLOCKING, UNSEAL_BLOCK):
            await bench.press(button)
            assert not bench.relay_board(COUNTER)
            await pulses(button, COUNTER)
        await shows("red passing unblocking block")
        assert bench.state("seals") == "3"

        await pulses(UNBLOCK, TO_A)
        bench.pins.pin(LEVER).drive_low()
        await shows("red over held block")
        bench.pins.pin(SIGNAL).drive_low()
        await shows("green over held block lock")
        bench.field.drive(FROM_A, False)
        bench.track("A0", occupied=True)
        await shows("red over held passing block lock")
        bench.track("A0", occupied=False)
        await shows("red over passing block lock")
        for lever in (SIGNAL, LEVER):
            bench.pins.pin(lever).drive_high()
        await shows("red passing block lock")
        await pulses(BLOCK, TO_B)
        await shows("red passing unblocking lock")
        bench.field.drive(FROM_B, False)
        await shows("red passing unblocking block")
        assert bench.runtime.controller.trip is None
