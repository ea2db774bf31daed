// Package classes solves queues whose customers are of several classes.
//
//   - [Poisson] is one server with Poisson arrivals and any laws of service.
//   - [Markovian] is one server with priorities, Markovian arrivals and phase-type
//     service.
//   - [Chain] takes several servers, a limit on places, or sharing, by listing the
//     states of such a queue.
//
// Classes come with the highest priority first. A wait is the sojourn less the
// customer's own service.
package classes

import (
	"context"
	"errors"
)

// Discipline is the order of service.
type Discipline int

// The disciplines. Preemptive service resumes where it stopped.
const (
	InOrder Discipline = iota
	Priority
	Preemptive
	Sharing
)

// A Tail returns the chance that a time exceeds t > 0, and an estimate of the
// absolute error.
type Tail func(ctx context.Context, t float64) (p, doubt float64, err error)

// Waits is what the admitted customers of one class see.
type Waits struct {
	Blocking, Admitted float64
	Probability, Mean  float64
	Wait               Tail
	// Sojourn may be nil if the wait is independent of the customer's own service.
	Sojourn Tail
}

// ErrTooLarge reports a queue with too many states or phases for a method.
var ErrTooLarge = errors.New("the queue has too many states")
