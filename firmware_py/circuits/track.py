"""Track relays and their slow repeaters (NX-11, NX-23; NX course VII.1)."""

from firmware_py.circuits.lost_trains import no_train_is_lost
from firmware_py.circuits.site import Site
from firmware_py.circuits.stop_sections import no_vehicle_is_hidden
from firmware_py.relay.rack import Words
from firmware_py.relay.terminals import Role


def wire(site: Site) -> None:
    for section in site.plan.sections.values():
        track = site[section]
        if not section.is_detected:
            track.state("section", "undetected", {})
            continue
        if not section.is_far:
            track.field_input(
                "TR",
                "clear",
                f"the track circuit of {section.name} is clear",
                at_rest=True,
                given_up="it always counts as clear, and no train in it is seen",
            )
        if section.sensors or section.stops:
            track.desk_input("TVPB", "ask-vacant", f"a person declares {section} vacant")
        # Slow to pick up, so that a moment of poor contact under a train frees nothing.
        in_order = track.TR.up & site.post.POR.up & no_vehicle_is_hidden(site, section)
        in_order &= no_train_is_lost(site, section)
        if site.plan.options.hold_lost_trains and not section.stops:
            slow = track.TDR
            track.TPR.wire(slow.up & no_train_is_lost(site, section), f"{section} is clear")
        else:
            slow = track.TPR.wire(in_order, f"{section} is clear", pickup=site.timing.track_pickup)
        track.output("lamp", Role.INDICATES, track.TPR.down)
        track.state("section", "occupied", {"clear": track.TPR.up})
        slow.when_down(Words(f"{section} has only just cleared and still counts as occupied", in_order))
        if section.stops:
            is_hidden = track.TR.up & site.post.POR.up & no_train_is_lost(site, section)
            track.TPR.when_down(Words(only_if=is_hidden, see=track.TVSR.up))
        if not (section.sensors or section.is_far):
            track.TR.when_down(
                Words(f"{section} is occupied", site.post.ICR.up),
                Words(f"{section} counts as occupied while a board with track inputs does not answer"),
            )
