package numeric

import "math"

// The 21-point Kronrod rule on [-1, 1], from the outermost node inwards. Its
// odd nodes are those of the 10-point Gauss rule.
var (
	kronrodNodes = [10]float64{
		0.995657163025808080735527280689003, 0.973906528517171720077964012084452,
		0.930157491355708226001207180059508, 0.865063366688984510732096688423493,
		0.780817726586416897063717578345042, 0.679409568299024406234327365114874,
		0.562757134668604683339000099272694, 0.433395394129247190799265943165784,
		0.294392862701460198131126603103866, 0.148874338981631210884826001129720,
	}
	kronrodWeights = [11]float64{
		0.011694638867371874278064396062192, 0.032558162307964727478818972459390,
		0.054755896574351996031381300244580, 0.075039674810919952767043140916190,
		0.093125454583697605535065465083366, 0.109387158802297641899210590325805,
		0.123491976262065851077958109831074, 0.134709217311473325928054001771707,
		0.142775938577060080797094273138717, 0.147739104901338491374841515972068,
		0.149445554002916905664936468389821,
	}
	gaussWeights = [5]float64{
		0.066671344308688137593568809893332, 0.149451349150580593145776339657697,
		0.219086362515982043995534934228163, 0.269266719309996355091226921569469,
		0.295524224714752870173815619188338,
	}
)

// axis maps the variable of integration u to x: x = u if sign is 0, and
// otherwise x = origin + sign·e^u, which turns a power law into an exponential.
type axis struct{ origin, sign float64 }

// panel is the rule's result over [lo, hi] of an axis.
type panel struct {
	axis
	lo, hi float64
	// value integrates f and mass |f|; doubt estimates the error of value.
	value, mass, doubt float64
	// openLo and openHi mark ends at which f may be singular.
	openLo, openHi bool
}

// kronrod applies the rule to g over [lo, hi].
func kronrod(g func(float64) float64, lo, hi float64) (value, mass, doubt float64) {
	mid, half := lo/2+hi/2, hi/2-lo/2
	centre := g(mid)
	value, mass = kronrodWeights[10]*centre, kronrodWeights[10]*math.Abs(centre)
	var gauss float64
	for i, node := range kronrodNodes {
		left, right := g(mid-half*node), g(mid+half*node)
		value += kronrodWeights[i] * (left + right)
		mass += kronrodWeights[i] * (math.Abs(left) + math.Abs(right))
		if i%2 == 1 {
			gauss += gaussWeights[i/2] * (left + right)
		}
	}
	return value * half, mass * half, math.Abs(value-gauss) * half
}
