package access

import (
	"fmt"

	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/internal/check"
)

// A Protocol is a rule for when to send.
type Protocol string

// The protocols, by their names in scripts.
const (
	// Aloha sends at once.
	Aloha Protocol = "aloha"
	// SlottedAloha sends at the start of the next slot of one packet length.
	SlottedAloha Protocol = "slotted_aloha"
	// CSMA sends at once unless it hears the channel busy, and then gives up the
	// attempt. Attempts within Propagation of the first one collide with it, and
	// the channel is heard busy until 1 + Propagation after the last of them.
	CSMA Protocol = "csma"
)

// Spec describes a channel. A gap of exactly one packet length is no overlap.
type Spec struct {
	Protocol Protocol
	// Load is the mean number of attempts per packet length.
	Load float64
	// Spacing gives the shape of the gaps between attempts, and is rescaled to
	// the load. Nil means exponential.
	Spacing dist.Dist
	// Propagation is the time that a signal takes to reach every station. Only
	// CSMA feels it.
	Propagation float64
}

// Validate reports what keeps s from describing a channel.
func (s Spec) Validate() error {
	if s.Protocol != Aloha && s.Protocol != SlottedAloha && s.Protocol != CSMA {
		return fmt.Errorf("protocol is %q; it must be aloha, slotted_aloha or csma", s.Protocol)
	}
	if s.Spacing != nil {
		if err := dist.CheckDuration("spacing", s.Spacing); err != nil {
			return err
		}
	}
	return check.First(check.Closed("load", s.Load, 0, 1e100), check.NonNegative("propagation", s.Propagation))
}

// Gaps returns the law of the gaps between attempts, for a valid s with a
// positive load.
func (s Spec) Gaps() (dist.Dist, error) {
	if err := check.Positive("load", s.Load); err != nil {
		return nil, err
	}
	if s.Spacing == nil {
		return dist.NewExponential(s.Load)
	}
	return dist.Scale(s.Spacing, 1/(s.Load*s.Spacing.Mean()))
}

// poisson reports whether the attempts are a Poisson process.
func (s Spec) poisson() bool {
	if s.Spacing == nil {
		return true
	}
	_, ok := dist.ExponentialRate(s.Spacing)
	return ok
}
