"""The page as a driver and a planner work from it, in a real browser."""

import re
from dataclasses import replace

import numpy as np
import pytest

from parallel_mdvrp import Instance, Solution, VehicleType, read, replan
from tests.formats.solutions.pages import (
    BOX,
    PHONE,
    hover,
    plain,
    position,
    printed_pages,
    settle,
    words,
)
from tests.plans import day_plan, plan_of
from tests.sheets import saved, workbook
from tests.streets import grid_server, monaco_sheets

ANDROID, IPHONE = "Mozilla/5.0 (Linux; Android 14)", "Mozilla/5.0 (iPhone; CPU iPhone OS 17_0)"


def firm(folder, count=4, **options):
    sheets = monaco_sheets(count)
    sheets["Stops"] = [row[:8] + row[9:] for row in sheets["Stops"]]
    sheets["Vehicles"] = [["Vehicle", "Depot", "Driver"], ["Van", "Yard", "Early shift"]]
    instance = read(saved(folder, workbook(**sheets), "day.xlsx"), **options)
    return instance, plan_of(instance, ("Van", *instance.ids[1:]))


def is_in_sight(page, selector):
    settle(page)
    box = page.locator(selector).evaluate(BOX)
    return 0 <= box["top"] < page.viewport_size["height"] - 20


def test_a_stop_has_the_users_columns_and_links_to_call_and_to_navigate(show, tmp_path):
    instance, plan = firm(tmp_path)
    page = show(instance, plan)
    row = page.locator("tr[data-id=S002]")
    row.scroll_into_view_if_needed()
    details = "Address 2 Sample Street Phone +377 00 00 0002 Instructions Ring at the back door"
    assert words(row.locator(".stop")) == f"Hotel 2 (S002) {details}"
    phone, navigation = (link.get_attribute("href") for link in row.locator("a").all())
    assert phone == "tel:+37700000002"
    assert navigation.endswith("destination={1:.6f},{0:.6f}".format(*instance.coords[2]))
    assert page.locator("#vehicle-1 h2 b").text_content() == "Van, Early shift"


@pytest.mark.parametrize(
    ("agent", "start"),
    [(ANDROID, "geo:0,0?q=43.7"), (IPHONE, "https://maps.apple.com/?daddr=43.7")],
)
def test_a_phone_opens_its_own_navigation(show, tmp_path, agent, start):
    page = show(*firm(tmp_path), **PHONE, user_agent=agent)
    assert page.locator("tr[data-id=S001] .go a").get_attribute("href").startswith(start)


def test_without_positions_the_link_leads_to_the_address(show, tmp_path):
    stops = saved(
        tmp_path, 'id,type,Street,City,E-mail address\nD,depot,,,\na,,"1 A&B Road",Ely,x@y\n'
    )
    instance = read(stops, matrix=saved(tmp_path, "km,D,a\nD,0,1\na,1,0\n", "matrix.csv"))
    page = show(instance, Solution.from_tours(instance, [(0, 1)]))
    assert page.locator(".go a").get_attribute("href").endswith("=1%20A%26B%20Road%2C%20Ely")


@pytest.mark.parametrize("script", [True, False])
def test_on_a_phone_each_stop_is_a_card_that_shows_all(show, script):
    page = show(*day_plan(), **PHONE, java_script_enabled=script)
    for stop in "bf":
        page.locator(f"tr[data-id={stop}]").scroll_into_view_if_needed()
        boxes = [td.bounding_box() for td in page.locator(f"tr[data-id={stop}] td:visible").all()]
        assert all(0 < box["x"] < box["x"] + box["width"] < 390 for box in boxes)
        assert len({box["y"] for box in boxes}) >= 3
    heading = "td => getComputedStyle(td, '::before').content"
    assert not script or page.locator("tr[data-id=b] td").last.evaluate(heading) == '"Driven"'


@pytest.mark.parametrize("device", [{}, PHONE])
def test_one_of_a_thousand_stops_is_found_by_its_id_in_one_step(show, device):
    page = show(*plain(*[25] * 40), **device)
    for stop in ("777", "7", "1000"):
        page.fill("#finder input", stop)
        page.keyboard.press("Enter")
        assert page.locator("tr.found").get_attribute("data-id") == stop
        assert is_in_sight(page, "tr.found")
    page.click("tr.found button")
    assert is_in_sight(page, "#map")
    assert page.locator("#world > .chosen").get_attribute("data-route") == "40"
    ring = page.locator("#pointed").evaluate(BOX)
    assert ring["x"] + ring["width"] / 2 == pytest.approx(position(page, "1000")[0], abs=1)
    page.click("#picked")
    assert is_in_sight(page, "tr.found")
    page.click("nav > a")
    assert is_in_sight(page, "h1")


def test_the_search_knows_names_addresses_vehicles_and_drivers(show, tmp_path):
    page = show(*firm(tmp_path))
    asked = {"cafe": "Café 1", "3 SAMPLE": "Grocer 3", "early": "Van", "nobody": "No stop or"}
    for query, first in asked.items():
        page.fill("#finder input", query)
        assert words(page.locator("#found li").first).startswith(first)


def test_routes_of_one_kind_of_vehicle_are_told_apart(show):
    instance, _ = day_plan()
    page = show(instance, plan_of(instance, ("Van", "a"), ("Van", "b"), ("Truck", "c")))
    titles = ["Van (route 1)", "Van (route 2)", "Truck"]
    assert page.locator("#vehicles b").all_inner_texts() == titles


def test_a_chosen_route_has_all_its_numbers_and_outlasts_a_double_click(show):
    page = show(*plain(60, 5))
    page.click("#vehicles li:nth-child(1)")
    assert "Open its table" in words(page.locator("#vehicles .chosen"))
    assert page.locator("#numbers text").all_text_contents() == list(map(str, range(1, 61)))
    page.locator("#map").dblclick(position={"x": 100, "y": 300})
    page.wait_for_selector("#map.zoomed")
    assert page.locator("#world > .chosen").get_attribute("data-route") == "1"


def test_the_wheel_alone_scrolls_the_page(show):
    page = show(*day_plan())
    page.locator("#map").hover()
    page.mouse.wheel(0, 200)
    page.wait_for_function("() => scrollY >= 200")
    assert page.locator("#wheel").is_visible() and not page.locator("#map.zoomed").count()


def test_times_after_midnight_and_times_without_a_clock(show):
    windows, late = [(0, 3000), (1500, 1560)], [VehicleType(name="Night", hours=(1320, 1800))]
    night = Instance.from_arrays(
        [(0, 0)], [(3, 4)], windows=windows, vehicle_types=late, clock_times=True
    )
    page = show(night, plan_of(night, ("Night", "1")))
    assert "Window 01:00 (+1 d)–02:00 (+1 d)" in hover(page, "1")
    earth = Instance.from_arrays([(7, 43)], [(7, 43.1)], metric="great-circle", speed=0.5)
    assert "Arrive 22 min" in hover(show(earth, Solution.from_tours(earth, [(0, 1)])), "1")
    assert "own unit of time" in show(*plain(1)).locator("#vehicle-1").text_content()


def test_on_paper_depots_have_an_area_and_a_long_route_keeps_its_name(show):
    instance, plan = plain(40)
    page = show(replace(instance, labels=("A long name of a place, " * 5,) * 41), plan)
    page.emulate_media(media="print")
    assert page.locator("rect.base").count() == 3
    assert (
        page.locator(".driver table").evaluate("t => parseFloat(getComputedStyle(t).fontSize)") > 10
    )
    assert printed_pages(page) > 2
    assert words(page.locator(".driver thead")).startswith("1. Vehicle 1")


def test_routes_follow_the_streets_and_credit_their_makers(show, tmp_path, monkeypatch):
    monkeypatch.setenv("PMDVRP_CACHE", str(tmp_path))
    with grid_server() as server:
        page = show(*firm(tmp_path, roads=server.url))
    here, there = position(page, "Café 1 (S001)"), position(page, "Hotel 2 (S002)")
    page.mouse.move(there[0], (here[1] + there[1]) / 2)
    assert words(page.locator("#tip")).startswith("Route 1")
    legs = page.locator("#world .line").get_attribute("d").split("M")[1:]
    steps = np.array([re.split("[l ]", leg)[2:] for leg in legs], float).reshape(-1, 2)
    assert not steps.all(axis=1).any(), "a grid has no slanting street"
    for part in ("#credit", ".sketch small"):
        assert page.locator(part).text_content() == "© OpenStreetMap contributors"
    assert "km" in words(page.locator("#figures"))


def test_changes_are_listed_and_marked(show):
    instance, _ = day_plan(windows=None)
    former = plan_of(instance, ("Van", "a"), ("Truck", "c"))
    page = show(instance, replan(instance, former, now="08:11", iterations=200))
    assert re.match(r"Changes at 08:11 .* takes on b", words(page.locator("#changes")))
    assert page.locator("tr[data-id=b] mark").text_content() == "new"
    assert page.locator("tr[data-id=a] mark").text_content() == "done"
    assert page.locator(".driver:has([data-id=b]) .change").text_content().startswith("From 08:11")
