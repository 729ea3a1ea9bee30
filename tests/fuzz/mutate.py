"""Small changes to valid input. `chance` comes from Hypothesis, which repeats a failure."""

import copy
import json

ODD_WORDS = [
    *(
        "",
        '"',
        '""',
        '" "',
        "#",
        "-",
        "0",
        "-1",
        "1e9",
        "nan",
        "inf",
        "0.0001",
        "999999999",
        "9" * 5000,
        "1,200",
    ),
    *("\0", "\x1b[2J", "\n", "\r", "\t", "\u00a0", "\u2028", "\ufeff", "\ud800", "ß", "İ", "²", "٣", "🚂"),
    *("%s", "{0}", "\\", "a/b", ".", "x" * 5000, "at", "ms", "km/h", "within", "for"),
]
ODD_VALUES = [
    *(None, True, False, 0, 1, -1, 0.5, 255, 2**31, 2**45, 2**63, 10**400, float("nan"), float("inf")),
    *("", "x", [], [[]], [None], {}, {"": None}),
]
_ODD_BYTES = b"\x00\x01\x02\x03\x10\x7f\x80\xff <>*-09"


def sequence(chance, items, new):
    """One item replaced, added, lost, doubled or moved, or the end cut off."""
    items = list(items)
    at = chance.randrange(len(items) + 1)
    match chance.choice(["replace", "replace", "replace", "add", "lose", "double", "move", "cut"]):
        case "replace":
            items[max(at - 1, 0) : at] = [new()]
        case "add":
            items.insert(at, new())
        case "lose":
            del items[at - 1 : at]
        case "double":
            items[at:at] = items[at - 1 : at] * chance.choice([1, 1, 40])
        case "move" if items:
            items.insert(at, items.pop(chance.randrange(len(items))))
        case _:
            del items[at:]
    return items


def octets(chance, data):
    def new():
        return chance.choice(_ODD_BYTES) if chance.random() < 0.5 else chance.randrange(256)

    for _ in range(chance.randint(1, 3)):
        data = bytes(sequence(chance, data, new))
    return data


def line(chance, text, vocabulary):
    def new():
        word = chance.choice(vocabulary if chance.random() < 0.7 else ODD_WORDS)
        return chance.choice([word] * 6 + [word.upper(), word + chance.choice(ODD_WORDS), f'"{word}"'])

    return " ".join(sequence(chance, text.split(" "), new))


def _places(value):
    if isinstance(value, dict | list):
        for key in list(value) if isinstance(value, dict) else range(len(value)):
            yield value, key
            yield from _places(value[key])


def tree(chance, value):
    """JSON with one node lost, or changed to something odd, something near, or another of its nodes."""
    places = list(_places(root := [copy.deepcopy(value)]))
    parent, key = chance.choice(places)
    old = parent[key]
    match chance.choice(["odd", "near", "near", "other", "other", "lose"]), old:
        case "near", int():
            parent[key] = not old if isinstance(old, bool) else old + chance.choice([-1, 1, 1000])
        case "near", str():
            parent[key] = chance.choice([old.swapcase(), old[:-1], old + chance.choice(ODD_WORDS)])
        case "near", list():
            parent[key] = sequence(chance, old, lambda: chance.choice(ODD_VALUES))
        case "other", _:
            alike = [each[at] for each, at in places if type(each[at]) is type(old)]
            parent[key] = copy.deepcopy(chance.choice(alike))
        case "lose", _ if parent is not root:
            del parent[key]
        case _:
            parent[key] = chance.choice(ODD_VALUES)
    return root[0]


def payload(chance, value):
    """As JSON: sound, or changed in its tree or its bytes, or nested without end."""
    how = chance.choice(["tree", "tree", "tree", "sound", "bytes", "deep"])
    text = json.dumps(tree(chance, value) if how == "tree" else value).encode()
    if how == "deep":
        return text.replace(b":", b":" + b"[" * chance.choice([300, 100_000]), 1)
    return octets(chance, text) if how == "bytes" else text
