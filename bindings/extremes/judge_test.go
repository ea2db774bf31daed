//go:build unix

package extremes

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/tscript/tscript/runtime"
	samples "github.com/tscript/tscript/solvers/series"
)

var (
	// internals are the marks of a message that speaks of the code and not of the input.
	internals = regexp.MustCompile(`internal error|(result|function) is not a number|NaN|%!|runtime error|\bmat: |lapack|matrix singular|` +
		`bracket|the function does not|the integral|-92233720|[a-z]\.[A-Z][a-z]`)
	probability = regexp.MustCompile(`^(cdf|ccdf|b|c|blocking|wait_probability|overflow|utilization|occupancy|` +
		`service_level|abandonment|loss)$`)
	lastCall = regexp.MustCompile(`\.(\w+)\((?:[^()]|\((?:[^()]|\([^()]*\))*\))*\)$`)
)

// judge returns what is wrong with the outcome of some code, or "".
func judge(code string, reply runtime.Reply, message string) string {
	if internals.MatchString(message) && !strings.Contains(message, "the function must give a number") {
		return "error: " + message
	}
	for _, w := range reply.Warnings {
		if internals.MatchString(w.Message) {
			return "warning: " + w.Message
		}
	}
	if internals.MatchString(reply.Text) {
		return fmt.Sprintf("prints: %.200q", reply.Text)
	}
	var name string
	if m := lastCall.FindStringSubmatch(code); m != nil {
		name = m[1]
	}
	return judgeValue(name, reply.Value)
}

func judgeValue(name string, v any) string {
	switch v := v.(type) {
	case float64:
		if probability.MatchString(name) && !(v >= 0 && v <= 1) || name == "acf" && !(math.Abs(v) <= 1) || name == "variance" && v < 0 {
			return fmt.Sprintf("value: %s is %v", name, v)
		}
	case []float64:
		for _, x := range v {
			if fault := judgeValue(name, x); fault != "" {
				return fault
			}
		}
	case runtime.Record:
		for _, f := range v {
			if fault := judgeValue(f.Name, f.Value); fault != "" {
				return fault
			}
		}
	case samples.Series:
		if name == "generate" && slices.ContainsFunc(v.Values, notFinite) {
			return "value: the series is not finite"
		}
	case samples.Events:
		if name == "events" && (slices.ContainsFunc(v.Times, notFinite) || slices.ContainsFunc(v.Sizes, notFinite)) {
			return "value: the events are not finite"
		}
	}
	return ""
}

func notFinite(x float64) bool { return !(math.Abs(x) <= math.MaxFloat64) }
