"""Lays out `--help` as plain text, ending with the docstring's `Example: ...` on one line."""

from collections import defaultdict
from typing import Any

from typer.core import TyperArgument, TyperCommand, TyperGroup


def _split_docstring(settings: dict[str, Any]) -> dict[str, Any]:
    text, _, example = (settings.get("help") or "").partition("\n\nExample: ")
    # Given outright, the summary is not cut short in the list of commands.
    summary = " ".join(text.partition("\n\n")[0].split())
    return settings | {"help": text, "short_help": summary, "epilog": example}


def _write_example(formatter: Any, example: str | None) -> None:
    if example:
        formatter.write(f"\nExample:\n  {example}\n")


class Group(TyperGroup):
    def __init__(self, **settings: Any) -> None:
        super().__init__(**_split_docstring(settings))

    def get_params(self, ctx: Any) -> list[Any]:
        params = super().get_params(ctx)
        # Typer's own flags default to None, and it would import pydantic only to validate that.
        for each in params:
            if getattr(each, "is_flag", False) and each.default is None:
                each.default = False
        return params

    def format_epilog(self, ctx: Any, formatter: Any) -> None:
        _write_example(formatter, self.epilog)


class Command(TyperCommand):
    """Shows an argument by its metavar alone, where Typer would add brackets and a Python type."""

    def __init__(self, **settings: Any) -> None:
        super().__init__(**_split_docstring(settings))

    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        return ["[OPTIONS]", *(_name(each) for each in self.params if isinstance(each, TyperArgument))]

    def format_options(self, ctx: Any, formatter: Any) -> None:
        sections: dict[str, list[tuple[str, str]]] = defaultdict(list, Arguments=[], Options=[])
        for each in self.get_params(ctx):
            if row := each.get_help_record(ctx):
                if isinstance(each, TyperArgument):
                    sections["Arguments"].append((_name(each), row[1]))
                else:
                    sections[getattr(each, "rich_help_panel", None) or "Options"].append(row)
        for title, rows in sections.items():
            if rows:
                with formatter.section(title):
                    formatter.write_dl(rows)

    def format_epilog(self, ctx: Any, formatter: Any) -> None:
        _write_example(formatter, self.epilog)


def _name(argument: TyperArgument) -> str:
    return argument.metavar or str(argument.name).upper()
