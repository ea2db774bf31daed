package traffic

import (
	"github.com/tscript/tscript/solvers/internal/check"
	"github.com/tscript/tscript/solvers/traffic/internal/chain"
)

// NewMMPP returns the Markov-modulated Poisson process whose arrival rate is
// rates[i] while the chain is in state i.
func NewMMPP(generator [][]float64, rates []float64) (MAP, error) {
	q, err := chain.ReadGenerator("generator", generator)
	if err != nil {
		return MAP{}, err
	}
	rates, err = chain.ReadRates(rates, len(q))
	if err != nil {
		return MAP{}, err
	}
	m, err := buildMAP("generator", q.Clone(), chain.Diagonal(rates))
	m.description = describe("mmpp", Param{"generator", [][]float64(q)}, Param{"rates", rates})
	return m, err
}

// NewIPP returns the interrupted Poisson process (Kuczura 1973), which has the
// given arrival rate during on periods. On and off periods are exponential.
func NewIPP(rate, meanOn, meanOff float64) (MAP, error) {
	if err := check.First(checkScale("rate", rate), checkScale("mean_on", meanOn), checkScale("mean_off", meanOff)); err != nil {
		return MAP{}, err
	}
	m, err := NewMMPP([][]float64{{-1 / meanOff, 1 / meanOff}, {1 / meanOn, -1 / meanOn}}, []float64{0, rate})
	m.description = describe("ipp", Param{"rate", rate}, Param{"mean_on", meanOn}, Param{"mean_off", meanOff})
	return m, err
}
