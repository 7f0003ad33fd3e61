import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.slow


def test_the_printed_address_opens_the_first_screen(visit, server):
    page = visit("/")
    expect(page.get_by_role("link", name="Library", exact=True)).to_be_visible()
    assert page.url == f"{server.url}/"
