// Package testenv finds what the project's own tests need from outside the repository.
//
// Deprecated: it is of no use outside this project, whose tests import their
// own folder's internal/testenv.
package testenv

import (
	"testing"

	"github.com/tscript/tscript/solvers/internal/testenv"
)

// Missing skips a test that lacks something, or fails it when TSCRIPT_FULL=1.
func Missing(tb testing.TB, reason string) {
	tb.Helper()
	if testenv.IsFull() {
		tb.Fatal(reason)
	}
	tb.Skip(reason)
}

// Full skips a test that needs root or another program, unless TSCRIPT_FULL=1.
func Full(tb testing.TB, needs string) {
	tb.Helper()
	testenv.Full(tb, needs)
}

// Root returns the folder that holds go.mod.
func Root(tb testing.TB) string {
	tb.Helper()
	return testenv.Root(tb)
}

// Shared returns the path of a file in the folder "shared" beside the
// repository, or skips the test unless TSCRIPT_FULL=1.
func Shared(tb testing.TB, name string) string {
	tb.Helper()
	return testenv.Shared(tb, name)
}
