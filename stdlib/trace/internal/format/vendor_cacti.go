package format

import (
	"slices"
	"strconv"

	"github.com/tscript/tscript/stdlib/trace/internal/sheet"
)

// cactiTable is the CSV export of a Cacti graph. Lines of settings stand above the
// table, among them the label of the axis, which gives the unit as any such line does.
type cactiTable struct{}

func (cactiTable) recognise(t *sheet.Table) bool {
	return cactiSetting(t, "graphid") != "" && cactiSetting(t, "step") != ""
}

func (cactiTable) describe(t *sheet.Table) error {
	t.Format = "a Cacti export"
	step, err := strconv.ParseUint(cactiSetting(t, "step"), 10, 32)
	if err == nil {
		t.Step = float64(step)
	}
	return nil
}

func cactiSetting(t *sheet.Table, name string) string {
	i := slices.IndexFunc(t.Above, func(row sheet.Row) bool { return len(row.Cells) > 1 && sheet.Fold(row.Cells[0]) == name })
	if i < 0 {
		return ""
	}
	return t.Above[i].Cells[1]
}
