package prometheus

import (
	"context"
	"errors"
	"math"
	"regexp"
	"slices"

	"github.com/tscript/tscript/solvers/job"
)

// selector is a query that only names a metric, with or without labels.
var selector = regexp.MustCompile(`^\s*([A-Za-z_:][\w:]*)?\s*(\{([^"'}]|"(\\.|[^"\\])*"|'(\\.|[^'\\])*')*\})?\s*$`)

// restamp moves samples to the times of their scrapes, in each series where those are not a step apart.
func (c *Client) restamp(ctx context.Context, query string, r Range, all []Series) error {
	stamps, err := c.fetch(job.Quiet(ctx), "timestamp("+query+")", r)
	_, refused := errors.AsType[*ServerError](err)
	if refused { // as it is where two metrics differ only in their names
		job.Warn(ctx, "%s does not tell when the samples were scraped; "+
			"a counter is right only if the step is a multiple of the scrapes' interval", c)
		return nil
	}
	if err != nil {
		return err
	}
	scrapes := map[string][]Sample{}
	for _, s := range stamps {
		scrapes[labelText(s.Labels, "__name__")] = s.Samples
	}
	for i := range all {
		all[i].moveTo(scrapes[labelText(all[i].Labels, "__name__")], r.Step.Milliseconds())
	}
	return nil
}

// moveTo takes, for each sample, one whose value is the time of its scrape in seconds.
func (s *Series) moveTo(scrapes []Sample, step int64) {
	const longestLookback = 3600e3
	if len(scrapes) != len(s.Samples) {
		return
	}
	var moved []Sample
	leastAge, mostAge := int64(longestLookback), int64(0)
	for i, sample := range s.Samples {
		age := sample.At - int64(math.Round(1000*scrapes[i].Value))
		if scrapes[i].At != sample.At || age < 0 || age > longestLookback {
			return
		}
		leastAge, mostAge = min(leastAge, age), max(mostAge, age)
		moved = append(moved, Sample{At: sample.At - age, Value: sample.Value})
	}
	// Ages that differ by a hundredth of a step change a rate by as little, and the grid is worth more.
	if mostAge-leastAge > step/100 {
		s.Samples = slices.CompactFunc(moved, func(a, b Sample) bool { return a.At == b.At })
	}
}
