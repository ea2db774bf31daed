package network

import (
	"context"
	"math"

	"github.com/tscript/tscript/solvers/queue"
)

// A node is the traffic of some classes at one station, taken as one stream.
type node struct {
	servers float64
	// rate is that of visits, and first and second are sums of rate times a moment of service.
	rate, first, second float64
}

func (n *node) add(rate, mean, scv float64) {
	n.rate += rate
	n.first += rate * mean
	n.second += rate * mean * mean * (1 + scv)
}

func (n node) utilization() float64 { return n.first / n.servers }

func (n node) serviceSCV() float64 { return max(n.second*n.rate/(n.first*n.first)-1, 0) }

// delay returns the mean time until a server falls free, for arrivals of the given
// variability: the wait of Allen and Cunneen (Allen 1978) times 1 - utilization. Smooth
// arrivals get the correction of Krämer and Langenbach-Belz (1976).
func (n node) delay(arrivalSCV float64) float64 {
	u, both := n.utilization(), arrivalSCV+n.serviceSCV()
	if both == 0 {
		return 0
	}
	delay := allBusy(int(n.servers), u) * u * both / 2 * n.first / n.rate / n.servers
	if arrivalSCV < 1 {
		delay *= math.Exp(-2 * (1 - u) / (3 * u) * (1 - arrivalSCV) * (1 - arrivalSCV) / both)
	}
	return delay
}

// decompose takes each station of an open network as a GI/G/c queue of its own, as the
// Queueing Network Analyzer does (Whitt 1983).
func (p Plan) decompose(ctx context.Context, v variability) (means, error) {
	nodes := make([]node, len(p.Stations))
	for i, s := range p.Stations {
		nodes[i].servers = float64(s.Servers)
		for r, rate := range p.Rates {
			nodes[i].add(rate*p.Visits[r][i], p.mean(r, i), v.service[r][i])
		}
	}
	for r := range p.Classes {
		v.arrivals[r] = p.feltDispersion(ctx, r, nodes, v.arrivals[r])
	}
	arrivalSCV := p.arrivalVariability(ctx, nodes, v)
	m := means{throughput: p.Rates, wait: p.table()}
	for i, all := range nodes {
		if !p.contended(i) {
			continue
		}
		// higher holds the classes before r, and upTo those and r.
		upTo := node{servers: all.servers}
		for r, rate := range p.Rates {
			if p.Visits[r][i] == 0 {
				continue
			}
			higher := upTo
			upTo.add(rate*p.Visits[r][i], p.mean(r, i), v.service[r][i])
			// Cobham (1954)
			cobham := (1 - higher.utilization()) * (1 - upTo.utilization())
			switch p.Stations[i].Discipline {
			case queue.Priority:
				m.wait[r][i] = all.delay(arrivalSCV[i]) / cobham
			case queue.Preemptive:
				m.wait[r][i] = upTo.delay(arrivalSCV[i])/cobham + p.mean(r, i)*slowdown(int(all.servers), higher.utilization())
			case queue.Sharing:
				// The limit of heavy traffic (Grishechkin 1994), which is exact for Poisson arrivals.
				burstiness := (arrivalSCV[i] + all.serviceSCV()) / (1 + all.serviceSCV())
				m.wait[r][i] = p.mean(r, i) * slowdown(int(all.servers), all.utilization()) * burstiness
			default:
				m.wait[r][i] = all.delay(arrivalSCV[i]) / (1 - all.utilization())
			}
		}
	}
	return m, ctx.Err()
}

// slowdown returns the mean wait of an M/M/c queue, in mean services.
func slowdown(servers int, utilization float64) float64 {
	return allBusy(servers, utilization) * utilization / (float64(servers) * max(1-utilization, 1e-9))
}

// A feeder is a stream into a station: from another, or else from outside.
type feeder struct {
	from int // -1 for outside
	// share is its part of the station's arrivals, and split its part of the stream it comes from.
	share, split float64
	scv          float64 // of a stream from outside
}

// arrivalVariability solves Whitt's equations for the streams that merge, pass a queue and split.
func (p Plan) arrivalVariability(ctx context.Context, nodes []node, v variability) []float64 {
	feeders := make([][]feeder, len(nodes))
	scv := make([]float64, len(nodes))
	for j := range nodes {
		feeders[j] = p.feeders(j, nodes, v)
		scv[j] = 1
	}
	// Each round passes on less than all of a change, so the rounds converge.
	for round, change := 0, 1.0; change > 1e-12 && round < 10_000 && ctx.Err() == nil; round++ {
		change = 0
		for j, n := range nodes {
			if n.rate == 0 {
				continue
			}
			merged, concentration := 0.0, 0.0
			for _, f := range feeders[j] {
				if f.from >= 0 {
					f.scv = p.departureSCV(f.from, nodes[f.from], scv[f.from])
				}
				merged += f.share * (f.split*f.scv + 1 - f.split)
				concentration += f.share * f.share
			}
			// Many streams together look like Poisson's, the more so to a lightly loaded queue.
			slack := 1 - n.utilization()
			weight := 1 / (1 + 4*slack*slack*(1/concentration-1))
			next := max(weight*merged+1-weight, 0)
			change = max(change, math.Abs(next-scv[j])/(1+next))
			scv[j] = next
		}
	}
	return scv
}

func (p Plan) feeders(j int, nodes []node, v variability) []feeder {
	var list []feeder
	for r, c := range p.Classes {
		if c.Enter[j] > 0 {
			list = append(list, feeder{from: -1, share: p.Rates[r] * c.Enter[j] / nodes[j].rate, split: c.Enter[j], scv: v.arrivals[r]})
		}
	}
	for i := range nodes {
		flow := 0.0
		for r, c := range p.Classes {
			flow += p.Rates[r] * p.Visits[r][i] * c.Routing[i][j]
		}
		if flow > 0 {
			list = append(list, feeder{from: i, share: flow / nodes[j].rate, split: flow / nodes[i].rate})
		}
	}
	return list
}

func (p Plan) departureSCV(i int, n node, arrivalSCV float64) float64 {
	busy := n.utilization() * n.utilization()
	serviceSCV := max(n.serviceSCV(), 0.2)
	if p.Stations[i].Discipline == queue.Sharing {
		serviceSCV = 1 // sharing passes a Poisson stream on as it is, whatever the service
	}
	return 1 + (1-busy)*(arrivalSCV-1) + busy*(serviceSCV-1)/math.Sqrt(n.servers)
}
