package machine_test

import (
	"context"
	"errors"
	goruntime "runtime"
	"testing"

	"github.com/d5/tengo/v2"
	"github.com/d5/tengo/v2/parser"

	"github.com/tscript/tscript/runtime/internal/compile"
	"github.com/tscript/tscript/runtime/internal/machine"
	"github.com/tscript/tscript/runtime/internal/source"
)

func setting(ctx context.Context) machine.Setting {
	return machine.Setting{Ctx: ctx, Memory: machine.NewMeter(1 << 30), Warn: func(parser.Pos, string) {}}
}

// export runs a script, and returns its thread and what it exports.
func export(tb testing.TB, text string) (*machine.Thread, tengo.Object) {
	tb.Helper()
	config := compile.Config{Files: &source.Set{}, Limits: source.Limits{Bytes: 1 << 20, Nesting: 200}}
	code, err := compile.Compile(config, compile.State{}, "test", []byte(text))
	if err != nil {
		tb.Fatal(err)
	}
	thread := machine.NewThread(code.Constants, nil, code.Slots())
	var exported tengo.Object
	err = thread.Do(setting(tb.Context()), func() (err error) {
		exported, err = thread.Main(code.Main)
		return err
	})
	if err != nil {
		tb.Fatal(err)
	}
	return thread, exported
}

// On one processor, the goroutine that carries a cancellation starts only when the
// test gives way to it, which it does in the middle of the next evaluation.
func TestLateAbortSparesTheNextEvaluation(t *testing.T) {
	defer goruntime.GOMAXPROCS(goruntime.GOMAXPROCS(1))
	thread, fn := export(t, "export func(during) { during(); return 7 }")
	call := func(ctx context.Context, during func()) (result tengo.Object, err error) {
		native := machine.NewBuiltin("during", 0, 0, func(*machine.Thread, []tengo.Object) (tengo.Object, error) {
			during()
			return nil, nil
		})
		err = thread.Do(setting(ctx), func() error {
			result, err = thread.Call(parser.NoPos, fn, []tengo.Object{native})
			return err
		})
		return result, err
	}
	for range 20 {
		ctx, cancel := context.WithCancel(t.Context())
		if _, err := call(ctx, cancel); !errors.Is(err, context.Canceled) {
			t.Fatalf("the cancelled evaluation gave %v", err)
		}
		result, err := call(t.Context(), goruntime.Gosched)
		if err != nil || !result.Equals(&tengo.Int{Value: 7}) {
			t.Fatalf("the next evaluation gave %v and %v, want 7", result, err)
		}
	}
}
