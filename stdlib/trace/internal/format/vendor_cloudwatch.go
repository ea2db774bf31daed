package format

import (
	"github.com/tscript/tscript/stdlib/trace/internal/sheet"
)

// cloudWatchTable is a CSV of CloudWatch's statistics. Only Sum is the work of a
// period. The others describe the samples within it, which EC2 takes each minute.
type cloudWatchTable struct{}

func (cloudWatchTable) recognise(t *sheet.Table) bool {
	return hasHeaders(t, "Timestamp", "Unit") && len(headed(t, "Sum", "Average", "Maximum", "Minimum")) > 0
}

func (cloudWatchTable) describe(t *sheet.Table) error {
	t.Format = "CloudWatch's statistics"
	giveRole(t, sheet.Label, "SampleCount")
	unit := headed(t, "Unit")[0].Text(t.Sample[0])
	sums := headed(t, "Sum")
	for _, c := range headed(t, "Average") {
		c.Default = len(sums) == 0 || unit != "Bytes"
	}
	if unit != "Bytes" {
		return nil
	}
	for _, c := range sums {
		c.Role, c.Default = sheet.Amount, true
	}
	for _, c := range headed(t, "Average", "Maximum", "Minimum") {
		c.Rivals = []sheet.Rival{
			{Text: "bytes a minute, as for EC2's NetworkIn and NetworkOut", Values: "rate", Unit: "B/min"},
			{Text: "bytes a second", Values: "rate", Unit: "B/s"},
		}
	}
	return nil
}
