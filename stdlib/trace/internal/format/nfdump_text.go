package format

import (
	"context"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/tscript/tscript/stdlib/trace/internal/sheet"
	"github.com/tscript/tscript/stdlib/units"
)

// nfdumpText is nfdump's formats for people: line, long, extended and those of fmt.
type nfdumpText struct{}

var (
	nfdumpHeader = regexp.MustCompile(`^(Date first seen|Date flow start|Event time)\s`)
	// nfdumpLine is a flow in the format line, whose header the option -q leaves out.
	nfdumpLine  = regexp.MustCompile(`^\d{4}-\d\d-\d\d [\d:.]+\s+[\d:.]+ \S+\s+\S+\s+->\s+\S+(\s+[\d.]+( [MGT])?){3}$`)
	nfdumpTitle = regexp.MustCompile(`Date \w+ \w+|(X-)?(Src|Dst|Router|Next-hop) (IP Addr(:Port)?|\S+)|(In|Out) (Pkt|Byte)s?|\S+`)
	nfdumpDate  = regexp.MustCompile(`^\d{4}-\d\d-\d\d$`)
	nfdumpDays  = regexp.MustCompile(`^\d+d$`)
)

const nfdumpUsualHeader = "Date first seen Duration Proto Src IP Addr:Port Dst IP Addr:Port Packets Bytes Flows"

func (nfdumpText) Recognise(head []byte) bool {
	lines := headLines(head, 4)
	return slices.ContainsFunc(lines, nfdumpHeader.MatchString) || len(lines) > 0 && nfdumpLine.MatchString(lines[0])
}

func (nfdumpText) Read(_ context.Context, in Input) (*sheet.Table, error) {
	p := &nfdumpParser{in: in}
	source := scanLines(sheet.Lines(in.Reader), p.parse)
	t, err := declareFound(sheet.Facts{Format: "nfdump's text"}, p.columns, source, "nfdump lists no flows")
	return describeFlows(in, t, err)
}

type nfdumpParser struct {
	in     Input
	titles []string
	// rounded reports that the user has been told of numbers such as 4.2 M.
	rounded bool
}

// columns parts each address from its port.
func (p *nfdumpParser) columns() []sheet.Column {
	var names []string
	for _, title := range p.titles {
		address, hasPort := strings.CutSuffix(title, ":Port")
		names = append(names, address)
		if hasPort {
			names = append(names, strings.TrimSuffix(address, "IP Addr")+"Pt")
		}
	}
	return nfdumpColumns(names)
}

func (p *nfdumpParser) parse(line string) ([]string, error) {
	line = strings.TrimSpace(line)
	words := strings.Fields(line)
	switch {
	case words[0] == "Top":
		return nil, errors.New("this is a list of the largest flows or hosts, and not all the traffic; run nfdump without -s and -n")
	case strings.HasPrefix(line, "Event time"):
		return nil, errors.New("this is nfdump's format for a firewall's events, which lacks the times of flows; run nfdump with -o csv")
	case nfdumpHeader.MatchString(line):
		titles := nfdumpTitle.FindAllString(line, -1)
		if p.titles != nil && !slices.Equal(titles, p.titles) {
			return nil, errors.New("the header differs from the first")
		}
		p.titles = titles
		return nil, nil
	case !strings.ContainsAny(line[:1], "0123456789"): // the summary
		return nil, nil
	case p.titles == nil:
		p.titles = nfdumpTitle.FindAllString(nfdumpUsualHeader, -1)
	}
	fields := p.join(words)
	if len(fields) != len(p.titles) {
		return nil, wrongWidth(line, len(fields), len(p.titles))
	}
	var cells []string
	for i, title := range p.titles {
		switch {
		case strings.HasSuffix(title, ":Port"):
			cells = append(cells, cutPort(fields[i])...)
		case title == "Duration":
			seconds, err := nfdumpSeconds(fields[i])
			if err != nil {
				return nil, fmt.Errorf("%s is no duration", sheet.Quote(fields[i]))
			}
			cells = append(cells, numberCell(seconds))
		default:
			cells = append(cells, fields[i])
		}
	}
	return cells, nil
}

// join puts together the words of one field, and drops the arrows between fields.
func (p *nfdumpParser) join(words []string) []string {
	var fields []string
	for i := 0; i < len(words); i++ {
		word, next := words[i], ""
		if i+1 < len(words) {
			next = words[i+1]
		}
		x, isNumber := numberIn(word)
		switch {
		case word == "->" || word == "<->":
			continue
		case nfdumpDate.MatchString(word), nfdumpDays.MatchString(word):
			word += " " + next
			i++
		case isNumber && (next == "M" || next == "G" || next == "T"):
			word = numberCell(math.Round(x * math.Pow(1000, float64(2+strings.Index("MGT", next)))))
			i++
			if !p.rounded {
				p.rounded = true
				p.in.Warn("nfdump rounded large numbers, such as %s %s, by up to 5%%; its option -N keeps them whole", words[i-1], next)
			}
		}
		fields = append(fields, word)
	}
	return fields
}

// cutPort parts 192.0.2.1:80, or 2001:db8::1.80.
func cutPort(text string) []string {
	at := strings.IndexByte(text, ':')
	if strings.Count(text, ":") > 1 {
		at = strings.LastIndexByte(text, '.')
	}
	if at < 0 {
		return []string{text, ""}
	}
	return []string{text[:at], text[at+1:]}
}

// nfdumpSeconds reads 5.998, 00:00:05.998 or 1d 00:00:05.998.
func nfdumpSeconds(text string) (float64, error) {
	days, clock, hasDays := strings.Cut(text, " ")
	if !hasDays {
		return units.Time(text)
	}
	whole, errDays := units.Time(days)
	rest, errClock := units.Time(clock)
	return whole + rest, errors.Join(errDays, errClock)
}
