"""The JSON Schemas, against files as an editor reads them: YAML 1.2, with numbers and booleans."""

import json
import re
from functools import cache

import pytest
from jsonschema import Draft7Validator
from ruamel.yaml import YAML

from firmware_py.files.examples import CONFIG
from firmware_py.files.problems import BadInput
from firmware_py.plan.load import KEYS as LAYOUT_KEYS
from firmware_py.wiring.load import KEYS as WIRING_KEYS
from hil_rig.schemas.texts import schema_texts
from tests.files.samples import SAMPLES

FOLDERS = {"layout": "layouts", "wiring": "wiring", "rig": "rigs"}


@cache
def schema(kind):
    return json.loads((CONFIG / "schemas" / f"{kind}.json").read_text(encoding="utf-8"))


def as_an_editor_reads(text):
    return json.loads(json.dumps(YAML(typ="safe").load(text)))


def complaints(kind, data):
    return [f"{each.json_path}: {each.message}" for each in Draft7Validator(schema(kind)).iter_errors(data)]


def test_they_are_current():
    shipped = {path.name: path.read_text(encoding="utf-8") for path in (CONFIG / "schemas").iterdir()}
    stale = [name for name, text in schema_texts().items() if text != shipped.get(name)]
    assert not stale, "run make schemas"


def test_they_have_the_keys_of_the_loaders():
    assert set(schema("layout")["properties"]) == set(LAYOUT_KEYS)
    assert set(schema("wiring")["properties"]) == set(WIRING_KEYS)


def undescribed(part):
    if isinstance(part, list):
        return [key for each in part for key in undescribed(each)]
    if not isinstance(part, dict):
        return []
    own = [key for key, each in part.get("properties", {}).items() if each and "description" not in each]
    return own + undescribed([each for key, each in part.items() if key != "if"])


@pytest.mark.parametrize("kind", FOLDERS)
def test_every_key_is_described(kind):
    explain_themselves = {"east", "west", "normal", "reverse", *"abcdefg", "one"}
    assert set(undescribed(schema(kind))) <= explain_themselves


@pytest.mark.long
@pytest.mark.parametrize("kind", FOLDERS)
def test_they_are_valid_draft_7(kind):
    Draft7Validator.check_schema(schema(kind))


@pytest.mark.parametrize("kind", FOLDERS)
@pytest.mark.parametrize("is_yard", [False, pytest.param(True, marks=pytest.mark.long)])
def test_the_examples_are_valid(kind, is_yard):
    paths = [path for path in (CONFIG / FOLDERS[kind]).glob("*.yaml") if is_yard or "yard" not in path.name]
    assert paths
    assert complaints(kind, as_an_editor_reads(SAMPLES[kind].text)) == []
    for path in paths:
        assert complaints(kind, as_an_editor_reads(path.read_text(encoding="utf-8"))) == [], path.name


def test_the_examples_in_the_manual_are_valid():
    """A fragment is completed with the keys that every file needs."""
    rest = {"layout": {"tracks": {"1": [{"exit": "W"}, {"exit": "E"}]}}, "wiring": {"heartbeat": "none"}}
    seen = 0
    for page in [CONFIG.parent / "README.md", *(CONFIG.parent / "docs").glob("*.md")]:
        for text in re.findall(r"```yaml\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL):
            data, seen = as_an_editor_reads(text), seen + 1
            kinds = ["rig"] if page.stem == "rig" else rest
            found = [complaints(kind, {"format": 1, **rest.get(kind, {}), **data}) for kind in kinds]
            assert [] in found, (page.name, found)
    assert seen >= 20


@pytest.mark.parametrize(
    ("kind", "old", "new"),
    [
        ("layout", "format: 1", "format: 2"),
        ("layout", "points:", "pionts:"),
        ("layout", "signal: 6", "singal: 6"),
        ("layout", "signal: 6, facing: west", "signal: 6"),
        ("layout", "signal: 6,", "signal: 6, section: 9T,"),
        ("layout", "facing: west", "facing: north"),
        ("layout", "length: 400", "lenght: 400"),
        ("layout", "length: 400", "length: 400 km/h"),
        ("layout", "length: 400", "length: 0"),
        ("layout", "speed: 40", "speed: 5"),
        ("layout", "- point: 3", "- point 3"),
        ("layout", "cancel: 1.5", "cancel: soon"),
        ("wiring", "heartbeat: {a: pi.20, b: pi.21}\n", ""),
        ("wiring", "mcp23017", "mcp2317"),
        ("wiring", "address: 0x20", "adress: 0x20"),
        ("wiring", ", address: 0x20", ""),
        ("wiring", "parity: even", "parity: mark"),
        ("wiring", "red:", "rde:"),
        ("wiring", "pi.5", "5"),
        ("wiring", "active: low", "active: off"),
        ("wiring", "red: relays.A0", "red: {pin: relays.A0, pull: up}"),
        ("rig", "heartbeat: none", "heartbeat: {a: rig.A5}"),
        ("rig", "signals:", "signal:"),
        ("rig", "red: rig.A0", "red: {pin: rig.A0, on_delay: 1}"),
        ("rig", "command:", "comand:"),
    ],
)
def test_a_typical_mistake_is_marked_by_the_editor_and_refused_by_the_loader(tmp_path, kind, old, new):
    sample = SAMPLES[kind]
    assert sample.meant
    assert complaints(kind, as_an_editor_reads(sample.changed(old, new)))
    with pytest.raises(BadInput):
        sample.meaning(tmp_path, sample.changed(old, new))
