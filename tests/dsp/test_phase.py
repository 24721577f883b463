"""Linear and minimum phase, with the figures and traps of lessons 07 and 15."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import signal

from lessonlib.dsp import amplitude, db, group_delay, linear_phase_type, minimum_phase, zeros

F = np.linspace(0, 1, 501)
HAMMING = signal.firwin(41, 0.3, scale=False)


def response(taps, f=F):
    return signal.freqz(taps, worN=np.asarray(f, dtype=float), fs=2)[1]


def random_of_type(kind):
    h = np.random.default_rng(kind).standard_normal(21 if kind % 2 else 20)
    return h + h[::-1] if kind <= 2 else h - h[::-1]


@pytest.mark.parametrize("kind, forced", [(1, []), (2, [1]), (3, [0, 1]), (4, [0])])
def test_the_four_types(kind, forced):
    h = random_of_type(kind)
    delay = (len(h) - 1) / 2
    assert [linear_phase_type(h * scale) for scale in (1e-20, 1, 1e20)] == [kind] * 3
    a = amplitude(h, F, fs=2)
    assert a.min() < 0 < a.max()
    quarter_turn = 1 if kind <= 2 else 1j
    assert_allclose(quarter_turn * a * np.exp(-1j * np.pi * F * delay), response(h), atol=1e-12)
    assert F[abs(a) < 1e-12].tolist() == forced
    delays = group_delay(h, F, fs=2)
    assert F[np.isnan(delays)].tolist() == forced
    assert set(delays[~np.isnan(delays)]) == {delay}
    z = zeros(h)
    for partners in (1 / z, z.conj()):
        assert abs(z[:, None] - partners).min(axis=0).max() < 1e-9


def test_a_periodic_window_spoils_linear_phase():
    h = signal.firwin(41, 0.3, window="boxcar") * signal.get_window("hamming", 41)
    assert linear_phase_type(h) is None
    with pytest.raises(ValueError, match="neither symmetric"):
        amplitude(h, F, fs=2)


def test_integer_taps_do_not_overflow():
    assert linear_phase_type(np.array([-32768, -32768], np.int16)) == 2
    assert amplitude(np.array([30_000, 30_000], np.int16), 0, fs=2) == 60_000


def test_scipys_hilbert_design_is_plus_90_degrees_and_dies_at_both_ends():
    h = signal.remez(31, [0.1, 0.9], [1], type="hilbert", fs=2)
    assert linear_phase_type(h) == 3
    assert_allclose(amplitude(h, [0, 0.25, 0.5, 1], fs=2), [0, 1, 1, 0], atol=0.005)
    angle = np.pi / 4 * np.arange(200)
    usual = np.convolve(np.cos(angle), -h, "same")
    assert_allclose(usual[15:-15], np.sin(angle)[15:-15], atol=0.005)


def test_first_difference_has_the_amplitude_of_a_differentiator():
    assert_allclose(amplitude([1, -1], F, fs=2), 2 * np.sin(np.pi * F / 2), atol=1e-14)


def test_a_highpass_can_be_type_one_or_four():
    one = signal.firwin(41, 0.6, pass_zero=False)
    four = signal.firwin(40, 0.4) * (-1) ** np.arange(40)
    assert (linear_phase_type(one), linear_phase_type(four)) == (1, 4)
    for h in (one, four):
        assert_allclose(abs(amplitude(h, [0, 0.6, 0.9, 1], fs=2)), [0, 0.5, 1, 1], atol=0.005)


@pytest.mark.filterwarnings("ignore::UserWarning", "ignore::RuntimeWarning")
def test_group_delay_is_nan_at_the_zeros_where_scipy_gives_nonsense():
    h, nulls = np.ones(8) / 8, np.array([0.25, 0.5, 0.75, 1])
    assert abs(signal.group_delay((h, 1), w=nulls, fs=2)[1]).max() > 1e12
    assert np.isnan(group_delay(h, nulls, fs=2)).all()
    assert (group_delay(h, nulls - 1e-10, fs=2) == 3.5).all()


def test_group_delay_is_exact_through_a_deep_stopband_and_with_padding():
    h = signal.firwin(201, 0.3, window=("kaiser", 18))
    assert (group_delay(h, F, fs=2) == 100).all()
    assert group_delay([0, 0, 1, 2, 1], 0.3, fs=2) == 3
    assert np.isnan(group_delay([0, 0], F, fs=2)).all()


def test_nonlinear_group_delay_is_right_or_nan_however_near_a_zero():
    f = np.r_[F, 0.5 + 10.0 ** -np.arange(1, 17)]
    cosine = np.cos(np.pi * f)
    expected = 1 + 3.5 + (0.49 - 0.7 * cosine) / (1.49 - 1.4 * cosine)
    delays = group_delay(np.r_[0, np.convolve(np.ones(8), [1, -0.7])], f, fs=2)
    defined = ~np.isnan(delays)
    assert_allclose(delays[defined], expected[defined], atol=1e-3)
    distance = abs(f[:, None] - [0.25, 0.5, 0.75, 1]).min(axis=1)
    assert defined[distance > 5e-6].all() and not defined[distance < 1e-12].any()


@pytest.mark.parametrize(
    "h, count",
    [
        (HAMMING, 38),
        (signal.firwin(41, 0.33, window="hann"), 38),
        (signal.firwin(101, 0.33, window="blackman"), 98),
        (signal.firwin(101, 0.333, window=("kaiser", 25)), 100),
    ],
    ids=["sinc zero", "hann", "blackman", "small but real"],
)
def test_zeros_survive_tiny_end_taps(h, count):
    z = zeros(h)
    assert len(z) == count
    assert abs(np.polyval(h, np.where(abs(z) > 1, 1 / z, z))).max() < 1e-13
    assert abs(np.log(abs(z)).sum()) < 1e-4  # reciprocal pairs cancel


def test_zeros_of_a_moving_average_and_of_a_delay():
    assert_allclose(zeros(np.ones(5)), np.exp(2j * np.pi * np.array([-2, -1, 1, 2]) / 5))
    assert zeros([0, 3, 0]).size == 0


@pytest.mark.parametrize(
    "h",
    [
        HAMMING,
        signal.firwin(40, 0.3),
        np.ones(8) / 8,
        np.poly(-np.ones(8)) / 256,
        signal.firwin(61, 0.4, pass_zero=False, window="hann"),
        signal.remez(61, [0, 0.35, 0.45, 1], [1, 0], weight=[1, 10], fs=2),
        signal.remez(31, [0.05, 0.95], [1], type="hilbert", fs=2),
        signal.firwin(201, 0.3, window=("kaiser", 21)),
    ],
    ids=["hamming", "even", "average", "binomial", "highpass", "remez", "hilbert", "200 dB"],
)
def test_minimum_phase_keeps_the_magnitude_and_brings_the_energy_forward(h):
    m = minimum_phase(h)
    assert len(m) == len(h) and m[0] > 0
    before, after = abs(np.fft.rfft(h, 20_000)), abs(np.fft.rfft(m, 20_000))
    assert abs(after - before).max() < 1e-6
    lobes = signal.find_peaks(before, height=1e-13)[0]
    assert_allclose(db(after[lobes]), db(before[lobes]), atol=0.01)
    assert abs(np.roots(m)).max() < 1.0001
    assert (np.cumsum(m**2) >= np.cumsum(h**2) - 1e-7).all()


def test_minimum_phase_is_reflecting_the_outer_zeros():
    h = np.poly([2j, -2j, 0.5, -1.25])
    assert_allclose(minimum_phase(h), 5 * np.poly([0.5j, -0.5j, 0.5, -0.8]), atol=1e-12)
    assert_allclose(minimum_phase([0, 0, -3]), [3, 0, 0], atol=1e-12)
    assert minimum_phase([0, 0]).tolist() == [0, 0]
    assert np.nanmax(group_delay(minimum_phase(HAMMING), F[F < 0.2], fs=2)) < 20 / 2


def test_scipy_halves_the_attenuation_unless_told_not_to():
    def attenuation(taps):
        return -db(response(taps, F[F >= 0.45])).max()

    full = attenuation(HAMMING)
    assert attenuation(signal.minimum_phase(HAMMING)) == pytest.approx(full / 2, abs=1)
    assert attenuation(signal.minimum_phase(HAMMING, half=False)) == pytest.approx(full, abs=0.01)
    assert attenuation(minimum_phase(HAMMING)) == pytest.approx(full, abs=0.001)


def test_zeros_on_the_circle_need_a_floor_and_a_long_fft():
    h = np.ones(8) / 8  # already minimum phase, so it should come back unchanged
    assert abs(np.fft.rfft(h, 64)).min() == 0
    assert abs(signal.minimum_phase(h, half=False, n_fft=64) - h).max() > 0.01
    assert_allclose(minimum_phase(h), h, atol=1e-8)


@pytest.mark.parametrize(
    "function, taps, message",
    [
        (zeros, [0, 0], "all 0"),
        (zeros, np.ones(1002), "limit of 1,001"),
        (minimum_phase, np.ones(16_385), "limit of 16,384"),
    ],
)
def test_refusals(function, taps, message):
    with pytest.raises(ValueError, match=message):
        function(taps)
