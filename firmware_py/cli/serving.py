"""Starts the panel, the broker's link and the recorder round a running controller."""

import gc
import logging
import sys
from collections.abc import AsyncIterator, Sequence
from contextlib import AbstractAsyncContextManager, AsyncExitStack, asynccontextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from firmware_py.cli.services import MqttOptions, PanelOptions, Services, refuse_without
from firmware_py.files.problems import BadInput
from firmware_py.panel.subject import Live, Subject
from firmware_py.runtime.console import Console
from firmware_py.runtime.latch import suffix_of
from firmware_py.runtime.runtime import Runtime

if TYPE_CHECKING:
    from firmware_py.panel.server import Panel
    from firmware_py.remote.settings import MqttSettings

log = logging.getLogger("seinhuis")


def open_panel(subject: Subject, options: PanelOptions) -> "Panel | None":
    if options.port is None:
        refuse_without("--port", options, PanelOptions())
        return None
    # A controller with no panel should not pay for a web server.
    from firmware_py.panel.access import Access
    from firmware_py.panel.server import Panel

    return Panel(subject, Access(options.host, options.allow_host or ()), options.host, options.port)


def mqtt_settings(options: MqttOptions, layout: Path, controller: str | None) -> "MqttSettings | None":
    if controller and options.name not in (None, controller):
        raise BadInput.of_option("--name", f"the layout names this controller {controller}; leave this out")
    if options.mqtt is None:
        refuse_without("--mqtt", options, MqttOptions())
        return None
    from firmware_py.remote.settings import MqttSettings

    return MqttSettings(
        options.mqtt,
        options.name or controller or layout.stem,
        options.mqtt_commands,
        frozenset(options.mqtt_allow or ()),
        options.mqtt_ca,
        options.mqtt_password_file,
        options.jmri,
        options.home_assistant,
    )


@asynccontextmanager
async def served(
    running: AbstractAsyncContextManager[object],
    runtime: Runtime,
    console: Console,
    layout: Path,
    options: Services,
    railway: tuple[Subject, Sequence[Runtime]] | None = None,
) -> AsyncIterator[str | None]:
    """Gives the panel's address. Whatever is wrong with the options is found before a pin is touched.

    `railway` is for a divided layout in one process: what the panel shows, and each controller's runtime.
    """
    subject, runtimes = railway or (Live(runtime, console), [runtime])
    if (controller := runtime.controller.plan.controller) and options.mqtt is None:
        raise BadInput.of_option("--mqtt", f"controller {controller} needs a broker to reach its neighbours")
    found = ((each, mqtt_settings(options, layout, each.controller.plan.controller)) for each in runtimes)
    async with AsyncExitStack() as stack:
        if reporting := {each: settings for each, settings in found if settings}:
            from firmware_py.remote.link import mqtt_link
            from firmware_py.remote.neighbours import carrying
        if panel := open_panel(subject, options):
            stack.callback(panel.close)
        if options.record and not options.no_record:
            from firmware_py.recorder.recorder import recording

            for each in runtimes:
                own = layout.stem + suffix_of(each.controller.plan.controller) if railway else ""
                await stack.enter_async_context(
                    recording(each, layout, options.record / own, options.record_limit * 10**6)
                )
        # A full collection over a large netlist would hold up the scans.
        gc.freeze()
        stack.callback(gc.unfreeze)
        # A bus worker with news would wait up to 5 ms for the interpreter's lock.
        stack.callback(sys.setswitchinterval, sys.getswitchinterval())
        sys.setswitchinterval(0.0005)
        await stack.enter_async_context(running)
        for each, settings in reporting.items():
            await stack.enter_async_context(mqtt_link(each, settings))
        if controller:
            await stack.enter_async_context(carrying(runtime, reporting[runtime]))
        if panel:
            await stack.enter_async_context(panel.serving())
            log.info("The panel is at %s", panel.address)
        yield panel.address if panel else None
