package erlang

import (
	"fmt"
	"math"
)

// C returns the probability that a Poisson call has to wait, when holding times are
// exponential and nobody leaves the queue: C = xB/(x - a(1-B)) (Erlang 1917). The
// load must be below the number of servers. C does not allocate.
func C(servers, load float64) (float64, error) {
	b, err := B(servers, load)
	switch {
	case err != nil || load == 0:
		return 0, err
	case load >= servers:
		return 0, fmt.Errorf("the queue is unstable: load is %.6g on %.6g servers; it needs at least %.0f servers, or a load below %.6g",
			load, servers, math.Floor(load)+1, servers)
	}
	return min(servers*b/(servers-load+load*b), 1), nil
}
