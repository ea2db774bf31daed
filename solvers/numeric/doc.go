// Package numeric holds the numerical tools that the solvers share.
//
// Equations are solved by [Root] inside a bracket, which [Bracket] finds;
// [RootPositive] does both for an unknown of any magnitude. [Minimize] searches
// one variable and [Optimize] several. [Integrate] is adaptive quadrature over
// finite and infinite ranges, with singular end points.
//
// The special functions keep their relative accuracy far into the tails: the
// incomplete gamma functions ([GammaP], [GammaQ], their logarithms and
// inverses), the normal tail ([NormalTail], [NormalLogTail]), the Poisson and
// binomial weights ([LogPoisson], [LogBinomial]) and the exponential integral
// ([ScaledExpInt]). Like those of package math, they return NaN outside their
// domain.
//
// Gonum serves where it can. It has no root finder and no adaptive quadrature,
// and its lower incomplete gamma function is off by 72% five deviations below
// the mean at order 1e9, so those are written here.
package numeric
