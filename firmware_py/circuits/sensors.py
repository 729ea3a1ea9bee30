"""Stands in for a track circuit, with a sensor at each joint of the section."""

from firmware_py.circuits.site import Site
from firmware_py.plan.model import Section
from firmware_py.relay.contacts import CLOSED, Network, parallel, series
from firmware_py.relay.rack import Words, aside

_BITS = 8


def wire(site: Site) -> None:
    for sensor in site.plan.sensors.values():
        free = site[sensor].field_input(
            "SR", "free", f"{sensor} is free", at_rest=True, given_up="no train is seen to pass it"
        )
        free.when_down(Words(f"a vehicle is on {sensor}")).when_up(aside(free.purpose))
    for section in site.plan.sections.values():
        if section.sensors:
            _detect(site, section)


def _detect(site: Site, section: Section) -> None:
    track, post = site[section], site.post
    free = [site[sensor].SR for sensor in section.sensors]
    all_free = series(each.up for each in free)
    declared = track.TVZR.wire(track.TVPB.picks & all_free, f"{section} is being declared vacant").up
    # Sensors that cannot be read may have missed a train.
    watched = post.SPOR.up & post.ICR.up
    entries = {}
    for number, sensor in enumerate(free, start=1):
        entry = entries[sensor] = track[f"TI{number}SR"]
        alone = sensor.down & series(other.up for other in free if other is not sensor)
        entry.wire(
            watched & ~declared & (track.TR.was_up & alone | track.TR.was_down & entry.was_up),
            f"the train came into {section} over {sensor.owner}",
        )
    came_in = parallel(entry.up for entry in entries.values())
    if section.clear_after:
        track.TUSR.wire(
            parallel(entry.up & sensor.up for sensor, entry in entries.items())
            & (~all_free | track.TUSR.was_up),
            f"the train has reached an exit of {section}",
        )
        track.TUTER.wire(
            track.TUSR.up & all_free, f"the train has left {section}", pickup=section.clear_after
        )
        is_empty = track.TR.was_up | declared | track.TUTER.up
    else:
        counts_in = parallel(entry.up & sensor.drops for sensor, entry in entries.items())
        counts_out = parallel(entry.down & sensor.drops for sensor, entry in entries.items())
        is_empty = _count(site, section, counts_in, counts_out, watched, declared)
    track.TR.wire(watched & all_free & is_empty, f"the sensors of {section} find it clear")
    is_known = came_in & (CLOSED if section.clear_after else track.TCKR.up)
    track.TR.when_down(
        *(
            Words(f"{section} is occupied, with a vehicle on {each.owner}", is_known & each.down)
            for each in free
        ),
        Words(f"{section} is occupied", is_known),
        Words(f"the sensors of {section} do not know what is in it; give vacant {section.name}", all_free),
    )


def _count(
    site: Site, section: Section, counts_in: Network, counts_out: Network, watched: Network, declared: Network
) -> Network:
    """A binary counter. Returns the contacts that are closed while it is known to stand at zero."""
    track = site[section]
    pulse_in = track.TCIR.wire(counts_in, f"a pulse is counted into {section}").up
    pulse_out = track.TCUR.wire(counts_out, f"a pulse is counted out of {section}").up
    turns = track.TCPR.wire(
        pulse_in & ~pulse_out | pulse_out & ~pulse_in, f"the count of {section} changes"
    ).up
    bits = {2**place: track[f"TC{2**place}R"] for place in range(_BITS)}
    for worth, bit in bits.items():
        bit.wire(
            ~declared & (turns & bit.was_down | ~turns & bit.was_up),
            f"the count of {section} holds a {worth}",
        )
        carry = track[f"TC{2 * worth}PR"].wire(
            turns & (pulse_in & bit.was_up | pulse_out & bit.was_down),
            f"the count of {section} carries or borrows a {2 * worth}",
        )
        turns = carry.up
    # A carry from the last place means that the count is out of range.
    track.TCKR.wire(
        watched & (declared | track.TCKR.was_up & ~turns), f"the count of {section} can be trusted"
    )
    return track.TCKR.up & series(each.down for each in bits.values())
