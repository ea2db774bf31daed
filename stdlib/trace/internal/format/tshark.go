package format

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/tscript/tscript/stdlib/trace/internal/sheet"
)

// tsharkStatistics is the box that tshark -z io,stat prints (the manual page tshark(1)).
type tsharkStatistics struct{}

var (
	tsharkTitle   = regexp.MustCompile(`\|\s*IO Statistics\s*\|`)
	tsharkSetting = regexp.MustCompile(`^(Duration|Interval):\s*([\d., ]+?)\s*secs`)
	tsharkFilter  = regexp.MustCompile(`^(?:Col)?\s*(\d+):\s*(.*)`)
	tsharkLength  = regexp.MustCompile(`^SUM\((frame\.len|frame\.cap_len|ip\.len|ipv6\.plen|tcp\.len|udp\.length|data\.len)\)`)
)

func (tsharkStatistics) Recognise(head []byte) bool { return tsharkTitle.Match(head) }

func (tsharkStatistics) Read(ctx context.Context, in Input) (*sheet.Table, error) {
	var p tsharkParser
	rows, err := holdRows(ctx, scanLines(sheet.Lines(in.Reader), p.parse))
	if err != nil {
		return nil, err
	}
	if len(rows) == 0 || p.interval <= 0 {
		return nil, errors.New("tshark's statistics have no intervals")
	}
	facts := sheet.Facts{Format: "tshark's statistics", Step: p.interval}
	if len(rows) > 1 && float64(len(rows))*p.interval > p.duration+1e-7 {
		rows = rows[:len(rows)-1]
		facts.Notes = []string{"The last interval, within which the capture ended, was left out."}
	}
	return sheet.Declare(facts, p.columns(), sheet.Rows(rows))
}

type tsharkParser struct {
	duration, interval float64
	filters            []string
	headings           []string
	// begun and ended tell the box from whatever tshark printed around it.
	begun, ended bool
}

func (p *tsharkParser) parse(line string) ([]string, error) {
	line = strings.TrimSpace(line)
	if tsharkTitle.MatchString(line) {
		if p.begun {
			return nil, errors.New("a second table of statistics begins; save each in a file of its own")
		}
		p.begun = true
	}
	p.ended = p.ended || p.begun && strings.HasPrefix(line, "====")
	if !p.begun || p.ended || strings.HasPrefix(line, "|--") {
		return nil, nil
	}
	cells := strings.Split(strings.Trim(line, "| "), "|")
	for i := range cells {
		cells[i] = strings.TrimSpace(cells[i])
	}
	switch {
	case p.headings == nil && len(cells) > 1 && slices.Contains([]string{"Interval", "Time", "Date and time"}, cells[0]):
		p.headings = cells
	case p.headings == nil:
		p.readSetting(strings.Trim(line, "| "))
	case len(cells) != len(p.headings) || !strings.HasSuffix(line, "|"):
		return nil, wrongWidth(line, len(cells), len(p.headings))
	default:
		start, _, _ := strings.Cut(cells[0], "<>")
		cells[0] = strings.TrimSpace(start)
		for i := range cells {
			cells[i] = withPoint(cells[i])
		}
		return cells, nil
	}
	return nil, nil
}

func (p *tsharkParser) readSetting(text string) {
	setting, filter := tsharkSetting.FindStringSubmatch(text), tsharkFilter.FindStringSubmatch(text)
	switch {
	case setting != nil:
		// Some versions pad the fraction with blanks, as in "5.     0".
		seconds, _ := numberIn(strings.ReplaceAll(setting[2], " ", "0"))
		if setting[1] == "Duration" {
			p.duration = seconds
		} else {
			p.interval = seconds
		}
	case filter != nil && filter[1] == strconv.Itoa(len(p.filters)+1):
		p.filters = append(p.filters, filter[2])
	case len(p.filters) > 0 && strings.Trim(text, "0123456789| ") != "": // a long filter goes on
		p.filters[len(p.filters)-1] += " " + text
	}
}

// columns puts its filter after each heading if there are several, as in "Bytes (tcp.port==443)".
func (p *tsharkParser) columns() []sheet.Column {
	columns := []sheet.Column{timeColumn(p.headings[0])}
	var sizes []int
	place := 0
	for _, heading := range p.headings[1:] {
		filter := ""
		if place < len(p.filters) {
			filter = p.filters[place]
		}
		if heading != "Frames" { // which shares its filter with the Bytes beside it
			place++
		}
		name := heading
		if len(p.filters) > 1 {
			name = fmt.Sprintf("%s (%s)", heading, filter)
		}
		switch {
		case strings.EqualFold(heading, "bytes"), tsharkLength.MatchString(filter):
			sizes = append(sizes, len(columns))
			columns = append(columns, byteColumn(name))
		case slices.Contains([]string{"Frames", "FRAMES", "COUNT", "SUM"}, heading):
			columns = append(columns, countColumn(name))
		default:
			columns = append(columns, labelColumn(name))
		}
	}
	if len(sizes) == 1 {
		columns[sizes[0]].Default = true
	}
	return columns
}
