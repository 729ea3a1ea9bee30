"""The campaign's counts, as the tables of the safety case."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence

from hil_rig.faults.campaign import Result
from hil_rig.faults.trial import Verdict

_JUDGED = (Verdict.HARMLESS, Verdict.RESTRICTIVE, Verdict.UNEXPLAINED, Verdict.WRONG_SIDE)


def report(results: Sequence[Result]) -> Iterator[str]:
    seen, unseen = ([each for each in results if bool(each.unseen) == apart] for apart in (False, True))
    yield from _table("Layout", seen, lambda each: each.layout)
    yield from _table("Kind", seen, lambda each: f"{each.list}: {each.kind}")
    yield from _table("List", seen, lambda each: each.list)
    yield from _table("Counted apart", unseen, lambda each: each.unseen)
    for kind in sorted({each.kind for each in unseen}):
        wrong = [each for each in unseen if each.kind == kind and each.outcome.verdict is Verdict.WRONG_SIDE]
        noticed = sum(each.outcome.has_alarm for each in wrong)
        yield f"{kind}: an alarm was raised in {noticed} of the {len(wrong)} wrong-side trials"
    if slowest := max(seen, key=lambda each: each.outcome.reaction, default=None):
        yield f"The slowest reaction took at most {slowest.outcome.reaction} ms: {_trial(slowest)}"
    failed = [each for each in results if each.fails]
    yield from (f"{each.outcome.verdict.upper()} {_trial(each)}: {each.outcome.detail}" for each in failed)
    yield f"{len(results)} trials of {_faults(results)} faults; {len(unseen)} apart; {len(failed)} failed"


def _trial(result: Result) -> str:
    return f"{result.layout}, {result.fault}, at {result.seconds:g} s"


def _faults(results: Sequence[Result]) -> int:
    return len({(each.layout, each.fault) for each in results})


def _table(title: str, results: Sequence[Result], row_of: Callable[[Result], str]) -> Iterator[str]:
    rows: dict[str, list[Result]] = {}
    for each in results:
        rows.setdefault(row_of(each), []).append(each)
    yield f"| {title} | Faults | Trials | {' | '.join(each.capitalize() for each in _JUDGED)} |"
    yield "|---" * (3 + len(_JUDGED)) + "|"
    for name, row in (*sorted(rows.items()), ("All", results)):
        verdicts = Counter(each.outcome.verdict for each in row)
        counts = (_faults(row), len(row), *(verdicts[each] for each in _JUDGED))
        yield f"| {name} | {' | '.join(f'{count:,}' for count in counts)} |"
    yield ""
