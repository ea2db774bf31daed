package main

// row is one line of the table: a script, the checks of its answer, and a target.
type row struct {
	group, name string
	// script finds its size in n, and with an input that file's path and sum in file and total.
	script    string
	n         int
	input     input
	checks    []check
	oneThread bool

	peer peer
	// target is the most time, as a multiple of the peer's, or without a peer in seconds.
	target float64
	// peerItems is the peer's own n. It makes target the least ratio of items a second.
	peerItems int
	maxBytes  float64
}

// check compares two expressions, to within a share of the second.
type check struct {
	got, want string
	tolerance float64
	// costly keeps got out of the timed runs, where it would be work that the peer does not do.
	costly bool
}

// grows reports whether the row has a size to multiply, and is no variant of another.
func (r row) grows() bool { return r.n > 0 && (!r.oneThread || r.peerItems > 0) }

func (r row) onOneThread(target float64) row {
	r.name, r.oneThread, r.target = r.name+", one thread", true, target
	return r
}

func rows() []row {
	const noise = `traffic.fbm({mean: 0, variance: 1, hurst: 0.8}).generate({n: n})`
	lindley := inC("bare C loop", "mm1_lindley", "1e8")

	fgn := row{
		group: "fgn", name: "Exact fGn, 2^23 values", n: 1 << 23, script: "x := " + noise,
		checks: []check{
			{got: "len(x)", want: "n"},
			{got: "x[n-1]", want: "x[n-1]"}, // only compared between runs
			{got: "x.variance()", want: "1", tolerance: 0.02, costly: true},
			{got: "x.diff().variance()", want: "4 - math.pow(2, 1.6)", tolerance: 0.005, costly: true},
			{got: "stats.aggregate(x, 256).diff().variance()", want: "math.pow(256, 1.6) * (4 - math.pow(2, 1.6))", tolerance: 0.04, costly: true},
		},
		peer: fftw(23), target: 0.6, maxBytes: 6 * 8 << 23,
	}
	mm1 := row{
		group: "mm1", name: "M/M/1 at load 0.9, 1e8 customers", n: 1e8,
		script: `q := {arrivals: dist.exponential({rate: 0.9}), service: dist.exponential({rate: 1})}
			r := sim.queue(q, {replications: 32, length: n/32, warmup: 0})`,
		checks: []check{{got: "r.mean_wait.value", want: "9", tolerance: 0.01}, {got: "r.replications * r.length", want: "n"}},
		peer:   lindley, target: 0.6,
	}
	dimension := row{
		group: "dimension", name: "link.dimension, 1e6 slots of fGn", n: 1e6,
		script: `x := traffic.fbm({mean: 200, variance: 900, hurst: 0.8}).generate({n: n})` + dimensionCall,
		checks: []check{
			{got: `capacity("fbm")`, want: `capacity("replay")`, tolerance: 0.03},
			{got: `capacity("recommended")`, want: `capacity("replay")`, tolerance: 0.03},
			{got: `link.overflow(x, {capacity: capacity("replay"), buffer: 500})`, want: "0.001", tolerance: 0.01, costly: true},
		},
		peer: fftw(23), target: 3,
	}
	bursts := dimension
	bursts.name, bursts.checks = "link.dimension, 1e6 slots of bursts", dimension.checks[1:]
	bursts.script = `x := traffic.plbp({arrival_rate: 1, burst_rate: 50, shape: 1.6, scale: 2}).generate({n: n})` + dimensionCall

	return []row{fgn, fgn.onOneThread(1), {
		group: "whittle", name: "Whittle, 2^20 values", n: 1 << 20, script: "h := hurst.whittle(" + noise + ")",
		checks: []check{{got: "h.value", want: "0.8", tolerance: 0.004}},
		peer:   fftw(20), target: 1,
	}, mm1, mm1.onOneThread(1), {
		group: "lomax", name: "Lomax/M/10/20, 2e7 customers, one thread", n: 2e7, oneThread: true,
		script: `q := {arrivals: dist.lomax({shape: 1.5, mean: 0.125}), service: dist.exponential({mean: 1}), servers: 10, places: 20}
			r := sim.queue(q, {replications: 32, length: n/32, warmup: 0})`,
		checks: []check{{got: "r.blocking.value", want: "queue.solve(q).blocking", tolerance: 0.01}},
		peer:   simpy(2e5), peerItems: 2e5, target: 200,
	}, {
		group: "plbp", name: "PLBP into a link, 3.2e7 bursts, one thread", n: 3.2e7, oneThread: true,
		script: `source := traffic.plbp({arrival_rate: 10, burst_rate: 1, shape: 1.5, scale: 1})
			r := sim.link(source, {capacity: 27, buffer: 10}, {replications: 32, length: n/320, warmup: 0})`,
		checks: []check{{ // against replays of slotted paths, which long bursts make noisy
			got: "r.overflow.value", tolerance: 0.3,
			want: `sim.replicate(func() {
				return link.overflow(source.generate({n: 100000}), {capacity: 27, buffer: 10})
			}, {replications: 64}).value`,
		}},
		peer: lindley, peerItems: 1e8, target: 1.0 / 3,
	}, {
		group: "capture", name: "Binning a capture, 2e6 packets", n: 2e6, input: capture, script: "x := trace.series(file, {dt: 0.01})",
		checks: []check{{got: "x.sum()", want: "total", tolerance: 2e-4}}, // the last partial slot is dropped
		peer:   capinfos(), target: 1, maxBytes: 100e6,
	}, {
		group: "text", name: "Reading 1e7 lines, one column", n: 1e7, input: amounts, script: "x := trace.series(file)",
		checks: []check{{got: "len(x)", want: "n"}, {got: "x.sum()", want: "total", tolerance: 1e-11, costly: true}},
		peer:   loadtxt(), target: 0.5,
	}, {
		group: "text", name: "Reading 1e7 lines, time and size", n: 1e7, input: packetList, script: "e := trace.events(file)",
		checks: []check{{got: "len(e)", want: "n"}, {got: "e.sizes.sum()", want: "total", costly: true}},
		peer:   loadtxt(), target: 0.5,
	}, dimension, bursts, {
		group: "start", name: "`tscript eval 1`", checks: []check{{got: "1", want: "1"}}, target: 0.02,
	}}
}

const dimensionCall = `
	t := link.dimension(x, {buffer: 500, overflow: 0.001})
	capacity := func(method) { return t.filter(func(row) { return row.method == method })[0].capacity }`
