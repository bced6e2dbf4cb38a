"""Solves the boundary problems with SciPy's solve_bvp. Reads {name: [points]} and prints seconds and values as JSON."""
import json
import sys
import time

import numpy as np
from numpy import e, exp, log
from scipy.integrate import solve_bvp

TOLERANCE = float(sys.argv[1])


def solve(rates, conditions, start, singular=None):
    mesh = np.linspace(0, 1, 11)
    found = solve_bvp(rates, conditions, mesh, np.array(start(mesh)), S=singular, tol=TOLERANCE, max_nodes=200000)
    return found.sol if found.success else None


def joined(sol, pick):
    """The function of x that `pick` reads off a solution, or None if there is none."""
    return sol and (lambda x: pick(sol, x))


def bratu(height):
    start = lambda x: [height * x * (1 - x), height * (1 - 2 * x)]
    return joined(solve(lambda x, y: [y[1], -exp(y[0])], lambda a, b: [a[0], b[0]], start), lambda sol, x: sol(x)[0])


def radial(row, f, left, right):
    """y'' = row . (y, y') / x + f(x, y, y'), which is SciPy's own singular form."""
    rates = lambda x, y: [y[1], f(x, y[0], y[1])]
    sol = solve(rates, lambda a, b: [left(*a), right(*b)], lambda x: [1 + 0 * x, 0 * x], np.array([[0, 0], row], float))
    return joined(sol, lambda sol, x: sol(x)[0])


def weighted(k, l, d, f, first, last):
    """(x^k y')' = x^(k + l - 2) f(y, x y'), in z with x = z^d and with the flux x^k y' as second unknown."""
    def rates(z, y):
        return [d * z ** (d - 1 - d * k) * y[1], d * z ** (d * (k + l - 1) - 1) * f(y[0], z ** (d - d * k) * y[1])]

    sol = solve(rates, lambda a, b: [a[0] - first, b[0] - last], lambda z: [first + (last - first) * z, 0 * z])
    return joined(sol, lambda sol, x: sol(x ** (1 / d))[0])


def three_point(k, f, alpha, eta, level, d=None):
    """-(x^k y')' = x^k f(x, y) with y(1) = alpha y(eta), folded at eta. With d, y(0) = 0; without, y'(0) = 0."""
    def rates(z, y):
        x = eta + (1 - eta) * z
        outer = [(1 - eta) * y[3], -(1 - eta) * (k / x * y[3] + f(x, y[2]))]
        if d is None:
            return [eta * y[1], -eta * f(eta * z, y[0])] + outer
        return [eta * d * z ** round(d - 1 - d * k) * y[1], -eta * d * z ** (d - 1 + d * k) * f(eta * z**d, y[0])] + outer

    conditions = lambda a, b: [a[0] if d else a[1], b[0] - a[2], b[1] - a[3], b[2] - alpha * b[0]]
    sol = solve(rates, conditions, lambda z: [level + 0 * z, 0 * z] * 2, None if d else np.diag([0.0, -k, 0, 0]))
    return joined(sol, lambda sol, x: sol((x / eta) ** (1 / (d or 1)))[0] if x <= eta else sol((x - eta) / (1 - eta))[2])


def growth(k, l, d):
    return weighted(k, l, d, lambda y, v: l * v + l * (k + l - 1) * y, 1, e)


def logarithm(k, l, d, c):
    return weighted(k, l, d, lambda y, v: -(l * v + l * (k + l - 1)) * exp(y), -log(c), -log(c + 1))


def spherical():
    return radial([2, -2], lambda x, y, v: v, lambda y, v: v - y, lambda y, v: y - e)


PROBLEMS = {
    "bratu-1-lower": lambda: bratu(0),
    "bratu-1-upper": lambda: bratu(16),
    "sriwastav-1": lambda: three_point(2, lambda x, y: 1 - 2 * y**3, 1 / 3, 1 / 4, 0),
    "sriwastav-2": lambda: three_point(2, lambda x, y: 0.75 * exp(y), 2 / 5, 1 / 2, 0),
    "sriwastav-3": lambda: three_point(1, lambda x, y: -92 + 198 * x - 23 * x**2 + 22 * x**3 + y, 1 / 3, 1 / 2, 0),
    "sriwastav-4": lambda: three_point(
        2, lambda x, y: -1 + 324 / 53 * x + 54 / 53 * x**3 - 729 / 2809 * x**6 + y**2, 1 / 2, 1 / 3, 1
    ),
    "sriwastav-5": lambda: three_point(0.7, lambda x, y: 567 / 85 * x - 17 / 5, 1.2, 1 / 2, 0, 10),
    "sriwastav-6": lambda: three_point(
        0.5, lambda x, y: -3 + 45 / 7 * x - x**4 + 12 / 7 * x**5 - 36 / 49 * x**6 + y**2, 1, 1 / 2, 0, 2
    ),
    "shahni-1a": lambda: growth(0.25, 1, 4),
    "shahni-1b": lambda: growth(0.25, 2.5, 4),
    "shahni-2": lambda: logarithm(0.5, 1, 2, 2),
    "shahni-3a": lambda: logarithm(0.25, 1, 4, 4),
    "shahni-3b": lambda: logarithm(0.5, 3.5, 2, 4),
    "shahni-4a": spherical,
    "shahni-4b": lambda: radial([0, -2], lambda x, y, v: x**2 * (4 * x * v + 20 * y), lambda y, v: v, lambda y, v: y - e),
    "kumari-1a": lambda: growth(0.5, 1, 2),
    "kumari-1b": lambda: growth(0.75, 2.5, 4),
    "kumari-2": lambda: logarithm(0.25, 1, 4, 2),
    "kumari-3": lambda: logarithm(0.75, 1, 4, 4),
    "kumari-4": spherical,
    "kumari-5": lambda: radial(
        [0, -2], lambda x, y, v: 0.76129 * y / (y + 0.03119), lambda y, v: v, lambda y, v: 5 * y + v - 5
    ),
}

results = {}
for name, points in json.load(sys.stdin).items():
    if name not in PROBLEMS:
        continue
    times = []
    for _ in range(7):
        begun = time.perf_counter()
        solution = PROBLEMS[name]()
        times.append(time.perf_counter() - begun)
    if solution:
        results[name] = {"seconds": min(times), "values": [float(solution(x)) for x in points]}
print(json.dumps(results))
