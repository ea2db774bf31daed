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

// measure counts the laws inside d, itself included, and how deep they nest.
func measure(d Dist) (parts, depth int) {
	var inner []Dist
	switch d := d.(type) {
	case Mixture:
		inner = d.components
	case Truncated:
		inner = []Dist{d.base}
	case residualLaw:
		inner = []Dist{d.base}
	case scaledLaw:
		inner = []Dist{d.base}
	}
	for _, c := range inner {
		p, n := measure(c)
		if parts, depth = parts+p, max(depth, n); parts > maxParts {
			break
		}
	}
	return parts + 1, depth + 1
}

func checkParts(d Dist) error {
	if parts, depth := measure(d); parts > maxParts || depth > maxDepth {
		return fmt.Errorf("a distribution may be made of at most %d others, nested at most %d deep", maxParts, maxDepth)
	}
	return nil
}
