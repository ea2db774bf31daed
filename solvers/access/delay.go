package access

import (
	"context"

	"github.com/tscript/tscript/solvers/internal/check"
)

// Delay returns the mean time from a packet's arrival to the end of its
// successful transmission. Each of its G/S - 1 failed attempts costs retryDelay,
// the mean time from one attempt to the next. The last attempt takes one packet
// length, plus half a slot's wait in slotted Aloha, or the propagation in CSMA.
// The delay is +Inf where nothing gets through.
func Delay(ctx context.Context, s Spec, retryDelay float64) (float64, error) {
	if err := check.First(s.Validate(), check.Positive("retry_delay", retryDelay)); err != nil {
		return 0, err
	}
	s.warnOfPropagation(ctx)
	last := 1.0
	switch s.Protocol {
	case SlottedAloha:
		last += 0.5
	case CSMA:
		last += s.Propagation
	}
	p, err := s.success(ctx, finestGrid)
	return last + retryDelay*(1/p-1), err
}
