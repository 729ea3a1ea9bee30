"""A pydantic model as the schema of what one types for it."""

import ast
import inspect
import sys
from collections.abc import Iterator
from functools import cache
from itertools import pairwise
from typing import Any

from pydantic import BaseModel
from pydantic.json_schema import GenerateJsonSchema

from boards.values import Seconds, percentage
from firmware_py.files import values
from hil_rig.schemas.shapes import NAME, Json, by_name, keys, one_or_more


def _quantity(units: str, example: str) -> Json:
    return {
        "type": ["number", "string"],
        "minimum": 0,
        "pattern": rf"^([0-9]+([.,][0-9]+)?|\.[0-9]+) *({units})?$",
        "patternErrorMessage": f"Expected {example}.",
    }


_DURATION = _quantity("ms|s|min", "a duration such as 2, 500 ms or 2 min")
_TYPED_FOR: dict[object, Json] = {
    values.milliseconds: _DURATION,
    values.metres: _quantity("m|km", "a length such as 900 or 1.2 km"),
    values.kilometres_an_hour: _quantity("km/h", "a speed such as 40 or 40 km/h"),
    values.factor: _quantity("%", "a factor such as 0.1 or 10 %"),
    percentage: _quantity("%", "a percentage such as 60"),
}
# Pydantic leaves a bound that follows a validator in its own words.
_BOUNDS = {"ge": "minimum", "le": "maximum"}
# Keys that mean the same on every board.
_USUAL = {
    "baud": "The serial speed.",
    "parity": "Of the serial line.",
    "stop_bits": "Of the serial line.",
    "host": "Its name or IP address.",
    "port": "Its network port.",
    "input_count": "How many inputs it has.",
    "output_count": "How many outputs it has.",
    "timeout": "How long an answer may take.",
    "pulse": "The pulse that throws a point.",
    "tls": "Encrypt the connection.",
    "user": "The name to log in with.",
}


def schema_of(model: type[BaseModel]) -> Json:
    return model.model_json_schema(schema_generator=_AsTyped)


class _AsTyped(GenerateJsonSchema):
    def generate(self, schema: Any, mode: Any = "validation") -> Json:
        return dict(_inlined(super().generate(schema, mode), {}))

    def sort(self, value: Json, parent_key: str | None = None) -> Json:
        return value

    def model_schema(self, schema: Any) -> Json:
        own, texts = super().model_schema(schema), _descriptions(schema["cls"])
        properties = {
            key: {**each, "description": texts[key]} if key in texts else each
            for key, each in own["properties"].items()
        }
        return keys(properties, own.get("required", ()))

    def str_schema(self, schema: Any) -> Json:
        return dict(NAME)

    def literal_schema(self, schema: Any) -> Json:
        return {"enum": [int(word) if word.isdecimal() else word for word in schema["expected"]]}

    def enum_schema(self, schema: Any) -> Json:
        return {"enum": [member.value for member in schema["members"]]}

    def nullable_schema(self, schema: Any) -> Json:
        return self.generate_inner(schema["schema"])

    def dict_schema(self, schema: Any) -> Json:
        each = self.generate_inner(schema["values_schema"])
        known = self.resolve_ref_schema(self.generate_inner(schema["keys_schema"])).get("enum")
        return keys(dict.fromkeys(known, each)) if known else by_name(each)

    def default_schema(self, schema: Any) -> Json:
        own, default = self.generate_inner(schema["schema"]), schema.get("default")
        if default is None or not isinstance(default, int | float | str) or default == "":
            return own
        if own.get("pattern") == _DURATION["pattern"]:
            # The controller counts in whole milliseconds, and a board in seconds.
            default = f"{default / 1000 if isinstance(default, int) else default:g} s"
        return {**own, "default": int(default) if str(default).isdecimal() else default}

    def function_before_schema(self, schema: Any) -> Json:
        read = schema["function"]["function"]
        if typed := _DURATION if isinstance(read, Seconds) else _TYPED_FOR.get(read):
            return dict(typed)
        own = self.generate_inner(schema["schema"])
        return one_or_more(own["items"]) if read is values.as_list else own

    def function_after_schema(self, schema: Any) -> Json:
        own = self.generate_inner(schema["schema"])
        return {**own, "exclusiveMinimum": 0} if schema["function"]["function"] is values.positive else own


def _inlined(schema: Any, definitions: Any) -> Any:
    """Without references, so that a model's schema can stand anywhere in a file's."""
    if isinstance(schema, list):
        return [_inlined(each, definitions) for each in schema]
    if not isinstance(schema, dict):
        return schema
    known = schema.get("$defs", definitions)
    own = {
        _BOUNDS.get(key, key): _inlined(each, known)
        for key, each in schema.items()
        if key not in ("$defs", "$ref", "title", "minLength")
    }
    if "$ref" in schema:
        own = _inlined(known[schema["$ref"].rpartition("/")[2]], known) | own
    return own


def _descriptions(model: type[BaseModel]) -> dict[str, str]:
    """The docstrings under its fields. Pydantic could read them too, but would do so at every start."""
    texts = dict(_USUAL)
    for kind in reversed(model.__mro__):
        if issubclass(kind, BaseModel) and kind is not BaseModel:
            texts |= _docstrings(kind)
    return {field.alias or name: texts[name] for name, field in model.model_fields.items() if name in texts}


def _docstrings(kind: type) -> Iterator[tuple[str, str]]:
    for field, below in pairwise(_classes(kind.__module__)[kind.__name__].body):
        match field, below:
            case ast.AnnAssign(target=ast.Name(name)), ast.Expr(ast.Constant(str(text))):
                yield name, " ".join(text.split())


@cache
def _classes(module: str) -> dict[str, ast.ClassDef]:
    tree = ast.parse(inspect.getsource(sys.modules[module]))
    return {each.name: each for each in ast.walk(tree) if isinstance(each, ast.ClassDef)}
