import pytest

from tests.neighbours import guards


@pytest.fixture
def without(monkeypatch):
    return lambda *names: guards.remove(names, monkeypatch.setattr)
