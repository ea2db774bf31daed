package prometheus

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/tscript/tscript/solvers/job"
	"github.com/tscript/tscript/stdlib/internal/budget"
)

const (
	// pagePoints stays below the 11,000 points of a series that Prometheus gives at once.
	pagePoints = 10_000
	maxPoints  = 50_000_000
)

// Range is the times at which a query is evaluated: From, and every Step after it
// up to To. Prometheus keeps time in milliseconds.
type Range struct {
	From, To time.Time
	Step     time.Duration
}

func (r Range) validate() error {
	switch {
	case r.Step < time.Millisecond || r.Step%time.Millisecond != 0:
		return fmt.Errorf("the step is %v; it must be a whole number of milliseconds", r.Step)
	case r.To.Sub(r.From) < r.Step:
		return fmt.Errorf("from %s to %s is less than one step of %v", r.From.Format(time.RFC3339), r.To.Format(time.RFC3339), r.Step)
	case r.To.Sub(r.From)/r.Step > maxPoints:
		return fmt.Errorf("from %s to %s there are too many steps of %v", r.From.Format(time.RFC3339), r.To.Format(time.RFC3339), r.Step)
	}
	return nil
}

// Series is the samples of one set of labels, in the order of their times.
type Series struct {
	Labels  map[string]string
	Samples []Sample
}

// Sample is a value at a time in milliseconds since 1970.
type Sample struct {
	At    int64
	Value float64
}

// labelText writes labels in one order, to tell series apart.
func labelText(labels map[string]string, without string) string {
	var text []byte
	for _, name := range slices.Sorted(maps.Keys(labels)) {
		if name != without {
			text = fmt.Appendf(text, "%q=%q,", name, labels[name])
		}
	}
	return string(text)
}

// QueryRange evaluates a PromQL query over a range. The server's warnings go to
// the context's job, and its errors are a [*ServerError].
//
// For a bare metric, Prometheus repeats the last scrape at each step, which makes a
// counter jump where the steps and scrapes do not line up. Such samples are moved
// to the times of their scrapes.
func (c *Client) QueryRange(ctx context.Context, query string, r Range) (Answer, error) {
	if strings.TrimSpace(query) == "" {
		return Answer{}, errors.New("the query is empty")
	}
	if err := r.validate(); err != nil {
		return Answer{}, err
	}
	c.warnOfPlainText(ctx)
	all, err := c.fetch(ctx, query, r)
	if err == nil && len(all) == 0 {
		err = fmt.Errorf("the query matches no series from %s to %s", r.From.Format(time.RFC3339), r.To.Format(time.RFC3339))
	}
	if err == nil && selector.MatchString(query) {
		err = c.restamp(ctx, query, r, all)
	}
	if ctx.Err() != nil {
		return Answer{}, ctx.Err()
	}
	if err != nil {
		return Answer{}, fmt.Errorf("%s: %w", c, err)
	}
	return Answer{Query: query, Range: r, Series: all}, nil
}

// fetch asks page by page, and returns the series in the order of their labels.
func (c *Client) fetch(ctx context.Context, query string, r Range) ([]Series, error) {
	from, step := r.From.UnixMilli(), r.Step.Milliseconds()
	points := (r.To.UnixMilli()-from)/step + 1
	pages := &pages{series: map[string]*Series{}, warned: map[string]bool{}}
	for done, size := int64(0), int64(pagePoints); done < points; {
		size = min(size, points-done)
		first := from + done*step
		last := first + (size-1)*step
		page, err := c.ask(ctx, url.Values{"query": {query}, "start": {seconds(first)}, "end": {seconds(last)}, "step": {seconds(step)}})
		if isTooLarge(err) && size > 1 {
			size /= 2
			continue
		}
		if err == nil {
			err = pages.add(ctx, page)
		}
		if err != nil {
			return nil, err
		}
		pages.warn(ctx, c, page)
		done += size
		job.Progress(ctx, "asking "+c.endpoint.Host, float64(done)/float64(points))
	}
	var all []Series
	for _, labels := range slices.Sorted(maps.Keys(pages.series)) {
		all = append(all, *pages.series[labels])
	}
	return all, nil
}

func seconds(milliseconds int64) string {
	return strconv.FormatFloat(float64(milliseconds)/1000, 'f', -1, 64)
}

// isTooLarge reports a refusal that a shorter page may avoid.
func isTooLarge(err error) bool {
	refusal, isRefusal := errors.AsType[*ServerError](err)
	return isRefusal && slices.ContainsFunc([]string{"too many samples", "maximum resolution", "too many points", "time range exceeds"},
		func(reason string) bool { return strings.Contains(refusal.Message, reason) })
}

// pages joins the answers to the parts of a range.
type pages struct {
	series map[string]*Series
	warned map[string]bool
	memory budget.Budget
}

func (p *pages) add(ctx context.Context, page *reply) error {
	if page.Data.ResultType != "matrix" {
		return errors.New("the answer holds no series over time")
	}
	for _, result := range page.Data.Result {
		if len(result.Histograms) > 0 {
			return errors.New("the query gives histograms; wrap it in histogram_sum or histogram_count")
		}
		if len(result.Values) == 0 {
			continue
		}
		labels := labelText(result.Metric, "")
		if p.series[labels] == nil {
			p.series[labels] = &Series{Labels: result.Metric}
		}
		if err := p.memory.Spend(ctx, 48*len(result.Values)+4*len(labels)); err != nil { // as samples, and later as JSON
			return err
		}
		if err := p.series[labels].extend(result); err != nil {
			return err
		}
	}
	return nil
}

func (s *Series) extend(result replySeries) error {
	for _, pair := range result.Values {
		at, errAt := strconv.ParseFloat(string(pair[0]), 64)
		value, errValue := strconv.ParseFloat(strings.Trim(string(pair[1]), `"`), 64)
		if errAt != nil || errValue != nil {
			return errors.New("the answer has a sample that is not a time and a number")
		}
		sample := Sample{At: int64(math.Round(at * 1000)), Value: value}
		// A cache in front of the server may round a page outward, so that two overlap.
		if len(s.Samples) == 0 || sample.At > s.Samples[len(s.Samples)-1].At {
			s.Samples = append(s.Samples, sample)
		}
	}
	return nil
}

func (p *pages) warn(ctx context.Context, c *Client, page *reply) {
	warnings := page.Warnings
	if page.IsPartial {
		warnings = append(warnings, "the answer is partial")
	}
	for _, warning := range warnings {
		if !p.warned[warning] {
			p.warned[warning] = true
			job.Warn(ctx, "%s warns: %s", c, c.scrub(warning))
		}
	}
}
