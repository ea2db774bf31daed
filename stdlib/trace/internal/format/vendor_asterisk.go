package format

import (
	"slices"
	"strings"

	"github.com/tscript/tscript/stdlib/trace/internal/sheet"
)

// asteriskTable is Asterisk's call records. It writes a row for each telephone that
// a call rings, all with one uniqueid, and its Master.csv has no header.
type asteriskTable struct{}

// asteriskFields are the columns of Master.csv, of which the last two are optional.
var asteriskFields = strings.Fields("accountcode src dst dcontext clid channel dstchannel lastapp lastdata " +
	"start answer end duration billsec disposition amaflags uniqueid userfield")

func (asteriskTable) recognise(t *sheet.Table) bool {
	if t.Named {
		return hasHeaders(t, "billsec", "disposition")
	}
	cells := t.Sample[0].Cells
	dispositions := []string{"ANSWERED", "NO ANSWER", "BUSY", "FAILED", "CONGESTION"}
	return len(cells) >= 16 && slices.Contains(dispositions, cells[slices.Index(asteriskFields, "disposition")])
}

func (asteriskTable) describe(t *sheet.Table) error {
	t.Format = "Asterisk's call records"
	if !t.Named {
		t.Rename(asteriskFields)
	}
	// Without a uniqueid, the caller's channel names the call as well.
	for _, c := range slices.Concat(headed(t, "channel"), headed(t, "uniqueid")) {
		t.CallID = c
	}
	return nil
}
