package fit

import (
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"github.com/tscript/tscript/solvers/internal/sample"
	"github.com/tscript/tscript/solvers/numeric"
	"github.com/tscript/tscript/solvers/traffic"
)

// quantilePlot is the normal quantile plot of the windows of one scale.
type quantilePlot struct {
	z, x           []float64
	variance, tail float64
	// corners indexes the points that the model keeps, in order.
	corners []int
}

// newQuantilePlot describes overlapping windows, of which so many are disjoint.
func newQuantilePlot(windows []float64, disjoint float64) *quantilePlot {
	n := float64(len(windows))
	body, top := orderStatistics(windows)
	// exceeded returns the value that a share of the windows exceed.
	exceeded := func(share float64) float64 {
		sorted, rank := top, share*n-0.5
		if rank > float64(len(top)-1) {
			sorted, rank = body, share*float64(len(body))-0.5
		}
		whole, part := math.Modf(min(max(rank, 0), float64(len(sorted)-1)))
		i := len(sorted) - 1 - int(whole)
		return sorted[i] - part*(sorted[i]-sorted[max(i-1, 0)])
	}
	p := &quantilePlot{variance: sample.Variance(windows) * (n - 1) / n}
	const perScore = 50
	reach := int(math.Ceil(perScore * numeric.NormalTailInverse(0.5/n)))
	last := floats.Min(windows)
	for i := -reach; i <= reach; i++ {
		z := float64(i) / perScore
		if i > -reach {
			last = max(last, exceeded(numeric.NormalTail(z)))
		}
		p.z = append(p.z, z)
		p.x = append(p.x, last)
	}
	p.corners = []int{0, len(p.z) - 1}
	// The tail is the mean excess of the highest windows. As the series grows, they
	// become more in number and fewer in share, as an extreme-value estimate needs.
	count := max(1, min(int(n*math.Pow(disjoint, -0.6)), len(body)/2))
	if count >= len(top) {
		top, count = body, max(1, count*len(body)/len(windows))
	}
	p.tail = max(0, sample.Mean(top[len(top)-count:])-top[len(top)-count-1])
	return p
}

// orderStatistics returns a sorted, even sample of x, and all of its highest
// values, sorted. That takes a tenth of the time of sorting a long x.
func orderStatistics(x []float64) (body, top []float64) {
	const size = 1 << 13
	if len(x) <= 4*size {
		body = slices.Clone(x)
		slices.Sort(body)
		return body, body
	}
	body = make([]float64, size)
	for i := range body {
		// Golden steps within each stretch keep clear of any period in x.
		_, within := math.Modf(float64(i) * math.Phi)
		body[i] = x[int((float64(i)+within)/size*float64(len(x)))]
	}
	slices.Sort(body)
	bar := body[size-size/32]
	top = []float64{bar}
	for _, v := range x {
		if v > bar {
			top = append(top, v)
		}
	}
	slices.Sort(top)
	return body, top
}

// chooseCorners gives the plots corners one at a time, each where a polygon is
// furthest off, so that a Gaussian scale takes few and an odd one many.
func chooseCorners(plots []*quantilePlot, mean float64, budget int) {
	gains, places := make([]float64, len(plots)), make([]int, len(plots))
	assess := func(j int) {
		// The wide, short scales set the capacity, so an error there counts for more.
		unit := math.Sqrt(math.Sqrt(plots[j].variance) * math.Sqrt(plots[0].variance))
		if j == 0 {
			unit /= 3
		}
		gains[j], places[j] = plots[j].worstEdge(mean, unit)
	}
	for j := range plots {
		assess(j)
	}
	for range budget - 2*len(plots) {
		j := floats.MaxIdx(gains)
		if gains[j] < 1e-3 {
			return
		}
		plots[j].corners = append(plots[j].corners, places[j])
		slices.Sort(plots[j].corners)
		assess(j)
	}
}

// worstEdge returns the largest squared error of an edge, and where to break it.
func (p *quantilePlot) worstEdge(mean, unit float64) (gain float64, place int) {
	if unit == 0 {
		return 0, 0
	}
	for k, to := range p.corners[1:] {
		from := p.corners[k]
		var sum, worst float64
		var at int
		for i := from + 1; i < to; i++ {
			miss := p.x[i] - p.x[from] - (p.x[to]-p.x[from])*float64(i-from)/float64(to-from)
			miss /= unit + math.Abs(p.x[i]-mean)/8
			z := p.z[i]
			if z < 0 { // quiet windows matter only for their share of the mean
				miss /= 1 + z*z
			}
			sum += miss * miss
			if miss*miss > worst {
				worst, at = miss*miss, i
			}
		}
		if sum > gain {
			gain, place = sum, at
		}
	}
	return gain, place
}

// scale returns the corners, rounded to what is worth writing down.
func (p *quantilePlot) scale() traffic.Scale {
	s := traffic.Scale{Tail: rounded(p.tail, 4), Variance: rounded(p.variance, 6)}
	digits := 17
	size := max(math.Abs(p.x[0]), math.Abs(p.x[len(p.x)-1]))
	if p.variance > 0 && size > 0 {
		digits = min(17, 5+int(max(0, math.Log10(size/math.Sqrt(p.variance)))))
	}
	for _, i := range p.corners {
		s.Scores = append(s.Scores, p.z[i])
		s.Quantiles = append(s.Quantiles, rounded(p.x[i], digits))
	}
	return s
}

func rounded(x float64, digits int) float64 {
	y, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', digits, 64), 64) // Go reads what it writes
	return y
}
