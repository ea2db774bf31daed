"""Writes values.tsv: the textbook chains, with their cancelling sums, in mpmath."""
from mpmath import *


def transform(law, s):
    family, p, q = law[0], mpf(law[1]), mpf(law[-1])
    if s == 0:
        return mpf(1)
    return {
        "lomax": lambda: p * exp(q * s) * expint(p + 1, q * s),
        "pareto": lambda: p * expint(p + 1, q * s),
        "gamma": lambda: (1 + q * s) ** -p,
        "deterministic": lambda: exp(-p * s),
        "uniform": lambda: (exp(-p * s) - exp(-q * s)) / (s * (q - p)),
        "empirical": lambda: sum(exp(-v * s) for v in law[1:]) / len(law[1:]),
    }[family]()


def mean(law):
    p, q = mpf(law[1]), mpf(law[-1])
    return {"lomax": q / (p - 1 or 1), "pareto": p * q / (p - 1 or 1), "gamma": p * q}.get(law[0], fsum(law[1:]) / len(law[1:]))


def row(kind, law, servers, places, *values):
    print(kind, " ".join(map(str, law)), servers, places, " ".join(nstr(v, 15) if v > 1e-300 else "0" for v in values), sep="\t")


def deaths(law, rates):
    """P[i][j]: a gap takes i customers to j. Divided differences of the transform."""
    p = [[0] * len(rates) for _ in rates]
    for i, rate in enumerate(rates):
        p[i][i] = transform(law, rate)
        for j in range(i - 1, -1, -1):
            p[i][j] = (rate * p[i - 1][j] - rates[j + 1] * p[i][j + 1]) / (rate - rates[j])
    return p


def gm_limited(law, c, places):
    mp.dps = 330 + 20 * (places - c) + c
    p = deaths(law, [min(k, c) + max(k - c, 0) * mpf(10) ** -16 for k in range(places + 1)])
    w = [0] * places + [mpf(1)]
    for j in range(places - 1, -1, -1):
        w[j] = (w[j + 1] - fsum(w[i] * p[min(i + 1, places)][j + 1] for i in range(j + 1, places + 1))) / p[j + 1][j + 1]
    wait = fsum((k - c + 1) * w[k] for k in range(c, places)) / c / fsum(w[:-1])
    row("gaps", law, c, places, w[-1] / fsum(w), wait, w[0] / fsum(w))


def gm_unlimited(law, c):
    """Takacs's delay formula."""
    mp.dps = 250
    lo, hi = mpf(-400), mpf(0)
    for _ in range(70):
        mid = (lo + hi) / 2
        lo, hi = (mid, hi) if 1 - transform(law, c * exp(mid)) > exp(mid) else (lo, mid)
    y, inverse, m = exp(lo), exp(-lo), 1
    for j in range(1, c + 1):
        f = transform(law, mpf(j))
        m *= f / (1 - f)
        inverse += binomial(c, j) / (m * (1 - f)) * (c * (1 - f) - j) / (c * y - j)
    row("gaps", law, c, 0, 0, 1 / (inverse * c * y * y))


def arrivals(law, k):
    """The chance of k Poisson arrivals during a service."""
    p, q = mpf(law[1]), mpf(law[-1])
    return {
        "lomax": lambda: p * q**k * hyperu(k + 1, k + 1 - p, q),
        "pareto": lambda: p * q**p * gammainc(k - p, q) / factorial(k),
        "gamma": lambda: binomial(k + p - 1, k) * q**k / (1 + q) ** (k + p),
        "uniform": lambda: gammainc(k + 1, p, q) / factorial(k) / (q - p),
    }.get(law[0], lambda: fsum(exp(-v) * mpf(v) ** k for v in law[1:]) / factorial(k) / len(law[1:]))()


def mg_limited(law, places):
    mp.dps = 700 if law[0] != "lomax" else 150
    a = [arrivals(law, k) for k in range(places)]
    w = [mpf(1)]
    for j in range(places - 1):
        w.append((w[j] - w[0] * a[j] - fsum(w[i] * a[j - i + 1] for i in range(1, j + 1))) / a[0])
    w = [v / fsum(w) for v in w]
    passed = 1 / (w[0] + mean(law))
    wait = fsum(k * v for k, v in enumerate(w)) + places * (1 / passed - 1) - mean(law)
    row("service", law, 1, places, 1 - passed, wait, w[0] * passed)


for law in [("lomax", 1.01, 0.02), ("lomax", 0.5, 0.1), ("lomax", 1.5, 1e-7), ("lomax", 2.5, 1e5), ("pareto", 1.3, 0.05), ("gamma", 0.01, 40),
            ("gamma", 400.5, 0.001), ("gamma", 2.5, 1e-5), ("deterministic", 0.3), ("deterministic", 25), ("uniform", 0.1, 0.5),
            ("uniform", 0, 1e-3), ("empirical", 0, 0, 0.1, 2.5)]:
    for c, places in [(1, 1), (1, 9), (4, 4), (4, 12)]:
        gm_limited(law, c, places)
    if law[:2] != ("lomax", 0.5):
        mg_limited(law, 2)
        mg_limited(law, 12)
for args in [(("lomax", 1.5, 0.005), 120, 126), (("gamma", 0.2, 0.5), 120, 123), (("deterministic", 0.001), 150, 160)]:
    gm_limited(*args)
for args in [(("gamma", 0.2, 1e-4), 40), (("deterministic", 1e-3), 55), (("uniform", 0, 1e-3), 40)]:
    mg_limited(*args)
for args in [(("lomax", 1.01, 0.02), 1), (("lomax", 1.01, 0.002), 12), (("lomax", 0.5, 0.001), 3), (("lomax", 1.2, 0.011), 20), (("lomax", 1.5, 0.002), 400),
             (("lomax", 2.5, 0.0301), 50), (("pareto", 1.3, 0.05), 6), (("gamma", 0.01, 2), 60), (("gamma", 0.2, 5.0001), 1), (("deterministic", 0.10001), 10),
             (("deterministic", 0.5), 30), (("deterministic", 15), 1), (("uniform", 0.1, 0.5), 4), (("empirical", 0, 0, 0.1, 2.5), 2)]:
    gm_unlimited(*args)
