// Package report writes a study's results as one HTML file that needs no
// network, script or other file. The file holds no time stamp, so a repeated
// run writes the same bytes.
//
// The page is written without html/template, whose use of reflection stops the
// linker from dropping unused methods anywhere in the program. All text passes
// through one function, escape, or through [table.Table.HTML].
package report

import (
	"github.com/tscript/tscript/stdlib/chart"
	"github.com/tscript/tscript/stdlib/table"
)

// Report is a title, a list of blocks, and the run that produced them.
type Report struct {
	Title    string
	Blocks   []Block
	Warnings []string
	Run      Run
	// WarningsLast moves the warnings behind the blocks, for a report that states its own doubts.
	WarningsLast bool
}

// Block is a [Heading], [Text], [Verdict], [List], [Code], [Table] or [Figure].
type Block interface {
	write(p *page)
}

// Heading starts a section.
type Heading string

// Text is plain prose, with a blank line between paragraphs.
type Text string

// Verdict is a box that holds a report's answer.
type Verdict struct {
	Headline string
	Details  Text
	// Alert colours the box as bad or doubtful news.
	Alert bool
}

// List is a list with bullets.
type List []string

// Code is text whose lines and spaces are kept.
type Code string

// Table is a numbered table. Of more than 1000 rows, it shows both ends.
type Table struct {
	Table   *table.Table
	Caption string
}

// Figure is a numbered figure.
type Figure struct {
	Figure  *chart.Figure
	Caption string
}

// Run holds what it takes to repeat a run.
type Run struct {
	Version    string
	Seed       string
	Parameters []Parameter
	Scripts    []File // the main script, then those it imports
	Inputs     []File
	// Command is the words of a command line that repeats the run, if one does.
	Command []string
}

// Parameter is a study's parameter, with its value at full precision.
type Parameter struct {
	Name, Value string
}

// File is a file that the run read, with its SHA-256 in hexadecimal if known.
type File struct {
	Name, SHA256 string
}
