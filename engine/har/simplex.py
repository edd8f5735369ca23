"""The simplex method for quantile regression, restarted from the previous window's optimum.

An optimal plane passes through as many rows as there are regressors: the basis. A pivot lets one
of them go, turns the plane for as long as the loss falls, and takes in the row where it stops
(Barrodale and Roberts' long step). A new row changes the gradient by one term, so many refits
need no pivot and never look at the other rows.

A basis may hold rows that cost nothing to leave: a row that has dropped out of the window, or
a placeholder (a negative number) that pins one coefficient at zero. A cold start is all
placeholders, and a regressor that adds nothing to the others simply keeps its own.

`design` is regressors by rows, so that passes over the rows are contiguous.
"""

import numpy as np

from engine.kernels import kernel

_ROUNDING = 1e-14


@kernel
def solve_windows(
    design: np.ndarray,
    target: np.ndarray,
    untied: np.ndarray,
    quantile: float,
    starts: np.ndarray,
    stops: np.ndarray,
    most_pivots: int,
) -> np.ndarray:
    """Coefficients for each window of rows, or NaN where the search gave up.

    The search runs on `untied`, and the plane is then laid through the same rows of `target`.
    """
    width, length = design.shape
    solutions = np.full((len(starts), width), np.nan)
    basis = np.empty(width, np.int64)
    inverse, scratch = np.empty((width, width)), np.empty((width, width))
    plane, direction = np.zeros(width), np.zeros(width)
    gradient, mass = np.zeros(width), np.zeros(width)
    side = np.zeros(length)  # 1 above the plane, -1 below, 0 in the basis or out of the window
    gaps, speeds = np.empty(length), np.empty(length)
    steps, passed = np.empty(length), np.empty(length, np.int64)
    start = stop = 0
    warm = False

    for window in range(len(starts)):
        for _attempt in range(2):
            cold = not warm or starts[window] >= stop
            if cold:
                start = stop = starts[window]
                for j in range(width):
                    basis[j] = j - width
                    gradient[j] = mass[j] = 0.0
                _invert(design, basis, inverse, scratch)
                _lay_plane(design, untied, basis, inverse, plane)
            for row in range(start, starts[window]):
                _move(design, row, 0.0, quantile, side, gradient)
            for row in range(stop, stops[window]):
                residual = untied[row]
                for j in range(width):
                    residual -= design[j, row] * plane[j]
                    mass[j] += abs(design[j, row])
                side[row] = 0.0
                _move(design, row, 1.0 if residual > 0 else -1.0, quantile, side, gradient)
            start, stop = starts[window], stops[window]

            warm = False
            for _pivot in range(most_pivots):
                slot, sign, descent = _steepest_edge(
                    basis, inverse, gradient, mass, quantile, start
                )
                if slot < 0:
                    warm = True
                    break
                for j in range(width):
                    direction[j] = sign * inverse[j, slot]
                _approach(design, untied, side, plane, direction, start, stop, gaps, speeds)
                crossings = _line_search(gaps, speeds, stop - start, descent, steps, passed)
                if crossings == 0:
                    break
                for i in range(1, crossings):
                    row = start + passed[i]
                    _move(design, row, -side[row], quantile, side, gradient)
                if basis[slot] >= start:
                    _move(design, basis[slot], -sign, quantile, side, gradient)
                basis[slot] = start + passed[0]
                _move(design, basis[slot], 0.0, quantile, side, gradient)
                if not _invert(design, basis, inverse, scratch):
                    break
                _lay_plane(design, untied, basis, inverse, plane)

            # A dropped row that nothing replaced would still be setting a coefficient.
            for j in range(width):
                if 0 <= basis[j] < start:
                    warm = False
            if warm:
                _lay_plane(design, target, basis, inverse, solutions[window])
            if warm or cold:
                break
    return solutions


@kernel(inline="always")
def _move(
    design: np.ndarray, row: int, to: float, quantile: float, side: np.ndarray, gradient: np.ndarray
) -> None:
    """Put a row on another side of the plane, keeping the sum of the rows' pulls up to date."""
    was = side[row]
    change = (abs(to) - abs(was)) * (quantile - 0.5) + 0.5 * (to - was)
    for j in range(len(gradient)):
        gradient[j] += change * design[j, row]
    side[row] = to


@kernel
def _steepest_edge(
    basis: np.ndarray,
    inverse: np.ndarray,
    gradient: np.ndarray,
    mass: np.ndarray,
    quantile: float,
    start: int,
) -> tuple[int, float, float]:
    """The basis slot to release (-1 at the optimum), up or down, and how fast the loss falls."""
    best, best_sign, best_descent = -1, 0.0, 0.0
    for slot in range(len(basis)):
        pull = noise = 0.0
        for j in range(len(basis)):
            pull += gradient[j] * inverse[j, slot]
            noise += mass[j] * abs(inverse[j, slot])
        free = basis[slot] < start
        descent = abs(pull) - (0.0 if free else 1 - quantile if pull > 0 else quantile)
        if descent > _ROUNDING * noise and (free or descent > best_descent):
            best, best_sign, best_descent = slot, 1.0 if pull > 0 else -1.0, descent
            if free:  # in order, so that of two equal regressors the first is the one used
                break
    return best, best_sign, best_descent


@kernel
def _approach(
    design: np.ndarray,
    target: np.ndarray,
    side: np.ndarray,
    plane: np.ndarray,
    direction: np.ndarray,
    start: int,
    stop: int,
    gaps: np.ndarray,
    speeds: np.ndarray,
) -> None:
    """Each row's distance from the plane, and how fast the turning plane closes it."""
    values, sides = target[start:stop], side[start:stop]
    for i in range(len(values)):
        gaps[i] = values[i]
        speeds[i] = 0.0
    for j in range(len(plane)):
        column, level, turn = design[j, start:stop], plane[j], direction[j]
        for i in range(len(column)):
            gaps[i] -= column[i] * level
            speeds[i] += column[i] * turn
    for i in range(len(sides)):
        gaps[i] = abs(gaps[i])
        speeds[i] *= sides[i]


@kernel
def _line_search(
    gaps: np.ndarray,
    speeds: np.ndarray,
    rows: int,
    descent: float,
    steps: np.ndarray,
    passed: np.ndarray,
) -> int:
    """How many rows the plane meets before the loss stops falling. `passed` lists them, last first.

    Each row met slows the descent by its speed. A heap keeps the nearest rows that together stop
    it, so nearly every other row is dismissed by one comparison.
    """
    size, braking, reach = 0, 0.0, 1e300
    for row in range(rows):
        if gaps[row] >= reach * speeds[row]:
            continue
        step, at = gaps[row] / speeds[row], size
        while at > 0 and steps[(at - 1) // 2] < step:
            steps[at], passed[at] = steps[(at - 1) // 2], passed[(at - 1) // 2]
            at = (at - 1) // 2
        steps[at], passed[at] = step, row
        size += 1
        braking += speeds[row]
        while size > 1 and braking - speeds[passed[0]] >= descent:
            braking -= speeds[passed[0]]
            size -= 1
            at, child = 0, 1
            while child < size:
                if child + 1 < size and steps[child + 1] > steps[child]:
                    child += 1
                if steps[child] <= steps[size]:
                    break
                steps[at], passed[at] = steps[child], passed[child]
                at, child = child, 2 * child + 1
            steps[at], passed[at] = steps[size], passed[size]
        if braking >= descent:
            reach = steps[0]
    return size if braking >= descent else 0


@kernel
def _invert(design: np.ndarray, basis: np.ndarray, inverse: np.ndarray, rows: np.ndarray) -> bool:
    """Gauss-Jordan on the sorted basis, so that rounding does not depend on the route to it."""
    width = len(basis)
    for i in range(width):
        for k in range(i + 1, width):
            if basis[k] < basis[i]:
                basis[i], basis[k] = basis[k], basis[i]
        for j in range(width):
            rows[i, j] = design[j, basis[i]] if basis[i] >= 0 else 1.0 * (j == basis[i] + width)
            inverse[i, j] = 1.0 * (i == j)
    for i in range(width):
        largest = i
        for k in range(i + 1, width):
            if abs(rows[k, i]) > abs(rows[largest, i]):
                largest = k
        pivot = rows[largest, i]
        if pivot == 0:
            return False
        for j in range(width):
            rows[largest, j], rows[i, j] = rows[i, j], rows[largest, j] / pivot
            inverse[largest, j], inverse[i, j] = inverse[i, j], inverse[largest, j] / pivot
        for k in range(width):
            factor = rows[k, i]
            if k != i:
                for j in range(width):
                    rows[k, j] -= factor * rows[i, j]
                    inverse[k, j] -= factor * inverse[i, j]
    return True


@kernel
def _lay_plane(
    design: np.ndarray, target: np.ndarray, basis: np.ndarray, inverse: np.ndarray, out: np.ndarray
) -> None:
    """The plane through the basis. The second pass mends what the first loses to rounding."""
    for j in range(len(basis)):
        out[j] = 0.0
    for slot in range(len(basis)):
        if basis[slot] >= 0:
            for j in range(len(basis)):
                out[j] += inverse[j, slot] * target[basis[slot]]
    for slot in range(len(basis)):
        if basis[slot] >= 0:
            miss = target[basis[slot]]
            for j in range(len(basis)):
                miss -= design[j, basis[slot]] * out[j]
            for j in range(len(basis)):
                out[j] += inverse[j, slot] * miss
