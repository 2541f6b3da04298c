import pytest

from tests.tui.desk import Desk


@pytest.fixture
def desks():
    """Makes desks, and closes their files and ports afterwards."""
    made = []

    def make(*arguments, **options):
        made.append(Desk(*arguments, **options))
        return made[-1]

    yield make
    for desk in made:
        desk.shell.end()


@pytest.fixture
def desk(desks):
    return desks()
