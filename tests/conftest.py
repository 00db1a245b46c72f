from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def shared():
    """The folder of public data files and reference values beside the checkout, which not everyone has."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not folder.is_dir():
        pytest.skip("the public data files are not here")
    return folder
