package network

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/network/internal/convolution"
	"github.com/tscript/tscript/solvers/queue"
	"github.com/tscript/tscript/solvers/traffic"
)

// The multiplications that a convolution may take by default, and where it is asked for.
const (
	quickWork   = 4e9
	patientWork = 1e12
)

// productFormObstacle says what keeps the network from having a product form, or returns "".
func (p Plan) productFormObstacle() string {
	for _, c := range p.Classes {
		if !c.Closed() && !c.poisson() {
			return fmt.Sprintf("the arrivals of class %q are not Poisson", c.Name)
		}
	}
	for i, s := range p.Stations {
		if s.Places > 0 {
			return fmt.Sprintf("station %q can be full", s.Name)
		}
		if !p.contended(i) || s.Discipline == queue.Sharing {
			continue
		}
		mean := 0.0
		for _, c := range p.Classes {
			law := c.Service[i]
			if law == nil {
				continue
			}
			_, exponential := dist.ExponentialRate(law)
			switch {
			case !exponential:
				return fmt.Sprintf("jobs queue at %q for a service that is not exponential", s.Name)
			case mean > 0 && s.Discipline != queue.FIFO:
				return fmt.Sprintf("station %q serves by priority", s.Name)
			case mean > 0 && math.Abs(law.Mean()-mean) > 1e-12*mean:
				return fmt.Sprintf("classes queue at %q for services of different means", s.Name)
			}
			mean = law.Mean()
		}
	}
	return ""
}

// renewal returns the law of the gaps of an open class, if they are independent.
func (c Class) renewal() (dist.Dist, bool) {
	if c.Gaps != nil {
		return c.Gaps, true
	}
	base, marks := traffic.Unmarked(c.Source)
	if marks.Batch != nil {
		return nil, false
	}
	return traffic.AsRenewal(base)
}

func (c Class) poisson() bool {
	gaps, ok := c.renewal()
	if ok {
		_, ok = dist.ExponentialRate(gaps)
		return ok
	}
	arrivals, ok := c.markovian()
	return ok && len(arrivals.D0()) == 1
}

// productForm solves a network that has one, unless that takes more than so many multiplications.
func (p Plan) productForm(ctx context.Context, work float64) (Result, error) {
	model, closed, queues := p.demands()
	if model.Work() > work {
		return Result{}, fmt.Errorf("the network is %w: its convolution takes %.1g steps", errTooLarge, model.Work())
	}
	// Any rough throughputs serve, so it does not matter whether the iteration has settled.
	rough, _ := p.iterateMeans(ctx, p.exponentialVariability(), 1000)
	guess := make([]float64, len(closed))
	for k, r := range closed {
		guess[k] = rough.throughput[r]
	}
	solution, err := model.Solve(ctx, guess)
	if errors.Is(err, convolution.ErrRange) {
		return Result{}, fmt.Errorf("the network is %w: %w", errTooLarge, err)
	}
	if err != nil {
		return Result{}, err
	}

	m := means{throughput: rough.throughput, wait: p.table()}
	for q, i := range queues {
		for r := range p.Classes {
			m.wait[r][i] = p.mean(r, i) * solution.OpenWait[q]
		}
		for k, r := range closed {
			m.wait[r][i] = p.mean(r, i) * solution.Wait[q][k]
		}
	}
	for k, r := range closed {
		m.throughput[r] = solution.Throughput[k]
	}
	result := p.result(m)
	result.Method = ProductForm
	return result, nil
}

// demands returns all that a product form depends on, with the indexes of the closed
// classes and of the stations at which jobs can wait.
func (p Plan) demands() (model convolution.Model, closed, queues []int) {
	for r, c := range p.Classes {
		if c.Closed() {
			closed = append(closed, r)
			model.Jobs = append(model.Jobs, c.Jobs)
			model.Delays = append(model.Delays, meanOf(c.Think))
		}
	}
	for i, s := range p.Stations {
		demands := make([]float64, len(closed))
		for k, r := range closed {
			demands[k] = p.demand(r, i)
		}
		if p.contended(i) {
			queues = append(queues, i)
			model.Queues = append(model.Queues, convolution.Queue{Servers: s.Servers, OpenLoad: p.Loads[i], Demands: demands})
			continue
		}
		for k, demand := range demands {
			model.Delays[k] += demand
		}
	}
	return model, closed, queues
}
