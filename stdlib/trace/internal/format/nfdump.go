package format

import (
	"bufio"
	"context"
	"regexp"
	"slices"
	"strings"

	"github.com/tscript/tscript/stdlib/trace/internal/markup"
	"github.com/tscript/tscript/stdlib/trace/internal/sheet"
)

// nfdumpColumn knows the names of a flow's fields in nfdump's CSV, old and new, its JSON and its text.
func nfdumpColumn(name string) sheet.Column {
	switch sheet.Fold(name) {
	case "ts", "firstseen", "first", "tfirst", "datefirstseen", "dateflowstart":
		return timeColumn(name)
	case "te", "lastseen", "last", "tlast", "datelastseen", "dateflowend":
		return sheet.Column{Name: name, Role: sheet.End}
	case "td", "duration":
		return durationColumn(name, "s")
	case "ibyt", "obyt", "byt", "bytes", "inbytes", "outbytes", "inbyte", "outbyte":
		return byteColumn(name)
	case "ipkt", "opkt", "pkt", "packets", "inpackets", "outpackets", "inpkt", "outpkt":
		return countColumn(name)
	}
	return labelColumn(name)
}

func nfdumpColumns(names []string) []sheet.Column {
	var columns []sheet.Column
	for _, name := range names {
		columns = append(columns, nfdumpColumn(name))
	}
	return columns
}

// describeFlows completes a table of nfdump's. Bytes out are those of a flow's reverse
// direction, and are 0 unless nfdump or the exporter joined the two.
func describeFlows(in Input, t *sheet.Table, err error) (*sheet.Table, error) {
	if err != nil {
		return nil, err
	}
	t.Events = true
	end, duration := t.WithRole(sheet.End), t.WithRole(sheet.Duration)
	if end != nil && duration != nil { // in the CSV only the duration has milliseconds
		end.Role = sheet.Label
	}
	if end == nil && duration == nil {
		in.Warn("the flows have no duration, so each falls into one slot and bursts are overstated; export them with nfdump -o csv")
	}
	sizes := slices.DeleteFunc(slices.Clone(t.Columns), func(c *sheet.Column) bool {
		return c.Unit != "B" ||
			!slices.ContainsFunc(t.Sample, func(row sheet.Row) bool { return strings.ContainsAny(c.Text(row), "123456789") })
	})
	if len(sizes) == 1 {
		sizes[0].Default = true
	}
	return t, nil
}

// nfdumpCSV is the output of nfdump -o csv, with its summary below, also after a spreadsheet has saved it.
type nfdumpCSV struct{}

var (
	nfdumpCSVHeader = regexp.MustCompile(`(?i)\btd\b.*\bibyt\b|\bibyt\b.*\btd\b|\bfirstSeen\b.*\bduration\b.*\bsrcAddr\b`)
	// nfdumpCSVLine is a flow, up to its TCP flags, whose header the option -q leaves out.
	nfdumpCSVLine = regexp.MustCompile(`^([\d-]{10} [\d:.]+,){2}[\d.]+,([\da-f.:]+,){2}(\d+,){2}[\w-]+,[.A-Z]{6,8},`)
)

const nfdumpCSVNames = "ts te td sa da sp dp pr flg fwd stos ipkt ibyt opkt obyt in out"

func (nfdumpCSV) Recognise(head []byte) bool {
	return slices.ContainsFunc(headLines(head, 8), nfdumpCSVHeader.MatchString) ||
		slices.ContainsFunc(headLines(head, 1), nfdumpCSVLine.MatchString)
}

func (nfdumpCSV) Read(_ context.Context, in Input) (*sheet.Table, error) {
	in.Reader = bufio.NewReaderSize(&withoutSummaries{lines: sheet.Lines(in.Reader)}, in.Size())
	t, err := readDelimited(in)
	if err != nil {
		return nil, err
	}
	if !t.Named {
		t.Rename(strings.Fields(nfdumpCSVNames))
	}
	t.Format = "nfdump's CSV"
	for _, c := range t.Columns {
		known := nfdumpColumn(c.Name)
		c.Role, c.Unit = known.Role, known.Unit
	}
	return describeFlows(in, t, nil)
}

// withoutSummaries blanks the three lines of each summary, which in a short file would outvote the flows.
type withoutSummaries struct {
	lines *sheet.Text
	// rest is what has not been read of the last line, and left counts the lines of a summary that are to come.
	rest string
	left int
}

func (w *withoutSummaries) Read(p []byte) (int, error) {
	if w.rest == "" {
		line, _, err := w.lines.Line()
		if err != nil {
			return 0, err
		}
		text := strings.Trim(line, "\",;\t ")
		if text == "Summary" {
			w.left = 3
		}
		if w.left > 0 && text != "" {
			w.left--
			line = ""
		}
		w.rest = line + "\n"
	}
	n := copy(p, w.rest)
	w.rest = w.rest[n:]
	return n, nil
}

// nfdumpRecords is the output of nfdump -o json or ndjson.
type nfdumpRecords struct{}

func (nfdumpRecords) recognise(n *markup.Node) bool {
	return n.Has("first", "last", "in_bytes") || n.Has("t_first", "t_last", "in_bytes")
}

func (nfdumpRecords) read(d *documents) (*sheet.Table, error) {
	t, err := tabulate(sheet.Facts{Format: d.describe("nfdump"), Events: true}, recordsOf(d.next), nfdumpColumn)
	return describeFlows(d.Input, t, err)
}
