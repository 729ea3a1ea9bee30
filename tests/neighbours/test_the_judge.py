"""The threats of `test_three_processes` succeed, and the judge says so, once their guards are gone."""

import pytest

from tests.neighbours.railway import running_railway
from tests.neighbours.test_three_processes import occupy_under
from tests.neighbours.threats import THREATS


@pytest.mark.realtime
@pytest.mark.long
@pytest.mark.parametrize("name", THREATS)
def test_the_judge_sees_the_vehicle_that_a_threat_hides(tmp_path, name):
    with running_railway(tmp_path, without=THREATS[name]) as railway:
        occupy_under(railway, name, "601")
        assert "signal 601 is not at stop, though section B1T is occupied" in railway.judge.faults
