"""Open an exported deck and say what is wrong with it."""

from pathlib import Path

FIND_FAULTS = Path(__file__).with_name("deck_faults.js").read_text(encoding="utf-8")


def deck_faults(page, deck):
    """One line for each fault. `page` is a guarded page that has shown nothing else."""
    page.goto(deck.as_uri())
    faults = page.evaluate(FIND_FAULTS)
    faults += [f"outside request: {url}" for url in page.outside_requests]
    return faults + [f"script error: {error}" for error in page.errors]
