package sim

import (
	"fmt"
	"testing"

	"github.com/tscript/tscript/solvers/access"
	"github.com/tscript/tscript/solvers/dist"
)

func TestAccessAgreesWithTheSolver(t *testing.T) {
	for _, protocol := range []access.Protocol{access.Aloha, access.SlottedAloha, access.CSMA} {
		for _, spacing := range []dist.Dist{nil, lomax(1.3, 1), must(dist.NewUniform(0, 1))} {
			spec := access.Spec{Protocol: protocol, Load: 1.2, Spacing: spacing, Propagation: 0.2}
			wantCovered(t, fmt.Sprint(spec), must(Access(t.Context(), spec, strict)).Throughput, must(access.Throughput(t.Context(), spec)))
		}
	}
}
