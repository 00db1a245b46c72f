import pytest


@pytest.fixture(autouse=True)
def unhurried(monkeypatch):
    """A busy machine, or the first compilation of a kernel, must not cut a report short."""
    monkeypatch.setattr("matrob.report.survey.SECONDS", 3600)
