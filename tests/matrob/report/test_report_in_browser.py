import json
import os
import shutil
from fractions import Fraction

import pytest
from support import EXAMPLES, graph

import matrob
from combinatorial.problem import Origin
from combinatorial.problem.numbers import figure

webdriver = pytest.importorskip("selenium.webdriver")

QUIET = (
    "headless disable-gpu disable-quic no-first-run disable-background-networking disable-component-update disable-sync"
)


@pytest.fixture(scope="module")
def browser():
    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    driver = shutil.which("chromedriver")
    if not (program and driver):
        pytest.skip("Chromium and its driver are not on PATH")
    options = webdriver.ChromeOptions()
    options.binary_location = program
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    for flag in [*QUIET.split(), "window-size=1280,1000", *["no-sandbox"] * is_root]:
        options.add_argument(f"--{flag}")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as chromium:
        yield chromium


@pytest.fixture
def opened(browser, tmp_path):
    """Open a report, and give a finder of elements. Afterwards it must have had no error, and requested only itself."""
    page = tmp_path / "page.html"

    def open_report(instance, **options):
        matrob.write_report(instance, page, **options)
        browser.get("about:blank")
        for log in ("performance", "browser"):
            browser.get_log(log)
        browser.get(page.as_uri())
        return lambda selector: browser.find_elements("css selector", selector)

    yield open_report
    events = [json.loads(entry["message"])["message"] for entry in browser.get_log("performance")]
    urls = {event["params"]["request"]["url"] for event in events if event["method"] == "Network.requestWillBeSent"}
    assert urls - {"data:,"} == {page.as_uri()}
    assert browser.get_log("browser") == []


def shown(find, name):
    return figure(find(f"#{name}")[0].get_attribute("value"))


def test_dragging_the_slider_gives_the_value_of_solve(browser, opened):
    network = matrob.load(EXAMPLES / "backbone.json")
    find = opened(network, budget=2000)
    assert shown(find, "change") == Fraction(7179, 5) and find("#change")[0].text == "1435.8"
    (slider,), budgets, pictures = find("#slider"), [], set()
    for share in (-0.49, -0.2, 0.07, 0.31, 0.49):
        drag = webdriver.ActionChains(browser, duration=0).click_and_hold(slider)
        drag.move_by_offset(round(share * slider.size["width"]), 0).release().perform()
        result = matrob.solve(network, shown(find, "budget"))
        assert (shown(find, "change"), find("#sentence")[0].text) == (result.change, result.summary())
        assert len(find("#attack tbody tr")) == min(10, len(result.shifts))
        budgets.append(result.budget)
        pictures.add(find("#picture")[0].get_attribute("innerHTML"))
    assert budgets == sorted(set(budgets)) and len(pictures) == 5


@pytest.mark.parametrize(
    ("name", "reading"), [("backbone.json", {}), ("jobs.csv", {"maximize": True}), ("shifts.csv", {})]
)
def test_the_keys_go_through_every_removal(opened, name, reading):
    instance = matrob.load(EXAMPLES / name, **reading)
    find = opened(instance, model="discrete", max_budget=5)
    (slider,) = find("#slider")
    slider.send_keys(webdriver.Keys.HOME)
    for budget in range(6):
        result = matrob.solve(instance, budget, model="discrete")
        assert (shown(find, "budget"), shown(find, "change")) == (budget, result.change)
        assert len(find("#picture .cross")) == len(result.removed)
        slider.send_keys(webdriver.Keys.ARROW_RIGHT)


def test_figures_past_a_float_are_exact(opened):
    instance = graph(("a", "b", 10**400), ("a", "b", 3 * 10**400 + 1, 2))
    find = opened(instance, max_budget=9 * 10**400)
    find("#slider")[0].send_keys(webdriver.Keys.END)
    assert shown(find, "change") == matrob.solve(instance, 9 * 10**400).change


def test_names_show_as_text(browser, opened):
    names = ["<script>", "</script><img src=x>", "<!--", "$name &amp;"]
    edges = [(a, b, weight) for weight, (a, b) in enumerate(zip(names, names[1:] + names[:1], strict=True))]
    origin = Origin(name="<i>links", weight="<u>", notes=("<b>note",))
    find = opened(graph(*edges).replace(origin=origin), budget=1, model="discrete")
    assert {label.text for label in find("#picture .name")} == set(names)
    assert find("#attack td")[0].text == find("#vital td")[0].text == "<script> - </script><img src=x>"
    assert browser.title == "Robustness of <i>links"
    assert len(find("script")) == 2 and not find("img, i, u, b")


def test_a_large_network_shows_names_when_zoomed_and_can_be_dragged(browser, opened):
    grid = [((x, y), (x + dx, y + 1 - dx), 1) for x in range(11) for y in range(11) for dx in (0, 1)]
    find = opened(graph(*grid), max_budget=0)
    assert not find("#picture .name")
    for _ in range(2):
        find("#zoom-in")[0].click()
    names = {label.text for label in find("#picture .name")}
    webdriver.ActionChains(browser, duration=0).drag_and_drop_by_offset(find("#picture")[0], 250, 0).perform()
    assert names and names != {label.text for label in find("#picture .name")}
    find("#zoom-fit")[0].click()
    assert not find("#picture .name")
