"""Time and error of `remez` beside scipy.signal.remez and pm-remez, from 31 to 2,001 taps.

Each design runs in a process of its own, since a peer can crash or never return.
"""

import multiprocessing
import time
import warnings
from multiprocessing.connection import Connection

import numpy as np
import pm_remez
from scipy import signal

from lessonlib import remez

Case = tuple[int, list[float], list[float], list[float]]

PATIENCE_S = 20
SEVEN = [0, 0.18, 0.2, 0.4, 0.42, 0.55, 0.57, 0.65, 0.67, 0.75, 0.77, 0.85, 0.87, 1]
CASES: list[Case] = [
    (31, [0, 0.3, 0.4, 1], [1, 0], [1, 1]),
    (54, [0, 0.2, 0.25, 1], [1, 0], [1, 12]),
    (101, [0, 0.4, 0.5, 1], [1, 0], [1, 1]),
    (121, [0, 0.15, 0.25, 0.6, 0.7, 1], [0, 1, 0], [10, 1, 5]),
    (201, [0, 0.2, 0.3, 0.5, 0.6, 1], [1, 0, 1], [1, 1, 1]),
    (201, SEVEN, [0, 1, 0, 1, 0, 1, 0], [10, 1, 10, 1, 10, 1, 10]),
    (601, SEVEN, [0, 1, 0, 1, 0, 1, 0], [10, 1, 10, 1, 10, 1, 10]),
    (1001, [0, 0.49, 0.5, 1], [1, 0], [1, 10]),
    (1025, [0, 0.015625, 0.03125, 1], [1, 0], [1, 1]),
    (2001, [0, 0.495, 0.5, 1], [1, 0], [1, 1]),
    (2001, [0, 0.49, 0.5, 1], [1, 0], [1, 10]),
]
SOLVERS = {
    "lessonlib": lambda n, b, d, w: remez(n, b, d, w, fs=2).taps,
    "pm-remez": lambda n, b, d, w: pm_remez.remez(n, b, d, weight=w, fs=2).impulse_response,
    "SciPy": lambda n, b, d, w: signal.remez(n, b, d, weight=w, fs=2),
}


def weighted_error(taps: np.ndarray, case: Case) -> float:
    _, edges, desired, weight = case
    f, response = signal.freqz(taps, worN=2**19, fs=2)
    errors = []
    for band, gain, factor in zip(np.reshape(edges, (-1, 2)), desired, weight, strict=True):
        inside = response[(f > band[0]) & (f < band[1])]
        magnitude = np.abs(np.r_[inside, signal.freqz(taps, worN=band, fs=2)[1]])
        errors.append(factor * np.abs(magnitude - gain).max())
    return float(np.max(errors))


def run(solver: str, case: Case, pipe: Connection) -> None:
    warnings.simplefilter("ignore")
    pipe.send("ready")
    times = []
    try:
        for _ in range(10 if case[0] < 500 else 3):
            start = time.perf_counter()
            taps = SOLVERS[solver](*case)
            times.append(time.perf_counter() - start)
    except (ValueError, RuntimeError):
        pipe.send("refused")
    else:
        pipe.send((1e3 * min(times), weighted_error(np.asarray(taps), case)))


def outcome(solver: str, case: Case) -> tuple[float, float] | str:
    """The best elapsed time in ms and the error, or what went wrong."""
    ours, theirs = multiprocessing.Pipe()
    process = multiprocessing.Process(target=run, args=(solver, case, theirs))
    process.start()
    theirs.close()
    try:
        ours.recv()
        return ours.recv() if ours.poll(PATIENCE_S) else f"no answer in {PATIENCE_S} s"
    except EOFError:
        return "crashed"
    finally:
        process.kill()
        process.join()


def main() -> None:
    print("| Taps | Bands | " + " | ".join(f"{name} ms | error" for name in SOLVERS) + " |")
    print("|---:" * 8 + "|")
    ratios = []
    for case in CASES:
        results = [outcome(solver, case) for solver in SOLVERS]
        cells = [f"{r} | " if isinstance(r, str) else f"{r[0]:.1f} | {r[1]:.4e}" for r in results]
        print(f"| {case[0]} | {len(case[2])} | {' | '.join(cells)} |", flush=True)
        ours, peer, _ = results
        if isinstance(ours, str):
            raise SystemExit(f"lessonlib failed: {ours}")
        if not isinstance(peer, str):
            ratios.append(ours[0] / peer[0])
    print(
        f"\nTime over pm-remez's, geometric mean of the {len(ratios)} cases it answers: "
        f"{np.exp(np.mean(np.log(ratios))):.2f} (target: at most 2)"
    )


if __name__ == "__main__":
    main()
