import os
import signal
from collections import Counter

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

TIMES = int(os.environ.get("SEINHUIS_FUZZ", "1"))


class Hang(Exception):
    pass


def _hang(*_):
    raise Hang("it has used up its CPU time")


@pytest.fixture
def fuzz(request):
    """Runs a target, which yields `taken` or `refused` for each input. Any exception is a fault."""

    def run(target, examples, cpu_seconds=20):
        outcomes = Counter()

        @settings(
            max_examples=examples * TIMES,
            derandomize=TIMES == 1,
            deadline=None,
            suppress_health_check=list(HealthCheck),
        )
        @given(st.randoms(use_true_random=True))
        def case(chance):
            before = signal.signal(signal.SIGPROF, _hang)
            signal.setitimer(signal.ITIMER_PROF, cpu_seconds)
            try:
                outcomes.update(target(chance))
            finally:
                signal.setitimer(signal.ITIMER_PROF, 0)
                signal.signal(signal.SIGPROF, before)

        case()
        print(f"\n{request.node.name}: {outcomes['taken']} taken, {outcomes['refused']} refused")
        assert outcomes.keys() == {"taken", "refused"}, "it must get past the first check, and not always"

    return run
