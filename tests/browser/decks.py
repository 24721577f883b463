"""Open an exported deck and say what is wrong with it."""

from pathlib import Path

FIND_FAULTS = Path(__file__).with_name("deck_faults.js").read_text(encoding="utf-8")


def watch_requests(page, folder):
    """A list that collects whatever the page asks for from beyond `folder`."""
    outside, allowed = [], (f"{folder.as_uri()}/", "data:", "blob:")
    page.on("request", lambda asked: asked.url.startswith(allowed) or outside.append(asked.url))
    return outside


def deck_faults(page, deck):
    """One line for each fault. `page` is a guarded page that has shown nothing else."""
    outside = watch_requests(page, deck.parent)
    page.goto(deck.as_uri())
    faults = page.evaluate(FIND_FAULTS)
    faults += [f"outside request: {url}" for url in outside]
    return faults + [f"script error: {error}" for error in page.errors]
