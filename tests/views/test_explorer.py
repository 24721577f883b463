import warnings

import numpy as np
import pytest

from lessonlib.views import Explorer, Scene, Slider, listen, taps_panel


def draw(n):
    if n == 0:
        raise ValueError("A filter needs a tap.")
    if n == 8:
        warnings.warn("Eight is many.", stacklevel=1)
    sound = (lambda: listen(np.ones(100), fs=8000)) if n == 2 else None
    return Scene([taps_panel(np.ones(n))], f"{n} taps, {1 / (9 - n):.2f}.", sound)


@pytest.fixture
def explorer():
    return Explorer("Ones", draw, n=Slider("Taps", 0, 9, value=2))


def test_one_bundle_holds_the_widget_and_its_picture(explorer):
    data, metadata = explorer._repr_mimebundle_()
    assert set(data) == {"application/vnd.jupyter.widget-view+json", "image/png", "text/plain"}
    assert "2 taps" in data["text/plain"] and "h[n]" in metadata["image/png"]["alt"]


@pytest.mark.parametrize(("n", "sentence"), [(0, "needs a tap"), (9, "could not be drawn")])
def test_a_failure_shows_a_sentence_and_no_stale_curve(explorer, n, sentence):
    explorer._inputs["n"].value = n
    frame = explorer._figure.frame
    assert sentence in frame["readout"] and frame["panels"] == [] and not explorer._figure.busy
    assert "image/png" in explorer._repr_mimebundle_()[0]
    assert explorer.set(n=3).error is None and explorer._figure.frame["panels"]


def test_warnings_join_the_readout(explorer):
    assert explorer.set(n=8).scene.readout.endswith("Warning: Eight is many.")


def test_sound_is_made_on_request_and_goes_with_its_setting(explorer):
    assert explorer._players.value == ""
    explorer._listen.click()
    assert "<audio" in explorer._players.value
    assert explorer.set(n=3)._players.value == ""


def test_an_unknown_control_is_named(explorer):
    with pytest.raises(ValueError, match="No control is called m; try n"):
        explorer.set(m=1)
