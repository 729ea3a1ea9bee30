"""What boards and command stations say. Each driver is at work when its sound replies begin to change."""

from functools import partial, reduce
from operator import xor
from types import SimpleNamespace

import pytest
from pymodbus.framer import FramerRTU

from boards import loconet, z21
from boards.board import BoardError
from boards.cmri import CmriNode
from boards.modbus import ModbusRtu, ModbusTcp
from boards.mqtt_node import MqttNode
from hil_rig.emulators.cmri import ArduinoNode
from hil_rig.emulators.mqtt_node import Sketch
from tests.boards.stations.conftest import Layout
from tests.fuzz import mutate


def _loconet_behind_its_checksum(chance, data):
    messages = [each for each in loconet.Messages().feed(data) if each] or [b"\x83"]
    changed = mutate.octets(chance, messages.pop(at := chance.randrange(len(messages)))) or b"\xe7"
    opcode = chance.choice([changed[0] | 0x80, chance.randrange(0x80, 0x100)])
    body = [each & 0x7F for each in changed[1:]]
    if opcode >= 0xE0:
        body[:1] = [max(len(body), 1) + 2 & 0x7F]
    else:
        body = (body + [0] * 4)[: opcode >> 4 & 6]
    messages.insert(at, bytes([opcode, *body]))
    return b"".join(each + bytes([reduce(xor, each, 0xFF)]) for each in messages)


def _z21_behind_its_checksum(chance, data):
    records = [each for each in z21.records(data) if each] or [(0x40, b"")]
    header, body = records.pop(at := chance.randrange(len(records)))
    header, body = chance.choice([header, header, 0x40, 0x51, 0x80]), mutate.octets(chance, body)
    records.insert(at, (header, body[:-1] + bytes([reduce(xor, body[:-1], 0)]) if header == 0x40 else body))
    return b"".join((4 + len(body)).to_bytes(2, "little") + bytes([kind, 0]) + body for kind, body in records)


def _dcc_ex_within_its_brackets(chance, data):
    messages = data.decode().replace("<", "").split(">")
    at = chance.randrange(len(messages))
    messages[at] = mutate.line(
        chance, messages[at].strip(), ["Q", "q", "p0", "p1", "X", "Y", "*", "1", "20002"]
    )
    return "".join(f"<{each.strip()}>" for each in messages if each.strip()).encode(errors="replace")


_WELL_FRAMED = {
    "loconet": _loconet_behind_its_checksum,
    "z21": _z21_behind_its_checksum,
    "dcc-ex": _dcc_ex_within_its_brackets,
}


def station(driver, chance):
    layout = Layout(driver, outputs=["A1", "T2.0", "T2.1", "X3.1"])
    receive, is_changed = layout.wire.receive, False

    def changed(within):
        nonlocal is_changed
        if (data := receive(within)) and chance.random() < 0.3:
            is_changed = True
            return chance.choice([mutate.octets, _WELL_FRAMED[driver]])(chance, data)
        return data

    layout.wire.receive = changed
    for step in range(40):
        layout.sense(1, step % 2 == 0)
        layout.wanted |= {"A1": step % 8 < 4, "T2.0": step % 16 < 8, "X3.1": step > 20}
        layout.wire.now += 0.05
        errors, is_changed = len(layout.errors), False
        layout.serve()
        assert layout.read.keys() <= {"S1", "power"}
        yield from ["refused" if layout.errors[errors:] or "S1" not in layout.read else "taken"] * is_changed
    layout.wire.receive, layout.read = receive, {}
    layout.until(lambda: layout.image == {"S1": False, "power": True}, 40)


class _Line:
    """Stands in for a serial line, a socket or a broker. `answer` gives the reply to what is sent."""

    port, byte_time = "virtual", 0

    def __init__(self, answer):
        self.answer, self._waiting = answer, b""
        self.sendall, self.recv = self.send, self.receive
        self.open = self.close = self.settimeout = lambda *_: None

    def send(self, data):
        self._waiting += self.answer(data)

    def receive(self, _):
        data, self._waiting = self._waiting, b""
        return data

    def ask(self, order, start, within):
        reply = self.answer(order)
        return reply if reply.startswith(start) else None


def _modbus_reply(request):
    """Unit, function and data, from a board with eight of everything, and all off."""
    return (
        request[:6]
        if request[1] == 15
        else request[:2] + (b"\x10" + bytes(16) if request[1] == 3 else b"\1\0")
    )


def _refusing(chance, reply):
    return bytes([reply[0], reply[1] | 0x80, chance.randrange(256)]) if chance.random() < 0.05 else reply


def _cmri(chance, change):
    board, node = (
        CmriNode(CmriNode.Settings(port="virtual", kind="arduino", timeout=0.005)),
        ArduinoNode(0, 24, 48),
    )
    board._line = _Line(lambda data: (reply := node.hear(data)) and change(reply))
    return board


def _modbus_rtu(chance, change):
    def answer(request):
        body = change(_refusing(chance, _modbus_reply(request)))
        return change(body + FramerRTU.compute_CRC(body).to_bytes(2, "big"))

    board = ModbusRtu(ModbusRtu.Settings(port="virtual", mode_register=0, timeout=0.005))
    board._link._line = _Line(answer)
    return board


def _modbus_tcp(chance, change):
    def answer(request):
        body = change(_refusing(chance, _modbus_reply(request[6:])))
        return change(request[:4] + len(body).to_bytes(2, "big") + body)

    board = ModbusTcp(ModbusTcp.Settings(host="127.0.0.1", mode_register=0, timeout=0.005))
    board._link.open = lambda: setattr(board._link, "_socket", _Line(answer))
    return board


def _mqtt_node(chance, change):
    def answer(order):
        token, _, state = sketch.hear(order).partition(b" ")
        return token + b" " + change(state)

    board, sketch = MqttNode(MqttNode.Settings(host="127.0.0.1", topic="node")), Sketch(8, 8, lambda: 0)
    board._connection = _Line(answer)
    return board


_POLLED = {"cmri": _cmri, "modbus-rtu": _modbus_rtu, "modbus-tcp": _modbus_tcp, "mqtt": _mqtt_node}


def polled(driver, chance):
    replies = SimpleNamespace(changed=0)

    def change(data):
        if chance.random() >= 0.07:
            return data
        replies.changed += 1
        flipped = bytearray(data)
        if flipped:
            flipped[max(-len(data), chance.choice([-1, -2]))] ^= 1
        return chance.choice([mutate.octets(chance, data), bytes(flipped), chance.randbytes(3) + data])

    def serve():
        board.open({"I1": "none"}, {"O1": False})
        return board.exchange({"O1": False})

    board = _POLLED[driver](chance, change)
    try:
        for _ in range(20):
            replies.changed = 0
            try:
                assert serve().keys() <= {"I1"}
            except BoardError as error:
                yield "refused" if str(error) else "with no cause"
            else:
                yield from ["taken"] * bool(replies.changed)
    finally:
        board.close()


@pytest.mark.parametrize("driver", _WELL_FRAMED)
def test_command_stations(fuzz, driver):
    fuzz(partial(station, driver), 3)


@pytest.mark.parametrize("driver", _POLLED)
def test_polled_boards(fuzz, driver):
    fuzz(partial(polled, driver), 3 if driver in ("cmri", "modbus-rtu") else 8)
