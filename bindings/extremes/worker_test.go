//go:build unix

package extremes

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"os"
	"regexp"
	goruntime "runtime"
	"runtime/metrics"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/tscript/tscript/bindings/files"
	"github.com/tscript/tscript/runtime"
)

const (
	workerVariable = "TSCRIPT_EXTREMES_WORKER"
	requestFormat  = "%d %d %q"    // the processor time before the cancellation, that after it, and the code
	heapLimit      = 4 * 256 << 20 // "a few times" the default limit

	succeeded = "ok"
	refused   = "refused"
	cancelled = "cancelled"
	fatal     = "fatal: " // the worker then exits, since only that stops the work
)

// worker runs cases in a process of its own. It measures processor time, so
// that a busy machine changes nothing.
type worker struct {
	engine        *runtime.Engine
	built         map[string]any
	allowed, wait time.Duration // before the cancellation, and after it
}

// serve answers each request with a line that gives its outcome.
func serve() error {
	w := &worker{built: map[string]any{}}
	fixture := runtime.Module{Name: "fixture"}
	for name := range fixtures {
		fixture.Funcs = append(fixture.Funcs, runtime.Func{Name: name, Run: func(*runtime.Call) (any, error) { return w.built[name], nil }})
	}
	options := runtime.Options{Modules: append(modules(), fixture), System: true, Workers: 1, Limits: runtime.Limits{Time: -1}}
	var err error
	if w.engine, err = runtime.New(options); err != nil {
		return err
	}
	for lines := bufio.NewScanner(os.Stdin); lines.Scan(); {
		var code string
		_, err := fmt.Sscanf(lines.Text(), requestFormat, &w.allowed, &w.wait, &code)
		if err == nil {
			err = w.build(code)
		}
		if err != nil {
			return err
		}
		outcome := w.run(code)
		if fmt.Println(strings.ReplaceAll(outcome, "\n", " ")); strings.HasPrefix(outcome, fatal) {
			break
		}
	}
	return nil
}

func (w *worker) build(code string) error {
	for name, recipe := range fixtures {
		if w.built[name] == nil && strings.Contains(code, "fixture."+name+"(") {
			reply, err := w.engine.NewSession().Eval(context.Background(), name, recipe)
			if err != nil {
				return err
			}
			w.built[name] = reply.Value
		}
	}
	return nil
}

func (w *worker) run(code string) string {
	ctx, cancel := context.WithCancel(files.With(context.Background(), files.Run{Out: ".", Seed: 1}))
	defer cancel()
	start, done := processorTime(), make(chan string, 1)
	go func() { done <- w.eval(ctx, code) }()
	tick := time.NewTicker(4 * time.Millisecond)
	defer tick.Stop()
	for outcome := ""; ; {
		select {
		case outcome = <-done:
			if ctx.Err() == nil {
				return outcome
			}
		case <-tick.C:
		}
		// The runtime abandons work that ignores a cancellation, so look for the work itself.
		switch used := processorTime() - start; {
		case outcome != "" && running() == "":
			return outcome
		case overHeapLimit():
			return fatal + "far over the memory limit in " + running()
		case used > w.allowed+w.wait && ctx.Err() != nil && running() != "":
			return fatal + "not cancelled in " + running()
		case used > w.allowed:
			cancel()
		}
	}
}

func (w *worker) eval(ctx context.Context, code string) string {
	reply, err := w.engine.NewSession().Eval(ctx, "case", code)
	outcome, message := succeeded, ""
	if failure := (*runtime.Error)(nil); errors.As(err, &failure) {
		outcome, message = refused+": "+failure.Message, failure.Message
	}
	if fault := judge(code, reply, message); fault != "" {
		return fault
	}
	if errors.Is(err, context.Canceled) {
		return cancelled
	}
	return outcome
}

var frame = regexp.MustCompile(`(?m)^github.com/tscript/tscript/(?:\w+/)*(\w+\..*)\(`)

// running names the innermost of our functions on the stack of a script that is
// still running, or returns "".
func running() string {
	buffer := make([]byte, 1<<18)
	for stack := range strings.SplitSeq(string(buffer[:goruntime.Stack(buffer, true)]), "\n\n") {
		if !strings.Contains(stack, "machine.(*Thread).Do") {
			continue
		}
		var names []string
		for _, m := range frame.FindAllStringSubmatch(stack, -1) {
			if strings.HasPrefix(m[1], "runtime.") && len(names) > 0 {
				break
			}
			if !slices.Contains(names, m[1]) && !strings.HasPrefix(m[1], "numeric.") && !strings.Contains(m[1], ".func") {
				names = append(names, m[1])
			}
		}
		return strings.Join(names, " < ") + "."
	}
	return ""
}

func processorTime() time.Duration {
	var usage syscall.Rusage
	if syscall.Getrusage(syscall.RUSAGE_SELF, &usage) != nil {
		return 0
	}
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

// overHeapLimit leaves out garbage, of which a busy machine has more.
func overHeapLimit() bool {
	if heap() <= heapLimit {
		return false
	}
	goruntime.GC()
	return heap() > heapLimit
}

func heap() uint64 {
	sample := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}}
	metrics.Read(sample)
	return sample[0].Value.Uint64()
}
