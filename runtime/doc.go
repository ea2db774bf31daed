// Package runtime runs Tengo scripts and formulas inside a Go program. It knows
// no teletraffic; package bindings supplies that as modules.
//
// An [Engine] holds modules and [Limits]. It compiles a script to a [Program] or
// an expression to a [Formula], and starts a [Session] for a prompt. Engines,
// programs and formulas may be used from many goroutines.
//
// A [Module] declares Go functions for scripts. Each [Func] states its
// parameters, ranges, defaults, help and example once; argument checks, help
// text, completion and static checks all come from there.
//
// Every failure of a script is an [*Error] with its position. Limits contain a
// script's accidents, but are no hard boundary against a determined attacker:
// that needs a separate process.
//
// # Values
//
// Go values and script values correspond as follows, for inputs, exports,
// arguments and results alike:
//
//	nil                      undefined
//	bool, string, []byte     bool, string, bytes
//	int, float64             int, float (any Go number may be passed in)
//	[]any                    array (any slice may be passed in)
//	map[string]any           map (any map with string keys may be passed in)
//	Record                   a record: ordered fields, read-only
//	*Function                a script function
//	what a [Type] holds      a value of that type, such as []float64 for a vec
package runtime
