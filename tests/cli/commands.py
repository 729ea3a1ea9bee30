"""Every command of `seinhuis`, by the words that call it."""

from firmware_py.cli.catalogue import command_line


def _walk(words, command):
    yield words, command
    for name, each in getattr(command, "commands", {}).items():
        yield from _walk(f"{words} {name}", each)


ALL = dict(_walk("seinhuis", command_line()))
COMMANDS = {words: command for words, command in ALL.items() if not hasattr(command, "commands")}
