package format

import (
	"github.com/tscript/tscript/stdlib/trace/internal/sheet"
)

// ciscoCallTable is the call records of Cisco's Unified Communications Manager, whose
// times are seconds since 1970. A call that was never connected has the time 0 there.
type ciscoCallTable struct{}

func (ciscoCallTable) recognise(t *sheet.Table) bool { return hasHeaders(t, "dateTimeOrigination") }

func (ciscoCallTable) describe(t *sheet.Table) error {
	t.Format = "Cisco's call records"
	giveRole(t, sheet.Time, "dateTimeOrigination")
	for _, c := range headed(t, "globalCallID_callId") {
		t.CallID = c
	}
	return nil
}
