"""What comes over a network: link messages, the panel's, and MQTT commands, mirrors and states."""

import asyncio
import hmac
import json
import time
from types import SimpleNamespace

import aiomqtt

from firmware_py.controller.states import States
from firmware_py.neighbours.message import Doubtful
from firmware_py.neighbours.peer import Peer, Terms
from firmware_py.panel.access import Right
from firmware_py.panel.block.inspection import BlockInspector
from firmware_py.panel.inspection import Inspector
from firmware_py.panel.picture import Picture
from firmware_py.panel.subject import Live, Subject
from firmware_py.panel.visitor import Visitor
from firmware_py.remote.gate import Gate
from firmware_py.remote.mirror import Build, Mirroring, digest_of
from firmware_py.remote.orders import Orders
from firmware_py.remote.shadow import Shadow
from firmware_py.remote.watch import Watch
from tests.fuzz import mutate
from tests.fuzz.conftest import TIMES
from tests.fuzz.railway import Post, layouts, scenarios, vocabulary

KEY = b"the key of this test"


def link(chance):
    west, east = Peer(Terms("W", "E", "digest", 3), KEY), Peer(Terms("E", "W", "digest", 3), KEY)
    for now in range(0, 3000, 100):
        for sender, receiver in ((west, east), (east, west)):
            sender.hear(now)
            payload = sound = sender.tell("101", "010", now)
            if chance.random() < 0.4:
                content = mutate.payload(chance, json.loads(sound.partition(b" ")[2]))
                sealed = hmac.digest(KEY, content, "sha256").hex().encode() + b" " + content
                payload = chance.choice([sealed, sealed, sealed, mutate.octets(chance, sound)])
            try:
                receiver.receive(payload, now)
                outcome = "taken"
            except Doubtful:
                outcome = "refused"
            assert receiver.hear(now) in (None, "101")
            yield from [outcome] * (payload is not sound)


def _lines(chance, layout):
    valid = [each for each in chance.choice(scenarios()[layout]) if not each.startswith(("expect", "wait"))]
    return [
        chance.choice([each, mutate.line(chance, each, vocabulary(layout))]) for each in (valid * 20)[:20]
    ]


def _selection(chance, post):
    gauge, relay = (
        chance.choice(post.states.gauges()),
        chance.choice(post.controller.interlocking.netlist.relays),
    )
    kinds = [
        gauge.kind,
        "signal",
        "point",
        "line",
        "section",
        "crossing",
        "relay",
        "outpost",
        "boundary",
        "held-route",
    ]
    return {
        "type": "select",
        "kind": chance.choice([gauge.kind, chance.choice(kinds)]),
        "name": chance.choice([gauge.name, gauge.name, relay.name, relay.owner.name]),
        "relay": chance.choice(["", relay.name]),
        "mode": chance.choice([None, "normal", "on-sight", "auto"]),
        "words": chance.sample(["stop", "door", "diesel"], chance.randint(0, 2)),
    }


def panel(chance):
    post = Post(layout := chance.choice(layouts(TIMES, ["stub"])))
    subject = Live(post, post.console)
    inspector = (BlockInspector if post.controller.plan.manual else Inspector)(subject)
    with asyncio.Runner() as runner:
        for line in _lines(chance, layout):
            for valid in (
                {"type": "command", "line": line, "beat": 0},
                chance.choice(
                    [_selection(chance, post)] * 8 + [{"type": "seek", "position": 1}, {"type": "hello"}]
                ),
            ):
                # With no socket, a selection that is taken and then given up is a fault.
                visitor = Visitor(None, Right.OPERATE, subject, inspector)
                data = chance.choice([json.dumps(valid), mutate.payload(chance, valid)])
                _, answer = runner.run(visitor._take(data))
                json.dumps(runner.run(visitor._inspect()))
                assert answer is None or answer.accepted or answer.remark
                yield "taken" if answer is None or answer.accepted else "refused"


async def _reply_to(orders, payload):
    replies = asyncio.Queue()
    async with asyncio.TaskGroup() as group:
        tasks = [group.create_task(each(replies.put)) for each in (orders.carry_out, orders.send_refusals)]
        orders.receive(payload, is_retained=False)
        reply = await replies.get()
        for task in tasks:
            task.cancel()
    return json.loads(reply.encode())


def mqtt_commands(chance):
    post = Post(layout := chance.choice(layouts(TIMES, ["stub"])))
    gate = Gate(True, lambda: number)
    orders = Orders(post, gate, frozenset({"reset", "unseal", "vacant"}))
    with asyncio.Runner() as runner:
        for number, line in enumerate(_lines(chance, layout)):
            valid = {"id": str(number), "ticket": gate.issue_ticket(), "command": line}
            payload = chance.choice([json.dumps(valid).encode(), mutate.payload(chance, valid)])
            reply = runner.run(_reply_to(orders, payload))
            assert reply["accepted"] or reply["remark"]
            yield "taken" if reply["accepted"] else "refused"


def mirrors(chance):
    post = Post(layout := chance.choice(layouts(TIMES, ["stub"])))
    interlocking, mirroring = post.controller.interlocking, Mirroring(post)
    mirroring.hear(b"call")
    build, shadow = (
        Build(digest=digest_of(interlocking), running_times={}, stall_motors=[]),
        Shadow("P", interlocking),
    )
    subject = Subject(shadow.controller, states := States(shadow.controller))
    picture = Picture(subject)
    with asyncio.Runner() as runner:
        for line in _lines(chance, layout):
            runner.run(post.console.answer(line))
            valid = mirroring._mirror(build).model_dump()
            valid["desk"] = mutate.tree(chance, valid["desk"]) if chance.random() < 0.5 else valid["desk"]
            shadow.forget("nothing yet")
            shadow.take(mutate.payload(chance, valid), {"call": time.monotonic() + 1000})
            if not shadow.doubt:
                picture.follow(states.changes())
                json.dumps([*picture.changes().values(), states.why(chance.choice(states.gauges()))])
            yield "refused" if shadow.doubt else "taken"


def monitor(chance):
    watch, told = Watch(SimpleNamespace(), []), []
    watch.tell = told.append
    health = {"uptime": 1, "scans_per_second": 50, "longest_gap_ms": 21}
    for _ in range(30):
        topic, valid = chance.choice(
            [("health", health), ("alarms", ["a"]), ("status", "on"), ("signal 2", "red")]
        )
        levels = mutate.line(chance, f"post {topic}", ["%2F", "%ff", "%00", "alarms"]).split(" ")
        name = "/".join(["seinhuis", *chance.choice([levels, ["post", *topic.split()]])]).replace("#", "")
        before = watch.lines()
        watch._receive(aiomqtt.Message(name[:1000], mutate.payload(chance, valid), 0, True, 0, None))
        assert all(each.isprintable() and len(each) < 1000 for each in (*told, *watch.lines()))
        yield "refused" if watch.lines() == before else "taken"


def test_link_messages(fuzz):
    fuzz(link, 10)


def test_panel_messages(fuzz):
    fuzz(panel, 2)


def test_mqtt_commands(fuzz):
    fuzz(mqtt_commands, 2)


def test_mirrors(fuzz):
    fuzz(mirrors, 2)


def test_states_at_the_monitor(fuzz):
    fuzz(monitor, 5)
