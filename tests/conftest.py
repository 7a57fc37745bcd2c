import pytest
from hypothesis import settings

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=150
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _own_folder(tmp_path, monkeypatch):
    """Runs save failing vectors in the working directory, and replay what they find there."""
    monkeypatch.chdir(tmp_path)


def pytest_collection_modifyitems(items):
    """The longest tests go first, so that no worker is left to finish them alone."""
    items.sort(key=lambda item: item.path.name != "test_manual.py")
