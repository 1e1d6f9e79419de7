import pytest

import fvrptw_fast as fv


@pytest.fixture
def show(browser, tmp_path, request):
    """Opens a plan's page, which must raise no error and ask for nothing.

    A parameter is the browser's user agent.
    """
    page = browser.new_page(user_agent=getattr(request, "param", None))
    trouble = []
    page.on("pageerror", trouble.append)
    page.on("console", trouble.append)
    page.on("request", lambda request: request.url.endswith("plan.html") or trouble.append(request))

    def open_page(plan):
        fv.write(plan, tmp_path / "plan.html")
        page.goto((tmp_path / "plan.html").as_uri())
        return page

    yield open_page
    page.close()
    assert trouble == []
