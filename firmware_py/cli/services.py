"""The options for the panel, the broker and the recorder, which several commands share."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

import typer

from firmware_py.files.problems import BadInput


def _option(group: str, help: str, *names: str, **more: Any) -> Any:
    return typer.Option(*names, help=help, rich_help_panel=group, **more)


@dataclass(frozen=True)
class PanelOptions:
    port: Annotated[
        int | None,
        _option("Panel", "Serve the panel here; 0 takes a free port.", metavar="N", min=0, max=65535),
    ] = None
    host: Annotated[
        str, _option("Panel", "The address to listen on. Any other needs a secret.", metavar="ADDRESS")
    ] = "127.0.0.1"
    allow_host: Annotated[
        list[str] | None, _option("Panel", "Another name by which browsers reach it.", metavar="NAME")
    ] = None


@dataclass(frozen=True)
class MqttOptions:
    mqtt: Annotated[str | None, _option("MQTT", "mqtt://[USER@]HOST[:PORT], or mqtts://.", metavar="URL")] = (
        None
    )
    name: Annotated[
        str | None,
        _option("MQTT", "The controller's name in topics.", metavar="NAME", show_default="the layout file's"),
    ] = None
    mqtt_commands: Annotated[bool, _option("MQTT", "Take commands from the broker.", "--mqtt-commands")] = (
        False
    )
    mqtt_allow: Annotated[
        list[str] | None, _option("MQTT", "Also take reset, unseal or vacant.", metavar="VERB")
    ] = None
    mqtt_ca: Annotated[Path | None, _option("MQTT", "The certificate to trust.", metavar="FILE")] = None
    mqtt_password_file: Annotated[
        Path | None, _option("MQTT", "Or set SEINHUIS_MQTT_PASSWORD.", metavar="FILE")
    ] = None
    jmri: Annotated[bool, _option("MQTT", "Also publish JMRI's topics.", "--jmri")] = False
    home_assistant: Annotated[bool, _option("MQTT", "Also publish its discovery.", "--home-assistant")] = (
        False
    )


@dataclass(frozen=True)
class RecorderOptions:
    record: Annotated[
        Path | None, _option("Recorder", "Record here. run always records, under --state.", metavar="FOLDER")
    ] = None
    no_record: Annotated[bool, _option("Recorder", "Record nothing.", "--no-record")] = False
    record_limit: Annotated[int, _option("Recorder", "Then the oldest part goes.", metavar="MB", min=1)] = 64


@dataclass(frozen=True)
class Services(RecorderOptions, MqttOptions, PanelOptions):
    pass


def refuse_without(needed: str, options: object, defaults: object) -> None:
    for name, default in vars(defaults).items():
        if getattr(options, name) != default:
            raise BadInput.of_option(f"--{name.replace('_', '-')}", f"this needs {needed} as well")


def with_options(group: type) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Turns the fields of a dataclass into options of a command, which gets them as `options`."""

    def decorate(command: Callable[..., None]) -> Callable[..., None]:
        added = inspect.signature(group).parameters
        own = [each for each in inspect.signature(command).parameters.values() if each.name != "options"]

        @wraps(command)
        def with_group(**given: Any) -> None:
            options = group(**{name: given.pop(name) for name in added})
            command(**given, options=options)

        parameters = [*own, *added.values()]
        with_group.__annotations__ = {each.name: each.annotation for each in parameters}
        vars(with_group)["__signature__"] = inspect.Signature(parameters)
        return with_group

    return decorate
