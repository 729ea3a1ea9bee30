import pytest

from firmware_py.files.problems import Place
from firmware_py.plan.model import Signal
from firmware_py.relay.contacts import CLOSED, OPEN
from firmware_py.relay.netlist import Netlist
from firmware_py.relay.rack import Rack, WiringFault
from firmware_py.relay.terminals import Output, Role, Terminal, burns_when_dead


def shelf(rack, name="2"):
    return rack[Signal(name, Place("x", 1), None)]


def test_a_contact_is_no_python_boolean():
    with pytest.raises(TypeError, match="no truth value"):
        bool(shelf(Rack()).HR.up)


def test_plain_wires_fold_away():
    contact = shelf(Rack()).HR.up
    assert (contact & CLOSED) is contact
    assert (contact & OPEN) is OPEN
    assert (contact | CLOSED) is CLOSED
    assert ~OPEN is CLOSED


def test_relays_are_ordered_so_that_one_scan_settles_them():
    rack = Rack()
    s = shelf(rack)
    s.DR.wire(s.HR.up, "")
    s.HR.wire(s.TR.up & s.DR.was_down, "")
    s.field_input("TR", "clear", "")
    assert [relay.name for relay in Netlist(rack).relays] == ["2TR", "2HR", "2DR"]


def test_a_loop_without_a_stick_contact_is_refused():
    rack = Rack()
    s = shelf(rack)
    s.DR.wire(s.HR.up, "")
    s.HR.wire(s.DR.up, "")
    with pytest.raises(WiringFault, match="no stick contact"):
        Netlist(rack)


def test_a_misspelt_relay_and_a_second_coil_are_refused():
    rack = Rack()
    s = shelf(rack)
    s.DR.wire(s.RH.up, "")
    with pytest.raises(WiringFault, match="wired twice"):
        s.DR.wire(CLOSED, "")
    with pytest.raises(WiringFault, match=r"2RH .* no coil"):
        Netlist(rack)


def test_two_relays_never_bear_one_name():
    rack = Rack()
    first, second = shelf(rack, "2").GGZR.wire(OPEN, ""), shelf(rack, "2G").GZR.wire(OPEN, "")
    assert dict(Netlist(rack).by_name) == {"2GGZR": first, "2GGZR'": second}


def test_a_finished_rack_takes_no_new_relay():
    rack = Rack()
    relay = shelf(rack).HR.wire(CLOSED, "")
    Netlist(rack)
    assert rack.index_of(relay.owner, "HR") == relay.index
    with pytest.raises(WiringFault, match="signal 2 has no relay RH"):
        rack.index_of(relay.owner, "RH")
    with pytest.raises(WiringFault, match="signal 2 has no relay RH"):
        shelf(rack)["RH"]


def test_a_misspelt_method_is_no_relay():
    assert not hasattr(shelf(Rack()), "outptu")


def test_a_terminal_of_the_post_has_no_name():
    assert str(Terminal("post", "", "supply")) == "post supply"
    assert str(Terminal("signal", "2", "red")) == "signal 2 red"


@pytest.mark.parametrize(
    ("part", "role", "burns"),
    [
        ("red_1", Role.PROTECTS, True),
        ("yellow", Role.PROTECTS, True),
        ("yellow", Role.PERMITS, False),
        ("advance_yellow", Role.PROTECTS, False),
    ],
)
def test_the_heartbeat_relays_light_the_reds_and_the_yellow_of_a_distant(part, role, burns):
    assert burns_when_dead(Terminal("signal", "2", part), Output(role, ())) is burns
