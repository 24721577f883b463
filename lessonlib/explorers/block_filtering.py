"""Lesson 10: filtering a block at a time, and what it costs."""

import math

import numpy as np

from lessonlib.dsp.validate import FloatArray
from lessonlib.views import (
    Choice,
    Explorer,
    Guide,
    Line,
    Note,
    Panel,
    Points,
    Region,
    Scene,
    Slider,
    Stems,
)
from lessonlib.views.marks import Mark

from ._diagram import arrow, box, wire

__all__ = ["block_steps_explorer", "delay_line_panel", "fft_cost_explorer"]

_FRAMES = 56
_SIGNAL = 0.65 + 0.35 * np.sin(2 * np.pi * np.arange(_FRAMES) / 25)
_YLIM = (-0.1, 1.15)
_FS = 44_100
_LARGEST_POWER = 20


def block_steps_explorer() -> Explorer:
    """Step through overlap-add or overlap-save on 56 samples. All lengths are in samples.

    >>> block_steps_explorer().set(method="overlap-save", step=9).scene.readout[:38]
    'Block 4 of 4, the last: 64 of 64 outpu'
    """
    return Explorer(
        "A moving average, one block at a time",
        _steps_scene,
        method=Choice("Method", ["overlap-add", "overlap-save"]),
        step=Slider("Block number", 1, 9, value=2),
        block_size=Slider("Block length L (samples)", 8, 28, value=16, step=4),
        numtaps=Slider("Length N (taps)", 3, 17, value=9, step=2),
    )


def _steps_scene(method: str, step: int, block_size: int, numtaps: int) -> Scene:
    taps = np.ones(numtaps) / numtaps
    wanted = np.convolve(_SIGNAL, taps)
    adding = method == "overlap-add"
    blocks = math.ceil((_FRAMES if adding else len(wanted)) / block_size)
    step = min(step, blocks)
    built = np.zeros(len(wanted))
    for start in range(0, step * block_size, block_size):
        n, segment, result = _one_block(taps, start, block_size, adding)
        kept = (n >= start) & (n < len(built))
        built[n[kept]] += result[kept]
    finished = len(wanted) if step == blocks else step * block_size
    spare = n >= start + block_size if adding else n < start
    fate = "tail: added to what follows" if adding else "wrapped: thrown away"
    close_up = {"xlim": (n[0] - 3, n[-1] + 3), "ylim": _YLIM}
    inputs = Panel(
        [
            Region(x=(start - 0.5, start + block_size - 0.5), label="new samples"),
            Line(np.arange(_FRAMES), _SIGNAL, "x[n]", color="grey"),
            Stems(n, segment, "into the FFT", color="blue"),
        ],
        "This block's input",
        "n (samples)",
        "Input",
    )
    results = Panel(
        [
            Stems(n[~spare], result[~spare], "body" if adding else "kept", color="blue"),
            Stems(n[spare], result[spare], fate, color="orange", marker="triangle"),
        ],
        "What the inverse FFT gives back",
        "n (samples)",
        "Result",
    )
    index = np.arange(len(wanted))
    waiting = slice(finished, n[-1] + 1)
    output = Panel(
        [
            Line(index, wanted, "np.convolve", color="grey"),
            Stems(index[:finished], built[:finished], "finished", color="blue"),
            Stems(index[waiting], built[waiting], "waiting", color="orange", marker="triangle"),
        ],
        "The output so far",
        "n (samples)",
        "y[n]",
        xlim=(-2, 74),
        ylim=_YLIM,
        wide=True,
    )
    readout = (
        f"Block {step} of {blocks}{', the last' if step == blocks else ''}: {finished} of "
        f"{len(wanted)} outputs are finished. Each FFT has {len(n)} points, and "
        f"{numtaps - 1} of its results are {'tail' if adding else 'thrown away'}."
    )
    return Scene([inputs.add(**close_up), results.add(**close_up), output], readout)


def _one_block(
    taps: FloatArray, start: int, block_size: int, adding: bool
) -> tuple[np.ndarray, FloatArray, FloatArray]:
    """The times that one FFT covers, what goes into it, and what comes back."""
    size = block_size + len(taps) - 1
    n = np.arange(size) + (start if adding else start - len(taps) + 1)
    taken = (n >= 0) & (n < min(_FRAMES, start + block_size))
    segment = np.zeros(size)
    segment[taken] = _SIGNAL[n[taken]]
    return n, segment, np.fft.irfft(np.fft.rfft(segment) * np.fft.rfft(taps, size), size)


def fft_cost_explorer() -> Explorer:
    """Multiplies per output sample against the FFT length, with the wait in ms at 44.1 kHz.

    >>> fft_cost_explorer().set(numtaps=101, power=10).scene.readout[:55]
    'K = 1,024 takes L = 924 new samples: 24.4 multiplies ea'
    """
    return Explorer(
        "What an FFT length costs",
        _cost_scene,
        numtaps=Choice("Length N (taps)", [5, 11, 21, 101, 1001, 4097, 44_101], value=101),
        power=Slider("FFT length K, as a power of 2", 3, _LARGEST_POWER, value=7),
    )


def _cost_scene(numtaps: int, power: int) -> Scene:
    size = 2**power
    if size < numtaps:
        raise ValueError(
            f"An FFT of {size:,} points cannot hold {numtaps:,} taps. Raise the power of 2 to "
            f"{math.ceil(math.log2(numtaps))} or more."
        )
    powers = np.arange(math.ceil(math.log2(numtaps)), _LARGEST_POWER + 1)
    blocks = 2**powers - numtaps + 1
    costs = 2 * 2**powers * (powers + 1) / blocks
    waits = 1000 * blocks / _FS
    here = power - powers[0]
    xlabel, xlim = "FFT length K, as a power of 2", (2, _LARGEST_POWER + 1)
    cost = Panel(
        [
            Line(powers, costs, "by FFT"),
            Guide(y=numtaps, label="direct"),
            Points([power], [costs[here]], "this K", color="red", size=9),
        ],
        "Work",
        xlabel,
        "Multiplies per sample",
        xlim=xlim,
        ylim=(3, max(200, 2 * numtaps)),
        logy=True,
    )
    wait = Panel(
        [Line(powers, waits), Points([power], [waits[here]], "this K", color="red", size=9)],
        "Waiting for a block at 44.1 kHz",
        xlabel,
        "Wait (ms)",
        xlim=xlim,
        ylim=(0.05, 5e4),
        logy=True,
    )
    readout = (
        f"K = {size:,} takes L = {blocks[here]:,} new samples: {costs[here]:.1f} multiplies each, "
        f"against {numtaps:,} directly. A block takes {waits[here]:,.1f} ms to arrive."
    )
    return Scene([cost, wait], readout)


def delay_line_panel() -> Panel:
    """The diagram of partitioned convolution, with three partitions.

    >>> delay_line_panel().bare
    True
    """
    marks: list[Mark] = [Note(0.5, 1.5, "last 2L\ninputs"), *arrow([1.1, 1.6], [1.5, 1.5])]
    marks += box(1.6, 1.5, "FFT", "grey")
    for p, age in enumerate(["of this block", "1 block ago", "2 blocks ago"]):
        left = 3.9 + 2.3 * p
        middle = left + 0.8
        marks += arrow([left - 0.7, left], [1.5, 1.5])
        marks += box(left, 1.5, f"spectrum\n{age}", "blue")
        marks += arrow([middle, middle], [1.05, 0.45])
        marks += box(left, 0, f"times that of\npartition {p}", "orange")
        if p < 2:
            marks.append(wire([middle, middle, 8.0], [-0.45, -1.5, -1.5]))
    marks += [*arrow([8.0, 8.5], [-1.5, -1.5]), *arrow([9.3, 9.3], [-0.45, -1.05])]
    marks += [*box(8.5, -1.5, "add", "grey"), *arrow([10.1, 10.6], [-1.5, -1.5])]
    marks += [*box(10.6, -1.5, "inverse FFT", "grey"), *arrow([12.2, 12.7], [-1.5, -1.5])]
    marks.append(Note(13.3, -1.5, "keep the\nlast L"))
    title = "Three partitions share one pair of FFTs"
    return Panel(marks, title, xlim=(-0.2, 14), ylim=(-2.2, 2.2), bare=True, wide=True)
