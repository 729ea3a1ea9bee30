"""Features that meet in no example. The comment in each layout says what is rare in it."""

from pathlib import Path

import pytest

from hil_rig.scenario.runner import Run
from hil_rig.scenario.script import read_scripts


@pytest.mark.parametrize("scenario", sorted(Path(__file__).parent.glob("rare/*.scn")), ids=lambda p: p.stem)
def test_scenario_passes(scenario):
    (script,) = read_scripts([scenario])
    failure = Run(script).perform()
    assert failure is None, str(failure)
