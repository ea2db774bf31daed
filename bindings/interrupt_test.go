package bindings_test

import (
	"context"
	"errors"
	"strings"
	"testing"

	"github.com/tscript/tscript/runtime"
	"github.com/tscript/tscript/solvers/dist"
	"github.com/tscript/tscript/solvers/job"
)

// A law caches its mean. An interruption must reach the integral behind it, read
// as a cancellation, and leave the law as good as new.
func TestInterruptedLawRecovers(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	unwound := make(chan struct{})
	host := runtime.Module{Name: "host", Funcs: []runtime.Func{{
		Name: "interrupted_mean", Params: []runtime.Param{{Name: "d", Kind: "dist"}},
		Run: func(c *runtime.Call) (any, error) {
			defer close(unwound)
			for cancel(); job.Interruptible(t.Context(), func() error { job.Checkpoint(); return nil }) == nil; {
				continue // until the cancellation has reached the checkpoints
			}
			t.Errorf("the mean, %g, was computed", runtime.Arg[dist.Dist](c, "d").Mean())
			return nil, nil
		},
	}}}
	engine, err := runtime.New(runtime.Options{Modules: append(allModules(), host), Limits: runtime.Limits{Time: -1}})
	if err != nil {
		t.Fatal(err)
	}
	session := engine.NewSession()
	if _, err := session.Eval(t.Context(), "law", "d := dist.truncated(dist.normal({mean: 0, sd: 1}), {min: 0})"); err != nil {
		t.Fatal(err)
	}
	if _, err := session.Eval(ctx, "stop", "host.interrupted_mean(d)"); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want the cancellation", err)
	}
	<-unwound
	if reply, err := session.Eval(t.Context(), "again", "d.mean()"); err != nil || !strings.HasPrefix(reply.Text, "0.797885") {
		t.Errorf("got %s and %v, want the root of 2/pi", reply.Text, err)
	}
}
