"""One Chromium for the whole run, and pages that cannot reach beyond this machine."""

import pytest

from tests.browser.chromium import guarded_page, running_chromium
from tests.browser.lab import Notebook, running_lab


@pytest.fixture(scope="session")
def browser():
    with running_chromium() as chromium:
        yield chromium


@pytest.fixture
def page(browser):
    """A 1280x720 page that records `page.outside_requests` (all aborted) and `page.errors`."""
    with guarded_page(browser) as guarded:
        yield guarded


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    with running_lab(tmp_path_factory.mktemp("lab")) as running:
        yield running


@pytest.fixture(scope="module")
def lab_page(browser):
    """One page for a module's notebooks, as a student keeps one tab through the course."""
    with guarded_page(browser) as guarded:
        yield guarded


@pytest.fixture
def open_notebook(lab_page, server):
    """Opens a notebook of the student's copy. JupyterLab must ask nothing of the outside."""
    opened = []

    def open_one(path):
        opened.append(Notebook(lab_page, server, path))
        return opened[-1]

    yield open_one
    for notebook in opened:
        notebook.close()
    assert lab_page.outside_requests == []
