"""Find the digit that McLinden et al. (2010) rounded away: t of term 3 is 0.906, not 0.91."""

from tools.benchmarks.fit_common import MEASUREMENTS, PAPER, finish, timed_fit

TARGET, TOLERANCE = 0.906, 0.001


def measure():
    result, seconds = timed_fit(PAPER, MEASUREMENTS, free="t3")
    return result.parameters["t3"], seconds


if __name__ == "__main__":
    t3, seconds = measure()
    print(f"t3 = {t3:.5f} (target {TARGET} ± {TOLERANCE}), in {seconds:.1f} s")
    finish(abs(t3 - TARGET) <= TOLERANCE)
