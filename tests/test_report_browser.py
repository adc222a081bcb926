"""The report as a reader meets it, in headless Chromium."""

import base64
import os
import shutil

import pytest
from reported import ambiguous, grouped
from selenium import webdriver
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.support.ui import Select, WebDriverWait

FLAGS = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-dev-shm-usage",
]
MARKUP = '</script></svg><i id="made">$x$ {{ 1 }} & 温度'
RESULT = ambiguous()


@pytest.fixture(scope="module")
def browser():
    program, driver = shutil.which("chromium"), shutil.which("chromedriver")
    if not (program and driver):
        missing = pytest.fail if os.environ.get("PYSTRECH_TEST_BROWSER") else pytest.skip
        missing("chromium and chromedriver are not on PATH")
    options = webdriver.ChromeOptions()
    options.binary_location = program
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    for flag in FLAGS + ["--no-sandbox"] * (os.geteuid() == 0):
        options.add_argument(flag)
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as browser:
        yield browser


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    path = tmp_path_factory.mktemp("report") / "fit.html"
    RESULT.report(path)
    return path.as_uri()


@pytest.fixture
def visit(browser):
    """Open a page. It must log no error, as it would if it asked for any other file."""

    def visit(address, width=1280, media="", scripts=True):
        browser.get("about:blank")
        size = {"width": width, "height": 800, "deviceScaleFactor": 1, "mobile": False}
        browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", size)
        browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": media})
        browser.execute_cdp_cmd("Emulation.setScriptExecutionDisabled", {"value": not scripts})
        browser.get(address)

    yield visit
    assert browser.get_log("browser") == []


def shown(browser, selector):
    return [e for e in browser.find_elements("css selector", selector) if e.is_displayed()]


def assert_shows(browser, result):
    (equation,) = shown(browser, ".ps-equation .ps-math")
    assert equation.accessible_name == f"stretch = {result.text()}"
    assert [code.text for code in shown(browser, "pre")][:2] == [
        result.latex(),
        result.python().strip(),
    ]


def test_choosing_a_formula_redraws_the_page(browser, visit, report):
    visit(report)
    assert_shows(browser, RESULT)
    assert browser.execute_script("return [...document.images].every(i => i.naturalWidth)")
    pictures = {shown(browser, "figure .ps-picture")[0].screenshot_as_png}
    for view, result in (("rival-1", RESULT.select(rival=1)), ("row-2", RESULT.select(2))):
        shown(browser, f"label:has([value={view}]) .ps-math")[0].click()
        assert_shows(browser, result)
        assert "Not the answer" in shown(browser, ".ps-standing")[0].text
        assert ("set aside" in shown(browser, ".ps-legend")[0].text) == bool(result.outliers)
        pictures.add(shown(browser, "figure .ps-picture")[0].screenshot_as_png)
    assert len(pictures) == 3
    browser.refresh()
    assert_shows(browser, RESULT.select(2))
    ring = browser.find_element("css selector", "[data-ring=row-0] use")
    ActionChains(browser).click(ring).perform()
    assert_shows(browser, RESULT.select(0))


def test_the_keyboard_chooses_and_copies(browser, visit, report):
    visit(report)
    allowed = {"permissions": ["clipboardReadWrite", "clipboardSanitizedWrite"]}
    browser.execute_cdp_cmd("Browser.grantPermissions", allowed)
    ActionChains(browser).send_keys(Keys.TAB, Keys.DOWN).perform()
    assert_shows(browser, RESULT.select(rival=1))
    status = browser.find_element("css selector", "[role=status]")
    assert "its probability is 30%" in status.get_property("textContent")
    ActionChains(browser).send_keys(Keys.TAB, Keys.TAB, Keys.ENTER).perform()
    WebDriverWait(browser, 30).until(lambda _: status.get_property("textContent") == "Copied")
    copied = browser.execute_script("return navigator.clipboard.readText()")
    assert copied == RESULT.select(rival=1).latex()


def assert_fits(browser):
    page = browser.find_element("tag name", "html")
    assert page.get_property("scrollWidth") <= page.get_property("clientWidth")


def test_a_phone_has_a_menu_and_nothing_too_wide(browser, visit, report):
    visit(report, width=340)
    Select(shown(browser, "select")[0]).select_by_value("row-2")
    assert_shows(browser, RESULT.select(2))
    assert_fits(browser)


def test_print_has_the_chosen_formula_and_no_controls(browser, visit, report):
    visit(f"{report}#rival-1", width=700, media="print")
    assert_shows(browser, RESULT.select(rival=1))
    assert not shown(browser, "button, input, select")
    assert_fits(browser)
    document = base64.b64decode(browser.print_page())
    assert 1 <= document.count(b"/Type /Page\n") <= 3


def test_the_answer_shows_without_scripts(browser, visit, report):
    visit(report, scripts=False)
    assert_shows(browser, RESULT)
    assert len(shown(browser, "figure .ps-picture")) == 1
    assert not shown(browser, "button")


@pytest.mark.parametrize(
    "make", [lambda: ambiguous(MARKUP, "y" * 90), lambda: grouped([MARKUP, "b"])]
)
def test_names_stay_text(browser, visit, make, tmp_path):
    make().report(tmp_path / "fit.html")
    visit((tmp_path / "fit.html").as_uri(), width=340)
    assert not browser.find_elements("id", "made")
    assert MARKUP in shown(browser, "figure")[0].get_property("textContent")
    assert_fits(browser)
