import shutil
from importlib.util import find_spec

import pytest

QUIET = ["gpu", "quic", "background-networking", "component-update", "sync"]


@pytest.fixture(scope="module")
def browser(pytestconfig, tmp_path_factory):
    """Headless. Playwright's event loop would be in the way of the notebooks, so it ends with the module."""
    firefox = pytestconfig.getoption("--firefox")
    if not ((program := shutil.which(firefox or "chromium")) and find_spec("playwright")):
        give_up = pytest.fail if pytestconfig.getoption("--require-browser") else pytest.skip
        give_up(f"needs playwright, and {firefox or 'chromium'} on the PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as driver:
        if firefox:
            folder = tmp_path_factory.mktemp("downloads")  # a stock Firefox tells Playwright nothing of them
            settings = {
                "browser.download.folderList": 2,
                "browser.download.dir": str(folder),
                "browser.download.alwaysOpenPanel": False,  # the panel would take the focus from the page
            }
            launched = driver.firefox.launch(
                channel="moz-firefox", executable_path=program, firefox_user_prefs=settings
            )
            launched.downloads = folder
            yield launched
        else:
            yield driver.chromium.launch(executable_path=program, args=[f"--disable-{part}" for part in QUIET])


@pytest.fixture
def show(browser, tmp_path):
    """Opens a page offline, or from ``origin``. Any other request, dialog or complaint fails the test."""
    faults, path = [], tmp_path / "map.html"

    def opened(text, framed=False, fragment="", origin=None):
        path.write_text(text, encoding="utf-8")
        page, address = context.new_page(), f"{origin}/map.html" if origin else path.as_uri()
        context.set_offline(not origin)
        page.on("console", lambda message: faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(error))
        page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
        page.on("request", lambda one: one.url.startswith((address, "blob:", "data:")) or faults.append(one.url))
        page.goto(address + fragment)
        frame = page.frames[1] if framed else page.main_frame
        frame.wait_for_selector("body[aria-busy=false]")
        return frame

    with browser.new_context(viewport={"width": 1100, "height": 720}, has_touch=True) as context:
        yield opened
    assert faults == []
