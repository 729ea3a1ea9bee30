"""Emulated boards that are ready for their driver, in this process or in another. One module a driver."""

from importlib import import_module
from importlib.metadata import entry_points
from importlib.util import find_spec
from pathlib import Path

from hil_rig.emulators.banks.bank import Bank, Trouble
from hil_rig.emulators.banks.reach import environment_for, reachable

__all__ = ["Bank", "Trouble", "bank_for", "bank_kinds", "environment_for", "reachable"]


def bank_for(driver: str, folder: Path, inputs: int, outputs: int) -> Bank:
    """Enough boards for at least so many inputs and outputs. Sockets and links are made in `folder`."""
    if (kind := _kind_for(driver)) is None:
        raise LookupError(f"{driver} has no emulated bank; see 'Adding a board' in docs/boards.md")
    return kind(folder, inputs, outputs)


def bank_kinds() -> dict[str, type[Bank]]:
    """Of the installed drivers that have one."""
    drivers = sorted(entry_points(group="seinhuis.boards").names)
    return {driver: kind for driver in drivers if (kind := _kind_for(driver))}


def _kind_for(driver: str) -> type[Bank] | None:
    """A bank is here, or beside its driver in another package."""
    module = f"{__name__}.{driver.replace('-', '_')}"
    if not find_spec(module):
        for entry in entry_points(group="seinhuis.boards", name=driver):
            module = f"{entry.module}_bank"
    return import_module(module).BANK if find_spec(module) else None
