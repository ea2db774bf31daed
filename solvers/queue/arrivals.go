package queue

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/internal/dense"
	"github.com/tscript/tscript/solvers/traffic"
)

// markovian is the arrivals of all classes, driven by one chain of phases.
type markovian struct {
	// silent holds the rates of the changes of phase that bring nobody. Its diagonal
	// is not used.
	silent  *mat.Dense
	streams []stream
}

// stream is the transitions that bring one class, in batches of one law or singly.
type stream struct {
	class int
	rates *mat.Dense
	batch dist.Dist
}

// asMarkovian returns the arrivals of the classes, if they are Markovian with at
// most the given number of phases together.
func asMarkovian(classes []Class, mostPhases int) (markovian, bool) {
	a := markovian{silent: mat.NewDense(1, 1, nil)}
	for k, class := range classes {
		source := class.Source
		if source == nil {
			var err error
			if source, err = traffic.NewRenewal(class.Gaps); err != nil {
				return a, false
			}
		}
		packets, ok := traffic.AsPackets(source, mostPhases/a.phases())
		if !ok || packets.Constant != 0 {
			return a, false
		}
		a = a.beside(k, packets)
	}
	return a, true
}

func (a markovian) phases() int {
	n, _ := a.silent.Dims()
	return n
}

// beside returns a with the independent arrivals of one more class.
func (a markovian) beside(class int, p traffic.Packets) markovian {
	silent := dense.FromRows(p.Generator)
	earlier, own := dense.Identity(a.phases()), dense.Identity(len(p.Generator))
	var both markovian
	for _, s := range a.streams {
		both.streams = append(both.streams, stream{s.class, dense.Kronecker(s.rates, own), s.batch})
	}
	for _, c := range p.Classes {
		rates := dense.FromRows(c.Rates)
		silent.Apply(func(i, j int, all float64) float64 { return max(all-rates.At(i, j), 0) }, silent)
		both.streams = append(both.streams, stream{class, dense.Kronecker(earlier, rates), c.Batch})
	}
	both.silent = dense.Sum(dense.Kronecker(a.silent, own), dense.Kronecker(earlier, silent))
	return both
}

// singly is Markovian arrivals that come one at a time. The members of a batch
// follow each other through further phases, in which no time is meant to pass.
type singly struct {
	silent  *mat.Dense
	byClass []*mat.Dense
	// timed is the number of phases in which time passes. They come first.
	timed int
}

// singly spells out the batches, or reports false if that takes too many phases.
func (a markovian) singly(classes, mostPhases int) (singly, bool) {
	timed, total := a.phases(), a.phases()
	mores := make([][]float64, len(a.streams))
	for i, s := range a.streams {
		mores[i] = continuations(s.batch, mostPhases)
		total += timed * (len(mores[i]) - 1)
	}
	if total > mostPhases {
		return singly{}, false
	}
	one := singly{silent: mat.NewDense(total, total, nil), timed: timed}
	one.silent.Copy(a.silent)
	for range classes {
		one.byClass = append(one.byClass, mat.NewDense(total, total, nil))
	}
	first := timed // of the stream's own phases
	for i, s := range a.streams {
		more, rates := mores[i], s.rates
		add := func(to *mat.Dense, row, column int, factor float64, block *mat.Dense) {
			part := dense.Part(to, row, row+timed, column, column+timed)
			part.Add(part, dense.Scaled(factor, block))
		}
		if s.batch != nil {
			add(one.silent, 0, 0, s.batch.CDF(0), rates)
			rates = dense.Scaled(s.batch.CCDF(0), rates)
		}
		// Any pace would do between members. This one keeps the rates alike.
		between := dense.Scaled(floats.Max(dense.RowSums(rates)), dense.Identity(timed))
		for n, from := 0, 0; n < len(more); n++ {
			add(one.byClass[s.class], from, 0, 1-more[n], rates)
			next := first + timed*min(n, len(more)-2)
			if more[n] > 0 {
				add(one.byClass[s.class], from, next, more[n], rates)
			}
			from, rates = next, between
		}
		first += timed * (len(more) - 1)
	}
	return one, true
}

// continuations returns the chances that the first, second, ... member of a batch is
// followed by another. The last of them holds for all later members, so a geometric
// law needs two. A law that would need more than most is cut off just beyond.
func continuations(batch dist.Dist, most int) []float64 {
	if batch == nil {
		return []float64{0}
	}
	var more []float64
	for n := 0.0; len(more) <= most; n++ {
		chance := batch.CCDF(n+1) / batch.CCDF(n)
		if batch.CCDF(n+1) < 1e-20 {
			return append(more, 0)
		}
		more = append(more, chance)
		if n > 0 && fallsBy(batch, n, chance) {
			break
		}
	}
	return more
}

// fallsBy reports whether the tail of a count is geometric from n on.
func fallsBy(count dist.Dist, n, ratio float64) bool {
	near := func(got, want float64) bool { return math.Abs(got-want) <= 1e-11*want }
	tail := count.CCDF(n)
	return ratio < 1 && near(count.CCDF(n+2), tail*ratio*ratio) && near(count.CCDF(n+9), tail*math.Pow(ratio, 9)) &&
		near(dist.Excess(count, n), tail/(1-ratio))
}

// all returns the rates of the transitions that bring a customer of any class.
func (s singly) all() *mat.Dense {
	sum := s.byClass[0]
	for _, rates := range s.byClass[1:] {
		sum = dense.Sum(sum, rates)
	}
	return sum
}
