"""Checks a YAML node against a pydantic model, and words what is wrong with its line."""

import re
from collections.abc import Collection, Mapping
from typing import Any, TypeVar, get_args, get_origin

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator
from pydantic_core import ErrorDetails

from firmware_py.files.document import Node
from firmware_py.files.problems import MAX_ERRORS, Report, hint, likely

Model = TypeVar("Model", bound=BaseModel)

_EXPECTED = {
    "string_type": "one word or name",
    "tuple_type": "a list such as [a, b]",
    "too_short": "at least one name",
    "dict_type": "pairs such as {name: value}",
    "model_type": "options such as {key: value}",
    "bool_type": "true or false",
    "bool_parsing": "true or false",
    "int_type": "a whole number",
    "int_parsing": "a whole number",
}


class Options(BaseModel):
    """Keys match in any letter case, and an unknown one is an error."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    @model_validator(mode="before")
    @classmethod
    def _ignore_case(cls, data: Any) -> Any:
        return {key.lower(): value for key, value in data.items()} if isinstance(data, dict) else data


def validate(
    node: Node, model: type[Model], report: Report, subject: str, stand_ins: Mapping[str, str] | None = None
) -> Model | None:
    """Report every fault, then return what is left without the faulty keys, so that checking can go on.

    `stand_ins` replace required keys that are missing or faulty. A file with a fault is never used.
    """
    data = node.plain() or {}
    if isinstance(data, dict):
        data = {key.lower(): value for key, value in data.items()}
    try:
        return model.model_validate(data)
    except ValidationError as failure:
        if failure.error_count() > MAX_ERRORS:
            report.error(node.place, f"{subject}: more than {MAX_ERRORS} errors")
            return None
        errors = failure.errors()
    for error in errors:
        cause = _cause(error, model)
        report.error(node.place_of(*error["loc"]), f"{subject}: {cause}" if subject else cause)
    faulty = {error["loc"][0] for error in errors if error["loc"]}
    sound = {key: data[key] for key in data if key not in faulty} if isinstance(data, dict) else {}
    try:
        return model.model_validate({**(stand_ins or {}), **sound})
    except ValidationError:
        return None


def check_format(root: Node, report: Report) -> None:
    version = root.get("format")
    if version is None:
        report.error(root.place, "format is missing; begin the file with format: 1")
    elif version.value != "1":
        report.error(version.place, f"format {version.plain()} is not known; this version reads format 1")


def check_keys(node: Node, known: list[str], report: Report, subject: str = "") -> None:
    for key, child in node.value.items() if isinstance(node.value, dict) else ():
        if key.lower() not in known:
            cure = key_hint(key, known, child.value)
            if not subject and not likely(key, known):
                cure = f"; indent it if it belongs to the key above, or{cure[1:]}" if cure else cure
            report.error(child.place, f"{subject}{subject and ': '}unknown key {key}{cure}")


def key_hint(key: str, known: Collection[str], value: object = None) -> str:
    """The end of a message about an unknown key."""
    if (first := re.split("[:= ]", key)[0].lower()) in known and first != key.lower():
        return f"; put a colon and a space after {first}"
    if value == "" and not likely(key, known):
        return "; if it is part of a list, put that in [brackets]"
    return hint(key, known)


def _cause(error: ErrorDetails, model: type[BaseModel]) -> str:
    keys = [part for part in error["loc"] if isinstance(part, str)]
    keys = keys[:-2] if keys[-1:] == ["[key]"] else keys
    key = keys[-1] if keys else ""
    about = "".join(f"{each}: " for each in keys)
    given = f", not '{error['input']}'" if isinstance(error["input"], str) else ""
    match error["type"]:
        case "extra_forbidden":
            return f"unknown key {key}{key_hint(key, _keys_at(model, keys[:-1]), error['input'])}"
        case "missing":
            return f"{key} is missing"
        case "enum" | "literal_error":
            return f"{about}expected {error['ctx']['expected']}{given}"
        case "value_error":
            return f"{about}{error['ctx']['error']}"
        case kind if kind in _EXPECTED:
            return f"{about}expected {_EXPECTED[kind]}{given}"
    return f"{about}{error['msg'].replace('Input should', 'must')}"


def _keys_at(kind: Any, path: list[str]) -> list[str]:
    """The keys of the model to which the path leads, through other models, mappings, lists and unions."""
    if get_origin(kind) in (dict, Mapping):
        return _keys_at(get_args(kind)[1], path[1:])
    if get_origin(kind) or not (isinstance(kind, type) and issubclass(kind, BaseModel)):
        return [key for each in get_args(kind) for key in _keys_at(each, path)]
    if not path:
        return [field.alias or name for name, field in kind.model_fields.items()]
    field = kind.model_fields.get(path[0])
    return _keys_at(field.annotation, path[1:]) if field else []
