package link

import (
	"context"

	"github.com/tscript/tscript/solvers/link/internal/replay"
)

// pathModel answers from one path of traffic.
type pathModel struct {
	whole replay.Path
	// busy stands for the whole path from busyRate and busyBuffer up.
	busy                 replay.Path
	busyRate, busyBuffer float64
}

func (m *pathModel) pathFor(rate, x float64) replay.Path {
	if m.busy != nil && rate >= m.busyRate && x >= m.busyBuffer {
		return m.busy
	}
	return m.whole
}

func (m *pathModel) narrow(ctx context.Context, rate, x float64) error {
	const near = 1.002 // so near the last time, another pass would drop next to nothing
	if m.busy != nil && rate >= m.busyRate && rate <= near*m.busyRate && x >= m.busyBuffer && x <= near*m.busyBuffer {
		return nil
	}
	busy, err := m.pathFor(rate, x).Narrow(ctx, rate, x)
	if err == nil {
		m.busy, m.busyRate, m.busyBuffer = busy, rate, x
	}
	return err
}

func (m *pathModel) tail(ctx context.Context, rate, x float64) (float64, error) {
	return m.pathFor(rate, x).Overflow(ctx, rate, x)
}

func (m *pathModel) loss(ctx context.Context, rate, x float64) (float64, error) {
	return m.pathFor(rate, x).Loss(ctx, rate, x)
}

// moments replays twice: for the mean, and in units of it, where no cube leaves the range of a float.
func (m *pathModel) moments(ctx context.Context, rate float64) (Backlog, error) {
	raw, err := m.whole.Moments(ctx, rate, 1)
	mean := raw[0]
	if err != nil || mean == 0 {
		return Backlog{}, err
	}
	raw, err = m.whole.Moments(ctx, rate, mean)
	if raw[1]-raw[0]*raw[0] < 1e-12 { // a steady backlog, but for rounding
		return Backlog{Mean: mean}, err
	}
	return centered(mean, raw), err
}
