package traffic

import (
	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/traffic/internal/chain"
)

// Packets is a Markovian arrival process whose arrivals are of several classes.
type Packets struct {
	// Generator holds the rates of all transitions, with an arrival or without.
	Generator [][]float64
	Classes   []PacketClass
	// Constant is the rate of a steady flow beside the arrivals.
	Constant float64
}

// PacketClass holds the rates of the transitions that bring one kind of work.
type PacketClass struct {
	Rates [][]float64
	Marks
}

// Marks are the laws of the number that arrive together and of the work of each.
// Nil stands for 1.
type Marks struct{ Batch, Size dist.Dist }

// Unmarked returns the arrivals of s without their batches and sizes, and those.
func Unmarked(s Source) (Source, Marks) {
	if c, ok := s.(Compound); ok {
		return c.base, Marks{c.batch, c.size}
	}
	return s, Marks{}
}

// AsPackets returns s in that form, if it is a sum of constants and of MAPs with
// or without batches and sizes, and has at most the given number of states.
func AsPackets(s Source, states int) (Packets, bool) {
	p := Packets{Generator: chain.NewMatrix(1)}
	for _, part := range Parts(s) {
		if isConstant(part.Source) {
			p.Constant += float64(part.Count) * part.Source.Mean()
			continue
		}
		base, marks := Unmarked(part.Source)
		m, ok := AsMAP(base)
		if !ok {
			return Packets{}, false
		}
		pair := chain.Pair{m.d0, m.d1}
		if part.Count > 1 {
			if pair, ok = chain.Lump(part.Count, m.d0, m.d1); !ok {
				return Packets{}, false
			}
		}
		if len(p.Generator)*len(pair[0]) > min(states, MaxStates) {
			return Packets{}, false
		}
		p.add(pair, marks)
	}
	return p, len(p.Classes) > 0
}

// add superposes a MAP, as a class of its own.
func (p *Packets) add(m chain.Pair, marks Marks) {
	before, silent := chain.NewMatrix(len(p.Generator)), chain.NewMatrix(len(m[0]))
	for i, class := range p.Classes {
		wider, _ := chain.Beside(chain.Pair{before, class.Rates}, chain.Pair{silent, silent})
		p.Classes[i].Rates = wider[1]
	}
	sum, _ := chain.Beside(chain.Pair{p.Generator, before}, m)
	for i, row := range sum[1] {
		for j, rate := range row {
			sum[0][i][j] += rate
		}
	}
	p.Generator, p.Classes = sum[0].Balance(), append(p.Classes, PacketClass{sum[1], marks})
}
