"""Station rule 17: the emergency button shuts the gas, and only a person on the spot opens it again."""

from firmware_py.safety.known import Known


def watch(known: Known) -> None:
    observer, post = known.observer, known.observer.plan.post
    if observer.plan.options.point_heating != "gas":
        return
    valve = observer.shown(post, "gas_valve")
    is_cut = observer.input(post, "gas_button").down | observer.input(post, "ask-cut-gas").up
    observer.forbid(
        post,
        "gas-uncut",
        valve.up & is_cut,
        "the post's gas valve is open while its emergency button is pressed (station rule 17)",
    )
    observer.forbid(
        post,
        "gas-unlatched",
        valve.picks & ~observer.input(post, "gas_restore").picks,
        "the post's gas valve opens without being restored on the spot (station rule 17)",
    )
