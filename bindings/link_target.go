package bindings

import (
	"errors"
	"fmt"
	"slices"

	"github.com/tscript/tscript/bindings/internal/bind"
	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/solvers/link"
)

// linkTargetKeys returns the given keys, and then those that [linkTarget] reads.
func linkTargetKeys(keys ...runtime.Param) []runtime.Param {
	overflow := linkTargetKey()
	overflow.Optional = true
	return append(keys, overflow,
		runtime.Param{Name: "loss", Range: bind.OpenUnit, Optional: true,
			Help: "In place of `overflow`, the highest acceptable share of the work that the buffer drops."},
		runtime.Param{Name: "delay", Range: bind.NonNegative, Optional: true,
			Help: "In place of `overflow`, the highest acceptable time to clear the backlog."},
		runtime.Param{Name: "probability", Range: bind.OpenUnit, Optional: true,
			Help: "The chance of staying within `delay`, such as 0.99."},
	)
}

// linkOptionalBufferKey is the buffer beside a target, since one of delay needs none.
func linkOptionalBufferKey() runtime.Param {
	buffer := linkTimedBufferKey()
	buffer.Optional = true
	buffer.Help += " For `loss`, the most that may wait. A target of `delay` takes none."
	return buffer
}

// linkTarget reads the one target among [linkTargetKeys].
func linkTarget(c *runtime.Call) (link.Target, error) {
	given := slices.DeleteFunc([]string{"overflow", "loss", "delay"}, func(key string) bool { return !c.Has(key) })
	switch {
	case len(given) == 0:
		return link.Target{}, errors.New("overflow is missing; give a target of overflow, of loss, or of delay with probability")
	case len(given) > 1:
		return link.Target{}, fmt.Errorf("%s and %s are both given; there can be only one target", given[0], given[1])
	case c.Has("delay") && !c.Has("probability"):
		return link.Target{}, errors.New("probability is missing; a target of delay needs the chance of staying within it, such as 0.99")
	case c.Has("probability") && !c.Has("delay"):
		return link.Target{}, fmt.Errorf("probability belongs to a target of delay, not of %s", given[0])
	}
	return link.Target{
		Overflow: c.Float("overflow"), Loss: c.Float("loss"), Delay: c.Float("delay"), Probability: c.Float("probability"),
	}, nil
}

// linkTargetWithBuffer is [linkTarget] for a function that also has [linkOptionalBufferKey].
func linkTargetWithBuffer(c *runtime.Call) (link.Target, error) {
	target, err := linkTarget(c)
	switch {
	case err != nil:
		return target, err
	case c.Has("delay") && c.Has("buffer"):
		return target, errors.New("buffer and delay are both given; a target of delay takes the buffer as unlimited")
	case !c.Has("delay") && !c.Has("buffer"):
		return target, errors.New("buffer is missing; a target of overflow or loss needs one")
	case c.Has("buffer") && bind.IsTime(c, "buffer", 0):
		target.BufferTime = c.Float("buffer")
	}
	return target, nil
}
