package format

import (
	"context"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/tscript/tscript/stdlib/internal/budget"
	"github.com/tscript/tscript/stdlib/trace/internal/markup"
	"github.com/tscript/tscript/stdlib/trace/internal/sheet"
)

// iperfInterval is what one stream carried in one interval, or all streams of a direction.
type iperfInterval struct {
	// start and end are seconds after origin, which is 0 or in seconds since 1970.
	origin, start, end float64
	bytes              float64
	// test counts the tests of the file from 1, and direction is empty unless a test has two.
	test      int
	direction string
	isSum     bool
	line      int
}

// iperfIntervals gathers the intervals of a file.
type iperfIntervals struct {
	all     []iperfInterval
	omitted bool
	memory  budget.Budget
}

func (r *iperfIntervals) add(ctx context.Context, i iperfInterval) error {
	r.all = append(r.all, i)
	return r.memory.Spend(ctx, 250)
}

// withoutParts leaves out the parallel streams whose sum is given too.
func (r *iperfIntervals) withoutParts() []iperfInterval {
	summed := map[string]bool{}
	for _, i := range r.all {
		if i.isSum {
			summed[fmt.Sprint(i.test, i.direction)] = true
		}
	}
	return slices.DeleteFunc(slices.Clone(r.all), func(i iperfInterval) bool { return !i.isSum && summed[fmt.Sprint(i.test, i.direction)] })
}

// table takes the names that the file has for the bytes and for their rate.
func (r *iperfIntervals) table(format, bytesName, rateName string) (*sheet.Table, error) {
	intervals := r.withoutParts()
	if len(intervals) == 0 {
		return nil, errors.New("iperf3 reports no intervals, only a summary or nothing; run it with -i 1")
	}
	var lengths []float64
	for _, i := range intervals {
		lengths = append(lengths, i.end-i.start)
	}
	slices.Sort(lengths)
	step := max(math.Round(100*lengths[len(lengths)/2])/100, 0.01)
	// A report comes a little after it is due.
	due := func(origin, at float64) string {
		if math.Abs(math.Remainder(at, step)) < step/10 {
			at = math.Round(at/step) * step
		}
		return strconv.FormatFloat(origin+at, 'f', 6, 64)
	}
	var rows []sheet.Row
	for _, i := range intervals {
		if i.end-i.start < step/10 { // the end of a test, or a start that --omit has garbled
			continue
		}
		rate := 8 * i.bytes / (i.end - i.start)
		cells := []string{
			due(i.origin, i.start), due(i.origin, i.end), numberCell(i.bytes), numberCell(rate), strconv.Itoa(i.test), i.direction,
		}
		rows = append(rows, sheet.Row{Line: i.line, Cells: cells})
	}
	facts := sheet.Facts{Format: format, Step: step}
	facts.Notes = []string{"The bytes are the payload, without the headers of packets."}
	if r.omitted {
		facts.Notes = append(facts.Notes, "The intervals marked as omitted were left out.")
	}
	columns := []sheet.Column{
		timeColumn("start"), {Name: "end", Role: sheet.End}, byDefault(byteColumn(bytesName)), onRequest(rateColumn(rateName, "bit/s")),
		keyColumn("test"), keyColumn("direction"),
	}
	if r.all[0].test == r.all[len(r.all)-1].test {
		columns[4].Role = sheet.Label
	}
	if !slices.ContainsFunc(r.all, func(i iperfInterval) bool { return i.direction != "" }) {
		columns[5].Role = sheet.Label
	}
	return sheet.Declare(facts, columns, sheet.Rows(rows))
}

// iperfText is what iperf3, or iperf, prints as a client or a server.
type iperfText struct{}

// iperfLine finds the stream, its role, the interval and the transfer, after any title or stamp.
var iperfLine = regexp.MustCompile(`\[\s*(\d+|SUM)\](?:\[([TR])X-[CS]\])?` +
	`\s+([\d.,]+)\s*-\s*([\d.,]+)\s+sec\s+([\d.,]+) ([KMGT]?)Bytes\s+\S`)

func (iperfText) Recognise(head []byte) bool {
	return slices.ContainsFunc(headLines(head, 300), iperfLine.MatchString)
}

func (iperfText) Read(ctx context.Context, in Input) (*sheet.Table, error) {
	p := iperfParser{test: 1, reached: map[string]float64{}}
	lines := scanLines(sheet.Lines(in.Reader), func(line string) ([]string, error) { return []string{line}, nil })
	rows, err := holdRows(ctx, lines)
	for i := 0; i < len(rows) && err == nil; i++ {
		err = p.take(ctx, rows[i].Cells[0], rows[i].Line)
	}
	if err != nil {
		return nil, err
	}
	return p.table("iperf3's text", "Transfer", "Bitrate")
}

type iperfParser struct {
	iperfIntervals
	test int
	// reached is where each stream of the test has got to.
	reached map[string]float64
	// echoing reports that the client is showing the server's view of the same test.
	echoing bool
}

func (p *iperfParser) take(ctx context.Context, line string, number int) error {
	switch {
	case strings.Contains(line, "Connecting to host"), strings.Contains(line, "Accepted connection") && !p.echoing:
		p.echoing = false
		p.nextTest()
	case strings.Contains(line, "Server output:"):
		p.echoing = true
	case strings.Contains(line, "(omitted)"):
		p.omitted = true
		return nil
	}
	m := iperfLine.FindStringSubmatch(line)
	isSummary := strings.Contains(line, " sender") || strings.Contains(line, " receiver")
	if m == nil && !p.echoing && strings.Contains(line, " sec ") && strings.Contains(line, "Bytes") {
		return fmt.Errorf("line %d: %s is not an interval of iperf3", number, sheet.Quote(line))
	}
	if m == nil || p.echoing || isSummary {
		return nil
	}
	start, okStart := numberIn(m[3])
	end, okEnd := numberIn(m[4])
	amount, okAmount := numberIn(m[5])
	if !okStart || !okEnd || !okAmount {
		return fmt.Errorf("line %d: %s has a broken number", number, sheet.Quote(line))
	}
	stream := m[1] + m[2]
	if start == 0 && p.reached[stream] > 0 {
		if end >= p.reached[stream] { // a summary that is not marked
			return nil
		}
		p.nextTest()
	}
	p.reached[stream] = end
	return p.add(ctx, iperfInterval{
		start: start, end: end, test: p.test, isSum: m[1] == "SUM", line: number,
		bytes:     amount * binaryPrefix(m[6]), // the transfer is in powers of 1024, the bitrate of 1000
		direction: map[string]string{"T": "sent", "R": "received"}[m[2]],
	})
}

func (p *iperfParser) nextTest() {
	if len(p.reached) > 0 {
		p.test++
		clear(p.reached)
	}
}

// binaryPrefix returns the power of 1024 that a letter stands for, and 1 for none.
func binaryPrefix(letter string) float64 {
	if letter == "" {
		return 1
	}
	return math.Pow(1024, float64(1+strings.Index("KMGTP", strings.ToUpper(letter))))
}

// iperfReport is the output of iperf3 --json, or the lines of --json-stream.
type iperfReport struct{}

func (iperfReport) recognise(n *markup.Node) bool {
	if n.Has("event", "data") {
		return strings.HasPrefix(n.Value("data", "version"), "iperf") || n.Get("data").Has("sum")
	}
	intervals := n.Get("intervals").Items()
	return len(intervals) > 0 && intervals[0].Get("sum").Has("bytes") || n.Has("start", "intervals", "end") && len(intervals) == 0
}

func (iperfReport) read(d *documents) (*sheet.Table, error) {
	var r iperfIntervals
	var origin float64
	test, failure := 0, ""
	err := d.each(func(n *markup.Node) error {
		start, intervals := n.Get("start"), n.Get("intervals").Items()
		switch n.Value("event") {
		case "start":
			start = n.Get("data")
		case "interval":
			intervals = n.Get("data").Items()
		case "error":
			failure = n.Value("data")
		}
		if n.Has("error") {
			failure = n.Value("error")
		}
		if start != nil || n.Has("intervals") || test == 0 {
			origin, _ = numberIn(start.Value("timestamp", "timesecs"))
			test++
		}
		for i := range intervals {
			if err := r.addReport(d.ctx, &intervals[i], test, origin); err != nil {
				return err
			}
		}
		return nil
	})
	switch {
	case err != nil:
		return nil, err
	case failure != "" && len(r.all) == 0:
		return nil, fmt.Errorf("iperf3 failed: %s", failure)
	case failure != "":
		d.Warn("iperf3 ended with an error: %s", failure)
	}
	return r.table(d.describe("iperf3"), "bytes", "bits_per_second")
}

// addReport adds one interval. With --bidir it adds up the streams itself, as
// versions before 3.11 give no sum of the reverse direction.
func (r *iperfIntervals) addReport(ctx context.Context, n *markup.Node, test int, origin float64) error {
	sum := n.Get("sum")
	if sum.Value("omitted") == "true" {
		r.omitted = true
		return nil
	}
	start, okStart := numberIn(sum.Value("start"))
	end, okEnd := numberIn(sum.Value("end"))
	bytes, okBytes := numberIn(sum.Value("bytes"))
	if !okStart || !okEnd || !okBytes {
		return fmt.Errorf("line %d: the interval has no sum with a start, an end and bytes", n.Line)
	}
	streams := n.Get("streams").Items()
	if len(streams) == 0 && n.Has("sum_bidir_reverse") {
		streams = []markup.Node{*sum, *n.Get("sum_bidir_reverse")}
	}
	bySender := map[string]float64{}
	for _, stream := range streams {
		carried, _ := numberIn(stream.Value("bytes"))
		bySender[stream.Value("sender")] += carried
	}
	i := iperfInterval{origin: origin, start: start, end: end, bytes: bytes, test: test, line: n.Line}
	if len(bySender) < 2 {
		return r.add(ctx, i)
	}
	i.direction, i.bytes = "sent", bySender["true"]
	if err := r.add(ctx, i); err != nil {
		return err
	}
	i.direction, i.bytes = "received", bySender["false"]
	return r.add(ctx, i)
}
