"""Shows a watch: as a live table on a terminal, or as plain lines."""

import asyncio
import sys
from collections.abc import AsyncIterator, Iterable, Iterator
from contextlib import asynccontextmanager

from rich.console import Console, Group, RenderableType
from rich.live import Live
from rich.table import Table
from rich.text import Text

from firmware_py.remote.topics import ONLINE
from firmware_py.remote.watch import Post, Watch

_KINDS = (
    *("signal", "point", "section", "line", "siding", "crossing", "area", "group"),
    *("lever", "passing-window", "unblocking-window", "block-window"),
)
_OF_THE_POST = ("controller", "interlocking", "stop", "seals")
_COLOURS = {
    **dict.fromkeys(("red", "occupied", "lost", "warning", "unlocked"), "red"),
    **dict.fromkeys(("green", "clear", "open"), "green"),
    "yellow": "yellow",
}
_FRAME = 0.25


def print_lines(lines: Iterable[str]) -> None:
    encoding = sys.stdout.encoding or "utf-8"
    sys.stdout.writelines(f"{line}\n".encode(encoding, "replace").decode(encoding) for line in lines)
    sys.stdout.flush()


def _section(name: str, post: Post) -> Iterator[RenderableType]:
    """Everything is a Text, since rich reads a plain string as markup."""
    is_online = post.status == ONLINE
    yield Text.assemble(
        (f"{name}  ", "bold"),
        (f"{post.status}  ", "green" if is_online else "bold red"),
        post.health if is_online else "(as last heard)",
    )
    yield from (Text(f"  ALARM {alarm}", "bold red") for alarm in post.alarms)
    general = [f"{kind} {post.states[kind, '']}" for kind in _OF_THE_POST if (kind, "") in post.states]
    yield Text("  " + ", ".join(general), "" if is_online else "dim")
    groups: dict[tuple[str, str], list[str]] = {}
    for (kind, element), state in post.states.items():
        if kind in _KINDS:
            groups.setdefault((kind, state), []).append(element)
    rows = Table(box=None, show_header=False, expand=True, padding=(0, 0, 0, 2))
    for ratio in (None, None, None, 1):
        rows.add_column(no_wrap=True, ratio=ratio)
    for kind, state in sorted(groups, key=lambda group: (_KINDS.index(group[0]), group[1])):
        names = sorted(groups[kind, state], key=lambda element: (len(element), element))
        colour = _COLOURS.get(state.partition("-")[0], "")
        cells = Text(kind), Text(state, colour), Text(str(len(names))), Text(", ".join(names[:100]))
        rows.add_row(*cells, style="" if is_online else "dim")
    yield rows
    yield Text()


def table(watch: Watch) -> RenderableType:
    if watch.trouble:
        return Text(f"{watch.trouble}. Trying again.", "bold red")
    if not watch.posts:
        return Text("Waiting for a controller.")
    return Group(*(part for name, post in sorted(watch.posts.items()) for part in _section(name, post)))


@asynccontextmanager
async def _following(watch: Watch) -> AsyncIterator[asyncio.Task[None]]:
    task = asyncio.create_task(watch.follow())
    try:
        yield task
        task.result()
    finally:
        task.cancel()


async def show_table(watch: Watch) -> None:
    with Live(console=Console(), auto_refresh=False) as live:
        async with _following(watch) as task:
            while not task.done():
                live.update(table(watch), refresh=True)
                await asyncio.wait([task], timeout=_FRAME)


async def show_lines(watch: Watch) -> None:
    lines: list[str] = []
    watch.tell = lines.append
    told = None
    async with _following(watch) as task:
        while not task.done():
            await asyncio.wait([task], timeout=_FRAME)
            print_lines(lines)
            lines.clear()
            if watch.trouble and watch.trouble != told:
                print(f"{watch.trouble}. Trying again.", file=sys.stderr, flush=True)
            told = watch.trouble
