"""Ways to look at the page of a plan."""

import json
import re

import numpy as np

from parallel_mdvrp.model.instance import Instance
from parallel_mdvrp.model.solution import Solution

BOX = "shape => shape.getBoundingClientRect().toJSON()"
PHONE = {"viewport": {"width": 390, "height": 800}, "has_touch": True, "is_mobile": True}


def plain(*lengths):
    """One route of each length."""
    ends = np.cumsum([1, *lengths]).tolist()
    points = np.random.default_rng(0).uniform(-99, 99, (sum(lengths), 2))
    instance = Instance.from_arrays([(0, 0)], points)
    tours = [(0, *range(first, first + size)) for first, size in zip(ends, lengths, strict=False)]
    return instance, Solution.from_tours(instance, tours)


def settle(page):
    """The page's scripts put work off by up to two frames, however long those take."""
    for _ in range(3):
        page.evaluate("new Promise(requestAnimationFrame)")


def position(page, stop):
    """Where the map has drawn the stop, on the screen."""
    page.evaluate("new Promise(requestAnimationFrame)")
    at = page.locator(
        f"tr:has(.stop b:text-is({json.dumps(stop, ensure_ascii=False)}))"
    ).get_attribute("data-at")
    script = """([x, y]) => {
        const point = new DOMPoint(x, y).matrixTransform(world.getScreenCTM());
        return [point.x, point.y];
    }"""
    return np.array(page.evaluate(script, list(map(float, at.split()))))


def words(locator):
    return " ".join(locator.inner_text().split())


def hover(page, stop):
    page.mouse.move(*position(page, stop))
    return words(page.locator("#tip"))


def printed_pages(page, paper="A4"):
    return len(re.findall(rb"/Type\s*/Page\b", page.pdf(format=paper)))
