from firmware_py.runtime.contacts import Contact
from firmware_py.wiring.model import InputWire, Pin

FRONT, BACK = Pin("board", "front", active_high=False), Pin("board", "back", active_high=True)


def follow(contact, *samples):
    seen = []
    for now, *levels in samples:
        image = None if levels == [None] else dict(zip(("front", "back"), levels, strict=False))
        contact.sample({"board": image}, now)
        seen.append(contact.is_closed)
    return seen


def test_each_edge_has_its_own_time_and_a_bounce_starts_it_again():
    contact = Contact(InputWire(FRONT, on_delay=50, off_delay=10))
    assert follow(contact, (0, 1), (10, 0), (59, 0), (60, 1), (70, 0), (119, 0)) == [False] * 6
    assert follow(contact, (120, 0), (130, 1), (139, 0), (150, 1), (159, 1), (160, 1)) == [True] * 5 + [False]


def test_a_stale_image_is_unknown_at_once_and_closing_takes_its_time_again():
    contact = Contact(InputWire(FRONT, on_delay=20, off_delay=500))
    assert follow(contact, (0, 0), (20, 0), (30, None), (40, 0), (60, 0)) == [None, True, None, None, True]


def test_a_pair_is_closed_only_while_its_contacts_disagree_the_right_way():
    contact = Contact(InputWire(FRONT, BACK))
    assert follow(contact, (0, 0, 0), (1, 0, 1), (2, 1, 1), (3, 1, 0), (4, 0, 0)) == [
        True,
        False,
        False,
        False,
        True,
    ]


def test_a_pair_that_agrees_for_longer_than_a_change_over_is_broken():
    contact = Contact(InputWire(FRONT, BACK))
    follow(contact, (0, 0, 1), (599, 0, 1))
    assert not contact.pair_is_broken
    follow(contact, (600, 0, 1))
    assert contact.pair_is_broken
