package link

import (
	"context"
	"math"
)

// besideConstant is a model of the varying part of some traffic. The constant flow
// beside it only takes its rate away from the capacity.
type besideConstant struct {
	varying  solver
	constant float64
}

func (m besideConstant) tail(ctx context.Context, rate, x float64) (float64, error) {
	// The subtraction may round a stable link onto the mean.
	left := rate - m.constant
	if !m.varying.ends {
		left = max(left, math.Nextafter(m.varying.mean, math.Inf(1)))
	}
	return m.varying.tail(ctx, left, x)
}

func (m besideConstant) loss(ctx context.Context, rate, x float64) (float64, error) {
	mean := m.constant + m.varying.mean
	if rate <= m.constant {
		return 1 - rate/mean, nil
	}
	p, err := m.varying.at(ctx, rate-m.constant, x)
	return p * m.varying.mean / mean, err
}

func (m besideConstant) rateFor(ctx context.Context, g goal) (float64, error) {
	g.work = g.buffer(m.constant)
	rate, err := m.varying.leastRate(ctx, g)
	return m.constant + rate, err
}

func (m besideConstant) bufferFor(ctx context.Context, rate, overflow float64) (float64, error) {
	return m.varying.leastBuffer(ctx, rate-m.constant, overflow)
}

func (m besideConstant) moments(ctx context.Context, rate float64) (Backlog, error) {
	return m.varying.backlog(ctx, rate-m.constant)
}

func (m besideConstant) review(ctx context.Context, a answer) error {
	a.Capacity -= m.constant / a.Working()
	if a.Capacity <= 0 {
		return nil
	}
	return m.varying.review(ctx, a)
}
