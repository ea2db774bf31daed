package format

import (
	"context"
	"errors"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/tscript/tscript/stdlib/trace/internal/markup"
	"github.com/tscript/tscript/stdlib/trace/internal/sheet"
)

// zeekLog is a log of Zeek in its own format, above all conn.log. A connection
// that had no answer has no duration and no bytes.
type zeekLog struct{}

var zeekStart = regexp.MustCompile(`^\s*(#separator |#fields\tts\t)`)

func (zeekLog) Recognise(head []byte) bool { return zeekStart.Match(head) }

func (zeekLog) Read(_ context.Context, in Input) (*sheet.Table, error) {
	p := &zeekParser{separator: "\t", unset: "-"}
	source := scanLines(sheet.Lines(in.Reader), p.parse)
	return declareFound(zeekFacts("a log of Zeek"), func() []sheet.Column { return p.columns }, source, "the log of Zeek has no records")
}

func zeekFacts(format string) sheet.Facts {
	note := "In Zeek's conn.log, orig_bytes and resp_bytes are payload, and orig_ip_bytes and resp_ip_bytes include the headers."
	return sheet.Facts{Format: format, Events: true, Notes: []string{note}}
}

func zeekColumn(name string) sheet.Column {
	switch {
	case name == "ts":
		return timeColumn(name)
	case name == "duration":
		return durationColumn(name, "s")
	case strings.HasSuffix(name, "_bytes") && !strings.HasPrefix(name, "miss"), strings.HasSuffix(name, "_body_len"):
		return byteColumn(name)
	case strings.HasSuffix(name, "_pkts"):
		return countColumn(name)
	}
	return labelColumn(name)
}

type zeekParser struct {
	separator, unset string
	names            []string
	columns          []sheet.Column
}

func (p *zeekParser) parse(line string) ([]string, error) {
	escaped, isSeparator := strings.CutPrefix(line, "#separator ")
	if isSeparator {
		separator, err := strconv.Unquote(`"` + strings.TrimSpace(escaped) + `"`)
		if err != nil || separator == "" {
			return nil, errors.New("the separator cannot be read")
		}
		p.separator = separator
		return nil, nil
	}
	cells := strings.Split(strings.TrimRight(line, " "), p.separator)
	if !strings.Contains(line, p.separator) { // an editor has turned the tabs into blanks
		cells = strings.Fields(line)
	}
	switch {
	case cells[0] == "#unset_field" && len(cells) > 1:
		p.unset = cells[1]
	case cells[0] == "#fields" && p.names == nil:
		p.names = cells[1:]
		for _, name := range p.names {
			p.columns = append(p.columns, zeekColumn(name))
		}
	case cells[0] == "#fields" && !slices.Equal(cells[1:], p.names):
		return nil, errors.New("the fields differ from those of the header above")
	case strings.HasPrefix(line, "#"):
	case len(cells) != len(p.names):
		return nil, wrongWidth(line, len(cells), len(p.names))
	default:
		for i, c := range p.columns {
			if cells[i] == p.unset && (c.Role == sheet.Amount || c.Role == sheet.Duration) {
				cells[i] = "0"
			}
		}
		return cells, nil
	}
	return nil, nil
}

// zeekRecords is the same log as JSON lines, which leave out what is unset.
type zeekRecords struct{}

func (zeekRecords) recognise(n *markup.Node) bool {
	return n.Has("ts", "uid") && (n.Has("id.orig_h") || n.Has("id_orig_h") || n.Has("conn_state") || n.Get("id").Has("orig_h"))
}

func (zeekRecords) read(d *documents) (*sheet.Table, error) {
	records := recordsOf(d.next)
	// A scan may fill the head of the log with connections that lack these fields.
	var optional []namedCell
	if d.first.Has("conn_state") {
		optional = []namedCell{{name: "duration"}, {name: "orig_bytes"}, {name: "resp_bytes"}}
	}
	return tabulate(zeekFacts(d.describe("Zeek")), func() (record, error) {
		r, err := records()
		r.fields, optional = append(r.fields, optional...), nil
		return r, err
	}, zeekColumn)
}
