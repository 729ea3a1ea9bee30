"""The real runtime against a real broker."""

import asyncio
import json
import logging
from contextlib import asynccontextmanager

import aiomqtt
import pytest

from firmware_py.controller.commands import OPERATOR
from firmware_py.controller.language import parse
from firmware_py.files.examples import find_example
from firmware_py.interlocking import compile_plan
from firmware_py.plan.load import load_plan
from firmware_py.remote.connection import connect
from firmware_py.remote.link import mqtt_link
from firmware_py.remote.settings import Broker, MqttSettings
from hil_rig.realtime import RealTimeRig
from tests.remote.broker import until

pytestmark = pytest.mark.realtime

STATUS = "seinhuis/post/status"


@asynccontextmanager
async def running(layout="passing-loop"):
    rig = RealTimeRig(compile_plan(load_plan(find_example("layouts", layout))))
    async with rig.running():
        yield rig.runtime
        assert rig.controller.trip is None


@asynccontextmanager
async def online(broker, runtime, **flags):
    async with broker.client() as peer, mqtt_link(runtime, MqttSettings(broker.url, "post", **flags)):
        await peer.sees(STATUS, "online")
        yield peer


async def give(runtime, line):
    assert (await runtime.command(parse(OPERATOR, runtime.controller.interlocking, line.split()))).accepted


def states(runtime):
    return {
        f"seinhuis/post/{kind}/{name}".rstrip("/"): state for kind, name, state in runtime.states.snapshot()
    }


def alarm(runtime, words):
    return until(lambda: words in " ".join(runtime.alarms.current))


async def test_states_outlive_the_broker_and_what_is_gone_is_cleared(broker, caplog):
    caplog.set_level(logging.INFO)
    async with running() as runtime:
        async with mqtt_link(runtime, MqttSettings(broker.url, "post", jmri=True, home_assistant=True)):
            await alarm(runtime, f"the broker at 127.0.0.1:{broker.port} is out of reach")
            assert "is out of reach" in caplog.text
            await broker.start()
            async with broker.client() as peer:
                await peer.sees(STATUS, "online")
                assert states(runtime).items() <= peer.latest.items()
                assert peer.latest["seinhuis/post/controller"] == "running"
                assert peer.latest["seinhuis/post/alarms"] == "[]"
                await give(runtime, "route 2 8")
                await peer.sees("seinhuis/post/signal/2", "yellow")
                await peer.sees("seinhuis/post/jmri/track/signalmast/2", "Approach; Lit; Unheld")
                await peer.retain("seinhuis/post/jmri/track/turnout/3", "THROWN")
                await until(lambda: ("seinhuis/post/jmri/track/turnout/3", "THROWN") in peer.history)
                await peer.sees("seinhuis/post/jmri/track/turnout/3", "CLOSED")
                await until(lambda: json.loads(peer.latest["seinhuis/post/health"])["scans_per_second"] > 5)

            broker.kill()
            await alarm(runtime, "out of reach")
            await give(runtime, "stop")
            await broker.start()
            async with broker.client() as peer:
                await peer.sees(STATUS, "online")
                await peer.retain("seinhuis/other/signal/99", "green")
            retained = await broker.retained()
            assert states(runtime).items() <= retained.items()
            assert retained["seinhuis/post/signal/2"] == "red"
            assert retained["seinhuis/post/alarms"] == '["there is an emergency stop"]'
            assert retained["seinhuis/post/jmri/track/sensor/1T"] == "INACTIVE"
            sensor = json.loads(retained["homeassistant/sensor/seinhuis_post/signal_2/config"])
            assert (retained[sensor["state_topic"]], retained[sensor["availability_topic"]]) == (
                "red",
                "online",
            )

        retained = await broker.retained()
        assert retained[STATUS] == "offline"
        assert retained["seinhuis/post/jmri/track/sensor/1T"] == "ACTIVE"
        assert runtime.listeners == runtime.scan_listeners == []

        async with broker.client() as peer:
            await peer.retain("seinhuis/post/signal/99", "green")
        async with online(broker, runtime):
            others = (await broker.retained()).keys() - states(runtime).keys()
        assert others == {STATUS, "seinhuis/post/alarms", "seinhuis/post/health", "seinhuis/other/signal/99"}
    assert [record for record in caplog.records if record.exc_info or record.name == "asyncio"] == []


async def test_the_block_instrument_and_the_guard_of_its_seals(broker):
    await broker.start()
    async with running("block-post") as runtime:
        async with online(broker, runtime, commands=True, jmri=True, home_assistant=True) as peer:
            await peer.sees("seinhuis/post/passing-window/from-A", "free")
            assert (await peer.ask(peer.order("1", "unblock from-A")))["accepted"]
            await peer.sees("seinhuis/post/passing-window/from-A", "blocked")
            for line in ("unseal-window from-A passing", "UNSEAL-ROUTE P-to-B"):
                assert (await peer.ask(peer.order(line, line)))["remark"].endswith("--mqtt-allow unseal")
        async with online(broker, runtime, commands=True, allow=frozenset({"unseal"})) as peer:
            for id in "23":
                assert (await peer.ask(peer.order(id, "unseal-window from-A passing")))["accepted"]
            await peer.sees("seinhuis/post/passing-window/from-A", "free")
            await peer.sees("seinhuis/post/seals", "1")


async def test_commands(broker):
    await broker.start()
    async with running() as runtime:
        given = []
        runtime.command_listeners.append(lambda source, words, _: given.append((source, *words)))

        async def refusal(payload, **how):
            reply = await peer.ask(payload, **how)
            assert reply["accepted"] is False
            return reply["remark"]

        async with online(broker, runtime) as peer:
            assert "--mqtt-commands" in await refusal(peer.order("0", "stop", "none"))

        async with online(broker, runtime, commands=True) as peer:
            first = peer.order("1", "route 2 8")
            assert await peer.ask(first) == {"id": "1", "accepted": True, "remark": ""}
            await peer.sees("seinhuis/post/signal/2", "yellow")
            assert "repeated" in await refusal(first)
            assert "retained" in await refusal(peer.order("2", "stop"), retain=True)
            await peer.sees("seinhuis/post/command", "")
            assert "too large" in await refusal(peer.order("3", "stop" + " " * 1024))
            await peer.client.publish("seinhuis/post/command", "x" * 1_000_000, qos=1)
            assert "no signal 77" in await refusal(peer.order("4", "cancel 77"))
            assert "unknown command" in await refusal(peer.order("5", "occupy 1T"))
            assert "empty" in await refusal(peer.order("6", "# stop"))
            for line in ("RESET", "unseal 1T", "vacant 1T"):
                assert f"--mqtt-allow {line.split()[0].lower()}" in await refusal(peer.order(line, line))
            unsent = peer.order("7", "stop")
        assert given == [("mqtt", "route", "2", "8")]

        async with broker.client() as peer:
            await peer.retain("seinhuis/post/command", unsent)
        async with online(broker, runtime, commands=True, allow=frozenset({"unseal"})) as peer:
            assert "retained" in (await until(peer.replies))[0]["remark"]
            assert "late" in await refusal(first)
            assert "--mqtt-allow reset" in await refusal(peer.order("8", "reset"))
            assert await refusal(peer.order("9", "unseal 1T")) == "section 1T is clear"
            assert given[1:] == [("mqtt", "unseal", "1T")]

            before = len(peer.replies())
            for count in range(60):
                await peer.client.publish("seinhuis/post/command", peer.order(f"flood {count}", "dim on"))
            await until(lambda: len(peer.replies()) == before + 60)
            remarks = [reply["remark"] for reply in peer.replies()[before:]]
            assert set(remarks) == {"", "too fast: at most 10 commands a second"}
            assert remarks.count("") == len(given[2:])


async def test_tls_and_the_password(broker, write, monkeypatch, caplog):
    port, certificate = broker.add_tls("me", "right-one")
    await broker.start()
    url, password = f"mqtts://me@127.0.0.1:{port}", write("wrong-one\n", "password")
    async with running() as runtime, broker.client() as peer:
        async with mqtt_link(runtime, MqttSettings(url, "post", password_file=password)):
            await alarm(runtime, "not trusted; check --mqtt-ca")
        async with mqtt_link(runtime, MqttSettings(url, "post", ca_file=certificate, password_file=password)):
            await alarm(runtime, "refuses the login")
            assert peer.latest == {}
            write("right-one\n", "password")
            await peer.sees(STATUS, "online")
            assert runtime.alarms.current == []
        await peer.sees(STATUS, "offline")
        monkeypatch.setenv("SEINHUIS_MQTT_PASSWORD", "right-one")
        async with mqtt_link(runtime, MqttSettings(url, "post", ca_file=certificate)):
            await peer.sees(STATUS, "online")
    assert "refuses the login" in caplog.text
    assert "-one" not in caplog.text


async def test_a_frozen_broker_holds_up_neither_the_scans_nor_the_stop(broker):
    await broker.start()
    async with running("yard-100") as runtime, broker.client("seinhuis/post/+") as peer:
        async with (
            asyncio.timeout(20),
            mqtt_link(runtime, MqttSettings(broker.url, "post", home_assistant=True)),
        ):
            await peer.sees(STATUS, "online")
            broker.freeze()
            for word in ("on", "off") * 25 + ("on",):
                await give(runtime, f"dim {word}")
            broker.thaw()
            await give(runtime, "stop")
            await peer.sees("seinhuis/post/stop", "on")
            sent = [payload for topic, payload in peer.history if topic == "seinhuis/post/brightness"]
            assert sent[-1] == "night"
            assert len(sent) <= 10
            broker.freeze()
        broker.thaw()
        await peer.sees(STATUS, "offline")


async def test_a_connection_that_is_closed_with_no_answer_fails_at_once():
    async with await asyncio.start_server(lambda _, writer: writer.close(), "127.0.0.1", 0) as tunnel:
        broker = Broker(f"mqtt://127.0.0.1:{tunnel.sockets[0].getsockname()[1]}", None, None)
        with pytest.raises(aiomqtt.MqttError, match="closed the connection"):
            async with connect(broker, print):
                pass
