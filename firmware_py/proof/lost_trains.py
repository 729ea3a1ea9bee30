"""The circuit and the observer follow each train alike."""

from collections.abc import Iterator

from firmware_py.interlocking import Interlocking
from firmware_py.plan.joints import joints_of
from firmware_py.proof.lemma import Lemma, Observed, differ


def lemmas(interlocking: Interlocking) -> Iterator[Lemma]:
    plan = interlocking.plan
    for section, joints in joints_of(plan).items():
        if not plan.follows_trains_in(section):
            continue
        track, seen = interlocking.rack[section], Observed(interlocking, section)
        alike = {"TASR": "holds-a-train", "TBSR": "came-in"}
        alike |= {f"TF{n}SR": f"followed.{n}" for n in range(1, len(joints) + 1)}
        for function in (each for each in alike if each in track):
            yield Lemma("followed", differ(track[function].up, seen[alike[function]]))
        yield Lemma("lost", seen["lost"] & track.TMR.down)
        yield Lemma("lost", track.TNSR.up & ~seen["loss-unsealed"])
