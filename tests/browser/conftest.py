"""One Chromium for the whole run, and pages that cannot reach beyond this machine."""

import pytest

from tests.browser.chromium import guarded_page, running_chromium


@pytest.fixture(scope="session")
def browser():
    with running_chromium() as chromium:
        yield chromium


@pytest.fixture
def page(browser):
    """A 1280x720 page that records `page.outside_requests` (all aborted) and `page.errors`."""
    with guarded_page(browser) as guarded:
        yield guarded
