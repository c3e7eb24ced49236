import pytest

from tests.browser import browser  # noqa: F401


@pytest.fixture
def report(cli, browser, tmp_path):  # noqa: F811
    """Write a report and open it offline. The test fails on any console message or request."""
    context = browser.new_context(
        viewport={"width": 1200, "height": 800}, offline=True, has_touch=True
    )
    context.set_default_timeout(60_000)
    trouble, path = [], tmp_path / "report.html"
    context.on("console", lambda message: trouble.append(message.text))
    context.on("weberror", lambda error: trouble.append(error.error))
    context.on("request", lambda it: it.url == path.as_uri() or trouble.append(it.url))

    def write_and_open(*arguments, size=None):
        ran = cli("report", *arguments, "-o", path)
        assert ran.status == 0, ran.err
        page = context.new_page()
        if size:
            page.set_viewport_size({"width": size[0], "height": size[1]})
        page.goto(path.as_uri())
        page.locator("body[aria-busy=false]").wait_for()
        return page

    yield write_and_open
    context.close()
    assert not trouble
