// Package testenv gives this folder's tests what solvers/internal/testenv gives those of the solvers.
package testenv

import "github.com/tscript/tscript/solvers/testenv" //nolint:staticcheck // Go has no other way into a sibling's internal package

// Full and Shared skip a test unless TSCRIPT_FULL=1; Root finds the repository.
var (
	Full   = testenv.Full
	Shared = testenv.Shared
	Root   = testenv.Root
)
