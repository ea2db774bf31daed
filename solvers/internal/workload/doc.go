// Package workload gives the exact backlog of a link that is fed by Markovian
// arrivals with any laws of batches and sizes: the work in the MAP/G/1 queue at a
// random instant. M/G/1 is the case of one state.
//
// Time is scaled so that the link serves one unit of work in a unit of time. Let
// D be the arrivals' generator, π its stationary law, D_k the rates of class k and
// ρ the load. Let ψ_k and χ_k be the Laplace transforms of P(W > y) and of
// E[(W-y)⁺], for the work W of one batch. The row vector T of the transforms of
// P(Q > x, state) then solves
//
//	T(s) (sI + D - s Σ ψ_k(s) D_k) = π (I - Σ ψ_k(s) D_k) - (1-ρ) κ,
//
// where κ is the law of the state while the link is idle. [New] finds κ,
// [Queue.Tail] inverts T numerically, and [Queue.Moments] expands it at 0.
// [Queue.Customers] gives the waits that arrivals see. The equation is that of
// Lucantoni (1991), and κ comes from the Newton iteration of Latouche (1994).
package workload
