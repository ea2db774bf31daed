package dist

import (
	"fmt"
)

// Laws made from laws are bounded in size, since each method visits every part
// and some call the methods of their parts many times.
const (
	maxParts = 10000
	maxDepth = 8
)

// inside returns the laws that d is made from.
func inside(d Dist) []Dist {
	switch d := d.(type) {
	case Mixture:
		return d.components
	case Hyperexponential:
		return d.components
	case Truncated:
		return []Dist{d.base}
	case residualLaw:
		return []Dist{d.base}
	case scaledLaw:
		return []Dist{d.base}
	}
	return nil
}

// Bytes estimates the memory that d holds, for callers that keep a budget.
func Bytes(d Dist) int64 {
	bytes := int64(64)
	switch d := d.(type) {
	case Empirical:
		bytes += 64 * int64(len(d.values))
	case PhaseType:
		bytes += 32 * int64(len(d.exit)*len(d.exit))
	}
	for _, part := range inside(d) {
		bytes += Bytes(part)
	}
	return bytes
}

// measure counts the laws inside d, itself included, and how deep they nest.
func measure(d Dist) (parts, depth int) {
	for _, c := range inside(d) {
		innerParts, innerDepth := measure(c)
		parts += innerParts
		depth = max(depth, innerDepth)
		if parts > maxParts {
			break
		}
	}
	return parts + 1, depth + 1
}

func checkParts(d Dist) error {
	parts, depth := measure(d)
	if parts > maxParts || depth > maxDepth {
		return fmt.Errorf("a distribution may be made of at most %d others, nested at most %d deep", maxParts, maxDepth)
	}
	return nil
}
