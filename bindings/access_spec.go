package bindings

import (
	"errors"
	"slices"

	"github.com/tscript/tscript/bindings/internal/bind"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/solvers/access"
	"github.com/tscript/tscript/solvers/dist"
)

// accessParam declares the description of a channel, which is the same whether
// it is solved or simulated, with any further keys. accessSpec reads it.
func accessParam(more ...runtime.Param) runtime.Param {
	return runtime.Param{Name: "channel", Help: "A random-access channel. Time is in packet lengths.", Keys: slices.Concat([]runtime.Param{
		{Name: "protocol", Choices: []string{string(access.Aloha), string(access.SlottedAloha), string(access.CSMA)},
			Help: "CSMA is non-persistent."},
		{Name: "load", Range: bind.NonNegative, Help: "Attempts per packet length, new and repeated together."},
		accessSpacing(),
		{Name: "propagation", Range: bind.NonNegative, Optional: true,
			Help: "The time that a signal takes to reach every station. CSMA needs it; Aloha does not feel it."},
	}, more)}
}

func accessSpacing() runtime.Param {
	return runtime.Param{Name: "spacing", Kind: "dist", Optional: true,
		Help: "The law of the gaps between attempts, which is rescaled to the load. Without it they are exponential."}
}

// accessSpec returns the validated channel that accessParam declares.
func accessSpec(c *runtime.Call) (access.Spec, error) {
	s := access.Spec{
		Protocol: access.Protocol(c.Text("protocol")), Load: c.Float("load"),
		Spacing: runtime.Arg[dist.Dist](c, "spacing"), Propagation: c.Float("propagation"),
	}
	if s.Protocol == access.CSMA && !c.Has("propagation") {
		return s, errors.New("csma needs propagation, the signal's delay in packet lengths, such as 0.01")
	}
	return s, s.Validate()
}
