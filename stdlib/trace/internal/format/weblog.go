package format

import (
	"context"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"github.com/tscript/tscript/stdlib/trace/internal/markup"
	"github.com/tscript/tscript/stdlib/trace/internal/sheet"
)

const responsesAtOnce = "The log does not tell how long a response took, so each counts in the slot of its stamp."

// accessLog is the Common Log Format of Apache, nginx and most others, with
// anything before it, such as a virtual host, or after it, as in the combined format.
type accessLog struct{}

var accessStamp = regexp.MustCompile(`^\d\d/\w{3}/\d{4}:\d\d:\d\d:\d\d`)

func (accessLog) Recognise(head []byte) bool {
	return slices.ContainsFunc(headLines(head, 3), func(line string) bool {
		cells := splitRequest(line)
		return cells != nil && accessStamp.MatchString(cells[3])
	})
}

func (accessLog) Read(_ context.Context, in Input) (*sheet.Table, error) {
	columns := []sheet.Column{
		labelColumn("client"), labelColumn("host"), labelColumn("user"), timeColumn("time"),
		labelColumn("method"), labelColumn("path"), labelColumn("status"), byDefault(byteColumn("bytes")),
	}
	facts := sheet.Facts{Format: "a web server's log", Events: true, Notes: []string{responsesAtOnce}}
	return sheet.Declare(facts, columns, scanRequests(in, splitRequest))
}

// splitRequest returns the cells of a line, or nil if it is no request.
func splitRequest(line string) []string {
	who, rest, _ := strings.Cut(line, " [")
	stamp, rest, found := strings.Cut(rest, `] "`)
	end := closingQuote(rest)
	if !found || end < 0 {
		return nil
	}
	method, target, _ := strings.Cut(rest[:end], " ")
	path, _, _ := strings.Cut(target, " ")
	status, rest, _ := strings.Cut(strings.TrimLeft(rest[end+1:], " "), " ")
	size, _, _ := strings.Cut(strings.TrimLeft(rest, " "), " ")
	names := strings.Fields(who)
	if len(names) == 0 || len(status) != 3 || size == "" || strings.Trim(orZero(size), "0123456789") != "" {
		return nil
	}
	client, host := names[0], ""
	if len(names) == 4 && !strings.HasSuffix(client, ",") && names[1] != "-" {
		host, client = names[0], names[1]
	}
	return []string{strings.TrimSuffix(client, ","), host, names[len(names)-1], stamp, method, path, status, orZero(size)}
}

// closingQuote finds the first quote that no backslash escapes.
func closingQuote(text string) int {
	for i := 0; i < len(text); i++ {
		switch text[i] {
		case '\\':
			i++
		case '"':
			return i
		}
	}
	return -1
}

// scanRequests makes a row of each line that split accepts. A log that many processes
// write has a garbled line now and then, so up to one in a hundred is only counted.
func scanRequests(in Input, split func(line string) []string) sheet.Source {
	lines := scanLines(sheet.Lines(in.Reader), func(line string) ([]string, error) { return []string{line}, nil })
	var good, bad int
	var firstBad sheet.Row
	return sheet.SourceFunc(func() (sheet.Row, error) {
		for {
			row, err := lines.Next()
			if errors.Is(err, io.EOF) && bad > 0 {
				place := fmt.Sprintf("%d of %d lines, first line %d, %s", bad, good+bad, firstBad.Line, sheet.Quote(firstBad.Cells[0]))
				if bad > max(2, good/100) {
					return row, errors.New("there is no request in " + place)
				}
				in.Warn("found no request in %s", place)
				bad = 0
			}
			if err != nil {
				return row, err
			}
			cells := split(row.Cells[0])
			if cells != nil {
				good++
				return sheet.Row{Line: row.Line, Cells: cells}, nil
			}
			if bad == 0 {
				firstBad = row
			}
			bad++
		}
	})
}

// squidLog is Squid's own format, which stamps the end of a request and gives its milliseconds.
type squidLog struct{}

var squidLine = regexp.MustCompile(`^(\d{9,10}\.\d{3})\s+(\d+) (\S+) (\w+)/(\d{3}) (\d+) (\S+) (\S+)`)

func (squidLog) Recognise(head []byte) bool {
	return slices.ContainsFunc(headLines(head, 3), squidLine.MatchString)
}

func (squidLog) Read(_ context.Context, in Input) (*sheet.Table, error) {
	columns := []sheet.Column{
		timeColumn("time"), durationColumn("elapsed", "ms"), labelColumn("client"), labelColumn("result"),
		byDefault(byteColumn("bytes")), labelColumn("method"), labelColumn("url"), labelColumn("status"),
	}
	facts := sheet.Facts{Format: "Squid's log", Events: true, StampsEnd: true}
	return sheet.Declare(facts, columns, scanRequests(in, func(line string) []string {
		m := squidLine.FindStringSubmatch(line)
		if m == nil {
			return nil
		}
		return []string{m[1], m[2], m[3], m[4], m[6], m[7], m[8], m[5]}
	}))
}

// w3cLog is the W3C's Extended Log File Format, as IIS and CloudFront write it: in UTC, as each response ends.
type w3cLog struct{}

var w3cHeader = regexp.MustCompile(`#Fields:\s+date\s+time\s`)

func (w3cLog) Recognise(head []byte) bool { return w3cHeader.Match(head) }

func (w3cLog) Read(_ context.Context, in Input) (*sheet.Table, error) {
	p := &w3cParser{timeUnit: "s"}
	source := scanLines(sheet.Lines(in.Reader), p.parse)
	t, err := declareFound(sheet.Facts{Format: "a web server's log", Events: true}, p.columns, source, "the log has no requests")
	if err != nil {
		return nil, err
	}
	t.StampsEnd = t.WithRole(sheet.Duration) != nil
	if !t.StampsEnd {
		t.Notes = []string{responsesAtOnce}
	}
	return t, nil
}

type w3cParser struct {
	names    []string
	timeUnit string
}

func (p *w3cParser) columns() []sheet.Column {
	columns := []sheet.Column{labelColumn("date"), timeColumn("time")}
	for _, name := range p.names[2:] {
		switch name {
		case "sc-bytes", "bytes":
			columns = append(columns, byDefault(byteColumn(name)))
		case "cs-bytes":
			columns = append(columns, byteColumn(name))
		case "time-taken":
			columns = append(columns, durationColumn(name, p.timeUnit))
		default:
			columns = append(columns, labelColumn(name))
		}
	}
	return columns
}

func (p *w3cParser) parse(line string) ([]string, error) {
	cells := strings.Fields(line)
	switch {
	case strings.HasPrefix(line, "#Software: Microsoft"):
		p.timeUnit = "ms" // where the draft has seconds
	case cells[0] == "#Fields:" && p.names != nil && !slices.Equal(cells[1:], p.names):
		return nil, errors.New("the fields differ from those of the header above")
	case cells[0] == "#Fields:":
		p.names = cells[1:]
	case strings.HasPrefix(line, "#"):
	case len(cells) != len(p.names) || len(cells) < 2:
		return nil, wrongWidth(line, len(cells), len(p.names))
	default:
		cells[1] = cells[0] + " " + cells[1] + "Z"
		for i, name := range p.names {
			if strings.HasSuffix(name, "bytes") || name == "time-taken" {
				cells[i] = orZero(cells[i])
			}
		}
		return cells, nil
	}
	return nil, nil
}

// accessRecords is a log of requests in JSON lines, with the fields of nginx, Caddy or Traefik.
type accessRecords struct{}

// responseSize returns the field of a request that holds its size, or "".
func responseSize(n *markup.Node) string {
	for _, name := range []string{"bytes_sent", "body_bytes_sent", "DownstreamContentSize", "size"} {
		isRequest := n.Has("request") || n.Has("request_uri") || n.Has("remote_addr") || n.Has("RequestMethod")
		if n.Has(name) && isRequest {
			return name
		}
	}
	return ""
}

func (accessRecords) recognise(n *markup.Node) bool { return responseSize(n) != "" }

func (accessRecords) read(d *documents) (*sheet.Table, error) {
	size := responseSize(d.first)
	facts := sheet.Facts{Format: "a web server's log", Events: true, Notes: []string{"Each response counts in the slot of its stamp."}}
	stamps := []string{"msec", "ts", "time_iso8601", "time_local", "StartUTC", "@timestamp", "timestamp", "time"}
	stamp := slices.IndexFunc(stamps, func(name string) bool { return d.first.Has(name) })
	return tabulate(facts, recordsOf(d.next), func(name string) sheet.Column {
		switch {
		case name == size:
			return byDefault(byteColumn(name))
		case name == "body_bytes_sent", name == "request_length", name == "bytes_read":
			return byteColumn(name)
		case stamp < 0:
			return plainColumn(name)
		case name == stamps[stamp]:
			return timeColumn(name)
		}
		return labelColumn(name)
	})
}
