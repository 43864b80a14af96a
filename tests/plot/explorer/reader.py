"""What a reader does and sees on the map."""

import csv
from itertools import combinations

BOXES = "all => all.map(one => one.getBoundingClientRect().toJSON())"


def discs(frame):
    return frame.get_by_role("listbox", name="Map of").get_by_role("option")


def trail(frame):
    return frame.locator("#trail button").all_text_contents()


def title(frame):
    return frame.locator("h1").text_content()


def press(frame, *keys):
    for key in keys:
        frame.page.keyboard.press(key)
    frame.evaluate("new Promise(requestAnimationFrame)")


def find(frame, text):
    frame.get_by_role("combobox", name="Find a node").fill(text)
    press(frame, "Enter")


def saved(frame, action=None):
    action = action or frame.locator("#save").click
    if folder := getattr(frame.page.context.browser, "downloads", None):
        earlier = set(folder.iterdir())
        action()
        frame.wait_for_timeout(3000)
        (path,) = set(folder.iterdir()) - earlier
    else:
        with frame.page.expect_download() as download:
            action()
        path = download.value.path()
    with open(path, encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream))


def labels_apart(frame):
    """Their texts, once it is known that none covers another."""
    labels = frame.locator("#labels div")
    for one, other in combinations(labels.evaluate_all(BOXES), 2):
        sides = [("right", "left"), ("bottom", "top")]
        assert any(a[end] <= b[start] for a, b in ((one, other), (other, one)) for end, start in sides)
    return labels.all_text_contents()


def fills(frame):
    return frame.locator("#drawing .point").evaluate_all("all => all.map(one => one.style.fill)")


def rows(frame, heading):
    """The lines of each entry under a heading of the panel."""
    entries = frame.locator(f"#panel h2:text-is('{heading}') + ul > li").all_inner_texts()
    return [entry.split("\n") for entry in entries]


def rgb(colour):
    return f"rgb{tuple(bytes.fromhex(colour[1:]))}"
