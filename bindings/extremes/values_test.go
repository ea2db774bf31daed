//go:build unix

package extremes

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/tscript/tscript/runtime"
)

// fixtures are built once, outside the clock. Cases call them as fixture.name().
var fixtures = map[string]string{
	"noise":    `traffic.fbm({mean: 100, variance: 25, hurst: 0.8}).generate({n: 4096})`,
	"long":     `vec.series(dist.gamma({shape: 2, mean: 100}).sample(4000000))`,
	"arrivals": `traffic.poisson({rate: 5}).events({n: 4000000})`,
	"atoms":    `dist.empirical(dist.lognormal({mean: 1, scv: 4}).sample(200000))`,
	"phases":   `dist.phase_type({initial: vec.linspace(1, 1, 128) / 128, generator: ` + ring(128, "-2") + `})`,
	"ring":     ring(600, "-1"),
	"mmpp":     `traffic.mmpp({generator: ` + ring(600, "-1") + `, rates: vec.linspace(0, 1, 600)})`,
	"fluid":    `traffic.markov_fluid({generator: ` + ring(600, "-1") + `, rates: vec.linspace(0, 200, 600)})`,
	"slotted":  `traffic.markov_modulated({transitions: ` + ring(600, "0") + `, work: vec.linspace(0, 200, 600).array()})`,
}

// ring is the code of an n by n matrix in which each state leads to the next two.
func ring(n int, diagonal string) string {
	return `func(n) { rows := []; for i := 0; i < n; i++ { row := vec.linspace(0, 0, n).array(); row[i] = ` + diagonal +
		`; row[(i+1)%n] = 0.5; row[(i+2)%n] = 0.5; rows = append(rows, vec.of(row)) }; return rows }(` + strconv.Itoa(n) + `)`
}

var lists = []string{
	`[]`, `[1]`, `[0]`, `[0, 0]`, `[1, 1]`, `[-1, -2]`, `[1e300, 1e300]`, `[1e-300, 1e-300]`, `[1e-300, 1e300]`, `[1e-9, 1e9]`,
	`[0.9999999]`,
	`[1e308, -1e308, 1e308]`, `[1, math.inf(1)]`, `fixture.long()`,
}

var series = append([]string{
	`fixture.noise() * 0`, `fixture.noise() * 0 + 7`, `fixture.noise() * -1`, `fixture.noise() - 100`, `fixture.noise() * 1e300`,
	`fixture.noise() * 1e150`, `fixture.noise() * 1e-300`, `fixture.noise() + 1e17`, `fixture.noise()[:40]`, `fixture.noise().cumsum()`,
	`vec.linspace(0, 1, 4096)`, `vec.of(fixture.noise() * 0, 1e9)`, `vec.linspace(1, 4096, 4096).map(func(i) { return int(i) % 2 })`,
	`vec.series(fixture.noise(), 1e-300)`, `vec.series(fixture.noise(), 1e300)`, `dist.pareto({shape: 0.1, scale: 1}).sample(4096)`,
}, lists...)

var events = []string{
	`vec.events([])`, `vec.events([0])`, `vec.events([0, 0, 0])`, `vec.events([0, 1e300])`, `vec.events([0, 1e-300, 2e-300])`,
	`vec.events([0, 1, 2], [0, 0, 0])`, `vec.events([0, 1, 2], [1e308, 1e308, 1e308])`, `vec.events(vec.linspace(0, 1, 4096))`,
	`vec.events(vec.linspace(0, 1e300, 4096))`, `fixture.arrivals()`,
}

var matrices = []string{
	`[]`, `[[]]`, `[[0]]`, `[[1]]`, `[[0, 0], [0, 0]]`, `[[1, 0], [0, 1]]`, `[[0, 1], [1, 0]]`, `[[1, 1e-300], [1e-300, 1]]`,
	`[[0.999999999999, 1e-12], [0.5, 0.5]]`, `[[-1e300, 1e300], [1e300, -1e300]]`, `[[-1e-300, 1e-300], [1e-300, -1e-300]]`,
	`[[-1e9, 1e9], [1e-9, -1e-9]]`, `[[-1e9, 1], [0, -1e-9]]`, `[[-1e300, 1], [0, -1e-300]]`, `fixture.ring()`,
}

var laws = []string{
	`dist.lomax({shape: 1.0001, mean: 2})`, `dist.pareto({shape: 0.5, scale: 1})`, `dist.pareto({shape: 2, mean: 0.5})`,
	`dist.lognormal({mu: 0, sigma: 12})`, `dist.weibull({shape: 0.05, mean: 2})`, `dist.weibull({shape: 1000, mean: 0.5})`,
	`dist.gamma({shape: 1e-6, mean: 2})`, `dist.gamma({shape: 1e12, mean: 2})`, `dist.erlang({shape: 900, mean: 0.5})`,
	`dist.deterministic({value: 0})`, `dist.deterministic({value: 2})`, `dist.deterministic({value: 0.5})`,
	`dist.uniform({min: 2, max: 2.000000001})`,
	`dist.exponential({mean: 1e-300})`, `dist.exponential({mean: 1e300})`, `dist.exponential({mean: 1e-9})`,
	`dist.exponential({mean: 1e9})`,
	`dist.normal({mean: 2, sd: 1})`, `dist.stable({alpha: 1.5, beta: 1, location: 2})`, `dist.stable({alpha: 0.5, beta: 1})`,
	`dist.truncated(dist.stable({alpha: 1.5, beta: 1}), {min: 0, max: 50})`, `dist.lognormal({mean: 1, scv: 4}).residual()`,
	`dist.empirical([0, 1, 3.14159])`, `dist.empirical([0, 1e9], [1e9, 1])`, `dist.poisson({mean: 2})`, `dist.poisson({mean: 1e12})`,
	`dist.geometric({mean: 1e9})`,
	`dist.hyperexponential({mean: 2, scv: 1e12})`, `dist.phase_type({initial: [1, 0], generator: [[-1e7, 5e6], [0, -0.25]]})`,
	`dist.mixture([dist.deterministic({value: 0}), dist.lomax({shape: 1.5, mean: 4})])`, `fixture.atoms()`, `fixture.phases()`,
}

var models = []string{
	`traffic.constant({rate: 0})`, `traffic.constant({rate: 1})`, `traffic.poisson({rate: 0.5})`, `traffic.poisson({rate: 1e-300})`,
	`traffic.poisson({rate: 1e12})`,
	`traffic.poisson({rate: [0, 1], dt: 1e-9})`, `traffic.bernoulli({p: 1})`,
	`traffic.poisson({rate: 0.1, size: dist.lomax({shape: 1.1, mean: 5})})`,
	`traffic.poisson({rate: 1e-9, batch: 1e8})`, `traffic.renewal(dist.lomax({shape: 1.0001, mean: 2}))`,
	`traffic.renewal(dist.deterministic({value: 2}))`,
	`traffic.renewal(dist.empirical([0, 1, 3.14159]))`, `traffic.ipp({rate: 1e9, mean_on: 1e-9, mean_off: 2})`,
	`traffic.ipp({rate: 1, mean_on: 1e12, mean_off: 1e12})`,
	`traffic.markov_fluid({generator: [[-1e-9, 1e-9], [1e9, -1e9]], rates: [0, 1e9]})`,
	`traffic.on_off({peak: 200, on: dist.pareto({shape: 1.0001, mean: 1}), off: dist.deterministic({value: 1})})`,
	`traffic.on_off({peak: 2e-7, on: dist.exponential({mean: 1}), off: dist.exponential({mean: 1}), sources: 1e9})`,
	`traffic.on_off({peak: 0.2, on: dist.exponential({mean: 1}), off: dist.exponential({mean: 1}), sources: 1000})`,
	`traffic.on_off({peak: 10, on: dist.erlang({shape: 2, mean: 1}), off: dist.erlang({shape: 2, mean: 1}), sources: 20})`,
	`traffic.ppbp({arrival_rate: 1e9, burst_rate: 1e-12, shape: 1.01, scale: 1})`,
	`traffic.bursts({arrival_rate: 1, burst_rate: 1, duration: 1e-9})`,
	`traffic.fbm({mean: 1, variance: 1, hurst: 0.999999})`, `traffic.fbm({mean: 1, variance: 1, hurst: 0.000001})`,
	`traffic.fbm({mean: -1, variance: 1e300, hurst: 0.7})`,
	`traffic.arma({mean: 1, ar: [0.9999999], noise_variance: 1})`, `traffic.arma({mean: 1, ma: [-1], noise_variance: 1})`,
	`traffic.arima({mean: 1, d: 2, noise_variance: 1})`,
	`traffic.farima({mean: 1, d: 0.4999, ar: [0.999], noise_variance: 1})`, `traffic.lfsn({mean: 1, scale: 1, alpha: 1.01, hurst: 0.999})`,
	`traffic.mwm({mean: 1, variance: 200, hurst: 0.8})`, `traffic.truncated_fbm({mean: -5, variance: 1, hurst: 0.8})`,
	`traffic.copies(traffic.renewal(dist.lomax({shape: 1.5, mean: 2e9})), 1e9)`,
	`traffic.copies(traffic.ipp({rate: 0.002, mean_on: 1, mean_off: 3}), 1000)`,
	`traffic.superpose([traffic.fbm({mean: 1, variance: 1, hurst: 0.9}), traffic.bernoulli({p: 0.1, dt: 0.3}), traffic.poisson({rate: 1})])`,
	`fixture.mmpp()`, `fixture.fluid()`, `fixture.slotted()`,
}

// probes are the calls that a newly built value is put through, by module.
var probes = map[string][]string{
	"dist": {
		".mean()", ".variance()", ".scv()", ".moment(3)", ".pdf(1)", ".cdf(1)", ".ccdf(1)", ".quantile(0.3)", ".upper_quantile(1e-20)",
		".excess(1)",
		".laplace(1)", ".laplace(-0.1)", ".residual().ccdf(1)", ".sample(20)",
	},
	"plot": {`.save("figure.svg")`},
	"traffic": {
		".mean()", ".variance(1)", ".variance(1e6)", ".acf(3)", ".idc(10)", ".hurst()", ".spectrum(0)", ".spectrum(0.1)", ".peakedness()",
		".peakedness(dist.uniform({min: 0, max: 2}))", ".effective_bandwidth(0.1)", ".generate({n: 20})", ".events({n: 20})",
		".events({duration: 2})",
	},
}

// receivers are the awkward values of each type that has methods.
var receivers = map[string][]string{
	"dist": laws, "source": models, "events": events,
	"vec": wrap("vec.of(", series, ")"), "series": wrap("vec.series(", series, ")"),
}

func wrap(before string, codes []string, after string) []string {
	wrapped := make([]string, len(codes))
	for i, code := range codes {
		wrapped[i] = before + code + after
	}
	return wrapped
}

// valuesFor gives the code of the extreme values of a parameter.
func valuesFor(p runtime.Param) []string {
	if p.Choices != nil {
		return wrap(`"`, p.Choices, `"`)
	}
	var values []string
	for kind := range strings.SplitSeq(string(p.Kind), "|") {
		switch runtime.Kind(kind) {
		case "", runtime.Number, runtime.Integer:
			values = append(values, numbersIn(p.Range, kind == string(runtime.Integer))...)
		case runtime.Bool:
			values = append(values, "true", "false")
		case runtime.Numbers:
			values = append(values, lists...)
		case runtime.Matrix:
			values = append(values, matrices...)
		case runtime.List:
			values = slices.Concat(values, lists[:9], wrap("[dist.exponential({mean: 1}), ", laws, "]"),
				wrap("[traffic.poisson({rate: 1}), ", models, "]"))
		case "series":
			values = append(values, series...)
		default:
			values = append(values, receivers[kind]...)
		}
	}
	return values
}

// numbersIn gives extremes that an interval such as "(0, 1]" admits.
func numbersIn(interval string, whole bool) []string {
	if interval == "" {
		interval = "(-inf, inf)"
	}
	low, high, _ := strings.Cut(interval[1:len(interval)-1], ", ")
	lo, _ := strconv.ParseFloat(low, 64)
	hi, _ := strconv.ParseFloat(high, 64)
	var codes []string
	for _, x := range []float64{
		0, 1e-300, 1e-18, 1e-9, 1e-3, 1, 1e3, 1e6, 1e9, 4e9, 1 << 53, 1e18, 1e300, math.Inf(1), -1, -1e9, -1e300, math.Inf(-1),
		lo, hi, math.Nextafter(lo, hi), math.Nextafter(hi, lo), lo + 1e-6, hi - 1e-6,
	} {
		inside := (x > lo || x == lo && interval[0] == '[') && (x < hi || x == hi && strings.HasSuffix(interval, "]"))
		if !inside || whole && (x != math.Trunc(x) || math.Abs(x) > 1<<53) {
			continue
		}
		code := strings.NewReplacer("+Inf", "math.inf(1)", "-Inf", "math.inf(-1)").Replace(strconv.FormatFloat(x, 'g', -1, 64))
		if !slices.Contains(codes, code) {
			codes = append(codes, code)
		}
	}
	return codes
}
