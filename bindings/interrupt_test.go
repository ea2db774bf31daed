package bindings_test

import (
	"context"
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/tscript/tscript/runtime"
)

// Each of these calls would take minutes or hours. One that ignored its deadline
// would hold up the session, and so the test.
func TestSlowLawsAndSourcesStop(t *testing.T) {
	engine, err := runtime.New(runtime.Options{Modules: allModules(), Limits: runtime.Limits{Time: -1}})
	if err != nil {
		t.Fatal(err)
	}
	session := engine.NewSession()
	const setup = `
		cut := dist.truncated(dist.stable({alpha: 1.5, beta: 0.5}), {min: 0, max: 50})
		parts := []
		for i := 0; i < 2000; i++ { parts = append(parts, cut) }
		slow := dist.mixture(parts)`
	if _, err := session.Eval(t.Context(), "setup", setup); err != nil {
		t.Fatal(err)
	}
	for _, call := range []string{
		"slow.moment(2.5)", "slow.excess(1)", "slow.laplace(1)", "slow.residual()", "slow.scaled(2)",
		"dist.truncated(slow, {min: 1})",
	} {
		ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
		_, err := session.Eval(ctx, "slow", call)
		cancel()
		if !errors.Is(err, context.DeadlineExceeded) {
			t.Errorf("%s ended with %v, want the deadline", call, err)
		}
	}
	reply, err := session.Eval(t.Context(), "again", "slow.mean() / cut.mean()")
	if err != nil || strings.TrimSpace(reply.Text) != "1" {
		t.Errorf("afterwards the ratio of equal means is %s (%v)", reply.Text, err)
	}
}
