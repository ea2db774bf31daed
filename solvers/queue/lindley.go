package queue

import (
	"context"
	"errors"
	"math"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/internal/lattice"
	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/solvers/queue/internal/walk"
)

// In G/G/1 the waits obey W' = max(W + S - A, 0) (Lindley 1952). So do those of every
// cth customer in G/D/c, with A the sum of c gaps (Iversen 1983). Both laws are
// rounded to a grid, with their means kept, and the results of ever finer grids are
// extrapolated.

const (
	// gridCells is the reach of the coarsest grid. What a law has beyond it moves to
	// its mean there, which may lie up to farthest times as far out.
	gridCells = 1024
	farthest  = 8
	// finest is the ratio of the coarsest width to the finest.
	finest = 16
)

const errTooHeavy = noMethod("the tails of this queue's laws are too heavy for a grid")

// lindley solves G/G/1 and G/D/c.
func (m model) lindley(ctx context.Context) (Result, error) {
	if span := m.commonSpan(); span > 0 {
		return m.onLattice(ctx, span)
	}
	g, err := m.newGrids(ctx, m.gridWidth(ctx))
	if err != nil {
		return Result{}, err
	}
	r := Result{Method: "lindley", admitted: 1}
	var meanDoubt, chanceDoubt float64
	r.MeanWait, meanDoubt = g.limit(func(w gridWait) float64 { return w.mean })
	r.WaitProbability, chanceDoubt = g.limit(func(w gridWait) float64 { return w.tail(0) })
	r.MeanWait, r.WaitProbability = max(r.MeanWait, 0), max(r.WaitProbability, 0)
	if math.IsInf(dist.WithContext(ctx, m.Service).Variance(), 1) {
		r.MeanWait = math.Inf(1)
	}
	warnOfInfiniteWait(ctx, r.MeanWait)
	if doubt := max(meanDoubt/r.MeanWait, (chanceDoubt+1e-13)/r.WaitProbability); !(doubt <= 1e-3) && !math.IsNaN(doubt) {
		job.Warn(ctx, "the waits come from a grid, and their relative error may be %.1g", min(doubt, 1))
	}
	r.waitTail = doubting(func(ctx context.Context, t float64) (float64, float64, error) {
		reaching := g
		if stretch := 2 * t / (g.width * gridCells); stretch > 1 && g.fine[0].cutService {
			var err error
			if reaching, err = m.newGrids(ctx, g.width*math.Exp2(math.Ceil(math.Log2(stretch)))); err != nil {
				return 0, 0, err
			}
		}
		p, doubt := reaching.limit(func(w gridWait) float64 { return w.tail(t) })
		// The grids leave out services rarer than 1e-15, and the waits that those cause.
		service := dist.WithContext(ctx, m.Service)
		unseen := dist.Excess(service, service.UpperQuantile(1e-15)) / (float64(m.Servers)*m.gaps.Mean() - m.mean)
		return p, doubt + unseen + reaching.fine[0].Doubt(int(min(t/reaching.width, 1e18))), ctx.Err()
	})
	return r, nil
}

// commonSpan returns a step of which all values of both laws are multiples, or 0.
func (m model) commonSpan() float64 {
	gaps, _, discreteGaps := dist.Atoms(m.gaps)
	services, _, discreteService := dist.Atoms(m.Service)
	if !discreteGaps || !discreteService {
		return 0
	}
	largest := max(gaps[len(gaps)-1], services[len(services)-1])
	span := largest
	for _, values := range [][]float64{gaps, services} {
		for _, v := range values {
			// Euclid's algorithm, with an allowance for rounding.
			for v > 1e-10*largest {
				span, v = v, math.Abs(math.Remainder(span, v))
			}
			if span < largest/(1<<17) {
				return 0
			}
			span = largest / math.Round(largest/span)
		}
	}
	return span
}

// onLattice solves a queue whose times are all multiples of span, with no rounding.
func (m model) onLattice(ctx context.Context, span float64) (Result, error) {
	exact := func(d dist.Dist) walk.Steps {
		values, chances, _ := dist.Atoms(d)
		place := func(v float64) int { return int(math.Round(v / span)) }
		s := walk.Steps{First: place(values[0]), Chances: make([]float64, place(values[len(values)-1])-place(values[0])+1)}
		for i, v := range values {
			s.Chances[place(v)-s.First] += chances[i]
		}
		return s
	}
	wait, err := m.maximum(ctx, exact(m.Service), exact(m.gaps))
	return Result{
		Method: "lindley", admitted: 1, WaitProbability: wait.Tail(0), MeanWait: max(wait.Mean, 0) * span,
		waitTail: doubting(func(_ context.Context, t float64) (float64, float64, error) {
			k := int(min(t/span*(1+1e-12), 1e18))
			return wait.Tail(k), wait.Doubt(k), nil
		}),
	}, err
}

// maximum returns the wait, in cells.
func (m model) maximum(ctx context.Context, service, gap walk.Steps) (walk.Maximum, error) {
	gaps, err := gap.Times(ctx, m.Servers)
	if err != nil {
		return walk.Maximum{}, err
	}
	steps, err := service.Plus(ctx, gaps.Negated())
	if err != nil {
		return walk.Maximum{}, err
	}
	wait, err := steps.Maximum(ctx, false)
	if errors.Is(err, walk.ErrDrift) {
		err = noMethod("the load is too close to the number of servers, or the gaps too heavy-tailed, for a grid")
	}
	return wait, err
}

// gridWidth returns the coarsest width, which resolves both the step and the wait.
// A constant time is a multiple of it.
func (m model) gridWidth(ctx context.Context) float64 {
	spread := func(d dist.Dist) float64 {
		d = dist.WithContext(ctx, d)
		if width := d.UpperQuantile(0.1) - d.Quantile(0.1); width > 0 || constant(d) {
			return width
		}
		return min(math.Sqrt(d.Variance()), d.Mean())
	}
	width := min(max(spread(m.Service), spread(m.gaps)), max(spread(m.Service), m.mean)) / 8
	if m.Servers >= 64 {
		width *= 4 // a sum of many gaps is smooth, and rounding only adds to its variance
	}
	for _, d := range []dist.Dist{m.gaps, m.Service} {
		if constant(d) {
			width = d.Mean() / math.Ceil(d.Mean()/width)
		}
	}
	return width
}

// grids holds the wait at a width and its halves. Where a law reaches beyond them,
// far holds it at that width with a long reach and with twice that.
type grids struct {
	width     float64
	fine, far []gridWait
}

func (m model) newGrids(ctx context.Context, width float64) (grids, error) {
	g := grids{width: width}
	for split := 1; split <= finest; split *= 2 {
		wait, err := m.onGrid(ctx, width/float64(split), gridCells*split)
		if err != nil {
			return g, err
		}
		g.fine = append(g.fine, wait)
	}
	for stretch := finest / 2; stretch <= finest && (g.fine[0].cutService || g.fine[0].cutGaps); stretch *= 2 {
		wait, err := m.onGrid(ctx, width, gridCells*stretch)
		if err != nil {
			return g, err
		}
		g.far = append(g.far, wait)
	}
	return g, nil
}

// limit extrapolates a figure to a grid of no width and endless reach, and estimates
// its absolute error.
func (g grids) limit(figure func(gridWait) float64) (value, doubt float64) {
	value, doubt, _ = lattice.Limit(1, finest, func(split int) (float64, error) { return figure(g.fine[math.Ilogb(float64(split))]), nil })
	doubt *= math.Abs(value)
	if g.far != nil {
		value += figure(g.far[1]) - figure(g.fine[0])
		doubt += math.Abs(figure(g.far[1]) - figure(g.far[0]))
	}
	return value, doubt
}

// gridWait is the wait on one grid.
type gridWait struct {
	walk.Maximum
	width, mean         float64
	cutService, cutGaps bool
}

func (m model) onGrid(ctx context.Context, width float64, cells int) (gridWait, error) {
	service, serviceErr := round(ctx, m.Service, width, cells)
	gaps, gapsErr := round(ctx, m.gaps, width, cells)
	if err := check.First(serviceErr, gapsErr); err != nil {
		return gridWait{}, err
	}
	if service.shortened {
		return gridWait{}, errTooHeavy
	}
	w := gridWait{width: width, cutService: service.cut, cutGaps: gaps.cut}
	var err error
	if w.Maximum, err = m.maximum(ctx, service.Steps, gaps.Steps); err != nil {
		return w, err
	}
	w.mean = w.Mean * width
	if service.cut && !math.IsInf(dist.WithContext(ctx, m.Service).Variance(), 1) {
		// The variance that the cut took away adds to the mean as in Kingman's bound.
		lost, err := dist.ExpectContext(ctx, m.Service, func(x float64) float64 {
			if x <= service.reach {
				return 0
			}
			return (x - service.beyond) * (x - service.beyond)
		}, service.reach)
		w.mean += lost / (2 * (m.gaps.Mean() - m.mean))
		return w, err
	}
	return w, nil
}

// tail returns P(W > t). The rounded wait exceeds k cells about as often as the true
// one exceeds k + ½, so this is the cubic through the four nearest such points.
func (w gridWait) tail(t float64) float64 {
	at := min(t/w.width-0.5, 1e15)
	first := max(int(at)-1, 0)
	var p float64
	for i := first; i < first+4; i++ {
		term := w.Tail(i)
		for j := first; j < first+4; j++ {
			if j != i {
				term *= (at - float64(j)) / float64(i-j)
			}
		}
		p += term
	}
	return p
}

// rounded is a law on a grid.
type rounded struct {
	walk.Steps
	// If the law is cut, what it has past reach stands at beyond, which is its mean
	// there unless it is shortened.
	cut, shortened bool
	reach, beyond  float64
}

func round(ctx context.Context, d dist.Dist, width float64, cells int) (rounded, error) {
	d = dist.WithContext(ctx, d)
	first := math.Floor(d.Quantile(1e-15) / width * (1 + 1e-14))
	needed := math.Ceil(d.UpperQuantile(1e-15)/width*(1-1e-14)) - first
	if !(first < 1e6*float64(cells)) {
		return rounded{}, check.First(ctx.Err(), noMethod("the laws of this queue differ too much in scale for a grid"))
	}
	r := rounded{Steps: walk.Steps{First: int(first)}, cut: needed > float64(cells)}
	tail, err := lattice.Of(d).Beyond(first*width).CellMeans(ctx, width, int(max(min(needed, float64(cells)), 1)))
	if err != nil {
		return r, err
	}
	r.reach = (first + float64(cells)) * width
	if level := d.CCDF(r.reach); r.cut && level > 0 {
		more := dist.Excess(d, r.reach) / level / width
		r.shortened = more > float64(farthest*cells)
		more = min(more, float64(farthest*cells))
		r.beyond = r.reach + more*width
		for ; more > 0; more-- {
			tail = append(tail, level*min(more, 1))
		}
	}
	above := 1.0
	for _, mean := range append(tail, 0) {
		r.Chances = append(r.Chances, max(above-mean, 0))
		above = mean
	}
	return r, ctx.Err()
}
