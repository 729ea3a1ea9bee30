"""What a main post believes of a mirror, which anyone on the broker may have written."""

import asyncio
import zlib
from base64 import b64encode
from types import SimpleNamespace

import pytest

from firmware_py.files.examples import find_example
from firmware_py.interlocking import compile_plan
from firmware_py.plan.load import load_plan
from firmware_py.remote import shadow as shadow_module
from firmware_py.remote.mirror import Build, Mirroring, digest_of
from firmware_py.remote.shadow import MIRROR_LIFE, Shadow
from hil_rig.emulators.mosquitto import free_port
from hil_rig.virtual import VirtualRig

PLAN = load_plan(find_example("layouts", "passing-loop"))
CALLED = {"call": 100.0}


@pytest.fixture
def clock(monkeypatch):
    clock = SimpleNamespace(now=100.2, monotonic=lambda: clock.now)
    monkeypatch.setattr(shadow_module, "time", clock)
    return clock


def mirror(interlocking, running_times=None, **changes):
    rig = VirtualRig(interlocking)
    rig.start_released()
    rig.controller.desk.route(PLAN.signals["2"], PLAN.signals["8"])
    rig.run_for(100)
    mirroring = Mirroring(
        SimpleNamespace(controller=rig.controller, alarms=SimpleNamespace(current=["a\x1b"]))
    )
    mirroring.hear(b"call")
    build = Build(digest=digest_of(interlocking), running_times=running_times or {}, stall_motors=[])
    return mirroring._mirror(build).model_copy(update=changes).model_dump_json().encode()


def test_it_holds_from_the_call_and_lapses_within_two_seconds(clock):
    shadow = Shadow("Post", interlocking := compile_plan(PLAN))
    shadow.take(payload := mirror(interlocking), CALLED)
    assert (shadow.doubt, shadow.alarms) == (None, ["a?"])
    assert shadow.controller.desk.view.up(PLAN.signals["2"], "GHR")
    assert MIRROR_LIFE < 2
    clock.now = 100 + MIRROR_LIFE
    shadow.take(payload, CALLED)
    assert shadow.doubt == "controller Post is silent"


@pytest.mark.parametrize(
    ("changes", "doubt"),
    [
        ({"calls": ["another"]}, "not been heard"),
        ({"state": "not deflated"}, "cannot read"),
        ({"state": b64encode(zlib.compress(bytes(10**7))).decode()}, "cannot read"),
        ({"desk": [["nonsense"]]}, "cannot read"),
        ({"desk": [None]}, "cannot read"),
        ({"now": -1}, "cannot read"),
    ],
)
def test_a_mirror_that_does_not_fit_is_not_shown(clock, changes, doubt):
    shadow = Shadow("Post", interlocking := compile_plan(PLAN))
    shadow.take(mirror(interlocking, **changes), CALLED)
    assert doubt in shadow.doubt


@pytest.mark.parametrize(("told", "doubt"), [(900, None), (901, "runs another layout, or another release")])
async def test_it_builds_the_relays_that_the_wiring_adds(clock, monkeypatch, told, doubt):
    monkeypatch.setattr(shadow_module, "_BETWEEN_BUILDS", 0)
    shadow = Shadow("Post", compile_plan(PLAN))
    payload = mirror(compile_plan(PLAN, {PLAN.point_ends["3"]: 900}), {"3": told})
    following = asyncio.create_task(shadow.follow_wiring())
    async with asyncio.timeout(30):
        while shadow.take(payload, CALLED) or "compared" in (shadow.doubt or ""):  # noqa: ASYNC110
            await asyncio.sleep(0.01)
    following.cancel()
    assert shadow.doubt == (doubt and f"controller Post {doubt}")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["junction"], "does not work manual block"),
        (["two-posts", "--name", "Elst"], "names its controllers"),
    ],
)
def test_what_a_main_post_refuses_before_it_connects(seinhuis, arguments, cause):
    status, printed = seinhuis("panel", *arguments, "--mqtt", f"mqtt://127.0.0.1:{free_port()}")
    assert (status, cause in printed) == (2, True)
