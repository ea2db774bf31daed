"""Writes values.tsv: textbook formulas evaluated with mpmath at 80 digits."""
from mpmath import *

mp.dps = 80


def row(name, args, *values):
    print(name, " ".join(map(repr, args)), " ".join(nstr(v, 15) if abs(v) > 1e-300 else "0" for v in values), sep="\t")


def b(x, a):
    x, a = mpf(x), mpf(a)
    if x < 1e4:
        return exp(x * log(a) - a) / gammainc(x + 1, a)
    top = max(x - a, 0)
    width = 1 / (1 - x / (a + top) + 1 / sqrt(x))
    points = sorted({max(0, top + k * width) for k in (-200, -20, -5, 0, 5, 20, 200)})
    height = x * log1p(top / a) - top
    return exp(-height) / quad(lambda y: exp(x * log1p(y / a) - y - height), points)


def kosten(x, a):
    m = a * b(x, a)
    return m, 1 - m + a / (x + 1 + m - a)


small = [(x, a) for x in (1e-9, 0.3, 1, 7.5, 101, 2500.5) for a in (1e-12, 0.02, 2.5, 90, 2600, 1e12)]
for args in small + [(1e6, 0.97e6), (1e6, 1.0029e6), (1e6, 1.0031e6), (1e9, 0.9999e9), (1e9 + 0.5, 1.00005e9), (1e9, 2e9)]:
    x, a = map(mpf, args)
    v, h = b(x, a), mpf(10) ** -25
    row("loss", args, v, a * (1 - v), a * (b(x - 1, a) - v), (x / a - 1 + v) * v, (b(x + h, a) - v) / h, kosten(x, a)[1])

for args in [(14, 10, 1.5, 0.1), (0.4, 2, 1, 0.5), (10, 1e-3, 1, 0.1), (10, 1e4, 0.01, 0.07), (10, 9, 1e9, 1), (10, 12, 1e3, 150),
             (10, 8, 1e-7, 1e-7), (2000, 2000, 3, 0.02), (200, 50, 2, 0.01), (1e-3, 5, 2, 1)]:
    n, a, patience, t = map(mpf, args)
    x, y = n * patience, a * patience
    weight = lambda x, y: hyp1f1(1, x + 1, y, maxterms=10**6)
    busy, later = weight(x, y), y * exp(-t / patience)
    total = busy + 1 / b(n, a) - 1
    gone = (1 / a * n + busy * (1 - n / a)) / total
    reach = exp(y - later - n * t) / total
    late = reach * exp(-t / patience) * x / (x + 1) * weight(x + 1, later)
    row("a", args, busy / total, gone, a * (1 - gone) / n, reach * weight(x, later) * exp(-t / patience), 1 - gone - late)

for args in [(12, 3, 0.3, 1), (400, 20, 0.05, 0.5), (400, 20, 1e-4, 0.1), (50, 1, 100, 45), (4, 3, 2, 0.2), (30, 2, 1e-12, 1)]:
    n, c, rate, t = args[0], args[1], mpf(args[2]), mpf(args[3])
    seen = [mpf(1)]
    for k in range(1, n):
        seen.append(seen[-1] * (n - k) * rate / min(k, c))
    total = sum(seen)
    ahead = list(enumerate(seen[c:], 1))
    row("engset_delay", args, sum(seen[c:]) / total, sum(k * w for k, w in ahead) / c / total,
        sum(w * gammainc(k, c * t, regularized=True) for k, w in ahead) / total)

for args in [(20, 5, 0.2), (3000, 300, 0.02), (3000, 300, 1e6), (6, 5, 1e-9)]:
    n, c, rate = args[0], args[1], mpf(args[2])
    full = lambda n: binomial(n, c) * rate**c / sum(binomial(n, k) * rate**k for k in range(c + 1))
    row("engset", args, full(n - 1), full(n))

for args in [(10, 7, 4), (1, 0.01, 2), (40, 5, 3), (100, 5000, 4900), (3000, 3000, 60), (5, 20, 0.01)]:
    x, a, c = args[0], mpf(args[1]), mpf(args[2])

    def delta(j):
        d = 1
        for n in range(1, x + 1):
            d = n * d / (a + j * d) + 1
        return d

    # Kuczura's equations in the ratios of the factorial moments.
    d0, d1, d2 = (a / delta(j) for j in range(3))
    rate = (d2 * (d1 - d0) - d0 * (d2 - d1)) / (2 * d1 - d0 - d2)
    wake = d0 / rate * (rate - d1) / (d1 - d0)
    row("equivalent", args, b(x + c, a) / b(x, a), delta(c) * b(x + c, a), rate, d0 / (wake * (rate - d0)), 1 / wake)
