package link

import (
	"math"
	"slices"

	"github.com/tscript/tscript/solvers/traffic"
)

// sourceCount is the number of independent sources in s.
func sourceCount(s traffic.Source) float64 {
	count := 0.0
	for _, class := range traffic.Parts(s) {
		each := 1
		if o, ok := class.Source.(traffic.OnOff); ok {
			each = o.Sources()
		}
		count += float64(class.Count) * float64(each)
	}
	return count
}

// peakRate is a rate that s never exceeds, or +Inf.
func peakRate(s traffic.Source) float64 {
	sum := 0.0
	for _, class := range traffic.Parts(s) {
		peak := math.Inf(1)
		switch c := class.Source.(type) {
		case traffic.OnOff:
			peak = c.Peak() * float64(c.Sources())
		case traffic.MarkovFluid:
			peak = slices.Max(c.Rates())
		case *measured:
			peak = c.scales()[0].peak / c.dt
		}
		sum += float64(class.Count) * peak
	}
	return sum
}

// asOnOff returns s as a number of identical on-off sources.
func asOnOff(s traffic.Source) (traffic.OnOff, int, bool) {
	parts := traffic.Parts(s)
	o, ok := parts[0].Source.(traffic.OnOff)
	if !ok || len(parts) > 1 || sourceCount(s) > maxAdmitted {
		return o, 0, false
	}
	return o, parts[0].Count * o.Sources(), true
}
