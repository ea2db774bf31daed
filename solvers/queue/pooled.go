package queue

import "context"

// share is the result for some of the arrivals, with their rate.
type share struct {
	rate float64
	Result
}

// pooled returns the result for all the arrivals together.
func pooled(parts []share) Result {
	if len(parts) == 1 {
		return parts[0].Result
	}
	var offered, admitted float64
	for _, p := range parts {
		offered += p.rate
		admitted += p.rate * p.admitted
	}
	r := Result{Method: parts[0].Method, admitted: admitted / offered}
	for _, p := range parts {
		r.Load += p.Load
		r.MeanInSystem += p.MeanInSystem
		r.Utilization += p.Utilization
		r.Blocking += p.rate / offered * p.Blocking
		r.MeanWaitOffered += p.rate / offered * p.MeanWaitOffered
		weight := p.rate * p.admitted / admitted
		r.WaitProbability += weight * p.WaitProbability
		r.MeanWait += weight * p.MeanWait
		r.MeanSojourn += weight * p.MeanSojourn
	}
	r.Utilization = min(r.Utilization, 1)
	mean := func(tail func(Result, context.Context, float64) (float64, error)) tailFunc {
		return func(ctx context.Context, t float64) (float64, error) {
			var sum float64
			for _, p := range parts {
				chance, err := tail(p.Result, ctx, t)
				if err != nil {
					return 0, err
				}
				sum += p.rate * p.admitted / admitted * chance
			}
			return sum, nil
		}
	}
	r.waitTail, r.sojournTail = mean(Result.WaitCCDF), mean(Result.SojournCCDF)
	r.states = func(ctx context.Context) ([]float64, error) {
		var sum []float64
		for _, p := range parts {
			states, err := p.ArrivalStates(ctx)
			if states == nil || err != nil {
				return nil, err
			}
			for k, chance := range states {
				if k == len(sum) {
					sum = append(sum, 0)
				}
				sum[k] += p.rate / offered * chance
			}
		}
		return sum, nil
	}
	return r
}
