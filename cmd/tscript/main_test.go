package main

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"tscript": main})
}

// TestCommands runs testdata/*.txtar. Beside testscript's own commands there is
// "status N ARGS...", which runs tscript and checks its exit code, and "computed N".
func TestCommands(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:  "testdata",
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"status": status, "computed": computed},
		Setup: func(env *testscript.Env) error {
			return os.WriteFile(filepath.Join(env.WorkDir, "count.tengo"), []byte(counter), 0o600)
		},
	})
}

func status(ts *testscript.TestScript, _ bool, args []string) {
	code := 0
	var exit *exec.ExitError
	if err := ts.Exec("tscript", args[1:]...); errors.As(err, &exit) {
		code = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(code) != args[0] {
		ts.Fatalf("the exit code is %d, want %s", code, args[0])
	}
}

// counter is a script whose function adds a byte to a file, so that a test sees
// how many points were really computed.
const counter = `os := import("os")
export func() {
	f := os.open_file(os.getenv("WORK") + "/computed", os.o_wronly | os.o_append | os.o_create, 0644)
	f.write_string("x")
	f.close()
}`

// computed checks the number of calls of counter since the last check.
func computed(ts *testscript.TestScript, _ bool, args []string) {
	path := filepath.Join(ts.Getenv("WORK"), "computed")
	marks, _ := os.ReadFile(path)
	if strconv.Itoa(len(marks)) != args[0] {
		ts.Fatalf("%d points were computed, want %s", len(marks), args[0])
	}
	ts.Check(os.RemoveAll(path))
}
