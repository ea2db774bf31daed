// Package table holds results as ordered, named columns. It touches no files.
//
// A [Cell] is a number, text, a boolean, a time, an estimate or missing. A [Column] of
// numbers is kept packed. Build a [Table] from columns with [New], from rows
// with [FromRows], or from rows whose fields differ with [FromRecords].
//
// Tables are immutable, and safe from many goroutines: [Table.Select],
// [Table.With], [Table.Filter], [Table.Sort], [Table.Group] and [Table.Pivot]
// return new ones. [Table.String] aligns a table for a terminal at six
// significant digits; [Table.WriteCSV], [Table.WriteJSON] and
// [Table.WriteMarkdown] keep every digit that [Column.Round] has left. [Table.WriteLaTeX]
// typesets a table, and package xlsx writes it as a workbook.
//
// The data-frame libraries for Go have no cell for an estimate with its
// interval, which is most of what a simulation reports.
package table
