// Package testenv finds what tests need from outside the repository. It serves
// the project's own tests in every top-level folder, and carries no promise of
// compatibility.
package testenv

import (
	"os" //nolint:depguard // only tests import this package
	"path/filepath"
	"testing"
)

// Missing skips a test that lacks something, or fails it when CI=true, where a
// skip would hide a broken setup.
func Missing(tb testing.TB, reason string) {
	tb.Helper()
	if os.Getenv("CI") == "true" {
		tb.Fatal(reason)
	}
	tb.Skip(reason)
}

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
	path := filepath.Join(filepath.Dir(Root(tb)), "shared", filepath.FromSlash(name))
	if _, err := os.Stat(path); err != nil {
		Missing(tb, "needs ../shared/"+name+", which is not part of the repository")
	}
	return path
}
