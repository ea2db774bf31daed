// Package tengo holds the text of the script modules that are written in Tengo.
// Their help is declared with the other modules, in bindings/files.
package tengo

import _ "embed" // for the modules' text

// Compare is the module that sets a formula beside a simulation.
//
//go:embed compare.tengo
var Compare string

// Diagnose is the module that draws the standard figures of a trace.
//
//go:embed diagnose.tengo
var Diagnose string
