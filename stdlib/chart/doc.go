// Package chart draws figures as SVG, PNG or PDF, and in a terminal.
//
// [New] makes an empty [Figure] with its axes, and [Figure.With] adds a
// [Layer]: a line, points, steps, bars, a band or a reference line.
// [Figure.Write] gives the same bytes on every run, and [Figure.Terminal] draws
// with braille or ASCII. Long series are thinned to the resolution of the
// picture in a way that keeps every peak. A layer with an Origin is drawn against
// dates, and an [Axis] with a Unit counts in it.
//
// Pictures are drawn on gonum/plot's canvases and clipped by its draw package,
// but axes and legends are laid out here. Its root package parses twelve fonts
// whenever the program starts (1.2 ms, and 4.6 MB of binary), panics on a log
// axis with a zero or a constant, and has no terminal. Its PDF canvas stamps
// the time and garbles text beyond ASCII, so PDF goes to fpdf directly.
package chart
