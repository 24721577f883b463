import tracemalloc

import numpy as np
import pytest

from lessonlib import StreamingFIRFilter

direct_and_partitioned = pytest.mark.parametrize("numtaps", [20, 1500])


def assert_filtered(pieces, x, taps):
    expected = np.apply_along_axis(np.convolve, 0, x, taps)
    actual = np.concatenate(pieces)
    assert actual.shape == expected.shape
    assert np.abs(actual - expected).max() <= 1e-10 * np.abs(expected).max()


@pytest.mark.parametrize("frame_shape", [(), (1,), (3,)])
def test_any_way_of_cutting_the_stream_equals_numpy(frame_shape):
    rng = np.random.default_rng(1)
    for _ in range(60):
        x = rng.normal(size=(rng.integers(1, 6000), *frame_shape))
        taps = rng.normal(size=rng.choice([1, 2, 512, 513, 1024, *rng.integers(1, 4000, 8)]))
        stream = StreamingFIRFilter(taps, block_size=int(5000 ** rng.random()))
        cuts = rng.integers(0, len(x) + 1, rng.integers(0, 40))
        blocks = np.split(x, np.sort([0, *cuts, *cuts[:3]]))  # a repeated cut is an empty block
        outputs = [stream.process(block) for block in blocks]
        assert [output.shape for output in outputs] == [block.shape for block in blocks]
        assert_filtered([*outputs, stream.flush()], x, taps)


@direct_and_partitioned
def test_each_sample_is_answered_at_once(numtaps):
    taps = np.random.default_rng(2).normal(size=numtaps)
    stream = StreamingFIRFilter(taps)
    for n, tap in enumerate(taps):
        assert stream.process([n == 0]) == pytest.approx([tap], abs=1e-12)


@direct_and_partitioned
@pytest.mark.parametrize("restart", ["flush", "reset"])
def test_a_restart_forgets_the_signal_and_its_channels(numtaps, restart):
    rng = np.random.default_rng(3)
    x, taps = rng.normal(size=1000), rng.normal(size=numtaps)
    stream = StreamingFIRFilter(taps)
    stream.process(rng.normal(size=(777, 2)))
    getattr(stream, restart)()
    assert_filtered([stream.process(x), stream.flush()], x, taps)
    assert np.array_equal(stream.flush(), np.zeros(numtaps - 1))


@direct_and_partitioned
def test_a_refused_block_leaves_the_state_intact(numtaps):
    rng = np.random.default_rng(4)
    x, taps = rng.normal(size=(2000, 2)), rng.normal(size=numtaps)
    stream = StreamingFIRFilter(taps)
    with pytest.raises(ValueError, match="NaN"):
        stream.process([np.nan])  # must not settle the number of channels either
    first = stream.process(x[:700])
    late_nan = np.ones((900, 2))
    late_nan[899, 1] = np.nan
    for block, message in [
        (late_nan, r"block\[899, 1\] is NaN"),
        (np.ones(10), "channels changed from 2 to 1"),
        (np.ones((2, 256)), "channels changed from 2 to 256"),
        (None, "array of numbers"),
    ]:
        with pytest.raises(ValueError, match=message):
            stream.process(block)
    assert stream.process([]).shape == (0,)
    assert_filtered([first, stream.process(x[700:]), stream.flush()], x, taps)


@direct_and_partitioned
def test_the_caller_may_reuse_its_arrays(numtaps):
    rng = np.random.default_rng(5)
    x, taps = rng.normal(size=2560), rng.normal(size=numtaps)
    scratch_taps, buffer, outputs = taps.copy(), np.empty(256), []
    stream = StreamingFIRFilter(scratch_taps)
    scratch_taps[:] = 0
    for block in x.reshape(-1, 256):
        buffer[:] = block
        output = stream.process(buffer)
        outputs.append(output.copy())
        output[:] = buffer[:] = 99
    assert_filtered([*outputs, stream.flush()], x, taps)


@direct_and_partitioned
def test_memory_does_not_grow_with_the_stream(numtaps):
    stream = StreamingFIRFilter(np.ones(numtaps))
    tracemalloc.start()
    try:
        stream.process(np.ones(2000))
        before = tracemalloc.get_traced_memory()[0]
        for frames in [300] * 500 + [100_000]:
            stream.process(np.ones(frames))
        after = tracemalloc.get_traced_memory()[0]
    finally:
        tracemalloc.stop()
    assert after - before < 20_000  # the stream carried 2 MB
