package fluid

import (
	"gonum.org/v1/gonum/mat"
)

// Chain is a fluid whose rate follows an irreducible Markov chain.
type Chain struct {
	// Jumps holds the transition rates. Its diagonal is ignored.
	Jumps *mat.Dense
	// Rates and Stationary hold each state's rate of work and probability.
	Rates, Stationary []float64
}

// reverse returns the fluid run backwards in time. States so rare that their
// probability underflows cannot be reversed, and are left without jumps.
func (c Chain) reverse() Chain {
	n := len(c.Rates)
	jumps := mat.NewDense(n, n, nil)
	for i, p := range c.Stationary {
		for j, q := range c.Stationary {
			if i != j && p > 0 && q > 0 {
				jumps.Set(i, j, c.Jumps.At(j, i)*(q/p))
			}
		}
	}
	return Chain{jumps, c.Rates, c.Stationary}
}
