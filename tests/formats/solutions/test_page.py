"""The page of a plan, in a real browser."""

import re
from dataclasses import replace

import numpy as np
import pytest

from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.solution import Solution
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
from tests.plans import day, day_plan, plan_of, random_plan

HOSTILE = '</script><img src=x onerror="alert(1)">{{ 7*7 }}&amp;'


def test_the_figures_and_a_drivers_table(show):
    page = show(*day_plan())
    assert "Cost 88.50 Vehicles 3 Stops served 4 of 6" in words(page.locator("#figures"))
    costs = "Distance 50.00 56% Time 11.50 13% Fixed 20.00 23% Lost prizes 7.00 8%"
    assert costs in words(page.locator("#costs"))
    assert "Truck from Yard (D) to Home (H)" in page.locator("#vehicle-2 h2").text_content()
    assert "2 stops are not served" in words(page.locator("#warning"))
    page.locator("#vehicle-1").scroll_into_view_if_needed()
    row = (
        "2 b pick up 08:19 41 min 09:05 09:00–10:00 6 kg / 1.5 Pallets 6 kg / 1.5 Pallets 9.00 Map"
    )
    assert words(page.locator("#vehicle-1 tbody tr").nth(2)) == row


def test_hovering_over_the_map_gives_a_stops_details(show):
    page = show(*day_plan())
    assert hover(page, "Bakery (a)").startswith("Bakery (a) Stop 1 of route 1, Van Action deliver")
    assert "Notes needs crane" in hover(page, "c")
    assert re.match(
        r"Far farm \(e\) Unserved Reason It has a prize of 7", hover(page, "Far farm (e)")
    )
    page.mouse.move(*(position(page, "Bakery (a)") + position(page, "b")) / 2)
    assert words(page.locator("#tip")).startswith("Route 1, Van from Yard (D) and back")
    page.mouse.move(0, 0)
    assert page.locator("#tip").is_hidden()


def test_the_map_zooms_about_the_pointer_and_pans(show):
    page = show(*day_plan())
    here, there = position(page, "b"), position(page, "d")
    assert there[0] < here[0] and there[1] > here[1], "south-west is at the lower left"
    page.mouse.move(*here)
    page.keyboard.down("Control")
    page.mouse.wheel(0, -300)
    page.wait_for_selector("#map.zoomed")
    assert position(page, "b") == pytest.approx(here, abs=1.5)
    assert position(page, "d") - position(page, "b") == pytest.approx(2 * (there - here), abs=0.1)
    page.mouse.down()
    page.mouse.move(*here + 40, steps=3)
    page.mouse.up()
    assert position(page, "b") == pytest.approx(here + 40, abs=1.5)
    assert hover(page, "b").startswith("b Stop 2")
    page.click("#zoom-all")
    assert position(page, "d") == pytest.approx(there)


def test_arrows_point_the_way_of_travel(show):
    page = show(*day_plan())
    page.click("#vehicles li:nth-child(3)")
    assert page.locator("#world > .chosen").get_attribute("data-route") == "3"
    assert "d" in page.locator("#labels text").all_text_contents()
    [arrow] = page.locator("#arrows path").all()
    back = re.search(r"l\S+ ([^l]+)", arrow.get_attribute("d"))[1]
    assert float(back) < 0, "the route goes south, so the arrow's base is above its tip"


def test_the_timeline_shows_waiting_and_a_stops_window(show):
    page = show(*day_plan())
    lane = page.locator("#timeline .day").first
    lane.scroll_into_view_if_needed()
    settle(page)
    wait, drive = (lane.locator(kind).evaluate(BOX) for kind in (".waiting", ".driving"))
    assert wait["width"] / drive["width"] == pytest.approx(41 / 63, abs=0.005)
    page.mouse.move(wait["x"] + wait["width"] / 2, wait["y"] + wait["height"] / 2)
    assert "Wait 41 min" in words(page.locator("#tip"))
    opens = lane.locator(".window").evaluate(BOX)["x"]
    assert opens == pytest.approx(wait["x"] + wait["width"], abs=1)


@pytest.mark.parametrize("paper", ["A4", "Letter"])
def test_each_driver_gets_one_printed_page_after_the_overview(show, paper):
    assert printed_pages(show(*day_plan()), paper) == 1 + 3
    assert printed_pages(show(*plain(1, 24, 30, 44, 58, 75, 118)), paper) == 1 + 7


def test_wide_tables_keep_to_one_page_too(show):
    instance, plan = random_plan(1, 120, labels=tuple(f"Main Street {k}" for k in range(123)))
    page = show(instance, plan)
    page.add_style_tag(content="#overview { display: none; }")
    assert printed_pages(page, "Letter") == len(plan.routes)


def test_one_driver_is_printed_alone(show):
    page = show(*day_plan())
    page.evaluate("window.print = () => {}; null")
    page.click("#vehicle-2 .print")
    assert printed_pages(page) == 1
    page.click("#print")
    assert printed_pages(page) == 4


def test_users_text_stays_text(show):
    names = [HOSTILE + name for name in "1234"]
    hostile = {"name": HOSTILE, "load_names": [HOSTILE, "\0\u202e"], "labels": (HOSTILE,) * 8}
    page = show(*day_plan(names, **hostile))
    assert page.title() == f"{HOSTILE}: route plan"
    assert page.locator("#vehicles b").all_inner_texts() == names[:3]
    assert hover(page, f"{HOSTILE} (a)").count(HOSTILE) == 4
    assert (page.locator("img").count(), page.locator("script").count()) == (0, 1)


def test_a_phone_needs_no_sideways_scrolling_and_taps_in_place_of_hover(show):
    page = show(*day_plan(), **PHONE)
    page.touchscreen.tap(*position(page, "c"))
    assert words(page.locator("#tip")).startswith("c Stop 1 of route 2, Truck")
    page.locator("#vehicle-3").scroll_into_view_if_needed()
    assert page.evaluate("document.documentElement.scrollWidth") <= 390


def test_two_fingers_zoom(show):
    page = show(*day_plan(), **PHONE)
    (x, y), before = position(page, "b"), position(page, "b") - position(page, "d")
    screen = page.context.new_cdp_session(page)
    for kind, apart in (("Start", 20), ("Move", 40), ("Move", 60)):
        fingers = [{"x": x + side * apart, "y": y} for side in (-1, 1)]
        screen.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": fingers})
    screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    assert position(page, "b") - position(page, "d") == pytest.approx(3 * before, rel=0.01)


def test_a_mail_preview_without_scripts_still_shows_the_plan(show):
    page = show(*day_plan(), java_script_enabled=False)
    assert page.locator("#world .line").first.bounding_box()["width"] > 30
    assert page.locator("button:visible").count() == 0
    assert printed_pages(page) == 4


def test_without_coordinates_there_is_no_map(show):
    instance = Instance.from_arrays(1, 2, distances=1 - np.eye(3))
    page = show(instance, Solution.from_tours(instance, [(0, 1, 2)]))
    assert page.locator("#map, .sketch, #costs, #unserved").count() == 0
    page.locator("#timeline .day").hover()
    assert "of route 1 Action" in words(page.locator("#tip"))


def test_a_plan_without_routes(show):
    page = show(day(), plan_of(day()))
    assert page.locator("#unserved tbody tr").count() == 6
    assert "Unserved" in hover(page, "c")
    assert printed_pages(page) == 1


@pytest.mark.parametrize("scale", [0, 1e-6, 1e9])
def test_coordinates_of_any_scale(show, scale):
    instance, plan = plain(3)
    instance = replace(instance, coords=instance.coords * scale)
    page = show(instance, Solution.from_tours(instance, plan.tours(instance)))
    assert ("and 2 more here" if scale == 0 else "2 Stop 2 of route 1") in hover(page, "2")


def test_thousands_of_stops_make_a_small_page_that_zooms(show, tmp_path):
    page = show(*plain(*[25] * 160))
    assert (tmp_path / "plan.html").stat().st_size < 2_500_000
    page.mouse.move(*position(page, "4000"))
    page.keyboard.down("Control")
    for _ in range(10):
        page.mouse.wheel(0, -100)
        page.evaluate("new Promise(requestAnimationFrame)")
    assert "4000 Stop 25 of route 160" in hover(page, "4000")
