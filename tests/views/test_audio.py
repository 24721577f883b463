import io

import numpy as np
import pytest
import soundfile

from lessonlib.views import listen

TONE = np.sin(2 * np.pi * 100 * np.arange(8000) / 8000)


def decoded(players):
    return [soundfile.read(io.BytesIO(clip)) for clip in players.clips.values()]


def test_clips_share_one_gain():
    (loud, _), (quiet, _) = decoded(listen({"loud": TONE, "quiet": TONE / 10}, fs=8000))
    assert loud.std() / quiet.std() == pytest.approx(10, rel=1e-3)


@pytest.mark.parametrize("x", [1e6 * TONE, (32767 * TONE).astype(np.int16), np.eye(999)[500]])
def test_nothing_is_loud(x):
    ((played, _),) = decoded(listen(x, fs=8000))
    assert 0.1 < abs(played).max() <= 0.5001 and played.std() <= 0.1001


def test_a_low_rate_is_raised_without_changing_the_pitch():
    ((played, fs),) = decoded(listen(TONE[::8], fs=1000))
    assert fs == len(played) == 8000 and abs(np.fft.rfft(played)).argmax() == 100


def test_a_long_clip_is_cut_and_says_so():
    players = listen(np.zeros((8000 * 30, 3)), fs=8000)
    assert decoded(players)[0][0].shape == (8000 * 20, 2) and "first 20 s" in repr(players)


def test_labels_stay_text():
    assert "<script" not in listen({'"><script>': TONE}, fs=8000)._repr_html_()


@pytest.mark.parametrize(
    ("x", "fs", "cause"), [([], 8000, "empty"), ([np.nan], 8000, "NaN"), (TONE, 2, "Hz")]
)
def test_refusals(x, fs, cause):
    with pytest.raises(ValueError, match=cause):
        listen(x, fs=fs)
