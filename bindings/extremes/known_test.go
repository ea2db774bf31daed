//go:build unix

package extremes

// slow are cases whose work lies far below the call, and must still stop when cancelled.
var slow = []string{
	`dist.stable({alpha: 1.5, beta: 1}).excess(1)`,
	`fixture.mmpp().variance(1)`,
	`fixture.slotted().acf(1000000)`,
}

// known are cases that always run to their end: one for each kind of fault that a full run has found.
var known = []string{
	// Overflow and underflow on the way to a result.
	`dist.gamma({shape: 1e12, mean: 2}).excess(1e300)`,
	`dist.empirical([1e308, -1e308]).moment(3)`,
	`dist.stable({alpha: 1.5, beta: 1, location: 2}).laplace(1.7e308)`,
	`dist.phase_type({initial: [1, 0], generator: [[-3, 2], [0, -0.25]]}).scaled(1.7e308)`,
	`vec.of([1e308, -1e308, 1e308]).variance()`,
	`vec.series([1e308, -1e308, 1e308]).diff()`,
	`traffic.renewal(dist.lomax({shape: 1.5, mean: 2})).idc(5e-324)`,
	`traffic.poisson({rate: 0.1, size: dist.lomax({shape: 1.1, mean: 5})}).acf(1, {dt: 5e-324})`,
	`erlang.equivalent_random({load: 12, peakedness: 2.5, servers: 1e-300})`,
	`erlang.offered({servers: 10, carried: 5e-324})`,
	`erlang.ipp({load: 12, peakedness: 2.5, second_peakedness: 2, holding_ratio: 5e-324})`,
	`link.moments(fixture.noise() * 1e300, {capacity: 105})`,
	`link.low_pass([1e308, -1e308, 1e308], 1)`,
	// A numerical routine's own words.
	`traffic.renewal(dist.lomax({shape: 1.5, mean: 9}), {size: 1e6}).effective_bandwidth(0.1)`,
	`traffic.poisson({rate: 1}).peakedness(dist.uniform({min: 2, max: 2.000000001}))`,
}
