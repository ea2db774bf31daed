package format

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/tscript/tscript/stdlib/trace/internal/field"
	"github.com/tscript/tscript/stdlib/trace/internal/markup"
	"github.com/tscript/tscript/stdlib/trace/internal/sheet"
)

// sarText is the report of sysstat's sar -n DEV, alone or among others. A row is
// stamped at the end of its interval, and a kB is 1024 bytes (the manual page sar(1)).
type sarText struct{}

var (
	sarBanner = regexp.MustCompile(`^Linux \S+ \(.*\)\s+(\d+\D{1,3}\d+\D{1,3}\d+)`)
	// sarClock allows the marks of any language between the numbers, as in 04時31分49秒.
	sarClock = regexp.MustCompile(`^\s*(\d\d)[^\d\s]{1,2}\s?(\d\d)[^\d\s]{1,2}\s?(\d\d)\S*` +
		`(?:\s+([AaPp])\.?[Mm]\.?)?(?:\s+[A-Z]{2,4}[TC])?\s`)
	sarHeader = regexp.MustCompile(`\brx(kB|byt)/s\b`)
	sarHuman  = regexp.MustCompile(`^([\d.]+)([BkMGTP])$`)
)

func (sarText) Recognise(head []byte) bool {
	lines := headLines(head, len(head))
	isHeader := func(line string) bool { return sarHeader.MatchString(line) && sarClock.MatchString(line) }
	// The network's part of sar -A may come after the head.
	return slices.ContainsFunc(lines, isHeader) || len(head) == headSize && len(lines) > 0 && sarBanner.MatchString(lines[0])
}

func (sarText) Read(_ context.Context, in Input) (*sheet.Table, error) {
	p := &sarParser{in: in}
	facts := sheet.Facts{Format: "sar's report", StampsEnd: true}
	missing := "the report has no rows of network devices; run sar -n DEV"
	return declareFound(facts, p.columns, scanLines(sheet.Lines(in.Reader), p.parse), missing)
}

type sarParser struct {
	in Input
	// names are those of the devices' columns, and inside reports that their rows follow.
	names  []string
	inside bool
	// date is the banner's, or empty, and days counts the midnights since.
	date string
	day  time.Time
	days int
	// clock is the time of day in the last line about devices.
	clock time.Duration
	// doubted reports that the user has been told of an unclear date.
	doubted bool
}

func (p *sarParser) columns() []sheet.Column {
	columns := []sheet.Column{timeColumn("time")}
	for _, name := range p.names {
		columns = append(columns, sarColumn(name))
	}
	return columns
}

func sarColumn(name string) sheet.Column {
	switch {
	case name == "IFACE":
		return keyColumn(name)
	case strings.HasSuffix(name, "kB/s"):
		return rateColumn(name, "KiB/s")
	case strings.HasSuffix(name, "byt/s"):
		return rateColumn(name, "B/s")
	case strings.HasSuffix(name, "/s"):
		return rateColumn(name, "none")
	}
	return labelColumn(name)
}

func (p *sarParser) parse(line string) ([]string, error) {
	banner := sarBanner.FindStringSubmatch(line)
	if banner != nil {
		p.date, p.day, p.days, p.clock, p.inside = banner[1], time.Time{}, 0, 0, false
		return nil, nil
	}
	m := sarClock.FindStringSubmatch(line)
	if m == nil { // an average, in any language
		return nil, nil
	}
	cells := strings.Fields(line[len(m[0]):])
	isHeading := func(cell string) bool { return strings.HasSuffix(cell, "/s") || strings.HasPrefix(cell, "%") }
	isHeader := slices.ContainsFunc(cells, isHeading) ||
		!slices.ContainsFunc(cells, func(cell string) bool { return strings.ContainsAny(cell[:1], "0123456789") })
	switch {
	case len(cells) == 0, cells[0] == "LINUX", cells[0] == "COM": // a restart or a comment
		return nil, nil
	case isHeader:
		p.inside = sarHeader.MatchString(line)
		if !p.inside {
			return nil, nil
		}
		if p.names != nil && !slices.Equal(cells, p.names) {
			return nil, errors.New("the columns differ from those of the header above")
		}
		p.names = cells
		p.advance(m)
		return nil, nil
	case !p.inside:
		return nil, nil
	case len(cells) != len(p.names):
		return nil, wrongWidth(line, len(cells), len(p.names))
	}
	p.advance(m)
	stamp, err := p.stamp(m[4] != "")
	for i, name := range p.names {
		if name != "IFACE" {
			cells[i] = sarNumber(cells[i])
		}
	}
	return append([]string{stamp}, cells...), err
}

// advance moves the clock to a line's time, through midnight if that lies between.
func (p *sarParser) advance(m []string) {
	hour, _ := strconv.Atoi(m[1]) // the pattern has checked all three
	minute, _ := strconv.Atoi(m[2])
	second, _ := strconv.Atoi(m[3])
	if m[4] != "" {
		hour %= 12
	}
	if strings.EqualFold(m[4], "p") {
		hour += 12
	}
	clock := time.Duration(3600*hour+60*minute+second) * time.Second
	if clock < p.clock-2*time.Hour { // further than clocks go back in autumn
		p.days++
	}
	p.clock = clock
}

func (p *sarParser) stamp(twelveHours bool) (string, error) {
	if p.date == "" {
		return time.Time{}.Add(p.clock).Format(time.TimeOnly), nil
	}
	if p.day.IsZero() {
		if err := p.readDate(twelveHours); err != nil {
			return "", err
		}
	}
	return p.day.AddDate(0, 0, p.days).Add(p.clock).Format(time.DateTime), nil
}

var nonDigits = regexp.MustCompile(`[^\d./-]+`)

// readDate reads the banner's date. Without a locale, and in the United States, the month comes first.
func (p *sarParser) readDate(twelveHours bool) error {
	stamp, _ := field.ParseStamp(nonDigits.ReplaceAllString(p.date, "-"))
	orders := stamp.Orders
	if len(orders) > 1 {
		orders = []field.Order{field.MDY, field.DMY}
	}
	if len(orders) > 0 && p.in.DateOrder != "" {
		orders = []field.Order{field.Order(p.in.DateOrder)}
	}
	var days []time.Time
	for _, order := range orders {
		day, exists := stamp.Midnight(order)
		if exists {
			days = append(days, day)
		}
	}
	if len(days) == 0 {
		return fmt.Errorf("the report's date, %s, is none; run sar with S_TIME_FORMAT=ISO", p.date)
	}
	p.day = days[0]
	if len(slices.Compact(days)) > 1 && !twelveHours && !p.doubted {
		p.doubted = true
		p.in.Warn(`the date %s was read as %s; date_order: "dmy" puts the day first`, p.date, p.day.Format("2 January 2006"))
	}
	return nil
}

// sarNumber undoes a decimal comma, and turns the 6.8M of --human into kB.
func sarNumber(cell string) string {
	cell = strings.TrimSuffix(withPoint(cell), "%")
	m := sarHuman.FindStringSubmatch(cell)
	if m == nil {
		return cell
	}
	x, ok := numberIn(m[1])
	if !ok {
		return cell
	}
	return numberCell(x * binaryPrefix(m[2]) / 1024)
}

// sadfReport is the same report as sadf -j or -x writes it.
type sadfReport struct{}

func (sadfReport) recognise(n *markup.Node) bool {
	return n.Get("sysstat").Has("hosts") || n.Name == "sysstat"
}

func (sadfReport) read(d *documents) (*sheet.Table, error) {
	var held heldRows
	names := []string{"rxpck", "txpck", "rxkB", "txkB"}
	err := d.each(func(n *markup.Node) error {
		for _, host := range cmp.Or(n.Get("sysstat", "hosts"), n.Get("host")).Items() {
			for _, sample := range cmp.Or(host.Get("statistics", "timestamp"), host.Get("statistics")).Items() {
				when := cmp.Or(sample.Get("timestamp"), &sample)
				stamp := when.Value("date") + " " + when.Value("time")
				if when.Value("utc") == "1" || when.Value("tz") == "UTC" {
					stamp += "Z"
				}
				for _, device := range sample.Get("network", "net-dev").Items() {
					cells := []string{stamp, host.Value("nodename"), device.Value("iface")}
					for _, name := range names {
						cells = append(cells, device.Value(name))
					}
					if err := held.add(d.ctx, device.Line, cells...); err != nil {
						return err
					}
				}
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	if len(held.rows) == 0 {
		return nil, errors.New("the report has no rows of network devices; run sadf with -- -n DEV")
	}
	columns := []sheet.Column{timeColumn("timestamp"), keyColumn("hostname"), keyColumn("IFACE")}
	for _, name := range names {
		columns = append(columns, sarColumn(name+"/s"))
	}
	return sheet.Declare(sheet.Facts{Format: d.describe("sadf"), StampsEnd: true}, columns, sheet.Rows(held.rows))
}
