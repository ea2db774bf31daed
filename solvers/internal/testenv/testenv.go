// Package testenv finds what tests need from outside the repository.
package testenv

import (
	"os" //nolint:depguard // only tests import this package
	"path/filepath"
	"testing"
)

// Full skips a test that needs root, another program or the shared folder,
// unless TSCRIPT_FULL=1. The test then fails by itself if that is absent.
func Full(tb testing.TB, needs string) {
	tb.Helper()
	if !IsFull() {
		tb.Skipf("needs %s; set TSCRIPT_FULL=1 to run it", needs)
	}
}

// IsFull reports whether TSCRIPT_FULL=1.
func IsFull() bool { return os.Getenv("TSCRIPT_FULL") == "1" }

// Root returns the folder that holds go.mod.
func Root(tb testing.TB) string {
	tb.Helper()
	dir, err := os.Getwd()
	if err != nil {
		tb.Fatal(err)
	}
	for {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return dir
		}
		parent := filepath.Dir(dir)
		if parent == dir {
			tb.Fatal("no go.mod above the test's folder")
		}
		dir = parent
	}
}

// Shared returns the path of a file in the folder "shared" beside the
// repository, which holds measurements that may not be redistributed.
func Shared(tb testing.TB, name string) string {
	tb.Helper()
	Full(tb, "../shared/"+name)
	path := filepath.Join(filepath.Dir(Root(tb)), "shared", filepath.FromSlash(name))
	if _, err := os.Stat(path); err != nil {
		tb.Fatal(err)
	}
	return path
}
