package queue

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/internal/search"
	"github.com/tscript/tscript/solvers/numeric"
)

// Places, Servers and Load solve as [Approximate] does with "auto", and raise the
// warnings of the queue that they return.

// Places returns the fewest places with which s meets a target for blocking.
// Waits grow with the places, so for a target on them it returns the most, which
// is +Inf if the queue needs no limit. It ignores s.Places.
func Places(ctx context.Context, s Spec, t Target) (float64, error) {
	s.Places = 0
	if err := check.First(s.Validate(), t.validate(s)); err != nil {
		return 0, err
	}
	floor := 1 - float64(s.Servers)/s.Load()
	if t.Measure == Blocking && t.Class == "" && t.Limit <= floor {
		return 0, fmt.Errorf("no number of places gives a blocking of %v: the load is %.6g and servers is %d, so at least %.6g is lost",
			t.Limit, s.Load(), s.Servers, floor)
	}
	runs, sign := t.newTrials(), 1.0
	if t.Measure != Blocking {
		sign = -1
		// An error here, such as instability, leaves the matter to the search.
		excess, err := runs.try(ctx, 0, s)
		if err == nil && excess <= 0 {
			runs.conclude(ctx, 0)
			return math.Inf(1), nil
		}
	}
	// With a power tail, a search beyond a few million places would take minutes.
	most := maxStates
	for _, class := range s.ClassList() {
		gaps := class.renewalGaps()
		if gaps != nil && !math.IsInf(min(dist.TailIndex(gaps), dist.TailIndex(class.Service)), 1) {
			most = s.Servers + 1<<21
		}
	}
	n, err := search.Whole(ctx, s.Servers, max(most, s.Servers), 1+int(math.Sqrt(float64(s.Servers-1))), func(n int) (float64, error) {
		s.Places = n
		excess, err := runs.try(ctx, float64(n), s)
		return sign * excess, err
	})
	switch {
	case err != nil:
		return 0, err
	case n > most:
		return 0, fmt.Errorf("%s reaches %v only beyond %d places, where the search ends", t.Measure, t.Limit, most)
	case t.Measure != Blocking:
		n--
	}
	runs.conclude(ctx, float64(n))
	return float64(n), nil
}

// Servers returns the fewest servers with which s meets the target. It ignores
// s.Servers. A queue without a limit blocks nobody, so a target for blocking
// without s.Places means a loss system, with as many places as servers.
func Servers(ctx context.Context, s Spec, t Target) (int, error) {
	s.Servers = 1
	if err := check.First(s.Validate(), t.validate(s)); err != nil {
		return 0, err
	}
	load, lo, hi := s.Load(), 1, s.Places
	loss := s.Places == 0 && t.Measure == Blocking
	if s.Places == 0 {
		hi = 1 << 30
	}
	switch {
	case t.Measure == Blocking && t.Class == "":
		lo = int(min(max(load*(1-t.Limit), 1), float64(hi)))
	case t.Measure != Blocking && s.Places == 0 && s.Patience == nil:
		// A whole load is stable if nobody ever waits.
		s.Servers = max(min(fewestStable(load), hi)-1, 1)
		lo = s.Servers
		if s.Stable() != nil {
			lo = min(lo+1, hi)
		}
	}
	runs := t.newTrials()
	n, err := search.Whole(ctx, lo, hi, 1+int(math.Sqrt(float64(lo))), func(n int) (float64, error) {
		s.Servers = n
		if loss {
			s.Places = n
		}
		return runs.try(ctx, float64(n), s)
	})
	runs.conclude(ctx, float64(n))
	if err == nil && n > hi {
		return 0, fmt.Errorf("%s stays above %v even with %d servers, one for each place", t.Measure, t.Limit, hi)
	}
	return n, err
}

// Load returns the offered load, in erlangs, at which s just meets the target.
// The service stays as it is, and the arrivals keep their shape but run faster or
// slower.
func Load(ctx context.Context, s Spec, t Target) (float64, error) {
	if err := check.First(s.Validate(), t.validate(s)); err != nil {
		return 0, err
	}
	switch {
	case s.Load() == 0:
		return 0, errors.New("the gaps have an infinite mean, so the load is 0 at any speed")
	case t.Measure == Blocking && s.Places == 0:
		return 0, errors.New("a queue without a limit blocks nobody; give places")
	}
	c := float64(s.Servers)
	loadAt := func(v float64) float64 {
		if s.Places == 0 && s.Patience == nil {
			return c / (1 + math.Exp(-v))
		}
		return c * math.Exp(v)
	}
	runs := t.newTrials()
	var failure error
	excess := func(v float64) float64 {
		e, err := runs.tryLoad(ctx, s, loadAt(v))
		if err != nil {
			failure = err
			return math.NaN()
		}
		return e
	}
	const lightest, heaviest = -400, 25
	lo, hi, err := numeric.Bracket(excess, 0, 0.25, lightest, heaviest)
	if failure == nil && errors.Is(err, numeric.ErrNoRoot) {
		if excess(0) > 0 {
			return 0, fmt.Errorf("%s is above %v at every load", t.Measure, t.Limit)
		}
		return 0, fmt.Errorf("%s stays below %v at every load", t.Measure, t.Limit)
	}
	if err = check.First(failure, err); err != nil {
		return 0, err
	}
	v, err := numeric.RootWithin(excess, lo, hi, 1e-11)
	runs.conclude(ctx, loadAt(v))
	return loadAt(v), check.First(failure, err)
}

// tryLoad is try with the arrivals sped up to the given load. It slows the service
// instead, which any law allows, and stretches the target's times alike.
func (t trials) tryLoad(ctx context.Context, s Spec, load float64) (float64, error) {
	stretch := load / s.Load()
	list := Classes(slices.Clone(s.ClassList()))
	for k, class := range list {
		var err error
		if list[k].Service, err = dist.Scale(class.Service, stretch); err != nil {
			return 0, err
		}
	}
	if s.Classes != nil {
		s.Classes = &list
	} else {
		s.Service = list[0].Service
	}
	if s.Patience != nil {
		var err error
		if s.Patience, err = dist.Scale(s.Patience, stretch); err != nil {
			return 0, err
		}
	}
	t.LongerThan *= stretch
	if t.Measure == MeanWait {
		t.Limit *= stretch
	}
	return t.try(ctx, load, s)
}
