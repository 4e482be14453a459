import pytest

from parallel_mdvrp.formats.solutions.exporting import export
from tests.browser import chromium, visit


@pytest.fixture(scope="module")
def browser():
    with chromium() as launched:
        yield launched


@pytest.fixture
def show(browser, tmp_path):
    """Opens a plan's page. The test fails if that ever asks for anything, or logs an error."""
    opened = []

    def open_page(instance, plan, **device):
        export(instance, plan, tmp_path / "plan.html")
        page = browser.new_page(**device)
        opened.append((page, visit(page, tmp_path / "plan.html")))
        return page

    yield open_page
    for page, heard in opened:
        page.close()
        assert heard == []
