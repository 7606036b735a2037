"""Small dense linear systems. A row holds its coefficients, then its right-hand side."""

from taudelta.machine.jit import Pointer, advance, large_routine
from taudelta.mixture.compiled.job import VECTOR


@large_routine
def solve_linear(matrix: Pointer, size: int, pivoting: bool, out: Pointer) -> bool:
    """Gaussian elimination. Without pivoting it fails unless the matrix is positive definite."""
    for k in range(size):
        row = advance(matrix, k * VECTOR)
        if pivoting:
            best, largest = k, abs(row[k])
            for i in range(k + 1, size):
                if abs(matrix[i * VECTOR + k]) > largest:
                    best, largest = i, abs(matrix[i * VECTOR + k])
            if best != k:
                other = advance(matrix, best * VECTOR)
                for j in range(k, size + 1):
                    row[j], other[j] = other[j], row[j]
        if not (abs(row[k]) if pivoting else row[k]) > 0.0:
            return False
        row[k] = 1.0 / row[k]
        for i in range(k + 1, size):
            other = advance(matrix, i * VECTOR)
            factor = other[k] * row[k]
            for j in range(k + 1, size + 1):
                other[j] -= factor * row[j]
    for back in range(size):
        k = size - 1 - back
        row = advance(matrix, k * VECTOR)
        value = row[size]
        for j in range(k + 1, size):
            value -= row[j] * out[j]
        out[k] = value * row[k]
    return True
