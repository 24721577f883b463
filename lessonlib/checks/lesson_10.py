"""Checks and hints for lesson 10, block filtering."""

import inspect
import itertools
import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from lessonlib.dsp import StreamingFIRFilter, convolve
from lessonlib.dsp.validate import FloatArray

from .answers import as_array, as_function, as_integer, as_number, as_parts, kind_of, run
from .diagnosis import is_close, require_close
from .engine import NotYet, exercise
from .own_work import require_own_work

_BLOCK_SIZES = (64, 256, 1024, 4096)
_TIMED_FRAMES = 441_000
_QUICKEST_CALL, _SLOWEST_CALL = 5e-6, 0.01  # seconds, for a block of 64
_WRAPPED = "The end has wrapped around onto the start: the FFT is too short for the result."
_STATE_LOST = "Every block starts from silence: the state is lost between blocks."


def _wrapped(y: FloatArray, size: int) -> FloatArray:
    """What a circular convolution of `size` points makes of the linear convolution `y`."""
    return np.pad(y, (0, -len(y) % size)).reshape(-1, size).sum(axis=0)


def _cut(x: np.ndarray, sizes: Sequence[int]) -> list[np.ndarray]:
    """`x` in blocks whose lengths go round `sizes`."""
    ends = itertools.accumulate(itertools.cycle(sizes))
    joins: list[int] = list(itertools.takewhile(lambda end: end < len(x), ends))
    return np.split(x, joins)


def _forgetful(blocks: Sequence[np.ndarray], taps: np.ndarray) -> FloatArray:
    return np.concatenate([convolve(block, taps)[: len(block)] for block in blocks])


@exercise(
    "10.1",
    "Count the blocks",
    hints=[
        "A block of L samples convolved with N taps is L + N − 1 long, and must fit in K.",
        "The full output is longer than the input, by the time that the filter takes to ring out.",
        "Each overlap-save block gives L outputs. Divide the output's length by L and round up.",
    ],
)
def count_the_blocks(answer: Any) -> str:
    frames, numtaps, size = 50_000, 300, 1024
    given = as_parts(answer, "block_size", "output_length", "blocks")
    block, length = size - numtaps + 1, frames + numtaps - 1
    require_close(
        as_integer(given[0], "block_size"),
        block,
        "block_size",
        mistakes=[
            (size, "A block that fills the FFT leaves no room, and its end would wrap around."),
            (block - 1, "One more sample fits: blocks overlap by the order, not by the length."),
        ],
        advice="The convolution of one block with the taps must just fit in the FFT.",
    )
    require_close(
        as_integer(given[1], "output_length"),
        length,
        "output_length",
        mistakes=[
            (frames, "That drops the tail, where the filter rings on after the input has ended."),
            (length + 1, "The first tap meets the last input at the input's own last index."),
        ],
        advice="Find the last n at which some tap still touches the input.",
    )
    require_close(
        as_integer(given[2], "blocks"),
        math.ceil(length / block),
        "blocks",
        mistakes=[
            (math.ceil(frames / block), "The last, partial block or the tail is left out."),
            (math.ceil(length / size), "Each block gives L outputs, not K."),
        ],
        advice="Count blocks of output, and round up.",
    )
    return "Overlap-add needs one block fewer here, because its last block brings its own tail."


@exercise(
    "10.2",
    "FFT convolution, in stereo",
    hints=[
        "Both transforms need a length of at least `len(x) + len(taps) - 1`. So does `irfft`.",
        "NumPy transforms the last axis unless you pass `axis=0`.",
        "For two-dimensional x, `H[:, None]` makes the taps' spectrum a column that broadcasts.",
    ],
)
def fft_convolution(answer: Any) -> str:
    convolved = as_function(answer, "fft_convolve(x, taps)")
    rng = np.random.default_rng(10)
    for frames, numtaps in ((200, 31), (251, 11), (7, 40)):
        x, taps = rng.normal(size=frames), rng.normal(size=numtaps)
        name, wanted = f"The result for {frames} samples and {numtaps} taps", np.convolve(x, taps)
        got = as_array(convolved(x, taps), name)
        if len(got) > len(wanted) and is_close(got[: len(wanted)], wanted, 1e-6):
            raise NotYet(
                f"{name} has {len(got)} values where {len(wanted)} are needed. Trim the padding."
            )
        odd = np.fft.irfft(np.fft.rfft(wanted))
        require_close(
            got,
            wanted,
            name,
            mistakes=[
                (_wrapped(wanted, len(got)), _WRAPPED),
                (wanted[: len(got)], "The start is right, but the tail has been dropped."),
                (odd, "irfft assumes an even length unless you give it the length too."),
                (np.convolve(x, taps[::-1]), "The taps act in reverse: that is correlation."),
            ],
            advice="Transform both at one length, multiply, and transform back.",
        )
    x, taps = rng.normal(size=(120, 2)), rng.normal(size=15)
    wanted, axis = convolve(x, taps), "Time runs down axis 0, and each column is a channel."
    try:
        got = as_array(convolved(x, taps), "The result", wanted.shape)
    except NotYet as reason:
        raise NotYet(f"Mono works, but stereo does not. {reason} {axis}") from None
    require_close(got, wanted, "The stereo result", advice=axis)
    require_own_work(answer, "convolve", "fftconvolve", "oaconvolve", "overlap_add", "overlap_save")
    return "It matches np.convolve for odd and even lengths, a very short signal, and stereo."


@exercise(
    "10.3",
    "A filter with no memory of its own",
    hints=[
        "Join the history and the block, and keep the outputs for which every tap has a sample.",
        "Take the new history from the joined samples: the block alone may be too short.",
        "np.convolve of two int16 arrays works in int16. Convert one of them to float first.",
    ],
)
def explicit_state(answer: Any) -> str:
    step = as_function(answer, "filter_block(block, taps, history)")
    rng = np.random.default_rng(11)
    x, taps = rng.normal(size=300), rng.normal(size=21)
    whole = (8000 * x).clip(-32000, 32000).astype(np.int16), (1000 * taps).astype(np.int16)
    short = "A block can be shorter than the history, so part of the old history must survive."
    overflow = "The sums overflowed 16 bits and wrapped. Convert before multiplying."
    truncated = "Converting to integers has cut off the samples' fractions. Convert to float."
    tail = "That is the tail, which is lfilter's kind of state. Keep past inputs."
    for (samples, h), sizes, case, advice in (
        ((x, taps), [64], "blocks of 64", "Put the history before the block, oldest first."),
        ((x, taps), [50, 3, 1, 12], "blocks of 50, 3, 1 and 12", short),
        (whole, [64], "int16 samples and taps", "Work in floating point."),
    ):
        blocks, outputs = _cut(samples, sizes), []
        history = np.zeros(len(h) - 1, samples.dtype)
        for block in blocks:
            output, history = as_parts(step(block, h, history), "output", "history")
            outputs.append(as_array(output, f"For {case}, the output", block.shape))
            if (kept := len(as_array(history, "The history"))) != len(h) - 1:
                cause = short if kept == len(block) < len(h) - 1 else "Keep N − 1 samples."
                raise NotYet(
                    f"For {case}, the history has {kept} samples where {len(h) - 1} are needed. "
                    f"{cause}"
                )
        require_close(
            np.concatenate(outputs),
            convolve(samples, h)[: len(samples)],
            f"For {case}, the joined output",
            mistakes=[
                (_forgetful(blocks, h), _STATE_LOST),
                (np.convolve(samples, h)[: len(samples)], overflow),
                (convolve(np.trunc(samples), h)[: len(samples)], truncated),
            ],
            advice=advice,
        )
        require_close(
            as_array(history, "The history"),
            samples[1 - len(h) :].astype(float),
            f"For {case}, the outputs are right, but the last history",
            mistakes=[(convolve(samples, h)[len(samples) :], tail)],
            advice="It should hold the last N − 1 inputs, oldest first.",
        )
    return "The joins are seamless for long blocks, very short ones and 16-bit samples."


@exercise(
    "10.4",
    "A streaming filter by overlap-add",
    hints=[
        "The state is the tail: N − 1 partial sums, all zero at first. Keep it on `self`.",
        "Convolve the block in full by FFT, and add the old tail to the first N − 1 results.",
        "Only then split it: the first `len(block)` values go out, and the rest are the new tail.",
    ],
)
def streaming_filter(answer: Any) -> str:
    if not inspect.isclass(answer):
        raise NotYet(f"The answer should be the class itself, but it is {kind_of(answer)}.")
    if issubclass(answer, StreamingFIRFilter):
        raise NotYet("That is lessonlib's own class. Write yours, and run its cell.")
    rng = np.random.default_rng(12)
    cases = [(8422, 200, [size]) for size in reversed(_BLOCK_SIZES)]
    cases += [(1024, 101, [256]), (50, 101, [256]), (900, 101, [256, 1, 37, 100])]
    for frames, numtaps, sizes in cases:
        x, taps = rng.normal(size=frames), rng.normal(size=numtaps)
        case = f"For {frames} samples, {numtaps} taps and blocks of {', '.join(map(str, sizes))}"
        stream = run("StreamingFIRFilter(taps, block_size)", answer, taps.copy(), max(sizes))
        for method in ("process", "flush"):
            if not callable(getattr(stream, method, None)):
                raise NotYet(f"The class has no method called {method}.")
        blocks, wanted = _cut(x, sizes), np.convolve(x, taps)
        process = as_function(stream.process, "process(block)")
        outputs = [as_array(process(b), f"{case}, a block's output", b.shape) for b in blocks]
        long_tail = "When a block is shorter than the tail, the rest of the tail must carry on."
        circular = [_wrapped(np.convolve(b, taps), max(sizes))[: len(b)] for b in blocks]
        require_close(
            np.concatenate(outputs),
            wanted[:frames],
            f"{case}, the joined output",
            mistakes=[
                (_forgetful(blocks, taps), _STATE_LOST),
                (np.concatenate(circular), _WRAPPED),
            ],
            advice=long_tail if min(sizes) < numtaps - 1 else "Add each tail to the next start.",
        )
        require_close(
            as_array(as_function(stream.flush, "flush()")(), f"{case}, the result of flush()"),
            wanted[frames:],
            f"{case}, the result of flush()",
            advice="The final tail is dropped or misplaced. It starts where the last block ended.",
        )
    require_own_work(getattr(answer, "process", None), "convolve", "lfilter")
    return "It matches np.convolve for blocks of 64, 256, 1,024 and 4,096, and for uneven ones."


@exercise(
    "10.5",
    "The best block on your machine",
    hints=[
        "Time a loop over all the blocks with `timeit.repeat`, and take the smallest time.",
        "Divide that time by the number of blocks, `math.ceil(441_000 / block_size)`.",
        "The best size has the least time for the whole signal, not the least time per block.",
    ],
)
def best_block(answer: Any) -> str:
    table, best = as_parts(answer, "seconds_per_block", "best")
    if not isinstance(table, Mapping):
        raise NotYet(f"seconds_per_block should be a dictionary, but it is {kind_of(table)}.")
    times = {as_integer(k, "A block size"): as_number(v, "A time") for k, v in table.items()}
    if missing := [size for size in _BLOCK_SIZES if size not in times]:
        raise NotYet(f"There is no time for blocks of {missing[0]}.")
    if min(times) < 1 or min(times.values()) <= 0:
        raise NotYet("Sizes and times must be above zero. Time many blocks together, then divide.")
    _require_times_per_block(times[64], times[4096])
    totals = {size: time * math.ceil(_TIMED_FRAMES / size) for size, time in times.items()}
    if (best := as_integer(best, "best")) not in totals:
        raise NotYet(f"best is {best}, which is not one of the sizes that you timed.")
    if totals[best] > 1.05 * min(totals.values()):
        raise NotYet(
            f"By your times, blocks of {best} need {totals[best]:.3g} s for the whole signal, and "
            f"another size needs {min(totals.values()):.3g} s. Quick blocks are no gain if there "
            "are many more of them."
        )
    return "By your own timings, that size filters the whole signal soonest."


def _require_times_per_block(short: float, long: float) -> None:
    """Refuse times for blocks of 64 and 4,096 that must be in some other unit.

    A busy machine can make the short block seem the slower, so that alone proves nothing.
    """
    if long < short / 2:
        found = f"A block of 4,096 takes {long:.3g} s and one of 64 takes {short:.3g} s."
        if short > _SLOWEST_CALL:
            raise NotYet(
                f"{found} Those look like times for the whole signal: divide by the number of "
                "blocks."
            )
        if short < _QUICKEST_CALL:
            raise NotYet(f"{found} Those look like times per sample: multiply by the block size.")
    if short > _SLOWEST_CALL:
        raise NotYet(f"{short:.3g} s is very long for 64 samples. Is the unit seconds?")
